"""How many people were read, left out and analysed."""

import numpy as np

from reportgen.data.coding import MISSING, Coded
from reportgen.data.counts import Flow, ModelData, SamplingDesign
from reportgen.data.dataset import Dataset
from reportgen.data.eligibility import eligible_for
from reportgen.data.patterns import patterns_of
from reportgen.data.uses import variables
from reportgen.errors import InputError
from reportgen.sources.values import fold


def count_flow(dataset: Dataset) -> Flow:
    eligible, outcome = eligible_for(dataset, []), dataset.study.outcome
    dataset.notes.record(outcome.name, outcome.column or "", "outcome", eligible.outcome, eligible.people)
    missing, noncases, cases = (int(eligible.people[eligible.outcome.groups == g].sum()) for g in (MISSING, 0, 1))
    ineligible = sum(exclusion.outside + exclusion.missing for exclusion in eligible.exclusions)
    return Flow(
        read=ineligible + missing + noncases + cases,
        ineligible=ineligible,
        missing=missing,
        analysed=noncases + cases,
        cases=cases,
        exclusions=eligible.exclusions,
        missing_codes=_missing_codes(dataset),
        weight=dataset.options.weight,
        preparation=dataset.source.preparation,
    )


def whole_sample(dataset: Dataset) -> tuple[SamplingDesign, ModelData] | None:
    """With clusters or a survey: their description, and everyone who has the outcome."""
    study = dataset.study
    if not (study.cluster_by or study.survey):
        return None
    eligible = eligible_for(dataset, [])
    known = (eligible.people > 0) & (eligible.outcome.groups != MISSING)
    data = patterns_of(dataset, eligible, known, Coded(np.zeros(len(known), dtype=np.int64), ("everyone",)))()
    assert data.sampling
    if study.survey and (units := data.sampling.units) is not None:
        psus, strata = int(units.sum()) if study.survey.psu else None, len(units) if study.survey.strata else None
        lone = int((units == 1).sum()) or None
        return SamplingDesign("survey", (study.survey.weight,), psus, strata, lone, data.sampling.df), data
    count = int(np.count_nonzero(np.bincount(data.sampling.clusters))) if data.sampling.clusters is not None else 0
    if count < 2 and known.any() and not study.is_variant:
        cause = "everyone is in one cluster, and a variance needs at least two; check the column"
        raise InputError(dataset.spec.problem(("cluster_by",), cause))
    return SamplingDesign("clusters", study.cluster_by, count), data


def _missing_codes(dataset: Dataset) -> tuple[str, ...]:
    outcome = dataset.study.outcome
    listed = [*dataset.options.missing, *(f"{code} in {outcome.column}" for code in outcome.missing)]
    listed += [f"{code} in {variable.column}" for variable in variables(dataset.study) for code in variable.missing]
    return tuple({fold(code): code for code in listed if code}.values())
