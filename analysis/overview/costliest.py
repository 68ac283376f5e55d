"""The overview in brief, for the first page: where the last year of records hurt most."""

from datetime import timedelta
from typing import NamedTuple

from django.db.models import Count, Max, Sum
from django.utils import timezone

from analysis.overview.bars import COST, DOWNTIME, FAILURES, Bar, Chart, records_address
from analysis.overview.scopes import Scope
from equipment.models import Record

SHOWN = 5


class Brief(NamedTuple):
    scope: Scope
    charts: list[Chart]


def last_year() -> Brief | None:
    """The year up to the last failure, added up by the database so that it is quick on any plant."""
    failures = Record.objects.in_sight().filter(kind=Record.Kind.FAILURE, withdrawn=False).order_by()
    last = failures.aggregate(last=Max("at"))["last"]
    if last is None:
        return None
    start = timezone.localtime(last).replace(hour=0, minute=0, second=0, microsecond=0) - timedelta(days=364)
    scope = Scope(since=start.date(), until=timezone.localdate(last))
    by_asset = failures.filter(at__gte=start).values_list("asset", "asset__tag", "asset__name")
    sums = {"money": Sum("cost", default=0.0), "hours": Sum("downtime_hours", default=0.0), "count": Count("pk")}
    rows = list(by_asset.annotate(**sums))
    charts = []
    for place, measure in enumerate((COST, DOWNTIME, FAILURES), 3):
        worst = sorted((row for row in rows if row[place] > 0), key=lambda row: (-row[place], row[1]))[:SHOWN]
        whole = max(sum(row[place] for row in rows), sum(row[place] for row in worst))
        bars = [
            Bar(
                f"{row[1]} {row[2]}".strip(),
                measure.write(row[place]),
                f"{100 * row[place] / worst[0][place]:.1f}",
                records_address(scope, asset=row[0], order=measure.order),
                row[place] / whole,
            )
            for row in worst
        ]
        if bars:
            charts.append(Chart(measure.name, bars))
    return Brief(scope, charts[:2])  # a mere count only where cost or downtime is missing
