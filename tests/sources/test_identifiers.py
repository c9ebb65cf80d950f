"""`id`, `repeats` and `join`."""

import hashlib
import json
import random
import sqlite3
from contextlib import closing

import pandas as pd
import pytest

import reportgen
from reportgen.spec import load
from tests.helpers import first, refusal
from tests.sources.people import LINE_LIST, PEOPLE, TABLE, csv, table, warned

EVENTS = csv(
    "record,redcap_event_name,ill,ate",
    [row for n, ill, ate in PEOPLE for row in ((n, "baseline", "", ate), (n, "follow_up", ill, "NA"))],
)
INTERVIEWS = csv("id,ate", [(n, ate) for n, _, ate in PEOPLE])
RESULTS = [(n, ill) for n, ill, _ in reversed(PEOPLE)]


@pytest.fixture
def joined(study, tmp_path):
    def write(rows=RESULTS, header="id,ill", main=INTERVIEWS, data=(), **join):
        (tmp_path / "lab.csv").write_text(csv(header, rows))
        return study(main, join=[{"file": "lab.csv", "by": "id", **join}], **dict(data))

    return write


def test_a_repeated_id_is_refused_by_row_and_not_by_value(study):
    message = refusal(study(LINE_LIST + "103,no,no\n", id="id")).rpartition("d.csv")[2]
    assert "rows 4 and 22" in message and "data.repeats" in message and "103" not in message
    assert "is missing in row 22" in refusal(study(LINE_LIST + ",no,no\n", id="id"))
    assert "did you mean 'id'" in refusal(study(id="idd"))


def test_first_and_last(study, either_parser):
    content = LINE_LIST + "101,no,no\n102.0,no,yes\n"
    assert table(study(content, id="id", repeats="first")) == (TABLE, 20)
    assert table(study(id="id", repeats="last")) == ((6, 5, 3, 6), 20)


