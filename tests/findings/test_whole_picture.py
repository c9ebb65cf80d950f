"""A sentence leaves out nothing that would change how it is read."""

import math
import re
from types import SimpleNamespace

import pytest

from reportgen.document.prose.level_names import measurement_name
from reportgen.document.prose.sensitivity_names import without_repeated_names
from reportgen.findings.curve import curve
from tests.document.test_results_sections import generated_lines, paper
from tests.findings.test_subgroup_text import typed_strata
from tests.findings.texts import birth_weight, by_site, from_rows, results, write_levels
from tests.helpers import SPECS, typed

BIRTHS = str(SPECS / "data/birthwt.csv")
ADJUSTED = [{"column": "x", "adjust_for": ["z"]}]
LEVELS = [{"label": f"stage {name}", "values": [code]} for code, name in enumerate(("I", "II", "III"))]


def staged(write_spec, tmp_path, cells, **keys):
    write_levels(tmp_path, "site", cells)
    exposures = [{"column": "x", "label": "stage", "levels": LEVELS}]
    data, outcome = {"file": "people.csv", "weight": "n"}, {"column": "y"}
    return results(write_spec(design="cohort", data=data, outcome=outcome, exposures=exposures, **keys))


@pytest.mark.parametrize(("third", "is_told"), [((50, 200), True), ((110, 200), False)])
def test_a_level_whose_subgroups_differ_the_other_way_is_told(write_spec, tmp_path, third, is_told):
    cells = {"a": [(50, 400), (25, 200), (100, 200)], "b": [(50, 400), (100, 200), third]}
    text = staged(write_spec, tmp_path, cells, subgroups=["site"])
    assert "most clearly for stage II" in text
    assert ("other way round for stage III, where the odds ratio was 4.00" in text) == is_told


def test_no_analysis_is_called_that_one_after_several_were_spoken_of():
    text = "It was 2 in the analysis of men. Over these analyses, it was 3. It rose in the analysis of men."
    assert without_repeated_names(text, {"a": "the analysis of adults", "b": "the analysis of men"}) == text


def test_a_sensitivity_analysis_that_takes_in_more_people_says_so(write_spec, tmp_path):
    rows = [(x, y, z, 20 + 30 * x * y) for x in (0, 1) for y in (0, 1) for z in (0, 1, "")]
    other = [{"label": "without adjustment", "adjust_for": []}]
    text = results(from_rows(write_spec, tmp_path, "x,y,z,n", rows, exposures=ADJUSTED, sensitivity=other))
    assert "(330 participants, against 220 in the main analysis)" in text


def test_a_null_effectiveness_below_zero_does_not_read_as_harm(write_spec):
    text = results(write_spec(design="cohort", measure="effectiveness", exposures=[typed(505, 87886, 499, 87892)]))
    assert "no clear evidence of an association" in text and "risk was higher" not in text


def test_a_matched_cohort_counts_the_sets_in_which_the_exposure_differed(write_spec, tmp_path):
    pairs = [((1, 1), (0, 0))] * 6 + [((0, 1), (1, 0))] * 4 + [((0, 1), (0, 0))] * 20 + [((1, 0), (0, 0))] * 10
    rows = [(s, x, y, (s * s + 3 * y * s) % 7, 1) for s, pair in enumerate(pairs) for x, y in pair]
    text = results(from_rows(write_spec, tmp_path, "s,x,y,z,n", rows, matched_by="s", exposures=ADJUSTED))
    assert "used the 60 participants in those sets; the exposure also differed within 10 sets" in text


def test_a_key_result_from_a_thin_model_carries_the_caution(write_spec, tmp_path):
    rows = [(x, y, z, [[20, 2], [2, 4]][x][y]) for x in (0, 1) for y in (0, 1) for z in (0, 1)]
    text = "\n".join(generated_lines(paper(from_rows(write_spec, tmp_path, "x,y,z,n", rows, exposures=ADJUSTED))))
    assert "may be unstable" in text.split("# Methods")[0]


@pytest.mark.parametrize(
    ("label", "name"),
    [
        ("age of 65 years or more", "age"),
        ("BMI over 30", "BMI"),
        ("male sex", "sex"),
        ("children under 5", "children under 5"),
        ("diabetes type 2", "diabetes type 2"),
    ],
)
def test_what_is_missing_is_the_measurement_and_not_its_threshold(label, name):
    assert measurement_name(label) == name


