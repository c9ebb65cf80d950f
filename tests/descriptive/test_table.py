"""Table 1 as it is printed, and its keys."""

import pytest

from reportgen.analysis.serialise import dumps, load_results
from reportgen.document.model.text import plain
from reportgen.document.tables.characteristics import characteristics_methods
from reportgen.errors import InputError
from tests.data.studies import study_of
from tests.descriptive.building import context_of, printed, results_of
from tests.helpers import typed

PEOPLE = {
    "ill": [1, 0, 0, 0, 1, 1, 0, 0],
    "x": [1, 1, 1, 1, 0, 0, 0, 0],
    "age": [20, 30, 40, 51, 22, 24, 26, ""],
    "born": range(1990, 1998),
    "asthma": ["Y", "N", "N", "N", "Y", "Y", "Y", "N"],
    "sex": [0, 1, 1, 1, 0, 0, 1, 1],
    "home": [1, 2, 3, 4, 1, 2, 3, 4],
}
LINEAR = {"column": "born", "per": 1}


def test_a_cohort_is_described_by_its_exposure_with_no_p_values(tmp_path):
    variables = [{"column": "age", "summary": "mean", "unit": "years"}, "born", "asthma", "sex"]
    heads, rows, _ = printed(study_of(tmp_path, PEOPLE, characteristics=variables))
    assert heads == ["Characteristic", "Yes (n = 4)", "No (n = 4)", "All (n = 8)"]
    assert rows == [
        ["Age (years), mean (SD)", "35.3 (13.3)", "24.0 (2.0)", "30.4 (11.2)"],
        ["Missing", "0", "1", "1"],
        ["Born, median (IQR)", "1991.5 (1990.5 to 1992.5)", "1995.5 (1994.5 to 1996.5)", "1993.5 (1991.5 to 1995.5)"],
        ["Asthma", "1 (25.0%)", "3 (75.0%)", "4 (50.0%)"],
        ["Sex"],
        ["0", "1 (25.0%)", "2 (50.0%)", "3 (37.5%)"],
        ["1", "3 (75.0%)", "2 (50.0%)", "5 (62.5%)"],
    ]


@pytest.mark.parametrize(
    ("keys", "first"),
    [
        ({"design": "case-control"}, "Cases (n = 3)"),
        ({"design": "cross-sectional"}, "Yes (n = 4)"),
        ({"exposures": [{"column": "x"}, {"column": "asthma"}]}, "Yes (n = 3)"),
        ({"exposures": [LINEAR]}, "Yes (n = 3)"),
        ({"characteristics_by": "none"}, "All (n = 8)"),
        ({"characteristics_by": "outcome"}, "Yes (n = 3)"),
        ({"design": "case-control", "characteristics_by": "X"}, "Yes (n = 4)"),
        ({"exposures": [{"column": "x", "exposed_label": "smokers"}]}, "Smokers (n = 4)"),
        ({"exposures": [{"column": "x", "exposed": [0], "unexposed": [1]}]}, "Exposed, coded 0 (n = 4)"),
    ],
)
def test_the_split_never_changes_the_stored_characteristics(tmp_path, keys, first):
    spec = study_of(tmp_path, PEOPLE, characteristics="born", **keys)
    assert printed(spec)[0][1] == first
    (born,) = results_of(spec).characteristics
    assert (born.cases.quartiles, born.everyone.quartiles) == ((1990, 1994, 1995), (1991.5, 1993.5, 1995.5))


def test_the_figures_of_a_row_share_their_decimals(tmp_path):
    columns = {"x": [1, 1, 1, 0, 0, 0], "crp": [0.04, 2, 13, 1, 2, 3.5], "grams": [1900, 2000, 2100, 2500, 3000, 3500]}
    variables = [{"column": name, "summary": "median"} for name in ("crp", "grams")]
    _, (crp, grams), _ = printed(study_of(tmp_path, columns, characteristics=variables))
    assert crp[1:3] == ["2.00 (0.04 to 13.00)", "2.00 (1.00 to 3.50)"]
    assert grams[1] == "2,000 (1,900 to 2,100)"


