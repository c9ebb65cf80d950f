"""The sum of the covariates over a subset of a matched set, drawn with a chance in proportion to the product of odds.

`members` is (set, member, term) and `logits` is (set, member). The subset observed is the first `chosen` members.
"""

import math
from typing import NamedTuple

import numpy as np
import scipy

from reportgen.core.arrays import Floats
from reportgen.core.matrices import blocks

_INTEGRATED_FROM = 16  # members; the recursion is as quick for fewer
_INTEGRATED_AT_ONCE = 1024  # members, each with some 20 complex numbers that should stay in the cache
_NEGLIGIBLE_LOG = 42


class Moments(NamedTuple):
    """Each is added up over the sets."""

    log_chance: float  # of the subset observed
    excess: Floats  # of its sum over the mean
    covariance: Floats
    skew: Floats  # the mean of |d|²·d, where d is the sum less its mean; zeros unless asked for


def subset_moments(members: Floats, logits: Floats, chosen: int, with_skew: bool) -> Moments:
    if chosen == 1:
        return _of_one(members, logits, with_skew)
    if members.shape[1] < _INTEGRATED_FROM:
        return _by_recursion(members, logits, chosen, with_skew)
    centred = _centred(logits, chosen)
    p, q = scipy.special.expit(centred), scipy.special.expit(-centred)
    # Where the subset is nearly certain, the integral would lose its small moments to rounding.
    is_open = ((p * q).sum(axis=1) >= 0.5) & (np.abs(p.sum(axis=1) - chosen) < 0.5)
    members_open, centred, at_once = members[is_open], centred[is_open], max(1, _INTEGRATED_AT_ONCE // logits.shape[1])
    parts = [
        _by_integral(members_open[some], centred[some], chosen, with_skew) for some in blocks(len(centred), at_once)
    ]
    if not is_open.all():
        parts.append(_by_recursion(members[~is_open], logits[~is_open], chosen, with_skew))
    return Moments._make(map(sum, zip(*parts, strict=True)))


def _of_one(members: Floats, logits: Floats, with_skew: bool) -> Moments:
    sets, size, terms = members.shape
    logits = np.ascontiguousarray(logits.T)
    logits = logits - logits.max(axis=0)
    odds = np.exp(logits)
    totals = odds.sum(axis=0)
    shares = (odds / totals).T
    gaps = members - np.einsum("sm,smt->st", shares, members)[:, None]
    flat = gaps.reshape(sets * size, terms)
    weighted = flat * shares.reshape(sets * size, 1)
    skew = np.einsum("rt,rt->r", flat, flat) @ weighted if with_skew else np.zeros(terms)
    return Moments(float((logits[0] - np.log(totals)).sum()), gaps[:, 0].sum(axis=0), weighted.T @ flat, skew)


def _by_recursion(members: Floats, logits: Floats, chosen: int, with_skew: bool) -> Moments:
    """Members join one at a time. Choosing r of them is a mixture of leaving the newcomer out and taking them."""
    sets, size, terms = members.shape
    logs = np.full((chosen + 1, sets), -np.inf)
    logs[0] = 0
    means, skews = np.zeros((2, chosen + 1, sets, terms))
    covariances = np.zeros((chosen + 1, sets, terms, terms))
    for member in range(size):
        # With fewer than `least` so far, the members still to come could not make up the number.
        least, most = max(1, chosen - (size - 1 - member)), min(member + 1, chosen)
        now, fewer = slice(least, most + 1), slice(least - 1, most)
        taking = logs[fewer] + logits[:, member]
        combined = np.logaddexp(logs[now], taking)
        taken, left = np.exp(taking - combined)[..., None], np.exp(logs[now] - combined)[..., None]
        gap = means[fewer] + members[:, member] - means[now]
        if with_skew:
            wider = covariances[fewer] - covariances[now]
            along = np.einsum("rstt->rs", wider)[..., None] + (left - taken) * (gap * gap).sum(axis=2, keepdims=True)
            mixing = along * gap + 2 * np.einsum("rstu,rsu->rst", wider, gap)
            skews[now] = left * skews[now] + taken * skews[fewer] + taken * left * mixing
        between = (taken * left * gap)[..., None] * gap[..., None, :]
        covariances[now] = left[..., None] * covariances[now] + taken[..., None] * covariances[fewer] + between
        means[now] += taken * gap
        logs[now] = combined
    return Moments(
        float((logits[:, :chosen].sum(axis=1) - logs[chosen]).sum()),
        (members[:, :chosen].sum(axis=1) - means[chosen]).sum(axis=0),
        covariances[chosen].sum(axis=0),
        skews[chosen].sum(axis=0),
    )


def _centred(logits: Floats, chosen: int) -> Floats:
    """With an intercept for each set, under which independent members would give about `chosen` cases."""
    overall = math.log(chosen / (logits.shape[1] - chosen))
    low, high, shifts = overall - logits.max(axis=1), overall - logits.min(axis=1), overall - logits.mean(axis=1)
    for _ in range(50):
        p = scipy.special.expit(logits + shifts[:, None])
        surplus = p.sum(axis=1) - chosen
        if not (is_off := np.abs(surplus) > 0.1).any():
            break
        low, high = np.where(surplus < 0, shifts, low), np.where(surplus < 0, high, shifts)
        moved = shifts - surplus / np.maximum((p * (1 - p)).sum(axis=1), 1e-9)
        shifts = np.where(is_off, np.where((low < moved) & (moved < high), moved, (low + high) / 2), shifts)
    centred: Floats = logits + shifts[:, None]
    return centred


def _nodes(variances: Floats, size: int) -> tuple[Floats, int]:
    """The angles from 0 that matter to the trapezoid rule, and how many there are in the whole circle."""
    # The rule is exact but for counts one period away, and Bernstein's inequality bounds their chance.
    reach = _NEGLIGIBLE_LOG / 3 + math.sqrt(_NEGLIGIBLE_LOG**2 / 9 + 2 * _NEGLIGIBLE_LOG * variances.max())
    period = min(math.ceil(reach) + 1, size + 1) | 1  # odd, since the integrand may divide by zero at π
    angles = 2 * np.pi * np.arange(period // 2 + 1, dtype=np.float64) / period
    return angles[variances.min() * (1 - np.cos(angles)) < _NEGLIGIBLE_LOG], period


def _by_integral(members: Floats, logits: Floats, chosen: int, with_skew: bool) -> Moments:
    """As a Fourier integral over the number of cases among independent members, in time linear in their number.

    It is a mixture with complex weights. At each node the members are independent, with complex risks.
    """
    size, terms = members.shape[1:]
    p, q = scipy.special.expit(logits), scipy.special.expit(-logits)
    spread = p * q
    variances = spread.sum(axis=1)
    members = members - (spread[:, None] @ members) / variances[:, None, None]
    angles, period = _nodes(variances, size)
    turns = np.exp(1j * angles)
    factors = q[..., None] + p[..., None] * turns  # set, member, node
    weights = factors.prod(axis=1) * np.exp(-1j * chosen * angles)
    weights[:, 1:] *= 2  # the negative angles give the conjugates
    mass = weights.real.sum(axis=1)
    weights = (weights / mass[:, None])[..., None]

    inverses, columns = 1 / factors, members.transpose(0, 2, 1)
    shifts = ((columns * spread[:, None]) @ inverses) * (turns - 1)  # set, term, node
    mean_shift = (shifts @ weights).real
    gaps = shifts - mean_shift
    node_variances = inverses * inverses * turns  # of each member, as a multiple of `spread`
    own = spread * (node_variances @ weights)[..., 0].real
    weighted_gaps = gaps * weights.transpose(0, 2, 1)
    covariance = (columns * own[:, None]) @ members + (weighted_gaps @ gaps.transpose(0, 2, 1)).real

    skew = np.zeros(terms)
    if with_skew:
        squares = np.einsum("smt,smt->sm", members, members)
        lopsided = (node_variances * (2 * q[..., None] * inverses - 1)) @ weights
        crossed = np.einsum("smt,smt->sm", members, (node_variances @ weighted_gaps.transpose(0, 2, 1)).real)
        along = (spread * squares)[:, None] @ node_variances + (gaps * gaps).sum(axis=1, keepdims=True)
        skew = np.einsum("sm,smt->t", spread * (squares * lopsided[..., 0].real + 2 * crossed), members)
        skew += (weighted_gaps * along).real.sum(axis=(0, 2))

    signs = np.where(np.arange(size) < chosen, 1, -1)
    excess = (columns @ np.where(signs > 0, q, -p)[..., None] - mean_shift).sum(axis=(0, 2))
    log_chance = scipy.special.log_expit(signs * logits).sum() - np.log(mass / period).sum()
    return Moments(float(log_chance), excess, covariance.sum(axis=0), skew)
