"""`availability` and `policy` on models whose answers have a closed form."""

import math
from itertools import product

import numpy as np
import pytest
from scipy.optimize import brentq, minimize_scalar

from analysis.methods.analyze import analyze
from analysis.methods.text_report import text_report
from equipment.common.errors import InputError
from equipment.trees.formats.json_format import from_document


def tree(gate, events, **more):
    gates = {"T": {"type": gate, "inputs": list(events)}}
    return from_document({"format": "weaklink-model/1", "top": "T", "gates": gates, "events": events, **more})


def valve(rate=2e-5, **more):
    return {"rate": rate, "hidden": True, **more}


def mean_down(rate, every):
    return 1 + math.expm1(-rate * every) / (rate * every)


def pair_down(rate, every):
    """Of two that are tested together."""
    return 2 * mean_down(rate, every) - mean_down(2 * rate, every)


def test_the_methods_run_by_default_only_on_their_inputs():
    def ran(event, **more):
        result = analyze(tree("or", {"A": {"rate": 1e-3, **event}}, mission_time=10, **more))
        return {"availability", "policy"} & {*result, *result["skipped"]}

    assert ran({}) == set()
    assert ran({"repair_hours": 2}) == {"availability"}
    assert ran({}, top_cost=5) == ran({"failure_cost": 5}) == {"policy"}


def test_a_dynamic_tree_skips_them_with_the_reason():
    result = analyze(tree("pand", {name: {"rate": 1e-3, "repair_hours": 2} for name in "AB"}, mission_time=10))
    assert "dynamic gates" in result["skipped"]["availability"]
    assert "top" in result


def test_intervals_give_the_exact_range_of_unavailability_and_hold_the_breakdowns():
    events = {"A": {"rate": [1e-3, 2e-3], "repair_hours": [10, 300]}, "B": {"rate": [1e-4, 5e-4], "repair_hours": 50}}
    found = analyze(tree("or", events))["availability"]
    corners = list(product([1e-3, 2e-3], [10, 300], [1e-4, 5e-4]))
    up = np.array([1 / (1 + a * r) / (1 + b * 50) for a, r, b in corners])
    breakdowns = up * [a + b for a, _, b in corners]
    assert found["unavailability"] == pytest.approx([1 - up.max(), 1 - up.min()])
    assert found["breakdowns_an_hour"] == pytest.approx([breakdowns.min(), breakdowns.max()])
    assert (found["unavailability_bounds"], found["bounds"]) == ("exact", "estimate")


def test_tests_with_no_common_cycle_are_averaged_over_years():
    events = {"A": valve(inspect_every=100 * math.pi), "B": valve(inspect_every=1000)}
    found = analyze(tree("and", events))["availability"]
    assert found["unavailability"][0] == pytest.approx(mean_down(2e-5, 100 * math.pi) * mean_down(2e-5, 1000), rel=0.01)
    assert found["bounds"] == "estimate"


def test_the_curve_over_time_has_each_test_as_a_jump():
    course = analyze(tree("or", {"A": valve(inspect_every=1000, inspect_first=300)}))["availability"]["over_time"]
    at = np.interp([299.999, 300.001, 1299.999], course["hours"], course["high"])
    assert at == pytest.approx([-math.expm1(-2e-5 * 300), 0, -math.expm1(-2e-5 * 1000)], abs=1e-6)


def test_a_plain_probability_is_a_chance_of_being_down_on_demand():
    result = analyze(tree("and", {"A": {"rate": 1e-3, "repair_hours": 10}, "B": {"probability": 0.1}}, mission_time=50))
    found = result["availability"]
    assert found["breakdowns_an_hour"][0] == pytest.approx(0.1 / 1010)
    assert found["mission"]["happens"][0] == pytest.approx(0.1 * -math.expm1(-0.05))
    assert any("begin no breakdown: B" in warning for warning in result["warnings"])


def test_a_large_tree_gets_a_labelled_bound_on_its_first_breakdown():
    events = {f"E{number}": {"rate": 1e-5, "repair_hours": 8} for number in range(30)}
    mission = analyze(tree("or", events, mission_time=1000))["availability"]["mission"]
    assert mission["happens_bounds"] == "outer"
    assert mission["happens"] == pytest.approx([-math.expm1(-0.3)] * 2)


@pytest.mark.parametrize("count", [2, 3, 4])
def test_redundant_tests_settle_on_one_interval_and_take_turns(count):
    events = {f"V{number}": valve(1e-4, task_cost=100) for number in range(count)}
    found = analyze(tree("and", events, down_cost=5000))["policy"]["events"].values()
    best = minimize_scalar(lambda t: count * 100 / t + 5000 * mean_down(1e-4, t) ** count, bounds=(10, 1e4)).x
    (every,) = {each["inspect_every"] for each in found}
    assert every == pytest.approx(best, rel=0.02)
    assert sorted(each["inspect_first"] / every * count for each in found) == pytest.approx(range(1, count + 1))


def test_hidden_parts_in_series_are_both_tested():
    found = analyze(tree("or", dict.fromkeys("AB", valve(task_cost=200)), down_cost=10))["policy"]["events"]
    assert [each["inspect_every"] for each in found.values()] == pytest.approx([1414] * 2, rel=0.03)


