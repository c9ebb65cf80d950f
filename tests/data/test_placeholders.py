"""What exports write where there is no value, and identifiers that several people share."""

import datetime

import openpyxl
import pytest

from reportgen.drafting.draft import Choices, draft
from reportgen.errors import InputError
from tests.data.studies import analysed, derived, study_of, write_rows

DATES = [f"2005-{month:02}-15" for month in range(1, 9)]


def warnings_of(folder, formula, values, **data):
    return analysed(study_of(folder, {"a": values}, data, derive={"new": formula}))[1]


@pytest.mark.parametrize("formula", ["a == 2", "a != 2", "a in [2, 3]", "a == x"])
@pytest.mark.parametrize("stray", ["#NULL!", ".a", "lost"])
def test_text_among_numbers_is_named_until_it_is_missing(tmp_path, formula, stray):
    values = [1, 2, stray, 3]
    assert f"'{stray}' (1 row, first at row 4)" in warnings_of(tmp_path, formula, values)
    assert warnings_of(tmp_path, formula, values, missing=[stray]) == ""


@pytest.mark.parametrize("formula", ["missing(a)", 'days(a, "2006-01-01")', 'a < "2005-03-01"'])
@pytest.mark.parametrize("code", ["1899-12-30", "01/01/1900", "2099-12-31", "1970-01-01", "2050-06-30"])
def test_a_placeholder_date_is_named_until_it_is_missing(tmp_path, formula, code):
    values = DATES + [code] * 8
    assert f"'{code}' (8 rows, first at row 10)" in warnings_of(tmp_path, formula, values)
    assert warnings_of(tmp_path, formula, values, missing=[code]) == ""


@pytest.mark.parametrize(
    ("formula", "values"),
    [
        ("a == 250", [250, 401, "V45", "<5"]),
        ('a == 2 or a == "lost"', [1, 2, "lost", 3]),
        ('a < "2005-03-01"', DATES + ["2008-12-31"] * 40),
        ('a < "1900-03-01"', ["1899-11-02", "1900-01-01", "1900-05-06", "1903-01-09"]),
        ('missing(a) or a == "1900-01-01"', DATES + ["01/01/1900"] * 8),
        ('None if a == "1900-01-01" else days(a, "2006-01-01")', DATES + ["1900-01-01"] * 8),
        ('None if a == "00:00:00" else a', DATES + ["00:00:00"] * 8),
        ("missing(a)", ["00:00", "08:30", "21:00", ""]),
    ],
)
def test_ordinary_values_raise_no_doubt(tmp_path, formula, values):
    assert warnings_of(tmp_path, formula, values) == ""


def test_a_placeholder_in_a_range_is_named_unless_a_selector_lists_it(tmp_path):
    def warned(unexposed):
        exposure = {"column": "a", "exposed": {"from": "2005-01-01"}, "unexposed": unexposed}
        return analysed(study_of(tmp_path, {"a": DATES + ["1900-01-01"] * 4}, exposures=[exposure]))[1]

    assert "looks like a placeholder" in warned({"below": "2005-01-01"})
    assert warned("1900-01-01") == ""


def test_a_date_of_birth_is_not_quoted(tmp_path):
    spec = study_of(tmp_path, {"dob": DATES + ["1950-02-03"] * 8}, derive={"new": 'years(dob, "2020-01-01")'})
    warned = analysed(spec)[1]
    assert "placeholder" in warned
    assert "1950-02-03" not in warned


def test_a_workbooks_zero_date(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["ill", "x", "a"])
    for n in range(8):
        book.active.append([n % 2, n // 2 % 2, datetime.date(2005, 1, n + 1) if n < 3 else 0])
        book.active.cell(n + 2, 3).number_format = "yyyy-mm-dd"
    book.save(tmp_path / "d.xlsx")

    def warned(formula, **data):
        return analysed(study_of(tmp_path, None, {"file": "d.xlsx", **data}, derive={"new": formula}))[1]

    assert "'00:00:00' (5 rows, first at row 5)" in warned("missing(a)")
    assert warned("missing(a)", missing=["00:00:00"]) == ""
    with pytest.raises(InputError, match="zero date"):
        warned('days(a, "2006-01-01")')


def test_days_between_times_of_day(tmp_path):
    with pytest.raises(InputError, match="give the date and the time in one cell"):
        derived(tmp_path, "days(a, b)", {"a": ["8:00 PM", "00:00"], "b": ["9:00 PM", "11:00 PM"]})


@pytest.mark.parametrize("repeats", ["first", "last"])
def test_ids_that_start_again_in_each_centre(tmp_path, repeats):
    def warned(centres, key):
        columns = {"who": ["p1", "p2", "p3", "p4"] * 2, "centre": centres}
        exposures = [{"column": "x", "stratify_by": ["centre"]}]
        return analysed(study_of(tmp_path, columns, {"id": key, "repeats": repeats}, exposures=exposures))[1]

    message = warned("AAAABBBB", "who")
    assert "rows 2 and 6 have the same 'who'" in message
    assert "add 'centre' to data.id" in message
    assert "p1" not in message
    assert "data.id" not in warned("AAAABBBB", ["centre", "who"]) + warned("AABBAABA", "who")


@pytest.mark.parametrize("outcome", [None, "status"])
def test_a_draft_says_how_to_use_an_outcome_that_changes(tmp_path, outcome):
    columns = {"record_id": "11223344", "redcap_event_name": "abababab", "status": "01000100", "x": "11001100"}
    write_rows(tmp_path / "d.csv", columns)
    text = draft(tmp_path / "d.csv", tmp_path, Choices(outcome=outcome), lambda share: None).text
    assert "perhaps status" not in text
    assert "include: {redcap_event_name: VALUE}" in text
