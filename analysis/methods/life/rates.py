"""A constant failure rate: exact bounds, gamma beliefs about it, and the counts that they predict."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize, special

from analysis.methods.study import Floats

VAGUE_SHAPE = 0.5  # Jeffreys' prior is worth half a failure


class Gamma(NamedTuple):
    """A belief about a rate that is worth `shape` failures seen in the time `exposure`."""

    shape: float
    exposure: float

    @property
    def mean(self) -> float:
        return self.shape / self.exposure

    def quantile(self, level: float) -> float:
        return float(special.gammaincinv(self.shape, level)) / self.exposure if self.shape > 0 else 0.0


def rate_bounds(
    failures: float, exposure: float, confidence: float = 0.9, ends_on_failure: bool = False
) -> tuple[float, float]:
    """Garwood's exact bounds: chi2(tail, 2r) / 2T to chi2(1 - tail, 2r + 2) / 2T.

    Where the watch was stopped by its last failure, the upper bound has 2r degrees of freedom too.
    """
    tail = (1 - confidence) / 2
    upper = Gamma(failures + (not ends_on_failure), exposure)
    return Gamma(failures, exposure).quantile(tail), upper.quantile(1 - tail)


def gamma_from_interval(low: float, central: float, high: float) -> Gamma:
    """The gamma whose 5% and 95% points are `low` and `high`.

    There is none where the low end is 0 or the ends meet: then it has shape 0.5 and the mean `central`.
    """
    if low <= 0 or high <= low * (1 + 1e-5):
        return Gamma(VAGUE_SHAPE, VAGUE_SHAPE / (central or high / 2))

    def excess_width(log_shape: float) -> float:
        ends = special.gammaincinv(math.exp(log_shape), [0.05, 0.95])
        return math.log(ends[1] / ends[0]) - min(math.log(high) - math.log(low), 200)

    shape = math.exp(optimize.brentq(excess_width, math.log(0.01), math.log(1e12)))
    return Gamma(shape, float(special.gammaincinv(shape, 0.95)) / high)


def predicted_counts(mean: Floats, upper: Floats, confidence: float = 0.9) -> tuple[Floats, Floats, Floats]:
    """The interval for a Poisson count whose expectation is gamma, given by its mean and its interval's upper end.

    The count is negative binomial. Returns the interval's ends, and the chance that it holds the count: as counts
    are whole, that is above `confidence`.
    """
    tail = (1 - confidence) / 2
    shapes = np.geomspace(1e6, 0.2, 300)
    mean = np.clip(mean, 1e-12, 1e12)
    shape = np.interp(upper / mean, special.gammaincinv(shapes, 1 - tail) / shapes, shapes)

    def at_most(count: Floats) -> Floats:
        return np.where(count < 0, 0, special.betainc(shape, np.maximum(count, 0) + 1, shape / (shape + mean)))

    def quantile(level: float) -> Floats:
        # By Markov's inequality the quantile is no more than mean / (1 - level).
        below, above = np.full_like(mean, -1), np.ceil(mean / (1 - level))
        while (above - below > 1).any():
            middle = np.ceil((below + above) / 2)
            reached = at_most(middle) >= level
            below, above = np.where(reached, below, middle), np.where(reached, middle, above)
        return above

    low, high = quantile(tail), quantile(1 - tail)
    return low, high, at_most(high) - at_most(low - 1)


def probability_of(hazard: ArrayLike) -> Floats:
    """1 - exp(-H), the chance of a failure under the cumulative hazard H, accurate however small."""
    return -np.expm1(-np.asarray(hazard, dtype=float))


def hazard_of(probability: ArrayLike) -> Floats:
    """The inverse of `probability_of`, kept finite at certainty."""
    return -np.log1p(-np.minimum(np.asarray(probability, dtype=float), 1 - 1e-15))
