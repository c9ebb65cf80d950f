"""Several rows for each person, of which `include` picks one."""

import random

import pytest

import reportgen
from reportgen.errors import InputError
from tests.sources.people import LINE_LIST, PEOPLE, TABLE, csv, table, warned

HEADER = "patient_id,visit,ill,ate"
VISITS = [row for n, ill, ate in PEOPLE for row in ((n, 1, "no", "no"), (n, 2, ill, ate))]


def report(spec, folder):
    return "".join(file.read_text("utf-8") for file in reportgen.build(spec, folder, "md").folder.glob("*.md"))


def test_without_an_id_the_flow_is_said_to_count_rows(study):
    assert "each row counts as a person" in warned(study(csv(HEADER, VISITS)))
    assert "the other rows as ineligible people; set data.id to 'patient_id'" in warned(study(include={"visit": 2}))


@pytest.mark.parametrize("seed", range(3))
def test_include_chooses_the_row_in_any_order(study, either_parser, seed):
    rows = [*VISITS, (1, 1, "no", "no"), (1, 3, "no", "no")]
    random.Random(seed).shuffle(rows)
    spec = study(csv(HEADER, rows), id="patient_id", include={"visit": 2})
    assert table(spec) == (TABLE, 21)
    flow = reportgen.analyse(spec).flow
    assert (flow.ineligible, flow.preparation.repeats_removed, flow.preparation.repeats) == (1, 21, "include")


def test_the_report_counts_people(study, tmp_path):
    text = report(study(csv(HEADER, VISITS), id="patient_id", include={"visit": 2}), tmp_path)
    assert "40 records, of which at most one for each participant was eligible" in text


def test_a_person_is_ineligible_by_the_rule_that_their_own_visit_fails(study):
    rows = [*VISITS, (1, 1, "no", "no"), (1, 2, "no", "no")]
    spec = study(csv(HEADER, rows), id="patient_id", include={"visit": 2, "patient_id": {"from": 100}})
    assert [exclusion.outside for exclusion in reportgen.analyse(spec).flow.exclusions] == [0, 1]


def test_a_rule_may_be_derived_from_a_joined_column(study, tmp_path):
    (tmp_path / "plan.csv").write_text(csv("visit,week", [(1, 0), (2, 12)]))
    data = {"id": "patient_id", "join": {"file": "plan.csv", "by": "visit"}, "include": {"late": "yes"}}
    assert table(study(csv(HEADER, VISITS), keys={"derive": {"late": "week > 6"}}, **data)) == (TABLE, 20)


def test_two_eligible_rows_are_refused(study):
    with pytest.raises(InputError, match=r"meet data\.include, 'patient_id' is the same in rows 3 and 42") as error:
        table(study(csv(HEADER, [*VISITS, VISITS[1]]), id="patient_id", include={"visit": 2}))
    assert "101" not in str(error.value).partition("d.csv")[2]


def test_repeats_that_defeat_include_are_named(study):
    with pytest.raises(InputError, match=r"remove data\.repeats"):
        table(study(csv(HEADER, VISITS), id="patient_id", repeats="first", include={"visit": 2}))


@pytest.mark.parametrize("repeats", ["first", "last"])
def test_a_join_says_which_row_it_kept(study, tmp_path, repeats):
    (tmp_path / "lab.csv").write_text(csv("id,visit", [row[:2] for row in VISITS]))
    spec = study(LINE_LIST, id="id", join={"file": "lab.csv", "repeats": repeats})
    assert reportgen.analyse(spec).flow.preparation.joins[0].repeats == repeats
    assert f"keeping the {repeats} in its order removed 20 rows" in report(spec, tmp_path)
