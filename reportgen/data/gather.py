"""A spec to the counts of all its exposures, reporting every problem in the data at once."""

import itertools
from collections.abc import Iterator
from contextlib import contextmanager

from reportgen.core import MAX_CELL
from reportgen.data.characteristics import summarise
from reportgen.data.checkboxes import note_unticked
from reportgen.data.counts import ExposureData, StudyData
from reportgen.data.definitions import record_definition
from reportgen.data.flow import count_flow
from reportgen.data.labels import with_value_labels
from reportgen.data.reading import read
from reportgen.data.tabulate import tabulate
from reportgen.data.typed import typed_counts
from reportgen.errors import InputError, Problem
from reportgen.sources.source import Progress
from reportgen.spec import Spec


def gather(spec: Spec, progress: Progress = lambda share: None) -> StudyData:
    problems: list[Problem] = []

    @contextmanager
    def noting_problems() -> Iterator[None]:
        try:
            yield
        except InputError as error:
            problems.extend(error.problems)

    dataset = read(spec, spec.study.data, progress) if spec.study.data else None
    study = dataset.study if dataset else spec.study
    flow, exposures, characteristics = None, [], []
    if dataset:
        with noting_problems():
            flow = count_flow(dataset)
    for index, exposure in enumerate(study.exposures):
        with noting_problems():
            found = tabulate(dataset, exposure) if dataset and exposure.column else ExposureData(typed_counts(exposure))
            exposures.append(found)
            if any(max(level.cases, level.noncases) > MAX_CELL for level in found.counts.levels):
                message = f"a cell of this exposure's table adds up to more than {MAX_CELL:,}; check the counts"
                problems.append(spec.problem(("exposures", index), message))
    if dataset:
        for variable in study.characteristics:
            with noting_problems():
                characteristics.append(summarise(dataset, variable))
        for name in study.derive:
            with noting_problems():
                record_definition(dataset, name)
        for boxes in dataset.checkboxes:
            with noting_problems():
                note_unticked(dataset, boxes)
    if not problems:
        problems += _rising_stages(spec, flow.read if flow else max(found.counts.total for found in exposures))
    if problems:
        raise InputError(*problems)
    if not dataset:
        return StudyData(study, tuple(exposures))
    named = (with_value_labels(e, found.value_labels) for e, found in zip(study.exposures, exposures, strict=True))
    return StudyData(
        study.model_copy(update={"exposures": tuple(named)}),
        tuple(exposures),
        flow,
        coding=dataset.notes.coding,
        characteristics=tuple(characteristics) or None,
        warnings=dataset.notes.warnings,
        files=tuple(dataset.source.files),
        tally_sha256=dataset.tallies.sha256() if dataset.options.database else None,
        frame_sha256=dataset.source.content_sha256,
    )


def _rising_stages(spec: Spec, reached: int) -> Iterator[Problem]:
    counts = [*(stage.count for stage in spec.study.flow), reached]
    for index, (count, following) in enumerate(itertools.pairwise(counts)):
        if count < following:
            message = f"this stage has {count:,} people but the next has {following:,}; counts can only fall"
            yield spec.problem(("flow", index), message)
