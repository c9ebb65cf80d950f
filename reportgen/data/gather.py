"""A spec to the counts of all its exposures, reporting every problem in the data at once."""

import itertools
from collections.abc import Iterator
from contextlib import contextmanager

from reportgen.core import MAX_CELL
from reportgen.data.characteristics import summarise
from reportgen.data.counts import ExposureData, StudyData
from reportgen.data.flow import count_flow
from reportgen.data.reading import read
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

    dataset = read(spec, study.data, progress) if study.data else None
    flow, exposures, characteristics = None, [], []
    if dataset:
        with noting_problems():
            flow = count_flow(dataset)
    for index, exposure in enumerate(study.exposures):
        with noting_problems():
            if dataset and exposure.column:
                exposures.append(tabulate(dataset, exposure))
            else:
                exposures.append(ExposureData(typed_counts(exposure)))
            if any(max(level.cases, level.noncases) > MAX_CELL for level in exposures[-1].counts.levels):
                message = f"a cell of this exposure's table adds up to more than {MAX_CELL:,}; check the counts"
                problems.append(spec.problem(("exposures", index), message))
    for variable in study.characteristics if dataset else ():
        with noting_problems():
            assert dataset
            characteristics.append(summarise(dataset, variable))
    if not problems:
        reached = flow.read if flow else max(exposure.counts.total for exposure in exposures)
        for index, (count, following) in enumerate(itertools.pairwise([*(s.count for s in study.flow), reached])):
            if count < following:
                message = f"this stage has {count:,} people but the next has {following:,}; counts can only fall"
                problems.append(spec.problem(("flow", index), message))
    if problems:
        raise InputError(*problems)
    if not dataset:
        return StudyData(study, tuple(exposures))
    return StudyData(
        study,
        tuple(exposures),
        flow,
        coding=dataset.notes.coding,
        characteristics=tuple(characteristics) or None,
        warnings=dataset.notes.warnings,
        files=tuple(dataset.source.files),
        tally_sha256=dataset.tallies.sha256() if dataset.options.database else None,
        frame_sha256=dataset.source.content_sha256,
    )
