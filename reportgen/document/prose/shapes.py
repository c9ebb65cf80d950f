"""How the outcome runs over an exposure's levels, or along its spline."""

import math
from collections.abc import Sequence

from reportgen.analysis.estimates import COUNTED
from reportgen.analysis.measures import ODDS_RATIO, RISK_DIFFERENCE
from reportgen.core.values import rejects
from reportgen.data.counts import Continuous
from reportgen.document.context import Context
from reportgen.document.model.text import listed, sentences, spelled
from reportgen.document.prose.level_names import increasing
from reportgen.document.prose.names import per_step, with_unit
from reportgen.document.prose.phrases import (
    in_brackets,
    in_series,
    lower_first,
    no_clear_evidence,
    quantity,
    sentence,
    was,
)
from reportgen.findings.association import USUAL_ALPHA, Verdict
from reportgen.findings.cautions import Concern
from reportgen.findings.curve import Curve, Stretch
from reportgen.findings.exposure import ExposureFindings
from reportgen.findings.trend import Trend

MOST_STRETCHES = 3
_TO = {1: "rise", -1: "fall"}
_WENT = {1: "rose", -1: "fell", 0: "changed little"}
_TURNS = {1: "rose to a peak at", -1: "fell to a minimum at", 0: "changed little until"}
_ENDS = {-1: "lower", 0: "intermediate", 1: "higher"}


def _trend(context: Context, found: ExposureFindings, trend: Trend) -> str:
    what, went, first = quantity(context), _WENT[trend.test.direction or 0], context.subjects_of(found)[0]
    lowest, highest = map(first.name_of_level, (trend.lowest, trend.highest))
    label = found.exposure.label
    is_count = label.removeprefix("the ").startswith("number of ")
    over = f"with the {label.removeprefix('the ')}" if is_count else f"across the levels of {label}"
    across = f"{over}, from {lowest} to {highest}"
    if " to " in lowest + highest:  # "from 10 to 20 to 40 or more" cannot be read
        across = f"{over}, from {lowest} through to {highest}"
    figures = test = context.style.p(trend.test.p, "trend")
    if trend.slope:
        figures = f"{in_brackets(context, first, trend.slope)}; {test}"
    by_level = (
        found.overall and f"{what} differed by {found.exposure.label} (overall {context.style.p(found.overall.p)}"
    )
    if trend.non_linearity:
        curved = context.style.p(trend.non_linearity.p, "non-linearity")
        if trend.established and trend.only_step:
            went += "" if trend.steady else " on average"
            step = " to ".join(map(first.name_of_level, trend.only_step))
            return f"{what} {went} {over} ({test}), with the change concentrated in one step, from {step} ({curved})"
        if trend.established and (trend.steady or not trend.turns_back):
            went += "" if trend.steady else " overall"
            is_of_odds = trend.non_linearity.method == "likelihood-ratio" or context.measure == RISK_DIFFERENCE
            scale = "log-odds" if is_of_odds else "log"
            return f"{what} {went} {across} ({test}), but not linearly on the {scale} scale ({curved})"
        if by_level and not (trend.established or found.differs_overall):
            suggested = f"although one test suggested a non-linear pattern ({curved})"
            return f"there was {no_clear_evidence(context)} that {by_level}; {test}), {suggested}"
        if by_level and not trend.established:
            return f"{by_level}), but not in a steady gradient ({test}; {curved})"
        uneven = f"{what} varied unevenly {across} ({curved})"
        if trend.established and trend.peak:
            peak = f"{was(context)} {'highest' if went == 'rose' else 'lowest'} for {first.name_of_level(trend.peak)}"
            return f"{what} {went} on average {across} ({test}), but {peak} ({curved})"
        if trend.established:
            return f"{uneven}, although on average there was {'a rise' if went == 'rose' else 'a fall'} ({test})"
        return f"{uneven}, and there was {no_clear_evidence(context)} of a linear trend ({test})"
    if trend.is_even:
        return f"{what} {went} {across} ({figures})"
    if trend.established:
        return f"{what} {went} on average {across} ({figures})"
    if by_level and found.differs_overall:
        return f"{by_level}), but there was {no_clear_evidence(context)} of a trend ({figures})"
    return f"there was {no_clear_evidence(context)} of a trend in {what} {across} ({figures})"


def adjusted_trend(context: Context, found: ExposureFindings) -> str | None:
    """It follows the sentence that the regression gave no estimate for the separate levels."""
    if not (trend := found.adjusted_trend):
        return None
    figures = context.style.p(trend.test.p, "trend")
    if trend.slope:
        figures = f"{in_brackets(context, context.subjects_of(found)[0], trend.slope)}; {figures}"
    told = f"there was {no_clear_evidence(context)} of a trend"
    if trend.established:
        told = f"{quantity(context, named=False)} {_WENT[trend.test.direction or 0]} across them"
    return f"With the same adjustment and the levels as one linear term, {told} ({figures})."


