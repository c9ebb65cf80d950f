"""Choosing the reader for a source. Each is imported only when it is needed."""

from collections.abc import Sequence
from pathlib import Path

from reportgen.errors import InputError, Problem
from reportgen.sources.source import EMPTY_FILE, Source
from reportgen.spec.source import Data

_WORKBOOKS = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")
_LABELLED = (".dta", ".sav", ".zsav", ".sas7bdat", ".xpt")
_UNSUPPORTED = (".rds", ".rdata", ".rda", ".json", ".zip", ".db", ".sqlite", ".mdb", ".accdb")


def open_file(
    path: Path, options: Data, wanted: Sequence[str] = (), spec_words: Sequence[str] = (), catalog: Path | None = None
) -> Source:
    """`wanted` are the column names to look for, and `spec_words` all the text that the spec expects in the file."""
    suffix = path.suffix.lower()
    if path.stat().st_size == 0:
        raise InputError(Problem(path, 1, EMPTY_FILE))
    if suffix in _UNSUPPORTED:
        raise InputError(Problem(path, None, f"{suffix} files cannot be read; save it as CSV, or use data.database"))
    if suffix in _WORKBOOKS:
        from reportgen.sources.workbook import Workbook

        return Workbook(path, options, wanted)
    if suffix in _LABELLED:
        from reportgen.sources.labelled import LabelledFile

        return LabelledFile(path, options.encoding, catalog)
    if suffix in (".parquet", ".pq"):
        from reportgen.sources.parquet import ParquetFile

        return ParquetFile(path)
    from reportgen.sources.delimited import DelimitedFile

    return DelimitedFile(path, options, wanted, spec_words)
