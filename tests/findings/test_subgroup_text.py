"""What the Results say of strata and subgroups."""

import re

import pytest

import reportgen
from tests.findings.texts import by_site, from_rows, results, write_levels
from tests.helpers import stratified, typed


def test_an_estimate_for_a_subgroup_is_not_said_to_be_adjusted_for_it(write_spec, tmp_path):
    rows = by_site((800, 200, 200, 800), (600, 400, 400, 600))
    text = results(
        from_rows(write_spec, tmp_path, "site,x,y,n", rows, models=[{"adjust_for": "site"}], subgroups="site")
    )
    assert (
        "In the adjusted analysis, the association" in text
        and "subgroups combined, and after adjustment for site" in text
    )


def test_strata_that_differ_have_their_table_in_the_paper(write_spec, tmp_path):
    rows, exposure = by_site((800, 200, 200, 800), (600, 400, 400, 600)), {"column": "x", "stratify_by": "site"}
    text = results(from_rows(write_spec, tmp_path, "site,x,y,n", rows, exposures=[exposure]))
    assert "[Table 1. Association of x with asthma within strata of site]" in text and "in site b (Table 1)" in text


def test_a_crude_estimate_is_not_called_an_average_of_its_subgroups(write_spec, tmp_path):
    rows = by_site((800, 200, 200, 800), (400, 600, 600, 400))
    text = results(from_rows(write_spec, tmp_path, "site,x,y,n", rows, subgroups="site", measure="effectiveness"))
    assert "With these subgroups combined, the unadjusted" in text and "A negative value means" in text


def test_what_results_json_says_of_strata_that_differ_cites_no_table(write_spec):
    exposure = stratified((80, 20, 20, 80), (40, 60, 60, 40))
    text = reportgen.analyse(write_spec(exposures=[exposure])).exposures[0].comparisons[0].interpretation
    assert "differed by site" in text and text.isprintable() and "strata-" not in text


def test_an_interaction_that_cannot_be_tested_names_the_empty_cell(write_spec, tmp_path):
    rows = [
        f"{sex},{x},{int(x and person % 3 == 0)}" for sex in ("men", "women") for x in (0, 1) for person in range(30)
    ]
    (tmp_path / "people.csv").write_text("\n".join(["sex,x,y", *rows]))
    exposure = {"column": "x", "label": "smoking", "exposed_label": "smokers", "unexposed_label": "non-smokers"}
    study = {"design": "cohort", "measure": "risk-ratio", "data": "people.csv", "outcome": {"column": "y"}}
    text = results(write_spec(**study, exposures=[exposure], subgroups=["sex"]))
    assert "could not be tested, because in both subgroups there were no cases among non-smokers" in text


def test_an_interaction_is_shown_by_the_level_that_says_most(write_spec, tmp_path):
    cells = {"men": [(200, 200), (300, 100), (2, 1)], "women": [(200, 200), (150, 250), (1, 30)]}
    write_levels(tmp_path, "sex", cells)
    exposure = {"column": "x", "levels": [{"label": f"grade {level}", "values": [level]} for level in range(3)]}
    study = {"data": {"file": "people.csv", "weight": "n"}, "outcome": {"column": "y"}, "subgroups": ["sex"]}
    assert "most clearly for grade 1 versus grade 0: the odds ratio was 3.00" in results(
        write_spec(**study, exposures=[exposure])
    )


def typed_strata(*tables):
    return [{"label": f"trial {n}", **typed(*cells)["table"]} for n, cells in enumerate(tables, 1)]


def test_many_strata_are_told_by_their_range_and_their_sides(write_spec):
    tables = [(10, 90, 40, 60)] * 4 + [(5, 95, 50, 50), (30, 70, 30, 70), (60, 40, 30, 70), (0, 20, 1, 19)]
    text = results(write_spec(exposures=[{"label": "x", "strata_label": "trial", "strata": typed_strata(*tables)}]))
    assert "in the seven of eight trials with no empty cell, the odds ratio ranged from 0.053" in text
    assert re.search(r"in trial 5 to 3.50 \(.*?\) in trial 7", text)
    assert "wholly below 1 in five of the eight trials, and wholly above it in one" in text


