"""Parts whose chance of failing depends on their age: as their lives show, or as the tree states."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import special

from analysis.methods.evidence.history import EventHistory, FleetHistory
from analysis.methods.life.fleet import fleet_rates
from analysis.methods.life.weibull import LEAST_FAILURES, Flags, NoFitError, WeibullFit, plotting_positions
from analysis.methods.results.evidence import WearFit
from analysis.methods.study import Floats
from equipment.trees import Weibull

SIGNIFICANCE, SECOND_SIGNIFICANCE = 0.05, 0.01
POINTS_KEPT = 60
GOLDEN_RATIO = (1 + 5**0.5) / 2
_STEPS = np.linspace(0, 1, 49)[:, None, None] ** 3  # shares of a span: dense at first, where a worn part fails


@dataclass(frozen=True)
class Wear:
    fit: WeibullFit | None  # only where it is to be used
    report: WearFit


_HIDDEN = "A hidden failure is dated only to between two tests, so its lives are not fitted."
UNDATED = Wear(None, {"shape": None, "used": False, "verdict": _HIDDEN})


def thinned(x: Floats, y: Floats) -> list[list[float]]:
    """Few enough points of a curve to store and draw."""
    kept = np.unique(np.linspace(0, len(x) - 1, min(len(x), POINTS_KEPT)).round().astype(int))
    return np.column_stack([x[kept], y[kept]]).tolist()


def find_wear(fleet: FleetHistory, history: EventHistory, harshness: Floats) -> Wear:
    """Fit the lives whose start is known, and judge whether the fit beats a constant rate.

    On an asset that fails `harshness` times as often as usual in its other ways, an hour ages a part that much more.
    """
    settings = fleet.snapshot.settings
    asset, hours, failed = history.lives.whole()
    hours = hours * harshness[asset]
    if len(history.incidents) and not failed.any():
        verdict = "The age at which the part failed is not known. A date in service on the asset may give it."
        return Wear(None, {"shape": None, "used": False, "verdict": verdict})
    try:
        fit = WeibullFit(hours, failed, settings.confidence)
    except NoFitError as error:
        return Wear(None, {"shape": None, "used": False, "verdict": f"No Weibull fit exists: {error}."})

    used = False
    if fit.failures < LEAST_FAILURES:
        verdict = f"Fewer than {LEAST_FAILURES} lives ended in a failure, too few to show wear."
    elif (later := _fit_past_repeats(hours, failed, fit, settings.confidence)) is not None:
        fit, used = later, True
        verdict = "The part wears, once the failures that soon follow a repair are set aside as repeats."
    elif fit.p_constant_rate >= SIGNIFICANCE:
        verdict = "The Weibull fit is no better than a constant rate."
    elif fit.shape < 1:
        verdict = "Failures bunch soon after earlier ones. That points to repeat repairs or unlike assets, not to wear."
    elif not _still_wears(hours, failed, (fleet.pace * harshness)[asset], settings.incident_gap_hours):
        verdict = "Short lives are missing only because close orders count as one incident. That is not wear."
    else:
        used, verdict = True, "The part wears: the older it is, the likelier it is to fail."
    report: WearFit = {
        "shape": fit.shape,
        "shape_bounds": list(fit.shape_bounds),
        "scale": min(fit.scale, 1e300),
        "failures": fit.failures,
        "suspensions": int((~failed).sum()),
        "p_value": fit.p_constant_rate,
        "used": used,
        "verdict": verdict,
        "points": thinned(*plotting_positions(hours, failed)),
    }
    return Wear(fit if used else None, report)


def _fit_past_repeats(hours: Floats, failed: Flags, whole: WeibullFit, confidence: float) -> WeibullFit | None:
    """Repairs that do not last give short lives, which hide wear. So fit again, left-truncated at a third of a life.

    That fit is taken only where there are far more short lives than it allows, and by a stricter test, as it is a
    second try.
    """
    entry = hours.sum() / whole.failures / 3
    later, early = hours > entry, int((failed & (hours <= entry)).sum())
    if (failed & later).sum() < LEAST_FAILURES:
        return None
    try:
        fit = WeibullFit(hours[later], failed[later], confidence, np.full(later.sum(), entry))
    except NoFitError:
        return None
    expected = fit.hazard(0, np.minimum(hours, entry)).sum()
    has_repeats = early > 0 and special.pdtrc(early - 1, expected) < SECOND_SIGNIFICANCE
    return fit if has_repeats and fit.shape > 1 and fit.p_constant_rate < SECOND_SIGNIFICANCE else None


def _still_wears(hours: Floats, failed: Flags, pace: Floats, gap_hours: float) -> bool:
    """Test again without the start of each life, where a failure would have merged with the one before.

    That is the incident gap and the rest of the date, which is not known. The lives get shares of a day that are
    spread as they would be at a constant rate.
    """
    days = hours / np.maximum(pace, 1e-9) - gap_hours / 24
    chance = min(failed.sum() / max(days.sum(), 1), 0.99)  # of a failure on any one date
    spread = np.arange(1, len(hours) + 1) * GOLDEN_RATIO % 1
    hours = hours - pace * (gap_hours / 24 + 1 - np.log1p(-spread * chance) / np.log1p(-chance))
    try:
        fit = WeibullFit(hours[hours > 0], failed[hours > 0])
    except NoFitError:
        return False
    return fit.shape > 1 and fit.p_constant_rate < SIGNIFICANCE


def asset_factors(fit: WeibullFit, history: EventHistory, harshness: Floats, confidence: float) -> Floats:
    """How much faster than the fit each asset's parts fail, (3, assets): gamma-Poisson on the cumulative hazard."""
    count = len(history.age)
    asset, hours, failed = history.lives.whole()
    failures = np.bincount(asset, failed, count)
    expected = np.bincount(asset, fit.hazard(0, hours * harshness[asset]), count)
    rates = fleet_rates(failures.astype(float), expected.astype(float), confidence)
    return rates.assets / rates.mean[1]


