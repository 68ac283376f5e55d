"""How often the 90% intervals hold the truth. The target is at least 88 times in 100.

    python benchmarks/coverage.py

Failures are drawn, with a fixed seed, from known rates and lives. They go as dated records through `estimate_events`,
the step that every run uses, with its tests for wear and conflict. Each trial is one event of a simulated fleet, and
the figure is the share of assets and trials in which the asset's true chance of failing lies inside its interval.
The assets are watched for unequal times, and "expected" is the mean number of failures on one (with wear, its time
over the Weibull scale).
"""

import sys
from collections.abc import Callable
from datetime import date, datetime, timedelta
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from analysis.methods.evidence import estimate_events
from analysis.methods.snapshot import AssetFacts, RecordFacts, Snapshot
from analysis.methods.study import Floats
from equipment.trees import Event, Gate, GateType, Quantity, Tree

NOW = datetime(2030, 1, 1)
MEAN_DAYS = 7300  # so long that two failures seldom share a date and merge
MISSION_DAYS = 8 / 24
TARGET = 0.88
TRIALS = {1: 3000, 5: 300, 50: 100}  # by the size of the fleet

Size = tuple[int, int]
Spread = Callable[[np.random.Generator, Size], Floats]
SPREADS: dict[str, Spread] = {
    "alike": lambda _, size: np.ones(size),
    "differ, as the excavators": lambda _, size: np.resize([0.28, 1.38, 0.72, 1.49, 1.13], size),
    "differ, lognormal": lambda random, size: random.lognormal(-0.32, 0.8, size),
    "one in five is 6 times as bad": lambda _, size: np.resize([3.0, 0.5, 0.5, 0.5, 0.5], size),
}


def coverage(
    random: np.random.Generator, size: Size, expected: float, spread: Spread, shape: float = 1, stated: bool = False
) -> float:
    """Lives are Weibull with this shape. With `stated`, the tree gives an interval that is right 9 times in 10."""
    trials, count = size
    days = np.round(MEAN_DAYS * (np.linspace(0.5, 1.5, count) if count > 1 else np.ones(1)))
    rates = expected / MEAN_DAYS * spread(random, (trials, count))
    event = Event(keywords=("part",))
    if stated:
        rates *= random.lognormal(0, np.log(3) / 1.645, (trials, 1))
        event = Event(keywords=("part",), rate=Quantity(expected / MEAN_DAYS / 24 / 3, expected / MEAN_DAYS / 24 * 3))
    assets, ages = [], np.empty(size)
    for asset in range(count):
        start = NOW - timedelta(days=days[asset])
        records = [RecordFacts(0, start, "other", None, None)]
        for trial in range(trials):
            renewed, rate = 0.0, rates[trial, asset]
            while rate and (following := renewed + random.weibull(shape) / rate) < days[asset]:
                renewed = following
                records.append(RecordFacts(0, start + timedelta(days=renewed), "failure", str(trial), None))
            ages[trial, asset] = days[asset] - renewed
        records.sort(key=lambda record: record.at)
        assets.append(AssetFacts(asset, str(asset), in_service_from=date(*start.timetuple()[:3]), records=records))
    events = {str(trial): event for trial in range(trials)}
    estimates = estimate_events(
        Snapshot(NOW, Tree("top", {"top": Gate(GateType.OR, tuple(events))}, events), assets=assets)
    )
    truth = -np.expm1((ages * rates) ** shape - ((ages + MISSION_DAYS) * rates) ** shape)
    return float(np.mean((estimates.low <= truth) & (truth <= estimates.high)))


def main() -> None:
    random, shares = np.random.default_rng(1), []

    def row(name: str, count: int, spread: str = "alike", shape: float = 1, stated: bool = False) -> None:
        cells = []
        for expected in (0, 0.2, 1, 3, 30) if shape == 1 and not stated else (1, 3, 30):
            shares.append(coverage(random, (TRIALS[count], count), expected, SPREADS[spread], shape, stated))
            cells.append(f"{expected:g}: {shares[-1]:.3f}{'' if shares[-1] >= TARGET else ' MISSED'}")
        print(f"fleet of {count:<3}{name:<32}{'   '.join(cells)}", flush=True)

    print(f"Expected failures an asset: share of intervals that hold the truth (target: {TARGET} or more)")
    row("constant rate", 1)
    for count in (5, 50):
        for name in SPREADS:
            row(name, count, name)
    row("stated and joined", 1, stated=True)
    row("stated and joined", 5, stated=True)
    row("wear of shape 2.5", 5, shape=2.5)
    print(f"{sum(share >= TARGET for share in shares)} of {len(shares)} met the target; the least is {min(shares):.3f}")


if __name__ == "__main__":
    main()
