"""No output lists individuals, and nothing else is lost."""

import io
import json
import random
import re
import zipfile
from dataclasses import replace

import numpy as np
import pytest
from pypdf import PdfReader

import reportgen
from reportgen.analysis.privacy.choosing import hidden_groups
from reportgen.analysis.privacy.withholding import withhold
from reportgen.analysis.serialise import dumps
from tests.analysis.studies import results_of, written
from tests.helpers import SPECS, first, row, stratified

CELLS = [(1, 1), (1, 0), (0, 1), (0, 0), (1, 1), (0, 0), (0, 0)]


def people(count, **values):
    """In turn an exposed case, an exposed non-case, and so on."""
    return [dict(zip("xy", CELLS[n % 7], strict=True)) | values for n in range(count)]


def sites(**sizes):
    return [person for site, size in sizes.items() for person in people(size, site=site)]


@pytest.fixture
def study(write_spec, tmp_path):
    def make(rows, exposure=None, **keys):
        outcome = {} if "outcomes" in keys else {"outcome": {"column": "y"}}
        exposures = [{"column": "x", **(exposure or {})}]
        return write_spec(data=written(tmp_path / "data.csv", rows), exposures=exposures, **outcome, **keys)

    return make


def text_of(path):
    content = path.read_bytes()
    if path.suffix in (".docx", ".xlsx"):
        with zipfile.ZipFile(path) as archive:
            content = b"".join(archive.read(name) for name in archive.namelist() if name.endswith(".xml"))
    elif path.suffix == ".pdf":
        pdf = PdfReader(io.BytesIO(content))
        content = b"".join([*(p.extract_text().encode() for p in pdf.pages), *(a[0] for a in pdf.attachments.values())])
    return content.decode("utf-8", "replace").lower()


def pages(spec):
    return "".join(map(text_of, reportgen.build(spec, spec.parent / "out", "html,json").files))


def labels(results, model="unadjusted"):
    return list(dict.fromkeys(r.subgroup_level for r in results.estimates if r.subgroup_level and r.model == model))


def test_free_text_reaches_no_format_in_any_role(study, tmp_path, cli):
    rows = people(60, note="none") + people(21, note="asthma") + people(12, note="gout")
    rows += [person | {"note": f"secret{n}"} for n, person in enumerate(people(9))]
    rows = [person | {"z": person["y"] if n % 5 else 1 - person["y"]} for n, person in enumerate(rows)]
    spec = study(
        rows,
        {"stratify_by": ["note"], "adjust_for": ["note"]},
        outcomes=[{"column": "y"}, {"column": "z"}],
        characteristics=["note"],
        subgroups=["note"],
        sensitivity=[{"id": "well", "include": {"z": [0]}}],
    )
    built = cli("build", spec, "-o", tmp_path / "out")
    assert built.exit_code == 0 and "withheld or pooled (note)" in built.output and "secret" not in built.output
    texts = {path.name: text_of(path) for path in (tmp_path / "out/study").rglob("*.*") if path.suffix != ".png"}
    assert [name for name, text in texts.items() if "secret" in text] == []
    for name in ("report.pdf", "report.docx", "report.html", "supplement.md", "supplement.tex", "tables.xlsx"):
        assert "asthma" in texts[name] and "no individual is listed" in texts[name], name
    assert "secret" not in repr(reportgen.analyse(spec)) + cli("validate", spec, "--placeholders").output
    assert cli("verify", tmp_path / "out/study/report.pdf").exit_code == 0


def test_stratifiers_are_judged_together_and_the_estimate_is_kept(study):
    rows = [
        {"x": n % 2, "y": int(n % 2 == (n % 6 > 1)), "age": f"band{n // 2 % 5}", "ward": f"unit{n // 10}"}
        for n in range(60)
    ]
    assert len(labels(reportgen.analyse(study(rows, {"stratify_by": ["age"]})))) == 5
    results = reportgen.analyse(spec := study(rows, {"stratify_by": ["age", "ward"]}))
    assert not re.search("band[0-4]|unit[0-5]", pages(spec))
    # In strata of two, the Mantel–Haenszel ratio is that of the discordant pairs: 20 to 10.
    assert first(results).stratified.mantel_haenszel == pytest.approx(2)
    assert results.exposures[0].unlisted_strata.count == 30


