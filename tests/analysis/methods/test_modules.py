import pytest

from analysis.methods.modules import Visits, find_modules
from tests.static_trees import random_tree


@pytest.mark.parametrize("seed", range(40))
def test_a_module_is_a_gate_whose_descendants_have_no_parent_outside_it(seed):
    tree = random_tree(seed, events=30, gates=8)
    used = set(tree.bottom_up())

    def is_module(gate):
        inside = set(tree.bottom_up([gate]))
        return all(used.intersection(tree.parents[node]) <= inside for node in inside - {gate})

    expected = [name for name in tree.bottom_up() if name in tree.gates and is_module(name)]
    assert find_modules(tree.top, tree.inputs) == expected


def test_depth_is_no_limit():
    assert find_modules(0, lambda node: [node + 1] if node < 20_000 else []) == list(range(19_999, -1, -1))


def test_private_inputs_are_found_beside_one_that_is_shared():
    graph = {"T": "AB", "A": "saCD", "B": "sb", "C": "cx", "D": "dx"}
    groups = Visits("T", lambda node: graph.get(node, "")).private_groups("A")
    assert groups == [["a"], ["C", "D"]]
