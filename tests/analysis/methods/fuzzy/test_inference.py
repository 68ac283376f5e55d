import itertools
import math
import random
import tracemalloc
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pytest

from analysis.methods.analyze import analyze
from analysis.methods.fuzzy import elimination, solver, ts
from analysis.methods.fuzzy.cuts import central_priors
from analysis.methods.fuzzy.diagnosis import Trapezoid, diagnose, memberships
from analysis.methods.fuzzy.network import Model
from analysis.methods.fuzzy.troubleshooting import Troubleshooter
from analysis.methods.static.bdd import compile_tree
from analysis.methods.study import NotApplicableError, Study
from equipment.trees import Event, Gate, GateType, Quantity, Tree, Weibull, check
from equipment.trees.formats.json_format import degree_key
from tests import static_trees
from tests.fuzzy_trees import at_corners, conditionals, graded, random_tree, table, values_of, vertices, worst_of


def close(expected):
    return pytest.approx(expected, rel=1e-9, abs=1e-13)


def stated(tree):
    return {name: sum(each.central for each in values_of(tree.events[name]).values()) for name in tree.causes}


@pytest.mark.parametrize("seed", range(40))
def test_marginals_and_importance_equal_enumeration(seed, monkeypatch):
    monkeypatch.setattr(elimination, "MATRIX_WORK", 0 if seed % 2 else math.inf)  # both ways to multiply
    tree = check(random_tree(seed))
    result, truth = ts(Study(tree))["ts"], conditionals(tree)
    for name, by_degree in truth.items():
        wanted = {degree_key(degree): at_corners(tree, values)[0] for degree, values in by_degree.items()}
        assert {key: curve["centroid"] for key, curve in result["curves"][name].items()} == close(wanted)
    for name, (degree, values) in itertools.product(tree.causes, truth[tree.top].items()):
        given = at_corners(tree, values, keep=name)[:, 0]
        assert result["importance"][name][degree_key(degree)] == close(np.mean(given[1:] - given[0]))


def as_rules(tree):
    """The same tree, with every other gate written out as a table of two degrees."""
    gates = dict(tree.gates)
    for name in list(gates)[::2]:
        inputs = tree.gates[name].inputs
        alone = Tree(name, {name: gates[name]}, dict.fromkeys(inputs, Event()))

        def then(*given, alone=alone, inputs=inputs):
            fails = static_trees.happens(alone, set(itertools.compress(inputs, given)))
            return float(not fails), float(fails)

        gates[name] = table(inputs, then, [(0.0, 1.0)] * len(inputs), (0.0, 1.0))
    return check(replace(tree, gates=gates))


@pytest.mark.parametrize("seed", range(25))
def test_boolean_rules_give_what_the_decision_diagram_gives(seed):
    tree = static_trees.random_tree(seed)
    ruled, diagram = as_rules(tree), compile_tree(tree)
    assert analyze(ruled, ["ts"])["ts"]["top"]["1"] == close(analyze(tree, ["probability"])["top"]["probability"])
    p = np.random.default_rng(seed).random((len(tree.causes), 7))
    assert solver(Study(ruled)).probability(p) == close(diagram.probability(p))
    assert solver(Study(ruled)).birnbaum(p) == close(diagram.birnbaum(p))


@pytest.mark.parametrize("seed", range(8))
def test_the_solver_shares_each_probability_among_the_degrees_as_the_tree_does(seed):
    tree = random_tree(seed)
    p = np.random.default_rng(seed).random((len(tree.causes), 1000))
    worst = max(conditionals(tree)[tree.top].items())[1]

    def truth(column):
        values = worst
        for name, own in zip(tree.causes, column, strict=True):
            shares = vertices(tree.events[name])[0, 1:]
            values = np.tensordot([1 - own, *(own * shares / shares.sum())], values, 1)
        return float(values)

    found = solver(Study(tree))
    tops, slopes = found.probability(p), found.birnbaum(p)
    for case in (0, 999):
        assert tops[case] == close(truth(p[:, case]))
        for row, own in enumerate(np.eye(len(p), dtype=bool)):
            assert slopes[row, case] == close(truth(np.where(own, 1, p[:, case])) - truth(np.where(own, 0, p[:, case])))


