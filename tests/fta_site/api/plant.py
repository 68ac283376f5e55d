"""A client for the API, and a small plant that has one of everything."""

import json
from datetime import UTC, datetime
from types import SimpleNamespace

from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client

MODEL = {
    "top": "T",
    "mission_time": 10,
    "gates": {"T": {"label": "No flow", "type": "or", "inputs": ["SEAL", "BEARING", "MOTOR"]}},
    "events": {
        "SEAL": {"label": "Seal leaks", "probability": [0.01, 0.02], "keywords": ["seal"], "task_hours": 1},
        "BEARING": {"label": "Bearing worn", "probability": [0.003, 0.005], "keywords": ["bearing"], "task_hours": 1},
        "MOTOR": {"label": "Motor burnt", "probability": [0.001, 0.002], "task_hours": 1},
    },
}
ORDERS = b"Asset,Date,Description,Order type\nP-1,2025-01-20,Seal leak,Breakdown\nP-2,2025-02-20,Bearing,Breakdown\n"


class Caller:
    def __init__(self, token):
        self.client = Client(enforce_csrf_checks=True, headers={"Authorization": f"Bearer {token}"} if token else {})

    def send(self, method, path, body=None):
        """A (name, bytes) pair in the body makes it a multipart upload, and bytes are sent as they are."""
        address = path if path.startswith("http") else f"/api/v1/{path}"
        if isinstance(body, dict) and any(isinstance(value, tuple) for value in body.values()):
            files = {key: SimpleUploadedFile(*value) for key, value in body.items() if isinstance(value, tuple)}
            return self.client.post(address, body | files)
        data = body if isinstance(body, bytes) else "" if body is None else json.dumps(body)
        return self.client.generic(method, address, data, content_type="application/json")

    def get(self, path, status=200):
        return self._json("GET", path, None, status)

    def post(self, path, body=None, status=201):
        return self._json("POST", path, body, status)

    def patch(self, path, body, status=200):
        return self._json("PATCH", path, body, status)

    def _json(self, method, path, body, status):
        response = self.send(method, path, body)
        assert response.status_code == status, response.content
        return response.json()


def build():
    """The ids of what it made. Each has a twin or two, so that lists have more than one row."""
    from analysis.models import Inspection, Run
    from analysis.plans import closing, planning
    from analysis.runs.starting import start_run
    from analysis.schedules import scheduling
    from equipment.imports import batches
    from equipment.imports.choices import Choices
    from equipment.jobs import run_here
    from equipment.models import Asset, EquipmentType, MeterReading, Record, Role, User
    from equipment.records import writing
    from equipment.trees.formats.json_format import from_document
    from equipment.types.revisions import publish
    from surveys.answers import saving
    from surveys.models import Expert, ExpertClass
    from surveys.running import lifecycle

    users = {role: User.objects.get_or_create(username=role, defaults={"role": role})[0] for role in Role.values}
    engineer, manager, technician = users["engineer"], users["manager"], users["technician"]
    pump, fan = (EquipmentType.objects.create(name=name) for name in ("Pump", "Fan"))
    publish(fan, from_document(MODEL), engineer)
    tree, at = publish(pump, from_document(MODEL), engineer), datetime(2025, 3, 1, tzinfo=UTC)
    for tag in ("P-2", "P-1"):
        asset = Asset.objects.create(type=pump, tag=tag, location="North")
        reading = MeterReading.objects.create(asset=asset, at=at, hours=100)
        record, _ = writing.add(Record(asset=asset, at=at, description="Seal weeping", repaired=False), technician)

    stored, draft, committing = (batches.upload(pump, "records", "orders.csv", ORDERS, engineer) for _ in range(3))
    batches.commit(stored, Choices(**stored.choices), engineer)
    run_here(stored)

    ExpertClass.start_table()
    classes = {aspect: ExpertClass.objects.filter(aspect=aspect)[0] for aspect in ("position", "education")}
    experts = [Expert.objects.create(name=name, email="a@example.com", years=9, **classes) for name in "ABC"]
    for _ in range(2):
        survey = lifecycle.create(tree, engineer, experts[:2])
        invitation, question = survey.invitations.first(), survey.questions.first()
        [answer] = saving.save(invitation, {question: saving.interval(question, "1%", "2%", "", 0.5)})

    run_here(run := start_run(pump, engineer))
    approved, plan = (planning.start_plan(title, 3, {}, manager) for title in ("Approved", "Draft"))
    run_here(approved)
    run_here(plan)
    planning.approve(approved, manager)
    closing.assign(Inspection.objects.all(), technician, at.date(), manager)
    choosing = planning.start_plan("Waiting", 3, {}, manager)
    in_force, schedule, drawing_up = (scheduling.start_schedule(title, 9, [pump], manager) for title in "ABC")
    run_here(in_force)
    run_here(schedule)
    scheduling.approve(in_force, manager)
    committing.move(["new"], status="queued")
    made = {
        **{"type": pump, "other_type": fan, "tree": tree, "event": record.event, "asset": asset, "reading": reading},
        **{"record": record, "stored": stored, "draft": draft, "committing": committing, "survey": survey},
        **{"expert": experts[2], "expert_class": classes["position"], "invitation": invitation, "question": question},
        **{"answer": answer, "run": run, "queued": Run.objects.create(type=fan, status="queued"), "plan": plan},
        **{"item": run.items.last(), "approved": approved, "choosing": choosing, "plan_item": plan.items.first()},
        **{"in_force": in_force, "schedule": schedule, "drawing_up": drawing_up, "scheduled": schedule.tasks.first()},
        "inspection": Inspection.objects.first(),
    }
    return SimpleNamespace(**{name: row.pk for name, row in made.items()})
