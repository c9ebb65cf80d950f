"""Clusters and surveys, in words."""

from reportgen.document.context import Context
from reportgen.document.model.text import cite, listed, sentences


def variance(context: Context) -> str | None:
    design, count = context.results.sampling, context.style.count
    if design is None:
        return None
    if design.kind == "clusters":
        by = listed((context.results.cluster_noun or ())[:1] or design.columns)
        return f"Variances allowed for clustering by {by}, with the sandwich estimator.{cite('liang-zeger')}"
    parts = [count(design.units, "primary sampling unit")] if design.units else []
    parts += [count(design.strata, "stratum", "strata")] if design.strata else []
    over = f" over {' in '.join(parts)}" if parts else ""
    flow = context.results.flow
    return sentences(
        f"Estimates used the survey weights, with variances by Taylor linearisation{cite('binder')}{over} and t "
        f"intervals on {count(design.df or 0)} degrees of freedom.",
        "Those not analysed stayed in the design, as in a subpopulation analysis."
        if flow and (flow.ineligible or flow.missing)
        else None,
        f"In {count(design.lone_units, 'stratum', 'strata')} with one sampling unit, it was compared with the "
        "overall mean."
        if design.lone_units
        else None,
    )
