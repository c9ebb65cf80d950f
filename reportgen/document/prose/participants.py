"""Who was studied, and who was left out."""

from collections.abc import Iterator

from reportgen.analysis.measures import RISK
from reportgen.data.counts import Flow
from reportgen.document.context import Context
from reportgen.document.model.text import listed, sentences, spelled
from reportgen.document.prose.phrases import stated

MOST_NAMED = 5


def _who(context: Context, total: int) -> str:
    design = context.results.sampling
    if design and design.kind == "clusters":
        return f"{context.people(total)} in {context.style.count(design.units or 0, 'cluster')}"
    return context.people(total)


def overview(context: Context) -> str:
    style, results = context.style, context.results
    if context.participants is None:
        totals = sorted(exposure.counts.total for exposure in results.exposures)
        if totals[0] == totals[-1]:
            return f"Each table held {context.people(totals[0])}."
        return f"The tables held from {style.count(totals[0])} to {context.people(totals[-1])}."
    cases, noncases = context.participants
    of = "" if results.outcome == "the outcome" else f" of {results.outcome}"
    if context.case_control:
        within = f", as {_who(context, cases + noncases)}" if results.sampling and not context.is_survey else ""
        return f"The study included {style.count(cases, 'case')}{of} and {style.count(noncases, 'control')}{within}."
    who, verb = _who(context, cases + noncases), context.verb
    overall = context.estimates.one(None, measure=RISK)
    share, interval = f" ({style.share(cases, cases + noncases)})" if cases else "", ""
    if overall and overall.lower is not None and (results.sampling or results.design == "cross-sectional"):
        kind = f"weighted {context.frequency}" if context.is_survey else context.frequency
        share, interval = "", f", a {kind} of {stated(context, overall)}"
    if verb:
        return f"Of {who}, {style.count(cases) if cases else 'none'}{share} {verb}{interval}."
    counted = f"{'was' if cases == 1 else 'were'} {style.count(cases, 'case') if cases else 'no cases'}"
    return f"Among {who}, there {counted}{of}{share}{interval}."


def preparation(context: Context, flow: Flow) -> Iterator[str]:
    """How the file's rows became people."""
    done, count = flow.preparation, context.style.count
    if done is None:
        return
    if done.skipped:
        yield f"Reading the data skipped {count(done.skipped, 'row')}."
    if done.repeats_removed:
        rows, people = count(flow.read + done.repeats_removed, "row"), count(flow.read, "person", "people")
        if done.repeats == "combine":
            yield f"The data held {rows} for {people}, and each person’s rows were combined."
        elif done.repeats == "include":
            yield f"The data held {rows} for {people}, and the eligibility rules chose each person’s row."
        else:
            repeats = count(done.repeats_removed, "repeated row")
            yield f"The data held {rows} for {people}; keeping each person’s {done.repeats} removed {repeats}."
    for joined in done.joins or ():
        linked = f"The data were linked to {joined.file} by {listed(joined.by)}"
        if joined.unmatched:
            # A weighted row stands for several people.
            who = count(joined.unmatched, "row") if flow.weight else count(joined.unmatched, "person", "people")
            yield f"{linked}; {who} had no match, and so no values from that file."
        else:
            yield f"{linked}, and everyone had a match."
        if joined.repeats_removed:
            how = "combining them" if joined.repeats == "combine" else f"keeping the {joined.repeats} in its order"
            yield f"Where that file had several rows for one key, {how} removed {count(joined.repeats_removed, 'row')}."
        if joined.unused:
            yield f"In that file, {count(joined.unused, 'row')} matched no one."


def losses(context: Context, flow: Flow) -> str | None:
    style, left_out = context.style, [(flow.ineligible, "ineligible"), (flow.missing, "missing the outcome")]
    lost = [f"{style.count(count)} {'was' if count == 1 else 'were'} {why}" for count, why in left_out if count]
    read = style.count(flow.read, "person", "people") if context.person == "participant" else context.people(flow.read)
    return f"Of {read} in the data, {listed(lost)}." if lost else None


def missing_values(context: Context, flow: Flow) -> str | None:
    style, lacking = (
        context.style,
        {e.label: e.missing - flow.missing for e in context.results.exposures if e.missing > flow.missing},
    )
    told = None
    if len(lacking) > MOST_NAMED:
        fewest, most = min(lacking.values()), max(lacking.values())
        each = context.people(most) if fewest == most else f"{style.count(fewest)} to {context.people(most)}"
        told = f"For {spelled(len(lacking))} exposures, the value was missing for {each} each."
    elif lacking:
        counts = [
            f"{label} ({context.people(n) if not index else style.count(n)})"
            for index, (label, n) in enumerate(lacking.items())
        ]
        told = f"Values were missing for {listed(counts)}."
    models = [context.models.one(found.exposure.id, model=found.intended) for found in context.findings.exposures]
    incomplete = sorted({model.incomplete for model in models if model and model.terms})
    covariates = None
    if any(incomplete):
        count = context.people(incomplete[-1])
        count = count if len(incomplete) == 1 else f"up to {count}"
        covariates = (
            f"The adjusted analysis left out {'a further ' if told and len(incomplete) == 1 else ''}{count} with a "
            "missing covariate."
        )
    return sentences(told, covariates)


def further_outcomes(context: Context) -> str | None:
    counted = [
        f"{context.style.count(flow.cases, 'case')} of {outcome.label} among {context.people(flow.analysed)}"
        for outcome in context.results.further_outcomes or ()
        if (flow := outcome.flow)
    ]
    if not counted or len(counted) > MOST_NAMED:
        return None
    return f"There {'was' if counted[0].startswith('1 case ') else 'were'} also {listed(counted)}."
