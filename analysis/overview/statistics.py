"""The overview's statistics, as pure functions. They need no fault tree.

An asset's failures are given as their positions in its hours of use, from 0 at the start to 1 at the end.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import special

from analysis.methods.life.rates import Gamma, rate_bounds
from analysis.methods.life.trend import laplace_test
from analysis.methods.study import Floats

CONFIDENCE = 0.9
FALSE_ALARM = 0.05  # the chance of naming any asset at all in a fleet where none differs
LEAST_RATIO = 1.25  # a smaller difference may be sure, but is no reason to act
FEWEST_FOR_A_TREND = 6

_PARTS = 12
_FEWEST_FOR_DISPERSION = 30


class Estimate(NamedTuple):
    value: float
    low: float
    high: float


def mean_time_between(failures: int, hours: float, dispersion: float = 1.0) -> Estimate | None:
    """MTBF = T / r, from 2T / chi2(0.95, 2r + 2) to 2T / chi2(0.05, 2r) (Garwood 1936).

    Failures that come in bunches say less, so r and T are divided by their `dispersion`. With no failure only the low
    end is finite.
    """
    if hours <= 0:
        return None
    slowest, fastest = rate_bounds(failures / dispersion, hours / dispersion, CONFIDENCE)
    return Estimate(hours / failures if failures else math.inf, 1 / fastest, 1 / slowest if slowest else math.inf)


def mean_downtime(downtimes: Sequence[float]) -> Estimate | None:
    """MTTR, with its sum taken as gamma of shape k = n / c^2: from 2k m / chi2(0.95, 2k) to 2k m / chi2(0.05, 2k).

    c is the coefficient of variation, but at least 1, as a few repairs seldom include a long one. The interval is
    exact for exponential times.
    """
    if not downtimes:
        return None
    mean = float(np.mean(downtimes))
    spread = float(np.var(downtimes, ddof=1)) / mean**2 if len(downtimes) > 1 else 1.0
    shape, tail = len(downtimes) / max(spread, 1.0), (1 - CONFIDENCE) / 2
    ratio = Gamma(shape, shape)
    return Estimate(mean, mean / ratio.quantile(1 - tail), mean / ratio.quantile(tail))


def dispersion_of(positions: Sequence[Floats]) -> float:
    """How many times more the counts vary than a Poisson process's would, or 1 where that could be chance.

    Each asset's time is cut into 12 equal parts. Neighbouring counts differ by a mean square of 2n / 12 under a steady
    rate, and a slow trend adds little to that (von Neumann 1941).
    """
    total = sum(map(len, positions))
    if total < _FEWEST_FOR_DISPERSION:
        return 1.0
    counts = np.array([np.bincount(_part(each), minlength=_PARTS) for each in positions if len(each)])
    ratio = float((np.diff(counts) ** 2).sum() / (2 * total * (_PARTS - 1) / _PARTS))
    sizes = counts.sum(axis=1)
    noise = math.sqrt(3 / (_PARTS - 1) * float((sizes**2).sum())) / total
    return ratio if ratio > 1 + 2 * noise else 1.0


def worse_than_the_rest(failures: Floats, hours: Floats, dispersion: float = 1.0) -> dict[int, float]:
    """By index, the assets that surely fail more often than the rest of their fleet, and how many times as often.

    Given the fleet's n failures, an asset's are binomial with p = its share of the hours (Przyborowski and Wilenski
    1940). Holm's rule allows for testing every asset.
    """
    tested = np.flatnonzero((hours > 0) & (hours < hours.sum()))
    own, rest, share = failures[tested], failures.sum() - failures[tested], hours[tested] / hours.sum()
    p_values = np.where(own > 0, special.betainc(np.maximum(own, 1) / dispersion, rest / dispersion + 1, share), 1)
    with np.errstate(divide="ignore", invalid="ignore"):
        ratios = own / share / (rest / (1 - share))
    return {int(tested[at]): float(ratios[at]) for at in holm(p_values) if ratios[at] >= LEAST_RATIO}


def getting_worse(positions: Sequence[Floats], dispersion: float = 1.0) -> list[int]:
    """The indexes of the assets whose failures surely come ever faster, by Laplace's test and Holm's rule.

    A failure at either end may be what set that end, so it is left out.
    """
    inner = [each[(each > 0) & (each < 1)] for each in positions]
    tested = [index for index, each in enumerate(inner) if len(each) >= FEWEST_FOR_A_TREND]
    scores = np.array([laplace_test(inner[index], np.ones(len(inner[index]))).score for index in tested])
    sure = [tested[at] for at in holm(special.ndtr(-scores / math.sqrt(dispersion)))]
    return [index for index in sure if (inner[index] > 0.5).sum() >= LEAST_RATIO * (inner[index] <= 0.5).sum()]


def holm(p_values: Floats) -> list[int]:
    """The indexes of the rejected hypotheses, surest first: the i-th smallest of m needs p <= 0.05 / (m - i + 1)."""
    order = np.argsort(p_values, kind="stable")
    passes = p_values[order] <= FALSE_ALARM / np.arange(len(order), 0, -1)
    return order[np.logical_and.accumulate(passes)].tolist()


def _part(positions: Floats) -> np.ndarray:
    return np.clip((positions * _PARTS).astype(int), 0, _PARTS - 1)
