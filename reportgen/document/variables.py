"""The named values that placeholders, LaTeX macros and Quarto variables all draw on."""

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
    for exposure in context.results.exposures:
        found[exposure.id, "n"], found[exposure.id, "missing"] = map(
            style.count, (exposure.counts.total, exposure.missing)
        )
        if exposure.trend:
            found[exposure.id, "trend_p"] = style.p(exposure.trend.p)
        names = [default_id(comparison.level) for comparison in exposure.comparisons]
        for index, subject in enumerate(context.subjects_of(exposure)):
            # Levels such as "<40" and ">40" have the same id, and are then told apart by position.
            level = names[index] if len(set(names)) == len(names) else f"level_{index + 2}"
            prefix = (exposure.id, level) if subject.has_levels else (exposure.id,)
            for name, value in _comparison(context, subject).items():
                found[*prefix, name] = NOT_ESTIMABLE if value == BLANK else value
    return found


def _comparison(context: Context, subject: Subject) -> dict[str, str]:
    style, comparison = context.style, subject.comparison
    a, b, c, d = comparison.table.cells

    def named(prefix: str, interval: Interval) -> dict[str, str]:
        figures = style.ratios(interval.estimate, interval)
        values = dict(zip(("odds_ratio", "lower", "upper"), figures, strict=True))
        values |= {"interval": style.interval(figures), "p": style.p(interval.p)}
        return {prefix + name: value for name, value in values.items()}

    values = named("", comparison.headline) | named("crude_", comparison.intervals[context.results.primary_method])
    counts = {**vars(comparison.table), "exposed": a + b, "unexposed": c + d}
    values |= {name: style.count(count) for name, count in counts.items()}
    if comparison.risk_ratio and comparison.risk_difference:
        ratio, difference = comparison.risk_ratio, comparison.risk_difference
        for name, figures in (
            ("risk_ratio", style.ratios(ratio.estimate, ratio.intervals["koopman"])),
            ("risk_difference", style.differences(difference.estimate, difference.intervals["miettinen-nurminen"])),
        ):
            values |= {name: figures[0], f"{name}_interval": style.interval(figures)}
        values |= {"exposed_percent": style.share(a, a + b), "unexposed_percent": style.share(c, c + d)}
    else:
        values |= {"cases_exposed_percent": style.share(a, a + c), "controls_exposed_percent": style.share(b, b + d)}
    e_value = comparison.e_value
    values["e_value"] = style.ratio(e_value.estimate if e_value else None)
    values["e_value_limit"] = style.ratio(e_value.limit if e_value else None)
    return values
