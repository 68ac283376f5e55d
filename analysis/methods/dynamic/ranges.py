"""From intervals on the events to a range on a gate.

Most blocks can only fail sooner when an event does, and then the ends of the intervals give the ends of the range. A
priority gate, an exclusion or a shared spare breaks that: PAND(a, b) is likeliest at a middling rate of b. Those blocks
are searched, and the range is an estimate.
"""

from collections import Counter
from itertools import product
from typing import NamedTuple

import numpy as np

from analysis.methods.dynamic.blocks import Shape
from analysis.methods.dynamic.network import NONE, post_order
from analysis.methods.dynamic.parts import MAX_BATCH, Part
from analysis.methods.dynamic.system import System, evaluate
from analysis.methods.static.bdd import Diagram
from analysis.methods.static.probability import output_ranges
from analysis.methods.study import Bounds, Floats, Range
from equipment.trees import GateType

ALL_CORNERS = 8  # uncertain events
ROUNDS = 16
CALL = 2e6  # the overhead of one round, in multiplications
STEPS = np.linspace(-1, 1, 9)


class Cases(NamedTuple):
    values: Floats  # (rows, cases): all low and all high, then any that a search found
    searched: list[Part]


def extreme_cases(system: System) -> Cases:
    """The values at which the root is least and most likely to fail within the mission."""
    ends, hours = system.cache.ends, np.array([system.cache.hours])
    if np.array_equal(*ends.T):
        return Cases(ends[:, :1], searched=[])
    found, searched = ends.copy(), []
    for place, part in enumerate(system.parts):
        if np.array_equal(*part.ends.T) or (
            is_monotone(part.block.shape) and (system.is_coherent or not part.is_joint)
        ):
            continue
        searched.append(part)
        worth = np.array([[1.0, 1.0], [0.0, 0.0]])
        if part.is_joint:
            others = np.concatenate([system.over_time(ends[:, side], hours, side) for side in (0, 1)], axis=2)
            worth = system.worth(others, place)
        for side in (0, 1):
            found[part.block.rows, side] = _search(part, worth[:, side] * (2 * side - 1), side)
    return Cases(np.hstack([ends, found]) if searched else ends, searched)


def is_monotone(shape: Shape) -> bool:
    """Whether no event's failing sooner can make an output fail later."""
    nodes = shape.nodes
    spares = Counter(child for node in nodes if node.type is GateType.SPARE for child in node.inputs)
    for node in nodes:
        if node.type in (GateType.PAND, GateType.POR, GateType.MUTEX):
            return False
        if node.type is GateType.SEQ and any(nodes[child].inputs for child in node.inputs[1:]):
            return False
    # A unit that fails on standby is never started, which spares what else it holds.
    for unit in {node.unit for node in nodes} - {NONE}:
        inside = set(post_order(nodes[unit].inputs, lambda index: nodes[index].inputs))
        outside = [node for index, node in enumerate(nodes) if index != unit and index not in inside]
        read = {*shape.outputs, *(other for node in outside for other in (*node.inputs, *node.triggers))}
        if not inside.isdisjoint(read) or any(node.unit == unit for node in outside):
            return False
    return max(spares.values(), default=1) == 1


def _search(part: Part, worth: Floats, side: int) -> Floats:
    """The values that make the patterns' worth greatest: from the best corner, along each axis, in shrinking steps."""
    low, high = part.ends.T[:, :, None]
    free = np.flatnonzero(low < high)
    cost = part.batch_cost(high.repeat(len(STEPS) * len(free), axis=1)) + CALL
    if cost > MAX_BATCH / ROUNDS:
        return part.ends[:, side] if part.has_lives else part.ends.mean(axis=1)
    # Rates matter by their logarithm. An interval that starts at 0 is searched over its top nine decades.
    ratio = np.maximum(low[free] / high[free], 1e-9)

    def values_at(places: Floats) -> Floats:
        values = low.repeat(places.shape[1], axis=1)
        values[free] = np.where(places > 0, np.maximum(high[free] * ratio ** (1 - places), low[free]), low[free])
        return values

    def scores(places: Floats) -> Floats:
        return worth @ part.varied(values_at(places), side)

    places = np.linspace(0, 1, 9)[None].repeat(len(free), axis=0)
    if len(free) <= ALL_CORNERS:
        places = np.hstack([places, np.array(list(product((0, 1), repeat=len(free)))).T])
    found = scores(places)
    best, score, reach = places[:, found.argmax()], found.max(), 1.0
    axes = np.arange(len(free))
    for _ in range(ROUNDS if part.cache.search_left > 0 else 0):
        part.cache.search_left -= cost
        lines = np.clip(best[:, None] + reach * STEPS, 0, 1)
        places = np.tile(best[:, None, None], (1, *lines.shape))
        places[axes, axes] = lines
        found = scores(places.reshape(len(free), -1)).reshape(lines.shape)
        if found.max() <= score + 1e-9 * abs(score):
            if (reach := reach / 4) < 1e-3:
                break
            continue
        together = np.where(found.max(axis=1) > score, lines[axes, found.argmax(axis=1)], best)
        places = np.column_stack([places.reshape(len(free), -1)[:, found.argmax()], together])
        found = scores(places)
        best, score = places[:, found.argmax()], found.max()
    return values_at(best[:, None])[:, 0]


def estimated(system: System, cases: Cases) -> set[int]:
    """The nodes whose range rests on a search, a simulation or one outcome of a race. Ask after `band`."""
    rough = [part for part in system.parts if part.estimates or part.is_rough or part.has_race]
    return system.resting_on([*cases.searched, *rough])


def band(system: System, diagram: Diagram, cases: Cases, times: Floats) -> Range:
    """The least and greatest probability of the diagram's outputs, (outputs, times), and the diagram's own bounds."""
    sides = (0, 1) if any(part.has_sides for part in system.parts) else (0,)
    count = cases.values.shape[1]
    # Without a search the low case can only give the low end, and the high case the high one.
    pairs = [(case, side) for case in range(count) for side in sides if count != 2 or len(sides) == 1 or case == side]
    variables = np.stack([system.over_time(cases.values[:, case], times, side) for case, side in pairs], axis=2)
    flat = variables.shape[1], len(pairs) * len(times)  # there may be no variables at all
    if system.is_coherent:
        found = evaluate(diagram, variables.reshape(2, *flat))[0]
        found = found.reshape(-1, len(pairs), len(times))
        return Range(found.min(axis=1), found.max(axis=1), Bounds.EXACT)
    low, high = (pick(variables[0], axis=1, keepdims=True).repeat(len(pairs), axis=1) for pick in (np.min, np.max))
    for part, rows in zip(system.parts, system.variables_of, strict=True):
        if part.is_joint:  # its variables hold only together
            low[rows] = high[rows] = variables[0, rows]
    ends = output_ranges(diagram, low.reshape(flat), high.reshape(flat))
    least, most = (end.reshape(-1, len(pairs), len(times)) for end in ends[:2])
    return Range(least.min(axis=1), most.max(axis=1), ends.bounds)
