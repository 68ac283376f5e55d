"""The chart of a backtest."""

from datetime import date
from typing import TYPE_CHECKING, Any

import numpy as np
from django.utils.safestring import SafeString

from equipment.common.charts import BLUE, GREEN, GREY, ORANGE, chart
from equipment.common.formatting import percent

if TYPE_CHECKING:
    from matplotlib.axes import Axes

LISTS = {
    "weaklink": ("Weaklink's list", BLUE, "-"),
    "stake": ("Weaklink's list by stake", BLUE, ":"),
    "asset_pareto": ("Each asset's Pareto list", ORANGE, "--"),
    "fleet_pareto": ("The fleet's Pareto list", GREEN, "-."),
    "hindsight": ("Hindsight", GREY, ":"),
}


def backtest_plot(periods: list[dict[str, Any]], measure: str) -> SafeString:
    def draw(axes: "Axes") -> None:
        from matplotlib import dates

        starts = dates.date2num([date.fromisoformat(period["start"]) for period in periods])
        totals = np.cumsum([period["totals"][measure] for period in periods])
        seen = totals > 0
        for name, (label, colour, line) in LISTS.items():
            amounts = np.cumsum([period["pointed_at"][measure][name] for period in periods])
            axes.plot(starts[seen], amounts[seen] / totals[seen], line, color=colour, label=label)
        locator = dates.AutoDateLocator(minticks=3, maxticks=7)
        axes.xaxis.set(major_locator=locator, major_formatter=dates.ConciseDateFormatter(locator))
        axes.yaxis.set_major_formatter(lambda value, _: percent(value))
        axes.set(ylabel=f"Share of the {measure} so far", ylim=np.clip(axes.get_ylim(), 0, 1.004))
        axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.15), ncols=2)

    return chart(draw, f"The share of the {measure} that each list pointed at, period by period", height=3.4)
