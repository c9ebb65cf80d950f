"""Counts that were typed into the spec."""

from collections.abc import Iterator

from reportgen.data.counts import Counts, People, Stratum, pooled
from reportgen.errors import quoted
from reportgen.spec import Spec
from reportgen.spec.exposures import Exposure, Level, Row

_CASE, _CONTROL, _BOTH, _NOBODY = People(1, 0), People(0, 1), People(1, 1), People(0, 0)
# Each kind of pair as its unexposed and its exposed members.
PAIR_PATTERNS = {
    "both_exposed": (_NOBODY, _BOTH),
    "case_only": (_CONTROL, _CASE),
    "control_only": (_CASE, _CONTROL),
    "neither_exposed": (_BOTH, _NOBODY),
}


def labels_and_scores(exposure: Exposure) -> tuple[tuple[str, ...] | None, tuple[float, ...] | None]:
    levels = exposure.named_levels
    scores = tuple(float(index if level.score is None else level.score) for index, level in enumerate(levels))
    return tuple(level.label for level in levels) or None, scores if exposure.ordered else None


def _people(rows: list[Row | Level]) -> tuple[People, ...]:
    return tuple(People(row.cases or 0, row.noncases or 0) for row in rows)


def typed_counts(exposure: Exposure) -> Counts:
    if exposure.table:
        return Counts(_people([exposure.table.unexposed, exposure.table.exposed]))
    if exposure.pairs:
        strata = tuple(Stratum(levels, getattr(exposure.pairs, kind)) for kind, levels in PAIR_PATTERNS.items())
        occurring = sorted((stratum for stratum in strata if stratum.copies), key=lambda stratum: stratum.levels)
        return Counts(pooled(strata), strata=tuple(occurring), matched=True)
    if exposure.strata:
        strata = tuple(Stratum(_people(stratum.rows), label=stratum.label) for stratum in exposure.strata)
        return Counts(pooled(strata), *labels_and_scores(exposure), strata)
    return Counts(_people(list(exposure.named_levels)), *labels_and_scores(exposure))


def typed_warnings(spec: Spec) -> Iterator[str]:
    for index, exposure in enumerate(spec.study.exposures):
        if exposure.column:
            continue
        counts = typed_counts(exposure)
        labels = counts.level_labels or ("unexposed", "exposed")
        if empty := [quoted(label) for label, level in zip(labels, counts.levels, strict=True) if not level.total]:
            cause = f"has no one in the group {' or '.join(empty)}" if counts.total else "is empty"
            message = f"the typed table of {quoted(exposure.name)} {cause}; check its counts"
            yield str(spec.problem(("exposures", index), message))
