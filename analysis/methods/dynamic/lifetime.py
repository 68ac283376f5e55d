"""The mean time to the top's failure, with no repair: the integral of its survival over all time."""

import math
from collections import defaultdict
from itertools import product

import numpy as np
from numpy.polynomial import legendre

from analysis.methods.dynamic import markov
from analysis.methods.dynamic.chain import Chain
from analysis.methods.dynamic.network import Leaf
from analysis.methods.dynamic.parts import LIGHT, MAX_BATCH, Part, SolverCache
from analysis.methods.dynamic.ranges import is_monotone
from analysis.methods.dynamic.readings import is_spread
from analysis.methods.dynamic.simulation import CONFIDENCE
from analysis.methods.dynamic.system import System, evaluate
from analysis.methods.dynamic.top import solver_cache
from analysis.methods.dynamic.values import age_at
from analysis.methods.events import event_ranges
from analysis.methods.study import Bounds, Floats, NotApplicableError, Result, Study
from equipment.trees import TreeKind
from equipment.trees.model import NEGATING_GATES

STATIC_EVENTS, STATIC_NODES = 1_000, 100_000  # a static tree's mean time is an extra, and must cost little
POINTS = 14  # in each panel
TOLERANCE = 1e-7  # of a panel's last Legendre terms; the rule's own error is far smaller
SPLITS = 12
LONGEST = 1e290
ALL_CORNERS, ALONE = 4, 6  # with more intervals than the first, only so many are each tried against the rest


def mttf(study: Study) -> Result:
    """The range of the mean time to the top's failure with no repair, in hours, under the key `mttf`.

    An event with a stated probability has failed from the start with it or never fails, unless `during_mission`.

    Args:
        study: A static or dynamic tree with no negation, in which some event has a rate or a Weibull life.

    Source:
        The integral of the top's survival over all time, or the mean time to absorption of its Markov chain.

    Example:
        A cold spare doubles a mean life of 100 hours.

        >>> from analysis import analyze_model
        >>> gates = {"T": {"type": "spare", "inputs": ["duty", "standby"]}}
        >>> events = {"duty": {"rate": 0.01}, "standby": {"rate": 0.01, "dormancy": 0}}
        >>> result = analyze_model({"top": "T", "gates": gates, "events": events}, methods=["mttf"])
        >>> [round(end) for end in result["mttf"]]
        [200, 200]
    """
    tree = study.tree
    _require_meaning(study)
    cache = study.shared(solver_cache)
    root = cache.network.node_of[tree.top]
    system = System(cache, root, max_nodes=STATIC_NODES) if tree.kind is TreeKind.STATIC else System(cache, root)
    unsure = [part for part in system.parts if not (np.array_equal(*part.ends.T) or is_monotone(part.block.shape))]
    cases = np.unique(_spread(cache, unsure) if unsure else cache.ends, axis=1)
    bounds = Bounds.ESTIMATE if unsure or any(part.has_race for part in system.parts) else Bounds.EXACT
    if any(event.weibull and not event.weibull.shape.is_point for event in cache.network.events):
        bounds = Bounds.weakest(bounds, Bounds.OUTER)  # the worst shape is taken at every age
    if system.cut.static and (means := _integrals(system, cases)):
        return {"mttf": [min(means), max(means)], "mttf_bounds": bounds}
    (part,) = (System(cache, root, LIGHT, whole=True) if system.cut.static else system).parts
    rows = part.block.rows
    least, most, estimate = part.mean_time(cases[rows] if part.chain else np.unique(part.ends, axis=1))
    if estimate:
        bounds = Bounds.ESTIMATE
        study.warn(
            f"The mean time to failure comes from {estimate.samples:,} simulated lives, "
            f"and includes their {CONFIDENCE:.0%} confidence interval."
        )
    return {"mttf": [float(least), float(most)], "mttf_bounds": bounds}


def _require_meaning(study: Study) -> None:
    tree = study.tree
    events = [tree.events[name] for name in tree.causes]
    of_the_mission = [event for event in events if is_spread(event) or (event.rate and event.down_at_end)]
    if of_the_mission and not tree.mission_time:
        raise NotApplicableError("Some probabilities are for one mission, and no mission time is set.")
    fails_in_time = (event.weibull or is_spread(event) or (event.rate and not event.down_at_end) for event in events)
    if tree.kind is TreeKind.STATIC and not any(fails_in_time):
        raise NotApplicableError(
            "Its events are repaired or tested, and this mean time is for a tree that is not."
            if of_the_mission
            else "No event has a rate or a Weibull life, so the tree has no time to failure."
        )
    if any(tree.gates[name].type in NEGATING_GATES for name in tree.in_use if name in tree.gates):
        raise NotApplicableError("With negating gates the top can stop being failed, so it has no one time to failure.")
    if tree.kind is TreeKind.STATIC and len(tree.causes) > STATIC_EVENTS:
        raise NotApplicableError(f"It is worked out for static trees of up to {STATIC_EVENTS:,} events.")
    event_ranges(tree, tree.causes, hours=1.0)


