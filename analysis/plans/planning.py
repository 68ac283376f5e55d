"""What people do with a plan. Pages and the API both come through here."""

from collections.abc import Iterable, Mapping
from datetime import timedelta
from typing import Any
from urllib.parse import urlencode

from django.db import transaction
from django.db.models import F, Q, QuerySet
from django.http import QueryDict
from django.utils import timezone

from analysis.inspection_list.listing import ListForm, latest_inspections
from analysis.methods.decisions.lines import Advice
from analysis.models import Inspection, Item, Plan, PlanItem, Run
from analysis.runs import digests
from equipment.common.errors import InputError
from equipment.jobs import enqueue
from equipment.models import User

SCOPE = ("type", "location", "tag", "asset", "event", "only")
Decision = PlanItem.Decision


def listing(plan: Plan) -> ListForm:
    """The list that the plan chooses from: by saving, or by AHP weight where savings are not known."""
    return ListForm(QueryDict(plan.scope), list(plan.runs.light()), today=not plan.approved_at)


def covered(form: ListForm) -> set[int]:
    """The list's items that an approved plan has in hand, or that were worked on since their run.

    A saving falls after a look and grows back, so the next run can judge such an item afresh. A weight or a stake does
    not, so where the list goes by those, an inspection covers its item for a horizon.
    """
    found = set(form.items.filter(is_done=True).order_by().values_list("pk", flat=True))  # type: ignore[misc]
    for run in form.runs:
        recent = Q(outcome="")
        if form.ranking != "loss" or run.loss_is_stake:
            recent |= Q(closed_at__gt=timezone.now() - timedelta(days=run.summary["horizon_days"]))
        if keys := latest_inspections(Inspection.objects.filter(recent, asset__type=run.type_id)):
            near = form.items.filter(run=run, event__in={event for _, event in keys}).order_by()
            found |= {pk for pk, asset, event in near.values_list("pk", "asset", "event") if (asset, event) in keys}
    return found


def safety_checks(form: ListForm) -> list[int]:
    """The items whose safety check is due and that nobody has in hand, the likeliest to be faulty first."""
    due = form.items.filter(advice=Advice.SAFETY).order_by(F("defect_chance").desc(nulls_last=True), "run", "rank")
    in_hand = covered(form)
    return [pk for pk in due.values_list("pk", flat=True) if pk not in in_hand]


@transaction.atomic
def start_plan(title: str, hours: float, filters: Mapping[str, Any], user: User) -> Plan:
    """A draft on the newest runs. `filters` are those of the inspection list."""
    scope = {key: filters[key] for key in SCOPE if filters.get(key)}
    form = ListForm(scope, list(Run.objects.light().current()), today=True)
    if form.errors or not form.items.exists():
        raise InputError("No item of the inspection list matches, so there is nothing to plan.")
    plan = Plan(title=title, hours=hours, scope=urlencode(scope), created_by=user)
    plan.clean_fields(exclude=[field.name for field in Plan._meta.fields if not field.editable])
    plan.save()
    plan.runs.set(form.items.order_by().values_list("run", flat=True).distinct())
    enqueue(plan)
    return plan


@transaction.atomic
def set_hours(plan: Plan, hours: float) -> None:
    _choose_again(_draft(plan), hours=hours)


@transaction.atomic
def decide(plan: Plan, items: Iterable[Item], decision: str, reason: str, user: User) -> None:
    """Add, pin or drop items, or hand them back to be chosen. The rest are then fitted to the hours that are left."""
    plan = _draft(plan)
    if decision != Decision.CHOSEN and not reason.strip():
        raise InputError("Give a reason: it is kept with the plan.")
    runs = set(plan.runs.values_list("pk", flat=True))
    for item in items:
        if item.run_id not in runs:
            raise InputError(f"{item} is not in the analyses that this plan rests on.")
        values = {"decision": decision, "reason": reason, "decider": str(user), "position": 0, "gain": 0}
        PlanItem.objects.update_or_create(plan=plan, item=item, defaults=values)
    _choose_again(plan)


@transaction.atomic
def approve(plan: Plan, user: User, seen: str | None = None) -> None:
    """Freeze the plan. `seen` is its `finished_at` as the approver saw it, so that a later change is not approved."""
    plan = _draft(plan)
    if plan.status != Plan.Status.FINISHED or not (items := list(planned(plan).select_related("item"))):
        raise InputError("The plan has no chosen items yet.")
    if seen is not None and plan.finished_at and seen != plan.finished_at.isoformat():
        raise InputError("The plan was changed while you were reading it. Look at it again.")
    plan.approved_by, plan.approver, plan.approved_at = user, str(user), timezone.now()
    plan.digest_version = digests.VERSION
    plan.digest = digests.of_plan(plan)
    plan.save()
    Inspection.objects.bulk_create(map(_inspection, items))
    first = Inspection.objects.filter(plan_item__plan=plan)
    Inspection.history.bulk_history_create(first, default_user=user, default_change_reason=f"{plan} was approved")


@transaction.atomic
def discard(plan: Plan) -> None:
    _draft(plan).delete()


def planned(plan: Plan) -> QuerySet[PlanItem]:
    return plan.items.exclude(decision=Decision.DROPPED)


def _inspection(chosen: PlanItem) -> Inspection:
    item = chosen.item
    return Inspection(
        plan_item=chosen, asset_id=item.asset_id, event_id=item.event_id, task=item.task, hours=item.hours
    )


def _draft(plan: Plan) -> Plan:
    """The stored plan, locked until the transaction ends."""
    plan = Plan.objects.select_for_update().get(pk=plan.pk)
    if plan.approved_at:
        raise InputError("The plan is approved, and no longer changes.")
    return plan


def _choose_again(plan: Plan, **values: Any) -> None:
    plan.cancel()
    plan.move([Plan.Status.FINISHED, Plan.Status.FAILED, Plan.Status.CANCELLED], status=Plan.Status.NEW, **values)
    enqueue(plan)
