"""What adjustment did, told apart from what a change of people or of estimator did."""

import math
from dataclasses import dataclass
from enum import Enum, auto

from reportgen.analysis.estimates import MATCHED, Estimate, Model
from reportgen.analysis.measures import ODDS_RATIO
from reportgen.core import Table
from reportgen.core.e_value import COMMON_OUTCOME
from reportgen.data.counts import against_reference
from reportgen.findings.scale import NOTABLE, PRINTS_AS_ONE, distances, far_apart, gap, size

NOTABLE_SHARE = 0.25  # of an association that is itself too small to change by 10%
NOTABLE_LOSS = 0.1  # of the people
NOTABLE_GROWTH = 1.05  # of a log odds ratio
SPARSE_CELL = 5


class Movement(Enum):
    LITTLE = auto()
    ONLY_CONCLUSION = auto()  # the estimates are close, but just one of the intervals excludes 1
    TOWARDS = auto()
    AWAY = auto()
    REVERSED = auto()


@dataclass(frozen=True)
class Adjustment:
    unadjusted: Estimate  # with matched sets, the matched estimate
    same_people: Estimate
    adjusted: Estimate
    movement: Movement | None  # from `same_people` to `adjusted`; None where nothing can be said
    incomplete: int  # people whom missing values keep out of the adjusted analysis
    predicted: int  # and those left out for separation
    moved_by_missing: bool
    needs_same_people: bool  # a reader could not follow `movement` from the unadjusted estimate alone
    may_be_non_collapsibility: bool

    @property
    def appeared(self) -> bool:
        """Whether only the adjusted estimate shows an association, and not merely by a narrower interval."""
        before = self.unadjusted, self.same_people
        return bool(self.adjusted.direction) and all(
            row.direction == 0 and far_apart(row, self.adjusted) for row in before
        )

    @property
    def appeared_from_nothing(self) -> bool:
        """The unadjusted estimate is then too near no difference for its side or its distance to be worth a word."""
        return self.appeared and abs(size(self.unadjusted) or 0) < NOTABLE / 2


def movement(before: Estimate, after: Estimate) -> Movement | None:
    if before.direction is None or after.direction is None:
        return None
    old, step = size(before), gap(before, after)
    if old is None or step is None or math.isinf(old) or math.isinf(step):
        return None
    new = old + step
    change = abs(new - old)
    large_share = bool(before.direction or after.direction) and change > NOTABLE_SHARE * max(abs(old), abs(new))
    if change < NOTABLE and not large_share:
        return Movement.LITTLE if before.direction == after.direction else Movement.ONLY_CONCLUSION
    nearer = before if abs(old) < abs(new) else after
    # A step to about 1 is no reversal, on whichever side of 1 it happens to end.
    least = PRINTS_AS_ONE if nearer is before else NOTABLE
    if old * new < 0 and (nearer.direction or min(abs(old), abs(new)) >= least):
        return Movement.REVERSED
    return Movement.AWAY if nearer is before else Movement.TOWARDS


def _ratios_differ(first: float | None, second: float | None) -> bool:
    if first is None or second is None or first == second:
        return False
    return min(first, second) == 0 or math.log(max(first, second) / min(first, second)) >= NOTABLE


def _cross_ratio(table: Table | None) -> float | None:
    if table is None or table.empty_margin:
        return None
    a, b, c, d = table.cells
    return a * d / (b * c) if b * c else math.inf


def _moved_by_missing(unadjusted: Estimate, same_people: Estimate, complete: Table | None, like_for_like: bool) -> bool:
    """Only two figures from one estimator can show it."""
    # From 0.09 to 0.10 is a tenth, but a small part of so strong an association.
    before, after = distances(unadjusted, same_people)
    if not far_apart(unadjusted, same_people) or abs(gap(unadjusted, same_people) or 0) < NOTABLE * min(before, after):
        return False
    if unadjusted.model == MATCHED or unadjusted.method == same_people.method:
        return like_for_like
    return _ratios_differ(_cross_ratio(unadjusted.table), _cross_ratio(complete))


def _grew(moved: Movement | None, before: Estimate, after: Estimate) -> bool:
    """By enough that a reader might put it down to confounding, which from 38 to 42 no one would."""
    old, new = distances(before, after)
    return moved is Movement.AWAY and new > NOTABLE_GROWTH * old


