"""All the fits to one set of life data, as the document that `weaklink fit` prints."""

import numpy as np

from analysis.methods.life.data import LifeData
from analysis.methods.life.intervals import IntervalFit, Likelihood, constant_rate
from analysis.methods.life.rates import rate_bounds
from analysis.methods.life.sheet.columns import rows_named
from analysis.methods.life.trend import laplace_test, power_law
from analysis.methods.life.weibull import LEAST_FAILURES, NoFitError, WeibullFit
from analysis.methods.results.life import ConstantRate, LifeFits, Trend, WeibullLife
from analysis.methods.study import Floats
from equipment.common.errors import InputError


def fit_lives(data: LifeData, confidence: float = 0.9, ends_at_failure: bool = False) -> LifeFits:
    """`ends_at_failure` says that a test of lives was stopped by its last failure, and not at a time set before."""
    if not 0.5 <= confidence <= 0.999:
        raise InputError("the confidence must be from 0.5 to 0.999")
    if not (data.times > data.entry).any():
        raise InputError("there is no time above zero")
    if ends_at_failure and not data.failed.any():
        raise InputError("there is no failure for the observation to end at")
    warnings = list(data.warnings)
    zeros = data.failed & (data.times == 0)
    if zeros.any() and data.rows is not None:
        warnings.append(f"There is a failure at time zero in {rows_named(sorted(set(data.rows[zeros].tolist())))}.")

    weibull, trend, units = None, None, len(data.times)
    if data.systems is not None:
        warnings.append("No Weibull fit is made to the ages of repairable systems: see the trend.")
        units = int((~data.failed).sum())
        constant, trend = _repairable(data, data.systems, confidence, warnings)
    elif (data.last_good < data.times).any():
        likelihood = Likelihood(data, confidence)
        rate, *bounds = constant_rate(likelihood)
        failures = likelihood.failures
        constant = {"failures": failures, "exposure": failures / rate, "rate": rate, "bounds": bounds}
        weibull = _weibull(data, likelihood, confidence, warnings)
    else:
        constant = _constant(data, data.times - data.entry, confidence, ends_at_failure)
        weibull = _weibull(data, None, confidence, warnings)
    return {
        "confidence": confidence,
        "units": units,
        "time_unit": data.unit,
        "exponential": constant,
        "weibull": weibull,
        "trend": trend,
        "unused_columns": data.unused_columns,
        "warnings": warnings,
    }


def _constant(data: LifeData, spans: Floats, confidence: float, ends_at_failure: bool) -> ConstantRate:
    failures, exposure = int(data.failed.sum()), float(spans.sum())
    bounds = rate_bounds(failures, exposure, confidence, ends_at_failure)
    return {"failures": failures, "exposure": exposure, "rate": failures / exposure, "bounds": list(bounds)}


def _weibull(data: LifeData, between: Likelihood | None, confidence: float, warnings: list[str]) -> WeibullLife | None:
    try:
        fit = IntervalFit(between) if between else WeibullFit(data.times, data.failed, confidence, data.entry)
    except NoFitError as error:
        warnings.append(f"No Weibull fit exists: {error}. Use the constant rate's bounds.")
        return None
    if fit.failures < LEAST_FAILURES:
        warnings.append(f"With fewer than {LEAST_FAILURES} failures the Weibull shape tends to come out too high.")
    if fit.shape_bounds[0] == 0 or fit.shape_bounds[1] == np.inf:
        warnings.append("The data do not bound the Weibull shape on both sides, so its scale says little.")
    return {
        "shape": fit.shape,
        "scale": fit.scale,
        "shape_bounds": list(fit.shape_bounds),
        "scale_bounds": list(fit.scale_bounds),
        "log_likelihood": fit.log_likelihood,
        "p_constant_rate": fit.p_constant_rate,
    }


def _repairable(
    data: LifeData, systems: np.ndarray, confidence: float, warnings: list[str]
) -> tuple[ConstantRate, Trend | None]:
    """A failure that ends its system's observation is bound to be last, so it is no evidence of a trend."""
    ends = np.zeros(systems.max() + 1)
    ends[systems[~data.failed]] = data.times[~data.failed]
    times, owners = data.times[data.failed], systems[data.failed]
    at_end = np.flatnonzero(times == ends[owners])
    closing = at_end[np.unique(owners[at_end], return_index=True)[1]]  # one for each system
    if len(closing):
        which = "The observation" if len(ends) == 1 else f"For {len(closing)} of {len(ends)} systems the observation"
        warnings.append(f"{which} ends at a failure, which the trend test leaves out.")
    constant = _constant(data, ends, confidence, ends_at_failure=len(closing) == len(ends))
    free_times, free_owners = np.delete(times, closing), np.delete(owners, closing)
    if not free_times.any():
        return constant, None
    test = laplace_test(free_times, ends[free_owners])
    law = power_law(times, ends, confidence, len(closing))
    return constant, {"laplace": test.score, "p_value": test.p_value, "power_law": law.written() if law else None}
