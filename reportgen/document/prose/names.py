"""What methods, measures and rows are called."""

from reportgen.analysis.comparisons import ExposureResult
from reportgen.analysis.estimates import SAME_PEOPLE, STRATIFIED, Estimate, Test
from reportgen.analysis.measures import MEASURES
from reportgen.core import INTERVAL_METHODS

OTHER_METHOD_NAMES = {"mantel-haenszel": "Mantel–Haenszel", "profile": "Profile likelihood", "wald": "Wald"}
_COMMON_NOUNS = ("Exact", "Mid-P", "Mixed", "Test-based", "Linear", "Profile")


def method_name(method: str) -> str:
    return OTHER_METHOD_NAMES.get(method) or INTERVAL_METHODS[method].name


def method_in_prose(method: str) -> str:
    """'Cornfield, uncorrected' as 'uncorrected Cornfield', and 'Exact' as 'exact'."""
    name, _, qualifier = method_name(method).partition(", ")
    name = name[0].lower() + name[1:] if name.startswith(_COMMON_NOUNS) else name
    return f"{qualifier} {name}".strip()


def measure_name(measure: str, design: str) -> str:
    name = MEASURES[measure].name
    return name.replace("risk", "prevalence") if design == "cross-sectional" else name


def estimate_name(row: Estimate, design: str) -> str:
    """Such as 'adjusted odds ratio'."""
    kind = {STRATIFIED: "common", SAME_PEOPLE: "same-people"}.get(row.model, row.model)
    return f"{kind} {measure_name(row.measure, design)}"


def per_step(exposure: ExposureResult) -> str:
    """What a slope over ordered levels is per."""
    scores = exposure.counts.scores or ()
    return "per level" if all(score - scores[0] == index for index, score in enumerate(scores)) else "per unit of score"


def row_subject(row: Estimate | Test, exposure: ExposureResult | None) -> str:
    """The people and the comparison that a row is about."""
    if exposure is None:
        return "all participants"
    labels, name = exposure.counts.level_labels, exposure.label
    if isinstance(row, Estimate) and MEASURES[row.measure].null is None:
        name = f"{name}, {row.level}"
    elif labels and row.level is not None:
        name = f"{name}, {row.level} versus {labels[0]}"
    return name if row.subgroup_level is None else f"{name} ({row.subgroup}: {row.subgroup_level})"
