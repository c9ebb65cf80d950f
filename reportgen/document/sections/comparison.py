"""The paper's comparison of interval methods: in full for one or two tables, and otherwise a row for each."""

from collections.abc import Iterator

from reportgen.analysis.measures import ODDS_RATIO
from reportgen.document.context import Context, Subject
from reportgen.document.model.blocks import Block, Grid, Paragraph
from reportgen.document.model.text import listed, refer, sentences, spelled
from reportgen.document.prose import cautions
from reportgen.document.prose.names import method_in_prose
from reportgen.document.prose.phrases import citing, names_of, sentence
from reportgen.document.sections import details, strata_details
from reportgen.document.tables.agreement import agreement_table, analysis_compared

MOST_IN_FULL, MOST_PATTERNS, MOST_NAMED = 2, 12, 8


def _is_short(subject: Subject) -> bool:
    """Whether its table of counts is."""
    common = subject.comparison.stratified
    return not (common and common.matched and len(common.strata) > MOST_PATTERNS)


def _in_full(context: Context) -> list[Subject]:
    return context.compared if len(context.tabled) <= MOST_IN_FULL and all(map(_is_short, context.compared)) else []


def strata_that_differ(context: Context) -> list[Grid]:
    """The paper shows them where they are few, and otherwise cites the supplement."""
    differing = [(s, s.comparison.stratified) for s in context.compared if s.contrast.heterogeneity]
    is_few = len(differing) <= MOST_IN_FULL and all(
        common and len(common.strata) <= MOST_PATTERNS for _, common in differing
    )
    return [strata_details.counts_table(context, s, common) for s, common in differing if common and is_few]


def _tables(context: Context, subject: Subject) -> tuple[Grid, Grid]:
    """Its counts and its intervals. Matched sets are shown as such, not as the table that ignores them."""
    common = subject.comparison.stratified
    if common and common.matched:
        return strata_details.counts_table(context, subject, common), strata_details.methods_table(
            context, subject, common
        )
    return details.counts_table(context, subject), details.methods_table(context, subject)


def _has_a_choice(subject: Subject) -> bool:
    found = subject.contrast.agreements[analysis_compared(subject)]
    return len(found.including + found.excluding) > 1


def is_in_paper(context: Context) -> bool:
    """The methods are for the odds ratio, which a paper about risks does not give."""
    return context.ratio == ODDS_RATIO


def counts_without_a_comparison(context: Context) -> list[Grid]:
    """Where the paper compares no methods, the 2×2 table follows the main one."""
    if not is_in_paper(context):
        return [
            _tables(context, subject)[0]
            for subject in _in_full(context)
            if len(context.subjects) == 1 and not strata_that_differ(context)
        ]
    return [_tables(context, subject)[0] for subject in _in_full(context) if not _has_a_choice(subject)]


def left_to_supplement(context: Context) -> list[Block]:
    """One or two comparisons need no summary beside their own tables."""
    return [] if is_in_paper(context) or _in_full(context) else list(blocks(context))


def blocks(context: Context) -> Iterator[Block]:
    subjects = list(filter(_has_a_choice, context.compared))
    if not subjects:
        return
    tables = (
        [table for subject in subjects for table in _tables(context, subject)]
        if _in_full(context)
        else [agreement_table(context)]
    )
    text = _summary(context, subjects)
    if len(context.subjects) == 1:
        text = cautions.method_verdict(subjects[0], analysis_compared(subjects[0])) or text
    if len(context.outcomes) > 1:
        text = f"Interval methods were compared for the primary outcome, {context.results.outcome}. {text}"
    places = refer(*(table.anchor for table in tables))
    main = subjects[0].comparison.headline.analysis
    agreements = subjects[0].contrast.agreements
    compared, leading = agreements[analysis_compared(subjects[0])], agreements.get(main)
    # The verdict on an analysis that does not lead must not pass for that of the one which does.
    also = len(context.subjects) == 1 and leading is not None and not leading.tells_the_same_as(compared)
    other = citing(cautions.method_verdict(subjects[0], main) or "", refer(_main_table(subjects[0]))) if also else None
    yield Paragraph(sentences(citing(text, places), other or _main_splits(context)), "lead-in")
    yield from tables


def _main_table(subject: Subject) -> str:
    return f"{'adjusted' if subject.comparison.headline.analysis == 'adjusted' else 'common'}-{subject.anchor}"


def _main_splits(context: Context) -> str:
    """Where the leading analysis is not the one compared, and its own methods disagree."""
    alike: dict[str, list[Subject]] = {}
    for subject in context.compared:
        main = subject.comparison.headline.analysis
        if subject.contrast.depends_on_method and main != analysis_compared(subject):
            found = subject.contrast.agreements[main]
            including, excluding = (listed(list(map(method_in_prose, x))) for x in (found.including, found.excluding))
            ways = f"by the {including} {'methods' if len(found.including) > 1 else 'method'} but not by the "
            ways += f"{excluding} {'methods' if len(found.excluding) > 1 else 'method'}"
            alike.setdefault(f"the interval for the {main} odds ratio included 1 {ways}", []).append(subject)
    return sentences(
        *(
            citing(
                sentence(f"for {names_of(context, subjects)}" if context.compared[1:] else None, told),
                refer(*map(_main_table, subjects)),
            )
            for told, subjects in alike.items()
        )
    )


def _summary(context: Context, subjects: list[Subject]) -> str:
    found = {subject: subject.contrast.agreements[analysis_compared(subject)] for subject in subjects}
    split = [subject for subject in subjects if found[subject].split]
    analyses = dict.fromkeys(cautions.analysis_name(subject, analysis_compared(subject)) for subject in subjects)
    kinds = " or ".join(name for name in analyses if f"unadjusted {name}" not in analyses)
    interval, aside = f"the confidence interval for the {kinds} odds ratio", cautions.linear_aside(found.values())
    if split:
        names = names_of(context, split) if len(split) <= MOST_NAMED else f"{spelled(len(split))} comparisons"
        others = len(subjects) - len(split)
        rest = sentence(aside, f"the methods agreed for the other {'comparison' if others == 1 else 'comparisons'}")
        return sentences(
            f"For {names}, {interval} included 1 by some methods but not by others.", rest if others else None
        )
    which = {1: subjects[0].name_in_prose, 2: "both comparisons"}.get(len(subjects), "every comparison")
    if 1 < len(subjects) < len(context.subjects):  # the rest have no table
        is_few = len({subject.exposure.id for subject in subjects}) <= MOST_IN_FULL + 1
        which = names_of(context, subjects) if is_few else "every comparison that had a table of counts"
    applied = " that could be applied" * any(each.undefined for each in found.values())
    methods = f"all methods{applied}{f', {aside},' if aside and applied else f' {aside}' if aside else ''}"
    sides = {"excluded" if each.excluding else "included" for each in found.values()}
    agreed = f"that {interval} {min(sides)} 1" if len(sides) == 1 else f"on whether {interval} included 1"
    return f"For {which}, {methods} agreed {agreed}."
