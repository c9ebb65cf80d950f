"""A formula in words, for a reader who does not program. Brackets stay wherever the grouping could be doubted."""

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


def in_words(node: Node) -> str:
    if is_test(node):
        return f"yes if {_test(node)}; otherwise no"
    if isinstance(node, tree.Choice):
        return f"{_branch(node.then)} if {_condition(node.test)}; otherwise {in_words(node.otherwise)}"
    return _value(node)


def is_test(node: Node) -> bool:
    if isinstance(node, tree.Call):
        return node.function in ("missing", "contains")
    return isinstance(node, tree.Not | tree.Logic | tree.Comparison | tree.Membership)


def _listed(items: list[str], conjunction: str) -> str:
    return f"{', '.join(items[:-1])} {conjunction} {items[-1]}" if len(items) > 1 else items[0]


def _branch(node: Node) -> str:
    return _operand(node) if is_test(node) or isinstance(node, tree.Choice) else _value(node)


def _condition(node: Node) -> str:
    return _test(node) if is_test(node) else f"{_operand(node)} is yes"


def _operand(node: Node) -> str:
    is_simple = isinstance(node, tree.Name | tree.Number | tree.Text | tree.Answer)
    return _value(node) if is_simple else f"({in_words(node)})"


def _test(node: Node) -> str:
    match node:
        case tree.Logic(_, operator, tests):
            parts = [f"({_test(test)})" if _is_compound(test) else _condition(test) for test in tests]
            return f" {operator} ".join(parts)
        case tree.Not(_, tree.Call(_, "missing", [subject])):
            return f"{_branch(subject)} is not missing"
        case tree.Not(_, tree.Call(_, "contains", [subject, item])):
            return f"{_branch(subject)} does not include {_value(item)}"
        case tree.Not(_, test):
            return f"it is not true that ({_test(test)})" if is_test(test) else f"{_operand(test)} is no"
        case tree.Call(_, "missing", [subject]):
            return f"{_branch(subject)} is missing"
        case tree.Call(_, "contains", [subject, item]):
            return f"{_branch(subject)} includes {_value(item)}"
        case tree.Membership(_, subject, items, negated):
            return f"{_branch(subject)} is {'none' if negated else 'one'} of {_listed([*map(_operand, items)], 'and')}"
    assert isinstance(node, tree.Comparison)
    return _comparison(node)


def _is_compound(node: Node) -> bool:
    if isinstance(node, tree.Membership):
        return len(node.items) > 1
    return isinstance(node, tree.Logic) or (isinstance(node, tree.Comparison) and len(node.operators) > 1)


def _comparison(node: tree.Comparison) -> str:
    dates = [date for operand in node.operands if isinstance(operand, tree.Text) and (date := written(operand.text))]
    kind = "number" if not dates else "time" if dates[0].timed else "date"

    def relation(operator: str, other: Node) -> str:
        words = {"==": "is", "!=": "is not"}.get(operator) or f"is {_RELATIONS[kind][operator]}"
        return f"{words} {_branch(other)}"

    first, second, *rest = node.operands
    if len(rest) == 1:
        lower, upper = relation(_REVERSED[node.operators[0]], first), relation(node.operators[1], rest[0])
        return f"{_branch(second)} {lower} and {upper}"
    return f"{_branch(first)} " + ", which ".join(map(relation, node.operators, node.operands[1:]))


def _value(node: Node) -> str:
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
            return f"minus {_operand(operand)}"
        case tree.Arithmetic(_, "**", base, tree.Number(_, power)) if power in _POWERS:
            return f"{_operand(base)} {_POWERS[power]}"
        case tree.Arithmetic(_, operator, left, right):
            runs_on = isinstance(left, tree.Arithmetic) and {left.operator, operator} <= {"+", "-"}
            return f"{_value(left) if runs_on else _operand(left)} {_ARITHMETIC[operator]} {_operand(right)}"
        case tree.Call(_, "count", tests):
            parts = [f"({_test(test)})" if is_test(test) else _operand(test) for test in tests]
            return f"the number of yes answers among {_listed(parts, 'and')}"
    assert isinstance(node, tree.Call)
    arguments = [_operand(argument) for argument in node.arguments]
    return _FUNCTIONS[node.function].format(*arguments, all=_listed(arguments, "and"))
