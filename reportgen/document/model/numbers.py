"""The one number formatter. It adds digits wherever rounding would mislead."""

import itertools
import math
from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from decimal import ROUND_HALF_UP, Context, Decimal

from reportgen.analysis.estimates import Estimate
from reportgen.analysis.measures import MEASURES
from reportgen.analysis.results import Results
from reportgen.core import Interval, Limits
from reportgen.core.values import ALPHA_TIE
from reportgen.document.model.text import italic, raised, unbroken

NOT_ESTIMABLE = "not estimable"
BLANK = "—"
_CONTEXT = Context(prec=400, rounding=ROUND_HALF_UP)
_MOST_EXTRA_DIGITS = 17


@dataclass(frozen=True)
class Preset:
    p_symbol: str = "p"
    p_heading: str = "p-value"
    p_decimals: Callable[[float], int] = lambda p: 3
    p_floor_decimals: int = 3
    p_leading_zero: bool = True
    operator_space: str = " "
    point: str = "."
    between_limits: str = " to "
    interval: str = "{level} CI {limits}"
    thousands: str = ","


def _two_or_three(p: float) -> int:
    return 3 if p < 0.01 else 2


def _two_significant(p: float) -> int:
    return min(4, 1 - int(f"{min(p, 0.9):.1e}".partition("e")[2]))


PRESETS = {
    "default": Preset(),
    "jama": Preset(
        italic("P"), f"{italic('P')} value", _two_or_three, p_leading_zero=False, between_limits="-",
        interval="{level} CI, {limits}",
    ),
    "nejm": Preset("P", "P value", _two_or_three, operator_space="", interval="{level} CI, {limits}"),
    "lancet": Preset(
        "p", "p value", _two_significant, 4, operator_space="", point="·", between_limits="–", thousands="\u00a0"
    ),
    "apa": Preset(italic("p"), f"{italic('p')} value", p_leading_zero=False, between_limits=", "),
}  # fmt: skip


def _rounded(value: float, decimals: int) -> Decimal:
    """Half away from zero, as readers round by hand: 1/16 is 6.3%. A float's last digits must not break such a tie."""
    digits = f"{value:.14g}" if abs(value) < 1e6 and decimals < 6 else repr(value)
    return Decimal(digits).quantize(Decimal(1).scaleb(-decimals), context=_CONTEXT)


def _kept_clear_of(value: float, decimals: int, *landmarks: float) -> Decimal:
    """Rounded, with more digits until it lies on the same side of each landmark as the value does."""
    for extra in range(_MOST_EXTRA_DIGITS):
        shown = _rounded(value, decimals + extra)
        if all((float(shown) > mark, float(shown) < mark) == (value > mark, value < mark) for mark in landmarks):
            break
    return shown


