"""Counting large CSV files against pandas, as whole processes."""

import json
import math
import random
import sys
import tempfile
from pathlib import Path

from measure import Run, alternate, build, report, results_of, write_spec

EXPOSURES = ("smoke", "drink", "exercise")
MEASUREMENTS = ("weight", "height", "crp")
CROSSTABS = f"""
import sys, pandas
frame = pandas.read_csv(sys.argv[1], usecols={["ill", *EXPOSURES]})
print([int(pandas.crosstab(frame[name], frame["ill"]).loc["Y", "Y"]) for name in {EXPOSURES}])
"""
QUANTILES = f"""
import sys, pandas
frame = pandas.read_csv(sys.argv[1], usecols={["ill", "smoke", *MEASUREMENTS]})
pandas.crosstab(frame["smoke"], frame["ill"])
frame.groupby("ill")[{list(MEASUREMENTS)}].quantile([0.25, 0.5, 0.75])
print(frame[{list(MEASUREMENTS)}].quantile([0.25, 0.5, 0.75]).loc[0.5].tolist())
"""
FORMULA = """
import sys, pandas
frame = pandas.read_csv(sys.argv[1], usecols=["ill", "weight", "height"])
obese = (frame["weight"] / (frame["height"] / 100) ** 2).round(10) >= 30
print(int(pandas.crosstab(obese, frame["ill"]).loc[True, "Y"]))
"""


def write_answers(folder: Path, rows: int) -> Path:
    generator, path = random.Random(rows), folder / f"{rows}.csv"
    with path.open("w") as file:
        file.write(f"id,age,site,ill,{','.join(EXPOSURES)}\n")
        for row in range(rows):
            answers = ",".join(generator.choices("YN", (1, 3), k=4))
            file.write(f"{row},{generator.randrange(18, 90)},site {row % 40},{answers}\n")
    return write_spec(path.with_suffix(".yaml"), path, exposures=[{"column": name} for name in EXPOSURES])


def write_measurements(folder: Path, rows: int, decimals: int) -> Path:
    generator, path = random.Random(rows), folder / f"measured_{decimals}.csv"
    with path.open("w") as file:
        file.write(f"id,ill,smoke,{','.join(MEASUREMENTS)}\n")
        for row in range(rows):
            numbers = generator.gauss(75, 12), generator.gauss(170, 9), generator.lognormvariate(1, 1)
            cells = [*generator.choices("YN", (1, 3), k=2), *(f"{number:.{decimals}f}" for number in numbers)]
            file.write(f"{row},{','.join(cells)}\n")
    return path


def exposed_cases(spec: Path) -> list[int]:
    return [exposure["comparisons"][0]["table"]["exposed_cases"] for exposure in results_of(spec)["exposures"]]


def report_against(work: str, ours: Run, peer: Run) -> None:
    ratio = ours.seconds / peer.seconds
    result = f"{ours.seconds:.1f} s, {ratio:.2f}× pandas' time; {ours.megabytes:.0f} MB"
    report(work, result, "2×; 400 MB", ratio <= 2 and ours.megabytes < 400)


def answers(folder: Path) -> None:
    specs = [write_answers(folder, rows) for rows in (500_000, 5_000_000)]
    pandas = [sys.executable, "-c", CROSSTABS, specs[1].with_suffix(".csv")]
    small, large, peer = alternate([*map(build, specs), pandas], 3)
    assert exposed_cases(specs[1]) == json.loads(peer.output)
    ratio, growth = large.seconds / peer.seconds, large.megabytes / small.megabytes
    report("5 million CSV rows to JSON", f"{large.seconds:.1f} s, {ratio:.2f}× pandas' time", "1×", ratio <= 1)
    result = f"{large.megabytes:.0f} MB, {growth:.2f}× that of 500,000 rows"
    report("Its peak memory", result, "500 MB; 1.5×", large.megabytes < 500 and growth <= 1.5)


def medians(data: Path, values: str) -> None:
    spec = write_spec(data.with_suffix(".yaml"), data, exposures=[{"column": "smoke"}], characteristics=MEASUREMENTS)
    ours, peer = alternate([build(spec), [sys.executable, "-c", QUANTILES, data]], 3)
    found = [item["everyone"]["quartiles"][1] for item in results_of(spec)["characteristics"]]
    assert all(map(math.isclose, found, json.loads(peer.output)))
    report_against(f"Three medians on a million rows, {values}", ours, peer)


def formula(data: Path) -> None:
    derive = {"bmi": "weight / (height / 100) ** 2", "obese": "bmi >= 30"}
    spec = write_spec(data.with_name("derived.yaml"), data, derive=derive, exposures=[{"column": "obese"}])
    ours, peer = alternate([build(spec), [sys.executable, "-c", FORMULA, data]], 3)
    assert exposed_cases(spec) == [int(peer.output)]
    report_against("Obesity derived from weight and height, on those rows", ours, peer)


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        answers(Path(name))
        medians(write_measurements(Path(name), 1_000_000, 2), "two decimals")
        distinct = write_measurements(Path(name), 1_000_000, 8)
        medians(distinct, "nearly every value different")
        formula(distinct)


if __name__ == "__main__":
    main()
