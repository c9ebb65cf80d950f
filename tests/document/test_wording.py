import os
import random
import re
from pathlib import Path

import pytest
from scipy.stats import fisher_exact

import reportgen
from reportgen import pipeline
from reportgen.document.model.blocks import strings_in
from reportgen.document.model.numbering import captioned
from reportgen.document.model.text import plain
from reportgen.document.outline import compose
from tests import oracle
from tests.helpers import stratified, typed

DESIGNS = ("case-control", "cohort", "cross-sectional")
BANNED = re.compile(
    r"times as likely|\bcauses\b|protective|no association|no effect|trend towards|STROBE.compliant"
    r"|\b(strong|weak|moderate)|\bnan\b|\binf\b|(?-i:\bNone\b)(?! can)|\b1 (cases|controls|participants|non-cases)",
    re.IGNORECASE,
)
CASES = {
    "clearly above 1": typed(141, 420, 928, 13525),
    "borderline": typed(20, 10, 30, 40),
    "below 1": typed(10, 90, 40, 60),
    "spans 1": typed(35, 265, 26, 274),
    "exactly 1": typed(10, 20, 30, 60),
    "zero cell": typed(0, 16, 15, 57),
    "infinite": typed(22, 0, 0, 102),
    "singular and sparse": typed(1, 0, 0, 1),
    "no one exposed": typed(0, 0, 5, 9),
    "everyone a case": typed(4, 0, 5, 0),
    "methods split": typed(9, 4, 4, 10),
    "gap at 1": typed(7, 255, 30, 464),
    "far below 1": typed(1, 259, 278, 10),
    "confounding": stratified((81, 6, 234, 36), (192, 71, 55, 25)),
    "heterogeneous": stratified((10, 20, 20, 10), (20, 10, 10, 20)),
    "no unexposed case in any stratum": stratified((3, 4, 0, 9), (2, 6, 0, 5)),
    "no informative stratum": stratified((3, 4, 0, 0), (0, 0, 2, 5)),
    "small strata": stratified((2, 1, 1, 2), (1, 1, 0, 2), (2, 0, 1, 1)),
    "levels": {
        "label": "alcohol",
        "levels": [{"label": "none", "cases": 29, "controls": 386}, {"label": "light", "cases": 75, "controls": 280}],
    },
}
PAIRS = {"matched": (8, 8, 3, 8), "matched, one-sided": (2, 9, 0, 4), "no discordant pair": (3, 0, 0, 4)}


@pytest.mark.parametrize("design", DESIGNS)
def test_snapshots(write_spec, design):
    """After a deliberate change, run with UPDATE_SNAPSHOTS=1 and read the difference."""
    cases = {name: (exposure, "all") for name, exposure in CASES.items()}
    cases |= {f"zero cell, {method}": (CASES["zero cell"], method) for method in ("woolf", "gart")}
    for name, numbers in PAIRS.items() if design == "case-control" else ():
        pairs = dict(zip(("both_exposed", "case_only", "control_only", "neither_exposed"), numbers, strict=True))
        cases[name] = {"label": "smoking", "pairs": pairs}, "all"
    text = ""
    for name, (exposure, methods) in cases.items():
        spec = write_spec(design=design, outcome="asthma", methods=methods, exposures=[exposure])
        comparison = reportgen.analyse(spec).exposures[0].comparisons[0]
        text += "\n".join([f"# {name}", comparison.interpretation, *(f"! {c}" for c in comparison.cautions), "", ""])
    snapshot = Path(__file__).parent / f"snapshots/{design}.txt"
    if os.environ.get("UPDATE_SNAPSHOTS"):
        snapshot.write_text(text, "utf-8")
    assert text == snapshot.read_text("utf-8")


