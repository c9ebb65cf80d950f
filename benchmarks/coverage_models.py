"""Populations for the risk measures, continuous exposures, clusters, surveys and subgroups."""

import math

import numpy as np
from coverage_population import Columns, Design, outcomes
from scipy.special import expit, logit

_SHORT = {"odds-ratio": "OR", "risk-ratio": "RR", "risk-difference": "RD"}


def _named(measure: str, truth: float) -> str:
    return f"{_SHORT[measure]} {truth:.3g}"


def _mean_risk(intercept: float, spread: float) -> float:
    """Where the log odds are normal."""
    points, weights = np.polynomial.hermite_e.hermegauss(60)
    return float(np.average(expit(intercept + spread * points), weights=weights))


def _marginal(measure: str, intercept: float, spread: float, effect: float) -> float:
    exposed, unexposed = _mean_risk(intercept + effect, spread), _mean_risk(intercept, spread)
    if measure == "odds-ratio":
        return math.exp(logit(exposed) - logit(unexposed))
    return exposed / unexposed if measure == "risk-ratio" else exposed - unexposed


def risks(measure: str, count: int, size: int, risk: float, truth: float) -> Design:
    """One table, or `count` strata that share the measure."""

    def draw(generator: np.random.Generator) -> Columns:
        stratum, level = np.arange(count).repeat(size), np.linspace(-1, 1, count + 2)[1:-1].repeat(size)
        x, base = outcomes(generator, expit(level)), risk * (1 + level / 2)
        y = outcomes(generator, base * truth**x if measure == "risk-ratio" else base + truth * x)
        return {"s": stratum, "x": x, "y": y}

    spec = {"measure": measure, "exposures": [{"column": "x", "stratify_by": ["s"] if count > 1 else []}]}
    people = f"Strata, {count} of {size}" if count > 1 else f"One table, {size:,} people"
    return Design(f"{people}, risk {risk:.0%}, {_named(measure, truth)}", truth, spec, draw)


def adjusted_risks(measure: str, size: int, risk: float, ratio: float) -> Design:
    """`ratio` is the risk ratio for that measure, and the odds ratio behind a risk difference."""

    def draw(generator: np.random.Generator) -> Columns:
        z, noise = generator.normal(size=(2, size)).round(2)
        x = outcomes(generator, expit(z / 2 - 0.5))
        if measure == "risk-ratio":
            z = z.clip(-2, 2)
            return {"x": x, "z": z, "w": noise, "y": outcomes(generator, risk * np.exp(z / 4) * ratio**x)}
        return {"x": x, "z": z, "w": noise, "y": outcomes(generator, expit(logit(risk) + z / 2 + math.log(ratio) * x))}

    truth = ratio if measure == "risk-ratio" else _marginal(measure, logit(risk), 0.5, math.log(ratio))
    spec = {"measure": measure, "exposures": [{"column": "x", "adjust_for": ["z", "w"]}]}
    return Design(f"Adjusted, {size:,} people, risk {risk:.0%}, {_named(measure, truth)}", truth, spec, draw)


def accompanying_ratio(size: int, risk: float, ratio: float) -> Design:
    """The standardised risk ratio beside an adjusted odds ratio of `ratio`."""
    truth, design = (
        _marginal("risk-ratio", logit(risk), 0.5, math.log(ratio)),
        adjusted_risks("odds-ratio", size, risk, ratio),
    )
    name = f"Beside an adjusted OR, {size:,} people, risk {risk:.0%}, {_named('risk-ratio', truth)}"
    return Design(name, truth, design.spec, design.draw, accompanying=True)


def slope(measure: str, size: int, ratio: float) -> Design:
    def draw(generator: np.random.Generator) -> Columns:
        z = generator.normal(size=size).round(2)
        x = (5 * z.clip(-1, 1) + generator.uniform(-10, 10, size)).round(1)
        change = math.log(ratio) * x / 10
        risk = 0.25 * np.exp(change) if measure == "risk-ratio" else expit(-1 + change + z / 2)
        return {"x": x, "z": z, "y": outcomes(generator, risk)}

    spec = {"measure": measure, "exposures": [{"column": "x", "per": 10, "adjust_for": "z"}]}
    return Design(f"Slope, {size:,} people, {_named(measure, ratio)}", ratio, spec, draw)


def spline(size: int) -> Design:
    """The true curve is a parabola, which a spline only approximates."""

    def draw(generator: np.random.Generator) -> Columns:
        x = generator.uniform(-2, 2, size).round(2)
        return {"x": x, "y": outcomes(generator, expit(-1.5 + x / 4 + x**2 / 4))}

    truth = math.exp(1.5 / 4 + 1.5**2 / 4)
    spec = {"exposures": [{"column": "x", "spline": 4, "reference": 0, "at": 1.5}]}
    return Design(f"Spline of 4 knots, {size:,} people, OR {truth:.3g}", truth, spec, draw)


def clusters(measure: str, count: int, size: int, whole: bool) -> Design:
    """With `whole`, everyone in a cluster has the same exposure."""

    def draw(generator: np.random.Generator) -> Columns:
        cluster, level = np.arange(count).repeat(size), generator.normal(0, 0.7, count).repeat(size)
        x = cluster % 2 if whole else generator.integers(2, size=count * size)
        return {"c": cluster, "x": x, "y": outcomes(generator, expit(-1.2 + level + 0.8 * x))}

    truth = _marginal(measure, -1.2, 0.7, 0.8)
    spec = {"measure": measure, "cluster_by": "c", "exposures": [{"column": "x"}]}
    exposed = "exposed whole" if whole else "exposed singly"
    return Design(f"Clusters, {count} of {size}, {exposed}, {_named(measure, truth)}", truth, spec, draw)


