"""The named values that placeholders, LaTeX macros and Quarto variables all draw on."""

from collections.abc import Iterator, Sequence

from reportgen.analysis.comparisons import ExposureResult
from reportgen.analysis.estimates import ALL_LEVELS, SAME_PEOPLE, UNADJUSTED, Estimate, Test
from reportgen.analysis.listing import stratifier_name
from reportgen.analysis.measures import MEASURES, ODDS_RATIO, RISK, RISK_DIFFERENCE, RISK_RATIO
from reportgen.core import Interval
from reportgen.document.context import Context, Subject
from reportgen.document.model.numbers import BLANK, NOT_ESTIMABLE
from reportgen.spec.exposures import default_id

Name = tuple[str, ...]


def variables(context: Context) -> dict[Name, str]:
    style = context.style
    found: dict[Name, str] = {("confidence_level",): style.level}
    for outcome in context.outcomes:
        prefix = (outcome.results.outcome_id or "",) if outcome.prefix else ()
        for name, value in (*_main(outcome).items(), *_every_row(outcome)):
            found.setdefault((*prefix, *name), NOT_ESTIMABLE if value == BLANK else value)
    return found


def _main(context: Context) -> dict[Name, str]:
    style, study = context.style, {}
    if context.participants:
        cases, noncases = context.participants
        study = {"participants": cases + noncases, "cases": cases, "noncases": noncases}
        study |= {"controls": noncases} if context.case_control else {}
    if flow := context.results.flow:
        study |= {"read": flow.read, "ineligible": flow.ineligible, "missing": flow.missing}
    found: dict[Name, str] = {(name,): style.count(count) for name, count in study.items()}
    for findings in context.findings.exposures:
        exposure, levels = findings.exposure, _level_ids(findings.exposure)
        found[exposure.id, "n"], found[exposure.id, "missing"] = map(
            style.count, (exposure.counts.total, exposure.missing)
        )
        if trend := context.tests.one(exposure.id, kind="trend", model=findings.model):
            found[exposure.id, "trend_p"] = style.p(trend.p)
        for subject in context.subjects_of(findings):
            level = subject.contrast.row.level
            prefix = (
                (exposure.id, levels[level])
                if level and (subject.has_levels or exposure.continuous)
                else (exposure.id,)
            )
            found |= {(*prefix, name): value for name, value in _contrast(context, subject).items()}
    return found


def _ids(labels: Sequence[str], stem: str, first: int) -> dict[str, str]:
    """Labels such as "<40" and ">40" have the same id, and are then told apart by position."""
    names = [default_id(label) for label in labels]
    if len(set(names)) < len(names):
        names = [f"{stem}_{number}" for number in range(first, first + len(labels))]
    return dict(zip(labels, names, strict=True))


def _level_ids(exposure: ExposureResult) -> dict[str, str]:
    if exposure.continuous:
        values = [f"{value:.12g}" for value in exposure.continuous.at or ()]
        return {value: f"at_{default_id(value.replace('-', 'minus '))}" for value in values}
    reference, *others = exposure.counts.level_labels or ("unexposed", "exposed")
    ids = _ids(others, "level", 2)
    return ids | {reference: "level_1" if default_id(reference) in ids.values() else default_id(reference)}


def _group_ids(exposure: ExposureResult) -> dict[str, dict[str, str]]:
    strata = [stratum.label for stratum in exposure.counts.strata or () if stratum.label]
    ids = {stratifier_name(exposure): _ids(strata, "stratum", 1)}
    for group in exposure.subgroups or ():
        ids[group.column] = _ids(group.levels, "subgroup", 1) | ids.get(group.column, {})
    return ids


