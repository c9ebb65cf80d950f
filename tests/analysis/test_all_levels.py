"""Within strata, the fit of all of an exposure's levels that stands beside the estimates of two at a time."""

import json

from pytest import approx

import reportgen
from tests.findings.texts import results, write_levels

CELLS = {"a": [(2, 27), (33, 55), (40, 21)], "b": [(19, 32), (7, 12), (6, 1)]}


def spec(write_spec, folder, cells):
    write_levels(folder, "site", cells)
    exposure = {"column": "x", "levels": [{"label": f"dose {n}", "values": [n]} for n in range(3)]}
    data = {"file": "people.csv", "weight": "n"}
    return write_spec(data=data, outcome={"column": "y"}, exposures=[exposure | {"stratify_by": "site"}])


def joint(path):
    return [row for row in reportgen.analyse(path).estimates if row.model == "all-levels"]


def test_it_agrees_with_clogit_and_is_told_where_it_differs(write_spec, tmp_path):
    path = spec(write_spec, tmp_path, CELLS)
    first, second = joint(path)
    # R 4.2.2, survival::clogit by the exact method; the limits are where its likelihood-ratio test gives 0.05.
    assert first.estimate == approx(2.490386768, rel=1e-7)
    assert (second.estimate, second.lower, second.upper) == approx((9.382343878, 4.123664218, 22.712553535), rel=1e-6)
    assert "all the levels in one conditional regression, the odds ratios were 2.49" in results(path)


def test_it_is_not_told_where_it_agrees_nor_fitted_where_a_level_has_no_cases(write_spec, tmp_path):
    alike = spec(write_spec, tmp_path, {site: [(20, 80), (30, 70), (40, 60)] for site in "ab"})
    assert len(joint(alike)) == 2 and "one conditional regression" not in results(alike)
    assert not joint(spec(write_spec, tmp_path, {site: [(20, 80), (30, 70), (0, 60)] for site in "ab"}))


def test_results_stored_without_it_still_pass(write_spec, tmp_path, cli):
    path = spec(write_spec, tmp_path, CELLS)
    stored = reportgen.build(path, tmp_path / "out", formats="json").folder / "results.json"
    content = json.loads(stored.read_text())
    content["estimates"] = [row for row in content["estimates"] if row["model"] != "all-levels"]
    for revision, code in ((3, 0), (4, 1)):
        stored.write_text(json.dumps(content | {"revision": revision}))
        assert cli("check", path, "-o", tmp_path / "out").exit_code == code


def test_it_is_given_where_only_the_estimate_from_two_levels_is_infinite(write_spec, tmp_path):
    path = spec(write_spec, tmp_path, {"a": [(2, 27), (33, 55), (0, 0)], "b": [(0, 5), (7, 12), (6, 3)]})
    assert [row.estimate for row in joint(path)] == approx([9.41194068, 32.69206111], rel=1e-6)  # clogit again
    assert "all the levels in one conditional regression, the odds ratios were" in results(path)
