"""Dates and times in Stata, SPSS and SAS files, which store a number and mark it only by its display format."""

import datetime
import re
from collections.abc import Callable

Moment = datetime.date | datetime.time | str
_EPOCH, _SPSS_EPOCH = datetime.datetime(1960, 1, 1), datetime.datetime(1582, 10, 14)
_SAS_DATE = re.compile(r"DATE|WEEKDAT[EX]|WORDDAT[EX]|NLDATE|(MMDDYY|DDMMYY|YYMMDD)[BCDNPS]?|(IS|E|B)8601DA")
_SAS_DATETIME = re.compile(r"DATETIME|DTDATE|DATEAMPM|MDYAMPM|NLDATM|(IS|E|B)8601D[TN]")
_SAS_TIME = re.compile(r"TIME|HHMM|TIMEAMPM|(IS|E|B)8601TM")
_DAY = 86_400


def format_name(display_format: str | None) -> str:
    """A SAS or SPSS format without its width: DATE9. is DATE."""
    return re.sub(r"[0-9]*(\.[0-9]*)?$", "", display_format or "").upper()


def _time(seconds: float) -> Moment:
    """A time of day, or as text a duration that would not fit on a clock."""
    if 0 <= seconds < _DAY:
        return (_EPOCH + datetime.timedelta(seconds=seconds)).time()
    minutes, rest = divmod(round(abs(seconds)), 60)
    return f"{'-' if seconds < 0 else ''}{minutes // 60}:{minutes % 60:02}:{rest:02}"


def _days(number: float) -> Moment:
    return (_EPOCH + datetime.timedelta(days=number)).date()


def converter(file_format: str, display_format: str | None) -> Callable[[float], Moment] | None:
    """How a variable's numbers become dates or times, if they do. An impossible one raises OverflowError."""
    if file_format == "dta":
        shown = (display_format or "").replace("%-", "%")
        if re.match(r"%t[cC][Hh][Hh][^YyDdNn]*$", shown):
            return lambda number: _time(number / 1000 % _DAY)
        if shown.startswith(("%tc", "%tC")):
            return lambda number: _EPOCH + datetime.timedelta(milliseconds=number)
        return _days if shown.startswith(("%td", "%d")) else None
    name = format_name(display_format)
    if file_format == "sav":
        if name in ("DATE", "ADATE", "EDATE", "JDATE", "SDATE"):
            return lambda number: (_SPSS_EPOCH + datetime.timedelta(seconds=number)).date()
        if name in ("DATETIME", "YMDHMS"):
            return lambda number: _SPSS_EPOCH + datetime.timedelta(seconds=number)
        return _time if name in ("TIME", "DTIME") else None
    if _SAS_DATETIME.fullmatch(name):
        return lambda number: _EPOCH + datetime.timedelta(seconds=number)
    if name == "TOD":
        return lambda number: _time(number % _DAY)
    if _SAS_TIME.fullmatch(name):
        return _time
    return _days if _SAS_DATE.fullmatch(name) else None
