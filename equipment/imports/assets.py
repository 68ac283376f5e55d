"""Importing assets. A new tag makes an asset, and a known one takes the values that its row fills in."""

from copy import copy
from datetime import date, datetime
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import Min
from django.utils import timezone
from simple_history.utils import bulk_update_with_history

from equipment.imports.plans import Plan, TagFinder
from equipment.models import Asset, Record
from equipment.models.imports import Import, ImportFile
from equipment.sheets.layouts import ASSETS

FIELDS = [field.name for field in ASSETS.fields if field.name not in ("asset", "tag_start", "name", "equipment_type")]


class AssetsPlan(Plan):
    layout = ASSETS
    nouns = ("asset", "assets")

    def sort_rows(self) -> None:
        for name in FIELDS:
            self.values[name] = [value.date() if isinstance(value, datetime) else value for value in self.values[name]]
            self.validate(Asset, name)
        self.validate(Asset, "tag", "asset")
        finder = TagFinder(self.stored_assets, zeros_matter=True)
        first_rows: dict[str, int] = {}
        for index in self.entries.usable():
            tag = self.values["asset"][index]
            found = finder.find(tag) or finder.add(Asset(type=self.batch.type, tag=tag))
            first = first_rows.setdefault(found.tag, index)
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
        overwritten = {
            asset.pk: {
                name: [_plain(getattr(self.stored_assets[asset.tag], name)), _plain(value)]
                for name, value in self._changes(self.stored_assets[asset.tag], index).items()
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
            self.assets[self.values["asset"][index]] = asset
            self.new.append(index)

    def _warn_of_earlier_records(self) -> None:
        records = Record.objects.filter(asset__type=self.batch.type, withdrawn=False).order_by()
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
