"""Laying a tree from a file over the one it replaces. `read` is as in the file, and `tree` has its ids matched."""

from collections.abc import Container
from dataclasses import replace

from equipment.trees.identity import new_id
from equipment.trees.model import Tree

KEPT = ("label", "keywords", "task", "task_hours", "task_cost", "catch")  # what a solver's file has no place for


def relabelled_events(before: Tree, read: Tree, tree: Tree) -> list[str]:
    """The events that took an id by their short name alone and have another label, as in a renumbered file."""
    labels = {event.id: event.label.casefold().split() for event in before.events.values() if event.label}
    return [
        name
        for name, event in tree.events.items()
        if event.label and event.id != read.events[name].id and event.id in labels
        if labels[event.id] != event.label.casefold().split()
    ]


def told_apart(tree: Tree, others: Container[str]) -> Tree:
    """`tree` with new ids for these relabelled events, which turned out to be other faults."""
    return replace(
        tree, events={name: replace(e, id=new_id()) if name in others else e for name, e in tree.events.items()}
    )


def with_kept(before: Tree, tree: Tree) -> Tree:
    """`tree`, with the labels, keywords, tasks and mission of `before` wherever it has none."""
    earlier, events = {event.id: event for event in before.events.values()}, dict(tree.events)
    for name, event in tree.events.items():
        if old := earlier.get(event.id):
            lacking = [field for field in KEPT if getattr(event, field) in (None, "", ())]
            events[name] = replace(event, **{field: getattr(old, field) for field in lacking})
    labels = {gate.id: gate.label for gate in before.gates.values()}
    gates = {name: replace(gate, label=gate.label or labels.get(gate.id, "")) for name, gate in tree.gates.items()}
    if tree.mission_time is None:
        tree = replace(tree, mission_time=before.mission_time, mission_name=tree.mission_name or before.mission_name)
    return replace(tree, gates=gates, events=events)
