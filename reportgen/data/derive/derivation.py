"""The derived columns of one tally, each worked out once and only when it is asked for."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace

import numpy as np

from reportgen.core.arrays import Flags, Integers
from reportgen.data.cells import counted
from reportgen.data.derive.interpreter import FaultyRows, Interpreter
from reportgen.data.derive.operands import Operand, single
from reportgen.data.derive.result import as_column
from reportgen.data.derive.terms import Read
from reportgen.data.uses import defined_as, inputs_of, outcomes, steps_to, variables
from reportgen.errors import InputError, quoted
from reportgen.sources.column import Column
from reportgen.sources.missing_dates import missing_dates
from reportgen.sources.source import Source
from reportgen.sources.tally import Tally
from reportgen.spec import Spec, Study
from reportgen.spec.exposures import Exposure, Outcome, Variable


def declared_codes(study: Study) -> list[tuple[str, str]]:
    """Each code under a variable's own `missing`, after its column."""
    named: list[Outcome | Exposure | Variable] = [*(outcome for _, outcome in outcomes(study)), *variables(study)]
    return [(each.column or "", code) for each in named for code in each.missing]


def _coded(column: Column, codes: Sequence[str]) -> Flags:
    return column.matching(codes) | missing_dates(column, codes).certain


class Derivation:
    """`read` gives a column of the source, by its name in the spec."""

    def __init__(
        self, spec: Spec, source: Source, tally: Tally, read: Callable[[str], Read], warn: Callable[[str], None]
    ) -> None:
        self._spec, self._source, self.tally, self._read = spec, source, tally, read
        self._every_row = np.ones(len(tally.rows), dtype=np.bool_)
        self._interpreter = Interpreter(len(tally.rows), self._look_up, warn)
        self._values: dict[str, Operand] = {}
        self._inputs: dict[str, Operand] = {}

    def column(self, name: str) -> tuple[Column, Integers]:
        value = self.value(name)
        with self._naming(name):
            return as_column(name, value)

    def value(self, name: str) -> Operand:
        # In the spec's order and not by recursion, so that a long chain of definitions needs no deep stack.
        for step in steps_to(self._spec.study, name):
            if step not in self._values:
                with self._naming(step):
                    self._values[step] = self._interpreter.value(self._spec.study.derive[step].tree, self._every_row)
        return self._values[name]

    def holds_dates(self, name: str) -> bool:
        return any(term.scale(rows) in ("date", "time") for term, rows in self._look_up(name).pieces.items())

    def value_label(self, name: str, code: str) -> str | None:
        """What the file calls this code, if that is one thing."""
        columns = [term.column for term in self._look_up(name).pieces if isinstance(term, Read)]
        labels = {c.labels.get(i) for c in columns if c.labels for i in np.flatnonzero(c.matching([code])).tolist()}
        return labels.pop() if len(labels) == 1 else None

    def refuse_misplaced(self, name: str, codes: Sequence[str]) -> None:
        """A derived variable's `missing` applies to its result, by when `visits >= 1` has made a yes of 99."""
        if not codes:
            return
        value = self.value(name)
        computed = ~value.missing() & ~self._holding(name, codes)
        for term, rows in value.pieces.items():
            if isinstance(term, Read):
                computed &= ~rows
        for used in inputs_of(self._spec.study, name):
            cells = self._read(used).cells
            cause = (
                f"'missing' on {quoted(name)} applies to the formula's result, so the formula took that as a real "
                f"value; move the code to data.missing, or give it a branch of its own that yields None"
            )
            cells.refuse(_coded(cells.column, codes) & cells.known, cause, computed)

    def _holding(self, name: str, codes: Sequence[str]) -> Flags:
        column, places = as_column(name, self._values[name])
        return _coded(column, codes)[places]

    def _look_up(self, name: str) -> Operand:
        """A column or an earlier definition, less the missing codes that the spec gives it anywhere."""
        study = self._spec.study
        name = defined_as(study, name) or name
        if name in self._inputs:
            return self._inputs[name]
        if name not in study.derive:
            value = single(self._read(name), self._every_row)
        elif codes := [code for column, code in declared_codes(study) if defined_as(study, column) == name]:
            value = self._values[name].only(~self._holding(name, codes))
        else:
            value = self._values[name]
        return self._inputs.setdefault(name, value)

    @contextmanager
    def _naming(self, name: str) -> Iterator[None]:
        try:
            yield
        except FaultyRows as fault:
            file, row = self._source.locate(name, int(self.tally.first_row[fault.rows].min()))
            where = counted(int(self.tally.rows[fault.rows].sum()), row)
            raise InputError(self._spec.problem(("derive", name), f"{name}: in {file} ({where}), {fault}")) from None
        except InputError as error:
            suffix = f" (in the formula for {quoted(name)})"
            raise InputError(*(replace(p, message=p.message + suffix) for p in error.problems)) from None
