"""What changed between two results, in the order that a reviewer cares about."""

from collections.abc import Iterator
from dataclasses import dataclass

from reportgen.analysis.results import Comparison, Results
from reportgen.audit.compare import differences
from reportgen.core import INTERVAL_METHODS
from reportgen.core.tables.table import CELL_NAMES
from reportgen.core.values import rejects
from reportgen.document.context import is_recommended, method_in_prose
from reportgen.document.model.numbers import Style
from reportgen.document.model.text import listed, plain
from reportgen.render.markdown import escape

MOST_OTHER_VALUES = 15
_POSITIONS = {1: "now lies above 1", -1: "now lies below 1", 0: "now includes 1", None: "is now undefined"}
_FORMERLY = {1: "lay above 1", -1: "lay below 1", 0: "included 1", None: "was undefined"}
Sections = dict[str, list[str]]


@dataclass(frozen=True)
class _Side:
    name: str
    comparison: Comparison
    style: Style

    def stated(self) -> str:
        return plain(self.style.odds_ratio(self.comparison.headline))


def _sides(results: Results) -> dict[tuple[str, str], _Side]:
    style = Style("default", results.confidence_level)
    return {(e.id, c.level): _Side(e.name_of(c), c, style) for e, c in results.comparisons()}


def changes(old: Results, new: Results) -> Sections:
    """Headed lists of changes; empty if nothing changed."""
    every = differences(old, new)
    before, after = _sides(old), _sides(new)
    pairs = [(before[key], side) for key, side in after.items() if key in before]
    conclusions = [line for pair in pairs for line in _headline_changes(*pair)]
    conclusions += [
        f"{side.name}: added, odds ratio {side.stated()}" for key, side in after.items() if key not in before
    ]
    conclusions += [f"{side.name}: removed" for key, side in before.items() if key not in after]
    conclusions += _trend_changes(old, new)
    study = [str(difference) for difference in every if difference.path[0] not in ("exposures", "characteristics")]
    sections = {
        "Changed conclusions": conclusions,
        "Study": study,
        "Counts": [line for pair in pairs for line in _count_changes(*pair)],
        "Estimates": [line for pair in pairs for line in _estimate_changes(*pair)],
        "Conclusions of other methods": [line for pair in pairs for line in _method_changes(*pair)],
    }
    # Whatever follows from an exposure's changed table has been told above.
    explained = {
        key[0]
        for key, side in after.items()
        if key not in before or before[key].comparison.table != side.comparison.table
    }
    explained |= {key[0] for key in before.keys() - after.keys()}
    other = [
        str(difference)
        for difference in every
        if difference.path[0] == "characteristics"
        or (difference.path[0] == "exposures" and difference.path[1] not in explained)
    ]
    more = len(other) - MOST_OTHER_VALUES
    sections["Other values"] = other[:MOST_OTHER_VALUES] + [f"and {more:,} more"] * (more > 0)
    sections = {title: lines for title, lines in sections.items() if lines}
    return {"Changed conclusions": ["none"]} | sections if sections else {}


def _headline_changes(old: _Side, new: _Side) -> Iterator[str]:
    was, now = old.comparison.headline, new.comparison.headline
    told = []
    if was.estimate is not None and now.estimate is not None and (was.estimate - 1) * (now.estimate - 1) < 0:
        told.append("the direction of the estimate reversed")
    if was.direction != now.direction:
        told.append(f"the interval {_POSITIONS[now.direction]} (it {_FORMERLY[was.direction]})")
    if told:
        yield f"{new.name}: {' and '.join(told)}; odds ratio {old.stated()} → {new.stated()}"


def _trend_changes(old: Results, new: Results) -> Iterator[str]:
    def verdicts(results: Results) -> dict[str, bool]:
        alpha = 1 - results.confidence_level
        return {e.id: rejects(e.trend.p, alpha) for e in results.exposures if e.trend and e.trend.p is not None}

    before, after = verdicts(old), verdicts(new)
    for exposure in new.exposures:
        if exposure.id in before and exposure.id in after and before[exposure.id] != after[exposure.id]:
            yield f"{exposure.label}: the trend test is {'now' if after[exposure.id] else 'no longer'} significant"


def _count_changes(old: _Side, new: _Side) -> Iterator[str]:
    cells = zip(CELL_NAMES, old.comparison.table.cells, new.comparison.table.cells, strict=True)
    changed = [f"{name.replace('_', ' ').replace('nonc', 'non-c')} {a:,} → {b:,}" for name, a, b in cells if a != b]
    if changed:
        yield f"{new.name}: {', '.join(changed)}"


def _estimate_changes(old: _Side, new: _Side) -> Iterator[str]:
    before, after = (f"{side.stated()}, {plain(side.style.p(side.comparison.headline.p))}" for side in (old, new))
    if before != after:
        yield f"{new.name}: odds ratio {before} → {after}"


def _method_changes(old: _Side, new: _Side) -> Iterator[str]:
    moved: dict[int | None, list[str]] = {}
    for method, interval in new.comparison.intervals.items():
        earlier = old.comparison.intervals.get(method) if method in INTERVAL_METHODS else None
        leads = (new.comparison.headline.analysis, new.comparison.headline.method) == ("crude", method)
        if earlier and earlier.direction != interval.direction and is_recommended(method) and not leads:
            moved.setdefault(interval.direction, []).append(method_in_prose(method))
    for direction, methods in moved.items():
        named = f"{listed(methods)} method{'s' * (len(methods) > 1)}"
        yield f"{new.name}: by the {named}, the unadjusted interval {_POSITIONS[direction]}"


def as_text(sections: Sections) -> str:
    return "\n\n".join("\n".join([title, *(f"  {line}" for line in lines)]) for title, lines in sections.items())


def as_markdown(sections: Sections) -> str:
    return "\n\n".join(
        "\n".join([f"### {title}\n", *(f"- {escape(line)}" for line in lines)]) for title, lines in sections.items()
    )
