"""Whole builds against R Markdown with epiR, and the start-up of `calc`."""

import json
import shutil
import sys
import tempfile
from pathlib import Path

from measure import REPORTGEN, ROOT, alternate, report


def write_study(folder: Path, exposures: int) -> Path:
    def table(n: int) -> dict[str, dict[str, int]]:
        return {"exposed": {"cases": 20 + n, "noncases": 10 + n}, "unexposed": {"cases": 30, "noncases": 40 + n % 9}}

    listed = [{"label": f"exposure {n}", "table": table(n)} for n in range(exposures)]
    path = folder / f"{exposures}.yaml"
    path.write_text(json.dumps({"title": "Scale", "design": "cohort", "exposures": listed}))
    return path


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        source = shutil.copy(ROOT / "benchmarks/oswego.Rmd", folder)
        data = ROOT / "study_specs/data/oswego.csv"
        knit = ["Rscript", "-e", f"rmarkdown::render('{source}', params = list(data = '{data}'), quiet = TRUE)"]
        build = [*REPORTGEN, "build", "-o", folder]
        oswego = [*build, ROOT / "study_specs/oswego.yaml"]
        peer, light, full = alternate([knit, [*oswego, "--format", "html,json"], oswego], 5)
        for name, ours, target in (("HTML and JSON", light, 0.33), ("the default formats", full, 1.5)):
            ratio = ours.seconds / peer.seconds
            result = f"{ours.seconds:.1f} s, {ratio:.2f}× R Markdown's {peer.seconds:.1f} s"
            report(f"Oswego to {name}", result, f"{target}×", ratio <= target)
        few, many = alternate([[*build, write_study(Path(folder), count)] for count in (14, 140)], 1)
        ratio = many.seconds / few.seconds
        report("140 exposures against 14, the default formats", f"{ratio:.1f} times as long", "10 times", ratio <= 10)
    calc = [*REPORTGEN, "calc", "--exposed", 20, 10, "--unexposed", 30, 40]
    ours, peer = alternate([calc, [sys.executable, "-c", "import scipy.special"]], 9)
    ratio = ours.seconds / peer.seconds
    report("`calc`", f"{ours.seconds:.2f} s, {ratio:.2f}× `import scipy.special`", "2×", ratio <= 2)


if __name__ == "__main__":
    main()
