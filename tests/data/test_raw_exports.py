"""Placeholders, codes and repeated rows in raw exports. Each remedy is followed, and counts are worked out by hand."""

import re

import pandas as pd
import pyreadstat
import pytest
import yaml

import reportgen
from reportgen.errors import InputError
from tests.data.studies import analysed, derived, study_of


def totals(results):
    """The people in the unexposed group, then the exposed."""
    return [level.total for level in results.exposures[0].counts.levels]


def cut_at(limit, **more):
    return [{"column": "z", "exposed": {"from": limit}, "unexposed": {"below": limit}, **more}]


def frame(values):
    return pd.DataFrame({"ill": [n % 2 for n in range(len(values))], "z": values})


@pytest.mark.parametrize("own", [True, False])
@pytest.mark.parametrize(
    ("code", "cell"),
    [
        ("1900-01-01", "01/01/1900"),
        ("1900-01-01", "1900-01-01 00:00:00.000"),
        ("1900-01-01", "1900-01-01 08:30"),
        ("1900-01-01", "01jan1900"),
        ("1900-01-01", "19000101"),
        ("1900-02-01", "01/02/1900"),
        ("31/12/1899", "1899-12-31"),
        ("01/02/1900", "1.2.1900 00:00"),
    ],
)
def test_a_missing_date_names_every_spelling(tmp_path, code, cell, own):
    columns, missing = {"z": ["13/06/1970", "14/06/1970", "13/06/1972", cell, cell]}, {"missing": [code]}
    spec = study_of(tmp_path, columns, {} if own else missing, exposures=cut_at("1971-01-01", **missing if own else {}))
    assert totals(analysed(spec)[0]) == [2, 1]


def test_a_date_that_may_be_the_missing_one_is_pointed_out(tmp_path):
    columns, data = {"z": ["01/02/1900", "03/04/2020", "05/04/2020", ""]}, {"missing": ["1900-02-01"]}
    keys = {"derive": {"none": "missing(z)"}, "exposures": [{"column": "none"}]}
    results, warned = analysed(study_of(tmp_path, columns, data, **keys))
    assert totals(results) == [3, 1] and "'01/02/1900' (1 row, first at row 2)" in warned and "date_order" in warned
    results, warned = analysed(study_of(tmp_path, columns, data | {"date_order": "dmy"}, **keys))
    assert totals(results) == [2, 2] and "date_order" not in warned


def test_a_missing_date_gives_way_when_rows_are_combined(tmp_path):
    columns = {"who": [1, 1, 2], "ill": [1, 1, 0], "z": ["01/01/1900", "1972-06-13", "1970-06-13"]}
    data = {"id": "who", "repeats": "combine", "missing": ["1900-01-01"]}
    assert totals(analysed(study_of(tmp_path, columns, data, exposures=cut_at("1971-01-01")))[0]) == [1, 1]


@pytest.mark.parametrize("cell", ["cough/rash", "cough+rash", "cough-rash", "rash."])
@pytest.mark.parametrize("other", ["cough fever", "cough, fever"])
def test_an_item_that_did_not_count_is_named(tmp_path, cell, other):
    columns, exposures = {"z": ["rash", cell, other, "rashers"]}, [{"column": "r"}]
    results, warned = analysed(study_of(tmp_path, columns, derive={"r": 'contains(z, "rash")'}, exposures=exposures))
    assert totals(results) == [3, 1] and f"holds '{cell}' (1 row, first at row 3):" in warned
    formula = f'contains(z, "rash") or z in ["{cell}"]'
    results, warned = analysed(study_of(tmp_path, columns, derive={"r": formula}, exposures=exposures))
    assert totals(results) == [2, 2] and "did not count" not in warned


def test_a_longer_item_is_no_doubt_once_a_formula_names_it(tmp_path):
    columns, derive = {"z": ["rice, egg", "fried rice, egg", "egg, ham", "rice"]}, {"r": 'contains(z, "rice")'}
    assert "'fried rice, egg'" in analysed(study_of(tmp_path, columns, derive=derive))[1]
    derive["f"] = 'contains(z, "fried rice")'
    assert "did not count" not in analysed(study_of(tmp_path, columns, derive=derive))[1]
    assert derived(tmp_path, 'contains(z, "rice")', columns) == ["yes", "no", "no", "yes"]


@pytest.mark.parametrize(
    ("code", "label", "is_code"),
    [
        (99.9, "Not measured", True),
        (99.9, "ei mitattu", True),
        (9.99, "ei mitattu", True),
        (0, "Not done", True),
        (555, "Scale broken", True),
        (0, "None", False),
        (130, "Very heavy", False),
        (999, "200 or more", False),
    ],
)
def test_a_labelled_code_among_measurements(tmp_path, code, label, is_code):
    values = frame([20.0, 25.0, 35.0, 120.0, code])
    pyreadstat.write_sav(values, str(tmp_path / "d.sav"), variable_value_labels={"z": {code: label}})
    warned = analysed(study_of(tmp_path, data={"file": "d.sav"}, exposures=cut_at(30)))[1]
    assert (f"add missing: [{code}]" in warned) == is_code
    results, warned = analysed(study_of(tmp_path, data={"file": "d.sav"}, exposures=cut_at(30, missing=[code])))
    assert totals(results) == [2, 2] and "add missing" not in warned


