"""Numbering tables, figures and citations, once the order of the document is known."""

import itertools
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import is_dataclass, replace
from typing import Any

from reportgen.document.model.blocks import Block, Figure, Grid, Heading, Items, SideBySide, split_at_supplement
from reportgen.document.model.drawing import Drawing
from reportgen.document.model.references import reference
from reportgen.document.model.text import CITATION, CROSS_REFERENCE, LINK, SHOWN_AS, listed, raised, unbroken

_CITED = re.compile(f"([\\w’.,)]{{0,20}}){CITATION}(.*?){CITATION}([,;.]?)")
_REFERRED = re.compile(f"{CROSS_REFERENCE}(.*?){CROSS_REFERENCE}")


def captioned(blocks: Sequence[Block]) -> Iterator[Grid | Figure]:
    for block in blocks:
        for part in (block.left, block.right) if isinstance(block, SideBySide) else (block,):
            if isinstance(part, Grid | Figure) and part.caption:
                yield part


def numbered(blocks: Sequence[Block]) -> list[Block]:
    """The blocks with every number filled in. The paper and the supplement each end with the sources that they cite."""
    paper, supplement = split_at_supplement(blocks)
    numbers = _numbers(paper, "") | _numbers(supplement, "S")
    return [
        *_resolved(paper, numbers, Heading(1, "References", "references")),
        *_resolved(supplement, numbers, Heading(1, "Supplementary references", "supplement-references")),
    ]


def _numbers(blocks: Sequence[Block], prefix: str) -> dict[str, str]:
    names, counters = {Grid: "Table", Figure: "Figure"}, {Grid: itertools.count(1), Figure: itertools.count(1)}
    return {part.anchor: f"{names[type(part)]} {prefix}{next(counters[type(part)])}" for part in captioned(blocks)}


def _position(number: str) -> tuple[bool, bool, int]:
    """The paper's come before the supplement's, and in each the tables before the figures."""
    kind, counter = number.split()
    return counter.startswith("S"), kind == "Figure", int(counter.removeprefix("S"))


def _links(numbers: Sequence[str]) -> str:
    parts = []
    for _, group in itertools.groupby(sorted(set(numbers), key=_position), lambda number: _position(number)[:2]):
        alike = list(group)
        if len(alike) == 1:
            parts.append(unbroken(LINK + alike[0] + LINK))
            continue
        links = [f"{LINK}{number}{SHOWN_AS}{number.split()[1]}{LINK}" for number in alike]
        if len(alike) > 2 and _position(alike[-1])[2] - _position(alike[0])[2] == len(alike) - 1:
            links = [f"{links[0]}–{links[-1]}"]
        parts.append(listed([unbroken(f"{alike[0].split()[0]}s {links[0]}"), *links[1:]]))
    return "; ".join(parts)


def _resolved(blocks: Sequence[Block], numbers: Mapping[str, str], references_heading: Heading) -> list[Block]:
    cited: dict[str, int] = {}

    def citation(found: re.Match[str]) -> str:
        order = sorted(cited.setdefault(key, len(cited) + 1) for key in found[2].split(","))
        # A citation follows the punctuation, and never starts a line.
        return unbroken(found[1] + found[3] + raised(",".join(map(str, order))))

    def resolve(value: Any) -> Any:
        if isinstance(value, str):
            text = _REFERRED.sub(lambda found: _links([numbers[anchor] for anchor in found[1].split(",")]), value)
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
    if cited:
        resolved += [references_heading, Items(tuple(map(reference, cited)), 1, "references")]
    return resolved
