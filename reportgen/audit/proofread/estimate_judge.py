"""Ruling on a printed estimate: right, near a result and so mistaken, or far from them all."""

import math
from dataclasses import dataclass, replace

import numpy as np

from reportgen.analysis.estimates import SAME_PEOPLE
from reportgen.analysis.results import Results
from reportgen.audit.proofread.candidates import Candidate, Key, candidates, tests_by_exposure
from reportgen.audit.proofread.causes import SWAPPED, is_one_slip, slip
from reportgen.audit.proofread.figures import FOREIGN, MEDIAN, PrintedEstimate, Stated
from reportgen.audit.proofread.readings import Reading, readings, scale_of, suits_form, suits_measure
from reportgen.audit.proofread.rulings import Ruling
from reportgen.core.arrays import Flags, Floats, Integers

# A figure is near if none of its numbers is further off than this share of the interval's width.
NEAR = 0.05
NEAR_WITH_THE_SAME_ESTIMATE = 0.15
# Where chance could explain a part that fits, that part must have so many digits.
CONVINCING_DIGITS = 6
_PARTS = ("estimate", "lower limit", "upper limit")


@dataclass(frozen=True)
class _Allowed:
    """Which readings agree with a figure's words."""

    form: Flags
    measure: Flags
    adjustment: Flags


