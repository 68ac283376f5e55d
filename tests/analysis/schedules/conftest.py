from datetime import timedelta

import pytest
from django.utils import timezone

from analysis.models import Schedule
from analysis.schedules import scheduling
from equipment.trees.formats.json_format import from_document

COSTS = {"failure_cost": 4000, "planned_cost": 400, "task_cost": 40, "repair_hours": 8}
TREE = {
    "name": "Pump set",
    "top": "T",
    "gates": {
        "T": {"label": "No flow", "type": "or", "inputs": ["seal", "belt", "card", "coupling", "G"]},
        "G": {"type": "and", "inputs": ["surge", "trip"]},
    },
    "events": {
        "seal": {"label": "Seal <b>leaks</b>", "rate": [1e-4, 3e-4], "warning_hours": [200, 2000], **COSTS},
        "belt": {"label": "Belt worn", "weibull": {"shape": 3, "scale": 5000}, "warning_hours": 0, **COSTS},
        "card": {"label": "Card dead", "rate": 1e-4, "warning_hours": 0, "inspect_every": 168, **COSTS},
        "coupling": {
            "label": "Coupling",
            "rate": [2e-5, 1e-4],
            "warning_hours": 3000,
            "task": "=A1",
            **COSTS,
        },
        "surge": {"label": "Surge", "rate": 1e-4, "warning_hours": 0, **COSTS},
        "trip": {"label": "Trip stuck", "rate": 1e-5, "hidden": True, "safety": True, "inspect_every": 2100, **COSTS},
    },
}


@pytest.fixture
def pumps(make_type):
    return make_type(from_document(TREE), assets=["P1", "P2", "P3"], top_cost=5000, down_cost=200)


@pytest.fixture
def draft(pumps, analysed, user, work):
    analysed(pumps)
    schedule = scheduling.start_schedule("Rounds", 3, [], user("manager"))
    work()
    return Schedule.objects.get(pk=schedule.pk)


@pytest.fixture
def approved(draft, user):
    scheduling.approve(draft, user("manager"))
    return Schedule.objects.get(pk=draft.pk)


@pytest.fixture
def later(monkeypatch):
    """later(weeks=1) moves the clock on."""

    def move(**time):
        now = timezone.now() + timedelta(**time)
        monkeypatch.setattr(timezone, "now", lambda: now)

    return move