def number(text):
    text = text.replace(",", "").replace("∞", "inf").replace(" × 10", "e")
    return float(text.translate(str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻", "0123456789-")))


def side(value):
    return (value > 1) - (value < 1)


@pytest.mark.parametrize("seed", range(18))
def test_sentences_agree_with_the_unrounded_interval(write_spec, seed):
    generator, design = random.Random(seed), DESIGNS[seed % 3]
    method = generator.choice(["cornfield", "exact", "woolf", "gart", "mid-p", "blaker", "test-based"])
    level = generator.choice([0.5, 0.9, 0.95, 0.95, 0.9999])
    tables = oracle.random_tables(seed, 30, generator.choice([12, 300, 10**6]))
    tables += [(n + round(generator.uniform(2.6, 3) * n**0.5 * 2**0.5), n, n, n) for n in (50, 500, 5000, 10**6)]
    exposures = [typed(*cells, label=f"item {n}") for n, cells in enumerate(tables)]
    exposures += [stratified(*tables[n : n + 3], label=f"group {n}") for n in range(0, 12, 3)]
    spec = write_spec(design=design, methods=[method, "all"], confidence_level=level, exposures=exposures)
    analysed = pipeline.run_analysis(spec)
    for _, comparison in analysed.results.comparisons():
        text, headline = comparison.interpretation, comparison.headline
        if headline.lower is None:
            assert re.search("undefined|not estimable", text) and not re.search("(was|were) (higher|lower)", text)
            continue
        if "p for homogeneity" in text and not re.search("(no clear|some) evidence that", text):
            assert not re.search("(was|were) (higher|lower)|no clear evidence", text)
            continue
        if "Fisher’s exact test gave no clear evidence" in text:
            a, b, c, d = comparison.table.cells
            assert comparison.table.smallest_expected < 5 and fisher_exact([[a, b], [c, d]]).pvalue > 1 - level - 1e-9
            assert not headline.lower <= 1 <= headline.upper and not re.search("(was|were) (higher|lower)", text)
            continue
        assert bool(re.search("(was|were) higher", text)) == (headline.lower > 1), text
        assert bool(re.search("(was|were) lower", text)) == (headline.upper < 1), text
        narrow = 0.9 <= headline.lower <= 1 <= headline.upper <= 1.1
        assert ("was narrow" in text) == narrow, text
        assert (bool(re.search("no clear evidence( at the .* level)? of an association", text))) == (
            headline.lower <= 1 <= headline.upper and not narrow
        ), text
        if found := re.search(r"% CI ([^()]+?) to ([^()]+?); p ([<=>]) ([0-9.]+)\)", text):
            assert [side(number(found[n])) for n in (1, 2)] == [side(headline.lower), side(headline.upper)], text
            assert (found[3] == "<" or float(found[4]) < round(1 - level, 9)) == (
                headline.p < (1 - level) * (1 - 1e-11)
            ), text
        else:
            pytest.fail(text)
    for text in strings_in(compose(analysed.spec, analysed.context, None)[0].blocks):
        assert not BANNED.search(plain(text)), text
        assert design != "case-control" or "risk ratio" not in text


@pytest.mark.parametrize("method", ["cornfield", "exact", "mid-p", "woolf", "gart"])
def test_a_change_of_estimator_is_not_credited_to_stratification(write_spec, method):
    """With one stratum there is nothing to adjust for, yet the estimators give 16, 13.25 and 11.56."""
    spec = write_spec(methods=[method], exposures=[stratified((8, 2, 2, 8))])
    text = reportgen.analyse(spec).exposures[0].comparisons[0].interpretation
    assert "the unadjusted odds ratio was" in text and not re.search("moved|closer|further", text)


def document(write_spec, **spec):
    analysed = pipeline.run_analysis(write_spec(**spec))
    return compose(analysed.spec, analysed.context, None)[0]


@pytest.mark.parametrize("strata", [1, 2])
def test_the_methods_claim_a_homogeneity_test_only_if_one_was_done(write_spec, strata):
    blocks = document(write_spec, exposures=[stratified(*[(30, 20, 20, 30)] * strata)]).blocks
    assert any("Homogeneity across strata was assessed" in text for text in strings_in(blocks)) == (strata > 1)


def test_an_exposure_name_does_not_take_another_table_s_number(write_spec):
    tables = (30, 20, 20, 30), (12, 20, 9, 30)
    exposures = [stratified(*tables, label=label) for label in ("risks", "done", "tests done")]
    numbers = [part.number for part in captioned(document(write_spec, design="cohort", exposures=exposures).blocks)]
    assert len(numbers) == len(set(numbers))
