"""Counting 100 million rows through Spark Connect, as whole processes.

Run it as: .ci/with-servers spark .venv/bin/python benchmarks/spark.py
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

from measure import REPORTGEN, alternate, report, run

VARIABLE = "REPORTGEN_TEST_SPARK"
SMALL, LARGE, PERIOD = 1_000_000, 100_000_000, 10_000
# Each is valid in SQL and in Python, and repeats with the period, so the right counts are known without Spark.
ANSWERS = {
    "ill": "i * 7919 % 10000 < 1200",
    "smoke": "i * i % 625 < 200",
    "drink": "i * 37 % 400 < 170",
    "exercise": "i % 2000 < 900",
}
EXPOSURES = list(ANSWERS)[1:]
# In processes of their own, since a child's peak memory starts from its parent's.
SESSION = f"""
import os, sys, warnings
warnings.simplefilter("ignore")
sys.ps1 = ""  # or PySpark takes python -c for its own tests
from pyspark.sql.connect.session import SparkSession
spark = SparkSession(os.environ["{VARIABLE}"])
"""
GROUP_BY = f"""{SESSION}
for name in {EXPOSURES}:
    spark.table(sys.argv[1]).groupBy("ill", name).count().collect()
spark.stop()
"""


def execute(statement: str) -> None:
    run([sys.executable, "-c", f"{SESSION}spark.sql(sys.argv[1]); spark.stop()", statement])


def create(rows: int) -> None:
    answers = ", ".join(f"IF({rule}, 'Y', 'N') AS {name}" for name, rule in ANSWERS.items())
    numbers = f"(SELECT id, id % {PERIOD} AS i FROM range({rows}))"
    execute(
        f"CREATE TABLE IF NOT EXISTS people_{rows} USING parquet AS SELECT {answers}, id / 7 AS days FROM {numbers}"
    )


def expected(rows: int, name: str) -> list[int]:
    exposed, ill = (compile(ANSWERS[column], column, "eval") for column in (name, "ill"))
    counts = Counter((eval(exposed, {"i": i}), eval(ill, {"i": i})) for i in range(PERIOD))
    return [counts[x, y] * rows // PERIOD for x in (True, False) for y in (True, False)]


def build(folder: Path, rows: int, **keys: object) -> list[object]:
    spec, data = folder / f"{rows}.yaml", {"database": {"url_env": VARIABLE, "table": f"people_{rows}"}}
    study = {"title": "Scale", "design": "cohort", "data": data, "outcome": {"column": "ill"}}
    spec.write_text(json.dumps(study | {"exposures": [{"column": name} for name in EXPOSURES]} | keys))
    return [*REPORTGEN, "build", spec, "-o", folder, "--format", "json"]


def counted(folder: Path, rows: int) -> list[list[int]]:
    exposures = json.loads((folder / str(rows) / "results.json").read_text())["exposures"]
    cells = [f"{group}_{kind}" for group in ("exposed", "unexposed") for kind in ("cases", "noncases")]
    return [[exposure["comparisons"][0]["table"][cell] for cell in cells] for exposure in exposures]


def measure(folder: Path) -> None:
    peer_command = [sys.executable, "-c", GROUP_BY, f"people_{LARGE}"]
    small, large, peer = alternate([build(folder, SMALL), build(folder, LARGE), peer_command], 1)
    right = all(counted(folder, rows) == [expected(rows, name) for name in EXPOSURES] for rows in (SMALL, LARGE))
    result = f"{large.seconds:.0f} s, {large.seconds / peer.seconds:.2f}× PySpark's three groupBy"
    report("100 million rows in Spark to JSON", result, "the right counts", right)
    growth = large.megabytes / small.megabytes
    result = f"{large.megabytes:.0f} MB, {growth:.2f}× that of a million rows"
    report("Its peak memory in reportgen", result, "1.1×", growth <= 1.1)

    started = time.perf_counter()
    refused = subprocess.run(list(map(str, build(folder, LARGE, characteristics=["days"]))), capture_output=True)
    seconds = time.perf_counter() - started
    result = f"{seconds:.0f} s, {seconds / large.seconds:.2f}× that build"
    report("A column of 100 million distinct values", result, "refused", b"distinct combinations" in refused.stderr)


def main() -> None:
    if not os.environ.get(VARIABLE):
        raise SystemExit(__doc__)
    try:
        for rows in (SMALL, LARGE):
            create(rows)
        with tempfile.TemporaryDirectory() as name:
            measure(Path(name))
    finally:
        for rows in (SMALL, LARGE):
            execute(f"DROP TABLE IF EXISTS people_{rows}")


if __name__ == "__main__":
    main()
