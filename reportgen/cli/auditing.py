"""`check`, `diff`, `verify` and `proofread`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from reportgen.cli.terminal import (
    Markdown,
    Output,
    Specs,
    exiting_on_error,
    for_each,
    progress_bar,
    refuse_shared_folder,
    warn,
)

if TYPE_CHECKING:
    from reportgen.analysis.results import Results


def _stored(path: Path) -> "Results":
    from reportgen.analysis.serialise import MAX_STORED_BYTES, load_results
    from reportgen.textfiles import read_limited

    path = path / "results.json" if path.is_dir() else path
    return load_results(read_limited(path, MAX_STORED_BYTES), path)


def _described(old: "Results", new: "Results", markdown: bool) -> str:
    from reportgen.audit.diff import as_markdown, as_text, changes

    return (as_markdown if markdown else as_text)(changes(old, new))


def check(specs: Specs, output: Output = Path("outputs"), markdown: Markdown = False) -> None:
    """Recompute, and exit 1 if a stored results.json is out of date. Nothing is written."""
    from reportgen import pipeline

    def check_one(spec: Path) -> int:
        refuse_shared_folder(spec, specs)
        with progress_bar() as progress:
            analysed = pipeline.run_analysis(spec, progress)
        warn(analysed.warnings)
        stored = pipeline.folder_for(spec, output) / "results.json"
        if not stored.exists():
            typer.echo(f"{stored}: missing; run reportgen build")
            return 1
        changed = _described(_stored(stored), analysed.results, markdown)
        typer.echo(f"{stored}: out of date; run reportgen build\n\n{changed}\n" if changed else f"{stored}: up to date")
        return int(bool(changed))

    raise typer.Exit(for_each(specs, check_one))


def diff(
    old: Annotated[Path, typer.Argument(metavar="OLD.json")],
    new: Annotated[Path, typer.Argument(metavar="NEW.json")],
    markdown: Markdown = False,
) -> None:
    """Say what changed between two results.json files, conclusions first; exit 1 if anything did."""
    with exiting_on_error():
        changed = _described(_stored(old), _stored(new), markdown)
    typer.echo(changed or "No differences.")
    raise typer.Exit(int(bool(changed)))


def verify(
    target: Annotated[Path, typer.Argument(metavar="DIR|REPORT.pdf")],
    data: Annotated[
        list[Path] | None,
        typer.Option(metavar="FILE", help="Refit everything from this data file. Repeat it for joined files."),
    ] = None,
) -> None:
    """Check a report's hashes and printed figures, and recompute its statistics from the recorded counts."""
    from reportgen.audit import verify as checks
    from reportgen.audit.diff import CORRECTED, as_text

    with exiting_on_error():
        verdict = checks.verify(target, data or ())
    sections = {
        "Failures": verdict.failures,
        CORRECTED: verdict.corrections,
        "Checked": verdict.checked,
        "Not checked": verdict.not_checked,
        "Recomputed (exposed cases and non-cases, then unexposed)": verdict.recomputed,
        f"Recorded model estimates{'' if verdict.refitted else ' (not refitted)'}": verdict.models,
    }
    outcome = "intact, but some of its results have since been corrected" if verdict.corrections else "verified"
    typer.echo(f"{target}: {'FAILED' if verdict.failures else outcome}\n")
    typer.echo(as_text({title: lines for title, lines in sections.items() if lines}))
    raise typer.Exit(int(bool(verdict.failures or verdict.corrections)))


def proofread(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A .docx, .pdf, .md, .tex or .txt file.")],
    against: Annotated[Path, typer.Option(metavar="RESULTS.json", help="The results, or their folder.")],
    previous: Annotated[
        Path | None, typer.Option(metavar="OLD.json", help="Earlier results, to name the figures that are stale.")
    ] = None,
    known: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Figures from other studies, one to a line.")
    ] = None,
    strict: Annotated[bool, typer.Option("--strict", help="Fail on a figure that is far from every result.")] = False,
    markdown: Markdown = False,
) -> None:
    """Check a manuscript's estimates and counts against the results; exit 1 on a mismatch. Nothing is written."""
    from reportgen.audit.diff import as_markdown, as_text
    from reportgen.audit.proofread import judging, report
    from reportgen.audit.proofread.known import read_known
    from reportgen.render.markdown import escape

    with exiting_on_error():
        results, earlier = _stored(against), _stored(previous) if previous else None
        proof = judging.proofread(file, results, earlier, read_known(known) if known else ())
    name, summary = report.printable(str(file)), report.summary(proof, strict)
    typer.echo(f"## Proofreading {escape(name)}\n\n{escape(summary)}" if markdown else f"{name}: {summary}")
    if sections := report.sections(proof):
        typer.echo("\n" + (as_markdown if markdown else as_text)(sections))
    raise typer.Exit(int(not proof.passes(strict)))
