"""All that the overview's page shows."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

from django.urls import reverse
from django.utils import timezone

from analysis.overview import bars, statistics
from analysis.overview.bars import COST, DOWNTIME, FAILURES, Chart, grouped, records_address
from analysis.overview.faults import Fault
from analysis.overview.ledger import Ledger, Line
from analysis.overview.reliability import Observed, observe, pooled_mtbf
from analysis.overview.scopes import places_of
from analysis.overview.statistics import Estimate
from equipment.models import Asset

MOST_PARTS = 50


class Totals(NamedTuple):
    name: str
    address: str
    assets: int
    failures: int
    cost: float
    downtime: float
    mtbf: Estimate | None
    mttr: Estimate | None


class Overview:
    def __init__(self, ledger: Ledger) -> None:
        self.ledger, self.scope = ledger, ledger.scope
        self.assets = ledger.assets_in_scope()
        self.types = list({asset.type_id: asset.type for asset in self.assets}.values())
        self.lines = ledger.lines_in_scope()
        self.failures = [line for line in self.lines if line.is_failure]
        self.measures = [each for each in (FAILURES, COST, DOWNTIME) if any(map(each.of, self.failures))]
        self.has_cost, self.has_downtime = COST in self.measures, DOWNTIME in self.measures
        self.priced = sum(line.cost is not None for line in self.failures)
        self.stops = sum(bool(line.downtime) for line in self.failures)
        self.findings = sum(line.found_by_inspection for line in self.failures)
        self.unnamed = sum(line.fault is None for line in self.failures)
        self.other_work = len(self.lines) - len(self.failures)
        self.other_cost = COST.total(line for line in self.lines if not line.is_failure)
        self.first = min((line.at.date() for line in self.lines), default=timezone.localdate())
        self.last = max((line.at.date() for line in self.lines), default=timezone.localdate())
        self._by_asset = grouped(self.failures, lambda line: line.asset)

    @cached_property
    def whole(self) -> Totals:
        return self._totals(str(self.scope), "", self.assets)

    @cached_property
    def breakdowns(self) -> int:
        return sum(self._observed[asset.pk].breakdowns for asset in self.assets)

    @cached_property
    def hours(self) -> float:
        return sum(self._observed[asset.pk].hours for asset in self.assets)

    @cached_property
    def by_type(self) -> list[Totals]:
        fleets = defaultdict(list)
        for asset in self.assets:
            fleets[asset.type].append(asset)
        return self._parts([(type.name, self._address(type=type.pk), assets) for type, assets in fleets.items()])

    @cached_property
    def by_location(self) -> list[Totals]:
        """The places one level down, or further where there is only one."""
        paths = {asset: places_of(asset.location) for asset in self.assets}
        for depth in range(len(places_of(self.scope.location)), max(map(len, paths.values()), default=0)):
            places = defaultdict(list)
            for asset, path in paths.items():
                if len(path) > depth:
                    places[" / ".join(path[: depth + 1]).casefold()].append(asset)
            if len(places) > 1:
                named = {" / ".join(paths[assets[0]][: depth + 1]): assets for assets in places.values()}
                return self._parts([(name, self._address(location=name), assets) for name, assets in named.items()])
        return []

    @cached_property
    def months(self) -> list[Chart]:
        return bars.over_time(self.failures, bars.months_of(self.first, self.last), self.measures, self.scope)

    @cached_property
    def years(self) -> list[Chart]:
        """Only where the months do not reach back to the start."""
        if min(bars.months_of(self.first, self.last).values())[0] <= self.first:
            return []
        return bars.over_time(self.failures, bars.years_of(self.first, self.last), self.measures, self.scope)

    @cached_property
    def asset_paretos(self) -> list[Chart]:
        def label(pk: int) -> str:
            asset = self.ledger.assets[pk]
            return f"{asset.tag} {asset.name}".strip()

        def address(pk: int, order: str) -> str:
            return records_address(self.scope, asset=pk, order=order)

        measures = self.measures if len(self.assets) > 1 else []
        return [bars.pareto(self._by_asset, each, each.total(self.failures), label, address) for each in measures]

    @cached_property
    def fault_paretos(self) -> list[Chart]:
        names = {type.pk: type.name for type in self.types}

        def label(fault: Fault) -> str:
            return f"{fault.label} ({names[fault.type]})" if len(names) > 1 else fault.label

        def address(fault: Fault, order: str) -> str:
            return records_address(self.scope, fault=fault.key, order=order)

        faults = grouped(self.failures, lambda line: line.fault)
        measures = self.measures if faults else []
        return [bars.pareto(faults, each, each.total(self.failures), label, address) for each in measures]

    @cached_property
    def worse(self) -> list[Observed]:
        found = [each for each in self._in_service if each.times_the_rest]
        return sorted(found, key=lambda each: -(each.times_the_rest or 0))

    @cached_property
    def worsening(self) -> list[Observed]:
        found = [each for each in self._in_service if each.is_getting_worse]
        return sorted(found, key=lambda each: each.earlier - each.later)

    @cached_property
    def _observed(self) -> dict[int, Observed]:
        return observe(self.ledger, timezone.localtime().replace(tzinfo=None))

    @cached_property
    def _in_service(self) -> list[Observed]:
        today = timezone.localdate()
        return [self._observed[asset.pk] for asset in self.assets if (asset.in_service_until or today) >= today]

    def _address(self, **changes: object) -> str:
        return reverse("overview", query=self.scope.query(**changes))

    def _parts(self, parts: list[tuple[str, str, list[Asset]]]) -> list[Totals]:
        totals = [self._totals(*part) for part in parts] if len(parts) > 1 else []
        return sorted(totals, key=lambda each: (-each.cost, -each.downtime, -each.failures))[:MOST_PARTS]

    def _totals(self, name: str, address: str, assets: Sequence[Asset]) -> Totals:
        failures: list[Line] = [line for asset in assets for line in self._by_asset.get(asset.pk, [])]
        return Totals(
            name,
            address,
            len(assets),
            len(failures),
            COST.total(failures),
            DOWNTIME.total(failures),
            pooled_mtbf([self._observed[asset.pk] for asset in assets]),
            statistics.mean_downtime([line.downtime for line in failures if line.downtime]),
        )
