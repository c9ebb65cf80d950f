"""Analyses that have no sound meaning together, each refused with the reason."""

from collections import Counter
from collections.abc import Iterator, Sequence

from reportgen.errors import quoted
from reportgen.spec.consistency import Fault
from reportgen.spec.exposures import Exposure, Variable
from reportgen.spec.study import Study
from reportgen.spec.variants import count_fits
from reportgen.spec.yaml_tree import Location

MAX_FITS = 2000


def faults(study: Study) -> Iterator[Fault]:
    if study.design == "case-control" and study.measure.startswith("risk"):
        cause = "a case-control study chooses how many cases it holds, so it cannot estimate risks"
        yield ("measure",), f"{cause}; use odds-ratio or effectiveness"
    yield from _sampling(study)
    yield from _names(study)
    yield from _misplaced_keys(study)
    for index, exposure in enumerate(study.exposures):
        for key, message in _exposure(study, exposure):
            yield ("exposures", index, key), message
    if any(model.mutual for model in study.models):
        columns = [(exposure.column or "").casefold() for exposure in study.exposures]
        if "" in columns or len(set(columns)) < len(columns):
            yield ("models",), "'mutual' puts every exposure in one model, so each needs a 'column' of its own"
    if (fits := count_fits(study)) > MAX_FITS:
        cause = f"this study needs {fits:,} fits in all, and the limit is {MAX_FITS:,}"
        yield ("exposures",), f"{cause}; split the study into several specs"


def _sampling(study: Study) -> Iterator[Fault]:
    key = "survey" if study.survey else "cluster_by"
    if not (study.survey or study.cluster_by):
        return
    if study.survey and study.cluster_by:
        yield ("cluster_by",), "a survey's clusters are its primary sampling units; give them as survey.psu instead"
    if study.matched_by:
        yield (key,), f"a matched analysis compares people within their sets, and cannot also use '{key}'; keep one"
    if study.coverage:
        yield ("coverage",), f"exact coverage assumes independent people, so it cannot go with '{key}'; delete it"


def _exposure(study: Study, exposure: Exposure) -> Iterator[tuple[str, str]]:
    sampling = "survey" if study.survey else "cluster_by" if study.cluster_by else None
    refitted = any(change.adjust_for for change in study.sensitivity)
    regressed = bool(exposure.column and (study.models_of(exposure) or exposure.is_continuous or refitted))
    risks = "attributable: true" if study.measure == "odds-ratio" else f"measure: {study.measure}"
    if sampling and not exposure.column:
        yield "label", f"typed counts say nothing of how people were sampled; with '{sampling}', give a 'column'"
    if sampling and exposure.stratify_by:
        cause = f"stratified methods assume independent people, so they cannot go with '{sampling}'"
        yield "stratify_by", f"{cause}; use 'adjust_for' or 'subgroups'"
    if study.firth_for(exposure) and sampling:
        yield "firth", f"Firth's penalty assumes independent people, so it cannot go with '{sampling}'; delete 'firth'"
    elif study.firth_for(exposure) and regressed and study.uses_risks:
        yield "firth", f"Firth's fit gives only odds ratios, and '{risks}' needs risks; delete one of the two"
    if study.matched_by and study.uses_risks and (regressed or study.subgroups_of(exposure)):
        cause = f"regression within matched sets gives only odds ratios, and '{risks}' needs risks"
        yield "column", f"{cause}; use odds ratios, or give the sets as 'cluster_by'"
    if exposure.is_continuous and study.measure == "risk-difference":
        yield "column", "a continuous exposure has no one risk difference; use risk-ratio, or group it into 'levels'"


def _repeated(location: Location, keys: Sequence[str], noun: str) -> Iterator[Fault]:
    for key, count in Counter(key.casefold() for key in keys).items():
        if count > 1:
            yield location, f"two {noun} {quoted(key)}; give each its own"


def _names(study: Study) -> Iterator[Fault]:
    yield from _repeated(("outcomes",), [outcome.key for outcome in study.outcomes], "outcomes have the id")
    yield from _repeated(("models",), [model.key for model in study.models], "models have the id")
    yield from _repeated(("sensitivity",), [change.key for change in study.sensitivity], "analyses have the id")
    yield from _repeated(("subgroups",), [variable.column for variable in study.subgroups], "subgroups use the column")
    if study.models and all(exposure.adjust_for for exposure in study.exposures):
        yield ("models",), "every exposure has its own 'adjust_for', which replaces these; delete one or the other"
    own_models = any(exposure.adjust_for for exposure in study.exposures)
    if own_models and any(model.key == "adjusted" for model in study.models[:-1]):
        yield ("models",), "'adjusted' is the id of an exposure's own model; give each of these an 'id' of its own"


def _misplaced_keys(study: Study) -> Iterator[Fault]:
    """A key that would silently do nothing where it stands."""
    grouping: list[tuple[Location, Sequence[Variable]]] = [(("subgroups",), study.subgroups)]
    adjusting: list[tuple[Location, Sequence[Variable]]] = []
    for index, exposure in enumerate(study.exposures):
        grouping.append((("exposures", index, "stratify_by"), exposure.stratify_by))
        adjusting.append((("exposures", index, "adjust_for"), exposure.adjust_for))
    adjusting += [(("models", index, "adjust_for"), model.adjust_for) for index, model in enumerate(study.models)]
    for location, variables in (*grouping, (("characteristics",), study.characteristics)):
        for position in (i for i, variable in enumerate(variables) if variable.knot_count):
            yield (*location, position), "a spline is for an exposure or a covariate; here, use 'cuts'"
    for index, outcome in enumerate(study.outcomes):
        if not outcome.column:
            yield ("outcomes", index), "this outcome has no 'column'; add one"
