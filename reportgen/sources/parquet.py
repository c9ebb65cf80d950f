"""Parquet files, a batch at a time and only the columns used."""

from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa

from reportgen.sources.source import CHUNK_ROWS, Progress, Source
from reportgen.sources.tally import Chunk, Encoded, Tallies
from reportgen.sources.values import single_precision


def encode_arrow(column: Any) -> Encoded:
    column = column.combine_chunks() if isinstance(column, pa.ChunkedArray) else column
    if pa.types.is_dictionary(column.type):
        column = column.dictionary_decode()
    encoded = column.dictionary_encode(null_encoding="encode")
    cells = encoded.dictionary.to_pylist()
    if pa.types.is_float32(column.type):
        cells = [single_precision(cell) for cell in cells]
    # Through DLPack, because Arrow's own conversion imports pandas.
    return np.from_dlpack(encoded.indices).astype(np.int64), cells


class ParquetFile(Source):
    def __init__(self, path: Path) -> None:
        from pyarrow import parquet

        super().__init__(path)
        self._path = path
        with self.reading(pa.ArrowException, "Parquet"):
            self.headers = parquet.read_schema(path).names

    def fill(self, tallies: Tallies, progress: Progress) -> None:
        from pyarrow import parquet

        done = 0
        with self.reading(pa.ArrowException, "Parquet"), parquet.ParquetFile(self._path) as file:
            for batch in file.iter_batches(4 * CHUNK_ROWS, columns=tallies.columns):
                columns = {name: encode_arrow(batch.column(name)) for name in tallies.columns}
                tallies.add(Chunk(columns, np.arange(done + 1, done + len(batch) + 1)))
                done += len(batch)
                progress(done / file.metadata.num_rows)
