"""Seeded specs that cross measures, models, sampling and further questions, on data that are often awkward."""

import numpy as np
from scipy.special import expit

from tests.helpers import stratified, typed

GRADES = [{"label": name, "values": [code]} for code, name in enumerate(["none", "light", "heavy"])]
COVARIATES = [
    "age",
    {"column": "age", "spline": 3},
    {"column": "age", "cuts": [45, 60]},
    "sex",
    "region",
    {"column": "bmi", "label": "body mass index"},
]
SUBGROUPS = ["sex", "sex", "region", {"column": "age", "cuts": [50]}, {"column": "bmi", "cuts": [25, 90]}]
CHANGES = [
    {"id": "older", "label": "aged 45 or more", "include": {"age": {"from": 45}}},
    {"id": "women", "label": "women only", "include": {"sex": "F"}},
    {"id": "nobody", "label": "centenarians", "include": {"age": {"from": 100}}},
    {"id": "one_village", "label": "the first village", "include": {"village": [0]}},
    {"id": "smokers", "label": "smokers only", "include": {"smoke": [1]}},
    {"id": "confirmed", "label": "confirmed cases", "outcome": {"column": "confirmed"}},
    {"id": "with_bmi", "label": "adjusted for body mass", "adjust_for": ["bmi"]},
    {"id": "bare", "label": "without covariates", "adjust_for": []},
]


class Dice:
    def __init__(self, seed):
        self.numbers = np.random.default_rng(seed)

    def chance(self, share):
        return bool(self.numbers.random() < share)

    def one(self, *options):
        return options[self.numbers.integers(len(options))]

    def some(self, options, most, name=lambda option: option["column"] if isinstance(option, dict) else option):
        """At least one, and no two of one name."""
        chosen = [self.one(*options) for _ in range(self.numbers.integers(most) + 1)]
        return list({name(option): option for option in chosen}.values())


def random_spec(seed, folder):
    """Writes people.csv in `folder`, and returns a whole spec. About one in ten is meant to be refused."""
    dice = Dice(seed)
    sampling = dice.one(None, None, None, "matched", "clusters", "survey")
    careless = dice.chance(0.1)  # takes no heed of which keys go together
    design = dice.one("cohort", "case-control", *(["cross-sectional"] if sampling != "matched" else []))
    measures = ["odds-ratio", "odds-ratio", "effectiveness"]
    with_risks = careless or (design != "case-control" and sampling != "matched")
    if with_risks:
        measures += ["risk-ratio", "risk-ratio", "risk-difference", "risk-difference"]
    elif design != "case-control":
        measures = ["odds-ratio"]
    spec = {
        "title": f"Simulated study {seed}",
        "design": design,
        "measure": dice.one(*measures),
        "confidence_level": dice.one(0.95, 0.95, 0.95, 0.9, 0.99),
        "data": {"file": str(folder / "people.csv")},
        "attributable": (with_risks or design == "case-control") and dice.chance(0.25),
    }
    _write_people(dice, folder / "people.csv", sampling == "matched")
    spec |= _sampling(dice, sampling)
    independent = careless or sampling in (None, "matched")
    if independent and not careless:
        spec["methods"] = [dice.one("cornfield", "cornfield", "exact", "mid-p", "woolf", "gart")]
    if sampling != "matched" and dice.chance(0.1):
        spec["data"]["weight"] = "copies"
    spec["exposures"] = _exposures(dice, spec, careless or sampling is None, careless)
    spec |= _models(dice, spec["exposures"]) | _questions(dice)
    only_odds = design == "case-control" or (spec["measure"] == "odds-ratio" and not spec["attributable"])
    if independent and (only_odds or careless) and "models" in spec and dice.chance(0.25):
        spec["firth"] = True
    if all("unit" in exposure for exposure in spec["exposures"]) and not careless:
        spec["attributable"] = False
    if any(exposure.get("column") == "overweight" for exposure in spec["exposures"]):
        spec["derive"] = {"overweight": "bmi >= 25"}
    return spec


