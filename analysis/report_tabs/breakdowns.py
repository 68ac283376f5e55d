"""How often a run's assets break down: by the year, or by the flight or demand where the tree names its mission."""

from typing import NamedTuple

from analysis.methods.decisions.breakdowns import in_a_year
from analysis.methods.results.inspection import ListedAsset
from analysis.models import Run
from equipment.common.formatting import odds_span, plural, yearly_span


class AssetBreakdowns(NamedTuple):
    id: int
    tag: str
    low: float
    high: float
    words: str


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
            low, *_, high = ends or in_a_year(asset["probability"], asset["missions"], run.summary["horizon_days"])
            words = yearly_span(low, high)
        return AssetBreakdowns(asset["id"], asset["tag"], low, high, words)

    return sorted(map(of, run.result["inspection"].get("assets", [])), key=lambda each: -each.low - each.high)
