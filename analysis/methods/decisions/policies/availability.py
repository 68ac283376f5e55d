"""The method `availability`: how much a repairable asset is down, and how often it breaks down."""

from collections.abc import Sequence

import numpy as np

from analysis.methods.decisions.policies import from_new
from analysis.methods.decisions.policies.machine import HOURS_A_YEAR, Forecast, Machine, Practice
from analysis.methods.decisions.policies.stated import (
    Corners,
    has_intervals,
    is_on_demand,
    machine_of,
    present_practice,
    scenarios_of,
)
from analysis.methods.decisions.response import share
from analysis.methods.results import Result
from analysis.methods.results.common import Bounds, OverTime, Pair
from analysis.methods.results.policies import Availability, InMission
from analysis.methods.study import Floats, Study
from equipment.trees import Tree
from equipment.trees.model import NEGATING_GATES
from equipment.trees.wording import some

STEPS = 60  # of the curve over time
TESTS_DRAWN = 60


def availability(study: Study) -> Result:
    """The long-run unavailability, breakdowns and cost of a repairable asset, under the key `availability`.

    Args:
        study: A static tree whose events have rates, and repair times or test intervals.

    Source:
        The tree solved over the cycle of its tests, with Vesely's failure frequency; see docs/methods/availability.md.

    Example:
        A part that runs for 990 hours and is repaired in 10 is down for one hour in 100.

        >>> from analysis import analyze_model
        >>> gates, events = {"T": {"type": "or", "inputs": ["a"]}}, {"a": {"rate": 1 / 990, "repair_hours": 10}}
        >>> result = analyze_model({"top": "T", "gates": gates, "events": events}, methods=["availability"])
        >>> [round(end, 6) for end in result["availability"]["unavailability"]]
        [0.01, 0.01]
    """
    tree = study.tree
    machine = machine_of(study, scenarios_of(study))
    corners = machine_of(study, Corners()) if has_intervals(tree) else machine
    practice = present_practice(tree, corners.cases)
    forecasts = [corners.forecast(practice)]
    if corners is not machine:
        forecasts.append(machine.forecast(present_practice(tree, machine.cases)))
    _warn(study, corners)
    is_exact = forecasts[0].is_exact and _follows_the_formulas(tree)
    ends = Bounds.EXACT if is_exact else Bounds.ESTIMATE
    is_plain = is_exact and not any(part.wear or part.warning for part in corners.parts)
    course = Bounds.EXACT if is_plain else Bounds.ESTIMATE
    young = from_new.while_young(corners, practice, tree.mission_time) if tree.mission_time else corners
    found = summary(tree.causes, forecasts, over_time(young, practice, tree.mission_time, course))
    found["bounds"] = ends if corners is machine else Bounds.ESTIMATE
    found["unavailability_bounds"] = ends
    if is_exact:  # the scenarios are solved on fewer times, and must not widen an exact range
        found["unavailability"] = _span(forecasts[0].unavailability)
    if tree.mission_time:
        found["mission"] = _in_mission(young, practice, tree.mission_time, course)
    return {"availability": found}


def summary(names: Sequence[str], forecasts: Sequence[Forecast], course: OverTime, tail: float = 0.0) -> Availability:
    """The span of each figure over the cases, less a `tail` at each end."""
    down, causing, cost = (np.hstack([forecast[figure] for forecast in forecasts]) for figure in range(3))
    breakdowns = causing.sum(axis=0)
    return {
        "unavailability": _span(down, tail),
        "unavailability_bounds": Bounds.ESTIMATE,
        "breakdowns_an_hour": _span(breakdowns, tail),
        "mean_stop_hours": _span(down / breakdowns, tail) if (breakdowns > 1e-15).all() else None,
        "cost_an_hour": _span(cost, tail),
        "shares": dict(zip(names, _span(share(causing, breakdowns), tail), strict=True)),  # type: ignore[arg-type]
        "bounds": Bounds.ESTIMATE,
        "over_time": course,
    }


