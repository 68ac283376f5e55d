"""Weibull lives, F(t) = 1 - exp(-(t / scale)^shape), by maximum likelihood, from censored and truncated lives.

Bounds are from the likelihood ratio (Meeker and Escobar, Statistical Methods for Reliability Data, chapter 8).
"""

import math
from collections.abc import Callable
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import optimize, special

from analysis.methods.study import Floats

Flags = NDArray[np.bool_]
LARGEST_SHAPE = 1e4
LEAST_TRUNCATED_SHAPE = 1e-3  # below it, t^shape - entry^shape has lost its digits
OUTLINE_POINTS = 201
LEAST_FAILURES = 5  # with fewer, the fitted shape is biased far upward


class NoFitError(Exception):
    """The likelihood has no finite maximum. The message says why."""


def profile_bounds(
    profile: Callable[[float], float], best: float, drop: float, least: float, most: float
) -> tuple[float, float]:
    """Where a profile log-likelihood has fallen by `drop`. That is 0 or infinite if it has not by `least` or `most`."""
    floor = profile(best) - drop

    def room(log_value: float) -> float:
        return profile(math.exp(log_value)) - floor

    def bound(edge: float, beyond: float) -> float:
        return beyond if room(edge) > 0 else math.exp(optimize.brentq(room, edge, math.log(best)))

    return bound(math.log(least), 0.0), bound(math.log(most), math.inf)


class WeibullFit:
    """The fit to `times`, which ended in a failure where `failed` and are right-censored elsewhere.

    A life with an `entry` age e is left-truncated: it is in the data only because it lasted until then. For a given
    shape b the best scale is (sum (t^b - e^b) / r)^(1/b), so every search here is in one dimension.
    """

    def __init__(self, times: Floats, failed: Flags, confidence: float = 0.9, entry: Floats | None = None) -> None:
        if not failed.any():
            raise NoFitError("there are no failures")
        if times[failed].min() <= 0:
            raise NoFitError("a failure has a life of zero")
        # In units of the longest life no power overflows.
        entry = np.zeros(len(times)) if entry is None else entry
        observed = times > entry
        self._unit = float(times[observed].max())
        self._logs = np.log(times[observed] / self._unit)
        self._entry_logs = np.log(entry[observed & (entry > 0)] / self._unit)
        self._least_shape = LEAST_TRUNCATED_SHAPE if len(self._entry_logs) else 1e-12
        self.failures = int(failed.sum())
        self._failed_logs = float(np.log(times[failed] / self._unit).sum())
        self._drop = float(special.gammaincinv(0.5, confidence))  # chi2(confidence, 1) / 2
        if self._slope(LARGEST_SHAPE) >= 0:
            if self.failures == 1:
                raise NoFitError("the only failure is the longest time")
            raise NoFitError("all the failures are at one time, and no life is longer")
        if self._slope(self._least_shape) <= 0:
            raise NoFitError("the hazard falls faster with age than that of any Weibull life")
        self.shape = float(optimize.brentq(self._slope, self._least_shape, LARGEST_SHAPE, xtol=1e-13))
        self._peak = self._profile(self.shape)
        self._log_level = math.log(self.failures / self._power_sum(self.shape))
        self.scale = float(self._scale(self.shape, self._log_level))
        self.log_likelihood = self._peak - self.failures * math.log(self._unit)

    @property
    def p_constant_rate(self) -> float:
        """The likelihood-ratio test's p-value for a shape of 1."""
        return float(special.chdtrc(1, max(2 * (self._peak - self._profile(1.0)), 0)))

    @cached_property
    def shape_bounds(self) -> tuple[float, float]:
        return profile_bounds(self._profile, self.shape, self._drop, self._least_shape, self.shape * 1e5)

    @property
    def scale_bounds(self) -> tuple[float, float]:
        scales = self._scale(*self._outline)
        return float(scales.min()), float(scales.max())

    def hazard(self, start: ArrayLike, end: ArrayLike) -> Floats:
        """The cumulative hazard between two ages."""
        return self._hazards(np.array([self.shape]), np.array([self._log_level]), start, end)[..., 0]

    def hazard_bounds(self, start: ArrayLike, end: ArrayLike) -> tuple[Floats, Floats]:
        hazards = self._hazards(*self._outline, start, end)
        return hazards.min(axis=-1), hazards.max(axis=-1)

    @cached_property
    def _outline(self) -> tuple[Floats, Floats]:
        """Shapes and log levels around the likelihood region, where the cumulative hazard is level x t^shape.

        Any quantity's profile bounds are its extremes on this outline. At u times the best level for a shape, the
        log-likelihood is lower by r (u - 1 - ln u), which Lambert's W inverts.
        """
        low, high = np.log(np.clip(self.shape_bounds, self._least_shape, self.shape * 1e5))
        shapes = np.exp(low + (high - low) * (1 - np.cos(np.linspace(0, np.pi, OUTLINE_POINTS))) / 2)
        sums = np.array([self._power_sum(shape) for shape in shapes])
        room = np.maximum(self._profile_from(shapes, sums) - self._peak + self._drop, 1e-9) / self.failures
        factors = [-special.lambertw(-np.exp(-1 - np.maximum(room, 1e-8)), branch).real for branch in (0, -1)]
        return np.tile(shapes, 2), np.log(np.concatenate(factors) * np.tile(self.failures / sums, 2))

    def _hazards(self, shapes: Floats, log_levels: Floats, start: ArrayLike, end: ArrayLike) -> Floats:
        first, last = (np.asarray(age, dtype=float)[..., None] / self._unit for age in (start, end))
        with np.errstate(divide="ignore", over="ignore"):
            share = -np.expm1(shapes * np.log(first / np.maximum(last, 1e-300)))
            return np.exp(np.minimum(log_levels + shapes * np.log(last), 200)) * share

    def _scale(self, shape: ArrayLike, log_level: ArrayLike) -> Floats:
        with np.errstate(over="ignore"):
            return self._unit * np.exp(-np.divide(log_level, shape))

    def _power_sum(self, shape: float) -> float:
        return float(np.exp(shape * self._logs).sum() - np.exp(shape * self._entry_logs).sum())

    def _slope(self, shape: float) -> float:
        powers, before = np.exp(shape * self._logs), np.exp(shape * self._entry_logs)
        growth = (powers @ self._logs - before @ self._entry_logs) / (powers.sum() - before.sum())
        return 1 / shape + self._failed_logs / self.failures - float(growth)

    def _profile(self, shape: float) -> float:
        return float(self._profile_from(np.array(shape), np.array(self._power_sum(shape))))

    def _profile_from(self, shapes: Floats, sums: Floats) -> Floats:
        return self.failures * (np.log(shapes * self.failures / sums) - 1) + (shapes - 1) * self._failed_logs


def plotting_positions(times: Floats, failed: Flags) -> tuple[Floats, Floats]:
    """Each failure time, and the share failed by then: the middle of its step in the Kaplan-Meier curve."""
    ages, deaths = np.unique(times[failed], return_counts=True)
    at_risk = len(times) - np.searchsorted(np.sort(times), ages)
    surviving = np.cumprod(1 - deaths / at_risk)
    return ages, 1 - (surviving + np.append(1, surviving[:-1])) / 2
