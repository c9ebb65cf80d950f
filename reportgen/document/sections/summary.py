"""The results across all exposures: key results, the summary tables, the forest plot and the worded results."""

from collections.abc import Iterator, Sequence

from reportgen.analysis.results import Comparison
from reportgen.core import INTERVAL_METHODS, Interval
from reportgen.document.context import Context, Subject, method_in_prose
from reportgen.document.figures.forest import Entry, forest_plot
from reportgen.document.model.blocks import Block, Column, Figure, Finding, Grid, Items, Paragraph, Row
from reportgen.document.model.numbers import BLANK, NOT_ESTIMABLE
from reportgen.document.model.text import bold, capitalised, listed, refer, sentences, spelled
from reportgen.document.prose import cautions, wording
from reportgen.document.prose.methods_text import own_test
from reportgen.document.sections import participants

MOST_FINDINGS = 4
MOST_NAMED = 8


def _strongest_first(subjects: Sequence[Subject]) -> list[Subject]:
    return sorted(subjects, key=lambda subject: round(subject.comparison.headline.log10_p or 0, 6))


def featured(context: Context) -> list[Subject]:
    """All of a few comparisons; of many, those whose intervals exclude 1."""
    if len(context.subjects) <= MOST_FINDINGS:
        return context.subjects
    return _strongest_first([subject for subject in context.subjects if subject.comparison.headline.direction])


def key_results(context: Context) -> Iterator[Block]:
    style, shown = context.style, featured(context)[:MOST_FINDINGS]
    yield Paragraph(sentences(participants.overview(context), _tally(context, len(shown))))
    for subject in shown:
        headline = subject.comparison.headline
        text = sentences(
            None if subject.comparison.table.empty_margin else wording.counts(context, subject),
            wording.verdict(context, subject),
            "This conclusion depends on the interval method." * cautions.headline_depends_on_method(subject),
            wording.heterogeneity(context, subject),
            wording.trend(context, subject) if subject.comparison is subject.exposure.comparisons[-1] else None,
            wording.failed_model(subject),
        )
        estimate = NOT_ESTIMABLE if headline.estimate is None else style.ratios(headline.estimate, headline)[0]
        uncertainty = "" if headline.direction is None else wording.uncertainty(context, headline)
        measure = capitalised(wording.measure_name(subject))
        yield Finding(capitalised(subject.name), measure, estimate, uncertainty, text)


def _tally(context: Context, shown: int) -> str | None:
    total = len(context.subjects)
    if total <= MOST_FINDINGS:
        return None
    directions = [subject.comparison.headline.direction for subject in context.subjects]
    excluding, undefined = sum(map(bool, directions)), directions.count(None)
    return sentences(
        f"Of the {spelled(total)} comparisons, {spelled(excluding) if excluding else 'none'} had a "
        f"{context.style.level} confidence interval that excluded 1 ({refer('summary')}); no allowance was made for "
        "multiplicity.",
        f"No interval could be computed for {spelled(undefined)} of them." if undefined else None,
        f"The {spelled(shown)} with the smallest {context.style.p_heading}s follow." if excluding > shown else None,
    )


def _crude(context: Context, comparison: Comparison) -> Interval:
    return comparison.intervals[context.results.primary_method]


def summary_table(context: Context) -> Grid:
    style, primary = context.style, context.results.primary_method
    adjusted = any(subject.comparison.headline.analysis != "crude" for subject in context.subjects)
    count_titles = ("Cases", "Controls") if context.case_control else ("Exposed", "Unexposed")
    group = "Exposed/total (%)" if context.case_control else "Cases/total (%)"
    columns = [Column("Exposure", "text"), *(Column(title, "centre", group) for title in count_titles)]
    crude_name = "Unadjusted, ignoring matching" if context.all_matched else "Unadjusted"
    only_matched = all(s.comparison.headline.analysis in ("crude", "matched") for s in context.subjects)
    for name in (crude_name, "Matched" if only_matched else "Adjusted")[: 1 + adjusted]:
        columns += [Column(style.heading("Odds ratio"), "centre", name), Column(style.p_heading, "number", name)]

    def fraction(part: int, whole: int) -> str:
        share = f" ({style.share(part, whole).removesuffix('%')})" if whole else ""
        return f"{style.count(part)}/{style.count(whole)}{share}".replace("/", "/ " if whole >= 10**7 else "/")

    def estimates(comparison: Comparison) -> list[str]:
        cells = [style.odds_ratio(_crude(context, comparison)), style.p_cell(_crude(context, comparison).p)]
        if adjusted and comparison.headline.analysis == "crude":
            return [*cells, BLANK, BLANK]
        return cells + [style.odds_ratio(comparison.headline), style.p_cell(comparison.headline.p)] * adjusted

    rows, bases = [], dict[str, list[str]]()
    for exposure in context.results.exposures:
        levels, first = exposure.counts.levels, context.subjects_of(exposure)[0]
        cases, noncases = exposure.counts.cases, exposure.counts.noncases
        counts = [
            (fraction(level.cases, cases), fraction(level.noncases, noncases))
            if context.case_control
            else (fraction(level.cases, level.total), fraction(levels[0].cases, levels[0].total))
            for level in levels
        ]
        if labels := exposure.counts.level_labels:
            reference = counts[0] if context.case_control else (BLANK, counts[0][1])
            rows.append(Row((capitalised(exposure.label),), "group"))
            second = (BLANK, BLANK) if first.comparison.headline.analysis == "crude" else ("1 (reference)", "")
            rows.append(Row((capitalised(labels[0]), *reference, "1 (reference)", "", *second * adjusted), "member"))
        for comparison, own in zip(exposure.comparisons, counts[1:], strict=True):
            name = capitalised(comparison.level if labels else exposure.label)
            rows.append(Row((name, *own, *estimates(comparison)), "member" if labels else "plain"))
        if (headline := first.comparison.headline).analysis != "crude":
            bases.setdefault(f"{wording.basis(first)} ({method_in_prose(headline.method)} interval)", []).append(
                exposure.label
            )
    note = sentences(
        f"CI, confidence interval. Unadjusted intervals are by {INTERVAL_METHODS[primary].variant}, and their "
        f"{style.p_heading}s by {own_test(primary)}.",
        "Where there were matched sets, the unadjusted estimate ignores them."
        * (context.matched and not context.all_matched),
        *(f"The second estimate for {listed(names)} is {basis}." for basis, names in bases.items()),
        "A dash marks a value that does not apply or is undefined." * any(BLANK in row.cells for row in rows),
    )
    return Grid("summary", f"Odds ratios for {context.results.outcome}", tuple(columns), tuple(rows), note)


