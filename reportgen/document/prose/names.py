"""What methods, measures and rows are called."""

import re
from collections.abc import Sequence

from reportgen.analysis.comparisons import ExposureResult
from reportgen.analysis.estimates import ALL_LEVELS, MATCHED, SAME_PEOPLE, STRATIFIED, UNADJUSTED, Estimate, Test
from reportgen.analysis.measures import MEASURES, RISK
from reportgen.core import INTERVAL_METHODS
from reportgen.data.counts import Continuous
from reportgen.document.model.numbers import Style

OTHER_METHOD_NAMES = {
    "mantel-haenszel": "Mantel–Haenszel",
    "profile": "Profile likelihood",
    "wald": "Wald",
    "robust-wald": "Robust Wald",
}
_COMMON_NOUNS = ("Exact", "Mid-P", "Mixed", "Test-based", "Linear", "Profile", "Robust")
_PLURALS = (
    ("child", "children"), (r"\bperson", "people"), (r"\b(wo)?man", r"\1men"), ("mouse", "mice"), ("tooth", "teeth"),
    ("(?<=[^aeiou])y", "ies"), ("(s|x|ch|sh)", r"\1es"),
)  # fmt: skip
_SINGULARS = {
    "children": "child", "people": "person", "feet": "foot", "teeth": "tooth", "vertebrae": "vertebra",
    "diagnoses": "diagnosis", "metastases": "metastasis", "criteria": "criterion",
}  # fmt: skip
# Not a symbol, such as ms.
_PLURAL_UNIT = re.compile(
    r"^((?:(?!per |of )[a-z-]+[a-rt-z] )*?(?![a-z-]*(?:ss|us|is)\b)[a-z-]{3,}?)((?<!calor)ies|(?<=ch)es|s)\b"
)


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
    kinds = {UNADJUSTED: UNADJUSTED, MATCHED: MATCHED, STRATIFIED: "pooled", SAME_PEOPLE: "same-people"}
    kinds[ALL_LEVELS] = ALL_LEVELS
    return f"{kinds.get(row.model, 'adjusted')} {measure_name(row.measure, design)}"


def plural(name: str) -> str:
    return "estimates of effectiveness" if name == "effectiveness" else noun_forms([name])[1]


def readable(value: float) -> float:
    """A computed median or knot has more digits than anyone would type."""
    return round(value) if abs(value) >= 1000 else float(f"{value:.4g}")


def with_unit(value: float, continuous: Continuous, style: Style) -> str:
    unit = continuous.unit or ""
    first, space, rest = unit.partition(" ")
    if value == 1 and first in _SINGULARS:
        unit = _SINGULARS[first] + space + rest
    elif value == 1:
        unit = _PLURAL_UNIT.sub(lambda found: found[1] + "y" * (found[2] == "ies"), unit)
    is_as_typed = round(value, 2) == float(f"{value:.12g}")
    written = style.as_given if unit and unit != "year" else style.value  # only a bare figure may be a year
    return f"{written(value if is_as_typed else readable(value))}{after_a_figure(unit)}"


def after_a_figure(unit: str | None) -> str:
    return f" {unit}" if unit and not unit.startswith("%") else unit or ""


def per_units(continuous: Continuous, style: Style) -> str:
    per = continuous.per or 1
    if continuous.unit is None:
        return "per unit" if per == 1 else f"per {style.value(per)} units"
    return f"per {with_unit(per, continuous, style)}".replace("per 1 ", "per ")


def per_step(exposure: ExposureResult, style: Style) -> str:
    """What a slope is per."""
    if exposure.continuous:
        return per_units(exposure.continuous, style)
    scores = exposure.counts.scores or ()
    return "per level" if all(score - scores[0] == index for index, score in enumerate(scores)) else "per unit of score"


def row_subject(row: Estimate | Test, exposure: ExposureResult | None, primary_outcome: str | None) -> str:
    """The people and the comparison that a row is about."""
    name, labels = (exposure.label, exposure.counts.level_labels) if exposure else ("all participants", None)
    if row.level is not None and exposure:
        against_reference = isinstance(row, Test) or not (row.measure == RISK or row.measure.startswith("joint"))
        if labels and against_reference:
            name = f"{name}, {row.level} versus {labels[0]}"
        elif exposure.continuous or not against_reference:
            name = f"{name}, {row.level}"
    asides = [] if row.outcome == (primary_outcome or "outcome") else [f"outcome: {row.outcome}"]
    if row.subgroup_level is not None:
        asides.append(f"{row.subgroup}: {row.subgroup_level}")
    elif row.subgroup is not None:
        asides.append(f"by {row.subgroup}")
    if row.sensitivity is not None:
        asides.append(f"sensitivity analysis: {row.sensitivity}")
    return f"{name} ({'; '.join(asides)})" if asides else name


def noun_forms(given: Sequence[str]) -> tuple[str, str]:
    """The singular and the plural."""
    word = given[0]
    plurals = (re.sub(f"{ending}$", instead, word) for ending, instead in _PLURALS if re.search(f"{ending}$", word))
    return word, given[1] if len(given) > 1 else next(plurals, f"{word}s")


def is_death(outcome: str) -> bool:
    return bool(re.search(r"^death( from |$)| death$", outcome)) and not re.search(" (or|and) ", outcome)


def cases_of(count: str, is_one: bool, outcome: str) -> str:
    """'12 cases of asthma', but '12 deaths from melanoma'."""
    if is_death(outcome):
        return f"{count} {outcome if is_one else outcome.replace('death', 'deaths', 1)}"
    of = f" with {outcome}" if re.match("an? ", outcome) else f" of {outcome}"
    return f"{count} {'case' if is_one else 'cases'}{'' if outcome == 'the outcome' else of}"
