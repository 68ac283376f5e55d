import numpy as np
import pytest

from analysis import analyze_file
from analysis.methods.static import lhs
from analysis.methods.static.bdd.logic import logic_of
from analysis.methods.study import NotApplicableError, Samples, Study
from tests.conftest import DEMO_MODELS
from tests.static_trees import at_corners, demo, intervals, random_tree, tree_of, truth_table


def shares(tree, vectors, states):
    return lhs.top_shares(logic_of(tree, tree.causes, [tree.top]), vectors, states, np.random.default_rng(1))


def test_the_outer_design_has_one_value_in_each_stratum():
    design = lhs.latin_design(np.array([0.0, 0.5]), np.array([1.0, 0.7]), 50, np.random.default_rng(0))
    assert sorted((design[0] * 50).astype(int)) == sorted(((design[1] - 0.5) * 250).astype(int)) == list(range(50))


@pytest.mark.parametrize("p", [0, 0.00025, 0.01005, 0.30003, 0.50001, 0.97777, 1])
def test_an_event_happens_in_its_share_of_the_states_to_within_one(p):
    counts = shares(tree_of({"T": "or a"}, a=p), np.full((1, 400), p), 10_001) * 10_001
    assert set(counts.round()) <= {int(10_001 * p), int(10_001 * p) + 1}
    assert counts.mean() == pytest.approx(10_001 * p, abs=0.1)


@pytest.mark.parametrize("seed", range(20))
def test_the_share_estimates_the_probability_under_every_kind_of_gate(seed):
    tree = random_tree(seed)
    low, _ = intervals(tree)
    exact = float(at_corners(truth_table(tree), low, low).flat[0])
    assert shares(tree, np.tile(low[:, None], 10), 20_000).mean() == pytest.approx(exact, abs=0.004)


def test_the_landing_gear_at_full_size_spans_about_two_thirds_of_its_range():
    found = lhs.lhs(Study(demo("landing-gear")))["lhs"]
    low, high = found["probability"]
    assert (found["outer_samples"], found["inner_samples"], found["bounds"]) == (1000, 100_000, "estimate")
    assert 0.01091614 < low < high < 0.03580856
    assert 0.5 < (high - low) / (0.03580856 - 0.01091614) < 0.8
    assert found["by_outer_samples"][-1]["probability"] == found["by_inner_samples"][-1]["probability"] == [low, high]


def test_a_seed_repeats_its_result_and_a_tree_with_no_diagram_says_that_it_drew_less(monkeypatch):
    monkeypatch.setattr(lhs, "CHEAP_WORK", 40_000)
    monkeypatch.setattr(lhs, "_has_diagram", lambda study: False)
    studies = [Study(demo("hydraulic-system"), seed) for seed in (1, 1, 2)]
    first, again, other = (lhs.lhs(study)["lhs"] for study in studies)
    assert first == again
    assert first["probability"] != other["probability"]
    assert f"drew {first['outer_samples']} vectors" in studies[0].warnings[0]
    monkeypatch.setattr(lhs, "CHEAP_WORK", 1000)
    monkeypatch.setattr(lhs, "MAX_WORK", 1000)
    with pytest.raises(NotApplicableError, match="too large"):
        lhs.lhs(studies[0])


def test_a_top_too_rare_to_sample_brings_a_warning():
    study = Study(tree_of({"T": "and a b"}, a=1e-6, b=1e-6))
    assert lhs.lhs(study)["lhs"]["probability"] == [0, 0]
    assert "too rare" in study.warnings[0]


def test_a_large_tree_puts_its_vectors_through_the_diagram_and_says_so():
    events = {f"e{n}": (0.005, 0.02) for n in range(150)}
    study = Study(tree_of({"T": "or " + " ".join(events)}, **events), seed=3)
    found = lhs.lhs(study)["lhs"]
    exact = 1 - (1 - lhs.latin_design(*intervals(study.tree), 1000, np.random.default_rng(3))).prod(axis=0)
    assert found["probability"] == pytest.approx([exact.min(), exact.max()], rel=1e-12)
    assert (found["outer_samples"], found["inner_samples"], found["by_inner_samples"]) == (1000, 0, [])
    assert "solved exactly" in study.warnings[0]


@pytest.mark.parametrize("name", ["landing-gear", "hydraulic-system"])
def test_the_examples_are_cheap_enough_for_the_full_design(name):
    tree = demo(name)
    study = Study(tree)
    counts = lhs._sample_counts(study, logic_of(tree, tree.causes, [tree.top]), *lhs.stated_ranges(study))
    assert (counts, study.warnings) == ((1000, 100_000), [])


@pytest.mark.parametrize("inner", [0, 1, 500])
def test_the_counts_that_are_asked_for_are_drawn(inner):
    path = DEMO_MODELS / "landing-gear.json"
    found = analyze_file(path, methods="lhs", outer_samples=30, inner_samples=inner)["lhs"]
    assert (found["outer_samples"], found["inner_samples"]) == (30, inner)
    assert [point["samples"] for point in found["by_inner_samples"]] == {0: [], 1: [1], 500: [100, 300, 500]}[inner]
    assert all(end * inner == pytest.approx(round(end * inner)) for end in found["probability"])


@pytest.mark.parametrize("counts", [{"outer": 0}, {"outer": 2.5}, {"inner": -1}, {"inner": 10**9}, {"inner": "9"}])
def test_a_senseless_count_is_refused(counts):
    with pytest.raises(ValueError, match="samples must be a whole number from"):
        Samples(**counts)


def test_a_count_that_would_take_hours_is_declined_with_the_most_that_fits():
    with pytest.raises(NotApplicableError, match=r"too large for 1,000,000 outer samples; ask for at most \d"):
        lhs.lhs(Study(demo("landing-gear"), samples=Samples(10**6, 10**7)))
