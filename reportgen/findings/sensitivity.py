"""Whether any sensitivity analysis changes a conclusion."""

from collections.abc import Sequence
from dataclasses import dataclass

from reportgen.analysis.estimates import Estimate
from reportgen.findings.exposure import Contrast
from reportgen.findings.scale import distances, far_apart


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
    def keeps_direction(self) -> bool:
        """Whether those estimates still lie on the main one's side."""
        return all(row.side == self.contrast.row.side != 0 for row in self.changed)

    @property
    def is_similar(self) -> bool:
        return self.keeps_direction and not any(far_apart(self.contrast.row, row) for row in self.changed)

    @property
    def only_less_precise(self) -> bool:
        """Whether they rest on fewer people, and their wider intervals still hold the main estimate."""
        main = self.contrast.row
        holding = all(row.n < main.n and not row.direction and _holds(row, main) for row in self.changed)
        return self.keeps_direction and holding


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
