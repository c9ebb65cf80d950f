"""How the regressions were fitted, and the tests that came from them."""

import re
from collections.abc import Iterator

from reportgen.analysis.estimates import COUNTED, MATCHED, STANDARDISED, STRATIFIED, UNADJUSTED, Estimate, Model
from reportgen.analysis.measures import ODDS_RATIO, RISK_DIFFERENCE, RISK_RATIO
from reportgen.data.counts import Term
from reportgen.document.context import Context
from reportgen.document.model.text import capitalised, cite, listed, sentences, spelled
from reportgen.document.prose.methods.in_use import both_measures, first_intervals, risk_ratios_beside
from reportgen.document.prose.names import plural
from reportgen.document.prose.phrases import lower_first


def _term(term: Term) -> str:
    if term.knots:
        return f"{term.name} (spline)"
    return term.name if term.categories else f"{term.name} (linear)"


def _adjusted_for(context: Context, model: Model) -> str:
    terms, with_others = context.covariates(model)
    if model.mutual and len(context.results.exposures) == 2 and len(terms) > 1:
        return listed([*map(_term, terms[:-1]), "the other exposure"])
    return listed([*map(_term, terms), *["every other exposure"] * with_others])


def _only_splines(context: Context) -> bool:
    fitted = (exposure for exposure in context.results.exposures if context.models.all(exposure.id))
    splines = [bool(exposure.continuous and exposure.continuous.knots) for exposure in fitted]
    return bool(splines) and all(splines)


def _regression(context: Context, models: list[Model]) -> str:
    """How the regressions were fitted."""
    sampled, conditional = context.results.sampling is not None, any(model.conditional for model in models)
    intervals = "intervals" if context.tabled and not sampled else first_intervals(context)
    adjusted = "" if any(model.model in COUNTED for model in models) else "adjusted "
    if not adjusted and context.tabled and not sampled:
        adjusted = "all other "
    if context.ratio == RISK_RATIO:
        ratios = capitalised(adjusted + plural(context.name(RISK_RATIO)))
        robust = (
            f"with Wald {intervals} and tests" if sampled else f"with a robust variance, and Wald {intervals} and tests"
        )
        adjusts = any(model.terms for model in context.results.models or ())
        standardised = (
            f"{capitalised(('' if sampled else 'adjusted ') + plural(context.frequency))} and their differences "
            f"{'were standardised' if adjusts else 'came'} from logistic regression, with delta-method "
        )
        poisson = f"{ratios} came from Poisson regression {robust}.{cite('zou')}"
        beside = bool(both_measures(context) & {model.model for model in models})
        if context.measure == RISK_DIFFERENCE:
            return sentences(f"{standardised}{intervals} and tests.", poisson if beside else None)
        return sentences(poisson, f"{standardised}intervals." if beside else None)
    firth = {model.exposure for model in models if model.firth}
    penalty = f" with Firth’s penalty{cite('firth')}" if firth else ""
    if firth and len(firth) < len({model.exposure for model in models}):
        names = listed([exposure.label for exposure in context.results.exposures if exposure.id in firth])
        penalty = f" (for {names} only,{penalty})"
    inference = (
        f"Wald {intervals} and tests" if sampled else f"profile-likelihood {intervals} and likelihood-ratio tests"
    )
    if not sampled and _only_splines(context):
        inference = "likelihood-ratio tests of the whole curve and of non-linearity"
    kind = "conditional logistic regression" if conditional else "logistic regression"
    return f"{capitalised(f'{adjusted}odds ratios')} came from {kind}{penalty}, with {inference}."


