"""What Table 1 is split by, and the faults in its keys."""

from collections.abc import Iterator
from typing import Literal

from reportgen.errors import quoted, suggestion
from reportgen.spec.consistency import Fault
from reportgen.spec.exposures import Exposure
from reportgen.spec.study import Study

MOST_LEVELS_BY_DEFAULT = 6  # more columns than this crowd a page
_WORDS = ("outcome", "none")


def _named_exposure(study: Study) -> Exposure | None:
    wanted = (study.characteristics_by or "").casefold()
    return next((exposure for exposure in study.exposures if exposure.key.casefold() == wanted), None)


def described_by(study: Study) -> Exposure | Literal["outcome", "none"]:
    if study.characteristics_by:
        return _named_exposure(study) or ("none" if study.characteristics_by.casefold() == "none" else "outcome")
    if study.design == "case-control" or len(study.exposures) != 1:
        return "outcome"
    (exposure,) = study.exposures
    has_groups = exposure.column and not exposure.is_continuous
    return exposure if has_groups and len(exposure.levels or ()) <= MOST_LEVELS_BY_DEFAULT else "outcome"


def faults(study: Study) -> Iterator[Fault]:
    if not study.characteristics:
        for key in ("characteristics_by", "characteristics_compare"):
            if getattr(study, key):
                yield (key,), f"'{key}' is for the descriptive table; list its variables under 'characteristics'"
    elif study.characteristics_by and (message := _split_fault(study, study.characteristics_by)):
        yield ("characteristics_by",), message
    elif study.characteristics_compare and described_by(study) == "none":
        yield ("characteristics_compare",), "'characteristics_by: none' leaves no groups to compare; delete one of them"


def _split_fault(study: Study, name: str) -> str | None:
    exposure, is_word = _named_exposure(study), name.casefold() in _WORDS
    if exposure is None:
        if is_word or name.casefold() == study.outcome.key.casefold():
            return None
        choices = [*(each.key for each in study.exposures if each.column), *_WORDS]
        return f"{quoted(name)} is not an exposure's id, 'outcome' or 'none'; {suggestion(name, choices)}"
    if is_word:
        return f"{quoted(name)} is also the id of an exposure, so it could mean either; give that exposure another 'id'"
    if not exposure.column:
        return f"{quoted(name)} has typed counts, which do not say who is in each group; choose one with a 'column'"
    if exposure.is_continuous:
        return f"{quoted(name)} is continuous, so it has no groups to describe; use 'outcome' or 'none'"
    return None
