"""Finding estimates, with their intervals and p-values, from the numerals of a passage and the gaps between them."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from reportgen.audit.proofread.context import Context
from reportgen.audit.proofread.figures import FOREIGN, MEDIAN, OTHER_MEASURE, PrintedEstimate
from reportgen.audit.proofread.numerals import DASH, Numeral
from reportgen.audit.proofread.phrasing import with_words_around
from reportgen.audit.proofread.vocabulary import CHANGE, INTERVAL_NAME, NAMES_INTERVAL

_MARKS = r"(?:[*†‡§¶⁰¹²³⁴-⁹]{1,3}|[a-d]\b)?"
_POINTS = r"\s?(?:%|per\s?cent\b|(?:percentage[\s-])?points?\b|pp\b)"
_UNIT = rf"(?:{_POINTS}(?:\spoints)?)?{_MARKS}"
_SIGN = rf"(?:{DASH}|−\s|\+|[<>≤≥]\s?)?"
_PERCENT = re.compile(_POINTS)
_BETWEEN = re.compile(
    rf"{_UNIT}\s{{0,2}}(?:(?P<range>to|à|bis|{DASH}{{1,2}}?|[~∼])|[,;]|and)\s{{0,2}}(?P<sign>{_SIGN})"
)
_LEVEL = r"(?<![0-9.·])(?P<level>[0-9]{2}(?:[.·,][0-9]{1,6})?)\s?(?:%|per\s?cent)"
_METHOD = r"(?:[^\W\d][\w’'–-]{1,20}\s){0,2}?"
_NAMED = re.compile(
    rf"(?:{_LEVEL}[\s-]?(?:{_METHOD}{INTERVAL_NAME}|interval|limits)|\b{INTERVAL_NAME}(?:~9[059]%?~|[\s_]?\(?9[059]\s?%?\)?(?=\W))?)"
    rf"(?:\s?[(\[](?:95\s?%\s?)?CI[)\]])?[\s,:=]{{0,3}}(?:(?:of|was|is|were|rang(?:ed|ing))\s)?(?:(?:from|between)\s)?"
    rf"[(\[]?\s?{_SIGN}$",
    re.IGNORECASE,
)
_QUARTILES = re.compile(r"(?:IQR|interquartile\srange(?:\s[(\[]IQR[)\]])?)[\s,:=]{0,3}[(\[]?[-–−]?$")
_WORDS = r"(?:[\s-](?:fold|times|higher|lower|years|days|kg|lb|g)\b){0,2}"
_TO_NAME = re.compile(rf"{_UNIT}{_WORDS}[\s,;:(\[)]{{0,4}}(?:(?:with|and)\s(?:an?\s)?)?")
_OPENING = re.compile(rf"{_UNIT}{_WORDS},?\s{{0,2}}[(\[]\s?{_SIGN}")
_CLOSING = re.compile(rf"{_UNIT}\s?[)\];,]")
_LISTED = re.compile(rf"{_UNIT}[;,:]\s{{1,2}}{_SIGN}")
_MULTIPLE = re.compile(rf"[\s-]?(?:times|fold)\b|{_POINTS}")
_STEP = re.compile(
    r"\b(?:per|each|every|aged?|at|in|by|of|than|versus|vs\.?|to|over|under|least)\s$|[^\W\d]\Z|[<>≤≥]\s?$|[0-9][-–]$"
)
_P = re.compile(
    rf"{_UNIT}[\s)\]]{{0,2}}{_MARKS}[\s,;(\[]{{1,3}}(?:(?:and|with)\s)?(?P<before>(?:[^\W\d][\w’'²-]{{1,16}}\s){{0,3}}?)"
    r"[Pp](?:[\s-]?values?)?(?P<after>\sfor\s[a-z -]{3,24}|[\s_-]?(?:trend|int|het|hom|overall|adj|non)[a-z-]{0,12}|)"
    r"(?:\s{0,2}(?:=|[<>≤≥]=?|:|of|was)\s{0,2}|(?<=value) )"
)
_P_OF_ITS_OWN = re.compile(r"(?i)(?:two-(?:sided|tailed)\s|fisher\S*\s|exact\s|test\s|wald\s|adjusted\s)*")
_P_CELL = re.compile(rf"{_UNIT}[)\]]?{_MARKS}\s{{1,2}}(?:[<>]\s?)?")
_P_COLUMN = re.compile(r"(?:CI[)\]]?|Upper)\s{1,2}[Pp](?:[\s-]?value|\s)")
_CELL_GAP = re.compile(" [-−]?")
_LONGEST_GAP = 160


@dataclass(frozen=True)
class _Found:
    """Indexes among the passage's numerals."""

    estimate: int | None
    lower: int | None
    named: re.Match[str] | None = None
    sure: bool = True
    spaced: bool = False  # three cells in a row, which only a result can show to be an estimate and its limits


