"""Keys that would silently do nothing where they stand."""

from collections.abc import Iterator

from reportgen.spec.consistency import Fault
from reportgen.spec.places import covariates, groupings
from reportgen.spec.study import Study


def idle_keys(study: Study) -> Iterator[Fault]:
    yield from _in_variables(study)
    yield from _in_models(study)
    yield from _in_questions(study)


def _in_variables(study: Study) -> Iterator[Fault]:
    described = [(("characteristics", index), variable) for index, variable in enumerate(study.characteristics)]
    for location, variable in (*groupings(study), *described):
        if variable.knot_count:
            yield location, "a spline is for an exposure or a covariate; here, use 'cuts'"
    for location, variable in (*groupings(study), *covariates(study)):
        if variable.summary:
            yield (*location, "summary"), "'summary' is for 'characteristics'; delete it here"
    for index, exposure in enumerate(study.exposures):
        if exposure.unit and not (exposure.is_continuous or exposure.levels or exposure.exposed):
            yield ("exposures", index, "unit"), "a yes/no exposure has no unit; add 'per' or 'spline', or delete it"


def _in_models(study: Study) -> Iterator[Fault]:
    modelled = [exposure for exposure in study.exposures if exposure.column and not exposure.adjust_for]
    if study.models and not modelled:
        yield ("models",), "every exposure has its own 'adjust_for', which replaces these; delete one or the other"
        return
    for index, model in enumerate(study.models):
        if not any(study.covariates_of(exposure, model) for exposure in modelled):
            yield ("models", index), "this model would hold nothing but the exposure; add other columns to 'adjust_for'"


def _in_questions(study: Study) -> Iterator[Fault]:
    if all(exposure.is_continuous for exposure in study.exposures):
        for key in ("attributable", "coverage"):
            if getattr(study, key):
                yield (key,), f"'{key}' needs an exposure with groups, and all of these are continuous; delete it"
    outcomes = {(outcome.column or "").casefold() for outcome in study.outcomes or (study.outcome,)}
    for index, variable in enumerate(study.subgroups):
        if outcomes == {variable.column.casefold()}:
            yield ("subgroups", index), "this is the outcome's own column; choose another"
        elif not any(variable in study.subgroups_of(exposure) for exposure in study.exposures):
            yield ("subgroups", index), "this is the only exposure's own column; choose another, or use 'levels'"
    columns = {exposure.column.casefold() for exposure in study.exposures if exposure.column}
    further = [(("outcomes", index), outcome) for index, outcome in enumerate(study.outcomes) if index]
    changed = [(("sensitivity", index, "outcome"), change.outcome) for index, change in enumerate(study.sensitivity)]
    for location, outcome in (*further, *changed):
        if outcome and columns == {(outcome.column or "").casefold()}:
            yield location, "this is the only exposure's own column, so there is nothing to compare; choose another"
    for index, change in enumerate(study.sensitivity):
        if change.outcome and change.outcome.onset:
            yield ("sensitivity", index, "outcome", "onset"), "a sensitivity analysis has no epidemic curve; delete it"
