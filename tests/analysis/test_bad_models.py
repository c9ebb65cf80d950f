"""What cannot be estimated is refused at its line, or has a reason in its own row."""

import csv

import pytest
import yaml

from reportgen.data.gather import gather
from reportgen.errors import InputError
from reportgen.spec import load
from tests.analysis.studies import RACES, SMOKE, birth_rows, births, results_of, written
from tests.helpers import SPECS, row, typed

AGE = {"adjust_for": ["age"]}
LINE, CURVE = {"column": "lwt", "per": 10}, {"column": "lwt", "spline": 3}
MATCHED = {"matched_by": "age"}

# The keys, words of the message, and the text on the line that it points at.
REFUSED = [
    ({"design": "case-control", "measure": "risk-ratio"}, "cannot estimate risks", "measure:"),
    ({"survey": "bwt", **MATCHED}, "cannot also use 'survey'", "survey:"),
    ({"survey": "bwt", "cluster_by": "age"}, "give them as survey.psu", "cluster_by:"),
    ({"cluster_by": "age", "coverage": True}, "assumes independent people", "coverage:"),
    ({"cluster_by": "age", "firth": True, "models": AGE}, "assumes independent people", "firth:"),
    ({"cluster_by": "age", "exposures": [SMOKE | {"stratify_by": "ui"}]}, "use 'adjust_for'", "stratify_by:"),
    ({"cluster_by": "age", "exposures": [SMOKE, typed(1, 2, 3, 4)]}, "typed counts", "label: smoking"),
    ({"measure": "risk-ratio", "firth": True, "models": AGE}, "only odds ratios", "firth:"),
    ({"measure": "risk-difference", "firth": True, "subgroups": "ui"}, "only odds ratios", "firth:"),
    ({"measure": "risk-ratio", "models": {"adjust_for": "lwt"}, **MATCHED}, "only odds ratios", "measure:"),
    ({"attributable": True, "subgroups": "ui", **MATCHED}, "only odds ratios", "attributable:"),
    ({"measure": "risk-difference", "exposures": [LINE]}, "no one risk difference", "column: lwt"),
    ({"exposures": [{"column": "lwt", "unit": "lb"}]}, "add 'per' or 'spline'", "unit:"),
    ({"exposures": [LINE | {"per": 0}]}, "above 0", "per:"),
    ({"exposures": [LINE | {"spline": 3}]}, "keep one", "per:"),
    ({"exposures": [LINE | {"reference": 100}]}, "is for a spline", "reference:"),
    ({"exposures": [CURVE | {"spline": 2}]}, "3 to 7 knots", "spline:"),
    ({"exposures": [{"column": "ht", "spline": 3}]}, "too few distinct values (2) for 3 knots", "spline:"),
    ({"models": [{"adjust_for": [{"column": "ftv", "spline": 4}]}]}, "among most people", "spline:"),
    ({"exposures": [{"column": "lwt", "knots": [10, 120, 150]}]}, "outside its values", "knots:"),
    ({"exposures": [LINE], "attributable": True}, "needs an exposure with groups", "attributable:"),
    ({"models": [{"mutual": True}]}, "nothing but the exposure", "mutual:"),
    ({"models": [{"adjust_for": "smoke"}]}, "nothing but the exposure", "adjust_for:"),
    ({"models": AGE, "exposures": [SMOKE | {"adjust_for": "lwt"}]}, "replaces these", "models:"),
    ({"models": [{"id": "a", **AGE}, {"id": "A", "adjust_for": "lwt"}]}, "two models", "id: A"),
    ({"models": [{"adjust_for": [{"column": "age", "summary": "mean"}]}]}, "is for 'characteristics'", "summary:"),
    ({"subgroups": ["ui", "smoke"]}, "exposure's own column", "- smoke"),
    ({"outcomes": [{"column": "low"}, {"id": "again", "column": "smoke"}]}, "nothing to compare", "id: again"),
    ({"subgroups": ["low"]}, "outcome's own column", "- low"),
    ({"subgroups": [{"column": "age", "spline": 3}]}, "use 'cuts'", "column: age"),
    ({"sensitivity": [{"id": "same"}]}, "changes nothing", "id: same"),
    ({"sensitivity": [{"id": "a", "outcome": {"column": "ht", "onset": "age"}}]}, "no epidemic curve", "onset:"),
    ({"derive": {"one": "age * 0"}, "cluster_by": "one"}, "everyone is in one cluster", "cluster_by:"),
    ({"derive": {"none": "age * 0"}, "survey": {"weight": "none"}}, "survey weight of 0", "weight:"),
    ({"survey": {"weight": "bwt", "strata": "ftv", "psu": "race"}}, "only one primary sampling unit", "strata:"),
    ({"survey": {"weight": "bwt", "strata": "race", "psu": "race"}}, "no stratum has two", "survey:"),
    (
        {
            "exposures": [SMOKE | {"id": f"e{n}"} for n in range(50)],
            "models": AGE,
            "sensitivity": [{"id": f"s{n}", "include": {"age": {"from": n}}} for n in range(40)],
        },
        "2,050 fits in all, and the limit is 2,000",
        "exposures:",
    ),
]


