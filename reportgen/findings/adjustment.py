"""What adjustment did, told apart from what a change of people or of estimator did."""

import math
from dataclasses import dataclass
from enum import Enum, auto

from reportgen.analysis.estimates import MATCHED, Estimate, Model
from reportgen.analysis.measures import ODDS_RATIO, RISK_DIFFERENCE, RISK_RATIO
from reportgen.core import Table
from reportgen.core.e_value import COMMON_OUTCOME
from reportgen.data.counts import against_reference
from reportgen.findings.scale import NOTABLE, PRINTS_AS_ONE, distances, far_apart, gap, size, span

NOTABLE_SHARE = 0.25  # of an association that is itself too small to change by 10%
SLIGHT_SHARE = 0.2
HALF_A_POINT = 0.005
NOTABLE_LOSS = 0.1  # of the people
NOTABLE_GROWTH = 1.15  # of a log odds ratio
PLAIN_CHANGE = math.log(1.5)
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
    is_similar: bool  # to the unadjusted estimate, whatever `movement` is
    needs_same_people: bool  # a reader could not follow `movement` from the unadjusted estimate alone
    may_be_non_collapsibility: bool

    @property
    def appeared(self) -> bool:
        """Whether only the adjusted estimate shows an association, and not merely by a narrower interval."""
        before = self.unadjusted, self.same_people
        return bool(self.adjusted.direction) and all(
            row.direction == 0 and far_apart(row, self.adjusted) for row in before
        )

    def looks_alike(self, other: Estimate) -> bool:
        """Differences that are close beside the risk itself can still be far apart as printed."""
        first, second = other.estimate or 0, self.adjusted.estimate or 0
        if other.per and other.measure != RISK_DIFFERENCE and min(first, second) > 0:  # as 1.03 is from 1.10
            step, furthest = abs(math.log(first / second)), max(abs(math.log(first)), abs(math.log(second)))
            return step < max(NOTABLE / 2, furthest / 2)
        most = max(SLIGHT_SHARE * max(abs(first), abs(second)), HALF_A_POINT)
        return other.measure != RISK_DIFFERENCE or abs(first - second) <= most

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
    # A slope's size is per standard deviation, but its reader sees only the printed figures.
    is_ratio_slope = before.per is not None and before.measure in (ODDS_RATIO, RISK_RATIO)
    looks_alike = is_ratio_slope and not _ratios_differ(before.estimate, after.estimate)
    is_slight = looks_alike and change < SLIGHT_SHARE * max(abs(old), abs(new))
    if (change < NOTABLE and not large_share) or is_slight:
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
    step, limits = abs(gap(unadjusted, same_people) or 0), span(unadjusted)
    # From 0.09 to 0.10 is a tenth, but a small part of so strong an association; and half an error is mere noise.
    is_slight = step < NOTABLE_SHARE * min(distances(unadjusted, same_people))
    is_noise = limits is not None and step < (limits[1] - limits[0]) / 8
    if step < NOTABLE or ((is_slight or is_noise) and step < PLAIN_CHANGE):
        return False
    if unadjusted.model == MATCHED or unadjusted.method == same_people.method:
        return like_for_like
    return _ratios_differ(_cross_ratio(unadjusted.table), _cross_ratio(complete))


def _grew(moved: Movement | None, before: Estimate, after: Estimate) -> bool:
    """By enough that a reader might put it down to confounding, which from 38 to 42 no one would."""
    old, new = distances(before, after)
    return moved is Movement.AWAY and new > NOTABLE_GROWTH * old


