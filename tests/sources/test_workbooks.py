"""What a sheet shows is not always what its cells hold."""

import re
import zipfile

import openpyxl
import pytest
import xlwt
from odf import opendocument, text
from odf import table as odf_table

import reportgen
from reportgen.sources.workbook import Workbook
from reportgen.spec.source import FileOptions
from tests.helpers import first, refusal
from tests.sources.people import PEOPLE, TABLE, table, warned

HEADER = ("id", "ill", "ate")


@pytest.fixture
def book(study, tmp_path):
    def write(rows, merge=(), cells=(), formats=(), edit=None, **keys):
        workbook, path = openpyxl.Workbook(), tmp_path / "d.xlsx"
        for row in rows:
            workbook.active.append(row)
        for address, value in dict(cells).items():
            workbook.active[address] = value
        for address, number_format in dict(formats).items():
            workbook.active[address].number_format = number_format
        for cell_range in merge:
            workbook.active.merge_cells(cell_range)
        workbook.save(path)
        if edit:
            with zipfile.ZipFile(path) as archive:
                members = {name: archive.read(name) for name in archive.namelist()}
            with zipfile.ZipFile(path, "w") as archive:
                for name, content in members.items():
                    archive.writestr(name, re.sub(*edit, content) if "worksheets" in name else content)
        return study(name="d.xlsx", **keys)

    return write


def test_a_value_merged_down_belongs_to_each_row(book):
    assert table(book([HEADER, *PEOPLE], merge=["C2:C13", "C14:C30"])) == (TABLE, 20)


def test_merged_cells_in_xls(study, tmp_path):
    workbook = xlwt.Workbook()
    sheet = workbook.add_sheet("data", cell_overwrite_ok=True)
    for number, row in enumerate([HEADER, *PEOPLE]):
        for position, cell in enumerate(row):
            sheet.write(number, position, cell)
    sheet.write_merge(1, 12, 2, 2, "yes")
    workbook.save(str(tmp_path / "d.xls"))
    assert table(study(name="d.xls")) == (TABLE, 20)


def test_merged_cells_and_percentages_in_ods(study, tmp_path):
    sheet = odf_table.Table(name="data")
    for number, row in enumerate([(*HEADER, "share"), *((*row, 0.6 if row[2] == "yes" else 0.1) for row in PEOPLE)]):
        sheet.addElement(line := odf_table.TableRow())
        for position, value in enumerate(row):
            if position == 2 and 1 < number <= 12:
                line.addElement(odf_table.CoveredTableCell())
                continue
            kind = {"valuetype": "percentage", "value": value} if isinstance(value, float) else {"valuetype": "string"}
            span = {"numberrowsspanned": 12} if (number, position) == (1, 2) else {}
            line.addElement(cell := odf_table.TableCell(**kind, **span))
            cell.addElement(text.P(text=str(value)))
    document = opendocument.OpenDocumentSpreadsheet()
    document.spreadsheet.addElement(sheet)
    document.save(str(tmp_path / "d.ods"))
    assert table(study(name="d.ods")) == (TABLE, 20)
    exposure = {"column": "share", "exposed": {"from": 40}, "unexposed": {"below": 40}}
    assert "write 0.4" in warned(study(name="d.ods", exposures=[exposure]))


def test_a_value_merged_across_is_read_only_where_it_is_an_answer(book):
    assert table(book([HEADER, *PEOPLE], merge=["B2:C2"])) == (TABLE, 20)
    rows = [("id", "other", "ill", "ate"), *((n, "no", *row) for n, *row in PEOPLE), (121, "not interviewed")]
    assert "merged across column 'ill' (cell C22" in warned(book(rows, merge=["B22:D22"]))


def test_a_person_merged_over_two_rows_is_not_doubled_silently(book):
    rows = [("who", "ill", "ate", "food"), *((*row, "rice") for row in PEOPLE), (None, None, None, "fish")]
    merge = ["A21:A22", "B21:B22", "C21:C22"]
    assert "in row 22 every column in use is merged" in warned(book(rows, merge))
    assert table(book(rows, merge, id="who", repeats="combine")) == (TABLE, 20)


