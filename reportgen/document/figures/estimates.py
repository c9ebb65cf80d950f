"""The forest plot of the main table."""

from collections.abc import Iterator

from reportgen.document.context import Context
from reportgen.document.figures.forest import Entry, forest_plot
from reportgen.document.model.blocks import Figure
from reportgen.document.model.text import capitalised
from reportgen.document.tables.estimates import adjusted_rows
from reportgen.findings.exposure import ExposureFindings


def _entries(context: Context, found: ExposureFindings) -> Iterator[Entry]:
    exposure, labels, second = found.exposure, found.exposure.counts.level_labels, adjusted_rows(context, found)
    if not (labels or second):
        yield Entry(capitalised(exposure.label), found.contrasts[0].row, emphasised=True)
        return
    yield Entry(capitalised(exposure.label) + (f" (versus {labels[0]})" if labels else ""))
    for index, contrast in enumerate(found.contrasts):
        for row in (contrast.unadjusted, *second[index : index + 1]):
            analysis = "ignoring matching" if exposure.counts.matched and row is contrast.unadjusted else row.model
            parts = [*([row.level or ""] if labels else []), *([analysis] if second else [])]
            yield Entry(capitalised(", ".join(parts)), row, emphasised=row.leading, indented=True)


def summary_forest(context: Context) -> list[Figure]:
    entries = [entry for found in context.findings.exposures for entry in _entries(context, found)]
    if not any(entry.interval and entry.interval.direction is not None for entry in entries):
        return []
    note = (
        f"Squares mark estimates and lines {context.style.level} confidence intervals; "
        "an arrow means that the interval runs past the axis."
    )
    return forest_plot("forest", f"Odds ratios for {context.results.outcome}", note, entries, context.style)
