"""An exposure with several levels, or a spline: the estimates, in one sentence."""

import math
import re

from reportgen.analysis.estimates import MATCHED, STRATIFIED, UNADJUSTED
from reportgen.analysis.measures import RISK_RATIO
from reportgen.document.context import Context, Subject
from reportgen.document.model.text import listed, plain, sentences
from reportgen.document.prose.level_names import can_be_compared_with
from reportgen.document.prose.names import estimate_name, plural
from reportgen.document.prose.phrases import (
    among_everyone,
    for_outcome,
    in_series,
    in_turn,
    over_the_groups,
    sentence,
    series,
)
from reportgen.document.prose.said import Said
from reportgen.findings.adjustment import NOTABLE_LOSS
from reportgen.findings.exposure import ExposureFindings
from reportgen.findings.scale import far_apart

MOST_LEVELS_CITED = 6


def opening(context: Context, found: ExposureFindings, said: Said) -> str | None:
    """The phrase that says which analysis the estimates are from."""
    subject = next((s for s in context.subjects_of(found) if s.contrast.row.model == found.model), None)
    if subject is None:
        return None
    # Its tests keep those whom the separate levels predict perfectly, so no one number of people holds for it all.
    if not found.differences and found.has_shape and subject.contrast.model and subject.contrast.model.predicted:
        return said.adjustment(context, subject, found.model)
    if not found.differences:
        return said.analysis(context, subject, subject.contrast.row, of_one_level=False)
    together = over_the_groups(found)
    if (
        found.model == UNADJUSTED
        or (found.model == STRATIFIED and not found.differing_subgroups)
        or said.is_current(context, subject, found.model)
    ):
        return together
    return f"{together}, and {said.analysis(context, subject, subject.contrast.row, of_one_level=False)}"


def _cited(context: Context, found: ExposureFindings, briefly: bool) -> tuple[list[Subject], bool]:
    """Those with an estimate; of many, the lowest and the highest; and briefly, of a steady trend, only its end."""
    subjects = context.subjects_of(found)
    usable = [s for s in subjects if s.contrast.row.model == found.model and s.contrast.row.estimate is not None]
    trend = found.trend
    if briefly and trend and trend.is_even and usable == subjects:
        top = [subject for subject in usable if subject.level == trend.highest] or usable[-1:]
        if top[0].contrast.row.direction and not top[0].contrast.is_unstable:
            return top, False
    if len(usable) <= MOST_LEVELS_CITED:
        return usable, False
    ranked = sorted(usable, key=lambda subject: subject.contrast.row.estimate or 0)
    return [ranked[0], ranked[-1]], True


def _against(subject: Subject) -> str:
    """A name such as "primary" or "50 years" is no group that another could be compared with."""
    reference = subject.name_of_level(subject.groups.labels[1])
    if subject.has_levels and can_be_compared_with(plain(reference)):
        return f"compared with {reference}"
    if subject.has_levels and re.match("under |less than |below |[<≤]", reference):
        return f"compared with the lowest level ({reference})"
    return f"with {reference} as the reference"


def estimates(context: Context, found: ExposureFindings, said: Said, opening: str | None, briefly: bool) -> str | None:
    cited, is_range = _cited(context, found, briefly)
    if not cited:
        return None
    rows, exposure = [subject.contrast.row for subject in cited], found.exposure
    names = [s.groups.exposed if exposure.continuous else f"for {s.level_in_prose}" for s in cited]
    parts = series(context, rows, names)
    figures = f"ranged from {parts[0]} to {parts[1]}" if is_range else f"was {in_series(parts)}"
    name = estimate_name(rows[0], context.results.design)
    if any(subject.contrast.pools_nothing for subject in cited):
        name = f"stratified {context.name()}"
    if found.has_shape and all(row.estimate == math.inf for row in rows) and not exposure.counts.levels[0].cases:
        reference = f"the reference level ({cited[0].name_of_level(cited[0].groups.labels[1])})"
        none = f"there were no cases among the {context.people(exposure.counts.levels[0].total)} at {reference}"
        return said.citing(sentence(none, f"so every {context.name()} against it was infinite"), "estimates")
    if found.has_shape:  # that sentence has named the exposure and the outcome
        return said.citing(sentence(_against(cited[0]), f"the {name} {figures}"), "estimates", "curve")
    reference = f"with {cited[0].name_of_level(cited[0].groups.labels[1])} as the reference for {exposure.label}"
    kind = "" if opening else f"{rows[0].model} "
    return said.citing(
        sentence(opening, reference, f"the {kind}{for_outcome(context)} {figures}"), "estimates", "curve"
    )


