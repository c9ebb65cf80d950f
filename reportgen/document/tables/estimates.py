"""The main table, and the table of tests across levels."""

from collections.abc import Iterator

from reportgen.analysis.estimates import ADJUSTED, MATCHED, UNADJUSTED, Estimate, TestKind
from reportgen.analysis.measures import ODDS_RATIO
from reportgen.core import INTERVAL_METHODS
from reportgen.document.context import Context
from reportgen.document.model.blocks import Column, Grid, Row
from reportgen.document.model.numbers import BLANK
from reportgen.document.model.text import capitalised, listed, sentences
from reportgen.document.prose.methods_text import own_test
from reportgen.document.prose.names import method_in_prose, per_step
from reportgen.document.prose.phrases import basis, basis_and_people
from reportgen.findings.exposure import ExposureFindings

REFERENCE = "1 (reference)"
_DASH = "A dash marks a value that does not apply or is undefined."


def adjusted_rows(context: Context, found: ExposureFindings) -> list[Estimate]:
    """One for each level, from the analysis that leads or else the regression that failed to; or none."""
    model = ADJUSTED if found.model == UNADJUSTED else found.model
    return [row for row in context.estimates.all(found.exposure.id, model=model, measure=ODDS_RATIO) if not row.per]


def _fraction(context: Context, part: int, whole: int) -> str:
    style = context.style
    share = f" ({style.share(part, whole).removesuffix('%')})" if whole else ""
    return f"{style.count(part)}{'/ ' if whole >= 10**7 else '/'}{style.count(whole)}{share}"


def _rows(context: Context, found: ExposureFindings, with_second: bool) -> Iterator[Row]:
    style, exposure, second = context.style, found.exposure, adjusted_rows(context, found)
    counts, labels = exposure.counts, exposure.counts.level_labels
    fractions = [
        (_fraction(context, level.cases, counts.cases), _fraction(context, level.noncases, counts.noncases))
        if context.case_control
        else (
            _fraction(context, level.cases, level.total),
            _fraction(context, counts.levels[0].cases, counts.levels[0].total),
        )
        for level in counts.levels
    ]
    absent = (BLANK, BLANK) if with_second else ()
    if labels:
        reference = fractions[0] if context.case_control else (BLANK, fractions[0][1])
        yield Row((capitalised(exposure.label),), "group")
        yield Row(
            (capitalised(labels[0]), *reference, REFERENCE, "", *((REFERENCE, "") if second else absent)), "member"
        )
    for index, contrast in enumerate(found.contrasts):
        name = capitalised(labels[index + 1] if labels else exposure.label) + (" §" if contrast.heterogeneity else "")
        shown = [contrast.unadjusted, *second[index : index + 1]]
        cells = [cell for row in shown for cell in (style.cell(row), style.p_cell(row.p))]
        yield Row((name, *fractions[index + 1], *cells, *(() if second else absent)), "member" if labels else "plain")


def summary_table(context: Context) -> Grid:
    style, primary, exposures = context.style, context.results.primary_method, context.findings.exposures
    bases: dict[str, list[str]] = {}
    models = set()
    for found in exposures:
        if rows := adjusted_rows(context, found):
            models.add(rows[0].model)
            first = context.subjects_of(found.exposure)[0]
            if any(row.estimate is not None for row in rows):
                method = f"{method_in_prose(rows[0].method)} interval"
                described = (
                    f"is {basis_and_people(context, first, rows[0])}, with {'an' if method[0] == 'e' else 'a'} {method}"
                )
            else:
                described = f"could not be made {basis(first, rows[0].model)}"
            bases.setdefault(described, []).append(found.exposure.label)
    count_titles = ("Cases", "Controls") if context.case_control else ("Exposed", "Unexposed")
    group = "Exposed/total (%)" if context.case_control else "Cases/total (%)"
    columns = [Column("Exposure", "text"), *(Column(title, "centre", group) for title in count_titles)]
    groups = ["Unadjusted, ignoring matching" if context.all_matched else "Unadjusted"]
    if models:
        groups.append("Matched" if models == {MATCHED} else "Adjusted")
    for name in groups:
        columns += [Column(style.heading("Odds ratio"), "centre", name), Column(style.p_heading, "number", name)]
    body = [row for found in exposures for row in _rows(context, found, bool(models))]
    note = sentences(
        f"CI, confidence interval. Unadjusted intervals are by {INTERVAL_METHODS[primary].variant}, and their "
        f"{style.p_heading}s by {own_test(primary)}.",
        "Where there were matched sets, the unadjusted estimate ignores them."
        if context.matched and not context.all_matched
        else None,
        *(f"The second estimate for {listed(names)} {described}." for described, names in bases.items()),
        "§ The odds ratio differed between strata." if any(found.heterogeneous for found in exposures) else None,
        _DASH if any(BLANK in row.cells for row in body) else None,
    )
    return Grid("summary", f"Odds ratios for {context.results.outcome}", tuple(columns), tuple(body), note)


def levels_table(context: Context) -> Grid | None:
    style, rows = context.style, []
    ordered = any(exposure.counts.scores for exposure in context.results.exposures)
    kinds: tuple[TestKind, ...] = ("overall", "trend", "non-linearity") if ordered else ("overall",)
    for found in context.findings.exposures:
        exposure, first = found.exposure, context.subjects_of(found.exposure)[0]
        tests = {(test.model, test.kind): test for test in context.tests.all(exposure.id)}
        if tests:
            step = f" ({per_step(exposure)})" if exposure.counts.scores else ""
            rows.append(Row((capitalised(exposure.label) + step,), "group"))
        for model in dict.fromkeys(model for model, _ in tests):
            cells = [style.p_cell(tests[model, kind].p if (model, kind) in tests else None) for kind in kinds]
            if ordered:
                slope = context.estimates.one(exposure.id, model=model, level=None)
                cells.insert(0, style.cell(slope) if slope else BLANK)
            rows.append(Row((capitalised(basis(first, model)), *cells), "member"))
    if not rows:
        return None
    columns = [Column("Analysis", "text"), *([Column(style.heading("Odds ratio for trend"))] if ordered else [])]
    columns += [Column(kind.capitalize(), "number", style.p_heading) for kind in kinds]
    note = sentences(
        "The overall test is of any difference between the levels.",
        "The test of non-linearity compares separate levels with a straight line on the log-odds scale."
        if ordered
        else None,
        _DASH if any(BLANK in row.cells for row in rows) else None,
    )
    return Grid("levels", "Tests across the levels of an exposure", tuple(columns), tuple(rows), note)