@pytest.mark.parametrize(("keys", "words", "line"), REFUSED, ids=[words for _, words, _ in REFUSED])
def test_a_spec_is_refused_at_its_line(keys, words, line, tmp_path):
    path = tmp_path / "study.yaml"
    path.write_text(yaml.safe_dump(births(**keys), sort_keys=False))
    with pytest.raises(InputError) as caught:
        gather(load(path))
    (problem,) = caught.value.problems
    assert words in problem.message
    assert line in path.read_text().splitlines()[problem.line - 1]


@pytest.mark.parametrize("weight", [-1, "", "heavy", "1e999"])
def test_a_bad_survey_weight_is_refused_unless_that_person_is_not_eligible(weight, tmp_path):
    rows = birth_rows()
    rows[4] |= {"bwt": weight, "age": 99}
    data = written(tmp_path / "people.csv", rows)
    with pytest.raises(InputError, match=r"people.csv:6: .*a survey weight cannot be"):
        results_of(births(data=data, survey="bwt"))
    assert results_of(births(data=data | {"include": {"age": {"below": 99}}}, survey="bwt")).flow.analysed == 188


def repeated(change, **keys):
    """The main estimates, which must be whole, and those of one sensitivity analysis."""
    results = results_of(births(sensitivity=[{"id": "again", **change}], **keys))
    leading = [each for each in results.estimates if each.leading]
    assert all(each.lower for each in leading)
    where = {"sensitivity": "again", "measure": results.measure}
    return [row(results.estimates, exposure=each.exposure, level=each.level, **where) for each in leading]


def test_a_sensitivity_analysis_that_leaves_no_one():
    (own,) = repeated({"include": {"age": {"from": 99}}})
    assert (own.n, own.estimate, own.reason) == (0, None, "no one met its rules")


@pytest.mark.parametrize("exposure", [SMOKE, LINE, CURVE, SMOKE | {"adjust_for": "lwt"}])
def test_a_sensitivity_analysis_left_with_one_cluster(exposure):
    for own in repeated({"include": {"age": [20]}}, cluster_by="age", exposures=[exposure]):
        assert (own.n, own.lower, own.p) == (18, None, None)
        assert "single cluster" in own.reason


def test_a_sensitivity_analysis_that_cannot_support_an_exposures_spline():
    smoke, *curve = repeated({"include": {"lwt": [120, 130]}}, exposures=[SMOKE, CURVE])
    assert smoke.lower
    assert [own.reason for own in curve] == ["lwt had too few distinct values (2) for 3 knots"] * 2


def test_a_sensitivity_analysis_that_cannot_support_a_covariates_spline():
    (own,) = repeated({"include": {"lwt": [120, 130]}}, models={"adjust_for": CURVE})
    assert (own.model, own.estimate) == ("adjusted", None)
    assert "too few distinct values" in own.reason


@pytest.mark.parametrize("known", ["lwt in [120, 130]", "lwt > 999"])
def test_a_further_outcome_that_cannot_support_a_spline(known):
    keys = {"derive": {"rare": f"low if {known} else None"}, "outcomes": [{"column": "low"}, {"column": "rare"}]}
    results = results_of(births(exposures=[CURVE], subgroups="ui", **keys))
    first, second = ([r for r in results.estimates if r.leading and r.outcome == name] for name in ("low", "rare"))
    assert [own.level for own in first] == [own.level for own in second] == ["99.6", "170"]
    assert all(own.lower for own in first)
    assert all(own.estimate is None and own.reason for own in second)


def test_a_restriction_to_one_value_of_a_covariate_drops_its_term():
    change = {"id": "white", "include": {"race": [1]}}
    results = results_of(
        births(models={"adjust_for": ["age", {"column": "race", "levels": RACES}]}, sensitivity=change)
    )
    assert [term.name for term in row(results.models, sensitivity="white").terms] == ["age"]
    assert row(results.estimates, sensitivity="white", exposure="smoke", measure="odds-ratio").lower > 1


def test_an_exposure_with_its_own_model_never_joins_the_mutual_one():
    keys = {"exposures": [SMOKE | AGE, {"column": "ui"}], "models": {"mutual": True}}
    assert [own.model for own in repeated({"adjust_for": []}, **keys)] == ["unadjusted", "adjusted"]


@pytest.mark.parametrize("measure", ["odds-ratio", "risk-ratio", "risk-difference"])
def test_a_group_that_is_one_cluster_has_no_interval(measure):
    keys = {"derive": {"twenty": "age == 20"}, "exposures": [{"column": "twenty", "adjust_for": "lwt"}]}
    own = row(results_of(births(cluster_by="age", measure=measure, **keys)).estimates, leading=True)
    assert (own.model, own.lower, own.p) == ("adjusted", None, None)
    assert own.estimate and "single cluster" in own.reason


