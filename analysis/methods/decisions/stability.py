"""How firm a ranking is, and what to learn to make it firmer."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from analysis.methods.decisions.loss import LossModel
from analysis.methods.decisions.response import share
from analysis.methods.study import Floats, Range

SCENARIOS = 200
TOP = 5
VALUES_AT_ONCE = 500_000


class RankStability(NamedTuple):
    """By event and asset."""

    top_chance: Floats  # the share of scenarios with the item in the top five
    best_rank: NDArray[np.intp]
    worst_rank: NDArray[np.intp]


def rank_stability(
    model: LossModel, low: Floats, high: Floats, losses: Range, order: NDArray[np.intp], seed: int
) -> RankStability:
    """Rank all items in each of 200 Latin hypercube scenarios (McKay, Beckman and Conover, 1979).

    A scenario draws every probability from its interval and solves the tree. Where the tree is slow to solve, it draws
    every loss from its interval instead. Ties keep `order`, the items' flat places from first to last.
    """
    in_top, best, worst = np.zeros(low.size), np.full(low.size, low.size), np.zeros(low.size, dtype=np.intp)
    ranks = np.empty(low.size, dtype=np.intp)
    for draws in _latin_hypercube(low.shape, seed):
        if model.response.is_quick:
            p = np.concatenate(low + draws * (high - low), axis=1)
            batch = model.for_assets(np.tile(np.arange(low.shape[1]), len(draws))).loss(p)
            scenarios = np.split(batch, len(draws), axis=1)
        else:
            scenarios = list(losses.low + draws * (losses.high - losses.low))
        for scores in scenarios:
            # Single precision, so that equal losses tie whatever their rounding.
            ranks[order[np.argsort(-scores.ravel()[order].astype(np.float32), kind="stable")]] = np.arange(low.size) + 1
            in_top += ranks <= TOP
            best, worst = np.minimum(best, ranks), np.maximum(worst, ranks)
    return RankStability((in_top / SCENARIOS).reshape(low.shape), best.reshape(low.shape), worst.reshape(low.shape))


def _latin_hypercube(shape: tuple[int, ...], seed: int) -> Iterator[Floats]:
    """Blocks of points in the unit cube, shaped (scenarios, *shape). Each variable meets each stratum once."""
    random = np.random.default_rng(seed)
    size = int(np.prod(shape))
    strata = random.permuted(np.tile(np.arange(SCENARIOS, dtype=np.uint8), (size, 1)), axis=1).T
    step = max(VALUES_AT_ONCE // size, 1)
    for start in range(0, SCENARIOS, step):
        block = strata[start : start + step]
        yield ((block + random.random(block.shape)) / SCENARIOS).reshape(-1, *shape)


def narrowing(model: LossModel, low: Floats, central: Floats, high: Floats) -> Floats:
    """For each event, the share of the width of the fleet's expected loss that goes if it is known to be `central`.

    The loss is linear in each probability, so its upper end falls by (high - central) x its slope at all-high, and its
    lower end rises by (central - low) x its slope at all-low. That is exact for static trees without negation.
    """
    gone = ((high - central) * np.abs(model.slope(high)) + (central - low) * np.abs(model.slope(low))) @ model.cost
    width = max(np.abs(model.top_events(high) - model.top_events(low)) @ model.cost, gone.max())
    return share(gone, np.array(width))
