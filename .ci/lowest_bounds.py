"""Prints the requirements of pyproject.toml, each at the lowest version that it allows, and the tests' own tools."""

import re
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
tools = [name for name in settings["dependency-groups"]["dev"] if not LINTING.fullmatch(name)]
print(*sorted(set(map(lowest, [*project["dependencies"], *extras]))), *tools, sep="\n")
