"""What an import would do. The preview shows a plan and the commit stores one, so they cannot disagree."""

import re
from collections import Counter, defaultdict
from dataclasses import replace
from datetime import UTC, datetime
from typing import Any, ClassVar

from django.core.exceptions import ValidationError
from django.db import models
from django.utils import timezone
from simple_history.utils import bulk_create_with_history

from equipment.imports.choices import Choices
from equipment.models import Asset
from equipment.models.imports import Import
from equipment.sheets.entries import Conventions, Entries
from equipment.sheets.fields import Layout
from equipment.sheets.rows import read_entries
from equipment.sheets.table import Problem, Table, quoted


class Plan:
    """A subclass sorts the usable rows into `new` and `known` ones, and stores the new."""

    layout: ClassVar[Layout]
    nouns: ClassVar[tuple[str, str]]

    def __init__(self, batch: Import, table: Table, choices: Choices, usual: Conventions) -> None:
        self.batch = batch
        stated = Conventions(choices.date_order, choices.decimal)
        self.entries: Entries = read_entries(table, self.layout, choices.columns, stated, usual)
        self.values = self.entries.values
        self.stored_assets = {asset.tag: asset for asset in Asset.objects.filter(type=batch.type)}
        self.choices = replace(
            choices,
            columns=self.entries.columns,
            keep_repeats=choices.keep_repeats is not False,
            create_assets=not self.stored_assets if choices.create_assets is None else choices.create_assets,
        )
        self.assets: dict[str, Asset] = {}  # by the tag as the file writes it; unsaved where it is new
        self.unknown_tags: Counter[str] = Counter()
        self.repeats: dict[int, int] = {}
        self.new: list[int] = []
        self.known = 0
        # What must be settled before a commit, by the name of the choice that settles it.
        self.obstacles = {name: sentence(str(question)) for name, question in self.entries.questions.items()}
        if table.rival_sheets:
            self.obstacles["sheet"] = "Several sheets hold such a table. Choose one, and import the others afterwards."
        if missing := self.entries.missing(self.layout):
            self.obstacles["columns"] = f"Say which column holds the {missing[0].label.lower()}."
        else:
            self.sort_rows()
        self.entries.problems.sort(key=lambda problem: problem.row or 0)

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

    def find_assets(self) -> None:
        """Give each row its asset, and reject the rows that have none."""
        entries, column = self.entries, self.entries.column_of("asset")
        if column is None:
            if not self.choices.asset_tag:
                self.obstacles["asset_tag"] = "No column names the asset. Say which asset all these rows are about."
                entries.undecided.update(entries.usable())
                return
            self.values["asset"] = [self.choices.asset_tag] * len(entries.table.rows)
        tags = self.values["asset"]
        self.validate(Asset, "tag", "asset")
        finder = TagFinder(self.stored_assets)
        for tag, count in Counter(tags[index] for index in entries.usable() if tags[index]).items():
            asset = self.assets[tag] = finder.find(tag) or finder.add(Asset(type=self.batch.type, tag=tag))
            if asset.pk is None:
                self.unknown_tags[asset.tag] += count
            if asset.tag != tag:
                entries.warnings.append(Problem(None, column, f"{quoted(tag)} was taken as the asset {asset.tag}"))
        may_create = self.choices.create_assets or column is None
        for index in entries.usable():
            if not tags[index]:
                entries.reject(index, column, "the asset is missing")
            elif self.assets[tags[index]].pk is None and not may_create:
                entries.reject(index, column, f"{self.batch.type} has no asset {quoted(tags[index])}")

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
        return self.assets[self.values["asset"][index]]

    def moment_of(self, index: int) -> datetime:
        """In UTC, as it is stored. A local time in the hour when the clocks change equals no time in another zone."""
        return self.values["date"][index].astimezone(UTC)

    def new_assets(self) -> list[Asset]:
        assets = (self.assets[tag] for tag in dict.fromkeys(self.values["asset"][index] for index in self.new))
        return list({asset.tag: asset for asset in assets if asset.pk is None}.values())

    def create_assets(self) -> None:
        assets = self.new_assets()
        for asset in assets:
            asset.batch = self.batch
        bulk_create_with_history(
            assets, Asset, default_user=self.batch.created_by, default_change_reason=f"From {self.batch.file_name}"
        )


class TagFinder:
    """Finds an asset by its tag, or failing that by the one tag that differs only in case, spaces or leading zeros."""

    def __init__(self, stored: dict[str, Asset], *, zeros_matter: bool = False) -> None:
        self.exact = dict(stored)
        self.zeros_matter = zeros_matter
        self.folded: dict[str, list[Asset]] = defaultdict(list)
        self.unpadded: dict[str, list[Asset]] = defaultdict(list)
        for tag, asset in stored.items():
            self.folded[_folded(tag)].append(asset)
            self.unpadded[tag.lstrip("0")].append(asset)

    def find(self, tag: str) -> Asset | None:
        if tag in self.exact:
            return self.exact[tag]
        alike = self.folded.get(_folded(tag), [])
        if not alike and tag.isdecimal() and not self.zeros_matter:
            alike = self.unpadded.get(tag.lstrip("0"), [])
        return alike[0] if len(alike) == 1 else None

    def add(self, asset: Asset) -> Asset:
        self.exact[asset.tag] = asset
        self.folded[_folded(asset.tag)].append(asset)
        return asset


def sentence(text: str) -> str:
    return text[:1].upper() + text[1:] + ("" if text.endswith(".") else ".")


def _folded(tag: str) -> str:
    return re.sub(r"\s+", " ", tag).casefold()
