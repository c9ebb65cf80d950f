"""Missing values, and how many people they leave to each analysis."""

from collections.abc import Collection

from reportgen.analysis.estimates import STRATIFIED, Model
from reportgen.data.counts import Flow
from reportgen.document.context import Context
from reportgen.document.model.text import listed, sentences, spelled
from reportgen.document.prose.level_names import is_human, measurement_name
from reportgen.document.prose.matched_sets import has_one_case_a_set
from reportgen.document.prose.phrases import in_series, lower_first
from reportgen.findings.missingness import uneven_loss

MOST_NAMED = 5


def _missing(context: Context, flow: Flow) -> dict[str, int]:
    """Among those with the outcome."""
    exposures = context.results.exposures
    lacking = {measurement_name(each.label): each.missing - flow.missing for each in exposures}
    leading = (context.models.one(found.exposure.id, model=found.intended) for found in context.findings.exposures)
    terms, own = {term.name for model in leading if model for term in model.terms}, {e.label for e in exposures}
    for coding in context.results.coding or ():
        if coding.role == "covariate" and coding.variable in terms - own:
            count = coding.missing if coding.missing_with_outcome is None else coding.missing_with_outcome
            lacking.setdefault(measurement_name(coding.variable), count)
    return {name: count for name, count in lacking.items() if count > 0}


def _by_variable(context: Context, flow: Flow) -> str | None:
    lacking, style = _missing(context, flow), context.style
    if len(lacking) > MOST_NAMED:
        commonest = max(lacking, key=lacking.__getitem__)
        others = [count for name, count in lacking.items() if name != commonest]
        variables = f"{spelled(len(lacking)).capitalize()} variables had missing values"
        if lacking[commonest] == min(others):
            return f"{variables}, each for {context.people(min(others))}"
        rest = style.from_fewest(others) + style.count(max(others))
        return f"{variables} ({commonest} for {context.people(lacking[commonest])}, and each of the others for {rest})"
    counts = [
        f"on {label} for {style.count(n) if index else context.people(n)}"
        for index, (label, n) in enumerate(lacking.items())
    ]
    if len(set(lacking.values())) == 1:
        each = "each " * (len(lacking) > 1)
        return f"Data on {listed(list(lacking))} were {each}missing for {context.people(min(lacking.values()))}"
    return f"Data were missing {in_series(counts)}" if counts else None


def _limited_models(context: Context) -> list[Model]:
    """The leading ones, where missing covariates lowered the size of any."""
    every = (context.models.one(found.exposure.id, model=found.intended) for found in context.findings.exposures)
    models = [model for model in every if model and model.terms]
    return models if any(model.incomplete for model in models) else []


def adjusted_sizes(context: Context) -> list[int]:
    return sorted({model.n + model.predicted for model in _limited_models(context)})


def _spanned(context: Context, sizes: Collection[int]) -> str:
    most = context.people(max(sizes))
    return most if min(sizes) == max(sizes) else f"between {context.style.count(min(sizes))} and {most}"


def size_of_adjusted_analyses(context: Context) -> int | None:
    """If `missing_values` gives one."""
    sizes = adjusted_sizes(context) or sorted({n for _, n in _short_of_strata(context)})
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
    lacking, sizes = _by_variable(context, flow), adjusted_sizes(context)
    others = (outcome.results.flow for outcome in context.outcomes)
    if lacking and any(other and other.analysed != flow.analysed for other in others):
        lacking = f"Among those with the primary outcome, {lower_first(lacking)}"
    if not sizes:
        return sentences(lacking and f"{lacking}.", _without_stratum(context))
    analyses = "analysis" if len(context.findings.exposures) == 1 else "analyses"
    is_alike = all(adjusted_sizes(outcome) == sizes for outcome in context.outcomes)
    which = "" if is_alike else f" of {context.results.outcome}"
    limited, models = f"limited the adjusted {analyses}{which} to {_spanned(context, sizes)}", _limited_models(context)
    clusters, design = {model.clusters for model in models}, context.results.sampling
    if context.is_clustered and design and len(clusters) == 1 and design.units not in clusters:
        limited += f" from {context.style.count(models[0].clusters or 0, *context.cluster_noun)}"
    if any(model.predicted for model in models):  # the analyses are smaller still, as the results say
        limited, fitted = f"left {_spanned(context, sizes)} with complete data", {model.n for model in models}
        if len(fitted) == len(sizes) == 1:
            whom = "whom" if is_human(context.persons) else "which"
            limited += f", of {whom} {context.style.count(min(fitted))} could be used in the model"
    if any(model.unmatched for model in models):  # who are not left out for any missing value of their own
        complete = _spanned(context, [model.n + model.predicted + model.unmatched for model in models])
        cases = {model.cases for model in models}
        sets = (
            f"the {context.style.count(min(cases), 'set')}"
            if len(cases) == 1 and has_one_case_a_set(context)
            else "sets"
        )
        used = f"used the {_spanned(context, sizes)} in {sets} that held both a case and a {context.noncase}"
        told = f"Of the {complete} with complete data, the adjusted {analyses}{which} {used}."
        return sentences(lacking and f"{lacking}.", told.replace("the between", "between"))
    return f"{lacking}, which {limited}." if lacking else f"Missing values {limited}."


def among_those_left_out(context: Context, flow: Flow) -> str | None:
    """Survey weights would change these shares, and clusters the test behind them."""
    loss = None if context.results.sampling else uneven_loss(context.findings.exposures, flow)
    if loss is None:
        return None
    (a, b, c, d), style = loss.table.cells, context.style
    label = measurement_name(loss.found.exposure.label)
    analysis = "the analysis" if loss.is_shared else f"the analysis of {label}"
    if context.case_control:
        cases, controls = style.shares((a, a + c), (b, b + d))
        return f"Missing values thus kept {cases} of the cases and {controls} of the controls out of {analysis}."
    lost, kept = style.shares((a, a + b), (c, c + d))
    who = f"without data on {label}" if c + d == loss.found.exposure.counts.total else f"thus left out of {analysis}"
    among = f"{lost} ({style.count(a)} of {style.count(a + b)}) among those {who}"
    rest = f"{kept} ({style.count(c)} of {style.count(c + d)}) among the rest"
    return f"The {context.chance} of {context.results.outcome} was {among}, and {rest}."


def concordant_sets(context: Context) -> str | None:
    """In a cohort, where no missing value accounts for a conditional model's smaller size."""
    every = (context.models.one(found.exposure.id, model=found.intended) for found in context.findings.exposures)
    sizes = {model.n for model in every if model and model.unmatched and not model.incomplete}
    if context.case_control or not sizes or _limited_models(context):
        return None
    told = f"used the {_spanned(context, sizes)} in those sets".replace("the between", "between")
    told += _discordant(context)
    return f"Only sets whose members differed in outcome inform an odds ratio, so the regression {told}."


def _discordant(context: Context) -> str:
    """Those sets in which the exposure varied too, which may be far fewer."""
    common = (subject.contrast.comparison and subject.comparison.stratified for subject in context.subjects)
    counts = [each.informative for each in common if each]
    if len(counts) < len(context.subjects):
        return ""
    sets = context.style.from_fewest(counts) + context.style.count(max(counts), "set")
    return f"; {'in each comparison, ' * (len(counts) > 1)}the exposure also differed within {sets}"
