"""Giving stored records their failure codes, and the codes their labels, with no new import."""

from collections import defaultdict
from typing import Any

from django import forms
from django.db import transaction
from django.db.models import QuerySet

from equipment.common.errors import InputError
from equipment.imports.uploading import SheetField
from equipment.models import EquipmentType, FailureCode, Record, User
from equipment.models.imports import Import
from equipment.records.assigning import BATCH, assign_afresh
from equipment.sheets.code_books import labels_for, read_code_book
from equipment.sheets.parsed import says_nothing

_SAMPLE = 2_000  # records, whose columns are offered


class CodesForm(forms.Form):
    column = forms.ChoiceField(
        label="Take the codes from the column",
        required=False,
        help_text="For the records that have no code. The next file like theirs is read this way too.",
    )
    code_book = SheetField(required=False, help_text="A sheet that says what each failure code means.")

    def __init__(self, type: EquipmentType, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        examples: dict[str, str] = {}
        for cells in _uncoded(type).values_list("other_columns", flat=True)[:_SAMPLE]:
            examples = (cells or {}) | examples
        options = [(name, f"{name}, such as {examples[name][:40]}") for name in sorted(examples)]
        self.fields["column"].choices = [("", "No column"), *options]  # type: ignore[attr-defined]


@transaction.atomic
def recode(type: EquipmentType, column: str, book: tuple[str, bytes] | None, user: User | None) -> int:
    """Gives the number of records that gained a code."""
    if not column and not book:
        raise InputError("Choose a column, a code book, or both.")
    count = _take_codes(type, column) if column else 0
    if book:
        used = set(Record.objects.filter(asset__type=type).order_by().values_list("code", flat=True).distinct()) - {""}
        listed = read_code_book(*book, used)
        FailureCode.store(type, listed | labels_for(used, listed))
    revision = type.revision
    if revision:
        assign_afresh(type, revision.tree)
    sources = " and ".join(filter(None, [column and f"the column {column}", book and book[0]]))
    type._history_user, type._change_reason = user, f"Failure codes from {sources}"[:100]  # type: ignore[attr-defined]
    type.save()
    return count


def _uncoded(type: EquipmentType) -> QuerySet[Record]:
    return Record.objects.filter(asset__type=type, code="", other_columns__isnull=False)


def _take_codes(type: EquipmentType, column: str) -> int:
    by_code, batches = defaultdict(list), set()
    for pk, batch, cells in _uncoded(type).order_by().values_list("pk", "batch", "other_columns"):
        code = (cells or {}).get(column, "")
        if not says_nothing(code):
            by_code[code[:255]].append(pk)
            batches.add(batch)
    for code, pks in by_code.items():
        for start in range(0, len(pks), BATCH):
            Record.objects.filter(pk__in=pks[start : start + BATCH]).update(code=code)
    for each in Import.objects.filter(pk__in=batches):
        uses = zip(each.preview["header"], each.choices["columns"], strict=True)
        columns = ["code" if name == column and not use else use for name, use in uses]
        Import.objects.filter(pk=each.pk).update(choices=each.choices | {"columns": columns})
    return sum(map(len, by_code.values()))
