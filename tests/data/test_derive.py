import datetime
import sqlite3

import pandas as pd
import pyreadstat
import pytest

import reportgen
from tests.data.studies import analysed, derived, study_of, write_rows
from tests.helpers import first, refusal

ANSWERS = {"a": ["yes"] * 3 + ["no"] * 3 + [""] * 3, "b": ["1", "0", "NA"] * 3}
Y, N = "yes", "no"


@pytest.mark.parametrize(
    ("formula", "columns", "expected"),
    [
        ("a or b", ANSWERS, [Y, Y, Y, Y, N, None, Y, None, None]),
        ("a and b", ANSWERS, [Y, N, None, N, N, N, None, N, None]),
        ("a == b", ANSWERS, [Y, N, None, N, Y, None, None, None, None]),
        ("count(a, b)", ANSWERS, ["2", "1", None, "1", "0", None, None, None, None]),
        ("b if a else 7", ANSWERS, ["1", "0", None, "7", "7", "7", None, None, None]),
        ("coalesce(a, False)", ANSWERS, [Y, Y, Y, N, N, N, N, N, N]),
        ("a == True", {"a": ["Oui", "non", ""]}, [Y, N, None]),
        ("w / (h / 100) ** 2", {"w": [64, 81], "h": [160, ""]}, ["25", None]),
        ("w / 1.6 ** 2 >= 25", {"w": [64, 63.99]}, [Y, N]),
        ("a / 3", {"a": [1]}, ["0.333333333333"]),
        ("a / 3 * 3 == a", {"a": [1]}, [Y]),
        ("a + 0.2 - 0.3", {"a": [0.1]}, ["0"]),
        ("a * 1e-03", {"a": [5]}, ["0.005"]),
        ('a == "1:16"', {"a": ["1:16", "1:64"]}, [Y, N]),
        ("a - 100 - 0.1", {"a": [100.1]}, ["0"]),
        ("a + 1 - a", {"a": [10**14]}, ["1"]),
        ("a ** 0", {"a": [""]}, [None]),
        ("a * 1000000000000 + 7", {"a": [12]}, ["12000000000007"]),
        ("-a ** 2", {"a": [3]}, ["-9"]),
        ("18 <= age < 65", {"age": [17, 18, 64.9, 65, ""]}, [N, Y, Y, N, None]),
        ('`age unit` == "months"', {"Age  Unit": [" Months", "years", "."]}, [Y, N, None]),
        ("größe > 1", {"größe": ["1,5", "0,5"]}, [Y, N]),
        ("µ + 1", {"µ": [1]}, ["2"]),
        ("a == 'd\\'Or'", {"a": ["d’or", "dor"]}, [Y, N]),
        ('a in ["x", 2, -1]', {"a": ["X", "2.0", "-1", "y", ""]}, [Y, Y, Y, N, None]),
        ('a not in ("NA", "EU")', {"a": ["NA", "EU", "AS", ""]}, [N, N, Y, None]),
        ("a == b", {"a": ["x", "1.0", "2024-06-13", "x"], "b": ["X", "1", "13/06/2024", "1"]}, [Y, Y, Y, N]),
        ("a == b", {"a": ["12345678901234567890"], "b": ["12345678901234567891"]}, [N]),
        ('2.5 if a == "<5" else a', {"a": ["<5", "7,5"]}, ["2.5", "7.5"]),
        ('a != "<5" and a > 6', {"a": ["<5", "7"]}, [N, Y]),
        ("None if b == 0 else a / b", {"a": [1, 1], "b": [0, 4]}, [None, "0.25"]),
        ("a / b", {"a": [""], "b": [0]}, [None]),
        ('"old" if a >= 65 else "adult" if a >= 18 else "child"', {"a": [70, 18, 3]}, ["old", "adult", "child"]),
        ('contains(a, "rice")', {"a": ["rice fish", "licorice", "Fish RICE", ""]}, [Y, N, Y, None]),
        ('contains(a, "rice")', {"a": ["fish; rice", "fried rice", "egg|rice,ham"]}, [Y, N, Y]),
        ("contains(a, 1)", {"a": ["1,2", "11,2", "2,1", "1"]}, [Y, N, Y, Y]),
        ("max(a, b, 0)", {"a": [1, -3, ""], "b": [2, -1, 5]}, ["2", "0", None]),
        ("min(a, b)", {"a": ["13/06/2024"], "b": ["2024-07-01"]}, ["2024-06-13"]),
        ("abs(a) + log(b)", {"a": [-2], "b": [10]}, ["4.30258509299"]),
        ("days(a, b)", {"a": ["2024-02-28"] * 2, "b": ["1 Mar 2024 23:00", "2024-02-27"]}, ["2", "-1"]),
        ("days(a, b) * 24", {"a": ["2024-06-01 19:00"], "b": ["2024-06-02T01:30:00"]}, ["6.5"]),
        ("years(a, b)", {"a": ["2000-02-29"] * 3, "b": ["2018-02-28", "2018-03-01", ""]}, ["17", "18", None]),
        ('years(a, "2024-06-01")', {"a": ["1959-06-01", "1959-06-02", "2025-01-01"]}, ["65", "64", "0"]),
        ('a <= "2024-06-30"', {"a": ["2024-06-30 23:59", "2024-07-01 00:00"]}, [Y, N]),
        ('a > "2024-06-30 18:00"', {"a": ["2024-06-30 6:01 PM", "2024-06-30 18:00", "2024-07-01"]}, [Y, N, Y]),
        ('a >= "18:30"', {"a": ["6:30 pm", "07:15:00"]}, [Y, N]),
        ("coalesce(a, b)", {"a": ["13/06/2024", "", ""], "b": ["", "06/07/2024", "06/25/2024"]},
         ["2024-06-13", "2024-06-07", "2024-06-25"]),
        ("coalesce(a, b)", {"a": ["1.10", ""], "b": ["", "010"]}, ["1.10", "010"]),
    ],
)  # fmt: skip
def test_what_formulas_give(tmp_path, formula, columns, expected):
    assert derived(tmp_path, formula, columns) == expected


