"""Formulas that would run on ordinary exports, and give the wrong people."""

import pandas as pd
import pyreadstat
import pytest

from reportgen.errors import InputError
from reportgen.formulas.parse import parse
from reportgen.formulas.words import in_words
from tests.data.studies import analysed, derived, study_of
from tests.helpers import first

SMOKING = "Smoking (cigarettes, cigars)"


def warnings_of(folder, formula, values, **data):
    return analysed(study_of(folder, {"a": values}, data, derive={"new": formula}))[1]


@pytest.mark.parametrize("mark", [",", "; "])
def test_an_item_may_hold_a_comma(tmp_path, mark):
    lists = [[SMOKING], ["Diet", SMOKING], [SMOKING, "Diet"], ["Diet"], [f"Not {SMOKING}"]]
    columns = {"a": [mark.join(items) for items in lists]}
    assert derived(tmp_path, f'contains(a, "{SMOKING}")', columns) == ["yes", "yes", "yes", "no", "no"]


def test_days_between_dates_in_digits(tmp_path):
    columns = {"a": [20240229, 20231231], "b": [20240301, 20240101]}
    assert derived(tmp_path, "days(a, b)", columns) == ["1", "1"]
    for formula in ("b - a", "b <= a + 90", "coalesce(b, a) - 1"):
        with pytest.raises(InputError, match=r"digits of the dates in .*use days"):
            derived(tmp_path, formula, columns)
    assert derived(tmp_path, "a - 1", {"a": [20240229, 20000000, 350]}) == ["20240228", "19999999", "349"]


@pytest.mark.parametrize(
    ("formula", "values", "expected"),
    [
        ("missing(a)", ["2024-06-01", "2024-06-02", "alive", ""], "'alive' (1 row, first at row 4)"),
        ("missing(a)", ["01/06/2024", "00/00/0000", "02/06/2024", ""], "'00/00/0000'"),
        ("missing(a)", ["1.5", "not done", "<1", ""], "holds 'not done' (1 row, first at row 3):"),
        ("missing(a)", ["cough", "-", "rash", ""], "holds '-'"),
        ('a == "sim"', ["sim", "não", "ignorado", "sim"], "'ignorado' (1 row, first at row 4)"),
        ('a not in ["x", "y"]', ["x", "y", "Don’t know", "z"], "'Don’t know'"),
        ('contains(a, "x")', ["x;y", "y", "Prefer not to say", "x"], "'Prefer not to say'"),
        ('contains(a, "pork")', ["pork", "meat (beef, pork, lamb)", "rice", "rice"], "only inside brackets"),
        ('contains(a, "fried rice")', ["fried rice", "fried rice egg", "egg", "egg"], "holds 'fried rice egg'"),
    ],
)
def test_a_doubtful_cell_is_named(tmp_path, formula, values, expected):
    assert expected in warnings_of(tmp_path, formula, values)


@pytest.mark.parametrize(
    ("formula", "values"),
    [
        ("missing(a)", ["2024-06-01", "3 June 2024", "NA", ""]),
        ("missing(a)", ["+", "-", "-", ""]),
        ("missing(a)", ["cough", "rash", "2", ""]),
        ('missing(a) or a == "alive"', ["2024-06-01", "2024-06-02", "alive", ""]),
        ('a == "flu"', ["flu", "fever of unknown origin", "refuse collector", "flu"]),
        ('a != "no" and a != "unknown"', ["yes", "no", "unknown", "no"]),
    ],
)
def test_ordinary_cells_raise_no_doubt(tmp_path, formula, values):
    assert warnings_of(tmp_path, formula, values) == ""


@pytest.mark.parametrize("formula", ['a != "Never"', "a in [2, 3]", "missing(a)"])
def test_a_labelled_non_answer_is_named_until_it_is_missing(tmp_path, formula):
    frame = pd.DataFrame({"ill": [0, 1] * 2, "x": [0, 0, 1, 1], "a": [1, 2, 3, 9]})
    labels = {"a": {1: "Never", 2: "Some", 3: "Heavy", 9: "No answer"}}
    pyreadstat.write_sav(frame, tmp_path / "d.sav", variable_value_labels=labels)
    for missing, expected in (([], True), ([9], False)):
        _, warned = analysed(study_of(tmp_path, data={"file": "d.sav", "missing": missing}, derive={"new": formula}))
        assert ("add missing: [9] to 'data'" in warned) == expected


VISITS = {"a": [0, 0, 2, 2, 99, 99]}


def test_a_missing_code_that_the_formula_has_swallowed_is_refused(tmp_path):
    keys = {"derive": {"v": "a >= 1"}, "exposures": [{"column": "v", "missing": [99]}]}
    with pytest.raises(InputError, match=r"'99' \(2 rows, first at row 6\).*move the code to data\.missing"):
        analysed(study_of(tmp_path, VISITS, **keys))
    assert first(analysed(study_of(tmp_path, VISITS, {"missing": [99]}, **keys))[0]).table.cells == (1, 1, 1, 1)


def test_a_derived_variables_missing_code_holds_in_later_formulas(tmp_path):
    copy = {"column": "copy", "exposed": 2, "unexposed": 0, "missing": [99]}
    keys = {"derive": {"copy": "coalesce(a, 0)", "v": "copy >= 1"}, "exposures": [{"column": "v"}, copy]}
    results, _ = analysed(study_of(tmp_path, VISITS, **keys))
    assert first(results).table.cells == (1, 1, 1, 1)
    assert [exposure.missing for exposure in results.exposures] == [2, 2]


@pytest.mark.parametrize(
    ("formula", "words"),
    [
        ("coalesce(died, False)", "died; no if that is missing"),
        ("coalesce(d <= 0, False)", "yes if d is at most 0; no if not, or if that is unknown"),
        ("coalesce(d <= 0, True)", "yes if d is at most 0; no if not; yes if that is unknown"),
        ("coalesce(a, b, 0)", "the first of a and b that is not missing; 0 if all are missing"),
        ("coalesce(a, 0) > 2", "yes if (a; 0 if that is missing) is more than 2; otherwise no"),
    ],
)
def test_a_default_in_words(formula, words):
    assert in_words(parse(formula).tree) == words
