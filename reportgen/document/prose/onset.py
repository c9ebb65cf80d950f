"""When the cases began, in words."""

import hashlib
import re

from reportgen.analysis.results import Results
from reportgen.data.descriptions import Bins, EpidemicCurve, Onsets
from reportgen.document.context import Context
from reportgen.document.model.numbers import Style
from reportgen.document.model.text import listed, refer, sentences
from reportgen.document.prose.calendar import interval, when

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
    curve, style = context.results.epidemic_curve, context.style
    if not curve or not curve.cases:
        return None
    if not (curve.drawn and curve.bins):
        return f"No case of {context.results.outcome} had a recorded date of onset."
    text = sentences(course(context, curve.drawn, curve.bins), *not_drawn(style, curve))
    return f"{text.removesuffix('.')} ({refer(epidemic_anchor(context.results))})."


def course(context: Context, drawn: Onsets, bins: Bins) -> str:
    """The first and last onset, and the peak."""
    curve, style = context.results.epidemic_curve, context.style
    subject = f"Onset of {context.results.outcome}"
    if curve and (curve.early or curve.late):
        subject = f"In {style.count(drawn.cases, 'case')}, onset of {context.results.outcome}"
    elif context.results.outcome == "death":
        subject = "Among those who died, onset"
        if curve and _DATE_OF_DEATH.search(curve.column):
            return f"The deaths occurred {when(drawn.first, drawn.last)}{_peak(style, drawn, bins)}."
    return f"{subject} was {when(drawn.first, drawn.last)}{_peak(style, drawn, bins)}."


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


def not_drawn(style: Style, curve: EpidemicCurve) -> list[str]:
    """A sentence on the cases far from the rest, and one on those with no date."""
    told = []
    far = [onsets for onsets in (curve.early, curve.late) if onsets]
    if far:
        each = listed([f"{when(onsets.first, onsets.last)} in {style.count(onsets.cases, 'case')}" for onsets in far])
        told.append(f"Onset was recorded {each}, too far from the rest to be drawn.")
    if curve.undated:
        share = f"{style.count(curve.undated)} of {style.count(curve.cases, 'case')}"
        told.append(f"The date of onset was missing for {share}.")
    return told
