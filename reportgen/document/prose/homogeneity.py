"""Strata that the test of homogeneity does not set apart."""

from reportgen.analysis.comparisons import Stratified
from reportgen.analysis.estimates import Test
from reportgen.analysis.measures import ODDS_RATIO, RISK_DIFFERENCE
from reportgen.analysis.stratified import homogeneity_of
from reportgen.core.values import rejects
from reportgen.document.context import Context, Subject
from reportgen.document.model.text import spelled
from reportgen.document.prose.group_names import Strata
from reportgen.document.prose.names import plural
from reportgen.document.prose.phrases import lower_first
from reportgen.findings.association import USUAL_ALPHA
from reportgen.findings.exposure import ExposureFindings
from reportgen.findings.heterogeneity import MOST_CITED


def is_on_the_odds(context: Context, test: Test) -> bool:
    """Whether a test of the odds ratios stands in for one of the study's own measure."""
    return test.kind == "homogeneity" and test.method != "wald" and context.ratio != ODDS_RATIO


def p_of(context: Context, test: Test) -> str:
    return context.style.p(test.p, test.kind) + ", tested on the odds ratios" * is_on_the_odds(context, test)


def other_levels(context: Context, found: ExposureFindings) -> str | None:
    """Where the strata differ for some of the levels, each of which has its own test."""
    subjects = context.subjects_of(found)
    rest = [
        (s, test)
        for s in subjects
        if (test := s.contrast.homogeneity) and test.p is not None and not s.contrast.between_strata
    ]
    if not rest:
        return None
    opening = f"There was no clear evidence that the {plural(context.name()) if len(rest) > 1 else context.name()}"
    smallest = "smallest " * (len(rest) > 1) + context.style.p(min(test.p or 0 for _, test in rest), "homogeneity")
    if any(is_on_the_odds(context, test) for _, test in rest):
        smallest += ", tested on the odds ratios where counts were small"
    if any(subject.contrast.between_strata for subject in subjects):
        opening += f" for {'the other levels' if len(rest) > 1 else rest[0][0].level_in_prose}"
    if any(s.contrast.homogeneity and s.contrast.homogeneity.p is None for s in subjects):
        opening = f"Where it could be tested, {lower_first(opening)}"
    return f"{opening} differed {subjects[0].between_strata} ({smallest})."


def _untested(context: Context, common: Stratified, strata: str, test: Test) -> str:
    told = f"Homogeneity across {strata} was not tested"
    odds = homogeneity_of(common, ODDS_RATIO)[1]
    if odds.p is None:
        return f"{told}, because {context.in_design(test.reason)}."
    figure = context.style.p(odds.p, "homogeneity")
    scale = context.name(RISK_DIFFERENCE)  # for a ratio, the odds ratios' test has stood in already
    on_odds = "differed" if rejects(odds.p, USUAL_ALPHA) else "did not clearly differ"
    return f"{told} for the {scale}, because {context.in_design(test.reason)}; the odds ratios {on_odds} ({figure})."


def homogeneity(context: Context, subject: Subject) -> str | None:
    test, common = subject.contrast.homogeneity, subject.contrast.comparison and subject.comparison.stratified
    if test is None or not common or common.reason or subject.contrast.between_strata:
        return None
    count = common.informative + common.uninformative
    strata = f"the {spelled(count)} {Strata(subject.exposure).plural or subject.strata}"
    if test.p is None:
        return _untested(context, common, strata, test) if count > 1 and not subject.contrast.leading.extreme else None
    between, tested = f"between {strata}" if count > MOST_CITED else subject.between_strata, (test.df or count - 1) + 1
    figure = p_of(context, test)
    if tested < count:
        between, figure = f"between {strata}", f"{figure}, from the {spelled(tested)} that the test could use"
    what = "association" if is_on_the_odds(context, test) else context.name()
    is_thin = count <= MOST_CITED and any(0 in each.table.cells for each in common.strata)
    weak = ", but some counts were very small" * is_thin
    return f"There was no clear evidence that the {what} differed {between} ({figure}){weak}."
