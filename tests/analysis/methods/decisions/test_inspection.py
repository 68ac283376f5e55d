import itertools
import math
from dataclasses import replace
from datetime import date, datetime
from random import Random

import numpy as np
import pytest

from analysis.methods.decisions.budget import Candidate, Chooser, worth_on
from analysis.methods.decisions.loss import LossModel
from analysis.methods.decisions.response import response_of
from analysis.methods.differences import with_renewal
from analysis.methods.pipeline import compute
from analysis.methods.snapshot import AssetFacts, Pin, RecordFacts, Settings, Snapshot
from analysis.methods.snapshot_format import read_snapshot, write_snapshot
from analysis.methods.study import Study
from equipment.trees.formats.json_format import from_document

NOW = datetime(2026, 3, 1)
MISSIONS = 90 * 24 / 8
NEW = AssetFacts(1, "A", top_cost=1.0)


def snapshot(gates, events, assets=(NEW,)):
    gates = {
        name: {"type": type, "inputs": list(inputs), **dict(more)} for name, (type, inputs, *more) in gates.items()
    }
    return Snapshot(NOW, from_document({"top": "T", "gates": gates, "events": events}), Settings(), assets)


def listed(*arguments, **more):
    return {line.name: line for line in compute(snapshot(*arguments, **more), methods=[]).lines}


def test_loss_is_missions_times_probability_birnbaum_cost_and_catch():
    events = {"a": {"probability": [0.01, 0.03], "catch": 0.5}, "b": {"probability": [0.1, 0.2]}}
    asset = AssetFacts(1, "A", hours_per_day=4, top_cost=500)
    a = listed({"T": ("or", "ab")}, events, [asset])["a"]
    worth = 90 * 4 / 8 * 500 * 0.5
    assert (a.loss_low, a.loss, a.loss_high) == pytest.approx(
        (worth * 0.01 * 0.8, worth * 0.02 * 0.85, worth * 0.03 * 0.9)
    )
    assert a.criticality == pytest.approx(0.02 * 0.85 / (1 - 0.98 * 0.85))
    assert a.rank == 2


def test_two_redundant_hidden_parts_count_once_in_the_horizon():
    events = {name: {"rate": 1e-4, "hidden": True} for name in "ab"} | {"c": {"probability": 0.001}}
    lines = listed({"T": ("or", "Gc"), "G": ("and", "ab")}, events)
    assert lines["a"].loss == pytest.approx(math.expm1(-1e-4 * 2160) ** 2) == pytest.approx(0.038, abs=5e-4)
    assert lines["c"].loss == pytest.approx(MISSIONS * 0.001)


def test_a_hidden_standby_counts_in_every_mission_of_the_part_it_covers():
    events = {"a": {"probability": 0.002}, "b": {"rate": 1e-4, "hidden": True}}
    lines = listed({"T": ("and", "ab")}, events)
    assert [lines[name].loss for name in "ab"] == pytest.approx([MISSIONS * 0.002 * -math.expm1(-1e-4 * 2160)] * 2)


def test_a_hidden_fault_is_scored_from_its_last_inspection():
    events = {"a": {"probability": 0.002}, "b": {"rate": 1e-4, "hidden": True}}
    looked = AssetFacts(1, "A", records=[RecordFacts(1, datetime(2026, 1, 30), "inspection", "b", None)],
                        in_service_from=date(2020, 1, 1))  # fmt: skip
    lines = compute(
        replace(snapshot({"T": ("and", "ab")}, events, [looked]), pins={"b": Pin("stated", "")}), methods=[]
    ).lines
    hidden = next(line for line in lines if line.name == "b")
    assert hidden.probability == pytest.approx(-math.expm1(-1e-4 * 24 * (30 + 90)))


