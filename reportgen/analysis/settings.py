"""What the spec asks of every exposure."""

from dataclasses import dataclass

from reportgen.analysis.measures import ODDS_RATIO, ratio_behind


@dataclass(frozen=True)
class Settings:
    design: str
    level: float
    methods: tuple[str, ...]
    measure: str
    coverage: bool
    attributable: bool
    independent: bool  # no clusters and no survey

    @property
    def alpha(self) -> float:
        return 1 - self.level

    @property
    def has_risks(self) -> bool:
        return self.design != "case-control"

    @property
    def ratio(self) -> str:
        return ratio_behind(self.measure, self.design)

    @property
    def models_risks(self) -> bool:
        return self.has_risks and (self.measure != ODDS_RATIO or self.attributable)
