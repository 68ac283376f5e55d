"""Variable orders to try. The order decides a diagram's size, and no one rule wins on every tree."""

from collections import Counter
from collections.abc import Iterator
from functools import cached_property, reduce
from operator import or_

import numpy as np

from analysis.methods.least_fill import HOPELESS, Graph, least_fill
from analysis.methods.static.bdd.formula import Formula

Order = tuple[int, ...]

FORCE_ROUNDS = 30
WINDOW = 32  # of a wide gate's inputs, so many are ranked again at each step
CROWDED = 20


class Orders:
    """The orders of one formula, each worked out when it is first asked for."""

    NAMES = "nearest_first", "separators_first", "drawn_together"

    def __init__(self, formula: Formula) -> None:
        self._variables = formula.variables
        self._inputs: list[list[int]] = [[] for _ in range(formula.variables)]
        self._inputs += [[literal >> 1 for literal in gate.inputs] for gate in formula.gates]
        self._roots = [root >> 1 for root in formula.roots]
        self._cliques = [node for node, gate in enumerate(formula.gates, formula.variables) if gate.is_table]
        self._removed: dict[int, set[int]] = {}
        self._width = 0

    def __getitem__(self, name: str) -> Order:
        return getattr(self, name)

    @cached_property
    def nearest_first(self) -> Order:
        """Always enter the input with the least share of its variables still to place, so what is begun ends soon."""
        inputs = self._inputs
        uses = Counter([node for below in inputs for node in below])
        supports: list[int] = []  # each node's variables, as bits
        for node, below in enumerate(inputs):
            supports.append(reduce(or_, map(supports.__getitem__, below)) if below else 1 << node)
        sizes = [support.bit_count() for support in supports]
        unplaced = reduce(or_, map(supports.__getitem__, self._roots))

        def rank(node: int) -> tuple[float, int, int]:
            return (supports[node] & unplaced).bit_count() / sizes[node], -uses[node], sizes[node]

        order, stack = [], [self._roots[::-1]]
        while stack:
            if not (waiting := stack[-1]):
                stack.pop()
                continue
            waiting.remove(node := min(waiting[:WINDOW], key=rank))
            if not supports[node] & unplaced:
                continue
            if inputs[node]:
                stack.append(sorted(inputs[node], key=rank))
            else:
                order.append(node)
                unplaced ^= supports[node]
        return tuple(order)

    @cached_property
    def _graph(self) -> Graph:
        graph: Graph = {node: set(below) for node, below in enumerate(self._inputs)}
        for node, below in enumerate(self._inputs):
            for child in below:
                graph[child].add(node)
        for node in self._cliques:
            for child in self._inputs[node]:
                graph[child] |= set(self._inputs[node]) - {child}
        return graph

    @cached_property
    def _removals(self) -> Iterator[tuple[int, set[int]]]:
        return least_fill(self._graph, keep=self._roots[-1], crowded=CROWDED)

    def is_within(self, widest: int) -> bool:
        """Whether the decomposition never ties more nodes together. It is worked out only until that is known."""
        self._remove_until(widest)
        return self._width <= widest

    def _remove_until(self, widest: int) -> None:
        """Go on moving nodes from `_graph` to `_removed`, until none is left or one has more neighbours than this."""
        while self._width <= widest and (removal := next(self._removals, None)):
            node, neighbours = removal
            self._removed[node], self._width = neighbours, max(self._width, len(neighbours))

    @cached_property
    def decomposition(self) -> dict[int, set[int]]:
        """Variables and gates in order of least fill, each with the later ones that it ties together.

        A root is kept for the end. Once the ties are hopelessly many, the rest follow, each tied only to the next.
        """
        self._remove_until(HOPELESS)
        rest = sorted(self._graph, key=lambda node: len(self._graph[node]))
        return self._removed | {node: set(rest[place + 1 : place + 2]) for place, node in enumerate(rest)}

    @cached_property
    def separators_first(self) -> Order:
        """Down the tree decomposition, small branches first: what ties branches together comes before them."""
        places = {node: place for place, node in enumerate(self.decomposition)}
        sizes: Counter[int] = Counter()
        branches: dict[int, list[int]] = {node: [] for node in places}
        stack = []
        for node, neighbours in self.decomposition.items():
            sizes[node] += node < self._variables
            if neighbours:
                parent = min(neighbours, key=places.__getitem__)
                branches[parent].append(node)
                sizes[parent] += sizes[node]
            else:
                stack.append(node)
        order = []
        while stack:
            node = stack.pop()
            order.append(node)
            stack += sorted(branches[node], key=sizes.__getitem__)[::-1]
        return tuple(node for node in order if node < self._variables)

    @cached_property
    def drawn_together(self) -> Order:
        """Move each node to the mean centre of its gates (Aloul, Markov and Sakallah, "FORCE", 2003)."""
        variables, inputs = self._variables, self._inputs
        places = np.argsort(self.nearest_first).tolist()
        for below in inputs[variables:]:
            places.append(sum([places[node] for node in below]) / len(below))
        gate, member = np.array(
            [(n, node) for n, below in enumerate(inputs[variables:]) for node in (n + variables, *below)]
        ).T
        members, gates, place = np.bincount(gate), np.bincount(member), np.array(places, dtype=float)
        for _ in range(FORCE_ROUNDS):
            centres = np.bincount(gate, place[member]) / members
            place[np.argsort(np.bincount(member, centres[gate]) / gates, kind="stable")] = np.arange(len(place))
        return tuple(np.argsort(place[:variables]).tolist())
