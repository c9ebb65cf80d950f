"""Stata, SPSS and SAS files, with their value labels and declared missing values."""

import itertools
import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pyreadstat

from reportgen.errors import quoted
from reportgen.sources.labelled_dates import converter, format_name
from reportgen.sources.labelled_periods import period_note
from reportgen.sources.row_source import RowSource
from reportgen.sources.source import Progress
from reportgen.sources.spss_weight import case_weight
from reportgen.sources.tally import Chunk, Encoded, encode
from reportgen.sources.values import Value, single_precision, tidy, value_of
from reportgen.spec.source import FileOptions

CHUNK_CELLS = 1_500_000  # pyreadstat makes a Python object of each
_READERS = {".dta": "dta", ".sav": "sav", ".zsav": "sav", ".sas7bdat": "sas7bdat", ".xpt": "xport"}
_FAILURES = (pyreadstat.ReadstatError, pyreadstat.PyreadstatError, UnicodeError)
_KIND = "a Stata, SPSS or SAS file"
_SAS_OWN_FORMATS = re.compile(r"\$?(|F|CHAR|UPCASE)|BESTD?X?|COMMAX?|DOLLARX?|EUROX?|NUMX|PERCENTN?|[DEZ]|NL[A-Z]+")


class LabelledFile(RowSource):
    def __init__(self, path: Path, options: FileOptions, catalog: Path | None) -> None:
        super().__init__(path, options)
        self._format = _READERS[path.suffix.lower()]
        self._arguments: dict[str, Any] = {"encoding": options.encoding, "output_format": "dict"}
        if self._format != "xport":
            self._arguments["user_missing"] = True
        self._meta = self._read(metadataonly=True)[1]
        self.headers = list(self._meta.column_names)
        self.variable_labels = {name: tidy(text) for name, text in self._meta.column_names_to_labels.items() if text}
        self._labels = dict(self._meta.variable_value_labels)
        self._unknown_formats: dict[str, str] = {}
        if self._format == "sav":
            self.case_weight = case_weight(path, self.headers, options.encoding or self._meta.file_encoding)
        elif self._format != "dta":
            self._apply_catalog(catalog)

    def _apply_catalog(self, catalog: Path | None) -> None:
        formats = {}
        if catalog:
            with self.reading(_FAILURES, "a SAS file with that catalog"):
                _, found = pyreadstat.read_sas7bcat(str(catalog), encoding=self.options.encoding, output_format="dict")
            formats = {format_name(name): labels for name, labels in found.value_labels.items()}
        for column, shown in self._meta.original_variable_types.items():
            name = format_name(shown)
            if name in formats:
                self._labels[column] = formats[name]
            elif not _SAS_OWN_FORMATS.fullmatch(name) and not converter(self._format, shown):
                self._unknown_formats[column] = name

    def _read(self, **arguments: Any) -> Any:
        with self.reading(_FAILURES, _KIND):
            return getattr(pyreadstat, f"read_{self._format}")(str(self.name), **self._arguments, **arguments)

    def period_note(self, header: str) -> str | None:
        return period_note(self._format, self._meta.original_variable_types.get(header))

    def chunks(self, columns: Sequence[str], progress: Progress, size: int | None = None) -> Iterator[Chunk]:
        size = size or max(1000, CHUNK_CELLS // max(len(columns), 4))
        for offset in itertools.count(0, size):
            data, _ = self._read(
                usecols=list(columns), row_offset=offset, row_limit=size, disable_datetime_conversion=True
            )
            rows = np.arange(offset + 1, offset + len(data[columns[0]]) + 1)
            yield Chunk({name: self._encoded(name, data.pop(name), rows) for name in columns}, rows)
            done = offset + len(rows)
            progress(done / (self._meta.number_rows or done + 1))
            if len(rows) < size or done == self._meta.number_rows:
                return

    def _encoded(self, name: str, column: list[Any], rows: np.ndarray) -> Encoded:
        if note := self.period_note(name):
            self.warn(f"column {quoted(name)} is read as numbers and not as dates, as {note}")
        stored_as = self._meta.readstat_variable_types[name]
        to_moment = converter(self._format, self._meta.original_variable_types.get(name))
        is_plain = not (to_moment or name in self._labels or name in self._meta.missing_ranges or stored_as == "float")
        cells: Any
        if stored_as == "string" or str in set(map(type, column)):
            codes, cells = encode(None if cell != cell else cell for cell in column)  # NaN is unequal to itself
        else:
            cells, codes = np.unique(np.array(column, dtype=np.float64), return_inverse=True)
            if is_plain and name not in self._unknown_formats:
                return codes, cells
            cells = [None if number != number else number for number in cells.tolist()]
        if name in self._unknown_formats and (self.options.catalog or set(cells) <= {0, 1, "0", "1", "", None}):
            self.warn(
                f"column {quoted(name)} has the SAS format {self._unknown_formats[name]}, whose labels were not found, "
                "so check what its codes mean; name the .sas7bcat file that defines it in data.catalog"
            )
        values, impossible = [], []
        for index, cell in enumerate(cells):
            shown = single_precision(cell) if stored_as == "float" else cell
            if to_moment and isinstance(cell, int | float) and not self._is_missing(name, cell):
                try:
                    shown = to_moment(cell)
                except OverflowError:
                    impossible.append(index)
            values.append(self._marked(name, cell, shown))
        self._warn_of_dates(name, {index: value_of(cells[index]).text for index in impossible}, codes, rows)
        return codes, values

    def _warn_of_dates(self, name: str, impossible: dict[int, str], codes: np.ndarray, rows: np.ndarray) -> None:
        for index, text in list(impossible.items())[:3]:
            row = int(rows[np.argmax(codes == index)])
            if text not in self.missing_codes and not self.options.skips(row):
                cause = f"column {quoted(name)} holds {text}, which is not a possible date"
                self.warn(f"{cause}; correct it, or add it to data.missing", row)

    def _is_missing(self, name: str, cell: Any) -> bool:
        return cell is not None and any(
            isinstance(cell, str) == isinstance(span["lo"], str) and span["lo"] <= cell <= span["hi"]
            for span in self._meta.missing_ranges.get(name, ())
        )

    def _marked(self, name: str, cell: Any, shown: object) -> object:
        """`shown`, with whatever label or missing status the file gives the stored `cell`."""
        label = self._labels.get(name, {}).get(cell)
        label = tidy(str(label)) if label else None
        if isinstance(cell, str) and self._meta.readstat_variable_types[name] != "string":
            return Value(f".{cell}", label=label, declared_missing=True)  # Stata's .a to .z, and SAS's .A to .Z
        missing = self._is_missing(name, cell)
        return value_of(shown)._replace(label=label, declared_missing=missing) if label or missing else shown
