"""The populations that interval_coverage.py draws studies from."""

import math

import numpy as np
from coverage_models import MODEL_DESIGNS
from coverage_population import Columns, Design, outcomes
from scipy.special import expit, logit

from reportgen.core import INTERVAL_METHODS

PRIMARIES = tuple(name for name, method in INTERVAL_METHODS.items() if method.recommended)


def one_table(size: int, risk: float, ratio: float) -> Design:
    def draw(generator: np.random.Generator) -> Columns:
        cases = generator.binomial(size, [expit(logit(risk) + math.log(ratio)), risk])
        return {"x": np.array([1, 0, 1, 0]), "y": np.array([1, 1, 0, 0]), "n": np.array([*cases, *(size - cases)])}

    spec = {"exposures": [{"column": "x"}]}
    return Design(f"One table, {size:,} a group, risk {risk:.0%}, OR {ratio:g}", ratio, spec, draw, PRIMARIES)


def strata(count: int, size: int, risk: float, ratio: float) -> Design:
    def draw(generator: np.random.Generator) -> Columns:
        stratum, level = np.arange(count).repeat(size), generator.normal(0, 0.5, count).repeat(size)
        x = outcomes(generator, expit(level))
        return {"s": stratum, "x": x, "y": outcomes(generator, expit(logit(risk) + level + math.log(ratio) * x))}

    spec = {"exposures": [{"column": "x", "stratify_by": "s"}]}
    return Design(f"Strata, {count} of {size}, risk {risk:.0%}, OR {ratio:g}", ratio, spec, draw)


def matched(count: int, controls: int, ratio: float, adjusted: bool = False) -> Design:
    def draw(generator: np.random.Generator) -> Columns:
        shape = count, controls + 1
        z = generator.normal(size=shape)
        x = (generator.random(shape) < expit(generator.normal(-0.7, 1, (count, 1)) + z / 2)).astype(int)
        # The highest of these is the case, with the probability that the conditional model gives.
        case = (math.log(ratio) * x + adjusted * z / 2 + generator.gumbel(size=shape)).argmax(axis=1)
        y = (np.arange(controls + 1) == case[:, None]).astype(int)
        return {"s": np.arange(count).repeat(controls + 1), "x": x.ravel(), "y": y.ravel(), "z": z.ravel().round(6)}

    exposure = {"column": "x", "adjust_for": ["z"] if adjusted else []}
    spec = {"design": "case-control", "matched_by": "s", "exposures": [exposure]}
    return Design(
        f"Matched, {count} sets of 1:{controls}{', adjusted' if adjusted else ''}, OR {ratio:g}", ratio, spec, draw
    )


def regression(size: int, covariates: int, risk: float, ratio: float, firth: bool = False) -> Design:
    names = [f"z{index}" for index in range(covariates)]

    def draw(generator: np.random.Generator) -> Columns:
        z = generator.normal(size=(covariates, size)).round(2)
        x = outcomes(generator, expit(z[0] / 2 - 0.5))
        y = outcomes(generator, expit(logit(risk) + z[0] / 2 + math.log(ratio) * x))
        return {"x": x, "y": y, **dict(zip(names, z, strict=True))}

    spec = {"exposures": [{"column": "x", "adjust_for": names, "firth": firth}]}
    name = (
        f"{'Firth' if firth else 'Logistic'}, {size:,} people, {covariates} covariates, risk {risk:.0%}, OR {ratio:g}"
    )
    return Design(name, ratio, spec, draw)


def categories(count: int, size: int, ratio: float) -> Design:
    """A covariate with many categories, which biases an ordinary fit although it has ten events to a term."""
    base = strata(count, size, float(expit(-math.log(ratio) / 2)), ratio)
    spec = {"exposures": [{"column": "x", "adjust_for": [{"column": "s", "categorical": True}]}]}
    return Design(f"Logistic, {count} categories of {size}, OR {ratio:g}", ratio, spec, base.draw)


DESIGNS = [
    one_table(10, 0.2, 4),
    one_table(25, 0.2, 16),
    one_table(30, 0.3, 1),
    one_table(500, 0.01, 3),
    one_table(200, 0.1, 20),
    one_table(5000, 0.2, 1.5),
    strata(4, 12, 0.3, 3),
    strata(100, 4, 0.3, 3),
    strata(100, 10, 0.3, 1),
    strata(100, 10, 0.3, 5),
    strata(200, 30, 0.3, 3),
    strata(40, 40, 0.01, 3),
    strata(6, 160, 0.3, 5),
    matched(20, 1, 3),
    matched(300, 1, 3),
    matched(60, 4, 8),
    matched(30, 1, 3, adjusted=True),
    matched(100, 3, 3, adjusted=True),
    regression(50, 3, 0.2, 4),
    regression(50, 3, 0.1, 4, firth=True),
    regression(150, 4, 0.3, 6),
    regression(1000, 3, 0.05, 2),
    regression(300, 3, 0.1, 3, firth=True),
    categories(60, 24, 10),
    *MODEL_DESIGNS,
]