class AgeingLife(NamedTuple):
    """Cumulative hazards between two ages, whose last axis runs over the assets."""

    central: Callable[[Floats, Floats], Floats]
    ends: Callable[[Floats, Floats], Floats]  # low, central and high along a new first axis

    def expected_failures(self, age: Floats, hours: Floats) -> Floats:
        """How many failures the coming hours hold, (3, assets), where each one is mended with a new part.

        That is the chance of a first, times one plus the failures of new parts in the mean time left after it. Their
        rate is the chance that one fails in that time over the time that it is expected to last. The result is exact
        for a constant rate, and tends to the truth for hours that are short or long beside a life.
        """
        ends = self.ends(age, age + hours)
        factors = np.divide(ends, ends[1], out=np.ones_like(ends), where=ends[1] > 0)

        def chance_and_wait(start: Floats, span: Floats) -> tuple[Floats, Floats]:
            times = _STEPS * span
            hazards = np.minimum(self.central(start, start + times), 1e100) * factors
            return -np.expm1(-hazards[-1]), np.trapezoid(np.exp(-hazards), times, axis=0)

        first, wait = chance_and_wait(age, hours)
        left = np.clip((hours - wait) / np.maximum(first, 1e-9), 1e-9 * hours, hours)
        again, lasts = chance_and_wait(np.zeros_like(age), left)
        counts = np.where(ends[1] > 0, first * (1 + again * left / lasts), ends)
        return np.sort(counts, axis=0)


def fitted_life(fit: WeibullFit, harshness: Floats, factors: Floats) -> AgeingLife:
    """Wide enough for the doubt in the fit, and for that in each asset's factor."""

    def ends(start: Floats, end: Floats) -> Floats:
        start, end = start * harshness, end * harshness
        low, high = fit.hazard_bounds(start, end)
        own = fit.hazard(start, end) * factors
        return np.array([np.minimum(low * factors[1], own[0]), own[1], np.maximum(high * factors[1], own[2])])

    return AgeingLife(lambda start, end: fit.hazard(start * harshness, end * harshness) * factors[1], ends)


def stated_life(life: Weibull) -> AgeingLife:
    """Over the stated ranges of shape and scale."""
    shapes = np.linspace(life.shape.low, life.shape.high, 17)[:, None]  # an extreme can lie inside the range

    def hazard(
        start: Floats, end: Floats, shape: float | Floats = life.shape.central, scale: float = life.scale.central
    ) -> Floats:
        first, last = (np.maximum(age - life.location, 0) for age in (start, end))
        with np.errstate(over="ignore"):
            share = 1 - (first / np.maximum(last, 1e-300)) ** shape
            return np.minimum((last / scale) ** shape, 1e100) * share

    def ends(start: Floats, end: Floats) -> Floats:
        central = hazard(start, end)
        low, high = (hazard(start, end, shapes, scale) for scale in (life.scale.high, life.scale.low))
        return np.array([np.minimum(low.min(axis=0), central), central, np.maximum(high.max(axis=0), central)])

    return AgeingLife(hazard, ends)
