"""Stretches with no record that are too long to be chance, on one asset or in a whole fleet.

Days are numbered as in `window`.
"""

import math
from collections.abc import Sequence

import numpy as np

from analysis.methods.study import Floats

ENOUGH_DATES = 10  # with a record, to tell what gap is usual
LEAST_QUIET_SPELL = 90  # days
LEAST_DATA_GAP = 730  # days: so long a silence is taken for missing records, and not only doubted
MARGIN = 10  # usual gaps. It is wide, because real records bunch.
Stretch = tuple[float, float]


def dates_of(days: Floats) -> Floats:
    return np.unique(np.floor(days))


def longest_by_chance(dates: Floats) -> float:
    """The longest gap between these dates that needs no explaining: of n at a steady rate, about ln n usual ones."""
    if len(dates) < ENOUGH_DATES:
        return math.inf
    return max(LEAST_QUIET_SPELL, float(np.quantile(np.diff(dates), 0.75)) * (math.log(len(dates) + 1) + MARGIN))


def data_gaps_in(dates: Floats) -> list[Stretch]:
    """The gaps in which records cannot have been kept, as between an old export and the first report made today."""
    gaps = np.diff(dates)
    if gaps.max(initial=0) <= LEAST_DATA_GAP:
        return []
    return [(dates[at], dates[at + 1]) for at in np.flatnonzero(gaps > max(LEAST_DATA_GAP, longest_by_chance(dates)))]


class FleetSpan:
    """From a fleet's first record to its last: the likeliest window of an asset whose own records are too few."""

    def __init__(self, days_by_asset: Sequence[Floats]) -> None:
        own = [dates_of(days) for days in days_by_asset if len(days)]
        dates = dates_of(np.concatenate([[], *own]))
        self.data_gaps = data_gaps_in(dates)
        self._first = float(dates[0]) if own else 0.0
        self._last = max((float(days.max(initial=0)) for days in days_by_asset), default=0.0)
        usual_gap = self._kept(self._first, self._last) * len(own) / max(sum(map(len, own)), 1)
        self._reach = max(LEAST_QUIET_SPELL, MARGIN * usual_gap)

    def around(self, first: float, last: float) -> Stretch:
        """An asset's first and last record, each moved out to the fleet's unless it must have come or gone between."""
        return (
            self._first if self._kept(self._first, first) <= self._reach else first,
            self._last if self._kept(last, self._last) <= self._reach else last,
        )

    def _kept(self, start: float, end: float) -> float:
        return end - start - sum(until - since for since, until in self.data_gaps if start <= until <= end)
