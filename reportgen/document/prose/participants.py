"""Who was studied, and who was left out."""

import re
from collections.abc import Collection, Iterator

from reportgen.analysis.comparisons import ExposureResult
from reportgen.analysis.estimates import STRATIFIED, Model
from reportgen.analysis.measures import RISK
from reportgen.data.counts import Flow
from reportgen.document.context import Context
from reportgen.document.model.text import capitalised, listed, sentences, spelled
from reportgen.document.prose.level_names import is_human, variable_name
from reportgen.document.prose.names import cases_of
from reportgen.document.prose.phrases import bare, in_series, value

MOST_NAMED = 5


def _count_of_sets(exposure: ExposureResult) -> int:
    return exposure.matched_sets or sum(each.copies for each in exposure.counts.strata or ())


def _in_sets(context: Context) -> str:
    """Where the sets hold everyone."""
    exposures, people = context.results.exposures, sum(context.participants or ())
    counts = {_count_of_sets(exposure) for exposure in exposures}
    unplaced = any(entry.role == "matched set" and entry.missing for entry in context.results.coding or ())
    if not context.all_matched or len(counts) > 1 or unplaced:
        return ""
    every = (each for exposure in exposures for each in exposure.counts.strata or ())
    are_pairs = 2 * min(counts) == people and all(sum(level.total for level in each.levels) <= 2 for each in every)
    return f" in {context.style.count(min(counts), 'matched pair' if are_pairs else 'matched set')}"


def _who(context: Context, total: int) -> str:
    design = context.results.sampling
    if design and design.kind == "clusters":
        return f"{context.people(total)} from {context.style.count(design.units or 0, *context.cluster_noun)}"
    return context.people(total) + _in_sets(context)


def _cases(context: Context, count: int) -> str:
    """Beside a percentage, where "n" could be taken for its denominator."""
    return context.style.count(count, "event" if context.chance == "probability" else "case")


def overview(
    context: Context, determiner: str = "", described_in: str | None = None, with_further: bool = False
) -> str:
    style, results = context.style, context.results
    if context.participants is None:
        totals = sorted(exposure.counts.total for exposure in results.exposures)
        if totals[0] == totals[-1]:
            return f"Each comparison included {context.people(totals[0])}."
        return f"The comparisons included between {style.count(totals[0])} and {context.people(totals[-1])}."
    cases, noncases = context.participants
    if context.case_control:
        within = (
            f", as {_who(context, cases + noncases)}"
            if results.sampling and not context.is_survey
            else _in_sets(context)
        )
        counted = cases_of(style.count(cases), cases == 1, results.outcome)
        if " case" not in counted:  # deaths, which the rest of the paper calls cases
            counted = f"{style.count(cases, 'case')} ({counted.partition(' ')[2]})"
        return f"The study included {counted} and {style.count(noncases, 'control')}{within}."
    who, verb = sentences(determiner, _who(context, cases + noncases)), context.verb
    who += f" ({described_in})" if described_in else ""
    overall, share = context.estimates.one(None, measure=RISK), style.share(cases, cases + noncases)
    if overall and (overall.lower is None or not (results.sampling or results.design == "cross-sectional")):
        overall = None
    chance = f"weighted {context.chance}" if context.is_survey else context.chance
    if not cases:
        return (
            f"Of {who}, none {verb}." if verb else f"Among {who}, there were {cases_of('no', False, results.outcome)}."
        )
    if verb:
        share = f"{f'{chance} ' * context.is_survey}{bare(context, overall)}" if overall else share
        figures = f"{style.count(cases)} ({share}) {verb}"
        return f"Of {who}, {in_series([figures, *_further_by_verb(context)] if with_further else [figures])}."
    counted = _cases(context, cases)
    figures = (
        f"{value(context, overall)} ({style.interval(style.figures(overall))}; {counted})"
        if overall
        else f"{share} ({counted})"
    )
    return f"Among {who}, the overall {chance} of {results.outcome} was {figures}."


