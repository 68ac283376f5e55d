"""Assigning stored records by their codes and texts. The rules are in `equipment.trees.assignment`."""

from collections import defaultdict
from collections.abc import Callable, Mapping
from functools import cache
from typing import NamedTuple

from django.db.models import Q, QuerySet

from equipment.jobs import enqueue
from equipment.models import BasicEvent, EquipmentType, Learning, Record
from equipment.trees import Tree
from equipment.trees.assignment import Assigner, Basis, Order

BATCH = 900  # under SQLite's limit on the values in one statement
# Learning may fill these and change them again. It leaves alone what a person, a code or a rule has decided.
OPEN_TO_LEARNING = Q(assigned_by_hand=False) & (Q(event=None) | Q(matched_by=Basis.LEARNED))

Moves = Mapping[tuple[int | None, str], list[int]]  # records' ids, by their new event and `matched_by`


class Match(NamedTuple):
    event: BasicEvent | None = None
    by: str = ""  # for `Record.matched_by`


def event_finder(type: EquipmentType, tree: Tree | None = None) -> Callable[[str, str], Match]:
    """From a record's text and code to the basic event that the type's tree gives it."""
    if tree is None:
        if (revision := type.revision) is None:
            return lambda description, code: Match()
        tree = revision.tree
    assigner = Assigner(tree)
    events = {event.name: event for event in BasicEvent.objects.filter(type=type, active=True)}

    @cache
    def find(description: str, code: str) -> Match:
        found = assigner.assign(Order(description, code))
        return Match(events[found.event], str(found.by)) if found.event in events else Match()

    return find


def assign_afresh(type: EquipmentType, tree: Tree) -> None:
    """Assign every record of the type that no person has. What was learned stands until it is learned again."""
    find = event_finder(type, tree)
    active = set(BasicEvent.objects.filter(type=type, active=True).values_list("pk", flat=True))
    records = Record.objects.filter(asset__type=type, assigned_by_hand=False).order_by()
    moves = defaultdict(list)
    for pk, description, code, event, by in records.values_list("pk", "description", "code", "event", "matched_by"):
        found = find(description, code)
        new = (found.event.pk if found.event else None, found.by)
        stays_learned = by == Basis.LEARNED and event in active and found.event is None
        if new != (event, by) and not stays_learned:
            moves[new].append(pk)
    store(moves, Record.objects.filter(assigned_by_hand=False))
    learn_later(type)


def store(moves: Moves, movable: QuerySet[Record]) -> int:
    """Make the moves on those of the records that are still movable, and count them."""
    count = 0
    for (event, by), ids in moves.items():
        for start in range(0, len(ids), BATCH):
            count += movable.filter(pk__in=ids[start : start + BATCH]).update(event=event, matched_by=by)
    return count


def failures(type: EquipmentType) -> QuerySet[Record]:
    return Record.objects.filter(asset__type=type, kind=Record.Kind.FAILURE, withdrawn=False)


def learn_later(type: EquipmentType) -> None:
    """Queue the learning, if it has anything to assign. A job that still waits will see these records too."""
    if not failures(type).filter(OPEN_TO_LEARNING).exclude(description="").exists() or not type.revisions.exists():
        return
    if not Learning.objects.filter(type=type, status=Learning.Status.QUEUED).exists():
        enqueue(Learning.objects.create(type=type))


def learn_about(type: EquipmentType, new: list[Record]) -> None:
    """After single records come in: learn again only if that could assign them, as each job starts a process."""
    is_open = any(record.event_id is None and record.description for record in new)
    if is_open and Learning.objects.filter(type=type).exclude(precision=None).exists():
        learn_later(type)
