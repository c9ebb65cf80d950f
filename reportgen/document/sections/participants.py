"""Who was analysed: the flow and the descriptive table."""

from collections.abc import Iterator

from reportgen.data.counts import Flow
from reportgen.document.context import Context
from reportgen.document.figures.flow import flow_steps
from reportgen.document.figures.flow_diagram import flow_drawing
from reportgen.document.model.blocks import Block, Figure, Paragraph
from reportgen.document.model.text import listed, refer, sentences
from reportgen.document.tables.characteristics import characteristics_table
from reportgen.spec import Study


def overview(context: Context) -> str:
    style, results = context.style, context.results
    if context.participants is None:
        totals = sorted(exposure.counts.total for exposure in results.exposures)
        if totals[0] == totals[-1]:
            return f"Each table held {style.count(totals[0], 'participant')}."
        return f"The tables held from {style.count(totals[0])} to {style.count(totals[-1], 'participant')}."
    cases, noncases = context.participants
    if context.case_control:
        controls = style.count(noncases, "control")
        return f"The study included {style.count(cases, 'case')} of {results.outcome} and {controls}."
    total = cases + noncases
    affected = f"{style.count(cases)} ({style.share(cases, total)})" if cases else "none"
    return f"The study included {style.count(total, 'participant')}, of whom {affected} had {results.outcome}."


def _preparation(context: Context, flow: Flow) -> Iterator[str]:
    """How the file's rows became people."""
    preparation, count = flow.preparation, context.style.count
    if preparation is None:
        return
    if preparation.skipped:
        yield f"Reading the data skipped {count(preparation.skipped, 'row')}."
    if preparation.repeats_removed:
        rows, people = count(flow.read + preparation.repeats_removed, "row"), count(flow.read, "person", "people")
        if preparation.repeats == "combine":
            yield f"The data held {rows} for {people}, and each person’s rows were combined."
        else:
            repeats = count(preparation.repeats_removed, "repeated row")
            yield f"The data held {rows} for {people}; keeping each person’s {preparation.repeats} removed {repeats}."
    for joined in preparation.joins or ():
        linked = f"The data were linked to {joined.file} by {listed(joined.by)}"
        if joined.unmatched:
            # A weighted row stands for several people.
            who = count(joined.unmatched, "row") if flow.weight else count(joined.unmatched, "person", "people")
            yield f"{linked}; {who} had no match, and so no values from that file."
        else:
            yield f"{linked}, and everyone had a match."
        if joined.repeats_removed:
            yield f"Reducing that file to one row for each key removed {count(joined.repeats_removed, 'row')}."
        if joined.unused:
            yield f"In that file, {count(joined.unused, 'row')} matched no one."


def blocks(context: Context, study: Study) -> Iterator[Block]:
    results, style, flow = context.results, context.style, context.results.flow
    text = [overview(context)]
    if flow:
        left_out = [(flow.ineligible, "ineligible"), (flow.missing, "missing the outcome")]
        losses = [f"{style.count(count)} {'was' if count == 1 else 'were'} {why}" for count, why in left_out if count]
        if losses:
            text.insert(0, f"Of {style.count(flow.read, 'person', 'people')} in the data, {listed(losses)}.")
        text[:0] = _preparation(context, flow)
        incomplete = [e for e in results.exposures if e.missing > flow.missing]
        if incomplete:
            counts = [f"{e.label} ({style.count(e.missing - flow.missing, 'participant')})" for e in incomplete]
            text.append(f"Values were missing for {listed(counts)}.")
        else:
            text.append("No exposure value was missing.")
    steps = flow_steps(context, study)
    if len(steps) > 1:
        text.append(f"{refer('flow')} shows the number at each stage.")
    if results.characteristics:
        text.append(f"{refer('characteristics')} describes the participants.")
    yield Paragraph(sentences(*text))
    if len(steps) > 1:
        spoken = " ".join(f"{'; '.join(lines)}." for step in steps for lines in (step.lost, step.lines) if lines)
        yield Figure("flow", "Flow of participants", spoken, flow_drawing(steps))
    if results.characteristics:
        yield characteristics_table(context)
