"""Which sentences make up each exposure's paragraph, and in what order."""

from collections.abc import Sequence

from reportgen.analysis.estimates import UNADJUSTED
from reportgen.document.context import Context, Subject
from reportgen.document.model.text import sentences
from reportgen.document.prose import (
    adjustment,
    association,
    cautions,
    companions,
    homogeneity,
    levels,
    sensitivity,
    sensitivity_tests,
    shapes,
    strata,
)
from reportgen.document.prose.counts import counts
from reportgen.document.prose.groups import names_exposure
from reportgen.document.prose.phrases import sentence
from reportgen.document.prose.said import Said
from reportgen.findings.association import Verdict
from reportgen.findings.exposure import ExposureFindings
from reportgen.findings.heterogeneity import Heterogeneity


def _lost(context: Context, subjects: Sequence[Subject], said: Said, overall: bool = False) -> str | None:
    is_doubted = len(subjects) == 1 and subjects[0].contrast.doubted_by_exact_test
    return (
        cautions.lost_to_multiplicity(context, subjects, overall)
        if said.tells_multiplicity and not is_doubted
        else None
    )


def _empty_table(context: Context, subject: Subject) -> str | None:
    table = subject.contrast.unadjusted.table
    if table is None or not table.empty_margin or (subject.contrast.row.lower is not None and all(table.margins[:2])):
        return None
    reason, groups = context.in_design(table.empty_margin), subject.groups
    if subject.has_levels and table.total:
        empty = groups.exposed if not table.margins[0] else groups.unexposed
        reason = f"{reason} in either group" if all(table.margins[:2]) else f"no one was {empty}"
    return f"The {context.name()} for {subject.name} was not estimable because {reason}."


def _about(context: Context, subject: Subject, in_detail: bool) -> str | None:
    """Group labels such as "users" need not say which exposure they belong to."""
    label = subject.exposure.label
    is_plain = in_detail or len(context.results.exposures) == 1 or names_exposure(label, subject.groups.exposed)
    return None if is_plain else f"for {label}"


def _overall_risk_ratio(context: Context, subject: Subject) -> str | None:
    return companions.risk_ratio(context, subject) if subject.contrast.has_like_risk_ratio else None


def _where_groups_differ(
    context: Context, found: ExposureFindings, subject: Subject, said: Said, differing: list[Heterogeneity]
) -> list[str | None]:
    rows = [subject.contrast.row, *(row for each in differing for row in each.groups)]
    return [
        strata.differences(context, found, differing, said),
        association.negative_effectiveness(context, [subject], rows, said),
        strata.average(context, found, subject, said),
        _lost(context, [subject], said, overall=True),
        None if any(each.risk_ratios for each in differing) else _overall_risk_ratio(context, subject),
        adjustment.before_adjustment(context, subject, said, counts(context, subject, said), comparable=False),
    ]


def _one_estimate(context: Context, subject: Subject, said: Said, in_detail: bool) -> list[str | None]:
    """The finding comes first. Unadjusted, that is the counts themselves; so too where an empty cell explains it."""
    contrast = subject.contrast
    about = _about(context, subject, in_detail)
    # Among several estimates, a remark on one limit would seem to pass over others that are as near.
    is_alone = in_detail or len(context.subjects) == 1
    counts_lead = contrast.comparison is not None and (
        not contrast.is_adjusted or association.is_from_an_empty_cell(subject)
    )
    opening = sentence(about, counts(context, subject, said, with_direction=True)) if counts_lead else None
    finding = association.result(context, subject, said, bool(about), after_counts=counts_lead)
    remarks = [
        adjustment.left_out(context, subject, said) if not contrast.standardised else None,
        association.negative_effectiveness(context, [subject], [contrast.row], said),
        adjustment.finite_by_penalty(context, [subject], said),
        None if contrast.is_cautioned or in_detail else cautions.unstable(context, [subject]),
        association.only_at_this_level(context, [subject]),
        association.borderline(context, subject) if is_alone else None,
        cautions.exact_doubt(context, subject),
        # The paper compares the methods only for the primary outcome.
        cautions.method_verdict(subject, subject.comparison.headline.analysis)
        if context.prefix and contrast.depends_on_method and not in_detail
        else None,
        _lost(context, [subject], said),
        _overall_risk_ratio(context, subject),
    ]
    if any(remarks):  # "respectively" cannot reach back over them
        said.forget("groups", subject.anchor)
    absolute = None if contrast.doubted_by_exact_test else companions.absolute(context, subject, said)
    if absolute and (dependence := companions.model_dependence(context, subject, said)):
        absolute = sentences(absolute, dependence)
        said.forget("groups", subject.anchor)
    crude = None if counts_lead else counts(context, subject, said)
    return [
        opening,
        *finding,
        *remarks,
        absolute,
        adjustment.before_adjustment(context, subject, said, crude, comparable=True),
        None if contrast.has_like_risk_ratio else companions.risk_ratio(context, subject),
    ]


