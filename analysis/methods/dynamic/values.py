"""One number for each event, whatever its form, so that a case is a column of numbers.

That *value* is a rate or a probability. For a Weibull life it is LEAST or MOST: the end of the shape's and the scale's
intervals that makes failure by any given age least or most likely. A value of 0 always means that it cannot fail.
"""

import math
from collections.abc import Sequence

import numpy as np

from analysis.methods.dynamic.network import Leaf, Node
from analysis.methods.study import Floats
from equipment.trees import Event, Weibull

LEAST, MOST = 1.0, 2.0


def value_ends(events: Sequence[Event]) -> Floats:
    """The low and the high case, (events, 2)."""
    ends = np.zeros((len(events), 2))
    for row, event in enumerate(events):
        if life := event.weibull:
            ends[row] = LEAST, LEAST if life.shape.is_point and life.scale.is_point else MOST
        elif value := event.rate or event.probability:
            ends[row] = value.low, value.high
    return ends


def chances(nodes: Sequence[Node], values: Floats, times: Floats) -> Floats:
    """The probability that each leaf has failed by itself, and that it has not: (2, leaves, cases, times)."""
    with np.errstate(invalid="ignore", over="ignore"):
        hazard = values[:, :, None] * times
    for row, node in enumerate(nodes):
        if node.life:
            hazard[row] = np.where(values[row, :, None] == MOST, *_hazards(node.life, times))
    hazard[values == 0] = 0
    found = np.stack([-np.expm1(-hazard), np.exp(-hazard)])
    if coins := [row for row, node in enumerate(nodes) if node.type is Leaf.COIN]:
        found[:, coins] = np.stack([values[coins], 1 - values[coins]])[..., None]
    return found


def _hazards(life: Weibull, times: Floats) -> tuple[Floats, Floats]:
    """The greatest and least of ((t - location) / scale) ** shape."""
    age, shapes = np.maximum(times - life.location, 0), np.array([[life.shape.low], [life.shape.high]])
    with np.errstate(over="ignore"):
        return ((age / life.scale.low) ** shapes).max(axis=0), ((age / life.scale.high) ** shapes).min(axis=0)


def age_at(node: Node, value: float, hazard: Floats) -> Floats:
    """The hours of running after which the leaf's cumulative hazard reaches these levels."""
    if node.type is Leaf.COIN:
        return np.zeros_like(hazard)
    with np.errstate(over="ignore"):
        if not (life := node.life):
            return hazard / value if value else np.full_like(hazard, math.inf)
        ages = hazard ** np.array([[1 / life.shape.low], [1 / life.shape.high]])
        return life.location + (
            life.scale.low * ages.min(axis=0) if value == MOST else life.scale.high * ages.max(axis=0)
        )
