import math

import numpy as np
import pytest

from analysis.methods.analyze import analyze
from analysis.methods.static.bdd import circuit, compile_tree
from analysis.methods.static.bdd.circuit import Circuit, Level
from analysis.methods.static.importance import (
    birnbaum_range,
    contribution_range,
    corners,
    criticality_range,
    importance,
)
from analysis.methods.study import Study
from tests.static_trees import COHERENT, NEGATING, intervals, random_tree, tree_of, true_importance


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


def test_criticality_under_an_or_peaks_when_the_event_is_high_and_the_others_low():
    found = importance(Study(tree_of({"T": "or a b"}, a=(0.1, 0.3), b=(0.2, 0.6))))["importance"]
    assert_close(found["a"]["criticality"], [0.1 * 0.4 / 0.64, 0.3 * 0.8 / 0.44])


def test_an_event_that_the_top_needs_has_an_infinite_reduction_worth():
    tree = tree_of({"T": "or A B", "A": "and a b", "B": "atleast 2 A C D", "C": "and a c", "D": "and a d"}, **SHARED)
    assert importance(Study(tree))["importance"]["a"]["rrw"] == [math.inf, math.inf]


SHARED = {"a": (0.1, 0.3), "b": 0.7, "c": (0.01, 0.9), "d": 0.3}


@pytest.mark.parametrize("tiny", "abcd")
def test_birnbaum_keeps_its_digits_beside_a_much_larger_top(tiny):
    pairs = {"A": "and a b", "B": "and b c", "C": "and c d", "D": "and d e"}
    tree = tree_of({"T": "or A B C D", **pairs}, **{**SHARED, "e": 0.4, tiny: (1e-30, 1e-25)})
    found = importance(Study(tree))["importance"]
    for name, measures in true_importance(tree).items():
        for measure, expected in measures.items():
            assert_close(found[name][measure], expected)


def test_a_wide_or_keeps_the_digits_of_its_tiny_birnbaum():
    events = {f"e{n}": (0.4, 0.5) for n in range(300)}
    found = importance(Study(tree_of({"T": "or " + " ".join(events)}, **events)))["importance"]["e7"]
    assert_close(found["birnbaum"], [0.5**299, 0.6**299])
    assert found["bounds"] == "exact"


def test_a_batch_gives_each_asset_its_true_ranges():
    gates = {"T": "atleast 2 A B c", "A": "or a b", "B": "and b c d"}
    trees = [tree_of(gates, **{name: (n * m / 40, n / 5) for n, name in enumerate("abcd", 1)}) for m in (0, 1, 5)]
    diagram, (low, high) = compile_tree(trees[0]), np.stack([intervals(tree) for tree in trees], axis=-1)
    truths = [true_importance(tree) for tree in trees]
    true = {key: np.array([[each[n][key] for each in truths] for n in "abcd"]) for key in ("birnbaum", "criticality")}
    assert_close(np.stack(birnbaum_range(diagram, low, high)[:2], axis=-1), true["birnbaum"])
    assert_close(np.stack(criticality_range(diagram, low, high)[:2], axis=-1), true["criticality"])
    contribution = np.stack(contribution_range(diagram, low, high)[:2], axis=-1)
    assert_close(contribution, true["birnbaum"] * np.stack([low, high], axis=-1))


def chain_of_pairs(size):
    pairs = {f"p{n}": f"and e{n} e{n + 1}" for n in range(size - 1)}
    events = {f"e{n}": (0.01 + n / 300, 0.1 + n % 5 / 20) for n in range(size)}
    return tree_of({"T": "or " + " ".join(pairs), **pairs}, **events)


def test_sixteen_shared_uncertain_events_are_exact():
    assert {each["bounds"] for each in importance(Study(chain_of_pairs(16)))["importance"].values()} == {"exact"}


def test_the_budget_of_corners_counts_the_overhead_of_a_module_with_many_variables():
    def can_try_all(variables):
        row = [Level(n, slice(n + 3, n + 4), np.array([[1], [n + 2]])) for n in range(variables)]
        ends = np.zeros((2, 2, variables, 1))
        ends[1, 0, :16] = 0.1
        return corners.Corners(Circuit(variables, row, [variables + 2], [], [], True), ends, None).can_try_all(True)

    assert can_try_all(1000)
    assert not can_try_all(10_000)  # few enough nodes, but it would take a quarter of an hour


def test_a_search_is_called_an_estimate_and_finds_the_corners_that_matter(monkeypatch):
    exact = importance(Study(chain_of_pairs(12)))["importance"]
    monkeypatch.setattr(corners.Corners, "can_try_all", lambda self, patient: self.circuit.variables < 5)
    study = Study(chain_of_pairs(12))
    for name, found in importance(study)["importance"].items():
        assert found.pop("bounds") == "estimate"
        for measure, value in found.items():
            assert_close(value, exact[name][measure])
    assert "search" in study.warnings[0]


@pytest.mark.parametrize("tiny", [1e-9, 1e-20])
def test_a_difference_that_cancels_in_a_large_module_gets_outer_bounds_and_a_warning(tiny, monkeypatch):
    monkeypatch.setattr(circuit, "MAX_PAIRS", 0)
    events = {f"e{n}": 0.3 for n in range(9)}
    tree = tree_of({"T": "atleast 2 " + " ".join(events)}, **events | {"e8": 1 - tiny**0.5, "e7": 1 - tiny**0.5})
    result = analyze(tree, ["importance"])
    lacking = 1 - tree.events["e8"].probability.low
    # An event matters when exactly one of the others has happened.
    expected = 2 * lacking * (1 - lacking) * 0.7**6 + lacking**2 * 6 * 0.3 * 0.7**5
    widened = [entry for entry in result["importance"].values() if entry["bounds"] == "outer"]
    assert bool(widened) == any("rounding" in warning for warning in result["warnings"]) == (tiny < 1e-9)
    for name in list(events)[:7]:
        low, high = result["importance"][name]["birnbaum"]
        if result["importance"][name]["bounds"] == "outer":
            assert low < expected < high < low + 1e-13
        else:
            assert [low, high] == pytest.approx([expected] * 2, rel=1e-9, abs=0)
