import random

import numpy as np
import pytest

import reportgen
from reportgen.analysis.serialise import dumps
from tests.analysis.studies import results_of
from tests.helpers import SPECS, first, refusal


@pytest.fixture
def study(tmp_path, write_spec):
    def write(text, exposure=None, data=None, **keys):
        (tmp_path / "d.csv").write_text(text.replace(" / ", "\n"))
        exposures = [{"column": "x", **(exposure or {})}]
        return write_spec(
            data={"file": "d.csv", **(data or {})}, outcome={"column": "ill"}, exposures=exposures, **keys
        )

    return write


def test_oswego():
    results = reportgen.analyse(SPECS / "oswego.yaml")
    found = {e.id: (e.comparisons[0].table.cells, e.missing) for e in results.exposures}
    assert len(found) == 14
    assert found["vanilla"] == ((43, 11, 3, 18), 0)
    assert found["chocolate"] == ((25, 22, 20, 7), 1)
    assert found["potato"] == ((23, 14, 23, 14), 1)


def test_one_and_two_are_never_guessed(study):
    assert "holds '2' (1 row, first at row 3)" in refusal(study("ill,x / 1,1 / 0,2"))


def test_a_missing_code_inside_a_range_is_missing(study):
    exposure = {"exposed": {"from": 80}, "unexposed": {"below": 80}}
    results = reportgen.analyse(study("ill,x / 1,80 / 0,79.9 / 1,999.0 / 0,. / 1,n/a", exposure, {"missing": [999]}))
    assert (first(results).table.cells, results.exposures[0].missing) == ((1, 0, 0, 1), 3)


def test_a_study_wide_missing_code_that_is_a_plausible_age_is_announced(study):
    spec = study("ill,x,age / 1,1,5 / 0,0,9 / 0,9,30 / 0,0,20", data={"missing": [9], "include": {"age": {"from": 1}}})
    with pytest.warns(UserWarning, match="9 lies inside the range of column 'age'"):
        assert reportgen.analyse(spec).flow.exclusions[0].missing == 1


def test_a_selector_overrides_a_default_missing_code_only(study):
    text, exposure = "ill,x / 1,NA / 0,EU", {"exposed": "NA", "unexposed": "EU"}
    assert first(reportgen.analyse(study(text, exposure))).table.cells == (1, 0, 0, 1)
    assert "both selected and declared missing" in refusal(study(text, exposure, {"missing": "na"}))


def test_leading_zeros_matter_only_where_they_tell_codes_apart(study):
    assert first(reportgen.analyse(study("ill,x / 1,010 / 0,10", {"exposed": "010", "unexposed": 10}))).table.cells == (
        1,
        0,
        0,
        1,
    )
    assert first(reportgen.analyse(study("ill,x / 1,01 / 0,02", {"exposed": 1, "unexposed": 2}))).table.cells == (
        1,
        0,
        0,
        1,
    )


def test_curly_and_straight_punctuation_are_one_value(study):
    spec = study("ill,x,site / 1,1,d'Or 1-2 / 0,0,d’Or 1–2", {"stratify_by": "site"})
    assert len(first(results_of(spec)).stratified.strata) == 1


def test_set_identifiers_are_not_quantities(study):
    text = "ill,x,set / 1,1,1.1 / 0,0,1.1 / 1,0,1.10 / 0,1,1.10 / 1,1,7 / 0,0,7.0"
    assert first(reportgen.analyse(study(text, matched_by="set"))).stratified.informative == 3


def test_mixed_spellings_of_yes_are_one_stratum(study):
    spec = study("ill,x,old / 1,1,Y / 0,0,yes / 1,0,1 / 0,1,no", {"stratify_by": "old"})
    strata = first(results_of(spec)).stratified.strata
    assert [(row.label, row.table.total) for row in strata] == [("no", 1), ("yes", 3)]


def test_an_unused_column_of_counts_is_pointed_out(study):
    with pytest.warns(UserWarning, match="if column 'Freq' counts people, set data.weight"):
        assert reportgen.analyse(study("ill,x,Freq / 1,1,20 / 0,0,30")).flow.read == 2


