"""One comparison's strata, matched sets and regression."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from reportgen.analysis.comparisons import Adjusted, Stratified
from reportgen.analysis.estimates import STRATIFIED, UNADJUSTED, Estimate
from reportgen.analysis.listing import stratifier_name
from reportgen.analysis.measures import ODDS_RATIO
from reportgen.analysis.stratified import CONDITIONAL_HOMOGENEITY, stratified_method
from reportgen.core import Interval
from reportgen.data.counts import against_reference
from reportgen.document.context import Context, Subject
from reportgen.document.figures import estimates
from reportgen.document.figures.forest import Entry, forest_plot
from reportgen.document.model.blocks import Block, Column, Grid, Paragraph, Row, SideBySide
from reportgen.document.model.numbers import BLANK
from reportgen.document.model.text import capitalised, listed, refer, sentences
from reportgen.document.prose import cautions, withheld
from reportgen.document.prose.group_names import Strata
from reportgen.document.prose.names import method_in_prose, method_name, plural
from reportgen.document.prose.phrases import citing
from reportgen.document.tables.cells import measure_heading, with_and_without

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
    # A set may hold no one at either of the two levels.
    empty = sum(row.copies for row in common.strata if common.matched and not row.table.total)
    count, idle = style.count(common.informative + common.uninformative - empty, *unit), ""
    plotted = not (common.matched or common.reason) and 0 < len(common.strata) <= MOST_ROWS
    places = [f"{kind}-{subject.anchor}" for kind in ("common", "within-tests", *(["forest"] if plotted else []))]
    verdict = cautions.method_verdict(subject, "matched" if common.matched else "stratified")
    if common.uninformative > empty:
        idle = (
            f", of which {style.count(common.uninformative - empty)} gave no information about the odds ratio because "
        )
        idle += "exposure or outcome did not vary"
    yield Paragraph(
        sentences(
            f"The analysis had {count} ({refer(anchor)}){idle}.",
            citing(verdict or "", refer(*places)) if not common.reason else None,
        ),
        "lead-in",
    )
    yield counts_table(context, subject, common)
    yield SideBySide(methods_table(context, subject, common), _tests(context, subject, common))
    if plotted:
        where = {"level": subject.comparison.level, "measure": context.measure}
        entries = [Entry(capitalised(row.subgroup_level or ""), row) for row in _stratum_rows(context, subject)]
        pooled = context.estimates.one(subject.exposure.id, model=STRATIFIED, **where)
        entries.append(Entry("All strata", pooled, emphasised=True, summary=True))
        caption = f"{capitalised(plural(context.name()))} for {subject.name} within {subject.strata}"
        note = withheld.strata_note(context, subject.exposure.id) or ""
        yield from forest_plot(f"forest-{subject.anchor}", caption, note, entries, style, estimates.plotted(context))


def counts_table(context: Context, subject: Subject, common: Stratified) -> Grid:
    if common.pairs and context.case_control and not subject.has_levels:
        return _pairs(context, subject, common)
    if common.matched and not context.case_control and all(row.table.margins[:2] == (1, 1) for row in common.strata):
        return _pairs_by_outcome(context, subject, common)
    return _strata(context, subject, common)


def methods_table(context: Context, subject: Subject, common: Stratified) -> Grid:
    caption = f"{'Matched' if common.matched else 'Pooled'} odds ratio for {subject.name}, by each method"
    if common.matched and subject.comparison.adjusted:
        caption += ", before adjustment"
    headline = stratified_method(context.results.primary_method)
    table = _intervals(context, f"common-{subject.anchor}", caption, common.intervals, headline)
    if common.reason:
        return replace(table, note=f"There is no estimate because {context.in_design(common.reason)}.")
    form = "the exact conditional mean and variance" if common.exact_moments else "Gart’s approximation"
    return replace(table, note=sentences(table.note, f"The Cornfield interval uses {form}."))


def _stratum_rows(context: Context, subject: Subject) -> list[Estimate]:
    where = {"level": subject.comparison.level, "subgroup": stratifier_name(subject.exposure), "model": UNADJUSTED}
    return context.estimates.in_subgroups(subject.exposure.id, measure=context.measure, **where)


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
    incomplete = (subject.exposure.matched_sets or common.informative + common.uninformative) - sum(pairs.values())
    note = f"Not shown: {count(incomplete, 'set')} without data for both a case and a {context.noncase}." * bool(
        incomplete
    )
    columns = (Column("Pairs", "text"), *(Column(title, "number") for title in titles))
    return Grid(f"strata-{subject.anchor}", f"Matched pairs by {subject.name}", columns, tuple(rows), note)


def _pairs_by_outcome(context: Context, subject: Subject, common: Stratified) -> Grid:
    """Where each pair is one exposed and one unexposed."""
    pairs = {(row.table.exposed_cases, row.table.unexposed_cases): row.copies for row in common.strata}
    lines = [[pairs.get((exposed, unexposed), 0) for unexposed in (1, 0)] for exposed in (1, 0)]
    lines.append([first + second for first, second in zip(*lines, strict=True)])
    rows = [
        Row((name, *map(context.style.count, (*line, sum(line)))), "total" if name == "Total" else "plain")
        for name, line in zip((*with_and_without(context), "Total"), lines, strict=True)
    ]
    exposed, unexposed = subject.row_labels if subject.groups.labels != ("yes", "no") else ("Exposed", "Unexposed")
    columns = Column(exposed, "text"), *(Column(title, "number", unexposed) for title in with_and_without(context))
    caption = f"Pairs matched for the comparison of {subject.name}, by {context.results.outcome} in each member"
    return Grid(f"strata-{subject.anchor}", caption, (*columns, Column("Total", "number")), tuple(rows))


def _strata(context: Context, subject: Subject, common: Stratified) -> Grid:
    style, titles = context.style, ("Cases", "Controls") if context.case_control else with_and_without(context)
    of_odds = context.ratio == ODDS_RATIO  # a set in which all or none are cases still informs a risk
    groups = ("Exposed", "Unexposed") if subject.groups.labels == ("yes", "no") else subject.row_labels
    columns = [Column(title, "number", label) for label in groups for title in titles]
    names = Strata(subject.exposure)
    rows = []
    own = _stratum_rows(context, subject)[:MOST_ROWS]
    for index, stratum in enumerate(common.strata[:MOST_ROWS]):
        cells = [style.count(cell) for cell in stratum.table.cells]
        if own:
            rows.append(
                Row(
                    (
                        capitalised(names.name(stratum.label or "")),
                        *cells,
                        style.cell(own[index]),
                        style.p_cell(own[index].p),
                    )
                )
            )
        elif stratum.table.total:
            makeup = context.cases_and_noncases(*stratum.table.margins[2:])
            makeup = makeup if context.case_control else context.people(stratum.table.total)
            informative = ["No" if stratum.table.empty_margin else "Yes"] * of_odds
            rows.append(Row((makeup, *cells, style.count(stratum.copies), *informative)))
    if unlisted := subject.exposure.unlisted_strata:
        table = against_reference(unlisted.levels, subject.exposure.comparisons.index(subject.comparison) + 1)
        name = f"{style.count(unlisted.count, 'stratum', 'strata')} withheld"
        rows.append(Row((name, *map(style.count, table.cells), "", "")))
    cut = f"The first {MOST_ROWS} of {style.count(len(common.strata))} rows are shown; results.json holds them all."
    if common.matched:
        columns = [Column("Set", "text"), *columns, Column("Number of sets", "number")]
        columns += [Column("Informative")] * of_odds
        caption, note = f"Matched sets by their pattern of {subject.name} and {context.results.outcome}", ""
    else:
        first = Column(capitalised(listed(subject.exposure.stratified_by or ["stratum"])), "text")
        columns = [first, *columns, Column(measure_heading(context)), Column(style.p_heading, "number")]
        caption = f"Association of {subject.name_in_prose} with {context.results.outcome} within {subject.strata}"
        reasons = [f"{row.subgroup_level} ({context.in_design(row.reason)})" for row in own if row.reason]
        method = method_in_prose(context.results.primary_method) if context.ratio == ODDS_RATIO else "score"
        note = sentences(
            withheld.strata_note(context, subject.exposure.id),
            f"Intervals are by the {method} method." if own else None,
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
    note = sentences(
        "The primary method is in bold.",
        *(
            f"The {method_in_prose(m)} interval is undefined because {i.reason}."
            for m, i in intervals.items()
            if i.reason
        ),
    )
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
    caption = f"Tests of the odds ratio within {'matched sets' if common.matched else 'strata'}"
    return Grid(f"within-tests-{subject.anchor}", caption, columns, tuple(rows), note)


def _adjusted(context: Context, subject: Subject, model: Adjusted) -> Iterator[Block]:
    anchor, count = f"adjusted-{subject.anchor}", context.style.count
    people = f"{context.people(model.n)} ({count(model.cases, 'case')})"
    yield Paragraph(
        sentences(
            f"The regression ({refer(anchor)}) was fitted to {people}.", cautions.method_verdict(subject, "adjusted")
        ),
        "lead-in",
    )
    kind = f"{'conditional ' * model.conditional}logistic regression{' with Firth’s penalty' * model.firth}"
    caption = (
        f"Odds ratio for {subject.name}, adjusted for {listed([term.name for term in model.terms]) or 'nothing'} by "
        f"{kind}"
    )
    yield _intervals(context, anchor, caption, model.intervals, "profile")
