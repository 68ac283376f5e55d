"""Simulation, against chains and integrals, and the budgets that lead to it."""

from math import exp, gamma

import pytest
from scipy.integrate import quad
from scipy.stats import weibull_min

from analysis.methods.analyze import analyze
from analysis.methods.dynamic import gate_ranges, parts, simulation
from equipment.trees import Event, Quantity, Weibull
from tests.dynamic_trees import Oracle, event, random_tree, tree_of


@pytest.fixture(autouse=True)
def fewer_samples(monkeypatch):
    monkeypatch.setattr(simulation, "MAX_SAMPLES", 20_000)


@pytest.fixture
def no_chains(monkeypatch):
    monkeypatch.setattr(parts, "explore", lambda *_: None)


def life(shape, scale, dormancy=1.0):
    return Event(weibull=Weibull(Quantity.point(shape), Quantity.point(scale)), dormancy=dormancy)


def holds(pair, value, within):
    return pair[0] <= value <= pair[1] and pair[1] - pair[0] < within * value


@pytest.mark.parametrize("seed", range(30))
def test_the_simulation_agrees_with_the_chain(seed, request):
    tree = random_tree(seed)
    least, most = analyze(tree, ["probability"])["top"]["probability"]
    request.getfixturevalue("no_chains")
    low, high = analyze(tree, ["probability"])["top"]["probability"]
    slack = 0.004  # with this, the 99% interval reaches about four standard errors
    assert low - slack <= most and least <= high + slack
    assert high - low < most - least + 0.03


@pytest.mark.parametrize("hours", [2, 100], ids=["rare", "common"])
@pytest.mark.parametrize("dormancy", [0, 0.5])
def test_a_weibull_spare_ages_at_its_dormancy_until_it_is_started(hours, dormancy):
    duty, spare = weibull_min(2, scale=100), weibull_min(1.5, scale=80)
    truth, _ = quad(lambda at: duty.pdf(at) * spare.cdf(dormancy * at + hours - at), 0, hours, epsabs=0)
    tree = tree_of("T", {"T": "spare a b"}, {"a": life(2, 100), "b": life(1.5, 80, dormancy)}, hours)
    result = analyze(tree, ["probability"])
    assert holds(result["top"]["probability"], truth, within=0.2)
    assert (result["top"]["bounds"], result["top"]["simulation"]["confidence"]) == ("estimate", 0.99)
    assert "Weibull lives" in result["warnings"][0]


def test_a_weibull_module_has_a_mean_time_and_importance():
    gates, events = {"T": "or S c", "S": "spare a b"}, {"a": life(2, 100), "b": life(2, 50, dormancy=0), "c": 0}
    result = analyze(tree_of("T", gates, events, 100))
    assert holds(result["mttf"], 150 * gamma(1.5), within=0.03)
    assert result["importance"]["a"]["criticality"] == pytest.approx([1, 1], abs=0.05)
    assert result["modules"][0]["method"] == "simulation"


def test_a_weibull_event_outside_the_modules_stays_exact():
    gates, events = {"T": "or S w", "S": "spare a b"}, {"a": 1, "b": event(1, dormancy=0), "w": life(2, 2)}
    top = analyze(tree_of("T", gates, events))["top"]
    assert (top["probability"][0], top["bounds"]) == (pytest.approx(1 - 2 * exp(-1) * exp(-0.25)), "exact")


def test_the_seed_fixes_the_draws():
    tree = tree_of("T", {"T": "pand a b"}, {"a": life(2, 1), "b": 1})
    first, again, other = (analyze(tree, ["probability"], seed) for seed in (1, 1, 2))
    assert first == again != other


def test_past_the_state_budget_a_simulation_answers_and_says_so(monkeypatch):
    monkeypatch.setattr(parts, "TOTAL", parts.Effort(0, 1e9))
    monkeypatch.setattr(parts, "LAST", parts.Effort(5, 1e6))
    gates = {"T": "and P Q", "P": "spare a s", "Q": "spare b s"}
    tree = tree_of("T", gates, {"a": 1, "b": 2, "s": event(1.5, dormancy=0.5)})
    result = analyze(tree)
    assert holds(result["top"]["probability"], Oracle(tree).probability()[0], within=0.1)
    assert holds(result["mttf"], Oracle(tree).mean_time()[0], within=0.05)
    assert {result["top"]["bounds"], result["mttf_bounds"], result["importance"]["a"]["bounds"]} == {"estimate"}
    assert "too many states" in result["warnings"][0]


def test_inner_gates_are_left_out_by_name_once_their_simulations_have_cost_enough(monkeypatch, no_chains):
    monkeypatch.setattr(gate_ranges, "MAX_SIMULATION", 1)
    result = analyze(tree_of("T", {"T": "pand P Q", "P": "pand a b", "Q": "pand c d"}, dict.fromkeys("abcd", 1)))
    assert list(result["gates"]) == ["T", "P"]
    assert any(warning.endswith("have no probability: Q.") for warning in result["warnings"])