@pytest.mark.parametrize("hidden_part", [{"T": ("or", "abc")}, {"T": ("or", "Gc"), "G": ("and", "ab")}])
def test_a_hidden_fault_that_is_all_but_certain_leaves_the_others_their_worth(hidden_part):
    events = {name: {"rate": 0.05, "hidden": True} for name in "ab"} | {"c": {"probability": 0.01}}
    lines = listed(hidden_part, events)
    assert lines["c"].loss == pytest.approx(MISSIONS * 0.01, rel=0.01)
    assert lines["a"].loss == pytest.approx(1, rel=0.03)
    assert lines["c"].rank == 1


def test_two_of_three_with_two_hidden_parts_counts_each_cut_set_its_own_way():
    events = {name: {"rate": 1e-4, "hidden": True} for name in "ab"} | {"c": {"probability": 0.001}}
    lines = listed({"T": ("atleast", "abc", ("k", 2))}, events)
    h = -math.expm1(-1e-4 * 2160)
    assert lines["c"].loss == pytest.approx(MISSIONS * 0.001 * 2 * h * (1 - h) / (1 - h * h))
    assert lines["a"].loss == pytest.approx(h * h + MISSIONS * 0.001 * h * (1 - h), rel=0.1)  # an estimate
    assert all(line.loss_low <= line.loss <= line.loss_high for line in lines.values())


def test_firmness_is_the_chance_of_being_in_the_top_five():
    events = {name: {"probability": 1e-4} for name in "abcd"}
    events |= {"x": {"probability": [0, 4e-6]}, "y": {"probability": 1e-6}, "z": {"probability": 1e-9}}
    lines = listed({"T": ("or", "abcdxyz")}, events)
    assert [lines[name].top_chance for name in "axyz"] == pytest.approx([1, 0.75, 0.25, 0], abs=0.011)
    assert (lines["y"].best_rank, lines["y"].worst_rank) == (5, 6)


def test_what_to_learn_next_is_the_interval_that_widens_the_result_most():
    events = {"a": {"probability": [0.001, 0.002]}, "b": {"probability": [1e-4, 31e-4]}, "c": {"probability": 0.01}}
    learn = compute(snapshot({"T": ("or", "abc")}, events), methods=[]).result["inspection"]["learn_next"]
    assert learn == [["b", pytest.approx(0.75, abs=0.002)], ["a", pytest.approx(0.25, abs=0.002)]]


def test_a_retired_asset_is_not_listed_and_missing_figures_get_stated_defaults():
    assets = [AssetFacts(1, "old", in_service_until=date(2025, 1, 1)), AssetFacts(2, "new")]
    result, lines = compute(snapshot({"T": ("or", "a")}, {"a": {"probability": 0.01}}, assets), methods=[])
    assert [(line.tag, line.hours) for line in lines] == [("new", 1)]
    assert lines[0].loss == pytest.approx(MISSIONS * 0.01 * 1000)
    assert "1,000 is taken" in result["inspection"]["defaults"][0]


def test_a_tree_with_no_evidence_at_all_gives_no_figures():
    result, lines = compute(snapshot({"T": ("or", "ab")}, {"a": {}, "b": {}}))
    assert lines == []
    assert "top" not in result
    assert "No event has a stated value" in result["warnings"][-1]


def test_a_likely_top_event_is_warned_of():
    result, _ = compute(snapshot({"T": ("or", "a")}, {"a": {"probability": 0.7}}), methods=[])
    assert any("shorter mission" in warning for warning in result["warnings"])


def test_a_snapshot_reads_back_as_it_was_written():
    asset = AssetFacts(
        1, "A", records_from=date(2020, 1, 2), records=[RecordFacts(7, NOW, "failure", "a", 0.5)], readings=[]
    )
    taken = snapshot({"T": ("or", "a")}, {"a": {"rate": [1e-5, 2e-5]}}, [asset])
    again = read_snapshot(write_snapshot(taken))
    assert (again.as_of, again.tree, again.settings, again.assets) == (NOW, taken.tree, taken.settings, [asset])


def chooser(gates, chances, hours):
    taken = snapshot(gates, {name: {"probability": p} for name, p in chances.items()})
    model = LossModel.of(response_of(Study(taken.tree)), taken, taken.assets)
    candidates = [Candidate(row, "A", row, each) for row, each in enumerate(hours)]
    return Chooser(candidates, {"A": worth_on(model, np.array(list(chances.values())))}), candidates


