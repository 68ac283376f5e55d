"""Reading the records that an overview rests on. Its bars and the records behind them come from these same lines."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple

from django.utils import timezone

from analysis.methods.snapshot import MeterReading as Reading
from analysis.overview.faults import Fault, FaultNamer
from analysis.overview.scopes import Scope
from equipment.common.bulk import wall_clock
from equipment.models import Asset, MeterReading, Record


class Line(NamedTuple):
    pk: int
    asset: int
    at: datetime  # on the plant's clock
    is_failure: bool
    found_by_inspection: bool
    cost: float | None
    downtime: float | None
    fault: Fault | None


@dataclass
class Ledger:
    scope: Scope
    assets: dict[int, Asset]  # all of the types concerned, in the scope or not
    lines: dict[int, list[Line]]  # by asset, oldest first
    readings: dict[int, list[Reading]]
    is_drafted: bool  # some faults were read from the texts, for want of a tree

    def assets_in_scope(self) -> list[Asset]:
        return [asset for asset in self.assets.values() if self.scope.holds(asset)]

    def lines_in_scope(self) -> list[Line]:
        lines = (line for asset in self.assets_in_scope() for line in self.lines[asset.pk])
        return [line for line in lines if self.scope.covers(line.at.date())]


def read_ledger(scope: Scope) -> Ledger:
    zone, types = timezone.get_current_timezone(), scope.fleets()
    records = Record.objects.in_sight().filter(asset__type__in=types, withdrawn=False).order_by()
    fields = ("pk", "asset", "at", "kind", "found_by_inspection", "cost", "downtime_hours")
    rows = list(records.values_list(*fields, "asset__type", "event", "code", "description"))
    assets = {asset.pk: asset for asset in Asset.objects.filter(type__in=types).select_related("type")}
    namer = FaultNamer(types, [row[len(fields) :] for row in rows if row[3] == Record.Kind.FAILURE])
    lines: dict[int, list[Line]] = defaultdict(list)
    for pk, asset, at, kind, found, cost, downtime, *wording in rows:
        is_failure = kind == Record.Kind.FAILURE
        fault = namer.fault(*wording) if is_failure else None
        at = wall_clock(at, zone)
        lines[asset].append(Line(pk, asset, at, is_failure, found, cost, downtime, fault))
    for own in lines.values():
        own.sort(key=lambda line: line.at)
    readings = defaultdict(list)
    read = MeterReading.objects.filter(asset__type__in=types).order_by("at")
    for asset, at, hours in read.values_list("asset", "at", "hours"):
        readings[asset].append(Reading(wall_clock(at, zone), hours))
    return Ledger(scope, assets, lines, readings, namer.is_drafted)
