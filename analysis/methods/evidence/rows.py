"""Records as rows of one array, and the incidents that they form."""

import numpy as np
from numpy.typing import NDArray

from analysis.methods.life.weibull import Flags

Indices = NDArray[np.intp]
FAILURE, REPLACEMENT, INSPECTION, OTHER = range(4)
KINDS = {"failure": FAILURE, "replacement": REPLACEMENT, "inspection": INSPECTION, "other": OTHER}
UNASSIGNED, ELSEWHERE = -1, -2  # in place of an event's number; ELSEWHERE does not bear on the top
# `hours` and `days_ago` count time under observation alone, and `run` all the hours on the asset's clock.
# A cost or a downtime that was not recorded is NaN.
ROW = np.dtype(
    [(name, np.intp) for name in ("id", "asset", "event", "kind")]
    + [(name, float) for name in ("day", "hours", "days_ago", "run", "degree", "cost", "downtime")]
    + [(name, bool) for name in ("counts", "found", "open")]
)


def follows(rows: np.ndarray, gap_hours: float) -> Flags:
    """Which rows come on the same date as the one before on their part, or within the gap of it."""
    day = rows["day"]
    close = (np.diff(np.floor(day)) == 0) | (np.diff(day) <= gap_hours / 24 + 1e-8)
    same_part = (np.diff(rows["asset"]) == 0) & (np.diff(rows["event"]) == 0)
    return np.append(False, close & same_part)[: len(rows)]


def merged(rows: np.ndarray, gap_hours: float) -> np.ndarray:
    """The first row of each run of close ones, with the run's worst degree and kind, and its costs added up."""
    firsts = np.flatnonzero(~follows(rows, gap_hours))
    runs = rows.take(firsts)  # many times quicker than indexing, for rows with named fields
    if not len(rows):
        return runs
    runs["degree"] = np.maximum.reduceat(rows["degree"], firsts)
    runs["kind"] = np.minimum.reduceat(rows["kind"], firsts)
    runs["found"] = np.logical_or.reduceat(rows["found"], firsts)
    runs["open"] = rows["open"][np.append(firsts[1:], len(rows)) - 1]
    for column in ("cost", "downtime"):
        is_given = np.logical_or.reduceat(~np.isnan(rows[column]), firsts)
        runs[column] = np.where(is_given, np.add.reduceat(np.nan_to_num(rows[column]), firsts), np.nan)
    return runs
