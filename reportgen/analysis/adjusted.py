"""Odds ratios from one logistic model that holds every level of the exposure."""

import numpy as np

from reportgen.analysis.results import Adjusted
from reportgen.core.models.regression import FitError, LogisticFit
from reportgen.core.values import undefined_interval
from reportgen.data.counts import ModelData
from reportgen.sources.tally import sum_by

MAX_SET_SIZE = 500


def _in_words(error: FitError, matched: bool) -> str:
    terms = " and ".join(error.terms)
    return {
        "constant": f"{terms} did not vary {'within matched sets' if matched else 'among those analysed'}",
        "collinearity": f"of collinearity between {terms}",
        "separation": f"of separation: {terms} predicted the outcome perfectly for some or all participants",
        "non-convergence": "the fit did not converge",
    }[error.kind]


def adjusted(model: ModelData, name: str, level_count: int, firth: bool, alpha: float) -> list[Adjusted]:
    """One result for each level but the reference."""
    keep, largest_set = np.ones(len(model.levels), dtype=np.bool_), 0
    if model.sets is not None:
        bound = int(model.sets.max(initial=0)) + 1
        set_cases, set_noncases = sum_by(model.sets, model.cases, bound), sum_by(model.sets, model.noncases, bound)
        keep = ((set_cases > 0) & (set_noncases > 0))[model.sets]
        largest_set = int((set_cases + set_noncases)[model.sets[keep]].max(initial=0))
    levels, cases, noncases = model.levels[keep], model.cases[keep], model.noncases[keep]
    sets = None if model.sets is None else model.sets[keep]
    present = [level for level in range(1, level_count) if (levels == level).any()]
    terms = [name] * len(present) + list(model.column_terms)

    def result(level: int, fit: LogisticFit | None, failure: str | None, reason: str | None) -> Adjusted:
        if fit and level in present:
            intervals = fit.intervals(present.index(level), alpha)
        else:
            failure, reason = failure or "empty", reason or "no one at this level had complete data"
            intervals = dict.fromkeys(("profile", "wald"), undefined_interval(reason))
        n, estimate = int(cases.sum() + noncases.sum()), intervals["profile"].estimate
        return Adjusted(
            n, int(cases.sum()), len(terms), sets is not None, firth, model.terms, estimate, intervals, failure, reason
        )

    fit, failure, reason = None, None, None
    if not (cases.any() and noncases.any() and present and (levels == 0).any()):
        failure, reason = "empty", "those with complete data did not include both outcomes and both exposure groups"
    elif largest_set > MAX_SET_SIZE:
        failure, reason = "size", f"a matched set held more than {MAX_SET_SIZE} people, the limit for this model"
    else:
        design = np.column_stack([*(levels == level for level in present), model.covariates[keep]])
        try:
            fit = LogisticFit(design, terms, cases, noncases, sets, firth)
        except FitError as error:
            failure, reason = error.kind, _in_words(error, sets is not None)
    return [result(level, fit, failure, reason) for level in range(1, level_count)]
