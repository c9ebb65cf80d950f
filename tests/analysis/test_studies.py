"""Whole studies against R 4.2.2 (see tests/fixtures/README.md), and the edges of strata and models."""

import json
import math

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from pytest import approx
from scipy import stats

import reportgen
from reportgen.analysis.serialise import dumps
from tests.helpers import SPECS, counts, first, stratified, typed


def limits(interval):
    return interval.lower, interval.upper


def test_oesophageal_cancer():
    levels, heavy = reportgen.analyse(SPECS / "oesophageal_cancer.yaml").exposures
    assert levels.trend.statistic == approx(153.131, abs=5e-4)
    common = heavy.comparisons[0].stratified
    expected = {"cmh": 85.009497, "cmh-corrected": 83.21453, "breslow-day": 9.3233971, "tarone": 9.2993291}
    assert {name: test.statistic for name, test in common.tests.items()} == approx(expected, rel=1e-7)
    assert limits(heavy.comparisons[0].headline) == approx((3.60220617705, 7.83896150358), rel=1e-8)


def test_birth_weight():
    model = first(reportgen.analyse(SPECS / "birth_weight.yaml")).adjusted
    assert (model.n, model.estimate) == (189, approx(2.870363, abs=1e-6))
    assert limits(model.intervals["wald"]) == approx((1.362952, 6.044956), rel=1e-5)
    assert limits(model.intervals["profile"]) == approx((1.3823, 6.1857), rel=1e-4)  # R interpolates its profile


def test_endometrial_cancer():
    comparison = first(reportgen.analyse(SPECS / "endometrial_cancer.yaml"))
    common, model = comparison.stratified, comparison.adjusted
    assert (common.mantel_haenszel, common.conditional_mle) == approx((8.461538, 7.954681), abs=1e-6)
    assert limits(common.intervals["mantel-haenszel"]) == approx((3.411529, 20.986963), abs=1e-6)
    assert (model.estimate, *limits(model.intervals["wald"])) == approx((8.287802, 3.500144, 19.624240), rel=1e-6)
    assert common.intervals["cornfield"].p == common.tests["cmh-corrected"].p


def pairs(write_spec, *numbers):
    table = dict(zip(("both_exposed", "case_only", "control_only", "neither_exposed"), numbers, strict=True))
    return first(reportgen.analyse(write_spec(design="case-control", exposures=[{"label": "x", "pairs": table}])))


def test_pairs(write_spec):
    comparison = pairs(write_spec, 8, 8, 3, 8)
    assert (comparison.headline.analysis, comparison.headline.estimate) == ("matched", approx(8 / 3))
    assert comparison.table.cells == (16, 11, 11, 16)
    assert comparison.stratified.tests["mcnemar"].statistic == approx(25 / 11)
    assert comparison.stratified.tests["mcnemar-exact"].p == approx(stats.binomtest(3, 11).pvalue)
    assert pairs(write_spec, 5, 0, 0, 5).headline.reason == "no pair was discordant"


def test_mantel_extension_over_two_levels_is_the_cmh_test(write_spec):
    def stratum(label, a, b, c, d):
        return {
            "label": label,
            "levels": [{"label": "lo", "cases": c, "controls": d}, {"label": "hi", "cases": a, "controls": b}],
        }

    exposure = {"label": "x", "ordered": True, "strata": [stratum("m", 647, 622, 2, 27), stratum("f", 41, 28, 19, 32)]}
    found = reportgen.analyse(write_spec(exposures=[exposure])).exposures[0]
    assert found.trend.statistic == approx(found.comparisons[0].stratified.tests["cmh"].statistic)
    assert found.crude_trend.statistic == approx(found.comparisons[0].tests["pearson"].statistic)


