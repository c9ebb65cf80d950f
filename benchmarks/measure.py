"""Timing and memory helpers shared by the benchmarks."""

import compileall
import json
import os
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import NamedTuple, TypeVar

ROOT = Path(__file__).parents[1]
REPORTGEN = [sys.executable, "-m", "reportgen"]
# As pip does when it installs. The peers are compiled too, and a checkout may be barred from keeping bytecode.
compileall.compile_dir(ROOT / "reportgen", quiet=1)
Case = TypeVar("Case")


class Run(NamedTuple):
    seconds: float
    megabytes: float
    output: str


def median_seconds(work: Callable[[Case], object], cases: Iterable[Case]) -> float:
    times = []
    for case in cases:
        started = time.perf_counter()
        work(case)
        times.append(time.perf_counter() - started)
    return statistics.median(times)


def run(command: Sequence[object]) -> Run:
    """One whole process, with its peak resident memory. Linux only."""
    started = time.perf_counter()
    with subprocess.Popen(list(map(str, command)), stdout=subprocess.PIPE, text=True) as process:
        assert process.stdout
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
        peak, process.returncode = usage.ru_maxrss / 1024, os.waitstatus_to_exitcode(status)
    if process.returncode:
        raise SystemExit(f"failed: {command}")
    return Run(time.perf_counter() - started, peak, output)


def alternate(commands: Sequence[Sequence[object]], rounds: int, warm_up: bool = True) -> list[Run]:
    """The median run of each command, taken in turn after a warm-up so that drift affects all alike."""
    runs = [[run(command) for command in commands] for _ in range(rounds + warm_up)][warm_up:]
    return [sorted(column)[rounds // 2] for column in zip(*runs, strict=True)]


def write_spec(path: Path, data: Path, **keys: object) -> Path:
    spec = {"title": "Scale", "design": "cohort", "data": {"file": data.name}, "outcome": {"column": "ill"}}
    path.write_text(json.dumps(spec | keys))
    return path


def build(spec: Path, formats: str = "json") -> list[object]:
    return [*REPORTGEN, "build", spec, "-o", spec.parent, "--format", formats]


def results_of(spec: Path) -> dict:
    return json.loads((spec.with_suffix("") / "results.json").read_text())


def report(work: str, result: str, target: str = "", met: bool | None = None) -> None:
    verdict = "" if met is None else "met" if met else "MISSED"
    print(f"| {work} | {result} | {target} | {verdict} |", flush=True)
