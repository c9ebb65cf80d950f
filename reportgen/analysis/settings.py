"""What the spec asks of every exposure."""

from dataclasses import dataclass

from reportgen.analysis.measures import ODDS_RATIO, RISK_DIFFERENCE, ratio_behind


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
    def scale(self) -> str:
        """The measure on which strata and subgroups are compared."""
        return RISK_DIFFERENCE if self.measure == RISK_DIFFERENCE else self.ratio

    @property
    def ratio_of_tests(self) -> str:
        """That of the model which gives the measure: differences come from the logistic one."""
        return ODDS_RATIO if self.measure == RISK_DIFFERENCE else self.ratio

    @property
    def models_risks(self) -> bool:
        return self.has_risks and (self.measure != ODDS_RATIO or self.attributable)
