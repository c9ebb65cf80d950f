"""Every value that differs between two results, ignoring the last digits in which machines disagree."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import fields
from typing import Any, NamedTuple

from reportgen.analysis.estimates import Place
from reportgen.analysis.results import Results
from reportgen.analysis.serialise import plain

RELATIVE_TOLERANCE = 1e-7
# Wording may change in any release. Newton's last steps are noise, and their outcome is compared as the limits.
_NOT_RESULTS = ("interpretation", "cautions", "reason", "iterations", "revision")
_ROW_KEYS = (*(field.name for field in fields(Place)), "measure", "kind")
FLAT_LISTS = (("estimates",), ("tests",), ("models",))
ABSENT = "(absent)"


class Difference(NamedTuple):
    path: tuple[str, ...]
    old: Any
    new: Any

    def __str__(self) -> str:
        return f"{'.'.join(self.path)}: {_brief(self.old)} → {_brief(self.new)}"


def _brief(value: Any) -> str:
    text = f"{value:.8g}" if isinstance(value, float) else "null" if value is None else str(value)
    return "(present)" if isinstance(value, dict) else text if len(text) <= 70 else text[:69] + "…"


def row_name(row: Mapping[str, Any]) -> str:
    """A row of the flat lists, as it stands in a path."""
    return "/".join(row[key] for key in _ROW_KEYS if row.get(key) is not None)


def differences(old: Results, new: Results) -> list[Difference]:
    return list(differing_values(plain(old), plain(new)))


def differing_values(old: Any, new: Any, path: tuple[str, ...] = ()) -> Iterator[Difference]:
    if isinstance(old, list) and isinstance(new, list) and any(isinstance(item, dict) for item in old + new):
        old, new = _by_name(old, path), _by_name(new, path)
        if path == ("exposures",) and list(old) != list(new) and sorted(old) == sorted(new):
            yield Difference((*path, "order"), ", ".join(old), ", ".join(new))
    if isinstance(old, dict) and isinstance(new, dict):
        for key in old | new:
            if key not in _NOT_RESULTS or path == ("exposures",):
                yield from differing_values(old.get(key, ABSENT), new.get(key, ABSENT), (*path, key))
    elif not _same(old, new, path):
        yield Difference(path, old, new)


def _by_name(items: list[Any], path: tuple[str, ...]) -> dict[str, Any]:
    named: dict[str, Any] = {}
    for index, item in enumerate(items):
        name = str(index)
        if path == ("exposures",):
            name = item["id"]
        elif path in FLAT_LISTS:
            name = row_name(item)
        named[f"{name} ({index})" if name in named else name] = item
    return named


def _floor(path: tuple[str, ...]) -> float:
    """A p-value or a ratio is compared by its leading digits however small; these can be zero up to rounding."""
    if path and path[-1] in ("statistic", "log10_p", "actual_level", "minimum", "mean"):
        # A likelihood ratio is the difference of two sums that grow with the study.
        return 1e-7 if path[0] == "tests" else 1e-10
    return 1e-15 if any(part.endswith(("risk_difference", "risk-difference")) for part in path) else 1e-305


def _same(old: Any, new: Any, path: tuple[str, ...]) -> bool:
    if isinstance(old, list) and isinstance(new, list):
        return len(old) == len(new) and all(_same(*pair, path) for pair in zip(old, new, strict=True))
    if isinstance(old, float) and isinstance(new, float):
        return math.isclose(old, new, rel_tol=RELATIVE_TOLERANCE, abs_tol=_floor(path))
    return bool(old == new)