def test_outcomes_known_for_everyone_share_a_sentence(write_spec, tmp_path):
    rows = [(x, y, a, b, 10) for x in (0, 1) for y in (0, 1, "") for a in (0, 1) for b in (0, 1)]
    outcomes = [{"column": name, "verb": verb} for name, verb in (("y", "died"), ("a", "fell"), ("b", "bled"))]
    text = results(from_rows(write_spec, tmp_path, "x,y,a,b,n", rows, outcome=None, outcomes=outcomes))
    assert "Of all 240 participants, 120 (50.0%) fell and 120 (50.0%) bled." in text


def test_a_small_subgroup_in_which_all_were_cases_brings_a_caution(write_spec, tmp_path):
    rows = [row for row in by_site((38, 35, 25, 44), (7, 0, 32, 4)) if row[-1]]
    text = results(from_rows(write_spec, tmp_path, "site,x,y,n", rows, measure="risk-ratio", subgroups=["site"]))
    assert "Counts were very small in at least one subgroup" in text


def test_risks_that_do_not_divide_to_the_ratio_name_the_other_model(write_spec, tmp_path):
    # In R, the standardised risks' ratio is 1.38, and the Poisson fit's 1.42.
    rows = by_site((20, 30, 80, 320), (360, 40, 37, 13))
    exposures = [{"column": "x", "adjust_for": ["site"]}]
    spec = from_rows(write_spec, tmp_path, "site,x,y,n", rows, measure="risk-difference", exposures=exposures)
    assert "the adjusted risk ratio, from a separate Poisson model, was" in results(spec)


def test_a_variable_with_two_splines_has_both_numbers_of_knots(write_spec):
    age = {"column": "age", "spline": 3}
    exposures = [{"column": "age", "spline": 4}, {"column": "smoke", "adjust_for": [age]}]
    spec = write_spec(design="cohort", data=BIRTHS, outcome={"column": "low"}, exposures=exposures)
    assert "age (four knots as an exposure and three as a covariate)" in "\n".join(generated_lines(paper(spec)))


def test_a_further_outcome_is_called_borderline_as_the_first_would_be(write_spec, tmp_path):
    rows = [(1, 1, 1, 3), (1, 1, 0, 12), (1, 0, 0, 2296), (0, 1, 1, 10), (0, 1, 0, 14), (0, 0, 0, 2253)]
    outcomes = [{"column": "y"}, {"column": "z"}]
    spec = from_rows(write_spec, tmp_path, "x,y,z,n", rows, outcome=None, outcomes=outcomes, measure="risk-ratio")
    text = results(spec)
    assert "The upper limit was close to 1" in text and "(95% CI −0.7 to −0.002)" in text


def test_homogeneity_goes_by_the_odds_ratios_where_a_stratum_has_no_risk_ratio(write_spec, tmp_path):
    rows = [row for row in by_site((53, 414, 11, 37), (0, 16, 4, 139)) if row[-1]]
    exposures = [{"column": "x", "stratify_by": "site"}]
    text = results(from_rows(write_spec, tmp_path, "site,x,y,n", rows, measure="risk-ratio", exposures=exposures))
    assert "(p for homogeneity = 0.654, tested on the odds ratios" in text


def test_a_subgroup_estimate_from_one_case_says_so(write_spec, tmp_path):
    rows = by_site((30, 70, 1, 99), (30, 70, 30, 70))
    assert "rests on very small counts" in results(
        from_rows(write_spec, tmp_path, "site,x,y,n", rows, subgroups=["site"])
    )


def test_a_large_but_imprecise_fall_is_not_a_plateau():
    points = [(x, math.exp(-((x - 10) ** 2) / 30), 0, math.inf) for x in range(21)]
    covariance = [[4.0 * (i == j and i > 10) for j in range(21)] for i in range(21)]
    test = SimpleNamespace(p=0.01, kind="overall")
    rise, fall = curve(test, test, points, covariance, 0.05).course
    assert (rise.imprecise, rise.is_apparent, fall.imprecise, fall.is_apparent) == (False, False, True, True)


def test_the_clearest_exposure_is_chosen_among_those_whose_strata_differ_too(write_spec):
    differing = {"label": "tea", "strata": typed_strata((300, 100, 100, 300), (250, 150, 150, 250))}
    others = [typed(60, 40, 30, 70, label="milk"), typed(60, 40, 44, 56, label="jam"), typed(5, 5, 5, 5, label="ham")]
    assert "clearest for milk" not in results(write_spec(exposures=[differing, *others]))


def test_an_overall_estimate_outside_its_subgroups_is_explained(write_spec, tmp_path):
    rows = by_site((240, 160, 50, 50), (12, 88, 36, 364))
    text = results(from_rows(write_spec, tmp_path, "site,x,y,n", rows, subgroups=["site"]))
    assert "The overall estimate, which does not take site into account, lay outside" in text


