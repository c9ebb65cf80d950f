"""A table's cells as passages. An estimate, its limits and its p-value are joined, whichever columns they are in."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from reportgen.audit.proofread.numerals import DASH
from reportgen.audit.proofread.passages import Passage, tidied
from reportgen.audit.proofread.vocabulary import NAMES_INTERVAL

MAX_SPAN = 64
_MOST_HEADING_ROWS = 4
_LONGEST_HEADING = 300
_VALUE = rf"[<>]?\s?{DASH}?(?:[0-9.·,]{{1,24}}(?:\s?×\s?10\S{{1,4}})?|∞|Inf)%?"
_MARKS = r"[*†‡§¶⁰¹²³⁴-⁹]{0,3}"
_NUMBER = re.compile(rf"({_VALUE}){_MARKS}")
_LIMITS = re.compile(rf"[(\[]?({_VALUE}\s?(?:to|{DASH}|[,;])\s?{_VALUE})[)\]]?{_MARKS}")
_DATA = re.compile(rf"[(\[<>]?{DASH}?[0-9.·,]+(?:$|\s?[(\[/]|%$|%?\s?(?:\(|to\s|{DASH}[0-9]))|(?i:ref)")
_P_HEADING = re.compile(r"(?i)(?:^|[\s:])(?:p(?:[\s_-]?val(?:ue)?s?)?(?![^\W\d¹²³⁰-⁹])|sig\b)(?P<test>.*)")
_OTHER_TEST = re.compile(r"(?i)trend|interaction|geneity|overall|global|linear")
_LOWER, _UPPER = re.compile(r"(?i)\b(?:low|LC?L|LCI)|2\.5\s?%"), re.compile(r"(?i)\b(?:upp|high|UC?L|UCI)|97\.5\s?%")


@dataclass(frozen=True)
class Cell:
    text: str
    place: str
    span: int = 1


def table_passages(rows: Sequence[Sequence[Cell]], caption: str) -> Iterator[Passage]:
    headings: dict[int, str] = {}
    in_heading, caption = True, tidied(caption[:_LONGEST_HEADING])
    for number, row in enumerate(rows):
        texts = [re.sub(r"[ \n]+", " ", tidied(cell.text)).strip() for cell in row]
        columns, column = [], 0
        for cell in row:
            columns.append(column)
            column += min(cell.span, MAX_SPAN)
        in_heading &= number < _MOST_HEADING_ROWS and not any(map(_DATA.match, texts[1:]))
        filled = [index for index, text in enumerate(texts) if text]
        if in_heading:
            # A lone cell at the left is a title or the name of a group of rows.
            for index in filled if filled != [0] else ():
                for column in range(columns[index], columns[index] + min(row[index].span, MAX_SPAN)):
                    headings[column] = f"{headings.get(column, '')} {texts[index]}".strip()[:_LONGEST_HEADING]
        cells = [(texts[index], "" if in_heading else headings.get(columns[index], "")) for index in filled]
        position = 0
        while position < len(cells):
            text, heading, width = _joined(cells[position : position + 4])
            label = texts[0][:_LONGEST_HEADING] if filled[position] else ""
            yield Passage(text, row[filled[position]].place, row=label, column=heading, caption=caption)
            position += width


def _joined(cells: Sequence[tuple[str, str]]) -> tuple[str, str, int]:
    """The first cell with those that continue it, their heading, and how many they are."""
    (text, heading), width = cells[0], 1
    following = [*cells[1:], *[("", "")] * 3]
    (second, over_second), (third, over_third) = following[:2]
    if estimate := _NUMBER.fullmatch(text):
        lower, upper, limits = _NUMBER.fullmatch(second), _NUMBER.fullmatch(third), _LIMITS.fullmatch(second)
        spanned = over_second == over_third and NAMES_INTERVAL.search(over_second)
        if limits and NAMES_INTERVAL.search(over_second) and not _LOWER.search(heading):
            text, heading, width = f"{estimate[1]} ({limits[1]})", f"{heading} CI", 2
        elif lower and upper and (spanned or (_LOWER.search(over_second) and _UPPER.search(over_third))):
            text, heading, width = f"{estimate[1]} ({lower[1]} to {upper[1]})", f"{heading} CI", 3
    elif re.fullmatch(r"[0-9,]+\s?/\s?[0-9,]+", text) and "%" in over_second and (share := _NUMBER.fullmatch(second)):
        return f"{text} ({share[1].rstrip('%')})", heading, 2
    p, over_p = _NUMBER.fullmatch(following[width - 1][0]), following[width - 1][1]
    if p and _P_HEADING.search(over_p) and re.search(rf"[)\]]{_MARKS}$", text):
        test = _OTHER_TEST.search(over_p)
        name = f"p for {test[0].lower()}" if test else "p"
        return f"{text}; {name} {'' if p[1][0] in '<>' else '= '}{p[1]}", heading, width + 1
    return text, heading, width
