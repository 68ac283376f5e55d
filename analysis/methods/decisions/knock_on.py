"""What a fault costs its asset beyond its own repair: for each failure if it shows, and for each hour if it is hidden.

A cut set of hidden events alone is no breakdown that anybody sees, so it must not make the other faults look harmless,
as a stop would. They are priced given that no such cut set has failed. The cut set itself costs the stated price of an
hour of breakdown. With none stated, it is taken to be called on once in the horizon.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from analysis.methods.decisions.criticality import MissionModel, short_of_certain
from analysis.methods.decisions.prices import (
    Importance,
    down_and_failing,
    importance,
    price_of_a_failure,
    price_of_an_hour_down,
    stop_with_standby,
)
from analysis.methods.decisions.response import share
from analysis.methods.evidence.rows import Indices
from analysis.methods.life.rates import probability_of
from analysis.methods.life.weibull import Flags
from analysis.methods.study import Floats


class State(NamedTuple):
    """How the parts stand, shaped (events, columns). Each column is one asset, which may repeat."""

    assets: Indices
    rate: Floats  # failures an hour
    repair_hours: Floats
    unseen: Floats  # for a hidden part, the chance that it is failed


@dataclass(frozen=True)
class KnockOn:
    mission: MissionModel
    hidden: Flags
    duties: Mapping[int, Sequence[int]]  # by tried standby, the events that call on it
    goes_by_mission: bool  # the tree is dynamic, fuzzy or negated, so repair time cannot enter its redundancy
    mission_hours: float
    top_cost: Floats  # by asset, as are the rest
    down_cost: Floats
    has_down_cost: Flags  # one that somebody stated
    horizon_hours: Floats

    def __call__(self, state: State) -> Floats:
        price: Callable[[State], Floats] = self._by_mission if self.goes_by_mission else self._by_repair
        return np.maximum(price(state), 0)

    def _by_mission(self, state: State) -> Floats:
        """(C + D r) B, with B over a mission as the tree's solver gives it."""
        hidden, model = self.hidden[:, None], self.mission.for_assets(state.assets)
        slope = model.slope(np.where(hidden, state.unseen, probability_of(state.rate * self.mission_hours)))
        shown = (self.top_cost[state.assets] + self.down_cost[state.assets] * state.repair_hours) / model.missions
        return slope * np.where(hidden, self.called_on_once(state), shown)

    def called_on_once(self, state: State) -> Floats:
        """The cost of one breakdown, spread over the hours of the horizon."""
        shown = state.repair_hours[~self.hidden]
        stop = shown.mean(axis=0) if len(shown) else self.mission_hours / 2
        cost = self.top_cost[state.assets] + self.down_cost[state.assets] * stop
        return share(cost, self.horizon_hours[state.assets])

    def _by_repair(self, state: State) -> Floats:
        """K less the failure's own cost, or b for a hidden fault: see `prices`."""
        response, hidden = self.mission.response, self.hidden[:, None]
        alone, jointly = self.mission.alone[:, None], self.mission.jointly[:, None]
        top_cost, down_cost = self.top_cost[state.assets], self.down_cost[state.assets]
        down, failing = down_and_failing(state.rate, state.repair_hours)
        down = np.where(hidden, state.unseen * ~alone, down)
        failing = np.where(hidden, state.rate * (1 - down) * ~(alone | jointly), failing)
        if jointly.any():
            slopes, latent = self._given_no_hidden_cut_set(down, failing)
        else:
            slopes, latent = importance(response.birnbaum, down, failing), np.zeros_like(down)
        stopping = slopes._replace(down=self._with_standbys_tried(slopes.down, down, state.repair_hours))
        hour = price_of_an_hour_down(stopping, top_cost, down_cost) * ~alone
        if (alone | jointly).any():
            stated = down_cost * response.birnbaum(state.unseen * (alone | jointly)) * (alone | jointly)
            hour += np.where(self.has_down_cost[state.assets], stated, self.called_on_once(state) * (latent + alone))
        return np.where(hidden, hour, price_of_a_failure(slopes, np.zeros(1), top_cost) + hour * state.repair_hours)

    def _given_no_hidden_cut_set(self, down: Floats, failing: Floats) -> tuple[Importance, Floats]:
        """The slopes of (Q - Q_H) / (1 - Q_H) and W / (1 - Q_H), and that of Q_H, the top by hidden cut sets alone."""
        response, jointly = self.mission.response, self.mission.jointly[:, None]
        unseen, hidden_top = short_of_certain(response, down * jointly)
        down, clear = np.where(jointly, unseen, down), 1 - hidden_top
        slopes, latent = importance(response.birnbaum, down, failing), response.birnbaum(unseen) * jointly
        running, breakdowns = (1 - response.top(down)) / clear, (slopes.down * failing).sum(axis=0) / clear
        given = Importance((slopes.down - latent * running) / clear, (slopes.breakdowns + latent * breakdowns) / clear)
        return given, latent

    def _with_standbys_tried(self, birnbaum: Floats, down: Floats, repair_hours: Floats) -> Floats:
        """B for the hours down. A stop through a tried standby ends as soon as either part is back."""
        if not self.duties:
            return birnbaum
        is_standby = np.isin(np.arange(len(down)), list(self.duties))[:, None]
        otherwise = np.minimum(self.mission.response.birnbaum(down * ~is_standby), birnbaum)
        shortened = birnbaum.copy()
        for standby, duties in self.duties.items():
            hours = repair_hours[duties]
            # A standby with no repair time of its own is taken to need as long as the part that it covers.
            kept = share(stop_with_standby(hours, np.where(repair_hours[standby], repair_hours[standby], hours)), hours)
            shortened[duties] = otherwise[duties] + (shortened[duties] - otherwise[duties]) * kept
            shortened[standby] *= share((kept * down[duties]).sum(axis=0), down[duties].sum(axis=0))
        return shortened
