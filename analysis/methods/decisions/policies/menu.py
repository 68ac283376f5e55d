"""What a schedule may do to each part of each asset: nothing, a step of the ladder of intervals, or replace it by age.

Arrays are shaped (parts, assets), and those of options (parts, options, assets).
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from analysis.methods.decisions.policies.best import LEAST_GAIN_BY_AGE
from analysis.methods.decisions.policies.knapsack import least_work
from analysis.methods.decisions.policies.machine import Limits, Machine, Practice, Prices
from analysis.methods.decisions.policies.parts import NEVER, LongRun, long_run, safe_age, safe_interval
from analysis.methods.evidence.rows import Indices
from analysis.methods.life.weibull import Flags
from analysis.methods.study import Floats

LADDER = (1, 2, 4, 12, 24, 48, 96)  # weeks. Each divides the next, so a machine's tasks can share their visits.
WEEKS_A_YEAR = 365 / 7
NOTHING, FREE = 0, -1
AGES = np.geomspace(0.08, 2.5, 36)[:, None]  # in mean lives
LEAST_WORTH = 1.0  # of an hour of a task that has no cost, so that hours are not spent on next to nothing
LOYALTY = 0.1  # the share by which another option must save more than the one in force, to take its place
NEAR_AGE = 1.3
LEEWAY = 1.02  # a month is four weeks, and a meter's pace is not exact


@dataclass(frozen=True)
class Fleet:
    """The assets of one type, as the cases of a machine."""

    machine: Machine
    week: Floats  # by asset: the hours of use in one
    labels: Sequence[str]
    tags: Sequence[str]
    known: Flags  # by part: there is evidence of its rate
    limits: Limits
    stated: Practice  # the tree's, to which safety faults are held
    present: Practice  # the schedule in force, or else the tree's
    ruled: Indices  # the option that a person decided on, or FREE
    ruled_age: Floats  # hours, where that option is to replace it
    is_revision: bool = False  # of a schedule in force
    ladder: Sequence[float] = LADDER

    @property
    def by_age(self) -> int:
        return len(self.ladder) + 1


class Menu:
    def __init__(self, fleet: Fleet) -> None:
        self.fleet, parts = fleet, fleet.machine.parts
        self.shape = len(parts), fleet.by_age + 1, len(fleet.week)
        self.every = np.array([NEVER, *fleet.ladder, NEVER])[:, None] * fleet.week
        self.ages = np.full(self.shape, NEVER)
        self.runs = np.zeros((len(LongRun._fields), *self.shape))
        self.allowed = np.zeros(self.shape, dtype=bool)
        self.is_held = np.zeros(fleet.ruled.shape, dtype=bool)  # to a limit
        for place, part in enumerate(parts):
            self.allowed[place, NOTHING] = True
            self.allowed[place, 1:-1] = part.can_be_inspected and (fleet.known[place] or part.safety)
            self.allowed[place, -1] = part.wears
            if part.wears:
                self.ages[place, -1] = safe_age(part, NEVER)
            self.hold_safe(place, np.ones(self.shape[2], dtype=bool), fleet.limits.are_stated)
            self._obey(place)
            self._solve(place, np.zeros(1))
        self._task_hours = fleet.machine.by_part("task_hours")[:, None]

    @property
    def hours(self) -> Floats:
        """Of work a week. A replacement takes as long as the part's task."""
        replacing = np.where(np.isfinite(self.ages), self._replacing, 0)
        return (1 / self.every + replacing) * self._task_hours * self.fleet.week

    def practice(self, chosen: Indices) -> Practice:
        """With all tests falling together."""
        every = np.take_along_axis(self.every, chosen, axis=0)
        return Practice(every, np.zeros(every.shape), pick(self.ages, chosen))

    def long_runs(self, chosen: Indices) -> LongRun:
        return LongRun(*(pick(figures, chosen) for figures in self.runs))

    def least(self, saving: Floats | None = None) -> Indices:
        saving = np.where(self.allowed, 0, -np.inf) if saving is None else saving
        return least_work(by_item(self.hours), by_item(saving)).reshape(self.fleet.ruled.shape)

    def update(self, chosen: Indices, prices: Prices | None = None) -> None:
        """Work out again what hangs on the other parts: how often a standby is tried, and each best age."""
        machine, runs = self.fleet.machine, self.long_runs(chosen)
        for place, part in enumerate(machine.parts):
            demand = machine.demand(place, runs)
            if prices and part.wears:
                self._find_age(place, prices, demand)
            if part.tried_by or (prices and part.wears):
                self._solve(place, demand)

    def costs(self, prices: Prices) -> Floats:
        """Of each option, a week."""
        parts = enumerate(self.fleet.machine.parts)
        return np.array([prices.cost(at, part, LongRun(*self.runs[:, at])) for at, part in parts]) * self.fleet.week

    def savings(self, prices: Prices) -> Floats:
        """Of each option a week, against doing nothing, as the choice goes by them."""
        fleet, costs = self.fleet, self.costs(prices)
        saving = costs[:, :1] - costs
        too_little = (saving[:, -1] < LEAST_GAIN_BY_AGE * costs[:, 0]) & self.allowed[:, NOTHING]
        saving[too_little[:, None] & np.isinf(self.every) & np.isfinite(self.ages)] = -np.inf
        saving -= self.hours * LEAST_WORTH * (fleet.machine.by_part("task_cost") == 0)[:, None]
        if fleet.is_revision:
            in_force = np.isclose(self.every, fleet.present.every[:, None])
            in_force &= np.isfinite(self.ages) == np.isfinite(fleet.present.replace_at[:, None])
            saving *= 1 + LOYALTY * in_force * (saving > 0)
        return np.where(self.allowed, saving, -np.inf)

    def hold_safe(self, place: int, assets: Flags, has_limit: bool) -> None:
        """Strike out what would leave a safety fault for longer than it is held to. Nothing is shorter than a week."""
        fleet, part = self.fleet, self.fleet.machine.parts[place]
        age = fleet.stated.replace_at[place]
        if part.safety and part.can_be_inspected:
            longest = safe_interval(part, fleet.stated.every[place], fleet.week * WEEKS_A_YEAR, has_limit)
            safe = self.every <= np.maximum(longest * LEEWAY, self.every[1])
            self.allowed[place] &= safe | ~assets
            self.ages[place, 1:-1] = age
        elif part.safety and (part.wears or np.isfinite(age).any()):
            self.allowed[place] = (np.arange(self.shape[1]) == fleet.by_age)[:, None]
            self.ages[place, -1] = safe_age(part, age)

    def hold_to(self, chosen: Indices, assets: Flags) -> None:
        """On these assets, strike out every option that does less than the one chosen."""
        runs, raised = self.long_runs(chosen), (chosen != self.least()) & assets
        hidden = self.fleet.machine.by_part("hidden")[:, None] > 0
        worse = np.where(hidden, self.runs[0] > runs.down[:, None], self.runs[1] > runs.failing[:, None])
        self.allowed &= ~(worse & raised[:, None])
        self.is_held |= raised

    @property
    def _replacing(self) -> Floats:
        return np.minimum(self.runs[2], 1 / self.ages)

    def _obey(self, place: int) -> None:
        """A person's decision leaves one option, unless it would leave a safety fault for too long."""
        fleet, part = self.fleet, self.fleet.machine.parts[place]
        ruled, age = fleet.ruled[place], fleet.ruled_age[place]
        wanted = np.arange(self.shape[1])[:, None] == ruled
        obeyed = ruled != FREE
        if part.safety and not self.allowed[place, NOTHING].any():
            obeyed &= (wanted & self.allowed[place]).any(axis=0)
            age = np.minimum(age, self.ages[place, -1])
        self.allowed[place] = np.where(obeyed, wanted, self.allowed[place])
        self.ages[place, -1] = np.where(obeyed & wanted[-1], age, self.ages[place, -1])

    def _find_age(self, place: int, prices: Prices, demand: Floats) -> None:
        fleet, part = self.fleet, self.fleet.machine.parts[place]
        if not part.planned_cost.any():
            return  # the best age would be none at all
        ages = AGES / part.rate
        best = pick(ages[None], prices.cost(place, part, long_run(part, np.array(NEVER), ages, demand)).argmin(0)[None])
        best = np.maximum(np.round(best[0] / fleet.week), 1) * fleet.week
        present = fleet.present.replace_at[place]
        if fleet.is_revision:
            best = np.where((present < best * NEAR_AGE) & (best < present * NEAR_AGE), present, best)
        if part.safety:
            best = np.minimum(best, safe_age(part, fleet.stated.replace_at[place]))
        is_settled = (fleet.ruled[place] == fleet.by_age) | self.is_held[place]
        self.ages[place, -1] = np.where(is_settled, self.ages[place, -1], best)

    def _solve(self, place: int, demand: Floats) -> None:
        run = long_run(self.fleet.machine.parts[place], self.every, self.ages[place], demand)
        for figures, values in zip(self.runs, run, strict=True):
            figures[place] = values


def pick(values: Floats, chosen: Indices) -> Floats:
    return np.take_along_axis(values, chosen[:, None], axis=1)[:, 0]


def by_item(values: Floats) -> Floats:
    """As the knapsack takes them: a row for each part of each asset."""
    return values.transpose(0, 2, 1).reshape(-1, values.shape[1])