VISITS = {"who": ["ann", "ann", "ann", "bob", "bob", "cy"], "day": [0, 100, 500, 0, 100, 0]}


def test_repeats_is_offered_only_where_it_loses_no_one(tmp_path):
    data = {"id": "who", "include": {"day": {"below": 400}}}
    with pytest.raises(InputError, match=r"set data\.repeats to first \(.*'last' would lose 1 person"):
        analysed(study_of(tmp_path, VISITS, data))
    results, warned = analysed(study_of(tmp_path, VISITS, data | {"repeats": "first"}))
    assert results.flow.analysed == 3 and "data.repeats" not in warned


def test_repeats_that_pass_over_an_eligible_row_are_pointed_out(tmp_path):
    data = {"id": "who", "include": {"day": {"below": 400}}, "repeats": "last"}
    results, warned = analysed(study_of(tmp_path, VISITS, data))
    assert results.flow.ineligible == 1 and "1 person with another row that is eligible (row 2)" in warned
    assert not re.search(r"\bann\b", warned)


def test_a_fault_in_a_row_that_repeats_drops_is_no_error(tmp_path):
    columns = VISITS | {"day": [0, "late", 500, 0, 100, 0]}
    data = {"id": "who", "include": {"day": {"below": 400}}, "repeats": "first"}
    assert analysed(study_of(tmp_path, columns, data))[0].flow.analysed == 3


@pytest.mark.parametrize("combine", [False, True])
def test_an_answer_on_another_event_is_reached_by_the_remedy(tmp_path, combine):
    columns = {"who": [1, 1, 2, 2, 3, 3], "event": ["start", "end"] * 3, "ill": [1, "", 0, "", 1, ""]}
    columns["x"], data = [0, 1, 1, 0, 0, 1], {"id": "who", "include": {"event": "end"}}
    if combine:
        with pytest.raises(InputError) as error:
            analysed(study_of(tmp_path, columns, data | {"repeats": "combine"}))
        message = str(error.value)
    else:
        message = analysed(study_of(tmp_path, columns, data))[1]
    join = yaml.safe_load(re.search(r"add (\{.*\}) to data\.join", message)[1])
    results, _ = analysed(study_of(tmp_path, columns, data | {"join": [join]}, outcome={"column": "any_ill"}))
    assert [(level.cases, level.total) for level in results.exposures[0].counts.levels] == [(0, 1), (2, 2)]


@pytest.mark.parametrize("unit", ["tw", "tm", "tq", "th"])
def test_stata_periods_are_explained(tmp_path, unit):
    days = pd.to_datetime(["1967-11-01", "1969-12-20", "1970-01-01", "1971-06-01", "1974-01-01"])
    frame(days).to_stata(tmp_path / "d.dta", write_index=False, convert_dates={"z": unit})
    with pytest.raises(InputError, match=f"its format %{unit} stores") as error:
        analysed(study_of(tmp_path, data={"file": "d.dta"}, exposures=cut_at("1970-01-01")))
    formula = re.search(r"'(1960 \+ x / \d+)'", str(error.value))[1].replace("x", "z")
    keys = {"derive": {"late": f"{formula} >= 1970"}, "exposures": [{"column": "late"}]}
    results, warned = analysed(study_of(tmp_path, data={"file": "d.dta"}, **keys))
    assert totals(results) == [2, 3] and "column 'z' is read as numbers and not as dates" in warned


@pytest.mark.parametrize(("file", "shown", "unit"), [("d.sav", "MOYR8", "seconds"), ("d.xpt", "MONYY7.", "days")])
def test_spss_and_sas_periods_are_explained(tmp_path, file, shown, unit):
    write = pyreadstat.write_sav if file == "d.sav" else pyreadstat.write_xport
    write(frame([1.0, 2.0, 40.0, 50.0]), str(tmp_path / file), variable_format={"z": shown})
    assert f"stores {unit} since" in analysed(study_of(tmp_path, data={"file": file}, exposures=cut_at(30)))[1]


@pytest.mark.parametrize(
    ("skipped", "words"),
    [([559, "a note"], "2 rows, with a count of 559 people."), ([559, "1,200"], "2 rows."), (["", "n"], "2 rows.")],
)
def test_skipped_rows_are_given_in_people(tmp_path, skipped, words):
    spec = study_of(tmp_path, {"n": [*skipped, 10, 20, 30, 40]}, {"weight": "n", "skip_rows": [2, 3]})
    folder = reportgen.build(spec, tmp_path / "out", "md").folder
    assert f"Reading the data skipped {words}" in "".join(file.read_text("utf-8") for file in folder.glob("*.md"))


def test_the_flow_figure_gives_the_skipped_count(tmp_path):
    columns = {"n": [559, 10, 20, 30, 40], "site": ["a", "a", "a", "a", "b"]}
    spec = study_of(tmp_path, columns, {"weight": "n", "skip_rows": [2], "include": {"site": "a"}})
    page = (reportgen.build(spec, tmp_path / "out", "md").folder / "results.md").read_text("utf-8")
    assert "(n = 100); skipped rows held a count of 559." in " ".join(page.split())
