"""The derived columns of one tally, each worked out once and only when it is asked for."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace

import numpy as np

from reportgen.core.arrays import Integers
from reportgen.data.cells import counted
from reportgen.data.derive.interpreter import FaultyRows, Interpreter
from reportgen.data.derive.operands import Operand, single
from reportgen.data.derive.result import as_column
from reportgen.data.derive.terms import Read
from reportgen.data.uses import defined_as, steps_to
from reportgen.errors import InputError, quoted
from reportgen.sources.column import Column
from reportgen.sources.source import Source
from reportgen.sources.tally import Tally
from reportgen.spec import Spec


class Derivation:
    """`read` gives a column of the source, by its name in the spec."""

    def __init__(
        self, spec: Spec, source: Source, tally: Tally, read: Callable[[str], Read], warn: Callable[[str], None]
    ) -> None:
        self._spec, self._source, self.tally, self._read = spec, source, tally, read
        self._every_row = np.ones(len(tally.rows), dtype=np.bool_)
        self._interpreter = Interpreter(len(tally.rows), self._look_up, warn)
        self._values: dict[str, Operand] = {}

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

    def _look_up(self, name: str) -> Operand:
        name = defined_as(self._spec.study, name) or name
        if name not in self._values:
            self._values[name] = single(self._read(name), self._every_row)
        return self._values[name]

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
