"""What the Results say of sensitivity analyses."""

import re

import numpy as np
import pandas as pd
import pytest
from scipy.special import expit

import reportgen
from tests.findings.texts import birth_weight, by_site, from_rows, results, write_levels


@pytest.mark.parametrize(
    ("label", "phrase"),
    [
        ("adults only", "the analysis restricted to adults"),
        ("excluding teenagers", "the analysis excluding teenagers"),
        ("mothers aged 18 or more", "the analysis of mothers aged 18 or more"),
        ("per protocol", "the “per protocol” analysis"),
    ],
)
def test_a_sensitivity_analysis_is_named_as_its_label_allows(write_spec, label, phrase):
    analysis = {"label": label, "include": {"age": {"from": 18}}}
    assert f" in {phrase} (" in birth_weight(write_spec, {"column": "smoke"}, sensitivity=[analysis])


def test_a_sensitivity_analysis_that_keeps_the_conclusion_but_not_the_size_says_so(write_spec, tmp_path):
    rows, analysis = (
        by_site((800, 200, 200, 800), (600, 400, 400, 600)),
        {"label": "site b", "include": {"site": ["b"]}},
    )
    text = results(from_rows(write_spec, tmp_path, "site,x,y,n", rows, sensitivity=[analysis]))
    assert "(2,000 participants). As in the main analysis, the interval excluded 1, but the estimate was closer" in text


@pytest.mark.parametrize("seed", range(4))
def test_a_sensitivity_slope_is_closer_or_further_as_its_figures_are(write_spec, tmp_path, seed):
    generator = np.random.default_rng(seed)
    x, chance = generator.exponential(8, 2000), generator.random(2000)
    common, rare = chance < expit(0.2 + 0.08 * x), chance < expit(-2 + 0.07 * x)
    main, other = ("common", "rare") if seed % 2 else ("rare", "common")
    pd.DataFrame({"x": x.round(1), "common": common, "rare": rare}).to_csv(tmp_path / "people.csv", index=False)
    spec = write_spec(
        design="cohort",
        measure="risk-ratio",
        data="people.csv",
        outcome={"column": main},
        exposures=[{"column": "x", "per": 5}],
        sensitivity=[{"id": "other", "outcome": {"column": other}}],
    )
    ratios = {row.sensitivity: row.estimate for row in reportgen.analyse(spec).estimates if row.measure == "risk-ratio"}
    way = "further from" if ratios["other"] > ratios[None] > 1 else "closer to"
    assert f"was {way} 1 than the main one" in results(spec)


def test_a_sensitivity_analysis_says_whom_it_left_out_for_separation(write_spec, tmp_path):
    rows = [
        f"{n % 2},{int(n % 5 < 2 and (n >= 20 or n % 4 == 0))},{'ab'[n >= 20]},{int(n % 4 > 0)}" for n in range(120)
    ]
    (tmp_path / "people.csv").write_text("\n".join(["x,y,site,adult", *rows]))
    adults = [{"id": "adults", "label": "restricted to adults", "include": {"adult": [1]}}]
    study = {"data": "people.csv", "outcome": {"column": "y"}, "sensitivity": adults}
    text = results(write_spec(**study, exposures=[{"column": "x", "adjust_for": ["site"]}]))
    assert "The sensitivity analysis left out 15 participants whose outcome was predicted perfectly by site" in text


def test_a_sensitivity_analysis_speaks_only_of_the_intervals_that_it_gave(write_spec, tmp_path):
    rows = [f"{n % 2},{n // 2 % 2},{n % 7 < 1 + 3 * (n % 2)}," for n in range(200)]
    rows += [f"{n % 2},,{n % 7 < 1 + 3 * (n % 2)},{n % 5 < 1 + 2 * (n % 2)}" for n in range(200)]
    (tmp_path / "people.csv").write_text("\n".join(["a,b,y,measured", *rows]))
    other = [{"id": "other", "outcome": {"column": "measured"}}]
    study = {"data": "people.csv", "outcome": {"column": "y"}, "sensitivity": other}
    text = results(write_spec(**study, exposures=[{"column": "a"}, {"column": "b"}]))
    assert re.search(r"the odds ratio was 6.00 \(.*?\) for a", text) and "gave no estimate for b" in text
    assert "every interval excluded" not in text.lower()


RISING, FLAT = [(20, 180), (40, 160), (60, 140)], [(10, 40)] * 3
DOSE = {
    "column": "x",
    "label": "dose",
    "ordered": True,
    "levels": [{"label": f"dose {n}", "values": [n]} for n in range(3)],
}


@pytest.mark.parametrize(
    ("site", "told"),
    [("a", "There was still evidence of a trend"), ("b", "There was no longer clear evidence of a trend")],
)
def test_a_trend_is_tested_again(write_spec, tmp_path, site, told):
    write_levels(tmp_path, "site", {"a": RISING, "b": FLAT})
    data, only = {"file": "people.csv", "weight": "n"}, [{"label": "of one site", "include": {"site": [site]}}]
    assert told in results(write_spec(data=data, outcome={"column": "y"}, exposures=[DOSE], sensitivity=only))


def test_a_shift_in_the_estimate_is_not_put_down_to_fewer_data(write_spec, tmp_path):
    only = [{"label": "of one site", "include": {"site": ["a"]}}]
    rows = by_site((66, 134, 50, 150), (20, 10, 5, 25))
    text = results(from_rows(write_spec, tmp_path, "site,x,y,n", rows, sensitivity=only))
    assert "the interval included 1, and the estimate was closer to 1" in text and "less precise" not in text
