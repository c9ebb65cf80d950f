"""Cautions in words. One holds no figures unless it must, so that it can be printed once for all it applies to."""

from collections.abc import Iterable, Iterator, Sequence

from reportgen.analysis.estimates import COUNTED, MATCHED, Model
from reportgen.document.context import Context, Subject
from reportgen.document.model.text import listed, spelled, unbroken
from reportgen.document.prose.names import method_in_prose
from reportgen.document.prose.phrases import adjusted_p, in_series, names_of, no_clear_evidence, sentence
from reportgen.findings.agreement import Agreement
from reportgen.findings.cautions import ENOUGH_CLUSTERS, EVENTS_PER_TERM, IN_THE_PAPER, Caution, Concern
from reportgen.findings.heterogeneity import SMALL_EXPECTED

MOST_EXACT_TESTS = 3
TINY_CELLS = "A cell of each table had a count of only one, so these estimates are unstable."
_FIXED = {
    Concern.SMALL_EXPECTED: f"An expected count was below {SMALL_EXPECTED}, so large-sample intervals and tests may be "
    "inaccurate.",
    Concern.SMALL_EXPECTED_ELSEWHERE: f"An expected count was below {SMALL_EXPECTED}, so the chi-square tests and "
    "large-sample intervals may be inaccurate; the main interval does not rely on large counts.",
    Concern.SPARSE_STRATA: "Some cells were empty or nearly so within the strata, so the pooled estimate is unstable.",
    Concern.TEST_BASED: "The test-based interval is accurate only near an odds ratio of 1, and elsewhere can be too "
    "narrow.",
    Concern.UNDEFINED_INTERVAL: "The chosen interval is undefined for these counts; the Cornfield and exact intervals "
    "are not.",
    Concern.HALF_ADDED: "A cell is zero, so the unadjusted estimate depends heavily on the ½ added to each cell.",
    Concern.SEPARATION: "With separation, the ordinary fit has no finite estimate; Firth’s penalised fit would give "
    "one.",
    Concern.MANY_TERMS: "The model had enough terms, for its number of events, to bias the odds ratio away from 1 by "
    "more than the interval allows for.",
}


def few_events(context: Context) -> str:
    """Of several models."""
    is_common = any(2 * model.cases > model.n for model in context.results.models or () if not model.sensitivity)
    events = "events or non-events" if is_common else "events"
    return f"The main model had fewer than {EVENTS_PER_TERM} {events} per term, so its estimates may be unstable."


def cautions(context: Context, subject: Subject) -> Iterator[str]:
    yield from (worded(context, subject, caution) for caution in subject.contrast.cautions)
    if subject.contrast.row.p is not None and (several := multiplicity(context)):
        yield several


def unstable(context: Context, subjects: Sequence[Subject]) -> str | None:
    """For one exposure's key result."""
    chosen = [subject for subject in subjects if subject.contrast.rests_on_few]
    if not chosen:
        return None
    which = f" for {listed([subject.level_in_prose for subject in chosen])}" if len(subjects) > len(chosen) else ""
    told = f"estimates{which} rest" if len(chosen) > 1 else f"estimate{which} rests"
    return f"The {told} on very small counts, and may be unstable."


def thin_model(subjects: Sequence[Subject]) -> str | None:
    """For a key result whose interval shows what the few events have cost."""
    model = next((each.contrast.model for each in subjects if each.contrast.is_of_a_thin_model), None)
    if model is None:
        return None
    events, estimates = "non-events" if 2 * model.cases > model.n else "events", "estimate" + "s" * (len(subjects) > 1)
    return f"The model had few {events} for its number of terms, so the {estimates} may be unstable."


def multiplicity(context: Context) -> str | None:
    count = sum(each.contrast.row.p is not None for outcome in context.outcomes for each in outcome.subjects)
    if count < 2 or context.results.multiplicity:
        return None
    return (
        f"The study makes {spelled(count)} comparisons with no control for multiplicity, "
        "which raises the chance that at least one interval misses its true value."
    )


