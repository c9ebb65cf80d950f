"""One comparison's strata, matched sets and regression."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from reportgen.analysis.comparisons import Adjusted, Stratified
from reportgen.analysis.estimates import STRATIFIED
from reportgen.analysis.measures import ODDS_RATIO
from reportgen.analysis.stratified import CONDITIONAL_HOMOGENEITY, stratified_method
from reportgen.core import Interval
from reportgen.document.context import Context, Subject
from reportgen.document.figures.forest import Entry, forest_plot
from reportgen.document.model.blocks import Block, Column, Grid, Paragraph, Row, SideBySide
from reportgen.document.model.numbers import BLANK
from reportgen.document.model.text import capitalised, listed, refer, sentences
from reportgen.document.prose import cautions
from reportgen.document.prose.names import method_in_prose, method_name

MOST_ROWS = 100
TEST_NAMES = {
    "cmh": "Cochran–Mantel–Haenszel",
    "cmh-corrected": "Cochran–Mantel–Haenszel, corrected",
    "mcnemar": "McNemar",
    "mcnemar-corrected": "McNemar, corrected",
    "mcnemar-exact": "McNemar, exact",
    "breslow-day": "Homogeneity, Breslow–Day",
    "tarone": "Homogeneity, Tarone",
    "conditional-homogeneity": "Homogeneity, conditional",
}


def blocks(context: Context, subject: Subject) -> Iterator[Block]:
    common, model = subject.comparison.stratified, subject.comparison.adjusted
    if common:
        yield from _stratified(context, subject, common)
    if model and not model.failure:
        yield from _adjusted(context, subject, model)


def _stratified(context: Context, subject: Subject, common: Stratified) -> Iterator[Block]:
    style, anchor = context.style, f"strata-{subject.anchor}"
    unit = ("matched set", "matched sets") if common.matched else ("stratum", "strata")
    count, idle = style.count(common.informative + common.uninformative, *unit), ""
    tests = refer(f"within-tests-{subject.anchor}")
    plotted = not (common.matched or common.reason) and len(common.strata) <= MOST_ROWS
    if common.uninformative:
        idle = f", of which {style.count(common.uninformative)} gave no information about the odds ratio because "
        idle += "exposure or outcome did not vary"
    yield Paragraph(
        sentences(
            f"The analysis had {count} ({refer(anchor)}){idle}.",
            None
            if common.reason
            else f"{refer(f'common-{subject.anchor}')} gives the estimates and {tests} the tests.",
            f"{refer(f'forest-{subject.anchor}')} shows the strata as a forest plot." if plotted else None,
            cautions.method_verdict(subject, "matched" if common.matched else "stratified"),
        ),
        "lead-in",
    )
    yield (
        _pairs(context, subject, common)
        if common.pairs and context.case_control and not subject.has_levels
        else _strata(context, subject, common)
    )
    if common.reason:
        return
    headline = stratified_method(context.results.primary_method)
    caption = f"{'Matched' if common.matched else 'Common'} odds ratio"
    intervals = _intervals(context, f"common-{subject.anchor}", caption, common.intervals, headline)
    form = "the exact conditional mean and variance" if common.exact_moments else "Gart’s approximation"
    note = sentences(intervals.note, f"The Cornfield interval uses {form}.")
    yield SideBySide(replace(intervals, note=note), _tests(context, subject, common))
    if plotted:
        where = {"level": subject.comparison.level, "measure": ODDS_RATIO}
        strata = context.estimates.in_subgroups(subject.exposure.id, **where)
        entries = [Entry(capitalised(row.subgroup_level or ""), row) for row in strata]
        pooled = context.estimates.one(subject.exposure.id, model=STRATIFIED, **where)
        entries.append(Entry("Common odds ratio", pooled, emphasised=True, summary=True))
        caption = f"Odds ratios for {subject.name} within {subject.strata}"
        yield from forest_plot(f"forest-{subject.anchor}", caption, "", entries, style)


def _pairs(context: Context, subject: Subject, common: Stratified) -> Grid:
    pairs, count, other = common.pairs or {}, context.style.count, context.noncase.capitalize()
    both, case, control, neither = pairs.values()
    cells = (
        ("Case exposed", both, case),
        ("Case unexposed", control, neither),
        ("Total", both + control, case + neither),
    )
    rows = [
        Row((name, count(x), count(y), count(x + y)), "total" if name == "Total" else "plain") for name, x, y in cells
    ]
    titles = (f"{other} exposed", f"{other} unexposed", "Total")
    incomplete = common.informative + common.uninformative - sum(pairs.values())
    note = f"Not shown: {count(incomplete, 'set')} without both a case and a {context.noncase}." * bool(incomplete)
    columns = (Column("Pairs", "text"), *(Column(title, "number") for title in titles))
    return Grid(f"strata-{subject.anchor}", f"Matched pairs by {subject.name}", columns, tuple(rows), note)


def _strata(context: Context, subject: Subject, common: Stratified) -> Grid:
    style, titles = context.style, ("Cases", f"{context.noncase.capitalize()}s")
    columns = [Column(title, "number", label) for label in subject.row_labels for title in titles]
    rows = []
    for stratum in common.strata[:MOST_ROWS]:
        cells = [style.count(cell) for cell in stratum.table.cells]
        if stratum.interval:
            interval = stratum.interval
            rows.append(
                Row((capitalised(stratum.label or ""), *cells, style.odds_ratio(interval), style.p_cell(interval.p)))
            )
        else:
            makeup = context.cases_and_noncases(*stratum.table.margins[2:])
            rows.append(
                Row((makeup, *cells, style.count(stratum.copies), "No" if stratum.table.empty_margin else "Yes"))
            )
    cut = f"The first {MOST_ROWS} of {style.count(len(common.strata))} rows are shown; results.json holds them all."
    if common.matched:
        columns = [Column("Set", "text"), *columns, Column("Number of sets", "number"), Column("Informative")]
        caption, note = f"Matched sets by their pattern of {subject.name}", ""
    else:
        first = Column(capitalised(listed(subject.exposure.stratified_by or ["stratum"])), "text")
        columns = [first, *columns, Column(style.heading("Odds ratio")), Column(style.p_heading, "number")]
        caption = f"{capitalised(subject.name)} within {subject.strata}"
        reasons = [
            f"{row.label} ({context.in_design(row.interval.reason)})"
            for row in common.strata[:MOST_ROWS]
            if row.interval and row.interval.reason
        ]
        note = sentences(
            f"Intervals are by the {method_in_prose(context.results.primary_method)} method.",
            f"None can be given for {listed(reasons)}." if 0 < len(reasons) <= 5 else None,
            "None can be given where a margin is empty or the method is undefined." if len(reasons) > 5 else None,
        )
    note = sentences(note, cut if len(common.strata) > MOST_ROWS else None)
    return Grid(f"strata-{subject.anchor}", caption, tuple(columns), tuple(rows), note)


def _intervals(context: Context, anchor: str, caption: str, intervals: Mapping[str, Interval], headline: str) -> Grid:
    style = context.style
    rows = [
        Row(
            (method_name(method), style.odds_ratio(found), style.p_cell(found.p)),
            "primary" if method == headline else "plain",
        )
        for method, found in intervals.items()
    ]
    note = sentences(*(f"{method_name(m)} interval: {i.reason}." for m, i in intervals.items() if i.reason))
    columns = (Column("Method", "text"), Column(style.heading("Odds ratio")), Column(style.p_heading, "number"))
    return Grid(anchor, caption, columns, tuple(rows), note)


def _tests(context: Context, subject: Subject, common: Stratified) -> Grid:
    style, rows = context.style, []
    for name, test in common.tests.items():
        if not (common.pairs and name.startswith("cmh")):
            missing = "" if test.p is not None else BLANK
            statistic = missing if test.statistic is None else style.fixed(test.statistic, 2)
            rows.append(Row((TEST_NAMES[name], statistic, str(test.df or missing), style.p_cell(test.p))))
    homogeneity = common.tests.get("tarone")
    note = f"Homogeneity was not tested because {homogeneity.reason}." if homogeneity and homogeneity.reason else ""
    if CONDITIONAL_HOMOGENEITY in common.tests:
        note = "With strata this small, the Breslow–Day and Tarone tests reject too often; use the conditional test."
    columns = (Column("Test", "text"), *(Column(title, "number") for title in ("χ²", "df", style.p_heading)))
    caption = f"Tests within {'matched sets' if common.matched else 'strata'}"
    return Grid(f"within-tests-{subject.anchor}", caption, columns, tuple(rows), note)


def _adjusted(context: Context, subject: Subject, model: Adjusted) -> Iterator[Block]:
    anchor, count = f"adjusted-{subject.anchor}", context.style.count
    people = f"{count(model.n, 'participant')} ({count(model.cases, 'case')})"
    yield Paragraph(
        sentences(
            f"The regression ({refer(anchor)}) was fitted to {people}.", cautions.method_verdict(subject, "adjusted")
        ),
        "lead-in",
    )
    kind = f"{'conditional ' * model.conditional}logistic regression{' with Firth’s penalty' * model.firth}"
    caption = f"Odds ratio for {subject.name}, adjusted for {subject.covariates} by {kind}"
    yield _intervals(context, anchor, caption, model.intervals, "profile")
