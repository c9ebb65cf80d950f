"""The figures on a report's pages, against its attached results. What the author wrote may be from elsewhere."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import accumulate
from pathlib import Path
from typing import TYPE_CHECKING, Any

from reportgen.analysis.results import Results
from reportgen.audit.proofread.figures import Printed, identity
from reportgen.audit.proofread.judging import Judge, rulings
from reportgen.audit.proofread.numerals import numerals
from reportgen.audit.proofread.passages import Passage, tidied
from reportgen.audit.proofread.readers import markdown, pdf
from reportgen.audit.proofread.report import line, shortened
from reportgen.audit.proofread.scanning import figures_in
from reportgen.audit.verdict import MOST_FAILURES, Verdict
from reportgen.spec import Spec

if TYPE_CHECKING:
    from pypdf import PdfReader


@dataclass(frozen=True)
class _Section:
    """One that the author wrote, as offsets in the text of the pages."""

    start: int
    end: int
    typed: set[float] | None  # its numbers; None if its text is in a file, which is not attached

    def excuses(self, figure: Printed) -> bool:
        """A figure none of whose numbers the author typed came from placeholders, and so is ours."""
        numbers = {abs(number.value) for number in figure.numbers if number}
        return self.start <= figure.offset < self.end and (self.typed is None or bool(numbers & self.typed))


def check_pages(reader: "PdfReader", path: Path, spec: Spec | None, results: Results, verdict: Verdict) -> None:
    pages = pdf.page_texts(reader, path)
    found = rulings(figures_in([pdf.joined(pages)], path), Judge(results))
    with pdf.refusing_damage(path):
        sections = list(_author_sections(reader, pages, spec)) if spec else []
    in_labels = set(map(identity, figures_in(_strings(spec.tree.value), path))) if spec else set()
    ours, theirs = list[str](), list[str]()
    for ruling in (ruling for ruling in found if ruling.outcome != "right"):
        excused = identity(ruling.figure) in in_labels or any(section.excuses(ruling.figure) for section in sections)
        # A template, which is not attached, may print figures of its own.
        excused |= bool(spec and spec.study.templates) and ruling.outcome == "far"
        (theirs if excused else ours).append(line(ruling))
    verdict.fail([f"not in the attached results, on {told}" for told in ours])
    if not any(page.strip() for page in pages) or (not found and _has_intervals(results)):
        verdict.failures.append("no estimate could be read on the pages, so they are not the report's own")
    verdict.checked.append(
        f"{len(found) - len(theirs):,} estimates and counts on the {len(pages):,} pages, against the results"
    )
    told = [f"the author's own figure on {each}" for each in theirs]
    told += (line(ruling) for ruling in found if ruling.outcome == "right" and ruling.cause)
    verdict.not_checked += shortened(told, MOST_FAILURES)
    verdict.not_checked += [
        "the wording, and whether each printed estimate stands beside the right exposure",
        "the drawings, and printed numbers other than estimates, their p-values, medians and “n of N (%)”",
    ]


def _has_intervals(results: Results) -> bool:
    return any(comparison.headline.lower is not None for _, comparison in results.comparisons()) or any(
        row.lower is not None for row in results.estimates or () if row.leading
    )


def _strings(value: object) -> Iterator[Passage]:
    if isinstance(value, str):
        yield Passage(tidied(value), "", loose=True)
    elif isinstance(value, dict | list):
        for item in value.values() if isinstance(value, dict) else value:
            yield from _strings(item)


def _headings(outline: list[Any], depth: int = 0) -> Iterator[tuple[int, Any]]:
    for entry in outline:
        yield from _headings(entry, depth + 1) if isinstance(entry, list) else [(depth, entry)]


def _author_sections(reader: "PdfReader", pages: list[str], spec: Spec) -> Iterator[_Section]:
    """Each has a link target, and runs from its bookmark to the next that is not one of its own subheadings."""
    text, starts = "".join(pages), [0, *accumulate(map(len, pages))]
    located, position = [], 0
    for depth, heading in _headings(reader.outline):
        page = reader.get_destination_page_number(heading) or 0
        title = r"\s?".join(map(re.escape, tidied(heading.title or "")[:300].split()))
        found = re.compile(f"(?m)^{title}$").search(text, max(position, starts[page]), starts[page + 1])
        position = found.start() if found else max(position, starts[page])
        located.append((depth, page, float(heading.top or 0), position))
        position += bool(found)
    targets = reader.named_destinations
    for key, passage in spec.study.text:
        if not (passage and (target := targets.get(f"text-{key}")) is not None):
            continue
        page, top = reader.get_destination_page_number(target) or 0, float(target.top or 0)
        on_page = [index for index, heading in enumerate(located) if heading[1] == page]
        if on_page:
            index = min(on_page, key=lambda index: abs(located[index][2] - top))
            depth, _, _, start = located[index]
            end = next((heading[3] for heading in located[index + 1 :] if heading[0] <= depth), len(text))
            yield _Section(start, end, None if passage.file_name else _typed_numbers(passage.markdown or ""))


def _typed_numbers(source: str) -> set[float]:
    return {number.value for passage in markdown.read(source).passages for number in numerals(passage.text)}
