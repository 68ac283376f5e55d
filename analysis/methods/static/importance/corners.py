"""Trying corners of one module's box, and keeping each variable's extremes."""

import numpy as np

from analysis.methods.static.bdd.circuit import BLOCK, Circuit, Flags, Indices, blocks
from analysis.methods.static.bdd.ranges import FEW, LONG_WORK, uncertain
from analysis.methods.study import Floats

WORK = 1 << 26  # nodes times cases
LEVEL_WORK = 1000  # NumPy's overhead on one level for one run of cases, in the same unit
HELD = 32  # values held for each variable and case
ALWAYS = 7  # with this many uncertain variables, trying all corners is no slower than a search
CANCELLED = 1e-4  # a conditional probability this far below Q is worked out afresh, not by subtraction


class Corners:
    """`ends` is (2, 2, variables, cases). `above` holds the module's own odds, (2, 3, cases), if odds are wanted."""

    def __init__(self, circuit: Circuit, ends: Floats, above: Floats | None) -> None:
        self.circuit, self.ends, self.above = circuit, ends, above
        self.cases = ends.shape[3]
        self.free = np.flatnonzero(uncertain(ends).any(axis=1))
        self.slopes = np.stack([np.full(ends.shape[2:], np.inf), np.full(ends.shape[2:], -np.inf)])
        self.odds = np.zeros((2, 3, *ends.shape[2:]))
        self.widened = np.zeros(circuit.variables, dtype=bool)  # by a rounding allowance

    @property
    def work(self) -> int:
        """Of one corner in one case. With many variables, runs are short and the overhead outweighs the nodes."""
        variables = self.circuit.variables
        return self.circuit.size + LEVEL_WORK * variables * HELD * variables // BLOCK

    def can_try_all(self, patient: bool) -> bool:
        free = len(self.free)
        work = self.work * self.cases << free
        return free <= ALWAYS or work <= (LONG_WORK if patient and free <= FEW else WORK)

    def try_all(self) -> None:
        for run in blocks(1 << len(self.free), HELD * self.circuit.variables * self.cases):
            at_high = np.zeros((self.circuit.variables, run.stop - run.start, 1), dtype=bool)
            at_high[self.free, :, 0] = np.arange(run.start, run.stop) >> np.arange(len(self.free))[:, None] & 1
            self.visit(at_high)

    def visit(self, at_high: Flags) -> None:
        """Try the corners (variables, corners, cases or 1) that put the flagged variables at their high end."""
        given = np.where(at_high, self.ends[1, :, :, None], self.ends[0, :, :, None])
        root, slopes, allowance = self.circuit.slopes_within(given.reshape(2, self.circuit.variables, -1))
        if allowance.any():
            self.widened |= allowance.any(axis=1)
            self._keep(given, root, np.maximum(slopes - allowance, 0 if self.circuit.monotone else -1))
        self._keep(given, root, slopes + allowance)

    def _keep(self, given: Floats, root: Floats, slopes: Floats) -> None:
        root, slopes = root.reshape(2, *given.shape[2:]), slopes.reshape(given.shape[1:])
        np.minimum(self.slopes[0], slopes.min(axis=1), out=self.slopes[0])
        np.maximum(self.slopes[1], slopes.max(axis=1), out=self.slopes[1])
        if self.above is not None:
            self._keep_odds(self._odds_at(self.above, given, root, slopes))

    def _odds_at(self, above: Floats, given: Floats, root: Floats, slopes: Floats) -> Floats:
        """Q1, Q0 and their difference under each of the module's two odds: (3, 2, variables, corners, cases)."""
        fails, holds, gap = above.swapaxes(0, 1)
        top = (root[0] * fails[:, None] + root[1] * holds[:, None])[:, None]
        difference = slopes * gap[:, None, None]
        odds = np.stack([top + given[1] * difference, top - given[0] * difference, difference])
        for conditional, state in zip(odds, (1, 0), strict=False):
            lost = np.nonzero((conditional < CANCELLED * top).any(axis=0))
            for run in blocks(len(lost[0]), 2 * self.circuit.variables):
                variable, corner, case = (axis[run] for axis in lost)
                (afresh, complement) = self.circuit.evaluate(forced(given[:, :, corner, case], variable, state))[:, 0]
                conditional[:, variable, corner, case] = afresh * fails[:, case] + complement * holds[:, case]
        return odds

    def _keep_odds(self, odds: Floats) -> None:
        tried = np.concatenate([odds[:, 0], odds[:, 1], self.odds.transpose(1, 2, 0, 3)], axis=2)
        rank = odds_rank(*tried)
        variable, case = np.ogrid[: self.circuit.variables, : self.cases]
        for end, direction in enumerate((-1, 1)):
            kept = tried[:, variable, np.fmax(direction * rank, -np.inf).argmax(axis=1), case]
            scale = kept[0] + kept[1]
            self.odds[end] = kept / np.where(scale > 0, scale, 1)


def odds_rank(certain: Floats, impossible: Floats, difference: Floats) -> Floats:
    """A number that rises with Q1 : Q0 and stays accurate near 0, 1 and infinity. NaN where both are 0."""
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        return np.clip(difference / np.abs(np.minimum(certain, impossible)), -1e308, 1e308)


def forced(given: Floats, variables: Indices, state: int) -> Floats:
    """A copy of the chances (2, variables, cases) with one variable in each case certain (1) or impossible (0)."""
    given = given.copy()
    given[:, variables, np.arange(len(variables))] = [[state], [1 - state]]
    return given
