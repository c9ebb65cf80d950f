"""Tables of risk ratios, risk differences and E-values, for all exposures at once."""

from collections.abc import Iterator, Sequence

from reportgen.analysis.comparisons import EValue
from reportgen.analysis.estimates import SAME_PEOPLE, STANDARDISED, UNADJUSTED, Estimate
from reportgen.analysis.leading import plainest_model
from reportgen.analysis.measures import ODDS_RATIO, RISK, RISK_DIFFERENCE, RISK_RATIO
from reportgen.core import Measure
from reportgen.core.e_value import COMMON_OUTCOME
from reportgen.document.context import Context, Subject
from reportgen.document.model.blocks import Block, Column, Grid, Paragraph, Row
from reportgen.document.model.numbers import BLANK
from reportgen.document.model.text import capitalised, cite, refer, sentences
from reportgen.document.prose.names import estimate_name
from reportgen.document.prose.phrases import basis
from reportgen.document.tables.cells import dash_note, measure_heading
from reportgen.findings.exposure import ExposureFindings


def _measure_cells(context: Context, ratio: Measure, difference: Measure) -> list[str]:
    style = context.style
    cells = [style.with_limits(style.ratios(ratio.estimate, limits)) for limits in ratio.intervals.values()]
    return cells + [style.with_limits(style.differences(difference.estimate, v)) for v in difference.intervals.values()]


def risk_blocks(context: Context) -> Iterator[Block]:
    style, name, outcome = context.style, context.frequency, context.results.outcome
    ratio_title = style.heading(f"{name.capitalize()} ratio")
    difference_title = style.heading(f"{name.capitalize()} difference")
    crude, common, turned = list[Row](), list[Row](), list[Row]()
    for subject in context.tabled:
        comparison, label = subject.comparison, capitalised(subject.name)
        if comparison.risk_ratio and comparison.risk_difference:
            crude.append(Row((label, *_measure_cells(context, comparison.risk_ratio, comparison.risk_difference))))
        pooled = context.estimates.all(subject.exposure.id, level=comparison.level, method="mantel-haenszel")
        if cells := [
            style.cell(row)
            for row in pooled
            if row.measure in (RISK_RATIO, RISK_DIFFERENCE) and row.model != SAME_PEOPLE
        ]:
            common.append(Row((label, *cells)))
        if other := comparison.other_way_round:
            shares = [style.percent(group.proportion) for group in (other.exposed, other.unexposed)]
            turned.append(Row((label, *shares, *_measure_cells(context, other.risk_ratio, other.risk_difference)[::2])))
    if not crude:
        return
    if turned:
        yield Paragraph(
            "A cross-sectional table can also be read the other way round, as the prevalence of the exposure among "
            f"those with and without {outcome} ({refer('other-way-round')}). The ratio and the difference depend on "
            "which way it is read; the odds ratio does not.",
            "lead-in",
        )
    exposure, points = Column("Exposure", "text"), "Differences are in percentage points."
    columns = [Column(method, group=ratio_title) for method in ("Koopman", "Katz")]
    columns += [Column(method, group=difference_title) for method in ("Miettinen–Nurminen", "Newcombe")]
    ignoring = ", ignoring the matching" * context.matched
    caption = f"Unadjusted {name} ratios and differences for {outcome}{ignoring}"
    yield Grid("risks", caption, (exposure, *columns), tuple(crude), points)
    measures = (Column(ratio_title), Column(difference_title))
    if common:
        caption = f"Mantel–Haenszel {name} ratios and differences for {outcome}"
        yield Grid("pooled-risks", caption, (exposure, *measures), tuple(common), points)
    if turned:
        columns = [Column(title, "number", "Prevalence of exposure") for title in ("Cases", "Non-cases")]
        note = f"Intervals are by Koopman’s and the Miettinen–Nurminen methods. {points}"
        yield Grid(
            "other-way-round",
            "The table read the other way round",
            (exposure, *columns, *measures),
            tuple(turned),
            note,
        )


def _model_rows(context: Context, found: ExposureFindings, model: str, measures: Sequence[str]) -> Iterator[Row]:
    own = {(row.level, row.measure): row for row in context.estimates.all(found.exposure.id, model=model)}
    style, subjects = context.style, context.subjects_of(found)
    yield Row((f"{capitalised(found.exposure.label)}, {basis(context, subjects[0], model)}",), "group")
    if subjects[0].contrast.comparison and (reference := own.get((subjects[0].comparison.reference, RISK))):
        name = capitalised(subjects[0].groups.labels[1])
        yield Row((name, style.cell(reference), *["Reference"] * (len(measures) - 1)), "member")
    for subject in subjects:
        rows = (own.get((subject.contrast.row.level, measure)) for measure in measures)
        name = subject.groups.labels[0] if subject.contrast.comparison else subject.level
        yield Row((capitalised(name), *(style.cell(row) if row else BLANK for row in rows)), "member")