def worded(context: Context, subject: Subject, caution: Caution) -> str:
    comparison, row = subject.contrast.comparison, subject.contrast.row
    common, model = comparison and comparison.stratified, context.models.one(row.exposure, model=row.model)
    match caution.concern:
        case Concern.GAP_AT_ONE:
            return (
                f"The {method_in_prose(caution.names[0])} interval spans 1 although its own test rejects 1: the values "
                "that the test accepts have a gap there, and the interval is the smallest that holds them all."
            )
        case Concern.COMMON_OUTCOME:
            return (
                "The outcome was common in at least one group, so the odds ratio should not "
                f"be read as a {context.frequency} ratio, which tends to lie nearer 1."
            )
        case Concern.STRATUM_MISSING if common:
            name, what = ("matched", "matched set") if common.matched else ("stratified", "stratum")
            why = f"the {what} was missing for some"
            return _different_people(context, name, subject.comparison.table.total, common.n, why)
        case Concern.MODEL_PEOPLE if model:
            return _different_people(
                context,
                "matched" if row.model == MATCHED else "adjusted",
                subject.exposure.counts.total,
                model.n,
                _why_fewer(context, model),
            )
        case Concern.FEW_EVENTS if model:
            has_others = sum(each.model not in COUNTED for each in context.models.all(row.exposure)) > 1
            return f"The {'final ' * has_others}model had {_too_few(context, model)}, so its estimates may be unstable."
        case Concern.SPARSE_STRATA if row.model == MATCHED:
            return "At most two matched sets were discordant in one of the directions, so the estimate is unstable."
        case Concern.TINY_CELL:
            return _tiny_cell(context, subject)
        case Concern.FEW_CLUSTERS:
            units = (context.results.sampling and context.results.sampling.units) or ENOUGH_CLUSTERS
            count = f"only {spelled(units)}" if units < ENOUGH_CLUSTERS else f"fewer than {ENOUGH_CLUSTERS}"
            return f"There were {count} {context.cluster_noun[1]}, so cluster-robust intervals may be too narrow."
        case Concern.STRATIFIER_OMITTED:
            return f"The regression did not adjust for {listed(caution.names)}, by which the tables were stratified."
    return _FIXED[caution.concern]


def _too_few(context: Context, model: Model) -> str:
    count, noncases = context.style.count, model.n - model.cases
    terms = count(model.parameters, "term")
    if model.cases <= noncases:
        return f"fewer than {EVENTS_PER_TERM} events per term ({count(model.cases, _case(context))} for {terms})"
    rarer = count(noncases, "control") if context.case_control else f"{context.people(noncases)} without the outcome"
    return f"only {rarer}, which is few for {terms}"


def _tiny_cell(context: Context, subject: Subject) -> str:
    table = subject.contrast.row.table or subject.comparison.table
    a, b, c, _ = table.cells
    is_a_case = 1 in (a, c)
    is_exposed = (a if is_a_case else b) == 1
    only = f"only one {_case(context) if is_a_case else context.noncase}"
    held = f"There was {only}" if table == subject.comparison.table else f"The adjusted analysis had {only}"
    if not is_exposed and len(subject.exposure.comparisons) > 1:
        return f"{held} {subject.groups.unexposed}, the reference, so the estimates for every level are unstable."
    group = subject.groups.exposed if is_exposed else subject.groups.unexposed
    return f"{held} {group}, so the {context.name()} is unstable."


def _case(context: Context) -> str:
    """In a cohort of patients, everyone may be a case of something."""
    return "event" if context.results.design == "cohort" else "case"


def _different_people(context: Context, name: str, available: int, used: int, why: str) -> str:
    counts = f"{context.style.count(available)} and {context.style.count(used)}"
    return (
        f"The unadjusted and {name} estimates rest on different numbers of {context.persons} ({counts}) because {why}."
    )


def _why_fewer(context: Context, model: Model) -> str:
    causes = (
        (model.incomplete, "had a missing value"),
        (model.unmatched, f"belonged to a set left without both a case and a {context.noncase}"),
        (model.predicted, "had an outcome that the model predicted perfectly"),
    )
    return listed([f"{context.style.count(count)} {cause}" for count, cause in causes if count])


def analysis_name(subject: Subject, analysis: str) -> str:
    if analysis == "matched" and subject.comparison.adjusted:
        return "unadjusted matched"
    return "unadjusted" if analysis == "crude" else analysis


def dependence_on_method(subject: Subject) -> str | None:
    """For a key result, which has given the main interval."""
    if not subject.contrast.depends_on_method:
        return None
    found, is_clear = subject.contrast.agreements[subject.comparison.headline.analysis], subject.contrast.row.direction
    others = list(map(method_in_prose, found.including if is_clear else found.excluding))
    methods = f"the {listed(others)} method{'s' * (len(others) > 1)}" if len(others) <= 2 else "several other methods"
    intervals = "those" if len(others) > 1 else "that"
    return f"Unlike the main interval, {intervals} by {methods} {'included' if is_clear else 'excluded'} 1."


def method_verdict(subject: Subject, analysis: str) -> str | None:
    """One sentence on whether the choice of method changes the conclusion."""
    found = subject.contrast.agreements.get(analysis)
    if found is None:
        return None
    estimate = f"the {analysis_name(subject, analysis)} odds ratio"
    if found.split:
        first, second = (listed(list(map(method_in_prose, side))) for side in (found.including, found.excluding))
        including = "intervals" if len(found.including) > 1 else "interval"
        excluding = "intervals" if len(found.excluding) > 1 else "interval"
        return (
            f"For {estimate}, the conclusion depended on the method: the {first} {including} included 1, and the "
            f"{second} {excluding} did not."
        )
    methods = found.including + found.excluding
    if len(methods) < 2:
        return None
    count = len(methods) + found.not_recommended * found.is_unanimous
    which = f"all {spelled(count)} methods" + " that could be applied" * bool(found.undefined)
    if count == 2:
        which = f"both the {' and the '.join(map(method_in_prose, methods))} methods"
    elif aside := linear_aside([found]):
        which = f"{aside}, every method" + " that could be applied" * bool(found.undefined)
    elif analysis != "crude":
        which = f"all {spelled(count)} available methods"
    side = unbroken("included 1" if found.including else "excluded 1")
    return sentence(f"{which} gave a confidence interval for {estimate} that {side}")