def preparation(context: Context, flow: Flow) -> Iterator[str]:
    """How the file's rows became people."""
    done, count = flow.preparation, context.style.count
    if done is None:
        return
    if done.repeats_removed:
        rows, people = count(flow.read + done.repeats_removed, "row"), count(flow.read, "person", "people")
        if done.repeats == "combine":
            yield f"The data held {rows} for {people}, and each person’s rows were combined."
        elif done.repeats == "include":
            yield f"The data held {rows} for {people}, and at most one row for each person was eligible."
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


def skipped_rows(context: Context) -> str | None:
    """They are taken to hold no participant, so the paper need not speak of them."""
    flow, count = context.results.flow, context.style.count
    if not (flow and (done := flow.preparation) and done.skipped):
        return None
    held = f", with a count of {count(done.skipped_weight, 'person', 'people')}" if done.skipped_weight else ""
    return f"Reading the data skipped {count(done.skipped, 'row')}{held}."


def losses(context: Context, flow: Flow, follows_others: bool, reasons: str | None) -> str | None:
    style, ineligible = context.style, f"{'was' if flow.ineligible == 1 else 'were'} ineligible"
    ineligible += f" ({reasons})" if reasons else ""
    primary = "primary " * (len(context.outcomes) > 1)
    unknown = f"had no data on the {primary}outcome{_by_group(context, flow)}"
    left_out = (flow.ineligible, ineligible), (flow.missing, unknown)
    lost = [f"{style.count(count)} {why}" for count, why in left_out if count]
    if lost and follows_others:
        return f"A further {in_series(lost)}."
    return f"Of {context.people(flow.read)} in the data set, {in_series(lost)}." if lost else None


def _missing(context: Context, flow: Flow) -> dict[str, int]:
    """Of those with the outcome. A covariate's count is known only where that is everyone eligible."""
    exposures = context.results.exposures
    lacking = {variable_name(each.label): each.missing - flow.missing for each in exposures}
    if not flow.missing:
        leading = (context.models.one(found.exposure.id, model=found.intended) for found in context.findings.exposures)
        terms, own = {term.name for model in leading if model for term in model.terms}, {e.label for e in exposures}
        for coding in context.results.coding or ():
            if coding.role == "covariate" and coding.variable in terms - own:
                lacking.setdefault(coding.variable, coding.missing)
    return {name: count for name, count in lacking.items() if count > 0}


def _by_variable(context: Context, flow: Flow) -> str | None:
    lacking, style = _missing(context, flow), context.style
    if len(lacking) > MOST_NAMED:
        fewest, most = min(lacking.values()), max(lacking.values())
        each = context.people(most) if fewest == most else f"{style.count(fewest)} to {context.people(most)}"
        return f"{spelled(len(lacking)).capitalize()} variables had missing values, each for {each}"
    counts = [
        f"on {label} for {style.count(n) if index else context.people(n)}"
        for index, (label, n) in enumerate(lacking.items())
    ]
    if len(set(lacking.values())) == 1:
        each = "each " * (len(lacking) > 1)
        return f"Data on {listed(list(lacking))} were {each}missing for {context.people(min(lacking.values()))}"
    return f"Data were missing {in_series(counts)}" if counts else None


def idle_sets(context: Context) -> str | None:
    """In a case-control study, a set is meant to hold both."""
    matched = [exposure for exposure in context.results.exposures if exposure.counts.matched]
    usable = {
        variable_name(exposure.label): sum(
            s.copies
            for s in exposure.counts.strata or ()
            if any(level.cases for level in s.levels) and any(level.noncases for level in s.levels)
        )
        for exposure in matched
    }
    total, count = max(map(_count_of_sets, matched), default=0), context.style.count
    if not context.case_control or all(number == total for number in usable.values()):
        return None
    fewest, most, of_all = min(usable.values()), max(usable.values()), f"of the {count(total, 'matched set')}"
    if fewest == most:
        told = f"{count(most)} had data for both a case and a control"
        return f"{capitalised(of_all)}, {told}; the rest did not contribute."
    told = f"from {count(fewest)} to {count(most)} {of_all}, depending on the exposure"
    if len(usable) <= MOST_NAMED:
        each = enumerate(usable.items())
        told = in_series([sentences(count(n), None if index else of_all, f"for {label}") for index, (label, n) in each])
    return f"Only sets with data for both a case and a control contributed: {told}."


