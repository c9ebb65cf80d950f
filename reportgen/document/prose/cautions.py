"""What a reader should know before trusting a comparison.

A caution holds no figures unless it must, so that the report can print it once for all that it applies to.
"""

from collections.abc import Iterator, Mapping

from reportgen.core import INTERVAL_METHODS, Interval
from reportgen.document.context import Context, Subject, is_recommended, method_in_prose
from reportgen.document.model.text import listed, spelled, unbroken

SMALL_EXPECTED = 5
EVENTS_PER_TERM = 10
FREQUENT_OUTCOME = 0.1


def _sides(intervals: Mapping[str, Interval]) -> tuple[list[str], list[str]]:
    """The recommended methods whose intervals include 1, and those whose intervals exclude it."""
    usable = {m: i.direction for m, i in intervals.items() if is_recommended(m)}
    return [m for m, side in usable.items() if side == 0], [m for m, side in usable.items() if side]


def _split(intervals: Mapping[str, Interval], about: str) -> str | None:
    including, excluding = _sides(intervals)
    if not (including and excluding):
        return None
    first, second = (listed([method_in_prose(method) for method in side]) for side in (including, excluding))
    include = "intervals include" if len(including) > 1 else "interval includes"
    exclude = "intervals do not" if len(excluding) > 1 else "interval does not"
    return f"The {about}conclusion depends on the method: the {first} {include} 1, and the {second} {exclude}."


def _families(subject: Subject) -> dict[str, tuple[Mapping[str, Interval], str]]:
    comparison = subject.comparison
    common, model = comparison.stratified, comparison.adjusted
    families: dict[str, tuple[Mapping[str, Interval], str]]
    families = {"crude": (comparison.intervals, "unadjusted " if common or model else "")}
    if common:
        name = "matched" if common.matched else "stratified"
        families[name] = common.intervals, f"{name} "
    if model:
        families["adjusted"] = model.intervals, "adjusted "
    return families


def method_splits(subject: Subject) -> list[str]:
    return [split for family in _families(subject).values() if (split := _split(*family))]


def headline_depends_on_method(subject: Subject) -> bool:
    return all(_sides(_families(subject)[subject.comparison.headline.analysis][0]))


def method_verdict(subject: Subject, analysis: str) -> str | None:
    """One sentence on whether the choice of method changes the conclusion."""
    intervals, about = _families(subject)[analysis]
    including, excluding = _sides(intervals)
    count = len(including + excluding)
    if count < 2 or (including and excluding):
        return _split(intervals, about)
    aside = ["linear"] * (not all(map(is_recommended, intervals)))
    aside += ["undefined"] * any(interval.direction is None for interval in intervals.values())
    every = "both" if count == 2 else f"all {spelled(count)}"
    claim = f"{every} intervals {unbroken('include 1' if including else 'exclude 1')}"
    proviso = f", leaving aside the {' and '.join(aside)} one{'s' * (len(intervals) - count > 1)}" * bool(aside)
    return f"The {about}conclusion does not depend on the method: {claim}{proviso}."


def cautions(context: Context, subject: Subject) -> Iterator[str]:
    comparison, primary = subject.comparison, context.results.primary_method
    table, (a, b, c, d) = comparison.table, comparison.table.cells
    if table.empty_margin:
        return
    method = INTERVAL_METHODS[primary]
    if table.smallest_expected < SMALL_EXPECTED:
        yield (
            f"An expected count is below {SMALL_EXPECTED}, so chi-square tests and large-sample intervals may be "
            "inaccurate; the exact interval does not rely on large counts."
        )
    headline = comparison.headline
    if headline.direction is None and headline.estimate is not None and headline.analysis != "adjusted":
        yield "The chosen interval is undefined for these counts; the Cornfield and exact intervals are not."
    if 0 in table.cells and method.estimate == "half_corrected":
        yield "A cell is zero, so the unadjusted estimate depends heavily on the ½ added to each cell."
    for name, interval in comparison.intervals.items():
        if interval.gap_at_one:
            yield (
                f"The {method_in_prose(name)} interval spans 1 although its own test rejects 1: the values that the "
                "test accepts have a gap there, and the interval is the smallest that holds them all."
            )
    if comparison.risk_ratio and a * d != b * c and a and c and max(a / (a + b), c / (c + d)) > FREQUENT_OUTCOME:
        yield (
            "Because the outcome is common in at least one group, the odds ratio lies further from 1 than the "
            f"{context.frequency} ratio and should not be read as one."
        )
    yield from _stratified_cautions(context, subject)
    yield from _model_cautions(context, subject)
    if len(context.subjects) > 1:
        yield (
            f"The study makes {spelled(len(context.subjects))} comparisons with no control for multiplicity, "
            "which raises the chance that at least one interval misses its true value."
        )


def _different_people(context: Context, name: str, used: int, available: int, why: str) -> str:
    count = context.style.count
    return (
        f"The unadjusted and {name} estimates rest on different people ({count(available)} and {count(used)}) "
        f"because {why}."
    )


def _stratified_cautions(context: Context, subject: Subject) -> Iterator[str]:
    common, total = subject.comparison.stratified, subject.comparison.table.total
    if not common:
        return
    if common.n != total:
        name, what = ("matched", "matched set") if common.matched else ("stratified", "stratum")
        yield _different_people(context, name, common.n, total, f"the {what} was missing for some")
    if common.exact_moments and not common.matched:
        yield (
            "Most strata are too small for Gart’s approximation, so the stratified Cornfield interval uses each "
            "stratum’s exact conditional mean and variance."
        )


def _model_cautions(context: Context, subject: Subject) -> Iterator[str]:
    model, exposure = subject.comparison.adjusted, subject.exposure
    if not model:
        return
    if model.failure == "separation":
        yield "Separation leaves the ordinary fit with no finite estimate; Firth’s penalised fit would give one."
    if model.failure:
        return
    if model.n != exposure.counts.total:
        why = "of missing values" + (f" or sets without both a case and a {context.noncase}" * model.conditional)
        yield _different_people(context, "adjusted", model.n, exposure.counts.total, why)
    events = min(model.cases, model.n - model.cases)
    if events < EVENTS_PER_TERM * model.parameters:
        rarer = context.style.count(events, "case" if events == model.cases else context.noncase)
        yield (
            f"The model has too few events per term ({rarer} for {model.parameters} terms, under {EVENTS_PER_TERM} "
            "each), so its estimates may be unstable."
        )
    if omitted := [name for name in exposure.stratified_by or () if name not in [term.name for term in model.terms]]:
        yield f"The regression does not adjust for {listed(omitted)}, by which the tables were stratified."