def _comparison(context: Context, found: ExposureFindings, subject: Subject, said: Said, in_detail: bool) -> str:
    if nothing := _empty_table(context, subject):
        return nothing
    differing = [
        *filter(None, [subject.contrast.heterogeneity]),
        *(found.differing_subgroups if found.is_single else ()),
    ]
    if differing:
        main = _where_groups_differ(context, found, subject, said, differing)
    else:
        main = _one_estimate(context, subject, said, in_detail)
    return sentences(
        *main,
        None if differing or not found.is_single else adjustment.earlier_model(context, found),
        adjustment.left_out(context, subject, said),
        adjustment.failed_model(context, [subject], after_estimate=not differing),
        adjustment.ignoring_the_matching(context, subject)
        if in_detail or subject.contrast.is_reversed_by_matching
        else None,
        adjustment.stratified_aside(context, subject),
        homogeneity.homogeneity(context, subject),
        strata.hints(context, found, said, subject),
    )


def interpretation(context: Context, subject: Subject) -> str:
    """One comparison in full, to be read alone."""
    found = next(each for each in context.findings.exposures if each.exposure is subject.exposure)
    return _comparison(context, found, subject, Said(stands_alone=True), in_detail=True)


def _several(context: Context, found: ExposureFindings, said: Said, briefly: bool) -> str:
    subjects = context.subjects_of(found)
    differences = strata.differences(context, found, found.differences, said)  # `said` must hear it first
    hints = strata.hints(context, found, said) if differences else None
    # Strata's own estimates come last, or the unadjusted ones would seem to be of a stratum.
    has_aside = not (briefly or differences) and any(not each.by for each in found.hints)
    opening = levels.opening(context, found, said)
    shape, ratios = shapes.shape(context, found), levels.risk_ratios(context, found, briefly)
    rows = [*(each.row for each in found.contrasts), *(row for each in found.differences for row in each.groups)]
    risks = None if briefly else levels.risks(context, found)
    caution = cautions.unstable(context, subjects) or (None if found.curve else cautions.thin_model(subjects))
    extrapolation = shapes.extrapolation(context, found.exposure.continuous)
    ratios_are_adjusted_alike = all(
        c.has_like_risk_ratio for c in found.contrasts if c.row.model == found.model and c.risk_ratio
    )
    return sentences(
        differences,
        hints,
        homogeneity.other_levels(context, found) if found.differences else None,
        shape and said.citing(sentence(opening, shape), "curve"),
        shapes.course(context, found),
        shapes.about_the_overall_test(context, found),
        shapes.only_at_this_level(context, found),
        shapes.about_the_trend_test(context, found),
        risks if found.model == UNADJUSTED else None,
        levels.estimates(context, found, said, None if shape else opening, briefly),
        None if risks else levels.why_infinite(context, found),
        strata.from_one_stratum(context, found),
        None if briefly else association.negative_effectiveness(context, subjects, rows, said),
        adjustment.finite_by_penalty(context, subjects, said),
        association.only_at_this_level(context, subjects),
        ratios if ratios_are_adjusted_alike else None,
        caution if briefly else None,
        levels.all_together(context, found, briefly),
        sentence(extrapolation) if extrapolation else shapes.poorly_determined(context, found),
        shapes.despite_the_test(context, found),
        _lost(context, subjects, said),
        strata.hints(context, found, said) if briefly and not differences else None,
        None if briefly or differences or has_aside else homogeneity.other_levels(context, found),
        None if found.model == UNADJUSTED else risks,
        shapes.crude_trend(context, found, levels.unadjusted(context, found, briefly)),
        adjustment.other_people(context, subjects),
        None if ratios_are_adjusted_alike else ratios,
        None if briefly else adjustment.earlier_model(context, found),
        levels.without_estimate(context, found),
        adjustment.failed_model(context, subjects),
        shapes.adjusted_trend(context, found),
        *(adjustment.stratified_aside(context, s) for s in subjects if s.contrast.stratified_differs),
        next(filter(None, (adjustment.left_out(context, subject, said) for subject in subjects)), None),
        strata.hints(context, found, said) if has_aside else None,
        homogeneity.other_levels(context, found) if has_aside else None,
        sensitivity_tests.for_key_result(context, found) if briefly else None,
    )


