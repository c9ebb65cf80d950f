"""Finding the header of a text file or a sheet: under titles, over two rows, or with a survey tool's extra rows."""

import itertools
from collections import Counter
from collections.abc import Sequence

from reportgen.sources.row_source import NumberedRow, is_blank
from reportgen.sources.values import fold, read_number, value_of

HEADER_SEARCH_ROWS = 100
# Qualtrics puts each question's wording under its column's name, and these pairs give that row away.
_QUALTRICS_PAIRS = {("responseid", "response id"), ("startdate", "start date"), ("v1", "responseid")}


def texts_of(cells: Sequence[object]) -> list[str]:
    return [value_of(cell).text for cell in cells]


def header_score(cells: Sequence[object], wanted: Sequence[str]) -> int:
    if not wanted:
        return 0
    names = {fold(cell if isinstance(cell, str) else value_of(cell).text) for cell in set(cells)}
    return len(names & {fold(name) for name in wanted})


def choose_header(rows: Sequence[NumberedRow], wanted: Sequence[str], declared: int | None) -> NumberedRow | None:
    """The declared row; else the first with most of the wanted names; else the first that looks like a header."""
    filled = [(number, cells) for number, cells in rows if not is_blank(cells)]
    if declared or not filled:
        return next((row for row in filled if row[0] == declared), None)
    best = max(filled, key=lambda row: header_score(row[1], wanted))
    if header_score(best[1], wanted):
        return best
    widths = [sum(1 for cell in cells if str(cell).strip()) for _, cells in filled]
    usual = max(Counter(widths).items(), key=lambda item: (item[1], item[0]))[0]
    wide = [row for row, width in zip(filled, widths, strict=True) if width >= usual - 1 and (width > 1 or usual == 1)]
    for row, below in itertools.pairwise(filled[:10]):
        if row[0] <= wide[0][0] and _is_grouped(texts_of(row[1]), texts_of(below[1])):
            return row
    return next((row for row in wide[:3] if _all_words(texts_of(row[1]))), wide[0])


def _all_words(texts: Sequence[str]) -> bool:
    return all(read_number(text) is None for text in texts)


def _is_grouped(upper: Sequence[str], lower: Sequence[str]) -> bool:
    """Whether `upper` holds headings that each span several names in `lower`, beside headings that stand alone."""
    pairs = [(bool(top), bool(bottom)) for top, bottom in zip(upper, lower, strict=False)]
    heads = [index for index, pair in enumerate(pairs) if pair == (True, True)]
    return (
        (True, False) in pairs
        and bool(heads)
        and all(pairs[index + 1 : index + 2] == [(False, True)] for index in heads)
        and _all_words(lower)
    )


def _stacked(upper: Sequence[str], lower: Sequence[str], wanted: Sequence[str]) -> list[str]:
    """Each column's lower name, or else its upper. A name that recurs takes its group's heading in front."""
    width, asked = max(len(upper), len(lower)), {fold(name) for name in wanted}
    uses, names, group = Counter(map(fold, lower)), [], ""
    for top, bottom in zip([*upper, *[""] * width][:width], [*lower, *[""] * width], strict=False):
        group = top or group
        if not bottom or bottom == top:
            names.append(top)
        elif group and (fold(f"{group} {bottom}") in asked or (uses[fold(bottom)] > 1 and fold(bottom) not in asked)):
            names.append(f"{group} {bottom}")
        else:
            names.append(top if fold(top) in asked else bottom)
    return names


def whole_header(
    rows: Sequence[NumberedRow], number: int, wanted: Sequence[str], merged_down: bool = False
) -> tuple[list[str], int]:
    """The names, and the last row, of the header that row `number` belongs to. `rows` are those around it."""
    texts = {row: texts_of(cells) for row, cells in rows if abs(row - number) <= 1}
    if merged_down:
        return _stacked(texts[number], texts.get(number + 1, []), wanted), number + 1
    score = header_score(texts[number], wanted)
    for top in (number, number - 1):
        upper, lower = texts.get(top, []), texts.get(top + 1, [])
        names = _stacked(upper, lower, wanted)
        # A person's answers recur down their columns, and names do not.
        recurs = any(
            name and name == cell
            for row, cells in rows
            if top + 1 < row <= top + 20
            for name, cell in zip(lower, cells, strict=False)
        )
        could_be_person = top == number and (recurs or not _all_words(lower))
        if not could_be_person and (header_score(names, wanted) > score or (_is_grouped(upper, lower) and not recurs)):
            return names, top + 1
    return texts[number], number


def qualtrics_rows(headers: Sequence[str], below: Sequence[NumberedRow]) -> tuple[int, dict[str, str]]:
    """The last of Qualtrics' extra header rows (0 if there are none), and the wording of each column's question."""
    last, questions = 0, {}
    for number, cells in below[:2]:
        texts = texts_of(cells)
        if any(text.startswith(('{"ImportId"', "{'ImportId'")) for text in texts):
            if not last and number != below[0][0]:
                questions = dict(zip(headers, texts_of(below[0][1]), strict=False))
            return number, questions
        if not last and _QUALTRICS_PAIRS & set(zip(map(fold, headers), map(fold, texts), strict=False)):
            last, questions = number, dict(zip(headers, texts, strict=False))
    return last, questions
