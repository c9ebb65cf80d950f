"""The STROBE checklist: who fills each item, whether it is filled, and where."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from typing import Literal

from reportgen.document.context import Context
from reportgen.document.model.blocks import Column, Grid, Row
from reportgen.document.prose.methods.paragraph import missing_values
from reportgen.spec import Study

Status = Literal["generated", "author-supplied", "missing", "not applicable"]


@dataclass(frozen=True)
class Item:
    number: str
    topic: str
    status: Status
    anchor: str | None = None  # for a missing item, where its generated part is
    remedy: str | None = None


def checklist(context: Context, study: Study, written: Collection[str], anchors: Collection[str]) -> Iterator[Item]:
    results, design = context.results, study.design
    has_data = results.flow is not None

    def author(number: str, topic: str, key: str, part: str | None = None, applies: bool = True) -> Item:
        """An item that needs the author's words, perhaps beside a generated part."""
        if key in written:
            return Item(number, topic, "author-supplied", f"text-{key}")
        if not applies:
            return Item(number, topic, "not applicable")
        return Item(number, topic, "missing", part if part in anchors else None, f"text.{key}")

    def generated(number: str, topic: str, anchor: str, applies: bool = True) -> Item:
        return Item(number, topic, "generated", anchor) if applies else Item(number, topic, "not applicable")

    def either(number: str, topic: str, anchor: str, available: bool, key: str, spec_key: str) -> Item:
        """An item that is generated where the spec allows, and is otherwise the author's."""
        if available:
            return generated(number, topic, anchor)
        item = author(number, topic, key)
        return item if key in written else Item(number, topic, "missing", None, f"{spec_key}, or text.{key}")

    by_range = any(coding.grouped_by_range for coding in results.coding or ())
    linear = any(not term.categories for model in results.models or () for term in model.terms)
    linear |= any(exposure.continuous for exposure in results.exposures)
    subgroups = any(exposure.subgroups for exposure in results.exposures)
    flow = "flow" if "flow" in anchors else "participants"
    levels = any(exposure.counts.level_labels for exposure in results.exposures)
    flow_reasons = bool(study.flow) and all(
        stage.reason or stage.count == following
        for stage, following in zip(study.flow, [*(s.count for s in study.flow[1:]), context.reached], strict=True)
    )

    yield generated("1a", "Design named with the title", "title")
    yield author("1b", "Abstract", "abstract", "key-results")
    yield author("2", "Background and rationale", "background")
    yield author("3", "Objectives and hypotheses", "objectives")
    yield author("4", "Main features of the design", "design", "methods")
    yield author("5", "Setting, places and dates", "setting")
    selection = {
        "cohort": "Eligibility, selection and follow-up",
        "case-control": "Eligibility, and how cases and controls were chosen",
        "cross-sectional": "Eligibility and selection",
    }
    yield author("6a", selection[design], "participants")
    yield author("6b", "Matching criteria and numbers", "matching", "statistical-methods", context.matched)
    yield author("7", "Definitions of the variables", "variables", "coding")
    yield author("8", "Sources and measurement of the variables", "measurement")
    yield author("9", "Steps taken against bias", "bias")
    yield author("10", "How the study size was reached", "study_size")
    quantitative = by_range or linear or levels or not has_data
    yield author("11", "Handling of quantitative variables", "quantitative_variables", "coding", quantitative)
    yield generated("12a", "Statistical methods, and control of confounding", "statistical-methods")
    yield generated(
        "12b", "Methods for subgroups and interactions", "statistical-methods", context.stratified or subgroups
    )
    # With nothing missing the paper says nothing of it, and the coding table shows that.
    handling = "statistical-methods" if missing_values(context) else "coding"
    yield either("12c", "Handling of missing data", handling, has_data, "missing_data", "data")
    if design == "case-control":
        yield generated("12d", "Handling of matching in the analysis", "statistical-methods", context.matched)
    elif design == "cohort":
        yield author("12d", "Handling of loss to follow-up", "loss_to_follow_up")
    elif results.sampling and "sampling" not in written:
        yield generated("12d", "Allowance for the sampling strategy", "statistical-methods")
    else:
        yield author("12d", "Allowance for the sampling strategy", "sampling")
    sensitivity = "sensitivity" in anchors
    yield generated("12e", "Sensitivity analyses", "sensitivity", sensitivity)
    for number, topic, given in (
        ("13a", "Numbers at each stage", bool(study.flow)),
        ("13b", "Reasons for not taking part", flow_reasons),
    ):
        if given:
            yield Item(number, topic, "author-supplied", flow)
        else:
            yield author(number, topic, "participation", "flow")
    if "flow" in anchors or has_data or study.flow:  # where no one was lost, there is nothing to draw
        yield generated("13c", "Flow diagram", "flow", "flow" in anchors)
    else:
        yield Item("13c", "Flow diagram", "missing", None, "flow")
    described = bool(results.characteristics)
    yield either(
        "14a", "Characteristics of the participants", "characteristics", described, "characteristics", "characteristics"
    )
    yield either("14b", "Missing values for each variable", "coding", has_data, "missing_data", "data")
    yield author("14c", "Length of follow-up", "follow_up", applies=design == "cohort")
    yield generated(
        "15", "Numbers in each exposure group" if context.case_control else "Numbers with the outcome", "summary"
    )
    if context.stratified or any(model.terms for model in results.models or ()):
        yield author("16a", "Estimates with precision, and why the confounders were chosen", "confounders", "summary")
    else:
        yield generated("16a", "Estimates with precision", "summary")
    yield generated("16b", "Limits of categories", "coding" if by_range else "summary", by_range or levels)
    absolute = next((anchor for anchor in ("model-measures", "risks") if anchor in anchors), "summary")
    yield generated("16c", "Absolute measures", absolute, not context.case_control and bool(context.tabled))
    further = next(
        (anchor for anchor in ("subgroup-results", "subgroups", "sensitivity-results") if anchor in anchors),
        "exposures",
    )
    yield generated("17", "Subgroup and sensitivity results", further, sensitivity or subgroups or context.stratified)
    yield author("18", "Key results in the light of the objectives", "key_results", "key-results")
    yield author("19", "Limitations", "limitations")
    yield author("20", "Interpretation", "interpretation")
    yield author("21", "Generalisability", "generalisability")
    yield author("22", "Funding and the role of funders", "funding")


def checklist_table(items: list[Item], places: Mapping[str, str], design: str) -> Grid:
    rows = []
    for item in items:
        place = places[item.anchor] if item.anchor else ""
        place = f"In part: {place}" if place and item.status == "missing" else place
        rows.append(Row((item.number, item.topic, item.status.capitalize(), place), target=item.anchor or ""))
    columns = tuple(Column(title, "text") for title in ("Item", "Topic", "Status", "Where"))
    return Grid("checklist", f"STROBE checklist for a {design} study", columns, tuple(rows))
