"""Did the list point at the right places? Rank from the records before each date, and see what the next period brought.

The list is made by the code that runs use, and is judged in its own order and by stake. It stands beside two Pareto
lists, which go by the past of the asset and of the fleet, and beside hindsight. History cannot show what an inspection
would have prevented: only what share of the incidents, their cost and their downtime fell on the first items.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from typing import TypedDict

import numpy as np
from scipy import special

from analysis.methods.analyze import run_methods
from analysis.methods.decisions.fleet import in_service
from analysis.methods.decisions.ranking import put_in_order
from analysis.methods.evidence import Estimates, estimate_events, study_of
from analysis.methods.evidence.history import FleetHistory
from analysis.methods.evidence.window import date_of
from analysis.methods.life.rates import predicted_counts
from analysis.methods.snapshot import Snapshot
from analysis.methods.study import Floats, NotApplicableError

LISTS = ("weaklink", "stake", "asset_pareto", "fleet_pareto", "hindsight")
MEASURES = ("incidents", "cost", "downtime")
MOST_PERIODS = 60


@dataclass(frozen=True)
class Period:
    start: str
    assets: int
    totals: dict[str, float]  # by measure
    pointed_at: dict[str, dict[str, float]]  # by measure, then list
    predictions: int  # one for each asset and each event with evidence
    inside: int  # counts that fell inside their prediction interval
    promised: float  # how many should have, were the model true


class Shares(TypedDict):
    """Of one measure: its total, the share that each list pointed at, and our leads. A share of nothing is None."""

    total: float
    lists: dict[str, float | None]
    leads: dict[str, list[float] | None]  # for "weaklink" and "stake": low, central and high


class Summary(TypedDict):
    measures: dict[str, Shares]
    coverage: float | None
    promised_coverage: float | None
    periods: int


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
    return replace(snapshot, as_of=moment, assets=assets, opinions={}, answers={}, pins={})


def pointed_at(scores: Floats, amounts: Floats, items: int) -> float:
    """The amounts on each column's `items` best-scored rows. Rows that tie share the places left."""
    if items >= len(scores):
        return float(amounts.sum())
    last = np.sort(scores, axis=0)[-items]
    above, tied = scores > last, scores == last
    return float((amounts * (above + tied * (items - above.sum(axis=0)) / tied.sum(axis=0))).sum())


class History:
    """Periods are as long as the planning horizon, and follow each other from the start of the first observation.

    An asset takes part in a period if it was observed all through it, and for at least as long before. A list
    names `items` events on each asset, or with None the first tenth of the whole fleet's items.
    """

    def __init__(self, snapshot: Snapshot, items: int | None = 5) -> None:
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
        assets, end = np.flatnonzero(self._taking_part(day)), day + self.days
        earlier = known_before(self.snapshot, datetime.min + timedelta(days=day - 1))
        estimates = estimate_events(earlier)
        ours = {name: scores[:, assets] for name, scores in _scores(earlier, estimates).items()}
        amounts = {measure: self._amounts(measure, day, end)[:, assets] for measure in MEASURES}
        found = {}
        for measure, later in amounts.items():
            past = self._amounts(measure, -np.inf, day)
            fleet = np.broadcast_to(past.sum(axis=1)[:, None], later.shape)
            lists = ours | {"asset_pareto": past[:, assets], "fleet_pareto": fleet, "hindsight": later}
            found[measure] = {name: self._pointed_at(lists[name], later) for name in LISTS}

        hours = np.array([np.diff(self._fleet.windows[asset].hours_at([day, end]))[0] for asset in assets])
        rates = np.stack([each.rates()[:, assets] for each in estimates.by_event], axis=1)[:, estimates.known]
        fewest, most, promised = predicted_counts(rates[1] * hours, rates[2] * hours, earlier.settings.confidence)
        counts = amounts["incidents"][estimates.known]
        return Period(
            start=date_of(day),
            assets=len(assets),
            totals={measure: float(later.sum()) for measure, later in amounts.items()},
            pointed_at=found,
            predictions=counts.size,
            inside=int(((fewest <= counts) & (counts <= most)).sum()),
            promised=float(promised.sum()),
        )

    def _amounts(self, measure: str, start: float, end: float) -> Floats:
        """By event and asset, of the incidents between two days."""

        def by_asset(rows: np.ndarray) -> Floats:
            rows = rows[(rows["day"] >= start) & (rows["day"] < end)]
            weights = np.ones(len(rows)) if measure == "incidents" else np.nan_to_num(rows[measure])
            return np.bincount(rows["asset"], weights, len(self.snapshot.assets)).astype(float)

        return np.array([by_asset(rows) for rows in self._incidents])

    def _pointed_at(self, scores: Floats, amounts: Floats) -> float:
        if self.items is None:
            return pointed_at(scores.reshape(-1, 1), amounts.reshape(-1, 1), max(round(scores.size / 10), 1))
        return pointed_at(scores, amounts, self.items)


def _scores(snapshot: Snapshot, estimates: Estimates) -> dict[str, Floats]:
    """The list's own order, and its stakes, by event and asset. With no list yet, all items tie."""
    place, stake = np.zeros((2, len(estimates.events), len(snapshot.assets)))
    study, listed = study_of(snapshot, estimates), in_service(snapshot)
    with suppress(NotApplicableError):
        columns, order, _, _ = put_in_order(snapshot, estimates, study, run_methods(study, ["ahp"]))
        place[:, listed] = (len(order) - np.argsort(order)).reshape(len(place), -1)
        stake[:, listed] = columns.get("stake", 0)
    return {"weaklink": place, "stake": stake}


def summarise(periods: Sequence[Period]) -> Summary:
    """Each list's share of each measure, and the share of counts inside their prediction intervals."""
    predictions = sum(each.predictions for each in periods)
    return {
        "measures": {measure: _shares(periods, measure) for measure in MEASURES},
        "coverage": sum(each.inside for each in periods) / predictions if predictions else None,
        "promised_coverage": sum(each.promised for each in periods) / predictions if predictions else None,
        "periods": len(periods),
    }


def _shares(periods: Sequence[Period], measure: str) -> Shares:
    totals = np.array([each.totals[measure] for each in periods])
    amounts = {name: np.array([each.pointed_at[measure][name] for each in periods]) for name in LISTS}
    rival, total = max(amounts["asset_pareto"], amounts["fleet_pareto"], key=np.sum), float(totals.sum())
    has_lead = total > 0 and len(periods) > 1
    return {
        "total": total,
        "lists": {name: float(own.sum()) / total if total > 0 else None for name, own in amounts.items()},
        "leads": {name: _lead(amounts[name] - rival, totals) if has_lead else None for name in LISTS[:2]},
    }


def _lead(gains: Floats, totals: Floats) -> list[float]:
    """A list's share less that of the better Pareto list, with a 90% interval that takes the periods as independent.

    It is a ratio estimate with Student's interval (Cochran, Sampling Techniques, chapter 6).
    """
    lead = gains.sum() / totals.sum()
    error = np.std(gains - lead * totals, ddof=1) * np.sqrt(len(totals)) / totals.sum()
    margin = special.stdtrit(len(totals) - 1, 0.95) * error
    return [float(lead - margin), float(lead), float(lead + margin)]
