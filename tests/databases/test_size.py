"""The limit on distinct combinations, lowered here so that the tables can be small."""

import pytest

import reportgen
from reportgen.sources.tally import Tallies
from tests.helpers import first, refusal


@pytest.fixture
def limit(monkeypatch):
    return lambda most: monkeypatch.setattr("reportgen.sources.databases.table.MOST_COMBINATIONS", most)


def test_too_many_combinations_are_refused_before_any_is_fetched(store, spec, limit, monkeypatch):
    limit(25_000)
    monkeypatch.setattr(Tallies, "add", lambda *arguments: pytest.fail("it was fetched"))
    found = refusal(spec(store.numbers(60_000, "i % 2 AS ill, i % 3 AS x, i AS days"), characteristics=["days"]))
    assert (
        "'ill', 'days', 'x', which have more than 25,000 distinct combinations" in found and "rounds or groups" in found
    )


def test_the_limit_is_exact_and_counts_combinations_and_not_rows(store, spec, limit):
    path = spec(store.numbers(60_000, "i % 2 AS ill, sign(i % 3) AS x, i % 100 AS age"), characteristics=["age"])
    limit(200)
    assert first(reportgen.analyse(path)).table.cells == (20_000, 20_000, 10_000, 10_000)
    limit(199)
    assert "more than 199 distinct combinations" in refusal(path)


def test_a_tally_of_several_batches(store, spec):
    path = spec(store.numbers(60_001, "i % 2 AS ill, sign(i % 3) AS x, i AS days"), characteristics=["days"])
    results = reportgen.analyse(path)
    assert (results.flow.read, results.characteristics[0].everyone.quartiles[1]) == (60_001, 30_000)
