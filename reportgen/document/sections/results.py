"""The paper's results, after the participants."""

from collections.abc import Iterator

from reportgen.document.context import Context
from reportgen.document.figures.estimates import subgroup_forest, summary_forest
from reportgen.document.figures.spline import spline_anchor, spline_figures
from reportgen.document.model.blocks import Block, Figure, Heading, Paragraph
from reportgen.document.model.text import capitalised, refer, sentences
from reportgen.document.prose import fractions, paragraphs, sensitivity, subgroups, together
from reportgen.document.prose.adjustment import NON_COLLAPSIBILITY
from reportgen.document.prose.phrases import citing, lower_first
from reportgen.document.sections import caution_lists, comparison
from reportgen.document.tables.estimates import summary_table
from reportgen.document.tables.further import fractions_table, sensitivity_table


def blocks(context: Context) -> Iterator[Block]:
    yield Heading(2, "Main results", "odds-ratios")
    yield from _main(context)
    if context.results.attributable and (table := fractions_table(context)):
        yield Paragraph(citing(fractions.sentence(context), refer(table.anchor)))
        yield table
    yield from _subgroups(context)
    if context.findings.robustness:
        yield Heading(2, "Sensitivity analyses", "sensitivity-results")
        yield Paragraph(citing(sensitivity.paragraph(context), refer("sensitivity")))
        yield sensitivity_table(context)
    if comparison.is_in_paper(context) and (compared := list(comparison.blocks(context))):
        yield Heading(2, "Comparison of interval methods", "method-comparison")
        yield from compared


def _paragraphs(context: Context, curves: list[Figure]) -> Iterator[list[str]]:
    """One outcome's, each as its sentences."""
    findings = context.findings
    for found in (found for found in findings.told_in_full if found.contrasts):
        told = paragraphs.exposure_result(context, found)
        if drawn := list(spline_figures(context, found)):
            at = min(len(told), max(paragraphs.position_of_estimates(found), 1)) - 1
            told[at] = citing(told[at], refer(spline_anchor(context, found)))
        curves += drawn
        if found.differing_subgroups and _subgroups_told_with_main(context):
            at = min(len(told), len(found.differences)) - 1
            told[at] = citing(told[at], _subgroup_places(context))
        yield told
    rest = [found for found in findings.exposures if found not in findings.told_in_full]
    undiscussed = [figure for found in rest for figure in spline_figures(context, found)]
    curves += undiscussed
    alike = list(together.associated(context, [found for found in rest if found.noteworthy]))
    alike += together.not_associated(context, [found for found in rest if not found.noteworthy])
    if alike and context.prefix and not findings.told_in_full:
        alike[0] = f"With {context.results.outcome} as the outcome, {lower_first(alike[0])}"
    if alike:
        yield [*alike[:-1], citing(alike[-1], "; ".join(refer(figure.anchor) for figure in undiscussed))]


def _without_repeats(context: Context, text: str, earlier: list[list[str]]) -> str:
    """A paragraph is written to be read alone, but in the paper some things need saying only once."""
    sizes = {contrast.row.n for outcome in context.outcomes for contrast in outcome.findings.contrasts}
    once = [NON_COLLAPSIBILITY, *([f"({context.people(min(sizes))})"] if len(sizes) == 1 else [])]
    for part in once:
        if any(part in sentence for paragraph in earlier for sentence in paragraph):
            text = text.replace(f" {part}", "")
    return text


def _main(context: Context) -> Iterator[Block]:
    curves: list[Figure] = []
    told, forest = (
        [each for outcome in context.outcomes for each in _paragraphs(outcome, curves)],
        summary_forest(context),
    )
    if sum(len(outcome.subjects) for outcome in context.outcomes) == 1:
        forest = []  # one comparison's estimates need no plot in the paper
    counts = comparison.counts_without_a_comparison(context)
    places = "; ".join(
        map(refer, ["summary", *(table.anchor for table in counts), *(figure.anchor for figure in forest[:1])])
    )
    for index, paragraph in enumerate(told):
        if not index:
            # The main table holds overall estimates, so it is not cited for those of strata or subgroups.
            leading = context.findings.told_in_full[:1]
            at = min(paragraphs.position_of_estimates(leading[0]) if leading else 0, len(paragraph) - 1)
            paragraph[at] = citing(paragraph[at], places)
        yield Paragraph(_without_repeats(context, capitalised(sentences(*paragraph)), told[:index]))
    if warnings := sentences(*caution_lists.about_accuracy(context)):
        yield Paragraph(warnings)
    yield summary_table(context)
    yield from counts
    text = "".join(sentence for paragraph in told for sentence in paragraph)
    figures = [*forest, *curves, *(subgroup_forest(context) if _subgroups_told_with_main(context) else ())]

    def first_cited(figure: Figure) -> int:
        reference = refer(figure.anchor.partition("-part-")[0])
        return text.index(reference) if reference in text else len(text)

    yield from sorted(figures, key=first_cited)


def _subgroups_told_with_main(context: Context) -> bool:
    """A lone subgroup analysis that found a difference needs no section of its own."""
    exposures = context.findings.exposures
    return sum(len(found.interactions) for found in exposures) == 1 and any(f.differing_subgroups for f in exposures)


def _subgroups(context: Context) -> Iterator[Block]:
    told = [
        citing(subgroups.paragraph(outcome, len(context.outcomes) > 1), _subgroup_places(outcome))
        for outcome in context.outcomes
        if any(found.interactions for found in outcome.findings.exposures)
    ]
    if as_one := subgroups.of_every_outcome(context):
        tested = (outcome for outcome in context.outcomes if any(f.interactions for f in outcome.findings.exposures))
        told = [citing(as_one, "; ".join(map(_subgroup_places, tested)))]
    if any(told):
        yield Heading(2, "Subgroups", "subgroup-results")
        yield Paragraph(subgroups.joined(told))
    if not _subgroups_told_with_main(context):
        yield from subgroup_forest(context)


def _subgroup_places(context: Context) -> str:
    """A further outcome's subgroups are only in the supplement."""
    drawn = [] if context.prefix else subgroup_forest(context)[:1]
    return "; ".join([*(refer(figure.anchor) for figure in drawn), refer(f"{context.prefix}subgroups")])
