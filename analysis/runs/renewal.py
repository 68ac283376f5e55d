"""Runs that start by themselves."""

from datetime import timedelta
from typing import Any

from django.db.models import Max
from django.utils import timezone
from django_q.models import Schedule

from analysis.models import Run
from analysis.runs.starting import start_run
from equipment.models import EquipmentType

MINUTES_BETWEEN_LOOKS = 15


def start_due_runs() -> None:
    """Analyse each type whose turn has come, unless nothing has changed since its last run."""
    current = {run.type_id: run for run in Run.objects.light().current()}
    scheduled = EquipmentType.objects.exclude(run_every_days=None).exclude(revisions=None)
    for type in scheduled.annotate(last=Max("runs__created_at")):
        is_due = type.last is None or timezone.now() - type.last >= timedelta(days=type.run_every_days or 0)
        if is_due and (type.pk not in current or current[type.pk].is_out_of_date):
            start_run(type, None, requested_by="The schedule")


def keep_schedule(using: str = "default", **signal: Any) -> None:
    """After every migration: have django-q2 call `start_due_runs`."""
    Schedule.objects.using(using).update_or_create(
        func="analysis.schedule.start_due_runs",
        defaults={"name": "Due runs", "schedule_type": Schedule.MINUTES, "minutes": MINUTES_BETWEEN_LOOKS},
    )
