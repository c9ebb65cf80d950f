"""Noticing that people have several rows when the spec names no `id`."""

import re
from collections.abc import Collection, Iterator, Sequence

import numpy as np

from reportgen.errors import quoted
from reportgen.sources.held_rows import hold
from reportgen.sources.keys import first_positions, keys_of, repeats_in_words
from reportgen.sources.row_source import RowSource, no_progress, rows_of
from reportgen.sources.tally import Chunk
from reportgen.sources.values import fold

ROWS_SEARCHED = 50_000
_REDCAP_COLUMNS = ("redcapeventname", "redcaprepeatinstrument", "redcaprepeatinstance", "repeatinstrument")
_PERSON = "record|patient|pat|pt|participant|subject|subj|usubj|person|respondent|response|individual|unique|study"
_PERSON_ID = re.compile(rf"(?:{_PERSON})(?:id|no|num|number|code)|id(?:{_PERSON}|no|num|number)?|pid|mrn|seqn|uuid")
_GROUP = re.compile("house|hh|fam|pair|set|match|strat|clust|site|cent|school|class|vill|ward|hosp|group|mother|psu")


def _squeezed(header: str) -> str:
    return re.sub(r"[\W_]", "", fold(header))


def has_redcap_rows(headers: Sequence[str]) -> bool:
    """Whether this is a REDCap export with events or repeating instruments. Its first column is then the record."""
    names = {_squeezed(header) for header in headers[:8]}
    return bool(names.intersection(_REDCAP_COLUMNS)) or {"recordid", "eventname"} <= names


def likely_id(headers: Sequence[str]) -> tuple[str, bool] | None:
    """The column that seems to identify people, and whether its name leaves little doubt."""
    if has_redcap_rows(headers):
        return headers[0], True
    # A form server's own _id and _uuid number the submissions, so a name without the underscore comes first.
    for header in sorted(headers, key=lambda header: header.startswith("_")):
        if _PERSON_ID.fullmatch(_squeezed(header)):
            return header, True
    for header in headers[:3]:
        if re.search(r"[\W_](?i:id|no|nr|number)\.?$|[a-z]I[Dd]$|^(?i:id[\W_]|caseid$)", header):
            return None if _GROUP.search(fold(header)) else (header, False)
    return None


def _first_chunks(source: RowSource, columns: Sequence[str]) -> Iterator[Chunk]:
    for chunk in source.chunks(columns, no_progress, ROWS_SEARCHED):
        beyond = chunk.row_numbers > source.header_end + ROWS_SEARCHED
        yield rows_of(chunk, ~source.skipped(chunk.row_numbers) & ~beyond)
        if chunk.row_numbers.max(initial=0) >= source.header_end + ROWS_SEARCHED:
            return


def repeated_id(source: RowSource, used: Collection[str], settled: Sequence[str] = ()) -> tuple[str, int, str] | None:
    """A column that seems to identify people yet repeats: its name, the first such row, and a phrase.

    `settled` are columns of which the study keeps one value, such as a visit; rows that differ there are no repeats.
    """
    name, certain = likely_id(source.headers) or ("", False)
    if not name or name in used:
        return None
    columns = [name, *settled]
    held = hold(_first_chunks(source, columns), columns)
    if len({str(cell).strip().lower().lstrip("0") for cell in held.columns[name].cells}) >= len(held.rows):
        return None  # the usual case, found without the cost of comparing keys
    (ids,) = keys_of([held.key([name])], source.missing_codes)
    first = first_positions(keys_of([held.key(columns)], source.missing_codes)[0] if settled else ids)
    repeats, distinct = int((first != np.arange(len(first))).sum()), len(np.unique(ids))
    # A column with few values names a study or a place, whatever it is called.
    least_share = 0.0 if has_redcap_rows(source.headers) else 0.15 if certain else 0.7
    if not repeats or distinct < max(3, least_share * len(ids)):
        return None
    return name, *repeats_in_words(first, held.rows)


def warn_of_repeats(source: RowSource, used: Collection[str], settled: Sequence[str]) -> None:
    if not (found := repeated_id(source, used)):
        return
    name, row, phrase = found
    if settled and not repeated_id(source, used, settled):
        cause = f"column {quoted(name)} looks like an identifier but is {phrase}"
        effect = "data.include leaves one row for each, but the flow counts the other rows as ineligible people"
        remedy = f"set data.id to {quoted(name)}, or to all the columns that identify a person"
        source.warn(f"{cause}; {effect}; {remedy}", row)
        return
    if has_redcap_rows(source.headers):
        cause = f"REDCap gives a record a row for each event or repeating instrument, so {quoted(name)} is {phrase}"
        remedy = f"set data.id to {quoted(name)} and data.repeats to combine"
    else:
        cause = f"column {quoted(name)} looks like an identifier but is {phrase}"
        remedy = "if they are one person, set data.id and data.repeats; if not, list the identifying columns in data.id"
    source.warn(f"{cause}, and each row counts as a person; {remedy}", row)
