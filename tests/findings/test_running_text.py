"""What a paper says once, and how it describes a curve."""

import math
import re

import numpy as np
import pandas as pd
import pytest
from scipy.special import expit
from scipy.stats import fisher_exact

import reportgen
from reportgen import InputError
from reportgen.analysis.estimates import Test as Row
from reportgen.data.counts import Continuous
from reportgen.document.model.blocks import Column, Figure, Grid, Heading, Paragraph
from reportgen.document.model.drawing import Drawing
from reportgen.document.model.numbering import numbered
from reportgen.document.model.numbers import Style
from reportgen.document.model.text import plain, refer
from reportgen.document.prose.groups import versus
from reportgen.document.prose.names import with_unit
from reportgen.findings.trend import curve
from tests.document.test_results_sections import generated_lines, paper
from tests.helpers import SPECS, stratified, typed


def results(spec):
    return "\n".join(generated_lines(paper(spec))).split("# Results\n")[1]


def birth_weight(write_spec, *exposures, **more):
    data = str(SPECS / "data/birthwt.csv")
    return results(write_spec(design="cohort", data=data, outcome={"column": "low"}, exposures=exposures, **more))


def test_covariates_are_named_once_while_they_stay_the_same(write_spec):
    text = birth_weight(write_spec, {"column": "smoke"}, {"column": "ui"}, models=[{"adjust_for": ["age", "lwt"]}])
    assert text.count("adjustment for age and lwt") == text.count("After the same adjustment") == 1


def test_the_same_adjustment_never_reaches_back_over_another(write_spec):
    first, last = ({"column": name, "adjust_for": "age"} for name in ("smoke", "ui"))
    text = birth_weight(write_spec, first, {"column": "ht"}, last)
    assert text.count("adjustment for age") == 2 and "same adjustment" not in text


def test_a_few_associations_are_told_alike_and_in_the_order_of_the_table(write_spec):
    tables = {"rice": (40, 60, 20, 80), "fish": (5, 45, 4, 46), "eggs": (80, 20, 20, 80), "milk": (6, 44, 4, 46)}
    text = results(write_spec(design="cohort", exposures=[typed(*cells, label=n) for n, cells in tables.items()]))
    assert re.findall(r"higher with (\w+) \([0-9]+ of", text) == ["rice", "eggs"] and "clearest" not in text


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


def course(log_ratio, band=0.01):
    test = Row(outcome="y", model="unadjusted", kind="overall", method="wald", statistic=9, p=0.001, log10_p=-3)
    points = [(x, *(math.exp(log_ratio(x) + step) for step in (0, -band, band))) for x in range(101)]
    found = curve(test, test, points, 0.05)
    return [(each.direction, round(each.until, 6), each.imprecise) for each in found.course], found.steeper_end


def test_a_curve_is_told_by_its_turns():
    assert course(lambda x: (x - 30.4) ** 2 / 2000) == ([(-1, 30.4, False), (1, 100, False)], 0)
    assert course(lambda x: math.sqrt(x) / 5) == ([(1, 100, False)], -1)
    assert course(lambda x: -x / 50) == ([(-1, 100, False)], 0)


def test_a_slight_dip_is_no_fall_and_a_fall_within_the_band_is_imprecise():
    assert course(lambda x: (x - 10) ** 2 / 2000)[0] == [(0, 20, False), (1, 100, False)]  # 5% above x = 5
    assert course(lambda x: -((x - 80) ** 2) / 2000, band=0.3)[0] == [(1, 80, False), (-1, 100, True)]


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


def from_rows(write_spec, tmp_path, header, rows, **keys):
    (tmp_path / "d.csv").write_text("\n".join([header, *(",".join(map(str, row)) for row in rows)]))
    keys = {"design": "cohort", "outcome": {"column": "y", "label": "asthma"}, "exposures": [{"column": "x"}]} | keys
    return write_spec(data={"file": "d.csv", "weight": "n"}, **keys)


