"""Names that are copied from the data. One that few people share may be a remark, a place or a person's own name."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

from reportgen.analysis.comparisons import Comparison
from reportgen.analysis.privacy.record import FEWEST, Withheld, rare_values
from reportgen.analysis.results import Further, Results
from reportgen.data.counts import Coding, Term
from reportgen.data.splitting import answer

Rare = Mapping[str, Collection[str]]  # by the variable's label


def _are_answers(labels: Sequence[str]) -> bool:
    return all(answer(label, "") is not None for label in labels)


def are_from_data(results: Results, role: str, variable: str, labels: Sequence[str]) -> bool:
    """As against the spec's `levels` or `cuts`, or yes and no. `variable` is its label or its column."""
    own = (each for each in results.coding or () if each.role == role and variable in (each.variable, each.column))
    return not (_are_answers(labels) or any([name for name, _ in each.groups] == list(labels) for each in own))


def _lists_values(coding: Coding) -> bool:
    names = [name for name, values in coding.groups if name == values]
    is_copied = len(names) == len(coding.groups) and not coding.grouped_by_range
    return coding.role == "covariate" and is_copied and not _are_answers(names)


def rare_covariate_values(results: Results, like: Results | None) -> Rare:
    """Stored results do not say how many people have each value, so for them `like` shows which may be named."""
    named, common = dict[str, set[str]](), dict[str, set[str]]()
    for coding in filter(_lists_values, results.coding or ()):
        names = [name for name, _ in coding.groups]
        named.setdefault(coding.variable, set()).update(names)
        sizes = coding.sizes or [FEWEST] * len(names)
        shared = (name for name, size in zip(names, sizes, strict=True) if size >= FEWEST)
        common.setdefault(coding.variable, set()).update(shared)
    for record in like.withheld or () if like else ():
        if like and record.kind == "covariate-values":
            own = (each for each in like.coding or () if (each.variable, each.role) == (record.variable, "covariate"))
            common[record.variable or ""] = {name for coding in own for name, _ in coding.groups}
    return {variable: rare for variable, names in named.items() if (rare := names - common[variable])}


def without_rare_values(results: Results, rare: Rare) -> tuple[Results, list[Withheld]]:
    """The models keep a term for each value. Only the names go."""
    records = [
        Withheld(kind="covariate-values", variable=variable, groups=len(names), fewer_than=FEWEST)
        for variable, names in rare.items()
    ]
    return (_unnamed(results, rare) if rare else results), records


def _pooled(names: Sequence[str], rare: Collection[str]) -> tuple[str, ...]:
    kept = tuple(name for name in names if name not in rare)
    return (*kept, rare_values(len(names) - len(kept))) if len(kept) < len(names) else kept


def _unnamed(results: Results, rare: Rare) -> Results:
    def coding(entry: Coding) -> Coding:
        if not _lists_values(entry):
            return entry
        names = _pooled([name for name, _ in entry.groups], rare.get(entry.variable, ()))
        return replace(entry, groups=tuple(zip(names, names, strict=True)), sizes=())

    def terms(own: tuple[Term, ...]) -> tuple[Term, ...]:
        return tuple(replace(t, categories=t.categories and _pooled(t.categories, rare.get(t.name, ()))) for t in own)

    def comparison(own: Comparison) -> Comparison:
        return replace(own, adjusted=own.adjusted and replace(own.adjusted, terms=terms(own.adjusted.terms)))

    def further(own: tuple[Further, ...] | None) -> tuple[Further, ...] | None:
        return own and tuple(replace(each, results=each.results and _unnamed(each.results, rare)) for each in own)

    return replace(
        results,
        coding=results.coding and tuple(map(coding, results.coding)),
        models=results.models and tuple(replace(model, terms=terms(model.terms)) for model in results.models),
        exposures=tuple(replace(e, comparisons=tuple(map(comparison, e.comparisons))) for e in results.exposures),
        further_outcomes=further(results.further_outcomes),
        sensitivity=further(results.sensitivity),
    )
