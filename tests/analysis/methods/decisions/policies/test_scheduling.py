"""Sharing out the hours of a week, on machines whose figures are stated."""

import math
from dataclasses import replace
from itertools import product

import numpy as np
import pytest

from analysis.methods.decisions.policies import knapsack
from analysis.methods.decisions.policies.levelling import Visit, level
from analysis.methods.decisions.policies.machine import Practice
from analysis.methods.decisions.policies.menu import FREE, LADDER, Fleet
from analysis.methods.decisions.policies.scheduling import draw_up, in_weeks
from analysis.methods.decisions.policies.stated import Scenarios, limits_of, machine_of, present_practice
from analysis.methods.study import Study
from benchmarks import schedules
from benchmarks.plants import made_up_plant
from equipment.common.errors import InputError
from tests.analysis.methods.decisions.policies.test_methods import mean_down, tree, valve
from tests.analysis.methods.decisions.policies.test_reference import case
from tests.reference import needs_reference

WEEK = 168


def fleet(model, assets=1, week=WEEK, **more):
    shape, present = (len(model.causes), assets), present_practice(model, assets)
    machine, tags = machine_of(Study(model), Scenarios(assets)), [f"A{number}" for number in range(assets)]
    known, undecided = np.ones(shape[0], dtype=bool), (np.full(shape, FREE), np.full(shape, np.inf))
    weeks = np.full(assets, float(week))
    return Fleet(machine, weeks, model.causes, tags, known, limits_of(model), present, present, *undecided, **more)


def weeks_of(one, hours):
    return (draw_up([one], hours).tasks[0].practice.every[:, 0] / WEEK).tolist()


def warns(**more):
    return {"rate": 2e-4, "warning_hours": 700, "failure_cost": 9000, "planned_cost": 500, "task_cost": 20, **more}


@needs_reference
def test_the_reference_schedule():
    model, inputs, expected = case(29)
    one = fleet(model, week=1, ladder=sorted(filter(None, inputs["intervals"])))
    practice = draw_up([one], inputs["budget_hours"] / inputs["budget_period"]).tasks[0].practice
    found = {
        name: every if every < np.inf else None for name, (every,) in zip(model.causes, practice.every, strict=True)
    }
    assert found == expected["best_intervals"]
    assert one.machine.forecast(practice).cost[0] == expected["cost_an_hour"]


@pytest.mark.parametrize("seed", range(8))
def test_the_knapsack_finds_the_best_set_and_its_hulls_miss_by_less_than_a_step(seed, monkeypatch):
    random, items = np.random.default_rng(seed), np.arange(5)
    hours, saving = (np.hstack([np.zeros((5, 1)), random.uniform(low, 5, (5, 3))]) for low in (0.1, -1))
    saving[0, 0] = saving[1, 2] = -np.inf
    best = max(saving[items, each].sum() for each in product(range(4), repeat=5) if hours[items, each].sum() <= 8)
    assert saving[items, knapsack.choose(hours, saving, 8)].sum() == pytest.approx(best)
    monkeypatch.setattr(knapsack, "MOST_SOLVED_EXACTLY", 0)
    chosen = knapsack.choose(hours, saving, 8)
    assert hours[items, chosen].sum() <= 8 and saving[items, chosen].sum() > best - saving.max()


@pytest.mark.parametrize("hours", [0.3, 0.6, 3])
def test_a_slowly_repaired_pair_gets_all_but_the_best_of_all_schedules(hours):
    events = {"A": warns(repair_hours=400, failure_cost=600), "B": warns(repair_hours=300, failure_cost=700)}
    one, steps = fleet(tree("and", events, top_cost=20_000, down_cost=500)), [math.inf, *LADDER]

    def cost(weeks):
        return one.machine.forecast(Practice.alike(np.array(weeks) * WEEK, np.zeros(2), np.full(2, np.inf), 1)).cost[0]

    best = min(cost(pair) for pair in product(steps, steps) if 1 / pair[0] + 1 / pair[1] <= hours)
    assert cost(weeks_of(one, hours)) <= 1.03 * best


def test_one_more_hour_is_worth_what_a_schedule_with_it_saves():
    one = fleet(tree("or", {name: warns(task_hours=4) for name in "ABC"}))
    less, more = (draw_up([one], hours) for hours in (2, 3))
    costs = [one.machine.forecast(each.tasks[0].practice).cost[0] * WEEK for each in (less, more)]
    assert less.next_hour == pytest.approx(costs[0] - costs[1]) and less.next_hour > 1


