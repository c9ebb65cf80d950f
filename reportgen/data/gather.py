"""A spec to the counts of all its exposures, reporting every problem in the data at once."""

import itertools
from collections.abc import Iterator
from contextlib import contextmanager

from reportgen.core import MAX_CELL
from reportgen.data.characteristics import summarise
from reportgen.data.counts import ExposureData, StudyData
from reportgen.data.participants import Participants
from reportgen.data.tabulate import tabulate
from reportgen.data.typed import typed_counts
from reportgen.errors import InputError, Problem
from reportgen.sources.source import Progress
from reportgen.spec import Spec


def gather(spec: Spec, progress: Progress = lambda share: None) -> StudyData:
    study, problems = spec.study, list[Problem]()

    @contextmanager
    def noting_problems() -> Iterator[None]:
        try:
            yield
        except InputError as error:
            problems.extend(error.problems)

    participants = Participants(spec, study.data, progress) if study.data else None
    flow, exposures, characteristics = None, [], []
    if participants:
        with noting_problems():
            flow = participants.flow()
    for index, exposure in enumerate(study.exposures):
        with noting_problems():
            if participants and exposure.column:
                exposures.append(tabulate(participants, exposure, study.matched_by))
            else:
                exposures.append(ExposureData(typed_counts(exposure)))
            if any(max(level.cases, level.noncases) > MAX_CELL for level in exposures[-1].counts.levels):
                message = f"a cell of this exposure's table adds up to more than {MAX_CELL:,}; check the counts"
                problems.append(spec.problem(("exposures", index), message))
    for variable in study.characteristics if participants else ():
        with noting_problems():
            assert participants
            characteristics.append(summarise(participants, variable))
    if not problems:
        reached = flow.read if flow else max(exposure.counts.total for exposure in exposures)
        for index, (count, following) in enumerate(itertools.pairwise([*(s.count for s in study.flow), reached])):
            if count < following:
                message = f"this stage has {count:,} people but the next has {following:,}; counts can only fall"
                problems.append(spec.problem(("flow", index), message))
    if problems:
        raise InputError(*problems)
    if not participants:
        return StudyData(study, tuple(exposures))
    return StudyData(
        study,
        tuple(exposures),
        flow,
        tuple(participants.coding),
        tuple(characteristics) or None,
        tuple(participants.warnings),
        tuple(participants.files),
        None if participants.files else participants.tallies.sha256(),
    )
