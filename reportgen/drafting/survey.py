"""A first look at a data file: which rows are people, and which columns are worth reading in full."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from reportgen.data.answers import NO, YES
from reportgen.drafting.profile import MOST_VALUES_LISTED, Profile, profile
from reportgen.errors import InputError
from reportgen.sources.held_rows import as_chunks, differing_answers, hold
from reportgen.sources.kept_rows import KeptRows
from reportgen.sources.keys import first_positions, keys_of
from reportgen.sources.not_people import Sample, Suspects
from reportgen.sources.repeated_ids import has_redcap_rows, likely_id, repeated_id
from reportgen.sources.row_source import RowSource, no_progress
from reportgen.sources.source import Progress
from reportgen.sources.tally import Chunk, Tallies
from reportgen.sources.values import fold

MOST_COLUMNS_READ = 60
_ROWS_TALLIED_TOGETHER = 5000
OUTCOME_NAMES = ("ill", "case", "outcome", "status", "disease")
_REDCAP_OWN = re.compile(r"redcap_.*|.*_(complete|timestamp)|complete\?|event name|repeat inst\w+|survey \w+")
_QUALTRICS_OWN = re.compile(
    r"(start|end|recorded)date|status|ipaddress|progress|duration \(in seconds\)|finished|responseid|recipient\w+"
    r"|externalreference|location\w+tude|distributionchannel|userlanguage|q_\w+"
)


@dataclass(frozen=True)
class Survey:
    tool: str | None  # the program that exported the file, where that shows
    not_people: list[Suspects]
    repeated_id: str | None
    combines: bool  # whether each person's rows are to be combined
    profiles: dict[str, Profile]
    unread: int  # columns of a wide file that were passed over
    repeated_headers: list[str]


def _tool(source: RowSource) -> str | None:
    names = [fold(header) for header in source.headers]
    marked = [name for name in names if "(choice=" in name or re.search(r"___\w+$|_complete$|^complete\?$", name)]
    if has_redcap_rows(source.headers) or "redcap_survey_identifier" in names:
        return "REDCap"
    if source.questions or {"responseid", "finished"} <= set(names):
        return "Qualtrics"
    return "REDCap" if marked and (names[0] in ("record_id", "record id") or "complete" in names[-1]) else None


def _skip_suspects(kept: KeptRows) -> list[Suspects]:
    """Of a file that has been read through."""
    kept.inspect(None, (), ())
    source, rows = kept.source, sorted(row for found in kept.suspects for row in found.rows)
    source.options = source.options.model_copy(update={"skip_rows": tuple(rows)})
    source.warnings.clear()
    return kept.suspects


def _skip_suspects_of_ragged_file(source: RowSource) -> list[Suspects]:
    kept, source.pads_short_rows = KeptRows(source), True
    for _ in kept.chunks(source.headers[:1], no_progress, checked=False):
        pass
    found, source.pads_short_rows = _skip_suspects(kept), False
    return found


def _most_promising(source: RowSource, headers: list[str]) -> list[str]:
    """Of a wide file's columns, those whose first rows look like yes and no, then those with few values."""
    if len(headers) <= MOST_COLUMNS_READ:
        return headers
    sample, yes_no = Sample(source.head()[:100], len(source.headers)), {*YES, *NO, "0", "1"}
    found = {header: sample.counts(position).keys() for position, header in enumerate(source.headers)}

    def rank(header: str) -> tuple[bool, ...]:
        values = found[header]
        return (
            fold(header) not in OUTCOME_NAMES,
            len(values) < 2,
            not values <= yes_no,
            len(values) > MOST_VALUES_LISTED,
        )

    chosen = set(sorted(headers, key=rank)[:MOST_COLUMNS_READ])
    return [header for header in headers if header in chosen]


def _varying(source: RowSource, record: str, columns: Sequence[str]) -> set[str]:
    """The columns in which some record has two different answers, so that its rows cannot be combined."""
    names = list(dict.fromkeys([record, *columns]))
    held = hold(KeptRows(source).chunks(names, no_progress, checked=False), names)
    (keys,) = keys_of([held.key([record])], source.missing_codes)
    person = np.unique(first_positions(keys), return_inverse=True)[1]
    return {name for name in names[1:] if len(differing_answers(source, held.columns[name], person)[1])}


def _tallied(kept: KeptRows, columns: Sequence[str], progress: Progress) -> Tallies:
    tallies = Tallies([(name,) for name in columns])
    for chunk in _enlarged(kept.chunks(columns, progress, checked=False), columns):
        tallies.add(chunk)
    return tallies


def _enlarged(chunks: Iterable[Chunk], columns: Sequence[str]) -> Iterator[Chunk]:
    """A block of a wide file holds few rows, and tallying costs much the same for few as for thousands."""
    waiting: list[Chunk] = []
    for chunk in chunks:
        waiting.append(chunk)
        if sum(len(part.row_numbers) for part in waiting) >= _ROWS_TALLIED_TOGETHER:
            yield from waiting if len(waiting) == 1 else as_chunks(hold(waiting, columns), columns)
            waiting = []
    yield from as_chunks(hold(waiting, columns), columns)


def survey(source: RowSource, named: Sequence[str], only_named: bool, progress: Progress) -> Survey:
    """`named` are headers that the user asked for."""
    tool = _tool(source)
    own = {"REDCap": _REDCAP_OWN, "Qualtrics": _QUALTRICS_OWN}.get(tool or "")
    identifier, seen, repeated = likely_id(source.headers), set[str](), dict[str, None]()
    for header in filter(None, source.headers):
        # Where a program wrote the names, `d` and `D` may well be two variables.
        name = header if source.header_row is None else fold(header)
        if name in seen:
            repeated[name] = None
        seen.add(name)
    offered = [
        header
        for header in source.headers
        if header and not {header, fold(header)} & repeated.keys() and not (own and own.fullmatch(fold(header)))
        if (header, True) != identifier and header != source.case_weight
    ]
    weights = [header for header in source.headers if header == source.case_weight]

    def choose() -> tuple[list[str], list[str]]:
        chosen = [] if only_named else _most_promising(source, offered)
        if not (columns := list(dict.fromkeys([*chosen, *named, *weights]))):
            raise source.error(source.header_row, "it has no column that could be analysed; check its header")
        return chosen, columns

    # Most files hold only people, and are read once.
    try:
        (chosen, columns), kept = choose(), KeptRows(source)
        tallies = _tallied(kept, columns, progress)
        not_people = _skip_suspects(kept)
    except InputError:  # perhaps at a footnote
        tallies, not_people = None, _skip_suspects_of_ragged_file(source)
    if not_people or tallies is None:
        chosen, columns = choose()
        tallies = _tallied(KeptRows(source), columns, progress)
    source.refuse_if_empty(tallies)
    repeats = repeated_id(source, ())
    combines = bool(repeats) and has_redcap_rows(source.headers)
    varying = _varying(source, source.headers[0], columns) if combines else set()
    return Survey(
        tool,
        not_people,
        repeats[0] if repeats else None,
        combines,
        {name: profile(source, tallies, name, name in varying) for name in columns},
        0 if only_named else len(offered) - len(chosen),
        [name for name in repeated if not (own and own.fullmatch(fold(name)))],
    )
