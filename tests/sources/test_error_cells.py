import openpyxl
import pytest

import reportgen
from tests.helpers import first


@pytest.mark.parametrize("error", ["#N/A", "#DIV/0!", "#SPILL!", "#CALC!", "#GETTING_DATA"])
def test_a_cell_that_holds_an_error_is_missing(write_spec, tmp_path, error):
    book = openpyxl.Workbook()
    for row in [("ill", "x"), (1, 1), (1, 0), (0, 1), (0, 0), (1, error)]:
        book.active.append(row)
    book.active["B6"].data_type = "e"
    book.save(tmp_path / "d.xlsx")
    results = reportgen.analyse(write_spec(data="d.xlsx", outcome={"column": "ill"}, exposures=[{"column": "x"}]))
    assert (first(results).table.cells, results.exposures[0].missing) == ((1, 1, 1, 1), 1)
