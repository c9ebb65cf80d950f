"""The supplement's analyses: everything that the paper leaves out."""

from collections.abc import Collection, Iterable, Iterator

from reportgen.document.context import Context
from reportgen.document.figures.estimates import summary_forest
from reportgen.document.model.blocks import Block, Grid, Heading, Items, Paragraph, SideBySide
from reportgen.document.prose import further_methods, participants, withheld
from reportgen.document.sections import caution_lists, comparison, details, other_measures, worked
from reportgen.document.tables.coding import coding_table
from reportgen.document.tables.further import fractions_table, sensitivity_definitions
from reportgen.document.tables.levels import levels_table
from reportgen.document.tables.subgroups import joint_table, subgroup_table


def _part(title: str, anchor: str, content: Iterable[Block | None]) -> list[Block]:
    found = [block for block in content if block]
    return [Heading(1, title, anchor), *found] if found else []


def _not_yet_shown(content: Iterable[Block], shown: Collection[str]) -> Iterator[Block]:
    for block in content:
        parts = (block.left, block.right) if isinstance(block, SideBySide) else (block,)
        new = [part for part in parts if not (isinstance(part, Grid) and part.anchor in shown)]
        yield from [block] if len(new) == len(parts) else new


def blocks(context: Context, in_the_paper: Collection[str]) -> Iterator[Block]:
    """`in_the_paper` are the anchors of the tables and figures that need not come again."""
    outcomes, cautions = context.outcomes, tuple(caution_lists.every_caution(context))
    methods = [
        *map(Paragraph, filter(None, (*further_methods.paragraphs(context), sensitivity_definitions(context)))),
        Paragraph(skipped) if (skipped := participants.skipped_rows(context)) else None,
        Paragraph(told) if (told := withheld.paragraph(context)) else None,
        coding_table(context) if context.results.coding else None,
    ]
    yield from _part("Supplementary methods", "supplementary-methods", methods)
    yield from _part("Cautions", "cautions", [Items(cautions) if cautions else None])
    risks = [] if context.case_control else other_measures.risk_blocks(context)
    forest = [] if "forest" in in_the_paper else summary_forest(context)
    measures = [*forest, *risks, *map(other_measures.model_measures, outcomes), *map(fractions_table, outcomes[1:])]
    yield from _part("Further estimates", "other-measures", measures)
    yield from _part("Levels and trends", "levels-and-trends", map(levels_table, outcomes))
    subgroups = (table(outcome) for outcome in outcomes for table in (subgroup_table, joint_table))
    yield from _part("Subgroups in full", "subgroups-in-full", subgroups)
    yield from _part("Unmeasured confounding", "confounding", other_measures.e_value_blocks(context))
    yield from _part("Comparison of interval methods", "method-comparison", comparison.left_to_supplement(context))
    each = _not_yet_shown(
        (block for subject in context.tabled for block in details.blocks(context, subject)), in_the_paper
    )
    yield from _part(
        "Each comparison in full" if len(context.tabled) > 1 else "The comparison in full", "exposures", each
    )
    leading = [subject for found in context.findings.key_results for subject in context.subjects_of(found)]
    if subject := next(
        (s for s in (*leading, *context.compared) if s in context.compared and worked.can_be_worked(s)), None
    ):
        yield from _part("Worked Cornfield calculation", "calculation", worked.blocks(context, subject))
