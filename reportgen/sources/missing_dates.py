"""A date or time that is listed as missing, however the data spell it."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from reportgen.core.arrays import Flags
from reportgen.dates import DAY, Order, Written, written
from reportgen.sources.column import Column


class MissingDates(NamedTuple):
    certain: Flags
    possible: Flags  # by only one order of day and month, where nothing settles the order


def _readings(date: Written, order: Order | None = None) -> set[float]:
    both = {reading for reading in (date.day_first, date.month_first) if reading is not None}
    return {reading for reading in both if reading == date.reading(order)} if order and len(both) > 1 else both


def date_codes(codes: Iterable[str]) -> list[Written]:
    """A code with a two-digit year names only its own spelling."""
    return [date for code in codes if (date := written(code)) and not date.short_year and _readings(date)]


def _fits(date: Written, code: Written) -> list[bool]:
    """For each pair of readings, whether they agree. A code without a time names its whole day."""
    days = _readings(date) if code.timed else {reading // DAY * DAY for reading in _readings(date)}
    return [date.scale == code.scale and day == wanted for day in days for wanted in _readings(code)]


def is_missing_date(text: str, codes: list[Written]) -> bool:
    """For one cell, with no column to show the order of day and month."""
    date = written(text) if codes else None
    return date is not None and any(set(_fits(date, code)) == {True} for code in codes)


def missing_dates(column: Column, codes: Iterable[str]) -> MissingDates:
    certain, possible = column.flags([]), column.flags([])
    for code in date_codes(codes):
        dates = column.dates
        readings = _readings(code, dates.order)
        seconds = dates.seconds if code.timed else dates.seconds // DAY * DAY
        found = certain if len(readings) == 1 else possible
        found |= dates.of(code.scale) & np.isin(seconds, list(readings))
        for index in np.flatnonzero(dates.ambiguous).tolist():
            if (date := written(column.values[index].text)) and any(_fits(date, code)):
                possible[index] = True
    return MissingDates(certain, possible & ~certain)
