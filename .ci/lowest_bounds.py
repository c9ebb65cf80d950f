"""Writes pip's files, into the folder given, for the lowest versions that pyproject.toml allows.

Other packages keep their pinned versions, so that a new release of one does not fail an unrelated change.
"""

import re
import sys
import tomllib
from pathlib import Path

ROOT = Path(__file__).parents[1]
LINTING = re.compile(r"mypy|ruff|types-.*|.*-stubs")


def lowest(requirement: str) -> str:
    found = re.fullmatch(r"([\w.\[\]-]+)[>=]=([\w.]+)", requirement)
    if not found:
        raise SystemExit(f"pyproject.toml: write {requirement!r} as name>=version, so that its bound can be tried")
    return f"{found[1]}=={found[2]}"


settings = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))
project = settings["project"]
extras = [requirement for extra in project["optional-dependencies"].values() for requirement in extra]
bounds = sorted(set(map(lowest, [*project["dependencies"], *extras])))
tools = [name for name in settings["dependency-groups"]["dev"] if not LINTING.fullmatch(name)]
# pydantic-core and psycopg-binary have to match the packages that they are named after.
bounded = tuple(re.split(r"[\[=]", bound)[0] + end for bound in bounds for end in "=-")
lines = (line for path in sorted(ROOT.glob("requirements*.txt")) for line in path.read_text("utf-8").splitlines())
pins = [line for line in lines if "==" in line and not line.startswith(bounded)]

folder = Path(sys.argv[1])
(folder / "requirements.txt").write_text("\n".join([*bounds, *tools]), "utf-8")
(folder / "constraints.txt").write_text("\n".join(pins), "utf-8")
