"""The table of visits that finds a tree's modules, numbered as Dutuit and Rauzy number it (1996).

`methods.modules` applies the same rule for the solvers, and keeps only what they need.
"""

from collections import defaultdict
from dataclasses import replace
from typing import NamedTuple

from equipment.trees import Tree
from equipment.trees.model import SIDE_GATES


class Visited(NamedTuple):
    """The steps at which the walk met a gate, and the least and greatest at which it met anything below."""

    first: int
    second: int  # on the way back from its inputs
    last: int
    least: int
    greatest: int

    @property
    def is_module(self) -> bool:
        return self.first < self.least and self.greatest < self.second


def with_loose_gates_hung(tree: Tree) -> Tree:
    """For the walk alone: a dependency or sequence with no parent hangs from the lowest gate above all that it ties."""
    for loose in [name for name in tree.gates if not tree.parents[name] and name != tree.top]:
        reached, order = set(tree.bottom_up([loose])), tree.bottom_up()
        tied = reached.intersection(order)
        hosts = (name for name in order if name not in reached and tied and tied <= set(tree.bottom_up([name])))
        host = next(hosts, tree.top)
        gate = replace(tree.gates[host], inputs=(*tree.inputs(host), loose))
        tree = replace(tree, gates={**tree.gates, host: gate})
    return tree


def walk(tree: Tree) -> list[str]:
    """The nodes in the order of a depth-first walk from the left. The first step is 1."""
    order, entered = [tree.top], {tree.top}
    stack = [(tree.top, iter(tree.inputs(tree.top)))]
    while stack:
        child = next(stack[-1][1], None)
        order.append(stack.pop()[0] if child is None else child)
        if child and child in tree.gates and child not in entered:
            entered.add(child)
            stack.append((child, iter(tree.inputs(child))))
    return order


def visits(tree: Tree) -> dict[str, Visited]:
    """For each gate that has an output, in the order in which they are first met."""
    steps = defaultdict(list)
    for step, name in enumerate(walk(tree), 1):
        steps[name].append(step)
    found = {}
    for name, own in steps.items():
        if name == tree.top or (name in tree.gates and tree.gates[name].type not in SIDE_GATES):
            below = [step for node in tree.bottom_up(tree.inputs(name)) for step in steps[node]]
            if below:
                found[name] = Visited(own[0], own[1], own[-1], min(below), max(below))
    return found
