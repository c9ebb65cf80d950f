"""The clusters, or the survey's weights, strata and primary sampling units."""

from collections.abc import Sequence

import numpy as np

from reportgen.core.arrays import Flags, Floats, Integers
from reportgen.core.models.sampling import Sampling
from reportgen.data.coding import MISSING
from reportgen.data.dataset import Dataset
from reportgen.errors import InputError
from reportgen.sources.tally import Tally, combinations, sum_by
from reportgen.spec.analyses import Survey

_OR_EXCLUDE = "correct it, or leave those people out with data.include"


def _combinations(dataset: Dataset, tally: Tally, names: Sequence[str], eligible: Flags, what: str) -> Integers:
    """A number from 0 for each combination of the columns. Only someone who is not eligible may lack one."""
    parts = [np.zeros(len(eligible), dtype=np.int64)]
    for name in names:
        coder = dataset.coder(tally, name, study_codes=False)
        coder.refuse(coder.missing, f"everyone needs a {what}; {_OR_EXCLUDE}", within=eligible)
        parts.append(coder.identifiers().groups)
    known = np.logical_and.reduce([part != MISSING for part in parts])
    numbers = np.full(len(known), MISSING)
    numbers[known] = combinations([part[known] for part in parts])[1]
    return numbers


def survey_weights(dataset: Dataset, tally: Tally, survey: Survey, eligible: Flags) -> Floats:
    cells = dataset.coder(tally, survey.weight, study_codes=False)
    cells.refuse_ambiguous(cells.present, eligible)
    numbers = np.where(
        cells.known & cells.column.is_number & np.isfinite(cells.column.numbers), cells.column.numbers, -1
    )
    cells.refuse(numbers < 0, f"a survey weight cannot be missing, text or negative; {_OR_EXCLUDE}", eligible)
    weights: Floats = numbers[cells.codes]
    return weights


def sampling_of(dataset: Dataset, tally: Tally, people: Integers, eligible: Flags) -> Sampling | None:
    """For every row of the whole tally, since those who are not eligible still belong to a survey's design."""
    study = dataset.study
    if study.cluster_by:
        return Sampling(clusters=_combinations(dataset, tally, study.cluster_by, eligible, "cluster"))
    if not study.survey:
        return None
    strata, psus = _combinations(dataset, tally, study.survey.strata, eligible, "stratum"), None
    in_design = (strata != MISSING) & (people > 0)
    if study.survey.psu:
        # Units are often numbered afresh in each stratum.
        psus = _combinations(dataset, tally, (*study.survey.strata, *study.survey.psu), eligible, "sampling unit")
        in_design &= psus != MISSING
    occurring = np.unique(strata[in_design])
    strata = np.minimum(np.searchsorted(occurring, strata), len(occurring) - 1)
    if psus is None:
        units = sum_by(strata[in_design], people[in_design], len(occurring))
    else:
        units = np.bincount(strata[in_design][np.unique(psus[in_design], return_index=True)[1]])
    _refuse_lone_units(dataset, tally, study.survey, units, (units == 1)[strata] & in_design)
    weights = survey_weights(dataset, tally, study.survey, eligible)
    # As in R's degf, a unit or stratum that holds no one eligible adds no degree of freedom.
    counted = eligible & (weights > 0)
    occupied = int(people[counted].sum()) if psus is None else len(np.unique(psus[counted]))
    return Sampling(weights, psus, strata, units, df=occupied - len(np.unique(strata[counted])))


def _refuse_lone_units(dataset: Dataset, tally: Tally, survey: Survey, units: Integers, lone: Flags) -> None:
    if (units == 1).all():
        cause = "no stratum has two primary sampling units, so no variance can be estimated; check 'strata' and 'psu'"
        raise InputError(dataset.spec.problem(("survey",), cause))
    if lone.any() and not survey.single_psu:
        coder = dataset.coder(tally, survey.strata[-1], study_codes=False)
        example = coder.quote(coder.column.values[int(coder.codes[lone][0])].shown)
        count = int((units == 1).sum())
        which = f"the stratum {example} has" if count == 1 else f"{count:,} strata, such as {example}, have"
        remedy = "merge it with a similar stratum, or set 'single_psu: centre' to compare it with the overall mean"
        cause = f"{which} only one primary sampling unit (PSU), which leaves no variance; {remedy}"
        raise InputError(dataset.spec.problem(("survey", "strata"), cause))
