"""What makes a tree's dynamic gates valid."""

from collections.abc import Iterator

from equipment.trees.dynamic_wiring import counted_inputs, is_side_gate, standby
from equipment.trees.model import (
    DEPENDENCY_GATES,
    DYNAMIC_GATES,
    NEGATING_GATES,
    SIDE_GATES,
    GateType,
    Tree,
)


def dynamic_problems(tree: Tree) -> Iterator[tuple[str, str]]:
    """Pairs of a node's name and what is wrong with it."""
    if not any(gate.type in DYNAMIC_GATES for gate in tree.gates.values()):
        return
    if is_side_gate(tree, tree.top) and (kind := tree.gates[tree.top].type) is not GateType.SEQ:
        yield tree.top, f"a gate of type {kind} never fails, so it cannot be the top"
    for name in tree.gates:
        yield from ((name, message) for message in _inputs(tree, name))
    yield from _negations(tree)
    yield from _spares(tree)


def _inputs(tree: Tree, name: str) -> Iterator[str]:
    gate = tree.gates[name]
    if gate.type in SIDE_GATES:
        for place, child in enumerate(gate.inputs):
            if place and gate.type in DEPENDENCY_GATES and child in tree.gates:
                yield f"its dependant {child} is a gate; list the basic events that the trigger fails"
            elif is_side_gate(tree, child):
                yield f"its input {child} is of type {tree.gates[child].type}, which has no output"
    elif not (counted := counted_inputs(tree, name)):
        yield "its inputs are all dependencies or exclusions, which have no output, so it could never fail"
    elif (gate.k or 0) > len(counted):
        yield f"k must be at most {len(counted)}, as its dependencies, sequences and exclusions do not count as inputs"


def _negations(tree: Tree) -> Iterator[tuple[str, str]]:
    """A negated event un-fails, and dynamic gates are defined only for failures that last."""
    negation_below: dict[str, str] = {}
    for name in tree.bottom_up(tree.gates):
        if not (gate := tree.gates.get(name)):
            continue
        found = next((negation_below[child] for child in gate.inputs if child in negation_below), None)
        if gate.type in NEGATING_GATES:
            negation_below[name] = name
        elif found and gate.type in DYNAMIC_GATES:
            yield name, f"it has the {tree.gates[found].type} gate {found} below it, and dynamic gates take no negation"
        elif found:
            negation_below[name] = found


def _spares(tree: Tree) -> Iterator[tuple[str, str]]:
    starts_on: dict[str, str] = {}
    for name, gate in tree.gates.items():
        for primary in counted_inputs(tree, name)[:1] if gate.type is GateType.SPARE else ():
            if starts_on.setdefault(primary, name) != name:
                yield name, f"its first input {primary} is also that of {starts_on[primary]}; only spares can be shared"
    for one, other in standby(tree).overlaps:
        yield (
            other,
            f"it overlaps {one}, and both are inputs of spare gates, which must be separate units; "
            "give a cause that they share its own fdep gate",
        )
