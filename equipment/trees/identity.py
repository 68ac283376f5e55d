"""Which node of one tree is which node of another."""

import re
import uuid
from collections import defaultdict
from collections.abc import Callable, Collection, Mapping
from dataclasses import replace
from typing import Any, TypeVar

from equipment.trees.fields import NAMING
from equipment.trees.model import Event, Gate, Tree

Node = TypeVar("Node", Gate, Event)
Likeness = Callable[[str, Gate | Event], object]

LIKENESSES: tuple[Likeness, ...] = (
    lambda name, node: (name, node.label),
    lambda name, node: " ".join((node.label or name).casefold().split()),
    lambda name, node: name,
    lambda name, node: re.sub(r"[\W_]+", "_", name).strip("_"),  # as another format had to spell it
)


def new_id() -> str:
    return uuid.uuid4().hex[:12]


def with_new_ids(tree: Tree) -> Tree:
    """Give an id to each node that has none."""
    gates = {name: gate if gate.id else replace(gate, id=new_id()) for name, gate in tree.gates.items()}
    events = {name: event if event.id else replace(event, id=new_id()) for name, event in tree.events.items()}
    return replace(tree, gates=gates, events=events)


def with_ids(
    nodes: Mapping[str, Node], before: Mapping[str, Node], retired: Collection[tuple[str, Node]] = ()
) -> dict[str, Node]:
    """Give each node the id of its earlier self: found by id, else by name and label, else label, else name.

    A likeness counts only where one node on each side has it. The `retired` nodes, which left the tree in some
    earlier revision, come back by their id or by both name and label.
    """
    known = {node.id for _, node in (*before.items(), *retired)}
    ids = {name: node.id for name, node in nodes.items() if node.id in known}
    exact, by_label, by_name, respelt = LIKENESSES
    present = before.items()
    tries = (present, exact), (present, by_label), (retired, exact), (present, by_name), (present, respelt)
    for earlier, likeness in tries:
        taken = set(ids.values())
        alike: dict[object, tuple[list[str], list[str]]] = defaultdict(lambda: ([], []))
        for name, node in nodes.items():
            if name not in ids:
                alike[likeness(name, node)][0].append(name)
        for name, node in earlier:
            if node.id not in taken:
                alike[likeness(name, node)][1].append(node.id)
        ids |= {names[0]: found[0] for names, found in alike.values() if len(names) == len(found) == 1}
    return {name: replace(node, id=ids.get(name) or node.id or new_id()) for name, node in nodes.items()}


def names_by_id(tree: Tree) -> dict[str, str]:
    return {node.id: name for name, node in all_nodes(tree).items()}


def all_nodes(tree: Tree) -> dict[str, Gate | Event]:
    return {**tree.gates, **tree.events}


def renamed(tree: Tree, names: Mapping[str, str]) -> Tree:
    """The same tree, with these nodes under new names wherever they are mentioned."""

    def new(name: str) -> str:
        return names.get(name, name)

    def rewired(gate: Gate) -> Gate:
        comparisons = tuple(pair._replace(first=new(pair.first), second=new(pair.second)) for pair in gate.comparisons)
        return replace(gate, inputs=tuple(map(new, gate.inputs)), comparisons=comparisons)

    def renaming(event: Event) -> Event:
        mentions: dict[str, Any] = {field.key: tuple(map(new, field.of(event))) for field in NAMING if field.of(event)}
        return replace(event, **mentions) if mentions else event

    gates = {new(name): rewired(gate) for name, gate in tree.gates.items()}
    events = {new(name): renaming(event) for name, event in tree.events.items()}
    return replace(tree, top=new(tree.top), gates=gates, events=events)


def keyed(tree: Tree) -> tuple[Tree, dict[str, str]]:
    """The tree with every node named after its kind and id, which outlast renaming, and the name behind each key."""
    keys = {name: f"{type(node).__name__} {node.id}" for name, node in all_nodes(tree).items()}
    return renamed(tree, keys), {key: name for name, key in keys.items()}


def without_mentions(event: Event, gone: Callable[[str], bool]) -> Event:
    """The event, no longer naming events that have left the tree."""
    left: dict[str, Any] = {
        field.key: tuple(name for name in field.of(event) if not gone(name)) for field in NAMING if field.of(event)
    }
    return replace(event, **left) if left else event
