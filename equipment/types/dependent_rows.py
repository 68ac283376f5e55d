"""What hangs on a basic event: its records, and the rows of any app that point to it.

A foreign key to BasicEvent that has a reverse name is a dependent row, and follows when its event is removed. One
without (`related_name="+"`), and any on a frozen row, tells of the past and is left as it is.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from contextlib import suppress
from typing import Any, NamedTuple

from django.db import IntegrityError, transaction
from django.db.models import Count

from equipment.common.errors import InputError
from equipment.models import BasicEvent, EquipmentType, Record, User
from equipment.models.frozen import Frozen
from equipment.records.writing import correct_many
from equipment.trees import Tree
from equipment.trees.wording import some

Moves = Mapping[str, str]  # from a removed event's id to the id of the event that takes over its dependent rows


class Attached(NamedTuple):
    event: BasicEvent
    summary: str  # "12 records and 3 answers"


def attached(type: EquipmentType, keys: Iterable[str]) -> list[Attached]:
    """Those of the events with these ids that have dependent rows."""
    wanted = set(keys)
    events = [event for event in BasicEvent.objects.filter(type=type) if event.key in wanted]
    counts: dict[int, list[str]] = defaultdict(list)
    for model, field in _relations() if events else ():
        narrowed = {f"{field}__in": events} if len(events) < 500 else {f"{field}__type": type}
        rows = model._default_manager.filter(**narrowed).order_by()
        for pk, count in rows.values_list(field).annotate(Count("pk")):
            counts[pk].append(
                f"{count:,} {model._meta.verbose_name if count == 1 else model._meta.verbose_name_plural}"
            )
    return [Attached(event, some(counts[event.pk])) for event in events if event.pk in counts]


def orphaned_by(type: EquipmentType, tree: Tree) -> list[Attached]:
    """The events with dependent rows that would stop being causes if this tree were published."""
    active = BasicEvent.objects.filter(type=type, active=True).values_list("key", flat=True)
    return attached(type, set(active) - {tree.events[name].id for name in tree.causes})


def move(type: EquipmentType, moves: Moves, user: User | None) -> None:
    """Call this once the new revision's events are stored."""
    events = {event.key: event for event in BasicEvent.objects.filter(type=type)} if moves else {}
    for old, new in moves.items():
        source, target = events.get(old), events.get(new)
        if not (source and target) or source.active or not target.active:
            raise InputError("Records and answers can only move from a removed event to one that is in the tree.")
        for model, field in _relations():
            rows = model._default_manager.filter(**{field: source})
            if model is Record:
                correct_many(rows, user, f"{source} was removed from the tree"[:100], event=target)
                continue
            for pk in list(rows.values_list("pk", flat=True)):
                # Where the target has such a row already, as with one expert's answers on both events, its own stands.
                with suppress(IntegrityError), transaction.atomic():
                    rows.filter(pk=pk).update(**{field: target})


def _relations() -> list[tuple[Any, str]]:
    found = [(relation.related_model, relation.field.name) for relation in BasicEvent._meta.related_objects]
    return [(model, field) for model, field in found if not issubclass(model, Frozen)]
