"""Values that used to be misread without a word."""

import pandas as pd
import pyreadstat
import pytest

import reportgen
from tests.data.studies import analysed, study_of
from tests.helpers import first, refusal


def cut_at(limit, **more):
    return [{"column": "z", "exposed": {"from": limit}, "unexposed": {"below": limit}, **more}]


def test_a_selector_may_mix_values_and_ranges(tmp_path):
    columns = {"z": ["<5", "<5", 9.9, 10, ">200", 12, 3]}
    assert 'as in ["<5", {below: 10}]' in refusal(study_of(tmp_path, columns, exposures=cut_at(10)))
    exposure = {"column": "z", "exposed": [{"from": 10}, ">200"], "unexposed": ["<5", {"below": 10}]}
    results = reportgen.analyse(study_of(tmp_path, columns, exposures=[exposure]))
    assert first(results).table.cells == (2, 1, 1, 3)
    assert results.coding[1].groups == (("unexposed", "<5, under 10"), ("exposed", "10 or more, >200"))
    exposure["unexposed"].append(12)
    assert "overlap" in refusal(study_of(tmp_path, columns, exposures=[exposure]))


def test_a_limit_of_measurement_is_ineligible_only_where_that_is_certain(tmp_path):
    columns = {"z": [5, 6, 7, 8, "<5"]}
    assert reportgen.analyse(study_of(tmp_path, columns, {"include": {"z": {"from": 5}}})).flow.ineligible == 1
    assert "a limit of measurement" in refusal(study_of(tmp_path, columns, {"include": {"z": {"from": 4}}}))
    assert reportgen.analyse(study_of(tmp_path, columns, {"include": {"z": ["<5", {"from": 4}]}})).flow.analysed == 5
    assert "replace it with 'derive'" in refusal(
        study_of(tmp_path, columns, exposures=[{"column": "x", "adjust_for": "z"}])
    )


def test_the_noise_of_binary_arithmetic_does_not_cross_a_cut_point(tmp_path):
    values = [64 / 1.6**2, 25, 24.9999999, 24]
    assert values[0] < 25
    assert first(reportgen.analyse(study_of(tmp_path, {"z": values}, exposures=cut_at(25)))).table.cells == (1, 1, 1, 1)
    spec = study_of(tmp_path, {"z": [0.1 + 0.2, 0.3, 0.3, 0.3]}, {"include": {"z": 0.3}}, characteristics="z")
    results = reportgen.analyse(spec)
    assert (results.flow.analysed, results.characteristics[0].categories) == (4, ("0.3",))


def test_long_whole_numbers_are_compared_exactly(tmp_path):
    limit = 1_718_000_000_001
    spec = study_of(tmp_path, {"z": [limit, limit, limit - 1, limit - 1]}, exposures=cut_at(limit))
    assert first(reportgen.analyse(spec)).table.cells == (1, 1, 1, 1)


def test_a_number_that_was_once_stored_in_four_bytes_is_pointed_out(tmp_path):
    spec = study_of(tmp_path, {"z": [0.699999988079071, 0.5, 1, 1]}, exposures=cut_at(0.7))
    assert "0.699999988079, which was counted as under 0.7" in analysed(spec)[1]


@pytest.mark.parametrize("label", ["Don’t know", "Refused", "Weiß nicht", "Ei osaa sanoa"])
@pytest.mark.parametrize(
    "use",
    [
        {"exposures": cut_at(40)},
        {"characteristics": "z"},
        {"exposures": [{"column": "x", "adjust_for": "z"}]},
        {"derive": {"months": "z * 12"}},
    ],
)
def test_a_labelled_non_answer_is_not_taken_for_a_number_in_silence(tmp_path, label, use):
    ages = [20, 35, 41, 50, 62, 29, 70, 80, 33, 45, 999, 999]
    frame = pd.DataFrame({"ill": [0, 1] * 6, "x": [0, 0, 1, 1] * 3, "z": ages})
    pyreadstat.write_sav(frame, tmp_path / "d.sav", variable_value_labels={"z": {999: label, 80: "80 or older"}})
    warnings = analysed(study_of(tmp_path, data={"file": "d.sav"}, **use))[1]
    assert f"'999 ({label})'" in warnings and "missing: [999]" in warnings and "80" not in warnings.split("d.sav")[1]
    assert analysed(study_of(tmp_path, data={"file": "d.sav", "missing": 999}, **use))[1] == ""


