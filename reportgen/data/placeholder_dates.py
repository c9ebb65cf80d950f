"""Dates that can be read, but probably stand for "no date"."""

import numpy as np

from reportgen.core.arrays import Flags, Integers
from reportgen.dates import DAY
from reportgen.sources.column_dates import Dates

# A spreadsheet's or database's day 0 or 1, and the usual ways to write "long ago" and "not yet".
_CUSTOMARY = np.array(
    ["1800-01-01", "1899-12-30", "1899-12-31", "1900-01-01", "1904-01-01", "2099-12-31", "2100-01-01", "2199-12-31"],
    dtype="datetime64[D]",
).astype(np.int64)
_YEAR = 366
_FAR = 10 * _YEAR
_MANY_ROWS, _LEAST_SHARE = 5, 0.02
_FEWEST_OTHER_DAYS = 5
_HEAPED = 10  # times the rows of the commonest other day


def zero_dates(dates: Dates, known: Flags) -> Flags:
    """A workbook gives the 0 in a cell formatted as a date as midnight, with no day."""
    midnight = known & dates.is_time & (dates.seconds == 0)
    among_dates = (known & dates.is_date).sum() > (known & dates.is_time & ~midnight).sum()
    return np.asarray(midnight & among_dates)


def placeholder_dates(dates: Dates, known: Flags, rows: Integers) -> Flags:
    """`rows` is how many hold each of the column's values."""
    found, dated = zero_dates(dates, known), known & dates.is_date & ~np.isnan(dates.seconds)
    # Some long numbers are dates by chance.
    if not dated.any() or 2 * (known & dates.is_date).sum() < (known & ~found).sum():
        return found
    own_days = (dates.seconds[dated] // DAY).astype(np.int64)
    totals = np.bincount(own_days - own_days.min(), rows[dated]).astype(np.int64)
    days, counts = np.flatnonzero(totals) + own_days.min(), totals[totals > 0]
    usual = ~np.isin(days, _CUSTOMARY)
    suspects = [
        day
        for day, count in zip(days[~usual].tolist(), counts[~usual].tolist(), strict=True)
        if _stands_out(day, count, days[usual], counts[usual])
    ]
    found[dated] = np.isin(own_days, [*suspects, *_far_and_shared(days[usual], counts[usual])])
    return found


def _stands_out(day: int, count: int, days: Integers, counts: Integers) -> bool:
    """Among births around 1900, the first of January is a day like any other."""
    return not len(days) or bool(np.abs(days - day).min() > _YEAR or count >= _HEAPED * counts.max())


def _far_and_shared(days: Integers, counts: Integers) -> list[int]:
    """The day on which follow-up closed is shared too, but lies next to the rest."""
    if len(days) <= _FEWEST_OTHER_DAYS:
        return []
    spread = days[3 * len(days) // 4] - days[len(days) // 4]
    many = max(_MANY_ROWS, _LEAST_SHARE * counts.sum())
    return [
        int(days[end])
        for end, neighbour in ((0, 1), (-1, -2))
        if counts[end] >= many and abs(days[end] - days[neighbour]) > max(_FAR, spread)
    ]
