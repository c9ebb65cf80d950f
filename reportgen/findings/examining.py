"""From one outcome's rows to each exposure's findings."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from reportgen.analysis.comparisons import Comparison, ExposureResult
from reportgen.analysis.estimates import (
    ALL_LEVELS,
    COUNTED,
    MATCHED,
    SAME_PEOPLE,
    STRATIFIED,
    UNADJUSTED,
    Estimate,
    Rows,
    Test,
)
from reportgen.analysis.leading import intended_model, plainest_model
from reportgen.analysis.listing import stratifier_name
from reportgen.analysis.measures import FREQUENT_OUTCOME, ODDS_RATIO, RISK, RISK_DIFFERENCE, RISK_RATIO, ratio_behind
from reportgen.analysis.results import Results
from reportgen.analysis.stratified import homogeneity_of
from reportgen.core.values import rejects
from reportgen.findings.adjustment import adjustment, risk_ratio_grew_too
from reportgen.findings.agreement import agreements
from reportgen.findings.association import association, holds
from reportgen.findings.cautions import Caution, Concern, model_cautions, table_cautions
from reportgen.findings.curve import curve
from reportgen.findings.exposure import Contrast, ExposureFindings
from reportgen.findings.heterogeneity import Heterogeneity, contrary_to, disagreement, heterogeneity
from reportgen.findings.trend import Trend, trend


class Examiner:
    def __init__(self, results: Results) -> None:
        self._results, self._alpha, outcome = results, 1 - results.confidence_level, results.outcome_id
        self._estimates, self._tests = Rows(results.estimates or (), outcome), Rows(results.tests or (), outcome)
        self._models = Rows(results.models or (), outcome)

    def examine(self, exposure: ExposureResult) -> ExposureFindings:
        intended = intended_model(exposure, self._models.all(exposure.id))
        # Rows come model by model, so a level that leads with another model would be out of its place.
        places = {comparison.level: index for index, comparison in enumerate(exposure.comparisons)}
        leading = sorted(self._estimates.all(exposure.id, leading=True), key=lambda row: places.get(row.level or "", 0))
        contrasts = tuple(self._contrast(exposure, row, intended) for row in leading)
        model = intended if any(each.row.model == intended for each in contrasts) else plainest_model(exposure)
        overall, shape = self._tests.one(exposure.id, kind="overall", model=model), self._trend(exposure, model)
        spline = None
        if exposure.continuous:
            fitted = self._models.one(exposure.id, model=model)
            drawn = (fitted.curve, fitted.curve_covariance) if fitted else ((), ())
            spline = curve(
                overall, self._tests.one(exposure.id, kind="non-linearity", model=model), *drawn, self._alpha
            )
        interactions = tuple(self._tests.in_subgroups(exposure.id, kind="interaction"))
        differing = tuple(found for test in interactions if (found := self._interaction(exposure, contrasts, test)))
        differs = holds(overall, self._alpha)
        noteworthy = (
            any(c.between_strata or c.row.direction or (c.stratified and c.stratified.direction) for c in contrasts)
            or bool(differing or (spline and spline.bends) or (shape and (shape.established or shape.non_linearity)))
            or differs
        )
        return ExposureFindings(
            exposure,
            model,
            intended,
            contrasts,
            overall,
            differs,
            trend=shape,
            adjusted_trend=None if model == intended else self._trend(exposure, intended),
            curve=spline,
            interactions=interactions,
            between_subgroups=differing,
            noteworthy=noteworthy,
        )

    def _contrast(self, exposure: ExposureResult, leading: Estimate, intended: str) -> Contrast:
        rows = {(row.model, row.measure): row for row in self._estimates.all(exposure.id, level=leading.level)}
        index, comparison = next(
            ((i, c) for i, c in enumerate(exposure.comparisons, 1) if c.level == leading.level), (0, None)
        )
        measure, model = leading.measure, self._models.one(exposure.id, model=intended)
        unadjusted, common = rows[UNADJUSTED, measure], self._is_common(exposure, leading)
        by_regression, moved = leading.model not in COUNTED, None
        if same_people := rows.get((SAME_PEOPLE, measure)):
            before, position = rows.get((MATCHED, measure), unadjusted), (index, len(exposure.counts.levels))
            moved = adjustment(before, same_people, leading, model if by_regression else None, position, common)
            if risk_ratio_grew_too(rows.get((UNADJUSTED, RISK_RATIO)), rows.get((leading.model, RISK_RATIO)), moved):
                moved = replace(moved, may_be_non_collapsibility=False)
        ratios = [
            rows.get((name, RISK_RATIO)) for name in (leading.model, MATCHED, UNADJUSTED) if measure == ODDS_RATIO
        ]
        homogeneity = self._homogeneity(comparison, leading)
        methods = agreements(comparison) if comparison and comparison.intervals else {}
        by_odds = (
            comparison is not None
            and bool(methods)
            and (measure == ODDS_RATIO or self._results.design == "case-control")
        )
        cautions = tuple(self._cautions(exposure, comparison, leading, common))
        return Contrast(
            leading=association(leading, self._alpha),
            comparison=comparison,
            unadjusted=unadjusted,
            model=model,
            failed=rows[intended, measure] if leading.model != intended else None,
            adjustment=moved,
            earlier=self._earlier(leading) if by_regression else None,
            stratified=rows.get((STRATIFIED, measure)) if by_regression else None,
            all_levels=None if by_regression else rows.get((ALL_LEVELS, measure)),
            between_strata=self._between(homogeneity, None, leading, UNADJUSTED, stratifier_name(exposure), common),
            homogeneity=homogeneity,
            risk_ratio=next((row for row in ratios if row and row.estimate is not None), None),
            other_measure=self._other_measure(rows, leading) if comparison else None,
            standardised=self._standardised(leading) if comparison and by_regression else None,
            common_outcome=common,
            lost_to_multiplicity=bool(leading.direction) and not rejects(leading.p_adjusted or 0, self._alpha),
            agreements=methods,
            depends_on_method=by_odds and comparison is not None and methods[comparison.headline.analysis].split,
            doubted_by_exact_test=self._is_doubted(comparison, leading, cautions),
            cautions=cautions,
        )

    def _homogeneity(self, comparison: Comparison | None, leading: Estimate) -> Test | None:
        """Where the risk ratios' test cannot use every stratum, that of the odds ratios stands in."""
        test = next(iter(self._tests.in_subgroups(leading.exposure, level=leading.level, kind="homogeneity")), None)
        common = comparison.stratified if comparison else None
        if not (test and common) or test.method != "wald" or leading.measure == RISK_DIFFERENCE:
            return test
        method, odds = homogeneity_of(common, ODDS_RATIO)
        if odds.p is None or (test.p is not None and (test.df or 0) >= (odds.df or 0)):
            return test
        return replace(
            test, method=method, reason=None, statistic=odds.statistic, df=odds.df, p=odds.p, log10_p=odds.log10_p
        )

    def _earlier(self, leading: Estimate) -> Estimate | None:
        *others, last = (model for model in self._models.all(leading.exposure) if model.model not in COUNTED)
        if not (others and {term.name for term in others[-1].terms} < {term.name for term in last.terms}):
            return None
        where = {"level": leading.level, "model": others[-1].model, "measure": leading.measure}
        row = self._estimates.one(leading.exposure, **where)
        return row if row and row.lower is not None else None

    def _is_doubted(self, comparison: Comparison | None, leading: Estimate, cautions: Sequence[Caution]) -> bool:
        exact = comparison.tests.get("fisher") if comparison and leading.model == UNADJUSTED else None
        is_sparse = any(caution.concern is Concern.SMALL_EXPECTED for caution in cautions)
        return bool(is_sparse and leading.direction and exact and exact.p and not rejects(exact.p, self._alpha))

    def _other_measure(self, rows: Mapping[tuple[str, str], Estimate], leading: Estimate) -> Estimate | None:
        if ratio_behind(leading.measure, self._results.design) != RISK_RATIO or leading.estimate is None:
            return None
        other = rows.get((leading.model, RISK_RATIO if leading.measure == RISK_DIFFERENCE else RISK_DIFFERENCE))
        return other if other and other.lower is not None else None

    def _standardised(self, leading: Estimate) -> tuple[float, float] | None:
        risks = self._estimates.all(leading.exposure, model=leading.model, measure=RISK)
        exposed = next((risk.estimate for risk in risks if risk.level == leading.level), None)
        return None if exposed is None or risks[0].estimate is None else (exposed, risks[0].estimate)

    def _cautions(
        self, exposure: ExposureResult, comparison: Comparison | None, leading: Estimate, common: bool
    ) -> Iterator[Caution]:
        if comparison:
            yield from table_cautions(comparison, leading, self._results.primary_method, common)
        elif common and leading.measure == ODDS_RATIO:
            yield Caution(Concern.COMMON_OUTCOME)
        if model := self._models.one(exposure.id, model=leading.model):
            sampling = self._results.sampling
            yield from model_cautions(exposure, leading, model, sampling is not None and sampling.kind == "clusters")

    def _between(
        self, test: Test | None, by: str | None, leading: Estimate, model: str, column: str | None, common: bool
    ) -> Heterogeneity | None:
        if not holds(test, self._alpha):
            return None
        rows = self._estimates.in_subgroups(leading.exposure, level=leading.level, model=model, subgroup=column)
        ratios = [row for row in rows if row.measure == RISK_RATIO and common and leading.measure == ODDS_RATIO]
        found = heterogeneity(test, by, [row for row in rows if row.measure == leading.measure], ratios, self._alpha)
        made = (each for each in self._results.tests or () if each.sensitivity is None and each.p is not None)
        found = found and replace(found, tests_made=sum(each.kind == found.test.kind for each in made))
        withheld = {(each.outcome, each.exposure, each.variable) for each in self._results.withheld or ()}
        if found and (leading.outcome, leading.exposure, column) in withheld:
            # The test took in their small counts, and the groups that are left may not be those that differ.
            return Heterogeneity(
                found.test, by, (), None, (), (), sparse=True, untested=0, withheld=True, tests_made=found.tests_made
            )
        return found

    def _interaction(
        self, exposure: ExposureResult, contrasts: tuple[Contrast, ...], test: Test
    ) -> Heterogeneity | None:
        """The test is of all the levels, and the one whose estimates differ most clearly illustrates it."""
        label = next(group.label for group in exposure.subgroups or () if group.column == test.subgroup)
        found = [self._between(test, label, c.row, test.model, test.subgroup, c.common_outcome) for c in contrasts]
        ranked = sorted(filter(None, found), key=lambda each: (bool(each.thin), -disagreement(each.groups)))
        return replace(ranked[0], contrary=contrary_to(ranked[0], ranked[1:])) if ranked else None

    def _is_common(self, exposure: ExposureResult, leading: Estimate) -> bool:
        """In either group, which is where an odds ratio parts from the risk ratio."""
        if exposure.continuous:
            risks = self._estimates.all(None, measure=RISK)
        else:
            reference, *others = self._estimates.all(exposure.id, model=UNADJUSTED, measure=RISK) or [leading]
            risks = [reference, *(row for row in others if row.level == leading.level)]
        return any(row.measure == RISK and (row.estimate or 0) > FREQUENT_OUTCOME for row in risks)

    def _trend(self, exposure: ExposureResult, model: str) -> Trend | None:
        counts, test = exposure.counts, self._tests.one(exposure.id, kind="trend", model=model)
        if test is None or test.p is None:
            return None
        named = zip(counts.level_labels or (), counts.scores or (), counts.levels, strict=True)
        slopes, measure = self._estimates.all(exposure.id, model=model, level=None), self._results.measure or ODDS_RATIO
        return trend(
            test,
            slope=next((row for row in slopes if row.measure == ratio_behind(measure, self._results.design)), None),
            non_linearity=self._tests.one(exposure.id, kind="non-linearity", model=model),
            unadjusted=None if model == UNADJUSTED else self._tests.one(exposure.id, kind="trend", model=UNADJUSTED),
            levels=self._estimates.all(exposure.id, model=model, leading=True),
            unadjusted_levels=self._estimates.all(exposure.id, model=UNADJUSTED, measure=measure),
            scores={label: score for label, score, people in named if people.total},
            alpha=self._alpha,
        )
