"""A pandas DataFrame, given in place of a file."""

import hashlib
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd

from reportgen.sources.headers import qualtrics_rows
from reportgen.sources.row_source import TAIL_ROWS, RowSource, cells_of, compacted
from reportgen.sources.source import CHUNK_ROWS, Progress
from reportgen.sources.tally import Chunk, Encoded, encode
from reportgen.sources.values import tidy
from reportgen.spec.load import FRAME_NAME
from reportgen.spec.source import FileOptions


def python_cell(cell: Any) -> Any:
    """A value of pandas, NumPy or Arrow as the other readers would give it."""
    if isinstance(cell, list | tuple | set | np.ndarray):  # several answers
        items = [str(item) for item in map(python_cell, cell) if item is not None]
        return ", ".join(sorted(items) if isinstance(cell, set) else items)
    if isinstance(cell, dict):
        return str(cell)
    if pd.isna(cell) is True:
        return None
    if isinstance(cell, np.float32 | np.float16):
        return float(str(cell))  # as it was typed: 0.7 would otherwise fall below a cut at 0.7
    if isinstance(cell, pd.Period):
        return cell.start_time.date() if cell.freqstr == "D" else str(cell)
    if isinstance(cell, pd.Timestamp | np.datetime64):
        moment = pd.Timestamp(cell)
        return moment.to_pydatetime(warn=False) if 1 <= moment.year <= 9999 else str(moment)
    return cell.item() if isinstance(cell, np.generic) else cell


def _encoded(column: "pd.Series[Any]") -> Encoded:
    if isinstance(column.dtype, pd.CategoricalDtype):
        places, categories = _encoded(pd.Series(column.cat.categories))
        # A missing value has the code -1, which picks the last entry.
        return compacted(np.append(places, len(categories))[column.cat.codes.to_numpy()], [*cells_of(categories), None])
    # Objects go one at a time, because pandas takes True for 1 and cannot hash a list.
    if column.dtype.kind == "O" and not isinstance(column.dtype, pd.StringDtype | pd.PeriodDtype):
        return encode(cell if type(cell) is str else python_cell(cell) for cell in column)
    values: Any = column.array
    codes, distinct = values.factorize(use_na_sentinel=False)
    if str(column.dtype) in ("float64", "int64"):
        numbers: Any = np.asarray(distinct)
        return codes.astype(np.int64), numbers
    if str(column.dtype) == "float[pyarrow]":
        distinct = distinct.astype("Float32")
    return codes.astype(np.int64), list(map(python_cell, distinct))


def _sha256(frame: pd.DataFrame) -> str:
    """Of the names and values, in order. pandas' own hash has 64 bits a row, and takes "1" for 1."""
    digest = hashlib.sha256()
    for name, column in frame.items():
        digest.update(repr((str(name), len(column))).encode())
        if isinstance(column.dtype, np.dtype) and column.dtype.kind in "fiu":
            numbers = column.to_numpy()
            canonical = np.where(np.isnan(numbers), np.nan, numbers) if column.dtype.kind == "f" else numbers
            digest.update(column.dtype.name.encode() + canonical.astype(column.dtype.newbyteorder("<")).tobytes())
        else:
            codes, cells = _encoded(column)
            digest.update(repr([(type(cell).__name__, str(cell)) for cell in cells]).encode())
            digest.update(codes.astype("<i8").tobytes())
    return digest.hexdigest()


class Frame(RowSource):
    def __init__(self, frame: object, options: FileOptions) -> None:
        super().__init__(FRAME_NAME, options)
        if not isinstance(frame, pd.DataFrame):
            raise self.error(None, f"data= takes a pandas DataFrame, not a {type(frame).__name__}; convert it to one")
        if frame.columns.nlevels > 1:
            raise self.error(None, "its columns have several levels of names; give each column one name")
        named = [name for name in frame.index.names if name is not None and name not in frame.columns]
        self._frame = frame.reset_index(named) if named else frame
        self.headers = [tidy(str(name)) for name in self._frame.columns]
        if not self.headers:
            raise self.error(None, "it has no columns; give one with a row for each person")
        self.content_sha256 = _sha256(self._frame)
        self.header_end, self.questions = qualtrics_rows(self.headers, self._rows(0, 2))
        self.tail = self._rows(max(len(frame) - TAIL_ROWS, self.header_end), len(frame))

    def _rows(self, start: int, stop: int) -> list[Any]:
        rows = self._frame.iloc[start:stop].itertuples(index=False, name=None)
        return [(number, [python_cell(cell) for cell in row]) for number, row in enumerate(rows, start + 1)]

    def chunks(self, columns: Sequence[str], progress: Progress, size: int | None = None) -> Iterator[Chunk]:
        size = size or 4 * CHUNK_ROWS
        for start in range(self.header_end, len(self._frame), size):
            part = self._frame.iloc[start : start + size]
            encoded = {name: _encoded(part.iloc[:, self.headers.index(name)]) for name in columns}
            yield Chunk(encoded, np.arange(start + 1, start + len(part) + 1))
            progress((start + len(part)) / len(self._frame))