def test_no_group_of_one_person_is_described(tmp_path):
    spec = study_of(tmp_path, PEOPLE | {"x": [1] + [0] * 7}, characteristics="born", characteristics_compare="p")
    heads, _, note = printed(spec)
    assert heads == ["Characteristic", "All (n = 8)"]
    assert "single person" in note
    assert results_of(spec).table_one.variables[0].groups == ()
    assert characteristics_methods(context_of(spec)) is None


def test_a_single_value_is_withheld(tmp_path):
    columns, variables = PEOPLE | {"z": [73, "", "", "", 1, 2, 3, 4]}, [{"column": "z", "summary": "median"}]
    spec = study_of(tmp_path, columns, characteristics=variables, characteristics_compare="smd")
    _, rows, note = printed(spec)
    assert (rows[0][1], rows[0][-1]) == ("—", "—")
    assert "withheld" in note
    assert "not compared on z because a group has too few values" in note
    assert b"73" not in dumps(results_of(spec).table_one)


def test_empty_levels_and_people_without_the_exposure_are_told(tmp_path):
    exposure = {"column": "x", "levels": [{"label": name, "values": [name]} for name in "abc"]}
    spec = study_of(tmp_path, PEOPLE | {"x": [*"aaaccc", "", ""]}, exposures=[exposure], characteristics="asthma")
    heads, rows, note = printed(spec)
    assert (heads[1:], rows[0][-1]) == (["a (n = 3)", "c (n = 3)", "All (n = 6)"], "3 (50.0%)")
    assert "leaves out 2 participants with no data on x" in note
    assert "no participants in the “b” group" in note


@pytest.mark.parametrize(
    ("keys", "names"),
    [
        ({}, ["Wilcoxon rank-sum", "Fisher’s exact"]),
        ({"cluster_by": "home"}, ["cluster-robust rank", "Rao–Scott", "allowing for clustering"]),
        ({"survey": "home"}, ["design-based rank", "Rao–Scott", "survey design"]),
        ({"matched_by": "home"}, ["Cochran–Mantel–Haenszel", "within matched sets"]),
    ],
)
def test_the_tests_are_named(tmp_path, keys, names):
    columns = PEOPLE | {"born": [1990, 1999, 1985, 1993, 1994, 1991, 1996, 1980]}
    spec = study_of(tmp_path, columns, characteristics=["born", "asthma"], characteristics_compare="p", **keys)
    for text in (printed(spec)[2], plain(characteristics_methods(context_of(spec)))):
        assert [name for name in names if name not in text] == []
    results = results_of(spec)
    assert dumps(load_results(dumps(results), spec).table_one) == dumps(results.table_one)


def test_a_survey_has_unweighted_counts_and_weighted_percentages(tmp_path):
    _, rows, note = printed(study_of(tmp_path, PEOPLE, survey="home", characteristics="asthma"))
    assert rows == [["Asthma", "1 (10.0%)", "3 (60.0%)", "4 (35.0%)"]]
    assert "Counts are unweighted" in note


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"characteristics_by": "outcom"}, "is not an exposure's id"),
        ({"characteristics_by": "none", "characteristics_compare": "p"}, "no groups to compare"),
        ({"characteristics": [], "characteristics_compare": "p"}, "list its variables"),
        ({"characteristics_by": "born", "exposures": [LINEAR]}, "is continuous"),
        ({"characteristics_by": "smoking", "exposures": [{"column": "x"}, typed(1, 2, 3, 4)]}, "typed counts"),
        ({"characteristics_by": "none", "exposures": [{"column": "x", "id": "none"}]}, "could mean either"),
        ({"sensitivity": [{"id": "s", "outcome": {"column": "asthma", "onset": "born"}}]}, "no epidemic curve"),
        ({"characteristics": [{"column": "asthma", "summary": "mean"}]}, "not a number"),
    ],
)
def test_bad_keys_are_refused_with_their_line(tmp_path, keys, message):
    with pytest.raises(InputError, match=rf"(study\.yaml|d\.csv):\d+.*{message}"):
        results_of(study_of(tmp_path, PEOPLE, **{"characteristics": "age"} | keys))
