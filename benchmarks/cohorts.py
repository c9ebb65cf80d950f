"""Simulated studies for the regression benchmarks, as CSV files and specs."""

from pathlib import Path

import numpy as np
import pandas as pd
from measure import write_spec
from scipy.special import expit

EXPOSURES = [f"x{number}" for number in range(10)]
MEASURED = ["age", "bmi", "sbp"]
COVARIATES = [*MEASURED, "sex"]
MATCHED_COVARIATES = [f"z{number}" for number in range(5)]


def write_cohort(path: Path, rows: int, decimals: tuple[int, int, int], missing: float = 0.0) -> Path:
    """`missing` is the share of each exposure, and of BMI, that is left empty."""
    generator = np.random.default_rng(rows)
    age, bmi = generator.uniform(18, 90, rows), generator.lognormal(3.28, 0.17, rows)
    sbp, male = generator.normal(100 + 0.5 * age, 15), generator.random(rows) < 0.5
    frame = pd.DataFrame({"id": range(rows), "site": generator.integers(0, 400, rows), "sex": np.where(male, "M", "F")})
    for name, values, places in zip(MEASURED, (age, bmi, sbp), decimals, strict=True):
        frame[name] = values.round(places) if places else values.round().astype(int)
    logits = -6 + 0.03 * age + 0.04 * bmi + 0.008 * sbp + 0.3 * male
    for number, name in enumerate(EXPOSURES):
        exposed = generator.random(rows) < expit(-3 + 0.25 * number + 0.01 * age)
        frame[name], logits = exposed.astype(int), logits + 0.06 * (number - 3) * exposed
    frame["ill"] = (generator.random(rows) < expit(logits)).astype(int)
    for name in [*EXPOSURES, "bmi"] if missing else []:
        frame[name] = frame[name].convert_dtypes().mask(generator.random(rows) < missing)
    frame.to_csv(path, index=False)
    exposures = [{"column": name, "adjust_for": COVARIATES} for name in EXPOSURES]
    return write_spec(path.with_suffix(".yaml"), path, exposures=exposures, characteristics=MEASURED)


def write_matched(path: Path, sets: int, cases: int, controls: int, firth: bool = False) -> Path:
    generator, size = np.random.default_rng(sets), cases + controls
    ill = np.tile(np.arange(size) < cases, sets)
    frame = pd.DataFrame({"set": np.arange(sets).repeat(size), "ill": ill.astype(int)})
    frame["x"] = (generator.random(len(ill)) < 0.3 + 0.1 * ill).astype(int)
    for name in MATCHED_COVARIATES:
        frame[name] = generator.normal(0.2 * ill + 0.3 * frame["x"], 1).round(4)
    frame.to_csv(path, index=False)
    keys = {"design": "case-control", "matched_by": "set", **({"firth": True} if firth else {})}
    spec = path.with_name(f"{path.stem}{'_firth' * firth}.yaml")
    return write_spec(spec, path, exposures=[{"column": "x", "adjust_for": MATCHED_COVARIATES}], **keys)
