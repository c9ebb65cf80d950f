"""Phrases that several kinds of sentence share."""

import math
import re
from collections.abc import Sequence

from reportgen.analysis.estimates import MATCHED, STRATIFIED, UNADJUSTED, Estimate, Model
from reportgen.analysis.measures import EFFECTIVENESS, ODDS_RATIO, RISK_DIFFERENCE
from reportgen.document.context import Context, Subject
from reportgen.document.model.text import capitalised, listed, spelled
from reportgen.document.prose.level_names import variable_name
from reportgen.document.prose.names import per_step, plural
from reportgen.findings.association import USUAL_ALPHA
from reportgen.findings.exposure import ExposureFindings

MOST_COVARIATES_NAMED = 6
MULTIPLICITY = {"holm": "Holm-adjusted", "fdr": "FDR-adjusted"}


def covariates(context: Context, model: Model | None, each_by_name: bool = False) -> str:
    terms, with_others = context.covariates(model) if model else ((), False)
    names = [*(term.name for term in terms), *["the other exposures"] * with_others]
    if model and each_by_name and len(model.terms) <= MOST_COVARIATES_NAMED:
        names = [variable_name(term.name) for term in model.terms]
    return (
        listed(names)
        if len(names) <= MOST_COVARIATES_NAMED
        else f"{spelled(len(model.terms if model else ()))} covariates"
    )


def taken_into_account(context: Context, subject: Subject, model: str, each_by_name: bool = False) -> tuple[str, str]:
    """By an analysis: as it opens a sentence, and as it follows "Estimates are"."""
    if model == STRATIFIED:
        by = f" by {listed(names)}" if (names := subject.exposure.stratified_by) else ""
        return f"after stratification{by}", f"stratified{by}"
    terms = covariates(context, context.models.one(subject.exposure.id, model=model), each_by_name)
    if model == MATCHED or (subject.exposure.counts.matched and model != UNADJUSTED):
        if terms:
            return f"in the matched analysis adjusted for {terms}", f"within matched sets, and adjusted for {terms}"
        return "in the matched analysis", "within matched sets"
    if terms:
        return f"after adjustment for {terms}", f"adjusted for {terms}"
    return f"without adjustment{' for covariates' if context.results.multiplicity else ''}", "unadjusted"


def basis(context: Context, subject: Subject, model: str, each_by_name: bool = False) -> str:
    return taken_into_account(context, subject, model, each_by_name)[0]


def estimates_are(context: Context, subject: Subject, model: str) -> str:
    """For the note of a table or figure."""
    return f"Estimates are {taken_into_account(context, subject, model)[1]}."


def sentence(*parts: str | None) -> str:
    """From any opening phrases and a clause."""
    return capitalised(", ".join(filter(None, parts))) + "."


def no_clear_evidence(context: Context) -> str:
    """At a stricter level than the usual, a reader could take a small p-value for such evidence."""
    return "no clear evidence" + ("" if context.style.alpha >= USUAL_ALPHA else f" at the {context.style.level} level")


def groups_that_differ(exposures: Sequence[ExposureFindings]) -> str:
    kinds = {"subgroups" if each.by else "strata" for found in exposures for each in found.differences}
    return " or ".join(sorted(kinds))


def over_the_groups(found: ExposureFindings) -> str:
    if found.model == STRATIFIED and not found.differing_subgroups:
        return "with the strata combined"
    kind = groups_that_differ([found])
    return f"with these {'groups' if ' or ' in kind else kind} combined"


def names_of(context: Context, subjects: Sequence[Subject]) -> str:
    """Several comparisons, with each exposure named once, and not at all where the study has no other."""
    names = []
    for found in context.findings.exposures:
        own = [subject for subject in subjects if subject.exposure is found.exposure]
        levels = in_series([subject.level_in_prose for subject in own])
        if len(own) == len(found.contrasts):
            names += [found.exposure.label] * bool(own)
        elif own and found.exposure.continuous:
            names.append(f"{found.exposure.label} at {levels}")
        elif own:
            names.append(levels if _levels_say_whose(context, found) else f"{found.exposure.label} ({levels})")
    return listed(names)


def _levels_say_whose(context: Context, found: ExposureFindings) -> bool:
    """As "slight distension" does of abdominal distension, where no other exposure shares that word."""
    others = [each.exposure.label for each in context.findings.exposures if each is not found]
    names = [each.level_in_prose.split() for each in context.subjects_of(found)]
    words = (
        word for word in found.exposure.label.split() if len(word) > 3 and not any(word in each for each in others)
    )
    return not others or any(all(word in name for name in names) for word in words)


def among_everyone(context: Context, subject: Subject, count: int) -> str:
    """Before any were left out for a missing covariate."""
    if context.results.flow and count < context.results.flow.analysed:
        return f"among the {context.people(count)} with data on {variable_name(subject.exposure.label)}"
    return f"among all {context.people(count)}"


