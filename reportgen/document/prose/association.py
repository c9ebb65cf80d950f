"""What one comparison's leading estimate shows."""

from collections.abc import Sequence

from reportgen.analysis.estimates import COUNTED, MATCHED, STRATIFIED, UNADJUSTED, Estimate
from reportgen.analysis.measures import EFFECTIVENESS, RISK_RATIO
from reportgen.document.context import Context, Subject
from reportgen.document.model.text import listed, sentences, spelled
from reportgen.document.prose.counts import WAYS, empty_cells, show_the_direction
from reportgen.document.prose.level_names import variable_name
from reportgen.document.prose.names import estimate_name
from reportgen.document.prose.phrases import (
    beside,
    for_outcome,
    measure_of,
    named_value,
    no_clear_evidence,
    per_step_of,
    quantity,
    sentence,
    uncertainty,
    value,
    was,
)
from reportgen.document.prose.said import SAME_ADJUSTMENT, Said
from reportgen.findings.association import Verdict


def _direction(context: Context, subject: Subject, said: Said) -> str:
    groups, found = subject.groups, subject.contrast.leading
    if found.row.per:
        return f"{quantity(context)} {'rose' if found.verdict is Verdict.HIGHER else 'fell'} {groups.exposed}"
    said.is_new("groups", subject.anchor)
    return f"{quantity(context)} {was(context)} {WAYS[found.verdict]} {groups.exposed} than {groups.unexposed_after}"


def associated_with(context: Context, way: Verdict, also: bool = False, named: bool = True) -> str:
    """'higher odds of asthma were associated with', which any label can follow."""
    what = f"{WAYS[way]} {quantity(context, named).removeprefix('the ')}"
    return f"{'' if was(context) == 'were' else 'a '}{what} {was(context)} {'also ' * also}associated with"


def _no_association_shown(context: Context, subject: Subject, in_full: bool) -> str:
    name = subject.name_in_prose if subject.contrast.row.per else subject.name_in_a_list
    which = f" of {name} with {context.results.outcome}" if in_full else ""
    imprecise = ", but the estimate was imprecise" * (subject.contrast.leading.verdict is Verdict.IMPRECISE)
    return f"there was {no_clear_evidence(context)} of an association{which}{imprecise}"


def _needs_no_direction(context: Context, subject: Subject) -> bool:
    """The counts have given it, or it is not to be claimed."""
    return show_the_direction(context, subject) or subject.contrast.doubted_by_exact_test


def _narrow(context: Context) -> str:
    excluded = f"at the {context.style.level} level, the data exclude a relative difference of over 10%"
    return f"the interval included {context.null} and was narrow: {excluded}"


def verdict(context: Context, subject: Subject, said: Said) -> str | None:
    """The conclusion, for a place that shows its figures beside it."""
    found = subject.contrast.leading
    match found.verdict:
        case Verdict.HIGHER | Verdict.LOWER if _needs_no_direction(context, subject):
            return None
        case Verdict.HIGHER | Verdict.LOWER:
            clause = _direction(context, subject, said)
        case Verdict.NARROW:
            clause = _narrow(context)
        case Verdict.INCONCLUSIVE | Verdict.IMPRECISE:
            clause = _no_association_shown(context, subject, in_full=subject.contrast.comparison is None)
        case Verdict.NO_INTERVAL:
            clause = f"no interval could be given because {context.in_design(found.row.reason)}"
        case Verdict.NO_ESTIMATE:
            clause = f"the {context.name()} was not estimable because {context.in_design(found.row.reason)}"
    return sentence(said.analysis(context, subject, found.row), clause)


def _the_estimate(context: Context, subject: Subject, in_full: bool) -> str:
    """'the unadjusted odds ratio', or in full 'the odds ratio for asthma with smoking'."""
    row, the = subject.contrast.row, "the" if subject.contrast.is_adjusted else "the unadjusted"
    name = measure_of(context, subject, row)
    if row.measure == EFFECTIVENESS and not (subject.has_levels or row.per):
        return f"{the} effectiveness of {subject.exposure.label} against {context.results.outcome}"
    if row.per:
        return f"{the} {for_outcome(context)} {per_step_of(subject)}"
    if not in_full:
        return f"{the} {name}"
    return f"{the} {name} for the association of {subject.name_in_prose} with {context.results.outcome}"


