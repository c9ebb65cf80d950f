"""The main table: counts, then each analysis side by side."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from reportgen.analysis.estimates import MATCHED, Estimate
from reportgen.analysis.measures import RISK_RATIO
from reportgen.document.context import Context, Subject
from reportgen.document.model.blocks import Column, Grid, Row
from reportgen.document.model.numbers import BLANK
from reportgen.document.model.text import bold, capitalised, listed, sentences, unbroken
from reportgen.document.prose.names import plural
from reportgen.document.prose.phrases import MULTIPLICITY, groups_that_differ
from reportgen.document.tables.analyses import Analysis, analyses_of, columns_of, row_of
from reportgen.document.tables.cells import dash_note, measure_heading, outcome_heading, risk_at, shares_at
from reportgen.document.tables.notes import adjustment_notes
from reportgen.findings.exposure import ExposureFindings

MOST_WITH_P = 3  # analyses; beyond that, only the last has room for its p-values


def is_attack_rate_table(context: Context) -> bool:
    curve = context.results.epidemic_curve
    is_brief = curve is not None and (curve.bins is None or curve.bins.unit in ("hour", "day", "week"))
    return is_brief and context.results.design == "cohort" and context.measure == RISK_RATIO


@dataclass(frozen=True)
class _Layout:
    context: Context

    @cached_property
    def analyses(self) -> list[Analysis]:
        return columns_of(self.context)

    @cached_property
    def one_line_each(self) -> bool:
        """Exposures of two groups each need no row for their reference."""
        exposures = self.context.results.exposures
        return not any(exposure.counts.level_labels or exposure.continuous for exposure in exposures)

    @cached_property
    def with_share_of_cases(self) -> bool:
        return bool(is_attack_rate_table(self.context) and self.one_line_each and len(self.analyses) < MOST_WITH_P)

    @cached_property
    def sizes(self) -> dict[str, set[int]]:
        sizes: dict[str, set[int]] = {analysis.column: set() for analysis in self.analyses}
        for outcome in self.context.outcomes:
            for found in outcome.findings.exposures:
                for analysis in analyses_of(outcome, found):
                    rows = (row_of(outcome, subject, analysis.model) for subject in outcome.subjects_of(found))
                    sizes[analysis.column] |= {row.n for row in rows if row and row.estimate is not None}
        return sizes

    @cached_property
    def with_n(self) -> bool:
        """A column of its own, where the heading cannot give one number and the counts do not."""
        return len(self.analyses) > 1 and len(self.sizes[self.analyses[-1].column]) > 1

    def _has_p(self, analysis: Analysis) -> bool:
        return len(self.analyses) <= MOST_WITH_P or analysis is self.analyses[-1]

    def count_columns(self) -> list[Column]:
        context = self.context
        percent = "weighted %" if context.is_survey else "%"
        if context.case_control:
            group = f"{'Exposed' if self.one_line_each else 'Number'}/total ({percent})"
            group = group if context.tabled else "Number"
            return [Column(title, "centre", group) for title in ("Cases", "Controls")]
        heading = f"{outcome_heading(context)} ({percent})"
        if is_attack_rate_table(context):
            heading = f"Cases/total (attack rate, {percent})"
        if not self.one_line_each:
            return [Column(heading)]
        share = [Column("Cases exposed (%)", "number")] if self.with_share_of_cases else []
        only, *others = context.results.exposures
        is_named = not others and only.exposed_label and only.unexposed_label
        titles = context.subjects[0].row_labels if is_named else ("Exposed", "Unexposed")
        return [*(Column(title, "centre", heading) for title in titles), *share]

    def columns(self) -> list[Column]:
        context, style = self.context, self.context.style
        columns = [Column("Exposure", "text"), *self.count_columns()]
        for analysis in self.analyses:
            group, sizes = analysis.title, self.sizes[analysis.column]
            if len(sizes) == 1 and len(self.analyses) > 1:
                group += f" {unbroken(f'(n = {style.count(min(sizes))})')}"
            if self.with_n and analysis is self.analyses[-1]:
                columns.append(Column("n", "number", group))
            columns.append(Column(measure_heading(context), "centre", group))
            if self._has_p(analysis):
                columns.append(Column(style.p_heading, "number", group))
        if method := context.results.multiplicity:
            columns.append(Column(f"{MULTIPLICITY[method]} {style.p_heading}", "number"))
        return columns

    def _cells(self, per_analysis: dict[str, tuple[str, str, str]], absent: str, adjusted_p: str = "") -> list[str]:
        """From each analysis's n, estimate and p."""
        cells = []
        for analysis in self.analyses:
            n, estimate, p = per_analysis.get(analysis.column, ("", absent, absent))
            if self.with_n and analysis is self.analyses[-1]:
                cells.append(n)
            cells += [estimate, p] if self._has_p(analysis) else [estimate]
        return [*cells, adjusted_p] if self.context.results.multiplicity else cells

    def _estimates(self, outcome: Context, found: ExposureFindings, subject: Subject) -> list[str]:
        style = outcome.style

        def figures(row: Estimate | None) -> tuple[str, str, str]:
            if row is None:
                return "", BLANK, BLANK
            return style.count(row.n) if row.estimate is not None else "", style.cell(row), style.p_cell(row.p)

        own = {each.column: figures(row_of(outcome, subject, each.model)) for each in analyses_of(outcome, found)}
        return self._cells(own, BLANK, style.p_cell(subject.contrast.row.p_adjusted))

    def _counts(self, outcome: Context, found: ExposureFindings, index: int) -> list[str]:
        counts = found.exposure.counts
        if outcome.case_control:
            return list(shares_at(outcome, counts, index))
        if not self.one_line_each:
            return [risk_at(outcome, counts, index)]
        share = shares_at(outcome, counts, 1)[0].rpartition("(")[2].rstrip(")") if counts.cases else BLANK
        return [
            risk_at(outcome, counts, 1),
            risk_at(outcome, counts, 0),
            *([share] if self.with_share_of_cases else []),
        ]

    def _everyone(self, outcome: Context, found: ExposureFindings) -> list[str]:
        counts = found.exposure.counts
        if outcome.case_control:
            return [outcome.style.count(counts.cases), outcome.style.count(counts.noncases)]
        return [risk_at(outcome, counts, 0)]

    def rows(self, outcome: Context, found: ExposureFindings) -> Iterator[Row]:
        exposure, subjects, analyses = found.exposure, outcome.subjects_of(found), analyses_of(outcome, found)
        name = capitalised(exposure.label) + ("\u00a0§" if found.differences else "")
        if self.one_line_each:
            name = capitalised(subjects[0].name_in_row) + ("\u00a0§" if found.differences else "")
            yield Row((name, *self._counts(outcome, found, 1), *self._estimates(outcome, found, subjects[0])))
            return
        if found.is_single and exposure.continuous:
            label = f"{bold(name)}, {subjects[0].level}"
            yield Row((label, *self._everyone(outcome, found), *self._estimates(outcome, found, subjects[0])))
            return
        blank = [""] * len(self.count_columns())
        tests = {each.column: outcome.tests.one(exposure.id, kind="overall", model=each.model) for each in analyses}
        overall = {column: ("", "", outcome.style.p_cell(test.p)) for column, test in tests.items() if test}
        counts = self._everyone(outcome, found) if exposure.continuous else blank
        yield Row((bold(name), *counts, *self._cells(overall, "")))
        reference = {each.column: ("", "Reference", "") for each in analyses}
        counts = blank if exposure.continuous else self._counts(outcome, found, 0)
        lines = [(capitalised(subjects[0].groups.labels[1]), *counts, *self._cells(reference, ""))]
        for subject in subjects:
            counts = blank if exposure.continuous else self._counts(outcome, found, subject.index)
            lines.append((capitalised(subject.groups.labels[0]), *counts, *self._estimates(outcome, found, subject)))
        if spline := exposure.continuous:
            values = (spline.reference or 0, *(spline.at or ()))
            lines = [line for _, line in sorted(zip(values, lines, strict=True))]
        yield from (Row(line, "member") for line in lines)


