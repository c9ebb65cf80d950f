"""Stata, SPSS and SAS files, with their value labels and declared missing values."""

import itertools
import re
from pathlib import Path
from typing import Any

import numpy as np
import pyreadstat

from reportgen.sources.source import CHUNK_ROWS, Progress, Source
from reportgen.sources.tally import Chunk, Tallies, encode
from reportgen.sources.values import Value, single_precision, tidy, value_of

_READERS = {".dta": "dta", ".sav": "sav", ".zsav": "sav", ".sas7bdat": "sas7bdat", ".xpt": "xport"}
_FAILURES = (pyreadstat.ReadstatError, pyreadstat.PyreadstatError, UnicodeError)
_KIND = "a Stata, SPSS or SAS file"


class LabelledFile(Source):
    def __init__(self, path: Path, encoding: str | None, catalog: Path | None) -> None:
        super().__init__(path)
        self._format = _READERS[path.suffix.lower()]
        self._options: dict[str, Any] = {"encoding": encoding, "output_format": "dict"}
        if self._format != "xport":
            self._options["user_missing"] = True
        self._meta = self._read(metadataonly=True)[1]
        self.headers = list(self._meta.column_names)
        self.variable_labels = {name: tidy(text) for name, text in self._meta.column_names_to_labels.items() if text}
        self._labels = dict(self._meta.variable_value_labels)
        if catalog:
            with self.reading(_FAILURES, "a SAS file with that catalog"):
                formats = pyreadstat.read_sas7bcat(str(catalog), output_format="dict")[1].value_labels
            for name, used in self._meta.original_variable_types.items():
                self._labels[name] = formats.get(re.sub(r"[0-9.]+$", "", used or ""), {})

    def _read(self, **options: Any) -> Any:
        with self.reading(_FAILURES, _KIND):
            return getattr(pyreadstat, f"read_{self._format}")(str(self.name), **self._options, **options)

    def fill(self, tallies: Tallies, progress: Progress) -> None:
        size = 10 * CHUNK_ROWS
        for offset in itertools.count(0, size):
            data = self._read(usecols=tallies.columns, row_offset=offset, row_limit=size)[0]
            count = len(data[tallies.columns[0]])
            columns = {}
            for name in tallies.columns:
                codes, cells = encode(None if cell != cell else cell for cell in data[name])  # NaN is unequal to itself
                columns[name] = codes, [self._value(name, cell) for cell in cells]
            tallies.add(Chunk(columns, np.arange(offset + 1, offset + count + 1)))
            progress((offset + count) / (self._meta.number_rows or offset + count + 1))
            if count < size or offset + count == self._meta.number_rows:
                return

    def _value(self, name: str, cell: Any) -> Value:
        stored_as = self._meta.readstat_variable_types[name]
        label = self._labels.get(name, {}).get(cell)
        label = tidy(str(label)) if label else None
        if isinstance(cell, str) and stored_as != "string":  # Stata's .a to .z, and SAS's .A to .Z
            return Value(f".{cell}", label=label, declared_missing=True)
        missing = any(
            isinstance(cell, type(span["lo"])) and span["lo"] <= cell <= span["hi"]
            for span in self._meta.missing_ranges.get(name, ())
        )
        value = value_of(single_precision(cell) if stored_as == "float" else cell)
        return value._replace(label=label, declared_missing=missing)
