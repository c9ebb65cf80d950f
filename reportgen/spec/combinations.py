"""Analyses that have no sound meaning together, each refused with the reason."""

from collections.abc import Iterator, Sequence

from reportgen.errors import quoted
from reportgen.spec.consistency import Fault
from reportgen.spec.exposures import Exposure
from reportgen.spec.idle_keys import idle_keys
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
    yield from idle_keys(study)
    for index, exposure in enumerate(study.exposures):
        yield from _exposure(study, ("exposures", index), exposure)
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


def _exposure(study: Study, place: Location, exposure: Exposure) -> Iterator[Fault]:
    sampling = "survey" if study.survey else "cluster_by" if study.cluster_by else None
    refitted = any(change.adjust_for for change in study.sensitivity)
    regressed = bool(exposure.column) and any(
        (study.models_of(exposure), exposure.is_continuous, study.subgroups_of(exposure), refitted)
    )
    risks = "attributable: true" if study.measure == "odds-ratio" else f"measure: {study.measure}"
    asking_for_risks: Location = ("attributable",) if study.measure == "odds-ratio" else ("measure",)
    firth: Location = (*place, "firth") if exposure.firth else ("firth",)
    if sampling and not exposure.column:
        yield place, f"typed counts say nothing of how people were sampled; with '{sampling}', give a 'column'"
    if sampling and exposure.stratify_by:
        cause = f"stratified methods assume independent people, so they cannot go with '{sampling}'"
        yield (*place, "stratify_by"), f"{cause}; use 'adjust_for' or 'subgroups'"
    if study.firth_for(exposure) and sampling:
        yield firth, f"Firth's penalty assumes independent people, so it cannot go with '{sampling}'; delete 'firth'"
    elif study.firth_for(exposure) and regressed and study.uses_risks:
        yield firth, f"Firth's fit gives only odds ratios, and '{risks}' needs risks; delete one of the two"
    if study.matched_by and study.uses_risks and regressed:
        cause = f"regression within matched sets gives only odds ratios, and '{risks}' needs risks"
        yield asking_for_risks, f"{cause}; use odds ratios, or give the sets as 'cluster_by'"
    if exposure.is_continuous and study.measure == "risk-difference":
        cause = "a continuous exposure has no one risk difference"
        yield (*place, "column"), f"{cause}; use risk-ratio, or group it into 'levels'"


def _repeated(key: str, names: Sequence[str], noun: str) -> Iterator[Fault]:
    folded = [name.casefold() for name in names]
    for index, name in enumerate(names):
        if folded[index] in folded[:index]:
            yield (key, index), f"two {noun} {quoted(name)}; give each its own"


def _names(study: Study) -> Iterator[Fault]:
    yield from _repeated("outcomes", [outcome.key for outcome in study.outcomes], "outcomes have the id")
    yield from _repeated("models", [model.key for model in study.models], "models have the id")
    yield from _repeated("sensitivity", [change.key for change in study.sensitivity], "analyses have the id")
    yield from _repeated("subgroups", [variable.column for variable in study.subgroups], "subgroups use the column")
    own_models = any(exposure.adjust_for for exposure in study.exposures)
    if own_models and any(model.key == "adjusted" for model in study.models[:-1]):
        yield ("models",), "'adjusted' is the id of an exposure's own model; give each of these an 'id' of its own"
    for index, outcome in enumerate(study.outcomes):
        if not outcome.column:
            yield ("outcomes", index), "this outcome has no 'column'; add one"
