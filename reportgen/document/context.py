"""What every part of the document needs: the results, their findings, the number style, and the design's words."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from reportgen.analysis.comparisons import Comparison, ExposureResult
from reportgen.analysis.estimates import UNADJUSTED, Estimate, Model, Rows, Test
from reportgen.analysis.measures import MEASURES, ODDS_RATIO, ratio_behind
from reportgen.analysis.results import Results
from reportgen.data.counts import Term
from reportgen.document.model.numbers import Style
from reportgen.document.model.text import capitalised, listed, unbroken
from reportgen.document.prose.groups import Groups, groups_of, versus
from reportgen.document.prose.level_names import increasing, is_a_variable, is_human, level_name, variable_name
from reportgen.document.prose.names import measure_name, noun_forms, per_units, with_unit
from reportgen.findings.exposure import Contrast, ExposureFindings
from reportgen.findings.study import Findings, findings_of

_VERBS = {"death": "died", "mortality": "died", "recovery": "recovered", "survival": "survived"}
_WELCOME = re.compile(
    r"\b(improve|recover|surviv|remission|respon[sd]|cure|heal(ing|ed)|success|good|favou?rable|relief|resolution|"
    r"cessation|quit|abstinen|live birth|clearance|adheren|uptake|employ|graduat|vaccinat|"
    r"attendance|completion|breastfeeding|funding|publication|discharge home)",
    re.IGNORECASE,
)
_ABSENCE = re.compile(r"\b(no|not|non|none|never|without|others?|normal)\b|\bun(?!der)|\bnormo")
_NEGATED = re.compile(r"\b(no|non|not|poor|lack|fail|loss|without|delayed|adverse)", re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class Subject:
    """One contrast, with the names that it goes by."""

    exposure: ExposureResult
    contrast: Contrast
    groups: Groups
    name: str
    level: str  # as a table's row calls it
    anchor: str

    @property
    def comparison(self) -> Comparison:
        assert self.contrast.comparison, "a continuous exposure has no table"
        return self.contrast.comparison

    @property
    def index(self) -> int:
        """Among the exposure's levels, of which the reference is 0."""
        return self.exposure.comparisons.index(self.comparison) + 1

    @property
    def has_levels(self) -> bool:
        return self.exposure.counts.level_labels is not None

    @property
    def level_in_prose(self) -> str:
        return self.name_of_level(self.level)

    @property
    def versus(self) -> str | None:
        """The two groups, where a name such as "sex" does not say which is exposed."""
        is_binary, labels = self.contrast.comparison is not None and not self.has_levels, self.groups.labels
        is_unclear = is_a_variable(self.name) or not (self.exposure.exposed_label or self.name in self.groups.exposed)
        says_more = labels not in (("yes", "no"), ("exposed", "unexposed"))
        is_its_presence = labels[0].endswith(f" {self.name}") and _ABSENCE.search(labels[1])
        if not (is_binary and is_unclear and says_more) or is_its_presence:
            return None
        return versus(*labels).removesuffix(f" {self.name}")

    @property
    def _alternatives(self) -> str | None:
        """The same, where no sentence beside it names the groups; but not if one is merely the other's absence."""
        exposed, unexposed = self.groups.labels
        is_alternative = self.exposure.unexposed_label and not self.has_levels and not _ABSENCE.search(unexposed)
        own, others = (re.findall("[0-9.]+", text) for text in (self.name, unexposed))
        names_its_cut = bool(own) and own == others
        return self.versus or (versus(exposed, unexposed) if is_alternative and not names_its_cut else None)

    @property
    def _goes_by_its_groups(self) -> bool:
        """As "advanced versus early tumours" does, which says all that "advanced tumours" would."""
        told, words = (self._alternatives or "").split(), self.name.split()
        return told[:1] == words[:1] and set(words) <= set(told) and not is_human(told[-1])

    @property
    def versus_in_a_list(self) -> str | None:
        return None if self._goes_by_its_groups else self._alternatives

    @property
    def name_in_a_list(self) -> str:
        """As it follows "associated with"."""
        if self.contrast.row.per:
            return increasing(self.name)
        if self._goes_by_its_groups:
            return self._alternatives or self.name
        return self.short_name

    @property
    def short_name(self) -> str:
        return variable_name(self.name_in_prose) if self.versus else self.name_in_prose

    @property
    def name_in_row(self) -> str:
        """Where a row stands for the whole comparison."""
        if self.contrast.row.per:
            return f"{self.name}, {self.level}"
        return f"{self.name} ({self.versus})" if self.versus else self.name

    @property
    def name_in_prose(self) -> str:
        """`name` has a comma that a sentence would trip over."""
        label, comma, compared = self.name.partition(f"{self.exposure.label}, ")
        return f"{self.exposure.label} ({compared})" if comma and not label else self.name

    def name_of_level(self, level: str) -> str:
        labels = self.exposure.counts.level_labels
        name = level_name(self.exposure.label, labels, level) if labels else level
        return re.sub(r"[0-9.,]+–[0-9.,]+( [^\s,]{1,5}$)?", lambda found: unbroken(found[0]), name)

    @property
    def row_labels(self) -> tuple[str, str]:
        if self.has_levels:
            return capitalised(self.comparison.level), capitalised(self.comparison.reference)
        return capitalised(self.groups.labels[0]), capitalised(self.groups.labels[1])

    @property
    def strata(self) -> str:
        names = self.exposure.stratified_by
        return f"strata of {listed(names)}" if names else "strata"

    @property
    def between_strata(self) -> str:
        """As it follows "differed"."""
        names = self.exposure.stratified_by or ()
        return f"by {names[0]}" if len(names) == 1 else f"between {self.strata}"


