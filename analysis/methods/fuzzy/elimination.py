"""Exact inference by variable elimination, for many cases at once.

The pass up multiplies tables two at a time and sums each variable out when the last two that hold it meet. The pass
down differentiates that (Darwiche, "A differential approach to inference in Bayesian networks", 2003), which gives
every conditional and every marginal together.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from string import ascii_letters
from typing import NamedTuple

import numpy as np

from analysis.methods.fuzzy.network import MEMORY_BUDGET, Network, TooEntangledError
from analysis.methods.fuzzy.ordering import elimination_order
from analysis.methods.study import Floats

CASES = "Z"  # the last axis of every table; its length is 1 where the table is the same in all cases
BLOCK_CELLS = 1 << 21  # cases go through in blocks of about this many cells in all
MATRIX_WORK = 1_500  # from here on, a product repays the copying that turns it into one of matrices
WORKING_COPIES = 8  # of the largest table: its slope, its partner's, and their transposes


class Step(NamedTuple):
    """The product of two tables, with their axes and its own as letters."""

    first: int
    second: int
    first_axes: str
    second_axes: str
    axes: str
    work: int


class Slopes(NamedTuple):
    """Of a weighted sum over the top's states. Arrays are shaped (variables, states, cases), padded with zeros."""

    leaves: Floats  # the sum given each state of each leaf: its derivative by that state's probability
    joints: Floats  # the part of the sum in which each watched gate is in each state


