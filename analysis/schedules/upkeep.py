"""What workers do for the schedules in force: raise their inspections, and propose changes to them."""

from typing import Any

from django.db import transaction
from django.utils import timezone
from django_q import models as queue

from analysis.models import Schedule, Term
from analysis.schedules import raising, scheduling

MINUTES_BETWEEN_ROUNDS = 15


def keep_up() -> None:
    terms = list(Term.objects.filter(ended_at=None))
    for term in terms:
        raising.raise_due(term)
    for term in terms:
        propose(term)


@transaction.atomic
def propose(term: Term) -> None:
    """Draw the schedule up again on any newer runs, as a draft. It shows only if it differs, and changes nothing."""
    if not Term.objects.select_for_update().filter(pk=term.pk, ended_at=None).first():
        return
    schedule = term.schedule
    runs = scheduling.usable_runs(list(schedule.runs.values_list("type", flat=True)))
    proposal = Schedule.objects.select_for_update().filter(proposed_for=schedule).first()
    if not runs or {run.pk for run in runs} <= set((proposal or schedule).runs.values_list("pk", flat=True)):
        return
    title = f"Schedule from {timezone.localdate()}"
    if proposal:
        proposal.runs.set(runs)
        scheduling.draw_up_again(proposal, title=title)
    else:
        scheduling.begin(Schedule(title=title, hours=schedule.hours, proposed_for=schedule), runs)


def have_workers_keep_up(using: str = "default", **signal: Any) -> None:
    """After every migration."""
    every = {"name": "Schedules in force", "schedule_type": queue.Schedule.MINUTES, "minutes": MINUTES_BETWEEN_ROUNDS}
    queue.Schedule.objects.using(using).update_or_create(func=f"{__name__}.keep_up", defaults=every)
