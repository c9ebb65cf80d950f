"""The groups that Table 1 sets side by side, and their headings."""

import re
from dataclasses import dataclass
from typing import Literal

import numpy as np

from reportgen.core.arrays import Integers
from reportgen.data import answers
from reportgen.data.coding import MISSING, Coded
from reportgen.data.dataset import Dataset
from reportgen.data.descriptions import Group
from reportgen.data.eligibility import Eligible
from reportgen.data.variables import code_exposure
from reportgen.sources.values import fold
from reportgen.spec.describing import described_by
from reportgen.spec.exposures import Exposure

# Under such a name, 1 does not mean yes.
_NAMES_NO_STATE = re.compile(
    r"(?!.*\b((fe)?male|black|white|asian|hispanic|high|low|advanced)\b)"
    r"(.*[ _])?(sex|sexe|sexo|gender|geschlecht|race|ethnicity|status|type|group|arm|class|level"
    r"|category|score|region|site|stage|grade)( at birth)?|(number|no\.?) of .*",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Split:
    places: Integers  # each tally row's group, or MISSING if it is not in the table; all 0 with no groups
    groups: tuple[Group, ...] = ()
    empty: tuple[str, ...] = ()
    unsplit: Literal["one-person", "one-group"] | None = None


def split(dataset: Dataset, eligible: Eligible) -> Split:
    by, outcome = described_by(dataset.study), eligible.outcome.groups
    analysed = (outcome != MISSING) & (eligible.people > 0)
    together = np.where(analysed, 0, MISSING)
    if isinstance(by, Exposure):
        coded = code_exposure(dataset, eligible, by, dataset.coder(eligible.tally, by.column or "", by.missing))
        codes = np.where(analysed, coded.groups, MISSING)
        labels = dict(enumerate(coded.labels)) if by.levels else dict(zip((1, 0), _headings(by, coded), strict=True))
    elif by == "outcome":
        codes, labels = np.where(analysed, outcome, MISSING), {1: "cases", 0: "noncases"}
    else:
        return Split(together)
    sizes = np.bincount(codes + 1, eligible.people, len(labels) + 1)[1:]
    shown = [code for code in labels if sizes[code]]
    if (sizes == 1).any():
        return Split(together, unsplit="one-person")
    if len(shown) < 2:
        return Split(together, unsplit="one-group")
    place = np.full(len(labels) + 1, MISSING)  # the extra entry is the one that MISSING indexes
    place[shown] = np.arange(len(shown))
    groups = tuple(Group(labels[code], int(sizes[code])) for code in shown)
    return Split(place[codes], groups, tuple(label for code, label in labels.items() if not sizes[code]))


def answer(label: str, variable_name: str) -> bool | None:
    """Whether a category means yes or no, if it plainly means either."""
    if label in ("0", "1"):
        return None if _NAMES_NO_STATE.fullmatch(variable_name) else label == "1"
    return fold(label) in answers.YES if fold(label) in (*answers.YES, *answers.NO) else None


def _headings(exposure: Exposure, coded: Coded) -> tuple[str, str]:
    """For the exposed and the unexposed, to stand under the exposure's name."""
    if exposure.exposed_label or exposure.unexposed_label:
        return exposure.exposed_label or "others", exposure.unexposed_label or "others"
    unexposed, exposed = (
        label or values for label, values in zip(coded.value_labels or (None, None), coded.definitions, strict=True)
    )
    meanings = {answer(value, exposure.name) for value in exposed.split(", ")}
    if True in meanings and not exposure.exposed:
        return "yes", "no"
    if (meanings, answer(unexposed, exposure.name)) == ({True}, False):
        return "yes", "no"
    is_code = not coded.by_range and not re.search(r"[^\W\d]", exposed + unexposed)
    if is_code or False in meanings:
        # The label may name the column or the exposed, so neither "yes" nor the bare value is safe.
        return f"exposed, coded {exposed}", f"unexposed, coded {unexposed}"
    return exposed, unexposed
