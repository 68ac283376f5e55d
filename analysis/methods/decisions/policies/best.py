"""The best policy for each part: inspect it every so often, replace it at an age, or run it to failure.

At given prices each part's choice is its own. The prices of redundant parts depend on each other's choices, so they
are worked out again for as long as the asset's cost falls. Every choice goes by the mean over the cases.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from analysis.methods.decisions.policies.machine import Machine, Practice, Prices
from analysis.methods.decisions.policies.parts import NEVER, Part, long_run, safe_age, safe_interval
from analysis.methods.study import Floats

SHORTEST = 1.0  # hours
LEAST_GAIN_BY_AGE = 0.05  # of the cost of running to failure
NEARLY_AS_GOOD = 0.1
ROUNDS = 25
SETTLED = 1e-8
Curve = Callable[[Floats], Floats]


class Least(NamedTuple):
    hours: float
    cost: float


@dataclass(frozen=True)
class Options:
    """What one part costs an hour under each policy, at its prices."""

    part: Part
    place: int
    prices: Prices
    demand: Floats
    longest: float = NEVER  # the interval, and the age, to which a safety fault is held
    oldest: float = NEVER

    def cost(self, every: Floats | float, replace_at: Floats | float) -> Floats:
        run = long_run(self.part, np.reshape(every, (-1, 1)), np.reshape(replace_at, (-1, 1)), self.demand)
        return self.prices.cost(self.place, self.part, run).mean(axis=-1)

    def inspecting(self, every: Floats) -> Floats:
        return self.cost(every, NEVER)

    def replacing(self, age: Floats) -> Floats:
        return self.cost(NEVER, age)

    @cached_property
    def running_to_failure(self) -> float:
        return self.cost(NEVER, NEVER).item()

    @cached_property
    def best_interval(self) -> Least:
        return self._least(self.inspecting, self.longest) if self.part.can_be_inspected else self._never

    @cached_property
    def best_age(self) -> Least:
        return self._least(self.replacing, self.oldest) if self.part.wears else self._never

    @property
    def cheapest(self) -> tuple[float, float]:
        """The interval and the age, of which at least one is never."""
        inspects = self.longest < NEVER or (self.oldest == NEVER and self.best_interval.cost <= self.best_age.cost)
        return (self.best_interval.hours, self.oldest) if inspects else (NEVER, self.best_age.hours)

    @property
    def recommended(self) -> tuple[float, float]:
        """The same, but for a replacement that gains too little to be worth the trouble."""
        gains_little = self.best_age.cost > (1 - LEAST_GAIN_BY_AGE) * self.running_to_failure
        return (self.best_interval.hours, NEVER) if gains_little and self.oldest == NEVER else self.cheapest

    @property
    def farthest(self) -> float:
        return 30 / float(self.part.rate[self.part.rate > 0].min(initial=1))

    def nearly_as_good(self, curve: Curve, best: Least, held_to: float) -> tuple[float, float]:
        """The span of hours in which the cost is within a tenth of its least."""
        allowed, ends = best.cost + NEARLY_AS_GOOD * abs(best.cost), []
        for end in (min(SHORTEST, best.hours), min(held_to, self.farthest)):
            hours = best.hours * (end / best.hours) ** np.linspace(0, 1, 60) ** 2
            costs = np.maximum.accumulate(curve(hours))
            ends.append(float(np.interp(allowed, costs, hours)) if costs[-1] > allowed else end)
        return ends[0], held_to if ends[1] >= self.farthest else ends[1]

    @property
    def _never(self) -> Least:
        return Least(NEVER, self.running_to_failure)

    def _least(self, curve: Curve, held_to: float) -> Least:
        """Search on the logarithm of the hours, each time between the neighbours of the best point so far."""
        ends = min(SHORTEST, held_to), held_to if held_to < NEVER else self.farthest
        for points in (48, 36, 36, 36):
            hours = np.geomspace(*ends, points)
            costs = curve(hours)
            best = int(costs.argmin())
            ends = hours[max(best - 1, 0)], hours[min(best + 1, points - 1)]
        pays = costs[best] < self.running_to_failure - 1e-9 * abs(self.running_to_failure)
        return Least(float(hours[best]), float(costs[best])) if pays or held_to < NEVER else self._never


class Search:
    """Policies are arrays shaped (2, parts): the intervals, and the ages."""

    def __init__(self, machine: Machine, present: Practice, year: float, has_limit: bool = False) -> None:
        self.machine, self.practised = machine, present
        self.present = np.array([present.every[:, 0], present.replace_at[:, 0]])
        self.held = np.full(self.present.shape, NEVER)
        for place, part in enumerate(machine.parts):
            every, age = self.present[:, place]
            if part.safety and part.can_be_inspected:
                self.held[:, place] = safe_interval(part, every, np.asarray(year), has_limit).mean(), age
            elif part.safety and part.wears:
                self.held[1, place] = safe_age(part, age).mean()

    def practice(self, policy: Floats) -> Practice:
        first = self.machine.staggered(policy[0][:, None])[:, 0]
        return Practice.alike(policy[0], first, policy[1], self.machine.cases)

    def options(self, policy: Floats) -> list[Options]:
        """For each part, while the others are under `policy`."""
        machine, practice = self.machine, self.practice(policy)
        runs = machine.long_runs(practice)
        prices = machine.prices(practice, runs)
        return [
            Options(part, place, prices, machine.demand(place, runs), *self.held[:, place])
            for place, part in enumerate(machine.parts)
        ]

    def settle(self, start: Floats | None = None) -> list[Options]:
        """Each part's options, once none can gain by changing its own policy."""
        policy = self._start() if start is None else start
        cost = self._cost(policy)
        for _ in range(ROUNDS):
            options = self.options(policy)
            wanted = np.array([each.cheapest for each in options]).reshape(-1, 2).T
            moved = np.flatnonzero((wanted != policy).any(axis=0))
            gains = np.zeros(len(options))
            for place in moved:
                gains[place] = -np.diff(options[place].cost(*np.array([policy[:, place], wanted[:, place]]).T)).item()
            if gains.sum() <= SETTLED * abs(cost):
                break
            steps = _steps(policy, wanted, gains)
            costs = [self._cost(step) for step in steps]
            if min(costs) >= cost:
                break
            policy, cost = steps[int(np.argmin(costs))], min(costs)
        return options

    def in_step(self, policy: Floats) -> Floats:
        """With one interval for redundant parts whose intervals are nearly alike, so that they can take turns."""
        every = policy[0].copy()
        for group in self.machine.redundant:
            for place in group:
                near = np.isclose(every[group], every[place], rtol=0.02)
                every[place] = every[group][near].min()
        return np.array([every, policy[1]])

    def _start(self) -> Floats:
        """A hidden part that stayed failed would make the parts in series with it look harmless."""
        policy = np.full(self.present.shape, NEVER)
        for place, part in enumerate(self.machine.parts):
            if part.hidden and part.can_be_inspected:
                policy[0, place] = 0.02 / part.rate.mean()
        return np.minimum(policy, self.held)

    def _cost(self, policy: Floats) -> float:
        return float(self.machine.rough_forecast(self.machine.long_runs(self.practice(policy))).cost.mean())


def _steps(policy: Floats, wanted: Floats, gains: Floats) -> list[Floats]:
    """All the way, half of it, and all the way for some parts only: redundant ones overshoot if they move together."""
    halfway = np.where(np.isfinite(policy), np.sqrt(policy * wanted), wanted)
    order = np.argsort(np.argsort(-gains, kind="stable"))
    return [wanted, halfway, np.where(order % 2 == 0, wanted, policy), np.where(order == 0, wanted, policy)]
