"""The chart of the chance of a defect on one part, with the records that moved it."""

from typing import TYPE_CHECKING

import numpy as np
from django.utils.safestring import SafeString

from analysis.methods.evidence.cycles import Outcome
from analysis.methods.evidence.defect_history import chance_over_time
from analysis.methods.evidence.defects import LEAST_RATE, Rates, Repeats, breakdown_share, warning_rates
from analysis.methods.evidence.history import FleetHistory
from analysis.methods.evidence.warning_times import WarningTimes
from analysis.models import Item, Run
from equipment.common.charts import BLUE, GREEN, GREY, ORANGE, chart
from equipment.common.formatting import percent

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MARKS = {
    "Passed": ([Outcome.PASSED, Outcome.WORKED], "|", GREEN),
    "Found": ([Outcome.FOUND], "^", BLUE),
    "Failed": ([Outcome.FAILED], "x", ORANGE),
    "Replaced": ([Outcome.REPLACED], "s", GREY),
}
UNIX_DAY = 719163  # 1970-01-01, from which matplotlib counts


def defect_plot(run: Run, item: Item, fleet: FleetHistory) -> SafeString | None:
    """None where the part has no history to draw."""
    place = [asset.id for asset in fleet.snapshot.assets].index(item.asset_id)
    window, terms = fleet.windows[place], run.result["inspection"]["events"][item.name]
    if not (window.hours and item.defect_chance and item.expected_failures):
        return None
    cycles, warning = fleet.of_event(item.name).cycles, terms["warning"]
    rate = np.array([max(item.expected_failures / fleet.horizon_hours[place], LEAST_RATE)])
    rates, weights = Rates(rate[None], np.zeros((1, 1)), np.zeros((1, 1))), np.ones(1)
    if warning:
        repeats, weights = run.result["inspection"]["repeat_repairs"], np.array(warning["weights"])
        times = WarningTimes(np.array(warning["grid"]), weights, warning["source"])
        left_in = Repeats(repeats["of_usual"], repeats["beyond"])
        rates = warning_rates(times, left_in, rate, fleet.pace[[place]], breakdown_share(cycles, item.source))
    days, chances = chance_over_time(cycles, place, (window.start, window.end), rates, weights, terms["catch"])
    is_shown = (cycles.rows["asset"] == place) & (cycles.rows["day"] >= days[0])

    def draw(axes: "Axes") -> None:
        from matplotlib import dates

        axes.plot(days - UNIX_DAY, chances, color=BLUE)
        axes.plot([days[-1] - UNIX_DAY, fleet.now - UNIX_DAY], [chances[-1], item.defect_chance or 0], ":", color=BLUE)
        axes.plot([fleet.now - UNIX_DAY], [item.defect_chance or 0], "o", color=BLUE, label="Today")
        for label, (outcomes, mark, colour) in MARKS.items():
            if len(own := cycles.rows["day"][is_shown & np.isin(cycles.outcome, outcomes)]):
                axes.plot(own - UNIX_DAY, 0 * own, mark, color=colour, label=label, clip_on=False, zorder=3)
        locator = dates.AutoDateLocator(minticks=3, maxticks=7)
        axes.xaxis.set(major_locator=locator, major_formatter=dates.ConciseDateFormatter(locator))
        axes.yaxis.set_major_formatter(lambda value, _: percent(value))
        axes.set(ylabel="Chance of a defect", ylim=(0, None))
        axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.15), ncols=5)

    return chart(draw, f"The chance of a defect on {item.tag} over its history, {percent(item.defect_chance)} today")
