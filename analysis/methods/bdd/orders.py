"""Variable orders to try. The order decides a diagram's size, and no one rule wins on every tree."""

from collections import Counter
from collections.abc import Callable, Iterator

from analysis.methods.bdd.formula import Formula


def orders(formula: Formula) -> Iterator[list[int]]:
    """Depth-first orders that differ in which input of a gate comes first."""
    uses = Counter([literal >> 1 for gate in formula.gates for literal in gate.inputs])
    weight = [1] * formula.variables
    for gate in formula.gates:
        weight.append(sum([weight[literal >> 1] for literal in gate.inputs]))
    yield depth_first(formula, lambda node: -uses[node])
    yield depth_first(formula, weight.__getitem__)
    yield depth_first(formula, lambda node: -weight[node])


def depth_first(formula: Formula, key: Callable[[int], float]) -> list[int]:
    order, seen = [], set()
    stack = [root >> 1 for root in formula.roots]
    while stack:
        if (node := stack.pop()) not in seen:
            seen.add(node)
            if node < formula.variables:
                order.append(node)
            else:
                inputs = [literal >> 1 for literal in formula.gates[node - formula.variables].inputs]
                stack += reversed(sorted(inputs, key=key))  # noqa: C413 - ties keep the file's order
    return order
