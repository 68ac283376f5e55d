import numpy as np
import pytest

from analysis.methods.importance import importance
from analysis.methods.study import Study
from tests.static_trees import COHERENT, NEGATING, random_tree, true_importance


def assert_close(found, expected):
    np.testing.assert_allclose(np.array(found, float), np.array(expected, float), rtol=1e-7, atol=0)


@pytest.mark.parametrize("seed", range(60))
def test_every_measure_matches_enumeration(seed):
    tree = random_tree(seed, NEGATING if seed % 2 else COHERENT, events=3 + seed % 4, gates=2 + seed % 7)
    found = importance(Study(tree))["importance"]
    for name, measures in true_importance(tree).items():
        assert found[name]["bounds"] == "exact"
        for measure, expected in measures.items():
            assert_close(found[name][measure], expected)
