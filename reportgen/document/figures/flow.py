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
    steps = [FlowStep((line(*reached[0][:2]),))]
    for (_, before, reason), (label, count, _) in itertools.pairwise(reached):
        if label == last and count == before and flow:
            continue
        lost = (line(reason or "not included", before - count),) if before > count else ()
        steps.append(FlowStep((line(label, count),), lost))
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


def _exclusions(context: Context, flow: Flow) -> Iterator[str]:
    for exclusion in flow.exclusions:
        yield f"{exclusion.column} not {exclusion.rule}: {context.style.count(exclusion.outside)}"
        if exclusion.missing:
            yield f"{exclusion.column} missing: {context.style.count(exclusion.missing)}"
