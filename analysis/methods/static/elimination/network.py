"""A formula as small tables of non-negative numbers, whose product, summed over all axes, is its probability.

Every axis has length 2, and is of one of two kinds. A *value* axis holds a node's value, and is the same in every
table that has it. An AND has a *tally* axis, which says whether all those of its inputs that a table covers are true.
Tallies let a wide gate be put together in whatever order suits the rest, with no table over all its inputs. The table
that covers the gate's output *awaits* the tally: there the axis stands for the inputs that are still to come.
"""

from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from analysis.methods.least_fill import HOPELESS, least_fill
from analysis.methods.static.bdd.formula import Formula
from analysis.methods.static.bdd.logic import Connective, Op
from analysis.methods.study import Floats

CROWDED = 24
_COPY = np.eye(2), 1 - np.eye(2)  # of one axis to another: as it is, and negated


class Leaf(NamedTuple):
    axes: tuple[int, ...]
    table: Floats  # for a variable's own leaf, with one more axis at the end, for its probability and its complement
    variable: int | None = None
    awaits: int = 0  # tallies, as bits


@dataclass(frozen=True)
class Network:
    """Node n has the tally axis 2 n and the value axis 2 n + 1. The last leaf fixes the root's value."""

    leaves: list[Leaf]
    tallies: int  # as bits
    negated: bool  # the formula is the negation of its last gate

    def order(self, seed: int = 0) -> list[int] | None:
        """The axes in order of least fill, or None if that needs a hopelessly large table."""
        graph: dict[int, set[int]] = defaultdict(set)
        for leaf in self.leaves:
            for axis in leaf.axes:
                graph[axis].update(leaf.axes)
        for axis, neighbours in graph.items():
            neighbours.remove(axis)
        order = []
        for axis, neighbours in least_fill(graph, seed, crowded=CROWDED):
            if len(neighbours) > HOPELESS:
                return None
            order.append(axis)
        return order


def network_of(formula: Formula) -> Network | None:
    """None if the formula has several roots, or a vote with too many inputs for one table."""
    gates = dict(enumerate(formula.gates, formula.variables))
    if len(formula.roots) > 1 or not all(gate.op is Op.AND or gate.is_table for gate in gates.values()):
        return None
    root = formula.roots[0] >> 1
    uses: dict[int, list[tuple[int, int]]] = defaultdict(list)  # the tallies that a node enters, and its sign there
    valued = {root}
    for node, gate in gates.items():
        if gate.op is Op.AND:
            for literal in gate.inputs:
                uses[literal >> 1].append((2 * node, literal & 1))
        else:
            valued.update([node, *(literal >> 1 for literal in gate.inputs)])
    leaves = []
    for node in range(formula.variables + len(gates)):
        if node in valued or len(uses[node]) > 1:
            axis, sign = 2 * node + 1, 0
            leaves += [Leaf((tally, axis), _COPY[negated]) for tally, negated in uses[node]]
        else:  # its one use needs no value axis
            axis, sign = uses[node][0]
        if node not in gates:
            leaves.append(Leaf((axis,), _COPY[not sign], variable=node))
        elif gates[node].op is Op.AND:
            leaves.append(Leaf((axis, 2 * node), _COPY[sign], awaits=1 << 2 * node))
        else:
            leaves.append(_truth_table(node, gates[node]))
    leaves.append(Leaf((2 * root + 1,), _COPY[1], variable=formula.variables))
    tallies = sum(1 << 2 * node for node, gate in gates.items() if gate.op is Op.AND)
    return Network(leaves, tallies, bool(formula.roots[0] & 1))


def _truth_table(node: int, gate: Connective) -> Leaf:
    inputs = list(dict.fromkeys(literal >> 1 for literal in gate.inputs))
    states = np.indices((2,) * len(inputs))
    count = np.sum([states[inputs.index(literal >> 1)] ^ (literal & 1) for literal in gate.inputs], axis=0)
    true = count == 1 if gate.op is Op.XOR else count >= gate.k
    return Leaf(tuple(2 * each + 1 for each in (node, *inputs)), np.array([~true, true], dtype=float))
