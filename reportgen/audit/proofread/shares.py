"""Every "n of N" that follows from the counts in a results.json."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from reportgen.analysis.measures import RISK
from reportgen.analysis.results import Results
from reportgen.audit.proofread.candidates import Key, subject_of
from reportgen.core import Table
from reportgen.data.counts import Flow, People, everyone
from reportgen.data.descriptions import Described, Distribution


@dataclass(frozen=True)
class Share:
    key: Key  # the same in a later build
    name: str
    part: int
    whole: int
    weighted: float | None = None  # a survey's proportion, which is not part over whole
    unrecorded: bool = False  # it has a weighted proportion, but results.json does not hold it

    @property
    def percentages(self) -> tuple[float, ...]:
        return (*(() if self.weighted is None else (100 * self.weighted,)), 100 * self.part / self.whole)


def shares(results: Results) -> list[Share]:
    found = [*_of_exposures(results), *_of_rows(results), *_of_characteristics(results)]
    flows = [(each.label, each.flow) for each in (*(results.further_outcomes or ()), *(results.sensitivity or ()))]
    for name, flow in (("the study", results.flow), *flows):
        found += _of_flow(name, flow) if flow else ()
    if curve := results.epidemic_curve:
        found += _both("cases with no date of onset", curve.undated, curve.cases)
    return [share for share in found if share.whole]


def is_survey(results: Results) -> bool:
    return results.sampling is not None and results.sampling.kind == "survey"


def _both(name: str, part: int, whole: int, weighted: float | None = None) -> Iterator[Share]:
    yield Share((name,), name, part, whole, weighted)
    yield Share((name, "rest"), f"all but the {name}", whole - part, whole, None if weighted is None else 1 - weighted)


def _of_flow(name: str, flow: Flow) -> Iterator[Share]:
    yield from _both(f"cases in {name}", flow.cases, flow.analysed)
    yield from _both(f"people analysed in {name}", flow.analysed, flow.read)
    yield from _both(f"people ineligible for {name}", flow.ineligible, flow.read)
    yield from _both(f"people with no outcome in {name}", flow.missing, flow.read)
    yield from _both(f"eligible people with no outcome in {name}", flow.missing, flow.read - flow.ineligible)


def _of_levels(
    subject: str,
    names: Sequence[str],
    levels: Sequence[People],
    total: People,
    weights: Sequence[tuple[float, float]] | None = None,
) -> Iterator[Share]:
    """Along the rows of the table and down its columns."""
    weights = weights or [(0, 0)] * len(levels)
    all_cases, all_noncases = sum(cases for cases, _ in weights), sum(noncases for _, noncases in weights)

    def share(part: float, whole: float) -> float | None:
        return part / whole if whole else None

    yield from _both(f"cases for {subject}", total.cases, total.total, share(all_cases, all_cases + all_noncases))
    for name, level, (cases, noncases) in zip(names, levels, weights, strict=False):
        yield from _both(
            f"cases among “{name}” for {subject}", level.cases, level.total, share(cases, cases + noncases)
        )
        for among, part, whole, weighted in (
            ("cases", level.cases, total.cases, share(cases, all_cases)),
            ("non-cases", level.noncases, total.noncases, share(noncases, all_noncases)),
            ("everyone", level.total, total.total, share(cases + noncases, all_cases + all_noncases)),
        ):
            yield from _both(f"“{name}” among {among} for {subject}", part, whole, weighted)


def _two_levels(table: Table) -> tuple[People, People]:
    a, b, c, d = table.cells
    return People(a, b), People(c, d)


def _of_exposures(results: Results) -> Iterator[Share]:
    for exposure in results.exposures:
        counts, label = exposure.counts, exposure.label
        names = counts.level_labels or ("unexposed", "exposed")
        yield from _of_levels(label, names, counts.levels, everyone(counts.levels), counts.weighted)
        for whole in (counts.total + exposure.missing, *([results.flow.analysed] if results.flow else ())):
            yield from _both(f"people with a value of {label}", counts.total, whole)
        for stratum in () if counts.matched else counts.strata or ():
            yield from _of_levels(f"{label} in {stratum.label}", names, stratum.levels, everyone(stratum.levels))


def _of_rows(results: Results) -> Iterator[Share]:
    rows = results.estimates or ()
    seen = set()
    for row in rows:
        subject, total = subject_of(results, row), People(row.cases, row.n - row.cases)
        subject += "" if row.model == "unadjusted" else f" ({row.model})"
        if row.measure == RISK and results.sampling and row.model == "unadjusted":
            yield from _both(f"weighted cases for {subject}", row.cases, row.n, row.estimate)
        if (subject, row.table, total) in seen:
            continue
        seen.add((subject, row.table, total))
        levels = _two_levels(row.table) if row.table else ()
        found = list(_of_levels(subject, ("exposed", "unexposed"), levels, total))
        if levels and everyone(levels) != total:
            found += _of_levels(f"{subject} and its reference", ("exposed", "unexposed"), levels, everyone(levels))
        elsewhere = row.subgroup is not None or row.outcome != results.outcome_id
        yield from (replace(share, unrecorded=True) for share in found) if is_survey(results) and elsewhere else found
        if results.flow:
            yield from _both(f"people analysed for {subject}", row.n, results.flow.analysed)


def _of_distribution(variable: Described, group: str, found: Distribution) -> Iterator[Share]:
    yield from _both(f"people with no {variable.label} among {group}", found.missing, found.n + found.missing)
    for index, (category, count) in enumerate(zip(variable.categories or (), found.counts or (), strict=False)):
        name = f"“{category}” for {variable.label} among {group}"
        yield from _both(name, count, found.n, found.shares[index] if found.shares else None)


def _of_characteristics(results: Results) -> Iterator[Share]:
    if table := results.table_one:
        for variable in table.variables:
            yield from _of_distribution(variable, "everyone", variable.everyone)
            for named, found in zip(table.groups, variable.groups, strict=False):
                yield from _of_distribution(variable, named.label, found)
    for each in results.characteristics or ():
        for name, group in (("everyone", each.everyone), ("cases", each.cases), ("non-cases", each.noncases)):
            counts = group.counts or () if group else ()
            for category, count in zip(each.categories or (), counts, strict=False):
                yield from _both(f"“{category}” for {each.label} among {name}", count, sum(counts))
