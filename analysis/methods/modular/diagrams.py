"""A small static module's binary decision diagram, and its disjoint paths (the modular paper's section 3)."""

import math
from collections.abc import Collection, Iterator, Mapping
from itertools import product
from typing import NamedTuple

from equipment.trees import Gate, GateType, Tree
from equipment.trees.model import DYNAMIC_GATES

MOST_VARIABLES = 10
Path = dict[str, bool]  # whether each variable on it has happened


class Decision(NamedTuple):
    """If the variable has happened go to `then`, and else to `otherwise`. True and False are the terminals."""

    variable: str
    then: "Decision | bool"
    otherwise: "Decision | bool"


def variables(tree: Tree, module: str, modules: Collection[str]) -> list[str] | None:
    """The events and lower modules that a module reads, from the left. None if it has a dynamic gate of its own."""
    found: dict[str, None] = {}
    waiting, seen = [module], set()
    while waiting:
        name = waiting.pop()
        if name in tree.events or (name in modules and name != module):
            found[name] = None
        elif tree.gates[name].type in DYNAMIC_GATES:
            return None
        elif name not in seen:
            seen.add(name)
            waiting += reversed(tree.inputs(name))
    return [name for name in found if name in tree.gates or tree.events[name].house is None]


def decision_diagram(tree: Tree, module: str, order: list[str]) -> Decision | bool:
    """By Shannon's decomposition of the module's truth table. Equal parts are equal tuples, and so one node."""

    def happens(name: str, state: dict[str, bool]) -> bool:
        if name not in state:
            gate = tree.gates.get(name)
            inputs = [happens(child, state) for child in tree.inputs(name)]
            state[name] = _output(gate, inputs) if gate else bool(tree.events[name].house)
        return state[name]

    def decomposed(table: list[bool], depth: int) -> Decision | bool:
        if len(set(table)) == 1:
            return table[0]
        then, otherwise = table[: len(table) // 2], table[len(table) // 2 :]
        if then == otherwise:
            return decomposed(then, depth + 1)
        return Decision(order[depth], decomposed(then, depth + 1), decomposed(otherwise, depth + 1))

    states = (dict(zip(order, values, strict=True)) for values in product((True, False), repeat=len(order)))
    return decomposed([happens(module, state) for state in states], 0)


def _output(gate: Gate, inputs: list[bool]) -> bool:
    match gate.type:
        case GateType.AND:
            return all(inputs)
        case GateType.OR:
            return any(inputs)
        case GateType.NOT | GateType.NAND:
            return not all(inputs)
        case GateType.NOR:
            return not any(inputs)
        case GateType.XOR:
            return sum(inputs) % 2 == 1
    return sum(inputs) >= (gate.k or 0)


def paths(node: Decision | bool) -> Iterator[Path]:
    """Every way to the terminal 1. No two can both hold, so their probabilities add up to the module's."""
    if node is True:
        yield {}
    elif isinstance(node, Decision):
        yield from ({node.variable: True} | rest for rest in paths(node.then))
        yield from ({node.variable: False} | rest for rest in paths(node.otherwise))


def path_probability(path: Path, chances: Mapping[str, float]) -> float:
    return math.prod(chances[name] if happened else 1 - chances[name] for name, happened in path.items())
