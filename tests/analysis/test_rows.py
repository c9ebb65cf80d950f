"""The flat lists of estimates and tests, against R 4.2.2 and the definitions."""

import csv
import json
import math

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from pytest import approx
from statsmodels.stats.proportion import proportion_confint

import reportgen
from reportgen import pipeline
from reportgen.document.model.text import plain
from reportgen.document.variables import variables
from tests.helpers import SPECS, first, row, stratified, typed

ALCOHOL = [{"label": name, "values": [name]} for name in ("0-39g/day", "40-79", "80-119", "120+")]


@pytest.fixture
def oesophageal(write_spec):
    return write_spec(
        design="case-control",
        data={"file": str(SPECS / "data/esoph.csv"), "weight": "n"},
        outcome={"column": "status", "cases": "case", "controls": "control"},
        exposures=[
            {"column": "alcohol", "ordered": True, "levels": ALCOHOL, "stratify_by": "age", "adjust_for": "tobacco"}
        ],
    )


@pytest.mark.parametrize(
    ("model", "overall", "non_linearity", "slope"),
    [
        ("unadjusted", 146.49751729026, 1.85828223941, 2.84844265955),  # glm
        ("stratified", 140.02744158169, 6.09373615346, 2.96065459468),  # clogit
        ("adjusted", 131.28151242722, 1.51400998816, 2.75146944390),  # glm
    ],
)
def test_levels_at_each_adjustment(oesophageal, model, overall, non_linearity, slope):
    results = reportgen.analyse(oesophageal)
    found = [row(results.tests, model=model, kind=kind) for kind in ("overall", "non-linearity")]
    assert [(test.statistic, test.df) for test in found] == [(approx(overall), 3), (approx(non_linearity), 2)]
    assert row(results.estimates, model=model, level=None).estimate == approx(slope)
    assert row(results.tests, model=model, kind="trend").direction == 1
    assert row(results.tests, model="adjusted", kind="trend").statistic == approx(129.76750243907)


def test_same_people_is_the_model_without_its_covariates(write_spec, tmp_path):
    frame = pd.read_csv(SPECS / "data/birthwt.csv")
    frame.loc[(frame.smoke == 1) & (frame.low == 1) & (frame.index % 2 == 0), "age"] = np.nan
    frame.to_csv(tmp_path / "d.csv")
    spec = write_spec(data="d.csv", outcome={"column": "low"}, exposures=[{"column": "smoke", "adjust_for": "age"}])
    results, peer = reportgen.analyse(spec), smf.logit("low ~ smoke", frame.dropna()).fit(disp=False)
    same = row(results.estimates, model="same-people")
    assert (same.n, same.estimate, same.p) == (peer.nobs, approx(math.exp(peer.params.smoke)), approx(peer.llr_pvalue))
    assert row(results.estimates, model="adjusted", measure="odds-ratio").n == same.n < 189


def test_one_separated_level_does_not_withhold_the_others(write_spec, tmp_path):
    frame = pd.read_csv(SPECS / "data/birthwt.csv").assign(low=lambda f: f.low * (f.race != 2))
    frame.to_csv(tmp_path / "d.csv")
    exposure = {"column": "race", "levels": [{"label": str(n), "values": n} for n in (1, 2, 3)], "adjust_for": "age"}
    results = reportgen.analyse(write_spec(data="d.csv", outcome={"column": "low"}, exposures=[exposure]))
    peer = smf.logit("low ~ C(race) + age", frame[frame.race != 2]).fit(disp=False)
    adjusted = {"model": "adjusted", "measure": "odds-ratio"}
    assert "separation" in row(results.estimates, **adjusted, level="2").reason
    assert row(results.estimates, **adjusted, level="3").estimate == approx(math.exp(peer.params.iloc[1]))
    null = smf.logit("low ~ age", frame).fit(disp=False)
    overall = row(results.tests, model="adjusted", kind="overall")
    assert (overall.statistic, overall.df) == (approx(2 * (peer.llf - null.llf)), 2)


def test_gart_gives_way_where_it_is_off_centre(write_spec):
    tables = [(4, 1, 1, 4), (3, 2, 2, 3), (5, 0, 2, 3), (3, 2, 0, 5)] * 150
    comparison = first(reportgen.analyse(write_spec(exposures=[stratified(*tables)])))
    exact, headline = comparison.stratified.intervals["exact"], comparison.headline
    assert comparison.stratified.exact_moments
    assert (headline.lower, headline.upper) == approx((exact.lower, exact.upper), rel=2e-3)


