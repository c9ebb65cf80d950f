"""The descriptive table."""

from reportgen.data.counts import GroupSummary
from reportgen.document.context import Context
from reportgen.document.model.blocks import Column, Grid, Row
from reportgen.document.model.numbers import BLANK
from reportgen.document.model.text import capitalised, sentences, unbroken


def characteristics_table(context: Context) -> Grid:
    style, characteristics = context.style, context.results.characteristics or ()
    cases, noncases = context.participants or (0, 0)
    split = characteristics[0].cases is not None
    heads = [("Cases", cases), (f"{context.noncase.capitalize()}s", noncases)] * split + [("All", cases + noncases)]

    def quartiles(summary: GroupSummary) -> str:
        if summary.quartiles is None:
            return BLANK
        first, median, third = (
            style.as_given(float(f"{q:.{max(4, len(str(int(q))) + 1)}g}")) for q in summary.quartiles
        )
        return style.with_limits((median, first, third))

    def category(summary: GroupSummary, index: int) -> str:
        counts = summary.counts or ()
        return f"{style.count(counts[index])} ({style.share(counts[index], sum(counts))})"

    rows = []
    for item in characteristics:
        groups, label = (
            [group for group in (item.cases, item.noncases, item.everyone) if group],
            capitalised(item.label),
        )
        if item.categories is None:
            rows.append(Row((f"{label}, median (IQR)", *map(quartiles, groups))))
        else:
            rows.append(Row((label,), "group"))
            for index, name in enumerate(item.categories):
                rows.append(Row((capitalised(name), *(category(group, index) for group in groups)), "member"))
        if item.everyone.missing:
            rows.append(Row(("Missing", *(style.count(group.missing) for group in groups)), "member"))
    note = sentences(
        "Categories are shown as number (percentage of those with a value)."
        * any(c.categories for c in characteristics),
        "IQR, interquartile range." * any(item.categories is None for item in characteristics),
        "Groups are not shown separately because one of them is a single person." * (not split),
    )
    columns = (
        Column("Characteristic", "text"),
        *(Column(f"{name} {unbroken(f'(n = {style.count(n)})')}", "number") for name, n in heads),
    )
    return Grid("characteristics", "Characteristics of the participants", columns, tuple(rows), note)
