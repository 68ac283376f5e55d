"""One option for each item, for the greatest saving within the hours: a multiple-choice knapsack.

Arrays are shaped (items, options). An option that is struck out saves minus infinity, and each item has one left.
"""

import numpy as np
from scipy import optimize, sparse

from analysis.methods.evidence.rows import Indices
from analysis.methods.study import Floats

MOST_SOLVED_EXACTLY = 400  # options
MOST_NODES = 200  # of the search, so that its answer does not hang on the machine's speed
SLACK = 1 + 1e-9


def least_work(hours: Floats, saving: Floats) -> Indices:
    """Each item's option that takes the fewest hours, and of several such the one that saves most."""
    allowed = np.where(np.isfinite(saving), hours, np.inf)
    return np.where(allowed == allowed.min(axis=1, keepdims=True), saving, -np.inf).argmax(axis=1)


def choose(hours: Floats, saving: Floats, budget: float) -> Indices:
    """Where even the least work does not fit, that is what is chosen."""
    items, chosen = np.arange(len(hours)), _by_hulls(hours, saving, budget)
    least = least_work(hours, saving)
    useful = saving > saving[items, least, None]
    open_items = np.flatnonzero(useful.any(axis=1))
    if 0 < useful.sum() <= MOST_SOLVED_EXACTLY:
        extra, gain = hours - hours[items, least, None], saving - saving[items, least, None]
        solved = _exactly(extra[open_items], gain[open_items], useful[open_items], budget - hours[items, least].sum())
        exact = least.copy()
        exact[open_items] = np.where(solved.any(axis=1), solved.argmax(axis=1), least[open_items])
        if saving[items, exact].sum() > saving[items, chosen].sum() and hours[items, exact].sum() <= budget * SLACK:
            return exact
    return chosen


def _by_hulls(hours: Floats, saving: Floats, budget: float) -> Indices:
    """Take the steps along each item's concave hull in order of saving an hour (Sinha and Zoltners, 1979).

    This falls short of the best by less than the saving of one step.
    """
    chosen = least_work(hours, saving)
    left = budget * SLACK - hours[np.arange(len(hours)), chosen].sum()
    items, at, steps = np.arange(len(hours)), chosen.copy(), []
    for _ in range(hours.shape[1]):
        extra, gain = hours[items] - hours[items, at, None], saving[items] - saving[items, at, None]
        slopes = np.divide(gain, extra, out=np.zeros(gain.shape), where=(extra > 0) & (gain > 0))
        to, rows = slopes.argmax(axis=1), np.arange(len(items))
        steps.append(np.array([slopes[rows, to], extra[rows, to], items, at, to]))
        items, at = (each[slopes[rows, to] > 0] for each in (items, to))
    every = np.hstack(steps)
    every = every[:, every[0] > 0]
    for _, extra_hours, item, start, end in every[
        :, np.argsort(-every[0].astype(np.float32), kind="stable")
    ].T.tolist():
        if extra_hours <= left and chosen[int(item)] == start:
            chosen[int(item)], left = end, left - extra_hours
    return chosen


def _exactly(extra: Floats, gain: Floats, useful: np.ndarray, budget: float) -> np.ndarray:
    """Which options are taken, of at most one for each item."""
    items, options = np.nonzero(useful)
    one_each = sparse.csr_array((np.ones(len(items)), (items, np.arange(len(items)))))
    found = optimize.milp(
        -gain[useful] / gain[useful].max(),
        integrality=np.ones(len(items)),
        bounds=optimize.Bounds(0, 1),
        constraints=[optimize.LinearConstraint(one_each, ub=1), optimize.LinearConstraint(extra[useful], ub=budget)],
        options={"node_limit": MOST_NODES},
    )
    taken = np.zeros(useful.shape, dtype=bool)
    if found.x is not None:
        taken[items, options] = found.x > 0.5
    return taken
