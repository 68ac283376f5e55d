"""From the database to plain data: the first step of a run."""

from collections import defaultdict
from typing import NamedTuple
from uuid import UUID

from django.utils import timezone

from analysis.methods import snapshot as facts
from equipment.common.bulk import read_rows, wall_clock
from equipment.common.errors import InputError
from equipment.common.transactions import snapshot_transaction
from equipment.models import Asset, BasicEvent, EquipmentType, MeterReading, Record, Revision
from surveys.results.findings import findings

RECORD_COLUMNS = ("degree", "cost", "downtime_hours", "found_by_inspection")


class Taken(NamedTuple):
    snapshot: facts.Snapshot
    revision: Revision
    state: UUID


def take_snapshot(type_pk: int) -> Taken:
    """All that bears on the equipment type, as it stands at one instant."""
    with snapshot_transaction():
        type = EquipmentType.objects.get(pk=type_pk)
        if (revision := type.revision) is None:
            raise InputError(f"{type} has no published tree yet.")
        events = list(BasicEvent.objects.filter(type=type, active=True))
        found = findings(revision)
        snapshot = facts.Snapshot(
            as_of=timezone.localtime().replace(tzinfo=None, microsecond=0),
            tree=found.tree,
            settings=facts.Settings(
                mission_hours=revision.mission_hours,
                horizon_days=type.horizon_days,
                confidence=type.confidence,
                incident_gap_hours=type.incident_gap_hours,
                half_life_days=type.half_life_days,
                labour_rate=type.labour_rate or 0.0,
            ),
            assets=_assets(type, {event.pk: event.name for event in events}),
            opinions={
                name: {degree: facts.Opinion(*pool) for degree, pool in pools.items()}
                for name, pools in found.opinions.items()
            },
            answers={
                name: {about: facts.Opinion(*pool) for about, pool in pools.items()}
                for name, pools in found.amounts.items()
            },
            pins={e.name: facts.Pin(e.pin_source, e.pin_reason) for e in events if e.pin_source},  # type: ignore[arg-type]
            survey=found.record,
            notes=found.warnings,
        )
    return Taken(snapshot, revision, type.state)


def _assets(type: EquipmentType, names: dict[int | None, str]) -> list[facts.AssetFacts]:
    zone = timezone.get_current_timezone()
    records, readings = defaultdict(list), defaultdict(list)
    held = Record.objects.filter(asset__type=type, withdrawn=False).order_by("at", "pk")
    rows = held.values_list(
        "asset", "repaired", "repaired_at", "unit_replaced", "pk", "at", "kind", "event", *RECORD_COLUMNS
    )
    repairs: dict[int, list[facts.RecordFacts]] = defaultdict(list)
    for asset, repaired, repaired_at, unit_replaced, pk, at, kind, event, *rest in read_rows(rows):
        fact = facts.RecordFacts(pk, wall_clock(at, zone), kind, names.get(event), *rest)
        was_open = (repaired_at is not None or not repaired) and kind == Record.Kind.FAILURE
        records[asset].append(fact._replace(open=True) if was_open else fact)
        is_whole_unit = unit_replaced and fact.event is None
        renewed: list[str | None] = [*names.values()] if is_whole_unit else [fact.event]
        if is_whole_unit and not was_open:
            records[asset] += [facts.RecordFacts(pk, fact.at, "replacement", name, None) for name in renewed]
        if was_open and repaired_at:
            mended = wall_clock(repaired_at, zone)
            repairs[asset] += [facts.RecordFacts(pk, mended, "replacement", name, None) for name in renewed]
    for asset, later in repairs.items():
        records[asset] = _with_repairs(records[asset], later)
    read = MeterReading.objects.filter(asset__type=type).order_by("at", "pk")
    for asset, at, hours in read_rows(read.values_list("asset", "at", "hours")):
        readings[asset].append(facts.MeterReading(wall_clock(at, zone), hours))
    return [
        facts.AssetFacts(
            id=asset.pk,
            tag=asset.tag,
            location=asset.location,
            in_service_from=asset.in_service_from,
            in_service_until=asset.in_service_until,
            records_from=asset.records_from,
            records_until=asset.records_until,
            hours_per_day=asset.hours_per_day,
            top_cost=type.top_cost if asset.top_cost is None else asset.top_cost,
            down_cost=type.down_cost if asset.down_cost is None else asset.down_cost,
            records=records[asset.pk],
            readings=readings[asset.pk],
        )
        for asset in Asset.objects.filter(type=type)
    ]


def _with_repairs(records: list[facts.RecordFacts], repairs: list[facts.RecordFacts]) -> list[facts.RecordFacts]:
    """A later repair is a replacement with its fault's id, unless a replacement on file was that repair."""
    on_file = {(record.at, record.event) for record in records if record.kind == "replacement"}
    new = {(repair.at, repair.event): repair for repair in repairs if (repair.at, repair.event) not in on_file}
    return sorted([*records, *new.values()], key=lambda record: record.at)
