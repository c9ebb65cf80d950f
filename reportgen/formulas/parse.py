"""A formula's text to its tree. Python's parser finds the structure, and nothing is ever compiled or run."""

import ast
import re
import warnings

from reportgen.dates import stated_moment
from reportgen.formulas import faults, tree
from reportgen.formulas.faults import FormulaError
from reportgen.formulas.tree import FUNCTIONS, Formula, Node

MAX_LENGTH = 2000
MAX_DEPTH = 50
_TOO_DEEP = f"it nests more than {MAX_DEPTH} operations deep; split it into several definitions"
_STRING = r""""(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'"""
_QUOTED = re.compile(rf"{_STRING}|`[^`]*[^`\s][^`]*`")
_NUMBER = re.compile(r"([0-9]{1,40}\.?[0-9]{0,40}|\.[0-9]{1,40})([eE][-+]?[0-9]{1,2})?")
_ARITHMETIC = {ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/", ast.Pow: "**"}
_COMPARISONS = {ast.Eq: "==", ast.NotEq: "!=", ast.Lt: "<", ast.LtE: "<=", ast.Gt: ">", ast.GtE: ">="}


def parse(text: str) -> Formula:
    """Raises FormulaError, with the position and a remedy."""
    if len(text) > MAX_LENGTH:
        raise FormulaError(text, MAX_LENGTH, f"it passes {MAX_LENGTH:,} characters; split it into several definitions")
    text = re.sub(r"\s", " ", text).strip()
    # The stand-ins have the length of what they replace, so that a position means the same in both.
    blanked = re.sub(r"[^\W\x00-\x7f²³]", "x", _QUOTED.sub(lambda found: "_" * len(found[0]), text))
    if habit := faults.foreign_habit(blanked):
        raise FormulaError(text, *habit)
    if odd := re.search(r"[^ -~]", blanked):
        raise FormulaError(
            text, odd.start(), "this character has no meaning; put backticks around a name that holds it"
        )
    try:
        with warnings.catch_warnings(action="error"):
            parsed = ast.parse(blanked, mode="eval")
    except SyntaxError as error:
        cause = _TOO_DEEP if "too many nested" in error.msg else faults.syntax_remedy(blanked)
        raise FormulaError(text, error.offset - 1 if error.offset else len(text), cause) from None
    except (RecursionError, MemoryError):
        raise FormulaError(text, 0, _TOO_DEEP) from None
    builder = _Builder(text)
    return Formula(builder.node(parsed.body, 1), tuple(sorted(builder.names.values(), key=lambda name: name.position)))


class _Builder:
    def __init__(self, text: str) -> None:
        self._text = text
        self.names: dict[str, tree.Name] = {}

    def _fault(self, found: ast.expr, cause: str) -> FormulaError:
        return FormulaError(self._text, found.col_offset, cause)

    def _source(self, found: ast.expr) -> str:
        return self._text[found.col_offset : found.end_col_offset]

    def node(self, found: ast.expr, depth: int) -> Node:
        if depth > MAX_DEPTH:
            raise self._fault(found, _TOO_DEEP)
        source, deeper = self._source(found), depth + 1
        match found:
            case ast.Name():
                return self._name_or_text(found)
            case ast.Constant(value=bool() | None as value):
                return tree.Answer(source, value)
            case ast.Constant() if _NUMBER.fullmatch(source):
                return tree.Number(source, source)
            case ast.Constant():
                raise self._fault(found, "write a number in plain digits, such as 18.5 or 1e6")
            case ast.UnaryOp(ast.Not(), operand):
                return tree.Not(source, self.node(operand, deeper))
            case ast.UnaryOp(ast.USub() | ast.UAdd() as sign, operand):
                return self._signed(source, isinstance(sign, ast.USub), self._number(operand, deeper))
            case ast.BoolOp(operator, values):
                tests = tuple(self.node(value, deeper) for value in values)
                return tree.Logic(source, "and" if isinstance(operator, ast.And) else "or", tests)
            case ast.BinOp(left, operation, right) if type(operation) in _ARITHMETIC:
                operands = self._number(left, deeper), self._number(right, deeper)
                return tree.Arithmetic(source, _ARITHMETIC[type(operation)], *operands)
            case ast.Compare(subject, [ast.In() | ast.NotIn() as test], [items]):
                listed = self._items(items, deeper)
                return tree.Membership(source, self.node(subject, deeper), listed, isinstance(test, ast.NotIn))
            case ast.Compare(ops=tests) if all(type(test) in _COMPARISONS for test in tests):
                return self._comparison(found, deeper)
            case ast.IfExp(condition, then, otherwise):
                return tree.Choice(source, *(self.node(part, deeper) for part in (condition, then, otherwise)))
            case ast.Call(ast.Name(), _, []):
                return self._call(found, deeper)
            case ast.Attribute():
                raise self._fault(found, "put backticks around a name that holds a full stop, as in `age.group`")
            case ast.Tuple():
                raise self._fault(found, "a comma stands outside a function or list; write decimals with a point")
        raise self._fault(found, f"this is not allowed; {faults.FORMS}")

    def _name_or_text(self, found: ast.Name) -> Node:
        source = self._source(found)
        if re.fullmatch(_STRING, source):
            return tree.Text(source, re.sub(r"""\\(["'\\])""", r"\1", source[1:-1]))
        if not (_QUOTED.fullmatch(source) or re.fullmatch(r"\w+", source)):
            raise self._fault(found, "two things run together here; put an operator or a comma between them")
        name = tree.Name(source, " ".join(source.strip("`").split()), found.col_offset + 1)
        self.names.setdefault(name.name, name)
        return name

    @staticmethod
    def _signed(source: str, negative: bool, operand: Node) -> Node:
        if not negative:
            return operand
        if isinstance(operand, tree.Number) and not operand.digits.startswith("-"):
            return tree.Number(source, f"-{operand.digits}")
        return tree.Negative(source, operand)

    def _number(self, found: ast.expr, depth: int) -> Node:
        node = self.node(found, depth)
        if isinstance(node, tree.Text):
            remedy = "put backticks around a column's name, and use days(start, end) for dates"
            raise self._fault(found, f"text stands where a number is needed; {remedy}")
        return node

    def _ordered(self, found: ast.expr, depth: int) -> Node:
        """Something that can be greater or less: text cannot, unless it spells a number, a date or a time."""
        node = self._compared(found, depth)
        if isinstance(node, tree.Text) and not _NUMBER.fullmatch(node.text.removeprefix("-")):
            try:
                moment = stated_moment(node.text)
            except ValueError as error:
                raise self._fault(found, f"this {error}") from None
            if moment is None:
                remedy = 'write a date as "2024-06-01", a column in backticks, or list text with in [...]'
                raise self._fault(found, f"this text is no number, date or time; {remedy}")
        return node

    def _compared(self, found: ast.expr, depth: int) -> Node:
        node = self.node(found, depth)
        if isinstance(node, tree.Answer) and node.value is None:
            raise self._fault(found, "with None here the result is always missing; test for it with missing(x)")
        return node

    def _comparison(self, found: ast.Compare, depth: int) -> Node:
        operators = tuple(_COMPARISONS[type(operator)] for operator in found.ops)
        build = self._compared if set(operators) <= {"==", "!="} else self._ordered
        operands = tuple(build(operand, depth) for operand in (found.left, *found.comparators))
        return tree.Comparison(self._source(found), operators, operands)

    def _items(self, found: ast.expr, depth: int) -> tuple[Node, ...]:
        if not (isinstance(found, ast.List | ast.Tuple) and found.elts):
            remedy = 'write site in ["north", "south"], or contains(foods, "rice") for a list in one cell'
            raise self._fault(found, f"'in' needs a list of values; {remedy}")
        return tuple(self._compared(item, depth) for item in found.elts)

    def _call(self, found: ast.Call, depth: int) -> Node:
        name = self._source(found.func)
        if name not in FUNCTIONS:
            raise self._fault(found, faults.unknown_function(name))
        fewest, most, example = FUNCTIONS[name]
        if len(found.args) < fewest or (most is not None and len(found.args) > most):
            wanted = f"{fewest} or more" if most is None else f"exactly {fewest}"
            raise self._fault(found, f"{name} takes {wanted} in its brackets, as in {example}")
        build = self.node
        if name in ("log", "abs"):
            build = self._number
        elif name in ("days", "years", "min", "max"):
            build = self._ordered
        arguments = tuple(build(argument, depth) for argument in found.args)
        if name == "contains" and not isinstance(arguments[1], tree.Text | tree.Number):
            raise self._fault(found.args[1], f"put quotes around the item to look for, as in {example}")
        return tree.Call(self._source(found), name, arguments)
