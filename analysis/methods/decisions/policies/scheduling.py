"""The tasks and intervals that save most within so many hours a week.

Safety faults, stated limits and people's decisions come first: they strike out options. The hours are then shared
out by the knapsack. Redundant parts change each other's prices, so that is repeated, and the cheapest round is kept.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from analysis.methods.decisions.policies import knapsack
from analysis.methods.decisions.policies.levelling import Visit, level
from analysis.methods.decisions.policies.limits import why_unmet
from analysis.methods.decisions.policies.machine import Practice, Prices
from analysis.methods.decisions.policies.menu import FREE, NOTHING, Fleet, Menu, by_item, pick
from analysis.methods.evidence.rows import Indices
from analysis.methods.life.weibull import Flags
from analysis.methods.study import Floats
from equipment.common.errors import InputError
from equipment.common.formatting import figure
from equipment.trees.wording import some

ROUNDS = 6
LIMIT_ROUNDS = 3
SETTLED = 1e-4
NUDGE = 1e-3  # hours


class Tasks(NamedTuple):
    """One fleet's part of a schedule, in arrays shaped (parts, assets)."""

    practice: Practice
    hours: Floats  # of work a week
    saving: Floats  # a week: what it would cost to drop this task alone
    could_save: Floats  # a week, by the best of its options, if there were hours for it
    is_held: Flags  # to a limit
    is_as_ruled: Flags


class Schedule(NamedTuple):
    tasks: list[Tasks]  # by fleet
    next_hour: float  # what one more hour a week would save, a week
    warnings: list[str]


class _Round(NamedTuple):
    cost: float
    chosen: list[Indices]
    prices: list[Prices]


def draw_up(fleets: Sequence[Fleet], hours: float) -> Schedule:
    menus, warnings = [Menu(fleet) for fleet in fleets], []
    seen = [np.zeros(len(fleet.week), dtype=bool) for fleet in fleets]
    for attempt in range(LIMIT_ROUNDS + 1):
        _require_room(menus, hours)
        best = _share_out(menus, hours)
        broken = [
            _breaks_limit(menu, chosen) & ~own for menu, chosen, own in zip(menus, best.chosen, seen, strict=True)
        ]
        if not any(assets.any() for assets in broken) or attempt == LIMIT_ROUNDS:
            break
        for menu, assets, own in zip(menus, broken, seen, strict=True):
            # The last time, hold every asset, so that no further one can lose its hours to these.
            assets = ~own if attempt == LIMIT_ROUNDS - 1 else assets
            warnings += _hold_to_limits(menu, assets) if menu.fleet.limits.are_stated else []
            own |= assets
    with_more = _choose(menus, best.prices, hours + 1)
    gain = _cost(menus, _choose(menus, best.prices, hours)) - _cost(menus, with_more)
    tasks = [_tasks(menu, chosen) for menu, chosen in zip(menus, best.chosen, strict=True)]
    return Schedule(tasks, max(gain, 0), warnings)


def in_weeks(
    fleets: Sequence[Fleet], tasks: Sequence[Tasks], kept: Sequence[Indices], hours: float
) -> tuple[list[Tasks], list[Indices]]:
    """The tasks with their first inspections set, and those in weeks. Those that are `kept` (not -1) stay."""
    visits, places = [], []
    for number, (fleet, own) in enumerate(zip(fleets, tasks, strict=True)):
        weeks = own.practice.every / fleet.week
        turns = fleet.machine.staggered(np.round(weeks)).astype(int)
        group = np.arange(len(weeks))
        for members in fleet.machine.redundant:
            group[members] = members[0]
        for place, asset in np.argwhere(np.isfinite(weeks)).tolist():
            at, work = (place, asset), fleet.machine.parts[place].task_hours
            visits.append(Visit((number, asset), round(weeks[at]), work, group[place], turns[at], kept[number][at]))
            places.append((number, at))
    found = [np.zeros(fleet.ruled.shape, dtype=np.intp) for fleet in fleets]
    replacing = sum(own.hours.sum() for own in tasks) - sum(visit.hours / visit.weeks for visit in visits)
    for (number, at), week in zip(places, level(visits, hours - replacing), strict=True):
        found[number][at] = week
    firsts = [weeks * fleet.week for weeks, fleet in zip(found, fleets, strict=True)]
    timed = [own._replace(practice=own.practice._replace(first=at)) for own, at in zip(tasks, firsts, strict=True)]
    return timed, found


def _share_out(menus: Sequence[Menu], hours: float) -> _Round:
    chosen, rounds = [_start(menu) for menu in menus], list[_Round]()
    for _ in range(ROUNDS):
        prices = [_prices(menu, own) for menu, own in zip(menus, chosen, strict=True)]
        if len(rounds) > 1:  # halfway, since redundant parts that all answer each other at once overshoot
            prices = [Prices(*np.mean(pair, axis=0)) for pair in zip(prices, rounds[-1].prices, strict=True)]
        for menu, own, price in zip(menus, chosen, prices, strict=True):
            menu.update(own, price)
        chosen = _choose(menus, prices, hours)
        rounds.append(_Round(_cost(menus, chosen), chosen, prices))
        if len(rounds) > 1 and abs(rounds[-1].cost - rounds[-2].cost) <= SETTLED * abs(rounds[-1].cost):
            break
    best = min(rounds, key=lambda each: each.cost)
    for menu, own, price in zip(menus, best.chosen, best.prices, strict=True):
        menu.update(own, price)
    return best


