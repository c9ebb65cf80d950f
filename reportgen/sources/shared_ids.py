"""Noticing that the rows which `repeats` takes for one person are probably several people."""

import re
from collections.abc import Sequence

import numpy as np

from reportgen.errors import quoted
from reportgen.sources.eligible_rows import people_in
from reportgen.sources.held_rows import HeldRows, differing_answers, named
from reportgen.sources.row_source import RowSource, row_list
from reportgen.sources.values import fold

# Outcomes and exposures may change from visit to visit. These seldom do.
_PLACE = re.compile(r"(study)?(site|cent(er|re|ro)|clinic|school|village|household|cluster|country)(id|no|code|name)?")
_TRAIT = re.compile(r"sex[eo]?|gender|geschlecht|dob|(date|year)ofbirth|birth(date|year)")
_FEWEST, _LEAST_SHARE = 3, 0.25  # of the ids that repeat; fewer are typing errors, or people who moved


def warn_of_shared_ids(source: RowSource, held: HeldRows, key: Sequence[str]) -> None:
    words = {name: re.sub(r"[\W_]", "", fold(name)) for name in held.columns if name not in key}
    places = [name for name, word in words.items() if _PLACE.fullmatch(word)]
    lasting = [*places, *(name for name, word in words.items() if _TRAIT.fullmatch(word))]
    if not lasting:
        return
    firsts, person, sizes = np.unique(people_in(source, held, key), return_inverse=True, return_counts=True)
    for name in lasting if len(firsts) < len(person) else ():
        best, differing = differing_answers(source, held.columns[name], person)
        ids = len(np.unique(person[differing]))
        if ids >= max(_FEWEST, _LEAST_SHARE * int((sizes > 1).sum())):
            rows = held.rows[[best[person[differing[0]]], differing[0]]].tolist()
            within = quoted(name) if name in places else "the column within which people are numbered"
            source.warn(
                f"{row_list(rows)} have the same {named(key)} but differ in column {quoted(name)}, as do the rows of "
                f"{ids:,} ids in all, and data.repeats keeps only the {source.options.repeats} row of each; "
                f"if they are different people, add {within} to data.id",
                rows[1],
            )
            return
