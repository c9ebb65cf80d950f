"""Studies whose plain reading would mislead, and what the report says of each."""

import re

import pytest

import reportgen
from reportgen import pipeline
from reportgen.document.outline import compose
from reportgen.render import markdown
from tests.helpers import SPECS, stratified, typed


@pytest.fixture
def report(write_spec, tmp_path):
    """The key results, and the prose of the whole report."""

    def build(*exposures, **spec):
        analysed = pipeline.run_analysis(write_spec(exposures=exposures, **{"outcome": "asthma", **spec}))
        text = markdown.render(compose(analysed.spec, analysed.context, None)[0]).decode()
        prose = "\n".join(line for line in text.splitlines() if not line.startswith("|"))
        return prose.split("## Key results")[1].split("##")[0], prose

    return build


@pytest.fixture
def adjusted(report, tmp_path):
    """From a table for each value of a covariate, the empty one being missing."""

    def build(tables, **options):
        cells = ("1,1", "1,0", "0,1", "0,0")
        rows = [f"{z},{cell},{n}" for z, table in tables.items() for cell, n in zip(cells, table, strict=True)]
        (tmp_path / "d.csv").write_text("\n".join(["z,x,y,n", *rows]))
        exposure = {"column": "x", "label": "smoking", "adjust_for": "z", **options}
        return report(exposure, data={"file": "d.csv", "weight": "n"}, outcome={"column": "y"})

    return build


def levels(*counts, **more):
    listed = [{"label": f"q{n}", "cases": a, "noncases": b} for n, (a, b) in enumerate(counts, 1)]
    return {"label": "dose", "ordered": True, "levels": listed, **more}


def test_missing_values_and_adjustment_that_pull_opposite_ways(adjusted):
    """Everyone gives 1.5; the complete cases give 3.4, which adjustment lowers to 2."""
    key, text = adjusted({"a": (20, 50, 40, 200), "b": (200, 100, 50, 50), "": (20, 150, 150, 200)})
    assert "leaving out those with missing values changed the estimate" in text and "missing values" in key
    assert "adjustment itself moved the estimate towards 1" in text and "away from 1" not in text


def test_firth_s_penalty_is_not_credited_to_adjustment(adjusted):
    text = adjusted({"a": (3, 1, 1, 7), "b": (3, 1, 1, 7)}, firth=True)[1]
    assert "with Firth’s penalty" in text and not re.search("moved|closer to 1|further from 1", text)


def test_a_separated_covariate_is_named_with_the_number_left_out(adjusted):
    text = adjusted({"a": (20, 10, 10, 20), "b": (30, 10, 20, 20), "c": (2, 0, 1, 0)})[1]
    assert "left out 3 participants whose outcome was predicted perfectly by z" in text and "not estimable" not in text


def test_leaving_out_the_predicted_is_not_blamed_on_missing_values(adjusted):
    """The third category confounds, and adjusting for it is what removes its people."""
    key, text = adjusted({"a": (20, 10, 10, 20), "b": (20, 10, 10, 20), "c": (1, 0, 60, 0)})
    assert not re.search("leaving (them )?out|little|similar", key + text.split("## Results")[1])


def test_a_stratified_result_that_contradicts_the_model_is_a_key_result(report, tmp_path):
    tables = {"low": (5, 95, 90, 810), "high": (450, 450, 60, 40)}
    cells = ("1,1", "1,0", "0,1", "0,0")
    rows = [f"{s},{z},{cell},{n}" for s in tables for z in "ab" for cell, n in zip(cells, tables[s], strict=True)]
    (tmp_path / "d.csv").write_text("\n".join(["s,z,x,y,n", *rows]))
    exposure = {"column": "x", "adjust_for": "z", "stratify_by": "s"}
    key = report(exposure, data={"file": "d.csv", "weight": "n"}, outcome={"column": "y"})[0]
    assert "were higher" in key and "However, after stratification by s alone, the odds ratio was 0.63" in key


def test_removing_a_small_association_is_not_a_little_change(report):
    text = report(stratified((1010, 99000, 3000, 297000), (30300, 270000, 10000, 90000)))[1]
    assert "unadjusted odds ratio was further from 1" in text
    text = report(stratified((18000, 1782000, 20000, 1980000), (86000, 2000000, 80000, 1900000)))[1]
    assert "unadjusted odds ratio was further from 1" in text and not re.search("little|similar", text)


def test_a_reversal_is_a_key_result_and_the_percentages_are_called_crude(report):
    key = report(stratified((81, 6, 234, 36), (192, 71, 55, 25)))[0]
    assert "The crude risk" in key and "lay on the opposite side of 1" in key
    key = report(stratified((810, 90, 2340, 360), (1920, 710, 550, 250)))[0]
    assert "The crude risk" in key and "opposite direction" in key


