"""What a paper says once, and how it names things."""

import re

import pytest
from scipy.stats import fisher_exact

from reportgen.data.counts import Continuous
from reportgen.document.model.blocks import Column, Figure, Grid, Heading, Paragraph
from reportgen.document.model.drawing import Drawing
from reportgen.document.model.numbering import numbered
from reportgen.document.model.numbers import Style
from reportgen.document.model.text import plain, refer
from reportgen.document.prose.groups import versus
from reportgen.document.prose.names import with_unit
from tests.document.test_results_sections import generated_lines, paper
from tests.findings.texts import birth_weight, from_rows, results
from tests.helpers import stratified, typed


def test_covariates_are_named_once_while_they_stay_the_same(write_spec):
    text = birth_weight(write_spec, {"column": "smoke"}, {"column": "ui"}, models=[{"adjust_for": ["age", "lwt"]}])
    assert text.count("adjustment for age and lwt") == text.count("After the same adjustment") == 1


def test_the_same_adjustment_never_reaches_back_over_another(write_spec):
    first, last = ({"column": name, "adjust_for": "age"} for name in ("smoke", "ui"))
    text = birth_weight(write_spec, first, {"column": "ht"}, last)
    assert text.count("adjustment for age") == 2 and "same adjustment" not in text


@pytest.mark.parametrize(("eggs", "order"), [(42, ["rice", "eggs"]), (80, ["eggs", "rice"])])
def test_a_few_associations_are_told_alike_and_in_order_unless_one_stands_out(write_spec, eggs, order):
    tables = {
        "rice": (40, 60, 20, 80),
        "fish": (5, 45, 4, 46),
        "eggs": (eggs, 100 - eggs, 20, 80),
        "milk": (6, 44, 4, 46),
    }
    text = results(write_spec(design="cohort", exposures=[typed(*cells, label=n) for n, cells in tables.items()]))
    assert re.findall(r"higher with (\w+) \([0-9]+ of", text) == order and ("clearest" in text) == (order[0] == "eggs")


def test_of_many_associations_the_one_told_in_full_is_said_to_be_the_clearest(write_spec):
    exposures = [typed(40 + 10 * (n == 2), 60, 20, 80, label=f"food {n}") for n in range(5)]
    text = results(write_spec(design="cohort", exposures=exposures))
    assert "was clearest for food 2." in text and re.findall(r"(food .) \((?:odds ratio )?2\.67", text) == [
        "food 0",
        "food 1",
        "food 3",
        "food 4",
    ]


@pytest.mark.parametrize(
    ("anchors", "text"),
    [
        ("t1", "Table 1"),
        ("f1 t2 t1", "Tables 1 and 2; Figure 1"),
        ("t2 t3 t4", "Tables 2–4"),
        ("t1 t2 t4", "Tables 1, 2 and 4"),
        ("s1 s2 f1 t1 t1", "Table 1; Figure 1; Tables S1 and S2"),
    ],
)
def test_references_are_merged(anchors, text):
    def tables(*names):
        return [Grid(name, "A table", (Column("A"),), ()) for name in names]

    blocks = [Paragraph(refer(*anchors.split())), *tables("t1", "t2", "t3", "t4")]
    blocks += [
        Figure("f1", "A figure", "", Drawing(1, 1, ())),
        Heading(1, "Supplement", "supplement"),
        *tables("s1", "s2"),
    ]
    assert plain(numbered(blocks)[0].text) == text


def test_the_pairs_of_a_cohort_are_counted_by_outcome(write_spec, tmp_path):
    outcomes = [(1, 1)] * 10 + [(1, 0)] * 7 + [(0, 1)] * 3 + [(0, 0)] * 20
    rows = [(pair, 1 - member, y, 1) for pair, both in enumerate(outcomes) for member, y in enumerate(both)]
    document = paper(from_rows(write_spec, tmp_path, "pair,x,y,n", rows, matched_by="pair", measure="risk-difference"))
    table = next(block for block in document.blocks if isinstance(block, Grid) and block.anchor == "strata-x")
    assert [row.cells[1:] for row in table.rows] == [("10", "7", "17"), ("3", "20", "23"), ("13", "27", "40")]


