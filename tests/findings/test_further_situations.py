"""What is said, and counted, where measures, subgroups and sensitivity analyses meet."""

import math
import re

import numpy as np
import pytest

import reportgen
from reportgen.document.prose.group_names import Grouping
from reportgen.document.prose.level_names import level_name
from reportgen.document.prose.names import cases_of, noun_forms
from tests.helpers import counts, row, stratified, typed


@pytest.fixture
def built(write_spec, tmp_path):
    """The paper's text, the supplement's and the results. `people` is a header and rows whose last cell is a count."""

    def build(people=None, **keys):
        if people:
            (tmp_path / "d.csv").write_text("\n".join(",".join(map(str, line)) for line in people))
            keys = {"data": {"file": "d.csv", "weight": "n"}, "outcome": {"label": "asthma", "column": "y"}, **keys}
        spec = write_spec(**{"design": "cohort", **keys})
        reportgen.build(spec, tmp_path / "out", formats="md")
        texts = ((tmp_path / "out/study" / name).read_text("utf-8") for name in ("results.md", "supplement.md"))
        return *(text.replace("\u00a0", " ") for text in texts), reportgen.analyse(spec)

    return build


def by_group(*tables):
    cells = ((1, 1), (1, 0), (0, 1), (0, 0))
    rows = [(g, x, y, n) for g, table in enumerate(tables) for (x, y), n in zip(cells, table, strict=True) if n]
    return [("g", "x", "y", "n"), *rows]


@pytest.mark.parametrize(
    "cells", [(600, 400, 7200, 1800), (900, 100, 500, 500), (90, 70, 660, 210), (80, 920, 40, 960)]
)
def test_the_population_fraction_has_the_interval_of_the_delta_method(built, cells):
    def log_ratio(a, b, c, d):
        return math.log((a + c) / (a + b + c + d) / (c / (c + d)))

    steps = np.eye(4) * 1e-4
    slopes = np.array([log_ratio(*(cells + step)) - log_ratio(*(cells - step)) for step in steps]) / 2e-4
    error = math.sqrt(slopes**2 @ cells)
    *_, results = built(exposures=[typed(*cells)], measure="risk-ratio", attributable=True)
    (found,) = (each for each in results.estimates if each.measure.startswith("population"))
    sign = 1 if "prevented" in found.measure else -1
    low, high = sorted(sign * math.log(1 - limit) for limit in (found.lower, found.upper))
    assert (low + high) / 2 == pytest.approx(log_ratio(*cells))
    assert (high - low) / (2 * 1.959964) == pytest.approx(error, rel=0.02)  # a score interval's width stands in


def test_matched_subgroups_count_the_concordant_pairs_too(built):
    pairs = {
        "early": {(1, 1): 10, (1, 0): 6, (0, 1): 14, (0, 0): 20},
        "late": {(1, 1): 7, (1, 0): 3, (0, 1): 21, (0, 0): 9},
    }
    people = [("pair", "onset", "x", "y", "n")]
    for onset, kinds in pairs.items():
        for outcomes, count in kinds.items():
            for copy in range(count):
                people += [
                    (f"{onset}{outcomes[0]}{outcomes[1]}{copy}", onset, 1 - i, y, 1) for i, y in enumerate(outcomes)
                ]
    paper, supplement, results = built(people, exposures=[{"column": "x"}], matched_by="pair", subgroups="onset")
    late = row(results.estimates, subgroup="onset", subgroup_level="late", measure="odds-ratio")
    assert (late.table.cells, late.estimate) == ((10, 30, 28, 12), pytest.approx(3 / 21))
    assert "10/40 | 28/40" in supplement and "in 90 matched pairs" in paper


def test_crossing_1_is_a_reversal_and_not_non_collapsibility(built):
    # The crude odds ratio is 0.94, and those of the strata are 1.56.
    paper, *_ = built(
        by_group((280, 720, 100, 400), (350, 150, 480, 320)), exposures=[{"column": "x", "adjust_for": "g"}]
    )
    assert "unadjusted odds ratio was in the opposite direction" in paper and "non-collapsibility" not in paper


def test_a_paper_about_risks_cites_no_odds_ratio(built):
    def levels(*cases):
        return [{"label": f"grade {n}", "cases": k, "noncases": 100 - k} for n, k in enumerate(cases, 1)]

    strata = [{"label": "men", "levels": levels(40, 55, 70)}, {"label": "women", "levels": levels(30, 42, 55)}]
    exposure = {"label": "grade", "ordered": True, "strata": strata}
    paper, supplement, _ = built(exposures=[exposure], measure="risk-ratio")
    assert "for trend" in paper and "odds ratio" not in paper.lower()
    assert "Interval methods compared" in supplement and "Tests of the odds ratio within strata" in supplement


def test_the_test_beside_risk_differences_is_of_the_logistic_model(built):
    cases = np.array([10, 22, 35])
    levels = [{"label": name, "cases": int(k), "noncases": int(60 - k)} for name, k in zip("abc", cases, strict=True)]
    *_, results = built(exposures=[{"label": "ward", "levels": levels}], measure="risk-difference")
    observed = np.array([cases, 60 - cases])
    expected = observed.sum(axis=1, keepdims=True) / 3
    assert row(results.tests, kind="overall").statistic == pytest.approx(
        2 * (observed * np.log(observed / expected)).sum()
    )


