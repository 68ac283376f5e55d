"""Was the list right? Rank from the records before each date, and count what the next period brought.

Every incident counts alike, so an asset's list is its events in order of their estimated probability. It stands
beside two Pareto lists, which go by past incidents on the asset and in the fleet, and beside hindsight.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from typing import Any

import numpy as np
from scipy import special

from analysis.methods.evidence import estimate_events
from analysis.methods.evidence.history import FleetHistory
from analysis.methods.evidence.window import date_of
from analysis.methods.life.rates import hazard_of, predicted_counts
from analysis.methods.snapshot import Snapshot
from analysis.methods.study import Floats

LISTS = ("weaklink", "asset_pareto", "fleet_pareto", "hindsight")
MOST_PERIODS = 60


@dataclass(frozen=True)
class Period:
    start: str
    assets: int
    incidents: int
    caught: dict[str, float]  # incidents, by list
    predictions: int  # one for each asset and each event with evidence
    inside: int  # counts that fell inside their prediction interval
    promised: float  # how many should have, were the model true


def known_before(snapshot: Snapshot, moment: datetime) -> Snapshot:
    """The snapshot without anything learnt since. Experts' answers and pins carry no date, so they go too."""
    assets = [
        replace(
            asset,
            records=[record for record in asset.records if record.at < moment],
            readings=[reading for reading in asset.readings if reading.at < moment],
        )
        for asset in snapshot.assets
    ]
    return replace(snapshot, as_of=moment, assets=assets, opinions={}, pins={})


def caught(scores: Floats, incidents: Floats, items: int) -> float:
    """The incidents on each asset's `items` best-scored events. Events that tie share the places left."""
    if items >= len(scores):
        return float(incidents.sum())
    last = np.sort(scores, axis=0)[-items]
    above, tied = scores > last, scores == last
    return float((incidents * (above + tied * (items - above.sum(axis=0)) / tied.sum(axis=0))).sum())


class History:
    """Periods are as long as the planning horizon, and follow each other from the start of the first watch.

    An asset takes part in a period if it was observed all through it, and for at least as long before.
    """

    def __init__(self, snapshot: Snapshot, items: int = 5) -> None:
        self.snapshot, self.items, self.days = snapshot, items, snapshot.settings.horizon_days
        self._fleet = fleet = FleetHistory(snapshot)
        self._incidents = [fleet.of_event(name).incidents for name in snapshot.tree.causes]
        self._from, self._until = np.array([(w.start, w.end) for w in fleet.windows]).reshape(-1, 2).T
        self.starts: list[float] = []
        if fleet.hours.any() and self._incidents:
            days = np.arange(np.floor(self._from.min()), self._until.max(), self.days)
            self.starts = [float(day) for day in days if self._taking_part(day).any()][-MOST_PERIODS:]

    def _taking_part(self, day: float) -> np.ndarray:
        windows = self._fleet.windows
        broken = [any(start < day + self.days and day < end for start, end in window.data_gaps) for window in windows]
        return (np.floor(self._from) <= day - self.days) & (self._until >= day + self.days) & ~np.array(broken)

    def periods(self, starts: Sequence[float] | None = None) -> Iterator[Period]:
        return map(self._period, self.starts if starts is None else starts)

    def _period(self, day: float) -> Period:
        settings, assets, end = self.snapshot.settings, np.flatnonzero(self._taking_part(day)), day + self.days
        estimates = estimate_events(known_before(self.snapshot, datetime.min + timedelta(days=day - 1)))
        later = [rows[(rows["day"] >= day) & (rows["day"] < end)] for rows in self._incidents]
        actual = np.array([self._fleet.count(rows) for rows in later])[:, assets]
        # A hidden fault is exposed for longer than a mission, but it happens no more often for that.
        hidden = [self.snapshot.tree.events[name].hidden for name in estimates.events]
        central, high = estimates.exposed_central.copy(), estimates.exposed_high.copy()
        central[hidden], high[hidden] = estimates.central[hidden], estimates.high[hidden]
        scores = {
            "weaklink": central[:, assets] * estimates.known[:, None],
            "asset_pareto": estimates.failures[:, assets],
            "fleet_pareto": np.broadcast_to(estimates.failures.sum(axis=1)[:, None], actual.shape),
            "hindsight": actual,
        }
        hours = np.array([np.diff(self._fleet.windows[asset].hours_at([day, end]))[0] for asset in assets])
        mean, upper = (
            hazard_of(chance[estimates.known][:, assets]) * hours / settings.mission_hours for chance in (central, high)
        )
        fewest, most, promised = predicted_counts(mean, upper, settings.confidence)
        counts = actual[estimates.known]
        return Period(
            start=date_of(day),
            assets=len(assets),
            incidents=int(actual.sum()),
            caught={name: caught(scores[name], actual, self.items) for name in LISTS},
            predictions=counts.size,
            inside=int(((fewest <= counts) & (counts <= most)).sum()),
            promised=float(promised.sum()),
        )


def summarise(periods: Sequence[Period]) -> dict[str, Any]:
    """Each list's share of the incidents, and the share of counts inside their prediction intervals.

    `lead` is Weaklink's share less that of the better Pareto list, with a 90% interval that takes the periods as
    independent. A share of nothing is None.
    """
    incidents, predictions = sum(p.incidents for p in periods), sum(p.predictions for p in periods)
    shares = {name: sum(p.caught[name] for p in periods) / incidents if incidents else None for name in LISTS}
    return {
        **shares,
        "coverage": sum(p.inside for p in periods) / predictions if predictions else None,
        "promised_coverage": sum(p.promised for p in periods) / predictions if predictions else None,
        "lead": _lead(periods) if incidents and len(periods) > 1 else None,
        "periods": len(periods),
        "incidents": incidents,
    }


def _lead(periods: Sequence[Period]) -> list[float]:
    """A ratio estimate with Student's interval (Cochran, Sampling Techniques, chapter 6)."""
    rival = max(("asset_pareto", "fleet_pareto"), key=lambda name: sum(p.caught[name] for p in periods))
    gains, sizes = np.array([(p.caught["weaklink"] - p.caught[rival], p.incidents) for p in periods]).T
    lead = gains.sum() / sizes.sum()
    error = np.std(gains - lead * sizes, ddof=1) * np.sqrt(len(periods)) / sizes.sum()
    margin = special.stdtrit(len(periods) - 1, 0.95) * error
    return [float(lead - margin), float(lead), float(lead + margin)]
