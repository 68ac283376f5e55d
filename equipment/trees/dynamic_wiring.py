"""How a dynamic tree is wired: which inputs count as inputs, and what waits on standby with what."""

from collections import defaultdict
from collections.abc import Hashable, Iterable
from typing import NamedTuple, TypeVar

from equipment.trees.model import DEPENDENCY_GATES, DYNAMIC_GATES, SIDE_GATES, GateType, Tree

Node = TypeVar("Node", bound=Hashable)


def is_side_gate(tree: Tree, name: str) -> bool:
    return name in tree.gates and tree.gates[name].type in SIDE_GATES


def counted_inputs(tree: Tree, name: str) -> list[str]:
    """A gate's inputs without the side gates, which have no output. Sequences count if nothing else does."""
    inputs = tree.inputs(name)
    plain = [child for child in inputs if not is_side_gate(tree, child)]
    return plain or [child for child in inputs if tree.gates[child].type is GateType.SEQ]


def sequences_with_output(tree: Tree) -> set[str]:
    """The sequences that fail when all their inputs have: the top, and those that are all that a gate has."""
    used = {tree.top}.union(*(counted_inputs(tree, name) for name in tree.in_use))
    return {name for name in used if name in tree.gates and tree.gates[name].type is GateType.SEQ}


def in_ordered_parts(tree: Tree) -> set[str]:
    """The nodes whose time of failure can matter: those below a gate that goes by order, and their triggers."""
    ordered = [name for name, gate in tree.gates.items() if gate.type in DYNAMIC_GATES - DEPENDENCY_GATES]
    triggers = defaultdict(list)
    for gate in tree.gates.values():
        for dependant in gate.inputs[1:] if gate.type in DEPENDENCY_GATES else ():
            triggers[dependant].append(gate.inputs[0])
    found: set[str] = set()
    while ordered:
        name = ordered.pop()
        if name not in found:
            found.add(name)
            ordered += [*tree.inputs(name), *triggers.get(name, ())]
    return found


def connected(nodes: Iterable[Node], links: Iterable[tuple[Node, Node]]) -> dict[Node, Node]:
    """For each node, the first node of the group that the links join it to."""
    neighbours: dict[Node, list[Node]] = {node: [] for node in nodes}
    for one, other in links:
        neighbours[one].append(other)
        neighbours[other].append(one)
    group: dict[Node, Node] = {}
    for first in neighbours:
        stack = [first]
        while stack:
            if (node := stack.pop()) not in group:
                group[node] = first
                stack += neighbours[node]
    return group


class Standby(NamedTuple):
    """A *unit* is an input of a spare gate, with all that ordinary gates join to it, upwards or downwards."""

    unit_of: dict[str, str]  # the unit of each node that does not run from the start
    overlaps: list[tuple[str, str]]  # units that are joined to each other
    never_start: list[str]  # units that only they themselves could start


def standby(tree: Tree) -> Standby:
    """What waits for a spare gate to start it. All that is joined to the top, or to no unit, runs from the start."""
    gates = {name: tree.gates[name] for name in tree.in_use if name in tree.gates}
    spares = {name: counted_inputs(tree, name) for name, gate in gates.items() if gate.type is GateType.SPARE}
    if not spares:
        return Standby({}, [], [])
    with_output = sequences_with_output(tree)
    joining = [name for name in gates if name not in spares and (name in with_output or not is_side_gate(tree, name))]
    group = connected(tree.in_use, ((name, child) for name in joining for child in counted_inputs(tree, name)))
    waiting: dict[str, str] = {}
    overlaps = []
    for unit in dict.fromkeys(child for inputs in spares.values() for child in inputs):
        if group[unit] != group[tree.top] and waiting.setdefault(group[unit], unit) != unit:
            overlaps.append((waiting[group[unit]], unit))

    def still_waiting(taken: slice) -> set[str]:
        """The groups left if every running gate starts these of its inputs."""
        left = set(waiting)
        while started := left & {
            group[child] for name, inputs in spares.items() if group[name] not in left for child in inputs[taken]
        }:
            left -= started
        return left

    dormant, stuck = still_waiting(slice(1)), still_waiting(slice(None))
    unit_of = {name: waiting[group[name]] for name in tree.in_use if group[name] in dormant}
    return Standby(unit_of, overlaps, [unit for first, unit in waiting.items() if first in stuck])