def test_a_subgroup_that_is_one_cluster_has_no_interval_or_test():
    results = results_of(births(cluster_by="age", derive={"twenty": "age == 20"}, subgroups="twenty"))
    others, lone = (each for each in results.estimates if each.subgroup and each.measure == "odds-ratio")
    assert others.lower and lone.lower is None
    assert "single cluster" in row(results.tests, subgroup="twenty").reason


def test_a_covariates_category_may_be_one_cluster():
    keys = {"derive": {"twenty": "age == 20"}, "models": {"adjust_for": "twenty"}, "measure": "risk-difference"}
    assert row(results_of(births(cluster_by="age", **keys)).estimates, leading=True).lower


def test_clusters_that_are_all_alike_leave_no_variance(tmp_path):
    rows = [each | {"copy": copy} for each in birth_rows() for copy in range(3)]
    results = results_of(births(data=written(tmp_path / "people.csv", rows), cluster_by="copy", models=AGE))
    assert {each.reason for each in results.estimates} == {"its variance cannot be estimated from these data"}


def test_a_subpopulation_with_one_unit_in_each_stratum():
    survey = {"weight": "bwt", "strata": "race", "psu": "ui"}
    (own,) = repeated({"include": {"ui": [0]}}, survey=survey)
    assert own.lower is None and "two sampling units" in own.reason


@pytest.mark.parametrize("keys", [{}, {"models": AGE}, {"models": AGE, "measure": "risk-ratio"}, {"cluster_by": "age"}])
def test_a_subgroup_with_no_cases_or_no_one(keys):
    results = results_of(births(subgroups={"column": "bwt", "cuts": [2700, 9000]}, **keys))
    found = [each for each in results.estimates if each.subgroup and each.measure == results.measure]
    assert [(each.lower is not None, bool(each.reason)) for each in found] == [
        (True, False),
        (False, True),
        (False, True),
    ]
    assert "fewer than two subgroups" in row(results.tests, subgroup="bwt").reason


def test_a_level_that_is_empty_in_one_subgroup():
    keys = {"derive": {"part": "race != 2 and age > 25"}, "subgroups": "part", "models": {"adjust_for": "lwt"}}
    results = results_of(births(exposures=[{"column": "race", "levels": RACES}], **keys))
    lacking = [(each.level, each.measure) for each in results.estimates if each.subgroup and each.reason]
    assert lacking == [("black", "odds-ratio"), ("black", "risk-ratio")]
    assert row(results.tests, subgroup="part").df == 1


def test_a_fit_that_does_not_converge_keeps_its_row_and_reason(monkeypatch):
    monkeypatch.setattr("reportgen.core.models.maximum.MAX_ITERATIONS", 1)
    results = results_of(births(models=AGE, measure="risk-ratio"))
    assert row(results.estimates, model="adjusted", measure="risk-ratio").reason == "the fit did not converge"
    leading = row(results.estimates, leading=True)
    assert (leading.model, leading.measure) == ("unadjusted", "risk-ratio")


def test_a_splines_default_values_are_round_but_among_the_data():
    exposure = {"column": "born", "spline": 3}
    spline = results_of(births(derive={"born": "1986 - age"}, exposures=[exposure])).exposures[0].continuous
    assert (spline.reference, spline.at) == (1963, (1955, 1969))


def test_the_median_is_not_compared_with_itself():
    spline = results_of(births(exposures=[CURVE | {"at": [100, 121]}])).exposures[0].continuous
    assert (spline.reference, spline.at) == (121, (100,))


def warns_of_sampling(rows, old, new, folder, **keys):
    data = written(folder / "people.csv", [each | {new: round(float(each.pop(old)))} for each in rows])
    spec = {"title": "A study", "design": "cohort", "data": data | {"weight": new}, **keys}
    return any("looks like a sampling weight" in warning for warning in gather(load(spec)).warnings)


def rows_of(name):
    with (SPECS / "data" / name).open(newline="") as file:
        return list(csv.DictReader(file))


@pytest.mark.parametrize("name", ["WTMEC2YR", "weight", "county_wt", "factor"])
def test_rounded_survey_weights_draw_a_warning(name, tmp_path):
    keys = {"outcome": {"column": "HI_CHOL"}, "exposures": [{"column": "RIAGENDR", "exposed": 2, "unexposed": 1}]}
    assert warns_of_sampling(rows_of("nhanes.csv"), "WTMEC2YR", name, tmp_path, **keys)


@pytest.mark.parametrize("name", ["n", "weight", "wt", "w", "factor"])
def test_grouped_counts_draw_none(name, tmp_path):
    outcome = {"column": "status", "cases": "case", "noncases": "control"}
    exposure = {"column": "tobacco", "exposed": ["10-19", "20-29", "30+"], "unexposed": "0-9g/day"}
    assert not warns_of_sampling(rows_of("esoph.csv"), "n", name, tmp_path, outcome=outcome, exposures=[exposure])
