"""Random formulas: sound ones against SQLite, and arbitrary ones, which may be refused but must never crash."""

import random
import sqlite3

from reportgen import InputError
from reportgen.data.reading import read
from reportgen.formulas.faults import FormulaError
from reportgen.formulas.parse import parse
from reportgen.formulas.words import in_words
from reportgen.spec import load
from tests.data.studies import derived, study_of

VALUES = {
    "p": [0, 1, None],
    "q": [0, 1, None],
    "u": [-2, 0, 0.5, 3, 8, None],
    "v": [-1, 0, 0.25, 3, None],
    "word": ["rice", "fish", "ham", None],
    "start": ["2023-12-31", "2024-02-28", "2024-06-01", None],
    "stop": ["2024-02-28", "2024-03-01", None],
}


class Formulas:
    """Each method gives the same expression as a formula and in SQL. Halves and quarters keep the arithmetic exact."""

    def __init__(self, seed):
        self.random = random.Random(seed)

    def build(self, forms, leaves, depth):
        formula, sql, *kinds = self.random.choice(forms if depth else leaves)
        parts = [kind(depth - 1) for kind in kinds]
        return formula.format(*(f"({p[0]})" for p in parts)), sql.format(*(f"({p[1]})" for p in parts))

    def test(self, depth):
        test, number, date = self.test, self.number, self.date
        relation = self.random.choice(["<", "<=", ">", ">=", "==", "!="])
        leaves = [(text, text) for text in ("p", "q", "p", "q", "True", "False", "word == 'rice'", "word != 'ham'")]
        leaves += [("word in ['rice', 'ham']", "word in ('rice', 'ham')"), ("u not in [0, 3]", "u not in (0, 3)")]
        forms = [
            ("{} and {}", "{} and {}", test, test),
            ("{} or {} or {}", "{} or {} or {}", test, test, test),
            ("not {}", "not {}", test),
            (f"{{}} {relation} {{}}", f"{{}} {relation} {{}}", number, number),
            (f"{{}} {relation} {{}}", f"{{}} {relation} {{}}", date, date),
            ("{} == {}", "{} == {}", test, test),
            ("{} <= {} < {}", "{0} <= {1} and {1} < {2}", number, number, number),
            ("{} in [{}, 3]", "{} in ({}, 3)", number, number),
            ("missing({})", "{} is null", self.random.choice([test, number, date])),
            *self.choices(test),
        ]
        return self.build(forms, leaves, depth)

    def number(self, depth):
        number = self.number
        leaves = [(text, text) for text in ("u", "v", "u", "v", "3", "0.5", "-1")] + [
            ("u if p else None", "iif(p, u, null)")
        ]
        forms = [(f"{{}} {sign} {{}}", f"{{}} {sign} {{}}", number, number) for sign in "+-*"]
        forms += [(f"{name}({{}}, {{}})", f"{name}({{}}, {{}})", number, number) for name in ("min", "max")]
        forms += [
            ("abs({})", "abs({})", number),
            ("-{}", "-{}", number),
            ("{} / 4", "{} / 4.0", number),
            ("count({}, {})", "{} + {}", self.test, self.test),
            ("days({}, {})", "julianday({1}) - julianday({0})", self.date, self.date),
            *self.choices(number),
        ]
        return self.build(forms, leaves, depth)

    def date(self, depth):
        leaves = [(text, text) for text in ("start", "stop", "'2024-02-28'")]
        return self.build(
            [("max({}, {})", "max({}, {})", self.date, self.date), *self.choices(self.date)], leaves, depth
        )

    def choices(self, kind):
        return [
            ("{} if {} else {}", "case {1} when 1 then {0} when 0 then {2} end", kind, self.test, kind),
            ("coalesce({}, {})", "coalesce({}, {})", kind, kind),
        ]


def test_formulas_agree_with_sqlite(tmp_path):
    generator, formulas = random.Random(1), Formulas(2)
    columns = {name: generator.choices(values, k=80) for name, values in VALUES.items()}
    database = sqlite3.connect(":memory:")
    database.execute(f"create table people ({', '.join(VALUES)})")
    database.executemany("insert into people values (?, ?, ?, ?, ?, ?, ?)", zip(*columns.values(), strict=True))
    for kind in [formulas.test, formulas.test, formulas.number, formulas.date] * 60:
        formula, sql = kind(generator.randint(1, 3))
        expected = [value for (value,) in database.execute(f"select {sql} from people order by rowid")]
        found = derived(tmp_path, formula, columns)
        if kind != formulas.date:
            found = [value and float({"yes": 1, "no": 0}.get(value, value)) for value in found]
            expected = [value and float(f"{value:.12g}") for value in expected]
        assert found == expected, formula
    database.close()


ATOMS = ["p", "u", "word", "start", "mixed", "0", "9", "1e99", "-1", "True", "None", "'rice'", "''", "'2024-06-01'"]
ATOMS += ["'18:00'", "'2024-06-01 18:00'", "'5'"]
FORMS = [f"{{}} {sign} {{}}" for sign in ("and", "or", "+", "-", "*", "/", "**", "<", ">=", "==", "!=")]
FORMS += [f"{name}({{}}, {{}})" for name in ("coalesce", "count", "contains", "days", "years", "min", "max")]
FORMS += ["not {}", "-{}", "missing({})", "log({})", "abs({})", "{} if {} else {}", "{} in [{}, {}]", "{} < {} == {}"]
JUNK = [
    *"()[]{}'\"`.,:;\\#=@%!é²\n\x00\u202e𝐱",
    "lambda",
    "__import__",
    " for ",
    "f'{p}'",
    "0x1",
    "1j",
    "...",
    " if ",
    "*",
]


def arbitrary(generator, depth):
    if not depth or generator.random() < 0.2:
        return generator.choice(ATOMS)
    return generator.choice(FORMS).format(*(f"({arbitrary(generator, depth - 1)})" for _ in range(3)))


def test_damaged_formulas_are_refused_with_a_position_or_can_be_put_in_words():
    generator, refused = random.Random(3), 0
    for _ in range(4000):
        text = arbitrary(generator, 2)
        for _ in range(generator.randrange(3)):
            at = generator.randrange(len(text) + 1)
            text = text[:at] + generator.choice(JUNK) + text[at + generator.randrange(2) :]
        try:
            assert in_words(parse(text).tree)
        except FormulaError as error:
            assert str(error).startswith(("at character ", "at its end")), text
            refused += 1
    assert 1000 < refused < 3600


def test_formulas_of_any_types_give_a_column_or_a_message(tmp_path):
    generator, formulas = random.Random(4), []
    while len(formulas) < 1600:
        text = arbitrary(generator, generator.randint(1, 3))
        try:
            formulas.append(parse(text) and text)
        except FormulaError:
            continue
    columns = {name: generator.choices(values, k=40) for name, values in VALUES.items()}
    columns["mixed"] = generator.choices(["1", "yes", "<5", "2024-06-01 18:00", "7:30", "1e90", "", "1,5"], k=40)
    worked = 0
    for start in range(0, len(formulas), 200):
        derive = {f"d{n}": text for n, text in enumerate(formulas[start : start + 200])}
        spec = load(study_of(tmp_path, columns, derive=derive))
        dataset = read(spec, spec.study.data, lambda share: None)
        for name in derive:
            try:
                assert dataset.coder(dataset.tally([name]), name).rows.sum() == 40
                worked += 1
            except InputError as error:
                assert "first at row" in str(error), derive[name]
    assert 300 < worked < 1300
