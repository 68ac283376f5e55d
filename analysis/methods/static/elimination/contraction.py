"""Carrying out a plan as products of matrices. Nothing is subtracted, so tiny probabilities keep their digits."""

from functools import cache
from typing import NamedTuple

import numpy as np
from threadpoolctl import ThreadpoolController

from analysis.methods.static.bdd.circuit import NEAR_ONE
from analysis.methods.static.elimination.plan import Plan
from analysis.methods.static.elimination.tables import BLOCK_AXES, Pool
from analysis.methods.study import Floats

# Where both factors have a tally that goes on, the smaller is made an operator from the larger's tally to the
# product's. These are indexed by the product's tally, the larger's and the smaller's.
_AND = np.array([[[1.0, 1], [1, 0]], [[0, 0], [0, 1]]])
_OPERATORS = {  # by whether the larger awaits the tally, and whether the smaller does
    (0, 0): _AND.reshape(4, 2),
    (1, 0): _AND.transpose(1, 0, 2).reshape(4, 2),
    (0, 1): _AND.transpose(1, 2, 0).reshape(4, 2),
}
KEPT_AXES = 16  # a table of so many is kept from one slice to the next

_libraries = cache(ThreadpoolController)


class Step(NamedTuple):
    """The larger factor is transposed to (stack, summed, rows), and the smaller to (stack, columns, summed)."""

    result: int
    larger: int
    smaller: int
    larger_order: list[int]
    smaller_order: list[int]
    stack: int
    summed: int
    joined_first: list[int]  # the smaller's axes, with the tallies that go on in front
    operators: list[Floats]


class Contraction:
    """Gives a formula's probability as a `Circuit` does, one case at a time."""

    def __init__(self, plan: Plan) -> None:
        self._network, self._sliced = plan.network, plan.sliced
        self._steps = _steps(plan)
        self._depends, self._kept = _dependence(plan, self._steps)
        self._pool = Pool()

    def evaluate(self, given: Floats) -> Floats:
        """The root's chances, (2, 1, cases), from the variables', (2, variables, cases)."""
        result = np.empty((2, 1, given.shape[2]))
        negated = self._network.negated
        with _libraries().limit(limits=1):  # more threads would spin between products, and take the site's cores
            for case, chances in enumerate(given.T):
                probability = self._sum(chances, not negated)
                complement = self._sum(chances, negated) if probability > NEAR_ONE else 1 - probability
                result[:, 0, case] = probability, complement
        return result

    def _sum(self, chances: Floats, value: bool) -> float:
        """The probability that the last gate has this value."""
        chances = np.vstack([chances, [value, not value]])
        leaves = self._network.leaves
        whole = [leaf.table if leaf.variable is None else leaf.table @ chances[leaf.variable] for leaf in leaves]
        tables = dict(enumerate(whole))
        total = 0.0
        for state in range(1 << len(self._sliced)):
            fixed = {axis: state >> place & 1 for place, axis in enumerate(self._sliced)}
            changed = state ^ (state - 1)  # at the start, every bit
            for table, leaf in enumerate(leaves if fixed else ()):
                if self._depends[table] & changed:
                    tables[table] = whole[table][tuple([fixed.get(axis, slice(None)) for axis in leaf.axes])]
            for step in self._steps:
                if self._depends[step.result] & changed:
                    tables[step.result] = self._multiply(step, tables)
            total += tables[self._steps[-1].result].item()
        return total

    def _multiply(self, step: Step, tables: dict[int, Floats]) -> Floats:
        pool = self._pool

        def take(table: int) -> Floats:
            return tables[table] if table in self._kept else tables.pop(table)

        smaller = take(step.smaller)
        if step.operators:
            smaller = pool.transposed(smaller, step.joined_first)
            for done, operator in enumerate(step.operators):
                smaller = smaller.reshape(4**done, 2, -1)
                smaller = np.matmul(operator, smaller, out=pool.empty(4**done, 4, smaller.shape[2]))
        smaller = pool.transposed(smaller, step.smaller_order).reshape(step.stack, -1, step.summed)
        larger = pool.transposed(take(step.larger), step.larger_order).reshape(step.stack, step.summed, -1)
        result = pool.empty(step.stack, smaller.shape[1], larger.shape[2])
        return (np.matmul if step.summed > 1 else np.multiply)(smaller, larger, out=result)


