"""Raising a schedule's inspections as they fall due.

Each week is raised once: its inspections and the note that it is done are stored in one transaction, under a lock.
The database also refuses a second inspection of one part in one week, whichever schedule it comes from.
"""

from collections.abc import Iterator
from datetime import date, timedelta

from django.db import transaction
from django.db.models import F, Max, Q, QuerySet
from django.utils import timezone

from analysis.methods.decisions.policies.menu import LADDER
from analysis.models import Inspection, Schedule, ScheduledTask, Term
from analysis.models.schedules import Action
from analysis.plans import closing
from analysis.schedules.weeks import number_of, this_monday
from equipment.models import Record

ASKED_AGAIN_AFTER = timedelta(weeks=4)  # a replacement that was called off


@transaction.atomic
def raise_due(term: Term) -> None:
    """What fell due while no worker ran is raised once, and not once for each week that was missed.

    A task whose last inspection is still open gets no second one.
    """
    monday = this_monday()
    waiting = Term.objects.select_for_update().filter(pk=term.pk, ended_at=None, raised_until__lt=monday)
    locked = waiting.first()
    if locked is None:
        return
    schedule, sunday = locked.schedule, monday + timedelta(days=6)
    missed = range(number_of(locked.raised_until) + 1, number_of(monday) + 1)
    due = [*inspections_in(schedule, missed), *replacements_by(schedule, sunday)]
    in_hand = Inspection.objects.filter(Q(outcome="") | Q(week=monday))
    taken = set(in_hand.values_list("asset", "event", "is_replacement"))
    raised = [
        _inspection(task, monday, sunday)
        for task in due
        if (task.asset_id, task.event_id, task.action == Action.REPLACE) not in taken
    ]
    Inspection.objects.bulk_create(raised)
    stored = Inspection.objects.filter(scheduled__schedule=schedule, week=monday)
    Inspection.history.bulk_history_create(stored, default_change_reason=f"Due under {schedule}"[:100])
    if locked.assigned_to and locked.assigned_to.is_active:
        closing.assign(stored, locked.assigned_to, sunday, None)
    waiting.update(raised_until=monday)


def inspections_in(schedule: Schedule, weeks: range) -> QuerySet[ScheduledTask]:
    """The inspections that fall in any of the weeks with these numbers."""
    falling = Q()
    for step in LADDER:
        falling |= Q(weeks=step, phase__in={number % step for number in weeks[:step]})
    return _in_service(schedule).filter(falling, action=Action.INSPECT)


def replacements_by(schedule: Schedule, day: date) -> Iterator[ScheduledTask]:
    """The parts that reach their age by then. A repair or a replacement starts a part's age again."""
    tasks = _in_service(schedule).filter(action=Action.REPLACE, first_due__lte=day)
    kinds = [Record.Kind.FAILURE, Record.Kind.REPLACEMENT]
    records = Record.objects.filter(asset__in=tasks.values("asset"), kind__in=kinds, withdrawn=False).order_by()
    of_parts = records.filter(event__in=tasks.values("event")).values_list("asset", "event").annotate(Max("at"))
    renewed = {(asset, event): at for asset, event, at in of_parts}
    whole = dict(records.filter(unit_replaced=True).values_list("asset").annotate(Max("at")))
    lately = Inspection.objects.filter(is_replacement=True, closed_at__gt=timezone.now() - ASKED_AGAIN_AFTER)
    put_off = set(lately.filter(outcome=Inspection.Outcome.CALLED_OFF).values_list("asset", "event"))
    for task in tasks:
        key = task.asset_id, task.event_id
        last = max(filter(None, [renewed.get(key), whole.get(task.asset_id)]), default=None)
        if key not in put_off and (last is None or timezone.localdate(last) + timedelta(weeks=task.weeks) <= day):
            yield task


def _in_service(schedule: Schedule) -> QuerySet[ScheduledTask]:
    today = timezone.localdate()
    tasks = schedule.tasks.filter(asset__type=F("event__type"))  # an asset may have moved to another type
    return tasks.exclude(asset__in_service_until__lte=today).exclude(asset__in_service_from__gt=today)


def _inspection(task: ScheduledTask, monday: date, due: date) -> Inspection:
    replaces = task.action == Action.REPLACE
    return Inspection(
        scheduled=task,
        week=monday,
        is_replacement=replaces,
        asset_id=task.asset_id,
        event_id=task.event_id,
        task="Replace the part, and say how you found the old one" if replaces else task.task,
        hours=task.hours,
        due=due,
    )
