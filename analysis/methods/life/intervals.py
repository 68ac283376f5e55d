"""Weibull lives where some failures are known only to lie between two inspections (interval censoring).

With the cumulative hazard H(t) = level x t^shape, a unit that entered at e and was last known good at g adds
-(H(g) - H(e)) to the log-likelihood. A failure at g adds ln H'(g), and one found at t adds ln(1 - exp(H(g) - H(t))).
(Meeker and Escobar, Statistical Methods for Reliability Data, chapters 8 and 11.)

The best level for a shape has no closed form here, but the log-likelihood is concave in its logarithm.
"""

import math
from functools import cached_property

import numpy as np
from scipy import optimize, special

from analysis.methods.life.data import LifeData
from analysis.methods.life.weibull import NoFitError, profile_bounds
from analysis.methods.study import Floats
from equipment.common.errors import InputError

SHAPES = np.geomspace(1e-3, 1e3, 37)
FLAT = 1e-6  # a peak no higher than this above the ends of SHAPES is none


class Likelihood:
    """Ages are in units of the longest, and like rows are counted once."""

    def __init__(self, data: LifeData, confidence: float) -> None:
        self.unit = float(data.times.max())
        self.drop = float(special.gammaincinv(0.5, confidence))  # chi2(confidence, 1) / 2
        self.failures = int(data.failed.sum())
        between = data.failed & (data.last_good < data.times)
        exact = data.times[data.failed & ~between]
        self.exact, self.has_zero = len(exact), bool((exact == 0).any())
        self.exact_logs = float(np.log(exact[exact > 0] / self.unit).sum())
        self.survived = _Spans(data.entry / self.unit, data.last_good / self.unit)
        self.failed_in = _Spans(data.last_good[between] / self.unit, data.times[between] / self.unit)
        if not len(self.survived.counts):
            raise InputError("every unit had failed by its first inspection, so nothing shows how long one lasts")


class _Spans:
    def __init__(self, starts: Floats, ends: Floats) -> None:
        spans, self.counts = np.unique((starts + 1j * ends)[starts < ends], return_counts=True)
        with np.errstate(divide="ignore"):
            self._log_ends, self._log_ratios = np.log(spans.imag), np.log(spans.real / spans.imag)

    def logs(self, shape: float) -> Floats:
        """ln(end^shape - start^shape)."""
        return shape * self._log_ends + np.log(-np.expm1(shape * self._log_ratios))


class AtShape:
    """The log-likelihood at one shape, as a function of the level's logarithm."""

    def __init__(self, whole: Likelihood, shape: float) -> None:
        self._whole, self._counts = whole, whole.failed_in.counts
        self._constant = whole.exact * math.log(shape) + (shape - 1) * whole.exact_logs
        self._survived = _log_sum(whole.survived.logs(shape), whole.survived.counts)
        self._failed_in = whole.failed_in.logs(shape)
        # The best level lies between those that put every failure at the end and at the start of its interval.
        longest = np.logaddexp(self._survived, _log_sum(self._failed_in, self._counts))
        least, most = math.log(whole.failures) - longest, math.log(whole.failures) - self._survived
        self.best = float(optimize.brentq(self._slope, least - 1, most + 1, xtol=1e-13, maxiter=500))
        self.peak = self.value(self.best)

    def value(self, log_level: float) -> float:
        logs = log_level + self._failed_in
        chances = np.where(logs < -30, logs, np.log(-np.expm1(-np.exp(logs.clip(-30, 30)))))
        survival = math.exp(min(log_level + self._survived, 700))
        return self._constant + self._whole.exact * log_level - survival + float(self._counts @ chances)

    def reaching(self, floor: float, side: int) -> float:
        """The log level below (-1) or above (1) the best at which the log-likelihood has fallen to `floor`."""
        if self.peak <= floor:
            return self.best
        step = float(side)
        while self.value(self.best + step) > floor:
            step *= 2
        return float(optimize.brentq(lambda level: self.value(level) - floor, self.best, self.best + step))

    def _slope(self, log_level: float) -> float:
        hazards = np.exp((log_level + self._failed_in).clip(-700, 6))
        found = float(self._counts @ (hazards / np.expm1(hazards)))
        return self._whole.exact - math.exp(log_level + self._survived) + found


def _log_sum(logs: Floats, counts: np.ndarray) -> float:
    return float(logs.max() + np.log(counts @ np.exp(logs - logs.max())))


def constant_rate(whole: Likelihood) -> tuple[float, float, float]:
    """The best constant rate, and its likelihood-ratio bounds."""
    at_one = AtShape(whole, 1.0)
    low, high = (at_one.reaching(at_one.peak - whole.drop, side) for side in (-1, 1))
    return math.exp(at_one.best) / whole.unit, math.exp(low) / whole.unit, math.exp(high) / whole.unit


class IntervalFit:
    """The same figures as a `WeibullFit` gives."""

    def __init__(self, whole: Likelihood) -> None:
        if whole.has_zero:
            raise NoFitError("a failure has a life of zero")
        self._whole, self.failures = whole, whole.failures
        profile = np.array([self._profile(shape) for shape in SHAPES])
        place = int(profile[1:-1].argmax()) + 1
        found = optimize.minimize_scalar(
            lambda shape: -self._profile(shape), bounds=SHAPES[[place - 1, place + 1]], options={"xatol": 1e-10}
        )
        self.shape, self._peak = float(found.x), -float(found.fun)
        if self._peak < max(profile[0], profile[-1]) + FLAT:
            raise NoFitError("the inspections are too few or too far apart to show how the hazard changes with age")
        self.scale = _exp(math.log(whole.unit) - AtShape(whole, self.shape).best / self.shape)
        self.log_likelihood = self._peak - whole.exact * math.log(whole.unit)
        self.p_constant_rate = float(special.chdtrc(1, max(2 * (self._peak - self._profile(1.0)), 0)))

    @cached_property
    def shape_bounds(self) -> tuple[float, float]:
        return profile_bounds(self._profile, self.shape, self._whole.drop, SHAPES[0], SHAPES[-1])

    @property
    def scale_bounds(self) -> tuple[float, float]:
        return self._farthest_scale(side=1), self._farthest_scale(side=-1)

    def _farthest_scale(self, side: int) -> float:
        """Along the upper edge of the likelihood region, where scales are least, or along its lower edge."""

        def nearness(log_shape: float) -> float:
            shape = math.exp(log_shape)
            return -side * AtShape(self._whole, shape).reaching(self._peak - self._whole.drop, side) / shape

        ends = np.log(np.clip(self.shape_bounds, SHAPES[0], SHAPES[-1]))
        least = min(optimize.minimize_scalar(nearness, bounds=ends).fun, *map(nearness, ends))
        return _exp(math.log(self._whole.unit) + side * least)

    def _profile(self, shape: float) -> float:
        return AtShape(self._whole, shape).peak


def _exp(power: float) -> float:
    return math.exp(power) if power < 700 else math.inf
