"""Estimates within subgroups, and the joint table for interaction on the additive scale."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from reportgen.analysis.estimates import MATCHED, STRATIFIED, Estimate, Test
from reportgen.analysis.measures import RERI
from reportgen.data.counts import Subgroups
from reportgen.document.context import Context, Subject
from reportgen.document.model.blocks import Column, Grid, Paragraph, Row
from reportgen.document.model.text import capitalised, cite, listed, sentences
from reportgen.document.prose.group_names import subgroups_by
from reportgen.document.prose.phrases import estimates_are, for_outcome
from reportgen.document.prose.strata import is_a_covariate
from reportgen.document.prose.withheld import subgroups_note
from reportgen.document.tables.cells import dash_note, measure_heading, two_counts

_RERI = "relative excess risk due to interaction"


@dataclass(frozen=True)
class Panel:
    """One comparison within the levels of one subgroup variable."""

    title: str
    subject: Subject
    subgroups: Subgroups
    test: Test
    rows: list[Estimate]

    def name_of(self, level: str | None) -> str:
        return subgroups_by(self.subgroups).name(level or "")


def panels(context: Context) -> Iterator[Panel]:
    for found in context.findings.exposures:
        for test, subgroups in zip(found.interactions, found.exposure.subgroups or (), strict=True):
            for subject in context.subjects_of(found):
                where = {"level": subject.contrast.row.level, "model": test.model, "subgroup": test.subgroup}
                rows = context.estimates.in_subgroups(found.exposure.id, measure=context.measure, **where)
                title = f"{subject.name_in_row}, by {subgroups.label}" if len(context.subjects) > 1 else subgroups.label
                yield Panel(capitalised(title), subject, subgroups, test, rows)


def count_titles(context: Context) -> tuple[str, str, str]:
    """The heading over the two columns of counts, and each one's own."""
    if not context.case_control:
        return "Cases/total", "Exposed", "Unexposed"
    return "Exposed/total" if context.tabled else "Number", "Cases", "Controls"


def counts_of(context: Context, row: Estimate) -> tuple[str, str]:
    if row.table:
        return two_counts(context, row.table)
    count = context.style.count
    return (
        (count(row.cases), count(row.n - row.cases))
        if context.case_control
        else (f"{count(row.cases)}/{count(row.n)}", "")
    )


def subgroup_caption(context: Context) -> str:
    if len(context.subjects) > 1:
        return f"{capitalised(for_outcome(context, several=True))}, by subgroup"
    only = context.subjects[0]
    name = f"{only.name} ({only.level})" if only.contrast.row.per else only.name_in_row
    return f"Association of {name} with {context.results.outcome}, by subgroup"


def subgroup_note(context: Context) -> str:
    found = list(panels(context))
    ways = dict.fromkeys(estimates_are(context, panel.subject, panel.test.model) for panel in found)
    is_among_covariates = any(is_a_covariate(context, panel.subject, panel.test) for panel in found)
    missing = {panel.subgroups.label: panel.subgroups.missing for panel in found if panel.subgroups.missing}
    return sentences(
        min(ways) if len(ways) == 1 and not is_among_covariates else "Estimates are adjusted as in the main analysis.",
        "For a continuous exposure, the counts are of everyone in the subgroup."
        if len({panel.subject.exposure.continuous is None for panel in found}) > 1
        else None,
        "Counts are unweighted." if context.is_survey else None,
        f"Counts are of the sets that held both a case and a {context.noncase}."
        if any(panel.subject.contrast.model and panel.subject.contrast.model.unmatched for panel in found)
        and any(panel.test.model != MATCHED for panel in found)
        else None,
        "An exposure’s test of interaction is of all its levels together."
        if len(found) > len({panel.test.key for panel in found})
        else None,
        "Unlike the main estimates, these come from regressions on all of an exposure’s levels together."
        if any(
            len(panel.subject.exposure.comparisons) > 1 and panel.test.model in (MATCHED, STRATIFIED) for panel in found
        )
        else None,
        f"Those with no value for {listed(list(missing))} are left out of that analysis." if missing else None,
        subgroups_note(context),
    )


