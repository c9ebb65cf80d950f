"""The document that every format renders. All strings are inline text (see text.py) unless they are names."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, is_dataclass, replace
from typing import Literal

from reportgen.document.model.drawing import Drawing
from reportgen.document.model.text import bold, sentences

SUPPLEMENT = "supplement"  # the anchor of the heading that ends the paper


@dataclass(frozen=True)
class Heading:
    level: int
    text: str
    anchor: str = ""


@dataclass(frozen=True)
class Paragraph:
    text: str
    role: Literal["body", "lead-in", "equation"] = "body"  # a lead-in stays on the page of what follows


@dataclass(frozen=True)
class Items:
    items: tuple[str, ...]
    first_number: int | None = None  # bullets if None
    role: Literal["body", "references"] = "body"


@dataclass(frozen=True)
class Finding:
    """A key result, shown prominently. `estimate` is empty where no one figure stands for it."""

    label: str
    measure: str
    estimate: str
    uncertainty: str
    text: str


@dataclass(frozen=True)
class Column:
    title: str
    align: Literal["text", "number", "centre"] = "centre"
    group: str = ""


@dataclass(frozen=True)
class Row:
    """With fewer cells than the table has columns, the last cell spans the rest."""

    cells: tuple[str, ...]
    kind: Literal["plain", "group", "member", "total", "primary"] = "plain"
    strip: Drawing | None = None
    target: str = ""  # an anchor that the last cell points to

    @property
    def styled_cells(self) -> tuple[str, ...]:
        """With the row's emphasis in its text, for a format that has no style for a whole row."""
        return tuple(map(bold, self.cells)) if self.kind in ("group", "primary") else self.cells


@dataclass(frozen=True)
class Figure:
    anchor: str  # also the file's name in figures/
    caption: str
    description: str
    drawing: Drawing
    note: str = ""
    number: str = ""


@dataclass(frozen=True)
class Plot:
    """Intervals drawn inside a table. Formats that cannot draw in a cell put `figure` under the table."""

    after_column: int
    axis: Drawing
    figure: Figure


@dataclass(frozen=True)
class Grid:
    anchor: str
    caption: str
    columns: tuple[Column, ...]
    rows: tuple[Row, ...]
    note: str = ""
    plot: Plot | None = None
    number: str = ""


@dataclass(frozen=True)
class SideBySide:
    left: Grid
    right: Grid


Sequential = Heading | Paragraph | Items | Grid | Figure  # what a format without columns or panels can set
Block = Heading | Paragraph | Items | Finding | Grid | Figure | SideBySide


def starts_supplement(block: Block) -> bool:
    return isinstance(block, Heading) and block.anchor == SUPPLEMENT


def split_at_supplement(blocks: Sequence[Block]) -> tuple[tuple[Block, ...], tuple[Block, ...]]:
    """The paper, and the supplement with its heading."""
    start = next((index for index, block in enumerate(blocks) if starts_supplement(block)), len(blocks))
    return tuple(blocks[:start]), tuple(blocks[start:])


@dataclass(frozen=True)
class Document:
    title: str
    subtitle: str
    authors: tuple[str, ...]
    date: str | None
    paper: str
    blocks: tuple[Block, ...]
    variables: Mapping[tuple[str, ...], str]

    @property
    def lines_under_title(self) -> list[str]:
        return [line for line in (self.subtitle, ", ".join(self.authors), self.date) if line]

    def without_supplement(self) -> "Document":
        return replace(self, blocks=split_at_supplement(self.blocks)[0])

    def supplement(self) -> "Document":
        """For a file of its own, whose title says what it is."""
        blocks = split_at_supplement(self.blocks)[1]
        # The heading stays only where what follows has none of its rank.
        if len(blocks) > 1 and isinstance(blocks[1], Heading) and blocks[1].level == 1:
            blocks = blocks[1:]
        return replace(self, title=f"Supplement to: {self.title}", blocks=blocks)

    def in_sequence(self) -> Iterator[Sequential]:
        """The blocks for a format that sets one thing after another."""
        for block in self.blocks:
            if isinstance(block, SideBySide):
                yield from (block.left, block.right)
            elif isinstance(block, Finding) and not block.estimate:
                yield Paragraph(f"{bold(f'{block.label}.')} {block.text}")
            elif isinstance(block, Finding):
                summary = sentences(bold(f"{block.label}."), block.measure, bold(block.estimate))
                yield Paragraph(f"{summary}{f' ({block.uncertainty})' if block.uncertainty else ''}. {block.text}")
            else:
                yield block
                if isinstance(block, Grid) and block.plot:
                    yield block.plot.figure

    def figures(self) -> list[Figure]:
        return [block for block in self.in_sequence() if isinstance(block, Figure)]

    def anchors_by_number(self) -> dict[str, str]:
        """Where "Table 1" and the like are, for those that this document holds."""
        parts = (block for block in self.in_sequence() if isinstance(block, Grid | Figure))
        return {part.number: part.anchor for part in parts if part.number}


def strings_in(value: object) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, tuple):
        if value and not isinstance(value[0], float):  # coordinates
            for item in value:
                yield from strings_in(item)
    elif is_dataclass(value):
        yield from strings_in(tuple(item for item in vars(value).values() if not isinstance(item, float)))
