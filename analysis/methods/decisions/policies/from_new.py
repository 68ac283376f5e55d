"""An asset that starts with every part good: its unavailability over time, and its first breakdown."""

from dataclasses import replace
from functools import cache
from itertools import product
from typing import NamedTuple

import numpy as np
from scipy import linalg, special

from analysis.methods.decisions.policies.averaging import Grid, even_grid, gauss_grid
from analysis.methods.decisions.policies.machine import Machine, Practice, transients
from analysis.methods.decisions.policies.parts import LongRun, Part
from analysis.methods.decisions.response import share
from analysis.methods.study import Floats

MOST_STATES = 729
MOST_TESTS = 5000
MOST_GAPS = 12  # distinct times between tests, each of which takes a matrix exponential
GOOD, UNSEEN, IN_REPAIR = range(3)


class Mission(NamedTuple):
    """By case."""

    unavailability: Floats  # its mean
    breakdowns: Floats  # how many to expect
    at_least: Floats  # bounds on the chance that the top happens at all
    at_most: Floats


def while_young(machine: Machine, practice: Practice, hours: float) -> Machine:
    """With each Weibull part at its mean hazard over its first `hours`, where that is on the near side of its long run.

    A part that wears seldom fails while it is new, and one with early failures does so more often than later.
    """
    parts = list(machine.parts)
    for place, part in enumerate(parts):
        if part.wear and practice.replace_at[place, 0] >= hours:
            shape, location = part.wear
            scale = (1 / part.rate - location) / special.gamma(1 + 1 / shape)
            with np.errstate(over="ignore"):
                early = (max(hours - location, 0) / scale) ** shape / hours
            eases = (shape < 1) & (location == 0)
            rate = np.where(eases, np.maximum(early, part.rate), np.minimum(early, part.rate))
            parts[place] = replace(part, rate=rate, wear=None)
    return replace(machine, parts=parts)


def unavailability_at(machine: Machine, practice: Practice, hours: Floats) -> Floats:
    """Q, shaped (hours, cases)."""
    runs = machine.long_runs(practice)
    return machine.unavailability(_course(machine, practice, runs, hours)[0], runs)


def mission(machine: Machine, practice: Practice, hours: float) -> Mission:
    """The chance of a breakdown is at most their expected number, and at most what it would be with no repair.

    It is at least the chance that a part fails which is enough to cause one, and at least Q at any time.
    """
    runs = machine.long_runs(practice)
    grid = _grid(machine, practice, runs, hours)
    down, failing = _course(machine, practice, runs, grid.hours[:, 0])
    mean = machine.mean_of(runs, dict(enumerate(zip(down, failing, strict=True))), grid.weights)
    breakdowns = mean.breakdowns * hours
    at_times = unavailability_at(machine, practice, np.linspace(0, hours, 41))
    rates, fixed = _rates(machine, runs), machine.by_part("on_demand")
    unrepaired = np.maximum(-np.expm1(-rates * hours), fixed)
    enough = machine.response.birnbaum(np.zeros((len(rates), 1))) > 0.5
    at_least = np.maximum(machine.response.top(np.where(enough, unrepaired, fixed)), at_times.max(axis=0))
    at_most = np.minimum(at_times[0] + breakdowns, machine.response.top(unrepaired))
    return Mission(mean.unavailability, breakdowns, at_least, np.maximum(at_most, at_least))


def chance_of_a_breakdown(machine: Machine, practice: Practice, hours: float, case: int) -> float | None:
    """By a Markov chain in which the top absorbs, or None where that is too large. Repairs are exponential.

    A test moves its part from failed unseen to in repair. A part whose repair takes no time has no state for it, and
    stops the asset if it fails while it is critical.
    """
    runs, parts = machine.long_runs(practice), machine.parts
    own_states = [_states(part, case) for part in parts]
    tests = {place: test for place, test in machine.proof_tests(practice, runs).items() if test.every[case] < np.inf}
    if np.prod([float(len(each)) for each in own_states]) > MOST_STATES or any(part.tried_by for part in parts):
        return None
    if sum(hours / test.every[case] for test in tests.values()) > MOST_TESTS:
        return None
    due = sorted(
        (float(hour), place)
        for place, test in tests.items()
        for hour in np.arange(_first(practice, place, test.every, case), hours, test.every[case])
    )
    gaps = np.round(np.diff([0, *(hour for hour, _ in due), hours]), 7)
    if len(set(gaps)) > MOST_GAPS:
        return None
    chain = _Chain(machine, runs, own_states, case)
    passing = cache(lambda gap: linalg.expm(chain.generator * gap))
    chances = chain.start
    for gap, (_, place) in zip(gaps, due, strict=False):
        chances = chain.tested(chances @ passing(gap), place, float(tests[place].catch[case]))
    return float(np.clip((chances @ passing(gaps[-1]))[-1], 0, 1))


