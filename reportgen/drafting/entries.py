"""The lines of a starter spec that code one column."""

import json
import re
from collections.abc import Iterable, Sequence

from reportgen.data.answers import SOUNDS_ABSENT, SOUNDS_PRESENT
from reportgen.drafting.profile import Profile
from reportgen.sources.values import fold

_CASE = re.compile(r"sick|died|dead|infected|pos")
_NONCASE = re.compile(r"well|healthy|alive|survived|uninfected|neg")


def scalar(text: str) -> str:
    plain = re.fullmatch(r"\w[\w./+-]*", text) and text != "null"
    return text if plain else json.dumps(text, ensure_ascii=False)


def flow_list(items: Iterable[str]) -> str:
    return f"[{', '.join(map(scalar, items))}]"


def commented(line: str, *remarks: str | None) -> str:
    text = "; ".join(remark if len(remark) <= 70 else remark[:69] + "…" for remark in remarks if remark)
    return f"{line}    # {text}" if text else line


def missing_lines(found: Profile) -> list[str]:
    return [f"  missing: {flow_list(found.non_answers)}"] if found.non_answers else []


def evident_cases(values: Sequence[str]) -> list[str]:
    """The values that mean a case, if every value plainly means that or its opposite. 1 and 2 are never guessed."""
    noncases = [value for value in values if SOUNDS_ABSENT.match(value) or _NONCASE.fullmatch(fold(value))]
    cases = [value for value in values if SOUNDS_PRESENT.match(value) or _CASE.fullmatch(fold(value))]
    return cases if noncases and sorted(cases + noncases) == sorted(values) else []


def outcome_lines(header: str, found: Profile, cases: Sequence[str], wording: str | None) -> list[str]:
    lines = [commented(f"  column: {scalar(header)}", wording), "  # label: gastroenteritis"]
    if cases:
        lines.append(f"  cases: {flow_list(cases)}")
        lines.append(f"  noncases: {flow_list(value for value in found.values if value not in cases)}")
    elif found.kind != "yes/no":
        example = f"from {', '.join(found.values)}" if found.values else "values, or a range such as {from: 7}"
        lines += [commented("  cases: []", example), "  noncases: []"]
    return lines + missing_lines(found)


def _sides(found: Profile, cut: str) -> list[str]:
    """The selectors from a cut-point, and below it."""
    sides = ((found.over, f"{{from: {cut}}}"), (found.under, f"{{below: {cut}}}"))
    return [f"[{', '.join(map(scalar, limits))}, {span}]" if limits else span for limits, span in sides]


def exposure_lines(header: str, found: Profile, wording: str | None) -> list[str]:
    """An entry that builds, for a column of yes and no, of categories or of numbers."""
    values = ", ".join(found.values) if found.kind == "yes/no" else None
    lines = [commented(f"- column: {scalar(header)}", wording, values)]
    if found.kind == "categories":
        # Named levels say what is compared with what, so nothing has to be guessed about 1 and 2.
        lines.append("  levels:    # the first is the reference")
        lines += [f"    - {{label: {value}, values: [{value}]}}" for value in map(scalar, found.values)]
    elif found.kind == "numbers":
        exposed, unexposed = _sides(found, f"{found.cut:.12g}")
        lines += [
            f"  exposed: {exposed}    # near the median; put your own cut-point here",
            f"  unexposed: {unexposed}",
        ]
    return lines + missing_lines(found)


def remark_line(header: str, found: Profile) -> str:
    """One comment for a column that is not made an exposure."""
    name = scalar(header)
    if found.kind == "numbers":
        exposed, unexposed = _sides(found, "CUT")
        return f"# - {{column: {name}, exposed: {exposed}, unexposed: {unexposed}}}"
    if found.kind == "varying":
        return f"# {name}: differs between one person's rows"
    if found.kind == "dates":
        return f"# {name}: dates"
    return f"# {name}: {found.distinct:,} distinct value{'' if found.distinct == 1 else 's'}"
