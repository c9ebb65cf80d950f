"""Table 1's numbers, against R (see fixtures/table_one/make.R), SciPy and their own invariances."""

import json
import random

import numpy as np
import pytest
from scipy import stats

from reportgen.analysis.serialise import plain
from reportgen.audit.compare import differing_values
from reportgen.core.descriptive import balance, fisher
from reportgen.core.descriptive.summaries import weighted_quartiles
from tests.data.studies import study_of
from tests.descriptive.building import results_of
from tests.helpers import FIXTURES

FOLDER = FIXTURES / "table_one"
R = json.loads((FOLDER / "expected.json").read_text())
ARM = {"column": "arm", "levels": [{"label": name, "values": [name]} for name in "abc"]}
DESIGNS = {
    "plain": {},
    "survey": {"survey": {"weight": "wt", "strata": "stratum", "psu": "psu"}},
    "clusters": {"cluster_by": "psu"},
}
VARIABLES = [{"column": "age", "summary": "mean"}, {"column": "crp", "summary": "median"}, "area", "rare"]


def described(folder, by, compare, **keys):
    keys |= {"characteristics": VARIABLES, "characteristics_by": by, "characteristics_compare": compare}
    spec = study_of(folder, data={"file": str(FOLDER / "people.csv")}, exposures=[{"column": "x"}, ARM], **keys)
    return {item.label: item for item in results_of(spec).table_one.variables}


@pytest.mark.parametrize("by", ["x", "arm"])
@pytest.mark.parametrize("design", ["plain", "survey"])
def test_summaries_and_standardised_differences_match_r(tmp_path, by, design):
    found, expected = described(tmp_path, by, "smd", **DESIGNS[design]), R[by][design]
    assert [group.mean for group in found["age"].groups] == pytest.approx(expected["means"])
    assert [group.sd for group in found["age"].groups] == pytest.approx(expected["sds"])
    assert [q for group in found["crp"].groups for q in group.quartiles] == pytest.approx(expected["quartiles"])
    assert [share for group in found["area"].groups for share in group.shares] == pytest.approx(expected["shares"])
    assert {name: found[name].difference.smd for name in expected["smd"]} == pytest.approx(expected["smd"])
    assert (sum(found["area"].everyone.counts), found["area"].everyone.missing) == (233, 7)


@pytest.mark.parametrize("by", ["x", "arm"])
@pytest.mark.parametrize("design", DESIGNS)
def test_p_values_match_r(tmp_path, by, design):
    found, expected = described(tmp_path, by, "p", **DESIGNS[design]), R[by][design]["p"]
    assert {name: found[name].difference.test.p for name in expected} == pytest.approx(expected)


@pytest.mark.parametrize("by", ["outcome", "arm"])
def test_matched_p_values_match_r(tmp_path, by):
    found, expected = described(tmp_path, by, "p", design="case-control", matched_by="set"), R["matched"][by]
    assert {name: found[name].difference.test.p for name in expected} == pytest.approx(expected)


