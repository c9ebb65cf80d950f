"""What can be estimated. Tables, plots, exports and diffs take a measure's name and scale from here."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

ODDS_RATIO, RISK_RATIO, RISK_DIFFERENCE, RISK = "odds-ratio", "risk-ratio", "risk-difference", "risk"


@dataclass(frozen=True)
class MeasureKind:
    name: str  # in a cross-sectional study, "risk" reads "prevalence"
    scale: Literal["ratio", "points", "percent"]
    null: float | None  # the value for no difference


MEASURES: Mapping[str, MeasureKind] = {
    ODDS_RATIO: MeasureKind("odds ratio", "ratio", 1),
    RISK_RATIO: MeasureKind("risk ratio", "ratio", 1),
    RISK_DIFFERENCE: MeasureKind("risk difference", "points", 0),
    RISK: MeasureKind("risk", "percent", None),
}
