"""Storing many records at once: all or none, and each of the sender's ids once."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from django.core.exceptions import ValidationError
from django.db import transaction
from simple_history.utils import bulk_create_with_history

from equipment.models import Asset, BasicEvent, EquipmentType, Record, User
from equipment.models.records import API_PREFIX
from equipment.records import repairs
from equipment.records.assigning import BATCH, event_finder, learn_about
from equipment.records.columns import PLAIN_VALUES
from fta_site.api.errors import by_field

Row = Mapping[str, Any]
Faults = dict[int, dict[str, Any]]  # by a row's index, then by field


class Pushed(NamedTuple):
    record: Record
    created: bool


class RefusedRowsError(Exception):
    def __init__(self, faults: Faults, only_clashes: bool) -> None:
        self.faults, self.only_clashes = faults, only_clashes


@transaction.atomic
def push(rows: Mapping[int, Row], user: User, earlier_faults: Faults | None = None) -> list[Pushed]:
    """Do for each row what `equipment.records.writing.add` does, in a few queries. Raises RefusedRowsError.

    `earlier_faults` are of rows that could not be read. They stop the push, and are reported with the others.
    """
    faults, clashes = dict(earlier_faults or {}), Faults()
    assets = _assets(rows, faults)
    # Holds off a retry that overtakes its first attempt, and a new tree with other keywords.
    locked = EquipmentType.objects.select_for_update(no_key=True).order_by("pk")
    types = {type.pk: type for type in locked.filter(pk__in={asset.type_id for asset in assets.values()})}
    events = _Events(types)
    known, versions = _known([API_PREFIX + row["external_id"] for row in rows.values() if row.get("external_id")])
    pushed = []
    for index, asset in assets.items():
        try:
            record = _record(rows[index], asset, events.named_by(rows[index], asset), user)
            if (first := known.get(record.external_id)) is None:
                _validate(record)
        except ValidationError as error:
            faults[index] = by_field(error)
            continue
        if first and all(differences := [_differences(record, each) for each in versions[record.external_id]]):
            holder = f"Record {first.pk}" if first.pk else "An earlier row"
            clashes[index] = {"external_id": [f"{holder} has this id, but another {', '.join(differences[0])}."]}
        elif record.external_id and not first:
            known[record.external_id], versions[record.external_id] = record, [record]
        pushed.append(Pushed(first or record, first is None))
    if faults or clashes:
        raise RefusedRowsError(dict(sorted((faults | clashes).items())), only_clashes=not faults)
    _store([each.record for each in pushed if each.created], types, user)
    return pushed


def _assets(rows: Mapping[int, Row], faults: Faults) -> dict[int, Asset]:
    """The asset of each row that names exactly one."""
    by_id = Asset.objects.in_bulk({row["asset"] for row in rows.values() if "asset" in row})
    by_tag = defaultdict(list)
    for asset in Asset.objects.filter(tag__in={row["asset_tag"] for row in rows.values() if "asset_tag" in row}):
        by_tag[asset.tag].append(asset)
    found = {}
    for index, row in rows.items():
        field = "asset" if "asset" in row or "asset_tag" not in row else "asset_tag"
        named = [by_id.get(row.get("asset", 0))] if field == "asset" else by_tag[row["asset_tag"]]
        fitting = [
            asset
            for asset in named
            if asset and row.get("type", asset.type_id) == asset.type_id
            if row.get("asset_tag", asset.tag) == asset.tag
        ]
        if len(fitting) == 1:
            found[index] = fitting[0]
        elif fitting:
            faults[index] = {field: ["Several equipment types have an asset with this tag. Give `type` too."]}
        elif field in row:
            said = " and ".join(f"{key} {row[key]!r}" for key in ("asset", "asset_tag", "type") if key in row)
            faults[index] = {field: [f"No asset matches {said}."]}
        else:
            faults[index] = {field: ["Name the asset by `asset` or by `asset_tag`."]}
    return found


class _Events:
    def __init__(self, types: Mapping[int, EquipmentType]) -> None:
        events = BasicEvent.objects.filter(type__in=list(types)).order_by("active", "pk")
        self.by_id = {event.pk: event for event in events}
        self.by_name = {(event.type_id, event.name): event for event in events}  # an active one wins

    def named_by(self, row: Row, asset: Asset) -> BasicEvent | None:
        pk, name = row.get("event"), row.get("event_name")
        if pk is None and not name:
            return None
        event = self.by_name.get((asset.type_id, name or "")) if pk is None else self.by_id.get(pk)
        if event is None or (name and name != event.name):
            raise ValidationError({"event_name" if name else "event": f"The tree of {asset} has no such event."})
        return event


def _known(ids: Sequence[str]) -> tuple[dict[str, Record], dict[str, list[Any]]]:
    """The stored records with these ids, and all that each has ever said, so that a correction spoils no retry."""
    # The exclusion lets the database use the partial index.
    stored = Record.objects.filter(external_id__in=ids).exclude(external_id="").order_by()
    by_pk = {record.pk: record for record in stored}
    versions: dict[str, list[Any]] = {record.external_id: [record] for record in by_pk.values()}
    for earlier in Record.history.filter(id__in=list(by_pk)):
        versions[by_pk[earlier.id].external_id].append(earlier)
    return {record.external_id: record for record in by_pk.values()}, versions


def _record(row: Row, asset: Asset, event: BasicEvent | None, user: User) -> Record:
    return Record(
        asset=asset,
        event=event,
        assigned_by_hand=event is not None,
        external_id=API_PREFIX + row["external_id"] if row.get("external_id") else "",
        created_by=user,
        **{name: row[name] for name in PLAIN_VALUES if name in row},
    )


def _validate(record: Record) -> None:
    if record.event and not record.event.active:
        raise ValidationError({"event": f"{record.event} is no longer in the tree."})
    record.clean_fields(exclude=["asset", "event", "batch", "created_by"])
    record.clean()
    if record.kind != Record.Kind.FAILURE and (record.found_by_inspection or not record.repaired):
        field = "repaired" if not record.repaired else "found_by_inspection"
        raise ValidationError({field: "This is said only of a fault, and a fault's `kind` is `failure`."})


def _differences(sent: Record, stored: Any) -> list[str]:
    """A row that names no event leaves it to the keywords or an engineer, so then any event agrees."""
    names = ["asset_id", *PLAIN_VALUES, *(["event_id"] if sent.event_id else [])]
    return [name.removesuffix("_id") for name in names if _value(sent, name) != _value(stored, name)]


def _value(record: Any, name: str) -> Any:
    # In the hour when the clocks go back, a local time equals no time in another zone.
    return record.at.timestamp() if name == "at" else getattr(record, name)


def _store(records: list[Record], types: Mapping[int, EquipmentType], user: User) -> None:
    finders = {pk: event_finder(types[pk]) for pk in {record.type_pk for record in records}}
    for record in records:
        if record.event is None:
            record.event, record.matched_by = finders[record.type_pk](record.description, record.code)
    if records:
        repairs.give_owners(records, user)
        bulk_create_with_history(records, Record, batch_size=BATCH, default_user=user)
        repairs.note_added(records, user)
    for pk in finders:
        learn_about(types[pk], [record for record in records if record.type_pk == pk])
        EquipmentType.mark_changed(pk)
