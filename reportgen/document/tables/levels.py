"""The tests across an exposure's levels, or along its spline."""

from reportgen.analysis.estimates import TestKind
from reportgen.analysis.measures import ODDS_RATIO, RISK_RATIO
from reportgen.document.context import Context
from reportgen.document.model.blocks import Column, Grid, Row
from reportgen.document.model.numbers import BLANK
from reportgen.document.model.text import capitalised, sentences
from reportgen.document.prose.phrases import basis, measure_of
from reportgen.document.tables.cells import dash_note


def levels_table(context: Context) -> Grid | None:
    style, rows, exposures = context.style, [], context.results.exposures
    ordered = any(exposure.counts.scores for exposure in exposures)
    curved = ordered or any(exposure.continuous and exposure.continuous.knots for exposure in exposures)
    wanted: dict[TestKind, bool] = {"overall": True, "trend": ordered, "non-linearity": curved}
    kinds = [kind for kind, shown in wanted.items() if shown]
    for found in (found for found in context.findings.exposures if found.contrasts):
        exposure, first = found.exposure, context.subjects_of(found)[0]
        tests = {(test.model, test.kind): test for test in context.tests.all(exposure.id)}
        if tests:
            rows.append(Row((capitalised(exposure.label),), "group"))
        for model in dict.fromkeys(model for model, _ in tests):
            cells = [style.p_cell(tests[model, kind].p if (model, kind) in tests else None) for kind in kinds]
            slopes = context.estimates.all(exposure.id, model=model, level=None)
            slope = next((row for row in slopes if row.measure in (ODDS_RATIO, RISK_RATIO)), None)
            if ordered:
                cells[:0] = (
                    (capitalised(measure_of(context, first, slope)), style.cell(slope)) if slope else ("", BLANK)
                )
            rows.append(Row((capitalised(basis(context, first, model)), *cells), "member"))
    if not rows:
        return None
    columns = [Column("Analysis", "text")]
    if ordered:
        columns += [Column("Measure", "text", "Linear trend"), Column(style.heading("Estimate"), group="Linear trend")]
    if len(kinds) == 1:
        columns.append(Column(f"{kinds[0].capitalize()} {style.p_heading}", "number"))
    else:
        columns += [Column(kind.capitalize(), "number", style.p_heading) for kind in kinds]
    note = sentences(
        "The overall test is of all the exposure’s terms together.",
        "The test of non-linearity compares them with a straight line on the model’s log scale." if curved else None,
        "Without covariates, trend is by the Cochran–Armitage test, or Mantel’s within strata, which in sparse data "
        "can disagree with the slope’s interval."
        if any(test.method in ("cochran-armitage", "mantel") for e in exposures for test in context.tests.all(e.id))
        else None,
        dash_note(rows),
    )
    caption = f"Tests across the levels or values of each exposure, for {context.results.outcome}"
    return Grid(f"{context.prefix}levels", caption, tuple(columns), tuple(rows), note)
