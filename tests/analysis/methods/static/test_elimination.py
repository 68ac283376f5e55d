"""Elimination against enumeration in exact fractions, and against the decision diagrams."""

from dataclasses import replace

import numpy as np
import pytest

from analysis.methods.analyze import analyze
from analysis.methods.static import probability, solving
from analysis.methods.static.bdd import build, compile_tree
from analysis.methods.static.bdd.diagram import Compilation
from analysis.methods.static.elimination import Contraction, network_of, plan, planner, tables
from equipment.trees import Event, Quantity
from tests.static_trees import COHERENT, NEGATING, intervals, random_tree, tree_of, true_range

KINDS = [NEGATING, COHERENT, ["and", "or"], ["and", "or", "nand", "nor"]]


def close(expected):
    return pytest.approx(expected, rel=1e-12, abs=0)


@pytest.fixture
def no_diagrams(monkeypatch):
    monkeypatch.setattr(build.Race, "run", lambda race, heats=None: None)


def scaled(tree, scale, points):
    low, high = intervals(tree)
    ends = zip(tree.causes, low * scale, (low if points else high) * scale, strict=True)
    return replace(tree, events={**tree.events, **{name: Event(probability=Quantity(a, b)) for name, a, b in ends}})


@pytest.mark.parametrize("scale", [1, 1e-5, 1e-15])
@pytest.mark.parametrize("seed", range(20))
def test_both_solvers_match_enumeration_however_small_the_probabilities(seed, scale, request):
    kinds = KINDS[seed % 4]
    tree = scaled(random_tree(seed, kinds, events=7, gates=9), scale, points="nor" in kinds)
    expected = true_range(tree)
    assert analyze(tree, ["probability"])["top"]["probability"] == close(expected)
    request.getfixturevalue("no_diagrams")
    top = analyze(tree, ["probability"])["top"]
    assert (top["probability"], top["bounds"]) == (close(expected), "exact")


@pytest.mark.parametrize("seed", [1, 2, 3, 4, 6, 7, 8, 9])
def test_an_annealed_and_sliced_plan_gives_the_diagrams_probability_and_complement(seed, monkeypatch):
    monkeypatch.setattr(tables, "BLOCK_AXES", 8)
    monkeypatch.setattr(tables, "POOLED", 16)
    tree = random_tree(seed, KINDS[seed % 4], events=24, gates=60, edges=False)
    part = max(compile_tree(tree).parts, key=lambda part: len(part.formula.gates))
    network = network_of(part.formula)
    planned = plan.Plan(network, network.order())
    planned.anneal(10)
    monkeypatch.setattr(plan, "MAX_WIDTH", planned.width - 2)
    monkeypatch.setattr(plan, "MAX_SLICED", 3)
    planned.slice(5, most_cost=1e9)
    assert planned.sliced
    p = np.random.default_rng(seed).random((part.formula.variables, 1)) * [1, 1e-15]
    given = np.concatenate([[p, 1 - p], [1 - p, p]], axis=2)
    assert Contraction(planned).evaluate(given) == close(part.circuit.evaluate(given))


def grid(side, value):
    """Fails if two neighbours on a square grid do."""
    cells = [(row, column) for row in range(side) for column in range(side)]
    edges = [(a, b) for a in cells for b in ((a[0] + 1, a[1]), (a[0], a[1] + 1)) if max(b) < side]
    pairs = {f"p{n}": f"and e{a[0]}_{a[1]} e{b[0]}_{b[1]}" for n, (a, b) in enumerate(edges)}
    return tree_of({"T": "or " + " ".join(pairs), **pairs}, **{f"e{row}_{column}": value for row, column in cells})


def no_two_neighbours(side, p):
    """By the transfer matrix over rows."""
    rows = np.array([row for row in range(1 << side) if not row & row >> 1])
    weights = p ** np.bitwise_count(rows) * (1 - p) ** (side - np.bitwise_count(rows))
    return weights @ np.linalg.matrix_power((rows[:, None] & rows == 0) * weights, side - 1).sum(axis=1)


def test_a_tree_whose_diagram_is_large_is_eliminated_without_building_it():
    compiled = Compilation(tree := grid(12, (0.01, 0.05)))
    low, high, bounds = solving.solve_top(compiled, *intervals(tree))
    assert ([low, high], bounds) == (close([1 - no_two_neighbours(12, p) for p in (0.01, 0.05)]), "exact")
    assert compiled.modules[-1].race.circuit is None


def test_an_impatient_caller_still_gets_a_small_diagram_whose_decomposition_is_wide():
    pairs = {f"p{a}_{b}": f"and e{a} e{b}" for a in range(34) for b in range(a)}
    tree = tree_of({"T": "or " + " ".join(pairs), **pairs}, **{f"e{n}": 0.01 for n in range(34)})
    low, _, _ = solving.solve_top(Compilation(tree), *intervals(tree), patient=False)
    assert low == close(1 - 0.99**34 - 34 * 0.01 * 0.99**33)


def test_annealing_lowers_the_cost_and_repeats_itself():
    network = network_of(Compilation(grid(14, 0.1)).modules[-1].race.formula)
    first, again = (plan.Plan(network, network.order()) for _ in range(2))
    before = first.cost
    first.anneal(60), again.anneal(60)
    assert first.cost == again.cost < 0.9 * before


def test_the_last_turn_holds_a_contest_of_plans_and_slices_the_winner(monkeypatch):
    for name, value in {"QUICK_COST": 0, "MIDDLING_COST": 0, "MIDDLING_HEATS": ()}.items():
        monkeypatch.setattr(solving, name, value)
    monkeypatch.setattr(solving, "SHORTER_HEAT", build.Heat("nearest_first", 1 << 14))
    monkeypatch.setattr(plan, "MOVE_COST", 1)
    monkeypatch.setattr(plan, "MAX_WIDTH", 12)
    for name, value in {"LONG_RUN": 30, "LONGEST_RUN": 40, "RIVALS": 3}.items():
        monkeypatch.setattr(planner, name, value)
    compiled = Compilation(tree := grid(12, 1e-9))
    low, _, _ = solving.solve_top(compiled, *intervals(tree))
    assert low == pytest.approx(2 * 12 * 11 * 1e-18, rel=1e-7, abs=0)  # the pairs, to first order
    assert compiled.modules[-1].race.circuit is None


def test_a_tree_past_every_budget_gets_outer_bounds(no_diagrams, monkeypatch):
    for name in ("QUICK_COST", "MIDDLING_COST", "MAX_COST"):
        monkeypatch.setattr(solving, name, 1e5)
    top = analyze(grid(5, 0.01), ["probability"])["top"]
    assert top["bounds"] == "outer"
    assert top["probability"][0] < 1 - no_two_neighbours(5, 0.01) <= top["probability"][1]


def test_gates_too_large_for_one_diagram_are_solved_one_by_one(monkeypatch):
    tree = scaled(random_tree(5, COHERENT, events=6, gates=8, edges=False), 0.5, points=False)
    monkeypatch.setattr(probability, "GATE_NODES", 1)
    monkeypatch.setattr(probability, "FEW_EVENTS", (2,))
    result = analyze(tree, ["gates"])
    assert result["warnings"] == []
    for name, gate in result["gates"].items():
        assert (gate["probability"], gate["bounds"]) == (close(true_range(tree, name)), "exact")


def test_intervals_under_negation_are_not_left_to_two_corners(no_diagrams):
    tree = tree_of({"T": "xor a b"}, a=(0.1, 0.9), b=(0.1, 0.9))
    low, high = analyze(tree, ["probability"])["top"]["probability"]
    assert low <= 0.18 < 0.82 <= high