def test_the_span_of_nearly_as_good_intervals_ends_at_a_tenth_more():
    event = analyze(tree("or", {"A": valve(task_cost=200)}, down_cost=10))["policy"]["events"]["A"]
    costs = [200 / every + 10 * mean_down(2e-5, every) for every in event["inspecting"]["nearly_as_good"]]
    assert costs == pytest.approx([1.1 * event["cost_an_hour"]] * 2, rel=2e-3)


def test_the_saving_is_against_present_practice():
    policy = analyze(tree("or", {"A": valve(task_cost=200, inspect_every=8760)}, down_cost=10))["policy"]
    assert policy["saving_an_hour"] == pytest.approx(200 / 8760 + 10 * mean_down(2e-5, 8760) - 0.281506, rel=1e-5)


def test_a_limit_on_a_pair_gives_the_longest_common_interval():
    policy = analyze(tree("and", dict.fromkeys("AB", valve()), unavailability_limit=1e-3))["policy"]
    longest = brentq(lambda every: pair_down(2e-5, every) - 1e-3, 10, 1e5)
    assert policy["limit"]["longest_intervals"] == dict.fromkeys("AB", pytest.approx(longest, rel=1e-5))
    assert policy["unavailability"] == pytest.approx(1e-3, rel=1e-4)
    assert policy["events"]["A"]["inspect_every"] > longest  # as they take turns


def test_a_limit_on_breakdowns_overrules_a_cheaper_policy():
    events = {"demand": {"rate": 1 / 876}, "trip": valve(task_cost=500)}
    policy = analyze(tree("and", events, top_cost=100, breakdowns_limit=0.1))["policy"]
    longest = brentq(lambda every: 10 * mean_down(2e-5, every) - 0.1, 10, 1e5)
    assert policy["events"]["trip"]["inspect_every"] == pytest.approx(longest, rel=1e-5)
    assert "limit" in policy["events"]["trip"]["reason"]


def test_a_limit_that_no_interval_can_meet_names_the_event():
    model = tree("or", {"trip": valve(), "motor": {"rate": 1e-3, "repair_hours": 50}}, unavailability_limit=0.01)
    result = analyze(model)
    assert result["policy"]["limit"]["met"] is False
    assert 'No interval can meet the limit of 0.01 on unavailability. It stays at 0.0476, mostly through "motor"' in (
        text_report(model, result)
    )


@pytest.mark.parametrize("key", ["inspect_every", "replace_at"])
def test_an_interval_of_zero_is_refused_by_name(key):
    with pytest.raises(InputError, match="relief"):
        analyze(tree("or", {"relief": valve(**{key: 0})}))


def test_money_does_not_decide_a_safety_fault():
    events = {"trip": valve(task_cost=1e6, inspect_every=4000, safety=True), "rope": {"rate": 1e-4, "safety": True}}
    found = analyze(tree("or", events, down_cost=1))["policy"]["events"]
    assert (found["trip"]["inspect_every"], found["trip"]["recommended"]) == (pytest.approx(4000), True)
    assert found["rope"]["task"] == "redesign"


def test_a_task_that_costs_nothing_gets_no_advice():
    result = analyze(tree("or", {"A": valve(inspect_every=500)}, down_cost=10))
    assert (result["policy"]["events"]["A"]["recommended"], result["policy"]["saving_an_hour"]) == (False, 0)
    assert any("no change is advised for: A" in warning for warning in result["warnings"])


@pytest.mark.parametrize("shape", [0.5, 3])
def test_a_new_weibull_part_first_fails_by_its_own_life_and_not_by_its_mean(shape):
    part = {"weibull": {"shape": shape, "scale": 1000}, "repair_hours": 10}
    mission = analyze(tree("or", {"A": part}, mission_time=200), ["availability"])["availability"]["mission"]
    assert mission["happens"] == pytest.approx([1 - math.exp(-(0.2**shape))] * 2)


@pytest.mark.parametrize(
    ("every", "catch", "age", "wait"),
    [
        (1000, 0.1, 2000, 500 + 0.5 * 0.9 * 1000),  # half of the faults meet a test first, which mostly misses
        (1000, 0.5, 3000, 500 + (0.5 + 0.75) / 3 * 1000),
        (8760, 1, 2000, 1000),
    ],
)
def test_a_replacement_ends_a_hidden_fault_that_the_tests_have_not_found(every, catch, age, wait):
    model = tree("or", {"A": valve(1e-8, inspect_every=every, catch=catch, replace_at=age)})
    assert analyze(model, ["availability"])["availability"]["unavailability"][0] == pytest.approx(1e-8 * wait, rel=1e-3)


def test_an_inspection_that_can_find_nothing_is_named():
    warnings = analyze(tree("or", {"A": {"rate": 1e-5, "inspect_every": 730}}), ["availability"])["warnings"]
    assert any("inspections find nothing" in warning and warning.endswith(": A.") for warning in warnings)


@pytest.mark.parametrize("limit", [{"unavailability_limit": 1e-3}, {"breakdowns_limit": 1}])
def test_a_limit_that_cannot_be_met_is_no_reason_to_stop_testing(limit):
    events = {"trip": valve(inspect_every=8760), "shaft": {"rate": 1e-3, "repair_hours": 50}}
    policy = analyze(tree("or", events, **limit), ["policy"])["policy"]
    assert not policy["limit"]["met"] and '"shaft"' in policy["limit"]["why_not"]
    assert (policy["events"]["trip"]["task"], policy["events"]["trip"]["inspect_every"]) == ("inspect", 8760)
