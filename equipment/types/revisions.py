"""Publishing a tree: the one way in which a revision comes to be."""

from dataclasses import replace

from django.db import transaction

from equipment.models import BasicEvent, EquipmentType, Revision, User
from equipment.records.assigning import assign_afresh
from equipment.trees import Event, Tree, check
from equipment.trees.formats.json_format import write_json
from equipment.trees.identity import with_ids
from equipment.types.dependent_rows import Moves, move
from equipment.types.long_texts import refuse_long_texts


@transaction.atomic
def publish(type: EquipmentType, tree: Tree, user: User | None, note: str = "") -> Revision:
    """Freeze a valid tree as the type's next revision, and assign the records by its codes and keywords."""
    EquipmentType.mark_changed(type.pk)  # also makes a second publisher wait for this one
    return freeze(type, identified(type, check(tree)), user, note)


def identified(type: EquipmentType, tree: Tree) -> Tree:
    """A tree from elsewhere, with the ids of the nodes that it shares with the type's own."""
    before = last.tree if (last := type.revision) else Tree("")
    present = {event.id for event in before.events.values()}
    retired = [
        (row.name, Event("" if row.label == row.name else row.label, id=row.key))
        for row in BasicEvent.objects.filter(type=type, active=False)
        if row.key not in present
    ]
    return replace(tree, gates=with_ids(tree.gates, before.gates), events=with_ids(tree.events, before.events, retired))


@transaction.atomic
def freeze(type: EquipmentType, tree: Tree, user: User | None, note: str, moves: Moves | None = None) -> Revision:
    """Publish a tree whose nodes all have their ids. A new id is a new event, whatever it is called."""
    check(tree)
    EquipmentType.mark_changed(type.pk)
    last, document = type.revision, write_json(tree)
    refuse_long_texts(document, type.pk)
    revision = Revision.objects.create(
        type=type, number=last.number + 1 if last else 1, document=document, note=note, created_by=user
    )
    _store_events(type, tree)
    move(type, moves or {}, user)
    assign_afresh(type, tree)
    return revision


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
