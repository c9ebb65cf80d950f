"""Sorting a column's values into the spec's groups. A value that fits none is an error, never a default."""

import itertools
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

import numpy as np

from reportgen.core.arrays import Flags, Floats, Integers
from reportgen.data.cells import Cells
from reportgen.data.selecting import describe, in_ranges, listed, refuse_censored
from reportgen.errors import quoted
from reportgen.sources.column import Key
from reportgen.sources.numerals import rounded
from reportgen.sources.values import Value, fold, plain_number
from reportgen.spec.exposures import Variable
from reportgen.spec.selectors import Selector, scale_of

MISSING = -1
Members = Flags | list[int]
_WHOLE = re.compile(r"[0-9]+([.,]0+)?")
_HELD_EXACTLY = re.compile(r"0|[1-9][0-9]{0,14}")  # by a float


@dataclass(frozen=True, eq=False)
class Coded:
    """Each tally row's group, or MISSING. For a linear variable a group is a place in `numbers`."""

    groups: Integers
    labels: tuple[str, ...]
    definitions: tuple[str, ...] = ()
    numbers: Floats | None = None
    by_range: bool = False
    value_labels: tuple[str | None, ...] = ()  # for each group that is one labelled value, that label


def _natural(key: Key) -> tuple[bool, object]:
    if isinstance(key, Decimal):
        return False, key
    parts = re.split(r"([0-9]{1,20})", key)
    return True, (not key.startswith(("<", "≤")), [int(p) if i % 2 else p for i, p in enumerate(parts)], key)