def caption(context: Context) -> str:
    outcomes = [outcome.results.outcome for outcome in context.outcomes]
    of = listed(outcomes) if len(outcomes) <= 3 else "each outcome"
    return f"{capitalised(plural(context.name()))} {'against' if context.name() == 'effectiveness' else 'for'} {of}"


def _penalty_note(context: Context) -> str:
    if not context.tabled:
        return "All estimates use Firth’s penalty."
    slopes = " and those of continuous exposures" * any(each.continuous for each in context.results.exposures)
    return f"The adjusted estimates{slopes} use Firth’s penalty."


def _differing_note(exposures: list[ExposureFindings]) -> str | None:
    kind = groups_that_differ(exposures)
    if " or " in kind:
        return "§ The association differed between groups, as the text describes."
    return f"§ The association differed between {kind}." if kind else None


def summary_table(context: Context) -> Grid:
    layout, body = _Layout(context), []
    for outcome in context.outcomes:
        if len(context.outcomes) > 1:
            body.append(Row((f"Outcome: {outcome.results.outcome}",), "group"))
        body += [row for found in outcome.findings.exposures if found.contrasts for row in layout.rows(outcome, found)]
    exposures = [found for outcome in context.outcomes for found in outcome.findings.exposures]
    models = [model for model in context.results.models or () if not model.sensitivity]
    shown = [contrast.unadjusted for found in exposures for contrast in found.contrasts if not context.all_matched]
    tested = [found for found in exposures if found.overall and found.overall.p is not None]
    note = sentences(
        "CI, confidence interval.",
        "Counts are unweighted." if context.is_survey else None,
        *adjustment_notes(context, layout.analyses),
        f"All of an exposure’s adjusted models use the same {context.persons}, whose number is n."
        if layout.with_n and len(layout.analyses) > 2
        else None,
        f"A {context.style.p_heading} beside an exposure’s name is from the overall test of that exposure."
        if any(found.overall for found in exposures)
        else None,
        "The overall test also uses those whose outcome a model predicted perfectly, whom n leaves out."
        if any(c.model and c.model.predicted for found in tested for c in found.contrasts)
        else None,
        _differing_note(exposures),
        _penalty_note(context) if all(m.firth for m in models) and models else None,
        f"An estimate of 0 or ∞ arises where a group had no cases or no {context.noncase}s."
        if any(row.table and 0 in row.table.cells and row.estimate in (0, math.inf) for row in shown)
        else None,
        "A matched estimate of ∞ or 0 arises where every discordant set points the same way."
        if any(c.leading.extreme and c.row.model == MATCHED for found in exposures for c in found.contrasts)
        else None,
        dash_note(body),
    )
    title = caption(context)
    if is_attack_rate_table(context):
        title = f"Attack rates and {title[0].lower()}{title[1:]}"
    return Grid("summary", title, tuple(layout.columns()), tuple(body), note)
