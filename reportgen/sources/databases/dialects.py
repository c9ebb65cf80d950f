"""How each database is asked for a column, so that it neither merges different values nor garbles one.

A collation can make "Ås" equal to "as ". Text is therefore grouped by its bytes too, and reportgen alone decides
which spellings are one value.
"""

import datetime
import re
import warnings
from collections.abc import Callable
from typing import Any, NamedTuple

import sqlalchemy as sql
from sqlalchemy.dialects import mysql, postgresql

from reportgen.sources.databases.cells import Reader
from reportgen.sources.values import single_precision

Expression = sql.ColumnElement[Any]


class Field(NamedTuple):
    value: Expression
    exact: Expression | None = None  # differs wherever the value's spelling does
    reader: Reader | None = None

    @property
    def keys(self) -> list[Expression]:
        return [self.value] if self.exact is None else [self.value, self.exact]


def identifier(dialect: sql.Dialect, name: str) -> str:
    # Oracle's ILL is reflected as ill, which must not be quoted. Such a dialect marks the names that must be.
    return name if dialect.requires_name_normalize else sql.quoted_name(name, True)


def named_table(dialect: sql.Dialect, name: str, schema: str | None) -> sql.TableClause:
    # A dot may part a catalog from its schema, which the dialect knows how to quote.
    if schema and "." not in schema:
        schema = identifier(dialect, schema)
    return sql.table(identifier(dialect, name), schema=schema)


def column_types(connection: sql.Connection, name: str, schema: str | None) -> dict[str, Any]:
    """Each column's type: its name in SQL where the database can describe a table, and otherwise SQLAlchemy's."""
    dialect = connection.dialect
    # DuckDB's dialect reflects through PostgreSQL's catalogue, which it has only in part.
    if dialect.name in ("duckdb", "mysql", "mariadb"):
        table = dialect.identifier_preparer.format_table(named_table(dialect, name, schema))
        rows = connection.exec_driver_sql(f"DESCRIBE {table}")
        return {column: kind.decode() if isinstance(kind, bytes | bytearray) else kind for column, kind, *_ in rows}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", sql.exc.SAWarning)  # of types that it does not know
        return {column["name"]: column["type"] for column in sql.inspect(connection).get_columns(name, schema)}


def _sqlite(column: Expression, kind: Any) -> Field:
    return Field(column.op("COLLATE")(sql.literal_column("BINARY")))  # any column may hold text


def _postgresql(column: Expression, kind: Any) -> Field:
    if isinstance(kind, sql.Integer | sql.Numeric | sql.Float | sql.Boolean | sql.Date | sql.DateTime):
        return Field(column)
    exact = sql.cast(column, sql.Text).op("COLLATE")(sql.literal_column('"C"'))
    # json has no equality. The coercion leaves its reading to the driver.
    value = sql.cast(column, postgresql.JSONB) if isinstance(kind, sql.JSON) else column
    return Field(sql.type_coerce(value, sql.types.NullType), exact)


def _duckdb(column: Expression, kind: str) -> Field:
    if kind == "FLOAT":
        return Field(column, reader=single_precision)
    if re.fullmatch(r"FLOAT\[\d*\]", kind):
        return Field(column, reader=lambda items: list(map(single_precision, items)))
    if kind == "TIMESTAMP WITH TIME ZONE":  # which its driver cannot return without pytz
        return Field(sql.cast(column, sql.TIMESTAMP))
    if re.search("VARCHAR|JSON", kind):
        return Field(column, sql.func.encode(sql.cast(column, sql.Text)))
    return Field(column)


def _moment_or_text(text: str) -> object:
    try:
        return datetime.datetime.fromisoformat(text)
    except ValueError:
        return text


def _mysql(column: Expression, kind: str) -> Field:
    kind = kind.lower()
    if kind.startswith("bit"):  # which would come as bytes
        return Field(sql.cast(column, mysql.INTEGER(unsigned=True)), reader=bool if kind == "bit(1)" else None)
    if kind.startswith(("date", "timestamp")):  # some drivers turn 2024-06-00 into a missing value
        return Field(sql.cast(column, sql.CHAR), reader=_moment_or_text)
    if re.match(r"\w*(char|text|blob|binary)|enum|set|json", kind):
        # A hash, since only the first max_sort_length bytes of a value are sure to be compared.
        return Field(column, sql.func.sha2(column, sql.literal_column("256")))
    return Field(column)


def _sql_server(column: Expression, kind: Any) -> Field:
    if isinstance(kind, sql.String):
        return Field(column, sql.cast(column, sql.VARBINARY))
    return Field(column, reader=single_precision if isinstance(kind, sql.REAL) else None)


def _oracle(column: Expression, kind: Any) -> Field:
    if isinstance(kind, sql.String):
        return Field(column, sql.func.nlssort(column, sql.literal_column("'NLS_SORT=BINARY'")))
    return Field(column, reader=single_precision if type(kind).__name__ == "BINARY_FLOAT" else None)


_FIELDS: dict[str, Callable[[Expression, Any], Field]] = {
    "sqlite": _sqlite,
    "postgresql": _postgresql,
    "duckdb": _duckdb,
    "mysql": _mysql,
    "mariadb": _mysql,
    "mssql": _sql_server,
    "oracle": _oracle,
}


def field(dialect: sql.Dialect, column: Expression, kind: Any) -> Field:
    return _FIELDS[dialect.name](column, kind) if dialect.name in _FIELDS else Field(column)