def test_risks_have_wilson_intervals(write_spec):
    results = reportgen.analyse(write_spec(exposures=[typed(40, 10, 0, 950)]))
    for where, counts in (
        ({"level": "exposed"}, (40, 50)),
        ({"level": "unexposed"}, (0, 950)),
        ({"exposure": None}, (40, 1000)),
    ):
        risk = row(results.estimates, measure="risk", **where)
        assert (risk.lower, risk.upper) == approx(proportion_confint(*counts, method="wilson"), abs=1e-14)


def e_value(ratio):
    return ratio + math.sqrt(ratio * (ratio - 1))


def test_the_e_value_prefers_a_risk_ratio_at_the_same_adjustment(write_spec):
    exposures = [typed(40, 10, 95, 855, label="a"), stratified((90, 10, 50, 50), (50, 50, 10, 90), label="b")]
    cohort, sampled = (reportgen.analyse(write_spec(design=d, exposures=exposures)) for d in ("cohort", "case-control"))
    assert [c.e_value.estimate for _, c in cohort.comparisons()] == approx([e_value(8), e_value(7 / 3)])
    assert (first(sampled).e_value.estimate, first(sampled).e_value.basis) == (approx(e_value(36)), "odds-ratio")


def test_a_common_outcome_is_judged_once_for_the_study(write_spec, tmp_path):
    """The first two levels alone have 7.5% cases; the study has 25%."""
    rows = [f"{x},{z},{y},{n}" for x, k in enumerate((5, 10, 60)) for z in (0, 1) for y, n in ((1, k), (0, 100 - k))]
    (tmp_path / "d.csv").write_text("\n".join(["x,z,y,n", *rows]))
    exposure = {"column": "x", "levels": [{"label": str(n), "values": n} for n in range(3)], "adjust_for": "z"}
    results = reportgen.analyse(
        write_spec(data={"file": "d.csv", "weight": "n"}, outcome={"column": "y"}, exposures=[exposure])
    )
    assert first(results).e_value.estimate == approx(e_value(math.sqrt(19 / 9)))


def test_every_row_has_a_placeholder_a_csv_line_and_a_diff_line(write_spec, tmp_path, cli):
    levels = [{"label": name, "values": code} for code, name in enumerate(("<1", "1", ">1"), 1)]
    exposures = [{"column": "race", "ordered": True, "levels": levels, "stratify_by": "smoke", "adjust_for": "age"}]
    exposures.append({"column": "ui", "stratify_by": ["smoke", "ht"]})
    spec = write_spec(data=str(SPECS / "data/birthwt.csv"), outcome={"column": "low"}, exposures=exposures)
    folder, analysed = reportgen.build(spec, tmp_path, "json,csv").folder, pipeline.run_analysis(spec)
    results, named = analysed.results, variables(analysed.context)
    assert len({row.key for row in results.rows()}) == len(results.rows())
    assert sum(name[-1].endswith("_n") and name[-1] != "estimate_n" for name in named) == len(results.estimates)
    assert sum(
        len(name) > 2 and name[-1] in ("overall_p", "trend_p", "non_linearity_p", "homogeneity_p") for name in named
    ) == len(results.tests)
    assert (
        plain(named["race", "trend_p"])
        == plain(named["race", "adjusted", "trend_p"])
        != plain(named["race", "unadjusted", "trend_p"])
    )
    with (folder / "results.csv").open() as file:
        assert sum(bool(line["model"]) for line in csv.DictReader(file)) == len(results.rows())

    stored = json.loads((folder / "results.json").read_text())
    for entry in stored["estimates"] + stored["tests"]:
        entry["estimate" if "measure" in entry else "p"] = 0.123456
    (tmp_path / "changed.json").write_text(json.dumps(stored))
    told = cli("diff", folder, tmp_path / "changed.json").stdout.split("Estimates\n")[1].split("\n\n")[0]
    assert len(told.strip().splitlines()) == len(results.rows())


def test_stored_numbers_hold_no_noise(tmp_path):
    digits = []
    path = reportgen.build(SPECS / "birth_weight.yaml", tmp_path, "json").files[0]
    json.loads(
        path.read_text(), parse_float=lambda text: digits.append(text.split("e")[0].replace(".", "").strip("-0"))
    )
    assert max(map(len, digits)) == 12