def test_non_collapsibility_is_raised_only_with_a_common_outcome(report):
    assert "non-collapsibility" in report(stratified((80, 20, 50, 50), (50, 50, 20, 80), (20, 80, 6, 94)))[1]
    rare = report(stratified((8, 2000, 1, 1000), (40, 1000, 30, 3000)))[1]
    assert "unadjusted odds ratio was closer to 1" in rare and "collapsib" not in rare


def test_strata_that_differ_are_a_key_result_however_many_exposures_there_are(report):
    others = [typed(90 + 20 * n, 100, 50, 100, label=f"food {n}") for n in range(6)]
    key, text = report(*others, stratified((20, 80, 40, 60), (40, 60, 20, 80)))
    assert "differed by site" in key and key.index("0.38") < key.index("2.67")
    assert not re.search("no clear evidence of .*smoking", text)


@pytest.mark.parametrize(
    ("cells", "said", "unsaid"),
    [
        ((5000, 495000, 5010, 494990), "was narrow", "imprecise|no clear evidence"),
        ((500, 49500, 520, 49480), "no clear evidence", "imprecise|was narrow"),
        ((5, 45, 4, 46), "imprecise", "was narrow"),
    ],
)
def test_an_interval_around_1_is_judged_by_its_width(report, cells, said, unsaid):
    key, text = report(typed(*cells))
    assert said in key and not re.search(unsaid, text)


def test_narrow_intervals_are_not_lumped_with_inconclusive_ones(report):
    text = report(typed(5000, 495000, 5010, 494990), *(typed(5, 45, 4, 46, label=name) for name in "abcd"))[1]
    assert re.search(
        r"no clear evidence of an association between asthma and a \(.*, b \(.*, c \(.* or d \(.*, but", text
    )
    assert "For smoking, the interval was narrow" in text


def test_the_risk_ratio_joins_the_key_result_for_a_common_outcome(report):
    assert "risk ratio was 2.00" in report(typed(60, 40, 30, 70))[0]
    assert "risk ratio" not in report(typed(60, 4000, 30, 7000))[0]
    assert "prevalence ratio was 2.00" in report(typed(60, 40, 30, 70), design="cross-sectional")[0]


def test_a_trend_has_a_direction_and_a_shape(report):
    assert "fell across the levels of dose, from q1 to q3" in report(levels((90, 210), (60, 240), (38, 262)))[0]
    bent = report(levels((100, 200), (30, 270), (100, 200)))[0]
    assert "not in a steady gradient" in bent and "non-linearity" in bent and not re.search("rose|fell", bent)


def test_a_trend_follows_the_scores_and_not_the_order_of_the_list(report):
    exposure = levels((90, 210), (60, 240), (38, 262))
    for level, score in zip(exposure["levels"], (20, 10, 0), strict=True):
        level["score"] = score
    assert "rose across the levels of dose, from q3 to q1" in report(exposure)[0]


def test_percentages_called_different_do_not_print_alike(report):
    key = report(typed(50_020_000, 49_980_000, 50_000_000, 50_000_000))[0]
    assert "50.02%" in key and "50.00%" in key


@pytest.mark.parametrize(
    ("exposure", "phrase"),
    [
        ({"column": "smoke", "label": "smoking"}, "with smoking ("),
        ({"column": "smoke", "exposed": [0], "unexposed": [1]}, "with smoke coded 0"),
        (
            {"column": "age", "label": "maternal age", "exposed": {"from": 30}, "unexposed": {"below": 30}},
            "with maternal age 30 or more",
        ),
        ({"column": "race", "exposed": [2, 3], "unexposed": [1]}, "with race coded 2, 3"),
    ],
)
def test_groups_are_named_so_that_the_sentence_is_true(report, exposure, phrase):
    assert phrase in report(exposure, data=str(SPECS / "data/birthwt.csv"), outcome={"column": "low"})[0]


def test_strobe_16a_waits_for_the_reason_behind_the_confounders(write_spec, tmp_path):
    def status(exposure, **more):
        built = reportgen.build(write_spec(exposures=[exposure], **more), tmp_path, "json")
        return next(item.status for item in built.checklist if item.number == "16a")

    within = stratified((3, 4, 5, 6), (7, 8, 9, 9))
    assert (status(typed(3, 4, 5, 6)), status(within)) == ("generated", "missing")
    assert status(within, text={"confounders": "Site affects both."}) == "author-supplied"
