"""What was done to a file's rows to leave one for each person. It is recorded in results.json."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Joined:
    file: str
    by: tuple[str, ...]
    unmatched: int  # people with no row in the joined file; they stay, with its columns missing
    unused: int  # its rows that belong to no one
    repeats_removed: int = 0  # from that file, by its own `repeats`
    repeats: str | None = None  # combine, first or last, if that removed any


@dataclass(frozen=True)
class Preparation:
    """rows − skipped − repeats_removed is the number of rows analysed as people."""

    rows: int  # below the header, blank ones aside
    skipped: int = 0  # by `skip_rows` and `last_row`, or as a survey tool's extra header rows
    repeats_removed: int = 0
    repeats: str | None = None  # combine, first or last; or include, where those rules chose the row
    id: tuple[str, ...] | None = None
    joins: tuple[Joined, ...] | None = None
    skipped_weight: int | None = None  # with `weight`, its sum over the skipped rows, if that is certain
