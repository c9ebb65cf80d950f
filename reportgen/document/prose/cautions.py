"""Cautions in words. One holds no figures unless it must, so that it can be printed once for all it applies to."""

from collections.abc import Iterator

from reportgen.analysis.estimates import Model
from reportgen.document.context import Context, Subject
from reportgen.document.model.text import listed, spelled, unbroken
from reportgen.document.prose.names import method_in_prose
from reportgen.findings.cautions import EVENTS_PER_TERM, Caution, Concern
from reportgen.findings.heterogeneity import SMALL_EXPECTED

_FIXED = {
    Concern.SMALL_EXPECTED: f"An expected count is below {SMALL_EXPECTED}, so chi-square tests and large-sample "
    "intervals may be inaccurate; the exact interval does not rely on large counts.",
    Concern.TEST_BASED: "The test-based interval is accurate only near an odds ratio of 1, and elsewhere can be too "
    "narrow.",
    Concern.UNDEFINED_INTERVAL: "The chosen interval is undefined for these counts; the Cornfield and exact intervals "
    "are not.",
    Concern.HALF_ADDED: "A cell is zero, so the unadjusted estimate depends heavily on the ½ added to each cell.",
    Concern.SEPARATION: "Separation leaves the ordinary fit with no finite estimate; Firth’s penalised fit would give "
    "one.",
    Concern.MANY_TERMS: "The model has enough terms, for its number of events, to bias the odds ratio away from 1 by "
    "more than the interval allows for; Firth’s penalised fit would reduce this.",
}


def cautions(context: Context, subject: Subject) -> Iterator[str]:
    yield from (_worded(context, subject, caution) for caution in subject.contrast.cautions)
    if len(context.estimable) > 1 and not subject.comparison.table.empty_margin:
        yield (
            f"The study makes {spelled(len(context.estimable))} comparisons with no control for multiplicity, "
            "which raises the chance that at least one interval misses its true value."
        )


def _worded(context: Context, subject: Subject, caution: Caution) -> str:
    common, model = subject.comparison.stratified, subject.contrast.model
    match caution.concern:
        case Concern.GAP_AT_ONE:
            return (
                f"The {method_in_prose(caution.names[0])} interval spans 1 although its own test rejects 1: the values "
                "that the test accepts have a gap there, and the interval is the smallest that holds them all."
            )
        case Concern.COMMON_OUTCOME:
            return (
                "Because the outcome is common in at least one group, the odds ratio should not be read as a "
                f"{context.frequency} ratio, which tends to lie nearer 1."
            )
        case Concern.STRATUM_MISSING if common:
            name, what = ("matched", "matched set") if common.matched else ("stratified", "stratum")
            why = f"the {what} was missing for some"
            return _different_people(context, name, subject.comparison.table.total, common.n, why)
        case Concern.MODEL_PEOPLE if model:
            return _different_people(
                context, "adjusted", subject.exposure.counts.total, model.n, _why_fewer(context, model)
            )
        case Concern.FEW_EVENTS if model:
            events = min(model.cases, model.n - model.cases)
            rarer = context.style.count(events, "case" if events == model.cases else context.noncase)
            return (
                f"The model has too few events per term ({rarer} for {context.style.count(model.parameters, 'term')}, "
                f"under {EVENTS_PER_TERM} each), so its estimates may be unstable."
            )
        case Concern.STRATIFIER_OMITTED:
            return f"The regression does not adjust for {listed(caution.names)}, by which the tables were stratified."
    return _FIXED[caution.concern]


def _different_people(context: Context, name: str, available: int, used: int, why: str) -> str:
    counts = f"{context.style.count(available)} and {context.style.count(used)}"
    return f"The unadjusted and {name} estimates rest on different people ({counts}) because {why}."


def _why_fewer(context: Context, model: Model) -> str:
    causes = (
        (model.incomplete, "had a missing value"),
        (model.unmatched, f"belonged to a set left without both a case and a {context.noncase}"),
        (model.predicted, "had an outcome that the model predicted perfectly"),
    )
    return listed([f"{context.style.count(count)} {cause}" for count, cause in causes if count])


def method_verdict(subject: Subject, analysis: str) -> str | None:
    """One sentence on whether the choice of method changes the conclusion."""
    found = subject.contrast.agreements[analysis]
    conclusion = f"The {analysis} conclusion"
    if analysis == "crude":
        conclusion = "The unadjusted conclusion" if len(subject.contrast.agreements) > 1 else "The conclusion"
    if found.split:
        first, second = (listed(list(map(method_in_prose, side))) for side in (found.including, found.excluding))
        include = "intervals include" if len(found.including) > 1 else "interval includes"
        exclude = "intervals do not" if len(found.excluding) > 1 else "interval does not"
        return f"{conclusion} depends on the method: the {first} {include} 1, and the {second} {exclude}."
    count = len(found.including + found.excluding)
    if count < 2:
        return None
    every = "both" if count == 2 else f"all {spelled(count)}"
    claim = f"{every} intervals {unbroken('include 1' if found.including else 'exclude 1')}"
    if aside := [
        name for name, number in (("linear", found.not_recommended), ("undefined", found.undefined)) if number
    ]:
        ones = "ones" if found.not_recommended + found.undefined > 1 else "one"
        claim += f", leaving aside the {' and '.join(aside)} {ones}"
    return f"{conclusion} does not depend on the method: {claim}."


def method_splits(subject: Subject) -> list[str]:
    split = [analysis for analysis, found in subject.contrast.agreements.items() if found.split]
    return [verdict for analysis in split if (verdict := method_verdict(subject, analysis))]
