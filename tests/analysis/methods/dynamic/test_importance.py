"""Importance, and the inspection list that rests on it."""

from datetime import datetime
from math import exp, expm1

import pytest

from analysis.methods.analyze import analyze
from analysis.methods.pipeline import compute
from analysis.methods.snapshot import AssetFacts, Settings, Snapshot
from tests.dynamic_trees import event, tree_of

GATES = {"T": "or S c", "S": "spare a b"}


def test_only_a_static_event_has_the_measures_that_make_it_certain():
    events = {"a": 1, "b": event(1, dormancy=0), "c": event(probability=0.1)}
    found = analyze(tree_of("T", GATES, events))["importance"]
    pair = 1 - 2 * exp(-1)
    top = 1 - 0.9 * (1 - pair)
    measures = [found["c"][key][0] for key in ("birnbaum", "criticality", "diagnostic", "raw", "rrw")]
    assert measures == pytest.approx([1 - pair, 1 - pair / top, 0.1 / top, 1 / top, top / pair])
    assert [found["a"][key][0] for key in ("criticality", "rrw")] == pytest.approx([1 - 0.1 / top, top / 0.1])
    assert (found["a"]["birnbaum"], found["a"]["bounds"]) == (None, "exact")


def test_an_event_that_guards_against_the_top_has_a_negative_criticality():
    found = analyze(tree_of("T", {"T": "por a b"}, {"a": 1, "b": 2}))["importance"]
    assert found["b"]["criticality"][0] == pytest.approx(1 - 3 * expm1(-1) / expm1(-3))
    assert found["a"]["rrw"] == ["inf", "inf"]


def test_a_huge_risk_reduction_worth_keeps_its_digits():
    events = {"a": 1, "b": event(1, dormancy=0), "c": event(probability=1e-15)}
    found = analyze(tree_of("T", GATES, events))["importance"]
    assert found["a"]["rrw"][0] == pytest.approx((1 - 2 * exp(-1)) / 1e-15)


def test_the_list_prices_a_cold_standby_at_half_of_a_running_pair():
    events = {"a": 1e-3, "b": event(1e-3, dormancy=0), "c": 1e-3, "d": 1e-3}
    tree = tree_of("T", {"T": "or S V", "S": "spare a b", "V": "and c d"}, events, hours=8)
    snapshot = Snapshot(datetime(2026, 3, 1), tree, Settings(), (AssetFacts(1, "A", top_cost=1.0),))
    stake = {line.name: line.stake for line in compute(snapshot, methods=[]).lines}
    missions, standby, running = 90 * 24 / 8, 1 - 1.008 * exp(-0.008), expm1(-0.008) ** 2
    assert [stake["a"], stake["b"]] == pytest.approx([missions * standby * (1 - running)] * 2, rel=1e-4)
    assert [stake["c"], stake["d"]] == pytest.approx([missions * running * (1 - standby)] * 2, rel=1e-4)
