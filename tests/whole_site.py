"""The demo, and beside it one of every kind of record. Every text that a user can type there holds MARKUP."""

from dataclasses import replace
from datetime import timedelta

from django.apps import apps
from django.utils import timezone

from analysis.models import Backtest, Inspection, WhatIf
from analysis.plans import closing, planning
from analysis.runs.starting import start_run
from analysis.schedules import scheduling
from equipment.imports import batches
from equipment.imports.choices import Choices
from equipment.jobs import enqueue, run_here
from equipment.models import Asset, EquipmentType, Job, MeterReading, Record, User
from equipment.notifications import outbox
from equipment.records import photos, writing
from equipment.trees.formats.json_format import from_document
from equipment.types import drafts
from equipment.types.revisions import publish
from fta_site import demo
from fta_site.models import Token
from surveys.answers.questions import whole
from surveys.models import Expert
from surveys.running import lifecycle
from tests.photos import shrunk_photo

MARKUP = "<img src=x onerror=alert(1)>$x^$ \"'&Ω泵"
TREE = {
    "name": f"Pump {MARKUP}",
    "note": MARKUP,
    "top": "T",
    "mission_time": 24,
    "mission_name": MARKUP,
    "gates": {
        "T": {"label": f"No flow {MARKUP}", "type": "or", "inputs": ["G", MARKUP], "comparisons": [["G", MARKUP, 5]]},
        "G": {"label": f"Both {MARKUP}", "type": "and", "inputs": ["duty", "standby"]},
    },
    "events": {
        MARKUP: {"label": f"Seal {MARKUP}", "probability": [0.01, 0.02], "keywords": ["seal"], "task": MARKUP},
        "duty": {"label": f"Duty {MARKUP}", "rate": [1e-4, 2e-4]},
        "standby": {"label": f"Standby {MARKUP}", "rate": 1e-4, "hidden": True},
    },
}


def do_queued_jobs():
    for model in apps.get_models():
        if issubclass(model, Job):
            for job in model.objects.filter(status=Job.Status.QUEUED).order_by("pk"):
                run_here(job)


def fill():
    """Gives one stored thing of each kind, by the word that stands before its number in an address."""
    demo.load()
    engineer, manager, technician = (User.objects.get(role=role) for role in ("engineer", "manager", "technician"))
    User.objects.filter(pk=manager.pk).update(first_name=MARKUP)
    tree = from_document(TREE)
    type = EquipmentType.objects.create(name=tree.name, description=MARKUP, top_cost=90_000)
    publish(type, tree, engineer, MARKUP)
    asset = Asset.objects.create(type=type, tag=f"P1 {MARKUP}", location=MARKUP)
    batch = _imported(type, asset, engineer)
    start_run(type, engineer)
    do_queued_jobs()

    revision = publish(type, replace(tree, mission_time=12), engineer, MARKUP)
    draft = drafts.open_draft(type, engineer)
    drafts.save_draft(draft, replace(draft.tree, note="Half done"), draft.version, engineer)
    record = Record(asset=asset, at=timezone.now(), description=f"Noise {MARKUP}", code=MARKUP, repaired=False)
    writing.add(record, technician)
    photos.attach(record, [shrunk_photo()], technician)
    outbox.post([outbox.mail("a@plant.test", MARKUP, MARKUP, status="failed", error=MARKUP)])
    record.downtime_hours = 2
    writing.correct(record, engineer, MARKUP)
    reading = MeterReading.objects.create(asset=asset, at=timezone.now(), hours=1200)
    expert = Expert.objects.first()
    expert.name = MARKUP
    expert.save()
    expert.position.points += 1
    expert.position.save()
    survey = lifecycle.create(revision, engineer, scope=whole(revision.tree), title=MARKUP, note=MARKUP)
    (invitation,) = lifecycle.invite(survey, [expert])
    lifecycle.override_consistency(type, expert, revision.tree.gates["T"].id, MARKUP)
    event = type.events.get(name=MARKUP)
    event.pin_source, event.pin_reason = "records", MARKUP
    event.save()
    Token.issue(engineer, MARKUP)
    run = start_run(type, engineer)
    do_queued_jobs()

    trial = WhatIf.objects.create(run=run, event=event, low=0.001, high=0.002, created_by=manager)
    for job in (trial, Backtest.objects.create(type=type, items=1, created_by=engineer)):
        enqueue(job)
    approved, draft_plan = (planning.start_plan(MARKUP, hours, {}, manager) for hours in (4, 6))
    planning.decide(approved, [run.items.last()], "added", MARKUP, manager)
    do_queued_jobs()
    planning.approve(approved, manager)
    closing.assign(Inspection.objects.all(), technician, timezone.localdate() - timedelta(days=1), manager)
    closing.close(Inspection.objects.last(), "degraded", MARKUP, technician)
    schedule = scheduling.start_schedule(MARKUP, 5, [type], manager)
    scheduling.decide(schedule, event, "inspect", manager, MARKUP, weeks=1)
    do_queued_jobs()
    scheduling.approve(schedule, manager)
    schedule = scheduling.start_schedule(MARKUP, 2, [type], manager)
    do_queued_jobs()
    return {
        "schedules": schedule,
        "types": type, "revisions": revision, "assets": asset, "report": asset, "troubleshoot": asset,
        "records": record, "readings": reading, "imports": batch, "experts": expert, "surveys": survey,
        "invitations": invitation, "runs": run, "events": event, "what-if": trial, "plans": draft_plan,
        "inspections": Inspection.objects.open().first(), "accounts": technician, "photos": record.photos.get(),
    }  # fmt: skip


def _imported(type, asset, user):
    today, text = timezone.localdate(), MARKUP.replace('"', '""')
    lines = [f'{today - timedelta(days=9 * n)},"{"seal" if n % 4 else "odd"} {text}"' for n in range(1, 70)]
    data = "\n".join(["Date,Description", *lines, f'never,"{text}"']).encode()
    batch = batches.upload(type, "records", f"{MARKUP}.csv", data, user)
    batches.commit(batch, Choices(asset_tag=asset.tag, kinds={"": "failure"}), user)
    do_queued_jobs()
    batch.refresh_from_db()
    assert batch.added == 69, batch.error
    return batch
