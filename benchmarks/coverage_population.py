"""A population with a known effect, and the spec that estimates it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

Columns = dict[str, np.ndarray]


@dataclass(frozen=True)
class Design:
    name: str
    truth: float
    spec: dict[str, Any]
    draw: Callable[[np.random.Generator], Columns]
    primaries: tuple[str, ...] = ("cornfield",)
    subgroup_level: str | None = None  # whose estimate is judged, in place of the whole study's
    fraction: bool = False  # whether the population fraction is judged; a prevented one counts as negative
    accompanying: bool = False  # whether the risk ratio beside an odds ratio is judged


def outcomes(generator: np.random.Generator, risks: np.ndarray) -> np.ndarray:
    return (generator.random(len(risks)) < risks).astype(int)
