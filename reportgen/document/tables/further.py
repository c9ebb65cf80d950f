"""The tables of sensitivity analyses and attributable fractions."""

from reportgen.analysis.estimates import Estimate
from reportgen.analysis.measures import PREVENTED, RISK_RATIO
from reportgen.analysis.results import Further
from reportgen.document.context import Context
from reportgen.document.model.blocks import Column, Grid, Row
from reportgen.document.model.numbers import BLANK
from reportgen.document.model.text import capitalised, listed, sentences
from reportgen.document.prose.names import plural
from reportgen.document.prose.phrases import for_outcome
from reportgen.document.tables.cells import dash_note, fraction, measure_heading
from reportgen.findings.fractions import Fraction, fraction_of


def _what_changed(context: Context, analysis: Further) -> str | None:
    """Said from what was run, since a label is only the author's."""
    own, changes = analysis.results, []
    if own is None or own.flow is None or context.results.flow is None:
        return None
    usual = {(rule.column, rule.rule) for rule in context.results.flow.exclusions}
    if rules := [
        f"those whose {rule.column} is {rule.rule}"
        for rule in own.flow.exclusions
        if (rule.column, rule.rule) not in usual
    ]:
        changes.append(f"is restricted to {listed(rules)}")
    if analysis.outcome:
        changes.append(f"takes the outcome from {analysis.outcome}")
    models = [model for model in context.results.models or () if model.sensitivity == analysis.id and model.terms]
    main = [context.models.one(found.exposure.id, model=found.intended) for found in context.findings.exposures]
    adjusted = {tuple(term.name for term in model.terms) for model in models}
    if adjusted != {tuple(term.name for term in model.terms) for model in main if model and model.terms}:
        names = dict.fromkeys(term.name for model in models for term in model.terms)
        changes.append(f"adjusts for {listed(list(names))}" if names else "adjusts for no covariate")
    return f"“{capitalised(analysis.label)}” {listed(changes)}." if changes else None


def sensitivity_definitions(context: Context) -> str | None:
    told = sentences(*(_what_changed(context, each) for each in context.results.sensitivity or ()))
    return f"Each sensitivity analysis is the main one but for the following. {told}" if told else None


def sensitivity_table(context: Context) -> Grid:
    style, analyses = context.style, context.results.sensitivity or ()
    labels, rows = {each.id: capitalised(each.label) for each in analyses}, []
    several = len(context.findings.robustness) > 1

    def line(name: str, row: Estimate) -> Row:
        counts = f"{style.count(row.cases)}/{style.count(row.n)}"
        cells = (
            (style.cell(row), style.p_cell(row.p))
            if row.estimate is not None
            else (f"Not estimable because {context.in_design(row.reason)}",)
        )
        return Row((name, counts, *cells), "member" if several else "plain")

    for found in context.findings.robustness:
        subject = context.subject_of(found.contrast)
        if several:
            rows.append(
                Row(
                    (capitalised(subject.name_in_row),),
                    "group",
                )
            )
        rows.append(
            line("Main analysis" + ", without the regression" * bool(found.contrast.failed), found.contrast.row)
        )
        rows += [line(labels[row.sensitivity or ""], row) for row in found.rows]
    columns = (
        Column("Analysis", "text"),
        Column("Cases/total" if context.case_control else "Outcome, no./total"),
        Column(measure_heading(context)),
        Column(style.p_heading, "number"),
    )
    first = context.subject_of(context.findings.robustness[0].contrast)
    note = sentences(
        None if several else f"Estimates are for {first.name_in_row}.",
        "For an exposure with several levels, the counts are of everyone in the analysis."
        if any(len(exposure.comparisons) > 1 for exposure in context.results.exposures)
        else None,
        "The supplementary methods define each analysis.",
        dash_note(rows),
    )
    caption = (
        f"{capitalised(for_outcome(context, several=True))} in the sensitivity "
        f"{'analyses' if len(analyses) > 1 else 'analysis'}"
    )
    if any(each.outcome for each in analyses):  # some rows are of another outcome
        caption = f"{capitalised(plural(context.name()))} in the main and sensitivity analyses"
    return Grid("sensitivity", caption, columns, tuple(rows), note)


def _fraction_row(context: Context, found: Fraction, with_ratio: bool) -> Row:
    style, row, subject = context.style, found.exposed, context.subject_of(found.contrast)
    kind = "Prevented" if row.measure == PREVENTED else "Attributable"
    cells = [style.cell(each).replace("%", "").replace(" (undefined)", "") for each in (row, found.population)]
    # Those of the analysis itself. In a survey the share is weighted, and these counts do not give it.
    exposed = fraction(context, row.table.exposed_cases if row.table else 0, row.cases)
    exposed = exposed.partition(" (")[0] if context.is_survey else exposed
    ratio = context.estimates.one(row.exposure, level=row.level, model=row.model, measure=RISK_RATIO)
    source = [style.cell(ratio) if ratio else BLANK] if with_ratio else []
    return Row((capitalised(subject.name_in_row), exposed, *source, kind, *cells))


def fractions_table(context: Context) -> Grid | None:
    style, with_ratio = context.style, context.measure != RISK_RATIO and not context.case_control
    fractions = [found for subject in context.tabled if (found := fraction_of(context.estimates, subject.contrast))]
    if not fractions:
        return None
    rows = [_fraction_row(context, found, with_ratio) for found in fractions]
    kinds = sorted({"prevented" if found.exposed.measure == PREVENTED else "attributable" for found in fractions})
    columns = [
        Column("Exposure", "text"),
        Column(f"Cases exposed/all cases{', unweighted' if context.is_survey else ' (%)'}"),
        *([Column(measure_heading(context, RISK_RATIO))] if with_ratio else []),
        Column("Fraction", "text"),
    ]
    columns += [
        Column(title, "centre", style.heading("Fraction, %")) for title in ("Among the exposed", "In the population")
    ]
    note = sentences(
        f"These fractions assume causation, and rest on the {context.name(RISK_RATIO)}"
        f"{', adjusted as in the main analysis' * any(found.contrast.is_adjusted for found in fractions)}."
        if with_ratio
        else "These fractions assume causation, and rest on the main analysis.",
        "The counts are of those in that analysis."
        if any(found.exposed.n < context.subject_of(found.contrast).exposure.counts.total for found in fractions)
        else None,
        "The fractions do not add up across exposures." if len(context.results.exposures) > 1 else None,
        "A prevented fraction is given where the ratio is below 1." if "prevented" in kinds else None,
        "The odds ratio stands in for the ratio of risks, which assumes a rare outcome."
        if context.case_control
        else None,
        "The population fraction has no interval, since that would assume independent people."
        if context.results.sampling
        else None,
        "The population fraction has no interval where the ratio’s own is unbounded or undefined."
        if not context.results.sampling
        and any(None in (found.exposed.lower, found.population.lower) for found in fractions)
        else None,
    )
    caption = f"{capitalised(' and '.join(kinds))} fractions for {context.results.outcome}"
    return Grid(f"{context.prefix}fractions", caption, tuple(columns), tuple(rows), note)
