"""Failures, cost and downtime as bars: by month, by year, and in Pareto order. Each bar leads to its records."""

import calendar
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple, TypeVar

from django.urls import reverse

from analysis.overview.ledger import Line
from analysis.overview.scopes import Scope
from equipment.common.formatting import figure
from equipment.plant.currency import money

MOST_MONTHS = 36
MOST_YEARS = 40
MOST_IN_A_PARETO = 10

Group = TypeVar("Group", bound=Hashable)


class Measure(NamedTuple):
    name: str
    order: str  # of the records behind its bars
    of: Callable[[Line], float | None]
    write: Callable[[float], str]

    def total(self, lines: Iterable[Line]) -> float:
        return sum(self.of(line) or 0 for line in lines)


FAILURES = Measure("Failures", "", lambda line: 1, lambda count: f"{count:,.0f}")
COST = Measure("Cost", "cost", lambda line: line.cost, money)
DOWNTIME = Measure("Downtime", "downtime", lambda line: line.downtime, lambda hours: f"{figure(hours)} h")


class Bar(NamedTuple):
    label: str
    text: str  # its value, written
    size: str  # as a percentage of the longest bar
    address: str
    share: float = 0.0


@dataclass
class Chart:
    measure: str
    bars: list[Bar]
    largest: str = ""
    share: float = 0.0  # of the whole, that the bars hold together
    others: int = 0  # groups that have no bar


def records_address(scope: Scope, **changes: object) -> str:
    return reverse("overview_records", query=scope.query(**changes))


def grouped(lines: Iterable[Line], group_of: Callable[[Line], Group | None]) -> dict[Group, list[Line]]:
    groups = defaultdict(list)
    for line in lines:
        group = group_of(line)
        if group is not None:
            groups[group].append(line)
    return groups


def months_of(first: date, last: date) -> dict[str, tuple[date, date]]:
    """By name, the first and last day of the latest months."""
    numbers = range(first.year * 12 + first.month - 1, last.year * 12 + last.month)[-MOST_MONTHS:]
    starts = [date(number // 12, number % 12 + 1, 1) for number in numbers]
    return {f"{day:%b %Y}": (day, day.replace(day=calendar.monthrange(day.year, day.month)[1])) for day in starts}


def years_of(first: date, last: date) -> dict[str, tuple[date, date]]:
    return {
        str(year): (date(year, 1, 1), date(year, 12, 31)) for year in range(first.year, last.year + 1)[-MOST_YEARS:]
    }


def over_time(
    failures: Sequence[Line], periods: Mapping[str, tuple[date, date]], measures: Sequence[Measure], scope: Scope
) -> list[Chart]:
    by_month = grouped(failures, lambda line: date(line.at.year, line.at.month, 1))
    held = {
        name: [line for month, lines in by_month.items() if start <= month <= end for line in lines]
        for name, (start, end) in periods.items()
    }
    charts = []
    for measure in measures:
        totals = {name: measure.total(lines) for name, lines in held.items()}
        largest, bars = max(totals.values()), []
        for name, (start, end) in periods.items():
            since, until = max(start, scope.since or start), min(end, scope.until or end)
            address = records_address(scope, since=since, until=until, order=measure.order) if held[name] else ""
            bars.append(Bar(name, measure.write(totals[name]), _size(totals[name], largest), address))
        charts.append(Chart(measure.name, bars, measure.write(largest)))
    return charts


def pareto(
    groups: Mapping[Group, list[Line]],
    measure: Measure,
    whole: float,
    label: Callable[[Group], str],
    address: Callable[[Group, str], str],
) -> Chart:
    totals = {group: measure.total(lines) for group, lines in groups.items()}
    ranked = sorted((group for group in totals if totals[group] > 0), key=lambda group: (-totals[group], label(group)))
    bars = []
    for group in ranked[:MOST_IN_A_PARETO]:
        total, share = totals[group], min(totals[group] / whole, 1) if whole > 0 else 0
        size = _size(total, totals[ranked[0]])
        bars.append(Bar(label(group), measure.write(total), size, address(group, measure.order), share))
    return Chart(measure.name, bars, share=min(sum(bar.share for bar in bars), 1), others=len(ranked) - len(bars))


def _size(value: float, largest: float) -> str:
    return f"{100 * max(value, 0) / largest:.1f}" if largest > 0 else "0"
