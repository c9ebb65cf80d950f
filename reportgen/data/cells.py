"""One column in one tally: which of its values occur, and how they read as quantities or as yes and no.

A set of values is an array of flags, with one for each of the column's distinct values.
"""

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import numpy as np

from reportgen.core.arrays import Flags, Floats
from reportgen.data import answers
from reportgen.data.identifying import is_named_as_identifier, unquotable
from reportgen.data.labelled_codes import is_code_among
from reportgen.data.placeholder_dates import placeholder_dates, zero_dates
from reportgen.dates import DAY, SHORT_YEARS, Moment, Scale, iso, stated_moment
from reportgen.errors import InputError, Problem, quoted
from reportgen.sources.column import Column
from reportgen.sources.missing_dates import missing_dates
from reportgen.sources.source import Source
from reportgen.sources.tally import Tally, sum_by
from reportgen.sources.values import DEFAULT_MISSING

_MOST_LISTED = 8


class Quantities(NamedTuple):
    """Numbers, dates or times, with NaN for anything else. `timed` is False for a date with no time of day."""

    amounts: Floats
    timed: Flags


class _Listing(NamedTuple):
    file: str | Path
    row: int
    words: str
    advice: str


def counted(rows: int, first: int) -> str:
    """A database has no row numbers, and gives 0."""
    count = "1 row" if rows == 1 else f"{rows:,} rows"
    return f"{count}, first at row {first}" if first else count


