"""How long a fault can be found before it fails (the P-F interval), as weights over a grid of such times."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy import special

from analysis.methods.study import Floats
from equipment.trees import Quantity

SUDDEN_SHARE, MEDIAN_DAYS, LOG_SPREAD = 0.3, 30.0, 1.5  # judgment, for a fault of which nothing is said
GRID_POINTS = 21
SUDDEN_HOURS = 1e-6  # stands for 0 in the formulas
MOST_OF_A_LIFE, MOST_IF_STATED = 0.5, 0.95  # shares of the time between failures


@dataclass(frozen=True)
class WarningTimes:
    grid: Floats  # hours of use; for the default, calendar days
    weights: Floats
    source: Literal["stated", "experts", "default"]

    def hours(self, rate: Floats, pace: Floats) -> Floats:
        """(grid, assets). A part cannot warn for longer than it lasts."""
        hours = self.grid[:, None] * (pace if self.source == "default" else np.ones_like(pace))
        most = MOST_IF_STATED if self.source == "stated" else MOST_OF_A_LIFE
        return np.minimum(np.maximum(hours, SUDDEN_HOURS), most / rate)

    def weighted(self, log_likelihood: Floats) -> "WarningTimes":
        weights = self.weights * np.exp(log_likelihood - log_likelihood[self.weights > 0].max())
        return WarningTimes(self.grid, weights / weights.sum(), self.source)


def default_warning() -> WarningTimes:
    days = np.geomspace(1, 720, GRID_POINTS)
    weights = (1 - SUDDEN_SHARE) * _lognormal(days, MEDIAN_DAYS, LOG_SPREAD)
    return WarningTimes(np.append(0, days), np.append(SUDDEN_SHARE, weights), "default")


def said_warning(hours: Quantity, source: Literal["stated", "experts"]) -> WarningTimes:
    """One number stands as it is. An interval gives the 5% and 95% points of a lognormal, which findings can move."""
    if hours.is_point:
        return WarningTimes(np.array([hours.low]), np.ones(1), source)
    low = hours.low or hours.high / 20
    median, spread = np.sqrt(low * hours.high), np.log(hours.high / low) / 2 / special.ndtri(0.95)
    grid = median * np.exp(spread * np.linspace(-4, 4, GRID_POINTS))
    weights = _lognormal(grid, median, spread)
    if hours.low:
        return WarningTimes(grid, weights, source)
    return WarningTimes(np.append(0, grid), np.append(SUDDEN_SHARE, (1 - SUDDEN_SHARE) * weights), source)


def _lognormal(grid: Floats, median: float, spread: float) -> Floats:
    """Each point takes the probability of the times that lie nearest to it."""
    edges = np.log(np.sqrt(grid[1:] * grid[:-1]) / median) / spread
    return np.diff(special.ndtr(edges), prepend=0, append=1)
