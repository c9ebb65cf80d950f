"""A column's values as dates and times. The order of day and month is declared or evident, and never guessed."""

from dataclasses import dataclass

import numpy as np

from reportgen.core.arrays import Flags, Floats
from reportgen.dates import DAY, FIRST_YEAR, LAST_YEAR, Order, Scale, Written, seconds_at, written
from reportgen.sources.iso_dates import STORED_DATE, UNTIMED
from reportgen.sources.numerals import STORED
from reportgen.sources.value_store import Values


@dataclass(frozen=True)
class Dates:
    """Each array has an entry for each of the column's values."""

    seconds: Floats  # NaN unless the value has just one reading
    is_date: Flags  # by its form, whether or not it can be read
    is_time: Flags
    timed: Flags
    ambiguous: Flags
    short_year: Flags
    zones: frozenset[str]
    order: Order | None
    order_matters: bool  # whether any value's reading rests on `order`
    maybe_swapped: Flags
    conflict: tuple[str, str] | None  # a value that must have the day first, and one that must have the month first

    def of(self, scale: Scale) -> Flags:
        return self.is_date if scale == "date" else self.is_time


def read_dates(values: Values, declared: Order | None) -> Dates:
    found = {index: date for index, value in enumerate(values.listed) if (date := written(value.text))}
    day_first = [values[i].text for i, date in found.items() if date.month_first is None and date.day_first is not None]
    month_first = [values[i].text for i, d in found.items() if d.day_first is None and d.month_first is not None]
    order, conflict = declared, None
    if not declared and day_first and month_first:
        conflict = min(day_first), min(month_first)
    elif not declared and (day_first or month_first):
        order = "dmy" if day_first else "mdy"
    found |= _written_as_numbers(values)

    seconds = np.full(len(values), np.nan)
    is_date, is_time, timed, ambiguous, short_year = np.zeros((5, len(values)), dtype=np.bool_)
    for index, date in found.items():
        is_date[index], is_time[index] = date.scale == "date", date.scale == "time"
        timed[index], short_year[index] = date.timed, date.short_year
        if order is None and date.day_first != date.month_first:
            ambiguous[index] = True
        elif (reading := date.reading(order or "dmy")) is not None:
            seconds[index] = reading
    start, (numbers, forms), dated = len(values.listed), values.numerals, values.numerals.dated
    is_date[start:] |= dated
    seconds[start:][dated] = numbers[dated]
    timed[start:] = np.where(forms == STORED_DATE, numbers % DAY != 0, dated & (forms != UNTIMED))
    # A stored date has no way to show that its time is midnight, and not merely absent.
    stored = np.concatenate([np.array([v.stored_as_date for v in values.listed], dtype=np.bool_), forms == STORED_DATE])
    timed[stored] = timed[stored].any()
    zones = frozenset(_offset(date.zone) for date in found.values() if date.zone)
    by_order = [date for date in found.values() if date.day_first != date.month_first]
    swapped = np.zeros(len(values), dtype=np.bool_)
    if by_order and all(None in (date.day_first, date.month_first) for date in by_order):
        converted = stored.copy()
        converted[start:] |= dated
        swapped = _maybe_swapped(seconds, converted & ~np.isnan(seconds), 1 if stored.any() else 3)
    return Dates(
        seconds, is_date, is_time, timed, ambiguous, short_year, zones, order, bool(by_order), swapped, conflict
    )


def _maybe_swapped(seconds: Floats, converted: Flags, fewest: int) -> Flags:
    """A spreadsheet set to the other order converts the dates that it can, wrongly, and leaves the rest as text."""
    dates = (seconds[converted] // DAY).astype(np.int64).astype("datetime64[D]")
    months = dates.astype("datetime64[M]")
    day, month = (dates - months).astype(np.int64) + 1, months.astype(np.int64) % 12 + 1
    swapped = np.zeros_like(converted)
    if (day <= 12).all() and (day != month).sum() >= fewest:
        swapped[converted] = day != month
    return swapped


def _offset(zone: str) -> str:
    return "+0000" if zone.isalpha() else zone.replace(":", "").ljust(5, "0")


def _written_as_numbers(values: Values) -> dict[int, Written]:
    """20240601. No other order of eight digits gives both a month and a year in range."""
    numbers, forms = values.numerals
    fitting = ((forms == 0) | (forms == STORED)) & (numbers >= FIRST_YEAR * 1e4) & (numbers < (LAST_YEAR + 1) * 1e4)
    found = {}
    for position in np.flatnonzero(fitting).tolist():
        if (number := numbers[position]) % 1 == 0:
            seconds = seconds_at(int(number) // 10_000, int(number) // 100 % 100, int(number) % 100)
            found[len(values.listed) + position] = Written("date", seconds, seconds, timed=False)
    return found
