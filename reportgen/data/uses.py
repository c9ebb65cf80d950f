"""The columns that a study names, and which of them must be counted together."""

from collections.abc import Iterator

from reportgen.spec import Study
from reportgen.spec.exposures import Exposure, Variable
from reportgen.spec.yaml_tree import Location

Use = tuple[Location, str]


def uses(study: Study) -> Iterator[Use]:
    """Each mention of a column, with its place in the spec."""
    assert study.data
    if study.outcome.column:
        yield ("outcome", "column"), study.outcome.column
    if study.data.weight:
        yield ("data", "weight"), study.data.weight
    if study.matched_by:
        yield ("matched_by",), study.matched_by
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
    return [name for name in (exposure.column, study.matched_by, *others) if name]


def analyses(study: Study) -> Iterator[list[str]]:
    """The further columns of each table or model. The flow comes first, and needs none."""
    yield []
    for variable in study.characteristics:
        yield [variable.column]
    for exposure in study.exposures:
        if exposure.column:
            yield columns_of(study, exposure)
