"""Taking a graph apart one vertex at a time, so that few vertices are ever tied together.

Removing a vertex joins all its neighbours to each other. The vertex that adds the fewest such edges goes first. Both
the T-S engine and the static one sum variables out in this order, as a table grows with the neighbours that it ties.
"""

import random
from collections.abc import Iterator
from heapq import heapify, heappop, heappush

Graph = dict[int, set[int]]

HOPELESS = 64  # neighbours; no table over so many fits in any memory


def least_fill(
    graph: Graph, seed: int = 0, keep: int | None = None, crowded: int = HOPELESS
) -> Iterator[tuple[int, set[int]]]:
    """Every vertex but `keep`, with its neighbours when its turn comes. The graph is used up.

    A seed other than 0 adds noise. Counting edges is slow among many neighbours, so a vertex with more than `crowded`
    is taken to need them all.
    """
    noise = random.Random(seed).random if seed else float

    def score(vertex: int) -> float:
        neighbours = graph[vertex]
        count = len(neighbours)
        if count > crowded:
            return 2 * count * count
        fill = count * (count - 1) - sum([len(neighbours & graph[other]) for other in neighbours])
        return fill * (1 + noise() / 2) + count / HOPELESS

    scores = {vertex: score(vertex) for vertex in graph if vertex != keep}
    heap = [(value, vertex) for vertex, value in scores.items()]
    heapify(heap)
    while heap:
        value, vertex = heappop(heap)
        if scores.get(vertex) != value:
            continue
        del scores[vertex]
        neighbours = graph.pop(vertex)
        yield vertex, neighbours
        for other in neighbours:
            graph[other] |= neighbours
            graph[other] -= {other, vertex}
        for other in sorted(neighbours):
            if other in scores:
                scores[other] = score(other)
                heappush(heap, (scores[other], other))
