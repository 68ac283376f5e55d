"""Simplifying keeps every output's function, by the whole truth table, and finds what it should."""

import itertools
import random
import tracemalloc

import numpy as np
import pytest

from analysis.methods.static.bdd import compile_tree, implications, simplify
from analysis.methods.static.bdd.logic import logic_of
from tests.static_trees import COHERENT, NEGATING, any_tree, tree_of, values_by_node

KINDS = [NEGATING, COHERENT, ["and", "or"], ["and", "or", "nand", "nor", "not"]]


@pytest.mark.parametrize("seed", range(40))
def test_the_top_and_any_other_outputs_keep_their_truth_tables(seed, monkeypatch):
    monkeypatch.setattr(simplify, "LARGE", 0)
    monkeypatch.setattr(implications, "MAX_BITS", 200 if seed % 5 == 0 else implications.MAX_BITS)
    rng = random.Random(seed)
    for _ in range(8):
        tree = any_tree(rng, KINDS[seed % 4], events=9, gates=rng.randint(6, 25), edges=False)
        states = np.array(list(itertools.product((0, 1), repeat=len(tree.causes)))).T
        values = values_by_node(tree, zip(tree.causes, states, strict=True))
        outputs = [tree.top, *rng.sample(sorted(values), rng.choice([0, 0, 3]))]
        found = compile_tree(tree, outputs).probabilities(states.astype(float))
        assert found.tolist() == [values[name].tolist() for name in outputs]


def test_many_shared_events_under_few_gates_take_little_memory():
    events = [f"e{n}" for n in range(40_000)]
    gates = {"T": "and G H", "G": "or x " + " ".join(events), "H": "or y " + " ".join(events)}
    tree = tree_of(gates, **dict.fromkeys([*events, "x", "y"], 0.1))
    logic = logic_of(tree, tree.causes, ["T"])
    tracemalloc.start()
    implications.drop_settled(logic)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 50e6  # bits for every event would take 400 MB


def events_left(gates, outputs=("T",)):
    """For each output, the events that it still names once settled inputs are dropped."""
    tree = tree_of(gates, **dict.fromkeys("abcdxyz", 0.1))
    logic = implications.drop_settled(logic_of(tree, list(tree.events), outputs))
    below = dict(enumerate(["", *tree.events]))
    for node, gate in logic.gates.items():
        below[node] = "".join(below[literal >> 1] for literal in gate.inputs)
    return ["".join(sorted(below[literal >> 1])) for literal in logic.outputs]


def test_an_event_that_alone_causes_the_top_is_dropped_from_the_depths():
    gates = {"T": "or a G", "G": "and x H", "H": "atleast 2 y z I", "I": "or a b"}
    assert events_left(gates) == ["abxyz"]


def test_a_gate_that_is_also_wanted_for_itself_keeps_its_inputs():
    gates = {"T": "or a G", "G": "and x H", "H": "or a b"}
    assert events_left(gates, ["T", "H"]) == ["aabx", "ab"]


def test_two_gates_do_not_each_rely_on_the_other_for_an_event():
    gates = {"T": "and G H", "G": "and a x", "H": "and a y"}
    assert events_left(gates) == ["axy"]


def test_inputs_that_stand_together_become_a_module():
    gates = {"T": "atleast 2 G H I", "G": "or a b c x", "H": "or c b a y", "I": "and x y z"}
    diagram = compile_tree(tree_of(gates, **dict.fromkeys("abcxyz", 0.1)))
    assert diagram.parts[-1].formula.variables == 4  # x, y, z and (a or b or c)
