"""How sure the list is: each item's intervals and span of ranks over seeded scenarios, and what to learn next."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from analysis.methods.decisions.fleet import Case, FleetModel, Worth
from analysis.methods.decisions.response import share
from analysis.methods.evidence.rows import Indices
from analysis.methods.life.weibull import Flags
from analysis.methods.study import Floats

MOST_SCENARIOS, FEWEST_SCENARIOS = 200, 40
VALUES_IN_ALL, VALUES_AT_ONCE = 4_000_000, 500_000
TOP = 5


class Spread(NamedTuple):
    """By event and asset."""

    loss_low: Floats
    loss_high: Floats
    stake_low: Floats
    stake_high: Floats
    top_chance: Floats  # the share of scenarios with the item in the top five
    best_rank: Indices
    worst_rank: Indices


def spread(model: FleetModel, offered: Flags, order: Indices, confidence: float, seed: int) -> Spread:
    """Over Latin hypercube scenarios (McKay, Beckman and Conover, 1979) of the rates, warning times and costs.

    Only the `offered` items compete by their saving. Ties keep `order`, the items' flat places from first to last.
    """
    size, tail = offered.size, (1 - confidence) / 2
    count = int(np.clip(VALUES_IN_ALL // size, FEWEST_SCENARIOS, MOST_SCENARIOS))
    savings, stakes = np.empty((2, count, size), dtype=np.float32)  # so that equal savings tie whatever their rounding
    in_top, best, worst = np.zeros(size), np.full(size, size), np.zeros(size, dtype=np.intp)
    ranks = np.empty(size, dtype=np.intp)
    for number, (saving, stake) in enumerate(_scenarios(model, count, tail, seed)):
        savings[number], stakes[number] = saving.clip(min=0).ravel(), stake.ravel()
        scores = (savings[number] * offered.ravel())[order]
        ranks[order[np.argsort(-scores, kind="stable")]] = np.arange(1, size + 1)
        in_top += ranks <= TOP
        best, worst = np.minimum(best, ranks), np.maximum(worst, ranks)
    outer = int(tail * count)
    ends = [end for each in (savings, stakes) for end in np.sort(each, axis=0)[[outer, -1 - outer]].astype(float)]
    found: list[np.ndarray] = [*ends, in_top / count, best, worst]
    return Spread(*(each.reshape(offered.shape) for each in found))


def _scenarios(model: FleetModel, count: int, tail: float, seed: int) -> Iterator[tuple[Floats, Floats]]:
    """Each one's savings and stakes. A rate is drawn for each asset, and a time or a cost once for the fleet."""
    random, (events, assets), terms = np.random.default_rng(seed), model.rate.shape[1:], model.terms
    strata = random.permuted(np.tile(np.arange(count, dtype=np.uint8), (events, assets, 1)), axis=-1)
    repair, cost, warning, others = (random.permuted(np.tile(np.arange(count), (4, events, 1)), axis=-1) + 0.5) / count
    places = np.array([np.cumsum(d.weights)[:-1].searchsorted(u) for d, u in zip(model.defects, warning, strict=True)])
    shared = [
        _drawn(ends[..., None], level, tail)
        for ends, level in ((terms.repair_hours, repair), (terms.failure_cost, cost), (terms.planned_cost, cost))
    ]
    # A tree that is slow to solve is solved at the ends of its inputs alone, and the scenarios draw between those.
    is_quick = model.mission.response.is_quick
    solved = np.empty(0) if is_quick else np.sort([model.knock_on(model.state(model.case(end))) for end in range(3)], 0)
    step = max(VALUES_AT_ONCE // (events * assets), 1)
    for start in range(0, count, step):
        block = slice(start, start + step)
        levels = (strata[..., block].transpose(0, 2, 1) + 0.5) / count
        rate = _drawn(model.rate[:, :, None], levels, tail).reshape(events, -1)
        columns = np.tile(np.arange(assets), levels.shape[1])
        case = Case(columns, rate, *(np.repeat(each[:, block], assets, axis=1) for each in (*shared, places)))
        knock_on = None if is_quick else _drawn(solved[:, :, None], others[:, block, None], tail).reshape(events, -1)
        worth = model.worth(case, knock_on)
        yield from zip(*(np.split(each, levels.shape[1], axis=1) for each in (worth.saving, worth.stake)), strict=True)


def _drawn(ends: Floats, level: Floats, tail: float) -> Floats:
    """The value at each quantile, where low, central and high are the quantiles `tail`, 0.5 and 1 - `tail`."""
    reach = np.clip((level - 0.5) / (0.5 - tail), -1, 1)
    return ends[1] + reach * np.where(reach < 0, ends[1] - ends[0], ends[2] - ends[1])


def value_of_information(model: FleetModel, central: Worth) -> Floats:
    """For each event, the share of the doubt in the fleet's stake that goes if its rate is known.

    The stake is all but linear in each rate, so an event's part is its stake times the relative width of its rate.
    """
    widths = (central.stake * share(model.rate[2] - model.rate[0], model.rate[1])).sum(axis=1)
    return share(widths, widths.sum())
