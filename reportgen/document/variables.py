"""The named values that placeholders, LaTeX macros and Quarto variables all draw on."""

from collections.abc import Iterator, Sequence

from reportgen.analysis.comparisons import ExposureResult
from reportgen.analysis.estimates import UNADJUSTED, Estimate, Test
from reportgen.analysis.measures import MEASURES, RISK_DIFFERENCE, RISK_RATIO
from reportgen.core import Interval
from reportgen.document.context import Context, Subject
from reportgen.document.model.numbers import BLANK, NOT_ESTIMABLE
from reportgen.spec.exposures import default_id


def variables(context: Context) -> dict[tuple[str, ...], str]:
    style = context.style
    found: dict[tuple[str, ...], str] = {("confidence_level",): style.level}
    study = {}
    if context.participants:
        cases, noncases = context.participants
        study = {"participants": cases + noncases, "cases": cases, "noncases": noncases}
        study |= {"controls": noncases} if context.case_control else {}
    if flow := context.results.flow:
        study |= {"read": flow.read, "ineligible": flow.ineligible, "missing": flow.missing}
    found |= {(name,): style.count(count) for name, count in study.items()}
    for findings in context.findings.exposures:
        exposure = findings.exposure
        found[exposure.id, "n"], found[exposure.id, "missing"] = map(
            style.count, (exposure.counts.total, exposure.missing)
        )
        if trend := context.tests.one(exposure.id, kind="trend", model=findings.model):
            found[exposure.id, "trend_p"] = style.p(trend.p)
        levels = _level_ids(exposure)
        for subject in context.subjects_of(exposure):
            prefix = (exposure.id, levels[subject.comparison.level]) if subject.has_levels else (exposure.id,)
            found |= {(*prefix, name): value for name, value in _comparison(context, subject).items()}
    for name, value in _every_row(context):
        found.setdefault(name, value)
    return {name: NOT_ESTIMABLE if value == BLANK else value for name, value in found.items()}


def _ids(labels: Sequence[str], stem: str, first: int) -> dict[str, str]:
    """Labels such as "<40" and ">40" have the same id, and are then told apart by position."""
    names = [default_id(label) for label in labels]
    if len(set(names)) < len(names):
        names = [f"{stem}_{number}" for number in range(first, first + len(labels))]
    return dict(zip(labels, names, strict=True))


def _level_ids(exposure: ExposureResult) -> dict[str, str]:
    reference, *others = exposure.counts.level_labels or ("unexposed", "exposed")
    ids = _ids(others, "level", 2)
    return ids | {reference: "level_1" if default_id(reference) in ids.values() else default_id(reference)}


def _every_row(context: Context) -> Iterator[tuple[tuple[str, ...], str]]:
    """exposure.level.model.subgroup.its_level.name, without the parts that do not apply."""
    style, exposures = context.style, {exposure.id: exposure for exposure in context.results.exposures}
    levels = {key: _level_ids(exposure) for key, exposure in exposures.items()}
    strata = {key: _ids([s.label or "" for s in e.counts.strata or ()], "stratum", 1) for key, e in exposures.items()}
    for row in context.results.rows():
        path = [] if row.exposure is None else [row.exposure]
        if row.exposure is not None:
            of_one_group = isinstance(row, Estimate) and MEASURES[row.measure].null is None
            if row.level is not None and (exposures[row.exposure].counts.level_labels or of_one_group):
                path.append(levels[row.exposure][row.level])
            path.append(row.model.replace("-", "_"))
            if row.subgroup is not None and row.subgroup_level is not None:
                path += [default_id(row.subgroup), strata[row.exposure][row.subgroup_level]]
        if isinstance(row, Test):
            yield (*path, f"{row.kind.replace('-', '_')}_p"), style.p(row.p)
            continue
        name, figures = row.measure.replace("-", "_") + ("_slope" if row.per else ""), style.figures(row)
        values = {name: figures[0], f"{name}_lower": figures[1], f"{name}_upper": figures[2]}
        values |= {f"{name}_interval": style.interval(figures), f"{name}_n": style.count(row.n)}
        if MEASURES[row.measure].null is not None:
            values[f"{name}_p"] = style.p(row.p)
        yield from (((*path, key), value) for key, value in values.items())


def _comparison(context: Context, subject: Subject) -> dict[str, str]:
    style, comparison = context.style, subject.comparison
    a, b, c, d = comparison.table.cells

    def named(prefix: str, interval: Interval) -> dict[str, str]:
        figures = style.ratios(interval.estimate, interval)
        values = dict(zip(("odds_ratio", "lower", "upper"), figures, strict=True))
        values |= {"interval": style.interval(figures), "p": style.p(interval.p)}
        return {prefix + name: value for name, value in values.items()}

    values = named("", subject.contrast.row) | named("crude_", subject.contrast.unadjusted)
    counts = {**vars(comparison.table), "exposed": a + b, "unexposed": c + d}
    values |= {name: style.count(count) for name, count in counts.items()}
    if not context.case_control:
        for row in context.estimates.all(subject.exposure.id, level=comparison.level, model=UNADJUSTED):
            if row.measure in (RISK_RATIO, RISK_DIFFERENCE):
                name, figures = row.measure.replace("-", "_"), style.figures(row)
                values |= {name: figures[0], f"{name}_interval": style.interval(figures)}
        values |= {"exposed_percent": style.share(a, a + b), "unexposed_percent": style.share(c, c + d)}
    else:
        values |= {"cases_exposed_percent": style.share(a, a + c), "controls_exposed_percent": style.share(b, b + d)}
    e_value = comparison.e_value
    values["e_value"] = style.ratio(e_value.estimate if e_value else None)
    values["e_value_limit"] = style.ratio(e_value.limit if e_value else None)
    return values
