"""The forest plots of the main table and of the subgroups."""

from collections.abc import Iterator

from reportgen.analysis.estimates import COUNTED, UNADJUSTED
from reportgen.document.context import Context
from reportgen.document.figures.forest import Entry, Plotted, forest_plot, legend
from reportgen.document.model.blocks import Figure
from reportgen.document.model.text import capitalised, plain, refer, sentences, with_aside
from reportgen.document.prose.phrases import estimates_are
from reportgen.document.tables import subgroups
from reportgen.document.tables.analyses import analyses_of, columns_of, row_of
from reportgen.document.tables.estimates import caption
from reportgen.findings.exposure import ExposureFindings

MOST_PAIRED = 2  # comparisons; with more, only the main estimate of each is drawn


def plotted(context: Context, counts: tuple[str, ...] = (), aside: str = "") -> Plotted:
    return Plotted(context.measure, capitalised(context.name()), counts, aside)


def _mostly_adjusted(context: Context) -> bool:
    kinds = [each.intended != UNADJUSTED for each in context.findings.exposures if each.contrasts]
    return 2 * sum(kinds) > len(kinds)


def _unlike_the_rest(context: Context, found: ExposureFindings) -> str | None:
    """One that stands in for a failed regression is marked; and where only some are adjusted, the fewer kind."""
    if found.model == found.intended and (found.model != UNADJUSTED) == _mostly_adjusted(context):
        return None
    return found.model if found.model in COUNTED else "adjusted"


def _entries(context: Context, found: ExposureFindings, paired: bool, nested: bool) -> Iterator[Entry]:
    exposure, subjects = found.exposure, context.subjects_of(found)
    analyses = analyses_of(context, found) if paired else []
    name = capitalised(exposure.label)
    if not found.is_single or exposure.counts.level_labels:
        name += f" (versus {subjects[0].groups.labels[1]})"
    else:
        name = capitalised(subjects[0].name_in_row)
    if len(analyses) < 2 and (odd := _unlike_the_rest(context, found)):
        name = with_aside(name, odd)
    named_levels = not found.is_single or exposure.counts.level_labels
    if len(analyses) < 2 and not named_levels:
        yield Entry(name, subjects[0].contrast.row, emphasised=True, depth=nested)
        return
    yield Entry(name, depth=nested)
    for subject in subjects:
        level = [subject.level] if named_levels else []
        if len(analyses) < 2:
            stand_in = f" ({subject.contrast.row.model})" if subject.contrast.row.model != found.model else ""
            yield Entry(capitalised(subject.level) + stand_in, subject.contrast.row, emphasised=True, depth=nested + 1)
        for analysis in analyses if len(analyses) > 1 else ():
            if row := row_of(context, subject, analysis.model):
                title = next(each.title for each in columns_of(context) if each.column == analysis.column)
                label = capitalised(", ".join([*level, title.lower() if level else title]))
                yield Entry(label, row, emphasised=row.leading, depth=nested + 1)


def summary_forest(context: Context) -> list[Figure]:
    entries, subjects = [], [(outcome, subject) for outcome in context.outcomes for subject in outcome.subjects]
    paired, nested = len(subjects) <= MOST_PAIRED, len(context.outcomes) > 1
    for outcome in context.outcomes:
        entries += [Entry(capitalised(outcome.results.outcome))] if nested else []
        for found in (found for found in outcome.findings.exposures if found.contrasts):
            entries += _entries(outcome, found, paired, nested)
    # A plot of one estimate adds nothing, and a lone spline has its curve.
    lone_spline = len(context.results.exposures) == 1 and not nested and context.findings.exposures[0].curve
    if lone_spline or sum(entry.interval is not None and entry.interval.lower is not None for entry in entries) < 2:
        return []
    ways = {estimates_are(outcome, subject, subject.contrast.row.model) for outcome, subject in subjects}
    adjusted = [subject.contrast.is_adjusted for _, subject in subjects]
    model = f"the last model of {refer('summary')}" if len(columns_of(context)) > 2 else refer("summary")
    main = f"Estimates are adjusted as in {model}{'' if all(adjusted) else ', unless marked otherwise'}."
    if len(ways) == 1:
        main = min(ways)
    elif not _mostly_adjusted(context):
        main = "Estimates are unadjusted, unless marked otherwise."
    note = sentences(legend(entries, context.style, context.measure), None if paired else main)
    return forest_plot("forest", caption(context), note, entries, context.style, plotted(context))


def subgroup_forest(context: Context) -> list[Figure]:
    entries, style = [], context.style
    for panel in subgroups.panels(context):
        entries.append(Entry(panel.title, aside=plain(style.p_cell(panel.test.p))))
        for row in panel.rows:
            counts = subgroups.counts_of(context, row)
            entries.append(Entry(capitalised(panel.name_of(row.subgroup_level)), row, True, depth=1, counts=counts))
    if not any(entry.interval and entry.interval.lower is not None for entry in entries):
        return []
    if len(context.subjects) == 1:
        main = context.subjects[0].contrast
        counts = subgroups.counts_of(context, main.row)
        entries.append(Entry("Overall", main.row, emphasised=True, summary=True, counts=counts))
    group, *titles = subgroups.count_titles(context)
    headings = tuple(f"{title},\n{group.lower()}" for title in titles)
    if all(subject.exposure.continuous for subject in context.subjects):
        headings = tuple(titles) if context.case_control else (group,)
    columns = plotted(context, headings, plain(f"{style.preset.p_symbol} for\ninteraction"))
    note = sentences(legend(entries, style, context.measure), subgroups.subgroup_note(context))
    return forest_plot(
        f"{context.prefix}subgroup-forest", subgroups.subgroup_caption(context), note, entries, style, columns
    )
