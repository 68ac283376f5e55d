"""Exact ranges for trees with too many corners to list, module by module.

All that the rest of the tree sees of an independent module is the distribution of its root, and it is linear in that.
So of all the corners inside the module, only those on the convex hull of that distribution can give an extreme above.
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from analysis.methods.fuzzy.cuts import Cut
from analysis.methods.fuzzy.elimination import Elimination
from analysis.methods.fuzzy.network import Network
from analysis.methods.modules import find_modules
from analysis.methods.study import Floats

MOST_CELLS = 1 << 22  # in one array
MOST_KEPT = 1 << 16  # cells, for one module's vertices
FEW_POINTS = 16
MOST_DIMENSIONS = 3  # beyond, a hull has about as many vertices as there are points
FLAT = 1e-12
HULL_WORK = 200_000, 60  # to start one and for each point, in multiplications
STEP_WORK = 30_000


class OverBudgetError(Exception):
    pass


class Module(NamedTuple):
    root: int
    leaves: list[int]  # events, and the roots of the modules just below
    gates: list[int]  # with the root last


class Hulls:
    """Spends at most `work` multiplications, over all the cuts that it is asked for."""

    def __init__(self, network: Network, work: float) -> None:
        self._network, self.work = network, work
        self._modules = list(_modules(network))
        self._above = {leaf: module for module in self._modules for leaf in module.leaves}
        self._tables: dict[int, dict[int, Floats]] = {}

    def gates(self, cut: Cut) -> tuple[dict[int, Floats], dict[int, Floats]]:
        """The range of each state, (2, states), for each gate that the budget reaches, and the modules' vertices."""
        sizes = self._network.sizes
        points = {leaf: cut.corners(leaf)[: sizes[leaf]] for leaf in range(self._network.leaves)}
        ranges = {}
        for module in self._modules:
            if all(leaf in points for leaf in module.leaves):
                try:
                    for gate in module.gates:
                        ranges[gate] = _ends(found := self._spread(module, gate, points))
                    points[module.root] = self._vertices(found, module.root)
                except OverBudgetError:
                    continue
        return ranges, points

    def given(self, points: Mapping[int, Floats]) -> Floats:
        """The range of P(top = q | event = s), (2, events, s, q), from the vertices that `gates` found."""
        network = self._network
        if network.top not in points:
            raise OverBudgetError
        ranges = np.zeros((2, network.leaves, network.width, network.sizes[-1]))
        for event in range(network.leaves):
            for state, certain in enumerate(np.eye(network.sizes[event])):
                node, found = event, certain[:, None]
                while module := self._above.get(node):
                    own = {leaf: points[leaf] for leaf in module.leaves} | {node: found}
                    node, found = module.root, self._vertices(self._spread(module, module.root, own), module.root)
                ranges[:, event, state] = _ends(found)
        return ranges

    def _spend(self, work: float, cells: float = 0) -> None:
        if work > self.work or cells > MOST_CELLS:
            raise OverBudgetError
        self.work -= work

    def _spread(self, module: Module, gate: int, points: Mapping[int, Floats]) -> Floats:
        """The gate's distribution for every choice of a vertex for each leaf, (states, choices)."""
        factors = [points[leaf] for leaf in module.leaves]
        cells = self._network.sizes[gate] * math.prod(max(factor.shape) for factor in factors)
        self._spend(STEP_WORK + 5 * cells, cells)
        if module.root not in self._tables:
            self._tables[module.root] = self._tabulate(module)
        values = self._tables[module.root][gate]
        for factor in factors:  # the leaf's axis is the first, and its vertices become the last
            values = values.reshape(len(factor), -1).T @ factor
        return values.reshape(self._network.sizes[gate], -1)

    def _tabulate(self, module: Module) -> dict[int, Floats]:
        """Each gate's distribution given the states of all the module's leaves."""
        if len(module.gates) == 1:
            return {module.root: self._network.tables[module.root]}
        part = self._network.part(module.leaves, module.gates)
        shape = part.sizes[: part.leaves]
        self._spend(0, math.prod(shape) * len(part.sizes) * max(part.sizes))
        solver = Elimination(part, range(part.leaves, len(part.sizes)))
        self._spend(3 * solver.work * math.prod(shape))
        states = np.indices(shape).reshape(part.leaves, 1, -1)
        joints = solver.slopes((states == np.arange(part.width)[:, None]).astype(float), {}).joints
        return {gate: own[: self._network.sizes[gate]].T for gate, own in zip(module.gates, joints, strict=True)}

    def _vertices(self, points: Floats, root: int) -> Floats:
        """Those of the points that span their convex hull, and perhaps a few more."""
        if root == self._network.top:
            return _ends(points).T  # nothing builds on the top, so its ends will do
        if points.shape[1] > FEW_POINTS:
            points = self._hull(points)
        if points.size > MOST_KEPT:
            raise OverBudgetError
        return points

    def _hull(self, points: Floats) -> Floats:
        self._spend(HULL_WORK[0] + HULL_WORK[1] * points.shape[1])
        # Each degree is scaled to its own span, so that a rare one keeps its shape beside a common one.
        low, high = _ends(points[1:])
        varying = high - low > 1e-14 * high
        scaled = ((points[1:].T - low)[:, varying]) / (high - low)[varying]
        if not varying.any():
            return points[:, :1]
        axes, spreads, _ = np.linalg.svd(scaled - scaled.mean(axis=0), full_matrices=False)
        axes = axes[:, spreads > FLAT * spreads[0]]
        if axes.shape[1] == 1:
            return points[:, [axes.argmin(), axes.argmax()]]
        if axes.shape[1] > MOST_DIMENSIONS:
            return points
        from scipy.spatial import ConvexHull, QhullError  # slow to load, and most trees never get here

        try:
            return points[:, ConvexHull(axes).vertices]
        except QhullError:
            return points


def _ends(points: Floats) -> Floats:
    return np.array([points.min(axis=1), points.max(axis=1)])


def _modules(network: Network) -> Iterable[Module]:
    roots = find_modules(network.top, network.inputs.__getitem__)
    bounds = {*range(network.leaves), *roots}
    for root in roots:
        leaves: dict[int, None] = {}
        gates, waiting = {root}, [root]
        while waiting:
            inputs: Sequence[int] = network.inputs[waiting.pop()]
            leaves |= dict.fromkeys(child for child in inputs if child in bounds)
            waiting += (inner := [child for child in inputs if child not in bounds and child not in gates])
            gates.update(inner)
        yield Module(root, list(leaves), sorted(gates))
