"""Parts whose chance of failing depends on their age: as their lives show, or as the tree states."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from analysis.methods.evidence.history import EventHistory, FleetHistory
from analysis.methods.life.fleet import fleet_rates
from analysis.methods.life.weibull import LEAST_FAILURES, NoFitError, WeibullFit, plotting_positions
from analysis.methods.study import Floats
from equipment.trees import Weibull

SIGNIFICANCE = 0.05
POINTS_KEPT = 60


@dataclass(frozen=True)
class Wear:
    fit: WeibullFit | None  # only where it is to be used
    report: dict[str, Any]


def thinned(x: Floats, y: Floats) -> list[list[float]]:
    """Few enough points of a curve to store and draw."""
    kept = np.unique(np.linspace(0, len(x) - 1, min(len(x), POINTS_KEPT)).round().astype(int))
    return np.column_stack([x[kept], y[kept]]).tolist()


def find_wear(fleet: FleetHistory, history: EventHistory) -> Wear:
    """Fit the lives whose start is known, and judge whether the fit beats a constant rate."""
    settings = fleet.snapshot.settings
    asset, hours, failed = history.lives.whole()
    try:
        fit = WeibullFit(hours, failed, settings.confidence)
    except NoFitError as error:
        return Wear(None, {"shape": None, "used": False, "verdict": f"No Weibull fit exists: {error}."})

    used = False
    if fit.failures < LEAST_FAILURES:
        verdict = f"Fewer than {LEAST_FAILURES} lives ended in a failure, too few to show wear."
    elif fit.p_constant_rate >= SIGNIFICANCE:
        verdict = "The Weibull fit is no better than a constant rate."
    elif fit.shape < 1:
        verdict = "Failures bunch soon after earlier ones. That points to repeat repairs or unlike assets, not to wear."
    elif not _wears(hours - fleet.pace[asset] * (settings.incident_gap_hours / 24 + 0.5), failed):
        verdict = "Short lives are missing only because close orders count as one incident. That is not wear."
    else:
        used, verdict = True, "The part wears: the older it is, the likelier it is to fail."
    report = {
        "shape": fit.shape,
        "shape_bounds": list(fit.shape_bounds),
        "scale": min(fit.scale, 1e300),
        "failures": fit.failures,
        "suspensions": int((~failed & (hours > 0)).sum()),
        "p_value": fit.p_constant_rate,
        "used": used,
        "verdict": verdict,
        "points": thinned(*plotting_positions(hours, failed)),
    }
    return Wear(fit if used else None, report)


def _wears(hours: Floats, failed: np.ndarray) -> bool:
    try:
        fit = WeibullFit(hours[hours > 0], failed[hours > 0])
    except NoFitError:
        return False
    return fit.shape > 1 and fit.p_constant_rate < SIGNIFICANCE


def asset_factors(fit: WeibullFit, history: EventHistory, confidence: float) -> Floats:
    """How much faster than the fit each asset's parts fail, (3, assets): gamma-Poisson on the cumulative hazard."""
    count = len(history.age)
    asset, hours, failed = history.lives.whole()
    failures, expected = np.bincount(asset, failed, count), np.bincount(asset, fit.hazard(0, hours), count)
    rates = fleet_rates(failures.astype(float), expected.astype(float), confidence)
    return rates.assets / rates.mean[1]


def fitted_hazard(fit: WeibullFit, factors: Floats, start: Floats, end: Floats) -> Floats:
    """The cumulative hazard between two ages, (3, assets), wide enough for the fit's doubt and for the asset's."""
    low, high = fit.hazard_bounds(start, end)
    own = fit.hazard(start, end) * factors
    return np.array([np.minimum(low * factors[1], own[0]), own[1], np.maximum(high * factors[1], own[2])])


def stated_hazard(life: Weibull, start: Floats, end: Floats) -> Floats:
    """The cumulative hazard between two ages, (3, ages), over the stated ranges of shape and scale."""
    first, last = (np.maximum(age - life.location, 0) for age in (start, end))

    def hazard(shape: float | Floats, scale: float) -> Floats:
        with np.errstate(over="ignore"):
            share = 1 - (first / np.maximum(last, 1e-300)) ** shape
            return np.minimum((last / scale) ** shape, 1e300) * share

    shapes = np.linspace(life.shape.low, life.shape.high, 17)[:, None]  # an extreme can lie inside the range
    central = hazard(life.shape.central, life.scale.central)
    low, high = hazard(shapes, life.scale.high).min(axis=0), hazard(shapes, life.scale.low).max(axis=0)
    return np.array([np.minimum(low, central), central, np.maximum(high, central)])
