"""The same people, saved in every way that people save them, must give the same table."""

import contextlib
import gzip
import random

import openpyxl
import pandas as pd
import pyreadstat
import pytest
import xlwt

import reportgen
from reportgen.data.gather import gather
from reportgen.sources import delimited
from reportgen.spec import load
from tests.helpers import SPECS, first, refusal

ROWS = [("Y", "café", 1.5)] * 4 + [("N", "café", 2.5)] * 3 + [("Y", "None", 0.7)] * 2 + [("N", "None", 0.5)]
FRAME = pd.DataFrame(ROWS, columns=["ill", "drink", "dose"])
CLEAN = FRAME.to_csv(index=False, lineterminator="\n")
EXPOSURES = [
    {"column": "drink", "exposed": "café", "unexposed": "None"},
    {"column": "dose", "exposed": {"from": 0.7}, "unexposed": {"below": 0.7}},
]
EXPECTED = [(4, 3, 2, 1), (6, 3, 0, 1)]


@pytest.fixture
def study(tmp_path, write_spec):
    def write(content=None, name="d.csv", exposures=EXPOSURES, **data):
        if content is not None:
            (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return write_spec(data={"file": name, **data}, outcome={"column": "ill"}, exposures=exposures)

    return write


def tables(spec):
    results = reportgen.analyse(spec)
    assert results.flow.read == len(ROWS)
    return [comparison.table.cells for _, comparison in results.comparisons()]


SAVED = {
    "clean": CLEAN,
    **{name: CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "cp1252", "mac_roman", "cp850")},
    "decomposed accents": CLEAN.replace("é", "e\u0301"),
    "full-width digits": CLEAN.replace("1.5", "１．５"),
    "a stray byte in an unused column": CLEAN.replace("\n", ",x\n").encode()[:-1] + b"\xff\n",
    "gzip": gzip.compress(CLEAN.encode("utf-16")),
    "tabs": CLEAN.replace(",", "\t"),
    "semicolons and decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "sep line": "sep=;\n" + CLEAN.replace(",", ";"),
    "titles": 'A 5" title, with a comma\n"Exported today\n\n' + CLEAN,
    "empty rows": CLEAN.replace("\nN", "\n\n,,\n  \nN"),
    "spaces": CLEAN.replace(",", " ,\u00a0"),
    "quotes": "".join(", ".join(f'"{cell}"' for cell in line.split(",")) + "\n" for line in CLEAN.splitlines()),
    "upper case": CLEAN.upper(),
    "1.0 for yes": CLEAN.replace("Y,", "1.0,").replace("N,", "0.0,"),
    "trailing delimiters": CLEAN.replace("\n", ",\n"),
    "windows": CLEAN.replace("\n", "\r\n") + "\x1a",
    "old mac": CLEAN.replace("\n", "\r").rstrip(),
    "notes over two lines": CLEAN.replace("\n", ',"a\nb, ""c"""\n'),
}


@pytest.fixture(params=["csv module", "arrow"])
def either_parser(request, monkeypatch):
    if request.param == "arrow":
        monkeypatch.setattr(delimited, "ARROW_FROM_CHARACTERS", 0)
        monkeypatch.setattr(delimited, "BLOCK_CHARACTERS", 40)


