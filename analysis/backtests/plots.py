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
    "asset_pareto": ("Each asset's Pareto list", ORANGE, "--"),
    "fleet_pareto": ("The fleet's Pareto list", GREEN, "-."),
    "hindsight": ("Hindsight", GREY, ":"),
}


def backtest_plot(periods: list[dict[str, Any]]) -> SafeString:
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
