"""Importing assets. A new tag makes an asset, and a known one takes the values that its row fills in."""

from copy import copy
from dataclasses import replace
from datetime import date, datetime
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import Min
from django.utils import timezone
from simple_history.utils import bulk_update_with_history

from equipment.imports.choices import Choices
from equipment.imports.plans import Key, Plan
from equipment.models import Asset, Record
from equipment.models.imports import Import, ImportFile
from equipment.sheets.entries import Conventions
from equipment.sheets.layouts import ASSETS
from equipment.sheets.table import Table

FIELDS = [field.name for field in ASSETS.fields if field.name not in ("asset", "tag_start", "equipment_type")]

_EMPTY_TAGS = ["-", "NULL", "null", "N/A"]


class AssetsPlan(Plan):
    layout = ASSETS
    nouns = ("asset", "assets")
    zeros_matter = True

    def __init__(self, batch: Import, table: Table, choices: Choices, usual: Conventions) -> None:
        # A register lists only what exists, so there a tag such as 0 is no placeholder.
        super().__init__(batch, table, replace(choices, placeholders=choices.placeholders or _EMPTY_TAGS), usual)

    def sort_rows(self) -> None:
        for name in FIELDS:
            self.values[name] = [value.date() if isinstance(value, datetime) else value for value in self.values[name]]
            self.validate(Asset, name)
        self.validate(Asset, "tag", "asset")
        self.group_rows()
        first_rows: dict[Key, int] = {}
        for index in self.entries.usable():
            found = self.find_asset(self.keys[index])
            first = first_rows.setdefault((found.type.name, found.tag), index)
            if first != index and self._filled(first) != self._filled(index):
                cause = f"row {self.entries.table.row_numbers[first]} has the same tag and other values"
                self.entries.reject(index, self.entries.column_of("asset"), cause)
            elif first != index or (found.pk and not self._changes(found, index)):
                self.known += 1
            else:
                self._take(index, copy(found))
        self._warn_of_earlier_records()

    def facts(self) -> dict[str, Any]:
        return {"updated": len(self.new) - len(self.new_assets())}

    def store(self) -> None:
        changed = {index: self.asset_of(index) for index in self.new if self.asset_of(index).pk}
        before = {index: self.find_asset(self.keys[index]) for index in changed}
        overwritten = {
            asset.pk: {
                name: [_plain(getattr(before[index], name)), _plain(value)]
                for name, value in self._changes(before[index], index).items()
            }
            for index, asset in changed.items()
        }
        self.create_assets()
        _update(list(changed.values()), self.batch.created_by, f"From {self.batch.file_name}")
        ImportFile.objects.filter(batch=self.batch).update(overwritten=overwritten)

    def _filled(self, index: int) -> dict[str, Any]:
        return {name: self.values[name][index] for name in FIELDS if self.values[name][index] not in (None, "")}

    def _changes(self, asset: Asset, index: int) -> dict[str, Any]:
        return {name: value for name, value in self._filled(index).items() if getattr(asset, name) != value}

    def _take(self, index: int, asset: Asset) -> None:
        for name, value in self._filled(index).items():
            setattr(asset, name, value)
        try:
            asset.clean()
        except ValidationError as error:
            name, messages = next(iter(error.message_dict.items()))
            self.entries.reject(index, self.entries.column_of(name), messages[0])
        else:
            self.assets[self.keys[index]] = asset
            self.new.append(index)

    def _warn_of_earlier_records(self) -> None:
        types = [type for type in self.changed_types() if type.pk]
        records = Record.objects.filter(asset__type__in=types, withdrawn=False).order_by()
        firsts = {pk: timezone.localdate(at) for pk, at in records.values_list("asset").annotate(first=Min("at"))}
        late = [
            index
            for index in self.new
            if (start := self.values["in_service_from"][index]) and start > firsts.get(self.asset_of(index).pk, start)
        ]
        self.entries.warn(
            late, self.entries.column_of("in_service_from"), "the asset has records from before this date"
        )


def restore_assets(batch: Import, user: Any) -> None:
    """Put back the values that an import overwrote, except those that someone has changed since."""
    overwritten = ImportFile.objects.filter(batch=batch).values_list("overwritten", flat=True).first() or {}
    restored = []
    for pk, asset in Asset.objects.in_bulk(list(map(int, overwritten))).items():
        for name, (old, new) in overwritten[str(pk)].items():
            if _plain(getattr(asset, name)) == new:
                setattr(asset, name, Asset._meta.get_field(name).to_python(old))  # type: ignore[union-attr]
        restored.append(asset)
    _update(restored, user, f"Undid the import of {batch.file_name}")


def _update(assets: list[Asset], user: Any, reason: str) -> None:
    if assets:
        bulk_update_with_history(assets, Asset, FIELDS, batch_size=200, default_user=user, default_change_reason=reason)


def _plain(value: Any) -> Any:
    return value.isoformat() if isinstance(value, date) else value