class Style:
    def __init__(self, name: str, confidence_level: float, with_negatives: bool = False) -> None:
        """A dash cannot join negative limits, and one table should not mix it with "to"."""
        self.preset = PRESETS[name]
        if with_negatives and self.preset.between_limits in "-–":
            self.preset = replace(self.preset, between_limits=" to ")
        self.alpha = float(1 - Decimal(repr(confidence_level)))
        self.level = self.as_given(float(Decimal(repr(confidence_level)) * 100)) + "%"
        self.p_heading = unbroken(self.preset.p_heading)
        self._ratios: dict[tuple[float, int], str] = {}  # each is shown in several tables and figures

    def _digits(self, number: Decimal | int) -> str:
        grouped = self.preset.thousands == "," or Decimal(number).copy_abs() >= 10_000
        signed = Decimal(number) if number else Decimal(number).copy_abs()
        text = format(signed, ",f" if grouped else "f").replace("-", "−")
        return text.translate({ord(","): self.preset.thousands, ord("."): self.preset.point})

    def count(self, number: int, noun: str = "", plural: str = "") -> str:
        word = noun if number == 1 else plural or noun + "s"
        return f"{self._digits(number)} {word}" if noun else self._digits(number)

    def fixed(self, value: float, decimals: int) -> str:
        return self._digits(_rounded(value, decimals))

    def as_given(self, value: float) -> str:
        """With no more digits than it has, such as a level, a tick or a median."""
        return self._digits(Decimal(f"{value:.12g}"))

    def _scientific(self, value: float, decimals: int) -> str:
        mantissa, exponent = f"{value:.{decimals}e}".split("e")
        return unbroken(f"{self._digits(Decimal(mantissa))} × 10{raised(self._digits(int(exponent)))}")

    def tick(self, value: float) -> str:
        return self.as_given(value) if 1e-4 <= value < 1e5 else self._scientific(value, 0).replace("1 × ", "")

    def significant(self, value: float, figures: int) -> str:
        if value and not 1e-4 <= abs(value) < 1e7:
            return self._scientific(value, figures - 1)
        return self.fixed(value, max(0, figures - 1 - math.floor(math.log10(abs(value) or 1))))

    def ratio(self, value: float | None, extra: int = 0) -> str:
        if value is None or value in (0, math.inf):
            return BLANK if value is None else "∞" if value else "0"
        if (value, extra) not in self._ratios:
            self._ratios[value, extra] = self._finite_ratio(value, extra)
        return self._ratios[value, extra]

    def _finite_ratio(self, value: float, extra: int) -> str:
        size = abs(value)
        if abs(size - 1) > 1e-4:  # so that a fitted 14.25 rounds as the one from counts does
            value = float(f"{value:.11g}")
        if not 1e-4 <= size < 1e6:
            return self._scientific(value, 1 + extra)
        decimals = (
            0 if size >= 1000 else 1 if size >= 9.995 else max(2, 1 - math.floor(math.log10(float(f"{size:.2g}"))))
        )
        return self._digits(_kept_clear_of(value, decimals + extra, 1))

    def _extra_digits(self, values: list[float | None], show: Callable[[float, int], str]) -> int:
        """Enough that an estimate and its limits do not print alike."""
        distinct = {value for value in values if value is not None}
        return next((n for n in range(6) if len({show(value, n) for value in distinct}) == len(distinct)), 0)

    def ratios(self, estimate: float | None, limits: Limits) -> tuple[str, str, str]:
        extra = self._extra_digits([estimate, limits.lower, limits.upper], self.ratio)
        # Inside an interval that includes 1, an estimate that rounds to 1 misleads no one.
        plain_one = estimate is not None and limits.direction == 0 and _rounded(min(estimate, 2), 2 + extra) == 1
        return (
            self.ratio(1.0 if plain_one else estimate, extra),
            self.ratio(limits.lower, extra),
            self.ratio(limits.upper, extra),
        )

    def points(self, difference: float | None, extra: int = 0) -> str:
        """A difference of proportions, in percentage points."""
        return BLANK if difference is None else self._per_hundred(difference, 1 + extra)

    def differences(self, estimate: float | None, limits: Limits) -> tuple[str, str, str]:
        return self._hundredths([estimate, limits.lower, limits.upper], "")

    def _hundredths(self, values: list[float | None], unit: str) -> tuple[str, str, str]:
        """Beside a figure of ½ or more, one near 0 needs only enough digits to show its side."""
        extra, is_wide = self._extra_digits(values, self.points), any(abs(value or 0) >= 0.005 for value in values)

        def shown(value: float | None) -> str:
            if value and is_wide and abs(value) < 0.001:
                return self._digits(_kept_clear_of(float(f"{100 * value:.14g}"), 1 + extra, 0)) + unit
            return self.points(value, extra) + ("" if value is None or math.isinf(value) else unit)

        estimate, lower, upper = map(shown, values)
        centre, low, high = values
        # Inside an interval that includes 0, an estimate that rounds to 0 misleads no one.
        if (
            centre is not None
            and low is not None
            and high is not None
            and low <= -0.001
            and high >= 0.001 > abs(centre)
        ):
            estimate = self.fixed(float(f"{100 * centre:.14g}"), 1 + extra) + unit
        return estimate, lower, upper

    def _per_hundred(self, share: float, decimals: int) -> str:
        if math.isinf(share):
            return "−∞" if share < 0 else "∞"
        value = float(f"{100 * share:.14g}")
        if value and abs(value) < 10**-decimals:
            return self.significant(value, 2 if decimals else 1)
        return self._digits(_kept_clear_of(value, decimals, -100, 100))

    def percent(self, share: float | None, decimals: int = 1) -> str:
        return BLANK if share is None else self._per_hundred(share, decimals) + ("" if math.isinf(share) else "%")

    def share(self, part: float, whole: float) -> str:
        """Below 1% it keeps two figures, or 0.35% against 0.11% would read as 0.3% against 0.1%."""
        if 0 < 100 * part < whole:
            return self.significant(100 * part / whole, 2) + "%"
        return self.percent(part / whole if whole else None)

    def shares(self, first: tuple[float, float], second: tuple[float, float]) -> tuple[str, str]:
        """Two that a sentence contrasts, each as part and whole, with digits enough to differ if they do."""
        shown = self.share(*first), self.share(*second)
        if first[0] * second[1] != second[0] * first[1]:
            for decimals in range(2, 12):
                if shown[0] != shown[1]:
                    break
                shown = (
                    self.fixed(100 * first[0] / first[1], decimals) + "%",
                    self.fixed(100 * second[0] / second[1], decimals) + "%",
                )
        return shown

    def figures(self, row: Estimate) -> tuple[str, str, str]:
        """The estimate and its limits, on the measure's own scale."""
        scale = MEASURES[row.measure].scale
        if scale == "percent":
            return self._hundredths([row.estimate, row.lower, row.upper], "%")
        if scale == "plain":
            estimate, lower, upper = (self._plain(x) for x in (row.estimate, row.lower, row.upper))
            return estimate, lower, upper
        return self.ratios(row.estimate, row) if scale == "ratio" else self.differences(row.estimate, row)

    def _plain(self, value: float | None) -> str:
        if value is None or abs(value) >= 1e6:
            return self.ratio(value)
        return self._digits(_kept_clear_of(value, 2 if abs(value) < 9.995 else 1, 0))

    def value(self, number: float) -> str:
        """A measurement as it was given. Four digits may be a year, so they are not grouped."""
        text = self.as_given(number)
        return text.replace(",", "") if abs(number) < 10_000 else text

    def from_fewest(self, counts: Collection[int]) -> str:
        """To go before the largest count: '3 to ', or nothing where all are equal."""
        return "" if min(counts) == max(counts) else f"{self.count(min(counts))} to "

    def cell(self, row: Estimate) -> str:
        return self.with_limits(self.figures(row))

    def level_like(self, probability: float | None, extra: int = 0) -> str:
        """An achieved level, with enough digits to compare with the nominal one."""
        decimals = extra + max(1, math.ceil(-math.log10(self.alpha) - 1e-9) - 1)
        return BLANK if probability is None else self.fixed(100 * probability, decimals) + "%"

    def limits(self, lower: str, upper: str) -> str:
        between = self.preset.between_limits
        if between in "-–" and any(mark in lower + upper for mark in "−×∞"):
            between = " to "
        text = f"{lower}{between}{upper}"
        return f"[{text}]" if between == ", " else text

    def with_limits(self, figures: tuple[str, str, str]) -> str:
        """For a table cell: 2.67 (1.002 to 7.21)."""
        estimate, lower, upper = figures
        if lower == BLANK:
            return NOT_ESTIMABLE if estimate == BLANK else f"{estimate} (undefined)"
        limits = self.limits(lower, upper)
        limits = limits if limits.startswith("[") else f"({limits})"
        return f"{estimate} {limits if '×' in limits or len(limits) > 24 else unbroken(limits)}"

    def odds_ratio(self, interval: Interval) -> str:
        return self.with_limits(self.ratios(interval.estimate, interval))

    def heading(self, measure: str) -> str:
        brackets = "[]" if self.preset.between_limits == ", " else "()"
        return f"{measure} {unbroken(f'{brackets[0]}{self.level} CI{brackets[1]}')}"

    def interval(self, figures: tuple[str, str, str]) -> str:
        """For a sentence: 95% CI 1.002 to 7.21."""
        if figures[1] == BLANK:
            return "interval undefined"
        return self.preset.interval.format(level=self.level, limits=self.limits(*figures[1:]))

    def _p_parts(self, p: float) -> tuple[str, str]:
        # At a high confidence level the usual floor would hide which side of α the p-value is on.
        floor = next(n for n in itertools.count(self.preset.p_floor_decimals) if 10.0**-n <= self.alpha * (1 + 1e-9))
        p = next((mark for mark in (self.alpha, 10.0**-floor) if math.isclose(p, mark, rel_tol=ALPHA_TIE)), p)
        if p < 10.0**-floor:
            sign, number = "<", Decimal(1).scaleb(-floor)
        else:
            decimals = max(self.preset.p_decimals(p), -math.floor(math.log10(p)))
            sign, number = "=", _kept_clear_of(p, decimals, 0, self.alpha, 0.05)
            if number >= 1:
                sign, number = ">", 1 - Decimal(1).scaleb(-decimals)
        text = self._digits(number)
        return sign, text if self.preset.p_leading_zero else text.removeprefix("0")

    def p_cell(self, p: float | None) -> str:
        return BLANK if p is None else "".join(self._p_parts(p)).removeprefix("=")

    def p(self, p: float | None, testing: str = "") -> str:
        """Such as p = 0.032, or p for trend < 0.001."""
        if p is None:
            return f"{self.preset.p_symbol} undefined"
        if testing:
            return (
                f"{self.preset.p_symbol} for {unbroken(self.preset.operator_space.join([testing, *self._p_parts(p)]))}"
            )
        return unbroken(self.preset.operator_space.join([self.preset.p_symbol, *self._p_parts(p)]))


def style_for(name: str, results: Results) -> Style:
    rows = (row for row in results.estimates or () if row.measure == results.measure)
    return Style(name, results.confidence_level, with_negatives=any((row.lower or 0) < 0 for row in rows))
