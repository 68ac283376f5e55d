"""Preprocessing a tree, in the ways that leave every probability as it was (the modular paper's section 2.2)."""

from dataclasses import replace
from typing import NamedTuple

from equipment.trees import Gate, GateType, Tree
from equipment.trees.dynamic_wiring import is_side_gate, standby
from equipment.trees.model import DEPENDENCY_GATES, DYNAMIC_GATES

MOST_INPUTS = 8  # of a merged gate, so that its decision diagram can still be read


class Simplified(NamedTuple):
    tree: Tree
    steps: list[str]  # a sentence for each change


def simplified(tree: Tree) -> Simplified:
    in_use = set(tree.in_use)
    tree = replace(
        tree,
        gates={name: gate for name, gate in tree.gates.items() if name in in_use},
        events={name: event for name, event in tree.events.items() if name in in_use},
    )
    steps = []
    for name in [name for name, gate in tree.gates.items() if gate.type is GateType.FDEP]:
        changed = _without_dependency(tree, name)
        if changed:
            trigger, *dependants = map(tree.label, tree.inputs(name))
            steps.append(f"The dependency on “{trigger}” became an OR gate over each of: {', '.join(dependants)}.")
            tree = changed
    for name in reversed(tree.in_use):
        while name in tree.gates and (child := _mergeable(tree, name)):
            kind = tree.gates[name].type.upper()
            steps.append(f"“{tree.label(child)}” was merged into “{tree.label(name)}”, as both are {kind} gates.")
            tree = _merged(tree, name, child)
    return Simplified(tree, steps)


def _mergeable(tree: Tree, name: str) -> str | None:
    """An AND under an AND, an OR under an OR, or a PAND that is the first input of a PAND."""
    gate = tree.gates[name]
    candidates = {GateType.AND: gate.inputs, GateType.OR: gate.inputs, GateType.PAND: gate.inputs[:1]}
    for child in candidates.get(gate.type, ()):
        is_like = child in tree.gates and tree.gates[child].type is gate.type
        if not is_like or len(tree.parents[child]) > 1 or child == tree.top:
            continue
        inputs = [*tree.inputs(child), *(other for other in gate.inputs if other != child)]
        repeats = gate.type is GateType.PAND and len(set(inputs)) < len(inputs)
        if len(set(inputs)) <= MOST_INPUTS and not repeats and not any(is_side_gate(tree, each) for each in inputs):
            return child
    return None


def _merged(tree: Tree, name: str, child: str) -> Tree:
    inputs = [each for own in tree.inputs(name) for each in (tree.inputs(child) if own == child else [own])]
    gates = {**tree.gates, name: replace(tree.gates[name], inputs=tuple(dict.fromkeys(inputs)), comparisons=())}
    del gates[child]
    return replace(tree, gates=gates)


def _without_dependency(tree: Tree, name: str) -> Tree | None:
    """The tree with an OR in place of each dependant, or None where the moment of a dependant's failure matters."""
    trigger, *dependants = tree.inputs(name)
    if tree.gates[name].probability not in (None, 1):
        return None
    if not all(each in tree.events and each != tree.top and has_static_ancestors(tree, each) for each in dependants):
        return None
    gates = {
        other: replace(gate, inputs=tuple(child for child in gate.inputs if child != name))
        for other, gate in tree.gates.items()
        if other != name
    }
    for dependant in dependants:
        either = f"{dependant} or {trigger}"
        while either in gates or either in tree.events:
            either += "'"
        users = [parent for parent in tree.parents[dependant] if tree.gates[parent].type not in DEPENDENCY_GATES]
        for parent in users:
            inputs = tuple(either if child == dependant else child for child in gates[parent].inputs)
            gates[parent] = replace(gates[parent], inputs=inputs, comparisons=())
        if users:
            gates[either] = Gate(GateType.OR, (dependant, trigger), f"{tree.label(dependant)}, or its trigger")
    if not all(gate.inputs for gate in gates.values()):
        return None
    changed = replace(tree, gates=gates)
    # A trigger in a spare's module would run from the start, once ordinary gates joined it to the top.
    return changed if standby(changed).unit_of == standby(tree).unit_of else None


def has_static_ancestors(tree: Tree, name: str) -> bool:
    """Whether it matters only that the node fails, and not when. To be a dependant does not change that."""
    waiting, seen = [name], {name}
    for node in waiting:
        for parent in tree.parents[node]:
            gate = tree.gates[parent]
            if gate.type in DEPENDENCY_GATES and node != gate.inputs[0]:
                continue
            if gate.type in DYNAMIC_GATES:
                return False
            if parent not in seen:
                seen.add(parent)
                waiting.append(parent)
    return True
