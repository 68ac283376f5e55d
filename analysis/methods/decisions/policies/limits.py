"""Holding an asset to a limit on its unavailability (PFDavg) or on its breakdowns."""

from collections.abc import Sequence
from copy import copy
from dataclasses import replace

import numpy as np
from scipy.optimize import brentq

from analysis.methods.decisions.policies.best import SHORTEST, Search
from analysis.methods.decisions.policies.machine import Forecast, Limits, Machine, Practice
from analysis.methods.decisions.policies.parts import NEVER
from analysis.methods.static.bdd.circuit import Flags
from analysis.methods.study import Floats
from equipment.common.formatting import figure

LONGEST = 1e8  # hours; an interval beyond it is as good as never
MARGIN = 1 - 1e-9


def meets(machine: Machine, practice: Practice, limits: Limits) -> bool:
    return _used(machine, practice, limits) <= 1


def meets_while_running(search: Search, policy: Floats, limits: Limits) -> bool:
    """An asset that is left failed has no more breakdowns, which is no way to meet a limit on them."""
    machine, practice = search.machine, search.practice(policy)
    if not meets(machine, practice, limits):
        return False
    return machine.forecast(practice).unavailability.mean() < 0.5 or meets(
        machine, search.practice(utmost(search)), limits
    )


def longest_intervals(machine: Machine, present: Practice, limits: Limits) -> Floats | None:
    """By part, the longest intervals that meet the limits, or None where none do.

    The present intervals keep their proportions and their stagger, and hidden parts with none join the shortest.
    Where nothing is hidden or inspected now, all the parts that give warning share one interval.
    """
    able = np.array([part.can_be_inspected for part in machine.parts])
    every = np.where(able, present.every[:, 0], NEVER)
    joining = able & np.array([part.hidden for part in machine.parts])
    if not (joining.any() or np.isfinite(every).any()):
        joining = able
    every = np.where(joining & np.isinf(every), every.min() if np.isfinite(every).any() else 1.0, every)
    start = present._replace(every=np.repeat(every[:, None], machine.cases, axis=1))
    factor = _stretch(machine, start, np.isfinite(every), limits)
    return None if factor is None else every * factor


def tightened(search: Search, policy: Floats, limits: Limits) -> Floats | None:
    """The cheapest policy found that meets the limits and does no less than `policy`, or None where none does.

    A limit acts as a further price on downtime or on breakdowns (a Lagrange multiplier), which is raised until it is
    met. The intervals are then stretched together, as far as the limit allows.
    """
    machine = search.machine
    if not meets(machine, search.practice(utmost(search)), limits):
        return None
    # A task that costs nothing would be done without pause, so it counts by its hours.
    parts = [replace(part, task_cost=part.task_cost or part.task_hours) for part in machine.parts]
    found, priced = np.minimum(policy, utmost(search)), copy(search)
    low, high = -7.0, 9.0  # powers of ten of what the whole of a limit is worth an hour
    for _ in range(10):
        power = (low + high) / 2
        top_cost = machine.top_cost + 10**power / limits.breakdowns
        down_cost = machine.down_cost + 10**power / limits.unavailability
        priced.machine = replace(machine, parts=parts, top_cost=top_cost, down_cost=down_cost)
        tried = search.in_step(np.minimum(policy, np.array([each.cheapest for each in priced.settle()]).T))
        if meets(machine, search.practice(tried), limits):
            found, high = tried, power
        else:
            low = power
    factor = _stretch(machine, search.practice(found), found[0] < policy[0], limits) or 1.0
    stretched = np.array([np.minimum(found[0] * factor, policy[0]), found[1]])
    return stretched if meets(machine, search.practice(stretched), limits) else found


def utmost(search: Search) -> Floats:
    """The most that maintenance can do."""
    parts = search.machine.parts
    every = [SHORTEST if part.can_be_inspected else NEVER for part in parts]
    return np.array([every, [0.01 / part.rate.mean() if part.wears else NEVER for part in parts]])


def why_unmet(machine: Machine, practice: Practice, limits: Limits, names: Sequence[str], case: int = 0) -> str:
    """Names the fault that does most to break a limit under `practice`, which is the most that can be done."""
    forecast, runs = machine.forecast(practice), machine.long_runs(practice)
    down, most = forecast.unavailability[case], limits.unavailability
    if down > most:
        blame = (runs.down * machine.response.birnbaum(runs.down))[:, case]
        broken = f"the limit of {figure(most)} on unavailability. It stays at {figure(down)}"
    else:
        blame = forecast.causing[:, case]
        times = figure(limits.used(forecast)[case])
        broken = f"the limit on breakdowns a year. They stay at {times} times the limit"
    return f'No interval can meet {broken}, mostly through "{names[int(blame.argmax())]}", which needs a redesign.'


def _used(machine: Machine, practice: Practice, limits: Limits) -> float:
    found = machine.forecast(practice)
    mean = Forecast(found.unavailability.mean(keepdims=True), found.causing.mean(axis=1, keepdims=True), *found[2:])
    return float(limits.used(mean).max())


def _stretch(machine: Machine, practice: Practice, moving: Flags, limits: Limits) -> float | None:
    """The greatest factor on the `moving` parts' intervals at which the limits are met."""

    def excess(power: float) -> float:
        factor = np.where(moving, np.exp(power), 1)[:, None]
        stretched = practice._replace(every=practice.every * factor, first=practice.first * factor)
        return _used(machine, stretched, limits) - MARGIN

    if not moving.any():
        return NEVER if excess(0) <= 0 else None
    shortest = practice.every[moving].min()
    # Upwards from the shortest, since breakdowns can fall again once a part is left failed for good.
    powers = np.linspace(np.log(SHORTEST / shortest), np.log(LONGEST / shortest), 9)
    broken = next((step for step, power in enumerate(powers) if excess(power) > 0), None)
    if broken is None:
        return NEVER
    return float(np.exp(brentq(excess, powers[broken - 1], powers[broken], xtol=1e-10))) if broken else None
