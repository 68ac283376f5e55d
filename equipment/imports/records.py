"""Importing maintenance records."""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterator
from dataclasses import replace
from datetime import datetime
from functools import cached_property
from typing import Any, NamedTuple

from django.core.exceptions import ValidationError

from equipment.common.bulk import insert_rows
from equipment.imports.choices import plain_kind
from equipment.imports.plans import Plan
from equipment.models import Asset, BasicEvent, Record
from equipment.records.writing import event_finder
from equipment.sheets.layouts import RECORDS
from equipment.sheets.table import quoted

MOST_ORDER_TYPES = 60  # the rarer ones share one answer


class Order(NamedTuple):
    """What tells one record from another."""

    tag: str
    at: datetime
    description: str
    order_type: str
    cost: float | None
    number: str  # without leading zeros, which SAP writes and a spreadsheet drops


class RecordsPlan(Plan):
    layout = RECORDS
    nouns = ("record", "records")

    def sort_rows(self) -> None:
        self.localise_dates()
        self.find_assets()
        for name in ("cost", "downtime_hours", "order_number", "order_type"):
            self.validate(Record, name)
        self._apply_rules()
        self._settle_kinds()
        self._match(self.without_repeats())

    def facts(self) -> dict[str, Any]:
        examples: dict[str, Counter[str]] = defaultdict(Counter)
        for order_type, text in zip(self.values["order_type"][:20_000], self.values["description"], strict=False):
            examples[order_type][text[:60]] += 1
        return {
            "order_types": [
                {"name": name, "count": count, "examples": [text for text, _ in examples[name].most_common(3) if text]}
                for name, count in self.order_types.most_common(MOST_ORDER_TYPES)
            ],
            "order_type_count": len(self.order_types),
        }

    @cached_property
    def order_types(self) -> Counter[str]:
        """Rejected rows count too, since one more answer on the same page may bring them in."""
        unread = self.entries.skipped | self.entries.misshapen
        return Counter(name for index, name in enumerate(self.values["order_type"]) if index not in unread)

    @cached_property
    def events(self) -> list[tuple[int | None, bool]]:
        """For each new row its basic event, and whether the file named it."""
        by_keywords = event_finder(self.batch.type)
        named = self._events_by_name
        events = []
        for index in self.new:
            event = named.get(self.values["event"][index].casefold())
            found = event or by_keywords(self.values["description"][index])
            events.append((found.pk if found else None, event is not None))
        return events

    def prepare(self) -> None:
        _ = self.events

    def store(self) -> None:
        self.create_assets()
        copied = ("description", "downtime_hours", "cost", "order_number", "order_type")
        columns = [self.values[name] for name in ("date", *copied)]
        kinds = {name: self.choices.kind_of(name) for name in self.order_types}
        rows = (
            (
                self.asset_of(index).pk,
                kinds[self.values["order_type"][index]],
                *event,
                *[each[index] for each in columns],
            )
            for index, event in zip(self.new, self.events, strict=True)
        )
        template = Record(batch=self.batch, created_by=self.batch.created_by)
        insert_rows(template, ("asset", "kind", "event", "assigned_by_hand", "at", *copied), rows)

    @cached_property
    def _events_by_name(self) -> dict[str, BasicEvent]:
        events = BasicEvent.objects.filter(type=self.batch.type, active=True)
        labels = Counter(event.label.casefold() for event in events)
        by_label = {event.label.casefold(): event for event in events if labels[event.label.casefold()] == 1}
        return {event.name.casefold(): event for event in events} | by_label

    def _apply_rules(self) -> None:
        """`Record.clean` judges the date. Its rules bound an asset's dates, so only those at either end need asking."""
        rows: dict[str, list[int]] = defaultdict(list)
        for index in self.entries.usable():
            rows[self.values["asset"][index]].append(index)
        dates = self.values["date"]
        for tag, indexes in rows.items():
            asset = self.assets[tag]
            probe = Record(asset=asset if asset.pk else Asset(pk=0, tag=tag))  # the rules pass over an unsaved asset
            moments = sorted({dates[index] for index in indexes})
            faults = dict(_faults_from_the_end(probe, moments)) | dict(_faults_from_the_end(probe, moments[::-1]))
            for index in indexes if faults else ():
                if dates[index] in faults:
                    self.entries.reject(index, self.entries.column_of("date"), faults[dates[index]])
        names = self.values["event"]
        if unknown := [
            index for index, name in enumerate(names) if name and name.casefold() not in self._events_by_name
        ]:
            message = f"the tree has no event {quoted(names[unknown[0]])}, so the keywords decide"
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
        """Pair rows with stored records one to one, so that two equal orders stay two and are never made four."""
        stored = list(self._stored_orders())
        if not stored:
            self.new = indexes
            return
        columns = [self.values[name] for name in ("description", "order_type", "cost")]
        columns.append([number.lstrip("0") for number in self.values["order_number"]])
        rows = {
            index: Order(self.asset_of(index).tag, self.moment_of(index), *[column[index] for column in columns])
            for index in indexes
        }

        def pair(row_key: Callable[[Order], Hashable], stored_key: Callable[[Order], Hashable]) -> list[int]:
            """Take out the pairs whose keys are equal and not None."""
            waiting: dict[Hashable, list[Order]] = defaultdict(list)
            for order in stored:
                waiting[stored_key(order)].append(order)
            paired = []
            for index, order in list(rows.items()):
                if (key := row_key(order)) is not None and waiting.get(key):
                    waiting[key].pop()
                    paired.append(index)
                    del rows[index]
            stored[:] = [order for orders in waiting.values() for order in orders]
            return paired

        # A standing order gathers new work under one number month after month, so its rows go by their dates too.
        counts = Counter(map(_number, stored)) | Counter(map(_number, rows.values()))

        def numbered(order: Order) -> Hashable:
            return (key := _number(order)) and (key, order.at if counts[key] > 1 else None)

        pair(_whole, _whole)
        changed = pair(numbered, numbered)
        pair(_content_if_unnumbered, _content)
        pair(_content, _content_if_unnumbered)
        self.new, self.known = list(rows), len(indexes) - len(rows)
        message = "the order is stored already, with another date, text, type or cost. The stored one stays as it is"
        self.entries.warn(changed, self.entries.column_of("order_number"), message)
        near = pair(_unnumbered_without_cost, _unnumbered_without_cost)
        message = "a stored record has this asset, date and text but another cost or type. This row counts as a new one"
        self.entries.warn(near, None, message)

    def _stored_orders(self) -> Iterator[Order]:
        """The records of these assets, withdrawn ones too. A corrected import counts as it first came in."""
        tags = {asset.pk: asset.tag for asset in self.stored_assets.values()}
        wanted = {asset.pk for asset in self.assets.values()} - {None}
        if not wanted:
            return
        fields = ("id", "asset_id", "at", "description", "order_type", "cost", "order_number")
        records = Record.objects.filter(asset__type=self.batch.type).order_by()
        history = Record.history.filter(id__in=records.exclude(batch=None).values("pk")).order_by("-history_id")
        originals = {pk: values for pk, *values in history.values_list(*fields)}
        for pk, *current in records.values_list(*fields).iterator():
            asset, at, description, order_type, cost, number = originals.get(pk, current)
            if asset in wanted:
                yield Order(tags[asset], at, description, order_type, cost, number.lstrip("0"))


def _faults_from_the_end(probe: Record, moments: list[datetime]) -> Iterator[tuple[datetime, str]]:
    for moment in moments:
        probe.at = moment
        try:
            probe.clean()
        except ValidationError as error:
            yield probe.at, error.messages[0]
        else:
            return


def _whole(order: Order) -> Hashable:
    return order


def _number(order: Order) -> Hashable:
    return (order.tag, order.number) if order.number else None


def _content(order: Order) -> Hashable:
    return order[:-1]


def _content_if_unnumbered(order: Order) -> Hashable:
    return None if order.number else order[:-1]


def _unnumbered_without_cost(order: Order) -> Hashable:
    return None if order.number else (order.tag, order.at, order.description)
