"""Rows that look like totals, notes or a second header. That is never sure, so they are only named."""

import re
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from decimal import Decimal
from functools import cache
from typing import NamedTuple

from reportgen.sources.row_source import NumberedRow
from reportgen.sources.values import DEFAULT_MISSING, fold, read_number, value_of

_TOTALS = r"(?:grand |sub-? ?|sous-)?tota(?:ls?|le|les|al|is|ux|lt)|sum|summe|suma|soma|(?:ins)?gesamt\w*|итого|всего"
_TOTAL = re.compile(rf"\W*(?:{_TOTALS})\b.{{0,30}}|.{{1,40}}\W(?:{_TOTALS})\W*")
_STATISTIC = re.compile(r"(?:mean|average|median|count|n|sd|min|max|percent|percentage|%|all|overall|missing)\W*")
_MARGIN = re.compile(r"|(?:all|both|overall|combined|any|tous|ensemble|alle|todos)\b.{0,20}")
_NOTE = re.compile(r"[*†‡§#(]|(?:notes?|sources?|n\.?b\.?|key|legend|abbreviations?)\b")
_LONGEST_RUN = 500


class Suspects(NamedTuple):
    rows: list[int]
    looks_like: str


class Sample:
    """Some rows of a table, as folded text."""

    def __init__(self, rows: Sequence[NumberedRow], width: int) -> None:
        text_of = cache(lambda cell: fold(value_of(cell).text))
        self.width, self.numbers = width, [number for number, _ in rows]
        self.rows = [[*map(text_of, cells[:width]), *[""] * (width - len(cells))] for _, cells in rows]
        self._counts: dict[int, Counter[str]] = {}

    def counts(self, column: int) -> Counter[str]:
        if column not in self._counts:
            self._counts[column] = Counter(row[column] for row in self.rows if row[column] not in DEFAULT_MISSING)
        return self._counts[column]

    def share(self, column: int, pattern: str) -> float:
        counts = self.counts(column)
        return sum(count for text, count in counts.items() if re.search(pattern, text)) / max(counts.total(), 1)


def _filled(row: Sequence[str]) -> list[int]:
    return [column for column, text in enumerate(row) if text not in DEFAULT_MISSING]


def _is_figure(text: str) -> bool:
    return bool(re.fullmatch(r"[-+(]?[0-9][0-9.,/%() ]*", text))


def suspects(sample: Sample, weight: int | None, settled: Collection[int], named: Collection[str]) -> list[Suspects]:
    """`settled` are the columns under `include`, and `named` the spec's own words; the author has seen to those."""
    totals = set(_summaries(sample, named) if weight is None else _weighted_totals(sample, weight, settled, named))
    notes = set(_notes(sample)) - totals
    previews = {
        index
        for index, row in enumerate(sample.rows)
        if "survey preview" in row and not any(row[column] in ("survey preview", "preview") for column in settled)
    }
    second_header = {0} - notes - totals if _starts_with_header(sample) else set()
    kinds = {
        "a total or subtotal": totals,
        "a note or heading": notes,
        "a preview of the survey": previews,
        "part of the header": second_header,
    }
    return [Suspects([sample.numbers[i] for i in sorted(found)], kind) for kind, found in kinds.items() if found]


def sounds_like_no_person(text: str) -> bool:
    return bool(_TOTAL.fullmatch(fold(text)) or _NOTE.match(fold(text)))


