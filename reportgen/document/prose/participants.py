"""Who was studied, and who was left out."""

from collections.abc import Iterator

from reportgen.analysis.measures import RISK
from reportgen.data.counts import Flow
from reportgen.document.context import Context
from reportgen.document.model.text import listed, spelled
from reportgen.document.prose.level_names import variable_name
from reportgen.document.prose.names import cases_of, noun_forms
from reportgen.document.prose.phrases import in_series, stated

MOST_NAMED = 5


def _in_sets(context: Context) -> str:
    """Where every exposure's sets hold everyone."""
    every = [exposure.counts.strata or () for exposure in context.results.exposures if not exposure.continuous]
    sizes = {(sum(s.copies for s in sets), sum(s.copies * v.total for s in sets for v in s.levels)) for sets in every}
    if not context.all_matched or len(sizes) != 1 or min(sizes)[1] != sum(context.participants or ()):
        return ""
    return f" in {context.style.count(min(sizes)[0], 'matched set')}"


def _who(context: Context, total: int) -> str:
    design = context.results.sampling
    if design and design.kind == "clusters":
        noun = noun_forms(context.results.cluster_noun or ["cluster"])
        return f"{context.people(total)} from {context.style.count(design.units or 0, *noun)}"
    return context.people(total) + _in_sets(context)


def overview(context: Context, after_losses: bool = False, described_in: str | None = None) -> str:
    style, results = context.style, context.results
    if context.participants is None:
        totals = sorted(exposure.counts.total for exposure in results.exposures)
        if totals[0] == totals[-1]:
            return f"Each table held {context.people(totals[0])}."
        return f"The tables held from {style.count(totals[0])} to {context.people(totals[-1])}."
    cases, noncases = context.participants
    if context.case_control:
        within = (
            f", as {_who(context, cases + noncases)}"
            if results.sampling and not context.is_survey
            else _in_sets(context)
        )
        return (
            f"The study included {cases_of(style.count(cases), cases == 1, results.outcome)} and "
            f"{style.count(noncases, 'control')}{within}."
        )
    who, verb = "the remaining " * after_losses + _who(context, cases + noncases), context.verb
    who += f" ({described_in})" if described_in else ""
    overall = context.estimates.one(None, measure=RISK)
    share, interval = f" ({style.share(cases, cases + noncases)})" if cases else "", ""
    if overall and overall.lower is not None and (results.sampling or results.design == "cross-sectional"):
        kind = f"weighted {context.chance}" if context.is_survey else context.chance
        share, interval = "", f", a {kind} of {stated(context, overall)}"
    if verb:
        return f"Of {who}, {style.count(cases) if cases else 'none'}{share} {verb}{interval}."
    counted = cases_of(style.count(cases) if cases else "no", cases == 1, results.outcome)
    return f"Among {who}, there {'was' if cases == 1 else 'were'} {counted}{share}{interval}."


def preparation(context: Context, flow: Flow) -> Iterator[str]:
    """How the file's rows became people."""
    done, count = flow.preparation, context.style.count
    if done is None:
        return
    if done.skipped:
        held = f", with a count of {count(done.skipped_weight, 'person', 'people')}" if done.skipped_weight else ""
        yield f"Reading the data skipped {count(done.skipped, 'row')}{held}."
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
    style, ineligible = context.style, f"{'was' if flow.ineligible == 1 else 'were'} ineligible"
    left_out = (flow.ineligible, ineligible), (flow.missing, "had an unknown outcome")
    lost = [f"{style.count(count)} {why}" for count, why in left_out if count]
    read = style.count(flow.read, "person", "people") if context.person == "participant" else context.people(flow.read)
    return f"Of {read} in the data, {listed(lost)}." if lost else None


def missing_exposures(context: Context, flow: Flow) -> str | None:
    style, lacking = (
        context.style,
        {
            variable_name(e.label): e.missing - flow.missing
            for e in context.results.exposures
            if e.missing > flow.missing
        },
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
    return told


def idle_sets(context: Context) -> str | None:
    """In a case-control study, a set is meant to hold both."""
    every = [exposure.counts.strata for exposure in context.results.exposures if exposure.counts.matched]
    idle = {
        sum(s.copies for s in sets if not (any(v.cases for v in s.levels) and any(v.noncases for v in s.levels)))
        for sets in every
        if sets
    }
    if not context.case_control or not any(idle):
        return None
    sets = context.style.count(max(idle), "matched set")
    return (
        f"In {f'up to {sets}, depending on the exposure' if len(idle) > 1 else sets}, no case or no control had the "
        "data needed, and such sets did not "
        "contribute."
    )


def missing_covariates(context: Context) -> str | None:
    style = context.style
    models = [context.models.one(found.exposure.id, model=found.intended) for found in context.findings.exposures]
    if not any(model.incomplete for model in models if model and model.terms):
        return None
    sizes = sorted({model.n + model.predicted for model in models if model and model.terms})
    if len(sizes) > 1:
        who = f"between {style.count(sizes[0])} and {context.people(sizes[-1])}"
        return f"Because of missing covariates, the adjusted analyses were limited to {who}."
    analyses = "analysis was" if len(models) == 1 else "analyses were"
    return f"Because of missing covariates, the adjusted {analyses} limited to {context.people(sizes[0])}."


def further_outcomes(context: Context) -> str | None:
    flows = [(outcome, flow) for outcome in context.outcomes[1:] if (flow := outcome.results.flow)]
    if not flows or len(flows) > MOST_NAMED or context.results.flow is None:
        return None
    count, by_verb, told = (
        context.style.count,
        not context.case_control and all(outcome.verb for outcome, _ in flows),
        [],
    )
    for outcome, flow in flows:
        whole = "" if flow.analysed == context.results.flow.analysed else count(flow.analysed)
        if by_verb:
            share = "" if context.is_survey else f" ({context.style.share(flow.cases, flow.analysed)})"
            told.append(f"{count(flow.cases)}{whole and f' of the {whole} with data'}{share} {outcome.verb}")
        else:
            among = whole and f" among {context.people(flow.analysed)}"
            told.append(cases_of(count(flow.cases), flow.cases == 1, outcome.results.outcome) + among)
    there = "" if by_verb else f"there {'was' if flows[0][1].cases == 1 else 'were'} "
    return f"For the other {'outcomes' if len(told) > 1 else 'outcome'}, {there}{in_series(told)}."
