"""Stakes and savings against closed forms, and each kind of wrong answer that the list once gave."""

import math
from dataclasses import replace
from datetime import timedelta
from random import Random

import pytest
from pytest import approx

from analysis.methods.pipeline import compute
from analysis.methods.snapshot import MeterReading, Opinion
from equipment.trees import Quantity
from tests.analysis.methods.decisions.lists import (
    HORIZON,
    NOW,
    ONE,
    PAIR,
    ago,
    listed,
    machine,
    outcome,
    record,
    snapshot,
)

pytestmark = pytest.mark.filterwarnings("error")
WARNS = {"rate": 1e-4, "warning_hours": 500, "repair_hours": 0}
FAILURES = [record(hours) for hours in (20_000, 17_000, 9000, 8000, 2500)]


def one_look(price, mending=0, catch=0.9, task=0):
    """For WARNS at an unknown age: it is defective for 500 hours of every 10,000."""
    fading = 1 / 9500 + 1 / 500
    return catch * 0.05 * (price / 500 * -math.expm1(-fading * HORIZON) / fading - mending) - task


def test_a_look_saves_only_what_is_there_to_find_less_the_mending_and_the_task():
    event = WARNS | {"failure_cost": 4000, "planned_cost": 700, "task_cost": 20, "catch": 0.8}
    line = listed(ONE, {"a": event}, [machine(top_cost=1000)])["a"]
    assert (line.stake, line.loss) == approx((HORIZON * 1e-4 * 5000, one_look(5000, 700, 0.8, 20)))
    assert line.loss == approx(line.defect_chance * 0.8 * line.finding_saves - 20)
    assert (line.loss_low, line.loss_high, line.advice) == (approx(line.loss), approx(line.loss), "inspect")


def test_a_task_that_costs_more_than_it_brings_saves_nothing():
    line = listed(ONE, {"a": WARNS | {"task_hours": 2}}, [machine(top_cost=1000)], labour_rate=50)["a"]
    assert (line.loss, line.advice, line.stake) == (0, "not_worth", approx(216))


def test_intervals_reach_the_ends_of_a_stated_range():
    line = listed(ONE, {"a": WARNS | {"failure_cost": [1000, 3000]}}, [machine(top_cost=0)])["a"]
    assert (line.stake_low, line.stake, line.stake_high) == approx((216, 432, 648), rel=0.01)


@pytest.mark.parametrize("gate", [{"T": ("or", "a")}, {"T": ("spare", "a")}, {"T": ("not", "G"), "G": ("not", "a")}])
def test_every_kind_of_tree_ranks_on_one_scale(gate):
    line = listed(gate, {"a": WARNS | {"repair_hours": 10}}, [machine(top_cost=1000, down_cost=50)])["a"]
    assert (line.stake, line.loss) == approx((HORIZON * 1e-4 * 1500, one_look(1500)), rel=0.002)


@pytest.mark.parametrize(("hours", "stake"), [(1, 10.79), (168, 1544.1)])
def test_a_redundant_pair_has_more_at_stake_the_slower_its_repair(hours, stake):
    events = {name: {"rate": 5e-4, "repair_hours": hours} for name in "ab"}
    assert listed(PAIR, events, [machine(top_cost=10_000)])["a"].stake == approx(stake, rel=1e-3)


def test_with_no_repair_time_a_pair_keeps_its_odds_in_a_mission():
    events = {name: {"probability": 0.001} for name in "ab"}
    assert listed(PAIR, events)["a"].stake == approx(270 * 0.001**2, rel=0.002)


@pytest.mark.parametrize("hours_a_day", [0.5, 4, 24])
def test_a_meter_changes_the_past_and_the_future_alike(hours_a_day):
    readings = [MeterReading(ago(2400), 1000), MeterReading(ago(0), 1000 + 100 * hours_a_day)]
    plain, metered = (
        listed(ONE, {"a": {"repair_hours": 0}}, [machine(FAILURES, 1000, readings=own)])["a"] for own in ([], readings)
    )
    assert (metered.stake, metered.loss) == approx((plain.stake, plain.loss), rel=1e-4)


def test_the_future_goes_at_the_meters_recent_pace():
    readings = [MeterReading(ago(24 * days), hours) for days, hours in [(2000, 0), (400, 32_000), (0, 32_800)]]
    assert listed(ONE, {"a": WARNS}, [machine(readings=readings, top_cost=1)])["a"].stake == approx(90 * 2 * 1e-4)


@pytest.mark.parametrize("keywords", [[], ["valve"]])
@pytest.mark.parametrize("others", [[], [record(hours, event="b") for hours in range(1000, 40_000, 3000)]])
def test_untested_time_says_nothing_of_a_hidden_part(keywords, others):
    events = {"a": {"rate": 2e-5, "hidden": True, "keywords": keywords}, "b": {}}
    fleet = [machine(others, 1825, number) for number in range(20)]
    line = listed(PAIR, events, fleet)["a"]
    assert (line.defect_chance, line.probability) == approx((0.5836, 0.6012), abs=1e-4)


