import itertools
import math
from dataclasses import replace
from datetime import date, datetime
from random import Random

import numpy as np
import pytest

from analysis.methods.decisions.budget import Candidate, Chooser, within
from analysis.methods.differences import with_renewal
from analysis.methods.pipeline import compute
from analysis.methods.snapshot import AssetFacts, Opinion, Pin, RecordFacts
from analysis.methods.snapshot_format import read_snapshot, write_snapshot
from equipment.trees import Quantity
from tests.analysis.methods.decisions.lists import NOW, PLAIN, listed, snapshot

MISSIONS = 90 * 24 / 8


def test_criticality_is_the_share_of_breakdowns_that_would_go():
    events = {"a": {"probability": [0.01, 0.03]}, "b": {"probability": [0.1, 0.2]}}
    a = listed({"T": ("or", "ab")}, events)["a"]
    assert (a.criticality, a.rank) == (pytest.approx(0.02 * 0.85 / (1 - 0.98 * 0.85)), 2)


def test_two_redundant_hidden_parts_count_once_in_the_horizon():
    events = {name: {"rate": 1e-4, "hidden": True} for name in "ab"} | {"c": {"probability": 0.001}}
    lines = listed({"T": ("or", "Gc"), "G": ("and", "ab")}, events, [replace(PLAIN, in_service_from=NOW.date())])
    both = math.expm1(-1e-4 * 2160) ** 2
    assert lines["a"].criticality == pytest.approx(both / (both + MISSIONS * 0.001))


def test_a_hidden_fault_is_scored_from_its_last_inspection():
    events = {"a": {"probability": 0.002}, "b": {"rate": 1e-4, "hidden": True}}
    looked = AssetFacts(1, "A", records=[RecordFacts(1, datetime(2026, 1, 30), "inspection", "b", None)],
                        in_service_from=date(2020, 1, 1))  # fmt: skip
    lines = compute(
        replace(snapshot({"T": ("and", "ab")}, events, [looked]), pins={"b": Pin("stated", "")}), methods=[]
    ).lines
    hidden = next(line for line in lines if line.name == "b")
    assert hidden.probability == pytest.approx(-math.expm1(-1e-4 * 24 * (30 + 90)))


def test_rank_stability_is_the_chance_of_being_in_the_top_five():
    events = {name: {"probability": 1e-4} for name in "abcd"}
    events |= {"x": {"probability": [0, 4e-6]}, "y": {"probability": 1e-6}, "z": {"probability": 1e-9}}
    lines = listed({"T": ("or", "abcdxyz")}, {name: own | {"warning_hours": 100} for name, own in events.items()})
    assert [lines[name].top_chance for name in "axyz"] == pytest.approx([1, 0.725, 0.275, 0], abs=0.011)
    assert (lines["y"].best_rank, lines["y"].worst_rank) == (5, 6)


def test_what_to_learn_next_is_the_interval_that_widens_the_result_most():
    events = {"a": {"probability": [0.001, 0.002]}, "b": {"probability": [1e-4, 31e-4]}, "c": {"probability": 0.01}}
    learn = compute(snapshot({"T": ("or", "abc")}, events), methods=[]).result["inspection"]["learn_next"]
    assert learn == [["b", pytest.approx(0.75, abs=0.002)], ["a", pytest.approx(0.25, abs=0.002)]]


def test_a_retired_asset_is_not_listed_and_missing_figures_get_stated_defaults():
    assets = [AssetFacts(1, "old", in_service_until=date(2025, 1, 1)), AssetFacts(2, "new")]
    result, lines = compute(snapshot({"T": ("or", "a")}, {"a": {"probability": 0.01}}, assets), methods=[])
    assert [(line.tag, line.hours) for line in lines] == [("new", 1)]
    assert lines[0].stake == pytest.approx(MISSIONS * 0.01 * 1000, rel=1e-4)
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
    taken = replace(taken, answers={"a": {"warning_hours": Opinion(Quantity(1, 3, 2), Quantity(1, 4), 2)}})
    again = read_snapshot(write_snapshot(taken))
    assert (again.as_of, again.tree, again.answers, again.assets) == (NOW, taken.tree, taken.answers, [asset])
    assert again.settings == taken.settings


def chooser(gates, chances, hours):
    """On a made-up worth: an inspection removes its event, and saves the fall in the top's probability."""

    def top(done, name="T"):
        if name in chances:
            return 0 if list(chances).index(name) in done else chances[name]
        type, inputs = gates[name]
        below = np.array([top(done, each) for each in inputs])
        return below.prod() if type == "and" else 1 - (1 - below).prod()

    def worth(done):
        return MISSIONS * np.array([top(done) - top(done | {row}) for row in range(len(chances))])

    candidates = [Candidate(row, "A", row, each) for row, each in enumerate(hours)]
    return Chooser(candidates, {"A": worth}), candidates


def test_what_is_wanted_first_is_taken_as_far_as_the_hours_allow():
    kept, *wanted = (Candidate(row, "A", row, hours) for row, hours in enumerate([2, 1, 5, 1, 1]))
    assert [each.key for each in within(4, [kept], wanted)] == [0, 1, 3]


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
    assert [hours for hours, _ in choice.curve(20, pinned=[candidates[1]])] == [0, 10, 11]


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
    assert [bool(line.loss) for line in lines] == [line.name in valued for line in lines]


def test_a_supposed_renewal_is_made_today_and_does_not_lengthen_the_observation():
    failed = [RecordFacts(year, datetime(year, 1, 1), "failure", "a", None) for year in (2020, 2021, 2022)]
    taken = snapshot({"T": ("or", "a")}, {"a": {"hidden": True}}, [replace(PLAIN, records=failed)])
    (line,) = compute(with_renewal(taken, "a", PLAIN.id), methods=[]).lines
    assert line.probability == pytest.approx(-math.expm1(-2.5 / 731 * 90))
