"""Whether any sensitivity analysis changes a conclusion."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from reportgen.analysis.estimates import Estimate, Test
from reportgen.findings.association import holds
from reportgen.findings.exposure import Contrast, ExposureFindings
from reportgen.findings.scale import PRINTS_AS_ONE, distances, far_apart, gap, span

LARGE_SHIFT = math.log(1.4)


def _holds(row: Estimate, other: Estimate) -> bool:
    return (row.lower or 0) <= (other.estimate or 0) <= (row.upper or 0)


@dataclass(frozen=True)
class Robustness:
    contrast: Contrast
    rows: tuple[Estimate, ...]

    @property
    def usable(self) -> list[Estimate]:
        return [row for row in self.rows if row.direction is not None]

    @property
    def changed(self) -> list[Estimate]:
        """Those whose interval stands otherwise to no difference than the main one does."""
        main = self.contrast.row.direction
        return [row for row in self.usable if main is not None and row.direction != main]

    @property
    def shifted(self) -> list[Estimate]:
        """Those with the main conclusion, but whose interval leaves out the main estimate and the other way round."""
        main = self.contrast.row
        return [
            row
            for row in self.usable
            if row.direction == main.direction != 0
            and far_apart(main, row)
            and not (_holds(row, main) or _holds(main, row))
        ]

    @property
    def moved(self) -> list[Estimate]:
        """By a tenth, where either shows an association."""
        main = self.contrast.row
        return [row for row in self.usable if (row.direction or main.direction) and far_apart(main, row)]

    @property
    def resized(self) -> list[Estimate]:
        """The others with the main conclusion whose estimates are far from the main one, if perhaps by chance."""
        main, steps = self.contrast.row, {row: abs(gap(self.contrast.row, row) or 0) for row in self.usable}
        return [
            row
            for row, step in steps.items()
            if row.direction == main.direction != 0
            and row not in self.shifted
            and max(LARGE_SHIFT, max(distances(main, row)) / 4) <= step < math.inf
        ]

    @property
    def departed(self) -> list[Estimate]:
        """Those that include no difference, but not for want of precision: they leave out the main estimate."""
        main = self.contrast.row
        return [row for row in self.changed if not (row.direction or _holds(row, main)) and far_apart(main, row)]

    @property
    def keeps_direction(self) -> bool:
        """Whether those estimates still lie on the main one's side."""
        return all(row.side == self.contrast.row.side != 0 for row in self.changed)

    @property
    def is_similar(self) -> bool:
        return self.keeps_direction and not any(far_apart(self.contrast.row, row) for row in self.changed)

    @property
    def is_no_weaker(self) -> bool:
        """Whether those intervals take in no difference only by their width."""
        main = self.contrast.row
        is_nearer = any(
            is_nearer_no_difference(row, main) and abs(gap(main, row) or 0) > PRINTS_AS_ONE for row in self.changed
        )
        return bool(main.direction) and self.keeps_direction and not is_nearer

    @property
    def only_less_precise(self) -> bool:
        """Whether they rest on fewer people, and would include no difference even if centred on the main estimate."""
        main = self.contrast.row
        return self.keeps_direction and all(row.n < 0.9 * main.n and _is_too_wide(row, main) for row in self.changed)

    @property
    def is_mainly_wider(self) -> bool:
        """Whether those intervals widened by far more than their estimates moved."""
        main = self.contrast.row
        return self.keeps_direction and all(_widened_more_than_moved(row, main) for row in self.changed)

    @property
    def is_nearer(self) -> bool:
        """Whether those estimates all lie nearer to no difference, on the main one's side."""
        return self.keeps_direction and all(is_nearer_no_difference(row, self.contrast.row) for row in self.changed)


@dataclass(frozen=True)
class Retest:
    """A test of a trend, of all the levels or of homogeneity, and its repeats."""

    found: ExposureFindings
    main: Test
    held: bool
    kept: tuple[Test, ...]  # with the main one's verdict
    changed: tuple[Test, ...]
    reversed: tuple[Test, ...]  # trends that hold, the other way

    @property
    def confirms(self) -> bool:
        """A finding that the intervals do not already show."""
        is_shown = self.main.kind == "overall" and any(contrast.row.direction for contrast in self.found.contrasts)
        return self.held and not (self.changed or self.reversed or is_shown)


def _is_too_wide(row: Estimate, main: Estimate) -> bool:
    limits, shift = span(row), gap(row, main)
    if row.direction or limits is None or shift is None:
        return False
    return limits[0] + shift <= 0 <= limits[1] + shift and _holds(row, main)


def _widened_more_than_moved(row: Estimate, main: Estimate) -> bool:
    own, before, shift = span(row, main), span(main), gap(main, row)
    if row.direction or own is None or before is None or shift is None:
        return False
    return (own[1] - own[0]) - (before[1] - before[0]) > 4 * abs(shift)


def is_nearer_no_difference(row: Estimate, main: Estimate) -> bool:
    before, after = distances(main, row)
    return after < before


def robustness(contrasts: Sequence[Contrast], estimates: Sequence[Estimate]) -> list[Robustness]:
    repeated: dict[tuple[object, ...], list[Estimate]] = {}

    def comparison(row: Estimate) -> tuple[object, ...]:
        return row.exposure, row.level, row.measure

    for row in (row for row in estimates if row.sensitivity is not None):
        repeated.setdefault(comparison(row), []).append(row)
    return [Robustness(each, tuple(rows)) for each in contrasts if (rows := repeated.get(comparison(each.row)))]


def retests(exposures: Sequence[ExposureFindings], tests: Sequence[Test], alpha: float) -> Iterator[Retest]:
    repeats: dict[tuple[object, ...], list[Test]] = {}
    for test in (test for test in tests if test.sensitivity is not None and test.p is not None):
        repeats.setdefault((test.exposure, test.kind, test.level), []).append(test)
    for found in exposures:
        is_of_a_trend = found.trend and (
            found.trend.established or not (found.differs_overall or found.has_lone_levels)
        )
        whole = found.trend.test if found.trend and is_of_a_trend else found.overall
        for main in (whole, *(contrast.homogeneity for contrast in found.contrasts)):
            if main is None or main.p is None:
                continue
            rows, held = repeats.get((main.exposure, main.kind, main.level), []), holds(main, alpha)
            if main.kind == "homogeneity":  # a test on the odds ratios is not repeated by one on the risk ratios
                rows = [row for row in rows if (row.method == "wald") == (main.method == "wald")]
            changed = tuple(row for row in rows if holds(row, alpha) != held)
            turned = tuple(row for row in rows if held and row not in changed and row.direction != main.direction)
            if rows:
                kept = tuple(row for row in rows if row not in (*changed, *turned))
                yield Retest(found, main, held, kept, changed, turned)
