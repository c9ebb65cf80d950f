"""Sorting a column's values into the spec's groups. A value that fits none is an error, never a default."""

import itertools
import re
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal

import numpy as np

from reportgen.core.arrays import Integers
from reportgen.errors import InputError, Problem, quoted
from reportgen.sources.source import Source
from reportgen.sources.tally import Tally, sum_by
from reportgen.sources.values import DEFAULT_MISSING, Column, Value, fold, plain_number
from reportgen.spec.exposures import Selector, Variable

MISSING = -1
YES, NO = ("yes", "y", "true"), ("no", "n", "false")
_SOUNDS_PRESENT = re.compile(r"(cases?|exposed|ill|positive|present|ever)$", re.IGNORECASE)
_SOUNDS_ABSENT = re.compile(r"(controls?|unexposed|negative|absent|never|none|non|not|no)\b|non\w", re.IGNORECASE)
_MOST_LISTED = 8


@dataclass(frozen=True)
class Coded:
    """Each tally row's group, or MISSING. For a linear variable the groups are its distinct `numbers`, in order."""

    groups: Integers
    labels: tuple[str, ...]
    definitions: tuple[str, ...] = ()
    numbers: tuple[float, ...] | None = None
    by_range: bool = False


def describe(selector: Selector) -> str:
    start, below = (None if limit is None else plain_number(limit) for limit in (selector.start, selector.below))
    if start and below:
        return f"{start} to under {below}"
    return f"{start} or more" if start else f"under {below}" if below else ", ".join(selector.values)


def _natural(key: Decimal | str) -> tuple[bool, object]:
    if isinstance(key, Decimal):
        return False, key
    parts = re.split(r"([0-9]{1,20})", key)
    return True, (not key.startswith(("<", "≤")), [int(p) if i % 2 else p for i, p in enumerate(parts)], key)


