import pytest

from reportgen.formulas.faults import FormulaError
from reportgen.formulas.parse import parse
from reportgen.formulas.words import in_words


@pytest.mark.parametrize(
    ("formula", "position", "remedy"),
    [
        ("a = 1", 3, "write =="),
        ("a & b", 3, "write 'and'"),
        ("größe | b", 7, "write 'or'"),
        ("a AND b", 3, "small letters"),
        ("h ^ 2", 3, "write **"),
        ("a <> 1", 3, "write !="),
        ("a is None", 3, "missing(x)"),
        ("a == None", 6, "missing(x)"),
        ("is.na(a)", 1, "missing(x)"),
        ("ifelse(a, 1, 2)", 1, "a if test else b"),
        ("1 if a", 1, "needs an 'else'"),
        ("onset >= 2024-11-12", 10, "put quotes around a date"),
        ("onset >= 1/6/2024", 10, "put quotes around a date"),
        ('onset >= "01/06/2024"', 10, "year first"),
        ('onset >= "2024-02-30"', 10, "not a possible date"),
        ('grade >= "b"', 10, "no number, date or time"),
        ('"weight" / 2', 1, "backticks"),
        ("age unit == 1", 1, "backticks"),
        ("age.group == 1", 1, "backticks"),
        ("class == 1", 1, "reserved"),
        ("a == “x”", 6, "straight quotation marks"),
        ('a == "x', 6, "never closed"),
        ("(a or b", 1, "brackets do not pair up"),
        ('a in ["x""y"]', 7, "a comma"),
        ('"rice" in foods', 11, "contains("),
        ("`é` + mising(a)", 7, "did you mean 'missing'?"),
        ("sum(a, b)", 1, "did you mean 'count'?"),
        ("days(a)", 1, "exactly 2"),
        ("contains(foods, rice)", 17, "put quotes around the item"),
        ("a > 1,5", 1, "write decimals with a point"),
        ("a + 1e999", 5, "plain digits"),
        ("a # b", 3, "comment"),
        ("-" * 60 + "a", 51, "more than 50 operations deep"),
        ("a + " * 600 + "a", 2001, "2,000 characters"),
    ],
    ids=lambda value: str(value)[:25],
)
def test_a_fault_has_a_position_and_a_remedy(formula, position, remedy):
    with pytest.raises(FormulaError) as caught:
        parse(formula)
    assert str(caught.value).startswith(f"at character {position} ") and remedy in str(caught.value)


@pytest.mark.parametrize(
    "formula",
    [
        '__import__("os")', 'open("d.csv")', 'eval("1")', "a.__class__", "a[0]", "[a for a in b]", "(lambda: 1)()",
        'f"{a}"', 'b"a"', "(a := 1)", "{a}", "abs(*a)", "abs(x=a)", "abs(a)(a)", "1 << 99", "a @ b", "...", "[1] * 9",
        "(" * 900 + "a" + ")" * 900, "-" * 1990 + "a", "a**" * 600 + "a", "not " * 490 + "a", "9" * 1999,
    ],
    ids=lambda formula: formula[:20],
)  # fmt: skip
def test_nothing_else_of_python_is_accepted(formula):
    with pytest.raises(FormulaError):
        parse(formula)


@pytest.mark.parametrize(
    ("formula", "words"),
    [
        (
            '(diarrhoea or vomiting) and onset >= "2024-06-01"',
            "yes if (diarrhoea is yes or vomiting is yes) and onset is on or after 2024-06-01; otherwise no",
        ),
        ("a or b and not c", "yes if a is yes or (b is yes and c is no); otherwise no"),
        ("not (a or b)", "yes if it is not true that (a is yes or b is yes); otherwise no"),
        ("weight / (height / 100) ** 2", "weight divided by ((height divided by 100) squared)"),
        ("a - (b - c) + d", "a minus (b minus c) plus d"),
        ('age / 12 if `age unit` == "months" else age', "age divided by 12 if age unit is “months”; otherwise age"),
        ("1 if a else 2 if b else None", "1 if a is yes; otherwise 2 if b is yes; otherwise missing"),
        ("18 <= age < 65", "yes if age is at least 18 and is less than 65; otherwise no"),
        ("not missing(onset)", "yes if onset is not missing; otherwise no"),
        ('contains(foods, "rice & peas")', "yes if foods includes “rice & peas”; otherwise no"),
        ("site not in [1, 2]", "yes if site is none of 1 and 2; otherwise no"),
        (
            "count(a, b > 1) >= 2",
            "yes if the number of yes answers among a and (b is more than 1) is at least 2; otherwise no",
        ),
        ("years(birth, min(a, b))", "the completed years from birth to (the least of a and b)"),
    ],
)
def test_words(formula, words):
    assert in_words(parse(formula).tree) == words
