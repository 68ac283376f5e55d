"""A hidden part that is tested at intervals. It is good, failed unseen, or in repair.

Between tests it fails at the rate a, and a repair ends at the rate 1 / r. So a part that was in repair u hours ago is
good with the chance G(u) = (exp(-a u) - exp(-u / r)) / (1 - a r). A test sends an unseen failure to repair with the
chance `catch`. With a sure test this is Open-PSA's periodic test; with r = 0 too, q(u) = 1 - exp(-a u).

A standby that is tried leaves the failed state at the rate of `demand`, and is given no repair time.
"""

from typing import NamedTuple

import numpy as np

from analysis.methods.life.delay_time import chance_after, fading_hours, mean_chance
from analysis.methods.study import Floats

INSTANT = 1e-12  # hours
FOREVER = 1e18
MOST_TESTS = 2000  # after which a new part's cycles are all alike


class State(NamedTuple):
    unseen: Floats
    repairing: Floats

    @property
    def down(self) -> Floats:
        return self.unseen + self.repairing


class ProofTest(NamedTuple):
    rate: Floats
    repair_hours: Floats
    demand: Floats
    catch: Floats
    every: Floats

    def after(self, start: State, hours: Floats) -> State:
        """The state `hours` later, with no test between."""
        if not self.repair_hours.any():
            return State(chance_after(start.unseen, self.rate, self.rate + self.demand, hours), 0 * start.repairing)
        repairing = start.repairing * np.exp(-hours / self._repair)
        failed = (1 - start.down) * -np.expm1(-self.rate * hours)
        failed_again = np.maximum(start.repairing * (1 - self._good_again(hours)) - repairing, 0)
        return State(start.unseen + failed + failed_again, repairing)

    def tested(self, state: State) -> State:
        return State((1 - self.catch) * state.unseen, state.repairing + self.catch * state.unseen)

    def settled(self) -> State:
        """The state just after a test, once each cycle is like the last."""
        catch, every = self.catch, self._cycle
        if not self.repair_hours.any():
            fading = self.rate + self.demand
            lasting = fading_hours(fading, every)
            return self.tested(State(self.rate * lasting / (catch + (1 - catch) * fading * lasting), np.zeros(1)))
        failed, repaired = -np.expm1(-self.rate * every), -np.expm1(-every / self._repair)
        missed = repaired * (1 - catch) / catch
        repairing = failed / (failed * (1 + missed) + self._good_again(every))
        return State(repairing * missed, repairing)

    def mean_down(self) -> Floats:
        """The mean of q over a settled cycle."""
        start, every, repair = self.settled(), self._cycle, self._repair
        fading = self.rate + self.demand
        without_repairs = mean_chance(start.unseen, self.rate, fading, every)
        if not self.repair_hours.any():
            return np.minimum(without_repairs, 1)
        # A part in repair loses the good hours of its repair, but for those which it makes up before the next test.
        lost = repair * self._good_again(every) / every
        return np.minimum(without_repairs + start.repairing * lost, 1)

    def down_at(self, hours: Floats, first: Floats) -> Floats:
        """q in the settled cycles, where one test falls at `first`."""
        since = np.where(np.isfinite(self.every), (hours - first) % self._cycle, FOREVER)
        return self.after(self.settled(), since).down

    def down_from_new(self, hours: Floats, first: float) -> Floats:
        """q, shaped (hours, cases), of a part that is good at hour 0. All cases have the same tests."""
        every, new = float(self._cycle.max()), np.zeros_like(self.rate)
        passed = np.maximum(np.ceil((hours - first) / every), 0)
        states = [State(new, new), self.tested(self.after(State(new, new), np.asarray(first)))]
        while len(states) <= min(passed.max(), MOST_TESTS):
            states.append(self.tested(self.after(states[-1], self._cycle)))
        latest = np.array(states)[np.minimum(passed, len(states) - 1).astype(int)]
        since = np.where(passed > 0, hours - first - (passed - 1) * every, hours)
        return self.after(State(latest[:, 0], latest[:, 1]), since[:, None]).down

    def _good_again(self, hours: Floats) -> Floats:
        """G, in a form that also holds where a r = 1."""
        ending = 1 / self._repair
        slower = np.minimum(self.rate, ending)
        return ending * np.exp(-slower * hours) * fading_hours(np.abs(ending - self.rate), hours)

    @property
    def _repair(self) -> Floats:
        return np.maximum(self.repair_hours, INSTANT)

    @property
    def _cycle(self) -> Floats:
        return np.minimum(self.every, FOREVER)
