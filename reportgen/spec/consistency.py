"""Rules about which keys go together. They read the raw tree, so that they report beside any other fault."""

from collections.abc import Iterator
from typing import Any

from reportgen.errors import nearest, quoted
from reportgen.spec.exposures import Exposure, default_id
from reportgen.spec.parsing import TRUE_WORDS
from reportgen.spec.yaml_tree import Location

Fault = tuple[Location, str]
_NEED_DATA = (
    "derive",
    "matched_by",
    "characteristics",
    "outcomes",
    "models",
    "cluster_by",
    "survey",
    "subgroups",
    "sensitivity",
)


def _idle_exclusions(study: dict[str, Any]) -> Iterator[Fault]:
    data, worded = study.get("data"), study.get("exclusions")
    rules = data.get("include") if isinstance(data, dict) else None
    for column in worded if isinstance(worded, dict) else ():
        if not (isinstance(rules, dict) and column in rules):
            yield ("exclusions", column), f"data.include has no rule for {quoted(column)}; spell it as it is there"


def faults(study: dict[str, Any]) -> Iterator[Fault]:
    listed = study.get("exposures")
    exposures = [(i, e) for i, e in enumerate(listed if isinstance(listed, list) else []) if isinstance(e, dict)]
    outcome, several = study.get("outcome"), study.get("outcomes")
    if outcome and several:
        yield ("outcomes",), "a study cannot have both 'outcome' and 'outcomes'; list them all, the primary one first"
    yield from _idle_exclusions(study)
    outcome_column = outcome.get("column") if isinstance(outcome, dict) else None
    if study.get("data"):
        if not (outcome_column or several):
            yield ("outcome",), "a study with 'data' needs the outcome's column; add outcome: {column: …}"
        if exposures and not any("column" in exposure for _, exposure in exposures):
            yield ("data",), "no exposure has a 'column', so the data would go unused; add one, or delete 'data'"
    else:
        needing: list[Location] = [(key,) for key in _NEED_DATA if study.get(key)]
        needing += [("outcome", key) for key in ("column", "onset") if isinstance(outcome, dict) and outcome.get(key)]
        needing += [("exposures", index, "column") for index, exposure in exposures if "column" in exposure]
        for location in needing:
            yield location, f"'{location[-1]}' needs a data source; add data: {{file: …}}"
    if study.get("matched_by") and str(study.get("design")).lower() == "cross-sectional":
        yield ("matched_by",), "a cross-sectional study has no matched sets; change the design, or use 'stratify_by'"

    seen: set[str] = set()
    for index, exposure in exposures:
        for key, message in _exposure_faults(exposure, study):
            yield ("exposures", index, key), message
        name = exposure.get("label") or exposure.get("column")
        identifier = exposure.get("id") or (default_id(name) if isinstance(name, str) else None)
        if isinstance(identifier, str):
            if identifier.casefold() in seen:
                yield (
                    ("exposures", index, "id"),
                    f"two exposures have the id {quoted(identifier)}; give each its own 'id'",
                )
            seen.add(identifier.casefold())


def _exposure_faults(exposure: dict[str, Any], study: dict[str, Any]) -> Iterator[tuple[str, str]]:
    given = {key for key, value in exposure.items() if value is not None}
    # A misspelt key is reported as such, not again as a missing one.
    meant = given | {nearest(key, Exposure.allowed_keys()) for key in given - set(Exposure.allowed_keys())}
    sources = [key for key in Exposure.sources if key in given]
    if "levels" in given and "column" not in given:
        sources.append("levels")
    if len(sources) > 1:
        yield sources[1], f"an exposure cannot have both '{sources[0]}' and '{sources[1]}'; keep one"
    if not meant & {*Exposure.sources, "levels"}:
        yield "label", "this exposure has no counts; add 'table', 'strata', 'pairs', 'levels' or 'column'"
    if not meant & {"label", "column", "id"}:
        yield "label", "this exposure has no name; add 'label'"
    if "column" not in meant:
        for key in sorted(given & {"exposed", "unexposed", "missing", "stratify_by", "adjust_for"}):
            yield key, f"'{key}' here needs a 'column' of data; typed counts go under 'table' or 'strata'"
    elif "levels" in given and given & {"exposed", "unexposed"}:
        yield "levels", "an exposure cannot have both 'levels' and 'exposed' or 'unexposed'; keep one form"
    elif len(meant & {"exposed", "unexposed"}) == 1:
        yield "exposed", "give both 'exposed' and 'unexposed', so that no value is coded by default"
    if "strata_label" in given and "strata" not in meant:
        yield "strata_label", "'strata_label' names typed 'strata'; with data, give 'stratify_by' a label"
    if str(exposure.get("firth")).lower() in TRUE_WORDS and not (
        meant & {"adjust_for", "per", "spline", "knots"} or study.get("models")
    ):
        yield "firth", "'firth' applies to a regression; add 'adjust_for', or delete it"
    if "pairs" in given and str(study.get("design")).lower() in ("cohort", "cross-sectional"):
        yield "pairs", "'pairs' counts case-control pairs; change the design, or use a data file with 'matched_by'"
    if exposure.get("stratify_by") and study.get("matched_by"):
        yield "stratify_by", "the matched sets are already the strata; use 'adjust_for' for further variables"