def exposure_result(context: Context, found: ExposureFindings, said: Said) -> str:
    subject = context.subjects_of(found)[0]
    if found.is_single:
        told = _comparison(context, found, subject, said, in_detail=False)
    else:
        told = _several(context, found, said, briefly=False)
    # After a word on another model, "the same adjustment" would be taken for that one.
    other = found.contrasts[0].earlier if adjustment.earlier_model(context, found) else None
    said.leave_with(context, subject, other.model if other else found.model)
    return told


def has_one_figure(found: ExposureFindings) -> bool:
    """Whether its key result can be shown as one estimate with a text beside it."""
    return found.is_single and not found.differences and found.contrasts[0].leading.verdict is not Verdict.NO_ESTIMATE


def key_result(context: Context, found: ExposureFindings) -> str:
    """With its number of people, where missing exposures lower that and no counts show it."""
    flow, total, said = context.results.flow, found.exposure.counts.total, Said(stands_alone=True)
    has_counts = has_one_figure(found) and not found.exposure.continuous
    is_fewer = flow is not None and total < flow.analysed
    is_fewer &= all(contrast.row.n == total for contrast in found.contrasts)
    included = f"The {'main ' * bool(context.results.sensitivity)}analysis included"
    size = "Data were available for" if found.exposure.counts.matched else included
    return sentences(
        _key_result(context, found, said),
        strata.hints(context, found, said) if found.is_single else None,
        f"{size} {context.people(total)}." if is_fewer and not has_counts else None,
    )


def _key_result(context: Context, found: ExposureFindings, said: Said) -> str:
    if not found.is_single:
        return _several(context, found, said, briefly=True)
    subject = context.subjects_of(found)[0]
    contrast = subject.contrast
    if found.differences:
        rows = [contrast.row, *(row for each in found.differences for row in each.groups)]
        return sentences(
            strata.differences(context, found, found.differences, said),
            association.negative_effectiveness(context, [subject], rows, said),
            strata.average(context, found, subject, said),
            _lost(context, [subject], said, overall=True),
            None if any(each.risk_ratios for each in found.differences) else _overall_risk_ratio(context, subject),
            adjustment.opposite_ways(context, subject) if contrast.clearly_opposes_crude else None,
            sensitivity_tests.for_key_result(context, found) or sensitivity.for_key_result(context, contrast),
        )
    if nothing := _empty_table(context, subject):
        return nothing
    # An adjusted finding comes before the crude counts, which may point the other way.
    finding = association.verdict(context, subject, said) if contrast.is_adjusted and contrast.row.direction else None
    crude = counts(context, subject, said, with_direction=True)
    return sentences(
        finding,
        crude and sentence(crude),
        None if finding else association.verdict(context, subject, said),
        adjustment.finite_by_penalty(context, [subject], said)
        or cautions.unstable(context, [subject])
        or cautions.thin_model([subject]),
        association.only_at_this_level(context, [subject]),
        cautions.exact_doubt(context, subject),
        cautions.dependence_on_method(subject),
        companions.other_verdict(context, subject),
        _lost(context, [subject], said),
        _overall_risk_ratio(context, subject),
        adjustment.opposite_ways(context, subject) or adjustment.faded(context, subject),
        adjustment.other_people(context, [subject]),
        adjustment.stratified_aside(context, subject) if contrast.stratified_differs else None,
        adjustment.failed_model(context, [subject]),
        None if contrast.has_like_risk_ratio else companions.risk_ratio(context, subject),
        sensitivity.for_key_result(context, contrast),  # last, or what follows would seem to be of that analysis
    )
