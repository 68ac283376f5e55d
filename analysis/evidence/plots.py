"""The charts of the evidence page, drawn from stored results."""

from typing import TYPE_CHECKING

import numpy as np
from django.utils.safestring import SafeString

from analysis.methods.results.evidence import Counts, IncidentTrend, WearFit
from equipment.common.charts import GREY, chart
from equipment.common.formatting import figure, percent

if TYPE_CHECKING:
    from matplotlib.axes import Axes

SHARES_MARKED = np.array([0.0001, 0.001, 0.01, 0.05, 0.2, 0.5, 0.9, 0.999])


def weibull_plot(fit: WearFit) -> SafeString:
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


def cumulative_plot(trend: IncidentTrend, counts: Counts) -> SafeString:
    def draw(axes: "Axes") -> None:
        hours, failures = np.array([[0, 0], *trend["points"], [trend["end"], trend["points"][-1][1]]]).T
        axes.step(hours, failures, where="post", label="On record")
        steady = trend["end"] * counts["incidents"] / counts["hours"]
        axes.plot([0, trend["end"]], [0, steady], "--", color=GREY, label="At a constant rate")
        axes.set(xlabel="Hours of use since the observation window began", ylabel="Mean incidents an asset")
        axes.xaxis.set_major_formatter(lambda value, _: figure(value))
        axes.locator_params(axis="x", nbins=6)
        axes.legend(loc="upper left")

    return chart(draw, f"The running total of {counts['incidents']} incidents, beside the line of a constant rate")
