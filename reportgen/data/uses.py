"""The columns that a study names, and which of them must be counted together."""

from collections.abc import Iterator, Sequence

from reportgen.spec import Study
from reportgen.spec.describing import described_by
from reportgen.spec.exposures import Exposure, Outcome, Variable
from reportgen.spec.yaml_tree import Location

Use = tuple[Location, str]


def _lists(study: Study) -> Iterator[tuple[Location, Sequence[Variable]]]:
    yield ("characteristics",), study.characteristics
    for index, exposure in enumerate(study.exposures):
        yield ("exposures", index, "stratify_by"), exposure.stratify_by
        yield ("exposures", index, "adjust_for"), exposure.adjust_for
    for index, model in enumerate(study.models):
        yield ("models", index, "adjust_for"), model.adjust_for
    yield ("subgroups",), study.subgroups
    for index, change in enumerate(study.sensitivity):
        yield ("sensitivity", index, "adjust_for"), change.adjust_for or ()


def outcomes(study: Study) -> Iterator[tuple[Location, Outcome]]:
    if not study.outcomes:
        yield ("outcome",), study.outcome
    yield from ((("outcomes", index), outcome) for index, outcome in enumerate(study.outcomes))
    for index, change in enumerate(study.sensitivity):
        if change.outcome:
            yield ("sensitivity", index, "outcome"), change.outcome


def _sampling(study: Study) -> Iterator[Use]:
    yield from ((("cluster_by", index), name) for index, name in enumerate(study.cluster_by))
    if study.survey:
        yield ("survey", "weight"), study.survey.weight
        for key in ("strata", "psu"):
            yield from ((("survey", key, index), name) for index, name in enumerate(getattr(study.survey, key)))


def _mentions(study: Study) -> Iterator[Use]:
    assert study.data
    for location, outcome in outcomes(study):
        yield from (((*location, key), name) for key in ("column", "onset") if (name := getattr(outcome, key)))
    if study.data.weight:
        yield ("data", "weight"), study.data.weight
    for index, name in enumerate(study.matched_by or ()):
        yield ("matched_by", index), name
    yield from _sampling(study)
    for name in study.data.include:
        yield ("data", "include", name), name
    for index, change in enumerate(study.sensitivity):
        yield from ((("sensitivity", index, "include", name), name) for name in change.include)
    for index, exposure in enumerate(study.exposures):
        if exposure.column:
            yield ("exposures", index, "column"), exposure.column
    for location, listed in _lists(study):
        yield from (((*location, position), variable.column) for position, variable in enumerate(listed))


def uses(study: Study) -> Iterator[Use]:
    """Each mention of a column of the source, with its place in the spec."""
    in_formulas = [(("derive", name), used.name) for name, formula in study.derive.items() for used in formula.names]
    for location, name in (*_mentions(study), *in_formulas):
        if not defined_as(study, name):
            yield location, name


def defined_as(study: Study, name: str) -> str | None:
    """The derived name that this one means, if any. As with headers, letter case does not matter."""
    if name in study.derive:
        return name
    return next((derived for derived in study.derive if derived.casefold() == name.casefold()), None)


def steps_to(study: Study, derived: str) -> list[str]:
    """The definitions that this one rests on, in the spec's order and ending with itself."""
    needed, steps = {derived.casefold()}, []
    for name, formula in reversed(study.derive.items()):
        if name.casefold() in needed:
            steps.append(name)
            needed.update(used.name.casefold() for used in formula.names)
    return steps[::-1]


def inputs_of(study: Study, name: str) -> list[str]:
    """The columns of the source that a name stands for."""
    derived = defined_as(study, name)
    if derived is None:
        return [name]
    names = dict.fromkeys(used.name for step in steps_to(study, derived) for used in study.derive[step].names)
    return [used for used in names if not defined_as(study, used)]


def variables(study: Study) -> Iterator[Exposure | Variable]:
    """Every variable but the outcome."""
    yield from study.characteristics
    for exposure in study.exposures:
        yield exposure
        yield from (*exposure.stratify_by, *exposure.adjust_for)
    for location, listed in _lists(study):
        if location[0] not in ("characteristics", "exposures"):
            yield from listed


def shared_columns(study: Study) -> list[str]:
    """The columns that every analysis needs: the outcome, and those that decide weight and eligibility."""
    assert study.data
    sampling = [name for _, name in _sampling(study)]
    return [name for name in (study.outcome.column, study.data.weight, *study.data.include, *sampling) if name]


def columns_of(study: Study, exposure: Exposure) -> list[str]:
    covariates = [each for model in study.models_of(exposure) for each in study.covariates_of(exposure, model)]
    others = [variable.column for variable in (*exposure.stratify_by, *covariates, *study.subgroups_of(exposure))]
    return [name for name in (exposure.column, *(study.matched_by or ()), *others) if name]


def beside_characteristics(study: Study) -> list[str]:
    """The columns that split Table 1, and those that its tests must allow for."""
    by = described_by(study)
    splitting = [by.column] if isinstance(by, Exposure) and by.column else []
    sets = study.matched_by if study.characteristics_compare == "p" else None
    return [*splitting, *(sets or ())]


def analyses(study: Study) -> Iterator[list[str]]:
    """The further columns of each table or model. The flow comes first, and needs none."""
    yield []
    for variable in study.characteristics:
        yield [variable.column, *beside_characteristics(study)]
    if study.outcome.onset:
        yield [study.outcome.onset]
    for exposure in study.exposures:
        if exposure.column:
            yield columns_of(study, exposure)
