"""Naming the two groups of a comparison, so that a sentence holds whatever the label is.

A label may be singular or plural, so it is never the subject of a verb.
"""

import re
from dataclasses import dataclass

from reportgen.analysis.comparisons import ExposureResult
from reportgen.data.counts import Coding

# Labels that name a variable rather than something that one group has and the other lacks.
_VARIABLE = re.compile(
    r"(.*[ _])?(sex|gender|age|race|ethnicity|status|type|group|arm|class|level|category|score|region|site|weight|"
    r"height|bmi|income|education|stage|grade|size|year|treatment arm)",
    re.IGNORECASE,
)
_STATE = re.compile(r"[0-9]|\b(fe)?male\b|\b(low|high|old|young|advanced|large|small|poor|black|white|minority)", re.I)
_PLAIN_ANSWER = re.compile(r"((yes|y|no|n|true|false|[01]|checked|unchecked|none found)( \(.*\))?(, |$))+", re.I)


@dataclass(frozen=True)
class Groups:
    """Phrases that follow a noun or a figure, as in 'the odds among smokers'."""

    exposed: str
    unexposed: str
    unexposed_after: str  # the same, where `exposed` has just been said
    is_state: bool = False  # the label itself names what the exposed have


def _named(exposed: str, unexposed: str) -> Groups:
    return Groups(exposed, unexposed, unexposed)


def level_groups(level: str, reference: str) -> Groups:
    return _named(f"in the “{level}” group", f"in the “{reference}” group")


def two_groups(exposure: ExposureResult, coding: Coding | None) -> Groups:
    label = exposure.label
    if exposure.exposed_label or exposure.unexposed_label:
        exposed, unexposed = exposure.exposed_label, exposure.unexposed_label
        return _named(f"among {exposed or 'other participants'}", f"among {unexposed or 'other participants'}")
    names_variable = bool(_VARIABLE.fullmatch(label)) and not _STATE.search(label)
    if coding:
        unexposed, exposed = (values for _, values in coding.groups)
        answers = _PLAIN_ANSWER.fullmatch(exposed) and _PLAIN_ANSWER.fullmatch(unexposed)
        codes = not coding.grouped_by_range and not re.search(r"[^\W\d]", exposed + unexposed)
        # "With smoking" must not describe those whose answer was no.
        inverted = bool(answers) and bool(re.match(r"n|f|0|un", exposed, re.I)) and label == coding.column
        if codes and (names_variable or inverted or (label == coding.column and not answers)):
            return _named(f"with {label} coded {exposed}", f"with {label} coded {unexposed}")
        if not (names_variable or inverted or answers or codes or _STATE.search(label) or label == coding.column):
            return level_groups(exposed, unexposed)
        if names_variable or inverted or not (answers or codes or _STATE.search(label)):
            return Groups(f"with {label} “{exposed}”", f"with {label} “{unexposed}”", f"with “{unexposed}”")
    if names_variable:
        return _named("among exposed participants", "among unexposed participants")
    return Groups(f"with {label}", f"without {label}", "without", is_state=True)
