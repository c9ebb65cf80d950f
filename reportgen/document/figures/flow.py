"""The stages of the participant flow."""

import itertools
import re
from collections.abc import Callable, Iterator

from reportgen.data.counts import Flow
from reportgen.document.context import Context
from reportgen.document.figures.flow_diagram import FlowStep
from reportgen.document.model.text import capitalised, plain
from reportgen.sources.values import fold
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
    if preparation and preparation.skipped_weight:
        unmatched += (f"skipped rows held a count of {plain(style.count(preparation.skipped_weight))}",)
    steps[-1] = FlowStep((*steps[-1].lines, *unmatched), steps[-1].lost)
    if flow is None:
        return steps
    if flow.ineligible:
        excluded = (line("ineligible", flow.ineligible), *_exclusions(context, flow, study))
        steps.append(FlowStep((line("eligible", flow.read - flow.ineligible),), excluded))
    return _to_the_analysis(context, flow, steps, line)


def _to_the_analysis(
    context: Context, flow: Flow, steps: list[FlowStep], line: Callable[[str, int], str]
) -> list[FlowStep]:
    """It ends at the people in the leading analysis, where there is one such group."""
    style, rows = (
        context.style,
        [contrast.row for contrast in context.findings.contrasts if contrast.row.estimate is not None],
    )
    sizes = sorted({(row.n, row.cases) for row in rows})
    n, cases = sizes[0] if len(sizes) == 1 and sizes[0][0] <= flow.analysed else (flow.analysed, flow.cases)
    reasons = [("outcome missing", flow.missing)]
    if n < flow.analysed:
        reasons += _reasons(context, flow, n)
    lost = [line(reason, count) for reason, count in reasons if count]
    if len(lost) > 1:
        lost.insert(0, line("left out", flow.missing + flow.analysed - n))
    analysed = [line("analysed", n), plain(context.cases_and_noncases(cases, n - cases))]
    if len(sizes) > 1 and context.matched:  # a regression's size leaves out idle sets, and that of a table does not
        totals = sorted({exposure.counts.total for exposure in context.results.exposures})
        analysed += [plain(f"{style.count(totals[0])} to {style.count(totals[-1])} with each exposure known")] * (
            len(totals) > 1
        )
    elif len(sizes) > 1:
        totals = [size[0] for size in sizes]
        analysed.append(plain(f"{style.from_fewest(totals)}{style.count(max(totals))} in each comparison"))
    if not lost and len(steps) > 1:
        # A box that repeats the number above it adds nothing.
        last = steps[-1]
        label = last.lines[0].replace("In the data", "Analysed").replace("Eligible", "Eligible and analysed")
        return [*steps[:-1], FlowStep((label, *last.lines[1:], *analysed[1:]), last.lost)]
    return [*steps, FlowStep(tuple(analysed), tuple(lost))]


def _reasons(context: Context, flow: Flow, analysed: int) -> list[tuple[str, int]]:
    found = context.findings.exposures[0]
    model = context.models.one(found.exposure.id, model=found.model)
    unmatched, predicted = (model.unmatched, model.predicted) if model else (0, 0)
    lacking = flow.analysed - analysed - unmatched - predicted
    if len(context.findings.exposures) > 1:
        is_complete = all(each.exposure.counts.total == flow.analysed for each in context.findings.exposures)
        missing = [
            ("covariate missing" if is_complete and model and model.terms else "exposure or covariate missing", lacking)
        ]
    else:
        other = "covariate" if model and model.terms else "matched set" if found.exposure.counts.matched else "stratum"
        no_exposure = flow.analysed - found.exposure.counts.total
        missing = [("exposure missing", no_exposure), (f"{other} missing", lacking - no_exposure)]
    incomplete_set = f"in a set without a case or a {context.noncase}"
    return [*missing, (incomplete_set, unmatched), ("outcome predicted perfectly", predicted)]


def _unmatched(context: Context, flow: Flow) -> Iterator[str]:
    for joined in (flow.preparation and flow.preparation.joins) or ():
        if joined.unmatched:
            count = context.style.count(joined.unmatched, "row" if flow.weight else "")
            yield f"no match in {joined.file}: {plain(count)}"


def _exclusions(context: Context, flow: Flow, study: Study) -> Iterator[str]:
    worded = {fold(column): words for column, words in study.exclusions.items()}
    for exclusion in flow.exclusions:
        name, rule = exclusion.column, exclusion.rule
        # Only where the variable is the column itself. One of two groups may be named for one of them, as "obesity" is.
        for coding in (c for c in context.results.coding or () if c.column == exclusion.column and not c.definition):
            if len(coding.groups) != 2:
                name = coding.variable
            if len(coding.groups) > 2 and rule == ", ".join(values for _, values in coding.groups):
                rule = ", ".join(label for label, _ in coding.groups)
        if exclusion.outside:
            why = worded.get(fold(exclusion.column), f"{name} {_opposite(rule)}")
            yield f"{why}: {context.style.count(exclusion.outside)}"
        if exclusion.missing:
            yield f"{name} missing: {context.style.count(exclusion.missing)}"


def _opposite(rule: str) -> str:
    opposites = {
        r"under (\S+)": r"\1 or more",
        r"(\S+) or more": r"under \1",
        r"before (\S+)": r"\1 or later",
        r"(\S+) or later": r"before \1",
    }
    return next(
        (re.sub(one, other, rule) for one, other in opposites.items() if re.fullmatch(one, rule)), f"not {rule}"
    )