@pytest.mark.parametrize(
    ("sizes", "listed"),
    [
        ({"a": 30, "b": 20, "c": 3}, ["a", "b", "c"]),
        ({"a": 30, "b": 20, "c": 9, "d": 1}, ["a", "b"]),
        ({"a": 30, "b": 20, "c": 2, "d": 1}, ["a", "b"]),
        ({"a": 30, "b": 20, "c": 1, "d": 1}, ["a"]),
        ({"a": 30, "b": 4, "c": 4, "d": 3}, ["a"]),
    ],
)
def test_a_small_group_cannot_be_found_by_subtraction(study, sizes, listed):
    assert labels(reportgen.analyse(study(sites(**sizes), {"stratify_by": ["site"]}))) == listed
    results = reportgen.analyse(study(sites(**sizes), subgroups=["site"]))
    assert labels(results) == list(results.exposures[0].subgroups[0].levels) == listed


def test_no_sum_of_published_totals_gives_a_small_stratum():
    generator, partly_listed = random.Random(1), 0
    for _ in range(300):
        shape = [generator.randint(2, 5) for _ in range(generator.randint(2, 3))]
        cells = [cell for cell in np.ndindex(*shape) if generator.random() < 0.7]
        sizes = {str(cell): generator.choice([1, 2, *range(5, 25)]) for cell in cells}
        margins = [[str(c) for c in cells if c[axis] == n] for axis, count in enumerate(shape) for n in range(count)]
        hidden, small = hidden_groups(sizes, margins), [label for label, size in sizes.items() if size < 3]
        assert hidden >= set(small) and bool(hidden) == bool(small)
        if small and (listed := sizes.keys() - hidden):
            partly_listed += 1
            published = [m for m in margins if sum(map(sizes.get, m)) >= 3] + [sizes, *([label] for label in listed)]
            known = [[label in total for label in sizes] for total in published]
            rank = np.linalg.matrix_rank(np.array(known, float))
            for one in small:
                assert np.linalg.matrix_rank(np.array([*known, [label == one for label in sizes]], float)) > rank
    assert partly_listed > 50


def test_a_withheld_subgroup_cannot_be_added_up_from_strata(study):
    sizes = {"a": (4, 40), "b": (15, 15), "c": (30, 30), "d": (1, 0)}
    rows = [
        p
        for site, two in sizes.items()
        for sex, n in zip("FM", two, strict=True)
        for p in people(n, site=site, sex=sex)
    ]
    results = reportgen.analyse(study(rows, {"stratify_by": ["site", "sex"]}, subgroups=["site"]))
    assert labels(results, "stratified") == ["a", "c"]
    assert not any(label.startswith(("site b", "site d")) for label in labels(results))


@pytest.mark.parametrize(("cut", "strata"), [(31, 0), (45, 2), (30, 2)])
def test_two_groupings_of_a_column_do_not_isolate_those_between_them(study, cut, strata):
    rows = [person | {"age": n} for n, person in enumerate(people(70))]
    spec = study(rows, {"stratify_by": [{"column": "age", "cuts": [30]}]}, subgroups=[{"column": "age", "cuts": [cut]}])
    results = reportgen.analyse(spec)
    assert (len(labels(results)), len(labels(results, "stratified"))) == (strata, 2)


def test_a_subgroup_outside_the_analysis_is_not_named_and_nor_is_a_joint_table(study):
    assert "secret" not in pages(study([*sites(a=30, b=20), {"x": "", "y": 1, "site": "secret"}], subgroups=["site"]))
    results = reportgen.analyse(spec := study(sites(a=30, secret=2), subgroups=["site"]))
    assert "secret" not in pages(spec) and not [r for r in results.estimates if r.subgroup]
    assert row(results.tests, kind="interaction", subgroup="site")


