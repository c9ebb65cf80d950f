"""One comparison's counts, as a clause."""

import re
from collections.abc import Iterator

from reportgen.core import Table
from reportgen.document.context import Context, Subject
from reportgen.document.prose.level_names import is_human
from reportgen.document.prose.names import plural
from reportgen.document.prose.said import Said
from reportgen.findings.association import Verdict

WAYS = {Verdict.HIGHER: "higher", Verdict.LOWER: "lower"}


def _shares(context: Context, subject: Subject) -> tuple[list[str], list[str], int]:
    """The two percentages, their counts, and 1 if the first is the larger or -1 if the smaller."""
    style, counts, contrast = context.style, subject.exposure.counts, subject.contrast
    a, b, c, d = cells = subject.comparison.table.cells
    w, x, y, z = (*counts.weighted[subject.index], *counts.weighted[0]) if counts.weighted else cells
    plain = ((a, a + c), (b, b + d)) if context.case_control else ((a, a + b), (c, c + d))
    weighed = ((w, w + y), (x, x + z)) if context.case_control else ((w, w + x), (y, y + z))
    contrasted = contrast.row.direction or contrast.opposes_crude
    shares = style.shares(*weighed) if contrasted else [style.share(*fraction) for fraction in weighed]
    sampled = " sampled" if counts.weighted else ""
    fractions = [f"{style.count(part)} of {style.count(whole)}{sampled}" for part, whole in plain]
    return list(shares), fractions, (w * z > x * y) - (w * z < x * y)


def empty_cells(context: Context, table: Table, groups: tuple[str, str], of_cases_only: bool = False) -> list[str]:
    """Such as 'no cases among smokers'. `groups` names the exposed and the unexposed."""
    cells = [(kind, group) for group in groups for kind in ("case", context.noncase)]
    return [
        f"no {kind}s {group}"
        for (kind, group), count in zip(cells, table.cells, strict=True)
        if not count and (kind == "case" or not of_cases_only)
    ]


def without_variation(context: Context, table: Table, groups: tuple[str, str], by_verb: bool = True) -> Iterator[str]:
    """The same as clauses: 'all 12 smokers died'. The verb is the primary outcome's."""
    a, b, c, d = table.cells
    verb = context.verb if by_verb and not context.case_control else None
    for group, cases, noncases in zip(groups, (a, c), (b, d), strict=True):
        count = cases + noncases
        if cases and noncases:
            continue
        if not cases and not (verb and count):
            yield f"there were no cases {group}"
        elif count == 1 and cases:
            yield f"there was only one {context.person} {group}, a case"
        elif count == 1:
            yield f"no {context.person} {group} {_after_one(verb or '')}"
        elif cases:
            every = "both" if count == 2 else f"all {context.style.count(count)}"
            yield f"{every} {_members(context, group)} {verb or 'were cases'}"
        else:
            none = "neither of the two" if count == 2 else f"none of the {context.style.count(count)}"
            yield f"{none} {_members(context, group)} {_after_one(verb or '') if count == 2 else verb}"


def _members(context: Context, group: str) -> str:
    """After a number: 'smokers', 'patients with ulcers' or 'patients at that level'."""
    if group.startswith("among those "):
        return f"{context.persons} {group.removeprefix('among those ')}"
    is_named = group.startswith("among ") and not group.startswith("among the ")
    return group.removeprefix("among ") if is_named else f"{context.persons} {group}"


def _after_one(verb: str) -> str:
    """Verbs are in the past tense, where only one word shows the number."""
    return re.sub(r"\bwere\b", "was", verb)


def show_the_direction(context: Context, subject: Subject) -> bool:
    """Whether the counts can themselves say which group is higher."""
    contrast = subject.contrast
    if contrast.comparison is None or contrast.is_adjusted or (context.case_control and subject.has_levels):
        return False
    side = {1: Verdict.HIGHER, -1: Verdict.LOWER}.get(_shares(context, subject)[2])
    return side is contrast.leading.verdict


def in_each_group(subject: Subject, figures: tuple[str, str], said: Said) -> tuple[str, bool]:
    """The groups are named once, and after that go by their order; and whether this is such a later time."""
    if said.is_new("groups", subject.anchor):
        return f"{figures[0]} {subject.groups.exposed} and {figures[1]} {subject.groups.unexposed_after}", False
    return f"{figures[0]} and {figures[1]}, respectively", True


def _what_is_counted(context: Context, subject: Subject) -> str:
    if context.case_control:
        who = subject.groups.exposed.replace("among those ", "", 1).replace("among the exposed", "exposed", 1)
        return f"proportion {who.replace('among ', 'of ', 1)}"
    if context.verb:
        return f"proportion {'who' if is_human(context.persons) else 'that'} {context.verb}"
    return f"{context.chance} of {context.results.outcome}"


def counts(context: Context, subject: Subject, said: Said, with_direction: bool = False) -> str | None:
    groups, contrast = subject.groups, subject.contrast
    if contrast.comparison is None:
        return None
    if context.case_control and subject.has_levels:
        a, b, c, d = subject.comparison.table.cells
        first, second = context.cases_and_noncases(a, b), context.cases_and_noncases(c, d)
        return f"there were {first} {groups.exposed}, and {second} {groups.unexposed}"
    the = " ".join(["the", *["crude"] * contrast.is_adjusted, *["weighted"] * context.is_survey])
    noun, (shares, fractions, _) = _what_is_counted(context, subject), _shares(context, subject)
    if with_direction and show_the_direction(context, subject) and not contrast.doubted_by_exact_test:
        said.is_new("groups", subject.anchor)
        sides = ("among cases", "among controls") if context.case_control else (groups.exposed, groups.unexposed_after)
        first, second = (f"{side} ({n}, {share})" for side, n, share in zip(sides, fractions, shares, strict=True))
        return f"{the} {noun} was {WAYS[contrast.leading.verdict]} {first} than {second}"
    first, second = (f"{share} ({n})" for n, share in zip(fractions, shares, strict=True))
    if context.case_control:
        return f"{the} {noun} was {first} among cases and {second} among controls"
    both, by_order = in_each_group(subject, (first, second), said)
    if by_order:
        is_plain = context.chance == "probability" or (context.is_clustered and context.chance == "risk")
        adjusted = tuple(context.style.share(risk, 1) for risk in contrast.standardised or ())
        if adjusted == tuple(shares) and not (context.is_survey or said.is_new("standardised", subject.anchor)):
            return f"the crude proportions ({fractions[0]} and {fractions[1]}) matched the standardised ones"
        return f"{the} {'proportions' if is_plain else plural(context.chance)} were {both}"
    return f"{the} {noun} was {both}"
