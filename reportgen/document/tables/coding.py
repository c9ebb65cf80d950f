"""How each variable was coded."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from reportgen.data.counts import Coding
from reportgen.dates import DateReading
from reportgen.document.context import Context
from reportgen.document.model.blocks import Column, Grid, Row
from reportgen.document.model.text import capitalised, listed, sentences

_DERIVED_NOTE = (
    "A derived variable was missing where a missing value left its result unknown; "
    "“otherwise” does not cover those people."
)


def _is_binary(entry: Coding) -> bool:
    return [name for name, _ in entry.groups] in (["noncases", "cases"], ["unexposed", "exposed"])


def _merely_lists(entry: Coding) -> bool:
    """An entry that gives the column's own values, one to a group, also serves the uses that list none."""
    one_each = _is_binary(entry) and not any(", " in values for _, values in entry.groups)
    return not entry.grouped_by_range and (one_each or all(name == values for name, values in entry.groups))


def coding_table(context: Context) -> Grid:
    results, style = context.results, context.style
    assert results.flow and results.coding
    roles_of: dict[Coding, list[str]] = {}
    for coding in results.coding:
        listings = filter(_merely_lists, roles_of)
        unnamed = replace(coding, role="")
        entry = next((listing for listing in listings if replace(listing, groups=()) == unnamed), unnamed)
        roles_of.setdefault(entry, []).append(coding.role)
    rows, derived = [], {coding.variable.casefold() for coding in results.coding if coding.definition}
    for entry, roles in roles_of.items():
        variable, column, groups, missing = entry.variable, entry.column, entry.groups, entry.missing
        names = {"noncases": f"{context.noncase}s"}
        parts = [name if name == values else f"{names.get(name, name)} = {values}" for name, values in groups]
        as_recorded = "as derived" if column.casefold() in derived else "as recorded"
        first, *rest = ["; ".join(parts[::-1])] if _is_binary(entry) else parts or [entry.definition or as_recorded]
        rows.append(Row((capitalised(variable), ", ".join(roles), column, first, style.count(missing))))
        rows += [Row(("", "", "", part, "")) for part in rest]
    further = f", and also {listed(results.flow.missing_codes)}" if results.flow.missing_codes else ""
    note = sentences(
        f"Unless listed above, these were read as missing: an empty cell, NA, N/A, NaN and a full stop{further}.",
        *_date_notes(results.flow.dates or ()),
        _DERIVED_NOTE if derived else None,
        "Missing values are counted among eligible participants.",
        results.flow.weight and f"Each row of the data stood for the number of people in column {results.flow.weight}.",
    )
    titles = ("Variable", "Role", "Column", "Coding")
    columns = (*(Column(title, "text") for title in titles), Column("Missing", "number"))
    return Grid("coding", "Variables, their coding and missing values", columns, tuple(rows), note)


def _date_notes(readings: Sequence[DateReading]) -> Iterator[str]:
    for order, words in (("dmy", "day before the month"), ("mdy", "month before the day")):
        if columns := [reading.column for reading in readings if reading.order == order]:
            yield f"Dates in {listed(columns)} were read with the {words}."
    if short := {reading.column: reading.two_digit_years for reading in readings if reading.two_digit_years}:
        first, last = next(iter(short.values()))
        yield f"Two-digit years in {listed(list(short))} were read as {first} to {last}."
