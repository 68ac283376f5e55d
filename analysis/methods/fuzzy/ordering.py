"""The order in which to sum variables out. It decides the size of the largest table, and so the time and memory."""

import math

from analysis.methods.fuzzy.network import Network
from analysis.methods.least_fill import Graph, least_fill

MOST_TRIES = 24
TRIES_IN_VAIN = 3
CELLS_PER_TRY = 2_000  # for each variable: about what another try costs, in cells of a table


def elimination_order(network: Network, most_cells: int) -> list[int] | None:
    """Every variable but the top, or None if no order was found that keeps each table within `most_cells`.

    Branches that share nothing go first, from the leaves up. The rest goes by least fill-in, with
    further tries under seeded noise for as long as the best order's cost would repay them.
    """
    uses = [0] * len(network.sizes)
    for inputs in network.inputs:
        for child in inputs:
            uses[child] += 1
    private: list[int] = []
    graph: Graph = {}
    for variable, inputs in enumerate(network.inputs):
        entangled = [child for child in inputs if child in graph]
        if not entangled and uses[variable] == 1:
            private.append(variable)
            continue
        graph[variable] = set(entangled)
        for child in entangled:
            graph[child].update(entangled, (variable,))
            graph[child].remove(child)

    best, least = None, math.inf
    for attempt in range(max(2, min(MOST_TRIES, 20_000 // len(graph)))):
        if attempt * len(graph) * CELLS_PER_TRY > least or (best is None and attempt == TRIES_IN_VAIN):
            break
        copy = {variable: set(neighbours) for variable, neighbours in graph.items()}
        if found := _greedy(copy, network, min(most_cells, least), attempt):
            best, least = min((best, least), found, key=lambda each: each[1])
    return None if best is None else private + best


def _greedy(graph: Graph, network: Network, most_cells: float, attempt: int) -> tuple[list[int], float] | None:
    order, cost = [], 0.0
    for variable, neighbours in least_fill(graph, attempt, keep=network.top):
        cells = math.prod(map(network.sizes.__getitem__, neighbours))
        if cells > most_cells:
            return None
        order.append(variable)
        cost += cells * network.sizes[variable]
    return order, cost
