"""Specs of the public data sets, and their results without a document."""

import csv

import pytest

from reportgen.analysis.study import analyse
from reportgen.data.gather import gather
from reportgen.spec import load
from tests.helpers import SPECS

SMOKE = {"column": "smoke"}
RACES = [{"label": label, "values": [code]} for code, label in enumerate(["white", "black", "other"], 1)]
FIGURES = ("estimate", "lower", "upper", "p", "statistic")


def study(file, outcome, design, **keys):
    outcomes = {} if "outcomes" in keys else {"outcome": {"column": outcome}}
    data = {"file": str(SPECS / "data" / file)} | keys.pop("data", {})
    return {"title": "A study", "design": design, "data": data, **outcomes, **keys}


def births(**keys):
    return study("birthwt.csv", "low", keys.pop("design", "cohort"), **{"exposures": [SMOKE], **keys})


def results_of(spec):
    data = gather(load(spec))
    return analyse(data.study, data)


def birth_rows():
    with (SPECS / "data/birthwt.csv").open(newline="") as file:
        return [{name: int(value) for name, value in row.items()} for row in csv.DictReader(file)]


def written(path, rows):
    """The `data` key for these rows."""
    with path.open("w", newline="") as file:
        writer = csv.DictWriter(file, rows[0])
        writer.writeheader()
        writer.writerows(rows)
    return {"file": str(path)}


def figures(rows):
    return {
        (*row.key, name): value for row in rows for name in FIGURES if (value := getattr(row, name, None)) is not None
    }


def assert_alike(rows, others):
    assert len(figures(rows)) > 3
    assert figures(rows) == pytest.approx(figures(others), rel=1e-7, abs=1e-12)