def all_together(context: Context, found: ExposureFindings, briefly: bool) -> str | None:
    """Where comparing two levels at a time gives another picture than the usual regression would."""
    cited, _ = _cited(context, found, briefly)
    rows = [row for subject in cited if (row := subject.contrast.all_levels)]
    if len(rows) < len(cited) or not any(subject.contrast.depends_on_other_levels for subject in cited):
        return None
    name = f"{plural(context.name())} were" if len(rows) > 1 else f"{context.name()} was"
    told = (
        f"Each main {context.name()} uses only the {context.persons} at that level or the reference. "
        f"With all the levels in one conditional regression, the {name} {in_turn(context, rows)}"
    )
    pairs = zip(cited, rows, strict=True)
    if emerged := [s.level_in_prose for s, row in pairs if row.direction and not s.contrast.row.direction]:
        told += f"; the interval{'s' * (len(emerged) > 1)} for {in_series(emerged)} then excluded 1"
    return f"{told}."


def risks(context: Context, found: ExposureFindings) -> str | None:
    """At each level, unless there is so much else to tell that they are better left to the table."""
    counts, first = found.exposure.counts, context.subjects_of(found)[0]
    is_chief = len(context.subjects) == len(found.contrasts) or (context.findings.are_few and found.model == UNADJUSTED)
    if context.case_control or not (counts.level_labels and is_chief):
        return None
    style, parts = context.style, dict[str, float]()
    for index, (label, people) in enumerate(zip(counts.level_labels, counts.levels, strict=True)):
        cases, noncases = counts.weighted[index] if counts.weighted else (people.cases, people.noncases)
        fraction = f"{style.count(people.cases)} of {style.count(people.total)}{' sampled' * bool(counts.weighted)}"
        if people.total:
            share = cases / (cases + noncases) if cases else 0
            parts[f"{style.share(cases, cases + noncases)} ({fraction}) for {first.name_of_level(label)}"] = share
    kind = "crude " * (found.model != UNADJUSTED) + "weighted " * context.is_survey
    is_named = found.has_shape and found.model == UNADJUSTED  # by the sentence before
    of = f" of {context.results.outcome}" if not is_named else ""
    if len(parts) > MOST_LEVELS_CITED:
        lowest, highest = min(parts, key=parts.__getitem__), max(parts, key=parts.__getitem__)
        return f"The {kind}{context.chance}{of} ranged from {lowest} to {highest}."
    return f"The {kind}{context.chance}{of} was {in_series(list(parts))}."


def why_infinite(context: Context, found: ExposureFindings) -> str | None:
    levels = found.exposure.counts.levels
    if found.has_shape and all(each.row.estimate in (None, math.inf) for each in found.contrasts):
        return None  # as `estimates` has said
    if found.exposure.continuous or levels[0].cases or not any(each.leading.extreme for each in found.contrasts):
        return None
    return f"There were no cases among the {context.people(levels[0].total)} at the reference level."