def subgroup_table(context: Context) -> Grid | None:
    style, rows, reasons = context.style, [], dict[str, None]()
    for panel in panels(context):
        rows.append(Row((panel.title, "", "", "", "", style.p_cell(panel.test.p))))
        for row in panel.rows:
            figures = style.cell(row), style.p_cell(row.p), ""
            rows.append(
                Row((capitalised(panel.name_of(row.subgroup_level)), *counts_of(context, row), *figures), "member")
            )
            if row.reason:
                where = f"“{panel.name_of(row.subgroup_level)}” ({panel.title})"
                reasons[f"There is no interval for {where} because {context.in_design(row.reason)}."] = None
    if not rows:
        return None
    group, *titles = count_titles(context)
    columns = [Column("Subgroup", "text"), *(Column(title, "centre", group) for title in titles)]
    columns += [Column(measure_heading(context)), Column(style.p_heading, "number")]
    columns.append(Column(f"{style.p_heading} for interaction", "number"))
    if not (context.tabled or context.case_control):  # a continuous exposure has no two groups
        columns[1:3] = [Column(group)]
        rows = [replace(row, cells=(*row.cells[:2], *row.cells[3:])) for row in rows]
    note = sentences(subgroup_note(context), *reasons, dash_note(rows))
    return Grid(f"{context.prefix}subgroups", subgroup_caption(context), tuple(columns), tuple(rows), note)


def _joint_name(panel: Panel, side: int, level: str | None) -> str:
    parts = (
        (panel.subject.exposure.label, panel.subject.groups.labels[side]),
        (panel.subgroups.label, panel.name_of(level)),
    )
    return "; ".join(f"{variable}: {value}" if value in ("yes", "no") else value for variable, value in parts)


def joint_table(context: Context) -> Grid | Paragraph | None:
    style, rows, reasons, protective = context.style, [], dict[str, None](), False
    for panel in panels(context):
        own = context.estimates.in_subgroups(panel.test.exposure, subgroup=panel.test.subgroup, model=panel.test.model)
        joint = [row for row in own if row.measure.startswith("joint")]
        if not (joint and (table := joint[0].table)):
            continue
        if all(row.estimate is None for row in joint):
            reasons[f"For {panel.title}, there is no RERI because {context.in_design(joint[0].reason)}."] = None
            continue
        protective |= any(row.side == -1 for row in joint[:2])
        rows.append(Row((capitalised(f"{panel.subject.exposure.label} and {panel.subgroups.label}"),), "group"))
        reference = _joint_name(panel, 1, panel.subgroups.levels[0])
        rows.append(Row((capitalised(reference), *map(style.count, table.cells[2:]), "Reference"), "member"))
        for row in joint:
            name = _joint_name(panel, row.level != panel.subject.contrast.row.level, row.subgroup_level)
            counts = map(style.count, row.table.cells[:2]) if row.table else ("", "")
            rows.append(Row((capitalised(name), *counts, style.cell(row)), "member"))
        for row in (row for row in own if row.measure == RERI):
            rows.append(Row(("RERI", "", "", style.cell(row)), "member"))
            if row.reason:
                reasons[f"For {panel.title}, there is no RERI because {context.in_design(row.reason)}."] = None
    if not rows:
        return Paragraph(sentences(*reasons).replace("RERI", _RERI, 1)) if reasons else None
    titles = ("Cases", f"{context.noncase.capitalize()}s")
    columns = (
        Column("Group", "text"),
        *(Column(title, "number") for title in titles),
        Column(measure_heading(context, context.ratio)),
    )
    note = sentences(
        f"Each group is compared with one reference group.{cite('knol-vanderweele')}",
        f"RERI, the {_RERI}, is 0 if the two associations add; its interval is by the "
        f"delta method.{cite('hosmer-lemeshow')}",
        "From odds ratios, it approximates that of risks only if the outcome is rare."
        if context.name(context.ratio).startswith("odds")
        else None,
        "It is hard to interpret where, as here, the reference group does not have the lowest risk."
        if protective
        else None,
        *reasons,
    )
    caption = f"Joint associations with {context.results.outcome}, and interaction on the additive scale"
    return Grid(f"{context.prefix}joint", caption, columns, tuple(rows), note)
