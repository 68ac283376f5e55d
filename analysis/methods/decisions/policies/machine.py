"""A whole asset under a practice: how much it is down, how often it breaks down, and what it costs.

    Q(t) = top(q(t))                 W(t) = sum of B(q(t)) w(t)   (Vesely, 1970)
    cost an hour = C W + D Q + the sum of each part's failures, planned repairs and inspections at their own costs

A part's share of the breakdowns is its term of W (Barlow and Proschan, 1975).
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.sparse.csgraph import connected_components

from analysis.methods.decisions.policies.averaging import cycle_grid
from analysis.methods.decisions.policies.parts import LongRun, Part, long_run, proof_test
from analysis.methods.decisions.policies.proof_tests import ProofTest
from analysis.methods.decisions.prices import down_and_failing, importance, price_of_a_failure, stop_with_standby
from analysis.methods.decisions.response import Response, share
from analysis.methods.study import Floats

HOURS_A_YEAR = 8760.0
HELD = 1 << 21  # values at once
NUDGE = 1e-4
Course = dict[int, tuple[Floats, Floats]]  # by part: q and w, shaped (times, cases)


class Practice(NamedTuple):
    """What is done to each part, in arrays shaped (parts, cases)."""

    every: Floats
    first: Floats  # the hour of the first inspection
    replace_at: Floats

    @classmethod
    def alike(cls, every: Floats, first: Floats, replace_at: Floats, cases: int) -> "Practice":
        """The same in every case, from arrays by part."""
        return cls(*(np.repeat(values[:, None], cases, axis=1) for values in (every, first, replace_at)))


class Forecast(NamedTuple):
    """Long-run means, by case."""

    unavailability: Floats
    causing: Floats  # (parts, cases): the breakdowns an hour that begin with each part's failure
    cost: Floats  # an hour
    is_exact: bool

    @property
    def breakdowns(self) -> Floats:
        return self.causing.sum(axis=0)


class Limits(NamedTuple):
    """The most that an asset may be down, and the most breakdowns an hour."""

    unavailability: float = np.inf
    breakdowns: Floats | float = np.inf

    @property
    def are_stated(self) -> bool:
        return bool(np.isfinite(self.unavailability) or np.isfinite(self.breakdowns).any())

    def used(self, forecast: Forecast) -> Floats:
        """The share that is taken of the tighter limit, by case. Above 1 it is broken."""
        return np.maximum(forecast.unavailability / self.unavailability, forecast.breakdowns / self.breakdowns)


class Prices(NamedTuple):
    """What the asset pays for one more failure of each part, and for one more hour for which it is down."""

    failure: Floats
    hour_down: Floats

    def cost(self, place: int, part: Part, run: LongRun) -> Floats:
        """What an hour costs on this part's account."""
        return self.failure[place] * run.failing + self.hour_down[place] * run.down + run.upkeep(part)


