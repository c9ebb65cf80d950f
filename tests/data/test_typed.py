import pytest

import reportgen


def typed(exposed, unexposed):
    rows = {"exposed": exposed, "unexposed": unexposed}
    table = {name: {"cases": cases, "noncases": noncases} for name, (cases, noncases) in rows.items()}
    return {"title": "A study", "design": "cohort", "exposures": [{"label": "rice", "table": table}]}


@pytest.mark.parametrize(("unexposed", "cause"), [((3, 4), "has no one in the group 'exposed'"), ((0, 0), "is empty")])
def test_a_typed_table_that_lacks_people_warns_and_is_still_analysed(unexposed, cause):
    with pytest.warns(UserWarning, match=f"the typed table of 'rice' {cause}"):
        results = reportgen.analyse(typed((0, 0), unexposed))
    assert results.exposures[0].counts.total == sum(unexposed)


@pytest.mark.filterwarnings("error")
def test_one_empty_cell_does_not():
    assert reportgen.analyse(typed((0, 2), (3, 4))).exposures[0].counts.total == 9