@pytest.mark.parametrize("name", SAVED)
def test_text_files(study, either_parser, name):
    with pytest.warns(UserWarning, match="are empty") if name == "empty rows" else contextlib.nullcontext():
        assert tables(study(SAVED[name])) == EXPECTED


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (CLEAN + "\nY,tea,1\nN,Tea,1\nY,tea,1\n", "d.csv:13: column 'drink' holds 'tea' (2 rows, first at row 13)"),
        (CLEAN + "Y,café\n", "d.csv:12: row 12 is ragged"),
        (CLEAN + "Y,café,1,5\n", "d.csv:12: row 12 is ragged"),
        (CLEAN + 'Y,café,"1\nN,café,1\n', "d.csv:12: a quotation mark"),
        (CLEAN + 'Y,café,"1\nN,café,1\nN,café,"1\n', "d.csv:12: a quotation mark"),
        (CLEAN + 'Y,café,"1', "d.csv:12: a quotation mark"),
        (CLEAN + "2,café,1\n", "column 'ill' holds '2' (1 row, first at row 12)"),
        (CLEAN.replace("dose", "Drink"), "d.csv:1: the header 'drink' is repeated"),
        (CLEAN.replace("dose", "doses"), "has no column 'dose'; did you mean 'doses'?"),
        ("ill;drink;dose\nY;café;1.234\nN;None;0\n", "set data.decimal"),
        (CLEAN.encode() + b"Y,caf\xe9,1\n", "first at row 12): some bytes there are not in the file's encoding"),
        ("", "the file is empty"),
        ("\n\n", "the file is empty"),
        ("ill,drink,dose\n", "no rows of data"),
        (gzip.compress(CLEAN.encode())[:-12], "gzip file is damaged"),
        (bytes(range(256)), "not a text file"),
    ],
    ids=range(16),
)
def test_faults_in_text_files(study, either_parser, content, message):
    assert message in refusal(study(content))


def test_both_parsers_agree_on_random_files(study, monkeypatch):
    generator = random.Random(4)
    cells = ["Y", "N"] * 25 + ["", "", " y", '"N"', '"Y" ', "NA"]
    notes = ["x"] * 40 + ["", "", "", '"a,b"', '"a\nb"', '5"', ' "a,b"', '"open', "a,b"]
    read = 0
    for _ in range(150):
        rows = [f"{generator.choice(cells)},{generator.choice(cells)},{generator.choice(notes)}" for _ in range(12)]
        rows.insert(generator.randrange(12), generator.choice(["", ",,", ",,x"]))
        spec, found = study("ill,smoke,note\n" + "\n".join(rows), exposures=[{"column": "smoke"}]), []
        for threshold, block in ((10**9, 10**6), (0, 25)):
            monkeypatch.setattr(delimited, "ARROW_FROM_CHARACTERS", threshold)
            monkeypatch.setattr(delimited, "BLOCK_CHARACTERS", block)
            try:
                data = gather(load(spec))
                found.append((data.flow, data.exposures))
                read += 1
            except reportgen.InputError as error:
                found.append(str(error))
        assert found[0] == found[1], rows
    assert 100 < read < 300


def test_the_decimal_key_settles_an_ambiguous_file(study):
    content, exposure = (
        "ill;dose\nY;1.234\nN;0\n",
        {"column": "dose", "exposed": {"from": 2}, "unexposed": {"below": 2}},
    )
    assert first(reportgen.analyse(study(content, exposures=[exposure], decimal=","))).table.cells == (1, 0, 0, 1)
    with pytest.warns(UserWarning, match="no one"):
        assert first(reportgen.analyse(study(content, exposures=[exposure], decimal="."))).table.cells == (0, 0, 1, 1)


@pytest.mark.parametrize(
    "content", ['ill,dose,codes\nY,1.234,"1,2"\nN,0,3\n', "ill;dose;codes\nY;1,234;250.1\nN;0;3\n"]
)
def test_codes_in_another_column_do_not_turn_a_decimal_into_thousands(study, content):
    exposure = {"column": "dose", "exposed": {"from": 2}, "unexposed": {"below": 2}, "stratify_by": "codes"}
    with pytest.raises(reportgen.InputError, match=r"set data\.decimal"):
        reportgen.analyse(study(content, exposures=[exposure]))


def test_a_guessed_code_page_is_announced(study):
    spec = study(CLEAN.encode("cp1252"), exposures=[EXPOSURES[1] | {"stratify_by": "drink"}])
    with pytest.warns(UserWarning, match="read as cp1252"):
        assert [row.label for row in first(reportgen.analyse(spec)).stratified.strata] == ["café", "None"]


def write_xls(path):
    book = xlwt.Workbook()
    sheet = book.add_sheet("data")
    for number, row in enumerate([tuple(FRAME.columns), *ROWS]):
        for position, cell in enumerate(row):
            sheet.write(number, position, cell)
    book.save(str(path))


