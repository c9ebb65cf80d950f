import datetime
import random

import pytest

import reportgen
from reportgen.dates import iso, written
from tests.data.studies import analysed, derived, study_of
from tests.helpers import first, refusal

JUNE = {"include": {"seen": {"from": "2024-06-01", "below": "2024-07-01"}}}
FORMATS = [
    "%Y-%m-%d", "%Y/%m/%d", "%Y%m%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y", "%d-%m-%Y", "%d %b %Y", "%d%b%Y", "%B %d, %Y",
    "%A, %d %B %Y", "%Y-%m-%dT%H:%M:%S", "%Y-%m-%d %H:%M:%S.%f+02:00", "%m/%d/%Y %I:%M %p", "%d%b%Y:%H:%M:%S",
]  # fmt: skip


@pytest.mark.parametrize("spelling", FORMATS)
def test_each_spelling_gives_the_same_days(tmp_path, spelling):
    generator, start = random.Random(1), datetime.datetime(1950, 1, 1)
    moments = [start + datetime.timedelta(minutes=generator.randrange(40_000_000)) for _ in range(60)]
    found = derived(tmp_path, 'days("1950-01-01", seen)', {"seen": [moment.strftime(spelling) for moment in moments]})
    assert found == [str((moment - start).days) for moment in moments]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1er août 2024", "2024-08-01"), ("3 de dezembro de 2024", "2024-12-03"), ("3. März 2024", "2024-03-03"),
        ("3-ene-2024", "2024-01-03"), ("June 3rd, 2024 at 12:05 a.m.", "2024-06-03 00:05"),
        ("2024年6月3日", "2024-06-03"),
        ("3-Jun-29", "2029-06-03"), ("3-Jun-30", "1930-06-03"), ("12 pm", "12:00"), ("18h30", "18:30"),
    ],
)  # fmt: skip
def test_other_spellings(text, expected):
    found = written(text)
    assert iso(found.day_first, found.scale, found.timed) == expected


@pytest.mark.parametrize("text", ["2024", "1.2.10", "40-49", "June 2024", "10 to 19", "2024-06", "1/2", "12 mg"])
def test_what_is_not_a_date(text):
    assert written(text) is None


def test_day_and_month_are_never_guessed(tmp_path):
    seen = {"seen": ["01/06/2024"] * 4 + ["06/01/2024"] * 8}
    assert "d.csv:2: " in (found := refusal(study_of(tmp_path, seen, JUNE))) and "set data.date_order" in found
    for order, eligible in (("dmy", 4), ("mdy", 8)):
        assert reportgen.analyse(study_of(tmp_path, seen, JUNE | {"date_order": order})).flow.analysed == eligible


@pytest.mark.parametrize(
    ("last", "order", "message"),
    [
        (["31/02/2024"], None, "set data.date_order"),  # an impossible date is no evidence
        (["13/06/2024", "06/13/2024"], None, "'13/06/2024' has the day first but '06/13/2024' the month"),
        (["06/13/2024"], "dmy", "'06/13/2024' (1 row, first at row 6): not a possible date with the day first"),
        (["2023-02-29"], "dmy", "d.csv:6: column 'seen' holds '2023-02-29'"),
        (["9999-12-31"], "dmy", "not a possible date"),
        (["2024-06-01 25:00"], "dmy", "not a possible date"),
        (["unknown"], "dmy", "not a date; add it to data.missing"),
    ],
)
def test_dates_that_cannot_be_read(tmp_path, last, order, message):
    data = JUNE | ({"date_order": order} if order else {})
    assert message in refusal(study_of(tmp_path, {"seen": ["01/06/2024"] * 4 + last}, data))