def over_time(machine: Machine, practice: Practice, hours: float | None, bounds: Bounds) -> OverTime:
    """Q from new, for `hours` or else for long enough to see it settle. Each test is drawn as the jump that it is."""
    tested = [place for place, part in enumerate(machine.parts) if part.hidden and practice.every[place, 0] < np.inf]
    rounds = {(practice.first[place, 0], practice.every[place, 0]) for place in tested}
    repairs = [float(part.repair_hours.max()) for part in machine.parts]
    end = hours or max([2 * every for _, every in rounds] + [6 * each for each in repairs], default=0) or HOURS_A_YEAR
    times = np.linspace(0, end, STEPS + 1)
    if sum(end / every for _, every in rounds) <= TESTS_DRAWN:
        tests = np.concatenate([[], *(np.arange(first, end, every) for first, every in rounds)])
        times = np.unique(np.concatenate([times, tests * (1 - 1e-9), tests + end * 1e-9]))
    down = from_new.unavailability_at(machine, practice, times)
    low, high = down.min(axis=1).tolist(), down.max(axis=1).tolist()
    return {"hours": times.tolist(), "low": low, "high": high, "bounds": bounds}


def _in_mission(machine: Machine, practice: Practice, hours: float, bounds: Bounds) -> InMission:
    mission = from_new.mission(machine, practice, hours)
    chances = [from_new.chance_of_a_breakdown(machine, practice, hours, case) for case in range(min(machine.cases, 2))]
    happens = [chance for chance in chances if chance is not None]
    if len(happens) < len(chances):
        happens = [float(mission.at_least.min()), float(mission.at_most.max())]
        bounds = Bounds.weakest(bounds, Bounds.OUTER)
    return {
        "hours": hours,
        "unavailability": _span(mission.unavailability),
        "breakdowns": _span(mission.breakdowns),
        "happens": _span(np.array(happens)),
        "happens_bounds": bounds,
    }


def _span(values: Floats, tail: float = 0.0) -> Pair:
    return np.quantile(values, [tail, 1 - tail], axis=-1).T.tolist()


def _follows_the_formulas(tree: Tree) -> bool:
    """Whether the parts are independent, each follows its formula exactly, and no failure makes the top less likely."""
    for event in (tree.events[name] for name in tree.causes):
        gives_warning = event.warning_hours and event.warning_hours.high and not event.hidden
        if event.tried_by or (event.weibull and event.hidden) or (gives_warning and event.inspect_every):
            return False
        if event.replace_at and (gives_warning or event.hidden or (event.weibull and has_intervals(tree))):
            return False
    return not _is_negated(tree)


def _is_negated(tree: Tree) -> bool:
    return any(tree.gates[name].type in NEGATING_GATES for name in tree.in_use if name in tree.gates)


def _warn(study: Study, machine: Machine) -> None:
    tree = study.tree
    events = [(name, tree.events[name], part) for name, part in zip(tree.causes, machine.parts, strict=True)]
    failing = [(name, event) for name, event, part in events if part.rate.any()]
    unwatched = [name for name, e in failing if e.hidden and not (e.inspect_every or e.replace_at or e.tried_by)]
    doubts = {
        "With no repair time, these count as repaired at once, and add nothing to the unavailability": [
            name for name, event in failing if not event.hidden and not event.repair_hours
        ],
        "These are neither hidden nor give warning, so their inspections find nothing. Mark them as one or the other": [
            name for name, event, part in events if event.inspect_every and not (part.hidden or part.warning)
        ],
        "With no test interval, these hidden faults are never found, and in the long run stay failed": unwatched,
        "With a probability and no rate, these count as down for that share of the time, and begin no breakdown": [
            name for name, event, part in events if is_on_demand(tree, event) and part.on_demand.any()
        ],
    }
    for doubt, names in doubts.items():
        if names:
            study.warn(f"{doubt}: {some(names)}.")
    if _is_negated(tree):
        study.warn("In a tree with negation a repair can begin a breakdown too, so their number is an estimate.")
