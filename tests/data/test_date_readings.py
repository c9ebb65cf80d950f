"""What the report says of how dates were read, and when it doubts them."""

import datetime
import json

import pandas as pd
import pytest

import reportgen
from reportgen.errors import InputError
from tests.data.studies import analysed, study_of

LATE = [{"column": "a", "exposed": {"from": "2024-06-15"}, "unexposed": {"below": "2024-06-15"}}]


def test_the_order_and_the_century_are_recorded(tmp_path):
    columns = {"a": ["13/06/2024"] * 4, "b": ["06/14/24"] * 4, "c": ["2024-06-01"] * 4}
    with pytest.warns(UserWarning, match="two-digit years"):
        built = reportgen.build(
            study_of(tmp_path, columns, derive={"d": "days(a, b) + days(c, a)"}), tmp_path, "md,json"
        )
    assert json.loads((built.folder / "results.json").read_text("utf-8"))["flow"]["dates"] == [
        {"column": "a", "order": "dmy"},
        {"column": "b", "order": "mdy", "two_digit_years": [1930, 2029]},
    ]
    assert (
        "Dates in a were read with the day before the month. Dates in b were read with the month before the day. "
        "Two-digit years in b were read as 1930 to 2029."
    ) in "".join(file.read_text("utf-8") for file in built.folder.glob("*.md"))


def test_dates_that_are_only_categories_record_nothing(tmp_path):
    spec = study_of(tmp_path, {"a": ["13/06/2024"] * 4 + ["14/06/2024"] * 4}, characteristics=["a"])
    assert reportgen.analyse(spec).flow.dates is None


@pytest.mark.parametrize(
    ("stored", "text", "doubted"),
    [((2024, 2, 6), "21/06/2024", True), ((2024, 2, 16), "21/06/2024", False), ((2024, 2, 6), "02/07/2024", False)],
)
def test_dates_that_a_spreadsheet_half_converted(tmp_path, stored, text, doubted):
    cells = [datetime.datetime(2024, 1, 6), datetime.datetime(*stored), "20/06/2024", text]
    pd.DataFrame({"ill": [0, 1] * 2, "a": cells}).to_excel(tmp_path / "d.xlsx", index=False)
    _, warned = analysed(study_of(tmp_path, data={"file": "d.xlsx"}, exposures=LATE))
    assert ("(2 rows, first at row 2) are in another, so a spreadsheet may have swapped" in warned) == doubted
    assert bool(warned) == doubted


def test_six_digits_are_said_to_be_no_date(tmp_path):
    with pytest.raises(InputError, match="digits alone are read only as in 20240601"):
        analysed(study_of(tmp_path, {"a": ["082888", "101088"] * 2}, {"date_order": "mdy"}, exposures=LATE))
