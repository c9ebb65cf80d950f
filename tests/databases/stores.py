"""Throwaway tables in each kind of database. `.ci/with-servers` starts those that need a server."""

import os
import uuid
from importlib.util import find_spec

import pytest
import sqlalchemy as sql

from reportgen.data.reading import read
from reportgen.sources.databases.spark_connection import importing_pyspark
from reportgen.spec import load
from tests.helpers import needs

KINDS = ["sqlite", "duckdb", "postgres", "mariadb", "spark"]
_DRIVERS = {"duckdb": "duckdb_engine", "postgres": "psycopg", "mariadb": "pymysql", "spark": "pyspark"}


def only(*kinds):
    return pytest.mark.parametrize("store", kinds, indirect=True)


class Store:
    def __init__(self, kind, folder):
        self.kind, self.session, self._drops = kind, None, []
        needs(kind == "sqlite" or find_spec(_DRIVERS[kind]), f"the driver for {kind}")
        self.url = f"{kind}:///{folder}/secret-name.db"
        if kind not in ("sqlite", "duckdb"):
            self.url = os.environ.get(f"REPORTGEN_TEST_{kind.upper()}")
            needs(self.url, f"a server in REPORTGEN_TEST_{kind.upper()}")
        if kind == "spark":
            with importing_pyspark():
                from pyspark.sql.connect.session import SparkSession

            self.session = SparkSession(self.url)

    @property
    def secret(self):
        return self.url.split("token=")[-1] if self.session else sql.make_url(self.url).password or "secret-name"

    def execute(self, *statements):
        if self.session:
            for statement in statements:
                self.session.sql(statement)
            return
        engine = sql.create_engine(self.url.replace("postgresql:", "postgresql+psycopg:"), poolclass=sql.NullPool)
        with engine.begin() as connection:
            for statement in statements:
                connection.exec_driver_sql(statement, execution_options={"no_parameters": True})

    def quote(self, name):
        mark = "`" if self.kind in ("mariadb", "spark") else '"'
        return mark + name.replace(mark, 2 * mark) + mark

    def literal(self, value):
        if not isinstance(value, str):
            return "NULL" if value is None else str(value)
        escaped = value.replace("\\", "\\\\") if self.kind in ("mariadb", "spark") else value
        return "'" + escaped.replace("'", "\\'" if self.kind == "spark" else "''") + "'"

    def create(self, what, definition, name=""):
        """Returns the name, made unique since tests share a server."""
        name = f"t{uuid.uuid4().hex[:8]}{name}"
        self.execute(f"CREATE {what} {self.quote(name)} {definition}")
        self._drops.append(
            f"DROP {what} {self.quote(name)}{' CASCADE' * (what == 'SCHEMA' and self.kind != 'mariadb')}"
        )
        return name

    def table(self, columns, rows, name=""):
        """`columns` gives each one's type, and `rows` each cell as SQL."""
        name = self.create("TABLE", f"({', '.join(f'{self.quote(n)} {kind}' for n, kind in columns.items())})", name)
        if self.kind == "spark":
            rows = [
                [f"CAST({cell} AS {t.split(' COLLATE')[0]})" for cell, t in zip(row, columns.values(), strict=True)]
                for row in rows
            ]
        if rows:
            values = ", ".join(f"({', '.join(map(str, row))})" for row in rows)
            self.execute(f"INSERT INTO {self.quote(name)} VALUES {values}")
        return name

    def numbers(self, count, selected):
        """A view whose columns are worked out from `i`, which runs from 0."""
        source = {
            "sqlite": f"(WITH r(i) AS (SELECT 0 UNION ALL SELECT i + 1 FROM r LIMIT {count}) SELECT i FROM r)",
            "postgres": f"generate_series(0, {count - 1}) AS r(i)",
            "mariadb": f"(SELECT seq AS i FROM seq_0_to_{count - 1}) AS r",
        }.get(self.kind, f"range({count}) AS r(i)")
        return self.create("VIEW", f"AS SELECT {selected} FROM {source}")

    def close(self):
        self.execute(*reversed(self._drops))
        if self.session:
            self.session.stop()


def database(table, **more):
    return {"url_env": "STUDY_DB", "table": table, **more}


def counted(path, column):
    """How many rows hold each value of a column, by its text."""
    spec = load(path)
    tallies = read(spec, spec.study.data, lambda share: None).tallies
    question = next(question for question in tallies.questions if column in question)
    found = {}
    for values, rows in tallies.entries(question):
        value = values[question.index(column)]
        found[value] = found.get(value, 0) + rows
    return found
