"""Tables of risk ratios, risk differences and E-values, for all exposures at once."""

from collections.abc import Iterator

from reportgen.core import Measure
from reportgen.core.e_value import COMMON_OUTCOME
from reportgen.document.context import Context
from reportgen.document.model.blocks import Block, Column, Grid, Paragraph, Row
from reportgen.document.model.text import capitalised, refer, sentences
from reportgen.document.prose import wording


def _measure_cells(context: Context, ratio: Measure, difference: Measure) -> list[str]:
    style = context.style
    cells = [style.with_limits(style.ratios(ratio.estimate, limits)) for limits in ratio.intervals.values()]
    return cells + [style.with_limits(style.differences(difference.estimate, v)) for v in difference.intervals.values()]


def risk_blocks(context: Context) -> Iterator[Block]:
    style, name, outcome = context.style, context.frequency, context.results.outcome
    ratio_title = style.heading(f"{name.capitalize()} ratio")
    difference_title = style.heading(f"{name.capitalize()} difference")
    crude, common, turned = list[Row](), list[Row](), list[Row]()
    for subject in context.subjects:
        comparison, label = subject.comparison, capitalised(subject.name)
        for rows, source in ((crude, comparison), (common, comparison.stratified)):
            if source and source.risk_ratio and source.risk_difference:
                rows.append(Row((label, *_measure_cells(context, source.risk_ratio, source.risk_difference))))
        if other := comparison.other_way_round:
            shares = [style.percent(group.proportion) for group in (other.exposed, other.unexposed)]
            turned.append(Row((label, *shares, *_measure_cells(context, other.risk_ratio, other.risk_difference)[::2])))
    yield Paragraph(
        sentences(
            f"{refer('risks')} gives the unadjusted {name} ratio and {name} difference.",
            f"{refer('pooled-risks')} gives their Mantel–Haenszel counterparts." if common else None,
            f"A cross-sectional table can also be read the other way round, as the prevalence of the exposure among "
            f"those with and without {outcome} ({refer('other-way-round')}). The ratio and the difference depend on "
            "which way it is read; the odds ratio does not."
            if turned
            else None,
        ),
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


def e_value_blocks(context: Context) -> Iterator[Block]:
    style = context.style
    found = [(subject, subject.comparison.e_value) for subject in context.subjects if subject.comparison.e_value]
    if not found:
        return
    kinds = {e_value.common_outcome for _, e_value in found}
    threshold = style.percent(COMMON_OUTCOME, 0)
    if context.case_control:
        assumption = "The calculation assumes that the outcome is rare in the source population."
    elif kinds == {True}:
        assumption = f"As over {threshold} had the outcome, the odds ratio’s square root stood in for that ratio."
    elif kinds == {False}:
        assumption = f"As no more than {threshold} had the outcome, the odds ratio stood in for that ratio."
    else:
        assumption = f"The odds ratio (its square root where over {threshold} had the outcome) stood in for that ratio."
    meaning = (
        "An E-value is the least strength of association, as a ratio of probabilities, that an unmeasured confounder "
        "would need with both the exposure and the outcome to account for a result."
    )
    if len(context.subjects) == 1:
        subject, e_value = found[0]
        limit = f"{style.ratio(e_value.limit)} for the confidence limit nearer 1"
        limit = limit if subject.comparison.headline.direction else "1 for its interval, which includes 1"
        estimate = style.ratio(e_value.estimate).replace("∞", "infinite")
        stated = f"The E-value was {estimate} for the {wording.measure_name(subject)} and {limit}."
        yield Paragraph(sentences(stated, meaning, assumption))
        return
    yield Paragraph(f"{meaning} {assumption} {refer('e-values')} gives it for each main estimate.", "lead-in")
    rows = [
        Row(
            (
                capitalised(s.name),
                style.odds_ratio(s.comparison.headline),
                style.ratio(e.estimate),
                style.ratio(e.limit),
            )
        )
        for s, e in found
    ]
    columns = [Column("Exposure", "text"), Column(style.heading("Odds ratio"))]
    columns += [Column(title, "number", "E-value") for title in ("Estimate", "Limit nearer 1")]
    note = "Where the interval includes 1, the E-value for its limit is 1."
    yield Grid("e-values", "E-values for unmeasured confounding", tuple(columns), tuple(rows), note)
