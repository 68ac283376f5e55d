"""A machine of a run, for any kind of tree."""

from dataclasses import dataclass

import numpy as np

from analysis.methods.decisions.criticality import short_of_certain
from analysis.methods.decisions.knock_on import KnockOn, State
from analysis.methods.decisions.policies.machine import Forecast, Machine, Practice, Prices
from analysis.methods.decisions.policies.parts import LongRun
from analysis.methods.decisions.response import share
from analysis.methods.life.rates import probability_of
from analysis.methods.study import Floats


@dataclass(frozen=True, kw_only=True)
class Installed(Machine):
    """It counts and prices breakdowns as the inspection list does: see `knock_on`.

    So the asset runs on while a cut set of hidden faults alone has failed, although that counts as unavailable.
    """

    knock_on: KnockOn

    def forecast(self, practice: Practice) -> Forecast:
        if self.knock_on.goes_by_mission:
            return self.rough_forecast(self.long_runs(practice))
        return super().forecast(practice)

    def prices(self, practice: Practice, runs: LongRun) -> Prices:
        hidden, price = self.knock_on.hidden[:, None], self.knock_on(self._state(runs.down, runs.failing))
        return self.with_tries(Prices(self.by_part("failure_cost") + price * ~hidden, price * hidden), practice, runs)

    def solve(self, down: Floats, failing: Floats, runs: LongRun) -> tuple[Floats, Floats, Floats]:
        mission = self.knock_on.mission
        if self.knock_on.goes_by_mission:
            return self._by_mission(down[:, 0], failing[:, 0])
        if not (mission.alone | mission.jointly).any():
            return super().solve(down, failing, runs)
        alone, jointly = mission.alone[:, None, None], mission.jointly[:, None, None]
        flat = (len(down), -1)
        unseen = self.response.top((down * (alone | jointly)).reshape(flat)).reshape(down.shape[1:])
        together, top = short_of_certain(self.response, (down * jointly).reshape(flat))
        clear = 1 - top.reshape(unseen.shape)
        running = np.where(jointly, together.reshape(down.shape), down * ~alone)
        either, causing, _ = super().solve(running, np.where(alone, share(failing, 1 - down), failing), runs)
        stopped = np.maximum(1 - (1 - either) / clear, 0)
        once = self.knock_on.called_on_once(self._state(runs.down, runs.failing))
        cost = self.down_cost * stopped + np.where(self.knock_on.has_down_cost, self.down_cost, once) * unseen
        return unseen + (1 - unseen) * stopped, causing / clear, cost

    def _by_mission(self, down: Floats, failing: Floats) -> tuple[Floats, Floats, Floats]:
        """Each breakdown is shared among the faults by their criticality, and lasts as long as that fault's repair."""
        knock_on, state = self.knock_on, self._state(down, failing)
        hidden = knock_on.hidden[:, None]
        chances = np.where(hidden, down, probability_of(state.rate * knock_on.mission_hours))
        blame = np.maximum(chances * knock_on.mission.slope(chances), 0)
        causing = share(blame, blame.sum(axis=0)) * knock_on.mission.top_events(chances) / knock_on.horizon_hours
        shown = state.repair_hours[~knock_on.hidden]
        usual_stop = shown.mean(axis=0) if len(shown) else knock_on.mission_hours / 2
        stopped = (causing * np.where(hidden, usual_stop, state.repair_hours)).sum(axis=0)
        return (stopped / (1 + stopped))[None], causing[:, None], (self.down_cost * stopped)[None]

    def _state(self, down: Floats, failing: Floats) -> State:
        return State(np.arange(self.cases), share(failing, 1 - down), self.by_part("repair_hours"), down)
