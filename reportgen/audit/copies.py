"""results.json holds some numbers more than once. A model cannot be recomputed, but its copies must agree."""

import math
from collections.abc import Iterator

from reportgen.analysis.comparisons import Comparison
from reportgen.analysis.measures import EFFECTIVENESS, ODDS_RATIO, ratio_behind
from reportgen.analysis.results import Results
from reportgen.audit.compare import RELATIVE_TOLERANCE
from reportgen.audit.proofread.candidates import subject_of
from reportgen.core import Interval

Copies = tuple[str, dict[str, float | None]]  # what it is, and its value in each place
_FIGURES = {"estimate": "estimate", "lower": "lower limit", "upper": "upper limit", "p": "p-value"}


def disagreements(results: Results) -> list[str]:
    found = []
    for name, copies in _copies(results):
        first, *others = copies.values()
        if not all(_same(first, other) for other in others):
            told = ", ".join(f"{'none' if v is None else format(v, '.8g')} in {place}" for place, v in copies.items())
            found.append(f"the stored copies of {name} differ: {told}")
    return found


def _same(first: float | None, second: float | None) -> bool:
    if first is None or second is None:
        return first is second
    return math.isclose(first, second, rel_tol=RELATIVE_TOLERANCE, abs_tol=1e-11)


def _copies(results: Results) -> Iterator[Copies]:
    rows = {row.key: row for row in results.estimates or ()}
    for exposure, comparison in results.comparisons():
        yield from _of_model(exposure.name_of(comparison), comparison)
    for row in rows.values():
        name = f"the {row.model} {row.measure} for {subject_of(results, row)}"
        if row.p is not None and row.log10_p is not None:
            yield f"the p-value of {name}", {"p": row.p, "log10_p": 10 ** min(row.log10_p, 1)}
        ratio = rows.get((*row.key[:-1], ratio_behind(EFFECTIVENESS, results.design)))
        if row.measure == EFFECTIVENESS and (ratio := ratio or rows.get((*row.key[:-1], ODDS_RATIO))):
            pairs = (("estimate", row.estimate, ratio.estimate), ("lower limit", row.lower, ratio.upper))
            for part, own, behind in (*pairs, ("upper limit", row.upper, ratio.lower)):
                yield f"the {part} of {name}", {"its row": None if own is None else 1 - own, "its ratio": behind}


def _of_model(subject: str, comparison: Comparison) -> Iterator[Copies]:
    if not (model := comparison.adjusted):
        return
    name = f"the adjusted odds ratio for {subject}"
    given: dict[str, Interval] = {method: each for method, each in model.intervals.items() if each.estimate is not None}
    yield (
        name,
        {"adjusted": model.estimate} | {f"its {method} interval": each.estimate for method, each in given.items()},
    )
    headline = comparison.headline
    if headline.analysis == "adjusted" and (own := model.intervals.get(headline.method)):
        for key, part in _FIGURES.items():
            yield f"the {part} of {name}", {"headline": getattr(headline, key), "adjusted": getattr(own, key)}