def _start(menu: Menu) -> Indices:
    """A hidden part that is left failed would distort the first prices, so each is tested at the middle step."""
    hidden = np.array([part.hidden and part.can_be_inspected for part in menu.fleet.machine.parts])
    start = np.where(hidden[:, None], menu.fleet.by_age // 2, menu.least())
    menu.update(start)
    return start


def _prices(menu: Menu, chosen: Indices) -> Prices:
    return menu.fleet.machine.prices(menu.practice(chosen), menu.long_runs(chosen))


def _choose(menus: Sequence[Menu], prices: Sequence[Prices], hours: float) -> list[Indices]:
    work = np.vstack([by_item(menu.hours) for menu in menus])
    saving = np.vstack([by_item(menu.savings(own)) for menu, own in zip(menus, prices, strict=True)])
    ends = np.cumsum([menu.fleet.ruled.size for menu in menus])
    chosen = np.split(knapsack.choose(work, saving, hours), ends[:-1])
    return [own.reshape(menu.fleet.ruled.shape) for menu, own in zip(menus, chosen, strict=True)]


def _cost(menus: Sequence[Menu], chosen: Sequence[Indices]) -> float:
    """Of the whole assets, a week."""
    total = 0.0
    for menu, own in zip(menus, chosen, strict=True):
        menu.update(own)
        total += float(menu.fleet.machine.rough_forecast(menu.long_runs(own)).cost @ menu.fleet.week)
    return total


def _tasks(menu: Menu, chosen: Indices) -> Tasks:
    prices = _prices(menu, chosen)
    costs, could_save = menu.costs(prices), menu.savings(prices).max(axis=1)
    saving = costs[:, NOTHING] - pick(costs, chosen)
    fleet, practice = menu.fleet, menu.practice(chosen)
    as_ruled = (chosen == fleet.ruled) & ((chosen != fleet.by_age) | (practice.replace_at == fleet.ruled_age))
    return Tasks(practice, pick(menu.hours, chosen), saving, could_save, menu.is_held, as_ruled)


def _require_room(menus: Sequence[Menu], hours: float) -> None:
    needs: dict[str, float] = {}
    for menu in menus:
        fleet, work = menu.fleet, pick(menu.hours, menu.least())
        safety = fleet.machine.by_part("safety") > 0
        for label, own in zip(fleet.labels, (work * (safety | (fleet.ruled == FREE))).sum(axis=1), strict=True):
            needs[label] = needs.get(label, 0) + own
    if sum(needs.values()) > hours * knapsack.SLACK:
        named = [f'"{label}"' for label in sorted(needs, key=needs.__getitem__, reverse=True) if needs[label]]
        needed = np.ceil(sum(needs.values()) * 100) / 100
        raise InputError(
            f"{figure(hours)} hours a week are too few. The tasks that safety and the stated limits call for take "
            f"{needed:g} hours a week, for {some(named)}."
        )


def _breaks_limit(menu: Menu, chosen: Indices) -> Flags:
    limits = menu.fleet.limits
    if not limits.are_stated:
        return np.zeros(len(menu.fleet.week), dtype=bool)
    return limits.used(menu.fleet.machine.forecast(menu.practice(chosen))) > 1


def _hold_to_limits(menu: Menu, assets: Flags) -> list[str]:
    """From the least work, take the steps that bring each asset nearest to its limit for their hours, until it is met.

    Tests are taken to fall together, which is the worst case. Gives a sentence for assets that cannot meet it.
    """
    fleet, machine, chosen = menu.fleet, menu.fleet.machine, menu.least()
    while True:
        menu.update(chosen)
        forecast = machine.forecast(menu.practice(chosen))
        excess = (fleet.limits.used(forecast) - 1) * assets
        by_downtime = forecast.unavailability / fleet.limits.unavailability >= fleet.limits.used(forecast)
        stepped = _step(menu, chosen, by_downtime, excess)
        if (stepped == chosen).all():
            break
        chosen = stepped
    unmet = excess > 0
    menu.hold_to(chosen, assets & ~unmet)
    if not unmet.any():
        return []
    for place in range(len(machine.parts)):
        menu.hold_safe(place, unmet & (fleet.ruled[place] == FREE), has_limit=False)
    why = why_unmet(machine, menu.practice(chosen), fleet.limits, fleet.labels, int(excess.argmax()))
    return [f"{some([fleet.tags[asset] for asset in np.flatnonzero(unmet).tolist()])}: {why}"]


def _step(menu: Menu, chosen: Indices, by_downtime: Flags, excess: Floats) -> Indices:
    """On each asset with an excess, the best steps, until they are expected to take half of it away."""
    limits, runs, birnbaum = menu.fleet.limits, menu.long_runs(chosen), menu.fleet.machine.response.birnbaum
    slopes = birnbaum(runs.down)
    exposing = (birnbaum(np.minimum(runs.down + NUDGE * runs.failing, 1)) - slopes) / NUDGE
    on_down = np.where(by_downtime, slopes / limits.unavailability, exposing / limits.breakdowns)[:, None]
    on_failing = np.where(by_downtime, 0, slopes / limits.breakdowns)[:, None]
    relief = on_down * (runs.down[:, None] - menu.runs[0]) + on_failing * (runs.failing[:, None] - menu.runs[1])
    extra = menu.hours - pick(menu.hours, chosen)[:, None]
    is_step = menu.allowed & (extra > 0) & (relief > 1e-9) & (excess > 0)
    worth = np.divide(relief, extra, out=np.zeros(menu.shape), where=is_step)
    to = worth.argmax(axis=1)
    order = np.argsort(-pick(worth, to), axis=0, kind="stable")
    gained = np.take_along_axis(pick(relief * is_step, to), order, axis=0)
    taken = np.zeros(chosen.shape, dtype=bool)
    np.put_along_axis(taken, order, (gained > 0) & (gained.cumsum(axis=0) - gained < excess / 2), axis=0)
    return np.where(taken, to, chosen)