def survey(measure: str, strata: int, size: int) -> Design:
    """Two units to a stratum. Cases are drawn at twice the rate of others, so only the weights give the truth."""

    def draw(generator: np.random.Generator) -> Columns:
        unit, level = np.arange(2 * strata).repeat(size), generator.normal(0, 0.4, 2 * strata).repeat(size)
        x = generator.integers(2, size=len(unit))
        y = outcomes(generator, expit(-1.5 + level + 0.7 * x))
        weights = generator.choice([2, 4], len(unit)) / (1 + y)
        drawn = generator.random(len(unit)) < 1 / weights
        columns = {"s": unit // 2, "u": unit % 2, "w": weights, "x": x, "y": y}
        return {name: column[drawn] for name, column in columns.items()}

    truth = _marginal(measure, -1.5, 0.4, 0.7)
    spec = {"measure": measure, "survey": {"weight": "w", "strata": "s", "psu": "u"}, "exposures": [{"column": "x"}]}
    return Design(f"Survey, {strata} strata of 2 units, {_named(measure, truth)}", truth, spec, draw)


def subgroup(measure: str, size: int, share: float, ratio: float) -> Design:
    """The exposure has an effect only in the subgroup, which holds this share of the people."""

    def draw(generator: np.random.Generator) -> Columns:
        z, member = generator.uniform(-1, 1, size).round(2), outcomes(generator, np.full(size, share))
        x = outcomes(generator, expit(z))
        change = z / 3 + math.log(ratio) * x * member
        risk = 0.2 * np.exp(change) if measure == "risk-ratio" else expit(-1.2 + change)
        return {"g": member, "x": x, "z": z, "y": outcomes(generator, risk)}

    spec = {"measure": measure, "subgroups": "g", "exposures": [{"column": "x", "adjust_for": "z"}]}
    name = f"Subgroup, {share:.0%} of {size:,} people, {_named(measure, ratio)}"
    return Design(name, ratio, spec, draw, subgroup_level="1")


def fraction(size: int, risk: float, ratio: float, adjusted: bool) -> Design:
    """Half are exposed. With `adjusted`, they are more often among the half whose risk is raised."""

    def draw(generator: np.random.Generator) -> Columns:
        z = generator.integers(2, size=size) * adjusted
        x = outcomes(generator, 0.5 + (0.4 * z - 0.2) * adjusted)
        return {"x": x, "z": z, "y": outcomes(generator, risk * 1.5**z * ratio**x)}

    exposed = (0.3 + 1.5 * 0.7) / 2.5 if adjusted else 0.5  # of the cases that there would be without the exposure
    truth = 1 - 1 / (1 + exposed * (ratio - 1))
    exposure = {"column": "x", "adjust_for": ["z"] * adjusted}
    spec = {"measure": "risk-ratio", "attributable": True, "exposures": [exposure]}
    name = f"Population fraction, {size} people, risk {risk:.0%}, {'adjusted ' * adjusted}RR {ratio}"
    return Design(name, truth, spec, draw, fraction=True)


MODEL_DESIGNS = [
    fraction(200, 0.8, 0.7, adjusted=False),
    fraction(200, 0.1, 4, adjusted=False),
    fraction(400, 0.6, 0.6, adjusted=True),
    fraction(400, 0.3, 2, adjusted=True),
    risks("risk-ratio", 1, 60, 0.2, 3),
    risks("risk-ratio", 1, 1000, 0.02, 2),
    risks("risk-difference", 1, 60, 0.1, 0.3),
    risks("risk-ratio", 4, 40, 0.2, 2.5),
    risks("risk-ratio", 50, 6, 0.2, 2),
    risks("risk-difference", 4, 15, 0.2, 0.3),
    risks("risk-difference", 4, 40, 0.2, 0.3),
    risks("risk-difference", 50, 6, 0.2, 0.2),
    adjusted_risks("risk-ratio", 120, 0.2, 2.5),
    adjusted_risks("risk-ratio", 1000, 0.05, 2),
    adjusted_risks("risk-difference", 120, 0.2, 3),
    adjusted_risks("risk-difference", 1000, 0.05, 2),
    accompanying_ratio(120, 0.2, 3),
    accompanying_ratio(1000, 0.4, 2),
    slope("odds-ratio", 150, 2),
    slope("risk-ratio", 150, 1.5),
    spline(400),
    clusters("odds-ratio", 10, 30, whole=True),
    clusters("odds-ratio", 30, 15, whole=True),
    clusters("odds-ratio", 200, 4, whole=False),
    clusters("risk-ratio", 60, 10, whole=True),
    clusters("risk-difference", 30, 15, whole=False),
    survey("odds-ratio", 4, 150),
    survey("odds-ratio", 15, 100),
    survey("risk-ratio", 15, 100),
    survey("risk-difference", 15, 100),
    subgroup("odds-ratio", 400, 0.3, 3),
    subgroup("risk-ratio", 400, 0.3, 2.5),
    subgroup("risk-ratio", 400, 0.08, 2.5),
]
