"""Simplifying, cutting into modules, forgetting and folding never change a result. The plain solver does none."""

from dataclasses import replace

import pytest

from analysis.methods.analyze import analyze
from analysis.methods.dynamic import parts
from tests.dynamic_trees import Oracle, event, mirrored_tree, racing_tree, random_tree, supplied_tree

SEEDS = range(25)


@pytest.fixture(autouse=True)
def fold_small_modules_too(monkeypatch):
    monkeypatch.setattr(parts, "FOLD_FROM", 2)


def close_to(pair):
    return pytest.approx(pair, rel=1e-6, abs=1e-10)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("make", [random_tree, racing_tree, supplied_tree, mirrored_tree])
def test_the_top_agrees_with_the_plain_solver(make, seed):
    tree = make(seed)
    result, oracle = analyze(tree, ["probability", "mttf"]), Oracle(tree)
    assert result["top"]["probability"] == close_to(oracle.probability())
    assert [float(end) for end in result["mttf"]] == close_to(oracle.mean_time())


@pytest.mark.parametrize("seed", SEEDS)
def test_every_gate_agrees_with_the_plain_solver(seed):
    tree = random_tree(seed)
    gates = analyze(tree, ["gates"])["gates"]
    assert tree.top in gates
    for name, found in gates.items():
        assert found["probability"] == close_to(Oracle(tree, name).probability())


@pytest.mark.parametrize("seed", SEEDS)
def test_criticality_is_the_share_that_goes_with_the_event(seed):
    tree = random_tree(seed)
    top = Oracle(tree).probability()
    for name, found in analyze(tree, ["importance"])["importance"].items():
        without = Oracle(replace(tree, events={**tree.events, name: event(0)})).probability()
        shares = sorted(1 - left / whole for left, whole in zip(without, top, strict=True) if whole)
        expected = [shares[0], shares[-1]] if shares else [None, None]
        assert found["criticality"] == pytest.approx(expected, abs=1e-5)
