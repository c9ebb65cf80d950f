"""Which of a study's findings come first, and which need a paragraph of their own."""

import math
from dataclasses import dataclass
from functools import cached_property

from reportgen.analysis.results import Results
from reportgen.findings.examining import Examiner
from reportgen.findings.exposure import Contrast, ExposureFindings
from reportgen.findings.sensitivity import Retest, Robustness, retests, robustness

MOST_KEY_RESULTS = 3


@dataclass(frozen=True)
class Findings:
    exposures: tuple[ExposureFindings, ...]  # in the order of the tables
    robustness: tuple[Robustness, ...]
    retests: tuple[Retest, ...]

    @cached_property
    def contrasts(self) -> list[Contrast]:
        return [contrast for found in self.exposures for contrast in found.contrasts]

    @cached_property
    def noteworthy(self) -> list[ExposureFindings]:
        """Groups that differ come first, since no table of main estimates shows them; then the smallest p-values."""
        chosen = [found for found in self.exposures if found.noteworthy]
        return sorted(
            chosen, key=lambda found: (not (found.differences or found.hints), round(found.smallest_log10_p, 6))
        )

    @property
    def are_few(self) -> bool:
        return len(self.exposures) <= MOST_KEY_RESULTS

    @cached_property
    def key_results(self) -> list[ExposureFindings]:
        if self.are_few:
            return list(self.exposures)
        return sorted(self.noteworthy[:MOST_KEY_RESULTS], key=lambda found: round(found.smallest_log10_p, 6))

    @cached_property
    def clearest(self) -> ExposureFindings | None:
        """The one with the smallest p-value, where it stands out among many or there are too many to tell alike."""
        is_crowded = len(self.noteworthy) > MOST_KEY_RESULTS
        if not (is_crowded or (not self.are_few and len(self.noteworthy) > 1 and self.clearest_stands_out)):
            return None
        found = min(self.noteworthy, key=lambda found: round(found.smallest_log10_p, 6))
        return found if found.is_single and not found.differences and found.contrasts[0].row.direction else None

    @property
    def clearest_stands_out(self) -> bool:
        """Whether its p-value is at most a tenth of the next."""
        first, second, *_ = sorted([*(found.smallest_log10_p for found in self.noteworthy), 0, 0])
        return second - first >= 1

    @cached_property
    def told_in_full(self) -> list[ExposureFindings]:
        """In the order of the tables, after the clearest. The rest are alike enough to share a sentence."""
        if self.are_few:
            return list(self.exposures)
        has_room = len(self.noteworthy) <= MOST_KEY_RESULTS
        chosen = [
            found
            for found in self.exposures
            if (found.noteworthy and (has_room or found is self.clearest or not found.fits_a_list))
            or (not found.is_single and any(contrast.only_crude_excludes_null for contrast in found.contrasts))
        ]
        return sorted(chosen, key=lambda found: found is not self.clearest)

    def owes_earlier_model(self, found: ExposureFindings) -> bool:
        """Where the last model changes a conclusion, or the size of the study's only association."""
        moved = [contrast for contrast in found.contrasts if contrast.moved_with_last_model]
        is_overturned = any(each.earlier and each.earlier.direction != each.row.direction for each in moved)
        return is_overturned or (bool(moved) and len(self.exposures) == 1)


def _rank(found: ExposureFindings, by: str) -> float:
    """The largest estimate first, or the smallest p-value; those with neither come last."""
    if by == "p":
        values = [contrast.row.log10_p for contrast in found.contrasts]
        values = [found.overall.log10_p] if found.overall else values
    else:
        values = [None if contrast.row.estimate is None else -contrast.row.estimate for contrast in found.contrasts]
    return min((float(f"{value:.10g}") for value in values if value is not None), default=math.inf)


def findings_of(results: Results) -> Findings:
    exposures = list(map(Examiner(results).examine, results.exposures))
    if by := results.sort:
        exposures.sort(key=lambda found: _rank(found, by))
    contrasts = [contrast for found in exposures for contrast in found.contrasts]
    own = [row for row in results.estimates or () if row.outcome == results.outcome_id]
    tests = [test for test in results.tests or () if test.outcome == results.outcome_id]
    repeated = retests(exposures, tests, 1 - results.confidence_level)
    return Findings(tuple(exposures), tuple(robustness(contrasts, own)), tuple(repeated))
