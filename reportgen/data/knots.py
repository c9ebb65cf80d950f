"""A spline's knots, and the values at which it is reported."""

from typing import NamedTuple

import numpy as np

from reportgen.core.arrays import Floats, Integers
from reportgen.core.models.splines import KNOT_QUANTILES, quantiles
from reportgen.data.counts import Continuous
from reportgen.data.dataset import Dataset
from reportgen.errors import InputError, quoted
from reportgen.spec.exposures import Exposure, Variable
from reportgen.spec.places import place_of_spline


class Knots(NamedTuple):
    values: tuple[float, ...]
    fault: str | None  # why they cannot be fitted


def knots_for(dataset: Dataset, variable: Variable | Exposure, values: Floats, people: Integers) -> Knots:
    """Those that the values cannot support are refused, except in a further outcome or a sensitivity analysis."""
    distinct, count = np.unique(values), variable.knot_count
    knots = tuple(map(float, variable.knots))
    if not knots:
        knots = quantiles(values, people, KNOT_QUANTILES[count]) if len(values) else (0.0,) * count
    fault, remedy = None, "use fewer, give your own 'knots', or group it"
    if len(distinct) < count:
        fault = f"too few distinct values ({len(distinct):,}) for {count} knots"
    elif len(set(knots)) < count:
        fault = f"too few distinct values among most people for {count} knots at the usual quantiles"
    elif variable.knots and (knots[0] < distinct[0] or knots[-1] > distinct[-1]) and not dataset.study.is_variant:
        fault, remedy = "a knot that lies outside its values", "move it among them"
    if fault and not dataset.study.is_variant:
        message = f"column {quoted(variable.column or '')} has {fault}; {remedy}"
        raise InputError(dataset.spec.problem(place_of_spline(dataset.spec.study, variable), message))
    return Knots(knots, fault and f"{variable.name} had {fault}")


def spline_of(dataset: Dataset, exposure: Exposure, knots: Knots, values: Floats, people: Integers) -> Continuous:
    """A variant's exposure always names its `reference` and `at`, which are those of the primary analysis."""
    reference, at = float(exposure.reference or 0), tuple(map(float, exposure.at))
    if knots.fault:
        return Continuous(unit=exposure.unit, knots=knots.values, reference=reference, at=at)
    low, tenth, median, ninetieth, high = quantiles(values, people, (0.01, 0.1, 0.5, 0.9, 0.99))
    reference = median if exposure.reference is None else reference
    for offered in (at, _round_values(tenth, ninetieth), (knots.values[0], knots.values[-1])):
        if at := tuple(value for value in dict.fromkeys(offered) if value != reference):
            break
    if outside := tuple(value for value in (reference, *at) if not values.min() <= value <= values.max()):
        column, where = quoted(exposure.column or ""), ", ".join(f"{value:.12g}" for value in outside)
        dataset.notes.warn(f"the spline of column {column} is extrapolated to {where}, beyond its values")
    span = min(low, reference, *at), max(high, reference, *at)
    return Continuous(
        unit=exposure.unit, knots=knots.values, reference=reference, at=at, span=span, extrapolated=outside
    )


def _round_values(low: float, high: float) -> tuple[float, float]:
    """To three significant digits, or more where that would move them far, as it would calendar years."""
    for digits in range(3, 13):
        rounded = float(f"{low:.{digits}g}"), float(f"{high:.{digits}g}")
        if max(abs(rounded[0] - low), abs(rounded[1] - high)) <= 0.02 * (high - low):
            break
    return rounded
