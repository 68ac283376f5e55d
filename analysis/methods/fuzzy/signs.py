"""Exact ranges where most intervals provably push one way, as they do when failures are rare.

Every table is non-negative, so a pass with all priors at their least, and one with all at their greatest, bound each
conditional over the whole cut, though neither is a distribution. Where P(goal | event = s) is surely above or below
P(goal | event = 0), the extreme has that probability at a known end. Fixing it tightens the bounds for the others, and
the corners of what stays open are then listed.
"""

import numpy as np

from analysis.methods.fuzzy.corners import Goal, corner_count, every_corner
from analysis.methods.fuzzy.cuts import Cut, priors_of
from analysis.methods.fuzzy.elimination import Elimination
from analysis.methods.fuzzy.hulls import OverBudgetError
from analysis.methods.study import Floats

FEW_CORNERS = 16
MOST_CORNERS = 4096
PASS_WORK = 10_000  # for each variable: the cost of a pass apart from its multiplications


class Signs:
    """Spends at most `work` multiplications, over all that it is asked for."""

    def __init__(self, solver: Elimination, work: float) -> None:
        self._solver, self._work = solver, work

    def span(self, cut: Cut, goal: Goal) -> tuple[float, float]:
        self._spend(0)
        below = np.zeros(len(self._solver.network.sizes), dtype=bool)
        below[goal[0]] = True
        for variable in range(goal[0], 0, -1):
            if below[variable]:
                below[list(self._solver.network.inputs[variable])] = True
        cut = Cut(cut.low, np.where(below[: len(cut.low), None], cut.high, cut.low))  # the other events have no say
        return -self._greatest(cut, goal, -1), self._greatest(cut, goal, 1)

    def _greatest(self, cut: Cut, goal: Goal, sign: int) -> float:
        while corner_count(cut) > FEW_CORNERS:
            outer = priors_of(np.stack(cut, axis=-1))
            outer[:, 0] = outer[:, 0, ::-1].copy()  # degree 0 is least when the others are greatest
            least, most = self._given(outer, goal).transpose(2, 0, 1)
            # An event whose degrees can sum past 1 trades one against another, so a sign does not settle it.
            free = (cut.low < cut.high) & (cut.high.sum(axis=1, keepdims=True) <= 1)
            rises, falls = free & (least[:, 1:] >= most[:, :1]), free & (most[:, 1:] <= least[:, :1])
            up, down = (rises, falls & ~rises) if sign > 0 else (falls, rises & ~falls)
            if not (up | down).any():
                break
            cut = Cut(np.where(up, cut.high, cut.low), np.where(down, cut.low, cut.high))
        if corner_count(cut) > MOST_CORNERS:
            raise OverBudgetError
        return max((sign * (each[0] * self._given(each, goal)[0]).sum(axis=0)).max() for each in every_corner(cut))

    def _given(self, priors: Floats, goal: Goal) -> Floats:
        gate, state = goal
        self._spend(priors.shape[-1])
        weights = {gate: np.eye(self._solver.network.sizes[gate])[:, [state]]}
        return self._solver.slopes(priors, weights, joints=False).leaves

    def _spend(self, cases: int) -> None:
        self._work -= PASS_WORK * len(self._solver.network.sizes) + 3 * self._solver.work * cases
        if self._work < 0:
            raise OverBudgetError
