"""What each role should do next."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from django.db.models import Exists, OuterRef
from django.template.defaultfilters import pluralize
from django.urls import reverse

from analysis.models import Inspection, Item, Plan, Run, Schedule
from analysis.models.runs import FRESH_DAYS
from equipment.common.access import ENGINEERS, MANAGERS, PLANNERS, may
from equipment.models import Asset, EquipmentType, Import, Record, Revision, User
from surveys.running.next_steps import next_steps as survey_steps

MOST = 6


class Step(NamedTuple):
    why: str
    action: str
    address: str


def next_steps(user: User) -> list[Step]:
    if not may(user, PLANNERS):
        return [
            *_inspecting(user),
            Step("Is something wrong with a machine?", "Report a fault", reverse("report_start")),
        ]
    return [*_inspecting(user), *_planning(user), *(Step(*each) for each in survey_steps(user)), *_setting_up(user)][
        :MOST
    ]


def main_button(user: User, assets: int, counts: Mapping[str, int], newest: Run | None) -> str:
    """The useful next step on the page of a type that has a tree. `counts` are of its records."""
    if may(user, ENGINEERS) and not assets:
        return "import"
    if may(user, ENGINEERS) and 2 * counts["unassigned"] > counts["failures"]:
        return "assign"
    return "list" if newest and newest.summary["length"] and not newest.is_out_of_date else "analyse"


def _inspecting(user: User) -> Iterator[Step]:
    mine = Inspection.objects.open().filter(assigned_to=user)
    if count := mine.count():
        late = f", {overdue} overdue" if (overdue := mine.overdue().count()) else ""
        yield Step(f"You have {count} inspection{pluralize(count)} to do{late}.", "See them", reverse("my_inspections"))


def _planning(user: User) -> Iterator[Step]:
    if not may(user, MANAGERS):
        return
    waiting = Inspection.objects.open()
    drafts = Plan.objects.filter(approved_at=None)
    schedules = Schedule.objects.for_people().defer("summary_text")
    unassigned = waiting.filter(assigned_to=None).values("scheduled__schedule")
    for plans, why, action in (
        (schedules.exclude(proposed_for=None), "proposes changes to the schedule in force", "Review them"),
        (schedules.filter(pk__in=waiting.overdue().values("scheduled__schedule")), "has overdue work", "See it"),
        (schedules.in_force().filter(pk__in=unassigned), "has work that nobody has taken", "Assign"),
        (Plan.objects.filter(items__inspection__in=waiting.overdue()), "has overdue inspections", "See them"),
        (Plan.objects.filter(items__inspection__in=waiting.filter(assigned_to=None)), "has unassigned items", "Assign"),
        (drafts, "is waiting for your approval", "Review it"),
    ):
        for plan in plans.distinct()[:2]:
            yield Step(f"{plan} {why}.", action, plan.get_absolute_url())
    if not (waiting.exists() or drafts.exists()) and Item.objects.exists():
        yield Step("No inspections are planned. Fit the list to your hours.", "Make a plan", reverse("plan_new"))


def _setting_up(user: User) -> Iterator[Step]:
    types = EquipmentType.objects.annotate(
        has_tree=Exists(Revision.objects.filter(type=OuterRef("pk"))),
        has_assets=Exists(Asset.objects.filter(type=OuterRef("pk"))),
        has_failures=Exists(Record.objects.filter(asset__type=OuterRef("pk"), kind=Record.Kind.FAILURE)),
    )
    engineer = may(user, ENGINEERS)
    waiting = Import.objects.filter(created_by=user).exclude(status=Import.Status.FINISHED).only("file_name").first()
    if engineer and waiting:
        yield Step(f"{waiting} is uploaded, but not yet imported.", "Continue", waiting.get_absolute_url())
    to_draft = [type for type in types if type.has_failures and not type.has_tree]
    if engineer and len(to_draft) == 1:
        why = f"{to_draft[0]} has records, but a list needs a fault tree."
        yield Step(why, "See the drafted tree", reverse("tree_drafting", args=[to_draft[0].pk]))
    elif engineer and to_draft:
        why = f"{len(to_draft)} equipment types have records, but a list needs their fault trees."
        yield Step(why, "See the drafted trees", reverse("tree_drafting_all"))
    current = {run.type_id: run for run in Run.objects.light().current()}
    for type in types:
        page, run = type.get_absolute_url(), current.get(type.pk)
        if not (type.has_tree and type.has_assets):
            if engineer and type not in to_draft:
                yield Step(f"{type} has no {'assets' if type.has_tree else 'fault tree'} yet.", "Set it up", page)
        elif run is None:
            yield Step(f"{type} has not been analysed yet.", "Open it", page)
        elif run.age_days > FRESH_DAYS:
            yield Step(f"The list of {type} is {run.age_days:,} days old.", "Open it", page)
        elif run.is_out_of_date and (engineer or type.run_every_days != 1):  # a manager can wait for the night
            yield Step(f"{type} has changed since its last analysis.", "Open it", page)
