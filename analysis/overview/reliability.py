"""Each asset's hours of use and failures in the period, and what they say of it beside its fleet."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

import numpy as np

from analysis.methods.evidence.data_gaps import FleetSpan
from analysis.methods.evidence.window import FAR, ObservationWindow, day_of
from analysis.methods.snapshot import AssetFacts
from analysis.methods.study import Floats
from analysis.overview import statistics
from analysis.overview.ledger import Ledger
from analysis.overview.statistics import Estimate
from equipment.models import Asset


@dataclass
class Observed:
    """An asset in its observation window, which is the one that the inspection list uses."""

    asset: Asset
    hours: float
    positions: Floats  # of its breakdowns in those hours. Orders with one date and time are one breakdown.
    dispersion: float = 1.0  # its fleet's
    times_the_rest: float | None = None  # where it surely fails more often than the rest of its fleet
    is_getting_worse: bool = False

    @property
    def breakdowns(self) -> int:
        return len(self.positions)

    @property
    def later(self) -> int:
        """Those in the second half of its hours."""
        return int((self.positions > 0.5).sum())

    @property
    def earlier(self) -> int:
        return self.breakdowns - self.later

    @property
    def mtbf(self) -> Estimate | None:
        return pooled_mtbf([self])


def observe(ledger: Ledger, now: datetime) -> dict[int, Observed]:
    fleets = defaultdict(list)
    for asset in ledger.assets.values():
        fleets[asset.type_id].append(asset)
    return {each.asset.pk: each for assets in fleets.values() for each in _fleet(ledger, assets, day_of(now))}


def pooled_mtbf(observed: Sequence[Observed]) -> Estimate | None:
    """The hours that one of these assets runs between breakdowns."""
    count = sum(each.breakdowns for each in observed)
    dispersion = sum(each.breakdowns * each.dispersion for each in observed) / count if count else 1.0
    return statistics.mean_time_between(count, sum(each.hours for each in observed), dispersion)


def _fleet(ledger: Ledger, assets: list[Asset], now: float) -> list[Observed]:
    days = [np.array([day_of(line.at) for line in ledger.lines[asset.pk]]) for asset in assets]
    span = FleetSpan(days)
    fleet = [_observed(ledger, asset, own, now, span) for asset, own in zip(assets, days, strict=True)]
    positions = [each.positions for each in fleet]
    dispersion = statistics.dispersion_of(positions)
    counts, hours = np.array([[each.breakdowns, each.hours] for each in fleet]).T
    for each in fleet:
        each.dispersion = dispersion
    for index, ratio in statistics.worse_than_the_rest(counts, hours, dispersion).items():
        fleet[index].times_the_rest = ratio
    for index in statistics.getting_worse(positions, dispersion):
        fleet[index].is_getting_worse = True
    return fleet


def _observed(ledger: Ledger, asset: Asset, days: Floats, now: float, span: FleetSpan) -> Observed:
    facts = AssetFacts(
        asset.pk,
        asset.tag,
        in_service_from=asset.in_service_from,
        in_service_until=asset.in_service_until,
        records_from=asset.records_from,
        records_until=asset.records_until,
        hours_per_day=asset.hours_per_day,
        readings=ledger.readings[asset.pk],
    )
    window, scope = ObservationWindow(facts, days, now, span), ledger.scope
    since, until = day_of(scope.since) if scope.since else -FAR, day_of(scope.until) + 1 if scope.until else FAR
    start, end = window.hours_at(np.clip([since, until], window.start, window.end))
    if end <= start:
        return Observed(asset, 0.0, np.empty(0))
    broke = days[[line.is_failure and not line.found_by_inspection for line in ledger.lines[asset.pk]]]
    firsts = np.unique(broke)
    counted = firsts[window.counts(firsts) & (firsts >= since) & (firsts < until)]
    return Observed(asset, float(end - start), np.clip((window.hours_at(counted) - start) / (end - start), 0, 1))
