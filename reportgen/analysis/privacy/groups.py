"""Strata and subgroups: each crosses exposure with outcome, so a small one is its people's own rows."""

import re
from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace

from reportgen.analysis.comparisons import ExposureResult, UnlistedStrata
from reportgen.analysis.estimates import UNADJUSTED, Estimate
from reportgen.analysis.listing import stratifier_name
from reportgen.analysis.measures import RERI
from reportgen.analysis.privacy.choosing import hidden_groups, least_listed, nearly_coincide
from reportgen.analysis.privacy.names import are_from_data
from reportgen.analysis.privacy.record import Kind, Withheld
from reportgen.analysis.results import Results
from reportgen.data.counts import everyone, pooled

Where = tuple[str, str | None, str | None]  # outcome, exposure, subgroup
Listings = dict[Where, dict[Kind, dict[str, int]]]  # one column may both stratify and give subgroups
Hidden = Mapping[Where, Collection[str]]


def without_small_groups(results: Results) -> tuple[Results, list[Withheld]]:
    exposures, listings = {exposure.id: exposure for exposure in results.exposures}, _listings(results)
    hidden: dict[Where, set[str]] = {where: set() for where in listings}
    for where, own in listings.items():
        if sizes := own.get("subgroups"):
            hidden[where] = hidden_groups(sizes)
            # A subgroup with no one in the analysis is still named after someone's value.
            if are_from_data(results, "subgroup", where[2] or "", list(sizes)):
                hidden[where] |= {label for label, size in sizes.items() if not size}
    for where, own in listings.items():
        if "strata" in own:
            hidden[where] |= _hidden_strata(exposures[where[1] or ""], where[0], own, hidden)
    records = [
        Withheld(
            kind=kind,
            variable=variable,
            outcome=outcome,
            exposure=exposure,
            groups=count,
            fewer_than=least_listed(sizes.values()),
        )
        for (outcome, exposure, variable), own in listings.items()
        for kind, sizes in own.items()
        if (count := len(hidden[outcome, exposure, variable] & sizes.keys()))
    ]
    return (_without(results, hidden) if records else results), records


def _hidden_strata(
    exposure: ExposureResult, outcome: str, own: Mapping[Kind, Mapping[str, int]], hidden: Hidden
) -> set[str]:
    sizes, subgroups = own["strata"], own.get("subgroups")
    if subgroups and list(subgroups) != list(sizes) and nearly_coincide(sizes.values(), subgroups.values()):
        return set(sizes)
    margins = _margins(exposure, sizes)
    # A withheld subgroup must not be found by adding up its strata.
    already = [
        label
        for (column, value), labels in margins.items()
        if value in hidden.get((outcome, exposure.id, column), ())
        for label in labels
    ]
    several = len(exposure.stratified_by or ()) > 1
    return hidden_groups(sizes, list(margins.values()) if several else (), already)


def _listings(results: Results) -> Listings:
    """The size of each group. Typed strata are left alone: they are in the spec, which the PDF carries."""
    listings: Listings = {}
    exposures = {exposure.id: exposure for exposure in results.exposures}
    for exposure in exposures.values():
        if exposure.stratifier_columns:
            sizes = {s.label or "": everyone(s.levels).total for s in exposure.counts.strata or ()}
            listings[_outcome(results), exposure.id, stratifier_name(exposure)] = {"strata": sizes}
    for row in results.estimates or ():
        if row.subgroup_level is None or row.measure == RERI or row.measure.startswith("joint"):
            continue
        exposure = exposures[row.exposure or ""]
        stratified = exposure.counts.strata is not None and not exposure.counts.matched
        is_stratum = stratified and (row.model, row.subgroup) == (UNADJUSTED, stratifier_name(exposure))
        if exposure.stratifier_columns or not is_stratum:
            kinds = listings.setdefault((row.outcome, row.exposure, row.subgroup), {})
            sizes = kinds.setdefault("strata" if is_stratum else "subgroups", {})
            sizes[row.subgroup_level] = min(row.n, sizes.get(row.subgroup_level, row.n))
    return listings


def _outcome(results: Results) -> str:
    return results.outcome_id or "outcome"


def _margins(exposure: ExposureResult, labels: Collection[str]) -> dict[tuple[str, str], list[str]]:
    """The strata with each value of each stratifier's column. Table 1 or a subgroup may give their total.

    The values are read from the labels, since stored results hold nothing else.
    """
    names, margins = exposure.stratified_by or (), dict[tuple[str, str], list[str]]()
    pattern = ", ".join(f"{re.escape(name)} (.*?)" for name in names) if len(names) > 1 else "(.*)"
    for label in labels:
        if values := re.fullmatch(pattern, label, re.DOTALL):
            for key in zip(exposure.stratifier_columns or (), values.groups(), strict=False):
                margins.setdefault(key, []).append(label)
    return margins


def _without(results: Results, hidden: Hidden) -> Results:
    def is_listed(row: Estimate) -> bool:
        gone = hidden.get((row.outcome, row.exposure, row.subgroup), ())
        # The joint table sets two subgroups against each other, so it needs both.
        return not (gone and (row.subgroup_level in gone or row.measure == RERI or row.measure.startswith("joint")))

    further = (replace(f, results=f.results and _without(f.results, hidden)) for f in results.further_outcomes or ())
    return replace(
        results,
        exposures=tuple(_exposures(results, hidden)),
        estimates=results.estimates and tuple(filter(is_listed, results.estimates)),
        further_outcomes=tuple(further) or None,
    )


def _exposures(results: Results, hidden: Hidden) -> Iterator[ExposureResult]:
    for exposure in results.exposures:
        gone = {column: labels for (*own, column), labels in hidden.items() if own == [_outcome(results), exposure.id]}
        subgroups = tuple(
            replace(group, levels=tuple(label for label in group.levels if label not in gone.get(group.column, ())))
            for group in exposure.subgroups or ()
        )
        yield _without_strata(replace(exposure, subgroups=subgroups or None), gone.get(stratifier_name(exposure), ()))


def _without_strata(exposure: ExposureResult, labels: Collection[str]) -> ExposureResult:
    strata = exposure.counts.strata or ()
    if not (gone := [stratum for stratum in strata if stratum.label in labels]):
        return exposure
    comparisons = []
    for comparison in exposure.comparisons:
        if common := comparison.stratified:
            common = replace(common, strata=tuple(row for row in common.strata if row.label not in labels))
        comparisons.append(replace(comparison, stratified=common))
    return replace(
        exposure,
        counts=replace(exposure.counts, strata=tuple(stratum for stratum in strata if stratum.label not in labels)),
        unlisted_strata=UnlistedStrata(len(gone), pooled(gone)),
        comparisons=tuple(comparisons),
    )
