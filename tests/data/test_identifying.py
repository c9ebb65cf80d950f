"""Messages do not quote values that identify people."""

import pytest

import reportgen
from tests.analysis.studies import written
from tests.helpers import refusal


@pytest.fixture
def study(write_spec, tmp_path):
    def make(column, values, **exposure):
        rows = [{"y": n % 2, column: value} for n, value in enumerate(values)]
        data = written(tmp_path / "data.csv", rows)
        return write_spec(data=data, outcome={"column": "y"}, exposures=[{"column": column, **exposure}])

    return make


@pytest.mark.parametrize(
    ("column", "values", "exposure"),
    [
        ("Patient ID", ["X7701", "X7702"], {}),
        ("surname", ["Smith77", "Jones77", "Smith77"], {}),
        ("code", [770_000 + n for n in range(30)], {}),
        ("comment", ["no"] * 40 + [f"remark77{n}" for n in range(12)], {}),
        ("comment", ["no"] * 40 + ["lives at 77 Mill Lane"], {}),
        ("who", [f"P77{n}" for n in range(12)], {"exposed": ["P770"], "unexposed": [f"P77{n}" for n in range(1, 11)]}),
        (
            "dob",
            ["25/01/1977", "01/26/1977"],
            {"exposed": {"from": "1990-01-01"}, "unexposed": {"below": "1990-01-01"}},
        ),
    ],
)
def test_an_error_gives_the_row_but_not_the_value(study, column, values, exposure):
    message = refusal(study(column, values, **exposure)).rpartition("data.csv")[2]
    assert "77" not in message and repr(column) in message and "first at row" in message


def test_a_stray_value_in_an_ordinary_column_is_still_quoted(study):
    assert "'yse' (1 row, first at row 42)" in refusal(study("smoker", ["yes", "no"] * 20 + ["yse"]))
    assert "'tall' (1 row" in refusal(study("height", [*range(150, 190), "tall"], per=1))


def test_a_warning_gives_no_date_of_birth(study):
    ranges = {"exposed": {"from": "1985-01-01"}, "unexposed": {"below": "1985-01-01"}}
    with pytest.warns(UserWarning, match="its latest is in 1993;") as caught:
        reportgen.analyse(study("DOB", ["25/01/80", "26/01/81", "27/03/92", "28/03/93"], **ranges))
    assert "28" not in str(caught[0].message).rpartition("data.csv")[2]
