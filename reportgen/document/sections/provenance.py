"""The provenance appendix: what the report was made from, and with what."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from reportgen.document.model.blocks import Block, Column, Grid, Paragraph, Row
from reportgen.document.model.text import capitalised, code, listed, refer


@dataclass(frozen=True)
class Input:
    role: str
    name: str
    sha256: str


@dataclass(frozen=True)
class Provenance:
    inputs: tuple[Input, ...]
    results_sha256: str
    methods: tuple[str, ...]
    versions: Mapping[str, str]
    date: str | None = None


def blocks(provenance: Provenance, methods_were_used: bool) -> Iterator[Block]:
    versions = listed([f"{name} {version}" for name, version in provenance.versions.items()])
    yield Paragraph(
        f"{refer('hashes')} identifies the inputs and the results; {code('manifest.json')} adds every output. The PDF "
        f"carries the spec, the results and these hashes as attachments, and {code('reportgen verify report.pdf')} "
        "recomputes the statistics from the counts recorded there and checks the printed estimates against them. "
        "A hash detects change; it is not a signature."
    )
    methods = f" The interval methods were {listed(provenance.methods)}." if methods_were_used else ""
    yield Paragraph(f"The report was made with {versions}.{methods}", "lead-in")
    files = (*provenance.inputs, Input("results", "results.json", provenance.results_sha256))
    rows = tuple(Row((capitalised(file.role), file.name, code(file.sha256))) for file in files)
    yield Grid("hashes", "SHA-256 hashes", tuple(Column(title, "text") for title in ("Role", "Name", "Hash")), rows)
