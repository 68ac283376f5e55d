"""Seeded simulation of a block with one output, for when it has no Markov chain or too large a one.

Each history starts with a life drawn for every source. A life is used up at full speed while the source runs, at its
dormancy on standby, and not at all while a sequence or an exclusion holds it back. Where the output rarely fails, rare
failures are drawn more often and each history is weighted by its likelihood ratio.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from analysis.methods.dynamic.chain import Flags
from analysis.methods.dynamic.machine import FAILED, FORCED, OPEN, Machine, Move, sliced, unsliced
from analysis.methods.dynamic.network import Leaf
from analysis.methods.dynamic.values import age_at, chances
from analysis.methods.static.bdd.circuit import blocks
from analysis.methods.study import Floats, NotApplicableError

CONFIDENCE, Z = 0.99, 2.5758
MAX_SAMPLES = 400_000
BATCH = 1 << 20  # histories times facts
OVERHEAD = 4_000  # of one step, in histories
OVERRUN = 5e9  # work at which even an unfinished batch is given up
RARE = 0.01  # below this share of failures, weighting pays
BOOSTED = 4  # the number of rare failures drawn in an average history
FEW_HITS = 10
TRIAL_FROM = 200  # histories
MIN_EFFECTIVE = 500  # histories, after weighting to another case


class Estimate(NamedTuple):
    ends: Floats  # (2, ...): the confidence interval
    mean: Floats
    samples: int
    raced: bool  # several dependants waited at once, and only two of their orders were tried


class Simulator:
    """Stops once it has done `work`, counted in facts times histories times steps."""

    def __init__(self, machine: Machine, seed: int, work: float) -> None:
        self.machine, self.seed, self.work = machine, seed, work
        self.sources = [machine.nodes[index] for index in machine.slot_of]
        self.batch = min(max(BATCH // len(machine.facts), 200), 20_000)
        self.spent = self._spent_before = 0  # in all, and before the histories in hand
        self._raced = False

    def probability(self, values: Floats, times: Floats) -> Estimate:
        """That the output fails by each of the rising times."""
        boost = self.is_rare(values, times[-1])
        runs = self._repeat(values, times[-1], boost)
        weights, ends = (np.concatenate(side, axis=-1) for side in zip(*runs, strict=True))
        count = len(weights)
        slots = np.searchsorted(times, ends)
        mean, square = (
            np.array([np.bincount(order, power, len(times) + 1)[:-1].cumsum() / count for order in slots])
            for power in (weights, weights**2)
        )
        hits = weights[(slots < len(times)).any(axis=0)]
        # The second term covers the skew of a count that is near 0 or near all.
        heaviest = hits.max() if len(hits) >= FEW_HITS else weights.max()
        half = Z * np.sqrt(np.maximum(square - mean**2, 0) / count) + Z**2 * heaviest / count
        found = np.clip([(mean - half).min(axis=0), (mean + half).max(axis=0)], 0, 1)
        return Estimate(found, mean.mean(axis=0), count, self._raced)

    def mean_time(self, values: Floats) -> Estimate:
        ends = np.hstack([ends for _, ends in self._repeat(values, math.inf, boost=False)])
        mean = ends.mean(axis=1)
        with np.errstate(over="ignore"):
            half = Z * np.where(np.isfinite(ends), ends, 0).std(axis=1) / math.sqrt(ends.shape[1])
        return Estimate(
            np.array([max((mean - half).min(), 0), (mean + half).max()]), mean.mean(), ends.shape[1], self._raced
        )

    def is_rare(self, values: Floats, horizon: float) -> bool:
        lives, _ = next(self.histories(values, horizon, boost=False, stream=1))
        return bool((self.failure_times(lives, horizon) <= horizon).mean() < RARE)

    def _repeat(self, values: Floats, horizon: float, boost: bool) -> Iterator[tuple[Floats, Floats]]:
        """Weights, and failure times under two orders of dependants."""
        for lives, weights in self.histories(values, horizon, boost):
            first = self.failure_times(lives, horizon)
            yield weights, np.stack([first, self.failure_times(lives, horizon, last=True) if self._raced else first])

    def histories(
        self, values: Floats, horizon: float, boost: bool, stream: int = 0, size: int | None = None
    ) -> Iterator[tuple[Floats, Floats]]:
        """Batches of lives, (sources, histories), with their weights. A life that outlasts the horizon is infinite."""
        random = np.random.default_rng([self.seed, stream])
        fails, survives = chances(self.sources, values[:, None], np.array([horizon]))[:, :, 0]
        rare = max(int(((fails > 0) & (fails < 0.5)).sum()), 1)
        drawn = np.where(fails > 0, np.maximum(fails, min(0.5, BOOSTED / rare) * boost), 0)
        raised = drawn > fails
        if_failed = np.divide(fails, drawn, out=np.ones_like(fails), where=raised)
        if_not = np.divide(survives, 1 - drawn, out=np.ones_like(fails), where=raised)
        self._spent_before, size = self.spent, size or self.batch
        for _ in range(MAX_SAMPLES // size):
            draws = random.random((len(values), size))
            happens, lives = draws < drawn, np.full(draws.shape, math.inf)
            for row, node in enumerate(self.sources):
                hazards = -np.log1p(-draws[row, happens[row]] * if_failed[row])
                lives[row, happens[row]] = age_at(node, values[row], hazards)
            yield lives, np.where(happens, if_failed, if_not).prod(axis=0)
            if self.spent - self._spent_before > self.work:
                return

    def failure_times(self, lives: Floats, horizon: float, last: bool = False) -> Floats:
        """When the output fails in each history. Of several waiting dependants, the first or the `last` goes first."""
        machine = self.machine
        going = np.arange(lives.shape[1])
        found, clock, lives = np.full(len(going), math.inf), np.zeros(len(going)), lives.copy()
        is_open, failed = (machine.facts.index((field, machine.shape.outputs[0])) for field in (OPEN, FAILED))
        bits = machine.start().repeat(len(going), axis=1)
        while len(going) and (moves := machine.moves(states := machine.load(bits))):
            self.spent += len(machine.facts) * (len(going) + OVERHEAD)
            if self.spent - self._spent_before > OVERRUN:
                raise NotApplicableError(f"A dynamic module of {len(lives):,} events takes too long to simulate.")
            moves = moves[::-1] if last else moves
            possible = unsliced([move.where for move in moves], len(going)).view(bool)
            chosen, wait = self._next(moves, possible, lives)
            clock += wait
            masks = sliced((chosen == np.arange(len(moves))[:, None]).view(np.uint8))
            machine.apply(states, [move._replace(where=mask) for move, mask in zip(moves, masks, strict=True)])
            bits = machine.store(states, len(going))
            in_time = (clock <= horizon) & (chosen >= 0)
            ended = in_time & (bits[failed] > 0)
            found[going[ended]] = clock[ended]
            kept = np.flatnonzero(in_time & (bits[is_open] > 0))
            going, clock, lives, bits = going[kept], clock[kept], lives.take(kept, axis=1), bits.take(kept, axis=1)
        return found

    def _next(self, moves: list[Move], possible: Flags, lives: Floats) -> tuple[np.ndarray, Floats]:
        """Each history's next move (-1 for none) and the wait for it, by which `lives` are shortened."""
        chosen, wait = np.full(lives.shape[1], -1), np.full(lives.shape[1], math.inf)
        forced = [place for place, move in enumerate(moves) if move.slot == FORCED]
        self._raced |= len(forced) > 1 and bool((possible[forced].sum(axis=0) > 1).any())
        ageing = []
        for place, (_, slot, _) in enumerate(moves):
            row, second = divmod(slot, 2)
            if slot == FORCED:
                own = np.zeros(1)
            elif self.sources[row].type is Leaf.COIN:
                own = np.where((lives[row] > 0) == second, 0, math.inf)
            else:
                speed = self.sources[row].dormancy if second else 1
                own = lives[row] / speed if second else lives[row]
                ageing.append((row, speed, place))
            sooner = (own < wait) & possible[place]
            np.putmask(chosen, sooner, place)
            np.putmask(wait, sooner, own)
        passed = np.where(chosen >= 0, wait, 0)
        for row, speed, place in ageing:
            lives[row] -= (passed * speed if speed != 1 else passed) * possible[place]
        return chosen, wait


