"""URLs, drivers and names, and that no credential comes out."""

import json
import os
import socket
import sqlite3
import sys
from contextlib import closing
from pathlib import PureWindowsPath

import pytest
import sqlalchemy as sql

import reportgen
from reportgen.sources.databases.engines import open_engine, sqlite_uri
from reportgen.spec.source import Database
from tests.databases.stores import KINDS, only
from tests.helpers import first, refusal, run

TABLE, COLUMN = 'visits"`; DROP TABLE x; -- 5%', 'Smokes :daily, 100% a.b `c` "d" ${env:HOME}'
ROWS = [(True, "yes", 2)] * 3 + [(False, "YES ", 1)] * 2 + [(True, "no", 1), (False, "no", 5), (False, None, 4)]


@pytest.fixture
def visits(store, spec):
    column = COLUMN.replace(" ${env:HOME}", "") if store.kind == "spark" else COLUMN  # its CREATE would fill that in
    columns = {"ill": "BOOLEAN", column: "VARCHAR(9)", "order": "NUMERIC"}
    name = store.table(columns, [map(store.literal, row) for row in ROWS], "visits" if store.kind == "spark" else TABLE)
    return lambda table=name: spec(table, {"weight": "order"}, exposures=[{"id": "x", "column": column}])


def test_awkward_names_are_quoted_and_the_url_stays_out_of_the_outputs(store, visits, tmp_path):
    built = reportgen.build(visits(), tmp_path, "html,json,csv")
    assert (first(built.results).table.cells, built.results.exposures[0].missing) == ((6, 2, 1, 5), 4)
    for file in built.folder.iterdir():
        assert store.secret.encode() not in file.read_bytes()
    assert json.loads((built.folder / "manifest.json").read_text())["inputs"][1]["role"] == "database tally"
    assert "there is no table or view 'visit'" in refusal(visits("visit"))


@only(*KINDS[:-1])
def test_only_counts_are_asked_for(store, visits):
    path, statements = visits(), []

    def record(connection, cursor, statement, *rest):
        statements.append(statement)

    sql.event.listen(sql.Engine, "before_cursor_execute", record)
    try:
        reportgen.analyse(path)
    finally:
        sql.event.remove(sql.Engine, "before_cursor_execute", record)
    size, *tallies = [text for text in statements if text.startswith("SELECT") and "DROP TABLE" in text]
    assert size.startswith("SELECT count(*) AS count_1 \nFROM (SELECT 1 ")
    assert tallies and all("GROUP BY" in text for text in tallies)


@only("duckdb", "postgres", "mariadb", "spark")
def test_a_table_in_another_schema(store, spec):
    schema = store.create("SCHEMA", "")
    store.execute(f"CREATE VIEW {schema}.people AS SELECT 1 AS ill, 1 AS x UNION ALL SELECT 0, 0")
    places = [(schema, "people")]
    if store.kind == "spark":
        places += [(f"spark_catalog.{schema}", "people"), (None, f"spark_catalog.`{schema}`.people")]
    if store.kind == "duckdb":
        places += [(f'"secret-name".{schema}', "people")]
    for namespace, table in places:
        assert reportgen.analyse(spec(table, schema=namespace)).flow.read == 2
    if store.kind != "spark":
        assert "under data.database.schema" in refusal(spec(f"{schema}.people"))
    assert "did you mean 'people'?" in refusal(spec("peple", schema=schema))
    assert "there is no table or view 'people'; check" in refusal(spec("people", schema="nowhere"))


def test_an_empty_table_is_refused(store, spec):
    assert "no rows of data" in refusal(spec(store.table({"ill": "INT", "x": "INT"}, []), {"id": "x"}))


@pytest.mark.parametrize(
    "url",
    [
        "",
        "hunter2",
        "nodialect://me:hunter2@localhost/db",
        "postgresql+hunter2://me@/db",
        "sqlite:///{}/hunter2.db",
        "sqlite:///{}/hunter2.db?uri=true",
        "sqlite:///file:{}/hunter2.db?uri=true&mode=rwc",
        "duckdb:///{}/hunter2.db",
        "postgresql://me:hunter2@/db?host={}",
        "sc://127.0.0.1:hunter2",
        "sc:///;token=hunter2",
        "sc:///;token=hunter2==",
    ],
)
def test_a_bad_url_is_never_echoed_and_creates_nothing(spec, monkeypatch, tmp_path, url):
    monkeypatch.setenv("STUDY_DB", url.format(tmp_path))
    found = refusal(spec("people"))
    assert "STUDY_DB" in found and "hunter2" not in found
    assert os.listdir(tmp_path) == ["study.yaml"]


