"""Which attributable or prevented fractions are worth stating."""

from collections.abc import Sequence
from dataclasses import dataclass

from reportgen.analysis.estimates import Estimate, Rows
from reportgen.analysis.measures import ATTRIBUTABLE, PREVENTED
from reportgen.findings.exposure import Contrast, ExposureFindings
from reportgen.findings.study import Findings

MOST_CITED = 6


@dataclass(frozen=True)
class Fraction:
    contrast: Contrast
    exposed: Estimate
    population: Estimate


@dataclass(frozen=True)
class Fractions:
    """One exposure's."""

    found: ExposureFindings
    cited: tuple[Fraction, ...]
    total: float | None  # attributable fractions add up over all of an exposure's levels; prevented ones do not


def fraction_of(estimates: Rows[Estimate], contrast: Contrast) -> Fraction | None:
    """At the leading adjustment."""
    own = estimates.all(contrast.row.exposure, level=contrast.row.level, model=contrast.row.model)
    rows = [row for row in own if row.measure.endswith((ATTRIBUTABLE, PREVENTED))]
    return Fraction(contrast, *rows) if rows else None


def _estimable(estimates: Rows[Estimate], found: ExposureFindings) -> list[Fraction]:
    every = filter(None, (fraction_of(estimates, contrast) for contrast in found.contrasts))
    return [each for each in every if None not in (each.exposed.estimate, each.population.estimate)]


def _clearest_first(fractions: Sequence[Fraction]) -> list[Fraction]:
    return sorted(fractions, key=lambda each: round(each.contrast.row.log10_p or 0, 6))


def _of_one_exposure(found: ExposureFindings, own: Sequence[Fraction]) -> Fractions:
    adds_up = 1 < len(own) == len(found.contrasts) and all(each.exposed.measure == ATTRIBUTABLE for each in own)
    if adds_up:
        return Fractions(found, tuple(own), sum(each.population.estimate or 0 for each in own))
    clear = _clearest_first([each for each in own if each.contrast.row.direction])[:MOST_CITED]
    return Fractions(found, tuple(each for each in own if each in clear), None)


def worth_stating(findings: Findings, estimates: Rows[Estimate]) -> list[Fractions] | None:
    """Those of the clear associations, or of a study's only exposure. None if no fraction has an estimate."""
    every = {found: own for found in findings.exposures if (own := _estimable(estimates, found))}
    if not every:
        return None
    clear = [found for found, own in every.items() if any(each.contrast.row.direction for each in own)]
    if len(every) == 1 and not clear:
        return [Fractions(found, tuple(own), None) for found, own in every.items() if len(own) <= MOST_CITED]
    ranked = sorted(clear, key=lambda found: round(found.smallest_log10_p, 6))[:MOST_CITED]
    return [_of_one_exposure(found, every[found]) for found in clear if found in ranked]