class EstimateJudge:
    def __init__(self, results: Results) -> None:
        self._level, self._tests = 100 * results.confidence_level, tests_by_exposure(results)
        self._readings = [reading for candidate in candidates(results) for reading in readings(candidate)]
        self._values: Floats = np.array([reading.numbers for reading in self._readings], float).reshape(-1, 3)
        self._chosen = np.array([reading.candidate.chosen for reading in self._readings], bool)
        self._inverted = np.array([reading.form == "inverted" for reading in self._readings], bool)
        self._logged = np.array(
            [scale_of(r.candidate.measure) == "ratio" and r.form != "change" for r in self._readings], bool
        )
        self._by_key: dict[Key, list[int]] = {}
        for index, reading in enumerate(self._readings):
            self._by_key.setdefault(reading.candidate.key, []).append(index)
        self._allowed_for: dict[Stated, _Allowed] = {}

    def _allowed(self, stated: Stated) -> _Allowed:
        stated = replace(stated, level=None, way=None)
        if stated not in self._allowed_for:
            pairs = [(reading.form, reading.candidate) for reading in self._readings]
            self._allowed_for[stated] = _Allowed(
                np.array([suits_form(form, each.measure, stated) for form, each in pairs], bool),
                np.array([suits_measure(each.measure, stated) for _, each in pairs], bool),
                np.array(
                    [None in (stated.adjusted, c.adjusted) or stated.adjusted == c.adjusted for _, c in pairs], bool
                ),
            )
        return self._allowed_for[stated]

    def _fits(self, figure: PrintedEstimate) -> Flags:
        """For each reading and each of its three numbers. One that is not printed cannot be wrong."""
        fits = np.ones(self._values.shape, bool)
        for part, number in enumerate(figure.numbers):
            if number:
                low, high = number.span
                fits[:, part] = (low <= self._values[:, part]) & (self._values[:, part] <= high)
        return fits

    def rule(self, figure: PrintedEstimate) -> Ruling:
        allowed, fits = self._allowed(figure.stated), self._fits(figure)
        exact, suitable = fits.sum(axis=1) == 3, allowed.form & allowed.measure
        if (right := np.flatnonzero(exact & suitable & allowed.adjustment)).size:
            return self._with_right_numbers(figure, [self._readings[index] for index in right])
        distances = self._distances(figure)
        ruling = self._misnamed(figure, exact, allowed)
        if not (figure.stated.measures and figure.stated.measures <= FOREIGN and figure.stated.firm):
            ruling = ruling or self._miscopied(figure, fits, suitable, distances)
            ruling = ruling or self._drifted(figure, fits, suitable & self._chosen, distances)
        if ruling:
            return ruling
        nearest = _least(distances, suitable & self._chosen)
        return Ruling(figure, "far", nearest="" if nearest is None else self._told(figure, self._readings[nearest]))

    def current(self, figure: PrintedEstimate, keys: tuple[Key, ...]) -> str:
        """The present value of what a figure used to be."""
        form = self._allowed(figure.stated).form
        for key in keys:
            own = np.zeros(len(self._readings), bool)
            own[self._by_key.get(key, [])] = True
            if (own & form).any():
                index = _least(self._distances(figure, widths=False), own & form)
                return self._told(figure, self._readings[int(np.argmax(own & form)) if index is None else index])
        return ""

    def _with_right_numbers(self, figure: PrintedEstimate, found: list[Reading]) -> Ruling:
        stated, p = figure.stated.level, figure.p
        if stated is not None and not math.isclose(stated, self._level):
            cause = f"it is called a {stated:g}% interval, but the results' level is {self._level:g}%"
            return Ruling(figure, "mismatch", cause, self._told(figure, found[0]))
        if all(_runs_the_other_way(each, figure.stated) for each in found):
            cause = f"it should say {'lower' if figure.stated.way == 1 else 'higher'}"
            return Ruling(figure, "mismatch", cause, self._told(figure, found[0]))
        # A median's p compares groups, and a risk has none of its own.
        tested = [each for each in found if p is None or self._has_p(figure, each.candidate)]
        if tested or p is None:
            return Ruling(figure, "right", matched=tuple(each.candidate.key for each in tested))
        if figure.numbers[1] is None and figure.cited:
            return Ruling(figure, "far")
        own = found[0].candidate.p_values[0]
        cause = "the p-value is not this estimate's"
        if p.relation == "=" and not figure.p_of_any_test and is_one_slip(p, own):
            cause = f"{slip(p, own)} in the p-value"
        return Ruling(figure, "mismatch", cause, self._told(figure, found[0]))

    def _has_p(self, figure: PrintedEstimate, candidate: Candidate) -> bool:
        assert figure.p
        others = self._tests.get(candidate.exposure, []) if figure.p_of_any_test else []
        return not candidate.p_values or any(map(figure.p.fits, (*candidate.p_values, *others)))

    def _misnamed(self, figure: PrintedEstimate, exact: Flags, allowed: _Allowed) -> Ruling | None:
        """Every number is a result's, but not of the result that the words name."""
        digits = sum(number.significant for number in figure.numbers if number)
        if digits < CONVINCING_DIGITS:
            if figure.cited or not figure.sure or digits < 3:
                return None
            exact = exact & self._chosen
        called = "adjusted" if figure.stated.adjusted else "crude"
        for found, cause in (
            (allowed.form & allowed.measure, f"{'crude' if figure.stated.adjusted else 'adjusted'} for {called}"),
            (allowed.form, "another measure"),
            (self._inverted & allowed.measure & (figure.numbers[1] is not None), "inverted: the groups are swapped"),
        ):
            if (exact & found).any():
                reading = self._readings[int(np.argmax(exact & found))]
                meant = "" if reading.form == "inverted" else self._meant(figure, reading)
                if reading.form == "inverted":
                    reading = self._readings[self._by_key[reading.candidate.key][0]]
                return Ruling(figure, "mismatch", cause, self._told(figure, reading) + meant)
        estimate, lower, upper = figure.numbers
        swapped = self._fits(replace(figure, numbers=(estimate, upper, lower))).all(axis=1) & allowed.form
        if lower and swapped.any():
            reading = self._readings[int(np.argmax(swapped))]
            return Ruling(figure, "mismatch", "the limits are in the wrong order", self._told(figure, reading))
        return None

    def _meant(self, figure: PrintedEstimate, printed: Reading) -> str:
        """The result for the same subject that the words do name."""
        allowed, was = self._allowed(figure.stated), printed.candidate
        # The most fully adjusted model comes last.
        for index in np.flatnonzero(allowed.form & allowed.measure & allowed.adjustment & self._chosen)[::-1]:
            now = self._readings[index].candidate
            other_model = now.measure == was.measure and now.adjusted != was.adjusted and now.model != SAME_PEOPLE
            other_measure = now.model == was.model and now.measure in figure.stated.measures - {was.measure}
            if now.subject == was.subject and (other_model or other_measure):
                return f", and {self._told(figure, self._readings[index])}"
        return ""

    def _miscopied(self, figure: PrintedEstimate, fits: Flags, suitable: Flags, distances: Floats) -> Ruling | None:
        """All the numbers but one are a result's."""
        if figure.numbers[1] is None:
            return self._transposed(figure, suitable)
        best: tuple[tuple[bool, bool, float], Reading, int] | None = None
        for index in np.flatnonzero(suitable & (fits.sum(axis=1) == 2)):
            reading, part = self._readings[index], int(np.argmin(fits[index]))
            wrong = figure.numbers[part]
            assert wrong
            digits = sum(number.significant for number in figure.numbers if number and number is not wrong)
            slipped = is_one_slip(wrong, reading.numbers[part])
            if figure.cited and not (slipped and digits >= CONVINCING_DIGITS):
                continue
            doubtful = not figure.sure and reading.candidate.measure != MEDIAN
            if doubtful and digits + 2 * slipped < CONVINCING_DIGITS:
                continue
            if figure.numbers[0] is None and digits < 3 and not slipped:
                continue
            rank = not slipped, not reading.candidate.chosen, float(distances[index])
            if best is None or rank < best[0]:
                best = rank, reading, part
        if best is None:
            return None
        _, reading, part = best
        wrong, value = figure.numbers[part], reading.numbers[part]
        cause = slip(wrong, value) if wrong and value is not None else "a wrong number"
        return Ruling(figure, "mismatch", f"{cause} in the {_PARTS[part]}", self._told(figure, reading))

    def _transposed(self, figure: PrintedEstimate, suitable: Flags) -> Ruling | None:
        """An estimate alone is one wrong digit from too many others, but seldom has just a result's digits."""
        estimate = figure.numbers[0]
        if figure.cited or not figure.stated.firm or estimate is None or estimate.significant < 3:
            return None
        for index in np.flatnonzero(suitable & self._chosen & self._allowed(figure.stated).adjustment):
            reading = self._readings[index]
            if (value := reading.numbers[0]) and math.isfinite(value) and slip(estimate, value) == SWAPPED:
                return Ruling(figure, "mismatch", f"{SWAPPED} in the estimate", self._told(figure, reading))
        return None

    def _drifted(self, figure: PrintedEstimate, fits: Flags, suitable: Flags, distances: Floats) -> Ruling | None:
        estimate = figure.numbers[0]
        if figure.cited or not figure.sure or estimate is None or figure.numbers[1] is None:
            return None
        same_estimate = fits[:, 0] & (estimate.significant >= 3)
        for near, cause in (
            (same_estimate & (distances <= NEAR_WITH_THE_SAME_ESTIMATE), "the limits are from another method or level"),
            (distances <= NEAR, "close to a result, so perhaps from an earlier analysis"),
        ):
            if (index := _least(distances, suitable & near)) is not None:
                return Ruling(figure, "mismatch", cause, self._told(figure, self._readings[index]))
        return None

    def _distances(self, figure: PrintedEstimate, widths: bool = True) -> Floats:
        """How far off the furthest number is, in widths of the result's interval; ratios on the log scale."""
        parts = [part for part, number in enumerate(figure.numbers) if number]
        printed = np.array([number.value for number in figure.numbers if number])
        with np.errstate(all="ignore"):
            values = np.where(self._logged[:, None], np.log(self._values), self._values)
            gaps = np.abs(values[:, parts] - np.where(self._logged[:, None], np.log(printed), printed)).max(axis=1)
            width = values[:, 2] - values[:, 1]
            distances = gaps / width if widths else gaps
        return np.where(np.isfinite(distances), distances, np.inf)

    def _told(self, figure: PrintedEstimate, reading: Reading) -> str:
        model = next(number for number in figure.numbers if number)
        estimate, lower, upper = (
            "undefined" if value is None else (number or model).like(value)
            for number, value in zip(figure.numbers, reading.numbers, strict=True)
        )
        unit = {"percent": "%" if figure.stated.percent else "", "change": "%"}.get(reading.form, "")
        told = f"{reading.candidate.name} {'is a change of' if reading.form == 'change' else 'is'} "
        told += f"{estimate}{unit} ({lower} to {upper})"
        if figure.p and reading.candidate.p_values:
            told += f", p = {reading.candidate.p_values[0]:.3g}"
        return told


def _runs_the_other_way(reading: Reading, stated: Stated) -> bool:
    """Only of a ratio: a difference keeps its size when the groups are swapped, so either word may be right."""
    ratio = reading.candidate.numbers[0]
    is_ratio = reading.form == "change" and scale_of(reading.candidate.measure) == "ratio"
    return bool(stated.way and is_ratio and ratio is not None and (ratio - 1) * stated.way < 0)


def _least(distances: Floats, among: Flags) -> int | None:
    indexes: Integers = np.flatnonzero(among & np.isfinite(distances))
    return int(indexes[np.argmin(distances[indexes])]) if indexes.size else None
