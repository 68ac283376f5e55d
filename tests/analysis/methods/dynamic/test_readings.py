"""A stated probability under a gate that goes by order: failed from the start, or at some time in the mission."""

import math

import numpy as np
import pytest
from pytest import approx

from analysis.methods.analyze import analyze
from analysis.methods.dynamic import solver
from analysis.methods.study import Study
from equipment.trees import Quantity
from tests.dynamic_trees import event, tree_of

B = -math.log(0.8)  # the hazard of B over the mission; that of A is 0.5
IN_ORDER = 0.2 - B / (0.5 + B) * (1 - math.exp(-0.5 - B))


def priority(**b):
    return tree_of("T", {"T": "pand A B"}, {"A": 0.001, "B": event(probability=0.2, **b)}, hours=500)


def test_a_probability_holds_from_the_start_and_the_warning_gives_the_other_reading():
    result = analyze(priority(), ["probability"])
    assert result["top"]["probability"] == [0, 0]
    (warning,) = result["warnings"]
    assert "of B is taken as that of having failed from the start" in warning and "is then 0.04115." in warning


def test_during_the_mission_it_is_a_constant_rate():
    result = analyze(priority(during_mission=True))
    assert result["top"]["probability"] == approx([IN_ORDER] * 2) and round(IN_ORDER, 5) == 0.04115
    assert result["gates"]["T"]["probability"] == approx([IN_ORDER] * 2)
    assert result["warnings"] == []


def test_the_list_takes_the_same_reading():
    chances = np.array([[1 - math.exp(-0.5)], [0.2]])
    assert solver(Study(priority(during_mission=True))).probability(chances) == approx([IN_ORDER])
    assert solver(Study(priority())).probability(chances) == approx([0])


def test_two_such_probabilities_need_no_mission_time_and_give_no_times():
    either = event(probability=0.2, during_mission=True)
    result = analyze(tree_of("T", {"T": "pand A B"}, {"A": either, "B": either}, hours=None))
    assert result["top"]["probability"] == approx([0.02, 0.02])
    assert "over_time" not in result["top"] and "mttf" in result["skipped"]


@pytest.mark.parametrize(
    ("gates", "warned"),
    [
        ({"T": "spare A B"}, False),  # a hot spare fails the gate whenever it fails
        ({"T": "or B P", "P": "pand A C"}, False),
        ({"T": "por A B"}, True),
        ({"T": "pand A C", "D": "fdep B C"}, True),
        ({"T": "and A C", "D": "fdep B C"}, False),
        ({"T": "pand A G", "G": f"or B {' '.join(f'x{n}' for n in range(12))}"}, True),  # too large to solve twice
    ],
)
def test_the_warning_comes_where_the_readings_differ(gates, warned):
    events = {"A": 0.3, "B": event(probability=0.2), "C": 0.1} | {f"x{n}": 0.001 for n in range(12)}
    warnings = analyze(tree_of("T", gates, events), ["probability"])["warnings"]
    assert any("from the start" in warning for warning in warnings) == warned


def test_a_dynamic_top_past_a_half_is_warned_of():
    tree = tree_of("T", {"T": "spare A B"}, {"A": 3, "B": 3})
    assert "passes 0.5" in analyze(tree, ["probability"])["warnings"][0]


@pytest.mark.parametrize(("gate", "warned"), [("spare A B", True), ("and A B", True), ("or A B", False)])
def test_a_repair_that_the_probability_leaves_out_is_named_where_it_would_matter(gate, warned):
    tree = tree_of("T", {"T": gate}, {"A": event(0.1, repair_hours=Quantity.point(0.1)), "B": 0.1})
    assert any("repairs and tests of A" in each for each in analyze(tree, ["probability"])["warnings"]) == warned
