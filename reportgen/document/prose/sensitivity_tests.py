"""Whether a trend, or a difference between levels or strata, stands in the sensitivity analyses."""

from collections.abc import Iterator, Sequence

from reportgen.analysis.estimates import Test
from reportgen.document.context import Context
from reportgen.document.model.text import sentences, with_aside
from reportgen.document.prose.level_names import variable_name
from reportgen.document.prose.phrases import in_series, names_of, sentence
from reportgen.document.prose.said import Said
from reportgen.document.prose.sensitivity_names import analysis_names
from reportgen.findings.exposure import ExposureFindings
from reportgen.findings.sensitivity import Retest

MOST_CHANGES, MOST_WITH_FIGURES = 4, 3


def _claim(context: Context, retest: Retest) -> str:
    subjects, label = context.subjects_of(retest.found), variable_name(retest.found.exposure.label)
    is_only = len(context.findings.exposures) == 1
    if retest.main.kind == "trend":
        return "a trend" if is_only else f"a trend with {label}"
    if retest.main.kind == "overall":
        return f"an overall association with {label}"
    subject = next(each for each in subjects if each.contrast.homogeneity is retest.main)
    which = "" if len(context.subjects) == 1 else f" for {names_of(context, [subject])}"
    return f"a difference in the {context.name()} {subject.between_strata}{which}"


def _p(context: Context, tests: Sequence[Test], held: bool = True) -> str:
    """The one that bears out the verdict least."""
    values, kind = [test.p or 0 for test in tests], tests[0].kind
    p, which = (max(values), "largest") if held else (min(values), "smallest")
    figure = f"overall {context.style.p(p)}" if kind == "overall" else context.style.p(p, kind)
    which = "each" if held and "<" in figure else which
    return f"{which} {figure}" if len(tests) > 1 else figure


def _changes(context: Context, retest: Retest, names: dict[str, str], said: Said) -> Iterator[str]:
    claim = _claim(context, retest)
    if retest.changed:
        places = [f"in {names[test.sensitivity or '']} ({_p(context, [test])})" for test in retest.changed]
        where = in_series(places, "or" if retest.held else "and")
        told = f"There was {'no longer clear' if retest.held else 'now'} evidence of {claim} {where}"
        whole, _, level = claim.rpartition(" for ")
        if retest.held and retest.main.kind == "homogeneity" and whole and not said.is_new("lost", whole):
            told = f"For {level}, that evidence was no longer clear {where}"
        if retest.held and len(retest.kept) == 1 and not said.stands_alone:
            told += f", although it remained in {names[retest.kept[0].sensitivity or '']} ({_p(context, retest.kept)})"
        is_split = retest.main.kind == "homogeneity" and not retest.held
        yield f"{told}, so the pooled estimate there is only an average." if is_split else f"{told}."
    for test in retest.reversed:
        told = f"the {claim.removeprefix('a ')} ran the opposite way ({_p(context, [test])})"
        yield sentence(f"in {names[test.sensitivity or '']}", told)


def _bears_on_it(context: Context, retest: Retest) -> bool:
    """On a key result. A lost overall test does not, while each clear level stays clear; nor one level's hint."""
    found = retest.found
    if retest.main.kind == "overall":
        clear = [each for each in context.findings.robustness if each.contrast in found.contrasts]
        clear = [each for each in clear if each.contrast.row.direction]
        return retest.held and (not clear or any(each.changed for each in clear))
    is_aside = retest.main.kind == "homogeneity" and not found.is_single and not found.differences
    return retest.held and not is_aside


def for_key_result(context: Context, found: ExposureFindings) -> str | None:
    own = (retest for retest in context.findings.retests if retest.found is found and _bears_on_it(context, retest))
    names, said = analysis_names(context), Said(stands_alone=True)
    return next((told for retest in own for told in _changes(context, retest, names, said)), None)


def outcome_of_tests(context: Context) -> str:
    every, names = context.findings.retests, analysis_names(context)
    standing = [retest for retest in every if retest.confirms]
    claims = [
        with_aside(_claim(context, retest), _p(context, retest.kept))
        if len(standing) <= MOST_WITH_FIGURES
        else _claim(context, retest)
        for retest in standing
    ]
    if len(names) == 1:
        names = dict.fromkeys(names, "the sensitivity analysis")
    moved = {found.contrast.row.exposure for found in context.findings.robustness if found.changed}
    of_levels = [retest for retest in every if retest.main.kind != "homogeneity"]
    said = Said()
    changes = [told for retest in every for told in _changes(context, retest, names, said)]
    # One interval alone must not seem to overturn a null test.
    changes += [
        f"There was still no clear evidence of {_claim(context, retest)} ({_p(context, retest.kept, held=False)})."
        for retest in of_levels
        if not (retest.held or retest.changed) and (retest.main.exposure in moved or retest.found.has_lone_levels)
    ]
    return sentences(
        f"There was still evidence {in_series([f'of {claim}' for claim in claims])}." if claims else None,
        *changes[:MOST_CHANGES],
        "Other tests also changed their verdict." if len(changes) > MOST_CHANGES else None,
    )
