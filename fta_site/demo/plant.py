"""The demo's ordinary plant: pumps, fans and conveyors on the starter trees, with three years of made-up orders."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from random import Random
from typing import NamedTuple

from django.db import transaction
from django.utils import timezone

from equipment.models import Asset, BasicEvent, EquipmentType, FailureCode, PlantSettings, Record, Revision, User
from equipment.records import writing
from equipment.trees.drafting.starters import starters
from equipment.types.revisions import publish

MADE_UP = "Made up for the demo"
YEARS = 3
BAD_ACTOR, WEARING_OUT, STILL_BROKEN = "P-202", "CV-402", "FN-212"
FOUND_SHARE = 0.15  # of the faults that give warning


class Fault(NamedTuple):
    event: str
    code: str
    text: str
    a_year: float  # on one asset
    cost: float
    downtime: float


class Fleet(NamedTuple):
    starter: str
    down_cost: float
    assets: dict[str, tuple[str, str]]  # by tag, the name and the location
    faults: list[Fault]


INTAKE, MILL, YARD = "Works / Water intake", "Works / Mill", "Works / Stockyard"
FLEETS = [
    Fleet(
        "centrifugal-pump",
        4000,
        {
            "P-101": ("Raw water pump A", INTAKE),
            "P-102": ("Raw water pump B", INTAKE),
            "P-103": ("Filter feed pump", INTAKE),
            "P-201": ("Mill discharge pump", MILL),
            "P-202": ("Slurry transfer pump", MILL),
            "P-203": ("Cooling water pump", MILL),
            "P-301": ("Sump pump", YARD),
        },
        [
            Fault("mechanical_seal_or_gland_leaks", "SEAL", "seal leaking, replaced", 1.1, 2400, 6),
            Fault("bearing_worn", "BRG", "noisy bearing, replaced", 0.5, 1800, 9),
            Fault("impeller_worn_or_damaged", "IMP", "low flow, impeller replaced", 0.2, 5200, 14),
            Fault("suction_blocked", "SUCT", "strainer blocked, cleared", 0.8, 180, 1.5),
            Fault("coupling_worn_or_misaligned", "CPLG", "coupling worn, realigned", 0.25, 650, 3),
            Fault("starter_or_supply_trips", "TRIP", "starter tripped, reset", 0.5, 120, 1),
        ],
    ),
    Fleet(
        "fan",
        1500,
        {"FN-211": ("Dust extraction fan", MILL), "FN-212": ("Dryer fan", MILL), "FN-311": ("Tunnel fan", YARD)},
        [
            Fault("drive_belt_worn_or_slipping", "BELT", "drive belts slipping, replaced", 1.2, 320, 2),
            Fault("bearing_worn", "BRG", "bearing running hot, replaced", 0.5, 1500, 8),
            Fault("impeller_fouled_or_out_of_balance", "BAL", "impeller fouled, cleaned and balanced", 0.7, 900, 5),
            Fault("motor_fails", "MTR", "motor burnt out, exchanged", 0.15, 4200, 12),
        ],
    ),
    Fleet(
        "belt-conveyor",
        1500,
        {"CV-401": ("Reclaim conveyor", YARD), "CV-402": ("Mill feed conveyor", MILL), "CV-403": ("Stacker", YARD)},
        [
            Fault("idler_seized_or_worn", "IDL", "idler seized, replaced", 2.2, 260, 1),
            Fault("belt_runs_off_track", "TRK", "belt off track, adjusted", 1.2, 150, 1),
            Fault("chute_blocked", "CHT", "chute blocked, cleared", 1.5, 200, 2),
            Fault("splice_fails", "SPL", "splice lifting, remade", 0.35, 3800, 10),
            Fault("gearbox_fails", "GBX", "gearbox noisy, exchanged", 0.1, 9000, 20),
        ],
    ),
]


def load(engineer: User) -> list[EquipmentType]:
    if not PlantSettings.objects.exists():
        PlantSettings(pk=1, currency="$").save()
    return [_fleet(fleet, engineer) for fleet in FLEETS]


@transaction.atomic
def _fleet(fleet: Fleet, engineer: User) -> EquipmentType:
    note = f"The demo's plant: {fleet.starter}"
    loaded = Revision.objects.filter(number=1, note=note).first()
    if loaded:  # whatever it has been renamed to
        return loaded.type
    tree = starters()[fleet.starter]
    taken = EquipmentType.objects.filter(name=tree.name).exists()
    type = EquipmentType.objects.create(
        name=f"{tree.name} (demo)" if taken else tree.name,
        description="Part of the demo's plant. Its assets, orders and costs are made up.",
        down_cost=fleet.down_cost,
        labour_rate=60,
    )
    publish(type, tree, engineer, note)
    events = {event.name: event for event in type.events.all()}
    FailureCode.store(type, {fault.code: events[fault.event].label for fault in fleet.faults})
    start = timezone.localtime().replace(hour=0, minute=0, second=0, microsecond=0) - timedelta(days=365 * YEARS)
    for tag, (name, location) in fleet.assets.items():
        asset = Asset.objects.create(type=type, tag=tag, name=name, location=location, in_service_from=start.date())
        orders = (order for fault in fleet.faults for order in _orders(asset, fault, events[fault.event], start))
        Record.objects.bulk_create(orders)
        if tag == STILL_BROKEN:
            report = f"{MADE_UP}: drive belts squeal and slip"
            at = timezone.now() - timedelta(hours=20)
            writing.add(Record(asset=asset, at=at, description=report, repaired=False), engineer)
    return type


def _orders(asset: Asset, fault: Fault, event: BasicEvent, start: datetime) -> Iterator[Record]:
    """A Poisson process, with lognormal costs and downtimes. One pump eats its seals, and one conveyor is wearing."""
    random = Random(f"{asset.tag} {fault.code}")
    expected = fault.a_year * YEARS * (7 if (asset.tag, fault.code) == (BAD_ACTOR, "SEAL") else 1)
    expected, shape = (1.8 * expected, 3) if asset.tag == WEARING_OUT else (expected, 1)
    reached = random.expovariate(1)
    while reached < expected:
        is_found = fault.code not in ("TRIP", "CHT") and random.random() < FOUND_SHARE
        size = random.lognormvariate(0, 0.4) * (0.4 if is_found else 1)
        yield Record(
            asset=asset,
            at=start + timedelta(hours=int(24 * 365 * YEARS * (reached / expected) ** (1 / shape))),
            event=event,
            assigned_by_hand=True,
            code=fault.code,
            found_by_inspection=is_found,
            description=f"{MADE_UP}: {fault.text}",
            cost=round(fault.cost * size),
            downtime_hours=0 if is_found else round(fault.downtime * size, 1),
        )
        reached += random.expovariate(1)
