"""What can be estimated. Tables, plots, exports and diffs take a measure's name and scale from here."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

ODDS_RATIO, RISK_RATIO, RISK_DIFFERENCE, RISK = "odds-ratio", "risk-ratio", "risk-difference", "risk"
EFFECTIVENESS, RERI = "effectiveness", "reri"
ATTRIBUTABLE, PREVENTED = "attributable-fraction", "prevented-fraction"
FREQUENT_OUTCOME = 0.1  # above this risk in any group, an odds ratio is given with the risk ratio


@dataclass(frozen=True)
class MeasureKind:
    name: str  # in a cross-sectional study, "risk" reads "prevalence"
    scale: Literal["ratio", "points", "percent", "plain"]
    null: float | None  # the value for no difference


MEASURES: Mapping[str, MeasureKind] = {
    ODDS_RATIO: MeasureKind("odds ratio", "ratio", 1),
    RISK_RATIO: MeasureKind("risk ratio", "ratio", 1),
    RISK_DIFFERENCE: MeasureKind("risk difference", "points", 0),
    RISK: MeasureKind("risk", "percent", None),
    EFFECTIVENESS: MeasureKind("effectiveness", "percent", 0),
    # Against those who have neither the exposure nor the subgroup's second level.
    f"joint-{ODDS_RATIO}": MeasureKind("joint odds ratio", "ratio", 1),
    f"joint-{RISK_RATIO}": MeasureKind("joint risk ratio", "ratio", 1),
    RERI: MeasureKind("RERI", "plain", 0),
    ATTRIBUTABLE: MeasureKind("attributable fraction", "percent", 0),
    f"population-{ATTRIBUTABLE}": MeasureKind("population attributable fraction", "percent", 0),
    PREVENTED: MeasureKind("prevented fraction", "percent", 0),
    f"population-{PREVENTED}": MeasureKind("population prevented fraction", "percent", 0),
}


def ratio_behind(measure: str, design: str) -> str:
    """The ratio on whose scale a study with this measure is modelled and tested."""
    return ODDS_RATIO if measure == ODDS_RATIO or design == "case-control" else RISK_RATIO
