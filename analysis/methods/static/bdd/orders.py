"""Variable orders to try. The order decides a diagram's size, and no one rule wins on every tree."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import reduce
from operator import or_
from typing import Any

import numpy as np

from analysis.methods.static.bdd.formula import Formula

FORCE_ROUNDS = 30
WINDOW = 32  # of a wide gate's inputs, so many are ranked again at each step


def orders(formula: Formula) -> Iterator[tuple[int, ...]]:
    """Three depth-first walks that differ in which input comes first, and FORCE from either end. Likeliest first."""
    inputs: list[list[int]] = [[] for _ in range(formula.variables)]
    inputs += [[literal >> 1 for literal in gate.inputs] for gate in formula.gates]
    uses = Counter([node for below in inputs for node in below])
    roots = [root >> 1 for root in formula.roots]
    yield (nearest_first := _nearest_first(inputs, roots, uses))
    yield (drawn_together := _force(inputs, nearest_first))

    weight, depth = [1] * formula.variables, [0] * formula.variables
    for below in inputs[formula.variables :]:
        weight.append(min(sum([weight[node] for node in below]), 1 << 60))
        depth.append(1 + max([depth[node] for node in below]))
    yield _depth_first(inputs, roots, [-levels for levels in depth])
    yield _depth_first(inputs, roots, [(-uses[node], leaves) for node, leaves in enumerate(weight)])
    yield drawn_together[::-1]


def _nearest_first(inputs: list[list[int]], roots: list[int], uses: Counter[int]) -> tuple[int, ...]:
    """Always enter the input with the least share of its variables still to place, so that what is begun ends soon."""
    supports: list[int] = []  # each node's variables, as bits
    for node, below in enumerate(inputs):
        supports.append(reduce(or_, map(supports.__getitem__, below)) if below else 1 << node)
    sizes = [support.bit_count() for support in supports]
    unplaced = reduce(or_, map(supports.__getitem__, roots))

    def rank(node: int) -> tuple[float, int, int]:
        return (supports[node] & unplaced).bit_count() / sizes[node], -uses[node], sizes[node]

    order, stack = [], [roots[::-1]]
    while stack:
        if not (waiting := stack[-1]):
            stack.pop()
            continue
        waiting.remove(node := min(waiting[:WINDOW], key=rank))
        if not supports[node] & unplaced:
            continue
        if inputs[node]:
            stack.append(sorted(inputs[node], key=rank))
        else:
            order.append(node)
            unplaced ^= supports[node]
    return tuple(order)


def _depth_first(inputs: list[list[int]], roots: list[int], ranks: Sequence[Any]) -> tuple[int, ...]:
    seen: dict[int, None] = {}
    stack = list(roots)
    while stack:
        if (node := stack.pop()) not in seen:
            seen[node] = None
            stack += sorted(inputs[node], key=ranks.__getitem__)[::-1]
    return tuple(node for node in seen if not inputs[node])


def _force(inputs: list[list[int]], start: tuple[int, ...]) -> tuple[int, ...]:
    """Move each node to the mean centre of the gates it is part of (Aloul, Markov and Sakallah, "FORCE", 2003)."""
    variables = len(start)
    places = np.argsort(start).tolist()
    for below in inputs[variables:]:
        places.append(sum([places[node] for node in below]) / len(below))
    gate, member = np.array(
        [(n, node) for n, below in enumerate(inputs[variables:]) for node in (n + variables, *below)]
    ).T
    members, gates, place = np.bincount(gate), np.bincount(member), np.array(places, dtype=float)
    for _ in range(FORCE_ROUNDS):
        centres = np.bincount(gate, place[member]) / members
        place[np.argsort(np.bincount(member, centres[gate]) / gates, kind="stable")] = np.arange(len(place))
    return tuple(np.argsort(place[:variables]).tolist())