def _every_row(context: Context) -> Iterator[tuple[Name, str]]:
    """exposure.level.model.subgroup.its_level.sensitivity.name, without the parts that do not apply."""
    style, exposures = context.style, {exposure.id: exposure for exposure in context.results.exposures}
    levels = {key: _level_ids(exposure) for key, exposure in exposures.items()}
    groups = {key: _group_ids(exposure) for key, exposure in exposures.items()}
    for row in (row for row in context.results.rows() if row.outcome == context.results.outcome_id):
        path = []
        if row.exposure is not None:
            exposure, path = exposures[row.exposure], [row.exposure]
            of_one_group = isinstance(row, Estimate) and (row.measure == RISK or row.measure.startswith("joint"))
            if row.level is not None and (exposure.counts.level_labels or exposure.continuous or of_one_group):
                path.append(levels[row.exposure][row.level])
            path.append(row.model.replace("-", "_") if row.model in (SAME_PEOPLE, ALL_LEVELS) else row.model)
            if row.subgroup is not None and not (isinstance(row, Test) and row.kind == "homogeneity"):
                path.append(default_id(row.subgroup))
            if row.subgroup is not None and row.subgroup_level is not None:
                path.append(
                    groups[row.exposure][row.subgroup].get(row.subgroup_level) or default_id(row.subgroup_level)
                )
            path += [row.sensitivity] if row.sensitivity else []
        if isinstance(row, Test):
            yield (*path, f"{row.kind.replace('-', '_')}_p"), style.p(row.p)
            continue
        is_trend = row.per and row.exposure and not exposures[row.exposure].continuous
        name = row.measure.replace("-", "_") + ("_slope" if is_trend else "")
        yield from (((*path, key), value) for key, value in _row(context, name, row).items())


def _row(context: Context, name: str, row: Estimate) -> dict[str, str]:
    style, figures = context.style, context.style.figures(row)
    values = {name: figures[0], f"{name}_lower": figures[1], f"{name}_upper": figures[2]}
    values |= {f"{name}_interval": style.interval(figures), f"{name}_n": style.count(row.n)}
    if MEASURES[row.measure].null is not None:
        values[f"{name}_p"] = style.p(row.p)
    if row.p_adjusted is not None:
        values[f"{name}_p_adjusted"] = style.p(row.p_adjusted)
    return values


def _odds_ratio(context: Context, prefix: str, interval: Interval) -> dict[str, str]:
    style = context.style
    figures = style.ratios(interval.estimate, interval)
    values = dict(zip(("odds_ratio", "lower", "upper"), figures, strict=True))
    values |= {"interval": style.interval(figures), "p": style.p(interval.p)}
    return {prefix + name: value for name, value in values.items()}


def _contrast(context: Context, subject: Subject) -> dict[str, str]:
    style, leading, comparison = context.style, subject.contrast.row, subject.contrast.comparison
    rows = {(row.model, row.measure): row for row in context.estimates.all(leading.exposure, level=leading.level)}
    values = _odds_ratio(context, "", comparison.headline if comparison else rows[leading.model, ODDS_RATIO])
    values |= _odds_ratio(context, "crude_", rows[UNADJUSTED, ODDS_RATIO]) | _row(context, "estimate", leading)
    for row in filter(None, (rows.get((UNADJUSTED, measure)) for measure in (RISK_RATIO, RISK_DIFFERENCE))):
        name, figures = row.measure.replace("-", "_"), style.figures(row)
        values |= {name: figures[0], f"{name}_interval": style.interval(figures)}
    if comparison is None:
        return values
    (a, b, c, d), counts, index = (
        comparison.table.cells,
        subject.exposure.counts,
        subject.exposure.comparisons.index(comparison) + 1,
    )
    values |= {
        name: style.count(n) for name, n in {**vars(comparison.table), "exposed": a + b, "unexposed": c + d}.items()
    }
    w, x, y, z = (*counts.weighted[index], *counts.weighted[0]) if counts.weighted else (a, b, c, d)
    if context.case_control:
        values |= {"cases_exposed_percent": style.share(w, w + y), "controls_exposed_percent": style.share(x, x + z)}
    else:
        values |= {"exposed_percent": style.share(w, w + x), "unexposed_percent": style.share(y, y + z)}
    e_value = comparison.e_value
    values["e_value"] = style.ratio(e_value.estimate if e_value else None)
    values["e_value_limit"] = style.ratio(e_value.limit if e_value else None)
    return values