class Elimination:
    """A plan for one network. Making it takes no memory to speak of, and refuses a network that would take too much.

    Priors are shaped (leaves, network.width, cases).
    """

    def __init__(self, network: Network, watched: Sequence[int] = (), budget: int = MEMORY_BUDGET) -> None:
        order = elimination_order(network, budget // (8 * WORKING_COPIES))
        if order is None:
            raise TooEntangledError(budget)
        self.network, self.watched = network, watched
        self._scopes = [(*inputs, variable) for variable, inputs in enumerate(network.inputs)]
        self._cells = [self._count(scope) for scope in self._scopes]
        self._steps: list[Step] = []
        self._smallest = list(range(len(network.sizes)))  # for each variable, the smallest table that holds it
        self._plan(order)
        cells = sum(self._cells) + WORKING_COPIES * max(self._cells)
        if 8 * cells > budget:
            raise TooEntangledError(budget)
        self._block = max(min(budget // (8 * cells), max(BLOCK_CELLS // cells, 64)), 1)
        self.work = sum(step.work for step in self._steps) + network.leaves * network.width  # of a pass, for one case

    def _count(self, scope: Sequence[int]) -> int:
        return math.prod(map(self.network.sizes.__getitem__, scope))

    def _plan(self, order: Sequence[int]) -> None:
        scopes, cells, top = self._scopes, self._cells, self.network.top
        holders: list[set[int]] = [set() for _ in scopes]
        for table, scope in enumerate(scopes):
            for variable in scope:
                holders[variable].add(table)
        holders[top].add(-1)  # as if held by one more table, so that it is never summed out
        for variable in (*order, top):
            waiting = sorted(holders[variable] - {-1}, key=lambda table: (cells[table], table))
            while len(waiting) > 1:
                first = waiting.pop(0)
                held = set(scopes[first])
                second = min(waiting[:8], key=lambda table: self._count([*held.union(scopes[table])]))
                waiting.remove(second)
                every = [*dict.fromkeys(scopes[second] + scopes[first])]
                product, scope = len(scopes), ()
                for each in every:
                    holders[each] -= {first, second}
                    if holders[each]:
                        holders[each].add(product)
                        scope += (each,)
                letter = dict(zip(every, ascii_letters[:-1], strict=False)).get
                axes = ["".join([letter(each, "") for each in of]) for of in (scopes[first], scopes[second], scope)]
                self._steps.append(Step(first, second, axes[0], axes[1], axes[2], self._count(every)))
                scopes.append(scope)
                cells.append(self._count(scope))
                for each in scope:
                    if cells[product] <= cells[self._smallest[each]]:
                        self._smallest[each] = product
                waiting.append(product)
                waiting.sort(key=cells.__getitem__)

    def top(self, priors: Floats) -> Floats:
        """The probability of each of the top's states, (states, cases)."""
        blocks = self._blocks(priors.shape[-1])
        return np.concatenate([self._up(priors[..., block], {})[-1] for block in blocks], axis=-1)

    def slopes(self, priors: Floats, weights: Mapping[int, Floats], joints: bool = True) -> Slopes:
        """Of the mean of the product of the weights, which are (states, cases) for the top and any other gates."""
        cases = max(values.shape[-1] for values in (priors, *weights.values()))
        widest = max((self.network.sizes[gate] for gate in self.watched), default=1)
        found = Slopes(np.zeros((*priors.shape[:2], cases)), np.zeros((joints * len(self.watched), widest, cases)))
        for block in self._blocks(cases):
            own = {gate: _of(values, block) for gate, values in weights.items()}
            seed = own.pop(self.network.top, np.ones((self.network.sizes[-1], 1)))
            self._down(self._up(_of(priors, block), own), seed, Slopes(*(each[..., block] for each in found)))
        return found

    def by_top(self, priors: Floats) -> Slopes:
        """P(top = q | leaf = s) and P(top = q, gate = s), each shaped (variables, s, q, cases)."""
        states, cases = self.network.sizes[-1], priors.shape[-1]
        tiled = priors if cases == 1 else np.tile(priors, states)
        found = self.slopes(tiled, {self.network.top: np.eye(states).repeat(cases, axis=1)})
        return Slopes(*(each.reshape(*each.shape[:2], states, cases) for each in found))

    def _blocks(self, cases: int) -> Iterator[slice]:
        return (slice(start, start + self._block) for start in range(0, max(cases, 1), self._block))

    def _up(self, priors: Floats, weights: Mapping[int, Floats]) -> list[Floats]:
        tables = [prior[:size] for prior, size in zip(priors, self.network.sizes, strict=False)]
        for gate, table in self.network.tables.items():
            tables.append(table[..., None] * weights[gate] if gate in weights else table[..., None])
        for first, second, first_axes, second_axes, axes, work in self._steps:
            tables.append(_product(tables[first], first_axes, tables[second], second_axes, axes, work))
        return tables

    def _down(self, tables: list[Floats], seed: Floats, found: Slopes) -> None:
        network = self.network
        read: dict[int, list[int]] = {}
        for place, gate in enumerate(self.watched[: len(found.joints)]):
            read.setdefault(self._smallest[gate], []).append(place)

        def keep(table: int, slope: Floats) -> None:
            if table < network.leaves:
                found.leaves[table, : len(slope)] = slope
            elif table >= len(network.sizes):
                slopes[table] = slope
            for place in read.get(table, ()):
                axes = ascii_letters[: slope.ndim - 1]
                own = axes[self._scopes[table].index(self.watched[place])]
                joint = np.einsum(f"{axes}{CASES},{axes}{CASES}->{own}{CASES}", tables[table], slope)
                found.joints[place, : len(joint)] = joint

        slopes: dict[int, Floats] = {}
        keep(len(tables) - 1, seed)
        for first, second, first_axes, second_axes, axes, work in reversed(self._steps):
            slope = slopes.pop(len(tables) - 1)
            tables.pop()
            if first in read or first not in network.tables:
                keep(first, _product(slope, axes, tables[second], second_axes, first_axes, work))
            if second in read or second not in network.tables:
                keep(second, _product(slope, axes, tables[first], first_axes, second_axes, work))


def _of(values: Floats, block: slice) -> Floats:
    return values if values.shape[-1] == 1 else values[..., block]


def _product(first: Floats, first_axes: str, second: Floats, second_axes: str, axes: str, work: int) -> Floats:
    """The product, summed over the axes that both tables have and the result has not."""
    if work < MATRIX_WORK:
        return np.einsum(f"{first_axes}{CASES},{second_axes}{CASES}->{axes}{CASES}", first, second)
    first_order, second_order, back, stacked, summed = _as_matrices(first_axes, second_axes, axes)
    left, right = first.transpose(first_order), second.transpose(second_order)
    rows, columns = left.shape[stacked : left.ndim - summed], right.shape[stacked + summed :]
    stack, inner = left.shape[1:stacked], math.prod(left.shape[left.ndim - summed :])
    left = left.reshape(len(left), math.prod(stack), -1, inner)
    right = right.reshape(len(right), math.prod(stack), inner, -1)
    return (left @ right if summed else left * right).reshape(-1, *stack, *rows, *columns).transpose(back)


@lru_cache(maxsize=4096)
def _as_matrices(first: str, second: str, result: str) -> tuple[list[int], list[int], list[int], int, int]:
    """How to transpose two tables into stacks of matrices and their product back, and how many axes stack and sum."""
    stacked = CASES + "".join(axis for axis in first if axis in second and axis in result)
    summed = "".join(axis for axis in first if axis not in result)
    rows = "".join(axis for axis in first if axis not in second)
    columns = "".join(axis for axis in second if axis not in first)
    return (
        [(first + CASES).index(axis) for axis in stacked + rows + summed],
        [(second + CASES).index(axis) for axis in stacked + summed + columns],
        [(stacked + rows + columns).index(axis) for axis in result + CASES],
        len(stacked),
        len(summed),
    )
