"""Where in a spec its variables stand."""

from collections.abc import Iterator, Sequence

from reportgen.spec.exposures import Exposure, Variable
from reportgen.spec.study import Study
from reportgen.spec.yaml_tree import Location

Placed = tuple[Location, Variable]


def _each(location: Location, variables: Sequence[Variable]) -> Iterator[Placed]:
    return (((*location, position), variable) for position, variable in enumerate(variables))


def covariates(study: Study) -> Iterator[Placed]:
    for key in ("exposures", "models", "sensitivity"):
        for index, part in enumerate(getattr(study, key)):
            yield from _each((key, index, "adjust_for"), part.adjust_for or ())


def groupings(study: Study) -> Iterator[Placed]:
    """Subgroups and stratifiers."""
    yield from _each(("subgroups",), study.subgroups)
    for index, exposure in enumerate(study.exposures):
        yield from _each(("exposures", index, "stratify_by"), exposure.stratify_by)


def place_of_spline(study: Study, spline: Variable | Exposure) -> Location:
    exposures = [(("exposures", index), exposure) for index, exposure in enumerate(study.exposures)]
    placed: list[tuple[Location, Variable | Exposure]] = [*exposures, *covariates(study)]
    wanted = spline.column, spline.spline, spline.knots
    location = next(place for place, each in placed if (each.column, each.spline, each.knots) == wanted)
    return (*location, "knots" if spline.knots else "spline")
