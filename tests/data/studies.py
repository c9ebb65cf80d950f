"""Small studies written from rows of text, and each person's value of a derived variable."""

import csv
import json
import warnings

import reportgen
from reportgen.data.reading import read
from reportgen.spec import load


def write_rows(path, columns):
    with path.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows([list(columns), *zip(*columns.values(), strict=True)])


def study_of(folder, columns=None, data=None, **keys):
    """`ill` and `x` are added unless given. They alternate so that any four rows fill a table."""
    if columns is not None:
        size = len(next(iter(columns.values())))
        filler = {"ill": [n % 2 for n in range(size)], "x": [n // 2 % 2 for n in range(size)]}
        write_rows(folder / "d.csv", filler | columns)
    spec = {"title": "A study", "design": "cohort", "outcome": {"column": "ill"}, "exposures": [{"column": "x"}]}
    source = {} if "database" in (data or {}) else {"file": "d.csv"}
    path = folder / "study.yaml"
    path.write_text(json.dumps(spec | {"data": source | (data or {})} | keys, indent=1, ensure_ascii=False), "utf-8")
    return path


def analysed(spec):
    """The results, and the warnings as one text."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        results = reportgen.analyse(spec)
    return results, "\n".join(str(warning.message) for warning in caught)


def derived(folder, formula, columns, data=None):
    """The formula's result for each row as text, with None for missing."""
    size = len(next(iter(columns.values())))
    spec = load(study_of(folder, {**columns, "line": range(size)}, data, derive={"new": formula, "own": "line + new"}))
    dataset = read(spec, spec.study.data, lambda share: None)
    tally = dataset.tally(["own"])
    coder = dataset.coder(tally, "new")
    by_row = sorted(zip(tally.first_row.tolist(), coder.codes.tolist(), strict=True))
    return [None if coder.missing[code] else coder.column.values[code].text for _, code in by_row]
