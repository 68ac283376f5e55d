"""The order in which to multiply a network's tables, two at a time, and what that is predicted to cost.

A plan is a binary tree over the leaves. It starts from the order of least fill, and is improved by simulated annealing
on rotations of that tree (Kalachev, Panteleev and Yung, "Multi-tensor contraction for XEB verification of quantum
circuits", 2021). Where tables would still pass the memory budget, some values are *sliced*: fixed each way in turn.

Sets of axes are the bits of an integer. Costs are in about a nanosecond each, but they are counted and never timed, so
every machine makes the same plan.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator

import numpy as np

from analysis.methods.static.elimination.network import Network

MAX_WIDTH = 24  # axes of one table: 134 MB
STEP_COST = 15_000  # Python's share of one product
REPEATED = 0.1  # the share of the small products that each slice does again
MOVE_COST = 4000  # of trying one rotation
HOT, WARM, COLD = 0.3, 0.1, 0.03
DEAREST, OTHERS = 0.08, 0.04  # the shares of the products that a sweep takes
FEWEST = 40  # and so many more of the dearest
MAX_SLICED = 14

_POWERS = [2.0**power for power in range(1000)]


def bits(axes: int) -> Iterator[int]:
    while axes:
        yield (axes & -axes).bit_length() - 1
        axes &= axes - 1


class Plan:
    """Tables are numbered from the leaves on, and the last is the result. `pairs` holds the two factors of each."""

    def __init__(self, network: Network, order: Iterable[int], seed: int = 0) -> None:
        """`order` holds every axis."""
        self.network = network
        self.axes = [sum([1 << axis for axis in leaf.axes]) for leaf in network.leaves]
        self.pairs: list[list[int]] = [[] for _ in network.leaves]
        self.sliced: list[int] = []
        self._rng = np.random.default_rng(seed)
        self._join(order)

    def _join(self, order: Iterable[int]) -> None:
        """For each axis in turn, multiply the tables that hold it, smallest first."""
        scopes = [set(leaf.axes) for leaf in self.network.leaves]
        holders = defaultdict(set)
        for table, scope in enumerate(scopes):
            for axis in scope:
                holders[axis].add(table)
        for summed in order:
            waiting = sorted(holders[summed], key=lambda table: (len(scopes[table]), table))
            while len(waiting) > 1:
                first = waiting.pop(0)
                second = min(waiting[:8], key=lambda table: len(scopes[first] | scopes[table]))
                waiting.remove(second)
                product, pair, scope = len(scopes), {first, second}, set()
                for axis in scopes[first] | scopes[second]:
                    holders[axis] -= pair
                    if holders[axis]:
                        holders[axis].add(product)
                        scope.add(axis)
                scopes.append(scope)
                self.axes.append(sum([1 << axis for axis in scope]))
                self.pairs.append([first, second])
                waiting.insert(0, product)
                waiting[:16] = sorted(waiting[:16], key=lambda table: len(scopes[table]))

    @property
    def products(self) -> range:
        return range(len(self.network.leaves), len(self.pairs))

    @property
    def width(self) -> int:
        """The most axes that any table has while it is worked on."""
        return max(self._width(product) for product in self.products)

    @property
    def cost(self) -> float:
        """Of one case, if the plan is within MAX_WIDTH."""
        slices = 2 ** len(self.sliced)
        return sum(self._costs()) * slices + STEP_COST * len(self.products) * (1 + REPEATED * (slices - 1))

    @property
    def sweep_cost(self) -> int:
        return int(MOVE_COST * (FEWEST + (DEAREST + OTHERS) * len(self.products)))

    def _width(self, product: int) -> int:
        first, second = self.pairs[product]
        one, other, result = self.axes[first], self.axes[second], self.axes[product]
        joined = (one & other & result & self.network.tallies).bit_count()
        return max(result.bit_count(), min(one.bit_count(), other.bit_count()) + joined)

    def _costs(self) -> list[float]:
        axes, tallies = self.axes, self.network.tallies
        return [
            _cost(axes[pair[0]], axes[pair[1]], axes[product], tallies) if pair else 0
            for product, pair in enumerate(self.pairs)
        ]

    def anneal(self, sweeps: int, start: float = HOT) -> None:
        """Offer each product, `sweeps` times, to turn (a b) c into (a c) b. Keeps the plan as it was if that is better.

        A turn is judged by the ratio of the two products' costs, so that small tables get into good shape too.
        """
        axes, pairs, tallies = self.axes, self.pairs, self.network.tallies
        before = self.cost, axes.copy(), [pair.copy() for pair in pairs]
        costs = self._costs()
        for temperature in np.linspace(start**0.5, COLD**0.5, sweeps) ** 2:
            products = self._draw(costs)
            choices = self._rng.integers(4, size=len(products)).tolist()
            tolerances = ((1 - self._rng.random(len(products))) ** -temperature).tolist()
            for outer, choice, tolerance in zip(products, choices, tolerances, strict=True):
                outer_pair, side, turn = pairs[outer], choice & 1, choice >> 1
                if not pairs[outer_pair[side]]:
                    side ^= 1
                inner = outer_pair[side]
                inner_pair = pairs[inner]
                if not inner_pair:
                    continue
                rising, sinking = inner_pair[turn], outer_pair[side ^ 1]
                a, b, c, result = axes[inner_pair[turn ^ 1]], axes[rising], axes[sinking], axes[outer]
                between = (a | c) & (b | result)
                inner_cost, outer_cost = _cost(a, c, between, tallies), _cost(between, b, result, tallies)
                if inner_cost + outer_cost <= (costs[inner] + costs[outer]) * tolerance:
                    inner_pair[turn], outer_pair[side ^ 1] = sinking, rising
                    axes[inner], costs[inner], costs[outer] = between, inner_cost, outer_cost
        if before[0] < self.cost:
            _, self.axes, self.pairs = before

    def _draw(self, costs: list[float]) -> list[int]:
        """The products of one sweep: the dearest, where the gain is, and a few of the rest."""
        own = np.array(costs[self.products.start :])
        least = np.sort(own)[-FEWEST - int(DEAREST * len(own)) :][0]
        drawn = (own >= least) | (self._rng.random(len(own)) < OTHERS)
        return (np.flatnonzero(drawn) + self.products.start).tolist()

    def slice(self, sweeps: int, most_cost: float) -> bool:
        """Slice until every table fits, annealing after each value. False if the cost passes `most_cost` first."""
        while self.width > MAX_WIDTH:
            shares: Counter[int] = Counter()
            costs = self._costs()
            for product in sorted(self.products, key=lambda product: -costs[product])[:200]:
                first, second = self.pairs[product]
                weight = costs[product] * (2 if self._width(product) > MAX_WIDTH else 1)
                for axis in bits((self.axes[first] | self.axes[second]) & ~self.network.tallies):
                    shares[axis] += int(weight)
            if not shares or len(self.sliced) == MAX_SLICED or self.cost > most_cost:
                return False
            self.sliced.append(shares.most_common(1)[0][0])
            self.axes = [axes & ~(1 << self.sliced[-1]) for axes in self.axes]
            self.anneal(sweeps, WARM)
        return True


def _cost(one: int, other: int, result: int, tallies: int) -> float:
    """The multiplications, the result, the smaller factor with its tallies doubled, and the calls to BLAS."""
    kept = one & other & result
    cost = 3 * _POWERS[result.bit_count()]
    if not kept:
        return cost + _POWERS[(one | other).bit_count()] / 16
    joined = (kept & tallies).bit_count()
    cost += _POWERS[(one | other).bit_count() + joined] / 16 + 16 * _POWERS[kept.bit_count() - joined]
    return cost + 6 * _POWERS[min(one.bit_count(), other.bit_count()) + joined] if joined else cost