WRITERS = {
    "xlsx": lambda path: FRAME.to_excel(path, index=False, startrow=3, startcol=2),
    "xls": write_xls,
    "ods": lambda path: FRAME.to_excel(path, index=False),
    "parquet": lambda path: (
        FRAME.astype({"dose": "float32", "drink": "category"}).assign(ill=FRAME.ill == "Y").to_parquet(path)
    ),
    "dta": lambda path: FRAME.astype({"dose": "float32", "drink": "category"}).to_stata(path, version=118),
    "sav": lambda path: pyreadstat.write_sav(FRAME, path),
    "xpt": lambda path: pyreadstat.write_xport(FRAME, path),
}


@pytest.mark.parametrize("extension", WRITERS)
def test_other_formats(study, tmp_path, extension):
    path = tmp_path / f"d.{extension}"
    WRITERS[extension](path)
    assert tables(study(name=path.name)) == EXPECTED
    assert "cannot be read as" in refusal(study(b"not a data file" * 99, path.name))


def test_the_sheet_is_found_by_its_columns_or_asked_for(study, tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Notes on the ill"])
    sheet = book.create_sheet("people")
    for row in [tuple(FRAME.columns), *ROWS]:
        sheet.append(row)
    book.save(tmp_path / "d.xlsx")
    assert tables(study(name="d.xlsx")) == EXPECTED
    book.copy_worksheet(sheet)
    book.save(tmp_path / "d.xlsx")
    assert "choose one with data.sheet" in refusal(study(name="d.xlsx"))
    assert tables(study(name="d.xlsx", sheet="People")) == EXPECTED


@pytest.mark.parametrize(("exposed", "unexposed"), [("current", "Never"), (2, 1)])
@pytest.mark.parametrize("extension", ["sav", "dta"])
def test_value_labels_and_declared_missing_values(study, tmp_path, extension, exposed, unexposed):
    refused = 9 if extension == "sav" else "a"
    frame = pd.DataFrame({"ill": [0, 0, 1, 1, 0], "smoke": [2, 2, 1, 2, refused]})
    labels = {"ill": {0: "Yes", 1: "No"}, "smoke": {1: "never", 2: "current", refused: "refused"}}
    path = tmp_path / f"d.{extension}"
    if extension == "sav":
        pyreadstat.write_sav(frame, path, variable_value_labels=labels, missing_ranges={"smoke": [{"lo": 8, "hi": 9}]})
    else:
        pyreadstat.write_dta(frame, path, variable_value_labels=labels, missing_user_values={"smoke": ["a"]})
    results = reportgen.analyse(
        study(name=path.name, exposures=[{"column": "smoke", "exposed": exposed, "unexposed": unexposed}])
    )
    assert (first(results).table.cells, results.exposures[0].missing) == ((2, 1, 0, 1), 1)


def test_a_label_that_contradicts_its_code_is_not_guessed(study, tmp_path):
    frame, labels = pd.DataFrame({"ill": [0, 1], "smoke": [1, 0]}), {"ill": {0: "case", 1: "control"}}
    pyreadstat.write_sav(frame, tmp_path / "d.sav", variable_value_labels=labels)
    assert "'0 (case)'" in refusal(study(name="d.sav", exposures=[{"column": "smoke"}]))


@pytest.mark.parametrize(
    ("name", "outcome", "count"), [("oswego", "ill", 14), ("birthwt", "low", 3), ("bdendo", "d", 4)]
)
def test_a_drafted_spec_builds_once_outcome_and_design_are_named(cli, tmp_path, name, outcome, count):
    path = tmp_path / "draft.yaml"
    assert cli("init", SPECS / f"data/{name}.csv", "-o", path).exit_code == 0
    assert "design" in refusal(path)
    path.write_text(
        path.read_text().replace("design: ", "design: cohort").replace("  column: ", f"  column: {outcome}")
    )
    with pytest.warns(UserWarning, match="outcome's own column"):
        assert len(reportgen.analyse(path).exposures) == count
    assert "already exists" in cli("init", "-o", path).stderr


def test_the_typed_starter_builds(cli, tmp_path):
    cli("init", "-o", tmp_path / "s.yaml")
    assert first(reportgen.analyse(tmp_path / "s.yaml")).table.total == 15014
