"""Parquet files, a batch at a time and only the columns used."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa

from reportgen.errors import quoted
from reportgen.sources.arrow_cells import encode_field
from reportgen.sources.row_source import RowSource
from reportgen.sources.source import CHUNK_ROWS, Progress
from reportgen.sources.tally import Chunk, Encoded
from reportgen.spec.source import FileOptions


class ParquetFile(RowSource):
    def __init__(self, path: Path, options: FileOptions) -> None:
        from pyarrow import parquet

        super().__init__(path, options)
        with self.reading(pa.ArrowException, "Parquet"):
            self.headers = parquet.read_schema(path).names

    def chunks(self, columns: Sequence[str], progress: Progress, size: int | None = None) -> Iterator[Chunk]:
        from pyarrow import parquet

        done = 0
        with self.reading(pa.ArrowException, "Parquet"), parquet.ParquetFile(self.name) as file:
            for batch in file.iter_batches(size or 4 * CHUNK_ROWS, columns=list(columns)):
                encoded = {name: self._column(batch, name, done) for name in columns}
                yield Chunk(encoded, np.arange(done + 1, done + len(batch) + 1))
                done += len(batch)
                progress(done / file.metadata.num_rows)

    def _column(self, batch: Any, name: str, done: int) -> Encoded:
        position = batch.schema.get_all_field_indices(name)[0]
        column = batch.column(position)
        try:
            return encode_field(column, batch.schema.field(position))
        except (OverflowError, ValueError):
            for row, cell in enumerate(column, done + 1):
                try:
                    cell.as_py()
                except (OverflowError, ValueError):
                    raise self.error(row, f"column {quoted(name)} holds an impossible date; correct it") from None
            raise
