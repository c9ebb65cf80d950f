"""Standardised risks, their differences and their ratios, from a logistic model."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import scipy

from reportgen.analysis.measures import RISK_DIFFERENCE
from reportgen.analysis.models.sample import Failure, Sample
from reportgen.core import Interval
from reportgen.core.arrays import Flags, Floats
from reportgen.core.models.maximum import FitError
from reportgen.core.models.regression import LogisticFit
from reportgen.core.models.wald import Normal, Yardstick
from reportgen.core.values import exp_or_inf, undefined_interval


def standardised(fit: LogisticFit, width: int, columns: Sequence[int | None], among: Sequence[Flags]) -> Normal:
    """For each of `columns`, the risk with that one of the first `width` columns set; None is the reference."""
    settings = np.zeros((len(columns), width))
    for row, column in enumerate(columns):
        if column is not None:
            settings[row, column] = 1
    return fit.standardised(settings, among)


def differences(fit: LogisticFit, width: int, columns: Sequence[int], among: Sequence[Flags]) -> Normal:
    """Each column against the reference, among its own rows."""
    risks = standardised(fit, width, [*columns, *[None] * len(columns)], [*among, *among])
    return risks.combined(np.hstack([np.eye(len(columns)), -np.eye(len(columns))]))


def contrast_interval(
    measure: str, sample: Sample, fit: LogisticFit, scenarios: Floats, is_step: bool, among: Flags, alpha: float
) -> Interval | Failure:
    """The difference or the ratio of the standardised risks in two scenarios."""
    try:
        risks, contrast = fit.standardised(scenarios, [among, among], adds=is_step), np.array([[1.0, -1.0]])
    except FitError as error:
        return sample.explain(error)
    if measure == RISK_DIFFERENCE:
        return risks.combined(contrast).interval(0, alpha, lambda value: min(max(value, -1), 1))
    if not risks.values.all():
        return Failure("empty", "a fitted risk was too small to compute")
    return (
        risks.mapped(np.log(risks.values), np.diag(1 / risks.values)).combined(contrast).interval(0, alpha, exp_or_inf)
    )


def risk_interval(sample: Sample, fit: LogisticFit, width: int, column: int | None, alpha: float) -> Interval | Failure:
    try:
        risk = standardised(fit, width, [column], [fit.kept])
    except FitError as error:
        return sample.explain(error)
    return replace(risk.interval(0, alpha, lambda value: min(max(value, 0), 1)), p=None, log10_p=None)


def sampled_risk(sample: Sample, alpha: float) -> Interval:
    """The proportion of cases, with a logit interval from the variance of the clusters or the survey."""
    data, people = sample.data, sample.people
    if not (people.cases and people.noncases and data.sampling):
        reason = "everyone had the same outcome" if people.total else "the group is empty"
        return undefined_interval(reason, people.cases / people.total if people.total else None)
    sampling = data.sampling.rescaled(data.cases + data.noncases)
    weights = np.ones(len(data.cases)) if sampling.weights is None else sampling.weights
    total = float(weights @ (data.cases + data.noncases))
    risk = float(weights @ data.cases) / total
    intercept, scale = np.ones((len(weights), 1)), total * risk * (1 - risk)
    variance = sampling.variance_of_total(intercept, ((1 - risk) / scale, -risk / scale), (data.cases, data.noncases))
    curvatures = weights * (data.cases + data.noncases) * risk * (1 - risk)
    yardstick = Yardstick(np.array([[1 / scale]]), sampling.unseen(intercept, curvatures))
    log_odds = Normal(np.array([scipy.special.logit(risk)]), variance, sampling.df, yardstick)
    return replace(
        log_odds.interval(0, alpha, lambda x: float(scipy.special.expit(x))), estimate=risk, p=None, log10_p=None
    )
