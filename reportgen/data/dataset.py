"""A study's data once they are counted: a tally for each analysis, and the values of each column."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from reportgen.data.cells import Cells
from reportgen.data.coding import Coder
from reportgen.data.derive.derivation import Derivation, declared_codes
from reportgen.data.derive.terms import Read
from reportgen.data.memo import Memo
from reportgen.data.notes import Notes
from reportgen.data.screening import note_masked_numbers
from reportgen.data.uses import defined_as, inputs_of, shared_columns
from reportgen.formulas.tested import tested_values
from reportgen.sources.column import Column
from reportgen.sources.source import Source
from reportgen.sources.tally import Question, Tallies, Tally
from reportgen.spec import Spec, Study
from reportgen.spec.selectors import Selector
from reportgen.spec.source import Data
from reportgen.spec.variants import Variant


def question(study: Study, headers: Mapping[str, str], names: list[str]) -> Question:
    """The headers to count together for an analysis of these columns."""
    inputs = (column for name in (*shared_columns(study), *names) for column in inputs_of(study, name))
    return tuple(dict.fromkeys(headers[column] for column in inputs))


def covering(questions: Iterable[Question], wanted: Question) -> Question | None:
    """The narrowest question that can answer this one."""
    return min((asked for asked in questions if set(wanted) <= set(asked)), key=len, default=None)


@dataclass
class Dataset:
    spec: Spec
    study: Study  # the spec's, with the labels that the file supplies
    options: Data
    source: Source
    headers: Mapping[str, str]  # the header that each name in the spec stands for, derived names aside
    tallies: Tallies
    columns: Mapping[str, Column]  # by header
    notes: Notes
    checkboxes: list[list[str]]  # the boxes of each question that was counted whole, to find those who ticked none
    further_include: Mapping[str, Selector] = field(default_factory=dict)  # a sensitivity analysis's own
    eligible: Memo[Any] = field(default_factory=lambda: Memo(1), init=False)  # in the latest tally
    _latest: Derivation | None = field(default=None, init=False)

    def for_variant(self, variant: Variant) -> "Dataset":
        return replace(self, study=variant.study, further_include=variant.include, notes=self.notes.apart())

    def tally(self, names: list[str]) -> Tally:
        wanted = question(self.study, self.headers, [*names, *self.further_include])
        return self.tallies.tally(covering(self.tallies.questions, wanted) or wanted)

    def coder(self, tally: Tally, name: str, missing: tuple[str, ...] = (), study_codes: bool = True) -> Coder:
        """`missing` are the variable's own codes. The study's codes describe the source, so no formula's result."""
        if derived := defined_as(self.study, name):
            column, codes = self.derivation(tally).column(derived)
            self.derivation(tally).refuse_misplaced(derived, missing)
            tally = Tally({derived: codes}, tally.rows, tally.first_row)
        else:
            column = self.columns[self.headers[name]]
            missing += self.options.missing if study_codes else ()
        return Coder(self.source, column, tally, missing, self.notes.warn, self.notes.record_dates)

    def screen_numbers(self, cells: Cells) -> None:
        if cells.column.name in self.columns:
            note_masked_numbers(cells, self.options.missing)

    def derivation(self, tally: Tally) -> Derivation:
        if self._latest is None or self._latest.tally is not tally:
            self._latest = Derivation(self.spec, self.source, tally, partial(self._input, tally), self.notes.warn)
        return self._latest

    def _input(self, tally: Tally, name: str) -> Read:
        """A code that any variable gives as missing in this column is not a number to a formula either."""
        header, study = self.headers[name], self.spec.study
        own = [code for column, code in declared_codes(study) if self.headers.get(column) == header]
        tested = (pair for formula in study.derive.values() for pair in tested_values(formula.tree))
        tested_for = [value for column, value in tested if self.headers.get(column) == header]
        return Read(self.coder(tally, name, tuple(own)), self.screen_numbers, tested_for)
