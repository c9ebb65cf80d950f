"""One comparison in detail: its 2×2 table, its tests and the comparison of methods."""

from collections.abc import Iterator

from reportgen.analysis.comparisons import Coverage
from reportgen.analysis.measures import ODDS_RATIO
from reportgen.core import INTERVAL_METHODS, TESTS
from reportgen.core.tables.coverage import OPEN_RANGE
from reportgen.core.tables.risks import group
from reportgen.document.context import Context, Subject
from reportgen.document.figures import curves
from reportgen.document.figures.forest import Entry, forest_plot, strips
from reportgen.document.model.blocks import Block, Column, Figure, Grid, Heading, Paragraph, Plot, Row, SideBySide
from reportgen.document.model.text import capitalised, listed, refer, sentences
from reportgen.document.prose import cautions, paragraphs
from reportgen.document.prose.level_names import variable_name
from reportgen.document.prose.names import method_in_prose
from reportgen.document.prose.phrases import citing
from reportgen.document.sections import strata_details
from reportgen.document.tables.cells import outcome_columns


def blocks(context: Context, subject: Subject) -> Iterator[Block]:
    comparison = subject.comparison
    yield Heading(2, capitalised(subject.name), f"exposure-{subject.anchor}")
    yield Paragraph(paragraphs.interpretation(context, subject))
    if subject not in context.compared:
        yield counts_table(context, subject)
        return
    yield SideBySide(counts_table(context, subject), _tests(context, subject))
    if verdict := cautions.method_verdict(subject, "crude"):
        yield Paragraph(citing(verdict, refer(f"methods-{subject.anchor}")))
    yield methods_table(context, subject)
    yield from strata_details.blocks(context, subject)
    if comparison.coverage:
        yield from _coverage(context, subject, comparison.coverage)


def _unadjusted(subject: Subject) -> str:
    common = subject.comparison.stratified
    if common and common.matched:
        return ", ignoring the matching"
    if subject.exposure.counts.weighted:
        return ", unweighted"
    return ", unadjusted" if common or subject.comparison.adjusted else ""


def counts_table(context: Context, subject: Subject) -> Grid:
    style, (a, b, c, d) = context.style, subject.comparison.table.cells
    (spanning, *outcomes), titles = outcome_columns(context), ["Total"]
    rows, with_odds = list[Row](), context.ratio == ODDS_RATIO
    for label, cases, noncases in zip((*subject.row_labels, "Total"), (a, c, a + c), (b, d, b + d), strict=True):
        cells = [label, *map(style.count, (cases, noncases, cases + noncases))]
        if not context.case_control:
            cells += [style.share(cases, cases + noncases), *[style.ratio(group(cases, noncases).odds)] * with_odds]
        rows.append(Row(tuple(cells), "total" if len(rows) == 2 else "plain"))
    if context.case_control:
        shares = [style.share(a, a + c), style.share(b, b + d), ""]
        odds = [style.ratio(group(a, c).odds), style.ratio(group(b, d).odds), ""]
        rows += [Row(("Proportion exposed", *shares)), Row(("Odds of exposure", *odds))] * (not subject.has_levels)
    else:
        titles += [context.chance.capitalize(), *["Odds"] * with_odds]
    columns = (
        Column("Exposed" if subject.row_labels == ("Yes", "No") else "Group", "text"),
        *(Column(title, "number", spanning) for title in outcomes),
        *(Column(title, "number") for title in titles),
    )
    caption = f"{capitalised(context.results.outcome)} according to {variable_name(subject.name)}{_unadjusted(subject)}"
    return Grid(f"counts-{subject.anchor}", caption, columns, tuple(rows))


def _tests(context: Context, subject: Subject) -> Grid:
    style = context.style
    rows = [
        Row((TESTS[name].name, "" if test.statistic is None else style.fixed(test.statistic, 2), style.p_cell(test.p)))
        for name, test in subject.comparison.tests.items()
    ]
    columns = (Column("Test", "text"), Column("χ² (1 df)", "number"), Column(style.p_heading, "number"))
    return Grid(f"tests-{subject.anchor}", f"Tests for {subject.name}{_unadjusted(subject)}", columns, tuple(rows))


