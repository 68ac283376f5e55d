"""Seeded machines, against a discrete-event simulation that shares no formula with the methods."""

import math
from dataclasses import replace
from random import Random

import numpy as np
import pytest

from analysis.methods.analyze import analyze
from benchmarks.plant_simulator import Design, Fault, Practice, simulate
from equipment.trees import Event, Gate, GateType, Quantity, Tree, Weibull

STRETCHES = 12


def tree_of(design, practices, mission_time=None):
    def event(fault, practice):
        life = fault.onset_hours + fault.warning_hours
        wear = Weibull(Quantity.point(fault.shape), Quantity.point(life / math.gamma(1 + 1 / fault.shape)))
        times_and_costs = ("warning_hours", "repair_hours", "failure_cost", "planned_cost")
        every, first, age = (hours if hours < math.inf else None for hours in practice)
        return Event(
            **({"rate": Quantity.point(1 / life)} if fault.shape == 1 else {"weibull": wear}),
            **{key: Quantity.point(getattr(fault, key)) for key in times_and_costs if getattr(fault, key)},
            **{key: getattr(fault, key) for key in ("hidden", "tried_by", "catch", "task_cost")},
            **{"inspect_every": every, "inspect_first": first, "replace_at": age},
        )

    gates = {f"cut{n}": Gate(GateType.AND, tuple(sorted(names))) for n, names in enumerate(design.cut_sets)}
    gates["top"] = Gate(GateType.OR, tuple(gates))
    events = {name: event(fault, practices.get(name, Practice())) for name, fault in design.faults.items()}
    return Tree("top", gates, events, mission_time=mission_time, top_cost=design.top_cost, down_cost=design.down_cost)


def made_up(seed):
    """One part of each kind, in random cut sets."""
    random = Random(seed)

    def fault(**more):
        usual = Fault(random.uniform(600, 2000), repair_hours=random.uniform(5, 40), catch=random.uniform(0.6, 1))
        return replace(usual, failure_cost=random.uniform(500, 3000), planned_cost=300, task_cost=20, **more)

    faults = {
        "sudden": fault(),
        "warns": fault(warning_hours=random.uniform(100, 400)),
        "wears": fault(shape=random.uniform(2, 4)),
        "valve_a": fault(hidden=True),
        "valve_b": fault(hidden=True),
    }
    names = list(faults)
    cut_sets = [{"valve_a", "valve_b"}, {random.choice(names[:3])}, *(random.sample(names, 2) for _ in range(3))]
    cut_sets += [{name, "valve_a"} for name in names[:3]]
    practices = {
        "warns": Practice(random.uniform(150, 400), 0),
        "wears": Practice(replace_at=random.uniform(500, 1200)),
        "valve_a": Practice(400, 400),
        "valve_b": Practice(random.choice([400, 800, 517.3]), random.choice([200, 400])),
    }
    return Design(faults, [frozenset(each) for each in cut_sets], 2000, 30), practices


def simulated(design, practices, hours=400_000):
    """The means of the unavailability, the breakdowns an hour and the cost an hour, and their standard errors."""
    outcomes = [simulate(design, 0, hours, practices, seed) for seed in range(STRETCHES)]
    figures = np.array([[each.hours_down, each.breakdowns, each.cost] for each in outcomes]) / hours
    return figures.mean(axis=0), figures.std(axis=0, ddof=1) / STRETCHES**0.5


def assert_forecast(design, practices, leeway):
    found = analyze(tree_of(design, practices), ["availability"])["availability"]
    forecast = np.array([found[key][0] for key in ("unavailability", "breakdowns_an_hour", "cost_an_hour")])
    means, errors = simulated(design, practices)
    assert (errors < 0.05 * means).all()
    assert (abs(forecast - means) < 3.5 * errors + leeway * means).all(), (forecast, means, errors)


@pytest.mark.parametrize("seed", range(3))
def test_the_forecast_of_a_machine_with_every_kind_of_part(seed):
    assert_forecast(*made_up(seed), leeway=0.01)


@pytest.mark.parametrize("practices", [{}, {"standby": Practice(600, 600)}])
def test_a_standby_that_its_duty_part_tries(practices):
    standby = Fault(1500, repair_hours=8, hidden=True, tried_by=("duty",), catch=1, failure_cost=100)
    design = Design({"duty": Fault(500, repair_hours=12), "standby": standby}, [frozenset(["duty", "standby"])], 50, 90)
    assert_forecast(design, practices, leeway=0.03)


@pytest.mark.parametrize("seed", range(2))
def test_the_advised_policy_costs_what_it_says_and_less_than_much_shorter_or_longer_intervals(seed):
    design, practices = made_up(seed)
    policy = analyze(tree_of(design, practices), ["policy"])["policy"]

    def advised(factor):
        return {
            name: Practice(each["inspect_every"] * factor, each["inspect_first"] * factor)
            if each["task"] == "inspect"
            else Practice(replace_at=each["replace_at"] * factor)
            for name, each in policy["events"].items()
            if each["recommended"]
        }

    best, half, twice = (simulated(design, advised(factor), 40_000)[0][2] for factor in (1, 0.4, 2.5))
    assert best == pytest.approx(policy["cost_now"] - policy["saving_an_hour"], rel=0.06)
    assert best < min(half, twice)


def test_the_chance_of_a_breakdown_in_a_mission_with_tests_and_repairs():
    faults = {
        "pump": Fault(400, repair_hours=30),
        "valve": Fault(1500, repair_hours=20, hidden=True, catch=0.7),
        "fuse": Fault(900),
        "fan": Fault(700, repair_hours=50),
    }
    design = Design(faults, [frozenset(names) for names in (["pump", "valve"], ["fuse", "fan"])])
    practices = {"valve": Practice(250, 100)}
    outcomes = [simulate(design, 0, 1000, practices, seed) for seed in range(3000)]
    mission = analyze(tree_of(design, practices, 1000), ["availability"])["availability"]["mission"]
    assert mission["happens"][0] == pytest.approx(np.mean([each.breakdowns > 0 for each in outcomes]), abs=0.025)
    assert mission["breakdowns"][0] == pytest.approx(np.mean([each.breakdowns for each in outcomes]), rel=0.08)
    assert mission["unavailability"][0] == pytest.approx(np.mean([o.hours_down for o in outcomes]) / 1000, rel=0.12)
