"""What rests on a handful of people is not told as a finding."""

from tests.findings.texts import by_site, from_rows, results
from tests.helpers import stratified, typed


def test_a_pooled_estimate_that_two_people_bound_is_called_unstable(write_spec):
    thin, ample = ((168, 84, 2, 27), (6, 0, 19, 32)), ((168, 84, 12, 27), (6, 4, 19, 32))
    texts = [results(write_spec(exposures=[stratified(*tables)])) for tables in (thin, ample)]
    assert ["pooled estimate is unstable" in text for text in texts] == [True, False]


def test_the_one_small_subgroup_is_named(write_spec, tmp_path):
    rows = by_site((100, 400, 200, 300), (4, 1, 1, 4))
    text = results(from_rows(write_spec, tmp_path, "site,x,y,n", rows, subgroups=["site"]))
    assert "differed by site" in text and "Counts were small for site b, so the test" in text.replace(
        " in site", " for site"
    )


def test_a_subgroup_with_two_events_and_no_estimate_shows_no_difference(write_spec, tmp_path):
    tables = by_site((21, 29, 19, 81), (0, 50, 4, 96))
    rows = [(sex, *row) for sex in "FM" for row in tables if row[-1]]
    exposures = [{"column": "x", "adjust_for": "sex"}]
    text = results(from_rows(write_spec, tmp_path, "sex,site,x,y,n", rows, exposures=exposures, subgroups=["site"]))
    assert "a difference by site could not be assessed reliably" in text and "differed by site" not in text


def test_one_missing_value_is_not_said_to_have_changed_an_estimate(write_spec, tmp_path):
    rows = [*by_site((6, 5, 12, 14), (4, 3, 10, 12)), ("", 1, 0, 1)]
    exposures = [{"column": "x", "adjust_for": "site"}]
    text = results(from_rows(write_spec, tmp_path, "site,x,y,n", rows, exposures=exposures))
    assert "missing for 1 participant" in text and "changed the estimate" not in text


def test_the_effectiveness_is_not_given_again_as_a_prevented_fraction(write_spec):
    spec = write_spec(design="cohort", measure="effectiveness", attributable=True, exposures=[typed(10, 90, 40, 60)])
    text = results(spec)
    assert text.count("75.0%") == 1 and "population prevented fraction was 37.5%" in text


def test_fractions_of_zero_do_not_deny_a_continuous_association(write_spec, tmp_path):
    rows = [(x, 1 - x, z, y, 10 + 8 * z if y else 90 - 8 * z) for x in (0, 1) for z in range(8) for y in (0, 1)]
    exposures = [{"column": "x"}, {"column": "w"}, {"column": "z", "per": 1}]
    text = results(from_rows(write_spec, tmp_path, "x,w,z,y,n", rows, exposures=exposures, attributable=True))
    assert "No main interval for x or w excluded 1" in text and "No association was clear" not in text


def test_fractions_that_sum_to_more_than_everything_say_why(write_spec):
    exposures = [typed(80, 20, 10, 90, label="rice"), typed(80, 20, 10, 90, label="egg")]
    assert "sum to more than 100%" in results(write_spec(design="cohort", attributable=True, exposures=exposures))


def test_differences_in_risk_that_only_follow_the_baseline_say_so(write_spec):
    tables = (10, 990, 30, 970), (200, 800, 430, 570)
    text = results(write_spec(design="cohort", measure="risk-difference", exposures=[stratified(*tables)]))
    assert "on the absolute scale" in text and "no clear evidence that the odds ratio differed" in text


def test_one_level_that_no_overall_test_bears_out_may_be_chance(write_spec):
    levels = [{"label": f"area {n}", "cases": a, "noncases": 200 - a} for n, a in enumerate((40, 48, 48, 49, 60))]
    text = results(write_spec(exposures=[{"label": "region", "levels": levels}]))
    assert "The interval for area 4 excluded 1, but with four comparisons and no clear overall evidence" in text
