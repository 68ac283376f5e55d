"""What an import would do. The preview shows a plan and the commit stores one, so they cannot disagree."""

from collections import Counter
from dataclasses import replace
from datetime import UTC, datetime
from typing import Any, ClassVar

from django.core.exceptions import ValidationError
from django.db import models
from django.utils import timezone
from simple_history.utils import bulk_create_with_history

from equipment.imports import splitting
from equipment.imports.choices import Choices
from equipment.imports.register import Register
from equipment.models import Asset, EquipmentType
from equipment.models.imports import Import
from equipment.sheets.entries import Conventions, Entries
from equipment.sheets.fields import Layout
from equipment.sheets.rows import read_entries
from equipment.sheets.table import Problem, Table, quoted

Key = tuple[str, str]  # a row's group, which gives its type, and its tag as the file writes it


class Plan:
    """A subclass sorts the usable rows into `new` and `known` ones, and stores the new."""

    layout: ClassVar[Layout]
    nouns: ClassVar[tuple[str, str]]
    zeros_matter: ClassVar[bool] = False  # in tags

    def __init__(self, batch: Import, table: Table, choices: Choices, usual: Conventions) -> None:
        self.batch, self.choices = batch, choices
        self.register = Register(batch.type, zeros_matter=self.zeros_matter)
        self.entries = self._read(table, usual)
        self.values = self.entries.values
        self.choices = self._completed(self.choices)
        self.keys: list[Key] = []
        self.assets: dict[Key, Asset] = {}  # unsaved where it is new
        self.unknown_tags: Counter[str] = Counter()
        self.repeats: dict[int, int] = {}
        self.new: list[int] = []
        self.known = 0
        # What must be settled before a commit, by the name of the choice that settles it.
        self.obstacles = {name: sentence(str(question)) for name, question in self.entries.questions.items()}
        if table.rival_sheets:
            self.obstacles["sheet"] = "Several sheets hold such a table, and may repeat each other. Say which to read."
        if self.entries.filtered and not (self.entries.usable() or self.entries.undecided or self.entries.rejected):
            self.obstacles["where"] = "The filter leaves no row. Its pattern must fit the whole cell."
        missing = self.entries.missing(self.layout)
        if missing:
            self.obstacles["columns"] = f"Say which column holds the {missing[0].label.lower()}."
        else:
            self.sort_rows()
        self.entries.sort_problems()

    def sort_rows(self) -> None:
        raise NotImplementedError

    def prepare(self) -> None:
        """Do the slow part of storing, before the transaction begins."""

    def store(self) -> None:
        """Write the rows, inside the caller's transaction."""
        raise NotImplementedError

    def facts(self) -> dict[str, Any]:
        """What this kind of import adds to the preview."""
        return {}

    def _read(self, table: Table, usual: Conventions) -> Entries:
        choices = self.choices
        stated = Conventions(choices.date_order, choices.decimal, choices.downtime_unit, choices.placeholders)
        entries = read_entries(table, self.layout, choices.columns, stated, usual, choices.where or ())
        if choices.placeholders is None and entries.placeholders:
            # A tag that an asset already has is no placeholder.
            stored = Asset.objects.filter(type=self.batch.type) if self.batch.type else Asset.objects.all()
            real = set(stored.filter(tag__in=list(entries.placeholders)).values_list("tag", flat=True))
            if real:
                self.choices = replace(choices, placeholders=[tag for tag in entries.placeholders if tag not in real])
                return self._read(table, usual)
        return entries

    def _completed(self, choices: Choices) -> Choices:
        type = self.batch.type
        has_assets = type is not None and bool(self.register.assets_of(type).exact)
        choices = replace(
            choices,
            columns=self.entries.columns,
            keep_repeats=choices.keep_repeats is not False,
            create_assets=not has_assets if choices.create_assets is None else choices.create_assets,
        )
        if type:
            return replace(choices, split=None, type_name=None, type_names={})
        split = choices.split or splitting.proposed_split(self.entries)
        unsplit_name = splitting.name_from_file(self.batch.file_name)
        return replace(choices, split=split, type_name=choices.type_name or unsplit_name)

    def group_rows(self) -> None:
        groups = splitting.groups_of(self.entries, self.choices.split or splitting.WHOLE)
        self.keys = list(zip(groups, self.values["asset"], strict=True))
        count = len({groups[index] for index in self.entries.usable()})
        if count > splitting.MOST_TYPES:
            self.obstacles["split"] = f"That makes {count:,} equipment types, and the limit is {splitting.MOST_TYPES}."
            self.entries.undecided.update(self.entries.usable())
        elif self.batch.type is None:
            for name in sorted(set(map(self.choices.type_of, set(groups)))):
                type = self.register.type_named(name)
                if type.pk and type.name != name:
                    self.entries.warnings.append(Problem(None, None, f"{quoted(name)} was taken as the type {type}"))

    def find_asset(self, key: Key) -> Asset:
        group, tag = key
        return self.register.asset(self.choices.type_of(group), tag)

    def find_assets(self) -> None:
        """Give each row its asset, and reject the rows that have none."""
        entries, column = self.entries, self.entries.column_of("asset")
        if column is None:
            if not self.choices.asset_tag:
                self.obstacles["asset_tag"] = "No column names the asset. Say which asset all these rows are about."
                entries.undecided.update(entries.usable())
                return
            self.values["asset"] = [self.choices.asset_tag] * len(entries.table.rows)
        entries.filtered |= entries.untagged - entries.rejected
        entries.undecided -= entries.filtered
        tags = self.values["asset"]
        self.validate(Asset, "tag", "asset")
        self.group_rows()
        for key, count in Counter(self.keys[index] for index in entries.usable() if tags[index]).items():
            asset = self.assets[key] = self.find_asset(key)
            if asset.pk is None:
                self.unknown_tags[asset.tag] += count
            if asset.tag != key[1]:
                entries.warnings.append(Problem(None, column, f"{quoted(key[1])} was taken as the asset {asset.tag}"))
        may_create = self.choices.create_assets or column is None
        for index in entries.usable():
            if not tags[index]:
                entries.reject(index, column, "the asset is missing")
            elif not may_create and self.asset_of(index).pk is None:
                entries.reject(index, column, f"{self.asset_of(index).type} has no asset {quoted(tags[index])}")

    def validate(self, model: type[models.Model], model_field: str, name: str | None = None) -> None:
        """Hold a field's values to the model's own limits, as a form would."""
        values, column = self.values[name or model_field], self.entries.column_of(name or model_field)
        field: Any = model._meta.get_field(model_field)
        faults = {}
        for value in set(values) - {None, ""}:
            try:
                field.run_validators(value)
            except ValidationError as error:
                faults[value] = f"{quoted(value)} cannot be stored. {error.messages[0]}"
        for index in self.entries.usable() if faults else ():
            if values[index] in faults:
                self.entries.reject(index, column, faults[values[index]])

    def localise_dates(self) -> None:
        """A time with no zone is the plant's."""
        zone = timezone.get_current_timezone()
        self.values["date"] = [
            moment.replace(tzinfo=zone) if isinstance(moment, datetime) and not moment.tzinfo else moment
            for moment in self.values["date"]
        ]

    def without_repeats(self) -> list[int]:
        """The usable rows, less those that repeat an earlier one if the user wants them out."""
        usable = self.entries.usable()
        self.repeats = self.entries.repeats(usable)
        return usable if self.choices.keep_repeats else [index for index in usable if index not in self.repeats]

    def asset_of(self, index: int) -> Asset:
        return self.assets[self.keys[index]]

    def moment_of(self, index: int) -> datetime:
        """In UTC, as it is stored. A local time in the hour when the clocks change equals no time in another zone."""
        return self.values["date"][index].astimezone(UTC)

    def changed_assets(self) -> list[Asset]:
        """Those that the new rows are about."""
        assets = (self.assets[key] for key in dict.fromkeys(self.keys[index] for index in self.new))
        return list({(asset.type.name, asset.tag): asset for asset in assets}.values())

    def changed_types(self) -> list[EquipmentType]:
        return list({asset.type.name: asset.type for asset in self.changed_assets()}.values())

    def new_assets(self) -> list[Asset]:
        return [asset for asset in self.changed_assets() if asset.pk is None]

    def create_assets(self) -> None:
        """With their types, where those are new too."""
        user, reason = self.batch.created_by, f"From {self.batch.file_name}"
        for type in self.changed_types():
            if type.pk is None:
                type._history_user, type._change_reason = user, reason
                type.save()
        assets = self.new_assets()
        for asset in assets:
            asset.type, asset.batch = asset.type, self.batch  # the type has its key only now
        bulk_create_with_history(assets, Asset, default_user=user, default_change_reason=reason)


def sentence(text: str) -> str:
    return text[:1].upper() + text[1:] + ("" if text.endswith(".") else ".")
