import pandas as pd
import pyreadstat
import pytest

import reportgen
from reportgen.data.gather import gather
from reportgen.spec import load
from tests.data.studies import study_of

FRAME = pd.DataFrame({"ill": [0, 1] * 4, "x": [0, 0, 1, 1] * 2, "sex": [1] * 4 + [2] * 4})
LABELS = {"ill": "gastroenteritis", "x": "eating rice", "sex": "Sex at birth"}


@pytest.fixture
def labelled(tmp_path):
    def write(labels=LABELS, **keys):
        values = {"x": {0: "No", 1: "Yes"}, "sex": {1: "Male", 2: "Female"}}
        pyreadstat.write_dta(FRAME, tmp_path / "d.dta", column_labels=labels, variable_value_labels=values)
        return study_of(tmp_path, data={"file": "d.dta"}, **keys)

    return write


def test_labels_come_from_the_file_and_ids_and_placeholders_stay(labelled, tmp_path):
    spec = labelled(
        exposures=[{"column": "x", "stratify_by": "sex"}], characteristics="sex", text={"results": "Of {x.n} people."}
    )
    built = reportgen.build(spec, tmp_path, "html")
    results, exposure = built.results, built.results.exposures[0]
    assert (results.outcome, exposure.id, exposure.label) == ("gastroenteritis", "x", "eating rice")
    assert exposure.stratified_by == (results.characteristics[0].label,) == ("Sex at birth",)
    assert exposure.exposed_label is None
    assert gather(load(spec)).study.outcome.key == "ill"
    assert "Of 8 people." in next(built.folder.glob("*.html")).read_text("utf-8")


def test_the_specs_own_label_wins(labelled):
    exposure = reportgen.analyse(labelled(exposures=[{"column": "x", "label": "rice"}])).exposures[0]
    assert (exposure.id, exposure.label) == ("rice", "rice")


def test_value_labels_name_the_groups(labelled):
    exposure = reportgen.analyse(labelled(exposures=[{"column": "sex", "exposed": 2, "unexposed": "male"}])).exposures[
        0
    ]
    assert (exposure.exposed_label, exposure.unexposed_label) == ("the “Female” group", "the “Male” group")


def test_a_label_that_two_columns_share_is_not_used_and_a_question_is_quoted(labelled):
    labels = {"ill": "Were\x02 you ill?", "x": "Did you eat", "sex": "Did you eat"}
    results = reportgen.analyse(labelled(labels, characteristics="sex"))
    assert (results.outcome, results.exposures[0].label) == ("the answer “yes” to “Were you ill?”", "x")


@pytest.mark.parametrize(
    ("label", "values", "coding", "name"),
    [
        ("Vital status", {0: "Alive", 1: "Dead"}, {}, "“Dead” (Vital status)"),
        ("Vital status", {0: "Alive", 1: "Dead"}, {"cases": 0, "noncases": "dead"}, "“Alive” (Vital status)"),
        ("Survived", {0: "No", 1: "Yes"}, {"cases": "no", "noncases": "yes"}, "“No” (Survived)"),
        ("Do you smoke?", {0: "Never", 1: "Daily"}, {}, "the answer “Daily” to “Do you smoke?”"),
        ("Score", {}, {"cases": {"from": 1}, "noncases": {"below": 1}}, "Score (1 or more)"),
        ("asthma", {0: "Control", 1: "Case"}, {}, "asthma"),
    ],
)
def test_an_outcome_is_named_by_the_value_that_makes_a_case(tmp_path, label, values, coding, name):
    pyreadstat.write_sav(FRAME, tmp_path / "d.sav", column_labels={"ill": label}, variable_value_labels={"ill": values})
    study = gather(load(study_of(tmp_path, data={"file": "d.sav"}, outcome={"column": "ill", **coding}))).study
    assert (study.outcome.name, study.outcome.key) == (name, "ill")


def test_an_exposure_is_named_by_its_value_where_its_groups_are_not(labelled):
    exposure = reportgen.analyse(labelled(exposures=[{"column": "x", "exposed": 0, "unexposed": 1}])).exposures[0]
    assert (exposure.id, exposure.label) == ("x", "“No” (eating rice)")


def test_a_definition_gives_the_label_of_each_code(labelled):
    coding = reportgen.analyse(labelled(derive={"f": "sex == 2 or x in [0, 7]"})).coding
    assert coding[-1].definition == "yes if sex is 2 (Female) or (x is one of 0 (No) and 7); otherwise no"