@pytest.mark.parametrize(
    ("formula", "values", "message"),
    [
        ("1 / a", [1, 0, 2, 0], "(2 rows, first at row 3), '1 / a' divides by zero"),
        ("a + 1", [1, "many", 2, "many"], "d.csv:3: column 'a' holds 'many' (2 rows, first at row 3): not a number"),
        ("a + 1 if x else 0", ["many", 1, 2, "many"], "'many' (1 row, first at row 5)"),
        ("a > 3", [1, "<5", 2, 3], "give it a branch of its own"),
        ("log(a)", [1, 2, 0, 3], "(1 row, first at row 4), 'log(a)' takes the logarithm of zero"),
        ("a ** 0.5", [1, 2, -1, 3], "root of a negative number"),
        ("9 ** 9 ** 9 + a", [1, 2, 3, 4], "too large"),
        ("a or x", [1, 2, 1, 2], "'2' (2 rows, first at row 3): neither yes nor no"),
        ("x or count(a, a)", [1, 1, 1, 1], "uses a number other than 0 and 1 as a test"),
        ('a == "u" or "v"', ["u", "v", "w", "u"], "uses 'v' as a test"),
        ("a + a", ["yes", "no"] * 2, "count(a, b)"),
        ("a - 1", ["2024-06-01"] * 4, "use days(a, b)"),
        ('a >= "2024-06-01"', ["2024-06-01", "2024-06-31"] * 2, "(2 rows, first at row 3): not a possible date"),
        ('a >= "2024-06-01"', [45444] * 4, "format the cells as dates"),
        ('a >= "2024-06-01"', ["01/02/2024"] * 4, "set data.date_order"),
        ('a == "2024-02-01"', ["01/02/2024"] * 4, "set data.date_order"),
        ('a >= "2024-06-01 18:00"', ["2024-06-01"] * 4, "cannot tell on which side"),
        ('a == "north"', ["north", '"', "south", "south"], "ditto mark"),
    ],
)
def test_values_that_a_formula_cannot_use(tmp_path, formula, values, message):
    found = refusal(study_of(tmp_path, {"a": values}, derive={"new": formula}))
    assert message in found and "new" in found and len(found.splitlines()) == 1


@pytest.mark.parametrize(
    ("derive", "message"),
    [
        ({"new": "x or vomitting"}, "new: at character 6, {}/d.csv has no column 'vomitting'; did you mean 'vomiting'"),
        ({"new": "x == true"}, "for yes, write True"),
        ({"Vomiting": "x"}, "already has a column of this name"),
        ({"new": "new + 1"}, "it uses its own name"),
        ({"new": "1 + later", "later": "x"}, "at character 5, later is defined further down"),
        ({"new": "x = 1"}, "new: at character 3 ('= 1'), write =="),
        ({"new": ["x"]}, "needs one formula"),
    ],
)
def test_a_faulty_definition_gets_its_line(tmp_path, derive, message):
    spec = study_of(tmp_path, {"vomiting": [0, 1, 0, 1]}, derive=derive)
    line = spec.read_text().splitlines().index(' "derive": {') + 2
    assert refusal(spec).startswith(f"{spec}:{line}: ") and message.format(tmp_path) in refusal(spec)


