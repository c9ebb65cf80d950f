"""Everything that may be said about one exposure."""

from dataclasses import dataclass

from reportgen.analysis.comparisons import Comparison, ExposureResult
from reportgen.analysis.estimates import (
    ADJUSTED,
    MATCHED,
    SAME_PEOPLE,
    STRATIFIED,
    UNADJUSTED,
    Estimate,
    Model,
    Rows,
    Test,
)
from reportgen.analysis.measures import ODDS_RATIO, RISK_RATIO
from reportgen.analysis.results import Results
from reportgen.findings.adjustment import Adjustment, adjustment, far_apart
from reportgen.findings.agreement import Agreement, agreements
from reportgen.findings.association import Association, association, holds
from reportgen.findings.cautions import Caution, cautions
from reportgen.findings.heterogeneity import Heterogeneity, heterogeneity
from reportgen.findings.trend import Trend, trend

FREQUENT_OUTCOME = 0.1


@dataclass(frozen=True, eq=False)
class Contrast:
    """One level against the reference."""

    leading: Association
    unadjusted: Estimate
    model: Model | None  # the regression that was asked for
    failed: Estimate | None  # its row, if it gave no estimate
    adjustment: Adjustment | None
    stratified: Estimate | None  # where a regression leads instead
    heterogeneity: Heterogeneity | None
    homogeneity: Test | None
    risk_ratio: Estimate | None  # at the leading adjustment if there is one there, and otherwise unadjusted
    common_outcome: bool
    agreements: dict[str, Agreement]
    depends_on_method: bool
    cautions: tuple[Caution, ...]

    @property
    def row(self) -> Estimate:
        return self.leading.row

    @property
    def is_adjusted(self) -> bool:
        return self.row.model != UNADJUSTED

    @property
    def opposes_crude(self) -> bool:
        return (self.row.side or 0) * (self.unadjusted.side or 0) < 0

    @property
    def clearly_opposes_crude(self) -> bool:
        return self.opposes_crude and far_apart(self.row.estimate, self.unadjusted.estimate)

    @property
    def stratified_differs(self) -> bool:
        """From the regression, in its size or its conclusion."""
        row = self.stratified
        if row is None or row.direction is None:
            return False
        return row.direction != self.row.direction or far_apart(row.estimate, self.row.estimate)

    @property
    def risk_ratio_disagrees(self) -> bool:
        """The two intervals are by different methods, so near the boundary one may exclude 1 alone."""
        ratio = self.risk_ratio
        if ratio is None or ratio.model != self.row.model or None in (ratio.direction, self.row.direction):
            return False
        return ratio.direction != self.row.direction


@dataclass(frozen=True, eq=False)
class ExposureFindings:
    exposure: ExposureResult
    model: str  # the fullest analysis that leads for any level
    contrasts: tuple[Contrast, ...]
    overall: Test | None
    trend: Trend | None
    noteworthy: bool

    @property
    def heterogeneous(self) -> bool:
        return any(contrast.heterogeneity for contrast in self.contrasts)

    @property
    def smallest_log10_p(self) -> float:
        rows: list[Estimate | Test | None] = [self.overall, self.trend.test if self.trend else None]
        rows += [c.heterogeneity.test if c.heterogeneity else c.row for c in self.contrasts]
        return min((row.log10_p or 0 for row in rows if row), default=0)


class Examiner:
    def __init__(self, results: Results) -> None:
        self._results, self._alpha = results, 1 - results.confidence_level
        self.estimates, self.tests = (
            Rows(results.estimates or (), results.outcome_id),
            Rows(results.tests or (), results.outcome_id),
        )
        self.models = Rows(results.models or (), results.outcome_id)

    def examine(self, exposure: ExposureResult) -> ExposureFindings:
        contrasts = tuple(self._contrast(exposure, comparison) for comparison in exposure.comparisons)
        leading = {contrast.row.model for contrast in contrasts}
        model = next(name for name in (ADJUSTED, MATCHED, STRATIFIED, UNADJUSTED) if name in leading)
        overall, shape = self.tests.one(exposure.id, kind="overall", model=model), self._trend(exposure, model)
        noteworthy = (
            any(contrast.heterogeneity or contrast.row.direction for contrast in contrasts)
            or any(contrast.stratified and contrast.stratified.direction for contrast in contrasts)
            or holds(overall, self._alpha)
            or bool(shape and (shape.established or shape.non_linearity))
        )
        return ExposureFindings(exposure, model, contrasts, overall, shape, noteworthy)

    def _contrast(self, exposure: ExposureResult, comparison: Comparison) -> Contrast:
        rows = {(row.model, row.measure): row for row in self.estimates.all(exposure.id, level=comparison.level)}
        leading = next(row for row in rows.values() if row.leading)
        unadjusted, model = rows[UNADJUSTED, ODDS_RATIO], self.models.one(exposure.id, model=ADJUSTED)
        common = self._is_common(comparison)
        moved = None
        if same_people := rows.get((SAME_PEOPLE, ODDS_RATIO)):
            position = exposure.comparisons.index(comparison) + 1, len(exposure.counts.levels)
            before = rows.get((MATCHED, ODDS_RATIO), unadjusted)
            moved = adjustment(
                before, same_people, leading, model if leading.model == ADJUSTED else None, position, common
            )

        def strata(measure: str) -> list[Estimate]:
            return self.estimates.in_subgroups(exposure.id, level=comparison.level, measure=measure)

        homogeneity = next(iter(self.tests.in_subgroups(exposure.id, level=comparison.level)), None)
        ratios = [rows.get((name, RISK_RATIO)) for name in (leading.model, MATCHED, UNADJUSTED)]
        methods = agreements(comparison)
        return Contrast(
            leading=association(leading),
            unadjusted=unadjusted,
            model=model,
            failed=rows[ADJUSTED, ODDS_RATIO] if model and leading.model != ADJUSTED else None,
            adjustment=moved,
            stratified=rows.get((STRATIFIED, ODDS_RATIO)) if leading.model == ADJUSTED else None,
            heterogeneity=heterogeneity(
                homogeneity, strata(ODDS_RATIO), strata(RISK_RATIO) if common else (), self._alpha
            ),
            homogeneity=homogeneity,
            risk_ratio=next((row for row in ratios if row and row.estimate is not None), None),
            common_outcome=common,
            agreements=methods,
            depends_on_method=methods[comparison.headline.analysis].split,
            cautions=tuple(cautions(exposure, comparison, model, self._results.primary_method, common)),
        )

    def _is_common(self, comparison: Comparison) -> bool:
        """In either group, which is where an odds ratio parts from the risk ratio."""
        a, b, c, d = comparison.table.cells
        frequent = a > FREQUENT_OUTCOME * (a + b) or c > FREQUENT_OUTCOME * (c + d)
        return frequent and self._results.design != "case-control"

    def _trend(self, exposure: ExposureResult, model: str) -> Trend | None:
        counts, test = exposure.counts, self.tests.one(exposure.id, kind="trend", model=model)
        if test is None or test.p is None:
            return None
        named = zip(counts.level_labels or (), counts.scores or (), counts.levels, strict=True)
        rows = self.estimates.all(exposure.id, model=model, measure=ODDS_RATIO)
        return trend(
            test,
            slope=next((row for row in rows if row.per), None),
            non_linearity=self.tests.one(exposure.id, kind="non-linearity", model=model),
            unadjusted=None if model == UNADJUSTED else self.tests.one(exposure.id, kind="trend", model=UNADJUSTED),
            levels=[row for row in rows if row.level is not None],
            scores={label: score for label, score, people in named if people.total},
            alpha=self._alpha,
        )