def test_text_that_cites_a_withheld_group_builds_and_positions_do_not_shift(study, cli):
    rows = sites(**{"<5": 1, ">5": 4, "=5": 21, "~5": 70})
    cited = "; ".join(f"{{x.unadjusted.site.stratum_{n}.odds_ratio_n}}" for n in range(1, 5))
    spec = study(rows, {"stratify_by": ["site"]}, text={"results": f"Sizes {cited}."})
    assert "sizes withheld; 21; withheld; 70." in pages(spec)
    mistyped = study(sites(a=30, b=20, secret=1), subgroups=["site"], text={"results": "{x.unadjusted.site.secre.n}"})
    assert "not a placeholder" in (output := cli("validate", mistyped).output) and "secret" not in output


def test_rare_values_are_pooled_in_table_one_but_the_specs_categories_stay(study):
    rows = [p | {"age": n, "ill": int(n == 3)} for n, p in enumerate(sites(a=30, b=3, c=2, d=1))]
    variables = ["site", "ill", {"column": "age", "cuts": [35]}, {"column": "age", "label": "fine", "cuts": [1, 2, 3]}]
    results = reportgen.analyse(study(rows, characteristics=variables))
    site, ill, age, fine = results.table_one.variables
    assert (site.categories, site.everyone.counts) == (("a", "b", "other (2 rare values)"), (30, 3, 3))
    assert [group.counts[2] for group in site.groups] == [3, 0] and sum(site.everyone.shares) == pytest.approx(1)
    assert (ill.everyone.counts, age.everyone.counts, fine.everyone.counts) == ((35, 1), (35, 1), (33, 3))
    # Table 1 gives that one person's exposure, so results.json does not add the outcome.
    assert [item.cases is None for item in results.characteristics] == [False, True, True, False]


def test_table_one_and_results_json_do_not_differ_by_one_person(study):
    results = reportgen.analyse(study([*sites(a=30, b=20), {"x": "", "y": 1, "site": "b"}], characteristics=["site"]))
    assert results.table_one.variables[0].everyone.counts == (30, 20)
    assert (results.characteristics[0].everyone.counts, results.characteristics[0].cases) == (None, None)


@pytest.mark.parametrize("summary", ["mean", "median"])
@pytest.mark.parametrize("measured", [1, 3, 4])
def test_a_summary_of_very_few_values_is_withheld(study, summary, measured):
    rows = [{"x": n % 2, "y": int(n < 10), "crp": n if n < measured or n >= 10 else ""} for n in range(30)]
    spec = study(rows, characteristics=[{"column": "crp", "summary": summary}], characteristics_by="outcome")
    results = reportgen.analyse(spec)
    (item,), enough = results.table_one.variables, measured == 4
    assert [bool(group.mean or group.quartiles) for group in item.groups] == [enough, True]
    assert bool(item.everyone.mean or item.everyone.quartiles) == (enough or summary == "median")
    assert bool(results.characteristics[0].cases.quartiles) == enough


def test_a_column_of_two_people_is_not_described(study):
    rows = [{"x": int(n < 2), "y": n % 2, "sex": "FM"[n % 3 == 0]} for n in range(30)]
    spec = study(rows, characteristics=["sex"], characteristics_compare="p")
    assert reportgen.analyse(spec).table_one.groups == ()
    assert "groups are not shown separately, since one has fewer than three participants" in pages(spec)


def test_matched_sets_typed_strata_and_small_cells_stay(study, write_spec):
    rows = [{"x": int(n % 3 == 0), "y": n % 2, "pair": f"secret{n // 2}"} for n in range(14)]
    spec = study(rows, matched_by="pair", design="case-control")
    assert reportgen.analyse(spec).withheld is None and "secret" not in pages(spec)
    typed = reportgen.analyse(write_spec(exposures=[stratified((1, 0, 0, 0), (5, 1, 7, 8))]))
    assert typed.withheld is None and labels(typed) == ["site 1", "site 2"]


@pytest.mark.parametrize("name", ["oesophageal_cancer", "birth_weight", "stegen"])
def test_the_examples_lose_nothing(name):
    results = results_of(SPECS / f"{name}.yaml")
    assert withhold(results) == results


