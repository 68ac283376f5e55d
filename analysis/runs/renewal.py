"""Runs that start by themselves."""

from typing import Any

from django.db.models import Max
from django.utils import timezone
from django_q.models import Schedule

from analysis.models import Run
from analysis.models.runs import FRESH_DAYS
from analysis.runs.starting import start_run
from equipment.models import EquipmentType

MINUTES_BETWEEN_LOOKS = 15


def start_due_runs() -> None:
    """Analyse each type whose day has come, if anything has changed or its list is a week old.

    Turns go by the date, so a type is taken at the first look after midnight.
    """
    current = {run.type_id: run for run in Run.objects.light().current()}
    scheduled = EquipmentType.objects.exclude(run_every_days=None).exclude(revisions=None)
    for type in scheduled.annotate(last=Max("runs__created_at")):
        days = type.last and (timezone.localdate() - timezone.localdate(type.last)).days
        run = current.get(type.pk)
        is_due = type.last is None or days >= (type.run_every_days or 0)
        if is_due and (run is None or run.inputs_changed or run.age_days >= FRESH_DAYS):
            start_run(type, None, requested_by="The schedule")


def keep_schedule(using: str = "default", **signal: Any) -> None:
    """After every migration: have django-q2 call `start_due_runs`."""
    Schedule.objects.using(using).update_or_create(
        func="analysis.schedule.start_due_runs",
        defaults={"name": "Due runs", "schedule_type": Schedule.MINUTES, "minutes": MINUTES_BETWEEN_LOOKS},
    )