@pytest.mark.parametrize("mark", ['"', "”", "〃", "Ditto"])
@pytest.mark.parametrize(
    "use",
    [{"exposures": [{"column": "x", "stratify_by": "z"}]}, {"matched_by": "z"}, {"data": {"include": {"z": "north"}}}],
)
def test_a_ditto_mark_is_no_category(tmp_path, mark, use):
    found = refusal(study_of(tmp_path, {"z": ["north", mark, "south", mark]}, **use))
    assert "(2 rows, first at row 3): a ditto mark" in found


@pytest.mark.parametrize(
    ("yes", "no"),
    [("Checked", "Unchecked"), ("Oui", "Non"), ("Sí", "No"), ("JA", "NEIN"), ("sim", "não"), ("VRAI", "FAUX")],
)
def test_yes_and_no_in_other_words(tmp_path, yes, no):
    spec = study_of(tmp_path, {"ill": [yes, no, no, yes, no, no], "x": [yes, yes, yes, no, no, ""]})
    assert first(reportgen.analyse(spec)).table.cells == (1, 2, 1, 1)


def test_south_and_north_are_not_yes_and_no(tmp_path):
    assert "holds 'S'" in refusal(study_of(tmp_path, {"x": ["S", "N"]}))


@pytest.mark.parametrize(
    ("columns", "keys", "warning"),
    [
        ({"ill": [1, "", 0, ""], "x": ["", 1, "", 0]}, {}, "their table is empty; if a person's answers are on diff"),
        ({"x": ["", ""]}, {}, "their table is empty; check the column"),
        ({"x": [0, 0]}, {}, "no one is in the group 'exposed' of column 'x'"),
        ({"x": [1, 1]}, {}, "no one is in the group 'unexposed'"),
        ({"z": [0.6, 0.2]}, {"exposures": cut_at(40)}, "a percentage such as 60% holds 0.6"),
        ({"ill": [0, 0, 0, 0]}, {}, "no one with a value in 'x' is a case"),
    ],
)
def test_an_empty_group_warns(tmp_path, columns, keys, warning):
    assert warning in analysed(study_of(tmp_path, columns, **keys))[1]


def test_matched_sets_may_be_numbered_afresh_at_each_site(tmp_path):
    pairs = {
        ("A", 1): (1, 0),
        ("A", 2): (1, 0),
        ("A", 11): (1, 0),
        ("B", 1): (0, 1),
        ("B", 2): (1, 1),
        ("A1", 1): (0, 1),
    }
    rows = [(*key, 1 - member, exposed[member]) for key, exposed in pairs.items() for member in (0, 1)]
    columns = dict(zip(("site", "pair", "ill", "x"), zip(*rows, ("", 1, 1, 1), strict=True), strict=True))
    results = reportgen.analyse(study_of(tmp_path, columns, design="case-control", matched_by=["site", "pair"]))
    assert first(results).headline.estimate == pytest.approx(3 / 2)
    assert (first(results).stratified.n, results.coding[-1].missing) == (12, 1)


def test_a_refusal_quotes_no_identifier(tmp_path):
    spec = study_of(tmp_path, {"who": ["Ann", "Bo", "Cy", "Di"]}, {"id": "who"}, derive={"new": "who + 1"})
    assert "holds an identifier (4 rows, first at row 2)" in refusal(spec) and "Ann" not in refusal(spec)


@pytest.mark.parametrize("box", ["food___{}", "Foods (choice={})"])
def test_a_checkbox_question_with_no_tick_is_pointed_out_and_can_be_made_missing(tmp_path, box):
    rice, fish = box.format(1), box.format(2)
    columns = {rice: [1, 1, 0, 0, 0, 0, 0], fish: [0, 1, 1, 1, 0, 0, 0]}
    results, warnings = analysed(study_of(tmp_path, columns, exposures=[{"column": rice}]))
    assert first(results).table.cells == (1, 1, 2, 3) and "is ticked for 3 of the participants" in warnings
    derive = {"rice": f"`{rice}` if `{rice}` or `{fish}` else None"}
    results = reportgen.analyse(study_of(tmp_path, derive=derive, exposures=[{"column": "rice"}]))
    assert (first(results).table.cells, results.exposures[0].missing) == ((1, 1, 1, 1), 3)
