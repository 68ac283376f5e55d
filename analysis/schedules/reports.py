"""A schedule as a picture, an RCM worksheet and a CSV for a CMMS."""

from collections.abc import Iterator
from datetime import timedelta
from typing import Any

from django.utils import timezone

from analysis.inspection_list.exports import run_sheets
from analysis.models import Schedule, ScheduledTask
from analysis.models.schedules import Action
from analysis.schedules.weeks import number_of, this_monday
from equipment.common import charts
from equipment.sheets.writing import Sheet, write_csv, write_workbook

WEEKS_DRAWN = 48
WORKSHEET = [
    "Equipment type", "Fault", "Effect", "How it shows", "Safety", "Task", "Interval", "Weeks", "Reason",
    "Assets", "Which", "Done now",
]  # fmt: skip
TASKS = [
    "Task ID", "Equipment type", "Asset", "Location", "Fault", "Action", "Task", "Interval", "Interval unit",
    "Counted from", "Hours of use", "Next due", "Hours", "Basis",
]  # fmt: skip


def load_chart(schedule: Schedule) -> str:
    load = schedule.summary["load"][:WEEKS_DRAWN]

    def draw(axes: Any) -> None:
        axes.bar(range(1, len(load) + 1), load, label="Inspections")
        axes.axhline(schedule.hours, color=charts.ORANGE, linestyle="--", label="Hours at hand")
        axes.set(xlabel=f"Week, from {schedule.summary['starts']}", ylabel="Hours", xlim=(0, len(load) + 1))
        axes.set_ylim(0, 1.3 * max(*load, schedule.hours))
        axes.legend(loc="upper right", ncols=2)

    return charts.chart(draw, f"The hours of inspection in each week, from {min(load):g} to {max(load):g}", 2.4)


def tasks_csv(schedule: Schedule) -> bytes:
    return write_csv(TASKS, _tasks(schedule))


def worksheet(schedule: Schedule) -> bytes:
    return write_workbook(
        [
            Sheet("RCM worksheet", WORKSHEET, _treatments(schedule)),
            Sheet("Tasks", TASKS, _tasks(schedule)),
            Sheet("Changes", ["Fault", "Assets", "Until now", "From now on"], _changes(schedule)),
            Sheet("Forecast", ["Equipment type", "When", "What", "Low", "Central", "High"], _forecasts(schedule)),
            *run_sheets(schedule.runs.light(), [["All", *fact] for fact in _facts(schedule)]),
        ]
    )


def _treatments(schedule: Schedule) -> Iterator[list[Any]]:
    for fault in schedule.summary["faults"]:
        about = [fault["type"], fault["label"], fault["effect"], fault["shows"], "Yes" if fault["safety"] else "No"]
        for each in fault["treatments"]:
            task = {"inspect": fault["task"] or "Inspect", "replace": "Replace"}.get(each["action"], "No task")
            interval = each["words"] if each["weeks"] else None
            yield [*about, task, interval, each["weeks"], each["reason"], each["assets"], each["tags"], fault["now"]]


def _tasks(schedule: Schedule) -> Iterator[list[Any]]:
    task: ScheduledTask
    monday = this_monday()
    for task in schedule.tasks.select_related("asset__type", "event").iterator():
        inspects = task.action == Action.INSPECT
        due = monday + timedelta(weeks=(task.phase - number_of(monday)) % task.weeks) if inspects else task.first_due
        yield [
            f"WL-{task.asset_id}-{task.event_id}-{task.action[0].upper()}", task.asset.type.name, task.tag,
            task.asset.location, task.event.label, task.get_action_display(), task.task, task.weeks, "weeks",
            "Calendar" if inspects else "Last renewal", round(task.hours_of_use), due, task.hours,
            task.get_basis_display(),
        ]  # fmt: skip


def _changes(schedule: Schedule) -> list[list[str]]:
    return [[each["label"], each["tags"], each["before"], each["after"]] for each in schedule.summary["changes"]]


def _forecasts(schedule: Schedule) -> Iterator[list[Any]]:
    for each in schedule.summary["types"]:
        for when, figures in (("Now", each["now"]), ("Under the schedule", each["scheduled"])):
            yield [each["name"], when, "Breakdowns a year", *figures["breakdowns"]]
            yield [each["name"], when, "Availability", *figures["availability"]]
            yield [each["name"], when, "Cost a year", *figures["cost"]]
        yield [each["name"], "Under the schedule", "Saving a year", *each["saving"]]


def _facts(schedule: Schedule) -> Iterator[tuple[str, Any]]:
    yield "Schedule", schedule.title
    yield "Hours a week", schedule.hours
    yield "Approved by", schedule.approver or "Nobody yet: this is a draft"
    if schedule.approved_at:
        yield "Approved", timezone.localtime(schedule.approved_at)
        yield "Digest of the schedule", schedule.digest
    yield from (("Warning", text) for text in schedule.summary["warnings"])


WRITERS = {"xlsx": worksheet, "csv": tasks_csv}
