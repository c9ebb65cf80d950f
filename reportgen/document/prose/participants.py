"""Who was studied, and who was left out."""

import re
from collections.abc import Iterator

from reportgen.analysis.measures import RISK
from reportgen.data.counts import Flow
from reportgen.document.context import Context
from reportgen.document.model.text import listed, sentences
from reportgen.document.prose.level_names import is_human
from reportgen.document.prose.matched_sets import in_sets
from reportgen.document.prose.names import cases_of
from reportgen.document.prose.phrases import bare, in_series, value
from reportgen.findings.adjustment import NOTABLE_LOSS

MOST_NAMED = 5


def _who(context: Context, total: int) -> str:
    design = context.results.sampling
    if design and design.kind == "clusters":
        return f"{context.people(total)} from {context.style.count(design.units or 0, *context.cluster_noun)}"
    return context.people(total) + in_sets(context)


def _cases(context: Context, count: int) -> str:
    """Beside a percentage, where "n" could be taken for its denominator."""
    return context.style.count(count, "event" if context.chance == "probability" else "case")


def _is_weighted_without_interval(context: Context) -> bool:
    overall = context.estimates.one(None, measure=RISK)
    return context.is_survey and overall is not None and overall.lower is None


def overview(
    context: Context, determiner: str = "", described_in: str | None = None, with_further: bool = False
) -> str:
    style, results = context.style, context.results
    if context.participants is None:
        totals = sorted(exposure.counts.total for exposure in results.exposures)
        if totals[0] == totals[-1]:
            return f"Each comparison included {context.people(totals[0])}."
        return f"The comparisons included between {style.count(totals[0])} and {context.people(totals[-1])}."
    cases, noncases = context.participants
    if context.case_control:
        within = (
            f", as {_who(context, cases + noncases)}"
            if results.sampling and not context.is_survey
            else in_sets(context)
        )
        counted = cases_of(style.count(cases), cases == 1, results.outcome)
        if " case" not in counted:  # deaths, which the rest of the paper calls cases
            counted = f"{style.count(cases, 'case')} ({counted.partition(' ')[2]})"
        return f"The study included {counted} and {style.count(noncases, 'control')}{within}."
    who, verb = sentences(determiner, _who(context, cases + noncases)), context.verb
    who += f" ({described_in})" if described_in else ""
    overall, share = context.estimates.one(None, measure=RISK), style.share(cases, cases + noncases)
    chance = f"weighted {context.chance}" if context.is_survey else context.chance
    if cases and overall and _is_weighted_without_interval(context):  # the sample's own share would mislead
        told = f"{style.count(cases)} {verb}" if verb else f"there were {_cases(context, cases)}"
        weighted = f"the {chance} of {results.outcome} was {value(context, overall)}, with no estimable interval"
        return f"{'Of' if verb else 'Among'} {who}, {told}; {weighted}."
    if overall and (overall.lower is None or not (results.sampling or results.design == "cross-sectional")):
        overall = None
    if not cases:
        return (
            f"Of {who}, none {verb}." if verb else f"Among {who}, there were {cases_of('no', False, results.outcome)}."
        )
    if verb:
        share = f"{f'{chance} ' * context.is_survey}{bare(context, overall)}" if overall else share
        figures = f"{style.count(cases)} ({share}) {verb}"
        return f"Of {who}, {in_series([figures, *_further_by_verb(context)] if with_further else [figures])}."
    counted = _cases(context, cases)
    figures = (
        f"{value(context, overall)} ({style.interval(style.figures(overall))}; {counted})"
        if overall
        else f"{share} ({counted})"
    )
    return f"Among {who}, the overall {chance} of {results.outcome} was {figures}."


def preparation(context: Context, flow: Flow) -> Iterator[str]:
    """How the file's rows became people."""
    done, count = flow.preparation, context.style.count
    if done is None:
        return
    if done.repeats_removed:
        rows, people = count(flow.read + done.repeats_removed, "record"), context.people(flow.read)
        if done.repeats == "combine":
            yield f"The data set held {rows} for {people}, and each {context.person}’s records were combined."
        elif done.repeats == "include":
            yield f"The data set held {rows}, of which at most one for each {context.person} was eligible."
        else:
            yield f"The data set held {rows} for {people}, and only each {context.person}’s {done.repeats} was used."
    for joined in done.joins or ():
        linked = f"The data were linked to {joined.file} by {listed(joined.by)}"
        if joined.unmatched:
            # A weighted row stands for several people.
            who = count(joined.unmatched, "row") if flow.weight else count(joined.unmatched, "person", "people")
            yield f"{linked}; {who} had no match, and so no values from that file."
        else:
            yield f"{linked}, and everyone had a match."
        if joined.repeats_removed:
            how = "combining them" if joined.repeats == "combine" else f"keeping the {joined.repeats} in its order"
            yield f"Where that file had several rows for one key, {how} removed {count(joined.repeats_removed, 'row')}."
        if joined.unused:
            yield f"In that file, {count(joined.unused, 'row')} matched no one."


def skipped_rows(context: Context) -> str | None:
    """They are taken to hold no participant, so the paper need not speak of them."""
    flow, count = context.results.flow, context.style.count
    if not (flow and (done := flow.preparation) and done.skipped):
        return None
    held = f", with a count of {count(done.skipped_weight, 'person', 'people')}" if done.skipped_weight else ""
    return f"Reading the data skipped {count(done.skipped, 'row')}{held}."