def test_cases_that_need_several_blocks_come_out_as_they_do_in_one(monkeypatch):
    tree = random_tree(3)
    p = np.random.default_rng(0).random((len(tree.causes), 150))
    whole = solver(Study(tree)).birnbaum(p)
    monkeypatch.setattr(elimination, "BLOCK_CELLS", 1)
    assert solver(Study(tree)).birnbaum(p) == close(whole)


def test_rates_weibull_lives_and_house_events_mix_with_degrees():
    events = {
        "rate": Event(rate=Quantity(1e-3, 3e-3, 2e-3)),
        "life": Event(weibull=Weibull(Quantity.point(2), Quantity.point(1000))),
        "off": Event(house=False),
        "worn": graded(0.1, 0.2),
    }
    result = analyze(Tree("T", {"T": Gate(GateType.OR, tuple(events))}, events, mission_time=100))
    curve = result["ts"]["curves"]["T"]["1"]["cuts"]
    assert curve[0] == close([1 - 0.8 * math.exp(-0.11), 1 - 0.8 * math.exp(-0.31)])
    assert curve[4] == close([1 - 0.8 * math.exp(-0.16), 1 - 0.8 * math.exp(-0.26)])
    assert list(result["ts"]["importance"]) == ["rate", "life", "worn"]
    assert "degrees of failure" in result["skipped"]["probability"]


def test_tiny_probabilities_keep_their_relative_accuracy():
    events = {name: graded(1e-20, 1e-30) for name in "ab"}
    top = analyze(Tree("T", {"T": table("ab", worst_of)}, events))["ts"]["top"]
    assert (top["0.5"][0], top["1"][0]) == pytest.approx((2e-20, 2e-30), rel=1e-12, abs=0)


def test_a_wide_vote_needs_no_table_over_all_its_inputs():
    events = {f"e{index}": graded(0.05, 0.02) for index in range(60)}
    top = analyze(Tree("T", {"T": Gate(GateType.ATLEAST, tuple(events), k=4)}, events), ["ts"])["ts"]["top"]
    fewer = [sum(math.comb(60, k) * p**k * (1 - p) ** (60 - k) for k in range(4)) for p in (0.07, 0.02)]
    assert [pair[0] for pair in top.values()] == close([fewer[0], fewer[1] - fewer[0], 1 - fewer[1]])


def test_a_tree_may_be_deeper_than_the_stack():
    gates = {f"g{index}": Gate(GateType.OR, (f"g{index + 1}",)) for index in range(1500)}
    assert analyze(Tree("g0", gates, {"g1500": graded(0.1, 0.2)}), ["ts"])["ts"]["top"]["1"] == close([0.2, 0.2])


def test_estimates_of_degrees_that_sum_past_one_still_give_probabilities():
    tree = Tree("T", {"T": table("a", worst_of)}, {"a": graded((0.4, 0.9, 0.7), (0.4, 0.9, 0.7))})
    curves = ts(Study(tree))["ts"]["curves"]["T"]
    assert (curves["1"]["cuts"][0], curves["1"]["cuts"][-1]) == (close([0.4, 0.6]), close([0.5, 0.5]))


def test_a_degree_that_only_another_table_knows_counts_as_the_next_worse():
    gate = table("a", worst_of, axes=[(0.0, 1.0)])
    assert ts(Study(Tree("T", {"T": gate}, {"a": graded(0.1, 0.2)})))["ts"]["top"]["1"] == close([0.3, 0.3])


def test_the_top_may_be_an_event():
    result = analyze(Tree("a", events={"a": graded((0.1, 0.3), 0.2)}), ["ts"])["ts"]
    assert result["top"] == {"0": close([0.5, 0.7]), "0.5": close([0.1, 0.3]), "1": close([0.2, 0.2])}


def test_an_event_with_no_value_is_named():
    tree = Tree("T", {"T": table("ab", worst_of)}, {"a": graded(0.1, 0.1), "b": Event()})
    assert analyze(tree, ["ts"])["skipped"]["ts"].startswith("b has no probability")


def entangled(count=70):
    rng = random.Random(1)
    events = {f"e{index}": graded(0.01, 0.01) for index in range(50)}
    gates = {f"g{index}": table(rng.sample(list(events), 3), worst_of) for index in range(count)}
    return Tree("T", {"T": Gate(GateType.AND, tuple(gates)), **gates}, events)


