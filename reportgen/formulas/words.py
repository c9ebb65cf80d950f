"""A formula in words, for a reader who does not program. Brackets stay wherever the grouping could be doubted."""

from collections.abc import Callable, Collection

from reportgen.dates import written
from reportgen.formulas import tree
from reportgen.formulas.tree import Node

_ARITHMETIC = {"+": "plus", "-": "minus", "*": "times", "/": "divided by", "**": "to the power of"}
_POWERS = {"2": "squared", "3": "cubed"}
_RELATIONS = {
    "number": {"<": "less than", "<=": "at most", ">": "more than", ">=": "at least"},
    "date": {"<": "before", "<=": "on or before", ">": "after", ">=": "on or after"},
    "time": {"<": "before", "<=": "at or before", ">": "after", ">=": "at or after"},
}
_REVERSED = {"<": ">", "<=": ">=", ">": "<", ">=": "<=", "==": "==", "!=": "!="}
_FUNCTIONS = {
    "coalesce": "the first of {all} that is not missing",
    "days": "the days from {0} to {1}",
    "years": "the completed years from {0} to {1}",
    "log": "the natural logarithm of {0}",
    "abs": "the absolute value of {0}",
    "min": "the least of {all}",
    "max": "the greatest of {all}",
}


ValueLabel = Callable[[str, str], str | None]  # of a name's code


def in_words(node: Node, dated: Collection[str] = (), label: ValueLabel = lambda name, code: None) -> str:
    """`dated` are the names that hold dates or times, which are "after" and not "more than" each other."""
    return _Words(dated, label).whole(node)


def is_test(node: Node) -> bool:
    if isinstance(node, tree.Call):
        return node.function in ("missing", "contains")
    return isinstance(node, tree.Not | tree.Logic | tree.Comparison | tree.Membership)


def _is_compound(node: Node) -> bool:
    if isinstance(node, tree.Membership):
        return len(node.items) > 1
    return isinstance(node, tree.Logic) or (isinstance(node, tree.Comparison) and len(node.operators) > 1)


def _has_default(node: Node) -> bool:
    """Whether it is a `coalesce` that ends in a stated value."""
    if not (isinstance(node, tree.Call) and node.function == "coalesce"):
        return False
    return isinstance(node.arguments[-1], tree.Number | tree.Text | tree.Answer)


def _listed(items: list[str]) -> str:
    return f"{', '.join(items[:-1])} and {items[-1]}" if len(items) > 1 else items[0]


