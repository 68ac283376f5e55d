"""Open inspections on paper: a pack for each person, and in it a section for each machine."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

import segno
from django.conf import settings
from django.db.models import F, QuerySet

from analysis.models import Inspection
from equipment.faults.listing import open_faults
from equipment.models import Asset, Record, User


class Job(NamedTuple):
    inspection: Inspection
    code: str  # a QR code of its page, as a data address


class Machine(NamedTuple):
    asset: Asset
    faults: list[Record]  # known already, so that nobody reports them again
    jobs: list[Job]


class Pack(NamedTuple):
    person: User | None
    machines: list[Machine]
    count: int  # type: ignore[assignment]
    hours: float


def in_walking_order(inspections: QuerySet[Inspection]) -> QuerySet[Inspection]:
    person = F("assigned_to__username").asc(nulls_last=True)
    ordered = inspections.order_by(person, "asset__location", "asset__tag", "asset_id", "due", "pk")
    return ordered.select_related("asset__type", "event", "assigned_to")


def packs(inspections: Sequence[Inspection], site: str) -> list[Pack]:
    """Of inspections in walking order. `site` is the address by which the reader came; the public one wins."""
    site = (settings.PUBLIC_URL or site).rstrip("/")
    faults = defaultdict(list)
    for fault in open_faults().filter(asset__in={each.asset_id for each in inspections}):
        faults[fault.asset_id].append(fault)
    made = []
    for person, group in groupby(inspections, lambda each: each.assigned_to):
        theirs = list(group)
        machines = [
            Machine(asset, faults[asset.pk], [_job(each, site) for each in there])
            for asset, there in groupby(theirs, lambda each: each.asset)
        ]
        made.append(Pack(person, machines, len(theirs), sum(each.hours for each in theirs)))
    return made


def _job(inspection: Inspection, site: str) -> Job:
    code = segno.make_qr(site + inspection.get_absolute_url(), error="m")
    return Job(inspection, code.svg_data_uri(scale=4))
