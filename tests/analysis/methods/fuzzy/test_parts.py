import math

import numpy as np
import pytest

from analysis.methods.analyze import analyze
from analysis.methods.fuzzy import solver
from analysis.methods.study import Study
from equipment.trees import Event, Gate, GateType, Quantity, Tree
from tests.fuzzy_trees import graded

P = -math.expm1(-0.5)


def beside(gates, inputs=("D", "worn")):
    events = {name: Event(rate=Quantity.point(0.005)) for name in "ab"} | {"worn": graded(0.1, 0.2)}
    return Tree("T", {"T": Gate(GateType.OR, inputs), **gates}, events, mission_time=100)


def test_a_dynamic_branch_stands_in_as_an_event():
    tree = beside({"D": Gate(GateType.PAND, ("a", "b"))})
    in_order = P * P / 2  # of two like events, each is first half the time
    result = analyze(tree, ["ts"])["ts"]
    assert result["top"]["1"] == pytest.approx([1 - 0.8 * (1 - in_order)] * 2)
    assert result["importance"]["a"]["1"] == pytest.approx(0.8 * in_order / P)
    assert result["importance"]["worn"]["1"] == pytest.approx((1 - in_order) / 2)
    p = np.array([[P], [P], [0.3]])
    assert solver(Study(tree)).probability(p) == pytest.approx(result["top"]["1"][:1])
    assert solver(Study(tree)).birnbaum(p)[:, 0] == pytest.approx([0.8 * P / 2, 0.8 * P / 2, (1 - in_order) * 2 / 3])


def test_a_trigger_from_outside_reaches_its_dependant():
    result = analyze(beside({"F": Gate(GateType.FDEP, ("b", "a"))}, ("a", "worn")), ["ts"])["ts"]
    assert result["top"]["1"] == pytest.approx([1 - 0.8 * (1 - P) ** 2] * 2)
    assert list(result["importance"]) == ["a", "b", "worn"]


def test_a_dynamic_branch_that_shares_an_event_is_declined_by_name():
    tree = beside({"D": Gate(GateType.PAND, ("a", "b"))}, ("D", "worn", "a"))
    assert "must share nothing" in analyze(tree, ["ts"])["skipped"]["ts"]
