"""Arrow's quick reading of a block of delimited text."""

from collections.abc import Mapping

import numpy as np
import pyarrow as pa
from pyarrow import csv as arrow_csv

from reportgen.sources.arrow_cells import encode_arrow
from reportgen.sources.numerals import other_cells
from reportgen.sources.records import reader
from reportgen.sources.row_source import is_blank
from reportgen.sources.tally import Chunk


def read_block(block: str, delimiter: str, width: int, positions: Mapping[str, int], first_row: int) -> Chunk | None:
    """The columns at these positions. None unless each line is exactly one well-formed row."""
    names, has_quotes = [str(position) for position in range(width)], '"' in block
    if width < 2 or delimiter == " " or (has_quotes and f'{delimiter} "' in block):
        return None
    # A last row of bare delimiters survives only if no quote is left open.
    content = (block.removesuffix("\n") + "\n" + delimiter * (width - 1) + "\n").encode()
    used = [names[position] for position in positions.values()]
    try:
        table = arrow_csv.read_csv(
            pa.py_buffer(content),
            arrow_csv.ReadOptions(column_names=names, use_threads=False, block_size=len(content) + 1),
            arrow_csv.ParseOptions(delimiter=delimiter, newlines_in_values=True),
            arrow_csv.ConvertOptions(
                include_columns=used, column_types=dict.fromkeys(used, pa.string()), check_utf8=False
            ),
        )
    except pa.ArrowInvalid:
        return None
    count = table.num_rows - 1
    if count + 1 != content.count(b"\n"):
        return None
    encoded = {name: encode_arrow(column[:count]) for name, column in zip(positions, table.columns, strict=True)}
    blank = np.ones(count, dtype=np.bool_)
    for codes, cells in sorted(encoded.values(), key=lambda column: len(column[1])):
        if not (has_quotes or blank.any()):
            break
        texts = [(index, str(cell)) for index, cell in other_cells(cells)]
        if any(text.lstrip(" ").startswith('"') for _, text in texts):
            return None
        empty = [index for index, text in texts if not text.strip()]
        blank &= np.isin(codes, empty) if empty else False
    keep = np.ones(count, dtype=np.bool_)
    if blank.any():  # only the unused columns can tell an empty row from a person with nothing recorded
        lines, rows = block.split("\n"), np.flatnonzero(blank)
        keep[rows] = [not is_blank(cells) for cells in reader((lines[row] for row in rows), delimiter)]
        encoded = {name: (codes[keep], cells) for name, (codes, cells) in encoded.items()}
    return Chunk(encoded, np.flatnonzero(keep) + first_row)