def test_no_stratum_is_left_out_of_the_homogeneity_test_for_an_empty_cell(built):
    paper, *_ = built(exposures=[stratified((60, 40, 10, 90), (30, 70, 30, 70), (12, 38, 0, 50))], measure="risk-ratio")
    assert "tested on the odds ratios" in paper and "The test of homogeneity left out" not in paper


def test_a_group_in_which_all_are_cases_gives_no_reri(built):
    people = by_group((6, 0, 30, 6), (9, 11, 40, 15))
    _, supplement, results = built(people, exposures=[{"column": "x"}], measure="risk-ratio", subgroups="g")
    assert row(results.estimates, subgroup="g", measure="reri").lower is None
    assert "everyone in one of the four groups was a case" in supplement


def test_a_sensitivity_analysis_that_only_loses_precision_says_so(built):
    analyses = [{"label": f"site {g} only", "include": {"g": [g]}} for g in (0, 1)]
    paper, *_ = built(by_group((30, 70, 20, 80), (31, 69, 20, 80)), exposures=[{"column": "x"}], sensitivity=analyses)
    assert "sensitivity" not in paper.partition("## Key results")[2].partition("\n## ")[0]
    assert "Unlike in the main analysis, both intervals included 1, although the estimates were similar" in paper


def test_a_survey_gives_no_unweighted_percentage_for_a_further_outcome(built, tmp_path):
    people = ["x,y,z,w", *(f"{i % 2},{i % 3 == 0:d},{i < 20:d},{1 + 9 * (i < 20)}" for i in range(80))]
    (tmp_path / "d.csv").write_text("\n".join(people))
    outcomes = [{"label": "asthma", "column": "y"}, {"label": "death", "column": "z"}]
    paper, *_ = built(data="d.csv", survey="w", outcomes=outcomes, exposures=[{"column": "x"}])
    assert "The data also held 20 deaths." in paper


