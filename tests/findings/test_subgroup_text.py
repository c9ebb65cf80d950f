"""What the Results say of strata and subgroups."""

import reportgen
from tests.findings.texts import by_site, from_rows, results, write_levels
from tests.helpers import stratified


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
    assert "[Table 1. Association of x with asthma within strata of site]" in text and "for site b (Table 1)" in text


def test_a_crude_estimate_is_not_called_an_average_of_its_subgroups(write_spec, tmp_path):
    rows = by_site((800, 200, 200, 800), (400, 600, 600, 400))
    text = results(from_rows(write_spec, tmp_path, "site,x,y,n", rows, subgroups="site", measure="effectiveness"))
    assert "With these subgroups combined, the unadjusted" in text and "A negative effectiveness means" in text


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
    assert "could not be tested, because there were no cases among non-smokers in either subgroup" in text


def test_an_interaction_is_shown_by_the_level_that_says_most(write_spec, tmp_path):
    cells = {"men": [(200, 200), (300, 100), (2, 1)], "women": [(200, 200), (150, 250), (1, 30)]}
    write_levels(tmp_path, "sex", cells)
    exposure = {"column": "x", "levels": [{"label": f"grade {level}", "values": [level]} for level in range(3)]}
    study = {"data": {"file": "people.csv", "weight": "n"}, "outcome": {"column": "y"}, "subgroups": ["sex"]}
    assert "for grade 1 versus grade 0 was 3.00" in results(write_spec(**study, exposures=[exposure]))
