"""The times at which to solve a tree, so as to average it over its tests.

The average must be of Q(t), never of the events: a pair that is tested together is down (a T)^2 / 3 of the time,
where the product of the two means gives (a T)^2 / 4.
"""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from analysis.methods.study import Floats

TEN_YEARS = 87_600.0
POINTS, WEIGHTS = np.polynomial.legendre.leggauss(8)
PRIMES = (61, 251, 1021, 4093, 16381)


class Grid(NamedTuple):
    hours: Floats  # (times, cases), or (times, 1) for all cases
    weights: Floats  # (times,), adding up to 1
    is_exact: bool


def cycle_grid(every: Floats, first: Floats, transients: Sequence[float], most: int) -> Grid:
    """For the long run. `every` and `first` are shaped (tests, cases), and the grid has at most about `most` times.

    It covers one common cycle of the tests exactly, if all cases share a short one. Otherwise it samples ten years.
    """
    if (every == every[:, :1]).all() and (first == first[:, :1]).all():
        cycle = common_cycle(every[:, 0])
        grid = gauss_grid(every[:, 0], first[:, 0] % every[:, 0], transients, cycle, most)
        if grid:
            return grid
    longest = np.where(np.isfinite(every), every, 1).max(axis=0)
    return even_grid(longest * np.ceil(TEN_YEARS / longest), most)


def common_cycle(intervals: Floats) -> float:
    """The shortest time that is a whole number of each interval, or infinity."""
    shortest = float(intervals.min())
    ratios = np.unique(intervals) / shortest
    fractions = [Fraction(ratio).limit_denominator(1000) for ratio in ratios]
    if not np.allclose(np.array(fractions, dtype=float), ratios, rtol=1e-9, atol=0):
        return math.inf
    return shortest * min(math.lcm(*(fraction.numerator for fraction in fractions)), 10**18)


def gauss_grid(every: Floats, first: Floats, transients: Sequence[float], span: float, most: int) -> Grid | None:
    """Eight Gauss points in each smooth piece of the first `span` hours, or None if that makes more than `most`.

    Q(t) jumps at a test, and then settles with the time constants in `transients`, which further cuts follow.
    """
    rounds = set(zip(every.tolist(), first.tolist(), strict=True))
    if math.isinf(span) or sum(span / interval for interval, _ in rounds) * len(POINTS) > most:
        return None
    tests = np.concatenate([[0, span], *(np.arange(start, span, interval) for interval, start in rounds)])
    tests = np.unique(np.round(tests / span, 13)) * span
    delays = _delays([hours for hours in transients if 0 < hours < span])
    later = (tests[:-1, None] + delays)[delays < np.diff(tests)[:, None]]
    cuts = np.unique(np.concatenate([tests, later]))
    if (len(cuts) - 1) * len(POINTS) > most:
        return None
    halves = np.diff(cuts)[:, None] / 2
    hours = cuts[:-1, None] + halves * (1 + POINTS)
    return Grid(hours.reshape(-1, 1), (halves * WEIGHTS).ravel() / span, True)


def even_grid(span: Floats, most: int) -> Grid:
    """A prime number of evenly spaced times, so that they fall evenly on the cycle of any test that divides `span`."""
    count = max((prime for prime in PRIMES if prime <= most), default=PRIMES[0])
    return Grid((np.arange(count)[:, None] + 0.47) / count * span, np.full(count, 1 / count), False)


def _delays(transients: Sequence[float]) -> Floats:
    if not transients:
        return np.zeros(0)
    steps = math.ceil(math.log(5 * max(transients) / min(transients), 5) - 1e-9)
    return 4 * min(transients) * 5.0 ** np.arange(steps + 1)