def _curve(context: Context, found: ExposureFindings, curve: Curve) -> str:
    what, label = quantity(context), found.exposure.label
    overall, bend = (
        f"overall {context.style.p(curve.overall.p)}",
        context.style.p(curve.non_linearity.p, "non-linearity"),
    )
    scale = "log-odds" if context.ratio == ODDS_RATIO else "log"
    if curve.varies and curve.bends:
        return f"{what} varied with {label} ({overall}), and the relation was not linear on the {scale} scale ({bend})"
    if curve.varies:
        return f"{what} varied with {label} ({overall}), with no clear evidence of a departure from linearity ({bend})"
    unclear = f"there was {no_clear_evidence(context)} that {what} varied with {label}"
    if curve.bends:
        return f"{unclear} ({overall}), although one test suggested a curved relation ({bend})"
    return f"{unclear} ({overall}; {bend})"


def shape(context: Context, found: ExposureFindings) -> str | None:
    """A clause."""
    if found.trend:
        return _trend(context, found, found.trend)
    if found.curve:
        return _curve(context, found, found.curve)
    if not (found.has_shape and found.overall):
        return None
    differed = f"{quantity(context)} differed by {found.exposure.label} (overall {context.style.p(found.overall.p)})"
    if found.differs_overall:
        return differed
    is_vague = all(contrast.leading.verdict is Verdict.IMPRECISE for contrast in found.contrasts)
    is_one = sum(contrast.row.model == found.model for contrast in found.contrasts) == 1
    imprecise = f", but the {'estimate was' if is_one else 'estimates were'} imprecise" * is_vague
    return f"there was {no_clear_evidence(context)} that {differed}{imprecise}"


def course(context: Context, found: ExposureFindings) -> str | None:
    """Of the curve as it is drawn, where the outcome was found to vary along it."""
    curve, continuous = found.curve, found.exposure.continuous
    if not (curve and continuous and continuous.span and curve.varies and curve.course):
        return None
    fitted, last = f"The fitted {quantity(context, named=False).removeprefix('the ')}", curve.course[-1]
    if len(curve.course) == 1:
        steeper = f", with the smallest relative change at {_ENDS[curve.flattest]} values"
        if curve.steeper_end:
            steeper = f", with the largest relative change at {_ENDS[curve.steeper_end]} values"
        told = f"{fitted} {_WENT[last.direction]} with {increasing(found.exposure.label)}{steeper * curve.bends}."
        return told if last.direction else None
    if not curve.bends:  # so there is no turn to speak of
        if len(curve.course) > MOST_STRETCHES:
            return None
        ways = {stretch.direction for stretch in curve.course} - {0}
        return (
            f"Overall, {lower_first(fitted)} {_WENT[min(ways)]} with {increasing(found.exposure.label)}."
            if len(ways) == 1
            else None
        )
    # Where a curve turns is known only roughly.
    decimals = 1 - math.floor(math.log10(continuous.span[1] - continuous.span[0]))
    if len(curve.course) > MOST_STRETCHES:
        peak = curve.peak is not None and with_unit(_roughly(curve.peak, decimals), continuous, context.style)
        return f"{fitted} {was(context)} highest at about {peak}." if peak else None
    turns = [with_unit(_roughly(each.until, decimals), continuous, context.style) for each in curve.course[:-1]]
    if len(turns) > 1 or any(stretch.imprecise for stretch in curve.course):
        return sentences(f"{fitted} {_stretches(curve.course, turns)}.", _apparent(curve.course))
    first = curve.course[0]
    went = _TURNS[first.direction] if last.direction else f"{_WENT[first.direction]} until"
    return f"{fitted} {went} about {turns[0]} and then {_WENT[last.direction]}."


def _roughly(place: float, decimals: int) -> float:
    """With a further figure where rounding would move it by over a tenth."""
    rounded = round(place, decimals)
    return rounded if abs(rounded - place) <= abs(place) / 10 else round(place, decimals + 1)


def _apparent(course: Sequence[Stretch]) -> str | None:
    ways = [_TO[each.direction] for each in course if each.is_apparent]
    which = f"The apparent {ways[0]} was" if len(ways) == 1 else "The apparent changes were"
    return f"{which} too imprecisely estimated to be told from no change." if ways else None


def _way(stretch: Stretch) -> str:
    if stretch.is_apparent:
        return f"appeared to {_TO[stretch.direction]}"
    return "showed no clear change" if stretch.imprecise else _WENT[stretch.direction]


