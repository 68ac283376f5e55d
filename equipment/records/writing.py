"""Writing maintenance records: the path that forms, plans and the API share."""

from collections.abc import Iterable

from django.db import IntegrityError, transaction
from django.db.models import QuerySet
from django.dispatch import Signal
from django.utils import timezone

from equipment.common.access import ENGINEERS, may
from equipment.models import EquipmentType, Record, User
from equipment.records import repairs
from equipment.records.assigning import BATCH, event_finder, learn_about, learn_later

withdrawal_changed = Signal()  # with `records`, `user` and `reason`, once they are withdrawn or restored


def add(record: Record, user: User | None) -> tuple[Record, bool]:
    """Validate and store a new record. One whose `external_id` is known gives back the stored one, and False."""
    record.full_clean(exclude=["batch", "created_by"], validate_constraints=False)
    record.created_by = record._history_user = user  # type: ignore[attr-defined]
    record.assigned_by_hand = record.event is not None
    if record.event is None and (record.description or record.code):
        record.event, record.matched_by = event_finder(record.asset.type)(record.description, record.code)
    repairs.give_owners([record], user)
    try:
        with transaction.atomic():
            record.save()
            repairs.note_added([record], user)
    except IntegrityError:
        if not record.external_id:
            raise
        return Record.objects.get(external_id=record.external_id), False
    learn_about(record.asset.type, [record])
    return record, True


def may_correct(user: User, record: Record) -> bool:
    """An engineer may change any record, and others those that they entered by hand."""
    return may(user, ENGINEERS) or (record.created_by_id == user.pk and record.batch_id is None)


@transaction.atomic
def correct(record: Record, user: User | None, reason: str = "") -> None:
    """Validate and store a changed record, keeping the old values and who changed them."""
    record.full_clean(exclude=["batch", "created_by"], validate_constraints=False)
    stored = Record.objects.select_related("asset").get(pk=record.pk)
    _keep_originals([stored])
    record.assigned_by_hand = stored.assigned_by_hand or record.event_id != stored.event_id
    if record.code != stored.code and not record.assigned_by_hand:
        record.event, record.matched_by = event_finder(record.asset.type)(record.description, record.code)
    record._history_user, record._change_reason = user, reason  # type: ignore[attr-defined]
    if record.kind != Record.Kind.FAILURE:
        record.repaired, record.found_by_inspection = True, False
    if not record.repaired:
        record.repaired_at, record.repaired_by, record.repair_note = None, None, ""
    repairs.give_owners([record], user)
    with repairs.watching(Record.objects.filter(pk=record.pk), user):
        record.save()
    EquipmentType.mark_changed(stored.type_pk)  # it may have moved to an asset of another type
    if record.event_id != stored.event_id:
        learn_later(record.asset.type)


@transaction.atomic
def correct_many(records: QuerySet[Record], user: User | None, reason: str = "", **values: object) -> int:
    """Give many records the same `event`, `kind` or `withdrawn`, with history as `correct` keeps it."""
    if "event" in values:
        values["assigned_by_hand"] = True
    ids = list(records.values_list("pk", flat=True))
    types = set(records.order_by().values_list("asset__type", flat=True).distinct())
    for start in range(0, len(ids), BATCH):
        batch = Record.objects.filter(pk__in=ids[start : start + BATCH])
        _keep_originals(batch.all())
        with repairs.watching(batch, user):
            batch.update(**values)
        Record.history.bulk_history_create(batch.all(), update=True, default_user=user, default_change_reason=reason)
        if "withdrawn" in values:
            repairs.follow_withdrawals(batch, user, reason)
            withdrawal_changed.send(Record, records=batch, user=user, reason=reason)
    for pk in types:
        EquipmentType.mark_changed(pk)
    return len(ids)


def _keep_originals(records: Iterable[Record]) -> None:
    """Imported records have no history until their first change, so write down how they came in."""
    records = list(records)
    kept = set(Record.history.filter(id__in=[record.pk for record in records]).values_list("id", flat=True))
    Record.history.bulk_history_create(
        [record for record in records if record.pk not in kept],
        default_change_reason="As imported",
        default_date=timezone.now(),
    )