def test_derive_needs_data_and_has_a_limit(tmp_path, write_spec):
    assert "'derive' needs a data source" in refusal(write_spec(derive={"a": "b"}, exposures=[]))
    many = {f"d{n}": "x" for n in range(201)}
    assert "more than 200 definitions" in refusal(study_of(tmp_path, {"a": [1]}, derive=many))


def test_the_deepest_formula_allowed_can_be_worked_out_and_worded(tmp_path):
    formula = "x"
    for _ in range(49):
        formula = f"0 < ({formula}) < 2"
    spec = study_of(tmp_path, {"a": [1] * 4}, derive={"new": formula}, exposures=[{"column": "new"}])
    assert first(reportgen.analyse(spec)).table.cells == (1, 1, 1, 1)


def test_a_long_chain_of_definitions_is_worked_out_once(tmp_path):
    chain = {"d0": "x"} | {f"d{n}": f"d{n - 1} if d{n - 1} == d{n - 1} else d{n - 1}" for n in range(1, 60)}
    results = reportgen.analyse(study_of(tmp_path, {"a": [1] * 4}, derive=chain, exposures=[{"column": "D59"}]))
    assert first(results).table.cells == (1, 1, 1, 1)


@pytest.mark.parametrize(
    ("formula", "values", "warning"),
    [
        ('a == "mnoths"', ["months", "years"], "never holds 'mnoths'"),
        ("a == 1", ["Y", "N"], "never holds '1'"),
        ('a == "yes"', ["yes", "Y"], "spells 'yes' in other ways too"),
        (
            'contains(a, "rice")',
            ["rice ham", "ham rice", "rice", "other, see notes"],
            "among other words did not count",
        ),
        ('contains(a, "rise")', ["rice ham", "ham"], "never holds the item 'rise'"),
    ],
)
def test_a_test_that_is_probably_mistyped_warns(tmp_path, formula, values, warning):
    assert warning in analysed(study_of(tmp_path, {"a": values * 2}, derive={"new": formula}))[1]


def test_missing_codes_apply_to_a_formulas_inputs_and_not_to_its_result(tmp_path):
    assert derived(tmp_path, "a + 1", {"a": [8, 9]}, {"missing": [9]}) == ["9", None]
    spec = study_of(
        tmp_path,
        {"age": [20, 70, 30, 80, 999]},
        derive={"old": "age >= 65"},
        characteristics=[{"column": "age", "missing": [999]}, "old"],
    )
    old = reportgen.analyse(spec).characteristics[1].everyone
    assert (old.counts, old.missing) == ((2, 2), 1)


def test_the_ineligible_need_not_make_sense(tmp_path):
    columns = {"site": ["a"] * 4 + ["b"], "h": [1, 1, 2, 2, 0]}
    spec = study_of(tmp_path, columns, {"include": {"site": "a"}}, derive={"inverse": "1 / h"})
    assert reportgen.analyse(spec).flow.ineligible == 1


def test_a_derived_name_works_wherever_a_column_does(tmp_path):
    """The same study twice: from formulas, and from columns that were worked out here."""
    rows = range(240)
    raw = {"p": [n * 7 % 11 for n in rows], "q": [n * 5 % 13 for n in rows], "r": [n * n % 17 for n in rows]}
    raw["n0"] = list(rows)
    derive = {
        "sick": "p + r > 12", "dose": "q / 2", "adult": "r != 1", "people": "1 + (p > 8)",
        "band": '"low" if r < 9 else "high"', "bed": "n0 - 120 if n0 >= 120 else n0", "heavy": "dose >= 3",
    }  # fmt: skip
    worked = [
        (
            Y if p + r > 12 else N,
            q / 2,
            Y if r != 1 else N,
            1 + (p > 8),
            "low" if r < 9 else "high",
            n % 120,
            int(q >= 6),
        )
        for p, q, r, n in zip(*raw.values(), strict=True)
    ]
    columns = dict(zip(derive, zip(*worked, strict=True), strict=True))
    levels = [{"label": "low", "below": 2}, {"label": "mid", "from": 2, "below": 4}, {"label": "top", "from": 4}]
    for more, exposure in (({}, {"stratify_by": "band"}), ({"matched_by": "bed"}, {})):
        keys = {
            "outcome": {"column": "sick"},
            "exposures": [
                {"column": "heavy", "adjust_for": ["band", "p"], **exposure},
                {"column": "dose", "levels": levels},
            ],
            "characteristics": ["dose", "band"],
            **more,
        }
        data = {"weight": "people", "include": {"adult": "yes"}}
        expected = reportgen.analyse(study_of(tmp_path, raw | columns, data, **keys))
        found = reportgen.analyse(study_of(tmp_path, raw, data, derive=derive, **keys))
        assert (found.flow, found.characteristics) == (expected.flow, expected.characteristics)
        assert found.exposures == expected.exposures


