"""The order of the report."""

from collections.abc import Iterator, Mapping, Sequence

from reportgen.document.context import Context
from reportgen.document.figures.estimates import summary_forest
from reportgen.document.model.blocks import Block, Document, Heading, Paragraph
from reportgen.document.model.numbering import captioned, numbered
from reportgen.document.model.text import cite, listed, refer, spelled
from reportgen.document.prose import methods_text
from reportgen.document.sections import details, other_measures, participants, provenance, strobe, summary, worked
from reportgen.document.sections.author_text import author_blocks
from reportgen.document.sections.provenance import Provenance
from reportgen.document.tables.coding import coding_table
from reportgen.document.tables.estimates import levels_table, summary_table
from reportgen.document.variables import variables
from reportgen.spec import Spec, Study

Written = Mapping[str, Sequence[Block]]
_SECTION_TITLES = {
    "design": "Study design",
    "participants": "Eligibility and selection",
    "quantitative_variables": "Quantitative variables",
    "confounders": "Choice of confounders",
    "loss_to_follow_up": "Loss to follow-up",
    "statistical_methods": "Further methods",
    "follow_up": "Follow-up",
    "results": "Further results",
    "key_results": "Principal findings",
}


def compose(spec: Spec, context: Context, origin: Provenance | None) -> tuple[Document, list[strobe.Item]]:
    study, named = spec.study, variables(context)
    written = author_blocks(spec, named)
    body = list(_body(context, study, written))
    places = {"title": "Title"} | {block.anchor: block.text for block in body if isinstance(block, Heading)}
    places |= {part.anchor: refer(part.anchor) for part in captioned(body)}
    items = list(strobe.checklist(context, study, written, places))

    appendices: list[tuple[str, str, list[Block]]] = []
    if subject := next(filter(worked.can_be_worked, [*summary.told_in_full(context), *context.subjects]), None):
        appendices.append(("Worked Cornfield calculation", "calculation", list(worked.blocks(context, subject))))
    introduction = (
        f"{refer('checklist')} shows where this report addresses each item of the STROBE statement.{cite('strobe')} "
        "It records whether an item is present, not whether it is adequate."
    )
    table = strobe.checklist_table(items, places, study.design)
    appendices.append(("STROBE checklist", "strobe", [Paragraph(introduction, "lead-in"), table]))
    if origin:
        appendices.append(("Provenance", "provenance", list(provenance.blocks(origin))))
    for letter, (title, anchor, blocks) in zip("ABC", appendices, strict=False):
        body += [Heading(1, f"Appendix {letter}. {title}", anchor), *blocks]

    blocks = numbered(body)
    subtitle = f"{'Matched ' * context.all_matched}{study.design} study".capitalize()
    date = origin.date if origin else study.date
    return Document(study.title, subtitle, study.authors, date, study.paper, tuple(blocks), named), items


def _sections(written: Written, *keys: str, level: int = 2) -> Iterator[Block]:
    for key in keys:
        if key in written:
            yield Heading(level, _SECTION_TITLES.get(key, key.replace("_", " ").capitalize()), f"text-{key}")
            for block in written[key]:
                yield Heading(level + 1, block.text) if isinstance(block, Heading) else block


def _chapter(title: str, written: Written, *keys: str) -> Iterator[Block]:
    if any(key in written for key in keys):
        yield Heading(1, title, title.lower())
        yield from _sections(written, *keys)


def _body(context: Context, study: Study, written: Written) -> Iterator[Block]:
    yield Heading(1, "Key results", "key-results")
    yield from summary.key_results(context)
    yield from _sections(written, "abstract", level=1)
    yield from _chapter("Introduction", written, "background", "objectives")
    yield from _methods(context, written)
    yield from _results(context, study, written)
    yield from _chapter("Discussion", written, "key_results", "limitations", "interpretation", "generalisability")
    yield from _sections(written, "funding", "sources", level=1)
    yield Heading(1, "Supplement", "supplement")
    yield Heading(1, "Analysis of each exposure" if len(study.exposures) > 1 else "Detailed analysis", "exposures")
    featured = summary.told_in_full(context)
    for subject in context.subjects:
        yield from details.blocks(context, subject, subject in featured)


def _methods(context: Context, written: Written) -> Iterator[Block]:
    results = context.results
    labels = [exposure.label for exposure in results.exposures]
    exposures = listed(labels) if len(labels) <= 3 else f"{spelled(len(labels))} exposures"
    coded = f" {refer('coding')} shows how each variable was coded." if results.coding else ""
    yield Heading(1, "Methods", "methods")
    design = f"{'matched ' * context.all_matched}{results.design}"
    yield Paragraph(f"This {design} study examined {results.outcome} in relation to {exposures}.{coded}")
    yield from _sections(written, "design", "setting", "participants", "matching", "variables", "measurement", "bias")
    yield from _sections(
        written, "study_size", "quantitative_variables", "confounders", "loss_to_follow_up", "sampling"
    )
    yield Heading(2, "Statistical analysis", "statistical-methods")
    yield from map(Paragraph, methods_text.paragraphs(context))
    if results.coding:
        yield coding_table(context)
    yield from _sections(written, "statistical_methods")


def _results(context: Context, study: Study, written: Written) -> Iterator[Block]:
    yield Heading(1, "Results", "results")
    yield Heading(2, "Participants", "participants")
    yield from participants.blocks(context, study)
    yield from _sections(written, "participation", "characteristics", "missing_data", "follow_up")
    yield Heading(2, "Odds ratios", "odds-ratios")
    forest = summary_forest(context)
    drawn = f", and {refer('forest')} shows them as a forest plot" if forest else ""
    yield Paragraph(f"{refer('summary')} gives the counts and the estimates{drawn}.", "lead-in")
    yield from summary.worded_results(context)
    yield summary_table(context)
    yield from forest
    if across_levels := levels_table(context):
        yield Paragraph(f"{refer('levels')} takes each exposure’s levels together.", "lead-in")
        yield across_levels
    if not context.case_control:
        yield Heading(2, f"{context.frequency.capitalize()} ratios and differences", "other-measures")
        yield from other_measures.risk_blocks(context)
    if e_values := list(other_measures.e_value_blocks(context)):
        yield Heading(2, "Unmeasured confounding", "confounding")
        yield from e_values
    if cautions := summary.caution_list(context):
        yield Heading(2, "Cautions", "cautions")
        yield cautions
    yield from _sections(written, "results")
