"""How many people were read, left out and analysed."""

from reportgen.data.coding import MISSING
from reportgen.data.counts import Flow
from reportgen.data.dataset import Dataset
from reportgen.data.eligibility import eligible_for
from reportgen.data.uses import variables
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


def _missing_codes(dataset: Dataset) -> tuple[str, ...]:
    outcome = dataset.study.outcome
    listed = [*dataset.options.missing, *(f"{code} in {outcome.column}" for code in outcome.missing)]
    listed += [f"{code} in {variable.column}" for variable in variables(dataset.study) for code in variable.missing]
    return tuple({fold(code): code for code in listed if code}.values())
