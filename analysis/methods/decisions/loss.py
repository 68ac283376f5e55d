"""The loss that inspecting a basic event on an asset should avoid over the planning horizon."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from statistics import median

import numpy as np
from numpy.typing import NDArray

from analysis.methods.decisions.response import Response, criticalities, share, spanned
from analysis.methods.snapshot import AssetFacts, Snapshot
from analysis.methods.study import Floats, Range

DEFAULT_COST = 1000.0
DEFAULT_HOURS = 1.0
DEFAULT_CATCH = 1.0
ROUNDING = 1e-9
ALMOST_CERTAIN = 1 - 1e-6
FAINT = 1e-7
Flags = NDArray[np.bool_]


@dataclass(frozen=True)
class LossModel:
    """For a fault that shows, and is mended within its mission:

        loss = missions x p x Birnbaum x cost of the top event x share caught

    A hidden fault stays until someone looks, so its p covers the time since its last inspection. A cut set of hidden
    events alone counts once in the horizon, and is then mended: it must not make every other fault look harmless.

    - A hidden event that alone causes the top enters each mission with p / missions.
    - For larger such cut sets, let Q_H and B_H be the top and Birnbaum when only their events can fail. In place of
      missions x Birnbaum stands  B_H / (1 - Q_H + p B_H)  +  missions x (B - B_H (1 - Q) / (1 - Q_H)) / (1 - Q_H):
      the event's own hidden cut sets once, and its other cut sets in every mission, given that no hidden one is failed.

    Arrays of probabilities are shaped (events, assets).
    """

    response: Response
    alone: Flags  # by event: hidden, and enough to cause the top
    jointly: Flags  # by event: in a larger cut set of hidden events alone
    catch: Floats  # by event
    missions: Floats  # by asset
    cost: Floats  # by asset

    @classmethod
    def of(cls, response: Response, snapshot: Snapshot, assets: Sequence[AssetFacts]) -> "LossModel":
        events = [snapshot.tree.events[name] for name in snapshot.tree.causes]
        settings, usual = snapshot.settings, usual_cost(snapshot)
        return cls(
            response,
            *_hidden_causes(response, np.array([event.hidden for event in events], dtype=bool)),
            catch=np.array([DEFAULT_CATCH if event.catch is None else event.catch for event in events]),
            missions=np.array([settings.horizon_days * each.hours_per_day / settings.mission_hours for each in assets]),
            cost=np.array([usual if asset.top_cost is None else asset.top_cost for asset in assets]),
        )

    def for_assets(self, places: Sequence[int] | NDArray[np.intp]) -> "LossModel":
        """The same model over these assets, which may repeat."""
        return replace(self, missions=self.missions[places], cost=self.cost[places])

    def loss(self, p: Floats) -> Floats:
        return p * self.slope(p) * self._price

    def loss_range(self, low: Floats, high: Floats) -> Range:
        if self.jointly.any():
            return spanned(*(own * self.slope(p) * self._price for p in (low, high) for own in (low, high)))
        least, most, bounds = self.response.contribution_range(low * self._scale, high * self._scale)
        return Range(least * self.missions * self._price, most * self.missions * self._price, bounds)

    def criticality(self, p: Floats) -> Floats:
        """The share of the asset's top events that would go if the event could not happen."""
        return share(p * self.slope(p), self.top_events(p)).clip(max=1)

    def criticality_range(self, low: Floats, high: Floats) -> Range:
        if not self.jointly.any():
            return self.response.criticality_range(low * self._scale, high * self._scale)
        return criticalities(self.slope, self.top_events, low, high)

    def top_events(self, p: Floats) -> Floats:
        """How many to expect in the horizon."""
        if not self.jointly.any():
            return self.missions * self.response.top(p * self._scale)
        _, _, top, hidden_top = self._with_hidden(p)
        return hidden_top + self.missions * (top - hidden_top) / (1 - hidden_top)

    def slope(self, p: Floats) -> Floats:
        """The top events in the horizon that go when an event cannot happen, for each unit of its p."""
        if not self.jointly.any():
            return self.missions * self._scale * self.response.birnbaum(p * self._scale)
        each, hidden, top, hidden_top = self._with_hidden(p)
        every, once = self.response.birnbaum(each), self.response.birnbaum(hidden) * self.jointly[:, None]
        rest = every - once * (1 - top) / (1 - hidden_top)
        rest[self.jointly[:, None] & (rest < ROUNDING * np.abs(every))] = 0
        return share(once, 1 - hidden_top + hidden * once) + self.missions * self._scale * rest / (1 - hidden_top)

    def _with_hidden(self, p: Floats) -> tuple[Floats, Floats, Floats, Floats]:
        """Probabilities for a mission, those of the jointly hidden events alone, and the top for each."""
        hidden = p * self.jointly[:, None]
        # What is given that no hidden cut set is failed has no meaning where one is certain, so stay short of that.
        while (certain := (hidden_top := self.response.top(hidden)) > ALMOST_CERTAIN).any():
            hidden[:, certain] *= 0.99
        each = np.where(self.jointly[:, None], hidden, p * self._scale)
        return each, hidden, self.response.top(each), hidden_top

    @property
    def _scale(self) -> Floats:
        return np.where(self.alone[:, None], 1 / np.maximum(self.missions, 1), 1)

    @property
    def _price(self) -> Floats:
        return self.cost * self.catch[:, None]


def _hidden_causes(response: Response, hidden: Flags) -> tuple[Flags, Flags]:
    """The hidden events that cause the top alone, and those that do so only together."""
    if not hidden.any() or response.top(np.zeros((len(hidden), 1)))[0] > 0:
        return np.zeros_like(hidden), np.zeros_like(hidden)
    rare = np.where(hidden[:, None], FAINT, 0.0)
    alone = hidden & (response.birnbaum(rare)[:, 0] > 0.5)
    others = (hidden & ~alone)[:, None] * (0.5 / hidden.sum())
    return alone, (others * response.birnbaum(others))[:, 0] > 0


def usual_cost(snapshot: Snapshot) -> float:
    """The cost of the top event on an asset that states none: the fleet's median, or a round figure."""
    stated = [asset.top_cost for asset in snapshot.assets if asset.top_cost is not None]
    return median(stated) if stated else DEFAULT_COST
