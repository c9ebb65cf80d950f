"""The stages of the participant flow."""

import itertools
from collections.abc import Iterator

from reportgen.data.counts import Flow
from reportgen.document.context import Context
from reportgen.document.figures.flow_diagram import FlowStep
from reportgen.document.model.text import capitalised, plain
from reportgen.spec import Study


def flow_steps(context: Context, study: Study) -> list[FlowStep]:
    style, flow = context.style, context.results.flow

    def line(label: str, count: int) -> str:
        return f"{capitalised(label)} (n = {plain(style.count(count))})"

    reached = [(stage.label, stage.count, stage.reason) for stage in study.flow]
    last = "in the data" if flow else "analysed" if context.participants else "in the largest table"
    reached.append((last, context.reached, None))
    preparation = flow.preparation if flow else None
    removed = preparation.repeats_removed if preparation else 0
    unmatched = tuple(_unmatched(context, flow)) if flow else ()
    steps = [FlowStep((line(*reached[0][:2]),))]
    for (_, before, reason), (label, count, _) in itertools.pairwise(reached):
        if label == last and count == before and flow and not removed and not unmatched:
            continue
        lost = (line(reason or "not included", before - count),) if before > count else ()
        steps.append(FlowStep((line(label, count),), lost))
    if preparation and removed:
        rows, fate = context.reached + removed, "combined" if preparation.repeats == "combine" else "removed"
        # After the author's own stages, which count people, a box of rows would make the numbers rise.
        if study.flow:
            note = f"from {plain(style.count(rows, 'row'))}; {plain(style.count(removed, 'repeat'))} {fate}"
            steps[-1] = FlowStep((*steps[-1].lines, note), steps[-1].lost)
        else:
            people = FlowStep((line("people in the data", context.reached),), (line(f"repeated rows {fate}", removed),))
            steps = [FlowStep((line("rows in the data", rows),)), people]
    steps[-1] = FlowStep((*steps[-1].lines, *unmatched), steps[-1].lost)
    if flow is None:
        return steps
    if flow.exclusions:
        steps.append(
            FlowStep(
                (line("eligible", flow.read - flow.ineligible),),
                (line("ineligible", flow.ineligible), *_exclusions(context, flow)),
            )
        )
    cases, noncases, missing = flow.cases, flow.analysed - flow.cases, [line("outcome missing", flow.missing)]
    exposures = [result for result, own in zip(context.results.exposures, study.exposures, strict=True) if own.column]
    if len(context.results.exposures) == 1:
        cases, noncases = exposures[0].counts.cases, exposures[0].counts.noncases
        missing = [line("missing", exposures[0].missing), *missing]
        missing.append(line("exposure missing", exposures[0].missing - flow.missing))
    analysed = [line("analysed", cases + noncases), plain(context.cases_and_noncases(cases, noncases))]
    fewest, largest = (pick(exposure.counts.total for exposure in exposures) for pick in (min, max))
    if fewest < cases + noncases:
        span = style.count(fewest) + (f" to {style.count(largest)}" if largest > fewest else "")
        analysed.append(f"{span} per table, owing to missing exposures")
    return [*steps, FlowStep(tuple(analysed), tuple(missing))]


def _unmatched(context: Context, flow: Flow) -> Iterator[str]:
    for joined in (flow.preparation and flow.preparation.joins) or ():
        if joined.unmatched:
            count = context.style.count(joined.unmatched, "row" if flow.weight else "")
            yield f"no match in {joined.file}: {plain(count)}"


def _exclusions(context: Context, flow: Flow) -> Iterator[str]:
    for exclusion in flow.exclusions:
        yield f"{exclusion.column} not {exclusion.rule}: {context.style.count(exclusion.outside)}"
        if exclusion.missing:
            yield f"{exclusion.column} missing: {context.style.count(exclusion.missing)}"
