"""No page makes more queries for a larger plant."""

from datetime import timedelta

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from analysis.models import Inspection, Run
from analysis.plans import closing, planning
from analysis.schedules import scheduling
from equipment.models import Asset, EquipmentType, Record, User
from equipment.records import writing
from equipment.trees.formats.json_format import from_document

TREE = {
    "top": "T",
    "mission_time": 24,
    "gates": {"T": {"type": "or", "inputs": ["seal", "belt", "card", "shaft"]}},
    "events": {
        "seal": {"rate": 4e-4, "warning_hours": 900},
        "belt": {"rate": 2e-4, "warning_hours": 900, "safety": True},
        "card": {"rate": 1e-4, "warning_hours": 0},
        "shaft": {},
    },
}
PAGES = {
    "technician": """
        / /inspections/ /inspections/work-pack/ /faults/ /report/ /report/{asset}/ /report/no-signal/ /troubleshoot/
    """,
    "manager": """
        / /inspect/ /inspect/export/csv/ /overview/ /overview/?type={type} /overview/records/ /search/?q=seal
        /plans/ /plans/{plan}/ /plans/{plan}/export/csv/ /inspections/work-pack/
        /schedules/ /schedules/new/ /schedules/{schedule}/ /schedules/{schedule}/week/
        /schedules/{schedule}/week/?ahead=1 /schedules/{schedule}/events/{event}/ /schedules/{schedule}/export/csv/
        /types/ /types/{type}/ /assets/ /assets/{asset}/ /records/
        /runs/ /runs/{run}/ /runs/{run}/list/ /runs/{run}/availability/ /runs/{run}/compare/
        /runs/{run}/events/{event}/?asset={asset}
    """,
    "administrator": "/ /imports/ /surveys/ /accounts/ /status/",
}


@pytest.fixture
def grow(make_type, analysed, user, work):
    """grow(types, assets) adds types, and assets to every type, and then takes the plant through a week's work."""

    def grown(types, assets):
        manager, now, tree = user("manager"), timezone.now(), from_document(TREE)
        start = timezone.localdate() - timedelta(400)
        for _ in range(types):
            make_type(tree, [], name=f"Pump {EquipmentType.objects.count()}", top_cost=9000, labour_rate=20)
        for type in EquipmentType.objects.all():
            seal = type.events.get(name="seal")
            for _ in range(assets):
                tag = f"P{Asset.objects.count()}"
                asset = Asset.objects.create(type=type, tag=tag, location=tag, in_service_from=start)
                fitter = User.objects.create(username=tag, role="technician")
                for days, repaired in ((200, True), (90, True), (2, False)):
                    at = now - timedelta(days)
                    writing.add(Record(asset=asset, at=at, event=seal, cost=90, repaired=repaired), fitter)
            analysed(type), analysed(type)
        plan = planning.start_plan("Plan", 100, {}, manager)
        schedule = scheduling.start_schedule("Rounds", 100, [], manager)
        work()
        planning.approve(plan, manager)
        scheduling.approve(schedule, manager)
        closing.assign(Inspection.objects.open(), user("technician"), timezone.localdate(), manager)
        first = EquipmentType.objects.earliest("pk")
        things = {"type": first, "asset": first.assets.earliest("pk"), "event": first.events.get(name="seal")}
        things |= {"run": Run.objects.current().get(type=first), "plan": plan, "schedule": schedule}
        return {name: thing.pk for name, thing in things.items()}

    return grown


def queries(client, path):
    assert client.get(path).status_code == 200, path  # and what is done only once is done
    with CaptureQueriesContext(connection) as made:
        client.get(path)
    return len(made)


@pytest.mark.slow
def test_no_page_makes_more_queries_as_the_plant_gains_types_assets_records_people_and_work(grow, as_role):
    def counts(pks):
        clients = {role: as_role(role) for role in PAGES}
        pages = [(role, page) for role, pages in PAGES.items() for page in pages.split()]
        return {(role, page): queries(clients[role], page.format(**pks)) for role, page in pages}

    few, many = counts(grow(types=3, assets=2)), counts(grow(types=2, assets=5))
    assert {page: (few[page], count) for page, count in many.items() if count > few[page]} == {}
