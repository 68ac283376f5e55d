"""Alpha-cuts of the events' probabilities, their corners, and the centroid of a fuzzy result."""

from dataclasses import replace
from itertools import product
from typing import NamedTuple

import numpy as np

from analysis.methods.events import event_central, event_range, event_ranges
from analysis.methods.fuzzy.network import Model
from analysis.methods.study import Floats
from equipment.trees import Event, Quantity, Weibull


class Cut(NamedTuple):
    """The least and greatest probability of each failed degree, (events, failed degrees), padded with zeros.

    They vary independently, but never sum past 1. Degree 0 takes the rest.
    """

    low: Floats
    high: Floats

    def toward(self, gains: Floats) -> Floats:
        """The priors that gain most, from the gain for each unit of each failed degree, (events, degrees, cases)."""
        low, order = self.low[..., None], np.argsort(-gains, axis=1, kind="stable")
        room = np.take_along_axis((self.high[..., None] - low) * (gains > 0), order, axis=1)
        spare = (1 - low.sum(axis=1, keepdims=True)).clip(min=0)
        rises = np.empty(room.shape)
        np.put_along_axis(rises, order, (spare - (room.cumsum(axis=1) - room)).clip(0, room), axis=1)
        return priors_of(low + rises)

    def ends(self) -> Floats:
        """Two cases: every event at its best, and every event at its worst."""
        severity = np.arange(1.0, self.low.shape[1] + 1)[:, None] * [-1, 1]
        return self.toward(np.broadcast_to(severity, (*self.low.shape, 2)))

    def corners(self, event: int) -> Floats:
        """The vertices of one event's priors, (states, corners)."""
        spans = zip(self.low[event].tolist(), self.high[event].tolist(), strict=True)
        ends = [sorted({low, high}) for low, high in spans]
        found = {tuple(end[0] for end in ends)}
        for corner in product(*ends):
            if (excess := sum(corner) - 1) <= 0:
                found.add(corner)
                continue
            for place, end in enumerate(ends):  # where an edge of the box meets the plane on which the sum is 1
                if corner[place] - excess >= end[0] - 1e-15:
                    found.add((*corner[:place], max(corner[place] - excess, end[0]), *corner[place + 1 :]))
        return priors_of(np.array(sorted(found)).T[None])[0]


def priors_of(failed: Floats) -> Floats:
    """From (events, failed degrees, cases), with degree 0 put first."""
    return np.concatenate([(1 - failed.sum(axis=1, keepdims=True)).clip(min=0), failed], axis=1)


def cut_at(model: Model, alpha: float) -> Cut:
    """Declines, naming them, if any events have no value."""
    tree = model.tree
    plain = [name for name in model.events if not tree.events[name].degrees]
    event_ranges(tree, plain, tree.mission_time)
    padding = [(0.0, 0.0)] * (model.network.width - 1)
    ends = []
    for name in model.events:
        event = tree.events[name]
        if event.degrees:
            own = [_ends(event.degrees[degree], alpha) for degree in model.degrees[name][1:]]
        else:
            own = [event_range(_narrowed(event, alpha) if alpha else event, tree.mission_time)]
        ends.append(own + padding[len(own) :])
    low, high = np.array(ends, dtype=float).transpose(2, 0, 1)
    # Experts are asked for each degree on its own, so their answers can sum past 1.
    return Cut(low / np.maximum(low.sum(axis=1, keepdims=True), 1), high)


def central_priors(model: Model) -> Floats:
    """One case, with every probability at its mode or midpoint, or as near as a sum of 1 allows."""
    low = cut_at(model, 0).low
    central = np.zeros(low.shape)
    for row, name in zip(central, model.events, strict=True):
        event = model.tree.events[name]
        if event.degrees:
            row[: len(event.degrees)] = [event.degrees[degree].central for degree in model.degrees[name][1:]]
        else:
            row[0] = event_central(event, model.tree.mission_time)
    rise, spare = (central - low).sum(axis=1, keepdims=True), (1 - low.sum(axis=1, keepdims=True)).clip(min=0)
    fitted = low + (central - low) * np.divide(spare, rise, out=np.ones(rise.shape), where=rise > spare)
    return priors_of(np.where(rise > spare, fitted, central)[..., None])


def is_triangular(event: Event) -> bool:
    life = (event.weibull.shape, event.weibull.scale) if event.weibull else ()
    values = (event.probability, event.rate, *life, *(event.degrees or {}).values())
    return any(value and value.mode is not None and not value.is_point for value in values)


def _ends(value: Quantity, alpha: float) -> tuple[float, float]:
    if value.mode is None or value.is_point:
        return value.low, value.high
    return (1 - alpha) * value.low + alpha * value.mode, (1 - alpha) * value.high + alpha * value.mode


def _narrowed(event: Event, alpha: float) -> Event:
    def cut(value: Quantity) -> Quantity:
        return Quantity(*_ends(value, alpha))

    life = event.weibull and Weibull(cut(event.weibull.shape), cut(event.weibull.scale), event.weibull.location)
    probability = event.probability and cut(event.probability)
    return replace(event, probability=probability, rate=event.rate and cut(event.rate), weibull=life)


def centroid(low: Floats, high: Floats) -> Floats:
    """The centre of the area under a membership curve, from its cuts at 1 or 4k + 1 even levels on the first axis.

    It is the integral of (high^2 - low^2) / 2 over that of high - low, both by Boole's rule: the mean of the cuts'
    midpoints, weighted by their widths.
    """
    middle = (low + high) / 2
    if len(low) == 1:
        return middle[0]
    rule = np.resize([14.0, 32, 12, 32], len(low))
    rule[[0, -1]] = 7
    areas = ((high - low).T * rule).T.clip(min=0)
    total = areas.sum(axis=0)
    return np.divide((areas * middle).sum(axis=0), total, out=middle[-1].copy(), where=total > 0)