class Coder:
    """One column of one tally. Only the values that occur in that tally have to make sense."""

    def __init__(self, source: Source, column: Column, tally: Tally, missing_codes: Sequence[str]) -> None:
        self._source, self.column, self._tally = source, column, tally
        self._codes = tally.codes[column.name]
        self._rows = sum_by(self._codes, tally.rows, len(column.values))
        self.present = set(np.flatnonzero(self._rows).tolist())
        damaged = {index for index in self.present if "\ufffd" in column.values[index].text}
        self.refuse(damaged, "some bytes there are not in the file's encoding; set data.encoding, or retype the value")
        self._declared = column.matching(missing_codes) | {i for i, v in enumerate(column.values) if v.declared_missing}
        self.missing = self._declared | {i for i, v in enumerate(column.values) if v.text.casefold() in DEFAULT_MISSING}

    @property
    def distinct(self) -> int:
        return len({self.column.keys[index] for index in self.present - self.missing})

    @property
    def is_yes_no(self) -> bool:
        known = self.present - self.missing
        return bool(known) and known == set.union(*self.yes_no_members())

    @property
    def is_numeric(self) -> bool:
        known = self.present - self.missing
        return bool(known) and all(self.column.numbers[index] is not None for index in known)

    @property
    def is_dates(self) -> bool:
        return False

    def refuse(self, indices: Collection[int], cause: str) -> None:
        """Raise for these values, if any, naming each with its count and first row."""
        if not indices:
            return
        first = np.full(len(self._rows), np.iinfo(np.int64).max)
        np.minimum.at(first, self._codes, self._tally.first_row)
        ordered = sorted(indices, key=lambda index: (first[index], self.column.values[index].text))
        listed = []
        for index in ordered[:_MOST_LISTED]:
            rows, where = int(self._rows[index]), f", first at row {first[index]}" if first[index] else ""
            listed.append(f"{quoted(self.column.values[index].shown)} ({rows:,} row{'s' * (rows != 1)}{where})")
        more = f" and {len(ordered) - _MOST_LISTED:,} more values" if len(ordered) > _MOST_LISTED else ""
        message = f"column {quoted(self.column.name)} holds {', '.join(listed)}{more}: {cause}"
        raise InputError(Problem(self._source.name, int(first[ordered[0]]), message))

    def refuse_ambiguous(self, indices: Iterable[int]) -> None:
        cause = 'the mark could be a decimal or a thousands separator; set data.decimal to "." or ","'
        self.refuse(self.column.ambiguous.intersection(indices), cause)

    def refuse_text(self, indices: set[int], remedy: str) -> None:
        self.refuse_ambiguous(indices)
        self.refuse({index for index in indices if self.column.numbers[index] is None}, f"not a number; {remedy}")

    def selected(self, selector: Selector) -> set[int]:
        """A listed value overrides the default missing codes, since NA may be North America."""
        if not selector.is_range:
            chosen = self.column.matching(selector.values) & self.present
            self.refuse(chosen & self._declared, "both selected and declared missing; remove it from one of the two")
            return chosen
        candidates = self.present - self.missing
        self.refuse_ambiguous(candidates)
        return {
            index
            for index in candidates
            if (number := self.column.numbers[index]) is not None
            and (selector.start is None or number >= selector.start)
            and (selector.below is None or number < selector.below)
        }

    def rows_in(self, indices: Iterable[int]) -> np.ndarray:
        return np.isin(self._codes, list(indices))

    def _assign(self, members: Sequence[Iterable[int]]) -> Integers:
        group_of = np.full(len(self._rows), MISSING)
        for number, indices in enumerate(members):
            group_of[list(indices)] = number
        return group_of[self._codes]

    def _spelling(self, indices: Iterable[int]) -> Value:
        """The commonest of several spellings, with ties broken so that row order cannot matter."""
        return self.column.values[min(indices, key=lambda i: (-self._rows[i], self.column.values[i].text))]

    def _by_key(self, indices: Iterable[int]) -> list[list[int]]:
        alike: dict[Decimal | str, list[int]] = {}
        for index in indices:
            alike.setdefault(self.column.keys[index], []).append(index)
        return [alike[key] for key in sorted(alike, key=_natural)]

    def _shown(self, indices: Iterable[int]) -> str:
        values = []
        for alike in self._by_key(indices):
            key, value = self.column.keys[alike[0]], self._spelling(alike)
            values.append(value._replace(text=plain_number(key)).shown if isinstance(key, Decimal) else value.shown)
        return ", ".join(value or "empty" for value in values)

    def by_selectors(self, groups: Sequence[tuple[str, Selector]]) -> Coded:
        members = [self.selected(selector) for _, selector in groups]
        for (first, one), (second, other) in itertools.combinations(zip(groups, members, strict=True), 2):
            names = f"{quoted(first[0])} and {quoted(second[0])}"
            self.refuse(one & other, f"the selectors of {names} overlap there; narrow one of them")
        uncovered = self.present.difference(self.missing, *members)
        self.refuse_ambiguous(uncovered)
        self.refuse(uncovered, "no selector covers that; add it to a selector or to 'missing', or correct the data")
        labelled = any(value.label for value in self.column.values)
        definitions = [
            self._shown(indices) if labelled and indices and not selector.is_range else describe(selector)
            for (_, selector), indices in zip(groups, members, strict=True)
        ]
        by_range = any(selector.is_range for _, selector in groups)
        return Coded(self._assign(members), tuple(name for name, _ in groups), tuple(definitions), by_range=by_range)

    def yes_no_members(self) -> tuple[set[int], set[int]]:
        """The values that plainly mean no, and yes. A value label outranks its code."""
        known, column = self.present - self.missing, self.column
        no, yes = column.matching(NO) & known, column.matching(YES) & known
        for index in known - no - yes:
            number, label = column.numbers[index], column.values[index].label or ""
            if number == 0 and not _SOUNDS_PRESENT.match(label):
                no.add(index)
            elif number == 1 and not _SOUNDS_ABSENT.match(label):
                yes.add(index)
        return no, yes

    def yes_or_no(self, absent: str, present: str) -> Coded:
        members = self.yes_no_members()
        self.refuse(
            self.present.difference(self.missing, *members),
            f"only yes/no, y/n, true/false and 1/0 need no coding; list the values under '{present}' and '{absent}', "
            "or under 'missing'",
        )
        return Coded(self._assign(members), (absent, present), tuple(self._shown(m) or "none found" for m in members))

    def by_value(self) -> Coded:
        known = self.present - self.missing
        members = self._by_key(known)
        no, yes = self.yes_no_members()
        if len(members) > bool(no) + bool(yes) and no | yes == known:  # Y, yes and 1 in one column
            return Coded(self._assign([no, yes]), ("no", "yes"), (self._shown(no), self._shown(yes)))
        labels = tuple(self._spelling(alike).label or self._shown(alike) for alike in members)
        if len(set(labels)) < len(labels):
            labels = tuple(map(self._shown, members))
        return Coded(self._assign(members), labels)

    def identifiers(self) -> Coded:
        """Matched sets, unnamed. 7 and 7.0 are one set, but 1.1 and 1.10 are two."""
        alike: dict[str, list[int]] = {}
        for index in self.present - self.missing:
            key, text = self.column.keys[index], self.column.values[index].text
            whole = isinstance(key, Decimal) and re.fullmatch(r"[0-9]+([.,]0+)?", text)
            alike.setdefault(plain_number(Decimal(key)) if whole else fold(text), []).append(index)
        return Coded(self._assign([alike[key] for key in sorted(alike)]), ())

    def variable(self, variable: Variable, linear_from: int | None) -> Coded:
        """Categories, or numbers where the column is numeric with at least `linear_from` distinct values."""
        known = self.present - self.missing
        if variable.levels:
            return self.by_selectors([(level.label, level.selector) for level in variable.levels])
        if variable.cuts:
            self.refuse_text(known, "add it to 'missing', or correct the data")
            bounds = itertools.pairwise([None, *variable.cuts, None])
            selectors = [Selector.model_construct(start=start, below=below) for start, below in bounds]
            return self.by_selectors([(describe(selector), selector) for selector in selectors])
        numeric = [i for i in known if self.column.numbers[i] is not None or i in self.column.ambiguous]
        if linear_from is None or variable.categorical:
            return self.by_value()
        if variable.categorical is None:
            labelled = all(self.column.values[index].label for index in known)
            if labelled or len({self.column.keys[index] for index in numeric}) < linear_from:
                return self.by_value()
        self.refuse_text(known, "add it to 'missing', or set 'categorical: true'")
        members = sorted(self._by_key(known), key=lambda alike: self.column.numbers[alike[0]] or 0)
        numbers = tuple(float(self.column.numbers[alike[0]] or 0) for alike in members)
        return Coded(self._assign(members), (), numbers=numbers)
