"""The sentences under Table 1."""

from collections.abc import Iterator

from reportgen.core.descriptive.comparing import Method
from reportgen.data.descriptions import TableOne
from reportgen.document.context import Context
from reportgen.document.model.text import listed, sentences
from reportgen.document.prose.level_names import variable_name
from reportgen.document.prose.withheld import characteristics_note

_TESTS: dict[Method, str] = {
    "welch": "Welch’s analysis of variance",
    "rank": "the Kruskal–Wallis test",
    "pearson": "Pearson’s χ² test",
    "fisher": "Fisher’s exact test",
    "fisher-simulated": "a Monte Carlo estimate of Fisher’s exact test",
    "design-wald": "a design-based Wald test",
    "design-rank": "a design-based rank test",
    "rao-scott": "the Rao–Scott χ² test",
    "matched-score": "the Cochran–Mantel–Haenszel mean score test",
    "matched-rank": "the Cochran–Mantel–Haenszel test on ranks",
    "matched-categories": "the Cochran–Mantel–Haenszel test of general association",
}
_OF_TWO_GROUPS: dict[Method, str] = {"welch": "Welch’s t test", "rank": "the Wilcoxon rank-sum test"}
_OF_CLUSTERS: dict[Method, str] = {
    "design-wald": "a Wald test",
    "design-rank": "a cluster-robust rank test",
}
_SUMMARISED_AS = {"mean": "means", "median": "medians", "categories": "categories"}


def _sampling(context: Context) -> str | None:
    return context.results.sampling.kind if context.results.sampling else None


def _is_matched(context: Context) -> bool:
    return any(exposure.counts.matched for exposure in context.results.exposures)


def split_by(context: Context, table: TableOne) -> str:
    results = context.results
    return next(
        (variable_name(exposure.label) for exposure in results.exposures if exposure.id == table.exposure),
        results.outcome,
    )


def _tests(context: Context, table: TableOne) -> dict[str, str]:
    """The name of each test that was used, and what it was used for."""
    names = dict(_TESTS)
    if len(table.groups) == 2:
        names |= _OF_TWO_GROUPS
    if _sampling(context) == "clusters":
        names |= _OF_CLUSTERS
    used = {}
    for method, name in names.items():
        items = [item for item in table.variables if item.difference and item.difference.method == method]
        if items and method.startswith("fisher"):
            used[name] = f"{listed([item.label for item in items])} (small expected counts)"
        elif items:
            used[name] = _SUMMARISED_AS[items[0].summary]
    return used


def _allowing(context: Context) -> str:
    if _is_matched(context):
        return ", within matched sets"
    return {"clusters": ", allowing for clustering", "survey": ", allowing for the survey design"}.get(
        _sampling(context) or "", ""
    )


def tests_used(context: Context, table: TableOne) -> str | None:
    names = list(_tests(context, table))
    if len(names) > 1 and _is_matched(context):
        names = ["Cochran–Mantel–Haenszel tests"]
    return listed(names) + _allowing(context) if names else None


def note(context: Context, table: TableOne) -> str:
    return sentences(*_figures(context, table), *_groups(context, table), *_comparisons(context, table))


def _figures(context: Context, table: TableOne) -> Iterator[str]:
    summaries = {item.summary for item in table.variables}
    if "categories" in summaries:
        unless = "" if len(summaries) == 1 else " unless stated otherwise"
        yield f"Values are numbers (percentages){unless}."
    if any(item.everyone.missing for item in table.variables):
        yield "Each summary is of those with a value."
    if _sampling(context) == "survey":
        yield "Counts are unweighted, and all other figures use the survey weights."
    if "mean" in summaries:
        yield "SD is the standard deviation."
    if "median" in summaries:
        yield "IQR is the interquartile range."
    if any(c.n == 1 for item in table.variables if item.categories is None for c in (*item.groups, item.everyone)):
        yield "A summary of a single value is withheld."


def _groups(context: Context, table: TableOne) -> Iterator[str]:
    yield characteristics_note(context)
    if table.left_out:
        without = context.people(table.left_out)
        yield f"The table leaves out {without} with no data on {split_by(context, table)}."
    if table.empty_groups:
        groups = "group" if len(table.empty_groups) == 1 else "groups"
        yield (
            f"There were no {context.persons} in the {listed([f'“{label}”' for label in table.empty_groups])} {groups}."
        )
    if table.unsplit == "one-person":
        single = "person" if context.person == "participant" else context.person
        yield f"Groups are not shown separately because one of them is a single {single}."
    if table.unsplit == "one-group":
        yield f"Groups are not shown separately because fewer than two of them had any {context.persons}."


def _comparisons(context: Context, table: TableOne) -> Iterator[str]:
    if table.compare == "smd":
        pairs = ", averaged over all pairs of groups" if len(table.groups) > 2 else ""
        yield f"SMD is the absolute standardised mean difference{pairs}."
    if uses := [f"{name} for {purpose}" for name, purpose in _tests(context, table).items()]:
        yield f"The {context.style.p_heading}s are from {listed(uses)}{_allowing(context)}."
    undefined: dict[str, list[str]] = {}
    for item in table.variables:
        if item.difference and item.difference.reason:
            undefined.setdefault(item.difference.reason, []).append(item.label)
    for reason, labels in undefined.items():
        yield f"The groups are not compared on {listed(list(dict.fromkeys(labels)))} because {reason}."
