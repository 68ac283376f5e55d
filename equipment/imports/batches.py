"""The life of an import: upload, choose, commit, undo. Each raises InputError where it cannot be done."""

from contextlib import suppress
from dataclasses import asdict, replace
from typing import Any

from django.db import IntegrityError, connection, transaction
from django.db.models import ProtectedError, Q
from django.db.models.functions import Coalesce, Length
from django.utils import timezone

from equipment.common.errors import InputError
from equipment.imports.assets import AssetsPlan
from equipment.imports.choices import (
    Choices,
    carried_over,
    earlier_batches,
    signature_of,
    usual_conventions,
    usual_encoding,
)
from equipment.imports.plans import Plan
from equipment.imports.previews import pack_rejected, preview_of, unpack_rejected
from equipment.imports.readings import ReadingsPlan
from equipment.imports.records import RecordsPlan
from equipment.imports.splitting import WHOLE
from equipment.imports.undoing import take_out
from equipment.jobs import enqueue, run_here
from equipment.models import Asset, EquipmentType, User
from equipment.models.imports import Import, ImportFile
from equipment.models.jobs import JobStoppedError
from equipment.sheets import limits
from equipment.sheets.stacking import read_sheets
from equipment.sheets.table import Table
from equipment.sheets.workbooks import is_workbook

PLANS: dict[str, type[Plan]] = {plan.layout.name: plan for plan in (RecordsPlan, AssetsPlan, ReadingsPlan)}

_QUICK_BYTES = 1_000_000  # a text file up to this size is previewed while the user waits
_IMPORT_LOCKS = 4001  # any number that no other advisory lock in the database uses
_DRAFT: list[str] = [Import.Status.NEW, Import.Status.FAILED, Import.Status.CANCELLED]


def upload(
    equipment_type: EquipmentType | None,
    content: str,
    file_name: str,
    data: bytes,
    user: User | None,
    code_book: tuple[str, bytes] | None = None,
) -> Import:
    """Store a file and start on its preview, which is there once the import is no longer active.

    With no type, the file goes to a new one or is split into several. A code book is its file's name and content.
    """
    try:
        limits.check_bytes(len(data))
    except InputError as error:
        raise InputError(f"{file_name}: {error}") from None
    book_name, book = code_book or ("", None)
    with transaction.atomic():
        batch = Import.objects.create(type=equipment_type, content=content, file_name=file_name[-255:], created_by=user)
        ImportFile.objects.create(batch=batch, data=data, code_book_name=book_name[-255:], code_book=book)
    choose(batch, Choices())
    return batch


def choose(batch: Import, choices: Choices) -> None:
    """Preview the file again with these choices."""
    _reopen(batch, choices, committing=False)
    size = Length("data") + Coalesce(Length("code_book"), 0)
    small = ImportFile.objects.alias(size=size).filter(batch=batch, size__lte=_QUICK_BYTES).first()
    # A small workbook can unpack to a large one.
    if small and not any(is_workbook(bytes(data or b"")) for data in (small.data, small.code_book)):
        run_here(batch)
    else:
        enqueue(batch)


def commit(batch: Import, choices: Choices, user: User | None) -> None:
    """Queue the storing of the rows. The job fails, storing nothing, if the choices leave anything open."""
    with transaction.atomic():
        _reopen(batch, choices, committing=True, created_by=user)
        enqueue(batch)


def discard(batch: Import) -> None:
    if not Import.objects.filter(pk=batch.pk, status__in=_DRAFT).only("pk").delete()[0]:
        raise InputError("Only a file that has not been imported can be discarded.")


def rejected_rows(batch: Import) -> list[list[Any]]:
    """The header, then each rejected row with its number and cause. Empty before the first preview."""
    packed = ImportFile.objects.filter(batch=batch).values_list("rejected_rows", flat=True).first()
    return unpack_rejected(bytes(packed)) if packed else []


def undo(batch: Import, user: User | None) -> list[Asset]:
    """Take out all that an import added. Gives the assets it made that must stay, since other things name them."""
    try:
        with transaction.atomic():
            _lock(batch)
            stored = Import.objects.filter(pk=batch.pk, status=Import.Status.FINISHED, undone_at=None)
            if not stored.update(undone_at=timezone.now(), undone_by=user):
                raise InputError("This import is not stored, so there is nothing to undo.")
            kept = take_out(batch, user)
    except (IntegrityError, ProtectedError):
        raise InputError("Other things now depend on these records, so the import cannot be undone.") from None
    batch.refresh_from_db()
    return kept


