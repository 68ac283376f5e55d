"""Taking back the last step in the queue, since one click there can change thousands of records."""

import uuid
from collections import defaultdict
from dataclasses import asdict, dataclass, field

from django.db.models import QuerySet

from equipment.assigning import queue
from equipment.common.access import Request
from equipment.models import BasicEvent, EquipmentType, Record
from equipment.records.assigning import BATCH
from equipment.records.writing import correct_many

_KEY = "assigning.last_step"


@dataclass
class Step:
    type: int
    records: list[tuple[int, int | None, bool]]  # each one's pk, and its event and `assigned_by_hand` as they were
    event: int | None = None  # None where they were marked as no failure
    rule: str = ""  # the keyword that was added
    told: str = ""
    token: str = field(default_factory=lambda: uuid.uuid4().hex)  # so that a stale page undoes no later step

    @classmethod
    def before(cls, type: EquipmentType, records: QuerySet[Record]) -> "Step":
        return cls(type.pk, list(records.values_list("pk", "event", "assigned_by_hand")))


def remember(request: Request, step: Step) -> None:
    request.session[_KEY] = asdict(step)


def last_step(request: Request, type: EquipmentType) -> Step | None:
    stored = request.session.get(_KEY)
    return Step(**stored) if stored and stored["type"] == type.pk else None


def undo(request: Request, type: EquipmentType, token: str) -> int | None:
    """Put back the step's records, but for those corrected since, and count them. None if it is not the last step."""
    if (step := last_step(request, type)) is None or step.token != token:
        return None
    del request.session[_KEY]
    tree = queue.locked_tree(type)
    event = BasicEvent.objects.filter(pk=step.event).first() if step.event else None
    if event and step.rule in (rules := queue.keywords_of(tree, event)):
        tree = queue.with_keywords(tree, {event: tuple(rule for rule in rules if rule != step.rule)})
        queue.publish_keywords(type, tree, request.user, f"Keyword “{step.rule}” taken back")
    earlier: dict[tuple[int | None, bool], list[int]] = defaultdict(list)
    for pk, old_event, by_hand in step.records:
        earlier[old_event, by_hand].append(pk)
    count = 0
    for (old_event, by_hand), ids in earlier.items():
        for start in range(0, len(ids), BATCH):
            batch = Record.objects.filter(pk__in=ids[start : start + BATCH])
            if event:
                restored = {"event_id": old_event, "assigned_by_hand": by_hand}
                count += correct_many(batch.filter(event=event), request.user, "Undone", **restored)
            else:
                other = batch.filter(kind=Record.Kind.OTHER)
                count += correct_many(other, request.user, "Undone", kind=Record.Kind.FAILURE)
    return count