@dataclass(frozen=True)
class Context:
    """Of one outcome."""

    results: Results
    style: Style
    prefix: str = ""  # for the anchors of a further outcome
    unabridged: Results | None = None  # before anything was withheld; only to know the placeholders' names

    @cached_property
    def outcomes(self) -> list["Context"]:
        """This one, then the further outcomes."""
        whole, further = self.results, []
        for number, outcome in enumerate(whole.further_outcomes or (), 2):
            if outcome.results and outcome.results.exposures:
                own = replace(outcome.results, estimates=whole.estimates, tests=whole.tests, models=whole.models)
                further.append(Context(replace(own, withheld=whole.withheld), self.style, f"outcome-{number}-"))
        return [self, *further]

    @cached_property
    def findings(self) -> Findings:
        return findings_of(self.results)

    @cached_property
    def told_in_full(self) -> list[ExposureFindings]:
        """With a paragraph each. A further outcome's exposures share one where they can."""
        is_brief = bool(self.prefix) and len(self.findings.exposures) > 1
        chosen = [
            found
            for found in self.findings.told_in_full
            if not (is_brief and (found.fits_a_list or (found.has_shape and not found.noteworthy)))
            or found.contrasts[0].depends_on_method
        ]
        others = [found for found in self.findings.noteworthy if found not in chosen]
        return [*chosen, *others] if len(others) == 1 else chosen  # one association makes no list

    @cached_property
    def estimates(self) -> Rows[Estimate]:
        return Rows(self.results.estimates or (), self.results.outcome_id)

    @cached_property
    def tests(self) -> Rows[Test]:
        return Rows(self.results.tests or (), self.results.outcome_id)

    @cached_property
    def models(self) -> Rows[Model]:
        return Rows(self.results.models or (), self.results.outcome_id)

    @cached_property
    def _subjects(self) -> dict[str, list[Subject]]:
        subjects, taken = dict[str, list[Subject]](), set[str]()
        for found in self.findings.exposures:
            exposure = found.exposure
            stem = self.prefix + (re.sub("[^a-z0-9]", "-", exposure.id.lower()).strip("-") or "exposure")
            subjects[exposure.id] = []
            for index, contrast in enumerate(found.contrasts, 1):
                anchor = stem if found.is_single and not exposure.counts.level_labels else f"{stem}-{index}"
                while anchor in taken:
                    anchor += f"-{len(taken) + 1}"
                taken.add(anchor)
                groups = groups_of(exposure, contrast.row, self.results.coding or (), self.style)
                subjects[exposure.id].append(
                    Subject(exposure, contrast, groups, *self._names(exposure, contrast), anchor)
                )
        return subjects

    def _names(self, exposure: ExposureResult, contrast: Contrast) -> tuple[str, str]:
        continuous, level = exposure.continuous, contrast.row.level or ""
        if contrast.comparison and exposure.counts.level_labels:
            pair = level, contrast.comparison.reference
            if all(re.search(rf"\b{re.escape(exposure.label)}\b", each) for each in exposure.counts.level_labels):
                return " versus ".join(pair), level
        if contrast.comparison or continuous is None:
            return exposure.name_of(contrast.comparison) if contrast.comparison else exposure.label, level
        if not continuous.knots:
            return exposure.label, per_units(continuous, self.style)
        value, reference = (with_unit(x, continuous, self.style) for x in (float(level), continuous.reference or 0))
        return f"{exposure.label}, {value} versus {reference}", value

    @cached_property
    def subjects(self) -> list[Subject]:
        return [subject for own in self._subjects.values() for subject in own]

    @cached_property
    def tabled(self) -> list[Subject]:
        """Those that have a 2×2 table."""
        return [subject for subject in self.subjects if subject.contrast.comparison]

    @cached_property
    def compared(self) -> list[Subject]:
        """Those whose table has been put through the interval methods."""
        return [s for s in self.tabled if s.comparison.intervals and not s.comparison.table.empty_margin]

    def subjects_of(self, found: ExposureFindings) -> list[Subject]:
        return self._subjects[found.exposure.id]

    def subject_of(self, contrast: Contrast) -> Subject:
        return next(s for s in self._subjects[contrast.row.exposure or ""] if s.contrast is contrast)

    @property
    def case_control(self) -> bool:
        return self.results.design == "case-control"

    @property
    def noncase(self) -> str:
        return "control" if self.case_control else "non-case"

    @cached_property
    def _noun(self) -> tuple[str, str]:
        """With clusters, the rows may be one person's visits."""
        return noun_forms(self.results.participant_noun or ["observation" if self.is_clustered else "participant"])

    @property
    def cluster_noun(self) -> tuple[str, str]:
        return noun_forms(self.results.cluster_noun or ["cluster"])

    @property
    def person(self) -> str:
        return self._noun[0]

    @property
    def persons(self) -> str:
        return self._noun[1]

    @property
    def verb(self) -> str | None:
        if self.person == "observation":  # which cannot be said to die
            return None
        return self.results.outcome_verb or _VERBS.get(self.results.outcome)

    @property
    def is_clustered(self) -> bool:
        return self.results.sampling is not None and self.results.sampling.kind == "clusters"

    @property
    def is_survey(self) -> bool:
        return self.results.sampling is not None and self.results.sampling.kind == "survey"

    @property
    def frequency(self) -> str:
        return "prevalence" if self.results.design == "cross-sectional" else "risk"

    @property
    def chance(self) -> str:
        """`frequency` within a sentence, where no one is at risk of getting better."""
        outcome = self.results.outcome
        is_welcome = self.results.outcome_is_desirable
        if is_welcome is None:
            is_welcome = bool(_WELCOME.search(outcome) and not _NEGATED.search(outcome))
        return "probability" if is_welcome and self.frequency == "risk" else self.frequency

    @property
    def measure(self) -> str:
        return self.results.measure or ODDS_RATIO

    @property
    def ratio(self) -> str:
        return ratio_behind(self.measure, self.results.design)

    @property
    def null(self) -> str:
        """The leading measure's value for no difference."""
        return f"{MEASURES[self.measure].null:g}"

    def name(self, measure: str | None = None) -> str:
        return measure_name(measure or self.measure, self.results.design)

    @property
    def matched(self) -> bool:
        return any(exposure.counts.matched for exposure in self.results.exposures)

    @cached_property
    def anything_adjusted(self) -> bool:
        return any(found.intended != UNADJUSTED for found in self.findings.exposures)

    def covariates(self, model: Model) -> tuple[Sequence[Term], bool]:
        """Its terms, and whether other exposures are among them that are too many to list with the rest."""
        others = len(self.results.exposures) - 1
        terms = [replace(term, name=variable_name(term.name)) for term in model.terms]
        return (terms[:-others], True) if model.mutual and others > 1 else (terms, False)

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

    def people(self, count: int) -> str:
        return self.style.count(count, *self._noun)

    def in_design(self, reason: str | None) -> str:
        plainly = re.sub("^of separation: (.*)", r"\1 (separation)", str(reason))
        return plainly.replace("non-case", self.noncase).replace("participants", self.persons)