def _spread(cache: SolverCache, parts: list[Part]) -> Floats:
    """Corners and the middle of these parts' intervals, each with all other events low and with all of them high."""
    groups = [rows for part in parts if not part.has_lives for rows in part.uncertain_rows()]
    if len(groups) <= ALL_CORNERS:
        corners = np.array(list(product((0, 1), repeat=len(groups)))).T
    else:
        alone = np.eye(len(groups), ALONE)
        corners = np.hstack([alone, 1 - alone])
    places = np.column_stack([corners, np.full(len(groups), 0.5)]).repeat(2, axis=1)
    cases = np.tile(cache.ends, places.shape[1] // 2)
    for rows, place in zip(groups, places, strict=True):
        cases[rows] = cache.ends[rows] @ [1 - place, place]
    return np.hstack([cache.ends, cases])


def _integrals(system: System, cases: Floats) -> list[float] | None:
    """The mean time in each case. None if the blocks cannot be followed one by one over all time."""
    if any(part.has_sides for part in system.parts):
        return None
    means = []
    for values in cases.T:
        final = [
            markov.final_distribution(part.chain, values[part.block.rows])[:, None]
            for part in system.parts
            if part.chain
        ]
        if evaluate(system.diagram, system.variables(values[:, None], np.array([math.inf]), final))[1].any():
            means.append(math.inf)
            continue
        edges = _panel_edges(system, values)
        times = edges[1:].repeat(POINTS)
        by_chain: dict[Chain | None, dict[bytes, Floats]] = defaultdict(dict)
        for part in system.parts:
            by_chain[part.chain][values[part.block.rows].tobytes()] = values[part.block.rows]
        costs = [
            markov.cost(chain, np.column_stack([*own.values()]), times) for chain, own in by_chain.items() if chain
        ]
        if sum(costs) > MAX_BATCH:
            return None
        means.append(_integral(system, values, edges))
    return means


def _panel_edges(system: System, values: Floats) -> Floats:
    """Panels that double in length, from before the first failure is likely until all have surely happened."""
    leaves = [(node, value, 1) for node, value in zip(system.leaves, values[system.rows], strict=True)]
    for part in system.parts:
        leaves += [
            (node, value, len(part.sources)) for node, value in zip(part.sources, values[part.block.rows], strict=True)
        ]
    starts, ends, kinks = [], [], []
    for node, value, in_turn in leaves:
        if node.type is not Leaf.COIN and value > 0:
            tail = 40 + 2 * in_turn + (5 / node.life.shape.low if node.life else 0)
            start, end = age_at(node, value, np.array([1 / len(leaves), tail]))
            starts.append(start)
            ends.append(end / (node.dormancy or 1))
            kinks += [node.life.location] if node.life else []
    first, last = np.clip([min(starts, default=1), max(ends, default=1)], 1 / LONGEST, LONGEST)
    return np.unique([0, *kinks, *np.geomspace(first, last, math.ceil(math.log2(last) - math.log2(first)) + 1)])


def _integral(system: System, values: Floats, edges: Floats) -> float:
    """Gauss-Legendre rules, on panels that are halved until the survival is smooth within each."""
    points, weights = legendre.leggauss(POINTS)
    last_terms = legendre.legvander(points, POINTS - 1)[:, -2:] * weights[:, None] * POINTS
    starts, widths, total = edges[:-1], np.diff(edges), 0.0
    for splits_left in range(SPLITS, -1, -1):
        times = starts[:, None] + widths[:, None] * (points + 1) / 2
        survival = evaluate(system.diagram, system.over_time(values, times.ravel(), side=0))[1, 0].reshape(times.shape)
        areas = survival @ weights * widths / 2
        rough = np.abs(survival @ last_terms).sum(axis=1) * widths > TOLERANCE * (total + areas.sum())
        if not splits_left or not rough.any():
            break
        total += areas[~rough].sum()
        widths = (widths[rough] / 2).repeat(2)
        starts = starts[rough].repeat(2) + widths * (np.arange(len(widths)) % 2)
    return float(total + areas.sum())
