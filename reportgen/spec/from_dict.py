"""A spec given as a dict. It is written out as YAML, which is then read, hashed and attached like any other."""

import datetime
import os
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from decimal import Decimal
from pathlib import Path
from typing import Any

import numpy as np
import yaml

from reportgen.errors import InputError, Problem
from reportgen.spec import yaml_tree
from reportgen.spec.yaml_tree import MAX_DEPTH, Location

# Not a file: it names the output folder, and makes the spec's paths start from the working folder.
DICT_PATH = Path("study")


def _subscripts(location: Location) -> str:
    return "spec" + "".join(f"[{key!r}]" for key in location)


def _plain(value: Any, location: Location) -> Any:
    if len(location) > MAX_DEPTH:
        raise InputError(Problem("spec", None, f"it nests deeper than {MAX_DEPTH} levels; check for a loop"))
    if isinstance(value, np.floating):
        return float(str(value))
    if isinstance(value, np.datetime64 | datetime.date | datetime.time | Decimal):
        return str(value).removesuffix(" 00:00:00")
    if isinstance(value, np.generic):
        return value.item()
    if value is None or type(value) in (bool, int, float):
        return value
    if isinstance(value, str | os.PathLike):
        return "".join(os.fspath(value))
    if isinstance(value, Mapping):
        return {str(key): _plain(item, (*location, str(key))) for key, item in value.items()}
    if isinstance(value, Iterable) and not isinstance(value, bytes | Iterator) and getattr(value, "ndim", 1) == 1:
        items = sorted(value, key=str) if isinstance(value, set | frozenset) else value
        return [_plain(item, (*location, index)) for index, item in enumerate(items)]
    remedy = "use text, numbers, dates, lists and dicts, and pass a DataFrame as data="
    raise InputError(Problem(_subscripts(location), None, f"a spec cannot hold a {type(value).__name__}; {remedy}"))


def as_yaml(spec: Mapping[str, Any]) -> bytes:
    return yaml.safe_dump(_plain(spec, ()), sort_keys=False, allow_unicode=True, width=1 << 30).encode()


@contextmanager
def naming_keys(spec: object) -> Iterator[None]:
    """A dict has no lines to point at, so its problems name their keys."""
    try:
        yield
    except InputError as error:
        if not isinstance(spec, Mapping) or not any(problem.file is DICT_PATH for problem in error.problems):
            raise
        tree = yaml_tree.parse(as_yaml(spec).decode(), DICT_PATH)
        keys = {line: location for location, line in tree.lines.items()}

        def named(problem: Problem) -> Problem:
            # Line 1 also stands for the spec as a whole.
            location = keys.get(problem.line, ()) if problem.line and problem.line > 1 else ()
            return Problem(_subscripts(location), None, problem.message) if problem.file is DICT_PATH else problem

        raise InputError(*map(named, error.problems)) from None
