"""Every estimate in a results.json that a manuscript might print, the comparison of methods included."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass

from reportgen.analysis.comparisons import Comparison, ExposureResult
from reportgen.analysis.estimates import (
    ADJUSTED,
    ALL_LEVELS,
    MATCHED,
    SAME_PEOPLE,
    STRATIFIED,
    UNADJUSTED,
    Estimate,
    Place,
)
from reportgen.analysis.measures import MEASURES, ODDS_RATIO, RISK_DIFFERENCE, RISK_RATIO
from reportgen.analysis.results import Results
from reportgen.audit.proofread.figures import MEDIAN
from reportgen.core import Interval, Limits, Measure

Numbers = tuple[float | None, float | None, float | None]
Key = tuple[object, ...]


@dataclass(frozen=True)
class Candidate:
    key: Key  # the same in a later build
    subject: str
    measure: str
    model: str
    numbers: Numbers
    method: str = ""
    chosen: bool = True  # by the report's own method, as against one that it is compared with
    p_values: tuple[float, ...] = ()  # its own first, then those of other tests of the same comparison
    exposure: str | None = None

    @property
    def adjusted(self) -> bool | None:
        """Authors call a matched analysis either crude or adjusted."""
        return None if self.model in (MATCHED, ALL_LEVELS, "") else self.model not in (UNADJUSTED, SAME_PEOPLE)

    @property
    def measure_name(self) -> str:
        return MEASURES[self.measure].name if self.measure in MEASURES else self.measure

    @property
    def name(self) -> str:
        plain = self.model in (UNADJUSTED, STRATIFIED, MATCHED, ADJUSTED, "")
        model = self.model if plain else "unadjusted" if self.model == SAME_PEOPLE else "adjusted"
        details = [*([] if plain else [self.model]), *([] if self.chosen else [self.method])]
        name = f"{model} {self.measure_name}".strip()
        return f"the {name} for {self.subject}" + (f" ({', '.join(details)})" if details else "")


def candidates(results: Results) -> list[Candidate]:
    found = list(_listed(results))
    for exposure in results.exposures:
        for index, comparison in enumerate(exposure.comparisons):
            found += _compared(results, exposure, index, comparison)
    return [each for each in (*found, *_medians(results)) if each.numbers != (None, None, None)]


def tests_by_exposure(results: Results) -> dict[str | None, list[float]]:
    """The p-values that belong to no one estimate: for trend, interaction and the like."""
    found: dict[str | None, list[float]] = {}
    for test in results.tests or ():
        found.setdefault(test.exposure, []).extend(_p_values([test]))
    for exposure in results.exposures:
        within_strata = [test for c in exposure.comparisons if c.stratified for test in c.stratified.tests.values()]
        found.setdefault(exposure.id, []).extend(_p_values([exposure.trend, exposure.crude_trend, *within_strata]))
    return found


def subject_of(results: Results, row: Place) -> str:
    label = next((exposure.label for exposure in results.exposures if exposure.id == row.exposure), "the whole study")
    parts = [label, None if row.level == "exposed" else row.level]
    if row.subgroup is not None:
        parts.append(f"where {row.subgroup} is {row.subgroup_level}")
    if row.outcome != (results.outcome_id or "outcome"):
        parts.append(f"with the outcome {row.outcome}")
    if row.sensitivity is not None:
        parts.append(f"in the sensitivity analysis “{row.sensitivity}”")
    return ", ".join(filter(None, parts))


def _p_values(tested: Iterable[object]) -> tuple[float, ...]:
    return tuple(p for each in tested if (p := getattr(each, "p", None)) is not None)


def _tests_of(comparison: Comparison, model: str) -> tuple[float, ...]:
    """A paper may give Fisher's p beside Woolf's interval, or Wald's beside a profile."""
    if model == UNADJUSTED:
        return _p_values([*comparison.tests.values(), *comparison.intervals.values()])
    if model in (STRATIFIED, MATCHED) and (common := comparison.stratified):
        association = (test for name, test in common.tests.items() if "breslow" not in name and "homogen" not in name)
        return _p_values([*association, *common.intervals.values()])
    return ()


