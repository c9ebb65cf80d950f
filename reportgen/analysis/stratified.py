"""The common odds ratio of strata or matched sets."""

from collections import Counter
from collections.abc import Sequence

from reportgen.analysis.comparisons import Stratified, StratumResult
from reportgen.analysis.measures import ODDS_RATIO, RISK_RATIO
from reportgen.core import Interval, Significance, Table, odds_ratio_interval
from reportgen.core.strata import large_sample as methods
from reportgen.core.strata.exact import ConditionalStrata
from reportgen.core.strata.large_sample import Strata
from reportgen.core.strata.risks import difference_homogeneity, ratio_homogeneity
from reportgen.core.values import undefined_interval, undefined_test
from reportgen.data.counts import Stratum, against_reference
from reportgen.data.typed import PAIR_PATTERNS

STRATIFIED_METHODS = ("mantel-haenszel", "cornfield", "exact", "mid-p")
SMALL_STRATUM = 10
CONDITIONAL_HOMOGENEITY = "conditional-homogeneity"


def stratified_method(primary: str) -> str:
    return primary if primary in STRATIFIED_METHODS else "mantel-haenszel"


def common_interval(conditional: ConditionalStrata, method: str, alpha: float, exact_moments: bool) -> Interval:
    if method == "mantel-haenszel":
        return methods.mantel_haenszel(conditional.strata, alpha)
    if method == "cornfield":
        return conditional.cornfield_interval(alpha, exact_moments)
    return conditional.tail_interval(alpha, 1 if method == "exact" else 0.5)


def without_strata(table: Table, method: str, alpha: float, exact_moments: bool) -> Interval:
    """The stratified estimator on everyone as one stratum."""
    if table.empty_margin:
        return undefined_interval(table.empty_margin)
    return common_interval(ConditionalStrata(Strata([(table, 1)])), method, alpha, exact_moments)


def homogeneity_of(common: Stratified, measure: str) -> tuple[str, Significance]:
    """The method, and the test that the strata share this measure."""
    if measure == ODDS_RATIO:
        method = CONDITIONAL_HOMOGENEITY if CONDITIONAL_HOMOGENEITY in common.tests else "tarone"
        return method, common.tests[method]
    strata = Strata((row.table, row.copies) for row in common.strata)
    if strata.count > 1 and not methods.suits_breslow_day(strata):
        return "wald", undefined_test("too many strata had small counts")
    if measure == RISK_RATIO:
        return "wald", ratio_homogeneity(strata, common.risk_ratio.estimate if common.risk_ratio else None)
    return "wald", difference_homogeneity(strata, common.risk_difference.estimate if common.risk_difference else None)


def stratified(
    strata: Sequence[Stratum], level_index: int, matched: bool, primary: str, level: float, with_risks: bool
) -> Stratified:
    alpha = 1 - level
    if matched:
        patterns: Counter[Table] = Counter()
        for stratum in strata:
            patterns[against_reference(stratum.levels, level_index)] += stratum.copies
        ordered = sorted(patterns, key=lambda table: (*table.margins[2:], -table.exposed_cases, table.exposed_noncases))
        rows = [StratumResult(table, patterns[table]) for table in ordered]
    else:
        tables = [(against_reference(stratum.levels, level_index), stratum.label) for stratum in strata]
        rows = [StratumResult(table, 1, label, odds_ratio_interval(table, primary, level)) for table, label in tables]
    found = Strata((row.table, row.copies) for row in rows)
    small = sum(copies for table, copies in found.informative if table.total < SMALL_STRATUM)
    mostly_small = 2 * small > found.count
    exact_moments = matched or mostly_small
    pairs = _pairs(rows) if matched else None

    reason = None
    if found.count:
        conditional = ConditionalStrata(found)
        exact_moments = exact_moments or not conditional.suits_gart()
        intervals = {
            method: common_interval(conditional, method, alpha, exact_moments) for method in STRATIFIED_METHODS
        }
        tests = {
            "cmh": methods.cochran_mantel_haenszel(found, 0),
            "cmh-corrected": methods.cochran_mantel_haenszel(found, 0.5),
        }
        if pairs:  # for pairs these three are the same tests under their usual names
            tests["mcnemar"], tests["mcnemar-corrected"] = tests["cmh"], tests["cmh-corrected"]
            tests["mcnemar-exact"] = conditional.tail_test(1)
    else:
        reason = "no stratum held both cases and non-cases and both exposure groups"
        if matched:
            reason = "no pair was discordant" if pairs else "no matched set varied in both exposure and outcome"
        intervals = dict.fromkeys(STRATIFIED_METHODS, undefined_interval(reason))
        names = ["cmh", "cmh-corrected", *(["mcnemar", "mcnemar-corrected", "mcnemar-exact"] if pairs else [])]
        tests = dict.fromkeys(names, undefined_test(reason))
    if not matched:
        too_small = undefined_test(f"most strata held fewer than {SMALL_STRATUM} people")
        tests["breslow-day"], tests["tarone"] = (too_small,) * 2 if mostly_small else methods.homogeneity(found)
        if tests["tarone"].p is not None and not methods.suits_breslow_day(found):
            tests[CONDITIONAL_HOMOGENEITY] = conditional.homogeneity()
    ratio, difference = methods.mantel_haenszel_risks(found, alpha) if with_risks else (None, None)
    return Stratified(
        matched=matched,
        n=sum(row.copies * row.table.total for row in rows),
        informative=found.count,
        uninformative=sum(row.copies for row in rows) - found.count,
        exact_moments=exact_moments,
        mantel_haenszel=intervals["mantel-haenszel"].estimate,
        conditional_mle=intervals["exact"].estimate,
        intervals=intervals,
        tests=tests,
        strata=tuple(rows),
        pairs=pairs,
        risk_ratio=ratio,
        risk_difference=difference,
        reason=reason,
    )


def _pairs(rows: Sequence[StratumResult]) -> dict[str, int] | None:
    """The pair table, if every set that has a case and a control has just one of each."""
    complete = {row.table: row.copies for row in rows if all(row.table.margins[2:])}
    if not complete or any(table.total != 2 for table in complete):
        return None
    return {kind: complete.get(against_reference(levels, 1), 0) for kind, levels in PAIR_PATTERNS.items()}
