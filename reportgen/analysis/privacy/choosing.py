"""Which groups of a listing to leave out, from their sizes alone."""

import itertools
from collections.abc import Collection, Iterable, Mapping, Sequence

import numpy as np

from reportgen.analysis.privacy.record import FEWEST, FEWEST_AMONG_SMALL


def least_listed(sizes: Collection[int]) -> int:
    occupied = [size for size in sizes if size]
    mostly_small = 2 * sum(size < FEWEST_AMONG_SMALL for size in occupied) > len(occupied)
    return FEWEST_AMONG_SMALL if mostly_small else FEWEST


def hidden_groups(
    sizes: Mapping[str, int], margins: Sequence[Sequence[str]] = (), already: Iterable[str] = ()
) -> set[str]:
    """The small groups, and as many more as keep them from being found by subtraction.

    Each of `margins` is some groups whose total the report may give elsewhere. It always gives that of them all.
    """
    least = least_listed(sizes.values())
    small = {label for label, size in sizes.items() if 0 < size < least}
    hidden = small | set(already)
    totals = [[label for label in margin if sizes[label]] for margin in (*margins, list(sizes))]
    totals = [members for members in totals if sum(sizes[label] for label in members) >= least]
    covered = False
    while not covered:
        covered = True
        for members in totals:
            gone = [sizes[label] for label in members if label in hidden]
            if gone and len(gone) < len(members) and (len(gone) == 1 or sum(gone) < least):
                hidden.add(_cheapest(members, hidden, sizes, totals))
                covered = False
    if margins and small and len(hidden) < len(sizes) and _can_be_solved(small, sorted(hidden), totals):
        return set(sizes)
    return hidden


def _cheapest(members: Sequence[str], hidden: set[str], sizes: Mapping[str, int], totals: Sequence[list[str]]) -> str:
    """The smallest of those that open the fewest further totals to subtraction."""
    opened = dict.fromkeys((label for label in members if label not in hidden), 0)
    for label in itertools.chain.from_iterable(filter(hidden.isdisjoint, totals)):
        if label in opened:
            opened[label] += 1
    return min(opened, key=lambda label: (opened[label], sizes[label]))


def _can_be_solved(small: Collection[str], hidden: Sequence[str], totals: Sequence[list[str]]) -> bool:
    """Whether several totals together give a small group, though none does alone."""
    equations = np.array([[label in members for label in hidden] for members in map(set, totals)], dtype=np.float64)
    _, values, directions = np.linalg.svd(equations, full_matrices=False)
    # An unknown is determined when its own axis lies in the span of the equations.
    shares = (directions[values > 1e-8] ** 2).sum(axis=0)
    return any(label in small and share > 1 - 1e-8 for label, share in zip(hidden, shares, strict=True))


def nearly_coincide(one: Iterable[int], other: Iterable[int]) -> bool:
    """Whether two groupings of one ordered column have boundaries with only one or two people between them."""
    first, second = (list(itertools.accumulate(sizes))[:-1] for sizes in (one, other))
    return any(0 < abs(a - b) < FEWEST for a in first for b in second)
