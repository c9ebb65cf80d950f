"""Dates and times of day, in the spellings that people and programs write.

A date is held as seconds since 1970 on the clock that was written down, and a time of day as seconds since midnight.
"""

import datetime
import re
import unicodedata
from dataclasses import dataclass
from functools import cache
from typing import Literal, NamedTuple

DAY = 86_400
FIRST_YEAR, LAST_YEAR = 1800, 2200  # beyond these, a year is a slip of the finger or a code such as 9999
LAST_SHORT_YEAR = 29  # 29 is 2029 and 30 is 1930, as in Excel
SHORT_YEARS = (1901 + LAST_SHORT_YEAR, 2000 + LAST_SHORT_YEAR)
Order = Literal["dmy", "mdy"]
Scale = Literal["number", "date", "time"]

EPOCH = datetime.datetime(1970, 1, 1)
# English, French, Spanish, German and Portuguese, without accents.
_MONTH_NAMES = (
    "january janvier enero januar janner janeiro jan janv ene",
    "february fevrier febrero februar fevereiro feb fev fevr",
    "march mars marzo marz maerz marco mar mrz",
    "april avril abril apr avr abr",
    "may mai mayo maio",
    "june juin junio juni junho jun",
    "july juillet julio juli julho jul juil",
    "august aout agosto aug ago",
    "september septembre septiembre setiembre setembro sep sept set",
    "october octobre octubre oktober outubro oct okt out",
    "november novembre noviembre novembro nov",
    "december decembre diciembre dezember dezembro dec dic dez",
)
_MONTHS = {name: number for number, names in enumerate(_MONTH_NAMES, 1) for name in names.split()}
_CLOCK = (
    r"(?P<hour>[0-9]{1,2})(?:[:h](?P<minute>[0-9]{2})(?::(?P<second>[0-9]{2}(?:[.,][0-9]{1,9})?))?|(?= ?[ap]))"
    r"(?: ?(?P<half>[ap])\.? ?m\.?)?(?: ?(?P<zone>z|utc|gmt|[-+][0-9]{2}(?::?[0-9]{2})?))?"
)
_TIME = re.compile(_CLOCK)
_WEEKDAY = r"(?:(?:mon|tues?|wed|wednes|thu|thurs?|fri|sat|satur|sun)(?:day)?\.?,? )?"
_DAY, _YEAR = r"(?P<day>[0-9]{1,2})(?:st|nd|rd|th|er|o)?", r"(?P<year>[0-9]{4}|[0-9]{2})"
_NAME = r"(?P<name>[a-z]{3,10})\.?"
_GAP = r"(?:[-/., ]{0,2}| de | of )"
_DATES = (
    r"(?P<year>[0-9]{4})[-/.年](?P<month>[0-9]{1,2})[-/.月](?P<day>[0-9]{1,2})日?",
    # 1.2.10 is a code or a version, so with full stops a two-digit year needs two digits throughout.
    rf"(?![0-9]{{1,2}}\.[0-9]\.[0-9]{{2}}$|[0-9]\.[0-9]{{2}}\.[0-9]{{2}}$)"
    rf"(?P<first>[0-9]{{1,2}})(?P<mark>[-/]|\. ?)(?P<next>[0-9]{{1,2}})(?P=mark){_YEAR}",
    rf"{_DAY}{_GAP}{_NAME}{_GAP}{_YEAR}",
    rf"{_NAME}{_GAP}{_DAY}[-/., ]{{1,2}}{_YEAR}",
    rf"(?P<year>[0-9]{{4}}){_GAP}{_NAME}{_GAP}{_DAY}",
)


class Written(NamedTuple):
    """A date or time as it was spelled. A reading is None where it is impossible."""

    scale: Scale
    day_first: float | None
    month_first: float | None  # the same, unless the spelling leaves the order open
    timed: bool
    short_year: bool = False
    zone: str | None = None

    def reading(self, order: Order) -> float | None:
        return self.day_first if order == "dmy" else self.month_first


@dataclass(frozen=True)
class DateReading:
    """What was settled in order to read a column's dates. It is recorded in results.json."""

    column: str
    order: Order | None = None
    two_digit_years: tuple[int, int] | None = None  # the first and last that they can mean


@dataclass(frozen=True)
class Moment:
    """A date or time that the spec states."""

    scale: Scale
    seconds: float
    timed: bool

    def __str__(self) -> str:
        return iso(self.seconds, self.scale, self.timed)


def iso(seconds: float, scale: Scale, timed: bool) -> str:
    moment = EPOCH + datetime.timedelta(seconds=seconds)
    clock = moment.time().isoformat("auto" if seconds % 60 else "minutes")
    if scale == "time":
        return "24:00" if seconds == DAY else clock
    return f"{moment.date()} {clock}" if timed else str(moment.date())


@cache
def _date_patterns() -> list[re.Pattern[str]]:
    return [re.compile(rf"{_WEEKDAY}{date}(?:(?:t|:|,? | at ){_CLOCK})?") for date in _DATES]


def written(text: str) -> Written | None:
    """What `text` says, if it has the form of a date or a time."""
    if len(text) > 60 or not any(map(str.isdigit, text)):
        return None
    if not text.isascii():
        text = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
        text = re.sub("[‐‑–—−]", "-", text)
    text = text.lower()
    for pattern in _date_patterns():
        if found := pattern.fullmatch(text):
            return _date(found.groupdict())
    if found := _TIME.fullmatch(text):
        seconds = _clock(found.groupdict())
        return Written("time", seconds, seconds, timed=True, zone=found["zone"])
    return None


def _date(parts: dict[str, str]) -> Written | None:
    year, short_year = int(parts["year"]), len(parts["year"]) == 2
    if short_year:
        year += 2000 if year <= LAST_SHORT_YEAR else 1900
    clock = _clock(parts) if parts["hour"] else 0.0
    if "first" in parts:
        first, following = int(parts["first"]), int(parts["next"])
        day_first, month_first = seconds_at(year, following, first, clock), seconds_at(year, first, following, clock)
    else:
        month = int(parts["month"]) if "month" in parts else _MONTHS.get(parts["name"])
        if month is None:
            return None
        day_first = month_first = seconds_at(year, month, int(parts["day"]), clock)
    return Written("date", day_first, month_first, bool(parts["hour"]), short_year, parts["zone"])


def _clock(parts: dict[str, str]) -> float | None:
    hour, minute, second = int(parts["hour"]), int(parts["minute"] or 0), (parts["second"] or "0").replace(",", ".")
    if parts["half"]:
        if hour > 12:
            return None
        hour = hour % 12 + (12 if parts["half"] == "p" else 0)
    seconds = hour * 3600 + minute * 60 + float(second)
    return seconds if minute < 60 and float(second) < 60 and seconds <= DAY else None


def seconds_at(year: int, month: int, day: int, clock: float | None = 0.0) -> float | None:
    if clock is None or not FIRST_YEAR <= year <= LAST_YEAR:
        return None
    try:
        return (datetime.datetime(year, month, day) - EPOCH).days * DAY + clock
    except ValueError:
        return None


def stated_moment(text: str) -> Moment | None:
    """The date or time that a spec states, which must have one meaning. None if it has the form of neither."""
    found = written(text)
    if found is None:
        return None
    if found.day_first != found.month_first or found.short_year:
        raise ValueError("must have its year first and in full, as in 2024-06-01")
    if found.day_first is None:
        raise ValueError(f"is not a possible {found.scale}; correct it")
    if found.zone:
        raise ValueError("has a time zone; leave it out, since times are compared as they are written")
    return Moment(found.scale, found.day_first, found.timed)