@pytest.mark.parametrize("word", ["yes", "true", "1"])
def test_a_selector_may_name_a_tests_result_in_any_way(tmp_path, word):
    spec = study_of(tmp_path, {"a": [1, 1, 1, 1, 0]}, {"include": {"kept": word}}, derive={"kept": "a > 0"})
    assert reportgen.analyse(spec).flow.analysed == 4


def write_sqlite(frame, path):
    connection = sqlite3.connect(path)
    frame.to_sql("people", connection, index=False)
    connection.close()


WRITERS = {
    "csv": lambda frame, path: frame.to_csv(path, index=False, date_format="%d.%m.%Y %H:%M"),
    "xlsx": lambda frame, path: frame.to_excel(path, index=False),
    "parquet": lambda frame, path: frame.to_parquet(path),
    "dta": lambda frame, path: frame.to_stata(path, write_index=False),
    "sav": pyreadstat.write_sav,
    "db": write_sqlite,
}


@pytest.mark.parametrize("kind", WRITERS)
def test_a_case_definition_on_every_source(tmp_path, monkeypatch, kind):
    early, late = datetime.datetime(2024, 5, 31, 23, 30), datetime.datetime(2024, 6, 1, 0, 30)
    rows = [(1, 0, late, 1)] * 5 + [(None, 1, late, 0)] * 2 + [(1, 1, early, 1)] * 3 + [(0, 0, None, 0)] * 7
    rows += [(0, None, late, 1), (1, 1, None, 1)]
    WRITERS[kind](pd.DataFrame(rows, columns=["diarrhoea", "vomiting", "onset", "x"]), tmp_path / f"d.{kind}")
    monkeypatch.setenv("STUDY_DB", f"sqlite:///{tmp_path}/d.db")
    data = {"database": {"url_env": "STUDY_DB", "table": "people"}} if kind == "db" else {"file": f"d.{kind}"}
    derive = {"ill": '(diarrhoea or vomiting) and onset >= "2024-06-01"'}
    results = reportgen.analyse(study_of(tmp_path, data=data, derive=derive))
    assert (first(results).table.cells, results.flow.missing) == ((5, 3, 2, 7), 2)


def test_the_report_states_each_definition_and_counts_its_missing_values(tmp_path):
    columns = {"a": [1, 0, 0, 1, "", 0], "b": [0, 0, 0, 0, 0, ""], "n": [1, 1, 1, 1, 4, 7]}
    derive = {"symptom": "a or b", "case": 'coalesce(symptom, False) if "<b>" != "*" else None'}
    spec = study_of(tmp_path, columns, {"weight": "n"}, derive=derive, outcome={"column": "case"})
    built = reportgen.build(spec, tmp_path, "md,html")
    text = "".join(path.read_text("utf-8") for path in built.folder.glob("*.md"))
    row = next(line for line in text.splitlines() if line.startswith("| Symptom"))
    expected = ["Symptom", "derived", "a, b", "yes if a is yes or b is yes; otherwise no", "11"]
    assert [cell.strip() for cell in row.strip("|").split("|")] == expected
    assert "“&lt;b&gt;”" in next(built.folder.glob("*.html")).read_text("utf-8")


def test_a_formula_spans_joined_files_and_a_persons_rows(tmp_path):
    write_rows(tmp_path / "lab.csv", {"who": [4, 3, 2, 1], "taken": ["13/06/2024", "01/05/2024"] * 2})
    columns = {"who": [1, 2, 3, 4, 5, 1], "meal": ["", *["2024-06-01"] * 5], "x": [1, 1, 0, 0, 1, ""]}
    data = {"id": "who", "repeats": "combine", "join": [{"file": "lab.csv", "by": "who"}]}
    spec = study_of(tmp_path, columns, data, derive={"case": "taken > meal"}, outcome={"column": "case"})
    results = reportgen.analyse(spec)
    assert (first(results).table.cells, results.flow.missing) == ((1, 1, 1, 1), 1)
    assert results.coding[-1].definition == "yes if taken is after meal; otherwise no"
    write_rows(tmp_path / "lab.csv", {"who": [4, 3], "taken": ["13/06/2024", "31/06/2024"]})
    assert "lab.csv:3: column 'taken' holds '31/06/2024'" in refusal(spec)