class Cells:
    """Only the values that occur in the tally have to make sense."""

    def __init__(
        self,
        source: Source,
        column: Column,
        tally: Tally,
        missing_codes: Sequence[str],
        warn: Callable[[str], None] = lambda message: None,
        note_dates: Callable[[Column], None] = lambda column: None,
    ) -> None:
        self._note_dates = note_dates
        self._source, self.column, self._tally, self.warn = source, column, tally, warn
        self.codes = tally.codes[column.name]
        self.rows = sum_by(self.codes, tally.rows, len(column.values))
        self.present: Flags = self.rows > 0
        self._named = column.flags([])  # values that the spec has asked for, and so knows about
        listed = list(enumerate(column.values.listed))
        self.refuse(
            column.flags(index for index, value in listed if "\ufffd" in value.text),
            "some bytes there are not in the file's encoding; set data.encoding, or retype the value",
        )
        self.declared = column.flags(index for index, value in listed if value.declared_missing)
        if missing_codes:
            self.declared |= column.matching(missing_codes)
        self.missing = self.declared | column.flags(
            i for i, value in listed if value.text.casefold() in DEFAULT_MISSING
        )
        dated = missing_dates(column, missing_codes)
        self.missing |= dated.certain
        self.known: Flags = self.present & ~self.missing
        self.doubt(
            dated.possible & self.known,
            "that was taken as a real date, but is one listed as missing if day and month are read in one order; "
            "set data.date_order to dmy or mdy, and write the missing date with its year first",
        )

    def refuse(self, values: Flags, cause: str, within: Flags | None = None) -> None:
        """Raise for those of these values that occur, naming each with its count and first row.

        `within` narrows that to some of the tally's rows.
        """
        if found := self._listing(values, within):
            raise InputError(Problem(found.file, found.row, f"{found.words}: {cause}{found.advice}"))

    def doubt(self, values: Flags, cause: str) -> None:
        """As `refuse`, but only a warning."""
        if found := self._listing(values, None):
            where = "" if found.file == self._source.name else f"in {found.file}, "
            self.warn(f"{where}{found.words}: {cause}")

    def _listing(self, values: Flags, within: Flags | None) -> _Listing | None:
        if not (values & self.present).any():
            return None
        at_fault = values[self.codes] if within is None else values[self.codes] & within
        if not at_fault.any():
            return None
        codes, first = self.codes[at_fault], np.full(len(values), np.iinfo(np.int64).max)
        rows = sum_by(codes, self._tally.rows[at_fault], len(values))
        np.minimum.at(first, codes, self._tally.first_row[at_fault])
        indices = np.flatnonzero(rows)
        earliest = indices[np.argsort(first[indices], kind="stable")[:1000]].tolist()
        named = sorted(earliest, key=lambda index: (first[index], self.column.values[index].text))[:_MOST_LISTED]
        places = [self._source.locate(self.column.name, int(first[index])) for index in named]
        listed = ", ".join(
            f"{quoted(self.column.values[index].shown)} ({counted(int(rows[index]), row)})"
            for index, (_, row) in zip(named, places, strict=True)
        )
        more = f" and {len(indices) - _MOST_LISTED:,} more values" if len(indices) > _MOST_LISTED else ""
        if unquotable(self.column, self.rows, rows > 0)[named].any():
            what = "an identifier" if is_named_as_identifier(self.column) else "values that could identify people"
            listed, more = f"{what} ({counted(int(rows.sum()), places[0][1])})", ""
        advices = (self._source.advice(int(first[index]), self.column.values[index].text) for index in named)
        words = f"column {quoted(self.column.name)} holds {listed}{more}"
        return _Listing(*places[0], words, next(filter(None, advices), ""))

    def quote(self, text: str) -> str:
        return "a value" if is_named_as_identifier(self.column) else quoted(text)

    def refuse_ambiguous(self, values: Flags, within: Flags | None = None) -> None:
        cause = 'the mark could be a decimal or a thousands separator; set data.decimal to "." or ","'
        self.refuse(values & self.column.ambiguous, cause, within)

    def refuse_ambiguous_dates(self, values: Flags, within: Flags | None = None) -> None:
        dates = self.column.dates
        cause = "no value shows whether the day or the month comes first; set data.date_order to dmy or mdy"
        if dates.conflict:
            day_first, month_first = map(self.quote, dates.conflict)
            cause = (
                f"{day_first} has the day first but {month_first} the month; "
                "set data.date_order to dmy or mdy, and correct the dates that then do not fit"
            )
        self.refuse(values & dates.ambiguous, cause, within)

    def refuse_ditto_marks(self, values: Flags, within: Flags | None = None) -> None:
        cause = "a ditto mark is not a value; fill in what it stands for, or add it to 'missing'"
        self.refuse(values & self.column.matching(answers.DITTO_MARKS), cause, within)

    def quantities(self, scale: Scale, values: Flags, within: Flags | None = None) -> Quantities:
        """These values on one scale. A value that has two readings, or is an impossible date, is refused."""
        if scale == "number":
            self.refuse_ambiguous(values, within)
            amounts = np.where(values, self.column.rounded, np.nan)
            return Quantities(amounts, np.ones_like(values))
        dates = self.column.dates
        if scale == "date":
            self.note_placeholder_dates(values)
        values = values & dates.of(scale)
        self.refuse_ambiguous_dates(values, within)
        order = {"dmy": " with the day first", "mdy": " with the month first", None: ""}[dates.order]
        cause = f"not a possible {scale}{order}; correct it, or add it to 'missing'"
        self.refuse(values & np.isnan(dates.seconds), cause, within)
        self._note_doubtful_dates(values)
        return Quantities(np.where(values, dates.seconds, np.nan), dates.timed)

    def required(self, scale: Scale, values: Flags, remedy: str, within: Flags | None = None) -> Quantities:
        """As `quantities`, where every one of the values must be on the scale."""
        found = self.quantities(scale, values, within)
        unread = values & np.isnan(found.amounts)
        if scale == "date":
            self.refuse_numbers_as_dates(unread, within)
            self._refuse_times_as_dates(unread, within)
        self.refuse(unread, f"not a {scale}; {remedy}", within)
        return found

    def refuse_numbers_as_dates(self, values: Flags, within: Flags | None = None) -> None:
        cause = (
            "a number, not a date; digits alone are read only as in 20240601, so write the dates in that way or with "
            "separators, format the cells as dates if a spreadsheet counts days there, or add a code to 'missing'"
        )
        if note := self._source.period_note(self.column.name):
            cause = f"a number, not a date, as {note}"
        self.refuse(values & self.column.is_number, cause, within)

    def _refuse_times_as_dates(self, values: Flags, within: Flags | None) -> None:
        dates = self.column.dates
        cause = "a spreadsheet's zero date, which names no day; add it to data.missing, in quotes"
        self.refuse(values & zero_dates(dates, self.known), cause, within)
        cause = "a time of day with no date; give the date and the time in one cell, as in 2024-06-01 21:30"
        self.refuse(values & dates.is_time, cause, within)

    @cached_property
    def placeholder_dates(self) -> Flags:
        return placeholder_dates(self.column.dates, self.known, self.rows)

    def note_placeholder_dates(self, values: Flags) -> None:
        self.doubt(
            values & self.placeholder_dates & ~self._named,
            "that looks like a placeholder for no date, but was taken as a real one; "
            "if it is a placeholder, add it to data.missing, in quotes",
        )

    def _note_doubtful_dates(self, values: Flags) -> None:
        dates, name = self.column.dates, quoted(self.column.name)
        if (values & dates.is_date).any():
            self._note_dates(self.column)
        if (values & dates.is_date).any() and (found := self._listing(dates.maybe_swapped, None)):
            where = counted(int(self.rows[dates.maybe_swapped].sum()), found.row)
            self.warn(
                f"in column {name}, every date with a day over 12 is in one spelling and the others ({where}) are in "
                "another, so a spreadsheet may have swapped day and month in those; they were read as they stand, "
                "so check them, and import the original again with that column as text"
            )
        if (dates.short_year & values & self.present).any():
            # From the whole column, so that every analysis of it gives the same warning.
            short = np.flatnonzero(dates.short_year & ~np.isnan(dates.seconds)).tolist()
            latest = max(short, key=lambda index: (dates.seconds[index], self.column.values[index].text))
            example = f"{iso(dates.seconds[latest], 'date', False)} ({quoted(self.column.values[latest].text)})"
            example = f"in {example[:4]}" if is_named_as_identifier(self.column) else example
            self.warn(
                f"column {name} has two-digit years, read as {SHORT_YEARS[0]} to {SHORT_YEARS[1]}, "
                f"so that its latest is {example}; if that is wrong, save the years in full"
            )
        if len(dates.zones) > 1:
            self.warn(
                f"column {name} has times in {len(dates.zones)} time zones, and each was read as written; "
                "if they should be compared on one clock, convert them first"
            )

    def note_non_answers(self, values: Flags, in_formula: bool = False) -> None:
        """Warn if any of these values, which are being taken at face value, has a label such as "Refused"."""
        column = self.column
        if not column.labels:
            return
        answered = column.numbers[self.known & column.is_number & ~column.flags(column.labels)]

        def is_suspect(index: int, label: str) -> bool:
            return answers.is_non_answer(label) or is_code_among(answered, column.numbers[index], label)

        used = values & self.known & column.is_number
        suspects = sorted(column.values[i] for i, label in column.labels.items() if used[i] and is_suspect(i, label))
        if suspects:
            where = "'data'" if in_formula else "that variable or to 'data'"
            self.warn(
                f"column {quoted(column.name)} holds {', '.join(quoted(value.shown) for value in suspects)}, which the "
                "file does not declare missing, so each was analysed as a real value; if it is not one, add "
                f"missing: [{', '.join(value.text for value in suspects)}] to {where}"
            )

    def named(self, words: Iterable[str], within: Flags | None = None) -> Flags:
        """The values that the spec's words name. A date names every spelling of it, at any time of that day."""
        words = list(words)
        found = self.column.matching(words)
        for moment in filter(None, map(_moment, words)):
            dates = self.column.dates
            if moment.scale == "date":
                self.refuse_ambiguous_dates(self.known & ~found, within)
            seconds = dates.seconds if moment.timed else dates.seconds // DAY * DAY
            read = dates.of(moment.scale) & ~self.missing & (seconds == moment.seconds)
            if (read & ~found).any():
                self._note_doubtful_dates(read)
            found |= read
        self._named |= found
        return found

    def yes_no_members(self) -> tuple[Flags, Flags]:
        """The values that plainly mean no, and yes. A value label outranks its code."""
        column = self.column
        no, yes = column.matching(answers.NO), column.matching(answers.YES)
        unworded = ~no & ~yes
        present = column.flags(index for index, label in column.labels.items() if answers.SOUNDS_PRESENT.match(label))
        absent = column.flags(index for index, label in column.labels.items() if answers.SOUNDS_ABSENT.match(label))
        no |= unworded & (column.numbers == 0) & ~present
        yes |= unworded & (column.numbers == 1) & ~absent
        return no & self.known, yes & self.known


def _moment(word: str) -> Moment | None:
    try:
        return stated_moment(word)
    except ValueError:  # such as 01/02/2024, which then names only that spelling
        return None
