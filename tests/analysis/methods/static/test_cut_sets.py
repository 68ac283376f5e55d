import itertools
import math
from collections import Counter

import pytest

from analysis.methods.static.cut_sets import containing, cut_sets
from analysis.methods.study import Study
from equipment.trees import Event
from tests.static_trees import COHERENT, NEGATING, happens, random_tree, tree_of


def listed(tree):
    found = []
    for size in range(len(tree.causes) + 1):
        for events in map(set, itertools.combinations(tree.causes, size)):
            if not any(shorter <= events for shorter in found) and happens(tree, events):
                found.append(events)
    return found


@pytest.mark.parametrize("seed", range(60))
def test_counts_and_the_most_likely_match_a_listing(seed):
    tree = random_tree(seed, NEGATING if seed % 2 else COHERENT, events=9, gates=3 + seed % 6)
    expected, found = listed(tree), cut_sets(Study(tree))["cut_sets"]
    assert (found["count"], found["by_order"]) == (len(expected), Counter(str(len(each)) for each in expected))
    assert found["single_points"] == [name for name in tree.causes if {name} in expected]

    def likelihood(events):
        return math.prod(tree.events[name].probability.central for name in events)

    expected.sort(key=likelihood, reverse=True)
    assert [set(each["events"]) for each in found["most_likely"]] == expected[:20]
    holding = containing(Study(tree), tree.causes[0], 3)
    assert [set(each["events"]) for each in holding] == [each for each in expected if tree.causes[0] in each][:3]


def test_counts_past_64_bits_are_exact():
    groups = {f"g{n}": "or " + " ".join(f"e{n}_{m}" for m in range(7)) for n in range(30)}
    events = {f"e{n}_{m}": (0.1, 0.2) if m == 3 else 0.01 for n in range(30) for m in range(7)}
    found = cut_sets(Study(tree_of({"T": "and " + " ".join(groups), **groups}, **events)))["cut_sets"]
    assert found["by_order"] == {"30": 7**30}
    assert found["most_likely"][0]["probability"] == pytest.approx([0.1**30, 0.2**30], rel=1e-9, abs=0)


def test_a_tree_with_no_values_still_has_cut_sets_shortest_first():
    tree = tree_of({"T": "or A c", "A": "and a b"}, a=Event(), b=Event(), c=Event())
    assert cut_sets(Study(tree))["cut_sets"]["most_likely"] == [
        {"events": ["c"], "probability": None},
        {"events": ["a", "b"], "probability": None},
    ]