def test_a_merged_weight_is_refused(book):
    rows = [("ill", "ate", "n"), ("yes", "yes", 8), ("no", "no", None)]
    assert "weight in column 'n' is merged" in refusal(book(rows, ["C2:C3"], weight="n"))


@pytest.mark.parametrize(
    ("upper", "lower", "merge"),
    [
        (("id", "ill", "Food"), (None, None, "ate", "fish"), ["A1:A2", "B1:B2", "C1:D1"]),
        (("id", "ill", "ate", "Dose"), (None, None, None, 2023, 2024), ["A1:A2", "B1:B2", "C1:C2", "D1:E1"]),
        (("id", "ill", "ate"), (), ["A1:A2", "B1:B2", "C1:C2"]),
        (("Person", None, "Food"), ("id", "ill", "ate", "fish"), ["A1:B1", "C1:D1"]),
    ],
)
def test_headers_over_two_rows(book, upper, lower, merge):
    assert table(book([upper, lower, *((*row, "no") for row in PEOPLE)], merge)) == (TABLE, 20)


def test_a_tall_remark_beside_the_header_hides_no_one(book):
    assert table(book([HEADER, *PEOPLE], ["F1:F3"], {"F1": "Checked twice"})) == (TABLE, 20)


def test_formulas_that_were_never_calculated(book):
    rows, formulas = [HEADER, *PEOPLE], {"C3": '=IF(A3>0,"yes","no")', "C4": "=C3"}
    assert "column 'ate' (cell C3 and 1 more) were never calculated" in refusal(book(rows, cells=formulas))
    assert "store 0" in warned(book(rows, cells=formulas, edit=(rb"<v ?/>|<v></v>", b"<v>0</v>")))
    assert table(book(rows, cells=formulas, edit=(rb"<v ?/>|<v></v>", b"<v>1</v>"))) == (TABLE, 20)
    assert table(book(rows, cells={"D3": "=1+1", "A22": "Total", "C22": "=SUM(C2:C21)"}, last_row=21)) == (TABLE, 20)
    empty_text = (rb'(<c r="C[34]")[^>]*>', rb'\1 t="str">')
    assert table(book(rows, cells=formulas, edit=empty_text)) == ((6, 4, 3, 5), 20)


@pytest.mark.parametrize("number_format", ["0%", "0.000%"])
def test_percentages(book, number_format):
    def spec(limit, cells=(), last=21):
        rows = [("id", "ill", "share"), *((n, ill, 0.6 if ate == "yes" else 0.1) for n, ill, ate in PEOPLE)]
        exposure = {"column": "share", "exposed": {"from": limit}, "unexposed": {"below": limit}}
        formats = {f"C{row}": number_format for row in range(2, last + 1)}
        return book(rows, cells=cells, formats=formats, exposures=[exposure])

    assert "if the spec's 40 means 40%, write 0.4" in warned(spec(40))
    assert table(spec(0.4)) == (TABLE, 20)
    assert "one scale" in warned(spec(0.4, {"C21": 10}, last=20))


def test_a_far_cell_is_ignored_if_blank_and_otherwise_named(book, tmp_path, monkeypatch):
    assert table(book([HEADER, *PEOPLE], cells={"AE1048576": " "})) == (TABLE, 20)
    assert len(Workbook(tmp_path / "d.xlsx", FileOptions(), HEADER).headers) == 3
    assert "cell AE1048576 of sheet 'Sheet'" in refusal(book([HEADER, *PEOPLE], cells={"AE1048576": "x"}))


def test_qualtrics_workbook(book):
    results = reportgen.analyse(book([("ResponseId", "ill", "ate"), ("Response ID", "Ill?", "Ate?"), *PEOPLE]))
    assert first(results).table.cells == TABLE
