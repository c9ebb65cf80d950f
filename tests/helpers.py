import os
import subprocess
import sys
from pathlib import Path

import pytest

import reportgen

ROOT = Path(__file__).parents[1]
SPECS = ROOT / "study_specs"
FIXTURES = ROOT / "tests/fixtures"
ENVIRONMENT = {**os.environ, "PYTHONPATH": str(ROOT)}
COMMAND = [sys.executable, "-m", "reportgen"]


def counts(a, b, c, d):
    return {"exposed": {"cases": a, "noncases": b}, "unexposed": {"cases": c, "noncases": d}}


def typed(*cells, label="smoking", **more):
    return {"label": label, "table": counts(*cells), **more}


def stratified(*tables, label="smoking"):
    strata = [{"label": f"site {n}", **counts(*cells)} for n, cells in enumerate(tables, 1)]
    return {"label": label, "strata": strata, "strata_label": "site"}


def first(results):
    return results.exposures[0].comparisons[0]


def row(rows, **where):
    """The one row of a flat list that has these values, and is not about a subgroup unless asked."""
    where = {"subgroup": None, **where}
    (found,) = [r for r in rows if all(getattr(r, key) == value for key, value in where.items())]
    return found


def refusal(spec):
    with pytest.raises(reportgen.InputError) as caught:
        reportgen.analyse(spec)
    return str(caught.value)


def run(*arguments, env=None, **options):
    """The command in a process of its own."""
    command = [*COMMAND, *map(str, arguments)]
    return subprocess.run(command, env=ENVIRONMENT | (env or {}), capture_output=True, encoding="utf-8", **options)


def needs(condition, what):
    """Skips on a developer's machine that lacks a tool. CI installs them all, so there it fails."""
    if not condition:
        (pytest.fail if os.environ.get("REPORTGEN_TEST_EVERYTHING") else pytest.skip)(f"needs {what}")
