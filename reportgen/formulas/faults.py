"""What is wrong with a formula, and what was probably meant. People bring the habits of R, Stata, SQL and Excel."""

import keyword
import re

from reportgen.errors import quoted, suggestion
from reportgen.formulas.tree import FUNCTIONS

FORMS = "a formula may use and, or, not, comparisons, in [...], + - * / **, 'a if test else b' and a few functions"
_OWN_WORDS = ("and", "or", "not", "in", "if", "else", "True", "False", "None")
_RESERVED = "|".join(word for word in keyword.kwlist if word not in (*_OWN_WORDS, "is"))
_SPACED = r"(?<![\w.])(?!(?:{0})\b)[A-Za-z_]\w* +(?!(?:{0})\b)\w".format("|".join(_OWN_WORDS))
# Each is sought in text whose quoted parts are blanked out. None of these can be part of a sound formula.
_HABITS = (
    (r"[“”‘’„]", 'use straight quotation marks, as in "rice"'),
    (r"['\"]", "this quotation mark is never closed; close it"),
    (r"`", "this backtick is never closed, or holds no name; write `age unit`"),
    (r"#", "a formula cannot hold a comment; delete it, or put backticks around a name that holds #"),
    (r"(?<![\w.])([0-9]{4}([-/])[0-9]{1,2}\2[0-9]{1,2}|[0-9]{1,2}([-/])[0-9]{1,2}\3(19|20)[0-9]{2})(?![\w.])",
     'put quotes around a date, as in "2024-06-01"'),
    (r"(?<![\w.])[0-9]{1,2}:[0-9]{2}", 'put quotes around a time, as in "18:30"'),
    (r"<>|~=|≠", "write != for 'is not'"),
    (r"=>|=<|≥|≤", "write >= or <="),
    (r"===|(?<![=!<>])=(?!=)", "write == to compare; a formula does not start with = or assign anything"),
    (r"&", "write 'and'"),
    (r"\|", "write 'or'"),
    (r"!(?!=)|~", "write 'not'"),
    (r"\^|²|³", "write ** for a power, as in height ** 2"),
    (r"[×÷−–]", "write * to multiply, / to divide and - to subtract"),
    (r"%in%", "write 'in', as in site in [\"north\", \"south\"]"),
    (r"(?i:\bis( not)? (none|null|na|missing)\b|\bis\.na\b)", "write missing(x), or not missing(x)"),
    (r"\bis\b", "write == or != to compare"),
    (r"\b(AND|OR|NOT|IN|And|Or|Not)\b(?= +[\w(\[])", "write and, or, not and in with small letters"),
    (r"(?i:\b(ifelse|if_else|iif|cond)\(|^if\b|\bcase when\b)", "write 'a if test else b'"),
    (rf"\b({_RESERVED})\b", "this word is reserved; if it is a column, put backticks around it"),
    (_SPACED, "put backticks around a name with spaces, as in `age unit`, or an operator between two things"),
    (r"(?<![\w.])(?<![0-9.][eE][-+])0[0-9]+", 'a number cannot start with 0; put quotes around a code, as in "010"'),
)  # fmt: skip
_OTHER_NAMES = {
    "sum": "count", "ln": "log", "isna": "missing", "isnull": "missing", "isblank": "missing", "ifnull": "coalesce",
    "pmin": "min", "pmax": "max", "least": "min", "greatest": "max", "datediff": "days", "age": "years",
}  # fmt: skip


class FormulaError(ValueError):
    def __init__(self, formula: str, index: int, cause: str) -> None:
        rest = formula[index : index + 20]
        super().__init__(f"at character {index + 1} ({quoted(rest)}), {cause}" if rest else f"at its end, {cause}")


def foreign_habit(masked: str) -> tuple[int, str] | None:
    """The place of something that belongs to another language, and its remedy."""
    for pattern, remedy in _HABITS:
        if found := re.search(pattern, masked):
            return found.start(), remedy
    return None


def syntax_remedy(masked: str) -> str:
    if masked.count("(") != masked.count(")") or masked.count("[") != masked.count("]"):
        return "the brackets do not pair up; add or delete one"
    if len(re.findall(r"\bif\b", masked)) > len(re.findall(r"\belse\b", masked)):
        return "'if' needs an 'else'; write 'a if test else b', with None for missing"
    return "this cannot be read; check that each operator has something on both sides, and put backticks around names"


def unknown_function(name: str) -> str:
    if name.lower() == "sqrt":
        return "there is no function 'sqrt'; write x ** 0.5"
    return f"there is no function {quoted(name)}; {suggestion(_OTHER_NAMES.get(name.lower(), name), FUNCTIONS)}"