def test_a_small_reference_level_is_named_for_the_small_counts(write_spec, tmp_path):
    text = staged(write_spec, tmp_path, {"a": [(8, 4), (80, 15), (30, 40)]})
    assert "For stage (stage I, the reference), an expected count was below 5" in text


def test_a_survey_gives_its_weighted_prevalence_even_without_an_interval(write_spec, tmp_path):
    rows = [f"{x},{y},{1 if y else 9}" for x in (0, 1) for y in (0, 1) for _ in range(20 + 10 * (x == y))]
    (tmp_path / "d.csv").write_text("\n".join(["x,y,w", *rows]))
    keys = {"outcome": {"column": "y", "label": "asthma"}, "exposures": [{"column": "x"}]}
    text = results(write_spec(design="cross-sectional", data="d.csv", survey={"weight": "w", "strata": "y"}, **keys))
    assert "the weighted prevalence of asthma was 10.0%" in text and "50.0%" not in text.split("# Main")[0]


def test_crude_proportions_that_equal_the_standardised_are_not_repeated(write_spec, tmp_path):
    rows = by_site((30, 70, 10, 90), (40, 60, 20, 80))
    exposures = [{"column": "x", "adjust_for": ["site"]}]
    text = results(from_rows(write_spec, tmp_path, "site,x,y,n", rows, measure="risk-ratio", exposures=exposures))
    assert "The crude proportions (70 of 200 and 30 of 200) matched the standardised ones" in text


def test_strata_that_differ_lead_even_where_only_the_odds_ratios_can_be_tested(write_spec):
    tables = [(2000, 27000, 1900, 27100), (10, 490, 60, 440), *[(1, 24, 3, 22)] * 6, (0, 25, 2, 23)]
    exposures = [{"label": "magnesium", "strata_label": "trial", "strata": typed_strata(*tables)}]
    text = results(write_spec(design="cohort", measure="risk-ratio", exposures=exposures))
    assert "# Main results\nThe association of magnesium with the outcome differed" in text
    assert "tested on the odds ratios" in text and "narrow" not in text


def test_a_clear_stratum_with_an_empty_cell_is_told_beside_the_range(write_spec):
    tables = [*[(20, 80, 30, 70), (40, 60, 25, 75)] * 3, (10, 90, 40, 60), (0, 100, 74, 26)]
    text = results(write_spec(exposures=[{"label": "x", "strata_label": "trial", "strata": typed_strata(*tables)}]))
    assert re.search(r"with an empty cell, the odds ratio was 0 \(95% CI 0 to [0-9.]+\) in trial 8", text)


def test_an_exact_test_of_one_level_names_it(write_spec, tmp_path):
    text = staged(write_spec, tmp_path, {"a": [(3, 14), (11, 98), (200, 100)]})
    assert re.search(r"Fisher’s exact test gave p = [0-9.]+ for stage II\.", text)


def test_a_desirable_further_outcome_has_a_probability(write_spec, tmp_path):
    rows = [(x, y, z, 10) for x in (0, 1) for y in (0, 1) for z in (0, 1)]
    outcomes = [{"column": "y", "label": "death"}, {"column": "z", "label": "engraftment", "desirable": True}]
    text = results(from_rows(write_spec, tmp_path, "x,y,z,n", rows, outcome=None, outcomes=outcomes))
    assert "The overall probability of engraftment was 50.0% (40 events)." in text


def test_a_unit_of_several_words_is_made_singular(write_spec):
    text = birth_weight(write_spec, {"column": "ftv", "label": "fertility", "per": 1, "unit": "children per woman"})
    assert "per child per woman" in text and "per children" not in text


def test_the_key_results_say_where_many_had_no_outcome(write_spec, tmp_path):
    rows = [(x, y, 10) for x in (0, 1) for y in (0, 1, "")]
    text = "\n".join(generated_lines(paper(from_rows(write_spec, tmp_path, "x,y,n", rows))))
    assert "A further 20 had no data on the outcome." in text.split("# Methods")[0]


def test_a_matched_estimate_from_few_discordant_sets_is_called_unstable(write_spec, tmp_path):
    pairs = [((1, 1), (0, 0))] * 6 + [((0, 1), (1, 0))] * 2 + [((0, 1), (0, 0))] * 20 + [((1, 1), (1, 0))] * 20
    rows = [(s, x, y, 1) for s, pair in enumerate(pairs) for x, y in pair]
    text = results(from_rows(write_spec, tmp_path, "s,x,y,n", rows, matched_by="s"))
    assert "At most two matched sets were discordant in one of the directions" in text
