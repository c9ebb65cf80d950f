"""A sentence says which analysis, people and comparisons it speaks of, and says so once."""

from reportgen.document.prose.phrases import citing
from reportgen.document.prose.sensitivity_names import without_repeated_names
from tests.findings.texts import birth_weight, from_rows, results
from tests.helpers import typed

NAMES = {"a": "the analysis of adults", "b": "the analysis of men"}


def test_an_analysis_is_not_named_again_unless_two_were_last_spoken_of():
    one = "It was 2 in the analysis of men. It was 3 for age. It included 1 in the analysis of men."
    assert without_repeated_names(one, NAMES).endswith("It included 1 in that sensitivity analysis.")
    two = "It was 2 in the analysis of adults and 3 in the analysis of men. It included 1 in the analysis of men."
    assert without_repeated_names(two, NAMES) == two


def test_a_table_is_not_cited_inside_a_labels_own_brackets():
    assert citing("It was 2 for class F (lowest).", "Table 1") == "It was 2 for class F (lowest) (Table 1)."
    assert citing("It was 2 (1 to 3).", "Table 1") == "It was 2 (1 to 3; Table 1)."


def test_the_methods_compared_are_of_named_exposures_where_others_have_no_table(write_spec):
    race = {"column": "race", "levels": [{"label": f"group {n}", "values": [n]} for n in (1, 2, 3)]}
    text = birth_weight(write_spec, race, {"column": "age", "per": 5})
    assert "For race" in text.split("# Comparison of interval methods")[1] and "both comparisons" not in text


def test_methods_that_gave_no_interval_are_not_said_to_agree(write_spec):
    exposures = [typed(13, 0, 17, 49), typed(40, 10, 10, 40, label="age")]
    assert "all methods that could be applied" in results(write_spec(exposures=exposures))


def test_an_interval_that_mainly_widened_is_not_called_closer(write_spec, tmp_path):
    cells = {(1, 1, 1): 10, (1, 1, 0): 40, (1, 0, 0): 219, (0, 1, 1): 14, (0, 1, 0): 44, (0, 0, 0): 788}
    rows = [(*cell, count) for cell, count in cells.items()]
    other = [{"label": "with severe disease as the outcome", "outcome": {"column": "severe"}}]
    text = results(
        from_rows(
            write_spec, tmp_path, "x,y,severe,n", rows, sensitivity=other, confidence_level=0.98, measure="risk-ratio"
        )
    )
    assert "less precise" in text and "closer to 1" not in text


def test_levels_that_show_nothing_are_called_imprecise_if_they_are(write_spec, tmp_path):
    rows = [(x, y, n) for x, cases in enumerate((26, 18, 23)) for y, n in ((1, cases), (0, 39 - cases))]
    exposure = {"column": "x", "levels": [{"label": f"drug {n}", "values": [n]} for n in range(3)]}
    assert "but the estimates were imprecise" in results(
        from_rows(write_spec, tmp_path, "x,y,n", rows, exposures=[exposure])
    )