def risk_ratios(context: Context, found: ExposureFindings, briefly: bool) -> str | None:
    """In the order of `estimates`, which they follow if they are of the same analysis."""
    cited, _ = _cited(context, found, briefly)
    rows = [subject.contrast.risk_ratio for subject in cited if subject.contrast.risk_ratio]
    if len(rows) < len(cited) or len({row.model for row in rows}) != 1:
        return None
    if not any(s.contrast.common_outcome for s in cited) or any(s.contrast.leading.extreme for s in cited):
        return None
    is_changed = any(far_apart(s.contrast.unadjusted, s.contrast.row) for s in cited)
    if rows[0].model != found.model and found.is_null and is_changed:  # a reader would blame the measure
        return None
    kind = "corresponding" if rows[0].model == found.model else rows[0].model
    name = context.name(RISK_RATIO)
    told = f"The {kind} {f'{plural(name)} were' if len(rows) > 1 else f'{name} was'} {in_turn(context, rows)}"
    if rows[0].model != found.model:  # so they come later in the paragraph
        places = [s.groups.exposed if found.exposure.continuous else f"for {s.level_in_prose}" for s in cited]
        return f"The {kind} {name} was {in_series(series(context, rows, places))}."
    for subject, row in zip(cited, rows, strict=True):
        if subject.contrast.disagrees_with(row):
            which = subject.groups.exposed if found.exposure.continuous else f"for {subject.level_in_prose}"
            stands = "excluded" if row.direction else "included"
            interval = f"the interval {which}" if len(rows) > 1 else "its interval"
            return f"{told}; {interval}, unlike that of the odds ratio, {stands} 1."
    return f"{told}."


def without_estimate(context: Context, found: ExposureFindings) -> str:
    subjects = context.subjects_of(found)
    by_reason: dict[str, list[str]] = {}
    for subject in subjects:
        row, table = subject.contrast.row, subject.contrast.unadjusted.table
        if row.estimate is None and row.model == found.model:
            reason = context.in_design(row.reason)
            if table and not all(table.margins[:2]):
                reason = "no one was at the reference level" if table.margins[0] else "no one was at that level"
            elif table and table.empty_margin:
                reason = f"{context.in_design(table.empty_margin)} at that level or the reference"
            by_reason.setdefault(reason, []).append(subject.level_in_prose)
    named = (
        "" if any(subject.contrast.row.estimate is not None for subject in subjects) else f" of {found.exposure.label}"
    )
    return sentences(
        *(
            f"For {listed(names)}{named}, the {context.name()} was not estimable because {why}."
            for why, names in by_reason.items()
        )
    )


def unadjusted(context: Context, found: ExposureFindings, briefly: bool) -> str | None:
    """A clause with those estimates, where adjustment changed a conclusion or the size of an association."""
    subjects = context.subjects_of(found)
    lost = [subject for subject in subjects if subject.contrast.only_crude_excludes_null]
    if briefly:  # a reversal, or where it would otherwise seem that nothing had ever been seen
        with_lost = found.is_null or any(subject.contrast.has_reversed for subject in subjects)
        subjects = [subject for subject in subjects if subject.contrast.has_reversed or (with_lost and subject in lost)]
    rows = [step.unadjusted for subject in subjects if (step := subject.contrast.adjustment)]
    has_moved = any(each.has_moved for each in found.contrasts) or (found.trend and found.trend.unadjusted)
    if not ((lost or has_moved) and 0 < len(rows) == len(subjects) <= MOST_LEVELS_CITED):
        return None
    names = [s.groups.exposed if found.exposure.continuous else f"for {s.level_in_prose}" for s in subjects]
    told = (
        f"the {'matched ' * (rows[0].model == MATCHED)}{context.name()} was {in_series(series(context, rows, names))}"
    )
    steps = [step for subject in subjects if (step := subject.contrast.adjustment)]
    if any(step.incomplete > NOTABLE_LOSS * step.unadjusted.n for step in steps):
        told = f"{among_everyone(context, subjects[0], found.exposure.counts.total)}, {told}"
    joint = [step.same_people for step in steps if step.same_people.lower is not None and not step.incomplete]
    if rows[0].model == MATCHED and len(joint) == len(rows) and not (briefly or lost or found.exposure.continuous):
        # The matched estimates take two levels at a time, so their step to the adjusted ones is not adjustment's.
        figures = in_series(series(context, joint, names))
        return f"with all the levels in one regression, the matched {context.name()} was {figures}"
    turned = [name for name, subject in zip(names, subjects, strict=True) if subject.contrast.has_reversed]
    if not turned or (found.trend and found.trend.reversed):  # which has its own sentence
        return told
    if turned == names:
        return f"{told}, in the opposite direction"
    return f"{told}; the direction {in_series(turned)} was thus the opposite of the adjusted one"
