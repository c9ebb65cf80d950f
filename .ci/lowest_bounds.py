"""Prints the requirements of pyproject.toml, each pinned to the lowest version that it allows."""

import re
import tomllib
from pathlib import Path


def lowest(requirement: str) -> str:
    found = re.fullmatch(r"([\w.\[\]-]+)[>=]=([\w.]+)", requirement)
    if not found:
        raise SystemExit(f"pyproject.toml: write {requirement!r} as name>=version, so that its bound can be tried")
    return f"{found[1]}=={found[2]}"


project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text("utf-8"))["project"]
extras = [requirement for extra in project["optional-dependencies"].values() for requirement in extra]
print(*sorted(set(map(lowest, [*project["dependencies"], *extras]))), sep="\n")
