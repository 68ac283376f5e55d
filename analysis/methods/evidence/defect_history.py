"""The chance of a defect over one part's history, as the filter had it at each moment."""

import numpy as np

from analysis.methods.evidence.cycles import Cycles, Outcome
from analysis.methods.evidence.defects import Rates
from analysis.methods.life.delay_time import after_clean_look, without_failure
from analysis.methods.study import Floats

MOST_CYCLES = 12
SHARES = np.linspace(0, 1, 16) ** 3  # of the time between two records: dense at first, where the chance moves


def chance_over_time(
    cycles: Cycles, asset: int, window: tuple[float, float], rates: Rates, weights: Floats, catch: float
) -> tuple[Floats, Floats]:
    """Days and chances over the part's last cycles within the `window`. `rates` are those of this asset alone."""
    days, chances = [], []
    for cycle in np.flatnonzero(cycles.asset == asset)[-MOST_CYCLES:]:
        start = cycles.start[[cycle]]
        chance = rates.at_start(start, np.zeros(1, dtype=np.intp), is_hidden=not rates.ending.any())
        for step in cycles.first[cycle] + np.arange(cycles.length[cycle]):
            is_first = step == 0 or cycles.outcome[step - 1] == Outcome.END
            until = window[1] if cycles.outcome[step] == Outcome.END else cycles.rows["day"][step]
            since = window[0] if is_first else cycles.rows["day"][step - 1]
            curve = without_failure(chance, rates.arrival, rates.ending, SHARES * cycles.wait[step])[0]
            days.append(min(since, until) + SHARES * max(until - since, 0))
            chances.append(weights @ curve)
            chance = after_clean_look(curve[:, -1:], catch if cycles.outcome[step] == Outcome.PASSED else 1.0)[0]
    return np.concatenate(days), np.concatenate(chances)
