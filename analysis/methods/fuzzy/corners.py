"""Ranges over the corners of one alpha-cut: all of them where they are few, and else those that a search finds.

Every probability in the network is linear in each event's priors, and a posterior is a ratio of two such, so their
extremes lie at corners.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from functools import reduce
from typing import NamedTuple

import numpy as np

from analysis.methods.fuzzy.cuts import Cut, priors_of
from analysis.methods.fuzzy.elimination import Elimination
from analysis.methods.study import Floats

BLOCK_CELLS = 1 << 18
BOLD_ROUNDS = 3
ROUNDS = 8
MOST_UNCERTAIN = 24  # intervals; past that there is no need to count the corners

Goal = tuple[int, int]  # a gate and one of its states


class Spans(NamedTuple):
    """Each array has the least and the greatest values on its first axis."""

    gates: Floats  # P(gate = s): (2, watched gates, s)
    given: Floats  # P(top = q | event = s): (2, events, s, q)
    posterior: Floats  # P(event = s | top = q): (2, events, s, q), NaN where the top cannot be at q


def spans_over(solver: Elimination, blocks: Iterable[Floats], own: Floats | None = None) -> Spans:
    """Over the cases in these blocks of priors. For its posterior, each event also takes each of the cases in `own`."""

    def ends(values: Floats) -> Floats:
        return np.array([np.fmin.reduce(values, axis=-1), np.fmax.reduce(values, axis=-1)])

    def spans(priors: Floats) -> Spans:
        given, joints = solver.by_top(priors)
        variants = [priors] if own is None else [priors, *np.split(own, own.shape[-1], axis=-1)]
        posterior = reduce(widest, (ends(posteriors(each, given)) for each in variants))
        return Spans(ends(joints.sum(axis=2)), ends(given), posterior)

    return reduce(lambda one, other: Spans(*map(widest, one, other)), map(spans, blocks))


def widest(one: Floats, other: Floats) -> Floats:
    return np.array([np.fmin(one[0], other[0]), np.fmax(one[1], other[1])])


def posteriors(priors: Floats, given: Floats) -> Floats:
    """Bayes' rule, from P(top = q | event = s). Both that and the result are shaped (events, s, q, cases)."""
    joint = priors[:, :, None] * given
    total = joint.sum(axis=1, keepdims=True)
    return np.divide(joint, total, out=np.full(joint.shape, np.nan), where=total > 0)


def corner_count(cut: Cut) -> float:
    uncertain = cut.low < cut.high
    if uncertain.sum() > MOST_UNCERTAIN:
        return math.inf
    return math.prod(cut.corners(event).shape[1] for event in np.flatnonzero(uncertain.any(axis=1)).tolist())


def every_corner(cut: Cut) -> Iterator[Floats]:
    """Blocks of priors."""
    base = priors_of(cut.low[..., None])
    corners = {event: cut.corners(event) for event in np.flatnonzero((cut.low < cut.high).any(axis=1)).tolist()}
    count, step = math.prod(each.shape[1] for each in corners.values()), max(BLOCK_CELLS // base.size, 1)
    for start in range(0, count, step):
        cases = np.arange(start, min(start + step, count))
        priors = base.repeat(len(cases), axis=-1)
        for event, own in corners.items():
            cases, chosen = np.divmod(cases, own.shape[1])
            priors[event] = own[:, chosen]
        yield priors


def likely_corners(cut: Cut) -> Floats:
    """The best and the worst, and for each failed degree the corners with it alone high and it alone low."""
    alone = 2 * np.eye(cut.low.shape[1]) - 1
    gains = np.hstack([alone, -alone]) if len(alone) > 2 else alone
    return np.concatenate([cut.ends(), cut.toward(np.broadcast_to(gains, (len(cut.low), *gains.shape)))], axis=-1)


def search(solver: Elimination, cut: Cut, goals: Sequence[Goal]) -> tuple[Floats, Floats]:
    """The least and greatest probability found for each goal, (2, goals), and the priors that gave them.

    From the middle of the cut, all events move to the corners that their slopes point to. After a few such rounds only
    the event that gains most moves, which cannot overshoot, until none gains.
    """
    signs = np.repeat([-1.0, 1.0], len(goals))
    weights = {gate: np.ones((solver.network.sizes[gate], len(signs))) for gate, _ in goals}
    for case, (gate, state) in enumerate([*goals, *goals]):
        weights[gate][:, case] = np.arange(len(weights[gate])) == state
    priors = cut.ends().mean(axis=-1, keepdims=True).repeat(len(signs), axis=-1)
    best, found = np.full(len(signs), -np.inf), priors.copy()
    moving = np.arange(len(signs))
    for attempt in range(ROUNDS):
        now, own = priors[..., moving], {gate: each[:, moving] for gate, each in weights.items()}
        slopes = signs[moving] * solver.slopes(now, own, joints=False).leaves
        values = (now[0] * slopes[0]).sum(axis=0)
        better = values > best[moving]
        best[moving[better]], found[..., moving[better]] = values[better], now[..., better]
        unit_gains = slopes[:, 1:] - slopes[:, :1]
        target = cut.toward(unit_gains)
        gains = ((target - now)[:, 1:] * unit_gains).sum(axis=1)
        if attempt >= BOLD_ROUNDS:
            target = np.where((np.arange(len(gains))[:, None] == gains.argmax(axis=0))[:, None], target, now)
        priors[..., moving] = target
        if not len(moving := moving[gains.max(axis=0) > 1e-12 * np.abs(values)]):
            break
    return (signs * best).reshape(2, -1), found
