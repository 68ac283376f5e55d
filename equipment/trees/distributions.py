"""Open-PSA's built-in distributions, as probabilities at a time, and the means of its random deviates.

Each raises ValueError, with the cause, for arguments outside its domain.
"""

import math

import numpy as np
from numpy.typing import NDArray


def exponential(rate: float, time: float) -> float:
    """1 - exp(-rate t)."""
    _require(rate >= 0 and time >= 0, "its rate and time must be 0 or more")
    return -math.expm1(-rate * time)


def glm(on_demand: float, rate: float, repair_rate: float, time: float) -> float:
    """A repairable part: q(t) = q(0) e^(-rt) + (rate / r)(1 - e^(-rt)), where r is the sum of the two rates."""
    _require(0 <= on_demand <= 1, "its probability of failing on demand must be from 0 to 1")
    _require(min(rate, repair_rate, time) >= 0, "its rates and time must be 0 or more")
    both = rate + repair_rate
    return on_demand * math.exp(-both * time) + (rate / both * exponential(both, time) if both else 0)


def weibull(scale: float, shape: float, location: float, time: float) -> float:
    """1 - exp(-((t - location) / scale) ** shape)."""
    _require(scale > 0 and shape > 0, "its scale and shape must be above 0")
    _require(location >= 0 and time >= 0, "its time shift and time must be 0 or more")
    if time <= location:
        return 0.0
    return -math.expm1(-math.exp(min(shape * (math.log(time - location) - math.log(scale)), 700)))


def periodic_test(*arguments: float) -> float:
    """The unavailability of a part whose faults are found only by tests, in the forms with 4, 5 and 11 arguments."""
    if len(arguments) == 11:
        return _tested_part(*arguments)
    if len(arguments) == 5:
        rate, repair_rate, interval, first, time = arguments
        return _tested_part(rate, 0, repair_rate, interval, first, 0, 0, True, 1, 0, time)
    rate, interval, first, time = arguments
    _require(interval > 0 and first >= 0, "its test interval must be above 0, and its first test at 0 or later")
    return exponential(rate, time if time <= first else (time - first) % interval or interval)


def _tested_part(
    rate: float,
    rate_in_test: float,
    repair_rate: float,
    interval: float,
    first: float,
    broken_by_test: float,
    duration: float,
    available_in_test: float,
    coverage: float,
    bad_restart: float,
    time: float,
) -> float:
    """A chain over three states: working, failed unnoticed, and in repair. Tests alternate with spells of waiting."""
    _require(interval > 0 and 0 <= duration <= interval, "its test interval must be above 0, and hold the test")
    _require(min(rate, rate_in_test, repair_rate, first) >= 0, "its rates and times must be 0 or more")
    _require(all(0 <= p <= 1 for p in (broken_by_test, coverage, bad_restart)), "its probabilities are from 0 to 1")
    if time <= first:
        return exponential(rate, time)

    def out_of_repair(hours: float) -> list[float]:
        repaired = exponential(repair_rate, hours)
        gap = abs(repair_rate - rate)
        spread = exponential(gap, hours) / gap if gap else hours
        working = (1 - bad_restart) * repair_rate * math.exp(-min(rate, repair_rate) * hours) * spread
        return [working, max(repaired - working, 0), 1 - repaired]

    def waiting(hours: float) -> NDArray[np.float64]:
        fails = exponential(rate, hours)
        return np.array([[1 - fails, fails, 0], [0, 1, 0], out_of_repair(hours)])

    def testing(hours: float) -> NDArray[np.float64]:
        fails = broken_by_test + (1 - broken_by_test) * exponential(rate_in_test, hours)
        missed = 1 - coverage
        return np.array([[1 - fails, fails * missed, fails * coverage], [0, missed, coverage], out_of_repair(hours)])

    cycles, since_test = divmod(time - first, interval)
    _require(cycles < 1e9, "it is tested too often to work out")
    cycle = testing(duration) @ waiting(interval - duration)
    state = waiting(first)[0] @ np.linalg.matrix_power(cycle, int(cycles))
    if since_test > duration:
        state = state @ testing(duration) @ waiting(since_test - duration)
    elif available_in_test:
        state = state @ testing(since_test)
    else:
        return float(1 - state[2] * out_of_repair(since_test)[0])  # only a part back from repair escapes the test
    return min(float(state[1:].sum()), 1.0)


def uniform_mean(low: float, high: float) -> float:
    _require(low <= high, "its low end comes first")
    return (low + high) / 2


def normal_mean(mean: float, deviation: float) -> float:
    _require(deviation >= 0, "its standard deviation must be 0 or more")
    return mean


def lognormal_mean(first: float, second: float, level: float | None = None) -> float:
    """From the mean, an error factor and its level, or from the mu and sigma of the logarithm."""
    if level is None:
        _require(not (0 < first < 0.1 and second > 1), "with a mean and an error factor it needs their level too")
        _require(second >= 0, "its sigma must be 0 or more")
        return math.exp(first + second**2 / 2)
    _require(
        first > 0 and second >= 1 and 0 < level < 1, "it takes a mean above 0, a factor from 1 and a level below 1"
    )
    return first


def gamma_mean(shape: float, scale: float) -> float:
    _require(shape > 0 and scale > 0, "its shape and scale must be above 0")
    return shape * scale


def beta_mean(alpha: float, beta: float) -> float:
    _require(alpha > 0 and beta > 0, "both its shapes must be above 0")
    return alpha / (alpha + beta)


def histogram_mean(start: float, *bins: float) -> float:
    """The weighted mean of the bins' midpoints. Each bin is its upper bound, then its weight."""
    bounds, weights = (start, *bins[::2]), bins[1::2]
    _require(list(bounds) == sorted(set(bounds)), "its bounds must rise")
    _require(any(weights) and min(weights) >= 0, "its weights must be 0 or more, and not all 0")
    return sum((bounds[i] + bounds[i + 1]) / 2 * weight for i, weight in enumerate(weights)) / sum(weights)


def _require(holds: bool, cause: str) -> None:
    if not holds:
        raise ValueError(cause)
