"""Taking out what an import added."""

from typing import Any

from django.db import connection
from django.db.models import ProtectedError, Q

from equipment.imports.assets import restore_assets
from equipment.models import Asset, EquipmentType, FailureCode, MeterReading, Record, User
from equipment.models.imports import Import


def types_of(batch: Import) -> list[EquipmentType]:
    """Those that it filled, and those that its records have moved to since."""
    with_records = Record.objects.filter(batch=batch).values("asset__type")
    return list(EquipmentType.objects.filter(Q(pk__in=with_records) | Q(pk__in=_filled(batch))))


def take_out(batch: Import, user: User | None) -> list[Asset]:
    """Inside the caller's transaction. Gives the assets that it made and that must stay, as other things name them."""
    reason, types = f"Undid the import of {batch.file_name}", types_of(batch)
    for record in Record.objects.filter(batch=batch, pk__in=Record.history.values("id")):
        _delete_with_history(record, user, reason)
    with connection.cursor() as cursor:  # the ORM would load each row to write a history that it never had
        for model in (Record, MeterReading):
            cursor.execute(f"DELETE FROM {model._meta.db_table} WHERE batch_id = %s", [batch.pk])
    restore_assets(batch, user)
    kept = [asset for asset in Asset.objects.filter(batch=batch) if not _delete_unused(asset, user, reason)]
    for type in types:
        EquipmentType.mark_changed(type.pk)
        if type.pk in batch.preview.get("made_types", []) and _is_bare(type, batch):
            Import.objects.filter(pk=batch.pk).update(type=None)
            _delete_with_history(type, user, reason)
    return kept


def _filled(batch: Import) -> list[int]:
    return [*batch.preview.get("types", []), *filter(None, [batch.type_id])]


def _is_bare(type: EquipmentType, batch: Import) -> bool:
    """Whether nobody has put anything into it, such as the draft of a tree."""
    for relation in EquipmentType._meta.related_objects:
        model: Any = relation.related_model
        rows = model._base_manager.filter(**{relation.field.name: type})
        if model is not FailureCode and (rows.exclude(pk=batch.pk) if model is Import else rows).exists():
            return False
    return True


def _delete_with_history(row: Any, user: User | None, reason: str) -> None:
    row._history_user, row._change_reason = user, reason
    row.delete()


def _delete_unused(asset: Asset, user: User | None, reason: str) -> bool:
    try:
        _delete_with_history(asset, user, reason)
    except ProtectedError:
        return False
    return True
