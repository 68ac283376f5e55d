"""Changes to a tree's structure. Each gives a new tree, which may be half-built but never gains a cycle.

They leave T-S tables as they are: `rules.refit` mends those afterwards.
"""

import re
from collections.abc import Container, Iterable
from dataclasses import replace

from equipment.common.errors import InputError
from equipment.trees.identity import new_id, renamed, without_mentions
from equipment.trees.model import Event, Gate, GateType, Tree


def free_name(label: str, taken: Container[str]) -> str:
    """A short name for files, made from a label."""
    stem = "_".join(re.findall(r"[^\W_]+", label))[:40].strip("_") or "node"
    name = stem = stem if stem[0].isalpha() else f"n{stem}"
    count = 1
    while name in taken:
        count += 1
        name = f"{stem}_{count}"
    return name


def with_node(tree: Tree, name: str, node: Gate | Event) -> Tree:
    """Put a node under this name, in place of any that has it."""
    if isinstance(node, Gate):
        return replace(_without(tree, {name} & tree.events.keys()), gates={**tree.gates, name: node})
    return replace(_without(tree, {name} & tree.gates.keys()), events={**tree.events, name: node})


def as_gate(tree: Tree, name: str) -> Tree:
    """An event that is given causes becomes an OR gate."""
    return tree if name in tree.gates else with_node(tree, name, Gate(GateType.OR, (), tree.label(name), id=new_id()))


def as_event(tree: Tree, name: str) -> Tree:
    if tree.inputs(name):
        raise InputError(f"“{tree.label(name)}” has causes. Move or delete them first.")
    return tree if name in tree.events else with_node(tree, name, Event(tree.label(name), id=new_id()))


def link(tree: Tree, parent: str, name: str) -> Tree:
    """Make a node that is in the tree a cause of another as well."""
    if parent in tree.bottom_up([name]):
        raise InputError(f"“{tree.label(name)}” cannot go under “{tree.label(parent)}”: it would be its own cause.")
    if name in tree.inputs(parent):
        raise InputError(f"“{tree.label(name)}” is a cause of “{tree.label(parent)}” already.")
    return with_inputs(as_gate(tree, parent), parent, (*tree.inputs(parent), name))


def move(tree: Tree, name: str, parent: str | None, target: str) -> Tree:
    if name == tree.top:
        raise InputError("The top event cannot be moved. Put a new gate above it instead.")
    return _unlink(link(tree, target, name), parent, name)


def shift(tree: Tree, parent: str | None, name: str, by: int) -> Tree:
    """Move a node to the left or right among its gate's inputs."""
    if parent is None:
        return tree
    inputs = list(tree.inputs(parent))
    at = inputs.index(name)
    inputs.insert(max(at + by, 0), inputs.pop(at))
    return with_inputs(tree, parent, inputs)


def gate_above(tree: Tree, parent: str | None, name: str, new: str, label: str) -> Tree:
    """Put the new OR gate `new` between a node and its gate, or above the top."""
    tree = with_node(tree, new, Gate(GateType.OR, (name,), label, id=new_id()))
    if parent is None:
        return replace(tree, top=new) if name == tree.top else tree
    return with_node(tree, parent, _handed_over(tree.gates[parent], name, new))


def delete(tree: Tree, parent: str | None, name: str) -> Tree:
    """Take a node from under one gate. It and its causes leave the tree, but for those that other gates still use."""
    if name == tree.top and parent is None:
        if len(tree.inputs(name)) != 1:
            raise InputError("The top event can be deleted only when it has one cause, which then becomes the top.")
        return replace(_without(tree, {name}), top=tree.inputs(name)[0])
    tree = _unlink(tree, parent, name)
    gone: set[str] = set()
    for below in reversed(tree.bottom_up([name])):
        if below != tree.top and gone.issuperset(tree.parents.get(below, ())):
            gone.add(below)
    return _without(tree, gone)


def with_inputs(tree: Tree, name: str, inputs: Iterable[str]) -> Tree:
    gate, inputs = tree.gates[name], tuple(inputs)
    comparisons = tuple(pair for pair in gate.comparisons if pair.first in inputs and pair.second in inputs)
    return with_node(tree, name, replace(gate, inputs=inputs, comparisons=comparisons))


def _handed_over(gate: Gate, name: str, new: str) -> Gate:
    """The gate with `new` in the place of its input `name`, in its comparisons and its table too."""
    return renamed(Tree("", {"": gate}), {name: new}).gates[""]


def _unlink(tree: Tree, parent: str | None, name: str) -> Tree:
    if parent is None:
        return tree
    return with_inputs(tree, parent, (child for child in tree.inputs(parent) if child != name))


def _without(tree: Tree, names: set[str]) -> Tree:
    gates = {name: gate for name, gate in tree.gates.items() if name not in names}
    left = ((name, event) for name, event in tree.events.items() if name not in names)
    return replace(
        tree, gates=gates, events={name: without_mentions(event, names.__contains__) for name, event in left}
    )
