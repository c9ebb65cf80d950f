"""The paper's results, after the participants."""

from collections.abc import Iterator

from reportgen.document.context import Context
from reportgen.document.figures.estimates import subgroup_forest, summary_forest
from reportgen.document.figures.spline import spline_figures
from reportgen.document.model.blocks import Block, Figure, Grid, Heading, Paragraph
from reportgen.document.model.text import anchors_cited, refer, sentences
from reportgen.document.prose import cautions, fractions, missing, paragraphs, sensitivity, subgroups, together
from reportgen.document.prose.phrases import citing, lower_first
from reportgen.document.prose.said import Said
from reportgen.document.sections import caution_lists, comparison
from reportgen.document.tables.estimates import summary_table
from reportgen.document.tables.further import fractions_table, sensitivity_table
from reportgen.findings.exposure import ExposureFindings


def blocks(context: Context) -> Iterator[Block]:
    yield Heading(2, "Main results", "odds-ratios")
    yield from _main(context)
    if context.results.attributable and (table := fractions_table(context)):
        yield Paragraph(sentences(citing(fractions.sentence(context), refer(table.anchor)), fractions.remark(context)))
        yield table
    yield from _subgroups(context)
    if context.findings.robustness:
        yield Heading(2, "Sensitivity analyses", "sensitivity-results")
        yield Paragraph(sensitivity.paragraph(context, refer("sensitivity")))
        yield sensitivity_table(context)
    if comparison.is_in_paper(context) and (compared := list(comparison.blocks(context))):
        yield Heading(2, "Comparison of interval methods", "method-comparison")
        yield from compared


def _paragraphs(context: Context, said: Said, curves: list[Figure]) -> Iterator[str]:
    """One outcome's."""
    findings, in_full = context.findings, context.told_in_full

    def draw(found: ExposureFindings) -> None:
        drawn = list(spline_figures(context, found))
        said.owe("curve", *(figure.anchor for figure in drawn))
        curves.extend(drawn)

    for found in (found for found in in_full if found.contrasts):
        draw(found)
        if found.differing_subgroups and _subgroups_told_with_main(context):
            said.owe("subgroups", *_subgroup_places(context) * said.is_new("subgroups", context.prefix))
        elif found.differing_subgroups:
            said.owe("subgroups", f"{context.prefix}subgroups")
        for subject in context.subjects_of(found):
            is_told = subject.contrast.between_strata or (found.is_single and subject.contrast.homogeneity)
            if is_told and not context.prefix and subject in context.compared:
                said.owe(f"strata-{subject.anchor}", f"strata-{subject.anchor}")
        told = sentences(together.clearest(context, found), paragraphs.exposure_result(context, found, said))
        yield said.citing(told)
    rest = [found for found in findings.exposures if found not in in_full]
    alike = list(together.associated(context, [found for found in rest if found.noteworthy], said))
    alike += together.not_associated(context, [found for found in rest if not found.noteworthy], said, bool(alike))
    if alike:
        if context.prefix and context.results.outcome not in alike[0]:
            alike[0] = f"With {context.results.outcome} as the outcome, {lower_first(alike[0])}"
        alike[0] = said.citing(alike[0])
        for found in rest:
            draw(found)
        yield said.citing(sentences(*alike))


def _main(context: Context) -> Iterator[Block]:
    curves: list[Figure] = []
    # One comparison's estimates need no plot in the paper.
    forest = summary_forest(context) if sum(len(outcome.subjects) for outcome in context.outcomes) > 1 else []
    counts = comparison.counts_without_a_comparison(context)
    said = Said(missing.size_of_adjusted_analyses(context))
    said.tells_multiplicity = cautions.is_only_one_lost(context)
    said.owe("estimates", "summary", *(table.anchor for table in counts), *(figure.anchor for figure in forest[:1]))
    brief = together.unremarkable_outcomes(context)
    in_full = (outcome for outcome in context.outcomes if not any(outcome is each for each in brief))
    told = [each for outcome in in_full for each in _paragraphs(outcome, said, curves)]
    told += [together.of_outcomes(brief, said)] if brief else []
    yield from map(Paragraph, told)
    if warnings := sentences(
        cautions.after_multiplicity(context), *caution_lists.about_accuracy(context), cautions.exact_tests(context)
    ):
        yield Paragraph(warnings)
    cited = anchors_cited("".join(told))
    figures = [*forest, *curves, *(subgroup_forest(context) if _subgroups_told_with_main(context) else ())]

    def first_cited(part: Grid | Figure) -> int:
        anchor = part.anchor.partition("-part-")[0]
        return cited.index(anchor) if anchor in cited else len(cited)

    yield from sorted([summary_table(context), *counts, *comparison.strata_that_differ(context)], key=first_cited)
    yield from sorted(figures, key=first_cited)


def _subgroups_told_with_main(context: Context) -> bool:
    """Subgroup analyses that all found a difference need no section of their own."""
    tested = [found for found in context.findings.exposures if found.interactions]
    return bool(tested) and all(len(found.interactions) == len(found.differing_subgroups) for found in tested)


def _subgroups(context: Context) -> Iterator[Block]:
    tested = [outcome for outcome in context.outcomes if any(f.interactions for f in outcome.findings.exposures)]
    said, name_outcome = Said(), len(context.outcomes) > 1
    told = [citing(subgroups.paragraph(each, name_outcome, said), refer(*_subgroup_places(each))) for each in tested]
    if as_one := subgroups.of_every_outcome(context, _subgroup_places):
        told = [as_one]
    if any(told):
        yield Heading(2, "Subgroups", "subgroup-results")
        yield Paragraph(sentences(*told))
    if not _subgroups_told_with_main(context):
        yield from subgroup_forest(context)


def _subgroup_places(context: Context) -> list[str]:
    """A further outcome's subgroups are only in the supplement."""
    drawn = [] if context.prefix else subgroup_forest(context)[:1]
    return [*(figure.anchor for figure in drawn), f"{context.prefix}subgroups"]
