"""Laying a tree from a file over the one it replaces. `read` is as in the file, and `tree` has its ids matched."""

import math
from collections import defaultdict
from collections.abc import Container
from dataclasses import replace
from typing import Any, TypeVar

from equipment.trees.checks import event_problems
from equipment.trees.fields import FIELDS, VALUE_KEYS, Field, Holder, Kind, group_values, stated
from equipment.trees.formats.galileo import stand_in
from equipment.trees.formats.openpsa.extras import plain_value
from equipment.trees.identity import all_nodes, names_by_id, new_id, renamed, without_mentions
from equipment.trees.model import Event, Gate, Tree
from equipment.trees.wording import some

RANGES = "ranges"  # among the keys that a file has no place for, where it holds one number for each quantity

Held = TypeVar("Held", bound=Holder)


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


def with_kept(before: Tree, tree: Tree, no_place: Container[str], warnings: list[str]) -> Tree:
    """`tree`, with what `before` has and the file does not give.

    A field is kept where its row in the table says so, or where the file has `no_place` for its key. Whatever
    could change a figure is named in `warnings`, whether it is kept or dropped.
    """
    earlier = _under_new_names(before, tree)
    kept = _filled(earlier, tree, no_place)
    if tree.mission_time not in (None, before.mission_time):
        kept = replace(kept, mission_name=tree.mission_name)  # a mission of another length is another mission
    gates, events = dict(tree.gates), dict(tree.events)
    for name in tree.gates.keys() & earlier.gates.keys():
        gate = _filled(earlier.gates[name], gates[name], no_place)
        inputs = set(gate.inputs)
        gates[name] = replace(gate, comparisons=tuple(p for p in gate.comparisons if {p.first, p.second} <= inputs))
    for name in tree.events.keys() & earlier.events.keys():
        event = _filled(earlier.events[name], events[name], no_place)
        event = _with_ranges(earlier.events[name], event, before.mission_time) if RANGES in no_place else event
        events[name] = without_mentions(event, lambda other: other not in tree.events)
    kept = replace(kept, gates=gates, events=events)
    for name, event in events.items():
        if event.warning_hours != tree.events[name].warning_hours and any(event_problems(kept, name)):
            events[name] = replace(event, warning_hours=None)  # it is longer than the file's time between failures
    warnings += _changes(earlier, tree, kept)
    return kept


def _under_new_names(before: Tree, tree: Tree) -> Tree:
    """The nodes that have left get names that no node of `tree` has."""
    names = names_by_id(tree)
    return renamed(before, {name: names.get(node.id, f"\0{name}") for name, node in all_nodes(before).items()})


def _is_optional(field: Field) -> bool:
    """What a file that gives a node's logic and value may still lack."""
    return field.key not in ("id", "top") and (field.group not in ("logic", "value") or field.kind is Kind.COMPARISONS)


def _filled(old: Held, new: Held, no_place: Container[str]) -> Held:
    lacking = (field for field in stated(old) if _is_optional(field) and not field.is_set(new))
    return replace(new, **{field.key: field.of(old) for field in lacking if field.kept or field.key in no_place})


def _with_ranges(old: Event, new: Event, mission: float | None) -> Event:
    """The earlier value, wherever the file has the very number that an export writes in its place."""
    kept: dict[str, Any] = {}
    value = Event(**{key: getattr(new, key) for key in VALUE_KEYS})
    if new.has_value and value in (plain_value(old), stand_in(old, mission)) and not new.down_at_end:
        kept |= group_values(old, "value")
    if old.repair_hours and new.repair_hours and math.isclose(old.repair_hours.central, new.repair_hours.central):
        kept["repair_hours"] = old.repair_hours
    return replace(new, **kept)


def _changes(earlier: Tree, read: Tree, kept: Tree) -> list[str]:
    taken: dict[str, list[str]] = defaultdict(list)
    dropped: dict[str, list[str]] = defaultdict(list)
    olds, reads = all_nodes(earlier), all_nodes(read)
    holders: list[tuple[str, Holder, Holder, Holder]] = [("the tree", earlier, read, kept)]
    holders += [
        (kept.label(name), olds[name], reads[name], new) for name, new in all_nodes(kept).items() if name in olds
    ]
    for label, old, in_file, new in holders:
        for field in FIELDS[type(new)].values() if type(old) is type(new) else ():
            if field.descriptive or field.key == "mission_time":
                continue
            if field.of(new) != field.of(in_file):
                taken[_title(new, field)].append(label)
            elif _is_optional(field) and field.is_set(old) and not field.is_set(new):
                dropped[_title(new, field)].append(label)
    sentences = (
        ("The file does not give these, so they were kept from the present tree", taken),
        ("The present tree has these and the file does not, so they were dropped", dropped),
    )
    return [f"{words}: {_listed(found)}." for words, found in sentences if found]


def _title(holder: Holder, field: Field) -> str:
    return field.key if isinstance(holder, Gate) else field.group


def _listed(found: dict[str, list[str]]) -> str:
    return "; ".join(f"{title} ({some(list(dict.fromkeys(labels)))})" for title, labels in found.items())