def quantity(context: Context, named: bool = True) -> str:
    """What is higher or lower: 'the odds of asthma'."""
    noun = "odds" if context.ratio == ODDS_RATIO else context.chance
    return f"the {noun} of {context.results.outcome}" if named else f"the {noun}"


def for_outcome(context: Context, several: bool = False) -> str:
    """'odds ratio for asthma', or 'effectiveness against asthma'."""
    name = plural(context.name()) if several else context.name()
    return f"{name} {'against' if context.measure == EFFECTIVENESS else 'for'} {context.results.outcome}"


def was(context: Context) -> str:
    """The verb for `quantity`."""
    return "were" if context.ratio == ODDS_RATIO else "was"


def measure_of(context: Context, subject: Subject, row: Estimate) -> str:
    """'odds ratio', or 'odds ratio per 10 lb'."""
    name = context.name(row.measure)
    return f"{name} {per_step(subject.exposure, context.style)}" if row.per else name


def per_step_of(subject: Subject) -> str:
    """'per 10 lb of weight', but not 'per 5 years of year of birth'."""
    if subject.level == "per unit":
        return f"per unit increase in {subject.name}"
    unit = subject.level.split()[-1].removesuffix("s")
    repeats_unit = re.search(rf"\b({re.escape(unit)}s?|number)\b", subject.name)
    return f"{subject.level} {'for' if repeats_unit or ' per ' in subject.level else 'of'} {subject.name}"


def value(context: Context, row: Estimate) -> str:
    if row.estimate is not None and math.isinf(row.estimate):
        return "infinitely negative" if row.measure == EFFECTIVENESS else "infinite"
    figure = context.style.figures(row)[0]
    return f"{figure} percentage points" if row.measure == RISK_DIFFERENCE else figure


def named_value(context: Context, subject: Subject, row: Estimate) -> str:
    """'odds ratio 2.87', or 'odds ratio 0.88 per 10 lb'."""
    per = f" {per_step(subject.exposure, context.style)}" if row.per else ""
    return f"{context.name(row.measure)} {value(context, row)}{per}"


def beside(figure: str, interval: str) -> str:
    """An estimate and its interval inside one pair of brackets. Some styles put a comma in the interval itself."""
    return f"{figure}{';' if 'CI,' in interval else ','} {interval}"


def in_brackets(context: Context, subject: Subject, row: Estimate) -> str:
    """odds ratio 2.87, 95% CI 1.38 to 6.19"""
    return beside(named_value(context, subject, row), context.style.interval(context.style.figures(row)))


def bare(context: Context, row: Estimate) -> str:
    """2.87, 95% CI 1.38 to 6.19"""
    return beside(value(context, row), context.style.interval(context.style.figures(row)))


def stated(context: Context, row: Estimate) -> str:
    """2.87 (95% CI 1.38 to 6.19)"""
    if row.estimate is None:
        return "not estimable"
    return f"{value(context, row)} ({context.style.interval(context.style.figures(row))})"


def adjusted_p(context: Context, row: Estimate) -> str:
    return f"{MULTIPLICITY[context.results.multiplicity or 'holm']} {context.style.p(row.p_adjusted)}"


def uncertainty(context: Context, row: Estimate) -> str:
    """95% CI 1.38 to 6.19; p = 0.004"""
    parts = [context.style.interval(context.style.figures(row))]
    if row.p is not None:
        parts.append(context.style.p(row.p))
    if row.p_adjusted is not None:
        parts.append(adjusted_p(context, row))
    return "; ".join(parts)


def series(context: Context, rows: Sequence[Estimate], names: Sequence[str]) -> list[str]:
    """Several estimates, each followed by its name. Only the first names the interval."""
    parts = []
    for index, (row, name) in enumerate(zip(rows, names, strict=True)):
        is_plain = index and row.lower is not None and math.isfinite(row.estimate or 0) and rows[0].lower is not None
        parts.append(f"{context.style.cell(row) if is_plain else stated(context, row)} {name}".strip())
    return parts


def in_turn(context: Context, rows: Sequence[Estimate]) -> str:
    return in_series(series(context, rows, [""] * len(rows))) + ", respectively" * (len(rows) > 1)


def in_series(parts: Sequence[str], conjunction: str = "and") -> str:
    """A comma inside brackets or quotation marks needs no semicolons between the parts."""
    return f" {conjunction} ".join(filter(None, [", ".join(parts[:-1]), *parts[-1:]]))


def citing(text: str, reference: str | None) -> str:
    """The text with a table or figure in brackets at the end of its last sentence."""
    if not (text and reference):
        return text
    has_aside = text.endswith(").") and not re.search(r"\([a-z]+\)\.$", text)  # one word is part of a label
    return f"{text[:-2]}; {reference})." if has_aside else f"{text[:-1]} ({reference})."


def lower_first(sentence: str) -> str:
    """For one of our own sentences, after a phrase has been put before it."""
    return sentence[0].lower() + sentence[1:]