def test_a_test_of_homogeneity_that_was_not_made_is_accounted_for(write_spec):
    strata = typed_strata(*[(2, 1, 1, 2), (1, 2, 1, 3)] * 6)
    text = results(write_spec(exposures=[{"label": "x", "strata_label": "trial", "strata": strata}]))
    assert "Homogeneity across the 12 trials was not tested, because most strata held fewer than 10 people" in text


def test_strata_of_two_variables_are_named_in_words_and_with_their_unit(write_spec, tmp_path):
    tables = {("F", 20): (60, 40, 20, 80), ("F", 60): (20, 80, 60, 40), ("M", 20): (50, 50, 50, 50)}
    cells = (1, 1), (1, 0), (0, 1), (0, 0)
    rows = [(*group, *cell, n) for group, table in tables.items() for cell, n in zip(cells, table, strict=True)]
    exposure = {"column": "x", "stratify_by": ["sex", {"column": "age", "cuts": [40], "unit": "years"}]}
    text = results(from_rows(write_spec, tmp_path, "sex,age,x,y,n", rows, exposures=[exposure]))
    assert re.search(
        r"6.00 \(.*?\) in females aged under 40 years, 0.17 \(.*?\) in females aged 40 years or more", text
    )


def test_subgroups_that_agree_still_have_their_estimates_told(write_spec, tmp_path):
    rows = by_site((30, 70, 20, 80), (40, 60, 20, 80))
    text = results(from_rows(write_spec, tmp_path, "site,x,y,n", rows, subgroups="site"))
    assert re.search(r"The odds ratio was 1.71 \(.*?\) in site a and 2.67 \(.*?\) in site b", text)


def test_estimates_that_drift_over_ordered_strata_are_said_to(write_spec):
    tables = [typed(80 - 7 * n, 20 + 7 * n, 20, 80)["table"] for n in range(8)]

    def text(labels):
        strata = [{"label": label, **table} for label, table in zip(labels, tables, strict=True)]
        return results(write_spec(exposures=[{"label": "x", "strata_label": "age", "strata": strata}]))

    ages = [f"{20 + 5 * n}–{24 + 5 * n}" for n in range(8)]
    assert "The odds ratio tended to fall with increasing age." in text(ages) and "tended" not in text(
        ages[1:] + ages[:1]
    )


@pytest.mark.parametrize(
    ("second", "opening"),
    [
        ((60, 40, 14, 86), "After stratification"),
        ((90, 10, 14, 86), "The association of"),
        ((10, 90, 24, 76), "The association of"),
    ],
)
def test_only_a_firm_difference_between_strata_comes_before_the_pooled_estimate(write_spec, second, opening):
    text = results(write_spec(exposures=[stratified((36, 64, 16, 84), second)])).split("# Main results\n")[1]
    assert text.startswith(opening) and "differed by site (p for homogeneity" in text
    assert ("some evidence that" in text) == (
        opening == "After stratification"
    ) and "no clear evidence that" not in text


def test_a_marginal_interaction_is_told_under_subgroups_with_the_number_of_tests(write_spec, tmp_path):
    rows = [(sex, *row[:-1], row[-1] // 2) for sex in "FM" for row in by_site((36, 64, 16, 84), (60, 40, 14, 86))]
    main, subgroups = results(from_rows(write_spec, tmp_path, "sex,site,x,y,n", rows, subgroups=["site", "sex"])).split(
        "# Subgroups"
    )
    assert "differed" not in main and re.search(r"some evidence .* by site \(.*, one of two such tests\)", subgroups)


@pytest.mark.parametrize(("second", "is_confounded"), [((720, 180, 40, 60), True), ((400, 100, 200, 300), False)])
def test_a_crude_estimate_that_the_subgroups_confound_says_so(write_spec, tmp_path, second, is_confounded):
    first = (5, 95, 90, 810) if is_confounded else (250, 250, 300, 200)
    text = results(from_rows(write_spec, tmp_path, "site,x,y,n", by_site(first, second), subgroups="site"))
    assert "differed by site" in text and ("That figure is not adjusted for site" in text) == is_confounded
