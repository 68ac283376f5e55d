"""Variable orders to try. The order decides a diagram's size, and no one rule wins on every tree."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from analysis.methods.bdd.formula import Formula

FORCE_ROUNDS = 30


def orders(formula: Formula) -> Iterator[tuple[int, ...]]:
    """Three depth-first walks that differ in which input of a gate comes first, and FORCE from either end."""
    inputs: list[list[int]] = [[] for _ in range(formula.variables)]
    inputs += [[literal >> 1 for literal in gate.inputs] for gate in formula.gates]
    uses = Counter([node for below in inputs for node in below])
    weight, depth = [1] * formula.variables, [0] * formula.variables
    for below in inputs[formula.variables :]:
        weight.append(min(sum([weight[node] for node in below]), 1 << 60))
        depth.append(1 + max([depth[node] for node in below]))
    nodes, roots = range(len(inputs)), [root >> 1 for root in formula.roots]

    yield (shared_gates_first := _depth_first(inputs, roots, [(not inputs[node], -uses[node]) for node in nodes]))
    yield _depth_first(inputs, roots, [(-uses[node], weight[node]) for node in nodes])
    yield _depth_first(inputs, roots, [-levels for levels in depth])
    yield (drawn_together := _force(inputs, shared_gates_first))
    yield drawn_together[::-1]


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
