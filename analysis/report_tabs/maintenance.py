"""A run's tabs on repair and upkeep: availability, and the best policy for each fault."""

from typing import TYPE_CHECKING, Any, NamedTuple

from django.http import HttpRequest

from analysis.methods.results.common import OverTime
from analysis.methods.results.policies import CostCurve, EventPolicy
from analysis.models import Run
from analysis.report_tabs.section import Section
from equipment.common.charts import BLUE, GREY, ORANGE, chart
from equipment.common.formatting import figure
from equipment.common.pages import paged
from equipment.plant.currency import money
from equipment.trees import Event
from equipment.trees.wording import some

if TYPE_CHECKING:
    from matplotlib.axes import Axes

SHARES_SHOWN = 15


class AssetRow(NamedTuple):
    id: int
    tag: str
    availability: list[float]
    breakdowns: list[float]
    cost: list[float]


class PolicyRow(NamedTuple):
    name: str
    label: str
    advice: str
    reason: str
    span: str
    now: str
    saving: float
    has_curve: bool


def _availability(request: HttpRequest, run: Run) -> dict[str, Any]:
    found, tree = run.result["availability"], run.tree
    each = found["assets"]
    available = [_available(ends) for ends in each["unavailability"]]
    rows = list(map(AssetRow, each["ids"], each["tags"], available, each["breakdowns_a_year"], each["cost_a_year"]))
    shares = sorted(found["shares"].items(), key=lambda item: -sum(item[1]))[:SHARES_SHOWN]
    hidden = [(name, tree.events[name]) for name in tree.causes if tree.events[name].hidden]
    return {
        "found": found,
        "available": _available(found["unavailability"]),
        "breakdowns": [end * found["hours_a_year"] for end in found["breakdowns_an_hour"]],
        "chart": _course_chart(found["over_time"]),
        "untested": some(
            [tree.label(name) for name, e in hidden if not (e.inspect_every or e.replace_at or e.tried_by)]
        ),
        "shares": [(tree.label(name), pair) for name, pair in shares if pair[1] >= 1e-4],
        "share_scale": max((pair[1] for _, pair in shares), default=0),
        "page": paged(request, sorted(rows, key=lambda row: -row.cost[1])),
        "cost_scale": max(row.cost[2] for row in rows),
    }


def _available(unavailability: list[float]) -> list[float]:
    return [1 - end for end in reversed(unavailability)]


def _course_chart(course: OverTime) -> str:
    def draw(axes: "Axes") -> None:
        axes.plot(course["hours"], course["high"], color=BLUE)
        axes.set(xlabel="Hours of use, from new", ylabel="Chance of being down", xlim=(0, course["hours"][-1]))
        axes.set_ylim(bottom=0)
        axes.xaxis.set_major_formatter(lambda value, _: figure(value, 4))
        axes.yaxis.set_major_formatter(lambda value, _: figure(value))

    return chart(draw, f"Unavailability over time, which reaches {figure(max(course['high']))}")


def _policy(request: HttpRequest, run: Run) -> dict[str, Any]:
    found, tree, year = run.result["policy"], run.tree, run.result["availability"]["hours_a_year"]
    longest = found["limit"]["longest_intervals"] if "limit" in found else {}
    rows = [
        _row(name, tree.label(name), tree.events[name], best, year, longest.get(name))
        for name, best in found["events"].items()
    ]
    rows.sort(key=lambda row: (not tree.events[row.name].safety, -row.saving))
    drawable = [row for row in rows if row.has_curve]
    shown = next((row for row in drawable if row.name == request.GET.get("event")), drawable[0] if drawable else None)
    return {
        "saving": found["saving_an_hour"] * year,
        "saving_range": [end * year for end in found["saving_range"]],
        "cost_now": found["cost_now"] * year,
        "free": sum(best["task"] == "state its cost" for best in found["events"].values()),
        "page": paged(request, rows),
        "shown": shown,
        "charts": _cost_charts(found["events"][shown.name], tree.events[shown.name], year) if shown else [],
    }


def _row(name: str, label: str, event: Event, best: EventPolicy, year: float, longest: float | None) -> PolicyRow:
    inspects, replaces = best["task"] == "inspect", best["task"] == "replace"
    advice = _practice(best["inspect_every"] if inspects else None, best["replace_at"] if replaces else None, year)
    curve = best.get("inspecting") if inspects else best.get("replacing") if replaces else None
    low, high = curve.get("nearly_as_good", (None, None)) if curve else (None, None)
    span = ""
    if longest:
        span = f"The longest interval within the limit is {figure(longest)} hours."
    elif low and not event.safety:
        span = (
            f"Anything from {figure(low, 2)} {f'to {figure(high, 2)} hours' if high else 'hours up'} is nearly as good."
        )
    now = _practice(event.inspect_every, event.replace_at, year) or "No task"
    saving, has_curve = (best["cost_now"] - best["cost_an_hour"]) * year, "inspecting" in best or "replacing" in best
    return PolicyRow(name, label, advice or best["task"].capitalize(), best["reason"], span, now, saving, has_curve)


def _practice(every: float | None, age: float | None, year: float) -> str:
    tasks = (("Inspect every", every), ("Replace at", age))
    return "; ".join(
        f"{task} {figure(hours)} hours ({_on_the_calendar(hours / year)})" for task, hours in tasks if hours
    )


def _on_the_calendar(years: float) -> str:
    count, unit = (years, "year") if years > 2 else (years * 365 / 7, "week") if years > 0.04 else (years * 365, "day")
    return f"{figure(count, 2)} {unit}{'s' * (figure(count, 2) != '1')}"


def _cost_charts(best: EventPolicy, event: Event, year: float) -> list[str]:
    curves = [
        (best.get("inspecting"), "Hours between inspections", event.inspect_every),
        (best.get("replacing"), "Age at replacement, in hours", event.replace_at),
    ]
    return [_cost_chart(curve, title, now, best["cost_to_failure"], year) for curve, title, now in curves if curve]


def _cost_chart(curve: CostCurve, title: str, now: float | None, to_failure: float, year: float) -> str:
    hours, costs = curve["hours"], [cost * year for cost in curve["cost"]]
    ceiling = 1.15 * min(max(*costs, to_failure * year), 4 * min(costs))

    def draw(axes: "Axes") -> None:
        axes.plot(hours, costs, color=BLUE)
        if "nearly_as_good" in curve:
            low, high = curve["nearly_as_good"]
            axes.axvspan(low or hours[0], high or hours[-1], color=BLUE, alpha=0.12, label="Nearly as good")
        if to_failure * year < ceiling:
            axes.axhline(to_failure * year, color=GREY, linestyle="--", label="Run to failure")
        if now and hours[0] < now < hours[-1]:
            axes.axvline(now, color=ORANGE, label="Now")
        axes.set(xscale="log", xlabel=title, ylabel="Cost a year", xlim=(hours[0], hours[-1]))
        axes.set_ylim(0, ceiling if ceiling > 0 else None)
        axes.yaxis.set_major_formatter(lambda value, _: money(value))
        if axes.get_legend_handles_labels()[0]:
            axes.legend(loc="lower right")

    return chart(draw, f"Cost a year against {title.lower()}, least near {figure(hours[costs.index(min(costs))])}")


SECTIONS = [
    Section("availability", "Availability", ("availability",), _availability),
    Section("policy", "Best policy", ("policy",), _policy),
]