def by_site(*tables):
    cells = (1, 1), (1, 0), (0, 1), (0, 0)
    return [
        (site, *cell, n) for site, table in zip("ab", tables, strict=True) for cell, n in zip(cells, table, strict=True)
    ]


def test_a_sensitivity_analysis_that_keeps_the_conclusion_but_not_the_size_says_so(write_spec, tmp_path):
    rows, analysis = (
        by_site((800, 200, 200, 800), (600, 400, 400, 600)),
        {"label": "site b", "include": {"site": ["b"]}},
    )
    text = results(from_rows(write_spec, tmp_path, "site,x,y,n", rows, sensitivity=[analysis]))
    assert "(2,000 participants). As in the main analysis, the interval excluded 1, but the estimate was closer" in text


def test_an_estimate_for_a_subgroup_is_not_said_to_be_adjusted_for_it(write_spec, tmp_path):
    rows = by_site((800, 200, 200, 800), (600, 400, 400, 600))
    text = results(
        from_rows(write_spec, tmp_path, "site,x,y,n", rows, models=[{"adjust_for": "site"}], subgroups="site")
    )
    assert (
        "In the adjusted analysis, the association" in text
        and "subgroups combined, and after adjustment for site" in text
    )


def test_strata_that_differ_have_their_table_in_the_paper(write_spec, tmp_path):
    rows, exposure = by_site((800, 200, 200, 800), (600, 400, 400, 600)), {"column": "x", "stratify_by": "site"}
    text = results(from_rows(write_spec, tmp_path, "site,x,y,n", rows, exposures=[exposure]))
    assert "[Table 1. Association of x with asthma within strata of site]" in text and "for site b (Table 1)" in text


def test_the_pairs_of_a_cohort_are_counted_by_outcome(write_spec, tmp_path):
    outcomes = [(1, 1)] * 10 + [(1, 0)] * 7 + [(0, 1)] * 3 + [(0, 0)] * 20
    rows = [(pair, 1 - member, y, 1) for pair, both in enumerate(outcomes) for member, y in enumerate(both)]
    document = paper(from_rows(write_spec, tmp_path, "pair,x,y,n", rows, matched_by="pair", measure="risk-difference"))
    table = next(block for block in document.blocks if isinstance(block, Grid) and block.anchor == "strata-x")
    assert [row.cells[1:] for row in table.rows] == [("10", "7", "17"), ("3", "20", "23"), ("13", "27", "40")]


def test_the_author_can_word_an_exclusion(write_spec):
    data = {"file": str(SPECS / "data/birthwt.csv"), "include": {"AGE": {"from": 18}}}
    keys = {"data": data, "outcome": {"column": "low"}, "exposures": [{"column": "smoke"}]}
    flow = next(b for b in paper(write_spec(**keys, exclusions={"AGE": "minors"})).blocks if isinstance(b, Figure))
    assert "minors: 25" in flow.description
    with pytest.raises(InputError, match="has no rule for"):
        paper(write_spec(**keys, exclusions={"lwt": "heavy"}))


def test_a_crude_estimate_is_not_called_an_average_of_its_subgroups(write_spec, tmp_path):
    rows = by_site((800, 200, 200, 800), (400, 600, 600, 400))
    text = results(from_rows(write_spec, tmp_path, "site,x,y,n", rows, subgroups="site", measure="effectiveness"))
    assert "With these subgroups combined, the unadjusted" in text and "A negative effectiveness means" in text


def test_what_results_json_says_of_strata_that_differ_cites_no_table(write_spec):
    exposure = stratified((80, 20, 20, 80), (40, 60, 60, 40))
    text = reportgen.analyse(write_spec(exposures=[exposure])).exposures[0].comparisons[0].interpretation
    assert "differed by site" in text and text.isprintable() and "strata-" not in text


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


