"""Table 1, and the second listing of its variables, by outcome, that only results.json holds."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import TypeVar

from reportgen.analysis.privacy.names import are_from_data
from reportgen.analysis.privacy.record import FEWEST, FEWEST_MEASURED, Withheld, rare_values
from reportgen.analysis.results import Results
from reportgen.data.counts import Characteristic, Flow, GroupSummary
from reportgen.data.descriptions import Described, Distribution, TableOne

Amount = TypeVar("Amount", int, float)


def without_small_categories(results: Results, layout: TableOne | None) -> tuple[Results, list[Withheld]]:
    """`layout` says how Table 1 is split, which results of revision 1 do not."""
    if not (results.characteristics and results.flow):
        return results, []
    table, records, listed, described = results.table_one, list[Withheld](), [], []
    if table and any(group.n < FEWEST for group in table.groups):
        # A column of two people would describe each of them, a variable at a time.
        whole = tuple(replace(item, groups=(), difference=None) for item in table.variables)
        table = replace(table, groups=(), compare=None, variables=whole)
        records.append(Withheld(kind="columns", fewer_than=FEWEST))
    for index, item in enumerate(results.characteristics):
        if rare := _rare(results, item):
            records.append(Withheld(kind="categories", variable=item.label, groups=len(rare), fewer_than=FEWEST))
        if table:
            pooled = _pooled_in_table(table.variables[index], rare)
            described.append(_without_few_measured(pooled))
            if described[-1] != pooled:
                records.append(Withheld(kind="summaries", variable=item.label, fewer_than=FEWEST_MEASURED))
        by_outcome = _pooled_by_outcome(item, rare)
        listed.append(_second_listing(by_outcome, results.flow, layout))
        if listed[-1] != by_outcome:
            least = FEWEST if item.categories else FEWEST_MEASURED
            records.append(Withheld(kind="second-listing", variable=item.label, fewer_than=least))
    table = table and replace(table, variables=tuple(described))
    return replace(results, characteristics=tuple(listed), table_one=table), records


def _rare(results: Results, item: Characteristic) -> set[int]:
    """A category that the spec names is only a small cell, unless most of several are that small."""
    counts = item.everyone.counts or ()
    if item.categories and are_from_data(results, "characteristic", item.label, item.categories):
        return {index for index, count in enumerate(counts) if count < FEWEST}
    small = {index for index, count in enumerate(counts) if 0 < count < FEWEST}
    return small if len(small) >= FEWEST and 2 * len(small) > sum(map(bool, counts)) else set()


def _summed(amounts: Sequence[Amount] | None, rare: Collection[int]) -> tuple[Amount, ...] | None:
    if amounts is None:
        return None
    kept: list[Amount] = [amount for index, amount in enumerate(amounts) if index not in rare]
    kept.append(sum(amounts[index] for index in sorted(rare)))
    return tuple(kept)


def _names(categories: Sequence[str] | None, rare: Collection[int]) -> tuple[str, ...]:
    return (*(name for index, name in enumerate(categories or ()) if index not in rare), rare_values(len(rare)))


def _pooled_in_table(item: Described, rare: Collection[int]) -> Described:
    def pooled(column: Distribution) -> Distribution:
        return replace(column, counts=_summed(column.counts, rare), shares=_summed(column.shares, rare))

    if not rare:
        return item
    groups = tuple(map(pooled, item.groups))
    return replace(item, categories=_names(item.categories, rare), everyone=pooled(item.everyone), groups=groups)


def _pooled_by_outcome(item: Characteristic, rare: Collection[int]) -> Characteristic:
    def pooled(group: GroupSummary) -> GroupSummary:
        return replace(group, counts=_summed(group.counts, rare))

    if not rare:
        return item
    cases, noncases = (group and pooled(group) for group in (item.cases, item.noncases))
    return Characteristic(item.label, pooled(item.everyone), cases, noncases, _names(item.categories, rare))


def _without_few_measured(item: Described) -> Described:
    def blank(column: Distribution) -> Distribution:
        return replace(column, quartiles=None, mean=None, sd=None)

    few = sum(group.n for group in item.groups if group.n < FEWEST_MEASURED)
    # The overall mean, less those of the other groups, would give the mean that is withheld.
    by_subtraction = item.summary == "mean" and 0 < few < FEWEST_MEASURED
    return replace(
        item,
        groups=tuple(blank(group) if group.n < FEWEST_MEASURED else group for group in item.groups),
        everyone=blank(item.everyone) if by_subtraction or item.everyone.n < FEWEST_MEASURED else item.everyone,
    )


def _second_listing(item: Characteristic, flow: Flow, layout: TableOne | None) -> Characteristic:
    unsplit, sizes = replace(item, cases=None, noncases=None), (flow.cases, flow.analysed - flow.cases)
    if item.categories and layout and 0 < layout.left_out < FEWEST:
        # Less Table 1, these counts would describe the one or two people whom it leaves out.
        return replace(unsplit, everyone=GroupSummary(item.everyone.missing))
    # Table 1 gives the exposure of someone in a small category, and this would add the outcome.
    is_crossed = layout and layout.by == "exposure" and any(0 < n < FEWEST for n in item.everyone.counts or ())
    if is_crossed or any(0 < size < FEWEST for size in sizes):
        item = unsplit

    def measured(group: GroupSummary, size: int) -> GroupSummary:
        return replace(group, quartiles=None) if size - group.missing < FEWEST_MEASURED else group

    return replace(
        item,
        everyone=measured(item.everyone, flow.analysed),
        cases=item.cases and measured(item.cases, sizes[0]),
        noncases=item.noncases and measured(item.noncases, sizes[1]),
    )
