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

    A seed other than 0 adds noise. A vertex with more than `crowded` neighbours is taken to need every edge.
    """
    noise = random.Random(seed).random if seed else float
    # Twice the edges among each vertex's neighbours. It is kept up to date, as counting afresh is slow.
    links = {vertex: sum([len(around & graph[other]) for other in around]) for vertex, around in graph.items()}

    def score(vertex: int) -> float:
        count = len(graph[vertex])
        if count > crowded:
            return 2 * count * count
        return (count * (count - 1) - links[vertex]) * (1 + noise() / 2) + count / HOPELESS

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
        _join(graph, links, neighbours)
        for other in sorted(neighbours):
            graph[other].remove(vertex)
            links[other] -= 2 * len(neighbours) - 2
            if other in scores:
                scores[other] = value = score(other)
                heappush(heap, (value, other))


def _join(graph: Graph, links: dict[int, int], vertices: set[int]) -> None:
    for one in vertices:
        around = graph[one]
        for other in vertices - around:
            if other > one:
                common = around & graph[other]
                links[one] += 2 * len(common)
                links[other] += 2 * len(common)
                for third in common:
                    links[third] += 2
                around.add(other)
                graph[other].add(one)