def regressions(context: Context) -> Iterator[str]:
    models = [model for exposure in context.results.exposures for model in context.models.all(exposure.id)]
    if not models:
        if others := [model for model in context.results.models or () if model.sensitivity and model.terms]:
            yield f"In the sensitivity analyses, {lower_first(_regression(context, others))}"
        return
    yield _regression(context, models)
    labels = {exposure.id: exposure.label for exposure in context.results.exposures}
    ways: dict[tuple[str, str], list[str]] = {}
    for model in (model for model in models if model.terms):
        label = model.label or model.model.replace("_", " ")
        name = (
            capitalised(label) if label.casefold().startswith("model") else f"The {label.removesuffix(' model')} model"
        )
        if re.search(r" and |,|^\w{1,3}$", label) and not label.endswith("adjusted"):
            name = f"The “{label}” model"
        several = sum(other.exposure == model.exposure and other.model not in COUNTED for other in models) > 1
        ways.setdefault((name if several else "The model", _adjusted_for(context, model)), []).append(
            labels[model.exposure or ""]
        )
    for (name, terms), exposures in ways.items():
        usual = len(exposures) == len(labels) or (len(exposures) > 3 and len(exposures) > len(labels) / 2)
        which = "" if usual else f" for {listed(exposures)}"
        unless = ", except as stated" if usual and len(exposures) < len(labels) else ""
        if (name, which, terms) == ("The model", "", "every other exposure"):
            name, terms = "Each exposure was", "the others"
        elif (name, which) == ("The model", "") and terms.endswith("other exposure"):
            name = "Each exposure was"
        yield f"{name}{which} {'included' if 'adjust' in name else 'adjusted for'} {terms}{unless}."
    yield from _risk_ratios(context)


def _risk_ratios(context: Context) -> Iterator[str]:
    """Those from a regression that stand beside odds ratios."""
    rows, ratios = risk_ratios_beside(context), plural(context.name(RISK_RATIO))
    poisson, standardised = ([row for row in rows if row.method == each] for each in ("modified-poisson", STANDARDISED))

    def named(own: list[Estimate], otherwise: str) -> str:
        kind = "adjusted " if all(row.model != UNADJUSTED for row in own) else "" if own == rows else otherwise
        return capitalised(kind + ratios)

    if poisson:  # beside standardised ones, these are unadjusted and of groups
        which = named(poisson, "unadjusted " if standardised else "other ")
        which += " between groups" * any(row.model == UNADJUSTED for row in standardised)
        yield f"{which} came from Poisson regression with a robust variance.{cite('zou')}"
    if standardised:
        step = " (for a slope, by adding the stated increment to every value)"
        step *= any(row.per for row in standardised)
        which = named(standardised, "all other ")
        yield f"{which} were standardised from the logistic model{step}, with delta-method intervals."


def splines(context: Context) -> str | None:
    models = context.results.models or ()
    curves = {
        e.label: len(e.continuous.knots) for e in context.results.exposures if e.continuous and e.continuous.knots
    }
    as_exposure = bool(curves)
    as_covariate = {term.name: len(term.knots) for model in models for term in model.terms if term.knots}
    knots = {label: f"{spelled(count)} knots" for label, count in (as_covariate | curves).items()}
    if not knots:
        return None
    for label in (label for label, count in curves.items() if as_covariate.get(label, count) != count):
        knots[label] += f" as an exposure and {spelled(as_covariate[label])} as a covariate"
    named = listed([f"{label} ({count})" for label, count in knots.items()])
    wald = as_exposure and context.ratio == ODDS_RATIO and not context.results.sampling
    intervals, instead = (first_intervals(context), "") if _only_splines(context) else ("intervals", " instead")
    return sentences(
        f"Restricted cubic splines{cite('harrell')} were used for {named}.",
        f"Odds ratios read from a spline have Wald {intervals} and tests{instead}." if wald else None,
    )


def overall_test(context: Context) -> str | None:
    """Where no regression has been described whose test it is."""
    tests = [
        found.overall
        for found in context.findings.exposures
        if found.overall
        and (context.measure == RISK_DIFFERENCE or not context.models.one(found.exposure.id, model=found.model))
    ]
    on_ratios = context.ratio == RISK_RATIO and context.measure != RISK_DIFFERENCE
    conditional = {test.model in (MATCHED, STRATIFIED) for test in tests} == {True}
    ways = {
        "likelihood-ratio": f"a likelihood-ratio test in a {'conditional ' * conditional}logistic model",
        "wald": f"a Wald test in a {'Poisson model with a robust variance' if on_ratios else 'logistic model'}",
    }
    used = " or ".join(dict.fromkeys(ways[test.method] for test in tests))
    return f"An exposure’s levels were tested together by {used}." if used else None