def _listed(results: Results) -> Iterator[Candidate]:
    comparisons = {(exposure.id, comparison.level): comparison for exposure, comparison in results.comparisons()}
    together: dict[Key, list[Estimate]] = {}
    for row in results.estimates or ():
        together.setdefault(tuple(row.coordinates.values()), []).append(row)
    for rows in together.values():
        for row in rows:
            p_values = _p_values([row]) + (() if row.p_adjusted is None else (row.p_adjusted,))
            p_values += _p_values(rows)  # one p often serves a ratio and a difference
            is_main = (row.outcome, row.sensitivity, row.subgroup) == (results.outcome_id, None, None)
            if is_main and (comparison := comparisons.get((row.exposure or "", row.level or ""))):
                p_values += _tests_of(comparison, row.model)
            if row.per is not None:
                p_values += _p_values(t for t in results.tests or () if t.coordinates == row.coordinates)
            numbers = row.estimate, row.lower, row.upper
            subject = subject_of(results, row)
            yield Candidate(row.key, subject, row.measure, row.model, numbers, row.method, True, p_values, row.exposure)


def _compared(results: Results, exposure: ExposureResult, index: int, comparison: Comparison) -> Iterator[Candidate]:
    """Results of revision 1 have only these."""
    subject, common, fitted = exposure.name_of(comparison), comparison.stratified, comparison.adjusted

    def each_method(
        measure: str, model: str, intervals: Mapping[str, Limits], estimate: float | None = None, where: str = ""
    ) -> Iterator[Candidate]:
        for position, (method, limits) in enumerate(intervals.items()):
            numbers = limits.estimate if isinstance(limits, Interval) else estimate, limits.lower, limits.upper
            p_values = _p_values([limits, *intervals.values()]) + (() if where else _tests_of(comparison, model))
            key = exposure.id, index, where, measure, model, method
            chosen = results.estimates is None and (position == 0 or method == comparison.headline.method)
            yield Candidate(key, subject + where, measure, model, numbers, method, chosen, p_values, exposure.id)

    def risks(model: str, ratio: Measure | None, difference: Measure | None, where: str = "") -> Iterator[Candidate]:
        for name, measure in ((RISK_RATIO, ratio), (RISK_DIFFERENCE, difference)):
            if measure:
                yield from each_method(name, model, measure.intervals, measure.estimate, where)

    yield from each_method(ODDS_RATIO, UNADJUSTED, comparison.intervals)
    yield from risks(UNADJUSTED, comparison.risk_ratio, comparison.risk_difference)
    if other := comparison.other_way_round:
        yield from risks(UNADJUSTED, other.risk_ratio, other.risk_difference, ", the other way round")
    if common:
        model = MATCHED if common.matched else STRATIFIED
        yield from each_method(ODDS_RATIO, model, common.intervals)
        yield from risks(model, common.risk_ratio, common.risk_difference)
        for stratum in common.strata or ():
            if stratum.interval:
                own = {results.primary_method: stratum.interval}
                yield from each_method(ODDS_RATIO, UNADJUSTED, own, where=f", in the stratum {stratum.label}")
    if fitted:
        yield from each_method(ODDS_RATIO, ADJUSTED, fitted.intervals)


def _medians(results: Results) -> Iterator[Candidate]:
    """A median with its quartiles is printed just as an estimate is."""
    described = [
        (f"{each.label} among {name}", group.quartiles)
        for each in results.characteristics or ()
        for name, group in (("everyone", each.everyone), ("cases", each.cases), ("non-cases", each.noncases))
        if group
    ]
    if table := results.table_one:
        for variable in table.variables:
            described.append((f"{variable.label} among everyone", variable.everyone.quartiles))
            groups = zip(table.groups, variable.groups, strict=False)
            described += ((f"{variable.label} among {name.label}", group.quartiles) for name, group in groups)
    for subject, quartiles in described:
        if quartiles:
            yield Candidate((MEDIAN, subject), subject, MEDIAN, "", (quartiles[1], quartiles[0], quartiles[2]))
