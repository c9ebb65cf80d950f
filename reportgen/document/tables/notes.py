"""What each column of the main table takes into account."""

from collections.abc import Iterator, Sequence

from reportgen.analysis.estimates import COUNTED, MATCHED, STRATIFIED, UNADJUSTED
from reportgen.document.context import Context
from reportgen.document.model.text import listed
from reportgen.document.tables.analyses import Analysis, analyses_of
from reportgen.findings.exposure import ExposureFindings


def _described(context: Context, found: ExposureFindings, model: str) -> str:
    if model in (STRATIFIED, MATCHED):
        return (
            "are within matched sets" if model == MATCHED else f"are pooled over {context.subjects_of(found)[0].strata}"
        )
    fitted = context.models.one(found.exposure.id, model=model)
    terms, with_others = context.covariates(fitted) if fitted else ((), False)
    names = [*(term.name for term in terms), *["every other exposure in the table"] * with_others]
    return f"control for {listed(names)}" if names else "control for nothing"


def adjustment_notes(context: Context, columns: Sequence[Analysis]) -> Iterator[str]:
    if context.matched and not context.all_matched:
        yield "Where there were matched sets, the unadjusted estimate ignores them."
    for column in columns[1:]:
        ways: dict[str, dict[str, None]] = {}
        for outcome in context.outcomes:
            for found in (found for found in outcome.findings.exposures if found.contrasts):
                for own in analyses_of(outcome, found):
                    if own.column == column.column and own.model != UNADJUSTED:
                        ways.setdefault(_described(outcome, found, own.model), {})[found.exposure.label] = None
        where = f"In the “{column.title}” columns, " if len(columns) > 2 or not column.title.endswith("ed") else ""
        usual = max(ways, key=lambda way: len(ways[way]))
        for way, labels in ways.items():
            whose = f"the estimates for {listed(list(labels))}"
            if way == usual and (len(ways) == 1 or len(labels) > 3):
                whose = "estimates" if where else f"{column.title.lower()} estimates"
                whose = whose if len(ways) == 1 else f"{whose} not named here"
            sentence = f"{where}{whose} {way}."
            yield sentence[0].upper() + sentence[1:]
    if context.all_matched and any(column.model not in COUNTED for column in columns):
        yield "All estimates are within matched sets."
        if any(model.unmatched for model in context.results.models or () if not model.sensitivity):
            yield f"A regression’s n counts only the sets that held both a case and a {context.noncase}."
    every = [found for outcome in context.outcomes for found in outcome.findings.exposures]
    if any(found.exposure.counts.matched and len(found.exposure.comparisons) > 1 for found in every):
        rest = "other figures come" if len(columns) > 1 else "the test of all levels comes"
        yield (
            f"Each matched estimate for a level uses only those at that level or the reference; {rest} from "
            "regressions on all the levels together."
        )
    if any(found.model == STRATIFIED and len(found.exposure.comparisons) > 1 for found in every):
        yield "Each stratified estimate for a level uses only those at that level or the reference."
    if context.results.multiplicity and any(contrast.failed for found in every for contrast in found.contrasts):
        yield f"Where a regression gave no estimate, the last {context.style.p_heading} is for the analysis without it."
