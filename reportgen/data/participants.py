"""Reading the study's source, and applying what every analysis shares: weights, eligibility and the outcome."""

import os
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from reportgen.core import MAX_CELL
from reportgen.core.arrays import Integers
from reportgen.data.coding import MISSING, Coded, Coder, describe
from reportgen.data.counts import Coding, Exclusion, Flow
from reportgen.errors import InputError, quoted, suggestion
from reportgen.sources.open_source import open_file
from reportgen.sources.source import Progress, Source
from reportgen.sources.tally import Question, Tally
from reportgen.sources.values import Column, evident_mark, fold
from reportgen.spec import Spec
from reportgen.spec.exposures import Exposure, Outcome, Variable
from reportgen.spec.source import Data
from reportgen.spec.yaml_tree import Location
from reportgen.textfiles import file_state, unreadable

COUNT_HEADERS = ("n", "count", "freq", "frequency")


def _words(value: object) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, dict | list):
        for item in [*value, *value.values()] if isinstance(value, dict) else value:
            yield from _words(item)


@dataclass(frozen=True)
class Eligible:
    """The eligible part of one tally, with the people and the outcome of each row."""

    tally: Tally
    people: Integers
    outcome: Coded
    exclusions: tuple[Exclusion, ...]


class Participants:
    def __init__(self, spec: Spec, data: Data, progress: Progress) -> None:
        self._spec, self._data, self._study = spec, data, spec.study
        self.files: list[tuple[Path, tuple[int, int]]] = []
        self.warnings: dict[str, None] = {}
        self.coding: dict[Coding, None] = {}
        uses = list(self._uses())
        try:
            self.source = self._open([name for _, name in uses])
            self._headers = {name: self.source.find(name) for _, name in uses}
            unknown = [(location, name) for location, name in uses if self._headers[name] is None]
            if unknown:
                raise InputError(*(spec.problem(location, self._unknown(name)) for location, name in unknown))
            questions = [self._question(), *(self._question(v.column) for v in self._study.characteristics)]
            questions += [self._question(*self.columns_of(e)) for e in self._study.exposures if e.column]
            self.tallies = self.source.count(questions, progress)
        except OSError as error:
            raise unreadable(spec.beside(data.file or ""), error) from None
        values = {name: self.tallies.values(name) for name in self.tallies.columns}
        mark = evident_mark(value for column in values.values() for value in column)
        usual = self.source.point_is_usual
        self._columns = {name: Column(name, found, data.decimal, mark, usual) for name, found in values.items()}
        for header in sorted(set(self.source.headers) - set(values)) if not data.weight else ():
            if fold(header) in COUNT_HEADERS:
                self.warn(f"each row counts as one person; if column {quoted(header)} counts people, set data.weight")
        guess = self.source.guessed_encoding
        if guess and not all(value.text.isascii() for column in values.values() for value in column):
            self.warn(f"it is not UTF-8 and was read as {guess}; if accented text looks wrong, set data.encoding")

    def warn(self, message: str) -> None:
        self.warnings[f"{self.source.name}: {message}"] = None

    def _unknown(self, name: str) -> str:
        known = [header for header in self.source.headers if header]
        layout = " (if that is not its header, set data.delimiter or data.header_row)" * (len(known) < 2)
        return f"{self.source.name} has no column {quoted(name)}; {suggestion(name, known)}{layout}"

    def _uses(self) -> Iterator[tuple[Location, str]]:
        study, data = self._study, self._data
        single = [(("outcome", "column"), study.outcome.column), (("data", "weight"), data.weight)]
        yield from ((location, name) for location, name in [*single, (("matched_by",), study.matched_by)] if name)
        yield from ((("data", "include", name), name) for name in data.include)
        yield from ((("characteristics", i), v.column) for i, v in enumerate(study.characteristics))
        for index, exposure in enumerate(study.exposures):
            if exposure.column:
                yield ("exposures", index, "column"), exposure.column
            for key in ("stratify_by", "adjust_for"):
                yield from ((("exposures", index, key, i), v.column) for i, v in enumerate(getattr(exposure, key)))

    def _open(self, wanted: list[str]) -> Source:
        if self._data.database:
            from reportgen.sources.database import DatabaseTable

            return DatabaseTable(self._data.database)
        for key in ("file", "catalog"):
            if name := getattr(self._data, key):
                path = self._spec.beside(name)
                if not os.path.isfile(path):
                    message = f"{quoted(name)} is not a file; give its path from the spec's folder"
                    raise InputError(self._spec.problem(("data", key), message))
                self.files.append((path, file_state(path)))
        catalog = self.files[1][0] if self._data.catalog else None
        return open_file(self.files[0][0], self._data, wanted, list(_words(self._spec.tree.value)), catalog)

    def columns_of(self, exposure: Exposure) -> list[str]:
        others = [variable.column for variable in (*exposure.stratify_by, *exposure.adjust_for)]
        return [name for name in (exposure.column, self._study.matched_by, *others) if name]

    def _question(self, *names: str) -> Question:
        every = (self._study.outcome.column, self._data.weight, *self._data.include, *names)
        return tuple(dict.fromkeys(self._headers[name] or name for name in every if name))

    def coder(self, tally: Tally, name: str, missing: tuple[str, ...] = ()) -> Coder:
        return Coder(self.source, self._columns[self._headers[name] or name], tally, self._data.missing + missing)

    def _people(self, tally: Tally) -> Integers:
        if not self._data.weight:
            return tally.rows
        # Missing codes do not apply: with `missing: [9]`, a weight of 9 is still nine people.
        column = self._columns[self._headers[self._data.weight] or ""]
        coder = Coder(self.source, column, tally, ())
        coder.refuse_ambiguous(coder.present)
        weights = {index: column.numbers[index] for index in coder.present - coder.missing}
        good = {i: int(w) for i, w in weights.items() if w is not None and 0 <= w <= MAX_CELL and w % 1 == 0}
        coder.refuse(
            coder.present - set(good),
            f"a weight is a count of people and cannot be missing, negative, fractional or above {MAX_CELL:,}; "
            "correct it (survey weights are not supported)",
        )
        each = np.array([good.get(index, 0) for index in range(len(column.values))])[tally.codes[column.name]]
        if float(each.astype(np.float64) @ tally.rows) > 4 * MAX_CELL:
            raise self.source.error(None, f"the weights add up to more than {4 * MAX_CELL:,} people; check them")
        people: Integers = each * tally.rows
        return people

    def eligible(self, *names: str) -> Eligible:
        tally = self.tallies.tally(self._question(*names))
        people, exclusions = self._people(tally), []
        for name, selector in self._data.include.items():
            coder = self.coder(tally, name)
            if selector.is_range:
                coder.refuse_text(coder.present - coder.missing, "add it to data.missing, or correct the data")
                self.note_masked_numbers(coder)
            for word in selector.values:
                if not coder.column.matching([word]):
                    self.warn(f"column {quoted(name)} never holds {quoted(word)}, which data.include lists")
            keep = coder.rows_in(coder.selected(selector))
            missing = int(people[~keep & coder.rows_in(coder.missing)].sum())
            exclusions.append(Exclusion(name, describe(selector), int(people[~keep].sum()) - missing, missing))
            tally, people = tally.where(keep), people[keep]
        if not people.any():
            cause = "no one meets the include rules; check their values" if self._data.include else "every weight is 0"
            raise InputError(self._spec.problem(("data", "include"), cause))
        outcome = self._study.outcome
        coder = self.coder(tally, outcome.column or "", outcome.missing)
        if outcome.cases and outcome.noncases:
            coded = coder.by_selectors([("noncases", outcome.noncases), ("cases", outcome.cases)])
        else:
            coded = coder.yes_or_no("noncases", "cases")
        return Eligible(tally, people, coded, tuple(exclusions))

    def note_masked_numbers(self, coder: Coder) -> None:
        """A study-wide missing code such as 9 also removes every nine-year-old, which is seldom meant."""
        numbers = [number for i in coder.present - coder.missing if (number := coder.column.numbers[i]) is not None]
        for index in sorted(coder.column.matching(self._data.missing) & coder.present):
            number = coder.column.numbers[index]
            if number is not None and numbers and min(numbers) < number < max(numbers):
                self.warn(
                    f"{number} lies inside the range of column {quoted(coder.column.name)} but data.missing makes it "
                    "missing; if it is a real value there, move the code to the 'missing' key of the other variables"
                )

    def record(self, name: str, column: str, role: str, coded: Coded, people: Integers) -> None:
        groups = tuple(zip(coded.labels, coded.definitions, strict=True)) if coded.definitions else ()
        missing = int(people[coded.groups == MISSING].sum())
        self.coding[Coding(name, column, role, groups, missing, coded.by_range)] = None

    def variable(self, eligible: Eligible, variable: Variable, role: str, linear_from: int | None) -> Coded:
        coder = self.coder(eligible.tally, variable.column, variable.missing)
        coded = coder.variable(variable, linear_from)
        self.note_masked_numbers(coder)
        if len(coded.labels) > 10 and not coded.definitions:
            # Categories are printed by name, so a column of identifiers would print people's own rows.
            known = coded.groups != MISSING
            sizes = np.bincount(coded.groups[known], eligible.people[known])
            if (sizes == 1).sum() > sizes.sum() / 2:
                raise self.source.error(
                    None,
                    f"most people have a value of their own in column {quoted(variable.column)}, and a report must "
                    "not list individuals; group it with 'cuts' or 'levels', or use 'matched_by' for matched sets",
                )
        # A covariate's categories appear nowhere else in the report.
        listed = replace(coded, definitions=coded.definitions or coded.labels) if role == "covariate" else coded
        self.record(variable.name, variable.column, role, listed, eligible.people)
        return coded

    def matched_sets(self, eligible: Eligible, column: str) -> Coded:
        coder = self.coder(eligible.tally, column)
        self.note_masked_numbers(coder)
        coded = coder.identifiers()
        self.record(column, column, "matched set", coded, eligible.people)
        return coded

    def flow(self) -> Flow:
        eligible, outcome = self.eligible(), self._study.outcome
        self.record(outcome.name, outcome.column or "", "outcome", eligible.outcome, eligible.people)
        missing, noncases, cases = (int(eligible.people[eligible.outcome.groups == g].sum()) for g in (MISSING, 0, 1))
        ineligible = sum(exclusion.outside + exclusion.missing for exclusion in eligible.exclusions)
        listed = [*self._data.missing]
        variables: list[Outcome | Exposure | Variable] = [outcome, *self._study.characteristics]
        for exposure in self._study.exposures:
            variables += [exposure, *exposure.stratify_by, *exposure.adjust_for]
        listed += [f"{code} in {variable.column}" for variable in variables for code in variable.missing]
        codes = tuple({fold(code): code for code in listed if code}.values())
        read = ineligible + missing + noncases + cases
        return Flow(read, ineligible, missing, noncases + cases, cases, eligible.exclusions, codes, self._data.weight)
