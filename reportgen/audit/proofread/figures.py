"""What a manuscript prints: estimates with their intervals, and counts with their percentages."""

from dataclasses import dataclass

from reportgen.audit.proofread.numerals import Numeral

MEDIAN = "median"
# Measures that no result has, such as a hazard ratio and a mean.
OTHER_RATIO, OTHER_MEASURE = "other-ratio", "other-measure"
FOREIGN = frozenset([OTHER_RATIO, OTHER_MEASURE])


@dataclass(frozen=True)
class Stated:
    """What the words around an estimate say that it is."""

    measures: frozenset[str] = frozenset()  # any of these; empty if none is named
    firm: bool = False  # the name stands right beside it, or heads its column
    adjusted: bool | None = None
    percent: bool = False
    as_change: bool = False  # "35% lower", or "a reduction of 15 points"
    way: int | None = None  # 1 for "35% higher" and -1 for "35% lower"
    level: float | None = None


@dataclass(frozen=True, kw_only=True)
class Figure:
    text: str
    place: str
    offset: int
    cited: bool  # its sentence refers to other work
    sure: bool = True  # if not, it may be no figure at all, and counts only when it is close to a result


@dataclass(frozen=True, kw_only=True)
class PrintedEstimate(Figure):
    numbers: tuple[Numeral | None, Numeral | None, Numeral | None]  # the estimate and its limits
    stated: Stated
    p: Numeral | None = None
    p_of_any_test: bool = False  # such as a p for trend


@dataclass(frozen=True, kw_only=True)
class PrintedCount(Figure):
    numbers: tuple[Numeral, Numeral, Numeral]  # the part, the whole and the percentage


Printed = PrintedEstimate | PrintedCount


def identity(figure: Printed) -> tuple[float | None, ...]:
    """The same for every spelling of one figure."""
    return tuple(None if number is None else number.value for number in figure.numbers)
