"""The method `policy`: for each event, whether to inspect it, replace it at an age, or run it to failure."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from analysis.methods.decisions.policies import limits as limiting
from analysis.methods.decisions.policies.best import SHORTEST, Curve, Least, Options, Search
from analysis.methods.decisions.policies.machine import HOURS_A_YEAR, Limits, Machine, Practice
from analysis.methods.decisions.policies.parts import NEVER
from analysis.methods.decisions.policies.stated import limits_of, machine_of, present_practice, scenarios_of
from analysis.methods.life.weibull import Flags
from analysis.methods.results import Result
from analysis.methods.results.policies import CostCurve, EventPolicy, Policy, Task
from analysis.methods.study import Floats, Study
from equipment.trees.wording import some

CURVE_POINTS = 19
CURVE_REACH = 10  # times the best interval, on either side


class Advice(NamedTuple):
    """Policies are shaped (2, parts): the intervals, and the ages."""

    search: Search
    options: list[Options]
    cheapest: Floats
    advised: Floats
    is_known: Flags  # by part, as are the next two
    is_free: Flags  # its task costs nothing
    is_held: Flags  # to a limit
    limit: "_Limited | None"

    @property
    def practice(self) -> Practice:
        return self.search.practice(self.advised)


class _Limited(NamedTuple):
    longest: Floats | None
    why_not: str = ""


def policy(study: Study) -> Result:
    """Each event's cheapest task and interval, within the tree's limits, under the key `policy`.

    Args:
        study: A static tree whose events have rates, with the costs of tasks and of failures or breakdowns.

    Source:
        Christer's delay time, and Barlow and Hunter's age replacement; see docs/methods/availability.md.

    Example:
        A hidden fault is best tested about every sqrt(2 k / (rate D)) hours, which is 1,414 here.

        >>> from analysis import analyze_model
        >>> gates, events = {"T": {"type": "or", "inputs": ["a"]}}, {"a": {"rate": 2e-5, "hidden": True}}
        >>> events["a"]["task_cost"] = 200
        >>> model = {"top": "T", "down_cost": 10, "gates": gates, "events": events}
        >>> round(analyze_model(model, methods=["policy"])["policy"]["events"]["a"]["inspect_every"], -2)
        1400.0
    """
    tree = study.tree
    machine = machine_of(study, scenarios_of(study))
    present, names = present_practice(tree, machine.cases), tree.causes
    advice = advise(machine, present, limits_of(tree), names, HOURS_A_YEAR, np.ones(len(names), dtype=bool))
    found = report(advice, names)
    if advice.limit and advice.limit.why_not:
        study.warn(advice.limit.why_not)
    if advice.is_free.any():
        free = some([names[place] for place in np.flatnonzero(advice.is_free)])
        study.warn(f"With no task or planned cost, more often is always better, so no change is advised for: {free}.")
    if found["unavailability"] > 0.5 and not tree.down_cost:
        study.warn("With no cost for an hour of breakdown, it is cheapest to leave the asset failed. State down_cost.")
    return {"policy": found}


def advise(
    machine: Machine, present: Practice, limits: Limits, labels: Sequence[str], year: float, is_known: Flags
) -> Advice:
    """`year` is the hours of use in one. A part whose rate is a guess keeps its present practice."""
    search = Search(machine, present, year, limits.are_stated)
    options, as_now = search.settle(), np.minimum(search.present, search.held)
    cheapest = search.in_step(np.array([each.cheapest for each in options]).reshape(-1, 2).T)
    advised = search.in_step(np.array([each.recommended for each in options]).reshape(-1, 2).T)
    # A task that costs nothing is best done without pause, which is no advice.
    is_free = np.array([_is_free(each, *advised[:, each.place]) for each in options], dtype=bool) & is_known
    cheapest, advised = np.where(is_known, cheapest, as_now), np.where(is_known & ~is_free, advised, as_now)
    if not limits.are_stated:
        return Advice(search, options, cheapest, advised, is_known, is_free, np.zeros_like(is_free), None)
    is_met = limiting.meets_while_running(search, advised, limits)
    within = advised if is_met else limiting.tightened(search, advised, limits)
    if within is None:
        why_not = limiting.why_unmet(machine, search.practice(limiting.utmost(search)), limits, labels)
        within, limit = np.minimum(advised, as_now), _Limited(None, why_not)
    else:
        limit = _Limited(limiting.longest_intervals(machine, present, limits))
    is_held = (within != advised).any(axis=0)
    return Advice(search, search.options(within), within, within, is_known, is_free & ~is_held, is_held, limit)


def report(advice: Advice, names: Sequence[str]) -> Policy:
    search, practice = advice.search, advice.practice
    machine = search.machine
    now, best = machine.forecast(search.practised), machine.forecast(search.practice(advice.cheapest))
    saving = now.cost - (best if (advice.cheapest == advice.advised).all() else machine.forecast(practice)).cost
    found: Policy = {
        "cost_an_hour": float(best.cost.mean()),
        "unavailability": float(best.unavailability.mean()),
        "breakdowns_an_hour": float(best.breakdowns.mean()),
        "cost_now": float(now.cost.mean()),
        "saving_an_hour": float(saving.mean()),
        "saving_range": np.quantile(saving, [0.05, 0.95]).tolist(),
        "events": {name: _event(advice, practice, place) for place, name in enumerate(names)},
    }
    if advice.limit and advice.limit.why_not:
        found["limit"] = {"met": False, "longest_intervals": {}, "why_not": advice.limit.why_not}
    elif advice.limit:
        longest = [] if advice.limit.longest is None else zip(names, machine.parts, advice.limit.longest, strict=True)
        intervals = {name: _hours(hours) for name, part, hours in longest if part.can_be_inspected}
        found["limit"] = {"met": True, "longest_intervals": intervals}
    return found


def _is_free(options: Options, every: float, age: float) -> bool:
    if every < NEVER:
        return options.part.task_cost == 0
    return age < NEVER and not options.part.planned_cost.any()


def _event(advice: Advice, advised: Practice, place: int) -> EventPolicy:
    options, is_free = advice.options[place], bool(advice.is_free[place])
    every, first, age = (float(values[place, 0]) for values in advised)
    task, reason = _task(advice, place)
    interval = every if every < NEVER and not is_free else options.best_interval.hours
    found: EventPolicy = {
        "inspect_every": _hours(interval),
        "inspect_first": (first or every) if interval == every < NEVER else None,
        "replace_at": _hours(age if age < NEVER and not is_free else options.best_age.hours),
        "recommended": task in ("inspect", "replace"),
        "task": task,
        "reason": reason,
        "cost_an_hour": options.cost(every, age).item(),
        "cost_now": options.cost(*advice.search.present[:, place]).item(),
        "cost_to_failure": options.running_to_failure,
    }
    if not advice.is_known[place]:
        return found
    life = options.farthest / 30
    if options.part.can_be_inspected:
        found["inspecting"] = _curve(options, options.inspecting, options.best_interval, options.longest, life / 10)
    if options.part.wears:
        found["replacing"] = _curve(options, options.replacing, options.best_age, options.oldest, life / 2)
    return found


def _task(advice: Advice, place: int) -> tuple[Task, str]:
    options, (every, age) = advice.options[place], advice.advised[:, place]
    part = options.part
    task: Task = "inspect" if every < NEVER else "replace" if age < NEVER else "run to failure"
    if advice.is_held[place] and advice.limit and advice.limit.why_not:
        return task, "The asset cannot meet its limit, so it gets no less than it does now."
    if advice.is_held[place]:
        return task, "The asset needs this to stay within its limit."
    if part.safety and task == "run to failure":
        return "redesign", "It is a safety fault that no inspection or replacement can help."
    if part.safety:
        return task, "It is a safety fault, so it is never run to failure, whatever that would save."
    if not advice.is_known[place]:
        return "find out", "Nothing is known of how often it happens. State a value, ask experts, or assign records."
    if advice.is_free[place]:
        return "state its cost", "Its task has no cost, so more often is always better."
    if task == "inspect":
        return task, "A test ends the time for which it is failed unseen." if part.hidden else "It gives warning."
    if task == "replace":
        return task, "It wears, and a failure costs more than a replacement."
    if options.best_age.hours < NEVER:
        return task, "Replacing it at its best age would save less than 5%."
    if part.can_be_inspected or part.wears:
        return task, "No interval or age saves as much as it costs."
    return task, "It fails suddenly and does not wear, so no task can help."


def _curve(options: Options, curve: Curve, best: Least, held_to: float, otherwise: float) -> CostCurve:
    middle = max(best.hours if best.hours < NEVER else otherwise, SHORTEST * CURVE_REACH)
    hours = np.geomspace(middle / CURVE_REACH, middle * CURVE_REACH, CURVE_POINTS)
    found: CostCurve = {"hours": rounded(hours), "cost": rounded(curve(hours))}
    if best.hours < NEVER:
        found["nearly_as_good"] = [_hours(end) for end in options.nearly_as_good(curve, best, held_to)]
    return found


def rounded(values: Floats, digits: int = 6) -> list[float]:
    """To the digits that a chart or a table can show, which keeps a stored run small."""
    return [float(f"{value:.{digits}g}") for value in values]


def _hours(hours: float) -> float | None:
    return float(hours) if hours < NEVER else None
