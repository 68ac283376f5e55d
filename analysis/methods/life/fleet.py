"""Each asset's own failure rate, drawn toward the fleet's as far as its records are thin.

The model is gamma-Poisson. Asset i has r_i ~ Poisson(rate_i T_i) failures, and the rates are gamma with the
fleet's mean m and coefficient of variation c. With a = 1 / c^2, rate_i given (m, c) is
gamma(a + r_i, a / m + T_i). Both m and c are integrated out on a grid, because their best fit is far too sure of
itself in a small fleet.
"""

from typing import NamedTuple

import numpy as np
from scipy import special

from analysis.methods.life.rates import VAGUE_SHAPE, Gamma
from analysis.methods.study import Floats

SPREADS = 24  # grid points for c
USUAL_SPREAD = 0.5  # the scale of the half-Cauchy prior on c
SMALL_FLEET = 30  # up to here quantiles are solved on the whole mixture; beyond, on the gamma nearest to it


class FleetRates(NamedTuple):
    """Low, central and high along the first axis."""

    mean: Floats  # (3,), of the fleet
    assets: Floats  # (3, assets)


def fleet_rates(failures: Floats, exposure: Floats, confidence: float = 0.9, prior: Gamma | None = None) -> FleetRates:
    """Posterior means and intervals. At least one asset must have been watched; counts need not be whole.

    `prior` is a belief about the fleet's mean. With none, the low end, the centre and the high end start from
    0, 0.5 and 1 failures in no time. So a lone asset gets Garwood's exact bounds around (r + 0.5) / T.
    In a fleet each asset's ends are likewise taken half a failure apart from its centre. Without that the intervals
    hold only where the rates really are gamma, and miss too often on the best and the worst asset.
    """
    tail = (1 - confidence) / 2
    priors = [prior] * 3 if prior else [Gamma(shape, 0.0) for shape in (0.0, VAGUE_SHAPE, 1.0)]
    watched = exposure > 0
    if watched.sum() == 1:
        lower, centre, upper = (Gamma(p.shape + failures.sum(), p.exposure + exposure.sum()) for p in priors)
        mean = np.array([lower.quantile(tail), centre.mean, upper.quantile(1 - tail)])
        assets = np.repeat(mean[:, None], len(exposure), axis=1)
    else:
        grid = _Grid(failures, exposure, priors[1])
        below, middle, above = (grid.weights(p) for p in priors)
        central = grid.asset_means(middle, grid.shapes)
        low = grid.asset_quantiles(below, grid.shapes - np.minimum(failures, 0.5), tail)
        high = grid.asset_quantiles(above, grid.shapes + 0.5, 1 - tail)
        assets = np.array([low, central, high])
        # In a small fleet m has a long tail, which is about assets that the plant does not own. So the centre is the
        # mean of those it does, and a typical asset is no better than their best and no worse than their worst.
        typical = central[watched].mean()
        assets[1, ~watched] = typical
        ends = [grid.mean_quantile(below, tail), typical, grid.mean_quantile(above, 1 - tail)]
        mean = np.clip(ends, min(low[watched].min(), typical), max(high[watched].max(), typical))
    if prior is None:
        assets[0, failures == 0] = 0
        mean[0] *= failures.any()
    return FleetRates(_ordered(mean), _ordered(assets))


def _ordered(ends: Floats) -> Floats:
    """A very skewed posterior has its mean beyond a quantile: stretch the interval to hold it."""
    return np.array([np.minimum(ends[0], ends[1]), ends[1], np.maximum(ends[2], ends[1])])


