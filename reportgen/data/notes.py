"""What the reader must be told about the data: warnings, and how each variable was coded."""

from pathlib import Path

from reportgen.core.arrays import Integers
from reportgen.data.coding import MISSING, Coded
from reportgen.data.counts import Coding
from reportgen.sources.tally import sum_by


class Notes:
    """Analyses share columns, so each note is kept once, in the order in which it was first made."""

    def __init__(self, source_name: str | Path, warnings: list[str]) -> None:
        self._source_name = source_name
        self._warnings = dict.fromkeys(warnings)
        self._coding: dict[Coding, None] = {}

    @property
    def warnings(self) -> tuple[str, ...]:
        return tuple(self._warnings)

    @property
    def coding(self) -> tuple[Coding, ...]:
        return tuple(self._coding)

    def apart(self) -> "Notes":
        """For another analysis of the same data, which may well repeat what has been noted here."""
        return Notes(self._source_name, [])

    def warn(self, message: str) -> None:
        self._warnings[f"{self._source_name}: {message}"] = None

    def record(self, name: str, column: str, role: str, coded: Coded, people: Integers) -> None:
        groups = tuple(zip(coded.labels, coded.definitions, strict=True)) if coded.definitions else ()
        missing = int(people[coded.groups == MISSING].sum())
        sizes = sum_by(coded.groups + 1, people, len(groups) + 1)[1:].tolist() if groups else []
        self.add(Coding(name, column, role, groups, missing, coded.by_range, sizes=tuple(sizes)))

    def add(self, coding: Coding) -> None:
        self._coding[coding] = None