class _Chain:
    """The states in which the asset works, and after them one for its breakdown."""

    def __init__(self, machine: Machine, runs: LongRun, own_states: list[list[int]], case: int) -> None:
        every = np.array(list(product(*own_states)))
        down = (every != GOOD).T.astype(float)
        works = machine.response.top(down) < 0.5
        critical = machine.response.birnbaum(down)[:, works] > 0.5
        self._own_states, self._states = own_states, every[works]
        self._places = {tuple(state): place for place, state in enumerate(self._states.tolist())}
        size = len(self._states) + 1
        self.generator, chances = np.zeros((size, size)), np.ones(len(every))
        for place, part in enumerate(machine.parts):
            rate, fixed = _rates(machine, runs)[place, case], machine.by_part("on_demand")[place, case]
            chances *= np.where(every[:, place] == GOOD, 1 - fixed, fixed)
            if len(own_states[place]) == 1:
                self.generator[:-1, -1] += rate * critical[place]
                continue
            self.generator[self._moves(place, GOOD, own_states[place][1])] += rate
            if IN_REPAIR in own_states[place]:
                self.generator[self._moves(place, IN_REPAIR, GOOD)] += 1 / part.repair_hours[case]
        self.generator -= np.diag(self.generator.sum(axis=1))
        self.start = np.append(chances[works], chances[~works].sum())
        self._findings = cache(self._finding)

    def tested(self, chances: Floats, place: int, catch: float) -> Floats:
        sources, targets = self._findings(place)
        found = catch * chances[sources]
        chances[sources] -= found
        np.add.at(chances, targets, found)
        return chances

    def _finding(self, place: int) -> tuple[list[int], list[int]]:
        return self._moves(place, UNSEEN, IN_REPAIR if IN_REPAIR in self._own_states[place] else GOOD)

    def _moves(self, place: int, before: int, after: int) -> tuple[list[int], list[int]]:
        sources = np.flatnonzero(self._states[:, place] == before)
        reached = self._states[sources]
        reached[:, place] = after
        return sources.tolist(), [self._places.get(tuple(state), len(self._states)) for state in reached.tolist()]


def _states(part: Part, case: int) -> list[int]:
    lasting = part.hidden or part.on_demand.any()
    repaired = part.repair_hours[case] > 0 and not part.on_demand.any()
    return [GOOD, *([UNSEEN] if lasting else []), *([IN_REPAIR] if repaired else [])]


def _rates(machine: Machine, runs: LongRun) -> Floats:
    """Each part's failures for an hour of running, under the practice."""
    return np.where(runs.down < 0.999, share(runs.failing, 1 - runs.down), machine.by_part("rate"))


def _first(practice: Practice, place: int, every: Floats, case: int = 0) -> float:
    is_inspected = practice.every[place, case] == every[case]
    return float(practice.first[place, case] if is_inspected else every[case])


def _course(machine: Machine, practice: Practice, runs: LongRun, hours: Floats) -> tuple[Floats, Floats]:
    """q and w, shaped (parts, hours, cases). A part that shows has q(t) = a / s (1 - exp(-s t)), s = a + 1 / r."""
    rate, repair = _rates(machine, runs)[:, None], machine.by_part("repair_hours")[:, None]
    down = -np.expm1(-(rate + share(np.ones(1), repair)) * hours[:, None]) * rate * repair / (1 + rate * repair)
    down += machine.by_part("on_demand")[:, None]
    for place, test in machine.proof_tests(practice, runs).items():
        first = _first(practice, place, test.every) if test.every[0] < np.inf else hours.max()
        down[place] = test.down_from_new(hours, first)
    return down, rate * (1 - down)


def _grid(machine: Machine, practice: Practice, runs: LongRun, hours: float) -> Grid:
    every = machine.proof_tests(practice, runs)
    tests = {place: test for place, test in every.items() if test.every[0] < np.inf}
    repairs = [float(part.repair_hours.mean()) for part in machine.parts if not part.hidden]
    intervals = np.array([test.every[0] for test in tests.values()])
    first = np.array([_first(practice, place, test.every) for place, test in tests.items()])
    most = min(machine.columns // machine.cases, (1 << 22) // runs.down.size)
    exact = gauss_grid(intervals, first, [*transients(every), *repairs], hours, most)
    return exact or even_grid(np.array([hours]), most)
