"""Claims that need a word beside them, or none, for a reader to weigh them rightly."""

import re

import pytest

from tests.findings.texts import by_site, from_rows, results, write_levels
from tests.helpers import SPECS, stratified, typed


@pytest.mark.parametrize(("exposed_cases", "is_weak"), [(33, True), (45, False)])
def test_evidence_at_a_lax_level_says_whether_it_reaches_the_usual_one(write_spec, exposed_cases, is_weak):
    text = results(write_spec(confidence_level=0.9, exposures=[typed(exposed_cases, 100 - exposed_cases, 20, 80)]))
    assert "was higher" in text and ("reached the 90% confidence level, but not the usual 95%" in text) == is_weak


def test_an_estimate_that_only_firths_penalty_bounds_says_so(write_spec, tmp_path):
    rows = [row for row in by_site((3, 0, 10, 40), (2, 0, 20, 30)) if row[-1]]
    outcome, exposure = {"column": "y", "label": "death"}, {"column": "x", "label": "coma", "adjust_for": "site"}
    text = results(
        from_rows(write_spec, tmp_path, "site,x,y,n", rows, outcome=outcome, exposures=[exposure], firth=True)
    )
    assert "All 5 participants with coma died, so the estimate is largely set by Firth’s penalty" in text


def test_an_association_that_a_further_covariate_removes_is_given_before_it(write_spec, tmp_path):
    by_age = by_site((80, 20, 16, 4), (4, 16, 20, 80))
    rows = [(sex, *row) for sex in "FM" for row in by_age]
    models = [{"id": "first", "adjust_for": ["sex"]}, {"id": "last", "adjust_for": ["sex", "site"]}]
    text = results(from_rows(write_spec, tmp_path, "sex,site,x,y,n", rows, models=models))
    assert f"With adjustment for sex alone, the odds ratio was {84 * 84 / 36 / 36:.2f}" in text


def test_an_exposure_is_not_called_the_clearest_in_a_near_tie(write_spec):
    def text(first):
        tables = [typed(cases, 100 - cases, 20, 80, label=f"food {n}") for n, cases in enumerate((first, 40, 39, 38))]
        return results(write_spec(exposures=tables))

    assert "clearest for food 0" in text(60) and "clearest" not in text(41)


def test_further_outcomes_with_nothing_to_single_out_share_a_sentence(write_spec):
    outcomes = [{"column": "low"}, {"column": "ht", "label": "hypertension"}, {"column": "ui", "label": "irritability"}]
    spec = write_spec(
        design="cohort", data=str(SPECS / "data/birthwt.csv"), outcomes=outcomes, exposures=[{"column": "smoke"}]
    )
    assert re.search(r"an association of smoke with hypertension \(odds ratio .*?\) or irritability \(", results(spec))


def test_a_chief_exposure_has_its_risk_at_each_level(write_spec, tmp_path):
    write_levels(tmp_path, "site", {"a": [(10, 90), (20, 80), (45, 55)]})
    levels = [{"label": f"dose {n}", "values": [n]} for n in range(3)]
    data, exposure = {"file": "people.csv", "weight": "n"}, {"column": "x", "levels": levels}
    text = results(write_spec(design="cohort", data=data, outcome={"column": "y"}, exposures=[exposure]))
    assert "10.0% (10 of 100) for dose 0, 20.0% (20 of 100) for dose 1 and 45.0% (45 of 100) for dose 2" in text


@pytest.mark.parametrize(
    ("size", "told"), [(30, "Overall, the fitted odds rose with increasing x."), (3000, "changed little until about")]
)
def test_a_curve_has_a_turning_point_only_with_evidence_of_a_bend(write_spec, tmp_path, size, told):
    cases = [round(size * (0.3 + 0.03 * max(0, x - 9))) for x in range(20)]
    rows = [row for x, count in enumerate(cases) for row in ((x, 1, count), (x, 0, size - count))]
    assert told in results(from_rows(write_spec, tmp_path, "x,y,n", rows, exposures=[{"column": "x", "spline": 3}]))


def test_attributable_and_prevented_fractions_are_both_told(write_spec):
    exposures = [typed(60, 40, 20, 80, label="smoking"), typed(20, 80, 60, 40, label="exercise")]
    text = results(write_spec(design="cohort", attributable=True, exposures=exposures))
    assert re.search(
        r"attributable fraction was 50.0% .* for smoking, and the population prevented fraction was 33.3%", text
    )


def test_the_results_say_once_what_multiplicity_undoes(write_spec):
    exposures = [
        typed(34, 66, 20, 80, label="tea"),
        typed(35, 65, 20, 80, label="jam"),
        typed(20, 80, 20, 80, label="rye"),
    ]
    text = results(write_spec(multiplicity="holm", exposures=exposures))
    assert text.count("multiple testing") == 1 and "No single comparison was significant after" in text


def test_non_collapsibility_is_not_offered_where_the_risk_ratio_moves_as_much(write_spec):
    balanced, confounded = ((900, 100, 500, 500), (500, 500, 100, 900)), ((450, 50, 500, 500), (500, 500, 50, 450))
    texts = [results(write_spec(design="cohort", exposures=[stratified(*each)])) for each in (balanced, confounded)]
    assert all("closer to 1" in text for text in texts)
    assert ["collapsib" in text for text in texts] == [True, False]


def test_homogeneity_is_claimed_only_of_the_strata_that_were_compared(write_spec):
    exposure = stratified((20, 80, 10, 90), (30, 70, 15, 85), (0, 0, 10, 90))
    assert "from the two that the test could use" in results(write_spec(exposures=[exposure]))


def test_standardised_risks_that_belie_the_poisson_ratio_are_accounted_for(write_spec, tmp_path):
    def text(risks):
        cells = [(age, x, round(1000 * risk)) for age, pair in enumerate(risks) for x, risk in enumerate(pair)]
        scale = {(age, x): 1 + 9 * (x == (age > 1)) for age, x, _ in cells}
        rows = [(age, x, y, scale[age, x] * (n if y else 1000 - n)) for age, x, n in cells for y in (1, 0)]
        exposure = {"column": "x", "adjust_for": [{"column": "age", "categorical": False}]}
        return results(from_rows(write_spec, tmp_path, "age,x,y,n", rows, measure="risk-ratio", exposures=[exposure]))

    told = "come from a logistic model, and their ratio is"
    assert told in text([(0.02, 0.02), (0.2, 0.2), (0.8, 0.8), (0.98, 0.98)])
    assert told not in text([(0.01, 0.02), (0.02, 0.04), (0.04, 0.08), (0.08, 0.16)])


def test_a_change_is_said_to_come_in_one_step_only_where_a_line_does_not_fit(write_spec):
    def text(size, counts):
        levels = [{"label": f"dose {n}", "cases": cases, "noncases": size - cases} for n, cases in enumerate(counts)]
        return results(write_spec(exposures=[{"label": "x", "ordered": True, "levels": levels}]))

    large, small = text(1000, (200, 400, 402)), text(100, (20, 36, 37))
    assert "concentrated in one step, from dose 0 to dose 1" in large and "per level" not in large
    assert "rose on average" in small and "one step" not in small
