"""One set of rows gives one set of results, wherever it is held."""

import csv
import random
from collections import Counter
from datetime import date, datetime, timedelta

import pytest

import reportgen
from reportgen.analysis.serialise import plain
from reportgen.audit.compare import differing_values
from tests.databases.stores import database
from tests.helpers import first

TOWNS = ["Ås", "Ås", "As", "As", "as ", "O'Neil \\ 100%", "O'Neil \\ 100%", "東京", "東京", "", None]
TEXT = {
    "sqlite": "TEXT COLLATE NOCASE",
    "duckdb": "VARCHAR COLLATE NOCASE.NOACCENT",
    "postgres": "TEXT",
    "mariadb": "VARCHAR(40)",
    "spark": "STRING COLLATE UNICODE_CI_AI",
}
STUDY = {
    "derive": {
        "bmi": "`weight.kg` / (height / 100) ** 2",
        "age": "years(born, seen)",
        "late": 'seen >= "2024-06-03 12:00"',
    },
    "outcome": {"column": "ill"},
    "exposures": [
        {"column": "smokes", "stratify_by": ["home town"]},
        {"column": "dose", "exposed": {"from": 0.7}, "unexposed": {"below": 0.7}},
        {"column": "late", "adjust_for": ["age", "bmi", "home town"]},
    ],
    "characteristics": ["age", "bmi", "home town", "dose"],
}
RULES = {"missing": ["unknown"], "include": {"born": {"below": "2000-01-01"}}}


def people():
    draw = random.Random(16)
    for number in range(400):
        yield {
            "id": number,
            "ill": draw.choice([True, False, False] * 5 + [None]),
            "smokes": draw.choice(["yes", "yes", "YES ", "no", "no", "no", " No", "unknown", "NA", None]),
            "home town": draw.choice(TOWNS),
            "dose": draw.choice([-0.0, 0.0, 0.1, 0.7, 0.7, 2.5, None]),
            "weight.kg": draw.choice([round(draw.gauss(75, 12), 2)] * 20 + [None]),
            "height": draw.gauss(170, 9),
            "born": date(1950, 1, 1) + timedelta(draw.randrange(20_000)),
            "seen": datetime(2024, 6, 1) + timedelta(hours=draw.randrange(120)),
        }


def types(kind):
    return {
        "id": "BIGINT",
        "ill": "BIT(1)" if kind == "mariadb" else "BOOLEAN",
        "smokes": TEXT[kind],
        "home town": TEXT[kind],
        "dose": "FLOAT4",
        "weight.kg": "DECIMAL(6, 2)",
        "height": "DOUBLE PRECISION",
        "born": "DATE",
        "seen": "DATETIME" if kind == "mariadb" else "TIMESTAMP",
    } | ({"dose": "FLOAT", "height": "DOUBLE"} if kind == "spark" else {})


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_a_database_gives_the_results_of_a_csv_file(store, write_spec, tmp_path):
    rows = list(people())
    with (tmp_path / "people.csv").open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows([rows[0], *(row.values() for row in rows)])
    cells = [[store.literal(str(v) if isinstance(v, date) else v) for v in row.values()] for row in rows]
    table = store.table(types(store.kind), cells)
    expected = reportgen.analyse(write_spec(data={"file": "people.csv", **RULES}, **STUDY))
    found = reportgen.analyse(write_spec(data={"database": database(table), **RULES}, **STUDY))

    eligible = [row for row in rows if row["born"].year < 2000 and row["dose"] is not None]
    by_hand = Counter((row["dose"] >= 0.7, row["ill"]) for row in eligible)
    assert found.exposures[1].comparisons[0].table.cells == tuple(by_hand[x, y] for x in (1, 0) for y in (1, 0))
    assert len(first(found).stratified.strata) == 4
    assert found.exposures[2].comparisons[0].headline.analysis == "adjusted"
    # The table of coding shows each value as it is stored, and a file has to spell a boolean.
    (spelling,) = differing_values(plain(expected), plain(found))
    assert spelling.old == [["noncases", "False"], ["cases", "True"]]
    assert [group for group, _ in spelling.new] == ["noncases", "cases"]
