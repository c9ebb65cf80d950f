"""What the Results say of who was studied, and who was left out."""

import pytest

from reportgen import InputError
from reportgen.document.model.blocks import Figure
from tests.document.test_results_sections import paper
from tests.findings.texts import by_site, from_rows, results
from tests.helpers import SPECS, typed


def test_the_author_can_word_an_exclusion(write_spec):
    data = {"file": str(SPECS / "data/birthwt.csv"), "include": {"AGE": {"from": 18}}}
    keys = {"data": data, "outcome": {"column": "low"}, "exposures": [{"column": "smoke"}]}
    flow = next(b for b in paper(write_spec(**keys, exclusions={"AGE": "minors"})).blocks if isinstance(b, Figure))
    assert "minors: 25" in flow.description
    with pytest.raises(InputError, match="has no rule for"):
        paper(write_spec(**keys, exclusions={"lwt": "heavy"}))


@pytest.mark.parametrize(("column", "told"), [("onset", "Among those who died, onset was"), ("died_on", "The deaths")])
def test_dates_are_those_of_death_only_where_the_column_says_so(write_spec, tmp_path, column, told):
    rows = [f"{day % 2},{int(day % 3 > 0)},2024-06-{day:02}" for day in range(1, 25)]
    (tmp_path / "people.csv").write_text("\n".join([f"x,y,{column}", *rows]))
    outcome = {"column": "y", "label": "death", "onset": column}
    assert told in results(write_spec(design="cohort", data="people.csv", outcome=outcome, exposures=[{"column": "x"}]))


def test_those_lost_before_the_data_are_counted_with_their_reasons(write_spec):
    stages = ("invited", 130, "declined"), ("seen", 104, "moved")
    flow = [{"label": label, "count": count, "reason": reason} for label, count, reason in stages]
    text = results(write_spec(design="cohort", flow=flow, exposures=[typed(20, 10, 30, 40)]))
    assert "Of the 130 invited, 30 were not included (declined: 26; moved: 4; Figure 1). Among the remaining" in text


def test_missing_values_are_named_once_for_the_analysis_that_they_limit(write_spec, tmp_path):
    rows = [f"{n % 2},{'' if n < 3 else int(n % 3 > 0)},{'' if n > 55 else 'ab'[n % 5 > 1]}" for n in range(60)]
    (tmp_path / "people.csv").write_text("\n".join(["x,y,site", *rows]))
    study = {"design": "cohort", "data": "people.csv", "outcome": {"column": "y"}}
    stratified = results(write_spec(**study, exposures=[{"column": "x", "stratify_by": ["site"]}]))
    assert "Missing data on site limited the stratified analysis to 53 participants" in stratified
    site = {"column": "site", "exposed": "a", "unexposed": "b"}
    adjusted = results(write_spec(**study, exposures=[{"column": "x", "adjust_for": ["site"]}, site]))
    assert "Data on site were missing for 4 participants, which limited the adjusted analyses to 53" in adjusted


def test_those_in_broken_sets_are_not_counted_as_missing(write_spec, tmp_path):
    rows = [f"{n // 2},{n % 2},{int(n % 3 == 0)},{'' if n in (0, 2, 4) else n % 7}" for n in range(80)]
    (tmp_path / "people.csv").write_text("\n".join(["pair,y,x,age", *rows]))
    study = {"data": "people.csv", "outcome": {"column": "y"}, "matched_by": "pair"}
    text = results(write_spec(**study, exposures=[{"column": "x", "adjust_for": ["age"]}]))
    assert (
        "Of the 77 participants with complete data, the adjusted analysis used the 74 participants in the 37 sets"
        in text
    )


def test_matched_sets_in_which_no_one_has_the_exposure_are_counted(write_spec, tmp_path):
    pairs = [(1, 0)] * 6 + [(0, 1)] * 2 + [(1, "")] * 3 + [("", "")] * 4
    rows = [f"{n},{ill},{x}" for n, pair in enumerate(pairs) for ill, x in zip((1, 0), pair, strict=True)]
    (tmp_path / "d.csv").write_text("\n".join(["pair,y,x", *rows]))
    study = {"design": "case-control", "data": "d.csv", "outcome": {"column": "y"}, "matched_by": "pair"}
    text = results(write_spec(**study, exposures=[{"column": "x"}]))
    assert "in 15 matched pairs" in text and "Of the matched sets, seven lacked either a case or a control" in text


def test_those_without_the_outcome_are_counted_in_each_group(write_spec, tmp_path):
    rows = ["1,1,10", "1,0,30", "1,,7", "0,1,5", "0,0,40", "0,,2"]
    (tmp_path / "d.csv").write_text("\n".join(["x,y,n", *rows]))
    exposure = {"column": "x", "exposed_label": "smokers", "unexposed_label": "non-smokers"}
    text = results(write_spec(data={"file": "d.csv", "weight": "n"}, outcome={"column": "y"}, exposures=[exposure]))
    assert "9 had no data on the outcome (7 of 47 smokers and 2 of 47 non-smokers" in text


def test_a_covariates_missing_values_are_counted_among_those_with_the_outcome(write_spec, tmp_path):
    rows = [*by_site((20, 30, 10, 40), (25, 25, 15, 35)), ("", 1, 1, 7), ("", 1, "", 11), ("a", 0, "", 2)]
    text = results(
        from_rows(write_spec, tmp_path, "site,x,y,n", rows, exposures=[{"column": "x", "adjust_for": "site"}])
    )
    assert "Data on site were missing for 7 participants, which limited the adjusted analysis to 200" in text


@pytest.mark.parametrize(("lost_cases", "is_told"), [(40, True), (17, False)])
def test_a_loss_to_missing_values_that_follows_the_outcome_is_told(write_spec, tmp_path, lost_cases, is_told):
    rows = [(1, 1, 80), (1, 0, 120), (0, 1, 60), (0, 0, 140), ("", 1, lost_cases), ("", 0, 50 - lost_cases)]
    text = results(from_rows(write_spec, tmp_path, "x,y,n", rows))
    assert ("among those without data on x, and 35.0% (140 of 400) among the rest" in text) == is_told
    assert ("80.0% (40 of 50)" in text) == is_told
