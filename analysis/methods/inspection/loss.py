"""The loss that inspecting a basic event on an asset should avoid over the planning horizon."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from statistics import median

import numpy as np
from numpy.typing import NDArray

from analysis.methods.inspection.response import Response, share, spanned
from analysis.methods.snapshot import AssetFacts, Snapshot
from analysis.methods.study import Bounds, Floats, Range

DEFAULT_COST = 1000.0
DEFAULT_HOURS = 1.0
DEFAULT_CATCH = 1.0
ROUNDING = 1e-9


@dataclass(frozen=True)
class LossModel:
    """For a fault that shows, and is mended within its mission:

        loss = missions x p x Birnbaum x cost of the top event x share caught

    A hidden fault stays until someone looks, so its p covers the time since its last inspection. The part of its
    contribution that comes from cut sets of hidden events alone counts once in the horizon, and the rest in every
    mission. With C = p x Birnbaum, and C_H and Q_H the contribution and the top when only hidden events can fail:

        loss = (C_H + missions x (C - C_H x (1 - Q) / (1 - Q_H))) x cost x share caught

    Arrays of probabilities are shaped (events, assets).
    """

    response: Response
    hidden: NDArray[np.bool_]  # by event
    catch: Floats  # by event
    missions: Floats  # by asset
    cost: Floats  # by asset

    @classmethod
    def of(cls, response: Response, snapshot: Snapshot, assets: Sequence[AssetFacts]) -> "LossModel":
        events = [snapshot.tree.events[name] for name in snapshot.tree.causes]
        settings, usual = snapshot.settings, usual_cost(snapshot)
        return cls(
            response,
            hidden=np.array([event.hidden for event in events], dtype=bool),
            catch=np.array([DEFAULT_CATCH if event.catch is None else event.catch for event in events]),
            missions=np.array([settings.horizon_days * each.hours_per_day / settings.mission_hours for each in assets]),
            cost=np.array([usual if asset.top_cost is None else asset.top_cost for asset in assets]),
        )

    def for_assets(self, places: Sequence[int] | NDArray[np.intp]) -> "LossModel":
        """The same model over these assets, which may repeat."""
        return replace(self, missions=self.missions[places], cost=self.cost[places])

    def loss(self, p: Floats) -> Floats:
        once, recurring = self._parts(p)
        return self._price(once, recurring)

    def loss_range(self, low: Floats, high: Floats) -> Range:
        every = self.response.contribution_range(low, high)
        if not self._counts_once.any():
            return Range(self._price(0, every.low), self._price(0, every.high), every.bounds)
        once = self.response.contribution_range(self._hidden_only(low), self._hidden_only(high))
        mixed = spanned(*(self._parts(p)[1] * share(own, p) for p in (low, high) for own in (low, high)))
        rows = self._counts_once[:, None]
        bounds = Bounds.ESTIMATE if (rows * mixed.high).any() else Bounds.weakest(every.bounds, once.bounds)
        return Range(
            self._price(once.low, np.where(rows, mixed.low, every.low)),
            self._price(once.high, np.where(rows, mixed.high, every.high)),
            bounds,
        )

    def _parts(self, p: Floats) -> tuple[Floats | float, Floats]:
        """The contribution that counts once in the horizon, and the one that counts in every mission."""
        every = self.response.contribution(p)
        if not self._counts_once.any():
            return 0, every
        hidden_p = self._hidden_only(p)
        once = self.response.contribution(hidden_p)
        rest = every - once * share(1 - self.response.top(p), 1 - self.response.top(hidden_p))
        return once, np.where(self._counts_once[:, None] & (rest < ROUNDING * np.abs(every)), 0, rest)

    @cached_property
    def _counts_once(self) -> NDArray[np.bool_]:
        """The events that are in a cut set of hidden events alone."""
        if not self.hidden.any():
            return self.hidden
        probe = self._hidden_only(np.full((len(self.hidden), 1), 0.5 / self.hidden.sum()))
        return self.response.contribution(probe)[:, 0] != 0

    def _hidden_only(self, p: Floats) -> Floats:
        return p * self.hidden[:, None]

    def _price(self, once: Floats | float, recurring: Floats) -> Floats:
        return (once + self.missions * recurring) * self.cost * self.catch[:, None]


def usual_cost(snapshot: Snapshot) -> float:
    """The cost of the top event on an asset that states none: the fleet's median, or a round figure."""
    stated = [asset.top_cost for asset in snapshot.assets if asset.top_cost is not None]
    return median(stated) if stated else DEFAULT_COST