def _stretches(course: Sequence[Stretch], turns: Sequence[str]) -> str:
    """Where a turn need not be the curve's highest or lowest point."""
    ways = list(map(_way, course))
    for index, each in enumerate(course):  # beside an unclear change, a slight one is no stage of its own
        if not each.direction and any(other.imprecise for other in course[max(index - 1, 0) : index + 2]):
            ways[index] = "showed no clear change"
    steps = zip(ways, ways[1:], turns, strict=False)
    told = [f"{way} until about {turn}" for way, following, turn in steps if way != following]
    return in_series([*told, f"then {ways[-1]}"]) if told else "followed no clear pattern"


def about_the_overall_test(context: Context, found: ExposureFindings) -> str | None:
    """Where a claim that the levels differ rests on it alone."""
    is_claimed = found.differs_overall and not (found.trend or found.curve) and found.model in COUNTED
    if not (is_claimed and _is_sparse(found)):
        return None
    return f"Some expected counts were small, so that {context.style.p_heading} is only approximate."


def _is_sparse(found: ExposureFindings) -> bool:
    small = Concern.SMALL_EXPECTED, Concern.SMALL_EXPECTED_ELSEWHERE
    return any(each.concern in small for contrast in found.contrasts for each in contrast.cautions)


def about_the_trend_test(context: Context, found: ExposureFindings) -> str | None:
    """What a reader needs to judge it and its slope."""
    trend, scores = found.trend, found.exposure.counts.scores or ()
    if trend is None:
        return None
    is_per_score = trend.gives_slope and per_step(found.exposure, context.style) == "per unit of score"
    scored = f"The levels were scored {in_series(list(map(context.style.value, scores)))}." if is_per_score else None
    is_doubtful = trend.test.model in COUNTED and _is_sparse(found) and trend.is_marginal
    return sentences(
        scored, "Counts were small at some levels, so the evidence of a trend is uncertain." if is_doubtful else None
    )


def only_at_this_level(context: Context, found: ExposureFindings) -> str | None:
    if not (found.trend and found.trend.established) or rejects(found.trend.test.p or 0, USUAL_ALPHA):
        return None
    return f"The evidence of a trend reached the {context.style.level} confidence level, but not the usual 95%."


def despite_the_test(context: Context, found: ExposureFindings) -> str | None:
    """Levels whose intervals would seem to contradict it."""
    clear = [subject.level_in_prose for subject in context.subjects_of(found) if subject.contrast.row.direction]
    if not found.has_lone_levels:
        return None
    intervals, count = f"interval{'s' * (len(clear) > 1)}", spelled(len(found.contrasts))
    told = f"The {intervals} for {listed(clear)} excluded {context.null}"
    return f"{told}, but with {count} comparisons and no clear overall evidence, this may be due to chance."


def poorly_determined(context: Context, found: ExposureFindings) -> str | None:
    places = [s.groups.exposed for s in context.subjects_of(found) if found.curve and s.contrast.is_far_out]
    if not places:
        return None
    estimates = f"estimates {in_series(places)} are" if len(places) > 1 else f"estimate {places[0]} is"
    return f"The {estimates} poorly determined by the data, and may depend on the form of the spline."


def extrapolation(context: Context, continuous: Continuous | None, of: str = "") -> str | None:
    """A clause, where a spline is reported at a value that no one had."""
    if not (continuous and continuous.extrapolated):
        return None
    if continuous.reference in continuous.extrapolated:
        return f"the reference{of} lay beyond the observed values, so the estimates are extrapolations"
    where = in_series([with_unit(value, continuous, context.style) for value in continuous.extrapolated])
    if len(continuous.extrapolated) > 1:
        return f"the estimates{of} at {where} are extrapolations beyond the observed values"
    return f"the estimate{of} at {where} is an extrapolation beyond the observed values"


def crude_trend(context: Context, found: ExposureFindings, estimates: str | None) -> str | None:
    """With a clause on the unadjusted `estimates`, if there is one."""
    alone = estimates and sentence("before adjustment", estimates)
    if not (found.trend and (test := found.trend.unadjusted)):
        return alone
    what, way, figure = quantity(context, named=False), _WENT[test.direction or 0], context.style.p(test.p, "trend")
    went = f"{what} {way} across these levels ({figure})"
    if not found.trend.unadjusted_is_steady:
        went = f"{what} {way} on average across these levels ({figure})"
    if found.trend.reversed:
        return sentences(f"The crude trend ran the opposite way: {went}.", alone)
    return sentence("before adjustment", f"{went}: {estimates}" if estimates else went)