@pytest.mark.parametrize(
    ("first", "second", "short"),
    [
        ("patients given aspirin", "patients given placebo", "aspirin versus placebo"),
        ("urban women", "rural women", "urban versus rural women"),
        ("samples with a high score", "samples with a low score", "high versus low score"),
        ("men with arcus", "men without arcus", "men with versus without arcus"),
        ("women", "men", "women versus men"),
        ("first-class passengers", "all other passengers", "first-class passengers versus all other passengers"),
    ],
)
def test_two_groups_are_set_against_each_other_briefly(first, second, short):
    assert versus(first, second) == short


def test_a_doubtful_large_sample_test_has_fishers_beside_it(write_spec):
    expected = fisher_exact([[0, 16], [15, 57]]).pvalue
    assert f"Fisher’s exact test gave p = {expected:.3f}." in results(write_spec(exposures=[typed(0, 16, 15, 57)]))


def test_a_study_with_a_negative_limit_joins_all_its_limits_with_to(write_spec):
    exposures = [typed(60, 40, 30, 70), typed(300, 700, 300, 701, label="b")]
    text = results(write_spec(design="cohort", style="jama", measure="risk-difference", exposures=exposures))
    assert not re.search("[0-9]-[0-9]", text) and "difference 0.0 percentage points; 95% CI, −4.0 to 4.0" in text


def test_an_association_that_vanishes_has_not_reversed(write_spec):
    exposure = stratified((320, 80, 80, 20), (20, 79, 81, 320), label="smoking")
    exposure["strata"][0]["exposed"]["noncases"] = 82
    text = "\n".join(generated_lines(paper(write_spec(exposures=[exposure]))))
    assert "odds ratio 0.99" in text and "opposite" not in text


def test_key_results_name_the_exposures_even_if_none_stands_out(write_spec):
    exposures = [typed(20 + index, 30, 20, 30, label=label) for index, label in enumerate(("tea", "jam", "ham", "rye"))]
    key = "\n".join(generated_lines(paper(write_spec(exposures=exposures)))).split("# Methods")[0]
    assert all(f"{label} (" in key for label in ("tea", "jam", "ham", "rye")) and "multiplicity." not in key


def test_a_claim_that_fishers_test_does_not_support_says_so_where_it_is_made(write_spec):
    spec = write_spec(design="cohort", measure="risk-ratio", exposures=[typed(4, 76, 0, 80)])
    doubt = f"gave no clear evidence of a difference (p = {fisher_exact([[4, 76], [0, 80]]).pvalue:.3f})."
    key, rest = "\n".join(generated_lines(paper(spec))).split("# Methods")
    assert key.count(doubt) == rest.count(doubt) == 1 and "was higher" not in key + rest
    assert "was checked with Fisher’s exact test" in rest and "An expected count" not in rest


@pytest.mark.parametrize(("outcome", "noun"), [({}, "risk"), ({"desirable": True}, "probability")])
def test_no_one_is_at_risk_of_a_desirable_outcome(write_spec, outcome, noun):
    spec = write_spec(design="cohort", outcome={"label": "promotion", **outcome}, exposures=[typed(60, 40, 30, 70)])
    assert f"The {noun} of promotion was higher" in results(spec)


@pytest.mark.parametrize(("ratio", "shown"), [(0.000997, "0.0010"), (0.0996, "0.10"), (0.0994, "0.099")])
def test_a_small_ratio_has_two_significant_digits_after_rounding_too(ratio, shown):
    assert Style("default", 0.95).ratio(ratio) == shown


@pytest.mark.parametrize(
    ("unit", "one"),
    [
        ("partners", "partner"),
        ("pregnancies", "pregnancy"),
        ("inches", "inch"),
        ("drinks a day", "drink a day"),
        ("calories", "calorie"),
        ("pack-years", "pack-year"),
        ("ms", "ms"),
        ("mg/dL", "mg/dL"),
    ],
)
def test_one_of_a_unit_is_singular(unit, one):
    assert with_unit(1, Continuous(unit=unit), Style("default", 0.95)) == f"1 {one}"