def linear_aside(agreements: Iterable[Agreement]) -> str | None:
    """Where what is said of the methods does not hold for those that are not recommended."""
    count = max((each.not_recommended for each in agreements if not each.is_unanimous), default=0)
    return f"apart from the unreliable linear approximation{'s' * (count > 1)}" if count else None


def exact_doubt(context: Context, subject: Subject) -> str | None:
    if not subject.contrast.doubted_by_exact_test:
        return None
    figure = context.style.p(subject.comparison.tests["fisher"].p)
    return (
        f"The interval excluded {context.null}, but the counts were small, and Fisher’s exact test gave "
        f"{no_clear_evidence(context)} of a difference ({figure})."
    )


def exact_tests(context: Context) -> str | None:
    """Beside unadjusted results whose large-sample test has just been called into doubt."""
    doubted = [
        (subject, test)
        for subject in context.compared
        if any(each.concern is Concern.SMALL_EXPECTED for each in subject.contrast.cautions)
        and not (subject.contrast.is_adjusted or context.results.sampling)
        and not (subject.contrast.doubted_by_exact_test and not subject.has_levels)  # which its own paragraph gives
        and (test := subject.comparison.tests.get("fisher"))
    ]
    sparse = (
        s for s in context.compared if any(each.concern is Concern.SMALL_EXPECTED for each in s.contrast.cautions)
    )
    is_partial = any(subject.contrast.is_adjusted for subject in sparse)
    if not 0 < len(doubted) <= MOST_EXACT_TESTS or len(context.outcomes) > 1 or is_partial:
        return None
    # The sentence before names a comparison that has the only caution.
    concerned = sum(any(each.concern in IN_THE_PAPER for each in s.contrast.cautions) for s in context.subjects)
    figures = [
        context.style.p(test.p)
        + (f" for {names_of(context, [subject])}" if concerned > 1 or subject.has_levels else "")
        for subject, test in doubted
    ]
    return f"Fisher’s exact test gave {in_series(figures)}."


def method_splits(subject: Subject) -> list[str]:
    split = [analysis for analysis, found in subject.contrast.agreements.items() if found.split]
    return [verdict for analysis in split if (verdict := method_verdict(subject, analysis))]


def lost_to_multiplicity(context: Context, subjects: Sequence[Subject], is_overall: bool = False) -> str | None:
    """Of one exposure, for a text that stands alone."""
    lost = [subject for subject in subjects if subject.contrast.lost_to_multiplicity]
    if not lost:
        return None
    told = "was not significant after correction for multiple testing"
    if is_overall:  # whose estimate was given without its p-value
        return f"That overall result {told} ({adjusted_p(context, lost[0].contrast.row)})."
    which = f" for {listed([subject.level_in_prose for subject in lost])}" if len(subjects) > 1 else ""
    return f"The result{which} {told}."


def is_only_one_lost(context: Context) -> bool:
    """And it has a paragraph of its own, in which to say so."""
    lost = [(each, c) for each in context.outcomes for c in each.findings.contrasts if c.lost_to_multiplicity]
    return len(lost) == 1 and any(lost[0][1] in found.contrasts for found in lost[0][0].told_in_full)


def after_multiplicity(context: Context) -> str | None:
    """Of the whole study."""
    lost = [(each, [s for s in each.subjects if s.contrast.lost_to_multiplicity]) for each in context.outcomes]
    rows = [subject.contrast.row for _, subjects in lost for subject in subjects]
    if not rows or is_only_one_lost(context):
        return None
    clear = sum(bool(subject.contrast.row.direction) for each in context.outcomes for subject in each.subjects)
    if len(rows) == clear:
        every = [found for each in context.outcomes for found in each.findings.exposures]
        tests = ["the overall tests"] * any(found.differs_overall for found in every)
        tests += ["the tests for trend"] * any(found.trend and found.trend.established for found in every)
        told = "No single comparison was significant after correction for multiple testing"
        return f"{told}; {listed(tests)} were not corrected." if tests else f"{told}."
    names = []
    for outcome, subjects in (pair for pair in lost if pair[1]):
        name = names_of(outcome, subjects)
        if len(context.outcomes) > 1:
            what = outcome.results.outcome
            name = what if len(context.subjects) == 1 else f"{name} in relation to {what}"
        names.append(f"for {name}")
    told = f"{'results' if len(rows) > 1 else 'result'} {in_series(names)} {'were' if len(rows) > 1 else 'was'}"
    return f"After correction for multiple testing, the {told} no longer significant."