def concordant_sets(context: Context) -> str | None:
    """In a cohort, where no missing value accounts for a conditional model's smaller size."""
    every = (context.models.one(found.exposure.id, model=found.intended) for found in context.findings.exposures)
    sizes = {model.n for model in every if model and model.unmatched and not model.incomplete}
    if context.case_control or not sizes or _limited_models(context):
        return None
    told = f"used the {_spanned(context, sizes)} in those sets".replace("the between", "between")
    return f"Only sets whose members differed in outcome inform an odds ratio, so the regression {told}."


def _by_group(context: Context, flow: Flow) -> str:
    """Those without the outcome, in a study of one exposure that they all have."""
    only, *others = context.results.exposures
    if (
        others
        or not (only.without_outcome and sum(only.without_outcome) == flow.missing)
        or len(only.without_outcome) > MOST_NAMED
    ):
        return ""
    first, count = context.subjects[0], context.style.count
    places = [f"for {first.name_of_level(label)}" for label in only.counts.level_labels or ()]
    names = places or [first.groups.unexposed, first.groups.exposed]
    groups = zip(only.without_outcome, only.counts.levels, names, strict=True)
    parts = [
        f"{count(n)} of {count(n + level.total)} {re.sub('^among (those )?', '', place)}" for n, level, place in groups
    ]
    return f" ({in_series(parts if places else parts[::-1])})"


def _on_covariates(context: Context, flow: Flow) -> str:
    """Those that `_missing` cannot count, but that more people lack than lack the outcome."""
    own = {exposure.label for exposure in context.results.exposures}
    counts = {c.variable: c.missing for c in context.results.coding or () if c.role == "covariate" and c.missing}
    lacking = {name: count for name, count in counts.items() if name not in own and count > flow.missing}
    eligible = f" of the {context.style.count(flow.analysed + flow.missing)}{' eligible' * bool(flow.ineligible)}"
    names = [
        f"{name} ({context.style.count(count)}{'' if index else eligible})"
        for index, (name, count) in enumerate(lacking.items())
    ]
    return f", including those for {in_series(names)}," if 0 < len(names) <= MOST_NAMED else ""


def _limited_models(context: Context) -> list[Model]:
    """The leading ones, where missing covariates lowered the size of any."""
    every = (context.models.one(found.exposure.id, model=found.intended) for found in context.findings.exposures)
    models = [model for model in every if model and model.terms]
    return models if any(model.incomplete for model in models) else []


def _adjusted_sizes(context: Context) -> list[int]:
    return sorted({model.n + model.predicted for model in _limited_models(context)})


def _spanned(context: Context, sizes: Collection[int]) -> str:
    most = context.people(max(sizes))
    return most if min(sizes) == max(sizes) else f"between {context.style.count(min(sizes))} and {most}"


def size_of_adjusted_analyses(context: Context) -> int | None:
    """If `missing_values` gives one."""
    sizes = _adjusted_sizes(context) or sorted({n for _, n in _short_of_strata(context)})
    return sizes[0] if len(sizes) == 1 else None


def _short_of_strata(context: Context) -> list[tuple[tuple[str, ...] | None, int]]:
    """The stratifiers and the size of each leading stratified analysis that lost people for want of one."""
    return [
        (found.exposure.stratified_by, contrast.row.n)
        for found in context.findings.exposures
        for contrast in found.contrasts[:1]
        if contrast.row.model == STRATIFIED and contrast.row.n < found.exposure.counts.total
    ]


def _without_stratum(context: Context) -> str | None:
    short = _short_of_strata(context)
    if not short:
        return None
    names = in_series(list(dict.fromkeys(name for names, _ in short for name in names or ())), "or")
    who = _spanned(context, [n for _, n in short])
    analyses = "analysis" if len(short) == 1 else "analyses"
    return f"Missing data on {names} limited the stratified {analyses} to {who}."


