"""Which sentences make up each exposure's paragraph, and in what order."""

from reportgen.document.context import Context, Subject
from reportgen.document.model.text import listed, sentences
from reportgen.document.prose import adjustment, association, levels, sensitivity, strata
from reportgen.document.prose.groups import names_exposure
from reportgen.document.prose.phrases import groups_that_differ, lower_first
from reportgen.findings.association import Verdict
from reportgen.findings.exposure import ExposureFindings

DEPENDS_ON_METHOD = "Whether the main interval included 1 depended on the method."


def _lost(context: Context, subject: Subject, overall: bool) -> str | None:
    """An overall estimate is given without its p-value, so the sentence then carries it."""
    if not subject.contrast.lost_to_multiplicity:
        return None
    if not overall:
        return "The result was not significant after adjustment for multiple testing."
    adjusted = context.style.p(subject.contrast.row.p_adjusted)
    return f"That overall result was not significant after adjustment for multiple testing (adjusted {adjusted})."


def _empty_table(context: Context, subject: Subject) -> str | None:
    table = subject.contrast.unadjusted.table
    if table is None or not table.empty_margin or (subject.contrast.row.lower is not None and all(table.margins[:2])):
        return None
    reason, groups = context.in_design(table.empty_margin), subject.groups
    if subject.has_levels and table.total:
        empty = groups.exposed if not table.margins[0] else groups.unexposed
        reason = f"{reason} in either group" if all(table.margins[:2]) else f"no one was {empty}"
    return f"The {context.name()} for {subject.name} is not estimable because {reason}."


def _naming(subject: Subject, text: str | None) -> str | None:
    """Group labels such as "users" need not say which exposure they belong to."""
    if text is None or names_exposure(subject.exposure.label, subject.groups.exposed):
        return text
    return f"For {subject.exposure.label}, {lower_first(text)}"


def comparison(context: Context, found: ExposureFindings, subject: Subject, in_detail: bool = False) -> list[str]:
    """One comparison's sentences. The first holds its main finding."""
    if nothing := _empty_table(context, subject):
        return [nothing]
    contrast = subject.contrast
    differing = [*filter(None, [contrast.heterogeneity]), *(found.differing_subgroups if found.is_single else ())]
    if differing:
        main = [
            *(strata.difference(context, found, each) for each in differing),
            strata.average(context, found, subject),
        ]
        beside = [association.counts(context, subject, with_direction=False)]
    else:
        counts = association.counts(context, subject)
        if len(context.results.exposures) > 1 and not in_detail:
            counts = _naming(subject, counts)
        first, *more = association.result(context, subject)
        main = [sentences(counts, first), *more]
        beside = [association.absolute(context, subject)]
    rest = [
        _lost(context, subject, overall=bool(differing)),
        *beside,
        adjustment.left_out(context, subject),
        adjustment.failed_model(context, [subject]),
        adjustment.against_unadjusted(context, subject, in_detail, comparable=not differing),
        None if differing else association.risk_ratio(context, subject),
        adjustment.stratified_aside(context, subject),
        strata.homogeneity(context, subject),
    ]
    return [*main, *filter(None, rest)]


def interpretation(context: Context, subject: Subject) -> str:
    """One comparison in full, to be read alone."""
    found = next(each for each in context.findings.exposures if each.exposure is subject.exposure)
    return sentences(*comparison(context, found, subject, in_detail=True))


def _several(context: Context, found: ExposureFindings, briefly: bool) -> list[str]:
    subjects, trend_reversed = context.subjects_of(found), found.trend is not None and found.trend.reversed
    differences = [strata.difference(context, found, each) for each in found.differences]
    lost = [subject.level_in_prose for subject in subjects if subject.contrast.lost_to_multiplicity]
    told = [
        *differences,
        f"The estimates that follow average over these {groups_that_differ([found])}." if differences else None,
        levels.shape(context, found),
        levels.estimates(context, found, briefly),
        levels.risk_ratios(context, found, briefly),
        f"The result for {listed(lost)} was not significant after adjustment for multiple testing." if lost else None,
        levels.crude_trend(context, found),
        None if briefly else levels.faded(context, found),
        levels.without_estimate(context, found),
        adjustment.failed_model(context, subjects),
        *(adjustment.stratified_aside(context, s) for s in subjects if s.contrast.stratified_differs),
        next(filter(None, (adjustment.left_out(context, subject) for subject in subjects)), None),
        next(filter(None, (adjustment.other_people(context, subject) for subject in subjects)), None),
        *(
            adjustment.opposite_ways(context, s)
            for s in subjects
            if s.contrast.clearly_opposes_crude and not trend_reversed and (briefly or s.contrast.row.direction)
        ),
    ]
    return list(filter(None, told))


def exposure_result(context: Context, found: ExposureFindings) -> list[str]:
    if not found.is_single:
        return _several(context, found, briefly=False)
    return comparison(context, found, context.subjects_of(found)[0])


def position_of_estimates(found: ExposureFindings) -> int:
    """Which sentence of `exposure_result` gives the main table's estimates."""
    before = len(found.differences)
    return before if found.is_single else before + bool(before) + levels.has_shape(found)


def has_one_figure(found: ExposureFindings) -> bool:
    """Whether its key result can be shown as one estimate with a text beside it."""
    return found.is_single and not found.differences and found.contrasts[0].leading.verdict is not Verdict.NO_ESTIMATE


def key_result(context: Context, found: ExposureFindings) -> str:
    """With its number of people, where missing exposures lower that and no counts show it."""
    flow, total = context.results.flow, found.exposure.counts.total
    has_counts = has_one_figure(found) and not found.exposure.continuous
    is_fewer = flow is not None and found.contrasts[0].row.n == total < flow.analysed
    return sentences(
        _key_result(context, found),
        f"The analysis included {context.people(total)}." if is_fewer and not has_counts else None,
    )


def _key_result(context: Context, found: ExposureFindings) -> str:
    if not found.is_single:
        return sentences(*_several(context, found, briefly=True))
    subject = context.subjects_of(found)[0]
    contrast = subject.contrast
    if found.differences:
        return sentences(
            *(strata.difference(context, found, each) for each in found.differences),
            strata.average(context, found, subject),
            _lost(context, subject, overall=True),
            adjustment.opposite_ways(context, subject) if contrast.clearly_opposes_crude else None,
        )
    return _empty_table(context, subject) or sentences(
        association.counts(context, subject),
        association.verdict(context, subject),
        DEPENDS_ON_METHOD if contrast.depends_on_method else None,
        _lost(context, subject, overall=False),
        sensitivity.for_key_result(context, contrast),
        adjustment.opposite_ways(context, subject) or adjustment.faded(context, subject),
        adjustment.other_people(context, subject),
        adjustment.stratified_aside(context, subject) if contrast.stratified_differs else None,
        adjustment.failed_model(context, [subject]),
        association.risk_ratio(context, subject),
    )