def test_matched_pairs_give_mcnemar_and_no_test_of_what_was_matched_on(tmp_path):
    pairs = [("yes", "no")] * 9 + [("no", "yes")] * 2 + [("yes", "yes")] * 5
    columns = {
        "ill": [1, 0] * 16,
        "pair": [n // 2 for n in range(32)],
        "z": [value for pair in pairs for value in pair],
        "age": [30.1 + n // 2 for n in range(32)],
    }
    keys = {"matched_by": "pair", "characteristics": ["z", "age"], "characteristics_compare": "p"}
    z, age = results_of(study_of(tmp_path, columns, design="case-control", **keys)).table_one.variables
    assert z.difference.test.statistic == pytest.approx((9 - 2) ** 2 / (9 + 2))
    assert age.difference.test is None
    assert "no variation between groups within matched sets" in age.difference.reason


def test_a_group_within_one_cluster_gets_no_test(tmp_path):
    columns = {"x": [1] * 4 + [0] * 12, "ward": [n // 4 for n in range(16)], "z": range(16), "k": list("abba") * 4}
    spec = study_of(tmp_path, columns, cluster_by="ward", characteristics=["z", "k"], characteristics_compare="p")
    reasons = [item.difference.reason for item in results_of(spec).table_one.variables]
    assert ["too little variation between clusters" in reason for reason in reasons] == [True, True]


def test_visits_at_the_same_ages_in_every_cluster_are_not_called_different(tmp_path):
    child = [n // 4 for n in range(600)]
    columns = {"x": [int(n % 3 == 0) for n in child], "child": child, "age": [7.1, 8.1, 9.1, 10.1] * 150}
    variables = [{"column": "age", "summary": "mean"}, {"column": "age", "summary": "median"}, "age"]
    spec = study_of(tmp_path, columns, cluster_by="child", characteristics=variables, characteristics_compare="p")
    assert [item.difference.test for item in results_of(spec).table_one.variables] == [None] * 3


def random_people(seed):
    generator = random.Random(seed)
    size = generator.randrange(12, 60)
    choices = {
        "ill": "01", "arm": "abc", "age": ["", *range(20, 40)], "crp": range(9), "area": ["", "e", "f", "g"],
        "rare": "ppppppq", "site": range(6), "n": range(4), "wt": (1.5, 2, 70),
    }  # fmt: skip
    return {name: generator.choices(values, k=size) for name, values in choices.items()}


def table_of(folder, columns, data=None, **keys):
    keys = {"exposures": [ARM], "characteristics": VARIABLES, "characteristics_compare": "p"} | keys
    return results_of(study_of(folder, columns, data, **keys)).table_one


@pytest.mark.parametrize("seed", range(15))
def test_frequency_weights_equal_repeated_rows(tmp_path, seed):
    columns = random_people(seed)
    repeated = {name: np.repeat(np.array(values, dtype=object), columns["n"])[::-1] for name, values in columns.items()}
    designs = [{}, {"characteristics_compare": "smd"}, {"cluster_by": "site"}, {"survey": "wt"}, {"matched_by": "site"}]
    keys = designs[seed % len(designs)]
    weighted, listed = table_of(tmp_path, columns, {"weight": "n"}, **keys), table_of(tmp_path, repeated, **keys)
    assert weighted.n == sum(columns["n"])
    assert list(differing_values(plain(weighted), plain(listed))) == []


@pytest.mark.parametrize("seed", range(5))
def test_equal_survey_weights_change_no_summary(tmp_path, seed):
    columns = random_people(seed)
    columns["wt"] = [0.1] * len(columns["wt"])
    tables = [table_of(tmp_path, columns, characteristics_compare="smd", **keys) for keys in ({}, {"survey": "wt"})]
    assert list(differing_values(*map(plain, tables))) == []


@pytest.mark.parametrize("seed", range(5))
def test_two_groups_with_ties_match_scipy(tmp_path, seed):
    generator = np.random.default_rng(seed)
    x, z = np.arange(40) % 3 == 0, generator.integers(0, 8, 40)
    variables = [{"column": "z", "summary": summary} for summary in ("mean", "median")]
    table = table_of(tmp_path, {"x": x, "z": z}, exposures=[{"column": "x"}], characteristics=variables)
    welch = stats.ttest_ind(z[x], z[~x], equal_var=False)
    ranks = stats.mannwhitneyu(z[x], z[~x], use_continuity=False, method="asymptotic")
    assert [item.difference.test.p for item in table.variables] == pytest.approx([welch.pvalue, ranks.pvalue])


def test_whole_weights_give_the_quartiles_of_repeated_values():
    generator = np.random.default_rng(0)
    for _ in range(200):
        numbers, weights = generator.normal(size=6), generator.integers(1, 4, 6)
        expected = np.quantile(np.repeat(numbers, weights), [0.25, 0.5, 0.75], method="averaged_inverted_cdf")
        assert weighted_quartiles(numbers, weights * 0.1) == pytest.approx(tuple(expected))


def test_fisher_matches_scipy_and_its_simulation_matches_it():
    generator = np.random.default_rng(0)
    for _ in range(100):
        table = generator.integers(0, 9, (2, 2)) + np.eye(2, dtype=int)
        assert fisher.exact_p(table) == pytest.approx(stats.fisher_exact(table).pvalue)
    table = np.array([[3, 1, 0, 6], [1, 4, 2, 2], [0, 2, 3, 5]])
    assert fisher.simulated_p(table) == pytest.approx(fisher.exact_p(table), abs=0.005)
    assert fisher.exact_p(np.full((6, 6), 4)) is None


def test_a_standardised_difference_needs_some_overlap():
    two_shares = abs(0.3 - 0.5) / ((0.3 * 0.7 + 0.5 * 0.5) / 2) ** 0.5
    assert balance.difference_of_shares(np.array([[0, 3, 7.0], [0, 10, 10]])) == pytest.approx(two_shares)
    assert balance.difference_of_shares(np.array([[2, 3, 0.0], [0, 0, 4]])) is None
    assert balance.difference_of_shares(np.array([[2.0], [4]])) == 0
    assert balance.difference_of_means([(1, 0), (2, 0)]) is None
