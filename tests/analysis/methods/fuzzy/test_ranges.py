from dataclasses import replace

import numpy as np
import pytest

from analysis.methods.analyze import analyze
from analysis.methods.fuzzy import hulls, ranges, signs
from analysis.methods.fuzzy.cuts import centroid
from analysis.methods.fuzzy.elimination import Elimination
from analysis.methods.fuzzy.network import Model
from analysis.methods.fuzzy.ranges import Budget, fuzzy_ranges
from equipment.trees import Event, Gate, GateType, Quantity, Tree
from tests.fuzzy_trees import at_corners, conditionals, graded, random_tree, values_of


@pytest.fixture(autouse=True)
def few_levels(monkeypatch):
    monkeypatch.setattr(ranges, "LEVELS", ())


def solved(tree, budget):
    """What was found and what is true, for the gates and for the top given each event, at alpha 0 and 0.5."""
    model, truth = Model(tree), conditionals(tree)
    found = fuzzy_ranges(model, Elimination(model.network, model.watched), budget)
    gates, given = np.zeros_like(found.gates[[0, 2]]), np.zeros_like(found.given[[0, 2]])
    for level, alpha in enumerate((0, 0.5)):
        for place, name in enumerate(model.gates):
            for state, (_, values) in enumerate(sorted(truth[name].items())):
                corners = at_corners(tree, values, alpha)
                gates[level, :, place, state] = corners.min(), corners.max()
        for place, name in enumerate(tree.causes):
            for state, (_, values) in enumerate(sorted(truth[tree.top].items())):
                corners = at_corners(tree, values, alpha, keep=name)
                given[level, :, place, : len(corners), state] = corners.min(axis=1), corners.max(axis=1)
    return found._replace(gates=found.gates[[0, 2]], given=found.given[[0, 2]]), gates, given


@pytest.mark.parametrize("budget", [Budget(1e12, 0, 0, 0), Budget(0, 1e12, 0, 0)], ids=["corners", "hulls"])
@pytest.mark.parametrize("seed", range(12))
def test_exact_cuts_equal_those_from_every_corner_and_joint_state(seed, budget, monkeypatch):
    monkeypatch.setattr(hulls, "FEW_POINTS", 2)
    found, gates, given = solved(random_tree(seed, uncertain=4, shared=seed % 2), budget)
    assert found.gates_exact.all() and found.given_exact.all()
    assert found.gates == pytest.approx(gates, abs=1e-12)
    assert found.given == pytest.approx(given, abs=1e-12)


@pytest.mark.parametrize("seed", range(12))
def test_with_no_budget_for_exact_means_only_what_is_exact_is_called_so(seed):
    monotone = seed % 2 == 1
    tree = random_tree(seed, uncertain=4, monotone=monotone)
    found, gates, given = solved(tree, Budget(0, 0, 0, 1e9))
    assert found.gates[..., found.gates_exact] == pytest.approx(gates[..., found.gates_exact], abs=1e-12)
    assert found.given[..., found.given_exact] == pytest.approx(given[..., found.given_exact], abs=1e-12)
    assert found.given_exact[-1] or not monotone
    # An estimate lies within the true range, and the search misses little of that.
    assert (found.gates[:, 0] >= gates[:, 0] - 1e-12).all() and (found.gates[:, 1] <= gates[:, 1] + 1e-12).all()
    assert np.diff(found.gates, axis=1).sum() > 0.97 * np.diff(gates, axis=1).sum()


@pytest.mark.parametrize("seed", range(10))
def test_fixing_the_intervals_whose_slopes_keep_their_sign_loses_no_extreme(seed, monkeypatch):
    monkeypatch.setattr(signs, "FEW_CORNERS", 1)
    tree, scale = random_tree(seed, uncertain=4), 0.05 if seed % 3 else 1

    def rarer(event):
        return Event(
            degrees={
                degree: Quantity(scale * each.low, scale * each.high, scale * each.central)
                for degree, each in values_of(event).items()
            }
        )

    tree = replace(tree, events={name: rarer(event) for name, event in tree.events.items()})
    found, gates, _ = solved(tree, Budget(0, 0, 1e12, 0))
    assert found.gates_exact.all()
    assert found.gates == pytest.approx(gates, abs=1e-12)


def test_a_tree_that_shares_nothing_is_exact_with_far_too_many_corners_to_list():
    events = {f"e{index}": graded((0.01, 0.03), (0.001 * index, 0.002 * index)) for index in range(1, 21)}
    result = analyze(Tree("T", {"T": Gate(GateType.OR, tuple(events))}, events), ["ts"])["ts"]
    # Under an OR, the middle degree is likeliest with every half failure at its most and every full one at its least.
    full = 0.001 * np.arange(1, 21)
    wanted = [np.prod(1 - 2 * full) - np.prod(0.99 - 2 * full), np.prod(1 - full) - np.prod(0.97 - full)]
    assert result["top"]["0.5"] == pytest.approx(wanted, rel=1e-12)
    assert result["bounds"] == "exact"


def test_the_centroid_of_a_triangle_is_the_mean_of_its_three_points():
    alphas = np.linspace(0, 1, 5)[:, None]
    assert centroid(0.1 + 0.1 * alphas, 0.9 - 0.7 * alphas) == pytest.approx([0.4])
