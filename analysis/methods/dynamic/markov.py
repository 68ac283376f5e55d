"""What a chain gives: its outputs' probabilities over time, their extremes over all orders, and mean times.

A *side* is 0 for the order of simultaneous dependants that makes failure least likely, and 1 for the most.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy import sparse

from analysis.methods.dynamic.chain import Chain, Flags, Indices, level_moves
from analysis.methods.dynamic.machine import FORCED
from analysis.methods.dynamic.transient import Flow, evolve, work
from analysis.methods.study import Floats

ENTRIES = 1 << 18  # of the chains of several cases, solved side by side as one
GRID = np.arange(1, 17) / 16
REGRET = 2e-8  # an order that is this close to the best counts as the best
SHARP = 1e-3  # how closely the moment is found at which the best order changes; the error is about its square
MAX_SWITCH_WORK = 1e9


class Extreme(NamedTuple):
    probability: Floats  # by time
    taken: Flags  # by move: the order that is best with the whole time to go
    exact: bool


def cost(chain: Chain, values: Floats, times: Floats) -> float:
    """Roughly the multiplications that `distribution` makes."""
    rates = chain.weights(values.max(axis=1, keepdims=True))[chain.slot, 0] * ~chain.fleeting[chain.source]
    fastest = float(np.bincount(chain.source, rates, 1).max())
    return work((len(chain.source) + 3 * chain.states) * values.shape[1], fastest, len(chain.levels), times)


def distribution(chain: Chain, values: Floats, times: Floats, taken: Flags | None = None) -> Floats:
    """Each pattern's probability, (patterns, cases, times), with only the `taken` moves made at choices."""
    found = []
    width = max(1, ENTRIES // (len(chain.source) + chain.states))
    for first in range(0, values.shape[1], width):
        weights = chain.weights(values[:, first : first + width])
        cases, patterns = weights.shape[1], len(chain.patterns)
        offsets = np.arange(cases)[:, None]
        flow, arrive = _flow(chain, weights, taken)
        start = np.zeros(cases * chain.states)
        start[chain.start :: chain.states] = 1
        rows = (chain.pattern_of * cases + offsets).ravel()
        read = sparse.csc_array((np.ones(len(rows)), rows, np.arange(len(rows) + 1)), (patterns * cases, len(rows)))
        forward = flow._replace(matrix=flow.matrix.T)
        at_times = evolve(forward, start if arrive is None else start @ arrive, times, read)
        found.append(at_times.reshape(patterns, cases, len(times)))
    return np.minimum(np.concatenate(found, axis=1), 1)


def _flow(chain: Chain, weights: Floats, taken: Flags | None) -> tuple[Flow, sparse.sparray | None]:
    """The rates between lasting states, and the chance of arriving in each from any state in no time."""
    cases, moves, size = weights.shape[1], len(chain.source), weights.shape[1] * chain.states
    offsets = np.arange(cases)[:, None]
    data = weights.T.take(chain.slot, axis=1) if taken is None else weights.T.take(chain.slot, axis=1) * taken
    columns = (chain.target + offsets * chain.states).ravel()
    starts = np.append(chain.first_move[:-1] + offsets * moves, cases * moves)
    rates, arrive = sparse.csr_array((data.ravel(), columns, starts), (size, size)), None
    if chain.fleeting.any():
        fleeting = np.tile(chain.fleeting, cases)
        lasting, instant = (sparse.diags_array(flags.astype(float), format="csr") for flags in (~fleeting, fleeting))
        arrive = instant @ rates + lasting
        while fleeting[arrive.indices].any():
            arrive = arrive @ arrive
        rates = lasting @ rates @ arrive
    levels = [(np.arange(*ends) + offsets * chain.states).ravel() for ends in pairwise(chain.levels)]
    return Flow(rates, rates @ np.ones(size), levels), arrive


def extreme(chain: Chain, values: Floats, times: Floats, side: int) -> Extreme:
    """The least or greatest probability, over all orders, that the one output fails by each time, for one case.

    The best choice can depend on the time that is left. So the backward equation is followed under one order for as
    long as no other is better, and the moment of each change is found by zooming in.
    """
    weights = chain.weights(values[:, None])
    choices = _Choices(chain, weights[chain.slot, 0], side)
    risk = (chain.pattern_of == 0).astype(float)
    taken = choices.best(risk)
    flow = _backward(chain, weights, taken)
    fastest = float(flow.exit.max()) or 1.0
    floor = SHARP**2 * min(times[-1], 1 / fastest)
    budget, now, span, found = MAX_SWITCH_WORK, 0.0, floor, []
    for time in times:
        while now < time:
            span = min(span, time - now)
            ahead = evolve(flow, risk, span * GRID)
            budget -= work(len(chain.source) + 16 * chain.states, fastest, len(chain.levels), span * GRID) + 1e6
            wrong = np.flatnonzero(choices.regrets(ahead, taken))
            if not len(wrong):
                risk, now = ahead[:, -1], time if span == time - now else now + span
                span *= 15
                continue
            if wrong[0]:
                risk, now = ahead[:, wrong[0] - 1], now + span * GRID[wrong[0] - 1]
            span *= GRID[0]
            if span <= max(SHARP * now, floor) or (budget < 0 and span <= now):
                span = min(max(span, now / 8), time - now) if budget < 0 else span
                after = ahead[:, wrong[0]]
                for _ in chain.levels:  # at first all orders tie, and the best emerges one level at a time
                    taken = choices.best(after)
                    flow = _backward(chain, weights, taken)
                    after = evolve(flow, risk, np.array([span]))[:, 0]
                    if budget < 0 or not choices.regrets(after[:, None], taken)[0]:
                        break
                risk, now = after, time if span >= time - now else now + span
                span = 15 * now
        found.append(choices.settled(risk[:, None])[chain.start, 0])
    return Extreme(np.minimum(found, 1), taken, budget >= 0)


def _backward(chain: Chain, weights: Floats, taken: Flags) -> Flow:
    flow, _ = _flow(chain, weights, taken)
    return flow._replace(levels=flow.levels[::-1])


class _Choices:
    """Carries the risks of lasting states, (states, columns), back through the fleeting ones."""

    def __init__(self, chain: Chain, weights: Floats, side: int) -> None:
        self._chain, self._weights = chain, weights[:, None]
        self._pick = np.maximum if side else np.minimum
        self._levels = level_moves(chain, chain.fleeting)
        self._forced: Indices = np.flatnonzero(chain.slot == FORCED)

    def settled(self, risk: Floats) -> Floats:
        chain, risk = self._chain, risk.copy()
        for moves, runs, states in self._levels:
            options = risk[chain.target[moves]] * self._weights[moves]
            chosen = chain.slot[moves[runs], None] == FORCED
            risk[states] = np.where(chosen, self._pick.reduceat(options, runs), np.add.reduceat(options, runs))
        return risk

    def best(self, risk: Floats) -> Flags:
        chain, forced = self._chain, self._forced
        risk = self.settled(risk[:, None])[:, 0]
        ties = forced[risk[chain.target[forced]] == risk[chain.source[forced]]]
        taken = chain.slot != FORCED
        taken[ties[np.diff(chain.source[ties], prepend=-1) > 0]] = True
        return taken

    def regrets(self, risk: Floats, taken: Flags) -> Flags:
        """By column, whether some choice could be bettered."""
        moves = self._forced[taken[self._forced]]
        risk = self.settled(risk)
        best, held = risk[self._chain.source[moves]], risk[self._chain.target[moves]]
        return np.asarray((np.abs(best - held) > REGRET * np.maximum(best, held) + 1e-300).any(axis=0))


def mean_time(chain: Chain, values: Floats, side: int) -> Floats:
    """By case, the least (side 0) or greatest mean time until the one output fails. Infinite if it may never."""
    final = np.where(chain.pattern_of == 0, 0, np.inf)[:, None].repeat(values.shape[1], axis=1)
    return _expected(chain, chain.weights(values), final, hourly=1, side=side)


def final_distribution(chain: Chain, values: Floats) -> Floats:
    """Each pattern's probability once nothing more can happen, for one case of a chain with no choices."""
    final = np.eye(len(chain.patterns))[chain.pattern_of]
    return _expected(chain, chain.weights(values[:, None]), final, hourly=0, side=0)


def _expected(chain: Chain, weights: Floats, worth: Floats, hourly: int, side: int) -> Floats:
    """The worth of the state in which the chain comes to rest, plus so much for each hour until then."""
    for moves, runs, states in level_moves(chain):
        rates, options = weights[chain.slot[moves]], worth[chain.target[moves]]
        total = np.add.reduceat(rates, runs)
        wait = hourly * ~chain.fleeting[states, None]
        with np.errstate(over="ignore"):
            gain = np.add.reduceat(np.where(rates > 0, options, 0) * rates, runs) + wait
            mean = np.divide(gain, total, out=worth[states], where=total > 0)
        if (chosen := chain.slot[moves[runs], None] == FORCED).any():
            mean = np.where(chosen, (np.maximum if side else np.minimum).reduceat(options, runs), mean)
        worth[states] = mean
    return worth[chain.start]
