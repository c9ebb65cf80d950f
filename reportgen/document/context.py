"""What every part of the document needs: the results, the number style, and the design's own words."""

from dataclasses import dataclass
from functools import cached_property

from reportgen.analysis.results import Comparison, ExposureResult, Results
from reportgen.core import INTERVAL_METHODS
from reportgen.document.model.numbers import Style
from reportgen.document.model.text import capitalised, listed

OTHER_METHOD_NAMES = {"mantel-haenszel": "Mantel–Haenszel", "profile": "Profile likelihood", "wald": "Wald"}
_COMMON_NOUNS = ("Exact", "Mid-P", "Mixed", "Test-based", "Linear", "Profile")


def method_name(method: str) -> str:
    return OTHER_METHOD_NAMES.get(method) or INTERVAL_METHODS[method].name


def is_recommended(method: str) -> bool:
    """Stratified and regression methods, which are not in the catalogue, all are."""
    return method not in INTERVAL_METHODS or INTERVAL_METHODS[method].recommended


def method_in_prose(method: str) -> str:
    """'Cornfield, uncorrected' as 'uncorrected Cornfield', and 'Exact' as 'exact'."""
    name, _, qualifier = method_name(method).partition(", ")
    name = name[0].lower() + name[1:] if name.startswith(_COMMON_NOUNS) else name
    return f"{qualifier} {name}".strip()


@dataclass(frozen=True, eq=False)
class Subject:
    """One comparison, with the names that it goes by."""

    exposure: ExposureResult
    comparison: Comparison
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
    def groups(self) -> tuple[str, str]:
        """Phrases that follow a noun, as in 'the odds among …'."""
        if self.has_levels:
            return f"in the “{self.comparison.level}” group", f"in the “{self.comparison.reference}” group"
        exposed, unexposed = self.exposure.exposed_label, self.exposure.unexposed_label
        return f"among {exposed or 'exposed participants'}", f"among {unexposed or 'unexposed participants'}"

    @property
    def strata(self) -> str:
        names = self.exposure.stratified_by
        return f"strata of {listed(names)}" if names else "strata"

    @property
    def covariates(self) -> str:
        return listed([term.name for term in self.comparison.adjusted.terms]) if self.comparison.adjusted else ""


@dataclass(frozen=True)
class Context:
    results: Results
    style: Style

    @cached_property
    def subjects(self) -> list[Subject]:
        subjects, taken = list[Subject](), set[str]()
        for exposure in self.results.exposures:
            stem = (
                "".join(c if c.isascii() and c.isalnum() else "-" for c in exposure.id.lower()).strip("-") or "exposure"
            )
            for index, comparison in enumerate(exposure.comparisons, 1):
                anchor = f"{stem}-{index}" if exposure.counts.level_labels else stem
                while anchor in taken:
                    anchor += f"-{len(subjects) + 1}"
                taken.add(anchor)
                subjects.append(Subject(exposure, comparison, anchor))
        return subjects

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
        if flow := self.results.flow:
            return flow.cases, flow.analysed - flow.cases
        totals = {(exposure.counts.cases, exposure.counts.noncases) for exposure in self.results.exposures}
        return totals.pop() if len(totals) == 1 else None

    def cases_and_noncases(self, cases: int, noncases: int) -> str:
        return f"{self.style.count(cases, 'case')} and {self.style.count(noncases, self.noncase)}"
