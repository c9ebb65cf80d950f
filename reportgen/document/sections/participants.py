"""Who was analysed: the flow, the descriptive table and the epidemic curve."""

from collections.abc import Iterator

from reportgen.document.context import Context
from reportgen.document.figures.epidemic import epidemic_figure
from reportgen.document.figures.flow import flow_steps
from reportgen.document.figures.flow_diagram import flow_drawing
from reportgen.document.model.blocks import Block, Figure, Paragraph
from reportgen.document.model.text import refer, sentences
from reportgen.document.prose import participants
from reportgen.document.prose.onset import onset_sentence
from reportgen.document.prose.phrases import citing
from reportgen.document.tables.characteristics import characteristics_table
from reportgen.spec import Study


def blocks(context: Context, study: Study) -> Iterator[Block]:
    flow, steps = context.results.flow, flow_steps(context, study)
    anyone_lost = any(step.lost for step in steps)
    described = characteristics_table(context) if context.results.characteristics else None
    before = sentences(*participants.preparation(context, flow), participants.losses(context, flow)) if flow else ""
    if study.flow and study.flow[0].count > context.reached:
        first, count = study.flow[0], context.style.count
        before = sentences(
            f"Of the {count(first.count)} {first.label}, {count(context.reached)} were in the data.", before
        )
    lacking = participants.missing_exposures(context, flow) if flow else None
    diagram, table = refer("flow") if anyone_lost else None, refer("characteristics") if described else None
    # Each is cited by the sentence whose figures it holds.
    one, with_people = context.results.table_one, None
    if one and not (one.by == "outcome" or context.case_control):
        with_people, table = table, None
    if lacking and one and one.left_out:
        lacking, table, with_people = citing(lacking, table or with_people), None, None
    after = sentences(lacking, participants.idle_sets(context), participants.missing_covariates(context))
    if after and not before:
        after, diagram = citing(after, diagram), None
    overview = participants.overview(context, bool(flow and (flow.ineligible or flow.missing)), with_people)
    yield Paragraph(
        sentences(
            citing(before, diagram),
            citing(overview, "; ".join(filter(None, [None if before else diagram, table]))),
            participants.further_outcomes(context),
            after,
            *map(onset_sentence, context.outcomes),
        )
    )
    if anyone_lost:
        spoken = " ".join(f"{'; '.join(lines)}." for step in steps for lines in (step.lost, step.lines) if lines)
        yield Figure("flow", f"Flow of {context.persons} through the study", spoken, flow_drawing(steps))
    if described:
        yield described
    yield from filter(None, map(epidemic_figure, context.outcomes))
