import random
from itertools import combinations

import pytest

from analysis.methods.least_fill import least_fill


@pytest.mark.parametrize("seed", range(20))
def test_a_chordal_graph_is_taken_apart_with_no_new_edge(seed):
    """Each vertex joins a clique of earlier ones, so some order adds no edge (Rose, 1970)."""
    rng, cliques, graph = random.Random(seed), [[0]], {0: set()}
    for vertex in range(1, 60):
        clique = rng.choice(cliques)[-rng.randint(1, 6) :]
        graph[vertex] = set(clique)
        for other in clique:
            graph[other].add(vertex)
        cliques.append([*clique, vertex])
    edges = {(one, other) for one in graph for other in graph[one]}
    taken = list(least_fill(graph))
    assert len(taken) == 60
    assert all(edges.issuperset(combinations(neighbours, 2)) for _, neighbours in taken)


def test_a_ring_never_ties_more_than_two_vertices():
    graph = {vertex: {(vertex - 1) % 50, (vertex + 1) % 50} for vertex in range(50)}
    assert [len(neighbours) for _, neighbours in least_fill(graph)] == [2] * 48 + [1, 0]
