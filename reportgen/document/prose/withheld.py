"""What was left out so that no individual is listed, and why."""

from reportgen.analysis.privacy.record import Kind, Withheld
from reportgen.document.context import Context
from reportgen.document.model.text import capitalised, listed, sentences, spelled

_PURPOSE = "So that no individual is listed, "


def _records(context: Context, kind: Kind) -> list[Withheld]:
    found = (record for record in context.results.withheld or () if record.kind == kind)
    return [record for record in found if record.outcome in (None, context.results.outcome_id)]


def _variables(records: list[Withheld]) -> str:
    return listed(list(dict.fromkeys(record.variable or "" for record in records)))


def _why(context: Context, records: list[Withheld]) -> str:
    least = spelled(max(record.fewer_than for record in records))
    return (
        f"those with fewer than {least} {context.person}s, and any others from which these could be worked out by "
        "subtraction"
    )


def strata_note(context: Context, exposure: str) -> str | None:
    records = [record for record in _records(context, "strata") if record.exposure == exposure]
    if not records:
        return None
    return (
        f"{_PURPOSE}strata are withheld and their counts pooled: {_why(context, records)}. "
        "The common estimate and the tests use every stratum separately."
    )


def subgroups_note(context: Context) -> str | None:
    labels = {group.column: group.label for e in context.results.exposures for group in e.subgroups or ()}
    if not (records := _records(context, "subgroups")):
        return None
    names = listed(list(dict.fromkeys(labels.get(r.variable or "", r.variable or "") for r in records)))
    return (
        f"{_PURPOSE}subgroups of {names} are withheld: {_why(context, records)}. "
        "The test of interaction is of all the subgroups."
    )


def characteristics_note(context: Context, where: str = "") -> str:
    told, people, table = [], f"{context.person}s", context.results.table_one
    if records := _records(context, "columns"):
        least = spelled(records[0].fewer_than)
        told.append(f"groups are not shown separately, since one has fewer than {least} {people}")
    if records := _records(context, "categories"):
        least = spelled(records[0].fewer_than)
        aside = " (but compared separately)" if table and table.compare else ""
        told.append(f"values of {_variables(records)} that fewer than {least} {people} share are pooled{aside}")
    if records := _records(context, "summaries"):
        least = spelled(records[0].fewer_than)
        told.append(f"summaries of {_variables(records)} that would reveal fewer than {least} values are withheld")
    return f"{_PURPOSE}{where}{'; '.join(told)}." if told else ""


def _strata(context: Context) -> str | None:
    exposures, parts = {exposure.id: exposure for exposure in context.results.exposures}, []
    for record in (records := _records(context, "strata")):
        exposure = exposures[record.exposure or ""]
        count = context.style.count(record.groups or 0, "stratum", "strata")
        parts.append(f"{count} of {listed(exposure.stratified_by or ())} for {exposure.label}")
    if not records:
        return None
    return (
        f"{_PURPOSE}the results for {context.results.outcome} withhold {listed(parts)}: "
        f"{_why(context, records)}. The common estimates and the tests use every stratum."
    )


def paragraph(context: Context) -> str:
    """Everything that was withheld, for the supplement."""
    told = [note(outcome) for outcome in context.outcomes for note in (_strata, subgroups_note)]
    told.append(characteristics_note(context, "in the table of characteristics, "))
    if records := _records(context, "covariate-values"):
        told.append(
            f"{_PURPOSE}values of {_variables(records)} that fewer than {spelled(records[0].fewer_than)} "
            f"{context.person}s share are not named, though the models keep them apart."
        )
    if records := _records(context, "second-listing"):
        told.append(
            f"The summaries of {_variables(records)} by outcome are withheld from results.json, in whole or in part, "
            "because alone or beside the table of characteristics they would describe individuals."
        )
    first, *others = [text for text in dict.fromkeys(told) if text] or [""]
    return sentences(first, *(capitalised(text.removeprefix(_PURPOSE)) for text in others))
