"""How a curve or a run of levels is described."""

import math
import re

import numpy as np

from reportgen.analysis.estimates import Test as Row
from reportgen.document.model.blocks import Grid
from reportgen.document.model.text import plain
from reportgen.findings.curve import curve
from tests.document.test_results_sections import paper
from tests.findings.texts import birth_weight, from_rows, results, write_levels


def course(log_ratio, band=0.01):
    test = Row(outcome="y", model="unadjusted", kind="overall", method="wald", statistic=9, p=0.001, log10_p=-3)
    points = [(x, *(math.exp(log_ratio(x) + step) for step in (0, -band, band))) for x in range(101)]
    found = curve(test, test, points, np.eye(101) * (band / 1.96) ** 2, 0.05)
    return [(each.direction, round(each.until, 6), each.imprecise) for each in found.course], found.steeper_end


def test_a_curve_is_told_by_its_turns():
    assert course(lambda x: (x - 30.4) ** 2 / 2000) == ([(-1, 30.4, False), (1, 100, False)], 0)
    assert course(lambda x: math.sqrt(x) / 5) == ([(1, 100, False)], -1)
    assert course(lambda x: -x / 50) == ([(-1, 100, False)], 0)


def test_a_slight_dip_is_no_fall_and_a_fall_within_the_band_is_imprecise():
    assert course(lambda x: (x - 10) ** 2 / 2000)[0] == [(0, 20, False), (1, 100, False)]  # 5% above x = 5
    assert course(lambda x: -((x - 80) ** 2) / 2000, band=0.3)[0] == [(1, 80, False), (-1, 100, True)]


def test_an_extrapolation_is_called_one_wherever_it_is_given(write_spec):
    young = [{"id": "young", "label": "young mothers", "include": {"age": {"below": 28}}}]
    text = birth_weight(write_spec, {"column": "age", "spline": 3, "at": [18, 30, 60]}, sensitivity=young)
    assert "The estimate at 60 is an extrapolation beyond the observed values." in text
    assert "In the sensitivity analysis, the estimates for age at 30 and 60 are extrapolations" in text


def test_population_fractions_add_up_over_one_exposures_levels(write_spec):
    cells = {"none": (20, 80), "light": (30, 40), "heavy": (50, 25)}
    levels = [{"label": label, "cases": cases, "noncases": well} for label, (cases, well) in cells.items()]
    text = results(write_spec(design="cohort", attributable=True, exposures=[{"label": "smoking", "levels": levels}]))
    assert f", or {1 - (20 / 100) / (100 / 245):.1%} in all" in text


def test_a_crude_trend_over_levels_that_dip_is_not_called_a_plain_rise(write_spec, tmp_path):
    cells = {"young": [(8, 32), (4, 76), (2, 8)], "old": [(5, 5), (4, 16), (50, 50)]}
    write_levels(tmp_path, "age", cells)
    levels = [{"label": f"grade {level}", "values": [level]} for level in range(3)]
    exposure = {"column": "x", "levels": levels, "ordered": True, "adjust_for": ["age"]}
    text = results(
        write_spec(data={"file": "people.csv", "weight": "n"}, outcome={"column": "y"}, exposures=[exposure])
    )
    assert re.search(r"Before adjustment, the odds rose on average .*: the odds ratio was 0.25", text)


def test_a_level_with_no_cases_keeps_its_place_and_its_counts(write_spec, tmp_path):
    cases = {"low": 24, "middle": 12, "high": 0}
    rows = [f"{level},{int(n < ill)},{n % 7}" for level, ill in cases.items() for n in range(40)]
    (tmp_path / "people.csv").write_text("\n".join(["x,y,age", *rows]))
    levels = [{"label": f"{level} income", "values": [level]} for level in cases]
    exposure = {"column": "x", "label": "income", "levels": levels, "ordered": True, "adjust_for": ["age"]}
    spec = write_spec(design="cohort", data="people.csv", outcome={"column": "y"}, exposures=[exposure])
    (table,) = (block for block in paper(spec).blocks if isinstance(block, Grid) and block.anchor == "summary")
    shown = [(row.cells[0], plain(row.cells[1]).partition("/")[0]) for row in table.rows[1:]]
    assert shown == [("Low income", "24"), ("Middle income", "12"), ("High income", "0")]
    assert "not estimable because there were no cases at that level" in results(spec)
    assert "(80 participants)" not in results(spec)


def test_a_plateau_runs_for_as_long_as_the_curve_is_level():
    heights = [(x, math.exp(min(x - 30, 0) / 5 + max(x - 50, 0) / 9 - 0.01 * (39 < x < 42))) for x in range(20, 61)]
    test = Row(outcome="y", model="unadjusted", kind="overall", method="wald", statistic=9, p=0.001, log10_p=-3)
    found = curve(test, test, [(x, y, y / 1.01, y * 1.01) for x, y in heights], np.zeros((41, 41)), 0.05)
    assert [(each.direction, round(each.until)) for each in found.course][-3:] == [(1, 30), (0, 50), (1, 60)]


def test_a_stretch_is_judged_by_the_ratio_of_its_own_ends():
    test = Row(outcome="y", model="unadjusted", kind="overall", method="wald", statistic=9, p=0.001, log10_p=-3)
    points = [(x, *(math.exp(step - (x - 80) ** 2 / 2000) for step in (0, -2, 2))) for x in range(101)]
    shared = np.ones((101, 101))  # the band is wide, but all of it is the reference's uncertainty
    assert [each.imprecise for each in curve(test, test, points, shared, 0.05).course] == [False, False]


def test_a_computed_median_is_not_printed_to_every_digit(write_spec, tmp_path):
    rows = [(f"{math.sqrt(x + 150):.12f}", y, 5 + x * y) for x in range(21) for y in (0, 1)]
    text = results(from_rows(write_spec, tmp_path, "x,y,n", rows, exposures=[{"column": "x", "spline": 3}]))
    assert re.search(r"With 12\.\d\d as the reference", text)


def test_a_reference_level_without_cases_gives_one_sentence_and_no_list_of_infinities(write_spec):
    levels = [{"label": f"dose {n}", "cases": 10 * n, "noncases": 50} for n in range(4)]
    text = results(write_spec(exposures=[{"label": "x", "levels": levels}]))
    assert "at the reference level (dose 0), so every odds ratio against it was infinite" in text
    assert text.count("infinite") == 1