@pytest.mark.parametrize("seed", range(12))
def test_random_studies_keep_their_estimates_and_pass_the_audits(study, tmp_path, cli, seed):
    generator = random.Random(seed)
    rows = [
        {
            "x": generator.choice([0, 1, 2]),
            "y": generator.choice([0, 1]),
            "site": generator.choice("aaaabbbccc") if n > 3 else f"rare{generator.randrange(3)}-{n // 2}",
            "sex": generator.choice("FM"),
        }
        for n in range(generator.choice([30, 150]))
    ]
    exposure = {"levels": [{"label": f"dose {n}", "values": [n]} for n in range(3)], "ordered": True}
    exposure = generator.choice([exposure, {"exposed": [1, 2], "unexposed": [0]}])
    exposure["stratify_by"] = generator.choice([["site"], ["site", "sex"]])
    exposure |= generator.choice([{}, {"adjust_for": ["site"]}])
    measure = generator.choice(["odds-ratio", "risk-ratio", "risk-difference"])
    keys = generator.choice([{}, {"subgroups": ["site"]}, {"subgroups": ["sex"]}])
    spec = study(rows, exposure, measure=measure, characteristics=["site", "sex"], attributable=True, **keys)
    whole, built = results_of(spec), reportgen.build(spec, tmp_path / "new", "json,html")
    kept, in_full = ({each.key: each for each in results.rows()} for results in (built.results, whole))
    assert all(in_full[key] == each for key, each in kept.items())
    assert all(in_full[key].subgroup for key in in_full.keys() - kept.keys())
    assert min((r.n for r in built.results.estimates if r.subgroup_level and r.n), default=3) >= 3
    assert not re.search("rare[0-9]", "".join(map(text_of, built.files)))
    verified = cli("verify", built.folder)
    assert verified.exit_code == 0 and "could not be recomputed" in verified.stdout, verified.stdout

    # A release that withheld nothing stored the whole.
    (old := tmp_path / "old/study/results.json").parent.mkdir(parents=True)
    old.write_bytes(dumps(whole))
    assert cli("check", spec, "-o", tmp_path / "old").stdout.endswith("up to date\n")
    assert cli("diff", built.folder, old).stdout == "No differences.\n"
    old.write_bytes(dumps(replace(whole, estimates=(replace(whole.estimates[0], n=1), *whole.estimates[1:]))))
    changed = cli("diff", old, built.folder)
    assert changed.exit_code == 1 and "rare" not in changed.stdout


def test_a_file_of_revision_1_that_lists_small_strata_is_no_difference(study, tmp_path, cli):
    spec = study(
        sites(a=70, b=35, c=28, d=1), {"stratify_by": ["site"]}, characteristics=["site"], design="case-control"
    )
    stored = json.loads(dumps(results_of(spec)))
    for key in ("revision", "estimates", "tests", "models", "table_one", "outcome_id", "measure"):
        del stored[key]
    del stored["exposures"][0]["stratifier_columns"], stored["exposures"][0]["comparisons"][0]["e_value"]["basis"]
    (path := tmp_path / "old/study/results.json").parent.mkdir(parents=True)
    path.write_text(json.dumps(stored))
    assert cli("check", spec, "-o", tmp_path / "old").stdout.endswith("up to date\n")
    stored["exposures"][0]["counts"]["strata"][3]["levels"][1]["cases"] = 0
    path.write_text(json.dumps(stored))
    assert cli("check", spec, "-o", tmp_path / "old").exit_code == 1


@pytest.mark.parametrize(
    "keys",
    [
        ("unlisted_strata", "levels", 0, "cases"),
        ("comparisons", 0, "stratified", "intervals", "cornfield", "upper"),
        ("comparisons", 0, "stratified", "strata", 0, "interval", "upper"),
    ],
)
def test_verify_still_recomputes_what_the_listed_counts_give(study, tmp_path, cli, keys):
    folder = reportgen.build(study(sites(a=70, b=35, c=1), {"stratify_by": ["site"]}), tmp_path, "json").folder
    stored = json.loads((folder / "results.json").read_text("utf-8"))
    place = stored["exposures"][0]
    for key in keys[:-1]:
        place = place[key]
    place[keys[-1]] -= 1
    (folder / "results.json").write_text(json.dumps(stored))
    assert "recomputing changes" in cli("verify", folder).stdout
