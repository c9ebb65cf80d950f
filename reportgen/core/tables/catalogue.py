"""Every interval method and test. The spec, the commands and the report all read these two tables."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from difflib import get_close_matches
from typing import Literal, TypeVar

from reportgen.core.tables import closed_form, cornfield, exact, significance
from reportgen.core.tables.table import Table
from reportgen.core.values import Interval, Significance, alpha_of, undefined_interval, undefined_test

Entry = TypeVar("Entry")


@dataclass(frozen=True)
class IntervalMethod:
    name: str
    compute: Callable[[Table, float], Interval]
    estimate: Literal["sample", "half_corrected", "conditional_mle"]
    test: str | None  # a key of TESTS, or "z" for the log estimate over its standard error
    effort: Literal["closed form", "iterative", "enumeration"]
    references: tuple[str, ...]
    variant: str  # what tells it from other methods that go by the same name
    recommended: bool = True


@dataclass(frozen=True)
class AssociationTest:
    name: str
    compute: Callable[[Table], Significance]
    reference: str
    variant: str


# fmt: off
INTERVAL_METHODS: Mapping[str, IntervalMethod] = {
    "cornfield": IntervalMethod(
        "Cornfield", cornfield.corrected, "sample", "yates", "iterative", ("cornfield", "fleiss"),
        "Cornfield’s method with continuity correction"),
    "cornfield-uncorrected": IntervalMethod(
        "Cornfield, uncorrected", cornfield.uncorrected, "sample", "pearson", "iterative", ("cornfield",),
        "Cornfield’s method without continuity correction"),
    "miettinen-nurminen": IntervalMethod(
        "Miettinen–Nurminen", cornfield.miettinen_nurminen, "sample", "n-1", "iterative", ("miettinen-nurminen",),
        "the Miettinen–Nurminen score method"),
    "exact": IntervalMethod(
        "Exact", exact.central, "conditional_mle", "fisher-central", "enumeration", ("cornfield",),
        "the exact conditional method with equal tails"),
    "mid-p": IntervalMethod(
        "Mid-P", exact.mid_p, "conditional_mle", "mid-p", "enumeration", ("lancaster",),
        "the conditional mid-P method"),
    "baptista-pike": IntervalMethod(
        "Baptista–Pike", exact.baptista_pike, "conditional_mle", "fisher", "enumeration", ("baptista-pike",),
        "the Baptista–Pike exact method"),
    "blaker": IntervalMethod(
        "Blaker", exact.blaker, "conditional_mle", "blaker", "enumeration", ("blaker",),
        "Blaker’s exact method"),
    "woolf": IntervalMethod(
        "Woolf", closed_form.woolf, "sample", "z", "closed form", ("woolf", "bland-altman"),
        "Woolf’s logit method"),
    "gart": IntervalMethod(
        "Gart", closed_form.gart, "half_corrected", "z", "closed form", ("gart-1966",),
        "Gart’s logit method with ½ added to each cell"),
    "logit-mixed": IntervalMethod(
        "Mixed logit", closed_form.logit_mixed, "half_corrected", "z", "closed form", ("fleiss",),
        "the logit method with ½ added in the estimate but not in its standard error"),
    "test-based": IntervalMethod(
        "Test-based", closed_form.miettinen_test_based, "half_corrected", "yates", "closed form", ("miettinen",),
        "Miettinen’s test-based method"),
    "linear": IntervalMethod(
        "Linear", closed_form.linear, "half_corrected", None, "closed form", ("fleiss",),
        "the linear method on the odds ratio", recommended=False),
    "linear-reciprocal": IntervalMethod(
        "Linear, reciprocal", closed_form.linear_reciprocal, "half_corrected", None, "closed form", ("fleiss",),
        "the linear method on its reciprocal", recommended=False),
}

TESTS: Mapping[str, AssociationTest] = {
    "pearson": AssociationTest(
        "Pearson chi-square", significance.pearson, "pearson", "Pearson’s chi-square test without correction"),
    "yates": AssociationTest(
        "Yates chi-square", significance.yates, "yates", "the chi-square test with Yates’s correction"),
    "n-1": AssociationTest(
        "N − 1 chi-square", significance.n_minus_one, "campbell", "the N − 1 chi-square test"),
    "fisher": AssociationTest(
        "Fisher exact", significance.fisher, "fisher", "Fisher’s exact test (summing tables no more probable)"),
    "fisher-central": AssociationTest(
        "Fisher exact, central", significance.fisher_central, "fisher", "Fisher’s exact test (twice the smaller tail)"),
    "mid-p": AssociationTest(
        "Mid-P", significance.mid_p, "lancaster", "the mid-P test"),
    "blaker": AssociationTest(
        "Blaker exact", significance.blaker, "blaker", "Blaker’s exact test"),
}
# fmt: on


def _look_up(catalogue: Mapping[str, Entry], key: str) -> Entry:
    if key not in catalogue:
        choices = get_close_matches(key, catalogue, 1) or catalogue
        raise ValueError(f"unknown method {key!r}; did you mean {' or '.join(map(repr, choices))}?")
    return catalogue[key]


def odds_ratio_interval(table: Table, method: str = "cornfield", confidence_level: float = 0.95) -> Interval:
    """A confidence interval for the odds ratio. Where it is undefined, its limits are None and `reason` says why."""
    entry, alpha = _look_up(INTERVAL_METHODS, method), alpha_of(confidence_level)
    reason = table.empty_margin
    return undefined_interval(reason) if reason else entry.compute(table, alpha)


def association_test(table: Table, method: str = "yates") -> Significance:
    """A two-sided test that the odds ratio is 1."""
    entry, reason = _look_up(TESTS, method), table.empty_margin
    return undefined_test(reason) if reason else entry.compute(table)
