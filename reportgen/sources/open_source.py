"""Choosing the reader for a source. Each is imported only when it is needed."""

import os
from collections.abc import Iterator, Sequence
from pathlib import Path

from reportgen.errors import InputError, Problem, quoted
from reportgen.sources.source import EMPTY_FILE, Source
from reportgen.spec import Spec
from reportgen.spec.source import Data
from reportgen.textfiles import file_state

_WORKBOOKS = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")
_LABELLED = (".dta", ".sav", ".zsav", ".sas7bdat", ".xpt")
_UNSUPPORTED = (".rds", ".rdata", ".rda", ".json", ".zip", ".db", ".sqlite", ".mdb", ".accdb")


def open_source(spec: Spec, wanted: Sequence[str]) -> Source:
    """The spec's data. `wanted` are the columns that the study needs."""
    data = spec.study.data
    assert data
    if data.database:
        from reportgen.sources.database import DatabaseTable

        return DatabaseTable(data.database)
    files = []
    for key in ("file", "catalog"):
        if name := getattr(data, key):
            path = spec.beside(name)
            if not os.path.isfile(path):
                message = f"{quoted(name)} is not a file; give its path from the spec's folder"
                raise InputError(spec.problem(("data", key), message))
            files.append((path, file_state(path)))
    catalog = files[1][0] if data.catalog else None
    source = open_file(files[0][0], data, wanted, list(_words(spec.tree.value)), catalog)
    source.files = files
    return source


def _words(value: object) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, dict | list):
        for item in [*value, *value.values()] if isinstance(value, dict) else value:
            yield from _words(item)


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