def test_one_valve_found_failed_does_not_vouch_for_the_untested_ones():
    fleet = [machine([record(100)] * (number == 0), 1825, number) for number in range(20)]
    lines = outcome(ONE, {"a": {"rate": 2e-5, "hidden": True}}, fleet).lines
    assert lines[0].defect_chance == approx(0.5836, abs=1e-4)


@pytest.mark.parametrize(("rate", "every"), [(2e-4, 8760), (5e-5, 4380), (1e-3, 720)])
def test_a_hidden_part_that_is_tested_gets_its_true_rate_and_no_wear(rate, every):
    random = Random(1)

    def tests():
        for hours in range(43_800 - every, 0, -every):
            yield record(hours, "failure" if random.random() > math.exp(-rate * every) else "inspection")

    fleet = [machine(tests(), 1825, number) for number in range(60)]
    result, _ = outcome(ONE, {"a": {"hidden": True}}, fleet)
    low, central, high = result["tree"]["events"]["a"]["rate"]
    assert low < rate < high and central == approx(rate, rel=0.15)
    assert not result["evidence"]["a"]["weibull"]["used"]


def test_a_duty_failure_tries_its_standby():
    events = {"a": {"rate": 2e-4}, "b": {"rate": 5e-5, "hidden": True, "tried_by": ["a"]}}
    line = listed(PAIR, events, [machine([record(1000)], 1000)], stated="ab")["b"]
    assert line.defect_chance == approx(-math.expm1(-0.05))


def test_a_stop_through_a_tried_standby_ends_with_the_quicker_repair():
    events = {"a": {"rate": 1e-5, "repair_hours": 30}, "b": {"rate": 5e-5, "hidden": True, "repair_hours": 10}}
    plain, tried = (
        listed(PAIR, events | {"b": events["b"] | more}, [machine(days=365, down_cost=100)])
        for more in ({}, {"tried_by": ["a"]})
    )
    assert [tried[name].stake / plain[name].stake for name in "ab"] == approx([0.25, 0.25], rel=0.02)


@pytest.mark.parametrize("hidden_part", [{"T": ("or", "abc")}, {"T": ("or", "Gc"), "G": ("and", "ab")}])
def test_a_hidden_fault_that_is_all_but_certain_leaves_the_others_their_worth(hidden_part):
    events = {name: {"rate": 0.05, "hidden": True} for name in "ab"} | {"c": WARNS}
    lines = listed(hidden_part, events)
    assert (lines["c"].stake, lines["a"].stake) == approx((HORIZON * 1e-4, 1), rel=0.02)


def test_a_hidden_fault_that_stops_the_asset_costs_its_hours_where_those_have_a_price():
    result, (line,) = outcome(ONE, {"a": {"rate": 1e-4, "hidden": True}}, [machine(days=100, down_cost=3)])
    assert line.loss == approx(-math.expm1(-0.24) * 3 * -math.expm1(-0.216) / 1e-4)
    assert any("priced as an hour of breakdown" in warning for warning in result["warnings"])


@pytest.mark.parametrize("event", [WARNS, {"rate": 1e-4}, {"rate": 1e-4, "hidden": True, "catch": 0.9}])
@pytest.mark.parametrize("last", [{"kind": "inspection"}, {"kind": "replacement"}, {"found": True}])
def test_a_saving_falls_at_a_look_and_grows_back(event, last):
    def saving(*records):
        return listed(ONE, {"a": event}, [machine(records, 200)], stated="a")["a"].loss

    untouched = saving()
    assert saving(record(0.02, **last)) < 0.2 * untouched
    assert saving(record(2400, **last)) > 0.5 * untouched


def test_an_old_export_does_not_leave_its_last_part_new():
    history = [record(hours, "replacement") for hours in range(90_000, 80_000, -1000)]
    assert listed(ONE, {"a": WARNS}, [machine(history)], stated="a")["a"].defect_chance == approx(0.05)


def test_a_fault_that_is_not_repaired_stays_certain_until_it_is():
    found = record(500, found=True, open=True)
    waiting, mended = (
        listed(ONE, {"a": WARNS}, [machine([found, *more], 200)], stated="a")["a"]
        for more in ([], [record(1, "replacement")])
    )
    assert (waiting.advice, waiting.defect_chance, mended.advice) == ("repair", 1, "inspect")
    assert mended.loss < waiting.loss / 100 and waiting.loss <= waiting.stake


def test_only_the_days_in_service_have_anything_at_stake():
    def day(days):
        return (NOW + timedelta(days=days)).date()

    dates = [{"in_service_from": day(1400)}, {"in_service_from": day(60)}, {"in_service_until": day(8)}]
    fleet = [replace(machine(number=number, top_cost=1), **own) for number, own in enumerate(dates)]
    lines = outcome(ONE, {"a": WARNS}, fleet).lines
    assert {line.tag: line.stake for line in lines} == approx({"M1": 30 * 24e-4, "M2": 9 * 24e-4})
    assert (lines[1].tag, lines[1].loss) == ("M1", 0)


