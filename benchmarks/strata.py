"""The exact common odds ratio, against R's mantelhaen.test(exact = TRUE). Start-up is not timed on either side."""

import json
import math
import random
import sys
import tempfile
import time

from measure import report, run

Cells = tuple[int, int, int, int]


def matched_sets(count: int) -> list[Cells]:
    generator, sets = random.Random(1), []
    for _ in range(count):
        controls, case = generator.randint(1, 4), int(generator.random() < 0.4)
        exposed = sum(generator.random() < 0.3 for _ in range(controls))
        sets.append((case, exposed, 1 - case, controls - exposed))
    return sets


def large_strata(size: int) -> list[Cells]:
    generator, strata = random.Random(2), []
    for _ in range(20):
        a, b, c = (round(size * share * generator.uniform(0.95, 1.05)) for share in (0.22, 0.2, 0.28))
        strata.append((a, b, c, size - a - b - c))
    return strata


STUDIES = {
    "10,000 matched sets": lambda: matched_sets(10_000),
    "20 strata of 50,000": lambda: large_strata(50_000),
    "2,000 matched sets": lambda: matched_sets(2000),
}


def time_ours(name: str) -> None:
    import scipy.optimize  # noqa: F401

    from reportgen.core import Table
    from reportgen.core.strata.exact import ConditionalStrata
    from reportgen.core.strata.large_sample import Strata

    tables, started = STUDIES[name](), time.perf_counter()
    interval = ConditionalStrata(Strata((Table(*cells), 1) for cells in tables)).tail_interval(0.05, 1)
    print(json.dumps([time.perf_counter() - started, interval.lower]))


def time_r(tables: list[Cells]) -> list[float]:
    script = (
        "x <- array(scan(commandArgs(TRUE)[1], quiet = TRUE), c(2, 2, as.integer(commandArgs(TRUE)[2])));"
        "t <- system.time(r <- mantelhaen.test(x, exact = TRUE))[['elapsed']]; cat(t, r$conf.int[1])"
    )
    with tempfile.NamedTemporaryFile("w") as file:
        print(*(cell for cells in tables for cell in cells), file=file, flush=True)
        return list(map(float, run(["Rscript", "-e", script, file.name, len(tables)]).output.split()))


def main() -> None:
    for index, (name, make) in enumerate(STUDIES.items()):
        ours = run([sys.executable, __file__, name])
        seconds, lower = json.loads(ours.output)
        peer, peer_lower = time_r(make())
        assert math.isclose(lower, peer_lower, rel_tol=1e-3), (lower, peer_lower)  # R solves to about four digits
        result = (
            f"{seconds:.3f} s ({ours.seconds:.1f} s with start-up), {ours.megabytes:.0f} MB, {peer / seconds:,.0f}× R"
        )
        met = seconds < 2 and ours.megabytes < 500 and peer / seconds >= 10
        # The smallest study shows where the lead runs out; R needs only hundredths of a second there.
        report(f"Exact common odds ratio, {name}", result, *(("2 s; 500 MB; 10×", met) if index < 2 else ()))


if __name__ == "__main__":
    time_ours(sys.argv[1]) if sys.argv[1:] else main()
