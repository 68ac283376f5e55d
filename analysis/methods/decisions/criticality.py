"""Each event's share of an asset's breakdowns over the horizon, counted mission by mission."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from analysis.methods.decisions.response import Response, criticalities, share
from analysis.methods.evidence.rows import Indices
from analysis.methods.life.weibull import Flags
from analysis.methods.study import Floats, Range

ROUNDING = 1e-9
ALMOST_CERTAIN = 1 - 1e-6
FAINT = 1e-7


@dataclass(frozen=True)
class MissionModel:
    """A fault that shows is mended within its mission, so it is behind missions x p x Birnbaum breakdowns.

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
    missions: Floats  # by asset

    @classmethod
    def of(cls, response: Response, hidden: Flags, missions: Floats) -> "MissionModel":
        return cls(response, *_hidden_causes(response, hidden), np.maximum(missions, ROUNDING))

    def for_assets(self, places: Sequence[int] | Indices) -> "MissionModel":
        """The same model over these assets, which may repeat."""
        return replace(self, missions=self.missions[places])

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
        hidden, hidden_top = short_of_certain(self.response, p * self.jointly[:, None])
        each = np.where(self.jointly[:, None], hidden, p * self._scale)
        return each, hidden, self.response.top(each), hidden_top

    @property
    def _scale(self) -> Floats:
        return np.where(self.alone[:, None], 1 / np.maximum(self.missions, 1), 1)


def short_of_certain(response: Response, hidden: Floats) -> tuple[Floats, Floats]:
    """These probabilities and their top. What is given that no hidden cut set is failed needs one not to be certain."""
    while (certain := (top := response.top(hidden)) > ALMOST_CERTAIN).any():
        hidden = np.where(certain, 0.99 * hidden, hidden)
    return hidden, top


def _hidden_causes(response: Response, hidden: Flags) -> tuple[Flags, Flags]:
    """The hidden events that cause the top alone, and those that do so only together."""
    if not hidden.any() or response.top(np.zeros((len(hidden), 1)))[0] > 0:
        return np.zeros_like(hidden), np.zeros_like(hidden)
    rare = np.where(hidden[:, None], FAINT, 0.0)
    alone = hidden & (response.birnbaum(rare)[:, 0] > 0.5)
    others = (hidden & ~alone)[:, None] * (0.5 / hidden.sum())
    return alone, (others * response.birnbaum(others))[:, 0] > 0
