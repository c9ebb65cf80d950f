"""What changed between two results, in the order that a reviewer cares about."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from reportgen.analysis.comparisons import Comparison, ExposureResult
from reportgen.analysis.estimates import ADJUSTED, ALL_LEVELS, COUNTED, SAME_PEOPLE, Estimate, Test
from reportgen.analysis.measures import MEASURES
from reportgen.analysis.results import Results
from reportgen.audit.compare import FLAT_LISTS, Difference, row_name
from reportgen.audit.revisions import Compared, compare
from reportgen.core import INTERVAL_METHODS
from reportgen.core.tables.table import CELL_NAMES
from reportgen.document.model.numbers import Style
from reportgen.document.model.text import listed, plain
from reportgen.document.prose.names import estimate_name, measure_name, method_in_prose, per_step, row_subject
from reportgen.findings.agreement import is_recommended
from reportgen.findings.association import holds
from reportgen.render.markdown import escape

MOST_OTHER_VALUES = 15
CORRECTED = "Corrected by this release of reportgen, not changed by your data (see docs/upgrading.md)"
PERHAPS_CORRECTED = "Perhaps corrected by this release of reportgen (see docs/upgrading.md)"
_POSITIONS = {1: "now lies above {}", -1: "now lies below {}", 0: "now includes {}", None: "is now undefined"}
_FORMERLY = {1: "lay above {}", -1: "lay below {}", 0: "included {}", None: "was undefined"}
_DESCRIPTIONS = ("characteristics", "table_one", "epidemic_curve", "models", "withheld")
# What would open a quotation, a list or a definition inside a list's item.
_BLOCK_MARK = re.compile(r"^(?:\(?(?:[0-9]+|[A-Za-z]|[ivxlcdm]+|[IVXLCDM]+)(?=[.)](?: |$))|(?=[-+=>:]))")
_DIRECTION_MARKS = frozenset("\u202a\u202b\u202c\u202d\u202e\u2066\u2067\u2068\u2069")
Sections = dict[str, list[str]]


@dataclass(frozen=True)
class _Side:
    results: Results

    @cached_property
    def style(self) -> Style:
        return Style("default", self.results.confidence_level)

    @cached_property
    def exposures(self) -> dict[str | None, ExposureResult]:
        return {exposure.id: exposure for exposure in self.results.exposures}

    @cached_property
    def rows(self) -> dict[str, Estimate | Test]:
        return {row_name(vars(row)): row for row in self.results.rows()}

    @cached_property
    def leading(self) -> dict[tuple[str | None, ...], Estimate]:
        return {
            (row.outcome, row.exposure, row.level, row.measure): row
            for row in self.results.estimates or ()
            if row.leading
        }

    @cached_property
    def comparisons(self) -> dict[tuple[str, str], Comparison]:
        return {(exposure.id, comparison.level): comparison for exposure, comparison in self.results.comparisons()}

    def subject(self, row: Estimate | Test) -> str:
        return row_subject(row, self.exposures.get(row.exposure), self.results.outcome_id)

    def name(self, row: Estimate | Test) -> str:
        if isinstance(row, Test):
            return f"{row.model} {row.kind} test"
        exposure = self.exposures.get(row.exposure)
        model = "" if row.model in (*COUNTED, ADJUSTED, SAME_PEOPLE, ALL_LEVELS) else f" ({row.model})"
        return (
            estimate_name(row, self.results.design)
            + model
            + (f" {per_step(exposure, self.style)}" if row.per and exposure else "")
        )

    def figures(self, row: Estimate | Test) -> str:
        if isinstance(row, Test):
            return plain(self.style.p(row.p))
        return plain(self.style.cell(row) + ("" if row.p is None else f", {self.style.p(row.p)}"))


def changes(stored: Results, current: Results) -> Sections:
    """Headed lists of changes; empty if nothing changed."""
    compared = compare(stored, current)
    old, new = _Side(compared.old), _Side(compared.new)
    sections = {CORRECTED: compared.corrections}
    if compared.differences:
        shared = [
            (new.exposures[key[0]], old.comparisons[key], now)
            for key, now in new.comparisons.items()
            if key in old.comparisons
        ]
        elsewhere = (*FLAT_LISTS, ("exposures",), *((name,) for name in _DESCRIPTIONS))
        sections |= {
            PERHAPS_CORRECTED: list(_firth_fits(stored, current, compared)),
            "Changed conclusions": [*_leading_changes(old, new), *_test_changes(old, new)] or ["none"],
            "Study": [str(difference) for difference in compared.differences if difference.path[:1] not in elsewhere],
            "Counts": [line for group in shared for line in _count_changes(*group)],
            "Estimates": list(_row_changes(old, new, compared.differences)),
            "Conclusions of other methods": [line for group in shared for line in _method_changes(*group)],
            "Other values": _other_values(old, new, compared),
        }
    return {title: lines for title, lines in sections.items() if lines}


def _firth_fits(stored: Results, current: Results, compared: Compared) -> Iterator[str]:
    """Without the rows, a fit that stopped at a lower peak cannot be told from a change in the data."""
    revisions = [results.revision or 1 for results in (stored, current)]
    rows = [
        found.path[1].split("/") for found in compared.differences if found.path[0] == "estimates" and found.path[1:]
    ]
    changed = {parts[1] for parts in rows if len(parts) > 1}
    penalised = {model.exposure for results in (stored, current) for model in results.models or () if model.firth}
    for exposure in compared.new.exposures if min(revisions) < 3 <= max(revisions) else ():
        if exposure.id in changed & penalised:
            yield f"{exposure.label}: Firth’s fit now seeks the highest of several peaks"


def _leading_changes(old: _Side, new: _Side) -> Iterator[str]:
    for key, now in new.leading.items():
        was, measure = old.leading.get(key), measure_name(now.measure, new.results.design)
        if was is None:
            continue
        told, null = [], f"{MEASURES[now.measure].null:g}"
        if (was.side or 0) * (now.side or 0) < 0:
            told.append("the direction of the estimate reversed")
        if was.direction != now.direction:
            position, formerly = _POSITIONS[now.direction].format(null), _FORMERLY[was.direction].format(null)
            told.append(f"the interval {position} (it {formerly})")
        if told:
            yield plain(
                f"{new.subject(now)}: {' and '.join(told)}; {measure} {old.style.cell(was)} → {new.style.cell(now)}"
            )
    for key, now in new.leading.items():
        if key not in old.leading:
            yield plain(
                f"{new.subject(now)}: added, {measure_name(now.measure, new.results.design)} {new.style.cell(now)}"
            )
    yield from (f"{old.subject(was)}: removed" for key, was in old.leading.items() if key not in new.leading)


def _test_changes(old: _Side, new: _Side) -> Iterator[str]:
    for name, now in new.rows.items():
        was = old.rows.get(name)
        if not (isinstance(now, Test) and isinstance(was, Test)) or now.p is None or was.p is None:
            continue
        held, holds_now = holds(was, old.style.alpha), holds(now, new.style.alpha)
        if held != holds_now:
            yield f"{new.subject(now)}: the {new.name(now)} is {'now' if holds_now else 'no longer'} significant"
        elif held and was.direction != now.direction:
            yield f"{new.subject(now)}: the {now.model} trend reversed"


def _row_changes(old: _Side, new: _Side, differences: list[Difference]) -> Iterator[str]:
    """A line for each row, the leading ones first. A whole exposure that came or went has been told already."""
    changed: dict[str, list[Difference]] = {}
    for difference in differences:
        if difference.path[0] in ("estimates", "tests") and len(difference.path) > 1:
            changed.setdefault(difference.path[1], []).append(difference)
    for name in sorted(changed, key=lambda name: not getattr(new.rows.get(name), "leading", False)):
        was, now = old.rows.get(name), new.rows.get(name)
        if was and now:
            told = f"{old.figures(was)} → {new.figures(now)}"
            if old.figures(was) == new.figures(now):
                first = changed[name][0]
                whole = " in the whole analysis" if first.path[2:] in (("n",), ("cases",)) else ""
                told = f"still {new.figures(now)}, but {first._replace(path=first.path[2:])}{whole}"
            yield f"{new.subject(now)}: {new.name(now)} {told}"
        elif now and now.exposure in old.exposures:
            yield f"{new.subject(now)}: {new.name(now)} added, {new.figures(now)}"
        elif was and was.exposure in new.exposures:
            yield f"{old.subject(was)}: {old.name(was)} removed"
        elif (was or now) is None or (was and was.exposure is None) or (now and now.exposure is None):
            yield from map(str, changed[name])


def _count_changes(exposure: ExposureResult, old: Comparison, new: Comparison) -> Iterator[str]:
    cells = zip(CELL_NAMES, old.table.cells, new.table.cells, strict=True)
    changed = [f"{name.replace('_', ' ').replace('nonc', 'non-c')} {a:,} → {b:,}" for name, a, b in cells if a != b]
    if changed:
        yield f"{exposure.name_of(new)}: {', '.join(changed)}"


def _method_changes(exposure: ExposureResult, old: Comparison, new: Comparison) -> Iterator[str]:
    moved: dict[int | None, list[str]] = {}
    for method, interval in new.intervals.items():
        earlier = old.intervals.get(method) if method in INTERVAL_METHODS else None
        leads = (new.headline.analysis, new.headline.method) == ("crude", method)
        if earlier and earlier.direction != interval.direction and is_recommended(method) and not leads:
            moved.setdefault(interval.direction, []).append(method_in_prose(method))
    for direction, methods in moved.items():
        named = f"{listed(methods)} {'methods' if len(methods) > 1 else 'method'}"
        yield f"{exposure.name_of(new)}: by the {named}, the unadjusted interval {_POSITIONS[direction].format(1)}"


def _other_values(old: _Side, new: _Side, compared: Compared) -> list[str]:
    # Whatever follows from an exposure's changed table has been told above.
    tables = [{key: comparison.table for key, comparison in side.comparisons.items()} for side in (old, new)]
    explained = {key[0] for key in tables[0] | tables[1] if tables[0].get(key) != tables[1].get(key)}
    other = [
        str(difference)
        for difference in compared.differences
        if difference.path[0] in _DESCRIPTIONS
        or (difference.path[0] == "exposures" and difference.path[1] not in explained)
    ]
    if len(other) > MOST_OTHER_VALUES:
        return [*other[:MOST_OTHER_VALUES], f"and {len(other) - MOST_OTHER_VALUES:,} more"]
    return other


def _visible(line: str) -> str:
    """A stored label may hold anything, and a terminal would obey its control characters."""

    def is_control(character: str) -> bool:
        return unicodedata.category(character) in ("Cc", "Cs", "Zl", "Zp") or character in _DIRECTION_MARKS

    return "".join(ascii(character)[1:-1] if is_control(character) else character for character in line)


def _item(line: str) -> str:
    return "- " + _BLOCK_MARK.sub(r"\g<0>\\", escape(_visible(line).strip()), 1)


def as_text(sections: Sections) -> str:
    return "\n\n".join(
        "\n".join([title, *(f"  {_visible(line)}" for line in lines)]) for title, lines in sections.items()
    )


def as_markdown(sections: Sections) -> str:
    return "\n\n".join("\n".join([f"### {title}\n", *map(_item, lines)]) for title, lines in sections.items())