class Trial:
    """Histories that are each run again without each of their failures, which shows what every source contributes."""

    def __init__(self, simulator: Simulator, values: Floats, horizon: float, boost: bool) -> None:
        self._values, self._horizon = values, horizon
        self._is_coin = np.array([node.type is Leaf.COIN for node in simulator.sources], bool)
        batches = []
        size = max(simulator.batch // max(len(values), 1), TRIAL_FROM)
        for lives, weights in simulator.histories(values, horizon, boost, size=size):
            ends = simulator.failure_times(lives, horizon)
            outcomes = np.zeros((1 + len(lives), size))
            outcomes[0] = ends <= horizon
            # A life that outlasted the output played no part.
            rows, columns = np.nonzero(lives <= np.minimum(ends, horizon))
            for first in range(0, len(rows), simulator.batch):
                row, column = rows[first : first + simulator.batch], columns[first : first + simulator.batch]
                without = lives.take(column, axis=1)
                without[row, np.arange(len(row))] = math.inf
                outcomes[1 + row, column] = outcomes[0, column] - (simulator.failure_times(without, horizon) <= horizon)
            batches.append((lives, weights, outcomes))
            if len(batches) * lives.size > BATCH:
                break
        lives, self._weights, self._outcomes = (np.concatenate(side, -1) for side in zip(*batches, strict=True))
        self._happens, self._lives = np.isfinite(lives).T.astype(float), np.where(np.isfinite(lives), lives, 0).T
        self._matters = np.abs(self._outcomes)

    def at(self, values: Floats) -> tuple[Floats, Floats] | None:
        """For each case, the output's probability and then what each source contributes to it, with their half-widths.

        Other rates and probabilities than the trial's own are reached by weighting. None if they lie too far off.
        """
        outcomes, count = self._outcomes, len(self._weights)
        means, halves = [], []
        for cases in blocks(values.shape[1], count):
            weights = self._weights[:, None] * self._ratios(values[:, cases])
            squares = weights**2
            if (weights.sum(axis=0) ** 2 < min(MIN_EFFECTIVE, count / 50) * squares.sum(axis=0)).any():
                return None
            means.append(mean := outcomes @ weights / count)
            halves.append(Z * np.sqrt(np.maximum(self._matters @ squares / count - mean**2, 0) / count))
        return np.hstack(means), np.hstack(halves)

    def _ratios(self, values: Floats) -> Floats:
        """Each history's likelihood in each case, over that in the trial's own."""
        both = np.column_stack([self._values, values])
        is_coin = self._is_coin[:, None]
        if_failed = np.log(np.maximum(both, 1e-300))
        if_not = np.where(is_coin, np.log(np.maximum(1 - both, 1e-300)), -both * self._horizon)
        if_failed, if_not, rates = (each[:, 1:] - each[:, :1] for each in (if_failed, if_not, both))
        return np.exp(self._happens @ (if_failed - if_not) + if_not.sum(axis=0) - self._lives @ rates)
