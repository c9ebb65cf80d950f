"""One outcome's results, from the counts and whatever the regressions gave."""

from collections.abc import Sequence
from dataclasses import replace

from reportgen.analysis.comparing import compared, compared_by_model
from reportgen.analysis.comparisons import ExposureResult
from reportgen.analysis.confounding import e_value_of, is_common
from reportgen.analysis.estimates import COUNTED, SAME_PEOPLE, STRATIFIED, UNADJUSTED, Estimate, Place, Test
from reportgen.analysis.fractions import with_effectiveness
from reportgen.analysis.leading import intended_model, marked, plainest_model
from reportgen.analysis.levels import all_levels_rows
from reportgen.analysis.listing import counted_rows, risk_row, rows_without_strata
from reportgen.analysis.measures import ODDS_RATIO, RISK_RATIO
from reportgen.analysis.models.exposure import Regressions
from reportgen.analysis.results import REVISION, Results
from reportgen.analysis.settings import Settings
from reportgen.data.counts import everyone

Row = Estimate | Test


def settings_of(results: Results, coverage: bool = False) -> Settings:
    return Settings(
        results.design,
        results.confidence_level,
        results.methods,
        results.measure or ODDS_RATIO,
        coverage,
        attributable=bool(results.attributable),
        independent=results.sampling is None,
    )


def place_of(results: Results, exposure: str | None) -> Place:
    return Place(outcome=results.outcome_id or "outcome", exposure=exposure, model=UNADJUSTED)


def with_rows(results: Results, rows: Sequence[Row]) -> Results:
    estimates = tuple(row for row in rows if isinstance(row, Estimate))
    return replace(results, estimates=estimates, tests=tuple(row for row in rows if isinstance(row, Test)))


def has_common_outcome(results: Results, overall: Estimate | None = None) -> bool:
    """Of typed tables that count different people, the largest decides."""
    if overall:
        return is_common(results.design, overall.estimate)
    groups = [everyone(exposure.counts.levels) for exposure in results.exposures]
    people = results.participants or max(groups, key=lambda group: group.total)
    return is_common(results.design, people.cases / max(people.total, 1))


def assembled(results: Results, fitted: Sequence[Regressions], overall: Estimate | None, settings: Settings) -> Results:
    """`overall` is the whole study's risk, where it needs the rows of data."""
    if settings.independent and settings.has_risks and results.participants:
        overall = risk_row(place_of(results, None), results.participants, settings.level)
    exposures, rows, common_outcome = [], list[Row]([overall] if overall else []), has_common_outcome(results, overall)
    for described, regressions in zip(results.exposures, fitted, strict=True):
        exposure, own = _exposure(place_of(results, described.id), described, regressions, settings)
        # An adjusted odds ratio that leads is the result to be explained, though a risk ratio may stand beside it.
        sources = [row for row in own if settings.models_risks or row.model in COUNTED]
        intended = intended_model(exposure, regressions.models)
        exposures.append(_with_e_values(exposure, sources, intended, common_outcome))
        rows += own
    computed = replace(
        results,
        revision=REVISION,
        primary_method=results.methods[0],
        exposures=tuple(exposures),
        models=tuple(model for regressions in fitted for model in regressions.models),
    )
    return with_rows(computed, rows)


def _exposure(
    place: Place, exposure: ExposureResult, regressions: Regressions, settings: Settings
) -> tuple[ExposureResult, list[Row]]:
    counted: list[Row] = []
    if exposure.continuous is None and settings.independent:
        exposure = compared(exposure, settings, regressions.leading)
        counted += counted_rows(place, exposure, settings)
        if exposure.unlisted_strata:  # the stored copies of these stand
            counted = [row for row in counted if not _needs_every_stratum(row)]
        elif exposure.counts.strata and settings.measure == ODDS_RATIO and not regressions.leading:
            pairwise = [row for row in _whole(counted, plainest_model(exposure), ODDS_RATIO) if row.level is not None]
            counted += all_levels_rows(place, exposure.counts, pairwise, settings.alpha)
    elif exposure.continuous is None:
        unadjusted = [row for row in _whole(regressions.rows, UNADJUSTED, ODDS_RATIO) if row.level is not None]
        exposure = compared_by_model(exposure, unadjusted, regressions.leading)
    # A row that the counts give takes the place of any stored copy, and a subgroup that repeats the strata adds none.
    unique = {row.key: row for row in with_effectiveness([*regressions.rows], settings)}
    first = {row.key: row for row in with_effectiveness(counted, settings)}
    rows = [*first.values(), *(row for key, row in unique.items() if key not in first)]
    rows = list(marked(rows, exposure, regressions.models, settings.measure))
    for index, comparison in enumerate(exposure.comparisons, 1):
        if any(row.leading and row.level == comparison.level for row in _whole(rows, STRATIFIED, settings.measure)):
            rows = [row for row in rows if (row.model, row.level) != (SAME_PEOPLE, comparison.level)]
            rows += with_effectiveness(rows_without_strata(place, exposure, index, settings), settings)
    return exposure, rows


def _needs_every_stratum(row: Row) -> bool:
    return row.model == STRATIFIED and (isinstance(row, Test) or row.per is not None)


def _whole(rows: Sequence[Row], model: str, measure: str) -> list[Estimate]:
    estimates = (row for row in rows if isinstance(row, Estimate) and row.subgroup is None)
    return [row for row in estimates if (row.model, row.measure) == (model, measure)]


def _with_e_values(
    exposure: ExposureResult, rows: Sequence[Row], intended: str, common_outcome: bool
) -> ExposureResult:
    comparisons = []
    for comparison in exposure.comparisons:
        model = intended if comparison.headline.analysis == "adjusted" else plainest_model(exposure)
        ratio = next((row for row in _whole(rows, model, RISK_RATIO) if row.level == comparison.level), None)
        comparisons.append(replace(comparison, e_value=e_value_of(comparison, ratio, common_outcome)))
    return replace(exposure, comparisons=tuple(comparisons))
