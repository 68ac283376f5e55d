import numpy as np
import pytest

from analysis.methods.bdd import compile_tree
from analysis.methods.probability import gates, probability, top_range
from analysis.methods.study import Study
from tests.static_trees import COHERENT, NEGATING, intervals, random_tree, tree_of, true_range


def close(expected):
    return pytest.approx(expected, rel=1e-9, abs=0)


@pytest.mark.parametrize("seed", range(60))
def test_the_top_and_every_gate_match_enumeration(seed):
    tree = random_tree(seed, NEGATING if seed % 3 else COHERENT, events=3 + seed % 4, gates=2 + seed % 7)
    study = Study(tree)
    top = probability(study)["top"]
    assert (top["probability"], top["bounds"]) == (close(true_range(tree)), "exact")
    for name, gate in gates(study)["gates"].items():
        assert (gate["probability"], gate["bounds"]) == (close(true_range(tree, name)), "exact")


def test_a_batch_gives_each_asset_its_own_range():
    tree = random_tree(4, edges=False)
    diagram, (low, high) = compile_tree(tree), intervals(tree)
    scales = np.array([1, 0.5, 1e-3])
    batch = top_range(diagram, low[:, None] * scales, high[:, None] * scales)
    alone = [top_range(diagram, low * scale, high * scale)[:2] for scale in scales]
    assert np.column_stack(batch[:2]) == close(np.array(alone))


def test_a_tiny_probability_survives_double_negation():
    tree = tree_of({"T": "not N", "N": "nor a b"}, a=1e-30, b=2e-30)
    assert probability(Study(tree))["top"]["probability"] == close([3e-30, 3e-30])
