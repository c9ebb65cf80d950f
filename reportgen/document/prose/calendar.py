"""Dates and the intervals of an epidemic curve in words, whatever the computer's locale."""

from datetime import datetime, timedelta

from reportgen.data.descriptions import Bins
from reportgen.document.model.text import unbroken

MONTHS = (
    "January", "February", "March", "April", "May", "June",
    "July", "August", "September", "October", "November", "December",
)  # fmt: skip


def month(moment: datetime) -> str:
    return f"{MONTHS[moment.month - 1]} {moment.year}"


def day(moment: datetime, with_year: bool = True) -> str:
    name = unbroken(f"{moment.day} {MONTHS[moment.month - 1]}")
    return f"{name} {moment.year}" if with_year else name


def when(first: str, last: str) -> str:
    """From ISO dates, with or without times: 'on 1 June 2024', or 'between 1 June and 3 June 2024'."""
    start, end = datetime.fromisoformat(first), datetime.fromisoformat(last)
    since, until = day(start, start.year != end.year), day(end)
    if ":" not in first:
        return f"on {until}" if start == end else f"between {since} and {until}"
    if start == end:
        return f"at {end:%H:%M} on {until}"
    if start.date() == end.date():
        return f"between {start:%H:%M} and {end:%H:%M} on {until}"
    return f"between {start:%H:%M} on {since} and {end:%H:%M} on {until}"


def interval(bins: Bins, index: int, with_year: bool = True) -> str:
    """Such as 'on 27 June' or 'in the week beginning 3 June'."""
    start, end = (datetime.fromisoformat(edge) for edge in bins.edges[index : index + 2])
    last = end - timedelta(minutes=1)
    if bins.unit == "hour":
        return f"from {start:%H:%M} to {last:%H:%M} on {day(start, with_year)}"
    if bins.unit == "week":
        return f"in the week beginning {day(start, with_year)}"
    if bins.unit == "day" and bins.width == 1:
        return f"on {day(start, with_year)}"
    if bins.unit == "day":
        return f"in the {bins.width} days beginning {day(start, with_year)}"
    if bins.unit == "month":
        return f"in {month(start)}" if bins.width == 1 else f"from {MONTHS[start.month - 1]} to {month(last)}"
    return f"in {start.year}" if bins.width == 1 else f"from {start.year} to {last.year}"
