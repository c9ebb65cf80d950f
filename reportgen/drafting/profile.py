"""What one column holds, as far as a starter spec needs to know."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from reportgen.data.answers import SOUNDS_ABSENT, is_non_answer
from reportgen.data.coding import Coder
from reportgen.data.selecting import censored
from reportgen.errors import InputError
from reportgen.sources.column import Column
from reportgen.sources.source import Source
from reportgen.sources.tally import Tallies

MOST_VALUES_LISTED = 12


@dataclass(frozen=True)
class Profile:
    kind: Literal["yes/no", "categories", "numbers", "dates", "varying", "other"]
    distinct: int = 0
    values: tuple[str, ...] = ()  # if they are few; the likeliest reference is first
    non_answers: tuple[str, ...] = ()  # such as "don't know"
    cut: float | None = None  # splits numbers near their median
    are_counts: bool = False
    under: tuple[str, ...] = ()  # limits of measurement such as "<5", by their side of the cut
    over: tuple[str, ...] = ()


def profile(source: Source, tallies: Tallies, header: str, varies_within_person: bool) -> Profile:
    if varies_within_person:
        return Profile("varying")
    tally, values = tallies.tally((header,)), tallies.values(header)
    column = Column(header, values, None, None, source.point_is_usual)
    non_answers = tuple(
        dict.fromkeys(
            text
            for value in values.listed[:1000]
            if not value.declared_missing and len(text := value.label or value.text) < 30 and is_non_answer(text)
        )
    )
    try:
        coder = Coder(source, column, tally, non_answers)
        distinct = coder.distinct
        # Values that seldom repeat may identify people, so they are counted and not listed.
        few = 2 <= distinct <= MOST_VALUES_LISTED and 2 * distinct <= tally.rows.sum()
        labels = coder.by_value().labels if coder.is_yes_no or few else ()
    except InputError:  # the build explains it, should the column be used
        return Profile("other", len(values))
    numbers = column.numbers[coder.known]
    are_counts = coder.is_numeric and bool((numbers % 1 == 0).all() and (numbers >= 0).all())
    if coder.is_yes_no:
        return Profile("yes/no", distinct, labels, non_answers, are_counts=are_counts)
    if few and not coder.is_dates:
        ordered = sorted(labels, key=lambda label: not SOUNDS_ABSENT.match(label))
        return Profile("categories", distinct, tuple(ordered), non_answers, are_counts=are_counts)
    limits = censored(coder)
    is_measured = (column.is_number | column.flags(limits))[coder.known].all() and len(limits) <= MOST_VALUES_LISTED
    if is_measured and distinct > 1 and (cut := _cut(coder, limits)) is not None:
        under = tuple(values[index].text for index, (_, greatest) in limits.items() if greatest < cut)
        over = tuple(values[index].text for index, (least, _) in limits.items() if least >= cut)
        return Profile("numbers", distinct, (), non_answers, cut, are_counts, under, over)
    return Profile("dates" if coder.is_dates else "other", distinct, are_counts=are_counts)


def _cut(coder: Coder, limits: dict[int, tuple[float, float]]) -> float | None:
    """The value nearest the median that has someone below it, and every limit of measurement wholly on one side."""
    places = coder.column.numbers.copy()
    for index, (least, greatest) in limits.items():
        places[index] = greatest if least == -np.inf else least
    places, rows = places[coder.known], coder.rows[coder.known]
    order = np.argsort(places)
    median = places[order][np.searchsorted(rows[order].cumsum(), rows.sum() / 2, side="right")]
    cuts = np.sort(places[places > places.min()])
    for least, greatest in limits.values():
        cuts = cuts[(greatest < cuts) | (least >= cuts)]
    return float(cuts[np.abs(cuts - median).argmin()]) if len(cuts) else None
