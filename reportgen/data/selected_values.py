"""Naming an outcome or exposure by the values that it selects.

A file's label names a variable ("Vital status") or asks a question, but the report speaks of a state ("Dead").
"""

import numpy as np

from reportgen.data import answers
from reportgen.data.selecting import describe
from reportgen.sources.column import Column
from reportgen.sources.values import fold
from reportgen.spec.selectors import Selector

_SAYS_NO_MORE = {*answers.YES, "1", "case", "cases", "present", "exposed"}


def selected(column: Column, selector: Selector | None, code: int) -> list[str]:
    """The labels of a group's values, or else the values. With no selector, `code` is 1 for yes and 0 for no."""
    if selector is None:
        words, opposite = (answers.YES, answers.NO) if code else (answers.NO, answers.YES)
        chosen = column.matching([*words, str(code)]) & ~column.matching(opposite)
        return [column.labels[i] for i in np.flatnonzero(chosen).tolist() if i in column.labels][:1] or [words[0]]
    names = []
    for word in selector.words:
        names += [column.labels.get(i, word) for i in np.flatnonzero(column.matching([word])).tolist()] or [word]
    return list(dict.fromkeys(names))


def with_values(label: str, column: Column, selector: Selector | None) -> str:
    if selector and selector.ranges:
        return f"{label} ({describe(selector)})"
    values = selected(column, selector, 1)
    listed = " or ".join(f"“{value}”" for value in values)
    if label.endswith("?”"):
        return f"the answer {listed} to {label}"
    if {fold(value) for value in values} <= {*_SAYS_NO_MORE, fold(label)}:
        return label
    if all(value.isdigit() for value in values):
        return f"{label} (code {' or '.join(values)})"
    return f"{listed} ({label})"
