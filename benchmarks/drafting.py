"""`init` on a file of 2,000 columns against the build of its draft, as whole processes."""

import random
import tempfile
from pathlib import Path

from measure import REPORTGEN, alternate, report, run

COLUMNS = 2000


def write_wide(path: Path, rows: int) -> None:
    draw = random.Random(rows)
    kinds = [
        lambda: draw.choice(("yes", "no")),
        lambda: draw.choice("12345"),
        lambda: f"{draw.gauss(70, 12):.2f}",
        lambda: draw.choice(("0", "1", "")),
    ]
    with path.open("w") as file:
        print("id", "ill", *(f"v{column}" for column in range(COLUMNS - 2)), sep=",", file=file)
        for row in range(rows):
            print(row, kinds[0](), ",".join(kinds[column % 4]() for column in range(COLUMNS - 2)), sep=",", file=file)


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        for rows in (500, 10_000):
            data, spec = Path(name, f"{rows}.csv"), Path(name, f"{rows}.yaml")
            write_wide(data, rows)
            init = [*REPORTGEN, "init", data, "--design", "cohort", "--outcome", "ill"]
            # The quickest build of such a file: one exposure, to JSON.
            run([*init, "--exposures", "v0", "-o", spec])
            build = [*REPORTGEN, "build", spec, "-o", name, "--format", "json"]
            drafted, built = alternate([[*init, "-o", "-"], build], 3)
            ratio = drafted.seconds / built.seconds
            result = f"{drafted.seconds:.1f} s, {ratio:.2f}× the build of one exposure"
            report(f"`init` on {COLUMNS:,} columns and {rows:,} rows", result, "3×", ratio < 3)


if __name__ == "__main__":
    main()
