"""Independent modules of a graph, in linear time.

A module is a node whose descendants can be reached only through it. One depth-first walk dates every visit to every
node; a node is a module if all visits to its descendants fall between entering and leaving it for the first time.
(Dutuit and Rauzy, "A linear-time algorithm to find modules of fault trees", 1996.)
"""

from collections.abc import Callable, Hashable, Iterable
from typing import Generic, TypeVar

Node = TypeVar("Node", bound=Hashable)


class Visits(Generic[Node]):
    """The dates of a depth-first walk from `root` over a graph with no cycle."""

    def __init__(self, root: Node, inputs: Callable[[Node], Iterable[Node]]) -> None:
        self._inputs = below = {root: list(inputs(root))}
        self._entered = entered = {root: 0}
        self._left: dict[Node, int] = {}
        left, last = self._left, {}
        date = 0
        stack = [(root, iter(below[root]))]
        while stack:
            for node in stack[-1][1]:
                last[node] = date = date + 1
                if node not in entered:
                    entered[node] = date
                    if children := list(inputs(node)):
                        below[node] = children
                        stack.append((node, iter(children)))
                        break
                    left[node] = date
            else:
                node = stack.pop()[0]
                last[node] = left[node] = date = date + 1

        self.modules: list[Node] = []  # those with inputs, each after the modules below it
        self._earliest, self._latest = earliest, latest = entered.copy(), last  # visit to a node or anything below it
        for node in filter(below.get, left):
            first = min(map(earliest.__getitem__, below[node]))
            final = max(map(latest.__getitem__, below[node]))
            if first < earliest[node]:
                earliest[node] = first
            elif final < left[node]:
                self.modules.append(node)
            if final > latest[node]:
                latest[node] = final
        self._sealed = (entered.keys() - below.keys()).union(self.modules)  # leaves too

    def private_groups(self, node: Node) -> list[list[Node]]:
        """Groups of the node's inputs that share nothing with its other inputs or with the rest of the graph."""
        entered, left = self._entered[node], self._left[node]
        alone: list[list[Node]] = []
        spans: list[tuple[int, int, list[Node]]] = []
        for child in sorted(self._inputs.get(node, ()), key=self._earliest.__getitem__):
            first, final = self._earliest[child], self._latest[child]
            if first == self._entered[child] and final == self._left[child]:
                alone.append([child])  # visited once, so it is private even where another input's span covers it
            elif child in self._sealed and not (entered < first and final < left):
                continue  # used outside, and whatever shares with it has all its span
            elif spans and first <= spans[-1][1]:
                spans[-1][2].append(child)
                spans[-1] = spans[-1][0], max(spans[-1][1], final), spans[-1][2]
            else:
                spans.append((first, final, [child]))
        return alone + [group for first, final, group in spans if entered < first and final < left]


def find_modules(root: Node, inputs: Callable[[Node], Iterable[Node]]) -> list[Node]:
    """The modules that have inputs, each after the modules below it. The root, if it has inputs, comes last."""
    return Visits(root, inputs).modules
