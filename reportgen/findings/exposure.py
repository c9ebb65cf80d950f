"""Everything that may be said about one exposure."""

import math
from dataclasses import dataclass

from reportgen.analysis.comparisons import Comparison, ExposureResult
from reportgen.analysis.estimates import MATCHED, STRATIFIED, UNADJUSTED, Estimate, Model, Test
from reportgen.analysis.measures import RISK_DIFFERENCE
from reportgen.findings.adjustment import Adjustment, Movement
from reportgen.findings.agreement import Agreement
from reportgen.findings.association import Association, Verdict
from reportgen.findings.cautions import IN_THE_PAPER, UNSTABLE, Caution, Concern
from reportgen.findings.curve import Curve
from reportgen.findings.heterogeneity import Heterogeneity
from reportgen.findings.scale import NOTABLE, PRINTS_AS_ONE, distances, far_apart, gap, size, span
from reportgen.findings.trend import Trend


@dataclass(frozen=True, eq=False)
class Contrast:
    """One level or value against the reference, or a slope."""

    leading: Association
    comparison: Comparison | None  # a continuous exposure has none
    unadjusted: Estimate
    model: Model | None  # the last regression that was asked for
    failed: Estimate | None  # its row, if it gave no estimate
    adjustment: Adjustment | None
    earlier: Estimate | None  # from the model before the leading one, if that one's terms are among its own
    stratified: Estimate | None  # where a regression leads instead
    all_levels: Estimate | None  # where the leading estimate is of this level and the reference alone
    between_strata: Heterogeneity | None
    homogeneity: Test | None
    risk_ratio: Estimate | None  # beside an odds ratio: at the leading adjustment if there is one, or else crude
    other_measure: Estimate | None  # where a risk measure leads: the other of the ratio and the difference
    standardised: tuple[float, float] | None  # and a regression's risks, at this level and at the reference
    common_outcome: bool
    lost_to_multiplicity: bool
    agreements: dict[str, Agreement]
    depends_on_method: bool
    doubted_by_exact_test: bool  # on small counts, the interval excludes no difference but Fisher's test does not
    cautions: tuple[Caution, ...]

    @property
    def row(self) -> Estimate:
        return self.leading.row

    @property
    def heterogeneity(self) -> Heterogeneity | None:
        return self.between_strata if self.between_strata and self.between_strata.is_firm else None

    @property
    def is_adjusted(self) -> bool:
        return self.row.model != UNADJUSTED

    @property
    def opposes_crude(self) -> bool:
        """A clear association that all but vanishes has not reversed, on whichever side it ends."""
        first, second = size(self.row) or 0, size(self.unadjusted) or 0
        if self.only_crude_excludes_null and abs(first) < NOTABLE / 2:
            return False
        return min(first, second) < -PRINTS_AS_ONE and max(first, second) > PRINTS_AS_ONE

    @property
    def clearly_opposes_crude(self) -> bool:
        return self.opposes_crude and far_apart(self.unadjusted, self.row)

    @property
    def is_reversed_by_matching(self) -> bool:
        """The crude counts point the other way, and the matched estimate before any adjustment does not."""
        return self.comparison is not None and self.clearly_opposes_crude and self._before.side == self.row.side

    @property
    def _before(self) -> Estimate:
        return self.adjustment.unadjusted if self.adjustment else self.row

    @property
    def only_crude_excludes_null(self) -> bool:
        return bool(self._before.direction) and self.row.direction == 0

    @property
    def has_reversed(self) -> bool:
        """From an unadjusted estimate that showed an association, or to an adjusted one that does."""
        is_reversal = self.adjustment is not None and (self._before.side or 0) * (self.row.side or 0) == -1
        if self.adjustment and self._before.model == MATCHED and self.adjustment.same_people.side == self.row.side:
            return False  # only the estimator reversed it
        far_side = self.row if self._before.direction else self._before
        return is_reversal and self.has_moved and abs(size(far_side) or 0) >= NOTABLE / 2

    @property
    def has_moved(self) -> bool:
        """From its unadjusted estimate, where either shows an association."""
        return bool(self._before.direction or self.row.direction) and far_apart(self._before, self.row)

    @property
    def has_moved_far(self) -> bool:
        """By over a third of the larger association: too far for a list to pass over."""
        step = abs(gap(self._before, self.row) or 0)
        return self.has_moved and 3 * step > max(distances(self._before, self.row))

    @property
    def moved_with_last_model(self) -> bool:
        """From the earlier model's estimate: by a fifth, or by a tenth with another conclusion."""
        earlier = self.earlier
        if earlier is None or not (earlier.direction or self.row.direction) or not far_apart(earlier, self.row):
            return False
        return earlier.direction != self.row.direction or abs(gap(earlier, self.row) or 0) >= 2 * NOTABLE

    def _spans(self, ratio: float) -> bool:
        """Whether the upper limit is over so many times the lower."""
        limits = span(self.row)
        return limits is not None and limits[1] - limits[0] > math.log(ratio)

    @property
    def is_far_out(self) -> bool:
        """On a curve, so wide an interval means that almost no one nearby had one of the two outcomes."""
        return self._spans(100)

    @property
    def pools_nothing(self) -> bool:
        """Its estimate is stratified, but only one of the strata is informative."""
        common = self.comparison and self.comparison.stratified
        return bool(common and self.row.model == STRATIFIED and common.informative == 1 < len(common.strata))

    @property
    def depends_on_other_levels(self) -> bool:
        """One fit of all the levels gives an estimate a fifth apart, or a tenth apart with another conclusion."""
        joint = self.all_levels
        if joint is None or not (joint.direction or self.row.direction):
            return False
        return abs(gap(self.row, joint) or 0) >= (2 if joint.direction == self.row.direction else 1) * NOTABLE

    @property
    def rests_on_few(self) -> bool:
        table = self.unadjusted.table
        is_thin = table is not None and 0 < min(table.cells) <= 2 and self.is_far_out
        return is_thin or any(each.concern in UNSTABLE for each in self.cautions)

    @property
    def is_cautioned(self) -> bool:
        """In the paper's paragraph of cautions."""
        return any(each.concern in IN_THE_PAPER for each in self.cautions)

    @property
    def is_of_a_thin_model(self) -> bool:
        """With few events per term, and an upper limit over 20 times the lower."""
        return self._spans(20) and any(each.concern is Concern.FEW_EVENTS for each in self.cautions)

    @property
    def is_unstable(self) -> bool:
        """So it should not stand for its exposure's other levels."""
        return self.pools_nothing or any(each.concern in UNSTABLE for each in self.cautions)

    @property
    def is_finite_by_penalty(self) -> bool:
        table = self.unadjusted.table
        is_penalised = self.model and self.model.firth and self.row.method == "profile"
        return bool(is_penalised and table and 0 in table.cells and not table.empty_margin)

    @property
    def stratified_differs(self) -> bool:
        """From the regression, in its size or its conclusion."""
        row = self.stratified
        if row is None or row.direction is None:
            return False
        return row.direction != self.row.direction or far_apart(self.row, row)

    @property
    def cited_risk_ratio(self) -> Estimate | None:
        """Where the outcome is common enough for it to differ from the odds ratio."""
        row = self.risk_ratio
        if row is None or row.lower is None or not self.common_outcome or self.leading.extreme:
            return None
        return row if self.has_like_risk_ratio or math.isfinite(size(row) or 0) else None

    @property
    def risk_ratio_varies(self) -> bool:
        """Along a slope: one so far below the odds ratio is an average of risks near 0 and near 1."""
        own, odds = self.risk_ratio and self.risk_ratio.estimate, self.row.estimate
        return bool(self.row.per and own and odds and abs(math.log(odds)) > 3 * abs(math.log(own)))

    @property
    def has_like_risk_ratio(self) -> bool:
        """One from the leading analysis."""
        return self.risk_ratio is not None and self.risk_ratio.model == self.row.model

    @property
    def _by_both_models(self) -> tuple[float, float] | None:
        """The log ratio of the standardised risks, and the Poisson fit's."""
        poisson = self.other_measure if self.row.measure == RISK_DIFFERENCE else self.row
        given = size(poisson) if poisson else None
        if not (self.standardised and all(self.standardised)) or given is None:
            return None
        return math.log(self.standardised[0] / self.standardised[1]), given

    @property
    def models_differ_slightly(self) -> bool:
        """By 2%, which a reader who divides the risks will see, but by too little to matter."""
        both = self._by_both_models
        return both is not None and abs(both[0] - both[1]) >= NOTABLE / 5 and self.logistic_ratio is None

    @property
    def logistic_ratio(self) -> Movement | None:
        """How the ratio of the standardised risks stands to the Poisson fit's, where they differ by a tenth."""
        if self._by_both_models is None:
            return None
        implied, given = self._by_both_models
        if implied * given < 0 and abs(implied - given) >= NOTABLE / 2:
            return Movement.REVERSED
        if abs(implied - given) < NOTABLE:
            return None
        return Movement.AWAY if abs(implied) > abs(given) else Movement.TOWARDS

    def disagrees_with(self, other: Estimate) -> bool:
        """Another measure of the same analysis is by another method, so near the boundary one may exclude 1 alone."""
        if other.model != self.row.model or None in (other.direction, self.row.direction):
            return False
        return bool(other.direction) != bool(self.row.direction)

    @property
    def needs_explaining(self) -> bool:
        """Its estimate would mislead in a bare list."""
        moved = self.adjustment is not None and self.adjustment.moved_by_missing
        is_odd = (
            self.leading.extreme or self.is_finite_by_penalty or self.clearly_opposes_crude or self.stratified_differs
        )
        return bool(moved or self.failed or is_odd or self.doubted_by_exact_test)


