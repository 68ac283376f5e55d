"""Publishing a tree: the one way in which a revision comes to be."""

import uuid
from collections.abc import Mapping
from dataclasses import replace
from typing import TypeVar

from django.db import transaction

from equipment.models import BasicEvent, EquipmentType, Revision, User
from equipment.records import assign_by_keywords
from equipment.trees import Event, Gate, Tree, check
from equipment.trees.json_format import write_json

Node = TypeVar("Node", Gate, Event)


@transaction.atomic
def publish(type: EquipmentType, tree: Tree, user: User | None, note: str = "") -> Revision:
    """Freeze a valid tree as the type's next revision, and assign the records by its keywords."""
    check(tree)
    EquipmentType.mark_changed(type.pk)  # also makes a second publisher wait for this one
    last = type.revision
    before = last.tree if last else Tree("")
    tree = replace(tree, gates=with_ids(tree.gates, before.gates), events=with_ids(tree.events, before.events))
    revision = Revision.objects.create(
        type=type, number=last.number + 1 if last else 1, document=write_json(tree), note=note, created_by=user
    )
    _store_events(type, tree)
    assign_by_keywords(type, tree)
    return revision


def with_ids(nodes: Mapping[str, Node], before: Mapping[str, Node]) -> dict[str, Node]:
    """Give each node the id of its earlier self: found by id, else by name and label, else label, else name."""
    known = {node.id for node in before.values()}
    ids = {name: node.id for name, node in nodes.items() if node.id in known}
    for key in (lambda name, node: (name, node.label), lambda name, node: node.label, lambda name, node: name):
        taken = set(ids.values())
        free: dict[object, list[str]] = {}
        for name, node in before.items():
            if node.id not in taken and key(name, node):
                free.setdefault(key(name, node), []).append(node.id)
        for name, node in nodes.items():
            if name not in ids and len(free.get(key(name, node), [])) == 1:
                ids[name] = free.pop(key(name, node))[0]
    return {name: replace(node, id=ids.get(name) or node.id or uuid.uuid4().hex[:12]) for name, node in nodes.items()}


def _store_events(type: EquipmentType, tree: Tree) -> None:
    causes = set(tree.causes)
    rows = [
        BasicEvent(type=type, key=event.id, name=name, label=tree.label(name), active=name in causes)
        for name, event in tree.events.items()
    ]
    events = BasicEvent.objects.filter(type=type)
    events.update(active=False)
    events.bulk_create(
        rows, update_conflicts=True, unique_fields=["type", "key"], update_fields=["name", "label", "active"]
    )
