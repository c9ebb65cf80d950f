"""Which of a study's findings come first."""

from dataclasses import dataclass

from reportgen.analysis.results import Results
from reportgen.findings.exposure import Contrast, Examiner, ExposureFindings

MOST_KEY_RESULTS = 3
MOST_TOLD_IN_FULL = 4


@dataclass(frozen=True)
class Findings:
    exposures: tuple[ExposureFindings, ...]

    @property
    def contrasts(self) -> list[Contrast]:
        return [contrast for found in self.exposures for contrast in found.contrasts]

    @property
    def noteworthy(self) -> list[ExposureFindings]:
        """Strata that differ come first, since no table of main estimates shows them; then the smallest p-values."""
        chosen = [found for found in self.exposures if found.noteworthy]
        return sorted(chosen, key=lambda found: (not found.heterogeneous, round(found.smallest_log10_p, 6)))

    @property
    def key_results(self) -> list[ExposureFindings]:
        return list(self.exposures) if len(self.exposures) <= MOST_KEY_RESULTS else self.noteworthy[:MOST_KEY_RESULTS]

    @property
    def told_in_full(self) -> list[ExposureFindings]:
        return [found for found in self.exposures if found.noteworthy or len(self.exposures) <= MOST_TOLD_IN_FULL]


def findings_of(results: Results) -> Findings:
    examiner = Examiner(results)
    return Findings(tuple(map(examiner.examine, results.exposures)))
