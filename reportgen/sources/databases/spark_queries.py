"""The Spark SQL that counts a table. None of it returns a person's row.

Columns are named by position, as c0, c1 and so on, so no header has to be quoted and `d` is never taken for `D`.
"""

import re
from collections.abc import Iterable, Sequence

Places = tuple[int, ...]  # of columns in the table, rising
MOST_GROUPED = 64  # Spark's grouping_id has one bit for each column
NESTED = ("array", "map", "struct", "variant")
_AS_STORED = ("boolean", "byte", "short", "integer", "long", "float", "double", "decimal", "date", "timestamp_ntz")
_PART = r"`(?:[^`]|``)+`|[^.`][^.]*"


def name_parts(name: str) -> list[str]:
    """Of catalog.schema.table, where a part that holds a dot is in backticks."""
    if not re.fullmatch(rf"(?:{_PART})(?:\.(?:{_PART}))*", name):
        return [name]
    return [part[1:-1].replace("``", "`") if part[0] == "`" else part for part in re.findall(_PART, name)]


def qualified(parts: Iterable[str]) -> str:
    return ".".join("`" + part.replace("`", "``") + "`" for part in parts)


def scans(questions: Iterable[Places]) -> list[list[Places]]:
    """The questions, packed into as few scans as they readily fit."""
    packed: list[list[Places]] = []
    for question in dict.fromkeys(questions):
        scan = next((scan for scan in packed if len(columns_of([*scan, question])) <= MOST_GROUPED), None)
        if scan is None:
            packed.append([question])
        else:
            scan.append(question)
    return packed


def columns_of(questions: Iterable[Places]) -> Places:
    return tuple(sorted({place for question in questions for place in question}))


def _value(column: str, kind: str) -> str:
    if kind in _AS_STORED or kind == "binary":
        return column
    if kind == "timestamp":  # the clock in the session's time zone, as Spark shows it
        return f"CAST({column} AS TIMESTAMP_NTZ)"
    # As bytes, which no collation can make equal.
    return f"CAST({f'to_json({column})' if kind in NESTED else f'CAST({column} AS STRING)'} AS BINARY)"


def _listed(places: Iterable[int]) -> str:
    return ", ".join(f"v{place}" for place in places)


class SparkQueries:
    def __init__(self, table: str, kinds: Sequence[str]) -> None:
        """`table` is quoted already, and `kinds` are the names of its columns' types."""
        self._kinds = kinds
        self._table = f"{table} AS t({', '.join(f'c{place}' for place in range(len(kinds)))})"

    def _values(self, places: Places, rows: int | None = None) -> str:
        values = ", ".join(f"{_value(f'c{place}', self._kinds[place])} AS v{place}" for place in places)
        return f"(SELECT {values} FROM {self._table}{f' LIMIT {rows}' if rows else ''})"

    def tallies(self, questions: Sequence[Places]) -> str:
        """Each combination's values, its number of rows `n`, and the `question` that it answers, by position."""
        places = columns_of(questions)
        if len(questions) == 1:
            which, grouping = "0", _listed(places)
        else:
            cases = []
            for index, question in enumerate(questions):
                left_out = "".join("0" if place in question else "1" for place in places)
                signed = int(left_out, 2) - (1 << 64 if len(left_out) == 64 and left_out[0] == "1" else 0)
                cases.append(f"WHEN {signed} THEN {index}")
            which = f"CASE grouping_id() {' '.join(cases)} END"
            sets = ", ".join(f"({_listed(question)})" for question in questions)
            grouping = f"{_listed(places)} GROUPING SETS ({sets})"
        selected = f"{_listed(places)}, count(*) AS n, {which} AS question"
        return f"SELECT {selected} FROM {self._values(places)} GROUP BY {grouping}"

    def sizes(self, questions: Sequence[Places], rows: int | None = None) -> str:
        """About how many combinations each has, with a standard error under 5%. This needs no shuffle."""
        estimates = (
            f"approx_count_distinct(struct({_listed(question)})) AS q{index}"
            for index, question in enumerate(questions)
        )
        return f"SELECT {', '.join(estimates)} FROM {self._values(columns_of(questions), rows)}"

    def ids(self, places: Places) -> str:
        """The number of rows that lack an id, and of ids that repeat."""
        absent = " OR ".join(
            f"v{place} IS NULL" + (f" OR isnan(v{place})" if self._kinds[place] in ("float", "double") else "")
            for place in places
        )
        counted = f"SELECT count(*) AS n, {absent} AS absent FROM {self._values(places)} GROUP BY {_listed(places)}"
        return f"SELECT coalesce(sum(IF(absent, n, 0)), 0) AS missing, count_if(n > 1) AS repeated FROM ({counted})"