def _write_people(dice, path, matched):
    g, n = dice.numbers, dice.one(12, 40, 120, 120, 400, 400, 900)
    n = min(n, 240) if matched else n
    size = dice.one(2, 4) if matched else dice.one(2, 4, n // 4)
    village = np.arange(n) // size
    shift = g.normal(0, dice.one(0.1, 1), n)[village]
    age, bmi, female = g.normal(50, 10, n).round(), g.normal(26, 4, n).round(1), g.random(n) < dice.one(0.5, 0.5, 0.08)
    region = g.choice(["east", "north", "west"], n, p=dice.one([0.4, 0.3, 0.3], [0.6, 0.38, 0.02]))
    smoke = g.random(n) < expit(dice.one(0, 0, -1, -3) + (age - 50) / 20 + shift)
    drink = g.choice(3, n, p=dice.one([0.4, 0.3, 0.3], [0.4, 0.3, 0.3], [0.6, 0.38, 0.02], [0.5, 0, 0.5]))
    effect = dice.one(0, 0.8, 0.8, -1.2, 2, 30) * np.where(female, dice.one(1, 1, -1), 1)
    logits = dice.one(-3, -1, -1, 0.5) + shift + effect * smoke + dice.one(0, 0.5) * drink
    logits += dice.one(0, 0.05) * (age - 50) + dice.one(0, 0.03) * (bmi - 26) ** 2
    logits += dice.one(0, 0, 0, -30, 30) * (region == "west")
    ill = g.random(n) < expit(logits)
    if matched:
        scores = (logits + g.gumbel(size=n)).reshape(-1, size)
        ill = (scores == scores.max(axis=1, keepdims=True)).ravel()
    measured = {
        "ill": ill.astype(int),
        "confirmed": (ill & (g.random(n) < 0.7)).astype(int),
        "admitted": (g.random(n) < dice.one(0, 0.05, 0.3, 0.3) * (1 + smoke)).astype(int),
        "smoke": smoke.astype(int),
        "drink": drink,
        "age": age.astype(int),
        "bmi": bmi,
        "sex": np.where(female, "F", "M"),
        "region": region,
    }
    columns = {
        name: np.where(g.random(n) < dice.one(0, 0, 0, 0.03, 0.2), "", values.astype(str))
        for name, values in measured.items()
    }
    columns |= {
        "village": village,
        "stratum": village // dice.one(2, 2, 3),
        "w": g.uniform(50, 900, n).round(2) * (g.random(n) > dice.one(0, 0.05)),
        "copies": g.integers(0, 4, n),
    }
    rows = zip(*(values.astype(str) for values in columns.values()), strict=True)
    path.write_text("\n".join(map(",".join, [list(columns), *rows])) + "\n")


def _sampling(dice, sampling):
    if sampling == "survey":
        stages = dice.one({}, {"psu": "village"}, {"strata": "stratum"}, {"strata": "stratum", "psu": "village"})
        lone = {"single_psu": "centre"} if "strata" in stages and dice.chance(0.9) else {}
        return {"survey": {"weight": "w", **stages, **lone}}
    return {"matched": {"matched_by": "village"}, "clusters": {"cluster_by": "village"}}.get(sampling, {})


def _exposures(dice, spec, plain, careless):
    smoking = {"column": "smoke", "label": "smoking"}
    options = [
        smoking,
        smoking,
        smoking,
        {"column": "drink", "label": "drinking", "levels": GRADES, "ordered": dice.chance(0.6)},
        {"column": "overweight"},
    ]
    if careless or spec["measure"] != "risk-difference":
        shape = dice.one({"spline": 3}, {"spline": 4, "reference": 25, "at": [22, 30]}, {"knots": [23, 26, 29]})
        options += [{"column": "bmi", "label": "body mass index", "unit": "kg/m²", **s} for s in ({"per": 5}, shape)]
    exposures = [dict(exposure) for exposure in dice.some(options, 3)]
    for exposure in exposures:
        if plain and (careless or "unit" not in exposure) and dice.chance(0.35):
            exposure["stratify_by"] = dice.some(["sex", "region", {"column": "age", "cuts": [50]}], 2)
        if dice.chance(0.25):
            exposure["adjust_for"] = dice.some(COVARIATES if "unit" not in exposure else COVARIATES[:-1], 3)
    if plain and dice.chance(0.1):
        tables = dice.numbers.integers(0, dice.one(3, 40), (2, 4)).tolist()
        exposures.append(dice.one(typed(*tables[0], label="travel"), stratified(*tables, label="travel")))
    return exposures


def _models(dice, exposures):
    if all("adjust_for" in exposure or "column" not in exposure for exposure in exposures) or dice.chance(0.45):
        return {}
    can_be_mutual = len(exposures) > 1 and all("column" in exposure for exposure in exposures)
    full = {"id": "full", "adjust_for": dice.some(COVARIATES, 3), "mutual": can_be_mutual and dice.chance(0.6)}
    return {"models": dice.one([full], [{"id": "minimal", "label": "age", "adjust_for": ["age"]}, full])}


def _questions(dice):
    primary = {"column": "ill", "label": "asthma", **dice.one({}, {"verb": "had asthma"})}
    further = {"column": "admitted", "label": "admission"}
    keys = {"outcomes": [primary, further]} if dice.chance(0.25) else {"outcome": primary}
    if dice.chance(0.45):
        keys["subgroups"] = dice.some(SUBGROUPS, 2)
    if dice.chance(0.35):
        keys["sensitivity"] = dice.some(CHANGES, 3, name=lambda change: change["id"])
    if dice.chance(0.2):
        keys["multiplicity"] = dice.one("holm", "fdr")
    if dice.chance(0.2):
        keys["sort"] = dice.one("estimate", "p")
    return keys