class Intervals:
    def __init__(self, context: Context, numerals: Sequence[Numeral]) -> None:
        self._context, self._text, self._numerals = context, context.text, numerals
        self._under_heading = bool(NAMES_INTERVAL.search(f"{context.passage.column} {context.passage.row}"))

    def _gap(self, index: int) -> str:
        """The text before a numeral."""
        start, end = self._numerals[index - 1].end if index else 0, self._numerals[index].start
        return self._text[max(start, end - _LONGEST_GAP) : end]

    def __iter__(self) -> Iterator[PrintedEstimate]:
        found, free = [], 0
        for index in range(len(self._numerals) - 1):
            if index >= free and (interval := self._interval(index, free)):
                found.append(interval)
                free = free if interval.spaced else index + 2
        used = {
            index for each in found if each.lower is not None for index in (each.estimate, each.lower, each.lower + 1)
        }
        found += [
            _Found(index, None) for index in range(len(self._numerals)) if index not in used and self._lone(index)
        ]
        starts, previous_end = {each.estimate for each in found if not each.spaced}, 0
        for each in sorted(found, key=lambda each: (each.lower or 0) if each.estimate is None else each.estimate):
            figure, end = self._figure(each, previous_end, starts)
            previous_end = previous_end if each.spaced else end
            if figure:
                yield figure

    def _interval(self, index: int, free: int) -> _Found | None:
        """The interval whose lower limit is this numeral. Those before `free` belong to another."""
        lower, upper = self._numerals[index : index + 2]
        between = _BETWEEN.fullmatch(self._gap(index + 1))
        if self._gap(index).endswith("CI~"):  # Pandoc's subscript, as in CI~95%~
            return None
        if not between or _CELL_GAP.fullmatch(between[0]):
            if index > free and all(_CELL_GAP.fullmatch(self._gap(each)) for each in (index, index + 1)):
                return self._in_cells(index)
            if not between:
                return None
        window = max(0, lower.start - 90), lower.start
        if named := _NAMED.search(self._text, *window) or _QUARTILES.search(self._text, *window):
            # In "CI 95%, 1.2 to 3.4", the level is not the lower limit.
            if lower.text in ("90", "95", "99") and not between["range"] and not named.groupdict().get("level"):
                return None
            return _Found(self._estimate_before(named.start(), index, free), index, named)
        if index <= free or re.search("and", between[0]):
            return None
        gap, estimate = self._gap(index), self._numerals[index - 1]
        closed = _CLOSING.match(self._text, upper.end)
        if _OPENING.fullmatch(gap) and closed:
            return _Found(self._stepped_estimate(index - 1, free), index)
        if closed and re.search(rf"[(\[]{_SIGN}$", gap) and not (lower.whole and upper.whole):
            labelled = self._labelled_before(lower.start, index, free)  # "an odds ratio of 2.9 in smokers (1.4–6.2)"
            return None if labelled is None else _Found(labelled, index, sure=False)
        if not between["range"] or lower.whole + upper.whole + estimate.whole > 1:
            return None
        if _LISTED.fullmatch(gap):
            opened = re.search(rf"[(\[]{_SIGN}$", self._gap(index - 1)) and closed
            return _Found(index - 1, index, sure=bool(opened or self._context.label_beside(estimate.start)))
        if (
            re.fullmatch(rf"{_UNIT}\s{_SIGN}", gap)
            and between[0] != " — "
            and not _BETWEEN.fullmatch(self._gap(index - 1))
        ):
            return _Found(index - 1, index, sure=False)
        return None

    def _in_cells(self, index: int) -> _Found | None:
        three = self._numerals[index - 1 : index + 2]
        precise = sum(number.significant for number in three) >= 6 and sum(number.whole for number in three) < 2
        is_a_rows_number = three[0].whole and 0 < three[0].value < 1000
        if self._context.passage.loose and precise and not is_a_rows_number:
            return _Found(index - 1, index, sure=False, spaced=True)
        return None

    def _estimate_before(self, name_start: int, index: int, free: int) -> int | None:
        while index > free and self._numerals[index - 1].end > name_start:
            index -= 1  # past the confidence level
        if index > free and _TO_NAME.fullmatch(self._text, self._numerals[index - 1].end, name_start):
            nearest = self._stepped_estimate(index - 1, free)
            if not re.search(r"\b[Ppn]\s?[=<>]\s?$|/$", self._gap(nearest)):
                return nearest
        return self._labelled_before(name_start, index, free)

    def _stepped_estimate(self, index: int, free: int) -> int:
        """In "odds ratio 0.85 per 10 lb (…)", the nearest number is not the estimate."""
        number = self._numerals[index]
        if math.isinf(number.value) or not _STEP.search(self._gap(index)) or self._context.label_beside(number.start):
            return index
        earlier = self._labelled_before(number.start, index, free) if number.whole else None
        return index if earlier is None else earlier

    def _labelled_before(self, offset: int, index: int, free: int) -> int | None:
        """The nearest number in the sentence that the words mark as an estimate."""
        start = self._context.sentence(offset, 2 * _LONGEST_GAP)[0]
        for earlier in range(index - 1, max(free, index - 7) - 1, -1):
            number = self._numerals[earlier]
            if number.start < start:
                break
            if self._context.label_beside(number.start):
                return earlier
            introduced = re.search(r"\b(?:was|were|is)\s[-–−]?$", self._gap(earlier)) and not number.whole
            if introduced or _MULTIPLE.match(self._text, number.end):
                return earlier
        return None

    def _lone(self, index: int) -> bool:
        number = self._numerals[index]
        label = None if number.whole else self._context.label_beside(number.start)
        if label is None or label.measures & {MEDIAN, *FOREIGN}:
            return False
        link = self._text[label.end : number.start]
        if link.endswith("(") and not self._text.startswith((")", ";", ","), number.end):
            return False  # "the odds ratio (30.5 versus 25)" names what is compared
        return not (re.search("[<>]", link) or (self._context.passage.loose and re.fullmatch(r"\W*\n|.*CI.*\s", link)))

    def _signed(self, index: int) -> Numeral:
        return self._numerals[index].qualified(self._gap(index))

    def _figure(self, found: _Found, previous_end: int, starts: set[int | None]) -> tuple[PrintedEstimate | None, int]:
        estimate = None if found.estimate is None else self._signed(found.estimate)
        lower = upper = None
        last = (found.estimate or 0) if found.lower is None else found.lower + 1
        if found.lower is not None:
            between = _BETWEEN.fullmatch(self._gap(last))
            sign = between["sign"] if between and not found.spaced else self._gap(last)
            lower, upper = self._signed(found.lower), self._numerals[last].qualified(sign)
        numbers = [number for number in (estimate, lower, upper) if number]
        start, end = numbers[0].start, numbers[-1].end
        if estimate is None and found.named:
            start = found.named.start()
        in_prose = found.named or re.search(r"\b(?:was|were|is) $|\) and $", self._text[max(0, start - 6) : start])
        stated = self._context.stated(start, previous_end, bool(in_prose))
        if found.named and found.named.re is _QUARTILES:
            stated = replace(stated, measures=frozenset([MEDIAN]), firm=True, adjusted=None)
        elif found.named and stated.measures == {MEDIAN}:
            stated = replace(stated, measures=frozenset())  # its interval is no interquartile range
        announced = bool(found.named or self._under_heading or stated.firm)
        if all(number.whole for number in numbers) and not announced and numbers[-1].value < 1000:
            return None, end  # such as an age and its range
        level = found.named and found.named.groupdict().get("level")
        passage = self._context.passage
        stated = replace(
            stated,
            percent=any(_PERCENT.match(self._text, number.end) for number in numbers),
            as_change=bool(CHANGE.search(f"{self._text[max(0, start - 60) : end + 30]} {passage.column}")),
            level=float(re.sub("[·,]", ".", level)) if level else None,
        )
        p, of_any_test = self._p(last + 1, starts)
        if estimate and (in_prose or not passage.loose):
            stated = with_words_around(stated, self._text, estimate, (p or numbers[-1]).end)
        label = self._context.label_beside(start)
        described = stated.measures == {MEDIAN} or (
            not found.named and OTHER_MEASURE in stated.measures and stated.measures <= {MEDIAN, OTHER_MEASURE}
        )
        figure = PrintedEstimate(
            text=self._text[label.start if label else start : p.end if p else end],
            place=passage.place_of(start),
            offset=start,
            cited=self._context.is_cited(start),
            sure=found.sure and not described and (announced or not all(number.whole for number in numbers)),
            numbers=(estimate, lower, upper),
            stated=stated,
            p=p,
            p_of_any_test=of_any_test,
        )
        is_range = re.search(r"(?i)(?<!quartile\s)\brange\b|\bmin", f"{passage.row} {passage.column}") and not announced
        return None if is_range else figure, end

    def _p(self, index: int, starts: set[int | None]) -> tuple[Numeral | None, bool]:
        """The p-value at this numeral, if it is one, and whether it may be that of another test."""
        if index >= len(self._numerals):
            return None, False
        gap, number = self._gap(index), self._numerals[index]
        if said := _P.fullmatch(gap):
            own = _P_OF_ITS_OWN.fullmatch(said["before"]) and not said["after"]
            tested = re.match(
                r"\sfor\s(?:\w+\s)?(?:trend|interaction|h\w+geneity)", self._text[number.end : number.end + 40]
            )
            return number.qualified(gap), bool(tested or not own)
        is_cell = self._context.passage.loose and index not in starts and _P_CELL.fullmatch(gap)
        if is_cell and number.value <= 1 and number.decimals > 1:
            start = self._context.sentence(number.start, 3000)[0]
            if _P_COLUMN.search(self._text, start, number.start):
                return number.qualified(gap), True
        return None, False
