"""What a spec states outright, against what its results record."""

from collections.abc import Iterator, Sequence

from reportgen.analysis.results import Results
from reportgen.audit.verdict import Verdict
from reportgen.data.counts import Counts, People
from reportgen.data.typed import typed_counts
from reportgen.spec import Study


def check_typed(study: Study, results: Results, verdict: Verdict) -> None:
    for name, stated, recorded in (
        ("design", study.design, results.design),
        ("confidence level", study.confidence_level, results.confidence_level),
        ("number of exposures", len(study.exposures), len(results.exposures)),
    ):
        if stated != recorded:
            verdict.failures.append(f"the {name} is {stated} in the attached spec, but {recorded} in the results")
    by_id = {exposure.id: exposure for exposure in results.exposures}
    typed = [pair for pair in zip(study.exposures, results.exposures, strict=False) if not pair[0].column]
    for exposure, in_its_place in typed:
        stored, counts = by_id.get(exposure.key, in_its_place), typed_counts(exposure)
        verdict.fail([f"{stored.label}: {difference}" for difference in _differences(counts, stored.counts)])
        if not counts.matched and _labels(counts) - _labels(stored.counts):
            verdict.not_checked.append(f"the typed strata of {stored.label} that the results do not list")
    verdict.checked.append(f"the {'typed counts, ' if typed else ''}design and confidence level, against the spec")


def _labels(counts: Counts) -> set[str | None]:
    return {stratum.label for stratum in counts.strata or ()}


def _told(levels: Sequence[People]) -> str:
    """The exposed first, as a table is read."""
    ordered = levels[::-1] if len(levels) == 2 else levels
    return "; ".join(f"{level.cases:,} and {level.noncases:,}" for level in ordered)


def _differences(typed: Counts, stored: Counts) -> Iterator[str]:
    tables = [("", typed.levels, stored.levels)]
    if not typed.matched:
        listed = {stratum.label: stratum.levels for stratum in stored.strata or ()}
        tables += ((f" in {s.label}", s.levels, listed[s.label]) for s in typed.strata or () if s.label in listed)
    for where, ours, theirs in tables:
        if ours != theirs:
            both = f"{_told(ours)} in the attached spec, but {_told(theirs)} in the results"
            yield f"the cases and non-cases{where} are {both}"
    if typed.matched and stored.strata and set(typed.strata or ()) != set(stored.strata):
        yield "the numbers of each kind of pair differ between the attached spec and the results"
    if typed.scores != stored.scores:
        yield "the scores of the levels differ between the attached spec and the results"
