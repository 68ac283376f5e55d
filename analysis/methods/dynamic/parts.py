"""A block with the means to solve it: a Markov chain where one fits the budget, and simulation where none does.

Budgets count states and operations, never seconds, so that a result is the same on every machine.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence
from functools import cached_property, partial
from typing import Any, NamedTuple, TypeVar

import numpy as np

from analysis.methods.dynamic import markov
from analysis.methods.dynamic.blocks import Block, Shape
from analysis.methods.dynamic.chain import Chain, Flags, explore
from analysis.methods.dynamic.conflicts import has_race
from analysis.methods.dynamic.machine import Machine
from analysis.methods.dynamic.network import Leaf, Network
from analysis.methods.dynamic.simulation import Estimate, Simulator, Trial
from analysis.methods.dynamic.symmetry import Family, find_families
from analysis.methods.dynamic.values import chances, value_ends
from analysis.methods.study import Floats, NotApplicableError

T = TypeVar("T")


class Effort(NamedTuple):
    states: int
    simulation: float  # see Simulator


FULL, LIGHT, LAST = Effort(400_000, 5e8), Effort(60_000, 5e7), Effort(2_000, 5e6)
TOTAL = Effort(1_200_000, 5e9)  # for one study; after that each block gets LAST
JOINT_STATES, MAX_OUTPUTS, MAX_PATTERNS = 20_000, 10, 64  # for a block with several outputs
FOLD_FROM = 8  # leaves
MAX_SOLVE = 2e10  # multiplications, for one case over time
MAX_BATCH = 5e9  # and for many cases at one time
MAX_VALUES = 2e7
MAX_SEARCH = 1e10  # for all the searches of one study
FEW_CASES = 6


class SolverCache:
    """What all the parts of one study share: the network, its values, the budget, and all that is already solved."""

    def __init__(self, network: Network, seed: int = 0) -> None:
        self.network, self.seed = network, seed
        self.hours = float(network.tree.mission_time or 0)
        self.ends = value_ends(network.events)
        self._known: dict[Hashable, Any] = {}
        self._too_large: dict[Hashable, int] = {}
        self._states_left, self._simulation_left = TOTAL
        self._simulators: list[Simulator] = []
        self.search_left = MAX_SEARCH

    def once(self, key: Hashable, compute: Callable[[], T]) -> T:
        if key not in self._known:
            self._known[key] = compute()
        return self._known[key]

    def over_time(self, parts: Sequence["Part"], values: Floats, times: Floats, side: int) -> list[Floats]:
        """Each part's patterns' probabilities, (patterns, times), for one case. Parts of one shape go together."""
        keys: list[Hashable] = []
        unsolved: dict[Chain, dict[Hashable, Floats]] = defaultdict(dict)
        for part in parts:
            own = values[part.block.rows]
            chain = part.chain_for(own)
            keys.append(key := (part.machine, own.tobytes(), times.tobytes(), side * part.has_sides))
            if chain is None or chain.has_choices:
                self._known[key] = part.over_time(own, times, side)
            elif key not in self._known:
                unsolved[chain][key] = own
        for chain, cases in unsolved.items():
            solved = markov.distribution(chain, np.column_stack(list(cases.values())), times)
            self._known.update(zip(cases, solved.swapaxes(0, 1), strict=True))
        return [self._known[key] for key in keys]

    def machine(self, shape: Shape) -> Machine:
        return self.once(shape, lambda: Machine(shape))

    def chain(self, machine: Machine, limit: int, families: tuple[Family, ...] = ()) -> Chain | None:
        key, limit = (machine, families), min(limit, max(self._states_left, LAST.states))
        if key not in self._known and limit > self._too_large.get(key, 0):
            chain = explore(machine, limit, families)
            self._states_left -= chain.states if chain else limit
            if chain:
                self._known[key] = chain
            else:
                self._too_large[key] = limit
        return self._known.get(key)

    def simulator(self, machine: Machine, work: float) -> Simulator:
        work = min(work, max(self._simulation_left, LAST.simulation))
        self._simulation_left -= work
        self._simulators.append(Simulator(machine, self.seed, work))
        return self._simulators[-1]

    @property
    def simulation_spent(self) -> float:
        """This can pass what was granted, as every simulation finishes at least one batch."""
        return sum(simulator.spent for simulator in self._simulators)


class Part:
    """Values are (sources, cases). A *side* is 0 or 1: the low or high end of what order or sampling leaves open."""

    def __init__(self, cache: SolverCache, block: Block, effort: Effort, alike: bool) -> None:
        self.cache, self.block, self.effort = cache, block, effort
        self.machine = cache.machine(block.shape)
        self.sources = [block.shape.nodes[index] for index in block.shape.sources]
        self.ends = cache.ends[block.rows]
        self.is_joint = len(block.shape.outputs) > 1
        self.has_lives = any(node.type is Leaf.LIFE for node in self.sources)
        self.estimates: list[Estimate] = []  # the simulations that its probability came from
        self.is_rough = False  # the best order changes too often to be followed exactly
        self._trial: Trial | None = None
        self._families: tuple[Family, ...] = ()
        self.chain = None if self.has_lives else self._first_chain(alike)
        self.has_sides = self.chain is None or self.chain.has_choices

    def _first_chain(self, alike: bool) -> Chain | None:
        if self.is_joint:
            fits = len(self.block.outputs) <= MAX_OUTPUTS
            chain = self.cache.chain(self.machine, JOINT_STATES) if fits else None
            return chain if chain and not chain.has_choices and len(chain.patterns) <= MAX_PATTERNS else None
        if not alike:
            return self.cache.chain(self.machine, LIGHT.states)
        if len(self.machine.leaves) >= FOLD_FROM:
            values = tuple(map(tuple, self.ends.tolist()))
            self._families = self.cache.once(
                (self.machine, "alike", values), lambda: find_families(self.block.shape, values)
            )
        chain = self.cache.chain(self.machine, self.effort.states, self._families)
        return chain if chain and self._cost(chain, self.ends[:, 1:]) <= MAX_SOLVE / 10 else None

    def _cost(self, chain: Chain, values: Floats) -> float:
        return markov.cost(chain, values, np.array([self.cache.hours]))

    @cached_property
    def unfolded(self) -> Chain | None:
        """A chain that holds for any values, and not only for those that keep like parts alike."""
        chain = self.cache.chain(self.machine, LIGHT.states) if self.chain and self._families else self.chain
        self.has_sides |= chain is not None and chain.has_choices
        return chain

    @property
    def has_race(self) -> bool:
        """Whether two gates can want one spare at once. The machine gives it to the first, but either could get it."""
        return self.cache.once((self.machine, "race"), lambda: has_race(self.block.shape.nodes))

    @property
    def patterns(self) -> Flags:
        return self.chain.patterns if self.chain else np.array([[True], [False]])

    def over_time(self, values: Floats, times: Floats, side: int) -> Floats:
        """Each pattern's probability, (patterns, times), for one case of a part that `has_sides`."""
        key = self.machine, values.tobytes(), times.tobytes()
        if chain := self.chain_for(values):
            found = self._extreme(chain, values, times, side)
            self.is_rough |= not found.exact
            return np.stack([found.probability, 1 - found.probability])
        estimate = self.cache.once((*key, "simulated"), lambda: self._simulator(self.effort).probability(values, times))
        self.estimates.append(estimate)
        return np.stack([estimate.ends[side], 1 - estimate.ends[side]])

    def chain_for(self, values: Floats) -> Chain | None:
        return self.unfolded if self._families and not self._keeps_families(values) else self.chain

    def uncertain_rows(self) -> list[list[int]]:
        """The rows that have an interval, in groups that can vary without unfolding the chain."""
        groups = defaultdict(list)
        for row, (low, high) in zip(self.block.rows, self.ends.tolist(), strict=True):
            if low < high:
                groups[(low, high) if self._families else row].append(row)
        return list(groups.values())

    def _keeps_families(self, values: Floats) -> bool:
        value_of = dict(zip(self.block.shape.sources, values.tolist(), strict=True))
        return all(len({tuple(map(value_of.get, part)) for part in family}) == 1 for family in self._families)

    def _extreme(self, chain: Chain, values: Floats, times: Floats, side: int) -> markov.Extreme:
        key = chain, values.tobytes(), times.tobytes(), side
        return self.cache.once(key, lambda: markov.extreme(chain, values, times, side))

    def _simulator(self, effort: Effort) -> Simulator:
        return self.cache.simulator(self.machine, effort.simulation)

    def mean_time(self, values: Floats) -> tuple[float, float, Estimate | None]:
        """The least and greatest mean time to the output's failure over those cases that the chain holds for."""
        if self.chain:
            values = values[:, [self._keeps_families(case) for case in values.T]]
            least = markov.mean_time(self.chain, values, 0)
            most = markov.mean_time(self.chain, values, 1) if self.chain.has_choices else least
            return float(least.min()), float(most.max()), None
        found = [self._simulator(self.effort).mean_time(case) for case in values.T]
        return min(each.ends[0] for each in found), max(each.ends[1] for each in found), found[0]

    def batch_cost(self, values: Floats, times_over: float = 1) -> float:
        """The work of solving these cases by a chain, so many times over. Infinite if there is no chain for them."""
        if self.unfolded is None or values.size * times_over > MAX_VALUES:
            return math.inf
        return self._cost(self.unfolded, values) * times_over

    def varied(self, values: Floats, side: int) -> Floats:
        """Each pattern's probability at the end of the mission, (patterns, cases), under one order of dependants."""
        chain, times = self.unfolded, np.array([self.cache.hours])
        assert chain, "batch_cost says whether there is one"
        taken = self._extreme(chain, self.ends[:, 1], times, side).taken if chain.has_choices else None
        return markov.distribution(chain, values, times, taken)[:, :, 0]

    def vary_each(self, base: Floats, others: list[Floats], side: int | None) -> tuple[Floats, list[Floats], bool]:
        """The patterns' probabilities, their changes as each source alone takes its other value, and if simulated.

        Changes are (sources, patterns, cases). With no `side`, the worst order and the simulation's mean are taken.
        """
        variants = sum(int((other != base).sum()) for other in others) / base.shape[1]
        if self.batch_cost(base, 1 + variants) > MAX_BATCH:
            return *self._simulate_each(base, others, side), True
        differs = [np.nonzero(other != base) for other in others]
        cases = [base]
        for other, (rows, columns) in zip(others, differs, strict=True):
            cases.append(base[:, columns])
            cases[-1][rows, np.arange(len(rows))] = other[rows, columns]
        solved = self.varied(np.hstack(cases), 1 if side is None else side)
        at_base, *moved = np.split(solved, np.cumsum([each.shape[1] for each in cases[:-1]], dtype=int), axis=1)
        changes = [np.zeros((len(base), *at_base.shape)) for _ in others]
        for change, after, (rows, columns) in zip(changes, moved, differs, strict=True):
            before = at_base[:, columns]
            change[rows, :, columns] = np.where(np.abs(after - before) > 1e-13 * before, after - before, 0).T
        return at_base, changes, False

    def _simulate_each(self, base: Floats, others: list[Floats], side: int | None) -> tuple[Floats, list[Floats]]:
        """A source's contribution is taken to be in proportion to its own probability."""
        mean, half = self._trial_at(base)
        gone = mean[1:] + half[1:] * (0 if side is None else 2 * side - 1)
        gone = np.where((mean[1:] >= 0) & (gone < 0), 0, np.minimum(gone, mean[0]))
        own, *moved = (
            chances(self.sources, each, np.array([self.cache.hours]))[0, :, :, 0] for each in (base, *others)
        )
        changes = [gone * (np.divide(other, own, out=np.ones_like(own), where=own > 0) - 1) for other in moved]
        failed = np.minimum(mean[0], 1)
        return np.stack([failed, 1 - failed]), [np.stack([change, -change], axis=1) for change in changes]

    def _trial_at(self, values: Floats) -> tuple[Floats, Floats]:
        def trial(own: Floats, boost: bool) -> Trial:
            simulator = self._simulator(self.effort)
            return Trial(simulator, own, self.cache.hours, boost or simulator.is_rare(own, self.cache.hours))

        def own_trial(case: Floats) -> tuple[Floats, Floats] | None:
            return trial(case, boost=False).at(case[:, None])

        found = []
        if not self.is_joint and values.shape[1] <= FEW_CASES:
            found = [
                self.cache.once((self.machine, case.tobytes(), "trial"), partial(own_trial, case)) for case in values.T
            ]
        elif not self.is_joint and not self.has_lives:
            # One trial, aimed at the middle of the cases, serves for as long as the cases stay near it.
            found = [self._trial.at(values) if self._trial else None]
            if not found[0]:
                self._trial = trial(np.maximum(0.99 * values.mean(axis=1), 1e-6), boost=True)
                found = [self._trial.at(values)]
        if not found or not all(found):
            raise NotApplicableError(
                f"A dynamic module of {len(self.sources):,} events is too large to solve for {values.shape[1]:,} cases."
            )
        means, halves = zip(*filter(None, found), strict=True)
        return np.hstack(means), np.hstack(halves)
