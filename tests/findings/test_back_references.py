"""A phrase that points back, such as "the same adjustment" or "those without", must point at the right thing."""

import itertools
import re

import pytest

from reportgen import pipeline
from reportgen.document.model.blocks import Finding
from reportgen.document.prose.groups import the_others
from reportgen.document.sections import key_results
from tests.findings.texts import by_site, from_rows, results
from tests.helpers import typed


def test_the_same_adjustment_is_not_claimed_of_another_model(write_spec, tmp_path):
    cases = {"a": (100, 100, 110), "b": (100, 300, 500)}
    rows = [
        (site, x, dose, ill, count + 80 * x if ill else 1000 - count - 80 * x)
        for site, counts in cases.items()
        for dose, count in enumerate(counts)
        for x in (0, 1)
        for ill in (0, 1)
    ]
    exposures = [
        {"column": "x"},
        {"column": "dose", "levels": [{"label": f"dose {n}", "values": [n]} for n in range(3)]},
    ]
    keys = {"exposures": exposures, "models": [{"mutual": True}], "subgroups": ["site"]}
    text = results(from_rows(write_spec, tmp_path, "site,x,dose,y,n", rows, **keys))
    assert "After adjustment for x, the association of dose with asthma differed" in text
    assert "same adjustment" not in text


@pytest.mark.parametrize(
    ("first", "second", "told"),
    [
        ("patients with ulcers", "patients without ulcers", "those without"),
        ("guests who ate rice", "guests who did not eat rice", "those who did not"),
        ("guests who ate rice", "guests who did not buy rice", "those who did not buy rice"),
        ("men given aspirin", "men given placebo", "those given placebo"),
        ("patients admitted as emergencies", "patients admitted electively", "those admitted electively"),
        ("older married women", "older unmarried women", "older unmarried women"),
        ("claimants heard in French", "claimants heard in English", "those heard in English"),
        ("appeals brought in French", "appeals brought in English", "appeals brought in English"),
        ("men with gout", "women with gout", "women with gout"),
        ("smokers", "non-smokers", "non-smokers"),
    ],
)
def test_the_second_group_does_not_repeat_the_first(first, second, told):
    assert the_others(first, second) == told


def test_a_list_of_odds_ratios_for_a_common_outcome_has_its_risk_ratios(write_spec):
    exposures = [typed(cases, 100 - cases, 20, 80, label=f"food {cases}") for cases in (80, 50, 44, 40)]
    text = results(write_spec(design="cohort", exposures=exposures))
    assert re.search(r"corresponding risk ratios were 2.50 \(.*?\), 2.20 \(.*?\) and 2.00 \(.*?\), respectively", text)


def test_a_level_is_not_called_imprecise_where_its_estimate_is_not_given(write_spec):
    counts = (400, 600), (400, 600), (8, 12)
    levels = [{"label": f"dose {n}", "cases": a, "noncases": b} for n, (a, b) in enumerate(counts)]
    others = [typed(400, 600, 400, 600, label=f"food {n}") for n in range(3)]
    text = results(write_spec(exposures=[*others, {"label": "drug", "levels": levels}]))
    assert "no clear evidence" in text and "imprecise" not in text


def test_a_sensitivity_interval_that_excludes_the_main_estimate_says_so(write_spec, tmp_path):
    rows = by_site((600, 400, 200, 800), (38, 62, 42, 58))
    sensitivity = [{"id": "b", "label": "restricted to site b", "include": {"site": "b"}}]
    text = results(from_rows(write_spec, tmp_path, "site,x,y,n", rows, sensitivity=sensitivity))
    assert "the interval included 1. That interval also excluded the main estimate" in text


def test_a_group_label_is_never_cut_short(write_spec, tmp_path):
    labels = {"exposed_label": "men who reported casual sex", "unexposed_label": "men who reported no casual sex"}
    exposure = {"column": "x", "label": "casual sex"} | labels
    rows = by_site((60, 40, 20, 80), (20, 80, 60, 40))
    text = results(from_rows(write_spec, tmp_path, "site,x,y,n", rows, exposures=[exposure], subgroups=["site"]))
    assert "reported no" in text and not re.search(r"reported no(?! casual sex)", text)


def test_subgroups_that_two_variables_share_are_told_once(write_spec, tmp_path):
    rows = [(row[0].upper(), *row) for row in by_site((60, 40, 20, 80), (20, 80, 60, 40))]
    text = results(from_rows(write_spec, tmp_path, "town,site,x,y,n", rows, subgroups=["site", "town"]))
    assert "The subgroups by town were the same as those by site" in text and text.count("6.00") == 1


def test_the_key_results_do_not_leave_the_primary_outcome_with_only_its_null_finding(write_spec, tmp_path):
    def weight(a, b, y, z):
        return (30 + 15 * b if y else 70 - 15 * b) * (10 + 30 * a + 40 * b if z else 90 - 30 * a - 40 * b) // 10

    rows = [(*row, weight(*row)) for row in itertools.product((0, 1), repeat=4)]
    keys = {"outcome": None, "outcomes": [{"column": "y"}, {"column": "z"}], "exposures": [{"column": c} for c in "ab"]}
    context = pipeline.run_analysis(from_rows(write_spec, tmp_path, "a,b,y,z,n", rows, **keys)).context
    labels = [each.label.casefold() for each in key_results.blocks(context) if isinstance(each, Finding)]
    assert labels == ["a and y", "b and y", "b and z"]