def test_overlapping_selectors(study):
    found = refusal(study("ill,x / 1,90 / 0,75", {"exposed": {"from": 70}, "unexposed": {"below": 80}}))
    assert "d.csv:3: column 'x' holds '75'" in found and "overlap" in found


@pytest.mark.parametrize("weight", ["-1", "1.5", "", "many", "1e11"])
def test_bad_weights(study, weight):
    found = refusal(study(f"ill,x,n / 1,1,2 / 0,0,{weight}", data={"weight": "n"}))
    assert f"d.csv:3: column 'n' holds '{weight}'" in found


def test_the_flow_adds_up_and_ignores_values_of_the_ineligible(study):
    text = "ill,x,age,n / 1,1,20,9 / 0,0,30,2.0 / 1,junk,10,3 / 1,1,,4 / ,1,40,5 / 0,,50,6 / 1,0,60,0"
    results = reportgen.analyse(study(text, data={"weight": "n", "missing": [9], "include": {"age": {"from": 18}}}))
    flow = results.flow
    assert (flow.read, flow.ineligible, flow.missing, flow.analysed) == (29, 7, 5, 17)
    assert (first(results).table.cells, results.exposures[0].missing) == ((9, 0, 0, 2), 11)


def test_a_missing_stratifier_is_counted_and_is_no_stratum(study):
    text = "ill,x,age,sex / 1,1,39,F / 0,0,20,f / 1,0,40,F / 0,1,70,M / 1,1,,M"
    spec = study(text, {"stratify_by": [{"column": "age", "cuts": [40, 60]}, "sex"]})
    comparison = first(reportgen.analyse(spec))
    labels = [row.label for row in first(results_of(spec)).stratified.strata]
    assert labels == ["age under 40, sex F", "age 40 to under 60, sex F", "age 60 or more, sex M"]
    assert (comparison.table.total, comparison.stratified.n) == (5, 4)
    assert any("different numbers of participants (5 and 4)" in caution for caution in comparison.cautions)


def test_identifiers_are_never_listed(study):
    text = "ill,x,name / " + " / ".join(f"{n % 2},{n // 2 % 2},person {n}" for n in range(20))
    assert "must not list individuals" in refusal(study(text, {"stratify_by": "name"}))
    assert "must not list individuals" in refusal(study(text, characteristics=["name"]))
    assert b"person 1" not in dumps(reportgen.analyse(study(text, matched_by="name")))


def test_weighted_quartiles_match_numpy(study):
    generator = random.Random(1)
    rows = [(n % 2, n // 2 % 2, generator.randrange(90), generator.randrange(4)) for n in range(40)]
    text = "ill,x,age,n / " + " / ".join(",".join(map(str, row)) for row in rows)
    age = reportgen.analyse(study(text, data={"weight": "n"}, characteristics="age")).characteristics[0]
    for summary, outcomes in ((age.cases, (1,)), (age.everyone, (0, 1))):
        ages = [value for ill, _, value, weight in rows if ill in outcomes for _ in range(weight)]
        assert summary.quartiles == tuple(np.percentile(ages, [25, 50, 75], method="averaged_inverted_cdf"))


@pytest.mark.parametrize(
    ("spec", "data"), [("birth_weight", "birthwt"), ("endometrial_cancer", "bdendo"), ("oesophageal_cancer", "esoph")]
)
def test_row_order_changes_no_byte_of_the_results(tmp_path, spec, data):
    header, *rows = (SPECS / f"data/{data}.csv").read_text().splitlines()
    random.Random(7).shuffle(rows)
    (tmp_path / "data").mkdir()
    (tmp_path / f"data/{data}.csv").write_text("\n".join([header, *rows]))
    (tmp_path / "s.yaml").write_bytes((SPECS / f"{spec}.yaml").read_bytes())
    assert dumps(reportgen.analyse(tmp_path / "s.yaml")) == dumps(reportgen.analyse(SPECS / f"{spec}.yaml"))
