"""The labels in a Stata, SPSS or SAS file, as defaults for those that the spec leaves out.

An id defaults to the label, so each is pinned first: results and placeholders keep their names whatever the file says.
"""

from collections import Counter
from collections.abc import Mapping
from typing import TypeVar

from reportgen.data import answers
from reportgen.data.selected_values import selected, with_values
from reportgen.data.uses import variables
from reportgen.sources.column import Column
from reportgen.sources.values import fold, tidy
from reportgen.spec import Study
from reportgen.spec.analyses import ModelSpec, Sensitivity
from reportgen.spec.exposures import Exposure, Outcome, Variable
from reportgen.spec.parsing import MAX_LABEL

Labelled = TypeVar("Labelled", Outcome, Exposure, Variable)
Adjusting = TypeVar("Adjusting", ModelSpec, Sensitivity)


def with_variable_labels(
    study: Study, headers: Mapping[str, str], in_file: Mapping[str, str], columns: Mapping[str, Column]
) -> Study:
    labels = _usable(study, headers, in_file)

    def labelled(item: Labelled) -> Labelled:
        label = labels.get(headers.get(item.column or "", ""))
        if item.label or not label:
            return item
        column = columns.get(headers[item.column or ""])
        if column and isinstance(item, Outcome):
            label = with_values(label, column, item.cases)
        elif column and isinstance(item, Exposure) and not _has_named_groups(item, column):
            label = with_values(label, column, item.exposed)
        pinned: dict[str, str] = {} if isinstance(item, Variable) else {"id": item.key}
        return item.model_copy(update={"label": label, **pinned})

    def whole(exposure: Exposure) -> Exposure:
        lists = {key: tuple(map(labelled, getattr(exposure, key))) for key in ("stratify_by", "adjust_for")}
        return labelled(exposure).model_copy(update=lists)

    def adjusting(part: Adjusting) -> Adjusting:
        return part.model_copy(update={"adjust_for": part.adjust_for and tuple(map(labelled, part.adjust_for))})

    if not labels:
        return study
    return study.model_copy(
        update={
            "outcome": labelled(study.outcome),
            "outcomes": tuple(map(labelled, study.outcomes)),
            "models": tuple(map(adjusting, study.models)),
            "sensitivity": tuple(map(adjusting, study.sensitivity)),
            "subgroups": tuple(map(labelled, study.subgroups)),
            "exposures": tuple(map(whole, study.exposures)),
            "characteristics": tuple(map(labelled, study.characteristics)),
        }
    )


def _usable(study: Study, headers: Mapping[str, str], in_file: Mapping[str, str]) -> dict[str, str]:
    """The labels that tell a variable from every other. Stata cuts labels short, which can leave several alike."""
    labels = {header: tidy(in_file.get(header) or "")[:MAX_LABEL] for header in headers.values()}
    owners = {(fold(label), header) for header, label in labels.items()}
    names = [(study.outcome.name, study.outcome.column), *((v.name, v.column) for v in variables(study))]
    owners |= {(fold(name), headers.get(column or "", "")) for name, column in names}
    sharing = Counter(name for name, _ in owners)
    # A question cannot stand in a sentence as a noun would.
    return {
        header: f"“{label}”" if label.endswith("?") else label
        for header, label in labels.items()
        if label and sharing[fold(label)] == 1 and "\ufffd" not in label
    }


def _has_named_groups(exposure: Exposure, column: Column) -> bool:
    """Whether the report can tell which values are compared without the label saying so."""
    if exposure.levels or exposure.is_continuous or exposure.exposed_label or exposure.unexposed_label:
        return True
    if exposure.exposed and exposure.exposed.ranges:
        return True
    names = [*selected(column, exposure.unexposed, 0), *selected(column, exposure.exposed, 1)]
    return len(names) == 2 and set(names) <= set(column.labels.values()) and _say_more(*names)


def _say_more(unexposed: str, exposed: str) -> bool:
    names = {fold(exposed), fold(unexposed)}
    return len(names) == 2 and not names & {*answers.YES, *answers.NO, "exposed", "unexposed"}


def with_value_labels(exposure: Exposure, value_labels: tuple[str | None, ...] | None) -> Exposure:
    """Name the two groups after their values, unless those say no more than "exposed" and "unexposed" do."""
    if exposure.levels or exposure.exposed_label or exposure.unexposed_label or not value_labels:
        return exposure
    unexposed, exposed = value_labels
    if not (exposed and unexposed and _say_more(unexposed, exposed)):
        return exposure
    groups = {"exposed_label": f"the “{exposed}” group", "unexposed_label": f"the “{unexposed}” group"}
    return exposure.model_copy(update=groups)
