"""When the cases began, in words."""

import hashlib
import re

from reportgen.analysis.results import Results
from reportgen.data.descriptions import Bins, EpidemicCurve, Onsets
from reportgen.document.context import Context
from reportgen.document.model.numbers import Style
from reportgen.document.model.text import listed, refer, sentences
from reportgen.document.prose.calendar import interval, when
from reportgen.document.prose.names import is_death
from reportgen.document.prose.phrases import sentence

_MOST_PEAKS_NAMED = 3
# Only a column's name tells it from the onset of a fatal illness.
_DATE_OF_DEATH = re.compile(r"death|died|(?<![a-z])dod(?![a-z])", re.IGNORECASE)


def epidemic_anchor(results: Results) -> str:
    key = results.outcome_id or "outcome"
    if re.fullmatch("[a-z0-9_]+", key):
        return f"epidemic-curve-{key.replace('_', '-')}"
    # An anchor is also a file's name, so ids that differ only in other characters need telling apart.
    return f"epidemic-curve-{hashlib.sha256(key.encode()).hexdigest()[:8]}"


def onset_sentence(context: Context) -> str | None:
    curve = context.results.epidemic_curve
    if not curve or not curve.cases:
        return None
    if not (curve.drawn and curve.bins):
        return f"No case of {context.results.outcome} had a recorded date of onset."
    text = sentences(course(context, curve.drawn, curve.bins), *not_drawn(context, curve))
    return f"{text.removesuffix('.')} ({refer(epidemic_anchor(context.results))})."


def are_deaths(context: Context) -> bool:
    """Whether the dates are those of death."""
    curve = context.results.epidemic_curve
    return bool(curve and is_death(context.results.outcome) and _DATE_OF_DEATH.search(curve.column))


def course(context: Context, drawn: Onsets, bins: Bins) -> str:
    """The first and last onset, and the peak."""
    curve, style, outcome = context.results.epidemic_curve, context.style, context.results.outcome
    is_part = bool(curve and (curve.early or curve.late))
    dates = when(drawn.first, drawn.last) + _peak(style, drawn, bins)
    if are_deaths(context):
        return f"{f'Of the deaths, {style.count(drawn.cases)}' if is_part else 'The deaths'} occurred {dates}."
    if is_death(outcome):
        return f"Among {f'{style.count(drawn.cases)} of ' if is_part else ''}those who died, onset was {dates}."
    return sentence(f"in {style.count(drawn.cases, 'case')}" if is_part else None, f"onset of {outcome} was {dates}")


def _peak(style: Style, drawn: Onsets, bins: Bins) -> str:
    most = max(bins.counts)
    peaks = [index for index, count in enumerate(bins.counts) if count == most]
    if most == drawn.cases:
        return ""
    if most == 1 or len(peaks) > _MOST_PEAKS_NAMED:
        period = bins.unit if bins.width == 1 else f"{bins.width}-{bins.unit} interval"
        return f", with no single peak and at most {style.count(most, 'case')} in any {period}"
    with_year = len({drawn.first[:4], drawn.last[:4], bins.edges[peaks[0]][:4]}) > 1
    times = listed([interval(bins, index, with_year) for index in peaks])
    if len(peaks) == 1:
        return f", with a peak of {style.count(most, 'case')} {times}"
    return f", and the highest count, {style.count(most, 'case')}, was reached {times}"


def not_drawn(context: Context, curve: EpidemicCurve) -> list[str]:
    """A sentence on the cases far from the rest, and one on those with no date."""
    style, event, told = context.style, "death" if are_deaths(context) else "onset", []
    far = [onsets for onsets in (curve.early, curve.late) if onsets]
    if far:
        each = listed([f"{when(onsets.first, onsets.last)} in {style.count(onsets.cases, 'case')}" for onsets in far])
        told.append(f"{event.capitalize()} was recorded {each}, too far from the rest to be drawn.")
    if curve.undated:
        share = f"{style.count(curve.undated)} of {style.count(curve.cases, 'case')}"
        told.append(f"The date of {event} was missing for {share}.")
    return told