def test_an_extrapolation_is_called_one_wherever_it_is_given(write_spec):
    young = [{"id": "young", "label": "young mothers", "include": {"age": {"below": 28}}}]
    text = birth_weight(write_spec, {"column": "age", "spline": 3, "at": [18, 30, 60]}, sensitivity=young)
    assert "The estimate at 60 is an extrapolation beyond the observed values." in text
    assert "In that analysis, the estimates for age at 30 and 60 are extrapolations" in text


def test_population_fractions_add_up_over_one_exposures_levels(write_spec):
    cells = {"none": (20, 80), "light": (30, 40), "heavy": (50, 25)}
    levels = [{"label": label, "cases": cases, "noncases": well} for label, (cases, well) in cells.items()]
    text = results(write_spec(design="cohort", attributable=True, exposures=[{"label": "smoking", "levels": levels}]))
    assert f", or {1 - (20 / 100) / (100 / 245):.1%} in all" in text


def test_an_association_that_vanishes_has_not_reversed(write_spec):
    exposure = stratified((320, 80, 80, 20), (20, 79, 81, 320), label="smoking")
    exposure["strata"][0]["exposed"]["noncases"] = 82
    text = "\n".join(generated_lines(paper(write_spec(exposures=[exposure]))))
    assert "odds ratio 0.99" in text and "opposite" not in text


@pytest.mark.parametrize(("column", "told"), [("onset", "Among those who died, onset was"), ("died_on", "The deaths")])
def test_dates_are_those_of_death_only_where_the_column_says_so(write_spec, tmp_path, column, told):
    rows = [f"{day % 2},{int(day % 3 > 0)},2024-06-{day:02}" for day in range(1, 25)]
    (tmp_path / "people.csv").write_text("\n".join([f"x,y,{column}", *rows]))
    outcome = {"column": "y", "label": "death", "onset": column}
    assert told in results(write_spec(design="cohort", data="people.csv", outcome=outcome, exposures=[{"column": "x"}]))


def test_a_crude_trend_over_levels_that_dip_is_not_called_a_plain_rise(write_spec, tmp_path):
    cells = {"young": [(8, 32), (4, 76), (2, 8)], "old": [(5, 5), (4, 16), (50, 50)]}
    rows = [
        f"{age},{level},{ill},{count}"
        for age, levels in cells.items()
        for level, counts in enumerate(levels)
        for ill, count in zip((1, 0), counts, strict=True)
    ]
    (tmp_path / "people.csv").write_text("\n".join(["age,x,y,n", *rows]))
    levels = [{"label": f"grade {level}", "values": [level]} for level in range(3)]
    exposure = {"column": "x", "levels": levels, "ordered": True, "adjust_for": ["age"]}
    text = results(
        write_spec(data={"file": "people.csv", "weight": "n"}, outcome={"column": "y"}, exposures=[exposure])
    )
    assert re.search(r"Before adjustment, the odds rose on average .* not steadily: the odds ratio was 0.25", text)


def test_an_interaction_that_cannot_be_tested_names_the_empty_cell(write_spec, tmp_path):
    rows = [
        f"{sex},{x},{int(x and person % 3 == 0)}" for sex in ("men", "women") for x in (0, 1) for person in range(30)
    ]
    (tmp_path / "people.csv").write_text("\n".join(["sex,x,y", *rows]))
    exposure = {"column": "x", "label": "smoking", "exposed_label": "smokers", "unexposed_label": "non-smokers"}
    study = {"design": "cohort", "measure": "risk-ratio", "data": "people.csv", "outcome": {"column": "y"}}
    text = results(write_spec(**study, exposures=[exposure], subgroups=["sex"]))
    assert "could not be tested, because there were no cases among non-smokers in either subgroup" in text


def test_key_results_name_the_exposures_even_if_none_stands_out(write_spec):
    exposures = [typed(20 + index, 30, 20, 30, label=label) for index, label in enumerate(("tea", "jam", "ham", "rye"))]
    key = "\n".join(generated_lines(paper(write_spec(exposures=exposures)))).split("# Methods")[0]
    assert all(f"{label} (" in key for label in ("tea", "jam", "ham", "rye")) and "multiplicity." not in key