def test_an_entangled_tree_is_refused_before_the_memory_is_taken():
    study = Study(entangled())
    tracemalloc.start()
    try:
        for method in (ts, solver):
            with pytest.raises(NotApplicableError, match=r"too entangled .* 512 MB"):
                method(study)
        assert tracemalloc.get_traced_memory()[1] < 10e6
    finally:
        tracemalloc.stop()
    with pytest.raises(NotApplicableError, match="too large"):
        Troubleshooter(study.tree)


def test_a_tree_that_just_fits_its_budget_stays_within_it():
    model = Model(entangled(20))
    priors = central_priors(model).repeat(3, axis=-1)
    for budget in (round(1.3**power) for power in range(45, 80)):
        with suppress(NotApplicableError):
            plan = elimination.Elimination(model.network, model.watched, budget)
            break
    tracemalloc.start()
    try:
        plan.by_top(priors)
        assert budget / 10 < tracemalloc.get_traced_memory()[1] < budget
    finally:
        tracemalloc.stop()


def test_a_table_where_worse_is_better_gets_a_warning():
    gate = table("a", lambda a: {0: (1, 0, 0), 0.5: (0, 0, 1), 1: (0, 1, 0)}[a], label="Pump")
    (warning,) = analyze(Tree("T", {"T": gate}, {"a": graded(0.1, 0.1)}), ["ts"])["warnings"]
    assert warning.startswith("Pump: a worse input gives a better outcome") and "[1]" in warning


@pytest.mark.parametrize("seed", range(15))
def test_suspects_follow_bayes_rule_as_parts_are_checked(seed):
    tree = random_tree(seed) if seed % 2 else static_trees.random_tree(seed, static_trees.COHERENT, edges=False)
    symptom, joint = max(conditionals(tree)[tree.top].items())
    good, bad = tree.causes[:2]
    for axis, name in enumerate(tree.causes):
        prior = vertices(tree.events[name]).mean(axis=0)
        prior = {good: np.eye(len(prior))[0], bad: np.eye(len(prior))[-1]}.get(name, prior)
        joint = np.moveaxis(np.moveaxis(joint, axis, -1) * prior, -1, axis)
    found = Troubleshooter(tree).suspects(stated(tree), symptom, {good: 0, bad: 1})
    assert found.possible == (joint.sum() > 0)
    if found.possible:
        wanted = {
            name: 1 - joint.take(0, axis).sum() / joint.sum() for axis, name in enumerate(tree.causes) if axis > 1
        }
        assert found.chances == close(wanted)
        assert list(found.chances.values()) == pytest.approx(sorted(wanted.values(), reverse=True), rel=1e-6)


def test_findings_say_how_far_they_explain_the_symptom():
    tree = static_trees.tree_of({"T": "or a G", "G": "and b c"}, a=0.1, b=0.1, c=0.1)
    suspects = Troubleshooter(tree).suspects
    assert suspects(stated(tree), 1, {"a": 0.5}).explained == 1
    assert suspects(stated(tree), 1, {"b": 1}).explained == 0
    assert suspects(stated(tree), 1, {"a": 0, "b": 1}).chances == close({"c": 1})
    assert not suspects(stated(tree), 1, {"a": 0, "b": 0}).possible


def test_a_fault_that_seldom_gives_the_symptom_still_explains_it_if_all_else_is_rarer():
    gate = table("ab", lambda a, b: (0, 0, 1) if b else (0.96, 0, 0.04) if a else (1, 0, 0))
    tree = Tree("T", {"T": gate}, {"a": graded(0.1, 0.1), "b": graded(0, 0.01)})
    found = Troubleshooter(tree).suspects(stated(tree), 1, {"a": 0.5})
    assert found.explained == close(0.04 / (0.01 + 0.99 * 0.04))


def test_an_observation_outside_every_trapezoid_counts_as_the_nearest_degree():
    assert memberships(0.5, (0, 1)) == [0.5, 0.5]
    assert memberships(0.3, (0, 0.5, 1), Trapezoid(0, 0, 0, 0)) == [0, 1, 0]


def test_diagnosis_keeps_the_probabilities_of_what_was_not_observed():
    tree = Tree("T", {"T": table("ab", worst_of)}, {"a": Event(), "b": graded(0.1, (0.1, 0.3))})
    assert diagnose(tree, {"a": 0.5})["T"] == close({0: 0, 0.5: 0.8, 1: 0.2})
