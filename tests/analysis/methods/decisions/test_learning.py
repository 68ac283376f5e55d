"""What is learned from the records of simulated fleets, and what plans on them save."""

from functools import partial
from random import Random
from statistics import fmean

import numpy as np
import pytest
from pytest import approx

from analysis.methods.decisions.overlap import Overlap
from analysis.methods.decisions.ranking import rank
from analysis.methods.evidence import estimate_events, study_of
from analysis.methods.pipeline import compute
from benchmarks.plant_simulator import Design, Fault, Part, Practice, simulate
from benchmarks.plants import DAY, YEAR, Plant, snapshot_of
from tests.analysis.methods.decisions.lists import PAIR, machine, snapshot


def analysed(faults, every=np.inf, harshness=(1.0,) * 30):
    design = Design(faults, [frozenset([name]) for name in faults], top_cost=1000)
    plant = Plant(1, design, list(harshness), [dict.fromkeys(faults, Practice(every, every))] * len(harshness))
    return compute(snapshot_of(plant, [plant.history(each) for each in range(len(harshness))]), methods=[])


@pytest.mark.parametrize("days", [10, 60])
def test_findings_teach_the_warning_time(days):
    result, _ = analysed({"a": Fault(YEAR, days * DAY)}, every=60 * DAY)
    warning = result["inspection"]["events"]["a"]["warning"]
    assert warning["days"][1] == approx(days, rel=0.3) and warning["sudden"] < 1e-6


def test_a_fault_that_looks_never_find_is_learned_to_be_sudden():
    _, lines = analysed({"a": Fault(YEAR)}, every=30 * DAY)
    assert {(line.advice, line.loss) for line in lines} == {("sudden", 0)}


@pytest.mark.parametrize("left_in", [0, 0.3])
def test_repeat_failures_teach_how_often_a_repair_leaves_the_defect(left_in):
    result, _ = analysed({name: Fault(YEAR, 15 * DAY, left_in=left_in) for name in "abc"})
    repeats = result["inspection"]["repeat_repairs"]
    assert (repeats["proved"], repeats["beyond"]) == (left_in > 0, approx(left_in, abs=0.08))


def test_wear_is_seen_behind_repairs_that_do_not_last():
    result, _ = analysed({"a": Fault(YEAR, 10 * DAY, shape=3, left_in=0.25)})
    fit = result["evidence"]["a"]["weibull"]
    assert fit["used"] and fit["shape"] == approx(3, rel=0.25)


@pytest.mark.parametrize("harshness", [1.0, 5.0])
def test_a_machine_that_fails_more_in_every_way_is_suspected_of_its_rare_fault_too(harshness):
    faults = {name: Fault(2 * YEAR) for name in "abcdefgh"} | {"rare": Fault(1000 * YEAR)}
    _, lines = analysed(faults, harshness=[harshness] + [1.0] * 9)
    rare = {line.tag: line.expected_failures for line in lines if line.name == "rare"}
    assert rare.pop("M0") / fmean(rare.values()) == approx(harshness, rel=0.4)


def test_looks_at_both_parts_of_a_pair_save_what_the_simulator_says_and_less_than_their_sum():
    fault = Fault(onset_hours=3000, warning_hours=1000, repair_hours=100)
    event = {"rate": 1 / 4000, "warning_hours": 1000, "repair_hours": 100}
    taken = snapshot(PAIR, {"a": event, "b": event}, [machine(top_cost=1, down_cost=0.02)])
    estimates = estimate_events(taken)
    lines, _, model = rank(taken, estimates, study_of(taken, estimates), {})
    alone = np.array([line.loss for line in lines])
    claimed = alone[0] + Overlap(model, 0).savings(alone, frozenset([0]))[1]

    design, random = Design({"a": fault, "b": fault}, [frozenset("ab")], top_cost=1, down_cost=0.02), Random(0)

    def saved(seed):
        onsets = [0 if random.random() < 0.25 else random.expovariate(1 / 3000) for _ in "ab"]
        parts = {name: Part(0, at, at + random.expovariate(1e-3)) for name, at in zip("ab", onsets, strict=True)}
        cost = partial(simulate, design, 0, 2160, seed=seed, parts=parts)
        return min(onsets) == 0 and cost({}).cost - cost(dict.fromkeys("ab", Practice(first=0))).cost

    assert claimed == approx(fmean(map(saved, range(20_000))), rel=0.15)
    assert claimed < 0.85 * alone.sum()
