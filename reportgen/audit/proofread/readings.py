"""The scales on which a result may be printed, and which of them a figure's words allow."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

from reportgen.analysis.measures import MEASURES
from reportgen.audit.proofread.candidates import Candidate, Numbers
from reportgen.audit.proofread.figures import MEDIAN, OTHER_RATIO, Stated

Form = Literal["plain", "percent", "change", "inverted"]


@dataclass(frozen=True)
class Reading:
    candidate: Candidate
    form: Form
    numbers: Numbers


def scale_of(measure: str) -> str:
    return MEASURES[measure].scale if measure in MEASURES else "ratio" if measure == OTHER_RATIO else measure


def _scaled(numbers: Numbers, factor: float, origin: float = 0) -> Numbers:
    estimate, lower, upper = (None if number is None else (number - origin) * factor for number in numbers)
    return (estimate, lower, upper) if factor > 0 else (estimate, upper, lower)


def _reciprocal(number: float | None) -> float | None:
    return None if number is None else 1 / number if number else math.inf


def readings(candidate: Candidate) -> Iterator[Reading]:
    numbers, scale = candidate.numbers, scale_of(candidate.measure)
    estimate, lower, upper = numbers
    if scale in ("points", "percent"):
        yield Reading(candidate, "percent", _scaled(numbers, 100))
    yield Reading(candidate, "plain", numbers)
    if scale == "ratio":
        yield Reading(candidate, "inverted", (_reciprocal(estimate), _reciprocal(upper), _reciprocal(lower)))
        yield Reading(candidate, "change", _scaled(numbers, 100, 1))
        if estimate is not None and estimate < 1:
            yield Reading(candidate, "change", _scaled(numbers, -100, 1))
    if scale == "points":
        if estimate is not None and estimate < 0:
            yield Reading(candidate, "change", _scaled(numbers, -100))
        yield Reading(candidate, "inverted", _scaled(numbers, -100))
        yield Reading(candidate, "inverted", _scaled(numbers, -1))


def suits_form(form: Form, measure: str, stated: Stated) -> bool:
    if form == "change":
        return stated.as_change and (stated.percent or scale_of(measure) == "points")
    return form == "percent" or (form == "plain" and (measure == MEDIAN or not stated.percent))


def suits_measure(measure: str, stated: Stated) -> bool:
    if not stated.measures or measure.removeprefix("joint-") in stated.measures:
        return True
    # A name further back in the sentence tells one ratio from another, but a risk may follow it unannounced.
    return not stated.firm and scale_of(measure) not in map(scale_of, stated.measures)
