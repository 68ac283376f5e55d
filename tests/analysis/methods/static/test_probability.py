from dataclasses import replace

import numpy as np
import pytest

from analysis.methods.analyze import analyze
from analysis.methods.static.bdd import build, compile_tree, ranges
from analysis.methods.static.bdd.outer import outer_bounds
from analysis.methods.static.probability import gates, probability, top_range
from analysis.methods.study import Study
from equipment.trees import Event, Quantity
from tests.static_trees import COHERENT, NEGATING, demo, intervals, random_tree, tree_of, true_range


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


def test_the_landing_gear_has_the_published_ranges():
    result = gates(Study(demo("landing-gear")))["gates"]
    published = {
        "T": [0.01091614, 0.03580856],
        "M1": [0.00176145, 0.00721560],
        "M2": [0.00072508, 0.00233055],
        "M3": [0.00845189, 0.02653206],
    }
    for name, pair in published.items():
        assert result[name]["probability"] == pytest.approx(pair, abs=5e-9)


def ring(size):
    """Neighbours on a ring differ: every event is shared and acts both ways."""
    pairs = {f"x{n}": f"xor e{n} e{(n + 1) % size}" for n in range(size)}
    events = {f"e{n}": (0.2 + n / 200, 0.7 - n / 300) for n in range(size)}
    return tree_of({"T": f"atleast {size // 2} " + " ".join(pairs), **pairs}, **events)


def corners(tree):
    low, high = intervals(tree)
    at_high = np.arange(1 << len(low)) >> np.arange(len(low))[:, None] & 1
    return compile_tree(tree).probability(np.where(at_high, high[:, None], low[:, None]))


def test_sixteen_events_that_act_both_ways_are_exact():
    top, every = probability(Study(ring(16)))["top"], corners(ring(16))
    assert (top["probability"], top["bounds"]) == (close([every.min(), every.max()]), "exact")


def test_more_corners_than_the_budget_give_an_outer_bound_and_say_so(monkeypatch):
    monkeypatch.setattr(ranges, "LONG_WORK", 5000)
    study, every = Study(ring(10)), corners(ring(10))
    top = probability(study)["top"]
    assert top["bounds"] == "outer"
    assert top["probability"][0] <= every.min() < every.max() <= top["probability"][1]
    assert "outer bound" in study.warnings[0]


def test_events_that_act_both_ways_but_are_not_shared_are_exact_in_any_number():
    events = {f"e{n}": (0.01, 0.99) for n in range(60)}
    top = probability(Study(tree_of({"T": "xor " + " ".join(events)}, **events)))["top"]
    assert (top["probability"], top["bounds"]) == (close([(1 - 0.98**60) / 2, (1 + 0.98**60) / 2]), "exact")


def test_the_range_over_time_follows_rates_and_keeps_stated_probabilities():
    tree = replace(tree_of({"T": "or a b"}, a=Event(rate=Quantity(1e-3, 2e-3)), b=0.1), mission_time=100)
    curve = probability(Study(tree))["top"]["over_time"]
    hours = np.array(curve["hours"])
    assert (hours[0], hours[-1]) == (0, 100)
    assert curve["low"] == close(1 - 0.9 * np.exp(-1e-3 * hours))
    assert curve["high"] == close(1 - 0.9 * np.exp(-2e-3 * hours))


@pytest.mark.parametrize("value", [False, 1e-200], ids=["switched off", "underflow"])
def test_a_top_of_zero_brings_a_warning(value):
    study = Study(tree_of({"T": "and a b"}, a=1e-200, b=value))
    assert probability(study)["top"]["probability"] == [0, 0]
    assert "cannot happen with these values, or is too rare" in study.warnings[0]


def test_a_top_likelier_than_not_brings_a_warning():
    study = Study(tree_of({"T": "or a b"}, a=(0.1, 0.4), b=0.3))
    probability(study)
    assert "passes 0.5" in study.warnings[0]


@pytest.mark.parametrize("seed", range(40))
def test_bounds_without_a_diagram_hold_the_true_range_of_every_gate(seed):
    tree = random_tree(seed, NEGATING if seed % 2 else COHERENT, events=5, gates=5)
    bounds = outer_bounds(tree, dict(zip(tree.causes, zip(*intervals(tree), strict=True), strict=True)))
    for name in bounds.keys() & tree.gates.keys():
        low, high = true_range(tree, name)
        assert bounds[name].low - 1e-15 <= low <= high <= bounds[name].high + 1e-15


def test_a_tree_past_the_node_budget_gets_outer_bounds_and_a_plain_statement(monkeypatch):
    tree = ring(12)
    every = corners(tree)
    attempt = build._attempt
    monkeypatch.setattr(build, "_attempt", lambda formula, order, budget: attempt(formula, order, min(budget, 40)))
    monkeypatch.setattr(build, "_small_circuit", lambda formula: None)  # or its cache would keep a failure
    result = analyze(tree, ["probability", "gates", "importance", "cut_sets", "grey"])
    assert result["top"]["bounds"] == result["gates"]["T"]["bounds"] == "outer"
    assert result["top"]["probability"][0] <= every.min() < every.max() <= result["top"]["probability"][1]
    assert "too large" in result["warnings"][0]
    assert all("too large" in result["skipped"][method] for method in ("importance", "cut_sets", "grey"))


def test_bounds_without_a_diagram_do_not_round_a_tiny_probability_away():
    bound = outer_bounds(tree_of({"T": "not G", "G": "not a"}, a=1e-20), {"a": (1e-20, 1e-20)})["T"]
    assert 0 <= bound.low <= 1e-20 <= bound.high < 1e-14


@pytest.mark.parametrize("scale", [1e-4, 1e-15])
@pytest.mark.parametrize("seed", range(15))
def test_tiny_intervals_under_negation_keep_their_digits_in_a_gate_and_its_complement(seed, scale):
    tree = random_tree(seed, events=5, gates=6, edges=False)
    ends = zip(tree.causes, *(scale * end for end in intervals(tree)), strict=True)
    events = {name: Event(probability=Quantity(low, high)) for name, low, high in ends}
    for above in ({"X": f"or {tree.top}"}, {"X": f"not {tree.top}"}):
        whole = replace(tree, top="X", gates={**tree_of(above).gates, **tree.gates}, events=events)
        assert probability(Study(whole))["top"]["probability"] == pytest.approx(true_range(whole), rel=1e-11, abs=0)
