"""How often each leading 95% interval holds the truth, over sparse and dense designs.

Usage: interval_coverage.py [STUDIES [WORD]] runs the designs whose name holds WORD. It exits with 1 if any interval
falls below 93%, beyond simulation error, among the studies whose report gives no caution about its accuracy.
"""

import json
import math
import os
import sys
import tempfile
import zlib
from collections import Counter, defaultdict
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import numpy as np
from coverage_designs import DESIGNS
from coverage_population import Columns, Design

from reportgen.analysis.study import analyse
from reportgen.core import Limits
from reportgen.data.gather import gather
from reportgen.findings.cautions import ABOUT_COVERAGE
from reportgen.findings.study import findings_of
from reportgen.spec import Spec, load

FLOOR = 0.93


@dataclass
class Score:
    studies: int = 0
    held: int = 0

    def add(self, held: bool) -> None:
        self.studies += 1
        self.held += held

    @property
    def falls_short(self) -> bool:
        return self.held < FLOOR * self.studies - 2 * math.sqrt(FLOOR * (1 - FLOOR) * self.studies)

    def __str__(self) -> str:
        return f"{100 * self.held / self.studies:.1f}" if self.studies else "—"


def leading_intervals(spec: Spec, design: Design) -> Iterator[tuple[str, Limits, bool]]:
    """Each method's interval when it leads, and whether the report then warns of its accuracy."""
    data = gather(spec)
    for primary in design.primaries:
        results = analyse(spec.study.model_copy(update={"methods": (primary,)}), data)
        contrast = findings_of(results).contrasts[-1]
        warned = any(caution.concern in ABOUT_COVERAGE for caution in contrast.cautions)
        common = results.exposures[0].comparisons[-1].stratified if results.exposures[0].comparisons else None
        if design.fraction:
            rows = (row for row in results.estimates or () if row.model == contrast.row.model)
            (row,) = (row for row in rows if row.measure.startswith("population"))
            if row.measure.endswith("prevented-fraction") and row.lower is not None and row.upper is not None:
                yield row.method, Limits(lower=1 - 1 / (1 - row.upper), upper=1 - 1 / (1 - row.lower)), warned
            else:
                yield row.method, row, warned
        elif design.accompanying:
            if contrast.risk_ratio and contrast.has_like_risk_ratio:
                yield contrast.risk_ratio.method, contrast.risk_ratio, warned
        elif design.subgroup_level:
            wanted = design.subgroup_level, results.measure
            (row,) = (row for row in results.estimates or () if (row.subgroup_level, row.measure) == wanted)
            yield row.method, row, warned
        elif common and not contrast.model and contrast.row.measure == "odds-ratio":
            yield from ((method, interval, warned) for method, interval in common.intervals.items())
        elif not contrast.failed:  # a failed model is reported as such, with no interval
            yield contrast.row.method, contrast.row, warned


def as_counts(columns: Columns) -> str:
    """People who are alike share a row, since reading takes as long as fitting."""
    names, rows = list(columns), list(zip(*(column.tolist() for column in columns.values()), strict=True))
    if "n" not in names:
        names, rows = [*names, "n"], [(*row, count) for row, count in Counter(rows).items()]
    return "\n".join(",".join(map(str, row)) for row in (names, *rows))


def simulate(design: Design, studies: int) -> dict[str, tuple[Score, Score]]:
    generator = np.random.default_rng(zlib.crc32(design.name.encode()))
    scores: dict[str, tuple[Score, Score]] = defaultdict(lambda: (Score(), Score()))
    with tempfile.TemporaryDirectory() as folder:
        path, data = Path(folder, "study.yaml"), Path(folder, "people.csv")
        source = {"file": data.name, "weight": "n"}
        base = {"title": "Simulated", "design": "cohort", "data": source, "outcome": {"column": "y"}}
        path.write_text(json.dumps(base | design.spec))
        spec = load(path)
        for _ in range(studies):
            data.write_text(as_counts(design.draw(generator)))
            for method, interval, warned in leading_intervals(spec, design):
                if interval.lower is not None and interval.upper is not None:
                    for score in scores[method][: 1 if warned else 2]:
                        score.add(interval.lower <= design.truth <= interval.upper)
    return dict(scores)


def _simulate(index: int, studies: int) -> dict[str, tuple[Score, Score]]:
    return simulate(DESIGNS[index], studies)


def main() -> int:
    studies, word = int(sys.argv[1]) if sys.argv[1:] else 400, "".join(sys.argv[2:])
    chosen = [index for index, design in enumerate(DESIGNS) if word in design.name]
    short = 0
    print("| Design | Coverage, % (and without the studies that carry a caution, where any does) |\n|---|---|")
    with ProcessPoolExecutor() as pool:
        for index, scores in zip(chosen, pool.map(_simulate, chosen, [studies] * len(chosen)), strict=True):
            cells = []
            for method, (every, unwarned) in scores.items():
                missed = unwarned.falls_short
                aside = f" ({unwarned})" if unwarned.studies < every.studies else ""
                cells.append(f"`{method}` {every}{aside}{' MISSED' if missed else ''}")
                short += missed
            print(f"| {DESIGNS[index].name} | {', '.join(cells)} |", flush=True)
    return int(short > 0)


if __name__ == "__main__":
    sys.exit(main())
