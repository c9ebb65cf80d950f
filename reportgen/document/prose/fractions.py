"""The sentence on attributable fractions."""

from collections.abc import Iterator

from reportgen.analysis.estimates import Estimate
from reportgen.analysis.measures import ATTRIBUTABLE, EFFECTIVENESS, PREVENTED
from reportgen.document.context import Context
from reportgen.document.prose.level_names import variable_name
from reportgen.document.prose.phrases import in_series, names_of, stated, value
from reportgen.document.prose.said import Said
from reportgen.findings.fractions import MOST_CITED, Fraction, Fractions, worth_stating


def _figures(context: Context, row: Estimate) -> str:
    return stated(context, row) if row.lower is not None else value(context, row)


def _assuming(context: Context, chosen: list[Fractions]) -> str:
    overall, outcome = "overall " * any(each.found.differences for each in chosen), context.results.outcome
    if len(chosen) > 1:
        return f"Assuming that the {overall}associations with {outcome} are causal"
    label = variable_name(chosen[0].found.exposure.label)
    return f"Assuming that the {overall}association of {label} with {outcome} is causal"


def _both(context: Context, fraction: Fraction) -> str:
    subject = context.subject_of(fraction.contrast)
    whose = subject.groups.exposed if subject.groups.exposed.startswith(("among", "in")) else "among the exposed"
    exposed = f"the {context.name(fraction.exposed.measure)} {whose} was {_figures(context, fraction.exposed)}"
    everyone = f"the {context.name(fraction.population.measure)} was {_figures(context, fraction.population)}"
    if len(subject.exposure.comparisons) > 1:
        everyone += " for that level alone"
    # The prevented fraction among the exposed is the effectiveness, which has just been given.
    is_repeat = context.measure == EFFECTIVENESS and fraction.exposed.measure == PREVENTED
    return everyone if is_repeat else f"{exposed}, and {everyone}"


def _in_the_population(context: Context, own: Fractions, is_alone: bool, said: Said) -> Iterator[tuple[str, str]]:
    """Each figure with what it is of, under its measure."""
    total = None if own.total is None else context.style.share(own.total, 1)
    if total and not (is_alone and len(own.cited) <= MOST_CITED):
        yield own.cited[0].population.measure, f"{total} for {own.found.exposure.label} (summed over its levels)"
        return
    for fraction in own.cited:
        subject = context.subject_of(fraction.contrast)
        name = subject.level_in_prose if is_alone else subject.short_name
        in_all = f", or {total} in all" if total and fraction is own.cited[-1] else ""
        name += " (unadjusted)" * bool(fraction.contrast.failed and not fraction.contrast.is_adjusted)
        row = fraction.population
        is_later = row.lower is not None and not said.is_new("interval")
        yield row.measure, f"{context.style.cell(row) if is_later else _figures(context, row)} for {name}{in_all}"


def _none_clear(context: Context) -> str:
    """A continuous exposure has no fraction, and may yet be associated."""
    categorical = [found for found in context.findings.exposures if not found.exposure.continuous]
    told = "No association was clear"
    if any(found.noteworthy for found in context.findings.exposures):
        names = in_series([found.exposure.label for found in categorical], "or")
        told = f"No main interval for {names} excluded {context.null}"
    return f"{told}, so the data are compatible with attributable fractions of zero."


def remark(context: Context) -> str | None:
    """On what would otherwise look like an error in `sentence`."""
    chosen = worth_stating(context.findings, context.estimates) or []
    cited = [fraction for own in chosen for fraction in own.cited]
    if len(cited) == 1 and {cited[0].exposed.direction, cited[0].population.direction} == {0, 1}:
        way = "exclude 0" if cited[0].population.direction else "include 0"
        other = "includes" if cited[0].population.direction else "excludes"
        return (
            f"The population fraction’s interval is a different approximation, so it can {way} although that of the "
            f"{context.name()} {other} {context.null}."
        )
    at_odds = [each for each in cited if each.population.direction and each.exposed.direction == 0]
    if at_odds and not (len(chosen) > 1 and any(own.total is not None for own in chosen)):
        which = names_of(context, [context.subject_of(each.contrast) for each in at_odds])
        return (
            f"The fractions’ intervals are a different approximation: for {which}, that of the {context.name()} "
            f"included {context.null}, so the data are also compatible with a fraction of zero."
        )
    attributable = [each.population.estimate or 0 for each in cited if each.exposed.measure == ATTRIBUTABLE]
    if len(chosen) > 1 and sum(attributable) > 1:
        return "One case can be attributed to several exposures, so the attributable fractions sum to more than 100%."
    return None


def sentence(context: Context) -> str:
    chosen = worth_stating(context.findings, context.estimates)
    if chosen is None:
        return "No attributable fraction could be estimated."
    if not chosen:
        return _none_clear(context)
    is_null = all(fraction.contrast.row.direction == 0 for own in chosen for fraction in own.cited)
    doubt = ", although the data are compatible with fractions of zero" * is_null
    if len(chosen) == len(chosen[0].cited) == 1:
        return f"{_assuming(context, chosen)}, {_both(context, chosen[0].cited[0])}{doubt}."
    by_measure, said = dict[str, list[str]](), Said()
    for own in chosen:
        for measure, told in _in_the_population(context, own, len(chosen) == 1, said):
            by_measure.setdefault(measure, []).append(told)
    clauses = [f"the {context.name(measure)} was {in_series(told)}" for measure, told in by_measure.items()]
    return f"{_assuming(context, chosen)}, {', and '.join(clauses)}{doubt}."
