"""The 2×2 table."""

import operator
from dataclasses import dataclass

MAX_CELL = 10**10
CELL_NAMES = ("exposed_cases", "exposed_noncases", "unexposed_cases", "unexposed_noncases")


@dataclass(frozen=True)
class Table:
    """Four counts, written a, b, c, d in the formulas."""

    exposed_cases: int
    exposed_noncases: int
    unexposed_cases: int
    unexposed_noncases: int

    def __post_init__(self) -> None:
        for name in CELL_NAMES:
            value = getattr(self, name)
            if type(value) is not int:
                if isinstance(value, bool) or not hasattr(value, "__index__"):
                    raise ValueError(f"{name} must be a whole number, not {value!r}")
                # NumPy integers would overflow in products of counts.
                value = operator.index(value)
                object.__setattr__(self, name, value)
            if not 0 <= value <= MAX_CELL:
                raise ValueError(f"{name} must be between 0 and {MAX_CELL:,}, not {value:,}")

    @property
    def cells(self) -> tuple[int, int, int, int]:
        return self.exposed_cases, self.exposed_noncases, self.unexposed_cases, self.unexposed_noncases

    @property
    def margins(self) -> tuple[int, int, int, int]:
        """Exposed, unexposed, cases, non-cases."""
        a, b, c, d = self.cells
        return a + b, c + d, a + c, b + d

    @property
    def total(self) -> int:
        return sum(self.cells)

    @property
    def empty_margin(self) -> str | None:
        """Why the table says nothing about the odds ratio, if so."""
        margins = self.margins
        if all(margins):
            return None
        if not any(margins):
            return "the table is empty"
        groups = ("exposed participants", "unexposed participants", "cases", "non-cases")
        return f"there were no {groups[margins.index(0)]}"

    @property
    def smallest_expected(self) -> float:
        exposed, unexposed, cases, noncases = self.margins
        return min(exposed, unexposed) * min(cases, noncases) / max(self.total, 1)

    def transposed(self) -> "Table":
        """The table read the other way round, with exposure as the outcome."""
        a, b, c, d = self.cells
        return Table(a, c, b, d)

    def rows_swapped(self) -> "Table":
        a, b, c, d = self.cells
        return Table(c, d, a, b)