def missing_values(context: Context, flow: Flow) -> str | None:
    lacking, sizes = _by_variable(context, flow), _adjusted_sizes(context)
    if not sizes:
        return sentences(lacking and f"{lacking}.", _without_stratum(context))
    analyses = "analysis" if len(context.findings.exposures) == 1 else "analyses"
    is_alike = all(_adjusted_sizes(outcome) == sizes for outcome in context.outcomes)
    which = "" if is_alike else f" of {context.results.outcome}"
    limited, models = f"limited the adjusted {analyses}{which} to {_spanned(context, sizes)}", _limited_models(context)
    clusters, design = {model.clusters for model in models}, context.results.sampling
    if context.is_clustered and design and len(clusters) == 1 and design.units not in clusters:
        limited += f" from {context.style.count(models[0].clusters or 0, *context.cluster_noun)}"
    if any(model.predicted for model in models):  # the analyses are smaller still, as the results say
        limited = f"left {_spanned(context, sizes)} with complete data"
    if any(model.unmatched for model in models):  # who are not left out for any missing value of their own
        complete = _spanned(context, [model.n + model.predicted + model.unmatched for model in models])
        used = f"used the {_spanned(context, sizes)} in sets that held both a case and a {context.noncase}"
        told = f"Of the {complete} with complete data, the adjusted {analyses}{which} {used}."
        return sentences(lacking and f"{lacking}.", told.replace("the between", "between"))
    if lacking and flow.missing and sizes != [flow.analysed - max(_missing(context, flow).values())]:
        return f"{lacking}. In all, missing values{_on_covariates(context, flow)} {limited}."
    return f"{lacking}, which {limited}." if lacking else f"Missing values{_on_covariates(context, flow)} {limited}."


def _further_by_verb(context: Context) -> list[str]:
    """Those that can share the primary outcome's sentence."""
    flow, others = context.results.flow, context.outcomes[1:]
    if flow is None or not (context.verb and flow.cases) or context.case_control or len(others) > MOST_NAMED:
        return []
    flows = [(outcome.verb, own) for outcome in others if (own := outcome.results.flow)]
    if not all(verb and own.analysed == flow.analysed for verb, own in flows):
        return []
    shares = ["" if context.is_survey else f" ({context.style.share(own.cases, own.analysed)})" for _, own in flows]
    return [f"{context.style.count(own.cases)}{share} {verb}" for (verb, own), share in zip(flows, shares, strict=True)]


def further_outcomes(context: Context) -> Iterator[str]:
    """Those that `overview` has no place for."""
    flows = [(outcome, flow) for outcome in context.outcomes[1:] if (flow := outcome.results.flow)]
    if len(flows) > MOST_NAMED or context.results.flow is None or _further_by_verb(context):
        return
    count, alike = context.style.count, []
    for outcome, flow in flows:
        name, share = outcome.results.outcome, context.style.share(flow.cases, flow.analysed)
        counted = cases_of(count(flow.cases), flow.cases == 1, name)
        is_plain = context.case_control or context.is_survey
        if flow.analysed == context.results.flow.analysed:
            alike.append(counted if is_plain else f"{share} for {name} ({_cases(outcome, flow.cases)})")
        elif is_plain:
            yield f"The {context.people(flow.analysed)} with data on {name} included {count(flow.cases, 'case')}."
        else:
            overall = f"and the overall {context.chance} was {share} ({_cases(outcome, flow.cases)})"
            if outcome.verb and flow.cases:
                whom = "whom" if is_human(context.persons) else "which"
                overall = f"of {whom} {count(flow.cases)} ({share}) {outcome.verb}"
            yield f"Data on {name} were available for {context.people(flow.analysed)}, {overall}."
    if alike and (context.case_control or context.is_survey):
        yield f"The data also held {in_series(alike)}."
    elif alike:
        yield f"The overall {context.chance} was {in_series(alike)}."
