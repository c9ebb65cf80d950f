"""Table 1: the participants' characteristics, overall and in groups."""

import re
from collections.abc import Iterator

from reportgen.data.descriptions import Described, TableOne
from reportgen.document.context import Context
from reportgen.document.model.blocks import Column, Grid, Row
from reportgen.document.model.numbers import Style
from reportgen.document.model.text import capitalised, cite, unbroken
from reportgen.document.prose.groups import names_exposure
from reportgen.document.prose.level_names import without_article
from reportgen.document.tables.cells import outcome_columns
from reportgen.document.tables.characteristics_cells import category_cell, difference_cell, number_cells
from reportgen.document.tables.characteristics_notes import note, split_by, tests_used


def _is_named(context: Context, table: TableOne) -> bool:
    """Whether the groups' headings say what the exposure is."""
    exposure = next((each for each in context.results.exposures if each.id == table.exposure), None)
    return bool(exposure and exposure.exposed_label and names_exposure(exposure.label, exposure.exposed_label))


def _compares_alternatives(context: Context, table: TableOne) -> bool:
    """As "given aspirin" and "given placebo" do, which are not two values of "aspirin"."""
    exposure = next((each for each in context.results.exposures if each.id == table.exposure), None)
    if exposure is None or exposure.label not in (exposure.exposed_label or ""):
        return False
    return not re.search(r"\b(no|not|non|never|without|other)\b|\bun", exposure.unexposed_label or "other")


def characteristics_table(context: Context) -> Grid:
    table = context.results.table_one
    assert table
    caption = f"Characteristics of the {context.persons}"
    if table.groups and not (table.by == "outcome" and context.case_control):
        caption += (
            f", by {'group' if _compares_alternatives(context, table) else without_article(split_by(context, table))}"
        )
    elif table.groups:
        caption = "Characteristics of the cases and controls"
    rows = (row for item in table.variables for row in _rows(context.style, table, item))
    return Grid("characteristics", caption, tuple(_columns(context, table)), tuple(rows), note(context, table))


def characteristics_methods(context: Context) -> str | None:
    table = context.results.table_one
    if table and table.compare == "smd":
        return f"Characteristics were compared between groups by standardised differences.{cite('austin')}"
    if table and (tests := tests_used(context, table)):
        return f"Characteristics were compared between groups by {tests}."
    return None


def _columns(context: Context, table: TableOne) -> Iterator[Column]:
    def counted(label: str, n: int, spanning: str = "") -> Column:
        size = unbroken(f"(n = {context.style.count(n)})")
        return Column(f"{capitalised(label)} {size}", "number", capitalised(spanning))

    yield Column("Characteristic", "text")
    for group in table.groups:
        if table.by == "exposure":
            yield counted(group.label, group.n, "" if _is_named(context, table) else split_by(context, table))
        else:
            spanning, with_it, without_it = outcome_columns(context)
            yield counted(with_it if group.label == "cases" else without_it, group.n, spanning)
    yield counted("All", table.n)
    if table.compare:
        yield Column("SMD" if table.compare == "smd" else context.style.p_heading, "number")


def _rows(style: Style, table: TableOne, item: Described) -> Iterator[Row]:
    columns = [*item.groups, item.everyone]
    label = f"{capitalised(item.label)} ({item.unit})" if item.unit else capitalised(item.label)
    compared = [difference_cell(style, item.difference)] if table.compare else []
    gap = [""] if table.compare else []
    if item.categories is None:
        summary = "mean (SD)" if item.summary == "mean" else "median (IQR)"
        yield Row((f"{label}, {summary}", *number_cells(style, item), *compared))
    elif item.yes is not None:
        yield Row((label, *(category_cell(style, column, item.yes) for column in columns), *compared))
    else:
        yield Row((label, *("" for _ in columns), *compared) if compared else (label,), "group")
        for index, name in enumerate(item.categories):
            yield Row((capitalised(name), *(category_cell(style, column, index) for column in columns), *gap), "member")
    if item.everyone.missing:
        yield Row(("Missing", *(style.count(column.missing) for column in columns), *gap), "member")
