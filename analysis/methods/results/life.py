"""The document that `weaklink fit` prints. Times and rates are in the unit of the data."""

from typing import TypedDict

from analysis.methods.results.common import Pair


class ConstantRate(TypedDict):
    """Failures over the time at risk. Where a failure lies between inspections, its expected time counts."""

    failures: int
    exposure: float
    rate: float
    bounds: Pair


class WeibullLife(TypedDict):
    """The best Weibull life, with likelihood-ratio bounds. A bound that the data do not set is 0 or infinite."""

    shape: float
    scale: float
    shape_bounds: Pair
    scale_bounds: Pair
    log_likelihood: float
    p_constant_rate: float


class PowerLawProcess(TypedDict):
    """A system is expected to have had (t / scale)^shape failures by the age t."""

    shape: float
    scale: float
    shape_bounds: Pair


class Trend(TypedDict):
    """Whether repairable systems fail ever more often, which makes `laplace` positive."""

    laplace: float
    p_value: float
    power_law: PowerLawProcess | None


class LifeFits(TypedDict):
    """Lives have no `trend`, and repairable systems no `weibull`. The warnings say why a fit is missing."""

    confidence: float
    units: int
    time_unit: str | None
    exponential: ConstantRate
    weibull: WeibullLife | None
    trend: Trend | None
    unused_columns: list[str]
    warnings: list[str]