def test_those_lost_before_the_data_are_counted_with_their_reasons(write_spec):
    stages = ("invited", 130, "declined"), ("seen", 104, "moved")
    flow = [{"label": label, "count": count, "reason": reason} for label, count, reason in stages]
    text = results(write_spec(design="cohort", flow=flow, exposures=[typed(20, 10, 30, 40)]))
    assert "Of the 130 invited, 30 were not included (declined: 26; moved: 4; Figure 1). Among the remaining" in text


def test_a_claim_that_fishers_test_does_not_support_says_so_where_it_is_made(write_spec):
    spec = write_spec(design="cohort", measure="risk-ratio", exposures=[typed(4, 76, 0, 80)])
    doubt = f"Fisher’s exact test gave p = {fisher_exact([[4, 76], [0, 80]]).pvalue:.3f}."
    assert [part.count(doubt) for part in "\n".join(generated_lines(paper(spec))).split("# Methods")] == [1, 1]


@pytest.mark.parametrize(("outcome", "noun"), [({}, "risk"), ({"desirable": True}, "probability")])
def test_no_one_is_at_risk_of_a_desirable_outcome(write_spec, outcome, noun):
    spec = write_spec(design="cohort", outcome={"label": "promotion", **outcome}, exposures=[typed(60, 40, 30, 70)])
    assert f"The {noun} of promotion was higher" in results(spec)


def test_missing_values_are_named_once_for_the_analysis_that_they_limit(write_spec, tmp_path):
    rows = [f"{n % 2},{'' if n < 3 else int(n % 3 > 0)},{'' if n > 55 else 'ab'[n % 5 > 1]}" for n in range(60)]
    (tmp_path / "people.csv").write_text("\n".join(["x,y,site", *rows]))
    study = {"design": "cohort", "data": "people.csv", "outcome": {"column": "y"}}
    stratified = results(write_spec(**study, exposures=[{"column": "x", "stratify_by": ["site"]}]))
    assert "Missing data on site limited the stratified analysis to 53 participants" in stratified
    site = {"column": "site", "exposed": "a", "unexposed": "b"}
    adjusted = results(write_spec(**study, exposures=[{"column": "x", "adjust_for": ["site"]}, site]))
    assert "Data on site were missing for 4 participants, which limited the adjusted analyses to 53" in adjusted


def test_a_level_with_no_cases_keeps_its_place_and_its_counts(write_spec, tmp_path):
    cases = {"low": 24, "middle": 12, "high": 0}
    rows = [f"{level},{int(n < ill)},{n % 7}" for level, ill in cases.items() for n in range(40)]
    (tmp_path / "people.csv").write_text("\n".join(["x,y,age", *rows]))
    levels = [{"label": f"{level} income", "values": [level]} for level in cases]
    exposure = {"column": "x", "label": "income", "levels": levels, "ordered": True, "adjust_for": ["age"]}
    spec = write_spec(design="cohort", data="people.csv", outcome={"column": "y"}, exposures=[exposure])
    (table,) = (block for block in paper(spec).blocks if isinstance(block, Grid) and block.anchor == "summary")
    shown = [(row.cells[0], plain(row.cells[1]).partition("/")[0]) for row in table.rows[1:]]
    assert shown == [("Low income", "24"), ("Middle income", "12"), ("High income", "0")]
    assert "not estimable because there were no cases at that level" in results(spec)
    assert "(80 participants)" not in results(spec)