def losses(context: Context, flow: Flow, follows_others: bool, reasons: str | None) -> str | None:
    style, ineligible = context.style, f"{'was' if flow.ineligible == 1 else 'were'} ineligible"
    ineligible += f" ({reasons})" if reasons else ""
    primary = "primary " * (len(context.outcomes) > 1)
    unknown = f"had no data on the {primary}outcome{_by_group(context, flow)}"
    left_out = (flow.ineligible, ineligible), (flow.missing, unknown)
    lost = [f"{style.count(count)} {why}" for count, why in left_out if count]
    if lost and follows_others:
        return f"A further {in_series(lost)}."
    return f"Of {context.people(flow.read)} in the data set, {in_series(lost)}." if lost else None


def _by_group(context: Context, flow: Flow) -> str:
    """Those without the outcome, by the first exposure if they all have it. Among several, only for a notable loss."""
    only, *others = context.results.exposures
    if (
        (others and flow.missing < NOTABLE_LOSS * (flow.analysed + flow.missing))
        or not (only.without_outcome and sum(only.without_outcome) == flow.missing)
        or len(only.without_outcome) > min(MOST_NAMED, max(2, flow.missing // 2))  # a list of noughts says little
    ):
        return ""
    first, count = next(each for each in context.subjects if each.exposure is only), context.style.count
    levels = list(map(first.name_of_level, only.counts.level_labels or ()))
    places = levels if all(map(is_human, levels)) else [f"for {level}" for level in levels]
    names = places or [first.groups.unexposed, first.groups.exposed]
    groups = zip(only.without_outcome, only.counts.levels, names, strict=True)
    parts = [
        f"{count(n)} of {count(n + level.total)} {re.sub('^among (those )?', '', place)}" for n, level, place in groups
    ]
    return f" ({in_series(parts if places else parts[::-1])})"


def _further_by_verb(context: Context) -> list[str]:
    """Those that can share the primary outcome's sentence."""
    flow, others = context.results.flow, context.outcomes[1:]
    if _is_weighted_without_interval(context):
        return []
    if flow is None or not (context.verb and flow.cases) or context.case_control or len(others) > MOST_NAMED:
        return []
    flows = [(outcome.verb, own) for outcome in others if (own := outcome.results.flow)]
    if not all(verb and own.analysed == flow.analysed for verb, own in flows):
        return []
    shares = ["" if context.is_survey else f" ({context.style.share(own.cases, own.analysed)})" for _, own in flows]
    return [f"{context.style.count(own.cases)}{share} {verb}" for (verb, own), share in zip(flows, shares, strict=True)]


def _with_its_own_losses(outcome: Context, flow: Flow) -> str:
    """A further outcome that is known for other people than the primary one."""
    share, known = outcome.style.share(flow.cases, flow.analysed), outcome.people(flow.analysed)
    name, unknown = outcome.results.outcome, f"{outcome.style.count(flow.missing)}{_by_group(outcome, flow)}"
    told = f"Among {known} with data, the {outcome.chance} of {name} was {share} ({_cases(outcome, flow.cases)})"
    if outcome.verb and flow.cases:
        told = f"Of {known} with data, {outcome.style.count(flow.cases)} ({share}) {outcome.verb}"
    return f"{told}; that outcome was unknown for {unknown}." if flow.missing else f"{told}."


def _is_known_for_all(context: Context, outcome: Context, flow: Flow) -> bool:
    """Unlike the primary outcome, and with a verb to tell it by."""
    is_fuller = context.results.flow is not None and context.results.flow.missing > flow.missing == 0
    return bool(is_fuller and outcome.verb and flow.cases and not (context.case_control or context.is_survey))


def further_outcomes(context: Context) -> Iterator[str]:
    """Those that `overview` has no place for."""
    flows = [(outcome, flow) for outcome in context.outcomes[1:] if (flow := outcome.results.flow)]
    if len(flows) > MOST_NAMED or context.results.flow is None or _further_by_verb(context):
        return
    count, alike = context.style.count, []
    complete = [(outcome, flow) for outcome, flow in flows if _is_known_for_all(context, outcome, flow)]
    if complete:
        told = [f"{count(f.cases)} ({context.style.share(f.cases, f.analysed)}) {each.verb}" for each, f in complete]
        eligible = " eligible for the study" * bool(complete[0][1].ineligible)
        yield f"Of all {context.people(complete[0][1].analysed)}{eligible}, {in_series(told)}."
    for outcome, flow in (pair for pair in flows if not _is_known_for_all(context, *pair)):
        name, share = outcome.results.outcome, context.style.share(flow.cases, flow.analysed)
        counted = cases_of(count(flow.cases), flow.cases == 1, name)
        is_plain = context.case_control or context.is_survey
        if flow.analysed == context.results.flow.analysed and outcome.chance != context.chance and not is_plain:
            yield f"The overall {outcome.chance} of {name} was {share} ({_cases(outcome, flow.cases)})."
        elif flow.analysed == context.results.flow.analysed:
            alike.append(counted if is_plain else f"{share} for {name} ({_cases(outcome, flow.cases)})")
        elif is_plain:
            yield f"The {context.people(flow.analysed)} with data on {name} included {count(flow.cases, 'case')}."
        else:
            yield _with_its_own_losses(outcome, flow)
    if alike and (context.case_control or context.is_survey):
        yield f"The data also held {in_series(alike)}."
    elif alike:
        yield f"The overall {context.chance} was {in_series(alike)}."