def test_an_event_is_priced_by_its_own_incidents_and_a_stated_cost_overrules_them():
    orders = [record(hours + 1, cost=cost) for hours in range(1000, 9000, 500) for cost in (4000, 1500, -500)]
    orders += [record(hours, event="b", cost=100) for hours in range(1100, 9000, 100)]
    orders += [record(50, cost=900, found=True), record(700, "replacement", cost=90_000)]
    events = {"a": {}, "b": {"failure_cost": 7}, "c": {}}
    result, lines = outcome({"T": ("or", "abc")}, events, [machine(orders, 400)])
    a, b, c = (each["failure_cost"] for each in result["inspection"]["events"].values())
    assert (a["recorded"], a["incidents"], a["in_use"][1]) == (5000, 16, approx(5000, rel=0.02))
    assert (b["recorded"], b["in_use"], c["source"]) == (100, [7, 7, 7], "type")
    assert 900 < result["inspection"]["events"]["a"]["planned_cost"]["in_use"][1] < 1000
    assert max(lines, key=lambda line: line.stake).name == "a" and result["inspection"]["asks_for_costs"]


@pytest.mark.parametrize(
    ("order", "costs", "stand_ins"),
    [
        ({}, {}, {"top_cost": 1000}),
        ({"cost": 0}, {}, {"top_cost": 1000}),
        ({"cost": 50}, {}, {}),
        ({"downtime": 2}, {}, {"down_cost": 100}),
        ({"downtime": 2}, {"top_cost": 5}, {}),
        ({}, {"down_cost": 5}, {}),
    ],
)
def test_a_round_figure_stands_in_only_where_nothing_else_gives_a_price(order, costs, stand_ins):
    result, (line,) = outcome(ONE, {"a": {}}, [machine([record(500, **order)], 100, **costs)])
    assert result["inspection"]["stand_ins"] == stand_ins and line.stake > 0


def test_the_experts_give_times_and_costs_that_the_tree_lacks():
    def said(value):
        return Opinion(Quantity(value, value, value), Quantity.point(value), 2)

    answers = {"warning_hours": said(500), "failure_cost": said(4000), "planned_cost": said(0), "repair_hours": said(0)}
    taken = replace(snapshot(ONE, {"a": {"rate": 1e-4}}, [machine(top_cost=0)]), answers={"a": answers})
    assert compute(taken, methods=[]).lines[0].loss == approx(one_look(4000))


def test_sudden_and_unknown_faults_stand_apart_and_a_due_safety_check_is_marked():
    events = {
        "a": WARNS | {"rate": 1e-6},
        "b": {"rate": 1e-2, "warning_hours": 0},
        "c": {},
        "d": WARNS | {"safety": True, "task_cost": 1e6, "inspect_every": 1000},
        "e": WARNS | {"safety": True, "task_cost": 1e6, "inspect_every": 5000},
    }
    lines = outcome({"T": ("or", "abcde")}, events, [machine(days=100, top_cost=1000)]).lines
    advice = [("a", "inspect"), ("b", "sudden"), ("d", "safety"), ("e", "not_worth"), ("c", "find_out")]
    assert [(line.name, line.advice) for line in lines] == advice
    assert (lines[1].loss_high, lines[-1].loss, lines[-1].stake) == (0, 0, 0) and lines[-1].stake_high > lines[0].stake


@pytest.mark.parametrize("seed", range(8))
def test_any_inputs_give_ordered_intervals_and_no_saving_above_the_stake(seed):
    random = Random(seed)
    options = {
        "rate": [0, 1e-9, [1e-5, 1e-3], 3],
        "warning_hours": [0, 0.1, [0, 300], [100, 900]],
        "repair_hours": [0, [1, 900]],
        "failure_cost": [0, [10, 1e6]],
        "hidden": [True],
        "catch": [0, 0.5, 1],
    }
    events = {name: {key: random.choice(v) for key, v in options.items() if random.random() < 0.5} for name in "abcd"}
    kinds = ["failure", "failure", "inspection", "replacement"]

    def history():
        for _ in range(random.choice([0, 3, 40])):
            flags = {"found": random.random() < 0.3, "open": random.random() < 0.1}
            yield record(random.uniform(0, 9000), random.choice(kinds), random.choice("abc"), downtime=50, **flags)

    fleet = [machine(history(), random.choice([None, 400]), n, down_cost=random.choice([None, 9])) for n in range(3)]
    gate = random.choice([("atleast", "abcd", ("k", 2)), ("or", "abcd"), ("pand", "abcd"), ("xor", "abcd")])
    for line in outcome({"T": gate}, events, fleet).lines:
        assert 0 <= line.loss_low <= line.loss <= line.loss_high <= line.stake_high < math.inf
        assert line.loss <= line.stake * (1 + 1e-9) and 0 <= line.defect_chance <= 1