@dataclass(frozen=True)
class _Steps:
    """From the unadjusted estimate, by way of the same people's, to the adjusted one."""

    unadjusted: Estimate
    same_people: Estimate
    adjusted: Estimate
    firth: bool
    incomplete: int
    predicted: int
    complete: Table | None  # of those with complete data, before any were left out for separation

    @property
    def first(self) -> float:
        return abs(gap(self.unadjusted, self.same_people) or 0)

    @property
    def is_set_by_penalty(self) -> bool:
        """With an empty cell, Firth's penalty sets both fits, and comparing them says nothing of adjustment."""
        table = self.same_people.table
        return bool(self.firth and table and 0 in table.cells and math.isinf(size(self.unadjusted) or 0))

    def _own_movement(self) -> Movement | None:
        moved, table = movement(self.same_people, self.adjusted), self.same_people.table
        # Each covariate adds to Firth's penalty, which on sparse counts moves the estimate by itself.
        is_sparse = self.firth and table is not None and min(table.cells) < SPARSE_CELL
        if self.is_set_by_penalty or (is_sparse and moved in (Movement.TOWARDS, Movement.AWAY)):
            return None
        if not self.predicted:
            return moved
        # Leaving out those predicted perfectly is itself part of adjusting, and `same_people` does not show that part.
        if self.complete is None or _ratios_differ(_cross_ratio(self.complete), _cross_ratio(table)):
            return None
        return moved if self.incomplete or movement(self.unadjusted, self.adjusted) == moved else None

    def movements(self) -> tuple[Movement | None, Movement | None]:
        """To the adjusted estimate: as it appears from the unadjusted one, and as adjustment itself made it."""
        apparent, own = both = movement(self.unadjusted, self.adjusted), self._own_movement()
        # The three estimates are then alike, and which intervals exclude 1 is down to their methods.
        is_of_methods = set(both) == {Movement.LITTLE, Movement.ONLY_CONCLUSION} and self.first < NOTABLE
        # A slope is judged per standard deviation, so a step within the noise may hardly show in the printed figures.
        is_null = not any(row.direction for row in (self.unadjusted, self.same_people, self.adjusted))
        is_noise = self.adjusted.per and is_null and set(both) != {Movement.LITTLE}
        if is_of_methods or is_noise or (apparent != own and self.first < PRINTS_AS_ONE):
            return None, None
        return both

    def needs_same_people(self) -> bool:
        apparent, own = self.movements()
        if self.same_people.estimate is None or self.is_set_by_penalty or (self.predicted and not self.incomplete):
            return False
        if own is None and not any(row.direction for row in (self.unadjusted, self.same_people, self.adjusted)):
            return self.first >= 2 * NOTABLE and not self.adjusted.per
        is_small_part = 2 * self.first < abs(gap(self.same_people, self.adjusted) or 0)
        if own is not None and own == apparent != Movement.LITTLE and is_small_part and not self.incomplete:
            return False
        if self.first >= NOTABLE or self.incomplete > NOTABLE_LOSS * self.unadjusted.n:
            return True
        penalty_counts = self.firth and self.unadjusted.table is not None and self.first >= NOTABLE / 2
        if penalty_counts and own in (Movement.TOWARDS, Movement.AWAY):
            return True
        return apparent != own and bool(self.incomplete or own)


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
    complete = same_people.table
    if model and model.complete and position[0]:
        complete = against_reference(model.complete, position[0])
    steps = _Steps(unadjusted, same_people, adjusted, firth, incomplete, predicted, complete)
    apparent, moved = steps.movements()
    # A matched estimate from counts is the plain conditional one, for two levels at a time.
    like_for_like = unadjusted.method != "mantel-haenszel" and not predicted
    if unadjusted.model == MATCHED and unadjusted.table:
        like_for_like &= position[1] == 2 and not firth
    by_missing = bool(incomplete) and _moved_by_missing(unadjusted, same_people, complete, like_for_like)
    # The two figures that a reader sees agree, and the few people between them made no real difference.
    is_slight_loss = 0 < incomplete <= NOTABLE_LOSS * unadjusted.n and not (by_missing or predicted)
    is_similar = is_slight_loss and apparent is Movement.LITTLE and steps.first < 2 * NOTABLE
    is_common = common_outcome and adjusted.cases > COMMON_OUTCOME * adjusted.n and adjusted.measure == ODDS_RATIO
    has_grown = bool(adjusted.direction or unadjusted.direction) and _grew(moved, same_people, adjusted)
    return Adjustment(
        unadjusted,
        same_people,
        adjusted,
        moved,
        incomplete,
        predicted,
        moved_by_missing=by_missing,
        is_similar=is_similar,
        needs_same_people=steps.needs_same_people() and not is_similar,
        may_be_non_collapsibility=is_common and has_grown and not is_similar,
    )


def risk_ratio_grew_too(crude: Estimate | None, adjusted: Estimate | None, odds: Adjustment) -> bool:
    """By over half the odds ratio's share. A risk ratio is collapsible, so that is not the explanation."""
    if not (crude and adjusted and odds.may_be_non_collapsibility) or odds.moved_by_missing:
        return False
    (before, after), (odds_before, odds_after) = distances(crude, adjusted), distances(odds.same_people, odds.adjusted)
    return 2 * (after - before) * odds_before > (odds_after - odds_before) * before
