"""Breakdowns a year, from a run's result."""

import numpy as np

from analysis.methods.life.rates import hazard_of
from analysis.methods.results import Result
from equipment.common.formatting import DAYS_A_YEAR


def of_a_typical_asset(result: Result, top: list[float] | None, horizon_days: float) -> list[float] | None:
    """Breakdowns a year. A tree that is solved over one mission is taken to start each with every part good."""
    if found := result.get("availability"):
        return [end * found["hours_a_year"] for end in found["breakdowns_an_hour"]]
    assets = result["inspection"].get("assets")
    if not (top and assets):
        return None
    return in_a_year(top, float(np.mean([asset["missions"] for asset in assets])), horizon_days)


def in_a_year(chances: list[float], missions: float, days: float) -> list[float]:
    return (hazard_of(chances) * missions * DAYS_A_YEAR / days).tolist()
