"""How often a run's assets break down: by the year, or by the flight or demand where the tree names its mission."""

from typing import NamedTuple

import numpy as np

from analysis.methods.life.rates import hazard_of
from analysis.methods.results import Result
from analysis.methods.results.inspection import ListedAsset
from analysis.models import Run
from equipment.common.formatting import DAYS_A_YEAR, odds_span, plural, yearly_span


class AssetBreakdowns(NamedTuple):
    id: int
    tag: str
    low: float
    high: float
    words: str


def of_a_typical_asset(result: Result, top: list[float] | None, horizon_days: float) -> list[float] | None:
    """Breakdowns a year. A tree that is solved over one mission is taken to start each with every part good."""
    if found := result.get("availability"):
        return [end * found["hours_a_year"] for end in found["breakdowns_an_hour"]]
    assets = result["inspection"].get("assets")
    if not (top and assets):
        return None
    return _a_year(top, float(np.mean([asset["missions"] for asset in assets])), horizon_days)


def of_each_asset(run: Run) -> list[AssetBreakdowns]:
    """The worst first."""
    found = run.result.get("availability")
    long_run = dict(zip(found["assets"]["ids"], found["assets"]["breakdowns_a_year"], strict=True)) if found else {}

    def of(asset: ListedAsset) -> AssetBreakdowns:
        if run.tree.mission_name:
            low, high = asset["probability"]
            words = f"{odds_span(low, high)} {plural(run.tree.mission_name)}"
        else:
            ends = long_run.get(asset["id"])
            low, *_, high = ends or _a_year(asset["probability"], asset["missions"], run.summary["horizon_days"])
            words = yearly_span(low, high)
        return AssetBreakdowns(asset["id"], asset["tag"], low, high, words)

    return sorted(map(of, run.result["inspection"].get("assets", [])), key=lambda each: -each.low - each.high)


def _a_year(chances: list[float], missions: float, days: float) -> list[float]:
    return (hazard_of(chances) * missions * DAYS_A_YEAR / days).tolist()
