"""All the fits to one set of life data, as the document that `weaklink fit` prints."""

from typing import Any

import numpy as np

from analysis.methods.life.rates import rate_bounds
from analysis.methods.life.sheet import LifeData, rows_named
from analysis.methods.life.trend import laplace_test, power_law
from analysis.methods.life.weibull import LEAST_FAILURES, NoFitError, WeibullFit
from analysis.methods.study import Floats


def fit_lives(data: LifeData, confidence: float = 0.9) -> dict[str, Any]:
    warnings = list(data.warnings)
    failures = int(data.failed.sum())
    # A repairable system's whole time is in the row that ends its watch.
    spans = data.times if data.systems is None else data.times[~data.failed]
    exposure = float(spans.sum())
    if zeros := sorted(set(data.rows[data.failed & (data.times == 0)].tolist())):
        warnings.append(f"There is a failure at time zero in {rows_named(zeros)}.")
    return {
        "confidence": confidence,
        "units": len(spans),
        "exponential": {
            "failures": failures,
            "exposure": exposure,
            "rate": failures / exposure,
            "bounds": list(rate_bounds(failures, exposure, confidence)),
        },
        "weibull": _weibull(data, confidence, warnings),
        "trend": _trend(data, spans, confidence),
        "warnings": warnings,
    }


def _weibull(data: LifeData, confidence: float, warnings: list[str]) -> dict[str, Any] | None:
    if data.systems is not None:
        warnings.append("No Weibull fit is made to the ages of repairable systems: see the trend.")
        return None
    try:
        fit = WeibullFit(data.times, data.failed, confidence)
    except NoFitError as error:
        warnings.append(f"No Weibull fit exists: {error}. Use the constant rate's bounds.")
        return None
    if fit.failures < LEAST_FAILURES:
        warnings.append(f"With fewer than {LEAST_FAILURES} failures the Weibull shape tends to come out too high.")
    return {
        "shape": fit.shape,
        "scale": fit.scale,
        "shape_bounds": list(fit.shape_bounds),
        "scale_bounds": list(fit.scale_bounds),
        "log_likelihood": fit.log_likelihood,
        "p_constant_rate": fit.p_constant_rate,
    }


def _trend(data: LifeData, ends: Floats, confidence: float) -> dict[str, Any] | None:
    if data.systems is None or not data.times[data.failed].any():
        return None
    end_of = np.zeros(len(ends))
    end_of[data.systems[~data.failed]] = ends
    times = data.times[data.failed]
    test, fit = laplace_test(times, end_of[data.systems[data.failed]]), power_law(times, ends, confidence)
    return {"laplace": test.score, "p_value": test.p_value, "power_law": fit and fit._asdict()}