@dataclass(frozen=True)
class Machine:
    """The parts are in the order of the tree's causes."""

    parts: Sequence[Part]
    response: Response
    top_cost: Floats  # by case
    down_cost: Floats
    columns: int = 1 << 15  # how many times the tree may be solved for one forecast, over all cases

    @property
    def cases(self) -> int:
        return len(self.top_cost)

    def long_runs(self, practice: Practice) -> LongRun:
        """Of every part, in arrays shaped (parts, cases)."""
        runs = np.zeros((len(LongRun._fields), len(self.parts), self.cases))
        runs[:2] = down_and_failing(self.by_part("rate"), self.by_part("repair_hours"))
        runs[0] += self.by_part("on_demand")
        has_task = np.asarray(np.isfinite(practice.every).any(axis=1) | np.isfinite(practice.replace_at).any(axis=1))
        others = [place for place, part in enumerate(self.parts) if part.hidden or has_task[place]]
        for place in sorted(others, key=lambda place: bool(self.parts[place].tried_by)):
            demand = self.demand(place, LongRun(*runs))
            run = long_run(self.parts[place], practice.every[place], practice.replace_at[place], demand)
            for figures, values in zip(runs, run, strict=True):
                figures[place] = values
        return LongRun(*runs)

    def demand(self, place: int, runs: LongRun) -> Floats:
        """How many times an hour the part is tried."""
        return runs.failing[list(self.parts[place].tried_by)].sum(axis=0)

    def proof_tests(self, practice: Practice, runs: LongRun) -> dict[int, ProofTest]:
        return {
            place: proof_test(part, practice.every[place], practice.replace_at[place], self.demand(place, runs))
            for place, part in enumerate(self.parts)
            if part.hidden
        }

    def forecast(self, practice: Practice) -> Forecast:
        runs = self.long_runs(practice)
        every = self.proof_tests(practice, runs)
        tests = {place: test for place, test in every.items() if np.isfinite(test.every).any()}
        if len(tests) < 2:  # Q and W are linear in each part, so the mean of one is enough
            return self.rough_forecast(runs)._replace(is_exact=True)
        intervals = np.array([test.every for test in tests.values()])
        grid = cycle_grid(intervals, practice.first[list(tests)], transients(tests), self.columns // self.cases)
        varying = {}
        for place, test in tests.items():
            down = test.down_at(grid.hours, practice.first[place])
            # A sampled grid misses a part's own mean a little, and that mean is known.
            down = np.minimum(down * share(runs.down[place], grid.weights @ down), 1)
            varying[place] = down, test.rate * (1 - down)
        return self.mean_of(runs, varying, grid.weights)._replace(is_exact=grid.is_exact)

    def rough_forecast(self, runs: LongRun) -> Forecast:
        """As if no two tests kept step with each other. It takes one column a case, and is what the prices go by."""
        return self.mean_of(runs, {}, np.ones(1))

    def mean_of(self, runs: LongRun, varying: Course, weights: Floats) -> Forecast:
        """The weighted mean over times, at which the parts that are not `varying` stand at their means."""
        means = [np.zeros(self.cases), np.zeros(runs.down.shape), np.zeros(self.cases)]
        width = max(1, HELD // max(runs.down.size, 1))
        for start in range(0, len(weights), width):
            times = slice(start, start + width)
            down, failing = (np.repeat(mean[:, None], len(weights[times]), axis=1) for mean in runs[:2])
            for place, (own_down, own_failing) in varying.items():
                down[place], failing[place] = own_down[times], own_failing[times]
            for mean, values in zip(means, self.solve(down, failing, runs), strict=True):
                mean += weights[times] @ values
        unavailability, causing, downtime_cost = means
        own = self.by_part("failure_cost") * runs.failing + self.by_part("planned_cost") * runs.fixing
        own += self.by_part("task_cost") * runs.looking
        cost = self.top_cost * causing.sum(axis=0) + downtime_cost + own.sum(axis=0)
        return Forecast(np.minimum(unavailability, 1), causing, cost, False)

    def solve(self, down: Floats, failing: Floats, runs: LongRun) -> tuple[Floats, Floats, Floats]:
        """Q, each part's term of W, and what the downtime costs, from q and w shaped (parts, times, cases)."""
        slopes = self.response.birnbaum(down.reshape(len(down), -1)).reshape(down.shape)
        unavailability = self.unavailability(down, runs)
        return unavailability, np.abs(slopes) * failing, self.down_cost * unavailability

    def unavailability(self, down: Floats, runs: LongRun) -> Floats:
        """Q, shaped (times, cases), from q, shaped (parts, times, cases).

        A tried standby is not independent of its duty part: both repairs start together, and the first to finish ends
        the stop. So it enters with the q that gives those stops their true length, and with the rest of its q only
        where it matters while the duty parts run.
        """
        flat = (len(down), -1)
        if not self._standbys:
            return self.response.top(down.reshape(flat)).reshape(down.shape[1:])
        shortened = self._shortened(down, runs)
        alone = self._slopes_with_duty_up(runs)[:, None] * np.maximum(down - shortened, 0)
        return self.response.top(shortened.reshape(flat)).reshape(down.shape[1:]) + alone.sum(axis=0)

    def prices(self, practice: Practice, runs: LongRun) -> Prices:
        """The slopes of the cost in each part's w and q, at these means."""
        slopes = importance(self.response.birnbaum, runs.down, runs.failing)
        failure = price_of_a_failure(slopes, self.by_part("failure_cost"), self.top_cost)
        if not self._standbys:
            return Prices(failure, self.down_cost * slopes.down + self.top_cost * slopes.breakdowns)
        stopping, alone = self.response.birnbaum(self._shortened(runs.down, runs)), self._slopes_with_duty_up(runs)
        for place in self._standbys:
            stop, part_of_repair = self._stop(place, runs)
            failure[place] += self.down_cost * stopping[place] * stop
            stopping[place] = part_of_repair * stopping[place] + (1 - part_of_repair) * alone[place]
        prices = Prices(failure, self.down_cost * stopping + self.top_cost * slopes.breakdowns)
        return self.with_tries(prices, practice, runs)

    def with_tries(self, prices: Prices, practice: Practice, runs: LongRun) -> Prices:
        """A duty part's failure also tests its standby, which takes something off its price."""
        failure = prices.failure.copy()
        for place in self._standbys:
            part, demand = self.parts[place], self.demand(place, runs)
            before, after = (
                prices.cost(place, part, long_run(part, practice.every[place], practice.replace_at[place], tries))
                for tries in (demand, demand * (1 + NUDGE))
            )
            failure[list(part.tried_by)] += share(after - before, demand * NUDGE)
        return prices._replace(failure=failure)

    @cached_property
    def redundant(self) -> list[list[int]]:
        """The groups of hidden parts that back each other up: one matters more while another is down."""
        hidden = [place for place, part in enumerate(self.parts) if part.hidden]
        if len(hidden) < 2:
            return []
        down = np.full((len(self.parts), len(hidden) + 1), 1e-3 / len(self.parts))
        down[hidden, range(len(hidden))] = 0.5
        slopes = self.response.birnbaum(down)[hidden]
        count, labels = connected_components(slopes[:, :-1] > 2 * slopes[:, -1:], directed=False)
        groups = [[hidden[index] for index in np.flatnonzero(labels == label)] for label in range(count)]
        return [group for group in groups if len(group) > 1]

    def staggered(self, every: Floats) -> Floats:
        """The hours of the first tests, such that redundant parts with one interval take even turns."""
        first = np.zeros(every.shape)
        for group in self.redundant:
            intervals = np.where(np.isfinite(every[group]), every[group], 0)
            for turn, place in enumerate(group):
                alike = intervals == intervals[turn]
                first[place] = intervals[turn] * alike[:turn].sum(axis=0) / alike.sum(axis=0)
        return first

    @cached_property
    def _standbys(self) -> list[int]:
        return [place for place, part in enumerate(self.parts) if part.tried_by]

    def _stop(self, place: int, runs: LongRun) -> tuple[Floats, Floats]:
        """How long a stop lasts when this standby is found failed, in hours and as a part of the duty's repair."""
        part = self.parts[place]
        duty_repair = share(runs.down[list(part.tried_by)].sum(axis=0), self.demand(place, runs))
        stop = stop_with_standby(duty_repair, part.repair_hours)
        return stop, share(stop, duty_repair)

    def _shortened(self, down: Floats, runs: LongRun) -> Floats:
        shortened = down.copy()
        for place in self._standbys:
            stop, part_of_repair = self._stop(place, runs)
            shortened[place] = np.minimum(down[place] * part_of_repair + runs.failing[place] * stop, 1)
        return shortened

    def _slopes_with_duty_up(self, runs: LongRun) -> Floats:
        down = runs.down.copy()
        down[[duty for place in self._standbys for duty in self.parts[place].tried_by]] = 0
        return self.response.birnbaum(down)

    def by_part(self, figure: str) -> Floats:
        """One field of every part, shaped (parts, cases). It is shared, and must not be changed."""
        if figure not in self._figures:
            self._figures[figure] = np.empty((len(self.parts), self.cases))
            for place, part in enumerate(self.parts):
                self._figures[figure][place] = getattr(part, figure)
        return self._figures[figure]

    @cached_property
    def _figures(self) -> dict[str, Floats]:
        return {}


def transients(tests: dict[int, ProofTest]) -> list[float]:
    """The time constants with which the parts settle after a test."""
    repairs = [float(end(test.repair_hours)) for test in tests.values() for end in (np.min, np.max)]
    fading = [float((test.rate + test.demand).max()) for test in tests.values()]
    fastest = sum(fading)
    return [*repairs, 1 / fastest] if fastest else repairs
