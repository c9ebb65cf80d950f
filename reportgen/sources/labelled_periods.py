"""Months, quarters and weeks in Stata, SPSS and SAS files. They stay numbers, since a period is not any one day."""

import re

from reportgen.sources.labelled_dates import format_name

_STATA = {"w": ("weeks", 52), "m": ("months", 12), "q": ("quarters", 4), "h": ("half-years", 2)}
_SAS = re.compile(r"MONYY|YYMON|(MMYY|YYMM|YYQR?)[CDNPS]?|YEAR|QTRR?|MONTH|MONNAME|WEEK[UVW]|WEEKDAY|DOWNAME|JULIAN")
_RESAVE = "to use it as a date, give it the format {} and save the file again"


def period_note(file_format: str, display_format: str | None) -> str | None:
    """What a variable's numbers count, and how to use them, if the file shows them as periods."""
    name = format_name(display_format)
    if file_format == "sav":
        is_period = name in ("MOYR", "QYR", "WKYR")
        return f"its format {name} stores seconds since 1582; {_RESAVE.format('DATE11')}" if is_period else None
    if file_format != "dta":
        return f"its format {name} stores days since 1960; {_RESAVE.format('DATE9.')}" if _SAS.fullmatch(name) else None
    found = re.match(r"%-?t([wmqhb])", display_format or "")
    if not found:
        return None
    convert = f"convert it in Stata with dof{found[1]}() and the format %td"
    if found[1] == "b":
        return f"its format %tb stores days of a business calendar; {convert}"
    unit, in_a_year = _STATA[found[1]]
    return (
        f"its format %t{found[1]} stores {unit} since the start of 1960, so 1970 starts at {10 * in_a_year}; "
        f"for calendar years, use '1960 + x / {in_a_year}' under 'derive' with this column as x, or {convert}"
    )