def later_overlaps(batch: Import) -> list[Import]:
    """The later imports that may have left rows out because this one had stored them."""
    alike = Import.objects.filter(content=batch.content, status=Import.Status.FINISHED)
    if batch.type:
        alike = alike.filter(Q(type=batch.type) | Q(type=None))
    return list(alike.filter(undone_at=None, finished_at__gt=batch.finished_at, preview__known__gt=0))


def perform(batch: Import) -> None:
    """The job: a preview, or a commit."""
    batch.report(0.05, "Reading the file")
    choices = Choices(**batch.choices)
    table = _read(batch, choices)
    if table.guessed_encoding and (usual := usual_encoding(earlier_batches(batch, signature_of(table)))):
        with suppress(InputError):
            table, choices = _read(batch, told := replace(choices, encoding=usual)), told
    batch.report(0.3, f"Checking {len(table.rows):,} rows")
    state = _state(batch)
    plan = _plan(batch, table, choices)
    if not batch.committing:
        with transaction.atomic():
            if not batch.move([Import.Status.RUNNING], status=Import.Status.NEW, **_keep_account(plan)):
                raise JobStoppedError
        return
    _refuse_if_open(plan)
    batch.report(0.5, "Matching the codes and texts to the tree" if batch.content == "records" else "Preparing")
    plan.prepare()
    batch.report(0.8, f"Storing {len(plan.new):,} {plan.nouns[len(plan.new) != 1]}")
    with transaction.atomic():
        if _lock(batch) != state:  # something was stored meanwhile, perhaps these very rows
            plan = _plan(batch, table, choices)
            _refuse_if_open(plan)
        _store(plan)


def _store(plan: Plan) -> None:
    account, types = _keep_account(plan), plan.changed_types()
    new_types = [type for type in types if type.pk is None]
    plan.store()
    account["preview"] |= {"types": [type.pk for type in types], "made_types": [type.pk for type in new_types]}
    if plan.choices.split == WHOLE and len(types) == 1:
        account["type"] = types[0]
    plan.batch.finish(added=len(plan.new), **account)
    for type in types:
        EquipmentType.mark_changed(type.pk)


def _reopen(batch: Import, choices: Choices, **values: Any) -> None:
    if not batch.move(_DRAFT, status=Import.Status.NEW, error="", choices=asdict(choices), **values):
        raise InputError("This file is being read, or has been imported already.")


def _read(batch: Import, choices: Choices) -> Table:
    data = bytes(ImportFile.objects.values_list("data", flat=True).get(batch=batch))
    sheets = [choices.sheet] if choices.sheet else []
    knows = PLANS[batch.content].layout.knows
    return read_sheets(batch.file_name, data, knows, sheets, choices.header_row, choices.encoding)


def _plan(batch: Import, table: Table, choices: Choices) -> Plan:
    earlier = earlier_batches(batch, signature_of(table))
    choices = carried_over(batch, choices, table, earlier)
    return PLANS[batch.content](batch, table, choices, usual_conventions(earlier))


def _refuse_if_open(plan: Plan) -> None:
    if plan.obstacles:
        raise InputError("\n".join(plan.obstacles.values()))


def _keep_account(plan: Plan) -> dict[str, Any]:
    """Store the rejected rows, and give the import's fields that tell of this plan."""
    ImportFile.objects.filter(batch=plan.batch).update(rejected_rows=pack_rejected(plan.entries))
    return {"preview": preview_of(plan), "choices": asdict(plan.choices), "signature": signature_of(plan.entries.table)}


def _lock(batch: Import) -> object:
    """Hold off the type's other imports until the transaction ends, and give its state. With no type, hold off all.

    A lock on the type's row would hold up every failure report too. SQLite has only one writer in any case.
    """
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            if batch.type_id:
                cursor.execute("SELECT pg_advisory_xact_lock_shared(%s, 0)", [_IMPORT_LOCKS])
            cursor.execute("SELECT pg_advisory_xact_lock(%s, %s)", [_IMPORT_LOCKS, batch.type_id or 0])
    return _state(batch)


def _state(batch: Import) -> object:
    types = EquipmentType.objects.filter(pk=batch.type_id) if batch.type_id else EquipmentType.objects.all()
    return set(types.values_list("state", flat=True))
