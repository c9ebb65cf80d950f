"""A cell that shows 60% holds 0.6, and a spec may well be written from what is shown."""

import re
from collections.abc import Iterator

from reportgen.errors import quoted
from reportgen.sources.row_source import RowSource
from reportgen.sources.values import fold
from reportgen.spec import Spec

_NUMBER = re.compile(r"(?<![\w.])[0-9]+(?:\.[0-9]+)?")
_CODING_KEYS = ("exposed", "unexposed", "cases", "noncases", "controls", "levels", "cuts", "values", "from", "below")


def _numbers(node: object) -> Iterator[float]:
    if isinstance(node, str):
        yield from map(float, _NUMBER.findall(node))
    elif isinstance(node, list):
        for item in node:
            yield from _numbers(item)
    elif isinstance(node, dict):
        for key in _CODING_KEYS:
            yield from _numbers(node.get(key))


def _limits(node: object, column: str) -> Iterator[float]:
    """The numbers that the spec compares a column with, in selectors, cuts, `include` and formulas."""
    if isinstance(node, list):
        for item in node:
            yield from _limits(item, column)
    elif isinstance(node, dict):
        if fold(str(node.get("column"))) == column:
            yield from _numbers(node)
        for key, item in node.items():
            if key == "include" and isinstance(item, dict):
                yield from _numbers([rule for name, rule in item.items() if fold(name) == column])
            elif key == "derive" and isinstance(item, dict):
                name, number = rf"(?<!\w)`?{re.escape(column)}`?(?!\w)", _NUMBER.pattern
                for formula in item.values():
                    for pair in re.findall(
                        rf"{name} ?[<>=!]+ ?({number})|({number}) ?[<>=!]+ ?{name}", fold(str(formula))
                    ):
                        yield from _numbers(list(pair))
            else:
                yield from _limits(item, column)


def warn_of_percentages(source: RowSource, header: str, name: str, spec: Spec) -> None:
    """`name` is what the spec calls the column that is `header` in its file."""
    if header not in source.percentages:
        return
    cause = f"column {quoted(header)} has percentage cells, and one that shows 60% holds 0.6"
    if source.percentages[header]:
        source.warn(f"{cause}, while others hold plain numbers above 1; put the whole column on one scale")
    elif large := [limit for limit in _limits(spec.tree.value, fold(name)) if limit >= 1]:
        source.warn(f"{cause}; if the spec's {large[0]:g} means {large[0]:g}%, write {large[0] / 100:g}")