def keys(picks):
    return sorted(pick.candidate.key for pick in picks)


def test_redundant_parts_share_one_benefit_under_a_budget():
    choice, _ = chooser({"T": ("or", "Gc"), "G": ("and", "ab")}, {"a": 0.1, "b": 0.1, "c": 0.004}, [1, 1, 1])
    picks = choice.choose(2)
    assert keys(picks) == [0, 2]
    assert sum(pick.gain for pick in picks) == pytest.approx(MISSIONS * (1 - 0.99 * 0.996))


def test_a_cheap_item_does_not_crowd_out_a_great_one_and_a_pin_is_kept():
    choice, candidates = chooser({"T": ("or", "ab")}, {"a": 0.002, "b": 0.01}, [1, 10])
    assert keys(choice.choose(10)) == [1]
    assert keys(choice.choose(10, pinned=[candidates[0]])) == [0]
    assert choice.choose(0.5) == []
    assert [hours for hours, _ in choice.curve(20)] == [0, 1, 11]


@pytest.mark.parametrize("seed", range(12))
def test_the_chosen_set_fits_the_hours_and_is_near_the_best_by_enumeration(seed):
    random = Random(seed)
    chances = {name: random.uniform(0.01, 0.3) for name in "abcdefg"}
    hours = [random.choice([0.5, 1, 2, 3, 5]) for _ in chances]
    choice, _ = chooser({"T": ("or", "GHefg"), "G": ("and", "ab"), "H": ("and", "cd")}, chances, hours)

    def top(inspected):
        a, b, c, d, e, f, g = (0 if row in inspected else p for row, p in enumerate(chances.values()))
        return 1 - (1 - a * b) * (1 - c * d) * (1 - e) * (1 - f) * (1 - g)

    sets = (rows for size in range(8) for rows in itertools.combinations(range(7), size))
    best = max(top(()) - top(rows) for rows in sets if sum(hours[row] for row in rows) <= 6)
    picks = choice.choose(6)
    assert sum(pick.candidate.hours for pick in picks) <= 6
    assert sum(pick.gain for pick in picks) == pytest.approx(MISSIONS * (top(()) - top(keys(picks))))
    assert top(()) - top(keys(picks)) >= 0.95 * best


def test_a_chosen_set_is_in_the_order_of_the_list():
    choice, candidates = chooser({"T": ("or", "abc")}, {"a": 0.001, "b": 0.01, "c": 0.02}, [1, 1, 5])
    assert [pick.candidate.key for pick in choice.choose(7, pinned=[candidates[0]])] == [2, 1, 0]


@pytest.mark.parametrize(("valued", "ranked_by", "first"), [("b", "ahp", "a"), ("ab", "loss", "b")])
def test_the_experts_weights_stay_the_default_while_most_events_have_no_evidence(valued, ranked_by, first):
    chances = {"a": 1e-5, "b": 0.01}
    events = {name: {"probability": chances[name]} if name in valued else {} for name in "abc"}
    comparisons = ("comparisons", [["a", "b", 5], ["a", "c", 5]])
    result, lines = compute(snapshot({"T": ("or", "abc", comparisons)}, events), methods=["ahp"])
    assert (result["inspection"]["ranked_by"], lines[0].name) == (ranked_by, first)
    assert all(line.loss for line in lines)


def test_a_supposed_renewal_is_made_today_and_does_not_lengthen_the_watch():
    failed = [RecordFacts(year, datetime(year, 1, 1), "failure", "a", None) for year in (2020, 2021, 2022)]
    taken = snapshot({"T": ("or", "a")}, {"a": {"hidden": True}}, [replace(NEW, records=failed)])
    (line,) = compute(with_renewal(taken, "a", NEW.id), methods=[]).lines
    assert line.probability == pytest.approx(-math.expm1(-2.5 / 731 * 90))
