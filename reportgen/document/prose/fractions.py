"""The sentence on attributable fractions."""

from collections.abc import Mapping

from reportgen.analysis.estimates import Estimate
from reportgen.analysis.measures import ATTRIBUTABLE, PREVENTED
from reportgen.document.context import Context, Subject
from reportgen.document.prose.level_names import variable_name
from reportgen.document.prose.phrases import in_series, stated, value
from reportgen.findings.exposure import ExposureFindings

MOST_CITED = 6


def fraction_rows(context: Context, subject: Subject) -> list[Estimate]:
    """Among the exposed, then in the population, at the leading adjustment."""
    row = subject.contrast.row
    own = context.estimates.all(row.exposure, level=row.level, model=row.model)
    return [each for each in own if each.measure.endswith((ATTRIBUTABLE, PREVENTED))]


def _figures(context: Context, row: Estimate) -> str:
    return stated(context, row) if row.lower is not None else value(context, row)


def _of_one_exposure(context: Context, found: ExposureFindings, rows: Mapping[Subject, Estimate], named: bool) -> str:
    subjects = [subject for subject in context.subjects_of(found) if subject in rows]
    if found.is_single:
        return f"{_figures(context, rows[subjects[0]])} for {subjects[0].name_in_a_list}"
    each = [f"{_figures(context, rows[s])} for {s.name_in_a_list if named else s.level_in_prose}" for s in subjects]
    # Attributable fractions add up over one exposure's levels; prevented ones do not.
    if len(subjects) < len(found.contrasts) or not rows[subjects[0]].measure.endswith(ATTRIBUTABLE):
        return in_series(each)
    total = context.style.share(sum(rows[subject].estimate or 0 for subject in subjects), 1)
    if named:
        return f"{total} for {found.exposure.label} (summed over its levels)"
    return f"{in_series(each)}, or {total} in all"


def sentence(context: Context) -> str:
    """Of the first key result that has a direction to attribute; failing that, of the first that has fractions."""
    findings = context.findings
    candidates = [
        (
            not subject.contrast.row.direction,
            bool(found.differences),
            order,
            subject.contrast.row.log10_p or 0,
            subject,
            rows,
        )
        for order, found in enumerate((*findings.key_results, *findings.exposures))
        for subject in context.subjects_of(found)
        if len(rows := fraction_rows(context, subject)) == 2 and None not in (rows[0].estimate, rows[1].estimate)
    ]
    if not candidates:
        return "No attributable fraction could be estimated."
    if len(candidates) > 1 and all(subject.contrast.row.direction == 0 for *_, subject, _ in candidates):
        return "With no clear association, the data are compatible with attributable and prevented fractions of zero."
    subject, rows = min(candidates, key=lambda each: each[:4])[4:]
    exposed, everyone = (_figures(context, row) for row in rows)
    association = f"association of {variable_name(subject.exposure.label)} with {context.results.outcome}"
    is_averaged = any(found.differences for found in findings.exposures if found.exposure is subject.exposure)
    causal = f"Assuming that the {'overall ' * is_averaged}{association} is causal"
    population = {each: own[1] for *_, each, own in candidates}
    chosen = [
        found
        for found in findings.exposures
        if found.exposure is subject.exposure
        or any(each.contrast.row.direction for each in context.subjects_of(found) if each in population)
    ]
    for exposures in (chosen, [found for found in chosen if found.exposure is subject.exposure]):
        shown = {s: population[s] for found in exposures for s in context.subjects_of(found) if s in population}
        is_short = len(shown) <= MOST_CITED or (1 < len(exposures) <= MOST_CITED and rows[0].measure == ATTRIBUTABLE)
        if len(shown) > 1 and is_short and len({row.measure for row in shown.values()}) == 1:
            told = [_of_one_exposure(context, found, shown, named=len(exposures) > 1) for found in exposures]
            if len(exposures) > 1:
                causal = f"Assuming that the associations with {context.results.outcome} are causal"
            return f"{causal}, the {context.name(rows[1].measure)} was {in_series(told)}."
    if not subject.exposure.continuous and len(subject.exposure.comparisons) > 1:
        everyone += " for that level alone"
    whose = f"{context.name(rows[0].measure)} {subject.groups.exposed}"
    if not subject.groups.exposed.startswith(("among", "in")):
        whose = f"{context.name(rows[0].measure)} among the exposed"
    doubt = "" if subject.contrast.row.direction != 0 else ", although the data are compatible with fractions of zero"
    return f"{causal}, the {whose} was {exposed}, and the {context.name(rows[1].measure)} was {everyone}{doubt}."
