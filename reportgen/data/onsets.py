"""The cases' dates of onset, counted for the epidemic curve."""

import numpy as np

from reportgen.core.arrays import Flags, Integers
from reportgen.core.descriptive.epidemic import choose_bin, histogram, strays
from reportgen.data.cells import counted
from reportgen.data.dataset import Dataset
from reportgen.data.descriptions import Bins, EpidemicCurve, Onsets
from reportgen.data.eligibility import eligible_for
from reportgen.dates import DAY, iso
from reportgen.errors import quoted
from reportgen.sources.tally import Tally


def epidemic_curve(dataset: Dataset) -> EpidemicCurve | None:
    column = dataset.study.outcome.onset
    if not column:
        return None
    eligible = eligible_for(dataset, [column])
    is_case = (eligible.outcome.groups == 1) & (eligible.people > 0)
    tally, people = eligible.tally.where(is_case), eligible.people[is_case]
    total = int(people.sum())
    if not total:
        return EpidemicCurve(column=column, cases=0, undated=0)
    # What the column holds for anyone else need not make sense.
    cells = dataset.coder(tally, column)
    cause = "a time of day with no date; give the date and the time together, as in 2024-06-01 21:30"
    cells.refuse(cells.known & cells.column.dates.is_time, cause)
    dates = cells.required("date", cells.known, "correct it, or add it to data.missing")
    dated = cells.known[cells.codes]
    if not dated.any():
        cells.warn(f"no case has a date in column {quoted(column)}, so there is no epidemic curve; check 'onset'")
        return EpidemicCurve(column=column, cases=total, undated=total)

    codes, cases = cells.codes[dated], people[dated]
    onsets, has_time = np.floor(dates.amounts[codes]).astype(np.int64), dates.timed[codes]
    far = strays(onsets, cases)
    if far.any():
        _note_strays(dataset, cells.column.name, tally.where(dated).where(far))
    first, last, drawn = int(onsets[~far].min()), int(onsets[~far].max()), int(cases[~far].sum())
    # Exports often write 00:00 after every date.
    any_time, untimed = bool((onsets[~far] % DAY).any()), int(cases[~far & ~has_time].sum())
    timed = any_time and not untimed
    size = choose_bin(first, last, drawn, timed)
    edges, counts = histogram(onsets[~far], cases[~far], size)
    in_hours = size.unit == "hour"
    return EpidemicCurve(
        column=column,
        cases=total,
        undated=total - int(cases.sum()),
        untimed=untimed if size != choose_bin(first, last, drawn, any_time) else None,
        drawn=_spread(onsets, cases, ~far, in_hours),
        early=_spread(onsets, cases, onsets < first),
        late=_spread(onsets, cases, onsets > last),
        bins=Bins(*size, tuple(iso(edge, "date", in_hours) for edge in edges.tolist()), tuple(counts.tolist())),
    )


def _spread(onsets: Integers, cases: Integers, among: Flags, timed: bool = False) -> Onsets | None:
    if not among.any():
        return None
    first, last = (iso(int(end) // 60 * 60, "date", timed) for end in (onsets[among].min(), onsets[among].max()))
    return Onsets(int(cases[among].sum()), first, last)


def _note_strays(dataset: Dataset, column: str, far: Tally) -> None:
    _, row = dataset.source.locate(column, int(far.first_row.min()))
    dataset.notes.warn(
        f"column {quoted(column)} has onsets far from all the others ({counted(int(far.rows.sum()), row)}), which the "
        "epidemic curve mentions but does not draw; if they are typing errors, correct them"
    )
