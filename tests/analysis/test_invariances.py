"""Changes to the data that must change no result, and a second opinion from statsmodels."""

import numpy as np
import pandas
import pytest
import statsmodels.formula.api as smf
from scipy.stats import false_discovery_control
from statsmodels.genmod.families import Binomial, Poisson
from statsmodels.stats.multitest import multipletests

from reportgen.core.multiplicity import adjusted_p_values
from tests.analysis.studies import RACES, SMOKE, assert_alike, birth_rows, births, results_of, written
from tests.helpers import row

EXPOSURES = [SMOKE, {"column": "race", "levels": RACES, "ordered": True}]
CURVE = {"column": "lwt", "knots": [100, 121, 170], "reference": 120, "at": [100, 160]}
SAMPLING = {
    "independent": {},
    "clusters": {"cluster_by": "clinic"},
    "survey": {"survey": {"weight": "w", "strata": "site", "psu": "clinic"}},
}
each_sampling = pytest.mark.parametrize("sampling", SAMPLING.values(), ids=SAMPLING)
each_measure = pytest.mark.parametrize("measure", ["odds-ratio", "risk-ratio", "risk-difference"])


def people(**changes):
    rows = [
        each | {"person": i, "clinic": i % 40, "site": i % 4, "w": 1 + i * 7 % 11, "copies": i % 3}
        for i, each in enumerate(birth_rows())
    ]
    return [each | {name: change(each) for name, change in changes.items()} for each in rows]


@pytest.fixture
def analysed(tmp_path):
    def analysed(rows, data=None, **keys):
        exposures = EXPOSURES if keys.get("measure") == "risk-difference" else [*EXPOSURES, CURVE]
        model = {"adjust_for": [{"column": "age", "spline": 3}, "ftv"], "mutual": True}
        keys = {"exposures": exposures, "models": model, "subgroups": "ui", "attributable": True} | keys
        return results_of(births(data=written(tmp_path / "people.csv", rows) | (data or {}), **keys))

    return analysed


@each_sampling
@each_measure
def test_the_units_of_covariates_and_weights_and_the_order_of_rows_do_not_matter(analysed, sampling, measure):
    changed = people(age=lambda r: r["age"] * 1e6 + 1e9, ftv=lambda r: r["ftv"] / -1e4, w=lambda r: r["w"] * 1e-7)
    keys = {"measure": measure, **sampling}
    assert_alike(analysed(changed[::-1], **keys).rows(), analysed(people(), **keys).rows())


@each_sampling
def test_counts_of_people_equal_repeated_rows(analysed, sampling):
    keys = {"measure": "risk-ratio", **sampling}
    repeated = [each for each in people() for _ in range(each["copies"])]
    assert_alike(analysed(people(), {"weight": "copies"}, **keys).rows(), analysed(repeated, **keys).rows())


def test_counts_equal_repeated_rows_where_each_person_is_a_sampling_unit(analysed):
    keys = {"survey": {"weight": "w", "strata": "site"}}
    repeated = [each for each in people() for _ in range(each["copies"])]
    assert_alike(analysed(people(), {"weight": "copies"}, **keys).rows(), analysed(repeated, **keys).rows())


def test_a_survey_without_units_is_one_with_a_person_to_each(analysed):
    design = {"weight": "w", "strata": "site"}
    assert_alike(analysed(people(), survey=design).rows(), analysed(people(), survey=design | {"psu": "person"}).rows())


def test_one_person_to_a_cluster_widens_the_plain_sandwich_only_by_its_correction(analysed):
    plain, clustered = (
        row(analysed(people(), measure="risk-ratio", **keys).estimates, exposure="smoke", leading=True)
        for keys in ({}, {"cluster_by": "person"})
    )
    assert clustered.estimate == pytest.approx(plain.estimate)
    assert np.log(clustered.upper / clustered.lower) == pytest.approx(
        np.log(plain.upper / plain.lower) * (189 / 188) ** 0.5
    )


def test_copying_everyone_within_their_cluster_adds_no_information(analysed):
    keys = {"cluster_by": "clinic", "models": {"adjust_for": "age"}}
    assert_alike(analysed(people() * 3, **keys).rows(), analysed(people(), **keys).rows())


@each_sampling
def test_a_slope_is_the_same_in_any_unit(analysed, sampling):
    def slope(factor):
        exposure = {"column": "lwt", "per": 10 * factor}
        rows = people(lwt=lambda r: r["lwt"] * factor)
        return analysed(rows, exposures=[exposure], measure="risk-ratio", attributable=False, **sampling).rows()

    assert_alike(slope(10**9), slope(1))


@each_sampling
def test_a_sensitivity_analysis_is_the_study_with_that_rule(analysed, sampling):
    rule = {"age": {"from": 20}}
    repeated = analysed(people(), sensitivity={"id": "older", "include": rule}, **sampling)
    alone = analysed(people(), {"include": rule}, subgroups=[], **sampling)
    assert_alike(repeated.sensitivity[0].results.rows(), alone.rows())


def test_each_outcome_has_its_own_missing_values(analysed):
    rows = people(low=lambda r: "" if r["person"] % 9 == 0 else r["low"], early=lambda r: min(r["ptl"], 1))
    both = analysed(rows, outcomes=[{"column": "low"}, {"column": "early"}])
    assert [row(both.estimates, outcome=name, exposure="smoke", leading=True).n for name in ("low", "early")] == [
        168,
        189,
    ]
    alone = analysed(rows, outcomes=[{"column": "early"}])
    assert_alike([each for each in both.rows() if each.outcome == "early"], alone.rows())


@pytest.mark.parametrize(("measure", "family"), [("odds-ratio", Binomial), ("risk-ratio", Poisson)])
def test_clustered_ratios_agree_with_statsmodels_gee(analysed, measure, family):
    results = analysed(people(), measure=measure, cluster_by="clinic", models={"adjust_for": ["age", "lwt"]})
    fit = smf.gee("low ~ smoke + age + lwt", "clinic", pandas.DataFrame(people()), family=family()).fit(ctol=1e-12)
    reach = 1.959963984540054 * fit.bse["smoke"] * (40 / 39) ** 0.5
    own = row(results.estimates, exposure="smoke", leading=True)
    assert [own.lower, own.estimate, own.upper] == pytest.approx(
        np.exp(fit.params["smoke"] + np.array([-1, 0, 1]) * reach)
    )


def test_the_adjusted_risk_difference_agrees_with_statsmodels_margins(analysed):
    results = analysed(people(), measure="risk-difference", models={"adjust_for": ["age", "lwt"]})
    fit = smf.logit("low ~ smoke + age + lwt", pandas.DataFrame(people())).fit(disp=0)
    margins, own = fit.get_margeff(dummy=True), row(results.estimates, exposure="smoke", leading=True)
    assert [own.estimate, own.lower, own.upper] == pytest.approx([margins.margeff[0], *margins.conf_int()[0]])


def test_adjusted_p_values_agree_with_statsmodels_and_scipy():
    p_values = [0.04, 0.001, 0.04, 1.0, 0.3, 0.011, 0.0, 0.29]
    assert adjusted_p_values(p_values, "holm") == pytest.approx(multipletests(p_values, method="holm")[1])
    assert adjusted_p_values(p_values, "fdr") == pytest.approx(false_discovery_control(p_values))
