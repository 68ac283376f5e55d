"""A drawn-up schedule in words and figures: its forecast, and what it does about each fault and why."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from analysis.methods.decisions.policies.machine import Practice
from analysis.methods.decisions.policies.menu import WEEKS_A_YEAR
from analysis.methods.decisions.policies.outlook import Outlook, PresentTasks, outlook, present_tasks
from analysis.methods.decisions.policies.scheduling import Tasks
from analysis.methods.results.schedules import Change, Fault, Figures, Forecast, Summary, Treatment, Waste
from analysis.methods.study import Floats
from analysis.models import ScheduledTask
from analysis.models.schedules import Action, in_words
from analysis.schedules.fleets import TypeInSchedule
from equipment.common.formatting import figure
from equipment.trees.wording import some

Basis = ScheduledTask.Basis
LONGEST_WEEKS = 5200
Doing = tuple[tuple[str, int], ...]  # actions, each with its weeks


def summary(types: Sequence[TypeInSchedule], tasks: Sequence[Tasks], hours: float) -> Summary:
    pairs = list(zip(types, tasks, strict=True))
    present = [present_tasks(type.fleet) for type in types]
    outlooks = [outlook(type.assets, type.fleet.present, own.practice) for type, own in pairs]
    work = np.array([[now.hours.sum(), own.hours.sum()] for now, own in zip(present, tasks, strict=True)])
    names, sizes = [type.run.type.name for type in types], [len(type.asset_ids) for type in types]
    together = Outlook(*(np.sum(each, axis=0) for each in zip(*outlooks, strict=True)))
    faults = [fault for pair in pairs for fault in _faults(*pair)]
    waste = [each for (type, own), now in zip(pairs, present, strict=True) for each in _waste(type, own, now)]
    warnings = [warning for pair in pairs for warning in _warnings(*pair)]
    if work[:, 1].sum() > hours * (1 + 1e-6):
        warnings.append(
            f"The pinned and overruled tasks do not fit: the schedule takes {figure(work[:, 1].sum())} hours."
        )
    return {
        "total": _forecast("All", sum(sizes), together, work.sum(axis=0)),
        "types": list(map(_forecast, names, sizes, outlooks, work)),
        "faults": sorted(faults, key=lambda fault: (not fault["safety"], not fault["hours_a_week"], -fault["saving"])),
        "waste": sorted(waste, key=lambda each: -each["loss"]),
        "changes": [change for pair in pairs for change in _changes(*pair)],
        "warnings": warnings,
        "defaults": [f"{type.run.type}: {each}" for type in types for each in type.run.summary.get("defaults") or ()],
    }


def bases(type: TypeInSchedule, tasks: Tasks) -> np.ndarray:
    """Why each task is there."""
    found = np.where(tasks.is_held, Basis.LIMIT.value, Basis.PAYS.value).astype(object)
    found[type.fleet.machine.by_part("safety") > 0] = Basis.SAFETY.value
    for at, ruling in type.rulings.items():
        if tasks.is_as_ruled[at]:
            found[at] = Basis.PINNED.value if ruling.is_pin else Basis.OVERRULED.value
    return found


def whole_weeks(weeks: float) -> int:
    return int(min(max(weeks + 1e-6, 1), LONGEST_WEEKS))


def _forecast(name: str, assets: int, found: Outlook, work: Floats) -> Forecast:
    def figures(ends: Floats, hours: float) -> Figures:
        down, breakdowns, cost = ends
        availability = np.clip(1 - down[::-1] / assets, 0, 1).tolist()
        return {"availability": availability, "breakdowns": [*breakdowns], "cost": [*cost], "hours_a_week": hours}

    now, scheduled = figures(found.now, work[0]), figures(found.scheduled, work[1])
    return {"name": name, "assets": assets, "now": now, "scheduled": scheduled, "saving": found.saving.tolist()}


def _doings(practice: Practice, row: int, week: Floats) -> list[Doing]:
    """By asset."""
    pairs = np.array([practice.every[row] / week, practice.replace_at[row] / week]).T.tolist()
    actions = (Action.INSPECT.value, Action.REPLACE.value)
    return [
        tuple((action, whole_weeks(weeks)) for action, weeks in zip(actions, pair, strict=True) if weeks < np.inf)
        for pair in pairs
    ]


def _said(doing: Sequence[tuple[str, float]]) -> str:
    return "; ".join(in_words(*each) for each in doing) or in_words(Action.NOTHING, None)


def _now(type: TypeInSchedule, row: int) -> str:
    """The present practice on most of the assets."""
    present, week = type.fleet.present, type.fleet.week
    pairs = np.array([present.every[row] / week, present.replace_at[row] / week]).round(1).T.tolist()
    usual, count = Counter(map(tuple, pairs)).most_common(1)[0]
    doing = [each for each in zip((Action.INSPECT, Action.REPLACE), usual, strict=True) if each[1] < np.inf]
    return _said(doing) + (f", on {count:,} of {len(pairs):,} assets" if count < len(pairs) else "")


def _faults(type: TypeInSchedule, tasks: Tasks) -> Iterator[Fault]:
    tree, why = type.tree, bases(type, tasks)
    for row, name in enumerate(type.assets.names):
        event, part = tree.events[name], type.fleet.machine.parts[row]
        groups: dict[tuple[str, int | None, str], list[str]] = defaultdict(list)
        for column, doing in enumerate(_doings(tasks.practice, row, type.fleet.week)):
            reason = _reason(type, tasks, (row, column), why[row, column], doing)
            for action, weeks in doing or [(Action.NOTHING.value, None)]:
                groups[action, weeks, reason].append(type.fleet.tags[column])
        treatments: list[Treatment] = [
            {
                "action": action,
                "weeks": weeks,
                "words": in_words(action, weeks),
                "assets": len(tags),
                "tags": some(tags),
                "reason": reason,
            }
            for (action, weeks, reason), tags in sorted(groups.items(), key=lambda group: -len(group[1]))
        ]
        backup = f"No effect while its backup works. Otherwise: {tree.label(tree.top)}"
        yield {
            "event": type.event_ids[row],
            "type": type.run.type.name,
            "label": tree.label(name),
            "effect": tree.label(tree.top) if type.assets.is_enough[row] else backup,
            "shows": _shows(type, row),
            "task": event.task,
            "safety": part.safety,
            "now": _now(type, row),
            "hours_a_week": tasks.hours[row].sum(),
            "saving": tasks.saving[row].sum() * WEEKS_A_YEAR,
            "treatments": treatments,
        }


def _shows(type: TypeInSchedule, row: int) -> str:
    part, defect = type.fleet.machine.parts[row], type.assets.model.defects[row]
    if part.hidden:
        return "Only when tested or needed"
    if part.warning is None or defect.warning is None:
        return "Suddenly"
    if defect.warning.source == "default" and not defect.is_learned:
        return "Not known"
    days, chances = (part.warning.hours / type.assets.day).mean(axis=1), part.warning.chances.mean(axis=1)
    middle = days[np.searchsorted(chances.cumsum(), 0.5)]
    return f"With about {figure(middle, 2)} days of warning" if middle > 1e-3 else "Suddenly, most likely"


def _reason(type: TypeInSchedule, tasks: Tasks, at: tuple[int, int], basis: str, doing: Doing) -> str:
    part = type.fleet.machine.parts[at[0]]
    if basis in (Basis.PINNED, Basis.OVERRULED):
        return f"{basis.capitalize()} by {type.rulings[at].decider}: {type.rulings[at].reason}"
    if basis == Basis.SAFETY:
        return "A safety task, which comes before money." if doing else "No task can help: it needs a redesign."
    if doing and basis == Basis.LIMIT:
        return "Needed to keep the asset within its limit."
    if doing:
        if doing[0][0] == Action.REPLACE:
            return "It wears, and a failure costs more than a replacement."
        return "A test finds it before it is needed." if part.hidden else "It can be found and mended before it fails."
    if not type.fleet.known[at[0]]:
        return "Nothing is known of how often it happens. Find out first."
    if not (part.can_be_inspected or part.wears):
        return "It fails suddenly and does not wear, so no task can help."
    if tasks.could_save[at] > 0:
        return "A task would pay, but the hours save more elsewhere."
    return "No task saves as much as it costs."


def _waste(type: TypeInSchedule, tasks: Tasks, present: PresentTasks) -> Iterator[Waste]:
    is_done = np.isfinite(type.fleet.present.every) | np.isfinite(type.fleet.present.replace_at)
    is_waste = is_done & (present.saving <= 1e-9) & (bases(type, tasks) == Basis.PAYS) & type.fleet.known[:, None]
    for row in np.flatnonzero(is_waste.any(axis=1)).tolist():
        yield {
            "event": type.event_ids[row],
            "label": type.fleet.labels[row],
            "now": _now(type, row),
            "assets": is_waste[row].sum(),
            "hours_a_week": present.hours[row] @ is_waste[row],
            "loss": abs(present.saving[row] @ is_waste[row]) * WEEKS_A_YEAR,
        }


def _changes(type: TypeInSchedule, tasks: Tasks) -> Iterator[Change]:
    fleet = type.fleet
    groups: dict[tuple[int, str, Doing, Doing], list[str]] = defaultdict(list)
    for row, label in enumerate(fleet.labels if fleet.is_revision else ()):
        before, after = (_doings(practice, row, fleet.week) for practice in (fleet.present, tasks.practice))
        for tag, old, new in zip(fleet.tags, before, after, strict=True):
            if old != new:
                groups[type.event_ids[row], label, old, new].append(tag)
    for task in type.gone:
        groups[task.event_id, task.event.label, ((task.action, task.weeks),), ()].append(task.tag)
    for (event, label, old, new), tags in groups.items():
        yield {"event": event, "label": label, "before": _said(old), "after": _said(new), "tags": some(tags)}


def _warnings(type: TypeInSchedule, tasks: Tasks) -> Iterator[str]:
    fleet, practice = type.fleet, tasks.practice
    safety, labels = fleet.machine.by_part("safety") > 0, np.array(fleet.labels, dtype=object)
    has_task = np.isfinite(practice.every) | np.isfinite(practice.replace_at)
    was_done = np.isfinite(fleet.present.every) | np.isfinite(fleet.present.replace_at)
    doubts = {
        "No task can help these safety faults, which need a redesign": safety & ~has_task,
        "These safety faults are to be inspected more often than weekly, which takes a round of your own": safety
        & (fleet.stated.every * 1.02 < fleet.week),
        "A decision would leave these safety faults for too long, and is not followed": (fleet.ruled >= 0)
        & ~tasks.is_as_ruled,
        "Nothing is known of these faults, so their present tasks are left out. Overrule that to keep them": was_done
        & ~has_task
        & ~fleet.known[:, None],
    }
    for doubt, which in doubts.items():
        if which.any():
            yield f"{doubt}: {some(labels[which.any(axis=1)].tolist())}."
    if type.assets.model.knock_on.goes_by_mission:
        yield f"The forecast for {type.run.type} is rougher, as its kind of fault tree leaves repair times out."
