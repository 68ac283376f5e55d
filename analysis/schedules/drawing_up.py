"""The background job that fits a schedule to its hours."""

import json
from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from itertools import count
from typing import NamedTuple

import numpy as np
from django.db import transaction

from analysis.methods.decisions.policies import scheduling
from analysis.methods.decisions.policies.menu import LADDER, WEEKS_A_YEAR
from analysis.methods.decisions.policies.scheduling import Tasks
from analysis.methods.evidence.rows import Indices
from analysis.methods.results.schedules import Summary
from analysis.models import Schedule, ScheduledTask
from analysis.models.schedules import Action
from analysis.runs import digests
from analysis.schedules import summaries
from analysis.schedules.fleets import TypeInSchedule
from analysis.schedules.weeks import number_of, this_monday
from equipment.common.bulk import insert_rows
from equipment.common.strict_json import strict

CATCHING_UP_WEEKS = 12  # over which the parts that are past their age already are replaced


class Row(NamedTuple):
    """The fields of a `ScheduledTask`."""

    asset: int
    event: int
    tag: str
    action: str
    weeks: int
    hours_of_use: float
    first_due: date
    phase: int
    task: str
    hours: float
    saving: float
    basis: str


def draw_up(schedule: Schedule) -> None:
    runs, types = list(schedule.runs.light().order_by("type__name")), []
    for done, run in enumerate(runs):
        schedule.report(0.05 + 0.45 * done / len(runs), f"Weighing the faults of {run.type}")
        types.append(TypeInSchedule(schedule, run))
    schedule.report(0.5, "Choosing the tasks")
    fleets = [each.fleet for each in types]
    found = scheduling.draw_up(fleets, schedule.hours)
    kept = [_kept(each, tasks) for each, tasks in zip(types, found.tasks, strict=True)]
    tasks, first_weeks = scheduling.in_weeks(fleets, found.tasks, kept, schedule.hours)
    schedule.report(0.7, "Forecasting")
    start = this_monday()
    rows = [row for each in zip(types, tasks, first_weeks, strict=True) for row in _rows(*each, start)]
    summary: Summary = {"starts": start.isoformat(), **summaries.summary(types, tasks, schedule.hours)}
    summary["warnings"] = [*found.warnings, *summary["warnings"]]
    summary["next_hour"], summary["load"] = found.next_hour * WEEKS_A_YEAR, _load(rows, start)
    changes = digests.of_rows([list(change.values()) for change in summary["changes"]]) if summary["changes"] else ""
    with transaction.atomic():
        schedule.finish(summary_text=json.dumps(strict(summary), allow_nan=False), changes=changes)
        schedule.tasks.all().delete()
        dated = (row._replace(first_due=row.first_due.isoformat()) for row in rows)  # type: ignore[arg-type]
        insert_rows(ScheduledTask(schedule=schedule), Row._fields, dated)


def _kept(type: TypeInSchedule, tasks: Tasks) -> Indices:
    """An inspection in force keeps its weeks while its interval stands. A safety one's next is never put off."""
    safety = type.fleet.machine.by_part("safety") > 0
    return np.where(safety | np.isclose(tasks.practice.every, type.fleet.present.every), type.phase, -1)


def _rows(type: TypeInSchedule, tasks: Tasks, first_weeks: Indices, start: date) -> Iterator[Row]:
    fleet, turns, bases = type.fleet, count(), summaries.bases(type, tasks)
    for action, hours in ((Action.INSPECT, tasks.practice.every), (Action.REPLACE, tasks.practice.replace_at)):
        for row, column in np.argwhere(np.isfinite(hours)).tolist():
            estimate, week = type.assets.estimates.by_event[row], float(fleet.week[column])
            weeks, ahead = summaries.whole_weeks(hours[row, column] / week), int(first_weeks[row, column])
            if action == Action.REPLACE:
                ahead = int(weeks - estimate.history.age[type.assets.model.places[column]] / week)
                is_late = ahead <= 0
                ahead = next(turns) % min(weeks, CATCHING_UP_WEEKS) if is_late else ahead
                ahead *= not (is_late and estimate.event.safety)
            yield Row(
                asset=type.asset_ids[column],
                event=type.event_ids[row],
                tag=fleet.tags[column],
                action=action.value,
                weeks=weeks,
                hours_of_use=weeks * week,
                first_due=start + timedelta(weeks=ahead),
                phase=(number_of(start) + ahead) % weeks,
                task=estimate.event.task if action == Action.INSPECT else "",
                hours=fleet.machine.parts[row].task_hours,
                saving=float(tasks.saving[row, column]) * WEEKS_A_YEAR,
                basis=str(bases[row, column]),
            )


def _load(rows: Sequence[Row], start: date) -> list[float]:
    load = np.zeros(LADDER[-1])
    for row in rows:
        if row.action == Action.INSPECT:
            load[(row.first_due - start).days // 7 :: row.weeks] += row.hours
    return load.round(6).tolist()
