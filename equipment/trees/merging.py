"""Joining two sets of changes that were made to one tree, as a three-way merge by the nodes' ids."""

from dataclasses import replace
from typing import Any, NamedTuple, TypeVar

from equipment.trees.fields import GROUPS, group_values
from equipment.trees.identity import all_nodes, keyed, renamed, without_mentions
from equipment.trees.model import Event, Gate, Tree

Holder = TypeVar("Holder", bound=Tree | Gate | Event)


class Merged(NamedTuple):
    tree: Tree
    clashes: list[str]  # what the two sides changed in different ways


def merge(base: Tree, ours: Tree, theirs: Tree) -> Merged:
    """`base` with the changes of both sides. Where they clash, ours stands."""
    (old, old_names), (first, first_names), (second, second_names) = keyed(base), keyed(ours), keyed(theirs)
    before, mine, other = all_nodes(old), all_nodes(first), all_nodes(second)
    names = second_names | first_names
    clashes: list[str] = []

    def label(key: str) -> str:
        return (mine.get(key) or other[key]).label or names[key]

    head = _joined(old, first, second, "The tree", clashes)
    nodes: dict[str, Gate | Event] = {}
    for key in mine | other:
        if key in mine and key in other:
            nodes[key] = _joined(before.get(key), mine[key], other[key], label(key), clashes)
            if first_names[key] == old_names.get(key):
                names[key] = second_names[key]
            elif second_names[key] not in (first_names[key], old_names.get(key)):
                clashes.append(f"{label(key)}: its short name")
        elif key not in before:
            nodes[key] = mine.get(key) or other[key]
        elif (mine.get(key) or other[key]) != before[key]:
            clashes.append(f"{label(key)}: changed in one and removed in the other")
            nodes |= {key: mine[key]} if key in mine else {}

    _hang_back(first, nodes, [key for key in nodes if key in before and key not in other])
    wanted = [head.top, *(key for node in nodes.values() if isinstance(node, Gate) for key in node.inputs)]
    for key in wanted:  # which grows as removed gates come back
        if key not in nodes and key in names:
            clashes.append(f"{label(key)}: used in one and removed in the other")
            node = nodes[key] = mine.get(key) or other[key]
            wanted += node.inputs if isinstance(node, Gate) else ()

    gates = {key: node for key, node in nodes.items() if isinstance(node, Gate)}
    events = {key: node for key, node in nodes.items() if isinstance(node, Event)}
    for key, event in events.items():
        events[key] = without_mentions(event, lambda named: named not in events)
        if events[key] != event:
            clashes.append(f"{label(key)}: it names a fault in one that was removed in the other")
    return Merged(renamed(replace(head, gates=gates, events=events), _distinct(names, nodes)), clashes)


def _joined(base: Holder | None, ours: Holder, theirs: Holder, label: str, clashes: list[str]) -> Holder:
    taken: dict[str, Any] = {}
    for title in GROUPS[type(ours)]:
        old, mine, other = base and group_values(base, title), group_values(ours, title), group_values(theirs, title)
        if mine == old:
            taken |= other
        elif other not in (mine, old):
            clashes.append(f"{label}: its {title}")
    return replace(ours, **taken)


def _hang_back(ours: Tree, nodes: dict[str, Gate | Event], kept: list[str]) -> None:
    """A node that is kept against the other side's wish goes back under the gates that it had."""
    for key in kept:  # which grows as those gates come back too
        for parent in ours.parents[key]:
            gate = nodes.get(parent)
            if not isinstance(gate, Gate):
                nodes[parent] = ours.gates[parent]
                kept.append(parent)
            elif key not in gate.inputs:
                nodes[parent] = replace(gate, **group_values(ours.gates[parent], "logic"))


def _distinct(names: dict[str, str], nodes: dict[str, Gate | Event]) -> dict[str, str]:
    """Each side may have given a new node the same name."""
    given: dict[str, str] = {}
    for key in nodes:
        name, count = names[key], 1
        while name in given:
            count += 1
            name = f"{names[key][:245]}_{count}"
        given[name] = key
    return {key: name for name, key in given.items()}
