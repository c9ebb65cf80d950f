"""What the sensitivity analyses could not show, or showed only in part."""

import math
from collections.abc import Iterator
from itertools import islice

from reportgen.analysis.estimates import COUNTED, MATCHED
from reportgen.document.context import Context, Subject
from reportgen.document.model.text import listed
from reportgen.document.prose.counts import without_variation
from reportgen.document.prose.phrases import bare, in_series, names_of, sentence, value
from reportgen.document.prose.shapes import extrapolation
from reportgen.findings.scale import size

MOST_OF_A_KIND = 4
_NO_ONE = "no one had all the data that it needed"


def caveats(context: Context, names: dict[str, str], is_compared: bool) -> Iterator[str]:
    """`names` has each analysis as a sentence calls it, by its id."""
    if is_compared and any(found.between_subgroups for found in context.findings.exposures):
        yield "The subgroup analyses were not repeated."
    yield from islice(_now_estimable(context, names), MOST_OF_A_KIND)
    yield from islice(_without_interval(context, names), MOST_OF_A_KIND)
    yield from islice(_extremes(context, names), MOST_OF_A_KIND)
    yield from islice(_left_out(context, names), MOST_OF_A_KIND)
    yield from _extrapolations(context, names)


def _now_estimable(context: Context, names: dict[str, str]) -> Iterator[str]:
    """Where the table of a larger study would otherwise hide it."""
    every = context.findings.robustness
    for found in (found for found in every if found.contrast.failed and len(every) > MOST_OF_A_KIND):
        name = names_of(context, [context.subject_of(found.contrast)])
        for row in (row for row in found.usable if row.model not in COUNTED and row not in found.changed):
            where = "the sensitivity analysis" if len(names) == 1 else names[row.sensitivity or ""]
            yield f"In {where}, the adjusted {context.name()} for {name} could be estimated ({bare(context, row)})."


def _extremes(context: Context, names: dict[str, str]) -> Iterator[str]:
    """An estimate of 0 or ∞ that the main analysis does not share."""
    for found in (found for found in context.findings.robustness if not found.contrast.leading.extreme):
        subject = context.subject_of(found.contrast)
        for row in (row for row in found.usable if math.isinf(size(row) or 0)):
            where = "the sensitivity analysis" if len(names) == 1 else names[row.sensitivity or ""]
            why = (
                "every informative set pointed the same way"
                if row.model == MATCHED
                else "a cell of the table was empty"
            )
            if row.table and 0 in row.table.cells:
                groups = subject.groups.exposed, subject.groups.unexposed
                why = " and ".join(without_variation(context, row.table, groups, by_verb=False))
            which = f" for {subject.name_in_prose}" if len(context.subjects) > 1 else ""
            yield f"In {where}, the estimate{which} was {value(context, row)} because {why}."


def _left_out(context: Context, names: dict[str, str]) -> Iterator[str]:
    """For separation. Those that the main analysis also left out have been told."""
    models = [model for model in context.results.models or () if model.outcome == context.results.outcome_id]
    usual = {(model.exposure, model.predicted) for model in models if not model.sensitivity}
    for key, name in names.items():
        own = [m for m in models if m.sensitivity == key and m.predicted and (m.exposure, m.predicted) not in usual]
        if own:
            counts, by = {model.predicted for model in own}, dict.fromkeys(t for m in own for t in m.predicted_by)
            who = ("" if len(counts) == 1 else "up to ") + context.people(max(counts))
            where = "the sensitivity analysis" if len(names) == 1 else name
            if len(names) == 1 and list(by) == [each.label for each in context.results.exposures]:
                yield f"Its model therefore left out {who}."  # the level without an estimate has just been told
            else:
                yield sentence(f"{where} left out {who} whose outcome was predicted perfectly by {listed(list(by))}")


def _extrapolations(context: Context, names: dict[str, str]) -> Iterator[str]:
    """Those that the main analysis does not share."""
    usual = {each.id: each.continuous.extrapolated for each in context.results.exposures if each.continuous}
    for analysis in context.results.sensitivity or ():
        for exposure in analysis.results.exposures if analysis.results else ():
            clause = extrapolation(context, exposure.continuous, f" for {exposure.label}")
            if clause and exposure.continuous and exposure.continuous.extrapolated != usual.get(exposure.id):
                yield sentence("in the sensitivity analysis" if len(names) == 1 else f"in {names[analysis.id]}", clause)


def _without_interval(context: Context, names: dict[str, str]) -> Iterator[str]:
    every = context.findings.robustness
    with_people = {analysis.id for analysis in context.results.sensitivity or () if analysis.flow}
    lacking: dict[tuple[str, str, str], list[Subject]] = {}
    for found in every:
        for row in (row for row in found.rows if row.lower is None):
            what = (
                "no estimate"
                if row.estimate is None
                else f"an estimate of {context.style.figures(row)[0]} but no interval"
            )
            key = (
                names[row.sensitivity or ""],
                what,
                context.in_design(_NO_ONE if not row.n and row.sensitivity in with_people else row.reason),
            )
            lacking.setdefault(key, []).append(context.subject_of(found.contrast))
    alike: dict[str, list[str]] = {}
    for (name, what, why), subjects in lacking.items():
        which = f" for {names_of(context, subjects)}" if len(every) > 1 else ""
        cause = f"because {why}"
        if all(each.contrast.failed for each in subjects):
            what, cause = "no adjusted estimate", "as in the main analysis"
        alike.setdefault(f"gave {what}{which}, {cause}", []).append(name)
    return (sentence(f"{in_series(analyses)} {told}") for told, analyses in alike.items())
