"""Interaction on the additive scale, for an exposure and a subgroup of two levels each."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from reportgen.analysis.estimates import Estimate, Place, estimate_row
from reportgen.analysis.measures import RERI, RISK_RATIO
from reportgen.analysis.models.fitted import interval_or_reason
from reportgen.analysis.models.forms import Form
from reportgen.analysis.models.sample import Failure, Sample
from reportgen.analysis.settings import Settings
from reportgen.core import Interval
from reportgen.core.models.maximum import FitError
from reportgen.core.models.regression import LogisticFit
from reportgen.data.counts import SubgroupData

# Each group's level of the exposure and of the subgroup; the reference is (0, 0).
_CELLS = ((1, 0), (0, 1), (1, 1))


def additive_rows(
    place: Place, form: Form, sample: Sample, found: SubgroupData, settings: Settings
) -> Iterator[Estimate]:
    """The three ratios against one reference group, and the relative excess risk due to interaction."""
    data, ratio = sample.data, settings.ratio
    cells = 2 * np.asarray(data.groups) + data.levels
    fit: LogisticFit | Failure
    if found.also_a_covariate:
        fit = Failure("collinearity", f"the model already adjusts for {found.subgroups.label} in finer detail")
    elif len(np.unique(cells)) < 4:
        fit = Failure("empty", "one of the four groups was empty")
    elif ratio == RISK_RATIO and len(np.unique(cells[data.noncases > 0])) < 4:
        fit = Failure("empty", "everyone in one of the four groups was a case, which leaves its variance unknown")
    else:
        sample = replace(sample, exposure=f"{sample.exposure} and {found.subgroups.label}")
        fit = sample.attempt(np.eye(4)[cells, 1:], ratio)
        if isinstance(fit, Failure) and data.sets is not None and fit.kind in ("constant", "collinearity"):
            fit = Failure(fit.kind, "the four groups cannot all be compared within matched sets")
    joint = replace(sample, data=replace(data, levels=cells))
    for column, (level, group) in enumerate(_CELLS):
        own = replace(place, level=form.labels[level], subgroup_level=found.subgroups.levels[group])
        interval = interval_or_reason(_ratio(sample, fit, column, settings.alpha))
        yield estimate_row(
            own, f"joint-{ratio}", sample.method(ratio), interval, sample.people, joint.table(column + 1)
        )
    interval = interval_or_reason(_reri(sample, fit, settings.alpha))
    yield estimate_row(replace(place, level=form.labels[1]), RERI, "delta", interval, sample.people)


def _ratio(sample: Sample, fit: LogisticFit | Failure, column: int, alpha: float) -> dict[str, Interval] | Failure:
    try:
        return fit if isinstance(fit, Failure) else fit.intervals(column, alpha)
    except FitError as error:
        return sample.explain(error)


def _reri(sample: Sample, fit: LogisticFit | Failure, alpha: float) -> Interval | Failure:
    if isinstance(fit, Failure):
        return fit
    try:
        logs = fit.coefficients([0, 1, 2])
    except FitError as error:
        return sample.explain(error)
    terms = np.array([-1, -1, 1]) * np.exp(logs.values)
    return logs.mapped(np.array([terms.sum() + 1]), terms[None]).interval(0, alpha)
