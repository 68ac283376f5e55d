"""Pooling experts' intervals by their weights and confidence (Lei, Ji and Hu 2018, equations 12 and 13)."""

import math
from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

from equipment.trees import Quantity


class Estimate(NamedTuple):
    low: float
    high: float
    confidence: float  # from 0.1 to 1


def weights_of(scores: Sequence[float]) -> list[float]:
    """Each score over the sum for those who answered."""
    total = sum(scores)
    return [score / total for score in scores]


def pooled(estimates: Sequence[Estimate], scores: Sequence[float], most: float = 1.0) -> Quantity:
    """The sum of w [m - (1 - k) D, m, m + (1 - k) D], held within [0, `most`].

    D is an interval's width and m its midpoint. The paper prints m = D / 2, which ignores where the interval lies.
    """
    mode = min(_mean([(low + high) / 2 for low, high, _ in estimates], scores), most)
    reach = _mean([(1 - confidence) * (high - low) for low, high, confidence in estimates], scores)
    return Quantity(max(mode - reach, 0.0), min(mode + reach, most), mode)


def stated(estimates: Sequence[Estimate], scores: Sequence[float], most: float = 1.0) -> Quantity:
    """The weighted mean of the intervals as they were given."""
    lows, highs, _ = zip(*estimates, strict=True)
    return Quantity(min(_mean(lows, scores), most), min(_mean(highs, scores), most))


def apart(estimates: Sequence[Estimate]) -> list[tuple[int, int]]:
    """The places of every two intervals that do not overlap. Ends that meet but for rounding do."""
    return [
        (first, second)
        for (first, one), (second, other) in combinations(enumerate(estimates), 2)
        if max(one.low, other.low) > min(one.high, other.high) * (1 + 1e-9)
    ]


def over_mission(probability: float, asked_hours: float, hours: float) -> float:
    """The probability over another length of mission, at a constant rate: 1 - (1 - p) ** (hours / asked)."""
    if hours == asked_hours or probability in (0, 1):
        return probability
    return -math.expm1(math.log1p(-probability) * hours / asked_hours)


def _mean(values: Sequence[float], scores: Sequence[float]) -> float:
    return math.fsum(value * weight for value, weight in zip(values, weights_of(scores), strict=True))
