"""The variable named by SPSS's WEIGHT BY, which the file's header records and pyreadstat does not report."""

import re
import struct
from collections.abc import Sequence
from pathlib import Path

_HEADER_BYTES, _DICTIONARY_BYTES = 176, 20_000_000


def case_weight(path: Path, headers: Sequence[str], encoding: str | None) -> str | None:
    """The file must already have been opened as SPSS, so its dictionary is known to be sound."""
    with path.open("rb") as file:
        header = file.read(_HEADER_BYTES)
        order = "<" if struct.unpack_from("<i", header, 64)[0] in (2, 3) else ">"
        (index,) = struct.unpack_from(f"{order}i", header, 76)
        if index < 1:
            return None
        dictionary = file.read(_DICTIONARY_BYTES)
    # The index counts variable records, of which a long string has several.
    offset, short_name = 0, b""
    for _ in range(index):
        kind, _, has_label, missing_values, _, _, short_name = struct.unpack_from(f"{order}6i8s", dictionary, offset)
        if kind != 2:
            return None
        offset += 32
        if has_label:
            (length,) = struct.unpack_from(f"{order}i", dictionary, offset)
            offset += 4 + (length + 3) // 4 * 4
        offset += 8 * abs(missing_values)
    name = short_name.rstrip()
    if long_names := re.search(re.escape(struct.pack(f"{order}3i", 7, 13, 1)) + b"(....)", dictionary, re.DOTALL):
        (length,) = struct.unpack(f"{order}i", long_names[1])
        pairs = (pair.partition(b"=") for pair in dictionary[long_names.end() :][:length].split(b"\t"))
        name = next((long for short, _, long in pairs if short == name), name)
    try:
        text = name.decode(encoding or "utf-8", "replace")
    except LookupError:
        text = name.decode("latin-1")
    return next((header for header in headers if header.casefold() == text.casefold()), text)