def trend_test(context: Context) -> str | None:
    trends = [found.trend.test for found in context.findings.exposures if found.trend]
    if not trends:
        return None
    ways = {
        "cochran-armitage": f"the Cochran–Armitage test{cite('armitage')}",
        "mantel": f"Mantel’s test{cite('mantel')}",
    }
    every = [found for outcome in context.outcomes for found in outcome.findings.exposures]
    crude = [found.trend.unadjusted for found in every if found.trend and found.trend.unadjusted]
    adjusted = [found.adjusted_trend.test for found in context.findings.exposures if found.adjusted_trend]
    methods = {test.method for test in (*trends, *crude, *adjusted)}
    used = [way for method, way in ways.items() if method in methods]
    within = "matched sets" if context.all_matched else "strata"
    by = f"{used[1]} within {within} and otherwise by {used[0]}" if len(used) > 1 else "".join(used)
    if methods - ways.keys():
        by = "entering the scores in the model as one linear term" + f" or, without covariates, by {by}" * bool(used)
    ordered = [exposure for exposure in context.results.exposures if exposure.counts.scores]
    given = [
        f"{', '.join(map(context.style.value, scores))} for {exposure.label}"
        for exposure in ordered
        if (scores := exposure.counts.scores) and scores != tuple(range(len(scores)))
    ]
    scores_used = f"scores of {listed(given)}" if given else "equally spaced scores"
    if given and len(given) < len(ordered):
        scores_used += ", and otherwise equal spacing"
    curved = any(found.trend and found.trend.non_linearity for found in every)
    departure = ", and non-linearity by comparing the linear term with separate levels" if curved else ""
    slopes = (context.estimates.all(test.exposure, model=test.model, level=None) for test in trends)
    if curved and context.ratio != ODDS_RATIO and any(row.measure == ODDS_RATIO for own in slopes for row in own):
        departure += " in a logistic model"
    tested = f"Trend over ordered levels ({scores_used}) was tested by {by}{departure}."
    return sentences(tested, _slopes(context))


def _slopes(context: Context) -> str | None:
    """Those that no regression described so far has given."""
    slopes = [
        slope
        for found in context.findings.exposures
        if found.trend
        and found.trend.gives_slope
        and (slope := found.trend.slope)
        and not context.models.one(found.exposure.id, model=slope.model)
    ]
    ways = dict.fromkeys(
        "Poisson regression with a robust variance"
        if slope.measure == RISK_RATIO
        else "conditional " * (slope.model != UNADJUSTED) + "logistic regression, with profile-likelihood intervals"
        for slope in slopes
    )
    return f"Slopes across the levels came from {' or '.join(ways)}." if ways else None


def subgroup_models(context: Context) -> str | None:
    tests = [test for found in context.findings.exposures for test in found.interactions]
    if not tests:
        return None
    names = {"likelihood-ratio": "a likelihood-ratio test", "wald": "a Wald test", "cochran-q": "Cochran’s Q"}
    by = " or ".join(dict.fromkeys(names[test.method] for test in tests))
    by_model = {
        context.models.one(test.exposure, model=test.model) is not None or test.model == MATCHED for test in tests
    }
    model = "a conditional logistic model" if all(test.model == MATCHED for test in tests) else "the model"
    product = f"adding the subgroup and its product with the exposure to {model}"
    if by_model == {False}:
        return f"The analysis was repeated within each subgroup, and interaction was assessed by {by}."
    otherwise = ", or, where there was none, from each subgroup’s own counts" if False in by_model else ""
    return f"Subgroup estimates came from {product}{otherwise}; interaction was assessed by {by}."