def _dependence(plan: Plan, steps: list[Step]) -> tuple[list[int], set[int]]:
    """For each table, the sliced values on whose change it is made again, as bits; and the tables that are kept.

    One more bit stands for the start. A table that is not kept is made whenever the product above it is.
    """
    bit_of = {axis: 1 << place for place, axis in enumerate(plan.sliced)}
    start = 1 << len(plan.sliced)
    depends = [start + sum([bit_of.get(axis, 0) for axis in leaf.axes]) for leaf in plan.network.leaves]
    kept = set(range(len(depends)))
    depends += [0] * len(steps)
    for step in steps:
        depends[step.result] = depends[step.larger] | depends[step.smaller]
    for step in reversed(steps):
        for factor in (step.larger, step.smaller):
            if depends[factor] != depends[step.result] and plan.axes[factor].bit_count() <= KEPT_AXES:
                kept.add(factor)
            else:
                depends[factor] = depends[step.result]
    return depends, kept


def _steps(plan: Plan) -> list[Step]:
    leaves, tallies = plan.network.leaves, plan.network.tallies
    layouts = {table: [axis for axis in leaf.axes if axis not in plan.sliced] for table, leaf in enumerate(leaves)}
    awaits = {table: leaf.awaits for table, leaf in enumerate(leaves)}
    above = {table: product for product in plan.products for table in plan.pairs[product]}
    steps = []
    for result in _schedule(plan):
        smaller, larger = sorted(plan.pairs[result], key=lambda table: len(layouts[table]))
        small, large, kept = layouts.pop(smaller), layouts.pop(larger), plan.axes[result]
        shared = [axis for axis in large if axis in small]
        joined = [axis for axis in shared if (kept & tallies) >> axis & 1]
        stack = [axis for axis in shared if kept >> axis & 1 and axis not in joined]
        summed = [axis for axis in shared if axis not in stack]
        rows = [axis for axis in large if axis not in shared]
        columns = [axis for axis in small if axis not in shared]
        if kept.bit_count() > BLOCK_AXES:
            rows, columns = (_soonest_first(axes, result, plan, above) for axes in (rows, columns))
        operators = [_OPERATORS[awaits[larger] >> axis & 1, awaits[smaller] >> axis & 1] for axis in joined]
        others = [axis for axis in small if axis not in joined]
        doubled = [each for axis in joined for each in (~axis, axis)] + others  # ~axis is the product's tally
        steps.append(
            Step(
                result,
                larger,
                smaller,
                list(map(large.index, stack + summed + rows)),
                list(map(doubled.index, stack + [~axis for axis in joined] + columns + summed)),
                1 << len(stack),
                1 << len(summed),
                list(map(small.index, joined + others)),
                operators,
            )
        )
        layouts[result], awaits[result] = stack + joined + columns + rows, awaits[smaller] | awaits[larger]
    return steps


def _soonest_first(axes: list[int], table: int, plan: Plan, above: dict[int, int]) -> list[int]:
    """By the product that next works on each. The last axes then stay put, and later transposes copy long runs."""
    met: dict[int, None] = {}
    while table in above and len(met) < len(axes):
        table = above[table]
        first, second = plan.pairs[table]
        met |= {axis: None for axis in axes if (plan.axes[first] & plan.axes[second]) >> axis & 1}
    return list(met)


def _schedule(plan: Plan) -> list[int]:
    """The products, each after its factors, and the factor that needs more memory first (Sethi and Ullman, 1970)."""

    def walk(needs: list[int]) -> list[int]:
        order, stack = [], [plan.products[-1]]
        while stack:
            table = stack.pop()
            if plan.pairs[table]:
                order.append(table)
                stack += sorted(plan.pairs[table], key=needs.__getitem__, reverse=True)
        return order[::-1]

    sizes = [1 << axes.bit_count() for axes in plan.axes]
    extra = [0] * len(sizes)  # what making a table takes beyond its own size
    for table in walk(extra):
        first, second = sorted(plan.pairs[table], key=extra.__getitem__, reverse=True)
        peak = sizes[first] + max(extra[first], sizes[second] + max(extra[second], sizes[table]))
        extra[table] = peak - sizes[table]
    return walk(extra)
