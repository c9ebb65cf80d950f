"""Working out a formula's tree on the rows of one tally. Missing values follow SQL and R."""

from collections.abc import Callable, Iterable
from functools import partial

import numpy as np

from reportgen.core.arrays import Flags, Floats
from reportgen.data.derive import doubts, functions
from reportgen.data.derive.comparing import as_truth, equal, order
from reportgen.data.derive.lists import contains
from reportgen.data.derive.operands import Operand, combined, numbers, single, tests
from reportgen.data.derive.terms import Read, Stated, Unusable
from reportgen.errors import quoted
from reportgen.formulas import tree
from reportgen.formulas.tree import Node
from reportgen.sources.values import fold

_SIGNS = {"<": [-1], "<=": [-1, 0], ">": [1], ">=": [0, 1]}


class FaultyRows(Exception):
    """As Unusable, once the part of the formula is named."""

    def __init__(self, rows: Flags, message: str) -> None:
        super().__init__(message)
        self.rows = rows


class Interpreter:
    """`look_up` gives the value of a name in every row."""

    def __init__(self, size: int, look_up: Callable[[str], Operand], warn: Callable[[str], None]) -> None:
        self._size, self._look_up, self._warn = size, look_up, warn
        self._stated: dict[str, Stated] = {}

    def value(self, node: Node, rows: Flags) -> Operand:
        """The node's value in these rows. It is missing in the others, which are never looked at."""
        try:
            return self._value(node, rows)
        except Unusable as fault:
            raise FaultyRows(fault.rows, f"{quoted(node.source)} {fault}") from None

    def _value(self, node: Node, rows: Flags) -> Operand:
        value = partial(self.value, rows=rows)
        match node:
            case tree.Name(_, name):
                return self._look_up(name).only(rows)
            case tree.Number(_, text) | tree.Text(_, text):
                return single(self._stated.setdefault(text, Stated(text, self._size)), rows)
            case tree.Answer(_, answer):
                return Operand(self._size, {}) if answer is None else tests(np.full(self._size, float(answer)), rows)
            case tree.Not(_, test):
                return tests(1 - value(test).truth(), rows)
            case tree.Logic(_, operator, parts):
                return tests(self._logic(operator, (partial(self._truth, part) for part in parts), rows), rows)
            case tree.Negative(_, operand):
                return numbers(-value(operand).numbers(), rows)
            case tree.Arithmetic(_, operator, left, right):
                sides = value(left), value(right)
                for side in sides if operator in "+-" else ():
                    doubts.refuse_dates_as_numbers(side)
                return numbers(functions.arithmetic(operator, sides[0].numbers(), sides[1].numbers()), rows)
            case tree.Comparison():
                return tests(self._comparison(node, rows), rows)
            case tree.Membership():
                return tests(self._membership(node, rows), rows)
            case tree.Choice(_, test, then, otherwise):
                truth = value(test).truth()
                return combined([self.value(then, truth == 1), self.value(otherwise, truth == 0)], rows)
        assert isinstance(node, tree.Call)
        return self._call(node, rows)

    def _truth(self, node: Node, rows: Flags) -> Floats:
        return self.value(node, rows).truth()

    def _logic(self, operator: str, parts: Iterable[Callable[[Flags], Floats]], rows: Flags) -> Floats:
        """A later part is worked out only in the rows that the earlier ones leave undecided."""
        deciding = 1.0 if operator == "or" else 0.0
        result, undecided = np.full(self._size, 1 - deciding), rows
        for part in parts:
            truth = part(undecided)
            np.copyto(result, truth, where=undecided & (truth != 1 - deciding))
            undecided = undecided & (truth != deciding)
        return result

    def _comparison(self, node: tree.Comparison, rows: Flags) -> Floats:
        left = self.value(node.operands[0], rows)

        def link(index: int, undecided: Flags) -> Floats:
            nonlocal left
            operator, right = node.operators[index], self.value(node.operands[index + 1], undecided)
            if operator in _SIGNS:
                signs = order(left, right)
                truth = as_truth(np.isin(signs, _SIGNS[operator]), np.isnan(signs))
            else:
                self._note_never_held(node.operands[index], node.operands[index + 1])
                self._note_never_held(node.operands[index + 1], node.operands[index])
                truth = equal(left, right) if operator == "==" else 1 - equal(left, right)
            left = right
            return truth

        return self._logic("and", (partial(link, index) for index in range(len(node.operators))), rows)

    def _membership(self, node: tree.Membership, rows: Flags) -> Floats:
        subject = self.value(node.subject, rows)

        def is_item(item: Node, undecided: Flags) -> Floats:
            self._note_never_held(node.subject, item)
            return equal(subject, self.value(item, undecided))

        truth = self._logic("or", (partial(is_item, item) for item in node.items), rows)
        return 1 - truth if node.negated else truth

    def _note_never_held(self, subject: Node, stated: Node) -> None:
        """A misspelt value would make the test false for everyone. A number or date that no one has is ordinary."""
        if not (isinstance(subject, tree.Name) and isinstance(stated, tree.Text | tree.Number)):
            return
        word = Stated(stated.text if isinstance(stated, tree.Text) else stated.digits, 0)
        terms = self._look_up(subject.name).pieces
        for term in terms:
            if isinstance(term, Read):
                is_number = word.number is not None and term.column.is_number.any()
                is_date = word.moment is not None and term.column.dates.of(word.moment.scale).any()
                if is_number or is_date or term.column.matching([word.text]).any():
                    return
            elif not isinstance(term, Stated) or term.number is not None or fold(term.text) == fold(word.text):
                return
        self._warn(f"column {quoted(subject.name)} never holds {quoted(word.text)}, which a formula compares it with")

    def _call(self, node: tree.Call, rows: Flags) -> Operand:
        if node.function == "coalesce":
            return self._coalesce(node, rows)
        values = (self.value(argument, rows) for argument in node.arguments)
        first = next(values)
        match node.function, node.arguments[-1]:
            case "missing", _:
                doubts.note_placeholders(first)
                return tests(first.missing().astype(np.float64), rows)
            case "contains", tree.Text(_, item) | tree.Number(_, item):
                return tests(contains(first, item), rows)
            case "count", _:
                return numbers(sum((value.truth() for value in values), first.truth()), rows)
            case "days", _:
                return numbers(functions.days(first.quantities("date"), next(values).quantities("date")), rows)
            case "years", _:
                return numbers(functions.years(first.quantities("date"), next(values).quantities("date")), rows)
            case "log", _:
                return numbers(functions.logarithm(first.numbers()), rows)
            case "abs", _:
                return numbers(np.abs(first.numbers()), rows)
        for other in values:  # min and max choose a value, so that they serve for dates too
            signs = order(first, other) if node.function == "max" else order(other, first)
            first = combined([first.only(signs >= 0), other.only(signs < 0)], rows)
        return first

    def _coalesce(self, node: tree.Call, rows: Flags) -> Operand:
        found, lacking = [], rows
        for argument in node.arguments:
            value = self.value(argument, lacking)
            missing = value.missing()
            found.append(value.only(~missing))
            lacking = lacking & missing
        return combined(found, rows)
