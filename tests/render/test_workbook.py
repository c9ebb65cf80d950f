import io
import math

import openpyxl
import pytest

import reportgen
from reportgen.analysis.tidy import TidyRow
from reportgen.document.model.blocks import Column, Grid, Row
from reportgen.render import workbook
from tests.helpers import typed
from tests.render.documents import document, paper_and_supplement

LABELS = ["=1+1", "{=SUM(A1)}", "+1", "@x", "007", "https://example.invalid", "mailto:a@example.invalid", "<r>x</r>"]


def opened(report, rows=()):
    return openpyxl.load_workbook(io.BytesIO(workbook.render(report, rows)))


def test_each_table_of_the_paper_has_a_sheet():
    book = opened(paper_and_supplement())
    assert book.sheetnames == ["Table 1", "Table 2", "Estimates"]
    sheet = book["Table 2"]
    assert (sheet["A1"].value, sheet["D2"].value, sheet["D3"].value) == (
        "Table 2. Estimates", "Unadjusted", "Odds ratio (95% CI)",
    )  # fmt: skip
    assert {"D2:E2", "A4:I4"} <= set(map(str, sheet.merged_cells.ranges)) and sheet.freeze_panes == "A4"
    assert sheet["A4"].font.bold and sheet["A5"].alignment.indent == 1
    assert (sheet["D6"].value, sheet.cell(sheet.max_row, 1).value) == ("23.4 (5.13 to 123.6)", "A note.")


@pytest.mark.parametrize("label", LABELS)
def test_labels_stay_text(label):
    columns = (Column(label, "text", label), Column("n", "number", label))
    grid = Grid("t", "Caption", columns, (Row((label, "1")), Row((label,), "group")), label)
    book = opened(document(grid), [TidyRow("x", label)])
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row if cell.value == label]
    assert len(cells) == 6 and all(cell.data_type == "s" and cell.hyperlink is None for cell in cells)


def test_the_estimates_are_the_tidy_rows_as_numbers(write_spec, tmp_path):
    built = reportgen.build(
        write_spec(exposures=[typed(20, 10, 30, 40), typed(5, 0, 3, 9, label="b")]), tmp_path, "xlsx"
    )
    header, *rows = openpyxl.load_workbook(built.folder / "tables.xlsx")["Estimates"].values

    def stored(value):
        if isinstance(value, float):  # a workbook holds 16 digits
            return float(f"{value:.16g}") if math.isfinite(value) else str(value)
        return None if value == "" else value

    assert header == TidyRow._fields
    assert rows == [tuple(map(stored, row)) for row in built.results.tidy_rows()]
    assert any("inf" in row for row in rows)