def test_an_id_of_several_columns(study):
    content = csv("site,id,ill,ate", [("ab"[n % 2], n // 2, *row) for n, *row in PEOPLE])
    assert "looks like an identifier" in warned(study(content))
    assert table(study(id=["site", "id"])) == (TABLE, 20)


def test_ids_that_differ_only_in_case_are_not_merged_silently(study):
    assert "rows 22 and 23" in warned(study(LINE_LIST + "aB,no,no\nAb,no,no\n", id="id", repeats="first"))


def test_ids_that_differ_only_in_leading_zeros_are_not_kept_apart_silently(study):
    assert "rows 3 and 22, 'id' differs only in leading zeros" in warned(study(LINE_LIST + "0102,no,no\n", id="id"))


def test_combine(study, either_parser):
    assert "data.repeats to combine" in warned(study(EVENTS))
    assert table(study(id="record", repeats="combine")) == (TABLE, 20)
    assert (
        table(study(EVENTS + "101,late,YES,unknown\n", id="record", repeats="combine", missing="unknown"))[0] == TABLE
    )
    message = refusal(study(EVENTS + "101,late,no,\n", id="record", repeats="combine"))
    assert "rows 3 and 42 are one person, but differ in column 'ill'" in message
    assert "d.csv:43: column 'ill'" in refusal(study(EVENTS + "9,a,,no\n9,b,maybe,\n", id="record", repeats="combine"))


@pytest.mark.parametrize("repeats", ["first", "last"])
def test_repeats_and_joins_agree_with_pandas(study, tmp_path, either_parser, repeats):
    generator = random.Random(11)
    for _ in range(5):
        main = pd.DataFrame(
            [(generator.randrange(80), generator.randrange(2)) for _ in range(150)], columns=["id", "ate"]
        )
        people = main.drop_duplicates("id", keep=repeats)
        lab = pd.DataFrame({"id": generator.sample(sorted(people.id), 50), "ill": generator.choices([0, 1], k=50)})
        lab.to_parquet(tmp_path / "lab.parquet")
        counts = people.merge(lab, on="id").value_counts(["ate", "ill"])
        results = reportgen.analyse(study(main.to_csv(index=False), id="id", repeats=repeats, join="lab.parquet"))
        assert first(results).table.cells == (counts[1, 1], counts[1, 0], counts[0, 1], counts[0, 0])
        preparation = results.flow.preparation
        assert (preparation.repeats_removed, preparation.joins[0].unmatched) == (150 - len(people), len(people) - 50)


def test_the_flow_and_the_manifest_tell_of_repeats_and_joins(joined, tmp_path, cli):
    spec = joined(main=INTERVIEWS + "101,yes\n7,no\n8,no\n", data={"id": "id", "repeats": "first"})
    folder = reportgen.build(spec, tmp_path / "out", "json,md,html").folder
    flow = json.loads((folder / "results.json").read_bytes())["flow"]
    assert (flow["read"], flow["missing"], flow["preparation"]["rows"]) == (22, 2, 23)
    assert flow["preparation"]["joins"] == [
        {"file": "lab.csv", "by": ["id"], "unmatched": 2, "unused": 0, "repeats_removed": 0}
    ]
    page = " ".join((folder / "report.html").read_text("utf-8").split())
    for words in (
        "23 records for 22 participants",
        "2 people had no match",
        "Repeated rows removed (n = 1)",
        "lab.csv: 2",
    ):
        assert words in page
    inputs = {entry["name"]: entry["sha256"] for entry in json.loads((folder / "manifest.json").read_bytes())["inputs"]}
    assert inputs["lab.csv"] == hashlib.sha256((tmp_path / "lab.csv").read_bytes()).hexdigest()
    assert tmp_path / "lab.csv" in load(spec).input_paths()
    assert cli("verify", folder).exit_code == 0


def test_the_authors_stages_lead_to_people_and_not_to_rows(study, tmp_path):
    stages = {"flow": [{"label": "invited", "count": 25}]}
    spec = study(LINE_LIST + "101,no,no\n", id="id", repeats="first", keys=stages)
    page = " ".join((reportgen.build(spec, tmp_path, "md").folder / "results.md").read_text("utf-8").split())
    assert "Invited (n = 25). Not included (n = 5). Analysed (n = 20); from 21 rows; 1 repeat removed;" in page


def test_formulas_reach_across_combined_rows_and_joined_files(study, tmp_path):
    (tmp_path / "lab.csv").write_text(csv("record,sampled", [(n, f"2024-06-{n - 100:02}") for n, *_ in PEOPLE]))
    keys = {"derive": {"early": 'ate and sampled < "2024-06-11"'}}
    spec = study(EVENTS, id="record", repeats="combine", join="lab.csv", keys=keys, exposures=[{"column": "early"}])
    assert table(spec) == ((8, 2, 3, 7), 20)


def test_a_key_matches_across_spellings_and_names(joined):
    assert table(joined([(f"00{n}", ill) for n, ill in RESULTS], "Specimen,ill", by={"id": "specimen"})) == (TABLE, 20)


def test_two_sheets_of_one_workbook(study, tmp_path):
    frame = pd.DataFrame(PEOPLE, columns=["id", "ill", "ate"])
    with pd.ExcelWriter(tmp_path / "d.xlsx") as book:
        frame[["id", "ate"]].to_excel(book, sheet_name="food", index=False)
        frame[["id", "ill"]][::-1].to_excel(book, sheet_name="lab", index=False)
    assert "data.sheet" in refusal(study(name="d.xlsx", id="id", join="d.xlsx"))
    assert table(study(name="d.xlsx", sheet="food", id="id", join="d.xlsx")) == (TABLE, 20)


def test_a_lookup_table_with_weights(study, tmp_path):
    (tmp_path / "tables.csv").write_text("table;ate\nA;yes\nB;no\n")
    content = "table,ill,n\nA,yes,8\nA,no,4\nB,yes,3\nB,no,5\n"
    assert table(study(content, weight="n", join={"file": "tables.csv", "by": "table"})) == (TABLE, 20)


def test_faults_in_a_join(joined):
    assert "lab.csv:22: 'id' is the same in rows 2 and 22" in refusal(joined([*RESULTS, (120, "yes")]))
    assert table(joined([*RESULTS, (120, "yes")], repeats="first")) == (TABLE, 20)
    assert "lab.csv:2: column 'ill' holds 'maybe'" in refusal(joined([(120, "maybe"), *RESULTS[1:]]))
    assert "no row matches anyone" in refusal(joined([(f"P{n}", ill) for n, ill in RESULTS]))
    assert "no row matches anyone" in refusal(joined([]))
    assert "mistyped" in warned(joined([(210, "no"), *RESULTS[1:]]))
    assert "lab.csv has no column 'id'" in refusal(joined(header="number,ill"))
    assert "is not a file" in refusal(joined(file="absent.csv"))


def test_missing_keys_match_nothing(joined):
    with pytest.warns(UserWarning, match="row 22"):
        assert table(joined([*RESULTS, ("", "yes")], main=INTERVIEWS + ",yes\n")) == (TABLE, 21)


def test_a_column_in_both_files_needs_a_prefix(joined, study):
    opposite = [(n, ill, "no" if ate == "yes" else "yes") for n, ill, ate in PEOPLE]
    assert "'prefix'" in refusal(joined(opposite, "id,ill,ate"))
    join = {"file": "lab.csv", "by": "id", "prefix": "lab_"}
    assert table(study(LINE_LIST, join=join, exposures=[{"column": "lab_ate"}])) == ((3, 5, 8, 4), 20)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ({"repeats": "first"}, "needs 'id'"),
        ({"id": "id", "repeats": "first", "weight": "id"}, "keep one"),
        ({"join": "lab.csv"}, "needs 'by'"),
    ],
)
def test_keys_that_do_not_go_together(study, data, message):
    assert message in refusal(study(LINE_LIST, **data))


def test_a_database_checks_its_ids_and_asks_for_a_view(write_spec, tmp_path, monkeypatch):
    def spec(**keys):
        data = {"database": {"url_env": "STUDY_DB", "table": "people"}, **keys}
        return write_spec(data=data, outcome={"column": "ill"}, exposures=[{"column": "ate"}])

    monkeypatch.setenv("STUDY_DB", f"sqlite:///{tmp_path}/d.db")
    with closing(sqlite3.connect(tmp_path / "d.db")) as database:
        pd.DataFrame(PEOPLE, columns=["id", "ill", "ate"]).to_sql("people", database)
    assert table(spec(id="id")) == (TABLE, 20)
    assert "repeated, for 2 of its values; name a view" in refusal(spec(id="ill"))
    for keys in ({"repeats": "first"}, {"join": "lab.csv"}, {"skip_rows": 2}, {"last_row": 9}):
        assert "name a view" in refusal(spec(id="id", **keys))