@dataclass(frozen=True, eq=False)
class ExposureFindings:
    exposure: ExposureResult
    model: str  # the fullest analysis that leads for any level
    intended: str  # the fullest that was asked for
    contrasts: tuple[Contrast, ...]
    overall: Test | None
    differs_overall: bool
    trend: Trend | None
    adjusted_trend: Trend | None  # where the regression gave one, but no estimate for any separate level
    curve: Curve | None
    interactions: tuple[Test, ...]
    between_subgroups: tuple[Heterogeneity, ...]
    noteworthy: bool

    @property
    def differing_subgroups(self) -> list[Heterogeneity]:
        return [each for each in self.between_subgroups if each.is_firm]

    @property
    def hints(self) -> list[Heterogeneity]:
        """Differences that are not firm."""
        every = (*(contrast.between_strata for contrast in self.contrasts), *self.between_subgroups)
        return [each for each in every if each and not each.is_firm]

    @property
    def differences(self) -> list[Heterogeneity]:
        """The firm ones, between strata and between subgroups."""
        return [*(c.heterogeneity for c in self.contrasts if c.heterogeneity), *self.differing_subgroups]

    @property
    def is_single(self) -> bool:
        """Whether one estimate is all that there is to give."""
        return len(self.contrasts) == 1 and not (self.exposure.continuous and self.exposure.continuous.knots)

    @property
    def has_shape(self) -> bool:
        """Whether a test speaks of its levels, or its curve, as a whole."""
        tested = not self.exposure.continuous and self.overall is not None and self.overall.p is not None
        return bool(self.trend or self.curve or tested)

    @property
    def is_null(self) -> bool:
        """Whether no interval, and no test of the levels as a whole, shows an association."""
        has_trend = self.trend is not None and self.trend.established
        return not (self.differs_overall or has_trend or any(contrast.row.direction for contrast in self.contrasts))

    @property
    def has_lone_levels(self) -> bool:
        """Whether some of its levels show an association that no test of them all bears out."""
        is_borne_out = self.differs_overall or (self.trend is not None and self.trend.established)
        is_of_levels = self.has_shape and not self.exposure.continuous and len(self.contrasts) > 1
        return is_of_levels and not is_borne_out and not self.is_null and not self.differences

    @property
    def fits_a_list(self) -> bool:
        return self.is_single and not (self.differences or self.hints) and not self.contrasts[0].needs_explaining

    @property
    def is_unremarkable(self) -> bool:
        """One open-ended interval, about which there is nothing more to say."""
        if not self.fits_a_list or self.noteworthy:
            return False
        only = self.contrasts[0]
        is_open_ended = only.leading.verdict in (Verdict.IMPRECISE, Verdict.INCONCLUSIVE)
        return is_open_ended and not (only.only_crude_excludes_null or only.depends_on_method)

    @property
    def smallest_log10_p(self) -> float:
        rows: list[Estimate | Test | None] = [self.overall, self.trend.test if self.trend else None]
        rows += [*(found.test for found in self.differences), *(contrast.row for contrast in self.contrasts)]
        return min((row.log10_p or 0 for row in rows if row), default=0)
