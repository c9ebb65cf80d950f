"""The one step between the analysis and every output."""

from dataclasses import replace

from reportgen.analysis.privacy.characteristics import without_small_categories
from reportgen.analysis.privacy.groups import without_small_groups
from reportgen.analysis.privacy.names import rare_covariate_values, without_rare_values
from reportgen.analysis.results import Results


def withhold(results: Results, like: Results | None = None) -> Results:
    """The results without the listings that would show individuals, and with a record of each. No figure changes.

    For results that an earlier release stored, `like` is this release's, and supplies what they did not record.
    """
    layout = results.table_one or (like.table_one if like else None)
    if like and results.revision is None:
        columns = {exposure.id: exposure.stratifier_columns for exposure in like.exposures}
        exposures = tuple(replace(each, stratifier_columns=columns.get(each.id)) for each in results.exposures)
        results = replace(results, exposures=exposures)
    results, groups = without_small_groups(results)
    results, categories = without_small_categories(results, layout)
    results, values = without_rare_values(results, rare_covariate_values(results, like))
    # A sensitivity analysis lists no groups in any output, but a caller in Python can reach its own results.
    sensitivity = tuple(
        replace(each, results=each.results and without_small_groups(each.results)[0])
        for each in results.sensitivity or ()
    )
    return replace(results, sensitivity=sensitivity or None, withheld=(*groups, *categories, *values) or None)