def _in_brackets(context: Context, subject: Subject, kind: str, with_groups: bool) -> str:
    row = subject.contrast.row
    groups = f"{subject.versus_in_a_list}: " if with_groups and subject.versus_in_a_list else ""
    return f"({groups}{beside(sentences(kind, named_value(context, subject, row)), uncertainty(context, row))})"


def _finding(context: Context, subject: Subject, said: Said, in_full: bool, kind: str, by_label: bool) -> str:
    """`kind` qualifies the measure, where no opening phrase does."""
    found, the_estimate = subject.contrast.leading, _the_estimate(context, subject, in_full)
    row, is_effectiveness = found.row, found.row.measure == EFFECTIVENESS
    if found.verdict is Verdict.NO_ESTIMATE:
        return f"{the_estimate} was not estimable because {context.in_design(row.reason)}"
    told = f"{the_estimate} was {value(context, row)}"
    if found.verdict is Verdict.NO_INTERVAL:
        return f"{told}, but its interval was undefined because {context.in_design(row.reason)}"
    told += f" ({uncertainty(context, row)})"
    match found.verdict:
        case Verdict.NARROW:
            return f"{told}; {_narrow(context)}"
        case Verdict.IMPRECISE if is_effectiveness:
            return f"{told}, an imprecise estimate that gave {no_clear_evidence(context)} of an association"
        case Verdict.INCONCLUSIVE if is_effectiveness:
            return f"{told}, which gave {no_clear_evidence(context)} of an association"
        case Verdict.INCONCLUSIVE | Verdict.IMPRECISE:
            figures = _in_brackets(context, subject, kind, with_groups=in_full and bool(subject.versus))
            return f"{_no_association_shown(context, subject, in_full)} {figures}"
    if is_effectiveness or _needs_no_direction(context, subject):
        return told
    if by_label:
        name = f"{associated_with(context, found.verdict)} {subject.name_in_a_list}"
        return f"{name} {_in_brackets(context, subject, kind, with_groups=True)}"
    return f"{_direction(context, subject, said)} {_in_brackets(context, subject, kind, with_groups=False)}"


def is_from_an_empty_cell(subject: Subject) -> bool:
    found = subject.contrast.leading
    return found.extreme and found.row.table is not None and found.row.model in COUNTED and found.row.lower is not None


def result(context: Context, subject: Subject, said: Said, by_label: bool, after_counts: bool) -> list[str]:
    """The estimate with its figures. It goes `by_label` where the groups' names do not say what the exposure is."""
    found = subject.contrast.leading
    row = found.row
    if is_from_an_empty_cell(subject):
        name, figures = estimate_name(row, context.results.design), uncertainty(context, row)
        told = f"{_why_extreme(context, subject)}, so the {name} was estimated as {value(context, row)} ({figures})."
        if after_counts and row.model == UNADJUSTED:
            told = f"The {name} was therefore {value(context, row)} ({figures})."
        # The discordant sets have already shown the direction.
        conclusion = None if row.direction and row.model == MATCHED else verdict(context, subject, said)
        return [said.citing(told, "estimates"), *filter(None, [conclusion])]
    opening, kind = None, UNADJUSTED
    if subject.contrast.is_adjusted:
        opening = said.analysis(context, subject, row)
        kind = "" if opening else row.model
    is_bracketed = row.measure != EFFECTIVENESS and found.verdict in (*WAYS, Verdict.IMPRECISE, Verdict.INCONCLUSIVE)
    is_like_the_crude = subject.contrast.unadjusted.direction == row.direction and not subject.contrast.opposes_crude
    if opening == SAME_ADJUSTMENT and is_bracketed and is_like_the_crude and not said.is_new(SAME_ADJUSTMENT):
        opening, kind = None, "adjusted"  # or paragraph after paragraph would open alike
    return [
        said.citing(sentence(opening, _finding(context, subject, said, not after_counts, kind, by_label)), "estimates")
    ]


