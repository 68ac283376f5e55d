"""Whether repairable systems fail more often as time goes on.

`times` holds the failures of all systems, each counted from the start of its own observation. `ends` holds the
length of every system's observation window, those with no failure too.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy import optimize, special

from analysis.methods.results.life import PowerLawProcess
from analysis.methods.study import Floats


class Laplace(NamedTuple):
    score: float  # standard normal with no trend; positive where failures come ever faster
    p_value: float  # two-sided


class PowerLaw(NamedTuple):
    """A system is expected to have had (t / scale)^shape failures by time t."""

    shape: float
    scale: float
    shape_bounds: tuple[float, float]

    def written(self) -> PowerLawProcess:
        return {"shape": self.shape, "scale": self.scale, "shape_bounds": list(self.shape_bounds)}


def laplace_test(times: Floats, own_ends: Floats) -> Laplace:
    """U = sum(t - T / 2) / sqrt(sum(T^2 / 12)), with T the end of observation of the system that failed at t."""
    score = float((times - own_ends / 2).sum() / math.sqrt((own_ends**2).sum() / 12))
    return Laplace(score, math.erfc(abs(score) / math.sqrt(2)))


def power_law(times: Floats, ends: Floats, confidence: float = 0.9, closing: int = 0) -> PowerLaw | None:
    """Crow's maximum-likelihood fit, or None where there is none.

    `closing` of the n failures each ended its system's observation. The bounds are shape x chi2(2(n - closing)) / 2n:
    exact for windows of one length, and an approximation otherwise.
    """
    if not len(times) or times.min() <= 0:
        return None
    unit, count = float(ends.max()), len(times)
    mean_log, logs = np.log(times / unit).mean(), np.log(ends[ends > 0] / unit)

    def slope(shape: float) -> float:
        powers = np.exp(shape * logs)
        return float(1 / shape + mean_log - powers @ logs / powers.sum())

    if slope(1e3) >= 0:
        return None
    shape = float(optimize.brentq(slope, 1e-6, 1e3, xtol=1e-13))
    scale = unit * float(np.exp(shape * logs).sum() / count) ** (1 / shape)
    low, high = shape * special.gammaincinv(count - closing, [(1 - confidence) / 2, (1 + confidence) / 2]) / count
    return PowerLaw(shape, scale, (float(low), float(high)))


def mean_cumulative(times: Floats, ends: Floats) -> tuple[Floats, Floats]:
    """Nelson's estimate: each failure time, and the mean number of failures that a system has had by then."""
    ages, counts = np.unique(times, return_counts=True)
    watched = len(ends) - np.searchsorted(np.sort(ends), ages)
    return ages, np.cumsum(counts / watched)
