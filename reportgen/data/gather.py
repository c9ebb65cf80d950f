"""A spec to the counts of all its exposures, reporting every problem in the data at once."""

import itertools
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace

from reportgen.core import MAX_CELL
from reportgen.core.threads import one_blas_thread
from reportgen.data.characteristics import summarise
from reportgen.data.checkboxes import note_unticked
from reportgen.data.counts import ExposureData, StudyData, VariantData
from reportgen.data.dataset import Dataset
from reportgen.data.definitions import record_definition
from reportgen.data.eligibility import NoOneEligibleError, eligible_for
from reportgen.data.flow import count_flow, whole_sample
from reportgen.data.labels import with_value_labels
from reportgen.data.onsets import epidemic_curve
from reportgen.data.reading import read
from reportgen.data.table_one import table_one
from reportgen.data.tabulate import tabulate
from reportgen.data.typed import typed_counts, typed_warnings
from reportgen.errors import InputError, Problem, quoted
from reportgen.sources.row_source import no_progress
from reportgen.sources.source import Progress, in_steps
from reportgen.spec import Spec, Study, describing
from reportgen.spec.variants import variants


@contextmanager
def _noting(problems: list[Problem]) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        problems.extend(error.problems)


@one_blas_thread()
def gather(spec: Spec, reading: Progress = no_progress, counting: Progress = no_progress) -> StudyData:
    problems = [spec.problem(*fault) for fault in describing.faults(spec.study)]
    if problems:
        raise InputError(*problems)
    dataset = read(spec, spec.study.data, reading) if spec.study.data else None
    studies = [spec.study, *(variant.study for variant in variants(spec.study))]
    step = in_steps(counting, sum(len(study.exposures) for study in studies))
    data = _counted(spec.study, dataset, problems, step)
    for index, found in enumerate(data.exposures if not problems else ()):
        if any(max(level.cases, level.noncases) > MAX_CELL for level in found.counts.levels):
            message = f"a cell of this exposure's table adds up to more than {MAX_CELL:,}; check the counts"
            problems.append(spec.problem(("exposures", index), message))
    if dataset:
        data = _described(dataset, data, problems)
    if not problems:
        problems += _rising_stages(spec, data.flow.read if data.flow else max(e.counts.total for e in data.exposures))
    if dataset and not problems:
        data = _with_variants(dataset, data, problems, step)
    if problems:
        raise InputError(*problems)
    flow = replace(data.flow, dates=dataset.notes.dates) if dataset and data.flow else data.flow
    return replace(data, flow=flow, warnings=(*data.warnings, *typed_warnings(spec)))


def _counted(study: Study, dataset: Dataset | None, problems: list[Problem], step: Callable[[], None]) -> StudyData:
    """The flow and the exposures."""
    study, flow, whole, exposures = dataset.study if dataset else study, None, None, []
    if dataset:
        with _noting(problems):
            flow, whole = count_flow(dataset), whole_sample(dataset)
    for exposure in study.exposures:
        step()
        with _noting(problems):
            found = tabulate(dataset, exposure) if dataset and exposure.column else ExposureData(typed_counts(exposure))
            exposures.append(found)
    if not problems:
        named = (with_value_labels(e, found.value_labels) for e, found in zip(study.exposures, exposures, strict=True))
        study = study.model_copy(update={"exposures": tuple(named)})
    sampling, everyone = whole or (None, None)
    return StudyData(study, tuple(exposures), flow, sampling=sampling, everyone=everyone)


def _described(dataset: Dataset, data: StudyData, problems: list[Problem]) -> StudyData:
    summaries, table, curve = [], None, None
    for variable in dataset.study.characteristics:
        with _noting(problems):
            summaries.append(summarise(dataset, variable))
    if summaries and not problems:
        table = table_one(dataset, [described for _, described in summaries])
    with _noting(problems):
        curve = epidemic_curve(dataset)
    for name in dataset.study.derive:
        with _noting(problems):
            record_definition(dataset, name)
    for boxes in dataset.checkboxes if not problems else ():
        with _noting(problems):
            note_unticked(dataset, boxes)
    return replace(
        data,
        coding=dataset.notes.coding,
        characteristics=tuple(by_outcome for by_outcome, _ in summaries) or None,
        table_one=table,
        epidemic_curve=curve,
        warnings=dataset.notes.warnings,
        files=tuple(dataset.source.files),
        tally_sha256=dataset.tallies.sha256() if dataset.options.database else None,
        frame_sha256=dataset.source.content_sha256,
    )


def _with_fixed_splines(data: StudyData) -> Study:
    """Every analysis must compare the same values, though its people differ."""
    exposures = []
    for exposure, found in zip(data.study.exposures, data.exposures, strict=True):
        spline = found.continuous
        fixed = {"reference": spline.reference, "at": spline.at} if spline and spline.knots else {}
        exposures.append(exposure.model_copy(update=fixed))
    return data.study.model_copy(update={"exposures": tuple(exposures)})


def _with_variants(dataset: Dataset, data: StudyData, problems: list[Problem], step: Callable[[], None]) -> StudyData:
    found, coding, warnings = [], dict.fromkeys(data.coding or ()), dict.fromkeys(data.warnings)
    for variant in variants(_with_fixed_splines(data)):
        own = dataset.for_variant(variant)
        with _noting(problems):
            try:
                eligible_for(own, [])
            except NoOneEligibleError:
                found.append(VariantData(variant, None))
                continue
            counted = _counted(variant.study, own, problems, step)
            curve = None if variant.sensitivity else epidemic_curve(own)
            found.append(VariantData(variant, replace(counted, coding=own.notes.coding, epidemic_curve=curve)))
        # Only what is new needs telling: the same variable among fewer people is not.
        told = {(entry.variable, entry.column, entry.groups) for entry in coding}
        coding |= dict.fromkeys(e for e in own.notes.coding if (e.variable, e.column, e.groups) not in told)
        name = variant.sensitivity.key if variant.sensitivity else variant.study.outcome.key
        warnings |= dict.fromkeys(f"{text} (in {quoted(name)})" for text in own.notes.warnings if text not in warnings)
    return replace(data, variants=tuple(found), coding=tuple(coding), warnings=tuple(warnings))


def _rising_stages(spec: Spec, reached: int) -> Iterator[Problem]:
    counts = [*(stage.count for stage in spec.study.flow), reached]
    for index, (count, following) in enumerate(itertools.pairwise(counts)):
        if count < following:
            message = f"this stage has {count:,} people but the next has {following:,}; counts can only fall"
            yield spec.problem(("flow", index), message)
