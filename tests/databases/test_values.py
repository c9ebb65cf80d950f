"""No database may merge values that differ, or turn one into a missing value."""

import pytest

import reportgen
from tests.databases.stores import counted, only
from tests.helpers import refusal

PLACES = ["'Ås'", "'Ås'", "'As'", "'as'", "'As  '", "'Straße'", "'Strase'", "'😀'", "'😷'", "NULL"]
APART = {"Ås": 2, "As": 2, "as": 1, "Straße": 1, "Strase": 1, "😀": 1, "😷": 1, "": 1}
LONG = "x" * 3000
FLOATS = ["'NaN'", "'NaN'", "NULL", "'-0.0'", "0", "0.7", "'Infinity'"]
AS_TYPED = {"": 3, "0": 2, "0.7": 1, "inf": 1}
BYTES = {"\\x00": 1, "\\x01": 2, "\\x20": 1, "yes": 1, "\\xff\\x02": 1}
HEX = ["00", "01", "01", "20", "796573", "ff02"]
CASES = [
    ("sqlite", "TEXT COLLATE NOCASE", PLACES, APART),
    ("sqlite", "BLOB", [f"x'{digits}'" for digits in HEX], BYTES),
    ("duckdb", "VARCHAR COLLATE NOCASE.NOACCENT", PLACES, APART),
    ("duckdb", "BLOB", [f"unhex('{digits}')" for digits in HEX], BYTES),
    ("duckdb", "REAL", FLOATS, AS_TYPED),
    ("duckdb", "BIT", ["'1'", "'0'", "'1'"], {"1": 2, "0": 1}),
    ("duckdb", "VARCHAR[]", ["['rice', 'egg']", "[]", "['rice']"], {"rice, egg": 1, "": 1, "rice": 1}),
    ("duckdb", "ENUM('Ås', 'As')", ["'Ås'", "'As'"], {"Ås": 1, "As": 1}),
    ("duckdb", "TIMESTAMPTZ", ["'2024-06-01 23:30:00'"], {"2024-06-01 23:30:00": 1}),
    ("postgres", "BYTEA", [f"'\\x{digits}'" for digits in HEX], BYTES),
    ("postgres", "REAL", FLOATS, AS_TYPED),
    ("postgres", "BIT(1)", ["B'1'", "B'0'", "B'1'"], {"1": 2, "0": 1}),
    ("postgres", "TEXT[]", ["'{rice,egg}'", "'{}'", "'{rice}'"], {"rice, egg": 1, "": 1, "rice": 1}),
    ("postgres", "JSON", ['\'["rice", "egg"]\'', "'true'", "NULL"], {"rice, egg": 1, "1 (true)": 1, "": 1}),
    ("postgres", "CHAR(5)", ["'a'", "'A'"], {"a": 1, "A": 1}),
    ("mariadb", "VARCHAR(20)", PLACES, APART),
    ("mariadb", "TEXT COLLATE utf8mb4_unicode_ci", PLACES, APART),
    ("mariadb", "CHAR(9) CHARACTER SET latin1", ["'Ås'", "'ås'", "'És'", "'Es'"], {"Ås": 1, "ås": 1, "És": 1, "Es": 1}),
    ("mariadb", "LONGTEXT", [f"'{LONG}a'", f"'{LONG}b'", f"'{LONG}á'"], {LONG + end: 1 for end in "abá"}),
    ("mariadb", "BIT(1)", ["1", "0", "1", "NULL"], {"1 (true)": 2, "0 (false)": 1, "": 1}),
    ("mariadb", "BIT(12)", ["1", "49", "2049"], {"1": 1, "49": 1, "2049": 1}),
    ("mariadb", "VARBINARY(3)", [f"x'{digits}'" for digits in HEX], BYTES),
    ("mariadb", "BINARY(5)", ["'yes'", "'no'"], {"yes": 1, "no": 1}),
    ("mariadb", "FLOAT", ["0.7", "-0.0", "0"], {"0.7": 1, "0": 2}),
    ("mariadb", "SET('rice', 'egg')", ["'rice,egg'", "''"], {"rice,egg": 1, "": 1}),
    ("mariadb", "DATE", ["'2024-06-01'", "'2024-06-00'", "NULL"], {"2024-06-01": 1, "2024-06-00": 1, "": 1}),
    ("mariadb", "DATETIME(3)", ["'2024-06-01 08:00:00'"], {"2024-06-01 08:00:00": 1}),
    ("spark", "STRING COLLATE UNICODE_CI_AI", PLACES, APART),
    ("spark", "STRING", ["x'c573'", "'Ås'"], {"\\xc5s": 1, "Ås": 1}),
    ("spark", "BINARY", [f"x'{digits}'" for digits in HEX], BYTES),
    ("spark", "FLOAT", FLOATS, AS_TYPED),
    ("spark", "DOUBLE", FLOATS, AS_TYPED),
    ("spark", "DECIMAL(38, 2)", ["1.50", "12345678901234567890.01"], {"1.5": 1, "12345678901234567890.01": 1}),
    ("spark", "BIGINT", ["9007199254740993", "9007199254740992"], {"9007199254740993": 1, "9007199254740992": 1}),
    ("spark", "BOOLEAN", ["true", "false", "NULL"], {"1 (true)": 1, "0 (false)": 1, "": 1}),
    ("spark", "TIMESTAMP_NTZ", ["'2024-03-31 02:30:00.5'"], {"2024-03-31 02:30:00.500000": 1}),
    ("duckdb", "FLOAT[]", ["[0.7, 2.5]", "NULL"], {"0.7, 2.5": 1, "": 1}),
    ("spark", "ARRAY<FLOAT>", ["array(float(0.7), float(2.5))", "NULL"], {"0.7, 2.5": 1, "": 1}),
    ("spark", "ARRAY<STRING>", ["array('rice', 'egg')", "array()", "NULL"], {"rice, egg": 1, "": 2}),
    ("spark", "MAP<STRING, INT>", ["map('a', 1)", "map('a', 1)"], {"{'a': 1}": 2}),
    ("spark", "STRUCT<a: INT>", ["struct(1)", "NULL"], {"{'a': 1}": 1, "": 1}),
    ("spark", "INTERVAL DAY", ["INTERVAL 2 DAYS"], {"INTERVAL '2' DAY": 1}),
]


