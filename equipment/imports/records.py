"""Importing maintenance records."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime
from functools import cached_property
from itertools import chain
from operator import length_hint
from typing import Any

from django.core.exceptions import ValidationError

from equipment.common.bulk import insert_rows
from equipment.imports.matching import Identity, match, stored_identities
from equipment.imports.plans import Key, Plan
from equipment.models import Asset, BasicEvent, EquipmentType, FailureCode, Record
from equipment.models.free_text import MOST_CHARACTERS, too_long
from equipment.models.imports import ImportFile
from equipment.records.assigning import event_finder, learn_later
from equipment.records.columns import COPIED_FROM_SHEETS, NOT_IMPORTED
from equipment.sheets.kinds import FAILURE, likely_kind, plain_kind, says_found, settled
from equipment.sheets.layouts import RECORDS
from equipment.sheets.orders import code_labels
from equipment.sheets.other_columns import other_columns
from equipment.sheets.table import Problem, quoted

MOST_ORDER_TYPES = 60  # the rarer ones share one answer


class RecordsPlan(Plan):
    layout = RECORDS
    nouns = ("record", "records")

    def sort_rows(self) -> None:
        self.localise_dates()
        self.find_assets()
        for name in ("order_number", "order_type", "code", "description"):  # the reader has bounded the numbers
            self.validate(Record, name)
        self._reject_long_cells()
        self._apply_rules()
        self._settle_kinds()
        self._match(self.without_repeats())
        self._describe_new_assets()
        self._warn_of_unread_columns()
        _ = self.labels  # a code book that cannot be read must show in the preview

    def facts(self) -> dict[str, Any]:
        examples: dict[str, Counter[str]] = defaultdict(Counter)
        for index in self._wanted[:20_000]:
            code = self.values["code"][index]
            text = self.values["description"][index] or self.labels.get(code, code)
            examples[self.values["order_type"][index]][text[:60]] += 1
        has_types = "order_type" in self.entries.columns
        return {
            "order_types": [
                {
                    "name": name,
                    "count": count,
                    "examples": [text for text, _ in examples[name].most_common(3) if text],
                    "proposed": likely_kind(name) if has_types else FAILURE,
                }
                for name, count in self.order_types.most_common(MOST_ORDER_TYPES)
            ],
            "order_type_count": len(self.order_types),
            "code_count": len({self.values["code"][index] for index in self.new} - {""}),
        }

    @cached_property
    def _wanted(self) -> list[int]:
        """Rejected rows count too, since one more answer on the same page may bring them in."""
        unread = self.entries.skipped | self.entries.misshapen | self.entries.filtered
        return [index for index in range(len(self.entries.table.rows)) if index not in unread]

    @cached_property
    def order_types(self) -> Counter[str]:
        return Counter(self.values["order_type"][index] for index in self._wanted)

    @cached_property
    def labels(self) -> dict[str, str]:
        name, book = ImportFile.objects.values_list("code_book_name", "code_book").get(batch=self.batch)
        return code_labels(self.entries, (name, bytes(book or b"")) if name else None)

    @cached_property
    def events(self) -> list[tuple[int | None, bool, str]]:
        """For each new row its basic event, whether the file named it, and otherwise what matched it."""
        finders = {type.pk: event_finder(type) for type in self.changed_types() if type.pk}
        events: list[tuple[int | None, bool, str]] = []
        for index in self.new:
            type_pk, name = self.asset_of(index).type_id, self.values["event"][index]
            named = self._events_by_name.get((type_pk, name.casefold())) if name else None
            if named or type_pk not in finders:
                events.append((named, named is not None, ""))
            else:
                found = finders[type_pk](self.values["description"][index], self.values["code"][index])
                events.append((found.event.pk if found.event else None, False, found.by))
        return events

    def prepare(self) -> None:
        _ = self.events

    def store(self) -> None:
        events = self.events
        self.create_assets()
        copied = [self.values[name] for name in COPIED_FROM_SHEETS.values()]
        pairs = list(zip(self.values["order_type"], self.values["found_by_inspection"], strict=True))
        kinds = {pair: settled(self.choices.kind_of(pair[0]) or "", says_found(pair[1])) for pair in set(pairs)}
        rows = (
            (self.asset_of(index).pk, *kinds[pairs[index]], *event, others, *[each[index] for each in copied])
            for index, event, others in zip(self.new, events, other_columns(self.entries, self.new), strict=True)
        )
        names = ("asset", "kind", "found_by_inspection", "event", "assigned_by_hand", "matched_by", "other_columns")
        insert_rows(Record(batch=self.batch, created_by=self.batch.created_by), (*names, *COPIED_FROM_SHEETS), rows)
        for type in self._labelled_types():
            FailureCode.store(type, self.labels)
        for type in self.changed_types():
            learn_later(type)

    def _labelled_types(self) -> list[EquipmentType]:
        """Also those with no new row, so that the same file can be uploaded again for its code book."""
        return list({asset.type_id: asset.type for asset in self.assets.values() if asset.pk}.values())

    @cached_property
    def _stored_types(self) -> set[int]:
        return {asset.type_id for asset in self.assets.values() if asset.type_id}

    @cached_property
    def _events_by_name(self) -> dict[tuple[int, str], int]:
        events = BasicEvent.objects.filter(type__in=self._stored_types, active=True)
        labels = Counter((event.type_id, event.label.casefold()) for event in events)
        by_label = {(event.type_id, event.label.casefold()): event.pk for event in events}
        by_name = {(event.type_id, event.name.casefold()): event.pk for event in events}
        return by_name | {key: pk for key, pk in by_label.items() if labels[key] == 1}

    def _reject_long_cells(self) -> None:
        """The columns that no field holds are stored too, so the limit on free text covers every cell."""
        table = self.entries.table
        if max(map(length_hint, chain.from_iterable(table.rows)), default=0) > MOST_CHARACTERS:
            for index in self.entries.usable():
                for name, cell in zip(table.header, table.rows[index], strict=True):
                    if isinstance(cell, str) and len(cell) > MOST_CHARACTERS:
                        self.entries.reject(index, name, f"{quoted(cell)} cannot be stored. {too_long(cell)}")

    def _apply_rules(self) -> None:
        """`Record.clean` judges the date. Its rules bound an asset's dates, so only those at either end need asking."""
        rows: dict[Key, list[int]] = defaultdict(list)
        for index in self.entries.usable():
            rows[self.keys[index]].append(index)
        dates = self.values["date"]
        for key, indexes in rows.items():
            asset = self.assets[key]
            probe = Record(asset=asset if asset.pk else Asset(pk=0, tag=asset.tag))  # the rules pass over the unsaved
            moments = sorted({dates[index] for index in indexes})
            faults = dict(_faults_from_the_end(probe, moments)) | dict(_faults_from_the_end(probe, moments[::-1]))
            for index in indexes if faults else ():
                if dates[index] in faults:
                    self.entries.reject(index, self.entries.column_of("date"), faults[dates[index]])
        names = self.values["event"]
        unknown = [
            index
            for index in self.entries.usable()
            if names[index] and (self.asset_of(index).type_id, names[index].casefold()) not in self._events_by_name
        ]
        if unknown:
            message = f"the tree has no event {quoted(names[unknown[0]])}, so the codes and keywords decide"
            self.entries.warn(unknown, self.entries.column_of("event"), message)

    def _settle_kinds(self) -> None:
        kinds = {name: kind for name, kind in self.choices.kinds.items() if name in self.order_types}
        if not self.choices.other_kind:
            kinds = {name: kind for name in self.order_types if (kind := plain_kind(name))} | kinds
        self.choices = replace(self.choices, kinds=kinds)
        if self.batch.committing and (other := self.choices.other_kind):  # so that the next file knows them by name
            self.choices = replace(self.choices, kinds=dict.fromkeys(self.order_types, other) | kinds)
        if not all(map(self.choices.kind_of, self.order_types)):
            has_types = "order_type" in self.entries.columns
            self.obstacles["kinds"] = "Say what each order type is." if has_types else "Say what these records are."

    def _match(self, indexes: list[int]) -> None:
        assets = {asset.pk for asset in self.assets.values() if asset.pk}
        stored = list(stored_identities(assets, self._stored_types)) if assets else []
        if not stored:
            self.new = indexes
            return
        columns = [self.values[name] for name in ("description", "order_type", "cost", "code")]
        columns.append([number.lstrip("0") for number in self.values["order_number"]])
        rows = {
            index: Identity(self.asset_of(index).pk, self.moment_of(index), *[column[index] for column in columns])
            for index in indexes
        }
        matched = match(rows, stored)
        self.new, self.known = matched.new, len(indexes) - len(matched.new)
        message = "the order is stored already, with another date, text, type, code or cost. The stored one stays"
        self.entries.warn(matched.changed, self.entries.column_of("order_number"), message)
        message = "a stored record has this asset, date and text but another cost or type. This row counts as a new one"
        self.entries.warn(matched.near, None, message)

    def _warn_of_unread_columns(self) -> None:
        """Weaklink's own export has columns that only a person or the API can set."""
        message = "an import cannot set this. It is kept as text, and every fault counts as complete and repaired"
        for column in NOT_IMPORTED:
            if column.heading in self.entries.table.header:
                self.entries.warnings.append(Problem(None, column.heading, message))

    def _describe_new_assets(self) -> None:
        """A new asset takes the name and the location of its last row that has them."""
        for field, role in (("name", "asset_name"), ("location", "location")):
            values = self.values[role]
            for index in self.new if role in self.entries.columns else ():
                if values[index] and self.asset_of(index).pk is None:
                    setattr(self.asset_of(index), field, values[index][:200])


def _faults_from_the_end(probe: Record, moments: list[datetime]) -> Iterator[tuple[datetime, str]]:
    for moment in moments:
        probe.at = moment
        try:
            probe.clean()
        except ValidationError as error:
            yield probe.at, error.messages[0]
        else:
            return
