"""What every part of the document needs: the results, their findings, the number style and the design's own words."""

import re
from dataclasses import dataclass
from functools import cached_property

from reportgen.analysis.comparisons import Comparison, ExposureResult
from reportgen.analysis.estimates import Estimate, Rows, Test
from reportgen.analysis.results import Results
from reportgen.document.model.numbers import Style
from reportgen.document.model.text import capitalised, listed
from reportgen.document.prose.groups import Groups, level_groups, two_groups
from reportgen.document.prose.names import measure_name
from reportgen.findings.exposure import Contrast
from reportgen.findings.study import Findings, findings_of


@dataclass(frozen=True, eq=False)
class Subject:
    """One comparison and its findings, with the names that it goes by."""

    exposure: ExposureResult
    comparison: Comparison
    contrast: Contrast
    groups: Groups
    anchor: str

    @property
    def name(self) -> str:
        return self.exposure.name_of(self.comparison)

    @property
    def has_levels(self) -> bool:
        return self.exposure.counts.level_labels is not None

    @property
    def row_labels(self) -> tuple[str, str]:
        if self.has_levels:
            return capitalised(self.comparison.level), capitalised(self.comparison.reference)
        exposure = self.exposure
        return capitalised(exposure.exposed_label or "exposed"), capitalised(exposure.unexposed_label or "unexposed")

    @property
    def strata(self) -> str:
        names = self.exposure.stratified_by
        return f"strata of {listed(names)}" if names else "strata"

    @property
    def covariates(self) -> str:
        return listed([term.name for term in self.contrast.model.terms]) if self.contrast.model else ""


@dataclass(frozen=True)
class Context:
    results: Results
    style: Style

    @cached_property
    def findings(self) -> Findings:
        return findings_of(self.results)

    @cached_property
    def estimates(self) -> Rows[Estimate]:
        return Rows(self.results.estimates or (), self.results.outcome_id)

    @cached_property
    def tests(self) -> Rows[Test]:
        return Rows(self.results.tests or (), self.results.outcome_id)

    @cached_property
    def subjects(self) -> list[Subject]:
        subjects, taken = list[Subject](), set[str]()
        for found in self.findings.exposures:
            exposure = found.exposure
            stem = re.sub("[^a-z0-9]", "-", exposure.id.lower()).strip("-") or "exposure"
            for index, (comparison, contrast) in enumerate(zip(exposure.comparisons, found.contrasts, strict=True), 1):
                anchor = f"{stem}-{index}" if exposure.counts.level_labels else stem
                while anchor in taken:
                    anchor += f"-{len(subjects) + 1}"
                taken.add(anchor)
                subjects.append(Subject(exposure, comparison, contrast, self._groups(exposure, comparison), anchor))
        return subjects

    def _groups(self, exposure: ExposureResult, comparison: Comparison) -> Groups:
        if exposure.counts.level_labels:
            return level_groups(comparison.level, comparison.reference)
        own = [c for c in self.results.coding or () if (c.role, c.variable) == ("exposure", exposure.label)]
        if len(own) > 1:  # exposures that share a label cannot be told apart by it
            return Groups("among exposed participants", "among unexposed participants", "among unexposed participants")
        return two_groups(exposure, own[0] if own and len(own[0].groups) == 2 else None)

    @cached_property
    def estimable(self) -> list[Subject]:
        return [subject for subject in self.subjects if not subject.comparison.table.empty_margin]

    def subjects_of(self, exposure: ExposureResult) -> list[Subject]:
        return [subject for subject in self.subjects if subject.exposure is exposure]

    @property
    def case_control(self) -> bool:
        return self.results.design == "case-control"

    @property
    def noncase(self) -> str:
        return "control" if self.case_control else "non-case"

    @property
    def frequency(self) -> str:
        return "prevalence" if self.results.design == "cross-sectional" else "risk"

    @property
    def matched(self) -> bool:
        return any(exposure.counts.matched for exposure in self.results.exposures)

    @property
    def all_matched(self) -> bool:
        return all(exposure.counts.matched for exposure in self.results.exposures)

    @property
    def reached(self) -> int:
        """The number of people at the point where the author's flow hands over."""
        flow = self.results.flow
        return flow.read if flow else max(exposure.counts.total for exposure in self.results.exposures)

    @property
    def stratified(self) -> bool:
        return any(e.counts.strata is not None and not e.counts.matched for e in self.results.exposures)

    @cached_property
    def participants(self) -> tuple[int, int] | None:
        """Cases and non-cases, if the study has one such pair: typed tables may each count different people."""
        people = self.results.participants
        return (people.cases, people.noncases) if people else None

    def cases_and_noncases(self, cases: int, noncases: int) -> str:
        return f"{self.style.count(cases, 'case')} and {self.style.count(noncases, self.noncase)}"

    def in_design(self, reason: str | None) -> str:
        return str(reason).replace("non-case", self.noncase)

    def measure(self, row: Estimate) -> str:
        return measure_name(row.measure, self.results.design)
