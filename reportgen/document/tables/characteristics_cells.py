"""The figures in Table 1's cells."""

import math

from reportgen.core.descriptive.comparing import Difference
from reportgen.data.descriptions import Described, Distribution
from reportgen.document.model.numbers import BLANK, Style
from reportgen.document.model.text import unbroken


def category_cell(style: Style, column: Distribution, index: int) -> str:
    if column.counts is None or column.shares is None:
        return BLANK
    share = column.shares[index]
    percent = f"{style.significant(100 * share, 2)}%" if 0 < share < 0.01 else style.percent(share)
    return unbroken(f"{style.count(column.counts[index])} ({percent})")


def difference_cell(style: Style, difference: Difference | None) -> str:
    if difference and difference.smd is not None:
        # Readers judge balance against 0.1, so rounding must not land on it.
        return style.fixed(difference.smd, 3 if round(difference.smd, 2) == 0.1 else 2)
    return style.p_cell(difference.test.p) if difference and difference.test else BLANK


def number_cells(style: Style, item: Described) -> list[str]:
    """For each group and then everyone, all with the same decimals."""
    columns = [*item.groups, item.everyone]
    decimals = _mean_decimals(item.everyone) if item.summary == "mean" else _median_decimals(columns)

    def figure(value: float) -> str:
        text = style.fixed(float(f"{value:.12g}"), decimals)  # as stored, so that noise cannot tip a half
        return text.replace(style.preset.thousands, "") if item.calendar_year else text

    def cell(column: Distribution) -> str:
        if column.mean is not None and column.sd is not None:
            return f"{figure(column.mean)} ({figure(column.sd)})"
        if column.quartiles is None:
            return BLANK
        first, median, third = map(figure, column.quartiles)
        return style.with_limits((median, first, third))

    return [cell(column) for column in columns]


def _decimals_for(size: float) -> int:
    """Enough for two significant figures, and one for anything under 100."""
    return 0 if size >= 100 or not size else max(1, 1 - math.floor(math.log10(size)))


def _mean_decimals(everyone: Distribution) -> int:
    return _decimals_for(everyone.sd or abs(everyone.mean or 0))


def _median_decimals(columns: list[Distribution]) -> int:
    """No more than the quartiles have: whole numbers stay whole."""
    quartiles = [column.quartiles for column in columns if column.quartiles]
    figures = [float(f"{value:.12g}") for three in quartiles for value in three]
    sizes = [third - first for first, _, third in quartiles]
    # A skewed measurement needs the digits of its lower quartile, but one near 0 by chance does not.
    if not any(sizes) or min(figures) >= 0:
        sizes += map(abs, figures)
    most = max(map(_decimals_for, sizes), default=0)
    return next((n for n in range(most) if all(round(value, n) == value for value in figures)), most)
