"""The epidemic curve: its counts, its words and its axes."""

import itertools
import json
import random
import sqlite3
from datetime import datetime, timedelta

import pandas as pd
import pytest

from reportgen.analysis.serialise import dumps, load_results
from reportgen.data.gather import gather
from reportgen.document.context import Context
from reportgen.document.figures.epidemic import epidemic_figure
from reportgen.document.model.drawing import Label, Shape
from reportgen.document.model.fonts import text_width
from reportgen.document.model.text import plain, refer
from reportgen.document.prose.onset import onset_sentence
from reportgen.errors import InputError
from reportgen.spec import load
from tests.data.studies import study_of
from tests.descriptive.building import context_of, results_of

OUTCOME = {"label": "diarrhoea", "column": "ill", "onset": "onset"}


def outbreak(folder, onsets, data=None, **keys):
    """These cases, and two people who were not ill and whose onset must be ignored."""
    columns = {"ill": [1] * len(onsets) + [0, 0], "onset": [*onsets, "2001-01-01", "not ill"]}
    return study_of(folder, columns, data, **{"outcome": OUTCOME} | keys)


def june(*days):
    return [f"2024-06-{day:02}" if day else "" for day in days]


def sentence(spec):
    return plain(onset_sentence(context_of(spec))).replace(refer("epidemic-curve-diarrhoea"), "Figure")


@pytest.mark.parametrize("seed", range(40))
def test_any_span_is_counted_whole_and_drawn_legibly(tmp_path, seed):
    generator, span = random.Random(seed), timedelta(hours=3 * 1.38**seed)
    start = datetime(1930, 1, 1) + timedelta(days=generator.randrange(20_000), hours=generator.randrange(24))
    onsets = [start + span * generator.random() for _ in range(generator.choice([4, 40, 400]))]
    context = context_of(outbreak(tmp_path, [f"{onset:%Y-%m-%d %H:%M}" for onset in onsets]))
    bins = context.results.epidemic_curve.bins
    edges = [datetime.fromisoformat(edge) for edge in bins.edges]
    assert list(bins.counts) == [sum(a <= onset < b for onset in onsets) for a, b in itertools.pairwise(edges)]
    assert sum(bins.counts) == len(onsets)
    assert 7 <= len(bins.counts) <= 112
    assert bins.unit != "week" or {edge.weekday() for edge in edges} == {0}
    assert bins.unit not in ("month", "year") or {edge.day for edge in edges} == {1}

    drawing = epidemic_figure(context).drawing
    assert sum(isinstance(mark, Shape) for mark in drawing.marks) == sum(map(bool, bins.counts))
    labels = [mark for mark in drawing.marks if isinstance(mark, Label)]
    assert all(label.text.isdigit() for label in labels if label.anchor == "end")
    dates = [(m.y, m.x, text_width(m.text, m.size) / 2) for m in labels if m.anchor == "middle"]
    assert len(dates) > 3
    assert all(half <= x <= drawing.width - half + 1e-9 for _, x, half in dates)
    assert all(a[0] != b[0] or a[1] + a[2] < b[1] - b[2] for a, b in itertools.pairwise(sorted(dates)))


@pytest.mark.parametrize(
    ("onsets", "expected"),
    [
        (
            june(1, 2, 2, 2, 5, None),
            "Onset of diarrhoea was between 1 June and 5 June 2024, with a peak of 3 cases on 2 June. "
            "The date of onset was missing for 1 of 6 cases (Figure).",
        ),
        (june(1, 1, 2, 3, 3), "and the highest count, 2 cases, was reached on 1 June and on 3 June (Figure)."),
        (june(1, 2, 9), "with no single peak and at most 1 case in any day (Figure)."),
        (june(4, 4), "Onset of diarrhoea was on 4 June 2024 (Figure)."),
        (june(None, None), "No case of diarrhoea had a recorded date of onset."),
        (
            ["2023-12-31 22:10", "2023-12-31 22:50", "2024-01-01 03:00"],
            "between 22:10 on 31 December 2023 and 03:00 on 1 January 2024, "
            "with a peak of 2 cases from 22:00 to 22:59 on 31 December 2023 (Figure).",
        ),
    ],
)
def test_the_sentence(tmp_path, onsets, expected):
    assert sentence(outbreak(tmp_path, onsets)).endswith(expected)


