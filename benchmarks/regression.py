"""Regressions on large studies, against pandas with statsmodels and R's clogit, as whole processes."""

import json
import math
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from cohorts import COVARIATES, EXPOSURES, MATCHED_COVARIATES, MEASURED, write_cohort, write_matched
from measure import Run, alternate, build, report, results_of, run

LOGITS = f"""
import json, sys, numpy, pandas, statsmodels.api as sm
frame = pandas.read_csv(sys.argv[1], usecols={["ill", *EXPOSURES, *COVARIATES]})
frame["sex"] = (frame["sex"] == "M").astype(float)
found = []
for name in {EXPOSURES}:
    fit = sm.Logit(frame["ill"], sm.add_constant(frame[[name, *{COVARIATES}]]), missing="drop").fit(disp=False)
    found += numpy.exp(fit.conf_int().loc[name]).tolist()
    del fit
print(json.dumps(found + frame[{MEASURED}].median().tolist()))
"""
CLOGIT = f"""
library(survival)
fit <- clogit(ill ~ x + {" + ".join(MATCHED_COVARIATES)} + strata(set), read.csv(commandArgs(TRUE)[1]))
cat(format(exp(confint(fit)["x", ]), digits = 12))
"""
AS_RECORDED, UNROUNDED = (0, 1, 0), (6, 6, 6)


def wald_limits(spec: Path) -> list[float]:
    """Having checked that each has its profile limits too."""
    intervals = [exposure["comparisons"][0]["adjusted"]["intervals"] for exposure in results_of(spec)["exposures"]]
    assert all(0 < found["profile"]["lower"] < found["profile"]["upper"] for found in intervals)
    return [found["wald"][side] for found in intervals for side in ("lower", "upper")]


def check(ours: list[float], peer: list[float]) -> None:
    assert all(math.isclose(*pair, rel_tol=1e-6) for pair in zip(ours, peer, strict=True)), (ours, peer)


def against(ours: Run, peer: Run) -> str:
    time, memory = ours.seconds / peer.seconds, ours.megabytes / peer.megabytes
    return f"{ours.seconds:.1f} s, {time:.2f}× its {peer.seconds:.1f} s; {ours.megabytes:.0f} MB, {memory:.2f}×"


def written(*arguments: object) -> Path:
    """By another process, since this one's peak memory would count as that of each command it starts."""
    with ProcessPoolExecutor(1) as pool:
        return pool.submit(write_cohort, *arguments).result()


def cohort(spec: Path, work: str) -> tuple[Run, Run]:
    ours, peer = alternate([build(spec), [sys.executable, "-c", LOGITS, spec.with_suffix(".csv")]], 3, warm_up=False)
    medians = [item["everyone"]["quartiles"][1] for item in results_of(spec)["characteristics"]]
    check(wald_limits(spec) + medians, json.loads(peer.output))
    report(work, against(ours, peer), "1×; 1×", ours.seconds <= peer.seconds and ours.megabytes <= peer.megabytes)
    return ours, peer


def cohorts(folder: Path) -> None:
    (small,) = alternate([build(written(folder / "small.csv", 100_000, AS_RECORDED))], 3)
    spec = written(folder / "recorded.csv", 1_000_000, AS_RECORDED)
    large, peer = cohort(spec, "Ten adjusted odds ratios on a million rows, against statsmodels")
    report("The same, to the default formats", against(run(build(spec, "all")), peer))
    growth = large.seconds / small.seconds
    report("A million rows against 100,000", f"{growth:.1f} times as long", "10 times", growth <= 10)
    cohort(written(folder / "distinct.csv", 1_000_000, UNROUNDED), "A million rows, nearly every value different")
    cohort(written(folder / "gaps.csv", 1_000_000, AS_RECORDED, 0.03), "A million rows, 3% of 11 columns missing")


def conditional(folder: Path) -> None:
    spec = write_matched(folder / "matched.csv", 20_000, 1, 4)
    ours, peer = alternate([build(spec), ["Rscript", "-e", CLOGIT.strip(), spec.with_suffix(".csv")]], 3)
    check(wald_limits(spec), list(map(float, peer.output.split())))
    work = "Conditional logistic, 20,000 sets of 1:4, against `clogit`"
    report(work, against(ours, peer), "1× its time", ours.seconds <= peer.seconds)


def firth(folder: Path, sets: int) -> None:
    """The number of sets stays the same, and a fifth of each are cases."""
    specs = [
        write_matched(folder / f"sets_of_{size}.csv", sets, size // 5, size - size // 5, penalised)
        for penalised in (True, False)
        for size in (500, 50)
    ]
    large, small, plain_large, plain_small = (found.seconds for found in alternate(list(map(build, specs)), 3))
    assert all(map(wald_limits, specs))
    growth, plain = large / small, plain_large / plain_small
    result = f"{large:.1f} s, {growth:.1f} times as long; the plain fit {plain:.1f} times"
    report(f"Firth, {sets} sets of 500 against {sets} of 50", result, "1.5× the plain fit's", growth <= 1.5 * plain)


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        cohorts(Path(name))
        conditional(Path(name))
        firth(Path(name), 400)


if __name__ == "__main__":
    main()