@pytest.mark.parametrize(
    "url",
    [
        "postgresql://me:hunter2@127.0.0.1:{}/db",
        "mariadb://me:hunter2@127.0.0.1:{}/db",
        "sc://127.0.0.1:{}/;token=hunter2",
    ],
)
def test_a_server_that_is_down_is_not_waited_for(spec, url):
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        port = held.getsockname()[1]
        result = run("validate", spec("people"), env={"STUDY_DB": url.format(port)}, timeout=120)
    assert result.returncode == 2 and "check that it is running" in result.stderr
    assert not any(part in result.stdout + result.stderr for part in ("hunter2", "127.0.0.1", str(port)))


@only("postgres", "mariadb", "spark")
def test_a_wrong_password_is_not_shown(store, spec):
    result = run("validate", spec("people"), env={"STUDY_DB": store.url.replace(store.secret, "hunter2")})
    assert result.returncode == 2 and "STUDY_DB" in result.stderr and "hunter2" not in result.stdout + result.stderr


@only("sqlite", "duckdb")
def test_a_file_is_opened_read_only(store):
    name = store.table({"x": "INT"}, [[1]])
    with open_engine(Database(url_env="STUDY_DB", table=name)).connect() as connection:
        assert connection.exec_driver_sql(f"SELECT x FROM {name}").scalar() == 1
        with pytest.raises(sql.exc.DBAPIError, match=r"read-?only"):
            connection.exec_driver_sql(f"DELETE FROM {name}")


def test_a_sqlite_path_may_hold_what_a_uri_reserves(spec, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with closing(sqlite3.connect("Ås #1 50%.db")) as file:
        file.execute("CREATE TABLE people AS SELECT 1 AS ill, 1 AS x UNION ALL SELECT 0, 0")
    monkeypatch.setenv("STUDY_DB", "sqlite:///Ås #1 50%.db")
    assert reportgen.analyse(spec("people")).flow.read == 2
    assert sqlite_uri(PureWindowsPath(r"D:\my data\a.db")) == "file:///D:/my%20data/a.db"
    assert sqlite_uri(PureWindowsPath(r"\\host\share\a.db")) == "file:////host/share/a.db"


@pytest.mark.parametrize(
    ("scheme", "modules", "command"),
    [
        ("postgresql", ["psycopg"], 'pip install "psycopg[binary]"'),
        ("postgresql+psycopg2", ["psycopg2"], "pip install psycopg2-binary"),
        (
            "mysql",
            ["MySQLdb", "pymysql"],
            "pip install pymysql (or, if you have a C compiler: pip install mysqlclient)",
        ),
        ("mariadb+mysqldb", ["MySQLdb"], "pip install mysqlclient"),
        ("mysql+pymysql", ["pymysql"], "pip install pymysql"),
        ("mysql+mysqlconnector", ["mysql"], "pip install mysql-connector-python"),
        ("mariadb+mariadbconnector", ["mariadb"], "pip install mariadb"),
        ("mssql", ["pyodbc"], "pip install pyodbc"),
        ("mssql+pymssql", ["pymssql"], "pip install pymssql"),
        ("oracle+oracledb", ["oracledb"], "pip install oracledb"),
        ("oracle+cx_oracle", ["cx_Oracle"], "pip install cx_Oracle"),
        ("snowflake", ["snowflake"], "pip install snowflake-sqlalchemy"),
        ("sc", ["pyspark.sql.connect.client"], "pip install pyspark-client"),
    ],
)
def test_a_missing_driver_gives_its_install_command(spec, monkeypatch, cli, scheme, modules, command):
    for module in modules:
        monkeypatch.setitem(sys.modules, module, None)
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        monkeypatch.setenv("STUDY_DB", f"{scheme}://127.0.0.1:{held.getsockname()[1]}/")
        result = cli("validate", spec("people"))
    assert result.exit_code == 3 and command in " ".join(result.stderr.split())