def test_safety_tasks_come_first_and_a_budget_too_small_for_them_names_them():
    one = fleet(tree("or", {"trip": valve(inspect_every=730, safety=True, task_hours=2, task_cost=1e5), "A": warns()}))
    assert weeks_of(one, 0.5) == [4, math.inf]
    with pytest.raises(InputError, match=r'0\.4 hours a week are too few.* take 0\.5 hours a week, for "trip"'):
        draw_up([one], 0.4)
    assert weeks_of(replace(one, ruled=np.array([[len(LADDER)], [FREE]])), 0.5)[0] == 4


def test_a_limit_gets_the_longest_step_that_meets_it():
    one = fleet(tree("or", {"trip": valve(task_cost=100)}, unavailability_limit=0.021))
    assert mean_down(2e-5, 12 * WEEK) < 0.021 < mean_down(2e-5, 24 * WEEK)
    assert weeks_of(one, 5) == [12]
    with pytest.raises(InputError, match='"trip"'):
        draw_up([one], 0.05)


def test_a_limit_on_breakdowns_is_met_on_every_asset():
    events = {name: warns(rate=[1e-4, 4e-4], failure_cost=600) for name in "ABC"}
    one = fleet(tree("or", events, breakdowns_limit=3), assets=6)
    breakdowns = one.machine.forecast(draw_up([one], 50).tasks[0].practice).breakdowns * 8760
    assert (breakdowns <= 3).all() and (breakdowns > 2).all()


def test_a_limit_that_no_schedule_can_meet_names_the_asset_and_the_event():
    model = tree("or", {"trip": valve(), "motor": {"rate": 1e-3, "repair_hours": 50}}, unavailability_limit=0.01)
    (warning,) = draw_up([fleet(model)], 5).warnings
    assert warning.startswith("A0: No interval can meet") and '"motor"' in warning


@pytest.mark.parametrize(("failure_cost", "age"), [(50_000, 4930), (11_000, math.inf)])
def test_a_part_is_replaced_near_its_best_age_only_where_that_saves_a_twentieth(failure_cost, age):
    belt = {"weibull": {"shape": 2.5, "scale": 10_000}, "planned_cost": 10_000, "failure_cost": failure_cost}
    assert draw_up([fleet(tree("or", {"belt": belt}))], 1).tasks[0].practice.replace_at == pytest.approx(age, rel=0.06)


def test_redundant_tests_take_turns():
    one = fleet(tree("and", dict.fromkeys("AB", valve(task_cost=100)), down_cost=5000), assets=3)
    (tasks,), (weeks,) = in_weeks([one], draw_up([one], 2).tasks, [np.full((2, 3), -1)], 2)
    every = tasks.practice.every[0] / WEEK
    assert (abs(weeks[0] - weeks[1]) == every / 2).all()


def test_the_weeks_are_level_and_a_machine_is_visited_seldom():
    visits = [Visit(asset, weeks, 1, part, 0) for asset in range(24) for part, weeks in enumerate([4, 4, 12, 12, 48])]
    load, visited = np.zeros(96), np.zeros((24, 96))
    for visit, first in zip(visits, level(visits, 17), strict=True):
        load[first :: visit.weeks] += visit.hours
        visited[visit.asset, first :: visit.weeks] = 1
    assert load.max() == 17 and load.min() >= 16
    assert (visited.sum(axis=1) == 96 / 4).all()


def test_a_machine_whose_work_fits_no_week_is_spread_over_several_and_kept_weeks_stay():
    visits = [Visit("A", 12, 1, part, 0, kept=7 if part == 0 else -1) for part in range(12)]
    first = level(visits, 2)
    assert first[0] == 7 and np.bincount(first).max() == 2


@pytest.mark.slow
@pytest.mark.parametrize("seed", [1, 2])
def test_a_schedule_learned_from_records_saves_most_of_what_the_best_does(seed):
    found = schedules.trial(made_up_plant(seed, machines=8), repeats=10)
    assert found.saving[1] > 0.8 * found.best_saving
    assert 1 / 1.3 < found.cost[0] / found.cost[1] < 1.3
