"""An Arrow column as the codes and distinct cells of a chunk."""

import json
import uuid
from typing import Any

import numpy as np
import pyarrow as pa

from reportgen.sources.arrow_numerals import ArrowCells
from reportgen.sources.numerals import other_cells
from reportgen.sources.tally import Encoded, encode

_SAMPLE = 500
_EMPTY = 256  # no byte has this value


def encode_arrow(column: Any) -> Encoded:
    column = column.combine_chunks() if isinstance(column, pa.ChunkedArray) else column
    if pa.types.is_dictionary(column.type):
        column = column.dictionary_decode()
    if letters := _single_characters(column):
        return letters
    if len(column) > 10 * _SAMPLE and len(column[:_SAMPLE].unique()) == _SAMPLE:  # measurements, which seldom repeat
        return np.arange(len(column)), ArrowCells(column)
    encoded = column.dictionary_encode(null_encoding="encode")
    # Through DLPack, because Arrow's own conversion imports pandas.
    return np.from_dlpack(encoded.indices).astype(np.int64), ArrowCells(encoded.dictionary)


def _single_characters(column: Any) -> Encoded | None:
    """Answers such as Y, N, 1 and 0 need no hashing, since each one's byte can serve as its code."""
    if column.type != pa.string() or column.null_count or len(column) < _SAMPLE:
        return None
    _, offsets, content = column.buffers()
    bounds = np.frombuffer(offsets, dtype=np.int32, count=len(column) + 1, offset=4 * column.offset)
    if not 0 < bounds[-1] - bounds[0] <= len(column) or (lengths := np.diff(bounds)).max() > 1:
        return None
    characters = np.frombuffer(content, dtype=np.uint8)[bounds[0] : bounds[-1]]
    places = characters.astype(np.int64)
    if len(characters) < len(column):
        places = np.full(len(column), _EMPTY)
        places[lengths == 1] = characters
    is_used = np.bincount(places) > 0
    return (is_used.cumsum() - 1)[places], ["" if n == _EMPTY else chr(n) for n in np.flatnonzero(is_used).tolist()]


def encode_field(column: Any, field: Any) -> Encoded:
    """Also for the types that Arrow cannot count, or stores as something else."""
    marks = field.metadata or {}
    extension, details = marks.get(b"ARROW:extension:name", b"").decode(), marks.get(b"ARROW:extension:metadata")
    if isinstance(column.type, pa.BaseExtensionType):
        extension = column.type.extension_name
        details = column.type.__arrow_ext_serialize__() if extension == "pandas.period" else None
        column = column.storage
    if extension == "arrow.uuid":
        codes, cells = encode(column.to_pylist())
        return codes, [str(uuid.UUID(bytes=cell)) if isinstance(cell, bytes) else None for cell in cells]
    if extension == "pandas.period" or pa.types.is_nested(column.type):
        import pandas as pd

        from reportgen.sources.frame import python_cell

        if extension != "pandas.period":
            return encode(map(python_cell, column.to_pylist()))
        codes, cells = encode(column.to_pylist())
        step = json.loads(details or "{}").get("freq")
        return codes, [python_cell(pd.Period(ordinal=n, freq=step)) if isinstance(n, int) else None for n in cells]
    if pa.types.is_float16(column.type):
        return encode(None if cell is None else float(str(np.float16(cell))) for cell in column.to_pylist())
    if pa.types.is_null(column.type):
        return np.zeros(len(column), dtype=np.int64), [None]
    if pa.types.is_temporal(column.type):
        codes, cells = encode_arrow(column)
        other_cells(cells)  # at once, so that an impossible date is met here
        return codes, cells
    return encode_arrow(column)
