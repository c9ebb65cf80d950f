import os
import socket
import subprocess
import sys

import pytest

import reportgen
from reportgen.sources.databases.spark_connection import Connection
from reportgen.sources.databases.spark_queries import name_parts, qualified
from tests.databases.stores import counted, only
from tests.helpers import ENVIRONMENT, first, refusal, run


@pytest.fixture
def queries(monkeypatch):
    """Each query that is run, with the number of rows that came back."""
    seen, batches = {}, Connection.batches

    def recorded(self, query):
        for batch in batches(self, query):
            seen[query] = seen.get(query, 0) + len(batch)
            yield batch

    monkeypatch.setattr(Connection, "batches", recorded)
    return seen


@pytest.fixture
def shared(store, monkeypatch):
    """reportgen joins the test's own session, and so sees its settings and temporary views."""
    monkeypatch.setenv("STUDY_DB", f"{store.url};session_id={store.session.session_id}")
    return store.session


@only("spark")
def test_every_question_is_answered_by_one_scan(store, spec, queries):
    table = store.numbers(30_000, "i % 2 AS ill, i % 3 = 0 AS x, i % 5 = 0 AS y, i % 7 = 0 AS z")
    results = reportgen.analyse(spec(table, exposures=[{"column": name} for name in "xyz"]))
    assert [found.comparisons[0].table.cells[0] for found in results.exposures] == [5000, 3000, 2143]
    (glance, one), (scan, tallied) = queries.items()
    assert "LIMIT" in glance and (one, tallied) == (1, 2 + 3 * 4)
    assert store.session.sql(f"EXPLAIN {scan}").first()[0].count("Range (") == 1


@only("spark")
def test_more_columns_than_one_scan_can_group(store, spec):
    steps = range(2, 70)
    table = store.numbers(700, "i % 2 AS ill, " + ", ".join(f"i % {step} = 1 AS x{step}" for step in steps))
    exposures = [{"column": f"x{step}"} for step in steps]
    results = reportgen.analyse(spec(table, exposures=exposures, methods=["woolf"]))
    expected = [sum(i % 2 for i in range(1, 700, step)) for step in steps]
    assert [found.comparisons[0].table.cells[0] for found in results.exposures] == expected


@only("spark")
def test_a_time_stamp_is_read_on_the_clock_of_the_session(store, shared, spec):
    shared.sql("CREATE TEMP VIEW moments AS SELECT 1 AS ill, TIMESTAMP '2024-06-01 23:30:00Z' AS x")
    for zone, clock in (("UTC", "2024-06-01 23:30:00"), ("Asia/Kolkata", "2024-06-02 05:00:00")):
        shared.conf.set("spark.sql.session.timeZone", zone)
        assert counted(spec("moments"), "x") == {clock: 1}


@only("spark")
def test_headers_that_spark_would_confuse(store, shared, spec):
    rows = [(1, 1, 0), (1, 1, 0), (1, 0, 1), (0, 1, 0), (0, 0, 1)]
    shared.createDataFrame(rows).toDF("${env:HOME}", "d", "D").createTempView("people")
    path = spec("people", outcome={"column": "${env:HOME}"}, exposures=[{"column": "D"}])
    assert first(reportgen.analyse(path)).table.cells == (1, 1, 2, 1)


@only("spark")
def test_an_id_that_is_not_a_number_is_missing(store, spec):
    table = store.numbers(4, "i % 2 AS ill, i DIV 2 AS x, IF(i = 0, double('NaN'), i) AS code")
    assert "data.id is missing in 1 of its rows" in refusal(spec(table, {"id": "code"}))


@only("spark")
def test_a_failure_on_the_cluster_is_named_without_its_data(store, spec):
    found = refusal(spec(store.numbers(4, "i % 2 AS ill, CAST(concat('Smith', i) AS INT) AS x")))
    assert "Spark could not count it (CAST_INVALID_INPUT)" in found and "Smith" not in found


@only("spark")
def test_the_command_prints_only_its_own_line_when_a_query_fails(store, spec):
    for table in ("no_such_table", store.numbers(4, "i % 2 AS ill, CAST(concat('Smith', i) AS INT) AS x")):
        result = run("validate", spec(table), env={"STUDY_DB": store.url}, timeout=120)
        assert result.returncode == 2 and len(result.stderr.splitlines()) == 1 and "Smith" not in result.stderr


@only("spark")
def test_python_without_a_script_can_count(store, spec):
    code = "import sys, reportgen; print(reportgen.analyse(sys.argv[1]).flow.read, hasattr(sys, 'ps1'))"
    path = spec(store.numbers(4, "i % 2 AS ill, i DIV 2 AS x"))
    result = subprocess.run(
        [sys.executable, "-c", code, path], env=ENVIRONMENT | os.environ, capture_output=True, text=True
    )
    assert (result.stdout, result.stderr) == ("4 False\n", "")


def test_a_server_that_never_answers_is_given_up(spec):
    with socket.create_server(("127.0.0.1", 0)) as silent:
        url = f"sc://127.0.0.1:{silent.getsockname()[1]}"
        result = run("validate", spec("people"), env={"STUDY_DB": url}, timeout=120)
    assert result.returncode == 2 and "could not be reached, or refused (UNAVAILABLE)" in result.stderr


@pytest.mark.parametrize(
    ("name", "quoted"),
    [("a.b.c", "`a`.`b`.`c`"), ("`a.b`.`c``d`", "`a.b`.`c``d`"), ("my table; --", "`my table; --`"), ("`a.", "```a.`")],
)
def test_the_parts_of_a_name(name, quoted):
    assert qualified(name_parts(name)) == quoted