def _summaries(sample: Sample, named: Collection[str]) -> Iterator[int]:
    """In a list of people, "total" may be an answer, so the rest of the row has to look like sums too."""
    for index, row in enumerate(sample.rows):
        words = [column for column in _filled(row) if not _is_figure(row[column])]
        if not 1 <= len(words) <= 2 or any(row[column] in named for column in words):
            continue
        for column in words:
            text = row[column]
            if not (_TOTAL.fullmatch(text) or (_STATISTIC.fullmatch(text) and sample.counts(column)[text] == 1)):
                continue
            others = [other for other in _filled(row) if other not in words]
            among_ids = sample.share(column, "[0-9]") > 0.7 and column == _filled(row)[0]
            # A sum exceeds everything above it, or stands under answers that are words.
            sums = [other for other in others if _stands_out(sample, other, row[other])]
            is_last = index == len(sample.rows) - 1
            one_off = _TOTAL.fullmatch(text) and sample.counts(column)[text] == 1 and (is_last or "" in row)
            is_rare = _TOTAL.fullmatch(text) and sample.counts(column)[text] <= 0.1 * len(sample.rows)
            above = sample.rows[max(index - 3, 0) : index]
            is_bare = is_rare and 2 * len(_filled(row)) <= max(map(len, map(_filled, above)), default=0)
            is_marked = one_off or is_bare or 2 * len(sums) > len(others)
            if among_ids or not others or (column == _filled(row)[0] and is_marked):
                yield index
                break


def _stands_out(sample: Sample, column: int, text: str) -> bool:
    counts = sample.counts(column)
    return counts[text] <= 0.1 * counts.total() and (
        sample.share(column, r"^(?:[012]|\D+)$") > 0.7 and text not in ("0", "1", "2")
    )


def _weighted_totals(sample: Sample, weight: int, settled: Collection[int], named: Collection[str]) -> Iterator[int]:
    counts = [read_number(row[weight]) or Decimal(0) for row in sample.rows]
    everyone = sum(counts)
    for column in set(range(sample.width)) - {weight, *settled}:
        texts = [row[column] for row in sample.rows]
        yield from (index for index, text in enumerate(texts) if _TOTAL.fullmatch(text) and text not in named)
        # "All", or nothing at all, marks totals only if the counts bear it out.
        marked = [index for index, text in enumerate(texts) if _MARGIN.fullmatch(text) and text not in named]
        if 0 < 2 * len(marked) < len(texts) and 2 * sum(counts[index] for index in marked) == everyone:
            yield from marked
    for index, row in enumerate(sample.rows):
        above = range(index - 1, max(index - _LONGEST_RUN, 0) - 1, -1)
        if index and len(_filled(row)) < min(len(_filled(sample.rows[other])) for other in above[:2]):
            run, length = Decimal(0), 0
            while length < len(above) and run < counts[index]:
                run, length = run + counts[above[length]], length + 1
            # Small counts add up by chance.
            if (run == counts[index] >= 10 and length > 1) or 2 * counts[index] == everyone > 0:
                yield index


def _notes(sample: Sample) -> Iterator[int]:
    """A row that is nearly empty, and starts with words where people have something else."""
    for index, row in enumerate(sample.rows):
        filled = _filled(row)
        if not filled or len(filled) > min(2, sample.width - 1):
            continue
        column, text = filled[0], row[filled[0]]
        if _is_figure(text) or sample.counts(column)[text] > 2:
            continue
        among_numbers = sample.share(column, r"^[0-9.,]+$") > 0.7 and not re.fullmatch(r"\S*[0-9]\S*", text)
        among_words = " " in text and sample.share(column, " ") < 0.3
        lengths = sorted(len(other) for other in sample.counts(column).elements())
        overlong = len(text) > max(25, 2 * lengths[len(lengths) * 3 // 4])
        is_alone = len(filled) == 1 or sample.width > 3
        first_column = not any(sample.counts(earlier) for earlier in range(column))
        if (_NOTE.match(text) and first_column) or (is_alone and (among_numbers or among_words or overlong)):
            yield index


def _starts_with_header(sample: Sample) -> bool:
    """Units, questions or tags: words found nowhere else, above every column of numbers that they reach."""
    if len(sample.rows) < 5:
        return False
    row = sample.rows[0]
    filled = _filled(row)
    if any(_is_figure(row[column]) or sample.counts(column)[row[column]] > 1 for column in filled):
        return False
    return any(sample.share(column, r"^[0-9.,]+$") > 0.7 or len(sample.counts(column)) <= 4 for column in filled) and (
        len(sample.rows) >= 10
    )
