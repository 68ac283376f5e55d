"""The reference cases, whose answers come from closed forms, peers and simulation."""

import json

import numpy as np
import pytest

from analysis import analyze_file
from analysis.methods.analyze import analyze
from analysis.methods.decisions.policies.best import Search
from analysis.methods.decisions.policies.stated import Scenarios, machine_of, present_practice
from analysis.methods.study import Study
from equipment.trees.formats.json_format import from_document
from tests.reference import REFERENCE, needs_reference

pytestmark = needs_reference


def approximately(value, relative_tolerance, **about):
    return pytest.approx(value, rel=relative_tolerance) if isinstance(value, float) else value


def case(number):
    """The tree, its other inputs, and the expected values."""
    (path,) = (REFERENCE / "decisions").glob(f"{number:02}-*.json")
    document = json.loads(path.read_text())
    inputs = document["inputs"]
    for event in inputs["events"].values():
        event.pop("repair_law", None)
    model = {key: inputs[key] for key in ("top", "gates", "events", "top_cost", "down_cost") if key in inputs}
    model |= {"mission_time": inputs["hours"]} if "hours" in inputs else {}
    model |= {"unavailability_limit": inputs["target"]} if "target" in inputs else {}
    expected = {key: approximately(**each) for key, each in document["expected"].items()}
    return from_document({"format": "weaklink-model/1", **model}), inputs, expected


def search_of(tree):
    return Search(machine_of(Study(tree), Scenarios(1)), present_practice(tree, 1), 8760)


@pytest.mark.parametrize("number", [1, *range(3, 10), *range(11, 21)])
def test_long_run_unavailability_breakdowns_and_shares(number):
    tree, _, expected = case(number)
    found = analyze(tree)["availability"]
    figures = {f"share_of_breakdowns_{name}": pair for name, pair in found["shares"].items()}
    figures |= dict.fromkeys(["mean_unavailability", "pfd_avg"], found["unavailability"])
    figures["breakdowns_an_hour"] = found["breakdowns_an_hour"]
    assert {key: figures[key] for key in expected} == {key: [value] * 2 for key, value in expected.items()}
    assert found["bounds"] == "exact"


def test_means_from_new():
    tree, inputs, expected = case(2)
    mission = analyze(tree, ["availability"])["availability"]["mission"]
    assert mission["unavailability"][0] == expected["mean_unavailability"]
    assert mission["breakdowns"][0] / inputs["hours"] == expected["breakdowns_an_hour"]


def test_cost_and_prices():
    tree, _, expected = case(10)
    search = search_of(tree)
    prices = search.options(search.present)[0].prices
    assert analyze(tree)["availability"]["cost_an_hour"][0] == expected["cost_an_hour"]
    assert prices.failure[0, 0] == expected["price_of_a_failure_A"]
    assert prices.hour_down[0, 0] == expected["price_of_an_hour_down_A"]


@pytest.mark.parametrize("number", [21, 23, 24, 25])
def test_the_best_interval(number):
    tree, _, expected = case(number)
    policy = analyze(tree)["policy"]
    event = policy["events"]["A"]
    assert (event["inspect_every"], policy["cost_an_hour"]) == (expected["best_interval"], expected["cost_an_hour"])
    assert event["recommended"] is (number != 25)
    if event["recommended"]:
        costs = search_of(tree).settle()[0].inspecting(expected["best_interval"].expected * np.array([0.5, 2]))
        assert costs.tolist() == [expected["cost_an_hour_at_half"], expected["cost_an_hour_at_double"]]


def test_the_longest_interval_within_a_limit():
    tree, _, expected = case(22)
    policy = analyze(tree)["policy"]
    assert policy["limit"]["longest_intervals"]["A"] == expected["longest_interval"]
    assert policy["events"]["A"]["inspect_every"] == expected["longest_interval"]
    assert policy["unavailability"] == expected["unavailability_there"]


@pytest.mark.parametrize(("number", "recommended"), [(30, True), (31, True), (32, False), (33, False), (34, True)])
def test_the_best_age(number, recommended):
    tree, _, expected = case(number)
    policy = analyze(tree)["policy"]
    event = policy["events"]["A"]
    assert (event["replace_at"], policy["cost_an_hour"]) == (expected["best_age"], expected["cost_an_hour"])
    assert event["recommended"] is recommended
    if number == 33:
        assert search_of(tree).settle()[0].replacing(500.0)[0] == expected["cost_an_hour_at_age_500"]


@pytest.mark.parametrize("name", ["mttr.csv", "repair.dft"])
def test_a_repaired_pair_is_seldom_down_and_yet_breaks_down(name):
    found = analyze_file(REFERENCE / "misread" / name, mission_time=8760)["availability"]
    assert found["unavailability"] == [pytest.approx(6.30e-5, rel=1e-3)] * 2
    assert found["mission"]["happens"] == [pytest.approx(0.1278, rel=1e-3)] * 2
    assert found["mission"]["happens_bounds"] == "exact"


@pytest.mark.parametrize(("hours", "at_the_end"), [(8760, 0.1607), (8761, 0.00002)])
def test_a_periodic_test_has_a_mean_beside_its_instant(hours, at_the_end):
    found = analyze_file(REFERENCE / "misread" / "proof-test.xml", mission_time=hours)
    assert found["top"]["probability"][0] == pytest.approx(at_the_end, rel=1e-3)
    assert found["availability"]["unavailability"][0] == pytest.approx(0.0827, rel=1e-3)
