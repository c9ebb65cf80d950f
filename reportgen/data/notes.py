"""What the reader must be told about the data: warnings, and how each variable was coded."""

from dataclasses import replace
from pathlib import Path

from reportgen.core.arrays import Integers
from reportgen.data.coding import MISSING, Coded
from reportgen.data.counts import Coding
from reportgen.dates import SHORT_YEARS, DateReading
from reportgen.sources.column import Column
from reportgen.sources.tally import sum_by


class Notes:
    """Analyses share columns, so each note is kept once, in the order in which it was first made."""

    def __init__(self, source_name: str | Path, warnings: list[str]) -> None:
        self._source_name = source_name
        self._warnings = dict.fromkeys(warnings)
        self._coding: dict[Coding, None] = {}
        self._dates: dict[str, DateReading] = {}

    @property
    def warnings(self) -> tuple[str, ...]:
        return tuple(self._warnings)

    @property
    def coding(self) -> tuple[Coding, ...]:
        return tuple(self._coding)

    @property
    def dates(self) -> tuple[DateReading, ...] | None:
        return tuple(self._dates.values()) or None

    def apart(self) -> "Notes":
        """For another analysis of the same data, which may well repeat what has been noted here."""
        notes = Notes(self._source_name, [])
        notes._dates = self._dates  # a column's dates are read in one way throughout
        return notes

    def record_dates(self, column: Column) -> None:
        """Only where the reading is more than the cells themselves say."""
        dates = column.dates
        order, years = dates.order if dates.order_matters else None, SHORT_YEARS if dates.short_year.any() else None
        if order or years:
            self._dates[column.name] = DateReading(column.name, order, years)

    def warn(self, message: str) -> None:
        self._warnings[f"{self._source_name}: {message}"] = None

    def record(
        self, name: str, column: str, role: str, coded: Coded, people: Integers, outcome: Coded | None = None
    ) -> None:
        groups = tuple(zip(coded.labels, coded.definitions, strict=True)) if coded.definitions else ()
        missing = int(people[coded.groups == MISSING].sum())
        sizes = sum_by(coded.groups + 1, people, len(groups) + 1)[1:].tolist() if groups else []
        coding = Coding(name, column, role, groups, missing, coded.by_range, sizes=tuple(sizes))
        if outcome and (both := int(people[(coded.groups == MISSING) & (outcome.groups == MISSING)].sum())):
            coding = replace(coding, missing_with_outcome=missing - both)
        self.add(coding)

    def add(self, coding: Coding) -> None:
        self._coding[coding] = None
