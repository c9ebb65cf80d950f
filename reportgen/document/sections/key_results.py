"""Page one: at most three findings, each true when read alone."""

from collections.abc import Iterator
from itertools import islice

from reportgen.document.context import Context
from reportgen.document.model.blocks import Block, Finding, Paragraph
from reportgen.document.model.text import capitalised, listed, refer, sentences, spelled
from reportgen.document.prose import paragraphs, together
from reportgen.document.prose.matched_sets import few_usable
from reportgen.document.prose.names import estimate_name
from reportgen.document.prose.participants import overview
from reportgen.document.prose.phrases import groups_that_differ, uncertainty
from reportgen.document.prose.said import Said
from reportgen.findings.exposure import ExposureFindings
from reportgen.findings.study import MOST_KEY_RESULTS


def _stands(found: ExposureFindings) -> bool:
    return found.noteworthy and not all(contrast.doubted_by_exact_test for contrast in found.contrasts)


def _chosen(context: Context) -> list[tuple[Context, ExposureFindings]]:
    """The primary outcome's first; if that is null, its others that are not; and then the clearest of all the rest."""
    every = [(outcome, found) for outcome in context.outcomes for found in outcome.findings.key_results]
    ranked = sorted(every[1:], key=lambda pair: (not pair[1].noteworthy, round(pair[1].smallest_log10_p, 6)))
    if len(every) > MOST_KEY_RESULTS:  # there would be no reason for choosing one null result over another
        ranked = [pair for pair in ranked if _stands(pair[1]) or pair[0] is context]
    own = (
        []
        if every and every[0][1].noteworthy
        else [pair for pair in ranked if pair[0] is context and pair[1].noteworthy]
    )
    kept = list(dict.fromkeys(found for _, found in (*every[:1], *own, *ranked)))[:MOST_KEY_RESULTS]
    return [pair for pair in every if pair[1] in kept]


def blocks(context: Context) -> Iterator[Block]:
    chosen = [(outcome, found) for outcome, found in _chosen(context) if found.contrasts]
    yield Paragraph(
        sentences(
            overview(context), _lost(context), few_usable(context), _tally(context, [found for _, found in chosen])
        )
    )
    if not chosen and len(context.outcomes) == 1:  # there is nothing to single out
        told = together.not_associated(context, context.findings.exposures, Said(), follows_a_list=False)
        yield from map(Paragraph, islice(told, 1))
    for outcome, found in chosen:
        yield _finding(outcome, found, with_outcome=len(context.outcomes) > 1)


def _lost(context: Context) -> str | None:
    """Where a fifth or more had no outcome."""
    flow = context.results.flow
    if flow is None or not flow.missing or 4 * flow.missing < flow.analysed:
        return None
    primary = "primary " * (len(context.outcomes) > 1)
    return f"A further {context.style.count(flow.missing)} had no data on the {primary}outcome."


def _finding(context: Context, found: ExposureFindings, with_outcome: bool) -> Finding:
    subject, text = context.subjects_of(found)[0], paragraphs.key_result(context, found)
    name, row = subject.name if found.is_single else found.exposure.label, subject.contrast.row
    label = capitalised(f"{name} and {context.results.outcome}" if with_outcome else name)
    if not paragraphs.has_one_figure(found):
        return Finding(label, "", "", "", text)
    measure = capitalised(estimate_name(row, context.results.design))
    if row.per:
        measure += f" {subject.level}"
    if row.measure == "risk-difference":
        measure += " (percentage points)"
    spread = "" if row.direction is None else uncertainty(context, row)
    return Finding(label, measure, context.style.figures(row)[0], spread, text)


def _name(context: Context, found: ExposureFindings) -> str:
    outcome = next(each.results.outcome for each in context.outcomes if found in each.findings.exposures)
    return f"{found.exposure.label} with {outcome}" if len(context.outcomes) > 1 else found.exposure.label


def _tally(context: Context, chosen: list[ExposureFindings]) -> str | None:
    shown = len(chosen)
    exposures = [found for outcome in context.outcomes for found in outcome.findings.exposures]
    if shown == len(exposures):
        return None
    directions = [contrast.row.direction for found in exposures for contrast in found.contrasts]
    excluding, undefined = sum(map(bool, directions)), directions.count(None)
    differing = [found for found in exposures if found.differences]
    untold = [found for found in differing if found not in chosen]
    selection = f"The {spelled(shown)} exposures with the smallest {context.style.p_heading}s follow."
    if differing or len(context.outcomes) > 1 or any(found.hints or not found.is_single for found in exposures):
        selection = "A selection of the findings follows."
    total, interval = (
        spelled(len(directions)),
        f"a {context.style.level} confidence interval that excluded {context.null}",
    )
    count = f"Of the {total} main estimates, {spelled(excluding) if excluding else 'none'}"
    return sentences(
        f"{f'All {total} main estimates' if excluding == len(directions) else count} had {interval} "
        f"({refer('summary')}){'; the intervals make no allowance for multiplicity' if excluding else ''}.",
        f"No interval could be computed for {spelled(undefined)} of them." if undefined else None,
        f"For {listed(list(dict.fromkeys(_name(context, found) for found in untold)))}, the association differed "
        f"between {groups_that_differ(untold)}."
        if untold
        else None,
        selection if any(found.noteworthy and found not in chosen for found in exposures) else None,
    )