def summary_forest(context: Context) -> list[Figure]:
    entries = []
    for exposure in context.results.exposures:
        subjects = context.subjects_of(exposure)
        paired = any(subject.comparison.headline.analysis != "crude" for subject in subjects)
        if subjects[0].has_levels or paired:
            against = f" (versus {subjects[0].comparison.reference})" if subjects[0].has_levels else ""
            entries.append(Entry(capitalised(exposure.label) + against))
        for subject in subjects:
            comparison, headline = subject.comparison, subject.comparison.headline
            level = comparison.level if subject.has_levels else ""
            if not paired:
                entries.append(Entry(capitalised(level or exposure.label), headline, True, subject.has_levels))
                continue
            rows = [
                ("ignoring matching" if exposure.counts.matched else "unadjusted", _crude(context, comparison), False)
            ]
            rows += [(headline.analysis, headline, True)] * (headline.analysis != "crude")
            for name, interval, leads in rows:
                entries.append(Entry(capitalised(f"{level}, {name}" if level else name), interval, leads, True))
    if not any(entry.interval and entry.interval.direction is not None for entry in entries):
        return []
    note = (
        f"Squares mark estimates and lines {context.style.level} confidence intervals; "
        "an arrow means that the interval runs past the axis."
    )
    return forest_plot("forest", f"Odds ratios for {context.results.outcome}", note, entries, context.style)


def worded_results(context: Context) -> Iterator[Block]:
    shown = featured(context)
    for subject in context.subjects:
        if subject in shown:
            yield Paragraph(f"{bold(f'{capitalised(subject.name)}.')} {wording.interpretation(context, subject)}")
        if subject.comparison is subject.exposure.comparisons[-1] and (trend := wording.trend(context, subject)):
            yield Paragraph(f"{bold(f'{capitalised(subject.exposure.label)}, all levels.')} {trend}")
    rest = [subject for subject in context.subjects if subject not in shown]
    spanning = [subject for subject in rest if subject.comparison.headline.direction == 0]
    undefined = [subject for subject in rest if subject.comparison.headline.direction is None]
    if rest:
        yield Paragraph(
            sentences(
                f"For {_named(spanning, bool(shown))}, the interval included 1, so the data do not establish the "
                "direction of any association."
                if spanning
                else None,
                f"No interval could be computed for {_named(undefined, bool(shown or spanning))}."
                if undefined
                else None,
                "Details follow the main results.",
            )
        )


def _named(subjects: Sequence[Subject], after_others: bool) -> str:
    if len(subjects) > MOST_NAMED:
        return f"each of {len(subjects)} {'other ' * after_others}comparisons"
    return listed([subject.name for subject in subjects])


def caution_list(context: Context) -> Items | None:
    """Each caution once, with the comparisons that it concerns."""
    concerned: dict[str, list[Subject]] = {}
    estimable, shown = context.estimable, featured(context)
    for subject in estimable:
        split = ["Whether the interval includes 1 depends on the method."] * cautions.headline_depends_on_method(
            subject
        )
        # These two are part of the worded result, which for most of many comparisons comes only after the summary.
        unsaid = [] if subject in shown else [wording.heterogeneity(context, subject), wording.failed_model(subject)]
        for caution in filter(None, (*unsaid, *split, *cautions.cautions(context, subject))):
            concerned.setdefault(caution, []).append(subject)
    items = []
    for caution, subjects in concerned.items():
        exempt = [subject.name for subject in context.subjects if subject not in subjects]
        if len(subjects) == len(estimable):
            items.append(caution)
        elif 2 * len(exempt) < len(subjects):
            items.append(f"{caution} This applies to every comparison except {listed(exempt)}.")
        else:
            items.append(f"{caution} This applies to {listed([subject.name for subject in subjects])}.")
    return Items(tuple(items)) if items else None