def test_rows_and_clusters_go_by_their_nouns(built):
    people = [("child", "x", "y", "n"), *((i // 2, i % 2, int(i % 5 < 2), 1) for i in range(80))]
    paper, *_ = built(
        people, exposures=[{"column": "x"}], cluster_by="child", nouns={"participant": "eye", "cluster": "child"}
    )
    assert "80 eyes from 40 children" in paper and not re.search("participant|observation", paper)
    assert "Among 100 women" in built(exposures=[{"label": "x", "table": counts(10, 40, 20, 30)}], nouns="woman")[0]


def test_names_within_a_sentence():
    assert [noun_forms([word])[1] for word in ("pregnancy", "human", "fetus", "day")] == [
        "pregnancies",
        "humans",
        "fetuses",
        "days",
    ]
    assert noun_forms(["calf", "calves"]) == ("calf", "calves")
    assert cases_of("9", False, "death from melanoma") == "9 deaths from melanoma"
    assert cases_of("9", False, "recurrence or death") == "9 cases of recurrence or death"
    assert level_name("tumour stage", ["I", "II"], "II") == "stage II"
    assert level_name("alcohol", ["0–39 g", "40 g or more"], "0–39 g") == "0–39 g"
    assert level_name("previous births", ["0", "1", "2"], "1") == "“1”"
    assert level_name("alcohol intake", ["none", "light", "heavy"], "light") == "light alcohol intake"
    assert level_name("vaccination", ["none", "one dose"], "none") == "no vaccination"


@pytest.mark.parametrize(
    ("variables", "labels", "phrase"),
    [
        (["ascites"], ["0", "1"], "among those without ascites"),
        (["employed"], ["yes", "no"], "among those who were employed"),
        (["eating fruit"], ["yes", "no"], "among those eating fruit"),
        (["sex"], ["0", "1"], "for sex 0"),
        (["sex"], ["F", "M"], "in females"),
        (["age"], ["under 30", "30 or more"], "in those aged under 30"),
        (["tumour size"], ["<=20", "20-50", ">50"], "for tumour size ≤20"),
        (["tumour size"], ["20-50 mm", ">50 mm"], "for tumour size 20–50 mm"),
        (["stage"], ["I–II", "III–IV"], "for stage I–II"),
        (["diabetes type"], ["adult", "juvenile"], "in the adult subgroup"),
        (["diabetes type"], ["adult diabetes", "juvenile diabetes"], "for adult diabetes"),
        (["treatment"], ["not treated", "treated"], "in the “not treated” subgroup"),
        (["laser"], ["the xenon group", "the argon group"], "in the xenon group"),
        (["trial"], ["4", "8"], "in trial 4"),
    ],
)
def test_a_subgroup_is_named_as_its_labels_allow(variables, labels, phrase):
    assert Grouping(variables[0], labels).phrase(labels[0], "subgroup") == phrase


def test_fractions_stand_beside_the_counts_of_their_own_analysis(built):
    people = [*by_group((30, 70, 20, 80), (40, 60, 20, 80)), ("", 1, 1, 5), ("", 0, 1, 45), ("", 0, 0, 60)]
    paper, *_ = built(people, exposures=[{"column": "x", "adjust_for": "g"}], measure="risk-ratio", attributable=True)
    assert "| 70/110 (63.6) | Attributable" in paper


def test_withheld_strata_leave_no_examples_that_may_not_differ(built):
    people = by_group((40, 10, 10, 40), (30, 70, 30, 70), (32, 68, 30, 70), (1, 0, 0, 0))
    paper, supplement, _ = built(people, exposures=[{"column": "x", "stratify_by": "g"}], nouns="woman")
    assert "differed by g (p for homogeneity < 0.001). Some strata were too small to be listed" in paper
    assert "fewer than three women" in supplement


def test_the_methods_name_the_test_of_each_kind_of_exposure(built):
    people = [("x", "age", "y", "n"), *((i % 2, 20 + i % 37, int(i * 7 % 11 < 4), 1) for i in range(200))]
    paper, *_ = built(people, exposures=[{"column": "x"}, {"column": "age", "per": 10}])
    assert "Unadjusted odds ratios for categorical exposures" in paper and "All other odds ratios came from" in paper
    paper, *_ = built(people, exposures=[{"column": "age", "spline": 3}])
    assert "profile" not in paper and "Wald 95% confidence intervals (CIs) and tests" in paper


def test_what_is_said_of_one_outcome_names_it(built, tmp_path):
    people = [("x", "y", "z", "age", "n"), *((i % 2, int(i % 7 < 3), int(i % 5 < 2), i % 50, 1) for i in range(300))]
    outcomes = [{"label": "asthma", "column": "y"}, {"label": "recovery", "column": "z"}]
    (tmp_path / "d.csv").write_text("\n".join(",".join(map(str, line)) for line in people))
    data = {"file": "d.csv", "weight": "n", "include": {"age": {"below": 40}}}
    paper, supplement, _ = built(data=data, outcomes=outcomes, exposures=[{"column": "x"}], measure="odds-ratio")
    assert "Interval methods were compared for the primary outcome, asthma." in paper and "age 40 or more: 60" in paper
    assert re.findall(r".*makes \w+ comparisons", supplement) == ["- The study makes two comparisons"]


def test_no_one_is_at_risk_of_improving(built):
    paper, *_ = built(exposures=[typed(30, 10, 15, 25)], outcome={"label": "improvement"}, measure="risk-ratio")
    assert "The probability of improvement was higher" in paper and "risk of" not in paper


def test_an_exclusion_is_not_put_down_to_a_variable_derived_from_its_column(built):
    people = [("weeks", "y", "n"), *((30 + i % 12, int(i % 5 < 2), 1) for i in range(120))]
    data = {"file": "d.csv", "weight": "n", "include": {"weeks": {"from": 32}}}
    paper, *_ = built(people, data=data, derive={"preterm": "weeks < 37"}, exposures=[{"column": "preterm"}])
    assert "weeks under 32: 20" in paper


def test_the_methods_say_where_subgroups_and_a_cited_risk_ratio_came_from(built):
    people, keys = by_group((30, 70, 20, 80), (40, 60, 20, 80)), {"exposures": [{"column": "x"}], "subgroups": "g"}
    paper, *_ = built(people, **keys, sensitivity={"label": "adjusted", "adjust_for": "g"})
    assert "The analysis was repeated within each subgroup" in paper and "product" not in paper
    paper, *_ = built(people, exposures=[{"column": "x", "adjust_for": "g"}], attributable=True)
    assert "Adjusted risk ratios came from Poisson regression" in paper


def test_one_levels_homogeneity_is_not_passed_off_as_the_exposures(built):
    def levels(*cases):
        return [{"label": f"grade {n}", "cases": k, "noncases": 100 - k} for n, k in enumerate(cases, 1)]

    strata = [{"label": "men", "levels": levels(20, 60, 40)}, {"label": "women", "levels": levels(20, 20, 40)}]
    paper, *_ = built(exposures=[{"label": "grade", "strata": strata}])
    assert (
        "For grade 2 versus grade 1, the association of grade" in paper and "compared with the reference alone" in paper
    )
    paper, *_ = built(exposures=[{"label": "grade", "levels": levels(20, 60, 40)}], attributable=True)
    assert re.search(r"population attributable fraction was 33\.3% .* for grade 2 and 16\.7% .* for grade 3", paper)


def test_controls_who_lose_their_case_are_not_counted_as_adjusted_for(built):
    people = [("set", "x", "z", "y", "n")]
    for i in range(120):
        case_lacks_z = i < 9 and i % 3 == 0
        people.append((i // 3, int(i * 7 % 5 < 2), "" if case_lacks_z else i * 3 % 11, int(i % 3 == 0), 1))
    paper, *_ = built(people, exposures=[{"column": "x", "adjust_for": "z"}], matched_by="set", design="case-control")
    assert "117 participants with complete data, the adjusted analysis used the 111 participants" in paper