def holding(store, kind, cells):
    return store.table({"ill": "INT", "x": kind}, [[place % 2, cell] for place, cell in enumerate(2 * cells)])


def doubled(counts):
    return {value: 2 * rows for value, rows in counts.items()}


@pytest.mark.parametrize(
    ("store", "kind", "cells", "expected"), CASES, indirect=["store"], ids=[f"{case[0]} {case[1]}" for case in CASES]
)
def test_each_type_is_read_as_it_was_written(store, spec, kind, cells, expected):
    assert counted(spec(holding(store, kind, cells)), "x") == doubled(expected)


@only("postgres")
def test_postgresql_text_that_ignores_case_or_accents(store, spec):
    loose = store.create("COLLATION", "(provider = icu, locale = 'und-u-ks-level1', deterministic = false)")
    store.execute("CREATE EXTENSION IF NOT EXISTS citext")
    for kind in ("CITEXT", f"TEXT COLLATE {loose}", store.create("DOMAIN", f"AS TEXT COLLATE {loose}")):
        assert counted(spec(holding(store, kind, PLACES)), "x") == doubled(APART)


@only("mariadb")
def test_mariadb_through_an_index_and_a_view(store, spec):
    table = store.table({"ill": "BIT(1)", "x": "VARCHAR(20)"}, [[1, cell] for cell in PLACES])
    store.execute(f"CREATE INDEX both_columns ON {table} (ill, x)")
    for name in (table, store.create("VIEW", f"AS SELECT * FROM {table}")):
        assert (counted(spec(name), "x"), counted(spec(name), "ill")) == (APART, {"1 (true)": 10})


@pytest.mark.parametrize(
    ("store", "kind", "cell"),
    [("postgres", "DATE", "'infinity'"), ("spark", "DATE", "'+12345-01-01'")],
    indirect=["store"],
)
def test_a_date_that_python_cannot_hold_is_an_error(store, spec, kind, cell):
    assert "name a view that co" in refusal(spec(holding(store, kind, [cell])))


def test_ids_are_compared_exactly(store, spec):
    loose = {
        "sqlite": "TEXT COLLATE NOCASE",
        "duckdb": "TEXT COLLATE NOACCENT",
        "spark": "STRING COLLATE UNICODE_CI_AI",
    }
    columns = {"ill": "INT", "x": "INT", "code": loose.get(store.kind, "VARCHAR(9)"), "visit": "INT"}
    rows = [[1, 1, "'Å1'", 1], [1, 0, "'A1'", "NULL"], [0, 1, "'B1'", "NULL"], [0, 0, "'C1'", 2]]
    table = store.table(columns, rows)
    for key in ("code", ["ill", "x"]):
        assert reportgen.analyse(spec(table, {"id": key})).flow.read == 4
    assert "data.id is repeated, for 2 of its values" in refusal(spec(table, {"id": "ill"}))
    assert "data.id is missing in 2 of its rows" in refusal(spec(table, {"id": ["code", "visit"]}))
    assert "no column 'cod' for data.id; did you mean 'code'?" in refusal(spec(table, {"id": "cod"}))