def test_a_stray_date_is_told_and_does_not_flatten_the_curve(tmp_path):
    spec = outbreak(tmp_path, [*june(1, 2, 2, 3, 3, 3, 4, 9), "2042-06-03"])
    curve = results_of(spec).epidemic_curve
    assert (curve.bins.unit, curve.drawn.cases, curve.late.cases, curve.early) == ("day", 8, 1, None)
    assert curve.bins.counts == (0, 1, 2, 3, 1, 0, 0, 0, 0, 1, 0)
    assert "first at row 10" in "".join(gather(load(spec)).warnings)
    for text in (sentence(spec), plain(epidemic_figure(context_of(spec)).note)):
        assert "on 3 June 2042 in 1 case, too far from the rest" in text
    assert load_results(dumps(results_of(spec)), spec).epidemic_curve == curve


def test_a_second_wave_is_not_stray(tmp_path):
    curve = results_of(outbreak(tmp_path, june(1, 2, 3) * 6 + ["2024-11-05"] * 6)).epidemic_curve
    assert (curve.drawn.cases, curve.late, curve.bins.unit) == (24, None, "week")


def test_hours_need_a_time_for_every_case(tmp_path):
    context = context_of(outbreak(tmp_path, ["2024-06-01 20:00", "2024-06-01 23:00", "2024-06-02"]))
    assert context.results.epidemic_curve.bins.unit == "day"
    assert "1 case had a date but no time" in epidemic_figure(context).note
    assert results_of(outbreak(tmp_path, ["2024-06-01 00:00", "2024-06-02 00:00"])).epidemic_curve.bins.unit == "day"


def test_day_and_month_are_never_guessed(tmp_path):
    onsets = ["01/06/2024", "02/06/2024"]
    with pytest.raises(InputError, match=r"data\.date_order"):
        results_of(outbreak(tmp_path, onsets))
    assert results_of(outbreak(tmp_path, onsets, {"date_order": "mdy"})).epidemic_curve.drawn.last == "2024-02-06"


@pytest.mark.parametrize(
    ("value", "message"),
    [("soon", "not a date"), ("2024-02-30", "not a possible date"), ("21:30", "no date"), ("45444", "a number")],
)
def test_a_bad_onset_is_refused_with_its_row(tmp_path, value, message):
    with pytest.raises(InputError, match=rf"d\.csv:3.*{message}"):
        results_of(outbreak(tmp_path, ["2024-06-01", value]))


def test_weights_formulas_and_a_database_agree_with_plain_rows(tmp_path, monkeypatch):
    expected = results_of(outbreak(tmp_path, june(1, 1, 1, 4, 4, None))).epidemic_curve
    columns = {"ill": [1, 1, 1, 1, 0], "x": [1, 0, 1, 0, 1], "n": [3, 2, 1, 0, 5]}
    columns |= {"told": june(1, None, None, 28, 9), "seen": june(2, 4, None, 28, 9)}
    keys = {"outcome": OUTCOME, "derive": {"onset": "coalesce(told, seen)"}}
    assert results_of(study_of(tmp_path, columns, {"weight": "n"}, **keys)).epidemic_curve == expected
    connection = sqlite3.connect(tmp_path / "d.db")
    pd.DataFrame(columns).to_sql("people", connection)
    connection.close()
    monkeypatch.setenv("OUTBREAK_URL", f"sqlite:///{tmp_path / 'd.db'}")
    data = {"weight": "n", "database": {"url_env": "OUTBREAK_URL", "table": "people"}}
    assert results_of(study_of(tmp_path, None, data, **keys)).epidemic_curve == expected


def test_each_outcome_with_an_onset_has_its_own_curve(tmp_path):
    columns = {"ill": [1, 1, 1, 0], "fever": [0, 1, 0, 1], "rash": [1, 0, 0, 1], "onset": june(1, 2, 3, 4)}
    outcomes = [OUTCOME, {"column": "fever", "onset": "onset"}, {"column": "rash"}]
    spec = study_of(tmp_path, columns, outcomes=outcomes)
    spec.write_text(json.dumps({key: value for key, value in json.loads(spec.read_text()).items() if key != "outcome"}))
    context = context_of(spec)
    fever, rash = (Context(further.results, context.style) for further in context.results.further_outcomes)
    assert (fever.results.epidemic_curve.drawn.first, fever.results.epidemic_curve.cases) == ("2024-06-02", 2)
    assert epidemic_figure(fever).anchor != epidemic_figure(context).anchor
    assert (epidemic_figure(rash), onset_sentence(rash)) == (None, None)
