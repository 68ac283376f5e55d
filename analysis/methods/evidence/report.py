"""What a run keeps of the evidence on one event: plain data, enough to draw its page.

Intervals are [low, central, high] probabilities over one mission, and times are hours of use.
"""

import numpy as np

from analysis.methods.evidence.event import EventEstimate
from analysis.methods.evidence.wear import thinned
from analysis.methods.life.rates import probability_of, rate_bounds
from analysis.methods.life.trend import laplace_test, mean_cumulative, power_law
from analysis.methods.results.evidence import AssetEvidence, Counts, DegreeEvidence, Evidence, IncidentTrend

ASSETS_KEPT = 30
LEAST_FOR_TREND = 4  # the Laplace score is near enough normal from here
SIGNIFICANCE = 0.05


def report(estimate: EventEstimate) -> Evidence:
    pin = estimate.pin
    return {
        "source": estimate.source,
        "why": " ".join(dict.fromkeys(combined.why for combined in estimate.combined.values())),
        "conflict": any(combined.conflicts for combined in estimate.combined.values()),
        "pin": {"source": pin.source, "reason": pin.reason, "applied": pin_applies(estimate)} if pin else None,
        "in_use": np.minimum(np.sum([estimate.chance(degree) for degree in estimate.degrees], axis=0), 1).tolist(),
        "graded": estimate.graded,
        "degrees": [_degree(estimate, degree) for degree in estimate.degrees],
        "counts": _counts(estimate),
        "weibull": estimate.wear.report if estimate.wear else None,
        "trend": _trend(estimate),
        "assets": _assets(estimate),
    }


def pin_applies(estimate: EventEstimate) -> bool:
    pin = estimate.pin
    return pin is not None and any(pin.source in combined.heard for combined in estimate.combined.values())


def _degree(estimate: EventEstimate, degree: float) -> DegreeEvidence:
    combined, opinion = estimate.combined[degree], estimate.opinions.get(degree)
    return {
        "degree": degree,
        "source": combined.source,
        "why": combined.why,
        "in_use": estimate.chance(degree).tolist(),
        "sources": {name: probability_of(own.typical).tolist() for name, own in combined.heard.items()},
        "conflicts": [list(pair) for pair in combined.conflicts],
        "experts": opinion.experts if opinion else 0,
        "incidents": len(estimate.incidents[degree]),
    }


def _counts(estimate: EventEstimate) -> Counts:
    history, fleet = estimate.history, estimate.fleet
    hours, incidents, confidence = float(fleet.hours.sum()), len(history.incidents), fleet.snapshot.settings.confidence
    is_dated = estimate.observed and not estimate.is_tested
    return {
        "watched": estimate.observed,
        "orders": history.orders,
        "incidents": incidents,
        "left_out": history.left_out,
        "replacements": history.replacements,
        "hours": hours,
        "assets": len(fleet.hours),
        "pooled_rate_bounds": list(rate_bounds(incidents, hours, confidence)) if is_dated else None,
    }


def _trend(estimate: EventEstimate) -> IncidentTrend | None:
    incidents, ends = estimate.history.incidents, estimate.fleet.hours
    if not len(incidents) or estimate.is_tested:
        return None
    times = incidents["hours"]
    trend: IncidentTrend = {
        "direction": None,
        "points": thinned(*mean_cumulative(times, ends)),
        "end": float(ends.max()),
    }
    if len(incidents) < LEAST_FOR_TREND:
        return trend
    test = laplace_test(times, ends[incidents["asset"]])
    fit = power_law(times, ends, estimate.fleet.snapshot.settings.confidence)
    return trend | {
        "direction": "steady" if test.p_value >= SIGNIFICANCE else "rising" if test.score > 0 else "falling",
        "laplace": test.score,
        "p_value": test.p_value,
        "power_law": fit.written() if fit else None,
    }


def _assets(estimate: EventEstimate) -> list[AssetEvidence]:
    """The assets most likely to fail, worst first."""
    fleet, history, chance = estimate.fleet, estimate.history, estimate.in_mission()
    incidents, exposed = fleet.count(history.incidents), estimate.exposed()
    return [
        {
            "id": fleet.snapshot.assets[index].id,
            "tag": fleet.snapshot.assets[index].tag,
            "incidents": int(incidents[index]),
            "hours": float(fleet.hours[index]),
            "age": float(history.age[index]) if history.age_known[index] else None,
            "in_use": chance[:, index].tolist(),
            "unseen": float(history.since_test[index]) if estimate.event.hidden else None,
            "exposed": exposed[:, index].tolist() if estimate.event.hidden else None,
        }
        for index in np.argsort(-chance[1], kind="stable")[:ASSETS_KEPT]
    ]
