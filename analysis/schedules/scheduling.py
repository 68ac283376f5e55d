"""What people do with a schedule. Pages and the API both come through here."""

from collections.abc import Iterable
from datetime import timedelta
from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from analysis.methods.decisions.policies.menu import LADDER
from analysis.models import Chain, Inspection, Ruling, Run, Schedule, ScheduledTask, Term
from analysis.models.schedules import Action
from analysis.plans import closing
from analysis.runs import digests
from analysis.schedules import raising
from analysis.schedules.weeks import this_monday
from equipment.common.errors import InputError
from equipment.jobs import enqueue
from equipment.models import Asset, BasicEvent, EquipmentType, User
from equipment.trees.wording import some

PIN, FREE = "pin", "free"
DECISIONS = [PIN, *Action.values, FREE]


def usable_runs(types: Iterable[Any] = ()) -> list[Run]:
    """The newest run of each type, or of these, that has figures for assets in service."""
    runs = Run.objects.light().current().order_by("pk")
    return [run for run in (runs.filter(type__in=types) if types else runs) if "loss" in run.summary["scores"]]


@transaction.atomic
def start_schedule(title: str, hours: float, types: Iterable[EquipmentType], user: User) -> Schedule:
    """A draft on the newest runs of these types, or of all. It takes over the rulings of the schedules in force."""
    runs = usable_runs(types)
    lacking = [type.name for type in types if type.pk not in {run.type_id for run in runs}]
    if lacking or not runs:
        which = some(lacking) or "any equipment type"
        raise InputError(f"There is no analysis with figures for {which}. It needs assets in service, and evidence.")
    schedule = Schedule(title=title, hours=hours, created_by=user)
    schedule.clean_fields(exclude=[field.name for field in Schedule._meta.fields if not field.editable])
    return begin(schedule, runs)


def begin(schedule: Schedule, runs: list[Run]) -> Schedule:
    schedule.save()
    schedule.runs.set(runs)
    types = [run.type_id for run in runs]
    rulings = list(Ruling.objects.filter(schedule__in=Schedule.objects.in_force(), event__type__in=types))
    for ruling in rulings:
        ruling.pk, ruling.schedule = None, schedule
    Ruling.objects.bulk_create(rulings)
    enqueue(schedule)
    return schedule


@transaction.atomic
def set_hours(schedule: Schedule, hours: float) -> None:
    draw_up_again(_draft(schedule), hours=hours)


@transaction.atomic
def decide(
    schedule: Schedule,
    event: BasicEvent,
    decision: str,
    user: User,
    reason: str = "",
    asset: Asset | None = None,
    weeks: int | None = None,
) -> None:
    """Pin or overrule what is done about a fault, on one asset or on all, or `free` it to be chosen again."""
    schedule = _draft(schedule)
    if not schedule.runs.filter(type=event.type_id).exists() or (asset and asset.type_id != event.type_id):
        raise InputError(f'"{event}" is not a fault of {asset or "the equipment in this schedule"}.')
    if decision != FREE and not reason.strip():
        raise InputError("Give a reason: it is kept with the schedule.")
    where = {"event": event, "asset": asset} if asset else {"event": event}
    tasks = schedule.tasks.filter(**where)
    rulings = [] if decision == FREE else _rulings(schedule, event, asset, tasks, decision, weeks)
    if not schedule.rulings.filter(**where).delete()[0] and decision == FREE:
        raise InputError(f'Nothing was decided for "{event}" on {f"{asset} alone" if asset else "any asset"}.')
    for ruling in rulings:
        ruling.schedule, ruling.event, ruling.reason, ruling.decider = schedule, event, reason, str(user)
    Ruling.objects.bulk_create(rulings)
    draw_up_again(schedule)


def _rulings(
    schedule: Schedule,
    event: BasicEvent,
    asset: Asset | None,
    tasks: QuerySet[ScheduledTask],
    decision: str,
    weeks: int | None,
) -> list[Ruling]:
    if decision == PIN:
        if schedule.status != Schedule.Status.FINISHED or not tasks:
            raise InputError(f'"{event}" has no task to pin.')
        last = {task.asset_id: task for task in tasks.order_by("-action")}  # an inspection, where there are both
        return [Ruling(asset_id=pk, action=task.action, weeks=task.weeks, is_pin=True) for pk, task in last.items()]
    if decision == Action.NOTHING:
        is_safety = any(fault["safety"] for fault in schedule.summary.get("faults", ()) if fault["event"] == event.pk)
        if is_safety:
            raise InputError(f'"{event}" is a safety fault, and is never run to failure.')
        return [Ruling(asset=asset, action=decision)]
    if decision == Action.INSPECT and weeks not in LADDER:
        steps = ", ".join(map(str, LADDER[:-1]))
        raise InputError(f'"{event}" can be inspected every {steps} or {LADDER[-1]} weeks.')
    if not weeks:
        raise InputError(f'Give the age at which to replace "{event}": 1 week or more.')
    return [Ruling(asset=asset, action=decision, weeks=weeks)]


