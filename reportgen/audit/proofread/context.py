"""What a passage's words say about a figure in it. Where they leave a doubt, they say nothing."""

import re
from bisect import bisect_left, bisect_right
from functools import cached_property

from reportgen.audit.proofread.figures import MEDIAN, OTHER_MEASURE, Stated
from reportgen.audit.proofread.passages import Passage
from reportgen.audit.proofread.vocabulary import INTERVAL_NAME, OTHER_WORK, Label, adjustments, labels

# Nothing looks further than this from a figure, which keeps the time linear.
REACH = 400
_SENTENCE_END = re.compile(r"(?<!\bal)(?<!\bvs)(?<![Aa]dj)(?<!C\.I)[.?!][”\"’)⁰¹²³⁴-⁹⁻]{0,12}(?=\s+[A-Z“\"]|\s*$)")
_ASIDE = rf"[(\[](?:[0-9]{{2}}\s?%\s?{INTERVAL_NAME}|[A-Za-z]{{2,5}})[)\]]"
_LINK = re.compile(
    rf"(?:\s?{_ASIDE}){{0,2}}(?:[\s,:=(\[\])*†]{{0,4}}(?:(?:was|were|is|of)\s)?|\sfor\s[a-z -]{{1,40}}\swas\s)[-–−<>]?",
    re.IGNORECASE,
)  # between a name and its number
_JOINED = re.compile(rf"(?:\s?{_ASIDE})?[\s,/(\[]{{0,3}}(?:(?:and|or|versus|vs\.?)\s(?:the\s)?)?", re.IGNORECASE)
_BOTH = re.compile(
    r"\b(?P<one>crude|unadjusted|adjusted)\sand\s(?:the\s)?"
    r"(?!(?P=one))(?:crude|unadjusted|adjusted)\s[a-z ]{2,20}\swere\b",
    re.IGNORECASE,
)


class Context:
    def __init__(self, passage: Passage) -> None:
        self.passage, self.text = passage, passage.text

    @cached_property
    def _ends(self) -> list[int]:
        return [0, *(found.end() for found in _SENTENCE_END.finditer(self.text)), len(self.text) + 1]

    @cached_property
    def _labels(self) -> list[Label]:
        return labels(self.text)

    def sentence(self, offset: int, reach: int = REACH) -> tuple[int, int]:
        index = bisect_right(self._ends, offset)
        return max(self._ends[index - 1], offset - reach), min(self._ends[index], offset + reach)

    def labels_between(self, start: int, end: int) -> list[Label]:
        first = bisect_left(self._labels, start, key=lambda label: label.start)
        return self._labels[first : bisect_right(self._labels, end, key=lambda label: label.end)]

    def label_beside(self, offset: int) -> Label | None:
        before = self.labels_between(offset - 80, offset)
        return before[-1] if before and _LINK.fullmatch(self.text, before[-1].end, offset) else None

    def is_cited(self, offset: int) -> bool:
        start, end = self.sentence(offset)
        return bool(OTHER_WORK.search(self.text, start, end) or OTHER_WORK.search(self.passage.row))

    def stated(self, offset: int, previous_end: int, in_prose: bool) -> Stated:
        """`previous_end` is where the figure before this one ended."""
        start, end = self.sentence(offset)
        named = self.labels_between(start, offset)
        if not named:
            return self._from_table()
        since = max(start, previous_end)
        own = [label for label in named if label.start >= since]
        firm = self.label_beside(offset) is not None
        if self.passage.loose and not (firm or in_prose):
            # A cell, whose heading cannot be told from its neighbours'. Only its own row may call it a median or mean.
            in_row = "\n" not in self.text[named[-1].end : offset] and named[-1].measures <= {MEDIAN, OTHER_MEASURE}
            return Stated(named[-1].measures) if in_row else Stated()
        if firm:
            named = self._joined(named)
        elif "respectively" not in self.text[offset:end] and len(own) == 1:
            named = own
        adjusted = self._adjusted(named if firm else own, since, offset, first=previous_end <= start)
        return Stated(frozenset().union(*(label.measures for label in named)), firm, adjusted)

    def _joined(self, named: list[Label]) -> list[Label]:
        """The last name, with any that are listed along with it: "the odds ratio and risk ratio were"."""
        first = len(named) - 1
        while first and _JOINED.fullmatch(self.text, named[first - 1].end, named[first].start):
            first -= 1
        return named[first:]

    def _adjusted(self, named: list[Label], since: int, offset: int, first: bool) -> bool | None:
        before = self.text[since:offset]
        start, end = self.sentence(offset)
        pair = _BOTH.search(self.text, start, offset)
        if pair and "respectively" in self.text[offset:end] and (first or re.fullmatch(r"[)\]%]*,?\sand\s", before)):
            return first == (pair["one"].lower() == "adjusted")
        if not named or re.search(r"\bfrom\s$", before):
            return None
        said = {label.adjusted for label in named}
        if said != {None}:
            # In "crude and adjusted odds ratios were", the nearer word is not the one that counts.
            around = self.text[max(since, named[0].start - 25) : offset]
            return next(iter(said - {None})) if len(adjustments(around)) == 1 else None
        # "After adjustment, …" covers the sentence's first figure, unless the sentence goes on to contrast it.
        if self.passage.loose:  # a table above has no full stop, and its caption is not this sentence's
            before = re.split(r"[0-9%)]\n(?=[A-Z][a-z]*\s[a-z]+\s)", before)[-1]
        opening = adjustments(before) if first else set()
        if len(opening) == 1 and adjustments(self.text[since : self.sentence(offset)[1]]) == opening:
            contrasts = re.search(
                r"\b(?:initial|original|earlier|apparent|no longer|disappear|attenuat|chang|alter)", before
            )
            return None if contrasts else opening.pop()
        return None

    def _from_table(self) -> Stated:
        row, column = self.passage.row, self.passage.column
        in_row, in_column = labels(row), labels(column)
        named = [*in_row, *in_column] or labels(self.passage.caption)
        # A row may be about "PR status" or "adjusted income", so it is believed only where it is a model's name.
        names_model = bool(in_row) or re.fullmatch(r"(?i)(?:un|fully )?adjusted\W?|crude\W?", row)
        said = adjustments(column) | (adjustments(row) if names_model else set())
        adjusted = said.pop() if len(said) == 1 else None
        return Stated(frozenset().union(*(label.measures for label in named)), bool(in_column), adjusted)
