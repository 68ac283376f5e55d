"""Ranges over intervals of rates, and what they are marked as."""

import random
from dataclasses import replace
from itertools import product
from math import exp

import numpy as np
import pytest

from analysis.methods.analyze import analyze
from equipment.trees import Quantity
from tests.dynamic_trees import Oracle, event, random_tree, tree_of


def with_rates(tree, rates):
    changed = {name: replace(tree.events[name], rate=Quantity(*ends)) for name, ends in rates.items()}
    return replace(tree, events={**tree.events, **changed})


def corners(tree):
    ends = {name: (each.rate.low, each.rate.high) for name, each in tree.events.items() if each.rate}
    for rates in product(*map(set, ends.values())):
        yield with_rates(tree, {name: (rate, rate) for name, rate in zip(ends, rates, strict=True)})


def span(values):
    return pytest.approx([min(values), max(values)], rel=1e-6)


def test_a_standby_pair_has_its_ends_at_the_ends_of_the_rates():
    result = analyze(tree_of("T", {"T": "spare a b"}, {"a": (1, 2), "b": event((1, 2), dormancy=0)}))
    assert result["top"]["probability"] == pytest.approx([1 - 2 * exp(-1), 1 - 3 * exp(-2)])
    assert result["mttf"] == pytest.approx([1, 2])
    assert result["top"]["bounds"] == result["mttf_bounds"] == "exact"


def test_a_priority_gate_peaks_inside_an_interval():
    rates = np.geomspace(0.1, 50, 20_000)
    truth = 1 - np.exp(-rates) - rates / (1 + rates) * (1 - np.exp(-1 - rates))
    result = analyze(tree_of("T", {"T": "pand a b"}, {"a": 1, "b": (0.1, 50)}))
    assert truth.max() > 5 * max(truth[0], truth[-1])
    assert result["top"]["probability"] == pytest.approx([truth.min(), truth.max()], rel=1e-5)
    assert result["top"]["bounds"] == "estimate"
    assert result["warnings"][0].endswith("may be wider. This holds for T.")


@pytest.mark.parametrize("seed", range(30))
def test_a_range_holds_every_corner_and_an_exact_one_no_more(seed):
    tree, rng = random_tree(seed), random.Random(seed)
    rates = {name: each.rate.high for name, each in tree.events.items() if each.rate}
    tree = with_rates(tree, {name: (rates[name] / 4, rates[name] * 3) for name in rng.sample(list(rates), 2)})
    top = analyze(tree, ["probability"])["top"]
    found = [end for corner in corners(tree) for end in Oracle(corner).probability()]
    assert top["probability"][0] - 1e-7 <= min(found) <= max(found) <= top["probability"][1] + 1e-7
    assert top["bounds"] == "estimate" or top["probability"] == span(found)


def test_a_gate_is_searched_for_its_own_ends_and_not_for_those_of_the_top():
    gates = {"T": "or A B", "A": "and P c", "B": "and b d", "P": "por a b"}
    tree = tree_of("T", gates, {"a": (0.5, 2), "b": (0.5, 2), "c": 0.1, "d": 5})
    found = [Oracle(corner, "P").probability()[0] for corner in corners(tree)]
    assert analyze(tree, ["gates"])["gates"]["P"]["probability"] == span(found)


def test_the_mean_time_tries_events_with_equal_intervals_at_opposite_ends():
    tree = tree_of("T", {"T": "or P c", "P": "por a b"}, {"a": (0.5, 2), "b": (0.5, 2), "c": 0.1})
    result = analyze(tree, ["mttf"])
    assert result["mttf"] == span([Oracle(corner).mean_time()[0] for corner in corners(tree)])
    assert result["mttf_bounds"] == "estimate"


def test_criticality_peaks_with_its_whole_module_high_and_the_rest_low():
    gates = {"T": "or S V", "S": "spare a b", "V": "and c d"}
    tree = tree_of("T", gates, {"a": (0.1, 0.3), "b": event((0.1, 0.3), 0.2), "c": (0.1, 0.2), "d": (0.1, 0.2)})
    importance = analyze(tree, ["importance"])["importance"]
    for name in "ac":
        pairs = [(corner, with_rates(corner, {name: (0, 0)})) for corner in corners(tree)]
        shares = [1 - Oracle(without).probability()[0] / Oracle(whole).probability()[0] for whole, without in pairs]
        assert importance[name]["criticality"] == span(shares)