def test_levels_share_one_model(write_spec):
    levels = [{"label": str(code), "values": code} for code in (1, 2, 3)]
    exposure = {"column": "race", "levels": levels, "adjust_for": ["age", "smoke"], "stratify_by": "smoke"}
    data = SPECS / "data/birthwt.csv"
    found = reportgen.analyse(write_spec(data=str(data), outcome={"column": "low"}, exposures=[exposure])).exposures[0]
    peer = smf.logit("low ~ C(race) + age + smoke", pd.read_csv(data)).fit(disp=False)
    assert [c.adjusted.estimate for c in found.comparisons] == approx(np.exp(peer.params.iloc[1:3]).tolist())


def test_separation_is_named_and_firth_resolves_it(write_spec, tmp_path):
    rows = [f"{int(x or n % 3 == 0)},{x},{n % 7}" for n in range(24) for x in (0, 1)]
    (tmp_path / "d.csv").write_text("\n".join(["ill,x,age", *rows]))
    exposures = [{"id": str(firth), "column": "x", "adjust_for": "age", "firth": firth} for firth in (False, True)]
    results = reportgen.analyse(write_spec(data="d.csv", outcome={"column": "ill"}, exposures=exposures))
    plain, penalised = (exposure.comparisons[0] for exposure in results.exposures)
    assert (plain.adjusted.estimate, plain.headline.analysis) == (None, "crude")
    assert "did not vary in one group, the regression gave no estimate" in plain.interpretation
    assert 1 < penalised.headline.lower < penalised.headline.upper < math.inf
    # Those without the outcome are the fewer here: 16 of the 24 unexposed.
    assert any(
        "only 16 participants without the outcome, which is few for 2 terms" in caution
        for caution in penalised.cautions
    )


def test_a_set_with_no_case_is_counted(write_spec, tmp_path):
    (tmp_path / "d.csv").write_text("set,ill,x\n1,1,1\n1,0,0\n2,1,0\n2,0,1\n2,0,0\n3,0,1\n3,0,0\n,1,1\n")
    spec = write_spec(data="d.csv", outcome={"column": "ill"}, matched_by="set", exposures=[{"column": "x"}])
    common = first(reportgen.analyse(spec)).stratified
    assert (common.informative, common.uninformative, common.n, common.mantel_haenszel) == (2, 1, 7, approx(1.5))


def nulls_without_a_reason(value):
    if isinstance(value, dict):
        yield from [value] * (None in value.values() and not value.get("reason"))
    if isinstance(value, dict | list):
        for item in value.values() if isinstance(value, dict) else value:
            yield from nulls_without_a_reason(item)


@pytest.mark.parametrize("design", ["case-control", "cohort", "cross-sectional"])
def test_results_are_strict_json_with_a_reason_for_every_null(write_spec, design):
    exposures = [typed(*cells, label=str(cells)) for cells in [(0, 0, 0, 0), (0, 0, 1, 2), (0, 2, 0, 2), (1, 0, 0, 1)]]
    exposures += [stratified((1, 0, 0, 0), (0, 0, 0, 0), label="a"), stratified((3, 4, 0, 9), (2, 6, 0, 5), label="b")]
    stored = json.loads(dumps(reportgen.analyse(write_spec(design=design, coverage=True, exposures=exposures))))
    assert list(nulls_without_a_reason(stored)) == []
    comparison = stored["exposures"][3]["comparisons"][0]
    assert comparison["odds_ratio"]["sample"] == "inf" and len(comparison["tests"]) == 7
    assert ("risk_ratio" in comparison) == (design != "case-control")


def test_a_pooled_cell_past_the_limit_is_refused(write_spec):
    strata = [{"label": name, **counts(10**10, 1, 1, 1)} for name in "ab"]
    with pytest.raises(reportgen.InputError, match="adds up to more than"):
        reportgen.analyse(write_spec(exposures=[{"label": "x", "strata": strata}]))


def test_the_tidy_frame():
    frame = reportgen.analyse(SPECS / "hay_fever.yaml").to_frame()
    headline = frame[frame.headline]
    assert headline[["method", "n"]].values.tolist() == [["woolf", 15014]]
    assert headline.lower.item() == approx(3.99779589529)
    assert (frame.measure == "odds_ratio").sum() == 13