def _sources(context: Context, rows: Sequence[Estimate]) -> str:
    ratios, risks = capitalised(f"{context.frequency} ratios"), f"{context.frequency}s"
    methods = {row.method for row in rows if row.measure == RISK_RATIO}
    if STANDARDISED in methods:
        told = f"{ratios} are standardised from the logistic model."
        return f"{told} Unadjusted ones between groups are from Poisson regression." if len(methods) > 1 else told
    told = f"{ratios} are from Poisson regression and the rest from logistic regression"
    if any(row.measure == RISK and row.model != UNADJUSTED for row in rows):
        return f"{told}, so an adjusted ratio need not equal the ratio of the adjusted {risks}."
    return f"{told}."


def model_measures(context: Context) -> Grid | None:
    """Every measure that the regressions give, where they give more than the main table shows."""
    models = [
        (found, model.model)
        for found in context.findings.exposures
        for model in context.models.all(found.exposure.id)
        if found.contrasts and context.estimates.one(found.exposure.id, model=model.model, measure=RISK_RATIO)
    ]
    given = [row for found, model in models for row in context.estimates.all(found.exposure.id, model=model)]
    if not given:
        return None
    present = {row.measure for row in given}
    measures = [measure for measure in (RISK, RISK_RATIO, RISK_DIFFERENCE, ODDS_RATIO) if measure in present]
    rows = [row for found, model in models for row in _model_rows(context, found, model, measures)]
    columns = (Column("Group", "text"), *(Column(measure_heading(context, measure)) for measure in measures))
    note = sentences(
        _sources(context, given),
        f"Where a model left out {context.persons} whose outcome it predicted perfectly, its figures are for the rest."
        if any(model.predicted for e in context.results.exposures for model in context.models.all(e.id))
        else None,
        dash_note(rows),
    )
    caption = f"Every measure from the regressions for {context.results.outcome}"
    return Grid(f"{context.prefix}model-measures", caption, columns, tuple(rows), note)


def _basis_row(context: Context, subject: Subject, e_value: EValue) -> Estimate:
    exposure, comparison = subject.exposure, subject.comparison
    model = (
        subject.contrast.model.model
        if subject.contrast.model and comparison.headline.analysis == "adjusted"
        else plainest_model(exposure)
    )
    measure = RISK_RATIO if e_value.basis == RISK_RATIO else ODDS_RATIO
    return (
        context.estimates.one(exposure.id, level=comparison.level, model=model, measure=measure) or subject.contrast.row
    )


def _approximation(context: Context, e_values: Sequence[EValue]) -> str | None:
    approximate = [e_value for e_value in e_values if e_value.basis != RISK_RATIO]
    if not approximate:
        return None
    if context.case_control:
        return (
            "The odds ratio stood in for that ratio, which assumes that the outcome is rare in the source population."
        )
    the = "Where an E-value is based on an odds ratio, the" if len(approximate) < len(e_values) else "The"
    threshold = context.style.percent(COMMON_OUTCOME, 0)
    if approximate[0].common_outcome:
        return f"{the} odds ratio’s square root stood in for that ratio, as over {threshold} had the outcome."
    return f"{the} odds ratio stood in for that ratio, as no more than {threshold} had the outcome."


def e_value_blocks(context: Context) -> Iterator[Block]:
    style, design = context.style, context.results.design
    found = [(subject, subject.comparison.e_value) for subject in context.tabled if subject.comparison.e_value]
    if not found:
        return
    meaning = sentences(
        "An E-value is the least strength of association, as a ratio of probabilities, that an unmeasured confounder "
        "would need with both the exposure and the outcome to account for a result." + cite("vanderweele-ding"),
        _approximation(context, [e_value for _, e_value in found]),
    )
    if len(context.tabled) == 1:
        subject, e_value = found[0]
        row = _basis_row(context, subject, e_value)
        limit = f"{style.ratio(e_value.limit)} for the confidence limit nearer 1"
        limit = limit if row.direction else "1 for its interval, which includes 1"
        estimate = style.ratio(e_value.estimate).replace("∞", "infinite")
        yield Paragraph(f"The E-value was {estimate} for the {estimate_name(row, design)} and {limit}. {meaning}")
        return
    yield Paragraph(meaning, "lead-in")
    rows = []
    for subject, e_value in found:
        row = _basis_row(context, subject, e_value)
        source = capitalised(estimate_name(row, design)), style.cell(row)
        rows.append(
            Row((capitalised(subject.name), *source, style.ratio(e_value.estimate), style.ratio(e_value.limit)))
        )
    columns = [Column("Exposure", "text"), Column("Based on", "text"), Column(style.heading("Estimate"))]
    columns += [Column(title, "number", "E-value") for title in ("Estimate", "Limit nearer 1")]
    note = "Where the interval includes 1, the E-value for its limit is 1."
    yield Grid("e-values", "E-values for unmeasured confounding", tuple(columns), tuple(rows), note)
