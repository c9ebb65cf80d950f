"""Stored results computed again from their recorded counts. What needs the rows of data is carried over."""

from collections.abc import Iterator
from dataclasses import replace

from reportgen.analysis.assembly import Row, assembled, settings_of, with_rows
from reportgen.analysis.comparisons import Adjusted, ExposureResult
from reportgen.analysis.estimates import ADJUSTED, Estimate, Model, Place, estimate_row, figures_of
from reportgen.analysis.leading import intended_model, with_adjusted_p
from reportgen.analysis.measures import EFFECTIVENESS, ODDS_RATIO
from reportgen.analysis.models.exposure import Regressions
from reportgen.analysis.results import Results
from reportgen.core import Interval
from reportgen.data.counts import People


def recompute(stored: Results) -> Results:
    def is_primary(row: Place) -> bool:
        return row.outcome == (stored.outcome_id or "outcome") and row.sensitivity is None

    rows, models = [row for row in stored.rows() if is_primary(row)], stored.models or ()
    fitted = [
        _recorded(exposure, rows, [model for model in models if is_primary(model)])
        if stored.estimates is not None
        else _from_comparisons(exposure)
        for exposure in stored.exposures
    ]
    overall = next((row for row in rows if row.exposure is None and isinstance(row, Estimate)), None)
    coverage = any(comparison.coverage for _, comparison in stored.comparisons())
    fresh = assembled(stored, fitted, overall if stored.sampling else None, settings_of(stored, coverage))
    further = [row for row in stored.rows() if not is_primary(row)]
    fresh = replace(fresh, models=(*(fresh.models or ()), *(model for model in models if not is_primary(model))))
    return with_rows(fresh, with_adjusted_p([*fresh.rows(), *further], stored.multiplicity))


def not_recomputed(stored: Results) -> list[str]:
    """What `recompute` takes on trust because its counts are withheld."""
    return [
        f"the stratified estimates and tests for {exposure.label}, which could not be recomputed because "
        f"{exposure.unlisted_strata.count:,} of its strata are withheld; `reportgen check` does so from the data"
        for exposure in stored.exposures
        if exposure.unlisted_strata
    ]


def _recorded(exposure: ExposureResult, rows: list[Row], models: list[Model]) -> Regressions:
    models = [model for model in models if model.exposure == exposure.id]
    # Effectiveness, and which rows lead, are worked out again.
    own = tuple(
        replace(row, leading=False, p_adjusted=None) if isinstance(row, Estimate) else row
        for row in rows
        if row.exposure == exposure.id and not (isinstance(row, Estimate) and row.measure == EFFECTIVENESS)
    )
    return Regressions(tuple(_from_rows(exposure, own, intended_model(exposure, models))), tuple(models), own)


def _from_rows(exposure: ExposureResult, rows: tuple[Row, ...], model: str) -> Iterator[Adjusted]:
    """Each comparison's model, with the figures of its row, so that the two stored copies are compared."""
    for comparison in exposure.comparisons:
        if adjusted := comparison.adjusted:
            wanted = comparison.level, model, None, ODDS_RATIO
            (row,) = (
                r for r in rows if isinstance(r, Estimate) and (r.level, r.model, r.subgroup, r.measure) == wanted
            )
            intervals = {**adjusted.intervals, row.method: Interval(**figures_of(row))}
            yield replace(adjusted, n=row.n, cases=row.cases, estimate=row.estimate, intervals=intervals)


def _from_comparisons(exposure: ExposureResult) -> Regressions:
    """A file of revision 1 has only the comparisons."""
    found = [(c.level, c.adjusted) for c in exposure.comparisons if c.adjusted]
    place = Place(outcome="outcome", exposure=exposure.id, model=ADJUSTED)
    rows = tuple(
        estimate_row(
            replace(place, level=level), ODDS_RATIO, "profile", a.intervals["profile"], People(a.cases, a.n - a.cases)
        )
        for level, a in found
    )
    models = tuple(
        Model(
            **place.coordinates,
            terms=a.terms,
            conditional=a.conditional,
            firth=a.firth,
            n=a.n,
            cases=a.cases,
            parameters=a.parameters,
        )
        for _, a in found[:1]
    )
    return Regressions(tuple(adjusted for _, adjusted in found), models, rows)
