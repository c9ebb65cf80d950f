"""The statements that count a SQL table. None returns a person's row."""

from collections.abc import Mapping
from typing import Any

import sqlalchemy as sql

from reportgen.sources.databases.dialects import Field, field, identifier, named_table
from reportgen.sources.tally import Question

_ROWS = sql.func.count()


class Queries:
    def __init__(self, dialect: sql.Dialect, table: str, schema: str | None, types: Mapping[str, Any]) -> None:
        self._table = named_table(dialect, table, schema)
        self._columns: dict[str, sql.ColumnClause[Any]] = {
            name: sql.column(identifier(dialect, name)) for name in types
        }
        self.fields: dict[str, Field] = {name: field(dialect, self._columns[name], types[name]) for name in types}

    def _keys(self, question: Question) -> list[sql.ColumnElement[Any]]:
        return [key for name in question for key in self.fields[name].keys]

    def _grouped(self, question: Question, rows: sql.FromClause) -> sql.Select[Any]:
        return sql.select(_ROWS.label("reportgen_rows")).select_from(rows).group_by(*self._keys(question))

    def tally(self, question: Question, most: int) -> sql.Select[Any]:
        """The number of rows, and then the values, of each combination."""
        values = (self.fields[name].value.label(f"reportgen_{place}") for place, name in enumerate(question))
        return self._grouped(question, self._table).add_columns(*values).limit(most)

    def rows(self, most: int) -> sql.Select[Any]:
        return _count(sql.select(sql.literal_column("1").label("one")).select_from(self._table).limit(most))

    def combinations(self, question: Question, within_rows: int) -> sql.Select[Any]:
        head = sql.select(*(self._columns[name] for name in question)).select_from(self._table).limit(within_rows)
        return _count(self._grouped(question, head.subquery()))

    def missing(self, question: Question) -> sql.Select[Any]:
        absent = sql.or_(*(self._columns[name].is_(None) for name in question))
        return sql.select(_ROWS).select_from(self._table).where(absent)

    def repeated(self, question: Question) -> sql.Select[Any]:
        return _count(self._grouped(question, self._table).having(sql.func.count() > 1))


def _count(query: sql.Select[Any]) -> sql.Select[Any]:
    return sql.select(_ROWS).select_from(query.subquery())