class _Words:
    def __init__(self, dated: Collection[str], label: ValueLabel) -> None:
        self._dated, self._label = dated, label

    def whole(self, node: Node) -> str:
        if is_test(node):
            return f"yes if {self._test(node)}; otherwise no"
        if isinstance(node, tree.Choice):
            otherwise = self._operand(node.otherwise) if _has_default(node.otherwise) else self.whole(node.otherwise)
            return f"{self._branch(node.then)} if {self._condition(node.test)}; otherwise {otherwise}"
        if isinstance(node, tree.Call) and _has_default(node):
            return self._with_default(node.arguments[:-1], self._value(node.arguments[-1]))
        return self._value(node)

    def _with_default(self, tried: tuple[Node, ...], default: str) -> str:
        if len(tried) > 1:
            first = _FUNCTIONS["coalesce"].format(all=_listed([self._operand(node) for node in tried]))
            return f"{first}; {default} if all are missing"
        if is_test(tried[0]):
            unknown = ", or" if default == "no" else f"; {default}"
            return f"yes if {self._test(tried[0])}; no if not{unknown} if that is unknown"
        return f"{self._branch(tried[0])}; {default} if that is missing"

    def _beside(self, subject: Node, other: Node, words: str) -> str:
        """A code that a name is compared with gets its label."""
        if isinstance(subject, tree.Name) and isinstance(other, tree.Number):
            label = self._label(subject.name, other.digits)
            return f"{words} ({label})" if label and label != other.digits else words
        return words

    def _branch(self, node: Node) -> str:
        has_clauses = is_test(node) or isinstance(node, tree.Choice) or _has_default(node)
        return self._operand(node) if has_clauses else self._value(node)

    def _condition(self, node: Node) -> str:
        return self._test(node) if is_test(node) else f"{self._operand(node)} is yes"

    def _operand(self, node: Node) -> str:
        is_simple = isinstance(node, tree.Name | tree.Number | tree.Text | tree.Answer)
        return self._value(node) if is_simple else f"({self.whole(node)})"

    def _test(self, node: Node) -> str:
        match node:
            case tree.Logic(_, operator, tests):
                parts = [f"({self._test(test)})" if _is_compound(test) else self._condition(test) for test in tests]
                return f" {operator} ".join(parts)
            case tree.Not(_, tree.Call(_, "missing", [subject])):
                return f"{self._branch(subject)} is not missing"
            case tree.Not(_, tree.Call(_, "contains", [subject, item])):
                return f"{self._branch(subject)} does not include {self._value(item)}"
            case tree.Not(_, test):
                return f"it is not true that ({self._test(test)})" if is_test(test) else f"{self._operand(test)} is no"
            case tree.Call(_, "missing", [subject]):
                return f"{self._branch(subject)} is missing"
            case tree.Call(_, "contains", [subject, item]):
                return f"{self._branch(subject)} includes {self._value(item)}"
            case tree.Membership(_, subject, items, negated):
                values = _listed([self._beside(subject, item, self._operand(item)) for item in items])
                return f"{self._branch(subject)} is {'none' if negated else 'one'} of {values}"
        assert isinstance(node, tree.Comparison)
        return self._comparison(node)

    def _comparison(self, node: tree.Comparison) -> str:
        dates = [
            date for operand in node.operands if isinstance(operand, tree.Text) and (date := written(operand.text))
        ]
        kind = "number"
        if dates:
            kind = "time" if dates[0].timed else "date"
        elif any(isinstance(operand, tree.Name) and operand.name in self._dated for operand in node.operands):
            kind = "date"

        def relation(subject: Node, operator: str, other: Node) -> str:
            words = {"==": "is", "!=": "is not"}.get(operator) or f"is {_RELATIONS[kind][operator]}"
            return f"{words} {self._beside(subject, other, self._branch(other))}"

        first, second, *rest = node.operands
        if len(rest) == 1:
            lower = relation(second, _REVERSED[node.operators[0]], first)
            upper = relation(second, node.operators[1], rest[0])
            return f"{self._branch(second)} {lower} and {upper}"
        relations = map(relation, node.operands, node.operators, node.operands[1:])
        return f"{self._beside(second, first, self._branch(first))} {', which '.join(relations)}"

    def _value(self, node: Node) -> str:
        match node:
            case tree.Name(_, name):
                return name
            case tree.Number(_, digits):
                return digits.replace("-", "−")
            case tree.Text(_, text):
                return text if written(text) else f"“{text}”"
            case tree.Answer(_, value):
                return {True: "yes", False: "no", None: "missing"}[value]
            case tree.Negative(_, operand):
                return f"minus {self._operand(operand)}"
            case tree.Arithmetic(_, "**", base, tree.Number(_, power)) if power in _POWERS:
                return f"{self._operand(base)} {_POWERS[power]}"
            case tree.Arithmetic(_, operator, left, right):
                runs_on = isinstance(left, tree.Arithmetic) and {left.operator, operator} <= {"+", "-"}
                start = self._value(left) if runs_on else self._operand(left)
                return f"{start} {_ARITHMETIC[operator]} {self._operand(right)}"
            case tree.Call(_, "count", tests):
                parts = [f"({self._test(test)})" if is_test(test) else self._operand(test) for test in tests]
                return f"the number of yes answers among {_listed(parts)}"
        assert isinstance(node, tree.Call)
        arguments = [self._operand(argument) for argument in node.arguments]
        return _FUNCTIONS[node.function].format(*arguments, all=_listed(arguments))
