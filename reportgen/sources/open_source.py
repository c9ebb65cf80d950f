"""Choosing the reader for a source. Each is imported only when it is needed."""

import os
from collections.abc import Iterator, Sequence
from pathlib import Path

from reportgen.errors import InputError, Problem, quoted
from reportgen.sources.databases.table import url_of
from reportgen.sources.prepared import Prepared
from reportgen.sources.row_source import RowSource
from reportgen.sources.source import EMPTY_FILE, Source
from reportgen.spec import Spec
from reportgen.spec.source import Database, FileOptions
from reportgen.spec.yaml_tree import Location
from reportgen.textfiles import file_state, unreadable

_WORKBOOKS = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")
_LABELLED = (".dta", ".sav", ".zsav", ".sas7bdat", ".xpt")
_AS_CSV, _UNPACK = "save its data as CSV", "unpack it, and name the data file inside"
_UNSUPPORTED = {
    (".por",): ("an SPSS portable file", "save it as .sav"),
    (".spv", ".sps"): ("SPSS output or syntax", "name the .sav file"),
    (".rds", ".rdata", ".rda", ".qs", ".fst"): ("an R data file", "save it with write.csv or haven::write_dta"),
    (".sas7bcat",): ("a SAS catalog", "name it in data.catalog, and the .sas7bdat file in data.file"),
    (".sd2", ".sd7", ".ssd01", ".cport", ".stc"): ("an old or transport SAS file", "save it as .sas7bdat or .xpt"),
    (".json", ".jsonl", ".ndjson", ".xml"): ("a JSON or XML file", _AS_CSV),
    (".feather", ".arrow", ".orc", ".avro", ".h5", ".hdf5", ".pkl", ".pickle", ".mat"): ("a binary file", _AS_CSV),
    (".rec", ".epx", ".epz"): ("an EpiData or Epi Info file", _AS_CSV),
    (".dbf", ".mdb", ".accdb"): ("a dBase or Access file", _AS_CSV),
    (".numbers", ".jmp", ".omv", ".jasp"): ("another program's own file", _AS_CSV),
    (".db", ".sqlite", ".sqlite3", ".duckdb"): ("a database", "use data.database"),
    (".zip", ".7z", ".rar", ".tar", ".tgz", ".bz2", ".xz", ".zst"): ("an archive", _UNPACK),
    (".pdf", ".doc", ".docx", ".odt", ".rtf", ".html", ".htm"): ("a document", _AS_CSV),
}


def open_source(spec: Spec, wanted: Sequence[str]) -> Source:
    """The spec's data. `wanted` are the columns that the study needs."""
    data = spec.study.data
    assert data
    if data.database:
        return _open_table(data.database, data.id)
    files, words = dict[Path, tuple[int, int]](), list(_words(spec.tree.value))

    def path_of(name: str, location: Location) -> Path:
        path = spec.beside(name)
        if not os.path.isfile(path):
            message = f"{quoted(name)} is not a file; give its path from the spec's folder"
            raise InputError(spec.problem(location, message))
        files.setdefault(path, file_state(path))
        return path

    def opened(options: FileOptions, location: Location, names: Sequence[str]) -> RowSource:
        path = path_of(options.file or "", (*location, "file"))
        catalog = path_of(options.catalog, (*location, "catalog")) if options.catalog else None
        try:
            return open_file(path, options, names, words, catalog)
        except OSError as error:
            raise unreadable(path, error) from None

    keys = [join.pairs(data.id) for join in data.join]
    if spec.frame is None:
        sources = [opened(data, ("data",), [*wanted, *data.id, *(ours for pairs in keys for ours, _ in pairs)])]
    else:
        from reportgen.sources.frame import Frame

        sources = [Frame(spec.frame, data)]
    for index, (join, pairs) in enumerate(zip(data.join, keys, strict=True)):
        taken = [name for name in wanted if not any(source.find(name) for source in sources[:1])]
        names = [*(theirs for _, theirs in pairs), *(name.removeprefix(join.prefix or "") for name in taken)]
        sources.append(opened(join, ("data", "join", index), names))
    source = Prepared(spec, data, sources, words)
    source.files = list(files.items())
    return source


def _open_table(options: Database, id_columns: Sequence[str]) -> Source:
    if url_of(options).lower().startswith("sc://"):
        from reportgen.sources.databases.spark_table import SparkTable

        return SparkTable(options, id_columns)
    from reportgen.sources.databases.sql_table import SqlTable

    return SqlTable(options, id_columns)


def _words(value: object) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, dict | list):
        for item in [*value, *value.values()] if isinstance(value, dict) else value:
            yield from _words(item)


def open_file(
    path: Path,
    options: FileOptions,
    wanted: Sequence[str] = (),
    spec_words: Sequence[str] = (),
    catalog: Path | None = None,
) -> RowSource:
    """`wanted` are the column names to look for, and `spec_words` all the text that the spec expects in the file."""
    suffix = path.suffix.lower()
    if path.stat().st_size == 0:
        raise InputError(Problem(path, 1, EMPTY_FILE))
    for suffixes, (kind, remedy) in _UNSUPPORTED.items():
        if suffix in suffixes:
            raise InputError(Problem(path, None, f"this is {kind}, and {suffix} files cannot be read; {remedy}"))
    if suffix in _WORKBOOKS:
        from reportgen.sources.workbook import Workbook

        return Workbook(path, options, wanted)
    if suffix in _LABELLED:
        from reportgen.sources.labelled import LabelledFile

        return LabelledFile(path, options, catalog)
    if suffix in (".parquet", ".pq"):
        from reportgen.sources.parquet import ParquetFile

        return ParquetFile(path, options)
    from reportgen.sources.delimited import DelimitedFile

    return DelimitedFile(path, options, wanted, spec_words)
