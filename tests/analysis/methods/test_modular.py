"""The steps that the run's page shows are true: they keep every probability, and find the solvers' own modules."""

from dataclasses import replace

import pytest
from pytest import approx

from analysis.methods.analyze import analyze
from analysis.methods.modular.diagrams import Decision
from analysis.methods.modular.simplifying import simplified
from analysis.methods.modular.steps import steps_of
from analysis.methods.modular.visits import visits, walk
from analysis.methods.modules import find_modules
from tests import dynamic_trees, static_trees
from tests.static_trees import tree_of, true_range

SHARING = tree_of(
    {"T": "or A M", "A": "and B C", "B": "or s b", "C": "or s c", "M": "and d e"}, s=0.1, b=0.2, c=0.3, d=0.5, e=0.4
)


def gates_of(tree):
    return {name: gate["probability"] for name, gate in analyze(tree, ["gates"])["gates"].items()}


def test_the_visits_of_a_tree_that_was_walked_by_hand():
    assert "".join(walk(SHARING)) == "TABsbBCscCAMdeMT"
    assert {name: (*visit, visit.is_module) for name, visit in visits(SHARING).items()} == {
        "T": (1, 16, 16, 2, 15, True),
        "A": (2, 11, 11, 3, 10, True),
        "B": (3, 6, 6, 4, 8, False),
        "C": (7, 10, 10, 4, 9, False),
        "M": (12, 15, 15, 13, 14, True),
    }


def test_a_shared_event_stands_once_on_each_disjoint_path():
    module = steps_of(SHARING, {}).solved[0]
    assert module.diagram == Decision("s", True, Decision("b", Decision("c", True, False), False))
    assert module.paths == [({"s": True}, [0.1, 0.1]), ({"s": False, "b": True, "c": True}, approx([0.054] * 2))]


def test_the_papers_example_joins_two_modules_and_an_event():
    tree = tree_of({"T": "or M1 a M2", "M1": "and b c", "M2": "and d e"}, a=0.2, b=0.4, c=0.7, d=0.45, e=0.9)
    assert [module.total[0] for module in steps_of(tree, {}).solved] == approx([0.28, 0.405, 0.657], abs=5e-4)


def test_a_dependency_belongs_to_the_module_whose_events_it_ties():
    tree = dynamic_trees.tree_of("T", {"T": "or S c", "S": "spare a b", "D": "fdep t a b"}, dict.fromkeys("abct", 1))
    steps = steps_of(tree, gates_of(tree))
    assert (steps.visits["S"].is_module, steps.timed) == (True, {"S"})
    assert [list(module.variables) for module in steps.solved] == [["S", "c"]]


def test_like_gates_are_merged_and_a_dependency_becomes_an_or():
    gates = {"T": "and G H P", "G": "and a b", "H": "or c d", "P": "pand Q g", "Q": "pand e f", "D": "fdep t c"}
    tree, steps = simplified(dynamic_trees.tree_of("T", gates, dict.fromkeys("abcdefgt", 1)))
    assert {name: " ".join(gate.inputs) for name, gate in tree.gates.items()} == {
        "T": "a b H P",
        "H": "c t d",
        "P": "e f g",
    }
    assert len(steps) == 4


@pytest.mark.parametrize(
    "gates",
    [{"T": "pand a P", "P": "pand b c"}, {"T": "pand a b", "D": "fdep c a"}, {"T": "or a b", "D": "pdep=0.5 c a"}],
)
def test_what_would_change_the_result_is_left_alone(gates):
    assert simplified(dynamic_trees.tree_of("T", gates, dict.fromkeys("abc", 1))).steps == []


@pytest.mark.parametrize("seed", range(20))
def test_the_paths_of_each_static_module_add_up_to_its_enumerated_probability(seed):
    tree = static_trees.random_tree(seed, static_trees.COHERENT, events=7, gates=5)
    steps = steps_of(tree, {})
    simple = steps.simplified.tree
    assert [module.name for module in steps.solved] == find_modules(tree.top, simple.inputs)
    for module in steps.solved:
        assert module.total == approx(true_range(replace(tree, top=module.name)))


def test_random_dynamic_trees_keep_their_probability_through_every_step():
    changed = 0
    for seed in range(120):
        tree = dynamic_trees.random_tree(seed)
        steps = steps_of(tree, {})
        if steps and (
            steps.simplified.steps or len(steps.timed) < sum(each.is_module for each in steps.visits.values())
        ):
            changed += 1
            before, after = gates_of(tree), gates_of(steps.simplified.tree)
            assert after[tree.top] == approx(before[tree.top]), seed
            for module in steps_of(tree, before).solved:
                assert module.total == approx(after[module.name]), seed
    assert changed > 5
