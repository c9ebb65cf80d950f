"""The columns that a study names, and which of them must be counted together."""

from collections.abc import Iterator

from reportgen.spec import Study
from reportgen.spec.exposures import Exposure, Variable
from reportgen.spec.yaml_tree import Location

Use = tuple[Location, str]


def _mentions(study: Study) -> Iterator[Use]:
    assert study.data
    if study.outcome.column:
        yield ("outcome", "column"), study.outcome.column
    if study.data.weight:
        yield ("data", "weight"), study.data.weight
    for index, name in enumerate(study.matched_by or ()):
        yield ("matched_by", index), name
    for name in study.data.include:
        yield ("data", "include", name), name
    for index, variable in enumerate(study.characteristics):
        yield ("characteristics", index), variable.column
    for index, exposure in enumerate(study.exposures):
        if exposure.column:
            yield ("exposures", index, "column"), exposure.column
        for key in ("stratify_by", "adjust_for"):
            for position, variable in enumerate(getattr(exposure, key)):
                yield ("exposures", index, key, position), variable.column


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


def shared_columns(study: Study) -> list[str]:
    """The columns that every analysis needs: the outcome, the weight and those that decide eligibility."""
    assert study.data
    return [name for name in (study.outcome.column, study.data.weight, *study.data.include) if name]


def columns_of(study: Study, exposure: Exposure) -> list[str]:
    others = [variable.column for variable in (*exposure.stratify_by, *exposure.adjust_for)]
    return [name for name in (exposure.column, *(study.matched_by or ()), *others) if name]


def analyses(study: Study) -> Iterator[list[str]]:
    """The further columns of each table or model. The flow comes first, and needs none."""
    yield []
    for variable in study.characteristics:
        yield [variable.column]
    for exposure in study.exposures:
        if exposure.column:
            yield columns_of(study, exposure)
