"""The results across all exposures: the key results, the worded results and the cautions."""

from collections.abc import Iterator

from reportgen.document.context import Context, Subject
from reportgen.document.model.blocks import Block, Finding, Items, Paragraph
from reportgen.document.model.text import bold, capitalised, listed, refer, sentences, spelled
from reportgen.document.prose import adjustment, cautions, paragraphs
from reportgen.document.prose.names import estimate_name
from reportgen.document.prose.phrases import uncertainty
from reportgen.document.sections import participants
from reportgen.findings.exposure import ExposureFindings


def key_results(context: Context) -> Iterator[Block]:
    yield Paragraph(sentences(participants.overview(context), _tally(context)))
    for found in context.findings.key_results:
        yield _key_result(context, found)


def _key_result(context: Context, found: ExposureFindings) -> Finding:
    subjects, text = context.subjects_of(found.exposure), paragraphs.key_result(context, found)
    row = subjects[0].contrast.row
    # No one figure stands for several levels, or for strata that differ.
    if len(subjects) > 1 or found.heterogeneous or row.estimate is None:
        return Finding(capitalised(subjects[0].name if len(subjects) == 1 else found.exposure.label), "", "", "", text)
    measure = capitalised(estimate_name(row, context.results.design))
    spread = "" if row.direction is None else uncertainty(context, row)
    return Finding(capitalised(subjects[0].name), measure, context.style.figures(row)[0], spread, text)


def _tally(context: Context) -> str | None:
    findings = context.findings
    shown = findings.key_results
    if len(shown) == len(findings.exposures):
        return None
    directions = [contrast.row.direction for contrast in findings.contrasts]
    excluding, undefined = sum(map(bool, directions)), directions.count(None)
    differing = [found.exposure.label for found in findings.exposures if found.heterogeneous]
    selection = f"The {spelled(len(shown))} exposures with the smallest {context.style.p_heading}s follow."
    if differing:
        selection = f"{spelled(len(shown)).capitalize()} exposures follow, those with differing strata first."
    return sentences(
        f"Of the {spelled(len(directions))} main estimates, {spelled(excluding) if excluding else 'none'} had a "
        f"{context.style.level} confidence interval that excluded 1 ({refer('summary')}); no allowance was made for "
        "multiplicity.",
        f"No interval could be computed for {spelled(undefined)} of them." if undefined else None,
        f"For {listed(differing)}, the odds ratio differed between strata." if differing else None,
        selection if len(findings.noteworthy) > len(shown) else None,
    )


def told_in_full(context: Context) -> list[Subject]:
    """The comparisons whose whole interpretation is among the worded results."""
    single = [found for found in context.findings.told_in_full if len(found.contrasts) == 1]
    return [subject for found in single for subject in context.subjects_of(found.exposure)]


def worded_results(context: Context) -> Iterator[Block]:
    shown = context.findings.told_in_full
    for found in shown:
        subjects = context.subjects_of(found.exposure)
        name = subjects[0].name if len(subjects) == 1 else found.exposure.label
        yield Paragraph(f"{bold(f'{capitalised(name)}.')} {paragraphs.exposure_result(context, found)}")
    if rest := [found for found in context.findings.exposures if found not in shown]:
        yield Paragraph(paragraphs.the_rest(context, rest))


def caution_list(context: Context) -> Items | None:
    """Each caution once, with the comparisons that it concerns."""
    concerned: dict[str, list[Subject]] = {}
    told = {found.exposure.id for found in context.findings.told_in_full}
    for subject in context.estimable:
        split = paragraphs.DEPENDS_ON_METHOD if subject.contrast.depends_on_method else None
        unsaid = None if subject.exposure.id in told else adjustment.failed_model(context, subject)
        for caution in filter(None, (unsaid, split, *cautions.cautions(context, subject))):
            concerned.setdefault(caution, []).append(subject)
    items = []
    for caution, subjects in concerned.items():
        exempt = [subject.name for subject in context.subjects if subject not in subjects]
        if len(subjects) == len(context.estimable):
            items.append(caution)
        elif 2 * len(exempt) < len(subjects):
            items.append(f"{caution} This applies to every comparison except {listed(exempt)}.")
        else:
            items.append(f"{caution} This applies to {listed([subject.name for subject in subjects])}.")
    return Items(tuple(items)) if items else None
