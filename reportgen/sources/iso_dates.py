"""Dates as programs write them. Like measurements, they may differ in every row, so they too are held in arrays."""

import datetime
import re

from reportgen.dates import EPOCH

PATTERN = r"(18|19|20|21)[0-9]{2}-[0-9]{2}-[0-9]{2}([ T]([01][0-9]|2[0-3]):[0-5][0-9](:[0-5][0-9])?)?"
EARLIEST, LATEST = ((datetime.datetime(year, 1, 1) - EPOCH).total_seconds() for year in (1800, 2200))
# A form is DATED plus the length of the text, plus WITH_T for that separator; or STORED_DATE, where there was no text.
DATED, WITH_T, STORED_DATE = 128, 32, 255
UNTIMED = DATED + len("2024-06-01")
_ISO = re.compile(PATTERN)


def iso_date(text: str) -> tuple[float, int] | None:
    """The seconds since 1970 and the form of a possible date that is written in this way."""
    if not _ISO.fullmatch(text):
        return None
    try:
        seconds = (datetime.datetime.fromisoformat(text) - EPOCH).total_seconds()
    except ValueError:
        return None
    return seconds, DATED + len(text) + (WITH_T if "T" in text else 0)


def date_text(seconds: float, form: int) -> str:
    moment = EPOCH + datetime.timedelta(seconds=seconds)
    if form == STORED_DATE:
        return str(moment).removesuffix(" 00:00:00")
    with_t, length = divmod(form - DATED, WITH_T)
    return moment.isoformat("T" if with_t else " ")[:length]