def negative_effectiveness(
    context: Context, subjects: Sequence[Subject], rows: Sequence[Estimate], said: Said
) -> str | None:
    if context.measure != EFFECTIVENESS or all((row.estimate or 0) >= 0 for row in rows):
        return None
    first, what = subjects[0], quantity(context, named=False)
    way = f"{was(context)} higher {first.groups.exposed if len(subjects) == 1 else 'than at the reference'}"
    told = f"A negative value means that {what} {f'rose {first.groups.exposed}' if first.contrast.row.per else way}."
    if not any(row.direction == -1 for row in rows):  # so it must not read as a finding
        higher = f"rises {first.groups.exposed}" if first.contrast.row.per else way.replace(was(context), "is", 1)
        told = f"Effectiveness is negative when the estimated {what.removeprefix('the ')} {higher}."
    return told if said.is_new(EFFECTIVENESS) else None


def only_at_this_level(context: Context, subjects: Sequence[Subject]) -> str | None:
    """A reader takes "higher" to mean that a 95% interval would exclude no difference."""
    weak = [subject for subject in subjects if subject.contrast.leading.short_of_usual_level]
    if not weak or (len(subjects) == 1 and subjects[0].contrast.doubted_by_exact_test):
        return None
    which = (
        "The evidence of an association"
        if len(subjects) == 1
        else f"The evidence for {listed([s.level_in_prose for s in weak])}"
    )
    return f"{which} reached the {context.style.level} confidence level, but not the usual 95%."


def borderline(context: Context, subject: Subject) -> str | None:
    found = subject.contrast.leading
    if (
        not found.borderline
        or found.short_of_usual_level
        or subject.contrast.doubted_by_exact_test
        or is_from_an_empty_cell(subject)
    ):
        return None
    side = "lower" if subject.contrast.row.direction == 1 else "upper"
    return f"The {side} limit was close to {context.null}, so the data are also compatible with almost no difference."


def _in_every_discordant_set(context: Context, subject: Subject, count: int, is_exposed: bool) -> str:
    which = {1: "the only matched set that was", 2: "both matched sets that were"}
    sets, side = (
        which.get(count, f"all {spelled(count)} matched sets that were"),
        "exposed" if is_exposed else "unexposed",
    )
    if subject.has_levels or subject.versus:
        side = f"in the “{subject.groups.labels[not is_exposed]}” group"
    what = variable_name(subject.name_in_prose)
    if not context.case_control:
        what = f"both {what} and {context.results.outcome}"
    return f"In {sets} discordant for {what}, the case was {side}"


def _why_extreme(context: Context, subject: Subject) -> str:
    row, groups, noncase = subject.contrast.row, subject.groups, context.noncase
    exposed_higher = (row.side == 1) != (row.measure == EFFECTIVENESS)
    if row.model in (MATCHED, STRATIFIED):
        unit = "matched set" if row.model == MATCHED else "stratum"
        if context.ratio == RISK_RATIO:
            return (
                f"No {unit} that held both groups had a case {groups.unexposed if exposed_higher else groups.exposed}"
            )
        common = subject.comparison.stratified
        if (
            common
            and row.model == MATCHED
            and all(each.table.margins[2] == 1 or each.table.empty_margin for each in common.strata)
        ):
            return _in_every_discordant_set(context, subject, common.informative, exposed_higher)
        first, second = (noncase, "case") if exposed_higher else ("case", noncase)
        return f"No {unit} held both a {first} {groups.exposed} and a {second} {groups.unexposed}"
    both = groups.exposed, groups.unexposed
    empty = empty_cells(context, subject.comparison.table, both, of_cases_only=context.ratio == RISK_RATIO)
    return f"There were {' and '.join(empty)}"