@transaction.atomic
def approve(schedule: Schedule, user: User, seen: str | None = None) -> None:
    """Freeze it and put it in force, in place of any for the same types. `seen` is as for a plan."""
    Chain.objects.select_for_update().first()  # so that two schedules for one type are approved one after the other
    schedule = _draft(schedule)
    if schedule.status != Schedule.Status.FINISHED or not schedule.tasks.exists():
        raise InputError("The schedule has no tasks yet.")
    if seen is not None and schedule.finished_at and seen != schedule.finished_at.isoformat():
        raise InputError("The schedule was changed while you were reading it. Look at it again.")
    schedule.proposed_for = None
    schedule.save()
    term = Term(schedule=schedule, raised_until=this_monday() - timedelta(weeks=1))
    for earlier in replaced_by(schedule):
        others = earlier.runs.exclude(type__in=schedule.runs.values("type")).values_list("type__name", flat=True)
        if others:
            raise InputError(f'"{earlier}" is in force, and also covers {some(list(others))}. End it first.')
        term.assigned_to = earlier.term.assigned_to
        end(earlier, user, f"{schedule} took its place")
    schedule.approved_by, schedule.approver, schedule.approved_at = user, str(user), timezone.now()
    schedule.digest = digests.of_schedule(schedule)
    schedule.save()
    _save(term, user, "Approved")
    raising.raise_due(term)


def replaced_by(schedule: Schedule) -> QuerySet[Schedule]:
    sharing = Schedule.objects.filter(runs__type__in=schedule.runs.values("type")).values("pk")
    return Schedule.objects.in_force().filter(pk__in=sharing).exclude(pk=schedule.pk)


@transaction.atomic
def end(schedule: Schedule, user: User, reason: str = "") -> None:
    """It raises no more inspections. Those that are open stay so."""
    term = _term(schedule)
    term.ended_at = timezone.now()
    _save(term, user, reason)
    Schedule.objects.filter(proposed_for=schedule).delete()


@transaction.atomic
def hand_to(schedule: Schedule, to: User | None, user: User) -> None:
    """Its coming inspections go to this person, and so do the open ones that nobody has."""
    term = _term(schedule)
    term.assigned_to = to
    _save(term, user)
    waiting = Inspection.objects.open().filter(scheduled__schedule=schedule, assigned_to=None)
    for due in set(waiting.values_list("due", flat=True)) if to else ():
        closing.assign(waiting.filter(due=due), to, due, user)  # type: ignore[arg-type]


@transaction.atomic
def discard(schedule: Schedule) -> None:
    """A proposal is only put away, so that the same changes are not proposed again."""
    schedule = _draft(schedule)
    if schedule.proposed_for_id and schedule.status == Schedule.Status.FINISHED:
        Schedule.objects.filter(pk=schedule.pk).update(dismissed=schedule.changes)
    else:
        schedule.delete()


def draw_up_again(schedule: Schedule, **values: Any) -> None:
    schedule.cancel()
    status = Schedule.Status
    schedule.move([status.FINISHED, status.FAILED, status.CANCELLED], status=status.NEW, **values)
    enqueue(schedule)


def _draft(schedule: Schedule) -> Schedule:
    """The stored schedule, locked until the transaction ends."""
    stored = Schedule.objects.select_for_update().filter(pk=schedule.pk).first()
    if stored is None or stored.approved_at:
        raise InputError("The schedule is approved, and no longer changes." if stored else "It has been discarded.")
    return stored


def _term(schedule: Schedule) -> Term:
    term = Term.objects.select_for_update().filter(schedule=schedule, ended_at=None).first()
    if term is None:
        raise InputError("The schedule is not in force.")
    return term


def _save(term: Term, user: User, reason: str = "") -> None:
    term._history_user, term._change_reason = user, reason[:100]  # type: ignore[attr-defined]
    term.save()