def adjustment(
    unadjusted: Estimate,
    same_people: Estimate,
    adjusted: Estimate,
    model: Model | None,
    position: tuple[int, int],
    common_outcome: bool,
) -> Adjustment:
    """`position` is the level's index (0 for a continuous exposure), and the number of levels."""
    firth, predicted = bool(model and model.firth), model.predicted if model else 0
    incomplete = unadjusted.n - adjusted.n - predicted - (model.unmatched if model else 0)
    complete = (
        against_reference(model.complete, position[0])
        if model and model.complete and position[0]
        else same_people.table
    )
    moved = movement(same_people, adjusted)
    # Each covariate adds to Firth's penalty, which on sparse counts moves the estimate by itself.
    sparse = same_people.table is not None and min(same_people.table.cells) < SPARSE_CELL
    if firth and sparse and moved in (Movement.TOWARDS, Movement.AWAY):
        moved = None
    # Leaving out those predicted perfectly is itself part of adjusting, and `same_people` does not show that part.
    if predicted and (complete is None or _ratios_differ(_cross_ratio(complete), _cross_ratio(same_people.table))):
        moved = None
    if predicted and not incomplete and movement(unadjusted, adjusted) != moved:
        moved = None
    # A matched estimate from counts is the plain conditional one, for two levels at a time.
    like_for_like = unadjusted.method != "mantel-haenszel" and not predicted
    if unadjusted.model == MATCHED and unadjusted.table:
        like_for_like &= position[1] == 2 and not firth
    apparent = movement(unadjusted, adjusted)
    # The three estimates are then alike, and which intervals exclude 1 is down to their methods.
    if {apparent, moved} == {Movement.LITTLE, Movement.ONLY_CONCLUSION} and not far_apart(unadjusted, same_people):
        apparent = moved = None
    if apparent != moved and abs(gap(unadjusted, same_people) or 0) < PRINTS_AS_ONE:
        apparent = moved = None
    # A slope is judged per standard deviation, so a step within the noise may hardly show in the printed figures.
    is_noise = adjusted.per and not any(row.direction for row in (unadjusted, same_people, adjusted))
    if is_noise and {apparent, moved} != {Movement.LITTLE}:
        apparent = moved = None
    other_story = apparent != moved or far_apart(unadjusted, same_people)
    other_story |= incomplete > NOTABLE_LOSS * unadjusted.n
    penalty_counts = firth and unadjusted.table is not None and abs(gap(unadjusted, same_people) or 0) >= NOTABLE / 2
    other_story |= penalty_counts and moved in (Movement.TOWARDS, Movement.AWAY)
    # With an empty cell, the penalty sets both figures, and comparing them says nothing of adjustment.
    if firth and same_people.table and 0 in same_people.table.cells and math.isinf(size(unadjusted) or 0):
        moved, other_story = None, False
    other_story &= bool(incomplete or moved or far_apart(unadjusted, same_people))  # or its figure would add nothing
    return Adjustment(
        unadjusted,
        same_people,
        adjusted,
        moved,
        incomplete,
        predicted,
        moved_by_missing=bool(incomplete) and _moved_by_missing(unadjusted, same_people, complete, like_for_like),
        needs_same_people=same_people.estimate is not None and other_story and bool(incomplete or not predicted),
        may_be_non_collapsibility=common_outcome
        and adjusted.cases > COMMON_OUTCOME * adjusted.n
        and adjusted.measure == ODDS_RATIO
        and bool(adjusted.direction or unadjusted.direction)
        and _grew(moved, same_people, adjusted),
    )


def risk_ratio_grew_too(crude: Estimate | None, adjusted: Estimate | None, odds: Adjustment) -> bool:
    """By over half the odds ratio's share. A risk ratio is collapsible, so that is not the explanation."""
    if not (crude and adjusted and odds.may_be_non_collapsibility) or odds.moved_by_missing:
        return False
    (before, after), (odds_before, odds_after) = distances(crude, adjusted), distances(odds.same_people, odds.adjusted)
    return 2 * (after - before) * odds_before > (odds_after - odds_before) * before
