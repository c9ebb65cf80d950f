"""The order of the report."""

from collections.abc import Iterator, Mapping, Sequence

from reportgen.document.context import Context
from reportgen.document.model.blocks import Block, Document, Heading, Paragraph
from reportgen.document.model.numbering import captioned, numbered
from reportgen.document.model.text import cite, listed, refer, spelled
from reportgen.document.placeholders import published_and_citable
from reportgen.document.prose.methods.paragraph import statistical_paragraph
from reportgen.document.prose.phrases import citing
from reportgen.document.sections import key_results, participants, provenance, strobe, supplement
from reportgen.document.sections import results as results_section
from reportgen.document.sections.author_text import author_blocks
from reportgen.document.sections.provenance import Provenance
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
    study, (named, citable) = spec.study, published_and_citable(context)
    written = author_blocks(spec, citable)
    body = list(_paper(context, study, written))
    shown = {part.anchor for part in captioned(body)}
    body += [Heading(1, "Supplement", "supplement"), *supplement.blocks(context, shown)]
    places = {"title": "Title"} | {block.anchor: block.text for block in body if isinstance(block, Heading)}
    places |= {part.anchor: refer(part.anchor) for part in captioned(body)}
    items = list(strobe.checklist(context, study, written, places))

    introduction = (
        f"The checklist ({refer('checklist')}) records whether each item of the STROBE statement{cite('strobe')} is "
        "present, not whether it is adequate."
    )
    body += [Heading(1, "STROBE checklist", "strobe"), Paragraph(introduction, "lead-in")]
    body.append(strobe.checklist_table(items, places, study.design))
    if origin:
        body += [Heading(1, "Provenance", "provenance"), *provenance.blocks(origin, bool(context.compared))]

    blocks = numbered(body)
    subtitle = f"{_design(context)} study".capitalize()
    date = origin.date if origin else study.date
    return Document(study.title, subtitle, study.authors, date, study.paper, tuple(blocks), named), items


def _design(context: Context) -> str:
    return f"matched {context.results.design}" if context.all_matched else context.results.design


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


def _paper(context: Context, study: Study, written: Written) -> Iterator[Block]:
    yield Heading(1, "Key results", "key-results")
    yield from key_results.blocks(context)
    yield from _sections(written, "abstract", level=1)
    yield from _chapter("Introduction", written, "background", "objectives")
    yield from _methods(context, written)
    yield from _results(context, study, written)
    yield from _chapter("Discussion", written, "key_results", "limitations", "interpretation", "generalisability")
    yield from _sections(written, "funding", "sources", level=1)


def _methods(context: Context, written: Written) -> Iterator[Block]:
    results = context.results
    labels = ["the " * each.label.startswith("number of ") + each.label for each in results.exposures]
    exposures = listed(labels) if len(labels) <= 3 else f"{spelled(len(labels))} exposures"
    outcomes, *others = (outcome.results.outcome for outcome in context.outcomes)
    if others:
        further = listed(others) if len(others) <= 2 else f"{spelled(len(others))} other outcomes"
        outcomes += f" (the primary outcome){',' if len(others) == 2 else ' and'} {further}"
    yield Heading(1, "Methods", "methods")
    examined = f"This {_design(context)} study examined {outcomes} in relation to {exposures}."
    yield Paragraph(citing(examined, f"coding in {refer('coding')}" if results.coding else None))
    yield from _sections(written, "design", "setting", "participants", "matching", "variables", "measurement", "bias")
    yield from _sections(
        written, "study_size", "quantitative_variables", "confounders", "loss_to_follow_up", "sampling"
    )
    yield Heading(2, "Statistical analysis", "statistical-methods")
    yield Paragraph(statistical_paragraph(context))
    yield from _sections(written, "statistical_methods")


def _results(context: Context, study: Study, written: Written) -> Iterator[Block]:
    yield Heading(1, "Results", "results")
    yield Heading(2, "Participants", "participants")
    yield from participants.blocks(context, study)
    yield from _sections(written, "participation", "characteristics", "missing_data", "follow_up")
    yield from results_section.blocks(context)
    yield from _sections(written, "results")
