"""Numbering tables, figures and citations, once the order of the document is known."""

import itertools
import re
from collections.abc import Iterator, Sequence
from dataclasses import is_dataclass, replace
from typing import Any

from reportgen.document.model.blocks import Block, Figure, Grid, Items, SideBySide
from reportgen.document.model.drawing import Drawing
from reportgen.document.model.references import reference
from reportgen.document.model.text import CITATION, CROSS_REFERENCE, raised, unbroken

_CITED = re.compile(f"([\\w’.,)]{{0,20}}){CITATION}(.*?){CITATION}([,;.]?)")
_REFERRED = re.compile(f"{CROSS_REFERENCE}(.*?){CROSS_REFERENCE}")


def captioned(blocks: Sequence[Block]) -> Iterator[Grid | Figure]:
    for block in blocks:
        for part in (block.left, block.right) if isinstance(block, SideBySide) else (block,):
            if isinstance(part, Grid | Figure) and part.caption:
                yield part


def numbered(blocks: Sequence[Block]) -> tuple[list[Block], Items]:
    """The blocks with every number filled in, and the reference list."""
    counters = {Grid: map("Table {}".format, itertools.count(1)), Figure: map("Figure {}".format, itertools.count(1))}
    numbers = {part.anchor: next(counters[type(part)]) for part in captioned(blocks)}
    cited: dict[str, int] = {}

    def citation(found: re.Match[str]) -> str:
        order = sorted(cited.setdefault(key, len(cited) + 1) for key in found[2].split(","))
        # A citation follows the punctuation, and never starts a line.
        return unbroken(found[1] + found[3] + raised(",".join(map(str, order))))

    def resolve(value: Any) -> Any:
        if isinstance(value, str):
            text = _REFERRED.sub(lambda found: unbroken(numbers[found[1]]), value)
            return _CITED.sub(citation, text) if CITATION in text else text
        if isinstance(value, tuple):
            return tuple(map(resolve, value))
        if not is_dataclass(value) or isinstance(value, type | Drawing):
            return value
        changes = {name: resolve(item) for name, item in vars(value).items()}
        if isinstance(value, Grid | Figure):
            changes["number"] = numbers.get(value.anchor, "")
        return replace(value, **changes)

    resolved = [resolve(block) for block in blocks]
    return resolved, Items(tuple(map(reference, cited)), 1, "references")
