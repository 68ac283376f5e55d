"""What one more failure of a part costs its asset, and one more hour for which the part is down.

With independent parts, each down with the chance q and failing w times an hour, an asset is down with the chance
Q = top(q) and breaks down W = sum of B w times an hour, where B is Birnbaum importance (Vesely, 1970). Its cost an
hour, C W + D Q + sum of failure cost x w, is linear in each part's own w and q. The two slopes are the part's prices.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from analysis.methods.study import Floats

Birnbaum = Callable[[Floats], Floats]  # from q to B, both shaped (events, cases)
STEP_HOURS = 1e-3
LARGEST_STEP = 1e-4  # in any q


class Importance(NamedTuple):
    """The slopes of Q and W in each part's q, shaped (events, cases)."""

    down: Floats  # B. It is also the slope of W in the part's w.
    breakdowns: Floats  # J: the breakdowns an hour that other parts cause only because this one is down


def down_and_failing(rate: Floats, repair_hours: Floats) -> tuple[Floats, Floats]:
    """The long-run q and w of a part whose failures show: w = 1 / (1 / rate + r), and q = w r."""
    failing = rate / (1 + rate * repair_hours)
    return failing * repair_hours, failing


def importance(birnbaum: Birnbaum, down: Floats, failing: Floats) -> Importance:
    """J = (B(q + e w) - B(q - e w)) / 2e for all events at once, and B as the mean of the same two passes."""
    step = LARGEST_STEP / np.maximum(failing.max(axis=0, initial=0), LARGEST_STEP / STEP_HOURS)
    later, earlier = birnbaum(down + step * failing), birnbaum(down - step * failing)
    return Importance((later + earlier) / 2, (later - earlier) / (2 * step))


def price_of_a_failure(slopes: Importance, failure_cost: Floats, top_cost: Floats) -> Floats:
    """a = failure cost + C B. A failure that shows costs K = a + b r, all told."""
    return failure_cost + top_cost * slopes.down


def price_of_an_hour_down(slopes: Importance, top_cost: Floats, down_cost: Floats) -> Floats:
    """b = D B + C J."""
    return down_cost * slopes.down + top_cost * slopes.breakdowns


def stop_with_standby(duty_repair_hours: Floats, standby_repair_hours: Floats) -> Floats:
    """A standby that fails when it is called on is repaired beside its duty part, and the first one back ends the stop.

    The stop lasts 1 / (1 / r_duty + 1 / r_standby).
    """
    both = duty_repair_hours + standby_repair_hours
    return duty_repair_hours * standby_repair_hours / np.maximum(both, 1e-300)