class Coder(Cells):
    @property
    def distinct(self) -> int:
        return self._distinct(self.known)

    @property
    def is_yes_no(self) -> bool:
        no, yes = self.yes_no_members()
        return self._all_known(no | yes)

    @property
    def is_numeric(self) -> bool:
        return self._all_known(self.column.is_number)

    @property
    def is_dates(self) -> bool:
        return not self.is_numeric and self._all_known(self.column.dates.is_date)

    def _all_known(self, values: Flags) -> bool:
        return bool(self.known.any() and values[self.known].all())

    def _distinct(self, values: Flags) -> int:
        plain = values & self.column.is_number
        plain[: len(self.column.values.listed)] = False
        keys = {self.column.key(index) for index in np.flatnonzero(values & ~plain).tolist()}
        numbers = np.concatenate([self.column.rounded[plain], [float(k) for k in keys if isinstance(k, Decimal)]])
        return len(np.unique(numbers)) + sum(isinstance(key, str) for key in keys)

    def _assign(self, members: Sequence[Members]) -> Integers:
        group_of = np.full(len(self.rows), MISSING)
        for number, values in enumerate(members):
            group_of[values] = number
        return group_of[self.codes]

    def _spelling(self, indices: list[int]) -> Value:
        """The commonest of several spellings, with ties broken so that row order cannot matter."""
        return self.column.values[min(indices, key=lambda i: (-self.rows[i], self.column.values[i].text))]

    def _by_key(self, values: Flags) -> list[list[int]]:
        alike: dict[Key, list[int]] = {}
        for index in np.flatnonzero(values).tolist():
            alike.setdefault(self.column.key(index), []).append(index)
        return [alike[key] for key in sorted(alike, key=_natural)]

    def _shown_once(self, alike: list[int]) -> str:
        key, value = self.column.key(alike[0]), self._spelling(alike)
        return (value._replace(text=plain_number(key)) if isinstance(key, Decimal) else value).shown or "empty"

    def _shown(self, values: Flags) -> str:
        return ", ".join(map(self._shown_once, self._by_key(values)))

    def _value_label(self, values: Flags) -> str | None:
        return self.column.labels.get(int(values.argmax())) if values.sum() == 1 else None

    def by_selectors(self, groups: Sequence[tuple[str, Selector]]) -> Coded:
        selectors = [selector for _, selector in groups]
        named = [listed(self, selector) for selector in selectors]
        # A value that is listed needs no reading as a number or a date, but one that has a reading can overlap.
        readable = self.column.is_number | ~np.logical_or.reduce(named)
        if any(span.scale != "number" for selector in selectors for span in selector.ranges):
            readable |= ~np.isnan(self.column.dates.seconds)
        members = [
            words | in_ranges(self, selector, self.known & readable & ~words)
            for words, selector in zip(named, selectors, strict=True)
        ]
        for (first, one), (second, other) in itertools.combinations(zip(groups, members, strict=True), 2):
            names = f"{quoted(first[0])} and {quoted(second[0])}"
            self.refuse(one & other, f"the selectors of {names} overlap there; narrow one of them")
        by_range = any(selector.ranges for selector in selectors)
        uncovered = self.known & ~np.logical_or.reduce(members)
        if uncovered.any():
            self.refuse_ambiguous(uncovered)
            self.refuse_ditto_marks(uncovered)
            if by_range:
                refuse_censored(self, uncovered)
            if {span.scale for selector in selectors for span in selector.ranges} == {"date"}:
                self.refuse_numbers_as_dates(uncovered & ~self.column.dates.is_date)
            self.refuse(uncovered, "no selector covers that; add it to a selector or to 'missing', or correct the data")
        definitions = [
            self._shown(values) if self.column.labels and values.any() and not selector.ranges else describe(selector)
            for selector, values in zip(selectors, members, strict=True)
        ]
        return Coded(
            self._assign(members),
            tuple(name for name, _ in groups),
            tuple(definitions),
            by_range=by_range,
            value_labels=() if by_range else tuple(map(self._value_label, members)),
        )

    def yes_or_no(self, absent: str, present: str) -> Coded:
        no, yes = members = self.yes_no_members()
        self.refuse_ditto_marks(self.known)
        self.refuse(
            self.known & ~no & ~yes,
            f"only yes/no, y/n, true/false and 1/0 need no coding; list the values under '{present}' and '{absent}', "
            "or under 'missing'",
        )
        self.note_non_answers(no | yes)
        definitions = tuple(self._shown(values) or "none found" for values in members)
        value_labels = tuple(map(self._value_label, members))
        return Coded(self._assign(members), (absent, present), definitions, value_labels=value_labels)

    def by_value(self) -> Coded:
        members = self._by_date() or self._by_key(self.known)
        no, yes = self.yes_no_members()
        if self.is_yes_no and len(members) > int(no.any()) + int(yes.any()):  # Y, yes and 1 in one column
            return Coded(self._assign([no, yes]), ("no", "yes"), (self._shown(no), self._shown(yes)))
        labels = tuple(self._spelling(alike).label or self._shown_once(alike) for alike in members)
        if len(set(labels)) < len(labels):
            labels = tuple(map(self._shown_once, members))
        return Coded(self._assign(members), labels)

    def _by_date(self) -> list[list[int]]:
        """A column of dates or times in their order, followed by whatever else it holds. Empty for any other."""
        if self.is_numeric:
            return []
        dates = self.column.dates
        # Titres such as 1:32 and 1:64 look like times, so times count only where the column holds nothing else.
        all_times = self._all_known(dates.is_time & ~np.isnan(dates.seconds))
        dated = self.known if all_times else self.known & dates.is_date
        if 2 * dated.sum() <= self.known.sum():
            return []
        name = quoted(self.column.name)
        if (dated & dates.ambiguous).any():
            self.warn(f"the dates in column {name} are sorted as text; for their true order, set data.date_order")
            return []
        self.note_placeholder_dates(self.known)
        impossible = dated & np.isnan(dates.seconds)
        if impossible.any():
            self.warn(
                f"column {name} holds {self.quote(self._shown(impossible))}, which is no possible date and became "
                "a category of its own; correct it, or add it to 'missing'"
            )
        alike: dict[float, list[int]] = {}
        for index in np.flatnonzero(dated & ~impossible).tolist():
            alike.setdefault(dates.seconds[index], []).append(index)
        return [alike[seconds] for seconds in sorted(alike)] + self._by_key(self.known & (impossible | ~dated))

    def identifiers(self) -> Coded:
        """Matched sets, unnamed. 7 and 7.0 are one set, but 1.1 and 1.10 are two."""
        self.refuse_ditto_marks(self.known)
        column, listed_count = self.column, len(self.column.values.listed)
        written, numbers = column.values.numerals.numbers, np.full(len(self.known), np.nan)
        numbers[listed_count:] = np.where(
            (written % 1 == 0) & ~np.signbit(written), column.numbers[listed_count:], np.nan
        )
        names: dict[int, str] = {}
        for index in np.flatnonzero(self.known & np.isnan(numbers)).tolist():
            text = column.values[index].text
            key = column.key(index) if _WHOLE.fullmatch(text) else None
            name = plain_number(key) if isinstance(key, Decimal) else fold(text)
            if _HELD_EXACTLY.fullmatch(name):
                numbers[index] = int(name)
            else:
                names[index] = name
        group_of, numbered = np.full(len(numbers), MISSING), self.known & ~np.isnan(numbers)
        distinct, group_of[numbered] = np.unique(numbers[numbered], return_inverse=True)
        places = {name: place for place, name in enumerate(sorted(set(names.values())), len(distinct))}
        group_of[list(names)] = [places[name] for name in names.values()]
        return Coded(group_of[self.codes], ())

    def variable(self, variable: Variable, linear_from: int | None) -> Coded:
        """Categories, or numbers where the column is numeric with at least `linear_from` distinct values."""
        if variable.levels:
            return self.by_selectors([(level.label, level.selector) for level in variable.levels])
        self.refuse_ditto_marks(self.known)
        if variable.cuts:
            refuse_censored(self, self.known, "in place of 'cuts', give 'levels' with 'values'")
            self.required(scale_of(variable.cuts[0]), self.known, "add it to 'missing', or correct the data")
            bounds = itertools.pairwise([None, *variable.cuts, None])
            selectors = [Selector.model_construct(start=start, below=below) for start, below in bounds]
            return self.by_selectors([(describe(selector), selector) for selector in selectors])
        if linear_from is None or variable.categorical:
            return self.by_value()
        if variable.categorical is None and not self._looks_measured(linear_from):
            return self.by_value()
        return self._linear()

    def _looks_measured(self, linear_from: int) -> bool:
        if self.column.flags(self.column.labels)[self.known].all():
            return False
        numeric = self.known & (self.column.is_number | self.column.ambiguous)
        first_few = self.column.numbers[:1000][(numeric & self.column.is_number)[:1000]]
        return len(np.unique(rounded(first_few))) >= linear_from or self._distinct(numeric) >= linear_from

    def _linear(self) -> Coded:
        self.refuse_ambiguous(self.known)
        refuse_censored(self, self.known, "replace it with 'derive', or group the column by 'levels' with 'values'")
        self.refuse(
            self.known & ~self.column.is_number, "not a number; add it to 'missing', or set 'categorical: true'"
        )
        self.note_non_answers(self.known)
        return Coded(np.where(self.known[self.codes], self.codes, MISSING), (), numbers=self.column.numbers)


def ranked(coded: Coded) -> Coded:
    """A linear variable with its distinct numbers in order, so that equal numbers are one group."""
    if coded.numbers is None:
        return coded
    known = coded.groups != MISSING
    occurring = np.flatnonzero(np.bincount(coded.groups[known], minlength=1))
    rank = np.full(len(coded.numbers) + 1, MISSING, dtype=coded.groups.dtype)  # MISSING indexes the extra entry
    numbers, rank[occurring] = np.unique(coded.numbers[occurring] + 0.0, return_inverse=True)
    return replace(coded, groups=rank[coded.groups], numbers=numbers)