class _Grid:
    """The likelihood over (c, m). Arrays are shaped (spreads, means, assets), or the leading part of that."""

    def __init__(self, failures: Floats, exposure: Floats, prior: Gamma) -> None:
        self.small = len(exposure) <= SMALL_FLEET
        # A few assets cannot bound the mean of rates that differ without limit, so they cap the spread.
        spread = np.geomspace(0.02, min(3.0, np.sqrt(np.count_nonzero(exposure) / 2)), SPREADS)
        # A stated interval already allows for the usual differences between assets.
        usual = min(USUAL_SPREAD, 0.25 / np.sqrt(prior.shape)) if prior.exposure else USUAL_SPREAD
        shape = spread[:, None] ** -2.0
        peak, width = _peak_of_log_mean(shape, failures, exposure, prior)
        self.shapes = shape + failures
        constant = np.log(spread / (1 + (spread / usual) ** 2) * width)
        constant += (special.gammaln(self.shapes) - special.gammaln(shape)).sum(axis=1)
        constant[[0, -1]] -= np.log(2)  # the trapezoid rule

        steps = np.linspace(-3.2, 2.8, 49 if self.small else 25)  # through sinh: dense at the peak, long in the tails
        self.log_means = peak[:, None] + width[:, None] * np.sinh(steps)
        pull = shape * np.exp(-self.log_means)
        self.times = pull[:, :, None] + exposure
        self.log_times = np.log(self.times)
        self.log_likelihood = (
            constant[:, None]
            + np.log(np.cosh(steps))
            + len(exposure) * shape * np.log(pull)
            - np.einsum("cmi,ci->cm", self.log_times, self.shapes)
        )
        self.inverse_times = 1 / self.times

    def weights(self, prior: Gamma) -> Floats:
        log = self.log_likelihood + prior.shape * self.log_means - prior.exposure * np.exp(self.log_means)
        weights = np.exp(log - log.max())
        return weights / weights.sum()

    def mean_quantile(self, weights: Floats, level: float) -> float:
        points = np.unique(self.log_means)
        shares = np.cumsum(weights, axis=1) - weights / 2
        below = sum(np.interp(points, nodes, share) for nodes, share in zip(self.log_means, shares, strict=True))
        return float(np.exp(np.interp(level, below, points)))

    def asset_means(self, weights: Floats, shapes: Floats) -> Floats:
        return (np.einsum("cm,cmi->ci", weights, self.inverse_times) * shapes).sum(axis=0)

    def asset_quantiles(self, weights: Floats, shapes: Floats, level: float) -> Floats:
        # The nearest gamma has the mixture's mean and mean logarithm; its shape is by Minka's approximation.
        mean = self.asset_means(weights, shapes)
        mean_log = weights.sum(axis=1) @ special.digamma(shapes) - np.tensordot(weights, self.log_times, 2)
        gap = np.maximum(np.log(mean) - mean_log, 1e-12)
        shape = (3 - gap + np.sqrt((gap - 3) ** 2 + 24 * gap)) / (12 * gap)
        nearest = np.maximum(special.gammaincinv(shape, level) * mean / shape, 1e-300)
        return self._solve(weights, shapes, level, nearest, np.sqrt(2 * gap)) if self.small else nearest

    def _solve(self, weights: Floats, shapes: Floats, level: float, rate: Floats, longest_step: Floats) -> Floats:
        """Newton's method on the logarithm of the mixture's quantile, bisecting where a step leaves the bracket."""
        spreads, means = np.nonzero(weights > 1e-6)
        weight, times = weights[spreads, means], self.times[spreads, means]
        shapes, log_gamma = shapes[spreads], special.gammaln(shapes)[spreads]
        log_rate, below, above = np.log(rate), np.full_like(rate, -700), np.full_like(rate, 700)
        for _ in range(40):
            count = times * np.exp(log_rate)
            excess = weight @ special.gammainc(shapes, count) - level
            if np.abs(excess).max() < 1e-4:
                break
            slope = weight @ np.exp(shapes * np.log(count) - count - log_gamma)
            below, above = np.where(excess < 0, log_rate, below), np.where(excess > 0, log_rate, above)
            log_rate = log_rate - np.clip(excess / np.maximum(slope, 1e-12), -longest_step, longest_step)
            log_rate = np.where((log_rate < below) | (log_rate > above), (below + above) / 2, log_rate)
        return np.exp(log_rate)


def _peak_of_log_mean(shape: Floats, failures: Floats, exposure: Floats, prior: Gamma) -> tuple[Floats, Floats]:
    """For each spread, the mode of log m and the standard deviation that its curvature implies. It is concave."""
    peak = np.full(len(shape), np.log((prior.shape + failures.sum()) / (prior.exposure + exposure.sum())))
    for _ in range(60):
        mean = np.exp(peak)
        expected = mean[:, None] * exposure
        own = expected / (shape + expected)
        slope = prior.shape + failures.sum() - prior.exposure * mean - ((shape + failures) * own).sum(axis=1)
        curvature = prior.exposure * mean + ((shape + failures) * own * (1 - own)).sum(axis=1)
        peak += np.clip(slope / curvature, -1, 1)
        if (slope**2 < 1e-3 * curvature).all():
            break
    return peak, curvature**-0.5
