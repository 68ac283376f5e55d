"""The charts of the evidence and replay pages, drawn from stored results."""

from datetime import date
from typing import TYPE_CHECKING, Any

import numpy as np
from django.utils.safestring import SafeString

from equipment.charts import BLUE, GREEN, GREY, ORANGE, chart
from equipment.numbers import figure, percent

if TYPE_CHECKING:
    from matplotlib.axes import Axes

LISTS = {
    "weaklink": ("Weaklink's list", BLUE, "-"),
    "asset_pareto": ("Each asset's Pareto list", ORANGE, "--"),
    "fleet_pareto": ("The fleet's Pareto list", GREEN, "-."),
    "hindsight": ("Hindsight", GREY, ":"),
}
SHARES_MARKED = np.array([0.0001, 0.001, 0.01, 0.05, 0.2, 0.5, 0.9, 0.999])


def weibull_plot(fit: dict[str, Any]) -> SafeString:
    """On these axes a Weibull life is a straight line, whose slope is its shape."""

    def height(share: np.ndarray) -> np.ndarray:
        return np.log(-np.log1p(-share))

    def draw(axes: "Axes") -> None:
        ages, shares = np.array(fit["points"]).T
        heights, span = height(shares), np.array([ages[0] / 1.5, ages[-1] * 1.5])
        axes.plot(ages, heights, "o", markersize=4, label="Lives on record")
        axes.plot(span, fit["shape"] * np.log(span / fit["scale"]), label="Weibull fit")
        axes.set_yticks(height(SHARES_MARKED), [percent(share) for share in SHARES_MARKED])
        axes.set(xscale="log", xlim=span, ylim=(heights[0] - 1, heights[-1] + 1))
        if span[1] < 100 * span[0]:  # too narrow for powers of ten alone
            marks = np.outer(10.0 ** np.arange(-3, 9), [1, 2, 5]).ravel()
            marks = marks[(marks >= span[0]) & (marks <= span[1])]
            axes.set_xticks(marks, [figure(mark) for mark in marks])
            axes.set_xticks([], minor=True)
        axes.set(xlabel="Age of the part in hours of use", ylabel="Share failed")
        axes.legend(loc="upper left")

    return chart(draw, f"Weibull plot of {fit['failures']} failed lives, with a fitted shape of {figure(fit['shape'])}")


def cumulative_plot(trend: dict[str, Any], counts: dict[str, Any]) -> SafeString:
    def draw(axes: "Axes") -> None:
        hours, failures = np.array([[0, 0], *trend["points"], [trend["end"], trend["points"][-1][1]]]).T
        axes.step(hours, failures, where="post", label="On record")
        steady = trend["end"] * counts["incidents"] / counts["hours"]
        axes.plot([0, trend["end"]], [0, steady], "--", color=GREY, label="At a constant rate")
        axes.set(xlabel="Hours of use since the watch began", ylabel="Mean incidents an asset")
        axes.xaxis.set_major_formatter(lambda value, _: figure(value))
        axes.locator_params(axis="x", nbins=6)
        axes.legend(loc="upper left")

    return chart(draw, f"The running total of {counts['incidents']} incidents, beside the line of a constant rate")


def replay_plot(periods: list[dict[str, Any]]) -> SafeString:
    def draw(axes: "Axes") -> None:
        from matplotlib import dates

        starts = dates.date2num([date.fromisoformat(period["start"]) for period in periods])
        incidents = np.cumsum([period["incidents"] for period in periods])
        seen = incidents > 0
        for name, (label, colour, line) in LISTS.items():
            caught = np.cumsum([period["caught"][name] for period in periods])
            axes.plot(starts[seen], caught[seen] / incidents[seen], line, color=colour, label=label)
        locator = dates.AutoDateLocator(minticks=3, maxticks=7)
        axes.xaxis.set(major_locator=locator, major_formatter=dates.ConciseDateFormatter(locator))
        axes.yaxis.set_major_formatter(lambda value, _: percent(value))
        axes.set(ylabel="Share caught so far", ylim=np.clip(axes.get_ylim(), 0, 1.004))
        axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.15), ncols=2)

    return chart(draw, "The share of incidents that each list had caught, period by period", height=3.4)