def methods_table(context: Context, subject: Subject) -> Grid:
    style, intervals, primary = context.style, subject.comparison.intervals, context.results.primary_method
    entries = [Entry(INTERVAL_METHODS[method].name, found, method == primary) for method, found in intervals.items()]
    axis, drawn = strips(entries, style)
    rows = []
    for (key, interval), strip in zip(intervals.items(), drawn, strict=True):
        method = INTERVAL_METHODS[key]
        name = method.name + " †" * (not method.recommended) + " ‡" * bool(interval.gap_at_one)
        estimate, lower, upper = style.ratios(interval.estimate, interval)
        cells: tuple[str, ...] = (name, estimate, f"Undefined because {interval.reason}")
        if interval.lower is not None:
            agrees = "Yes" if interval.agrees_with_chi_square else "No"
            judged = style.level_like(interval.actual_level, 1), agrees, method.effort.capitalize()
            cells = (name, estimate, lower, upper, style.p_cell(interval.p), *judged)
        rows.append(Row(cells, "primary" if key == primary else "plain", strip if interval.lower is not None else None))
    limits, criteria = f"{style.level} limits", "Fleiss’s criteria"
    columns = (
        Column("Method", "text"),
        Column("Odds ratio", "number"),
        Column("Lower", "number", limits),
        Column("Upper", "number", limits),
        Column(style.p_heading, "number"),
        Column("Actual level", "number", criteria),
        Column("Agrees with χ²", "centre", criteria),
        Column("Effort", "text", criteria),
    )
    anchor = f"methods-{subject.anchor}"
    caption = f"Interval methods compared for {subject.name}{_unadjusted(subject)}"
    drawn_note = f"{refer(anchor)}, continued: the intervals on a log scale."
    figure = forest_plot(f"intervals-{subject.anchor}", "", drawn_note, entries, style, clip_outliers=True)[0]
    return Grid(anchor, caption, columns, tuple(rows), _methods_note(context, subject), Plot(3, axis, figure))


def _methods_note(context: Context, subject: Subject) -> str:
    """The explanation goes under the first such table only."""
    style, methods = context.style, context.results.methods
    estimable = context.compared
    gap = "‡ The confidence set has a gap at 1." * any(i.gap_at_one for i in subject.comparison.intervals.values())
    if subject is not estimable[0]:
        return sentences(f"Notes are as for {refer(f'methods-{estimable[0].anchor}')}.", gap)
    guaranteed = [method_in_prose(method) for method in methods if method in ("baptista-pike", "blaker")]
    negative = any((i.actual_level or 0) < 0 for each in estimable for i in each.comparison.intervals.values())
    return sentences(
        f"The primary method is in bold. Each row has its own estimate and the {style.p_heading} of its own test.",
        "The plot has a log scale and a line at 1; an arrow means that an interval runs past its axis.",
        "The actual level is 100% less the exact tail probabilities at the two limits. It measures distance from the "
        "exact interval and is not coverage"
        + (f": it can read below {style.level} for the {listed(guaranteed)} method{'s' * (len(guaranteed) > 1)}, "
           "whose coverage is guaranteed." if guaranteed else "."),
        "It can be negative when a zero cell is given a limit that the counts do not support." * negative,
        "An interval agrees with χ² if it excludes 1 exactly when Yates’s test is significant.",
        "Effort is the kind of calculation that a method needs.",
        "† Not recommended; shown to illustrate how a symmetrical interval fails."
        * any(not INTERVAL_METHODS[method].recommended for method in methods),
        gap,
    )  # fmt: skip


def _coverage(context: Context, subject: Subject, coverage: Coverage) -> Iterator[Block]:
    style, first = context.style, subject is context.compared[0]
    name, primary = f"{subject.name}{_unadjusted(subject)}", method_in_prose(context.results.primary_method)
    curve_anchor, function_anchor = f"coverage-{subject.anchor}", f"p-values-{subject.anchor}"
    yield Paragraph(
        sentences(
            f"{refer(curve_anchor)} shows how often each interval holds the true odds ratio, given these margins."
            if coverage.methods
            else f"Coverage was not computed because {coverage.reason}.",
            f"{refer(function_anchor)} shows the {primary} interval at every confidence level."
            if coverage.p_value_function
            else None,
        )
    )
    if coverage.methods:
        open_ended = f" With a zero cell, the range runs {style.count(OPEN_RANGE)}-fold from the finite exact limit."
        note = first * (
            "Each curve is exact and spans the exact confidence interval; its mean is taken on the log scale. The "
            "dashed line is the nominal level, and a curve is cut off at the foot of its panel. An undefined interval "
            "counts as a miss."
        )
        spoken = [
            f"{INTERVAL_METHODS[m].name}: {curves.coverage_summary(c, style)}" for m, c in coverage.methods.items()
        ]
        yield Figure(
            curve_anchor,
            f"Coverage of each interval method for {name}",
            f"Coverage against the true odds ratio. {'; '.join(spoken)}.",
            curves.coverage_drawing(coverage.methods, style),
            (note + open_ended * (0 in subject.comparison.table.cells)).strip(),
        )
    if coverage.p_value_function:
        yield Figure(
            function_anchor,
            f"The {primary} {style.p_heading} function for {name}",
            f"The two-sided p-value against the hypothesised odds ratio, by the {primary} method.",
            curves.p_value_drawing(coverage.p_value_function, style),
            first
            * f"The curve joins the limits at every level, and crosses the dashed line at the {style.level} limits.",
        )
