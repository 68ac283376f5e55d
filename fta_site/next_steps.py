"""What each role should do next."""

from collections.abc import Iterator
from typing import NamedTuple

from django.db.models import Exists, OuterRef
from django.urls import reverse

from analysis.models import Run
from equipment.access import ENGINEERS, PLANNERS, may
from equipment.models import Asset, EquipmentType, Revision, User

MOST = 6


class Step(NamedTuple):
    why: str
    action: str
    address: str


def next_steps(user: User) -> list[Step]:
    if not may(user, PLANNERS):
        return [Step("Something has failed?", "Report a failure", reverse("report_start"))]
    return list(_set_up(user))[:MOST]


def _set_up(user: User) -> Iterator[Step]:
    types = EquipmentType.objects.annotate(
        has_tree=Exists(Revision.objects.filter(type=OuterRef("pk"))),
        has_assets=Exists(Asset.objects.filter(type=OuterRef("pk"))),
    )
    engineer = may(user, ENGINEERS)
    if engineer and not types:
        yield Step("Begin with one kind of machine and its fault tree.", "New equipment type", reverse("type_new"))
    current = {run.type_id: run for run in Run.objects.light().current()}
    for type in types:
        page, run = type.get_absolute_url(), current.get(type.pk)
        if not (type.has_tree and type.has_assets):
            if engineer:
                yield Step(f"{type} has no {'assets' if type.has_tree else 'fault tree'} yet.", "Set it up", page)
        elif run is None:
            yield Step(f"{type} has not been analysed yet.", "Open it", page)
        elif run.is_out_of_date:
            yield Step(f"{type} has changed since its last run.", "Open it", page)