def test_a_plateau_runs_for_as_long_as_the_curve_is_level():
    heights = [(x, math.exp(min(x - 30, 0) / 5 + max(x - 50, 0) / 9 - 0.01 * (39 < x < 42))) for x in range(20, 61)]
    test = Row(outcome="y", model="unadjusted", kind="overall", method="wald", statistic=9, p=0.001, log10_p=-3)
    found = curve(test, test, [(x, y, y / 1.01, y * 1.01) for x, y in heights], 0.05)
    assert [(each.direction, round(each.until)) for each in found.course][-3:] == [(1, 30), (0, 50), (1, 60)]


def test_an_interaction_is_shown_by_the_level_that_says_most(write_spec, tmp_path):
    cells = {"men": [(200, 200), (300, 100), (2, 1)], "women": [(200, 200), (150, 250), (1, 30)]}
    rows = [
        f"{sex},{level},{ill},{count}"
        for sex, levels in cells.items()
        for level, counts in enumerate(levels)
        for ill, count in zip((1, 0), counts, strict=True)
    ]
    (tmp_path / "people.csv").write_text("\n".join(["sex,x,y,n", *rows]))
    exposure = {"column": "x", "levels": [{"label": f"grade {level}", "values": [level]} for level in range(3)]}
    study = {"data": {"file": "people.csv", "weight": "n"}, "outcome": {"column": "y"}, "subgroups": ["sex"]}
    assert "for grade 1 versus grade 0 was 3.00" in results(write_spec(**study, exposures=[exposure]))


def test_a_sensitivity_analysis_says_whom_it_left_out_for_separation(write_spec, tmp_path):
    rows = [
        f"{n % 2},{int(n % 5 < 2 and (n >= 20 or n % 4 == 0))},{'ab'[n >= 20]},{int(n % 4 > 0)}" for n in range(120)
    ]
    (tmp_path / "people.csv").write_text("\n".join(["x,y,site,adult", *rows]))
    adults = [{"id": "adults", "label": "restricted to adults", "include": {"adult": [1]}}]
    study = {"data": "people.csv", "outcome": {"column": "y"}, "sensitivity": adults}
    text = results(write_spec(**study, exposures=[{"column": "x", "adjust_for": ["site"]}]))
    assert "That analysis left out 15 participants whose outcome was predicted perfectly by site" in text


@pytest.mark.parametrize(("ratio", "shown"), [(0.000997, "0.0010"), (0.0996, "0.10"), (0.0994, "0.099")])
def test_a_small_ratio_has_two_significant_digits_after_rounding_too(ratio, shown):
    assert Style("default", 0.95).ratio(ratio) == shown


def test_those_in_broken_sets_are_not_counted_as_missing(write_spec, tmp_path):
    rows = [f"{n // 2},{n % 2},{int(n % 3 == 0)},{'' if n in (0, 2, 4) else n % 7}" for n in range(80)]
    (tmp_path / "people.csv").write_text("\n".join(["pair,y,x,age", *rows]))
    study = {"data": "people.csv", "outcome": {"column": "y"}, "matched_by": "pair"}
    text = results(write_spec(**study, exposures=[{"column": "x", "adjust_for": ["age"]}]))
    assert "Of the 77 participants with complete data, the adjusted analysis used the 74 participants in sets" in text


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


def test_a_sensitivity_analysis_speaks_only_of_the_intervals_that_it_gave(write_spec, tmp_path):
    rows = [f"{n % 2},{n // 2 % 2},{n % 7 < 1 + 3 * (n % 2)}," for n in range(200)]
    rows += [f"{n % 2},,{n % 7 < 1 + 3 * (n % 2)},{n % 5 < 1 + 2 * (n % 2)}" for n in range(200)]
    (tmp_path / "people.csv").write_text("\n".join(["a,b,y,measured", *rows]))
    other = [{"id": "other", "outcome": {"column": "measured"}}]
    study = {"data": "people.csv", "outcome": {"column": "y"}, "sensitivity": other}
    text = results(write_spec(**study, exposures=[{"column": "a"}, {"column": "b"}]))
    assert "the estimate for a was 6.00" in text and "gave no interval for b" in text
    assert "every interval excluded" not in text.lower()