def test_two_digit_years_and_mixed_time_zones_are_announced(tmp_path):
    results, warnings = analysed(study_of(tmp_path, {"seen": ["6/13/24"] * 4 + ["6/13/23"]}, JUNE))
    assert results.flow.analysed == 4 and "its latest is 2024-06-13 ('6/13/24')" in warnings
    zones = ["2024-06-30T23:30:00-05:00", "2024-06-01T00:30Z"] * 2
    results, warnings = analysed(study_of(tmp_path, {"seen": zones}, JUNE))
    assert results.flow.analysed == 4 and "2 time zones" in warnings


def test_dates_in_selectors_levels_and_cuts(tmp_path):
    seen = ["31/05/2024 23:59"] * 2 + ["1 June 2024 00:00"] * 4 + ["2024-07-01 08:00"] * 6 + [""]
    levels = [{"label": "May", "below": "2024-06-01"}, {"label": "later", "from": "2024-06-01"}]
    exposures = [
        {"id": "a", "column": "seen", "exposed": "2024-06-01", "unexposed": ["2024-05-31", {"from": "2024-06-02"}]},
        {"id": "b", "column": "seen", "levels": levels},
    ]
    cut = {"column": "seen", "cuts": ["2024-06-01", "2024-07-01 08:00"]}
    results = reportgen.analyse(study_of(tmp_path, {"seen": seen}, exposures=exposures, characteristics=[cut]))
    assert [c.table.cells for _, c in results.comparisons()] == [(2, 2, 4, 4), (5, 5, 1, 1)]
    described = results.characteristics[0]
    assert dict(zip(described.categories, described.everyone.counts, strict=True)) == {
        "before 2024-06-01": 2,
        "2024-06-01 to before 2024-07-01 08:00": 4,
        "2024-07-01 08:00 or later": 6,
    }


def test_times_of_day_in_a_range(tmp_path):
    exposure = {"column": "meal", "exposed": {"from": "19:00"}, "unexposed": {"below": "19:00"}}
    spec = study_of(tmp_path, {"meal": ["7:00 PM", "22:00", "19:30:00", "11:00 AM", "9:30"]}, exposures=[exposure])
    assert first(reportgen.analyse(spec)).table.cells == (1, 2, 1, 1)


def test_a_day_with_no_time_is_not_placed_within_that_day(tmp_path):
    data = {"include": {"seen": {"from": "2024-06-01 18:00"}}}
    assert "either side of 2024-06-01 18:00" in refusal(study_of(tmp_path, {"seen": ["2024-06-01"] * 4}, data))


def test_dates_sort_as_dates(tmp_path):
    def categories(seen):
        results, warnings = analysed(study_of(tmp_path, {"seen": seen * 4}, characteristics=["seen"]))
        return results.characteristics[0].categories, warnings

    seen = ["02/07/2024", "30/06/2024", "2024-06-30", "30/06/2024", "31/12/2023", "never"]
    assert categories(seen) == (("31/12/2023", "30/06/2024", "02/07/2024", "never"), "")
    assert categories(["1:00 PM", "9:30 AM"]) == (("9:30 AM", "1:00 PM"), "")
    assert categories(["1:8", "1:16", "1:32", "1:64"]) == (("1:8", "1:16", "1:32", "1:64"), "")
    assert "set data.date_order" in categories(["01/02/2024", "02/01/2024"])[1]
    assert "'31/06/2024', which is no possible date" in categories(["30/06/2024", "31/06/2024"])[1]


@pytest.mark.parametrize(
    ("selector", "message"),
    [
        ({"from": "01/06/2024"}, "must have its year first"),
        ({"from": "2024-06-31"}, "is not a possible date"),
        ({"from": "2024-06-01", "below": 5}, "mixes a date with a number"),
        ({"from": "2024-06-02", "below": "2024-06-01"}, "selects nothing"),
        (["a", {"form": 1}], "did you mean 'from'?"),
        (["a", {}], "a range with no limit"),
    ],
)
def test_faulty_limits(tmp_path, selector, message):
    assert message in refusal(study_of(tmp_path, {"seen": [1]}, {"include": {"seen": selector}}))
