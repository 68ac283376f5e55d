"""Moving assets to another equipment type, with their records."""

from collections.abc import Sequence

from django.db import transaction
from simple_history.utils import bulk_update_with_history

from equipment.common.errors import InputError
from equipment.models import Asset, BasicEvent, EquipmentType, FailureCode, Record, User
from equipment.records.assigning import BATCH, assign_afresh
from equipment.records.writing import correct_many


@transaction.atomic
def move(assets: Sequence[Asset], type: EquipmentType, user: User | None) -> None:
    """A record that a person assigned keeps its fault if the new tree has that label. The rest start afresh."""
    moving = [asset for asset in assets if asset.type_id != type.pk]
    _check(moving, type)
    left = {asset.type_id for asset in moving}
    reason = f"Moved to {type}"[:100]
    for start in range(0, len(moving), BATCH):
        _carry_records(moving[start : start + BATCH], type, user, reason)
    for asset in moving:
        asset.type = type
    bulk_update_with_history(moving, Asset, ["type"], batch_size=200, default_user=user, default_change_reason=reason)
    for pk in left:
        FailureCode.store(type, FailureCode.labels(pk) | FailureCode.labels(type.pk))
    revision = type.revision
    if revision:
        assign_afresh(type, revision.tree)
    for pk in (*left, type.pk):
        EquipmentType.mark_changed(pk)


def _check(assets: list[Asset], type: EquipmentType) -> None:
    taken = set(type.assets.values_list("tag", flat=True))
    busy = set(Asset.objects.filter(inspections__outcome="").values_list("pk", flat=True))
    for asset in assets:
        if asset.tag in taken:
            raise InputError(f"{type} would have two assets with the tag {asset.tag}. Change one of the tags first.")
        if asset.pk in busy:
            raise InputError(f"{asset} has open inspections for the faults of its type. Close or call them off first.")
        taken.add(asset.tag)


def _carry_records(assets: list[Asset], type: EquipmentType, user: User | None, reason: str) -> None:
    records = Record.objects.filter(asset__in=assets)
    records.filter(assigned_by_hand=False).update(event=None, matched_by="")
    counterparts = {event.label.casefold(): event for event in type.events.filter(active=True)}
    for event in BasicEvent.objects.filter(pk__in=records.values("event")):
        counterpart = counterparts.get(event.label.casefold())
        correct_many(records.filter(event=event), user, reason, event=counterpart)
    records.filter(event=None).update(assigned_by_hand=False)
