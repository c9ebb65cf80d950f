"""The flat lists against R 4.2.2. fixtures/models.R holds each call, and wrote fixtures/models.csv."""

import csv
from collections import defaultdict

import pytest

from tests.analysis.studies import RACES, SMOKE, births, results_of, study
from tests.helpers import FIXTURES, row

EXPECTED = defaultdict(list)
with (FIXTURES / "models.csv").open(newline="") as file:
    for line in csv.DictReader(file):
        EXPECTED[line.pop("case")].append(line)

MEASURES = {
    "odds": "odds-ratio",
    "ratio": "risk-ratio",
    "difference": "risk-difference",
    "effectiveness": "effectiveness",
}
VARIANCES = {
    "independent": {},
    "clusters": {"cluster_by": "lwt"},
    "survey": {"derive": {"visits": "min(ftv, 2)"}, "survey": {"weight": "bwt", "strata": "visits", "psu": "lwt"}},
}
RACE = {"column": "race", "levels": RACES, "ordered": True}
LINE = {"id": "line", "column": "lwt", "per": 10}
CURVE = {"id": "curve", "column": "lwt", "spline": 4, "at": [100, 170]}
ADJUSTED = [SMOKE | {"adjust_for": ["age", "ui"]}]
DESIGN = {"weight": "WTMEC2YR", "strata": "SDMVSTRA", "psu": "SDMVPSU"}
SPECS = {}

for variance, sampling in VARIANCES.items():
    for scale, measure in MEASURES.items():
        keys = {"measure": measure, "subgroups": ["ui"], **sampling}
        SPECS[f"{variance} {scale}"] = births(exposures=[SMOKE, RACE], models={"adjust_for": ["age", "lwt"]}, **keys)
        if scale in ("odds", "ratio"):
            model = {"adjust_for": [{"column": "age", "spline": 3}]}
            SPECS[f"{variance} continuous {scale}"] = births(exposures=[LINE, CURVE], models=model, **keys)
for scale, measure in MEASURES.items():
    stratified = [SMOKE | {"stratify_by": "race"}]
    SPECS[f"strata {scale}"] = births(exposures=stratified, measure=measure, subgroups="ui", attributable=True)
for method in ("holm", "fdr"):
    outcomes = [{"column": "low"}, {"id": "preterm", "column": "ptl", "cases": {"from": 1}, "noncases": [0]}]
    SPECS[method] = births(exposures=ADJUSTED, outcomes=outcomes, multiplicity=method)


def nhanes(survey, include=None, **derived):
    older = {"column": "older"}
    female = {"id": "female", "column": "RIAGENDR", "exposed": [2], "unexposed": [1], "adjust_for": [older]}
    keys = {"measure": "risk-ratio", "survey": survey, "data": {"include": include or {}}, "exposures": [female]}
    derived["older"] = 'agecat in ["(39,59]", "(59,Inf]"]'
    return study("nhanes.csv", "HI_CHOL", "cross-sectional", derive=derived, **keys)


def endometrial(*exposures, **keys):
    return study("bdendo.csv", "d", "case-control", exposures=[{"column": "est"}, *exposures], **keys)


TWO_MODELS = [{"id": "minimal", "adjust_for": "hyp"}, {"id": "full", "adjust_for": ["hyp", "ob"], "mutual": True}]
SPECS |= {
    "whole design": nhanes(DESIGN),
    "weights alone": nhanes("WTMEC2YR"),
    "no psu": nhanes(DESIGN | {"psu": []}),
    "no strata": nhanes({"weight": "WTMEC2YR", "psu": "SDMVSTRA"}),
    "lone psu": nhanes(
        DESIGN | {"strata": "split", "single_psu": "centre"},
        split="999 if SDMVSTRA == 86 and SDMVPSU == 3 else SDMVSTRA",
    ),
    "zero weights": nhanes(DESIGN | {"weight": "w"}, w="0 if race == 4 else WTMEC2YR"),
    "subpopulation": nhanes(DESIGN, {"race": [3]}),
    "subpopulation without psu": nhanes(DESIGN | {"psu": []}, {"race": [3]}),
    "some strata": nhanes(DESIGN, {"SDMVSTRA": {"below": 82}}),
    "sensitivity": births(
        exposures=ADJUSTED,
        measure="risk-ratio",
        cluster_by="lwt",
        sensitivity=[
            {"id": "adults", "include": {"age": {"from": 18}}},
            {"id": "calm", "include": {"ui": [0]}},
            {"id": "stricter", "outcome": {"column": "bwt", "cases": {"below": 2000}, "noncases": {"from": 2000}}},
            {"id": "weight", "adjust_for": "lwt"},
            {"id": "bare", "adjust_for": []},
        ],
    ),
    "side by side": endometrial({"column": "gall"}, models=TWO_MODELS, measure="effectiveness"),
    "matched models": endometrial({"column": "age", "per": 10}, models=TWO_MODELS, matched_by="set"),
    "matched subgroups": endometrial(subgroups="hyp", matched_by="set"),
    "firth": births(exposures=[SMOKE, LINE], models={"adjust_for": "ht", "mutual": True}, firth=True),
    "prevented": births(exposures=[SMOKE | {"exposed": [0], "unexposed": [1]}], attributable=True),
}
COORDINATES = ("exposure", "level", "model", "subgroup", "subgroup_level", "sensitivity")


def test_every_case_has_both_a_spec_and_values():
    assert set(SPECS) == set(EXPECTED)


@pytest.mark.parametrize("case", SPECS)
def test_rows_agree_with_r(case):
    results, found, wanted = results_of(SPECS[case]), {}, {}
    for line in EXPECTED[case]:
        rows, what = (results.tests, "kind") if line["kind"] else (results.estimates, "measure")
        where = {name: line[name] or None for name in (*COORDINATES, what)}
        own = row(rows, **where, outcome=line["outcome"] or results.outcome_id)
        for name in ("estimate", "lower", "upper", "p", "p_adjusted", "statistic", "df", "n"):
            if line[name]:
                key = f"{'/'.join(filter(None, own.key))} {name}"
                found[key], wanted[key] = getattr(own, name), float(line[name])
    assert found == pytest.approx(wanted, rel=1e-6)
