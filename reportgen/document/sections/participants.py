"""Who was analysed: the flow, the descriptive table and the epidemic curve."""

from collections.abc import Iterator

from reportgen.data.counts import Flow
from reportgen.document.context import Context
from reportgen.document.figures.epidemic import epidemic_figure
from reportgen.document.figures.flow import flow_steps
from reportgen.document.figures.flow_diagram import flow_drawing
from reportgen.document.model.blocks import Block, Figure, Paragraph
from reportgen.document.model.text import refer, sentences
from reportgen.document.prose import missing, participants
from reportgen.document.prose.matched_sets import idle_sets
from reportgen.document.prose.onset import onset_sentence
from reportgen.document.prose.phrases import citing
from reportgen.document.tables.characteristics import characteristics_table
from reportgen.sources.values import fold
from reportgen.spec import Study

MOST_REASONS = 3


def _before_the_data(context: Context, study: Study) -> str:
    """A reason may be any kind of phrase, so it stands in brackets."""
    count, reached = context.style.count, [*(stage.count for stage in study.flow[1:]), context.reached]
    losses = [(stage.count - left, stage.reason) for stage, left in zip(study.flow, reached, strict=True)]
    lost, opening = [each for each in losses if each[0]], f"Of the {count(study.flow[0].count)} {study.flow[0].label}"
    total = sum(number for number, _ in lost)
    told = f"{opening}, {count(total)} {'was' if total == 1 else 'were'} not included"
    if len(lost) > MOST_REASONS or not all(reason for _, reason in lost):
        return f"{told}."
    reasons = [reason if len(lost) == 1 else f"{reason}: {count(number)}" for number, reason in lost]
    return f"{told} ({'; '.join(map(str, reasons))})."


def _why_ineligible(context: Context, flow: Flow, study: Study) -> str | None:
    """Only in the author's words, and only if there are some for every criterion."""
    worded = {fold(column): words for column, words in study.exclusions.items()}
    used = [each for each in flow.exclusions if each.outside or each.missing]
    if len(used) > MOST_REASONS or any(each.outside and fold(each.column) not in worded for each in used):
        return None
    reasons = [(worded[fold(each.column)], each.outside) for each in used if each.outside]
    if reasons and (unknown := sum(each.missing for each in used)):
        reasons.append(("eligibility unknown", unknown))
    return "; ".join(why + (f": {context.style.count(n)}" if len(reasons) > 1 else "") for why, n in reasons) or None


def blocks(context: Context, study: Study) -> Iterator[Block]:
    flow, steps = context.results.flow, flow_steps(context, study)
    anyone_lost = any(step.lost for step in steps)
    described = characteristics_table(context) if context.results.characteristics else None
    lost_earlier = bool(study.flow) and study.flow[0].count > context.reached
    prepared = sentences(*participants.preparation(context, flow)) if flow else ""
    follows_others = lost_earlier and not prepared
    losses = participants.losses(context, flow, follows_others, _why_ineligible(context, flow, study)) if flow else None
    before = sentences(_before_the_data(context, study) if lost_earlier else None, prepared, losses)
    is_narrowed = bool(losses) or follows_others
    lacking = missing.missing_values(context, flow) if flow else None
    diagram, table = ["flow"] * anyone_lost, ["characteristics"] * bool(described)
    # Each is cited by the sentence whose figures it holds.
    one, with_people = context.results.table_one, list[str]()
    if one and not (one.by == "outcome" or context.case_control):
        with_people, table = table, []
    idle = idle_sets(context, before_adjustment=bool(missing.adjusted_sizes(context)))
    after = sentences(lacking, idle, missing.concordant_sets(context))
    if before:
        before, diagram = citing(before, refer(*diagram)), []
    elif after:
        after, diagram = citing(after, refer(*diagram)), []
    determiner = "the remaining" if is_narrowed else "the" if before else ""
    overview = participants.overview(context, determiner, refer(*with_people), with_further=True)
    yield Paragraph(
        sentences(
            before,
            citing(overview, refer(*diagram, *table)),
            *participants.further_outcomes(context),
            after,
            missing.among_those_left_out(context, flow) if flow and lacking else None,
            *map(onset_sentence, context.outcomes),
        )
    )
    if anyone_lost:
        spoken = " ".join(f"{'; '.join(lines)}." for step in steps for lines in (step.lost, step.lines) if lines)
        yield Figure("flow", f"Flow of {context.persons} through the study", spoken, flow_drawing(steps))
    if described:
        yield described
    yield from filter(None, map(epidemic_figure, context.outcomes))
