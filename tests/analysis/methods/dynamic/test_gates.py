"""Each gate's rule, against formulas worked out by hand."""

from decimal import Decimal, localcontext
from itertools import product
from math import exp, inf, prod

import pytest

from analysis.methods.analyze import analyze
from equipment.trees import Event
from tests.dynamic_trees import event, tree_of

BY_1, BY_2, BY_3 = 1 - exp(-1), 1 - exp(-2), 1 - exp(-3)  # failed within the hour, at these rates
COLD = event(2, dormancy=0)


def solved(gates, hours=1.0, **events):
    return analyze(tree_of("T", gates, events, hours))


def in_turn(rates, hours):
    """That stages with these distinct rates are all passed within the hours, worked out to 80 digits."""
    with localcontext(prec=80):
        rates = [Decimal(rate) for rate in rates]
        terms = [(-own * Decimal(hours)).exp() * prod(r / (r - own) for r in rates if r != own) for own in rates]
        return float(1 - sum(terms))


@pytest.mark.parametrize(
    ("gates", "events", "probability", "mean_time"),
    [
        ({"T": "spare a b"}, {"a": 1, "b": COLD}, in_turn([1, 2], 1), 1.5),
        ({"T": "spare a b"}, {"a": 1, "b": 2}, BY_1 * BY_2, 1 + 1 / 2 - 1 / 3),
        ({"T": "spare a b"}, {"a": 1, "b": event(1, 0.5)}, in_turn([1.5, 1], 1), 1 / 1.5 + 1),
        ({"T": "spare a b"}, {"a": 1, "b": event(probability=0.1)}, 0.1 * BY_1, inf),
        ({"T": "spare a S", "S": "spare b c"}, {"a": 1, "b": COLD, "c": event(4, 0)}, in_turn([1, 2, 4], 1), 1.75),
        ({"T": "spare a U", "U": "or b c"}, {"a": 1, "b": COLD, "c": COLD}, in_turn([1, 4], 1), 1.25),
        (
            {"T": "or P Q", "P": "spare a s", "Q": "spare b s"},
            {"a": 1, "b": 1, "s": COLD},
            in_turn([2, 3], 1),
            1 / 2 + 1 / 3,
        ),
        ({"T": "pand a b"}, {"a": 1, "b": 2}, BY_2 - 2 / 3 * BY_3, inf),
        ({"T": "pand A B", "A": "or x a", "B": "or x b"}, {"x": 1, "a": 0, "b": 0}, BY_1, 1),
        ({"T": "pand a b", "D": "fdep b a"}, {"a": 0, "b": 1}, 0, inf),
        ({"T": "por a b"}, {"a": 1, "b": 2}, BY_3 / 3, inf),
        ({"T": "seq a b"}, {"a": 1, "b": 2}, in_turn([1, 2], 1), 1.5),
        ({"T": "or S", "S": "seq a b"}, {"a": 1, "b": 2}, in_turn([1, 2], 1), 1.5),
        ({"T": "or a S", "S": "seq b a"}, {"a": 1, "b": 2}, in_turn([1, 2], 1), 1.5),
        ({"T": "or a", "M": "mutex a b"}, {"a": 1, "b": 2}, BY_3 / 3, inf),
        # Once b has failed, a no longer matters to V, but it can still shut out c.
        ({"T": "and V c", "V": "or a b", "M": "mutex a c"}, {"a": 1, "b": 1, "c": 2}, BY_1 * 2 / 3 * BY_3, inf),
        ({"T": "and a b D", "D": "fdep a b"}, {"a": 1, "b": 2}, BY_1, 1),
        ({"T": "and a b", "D": "fdep a b", "E": "fdep b a"}, {"a": 1, "b": 2}, BY_3, 1 / 3),
        ({"T": "spare a b", "D": "fdep x a b"}, {"a": 0, "b": COLD, "x": 1}, BY_1, 1),
        ({"T": "and a b", "D": "pdep=0.3 x a b"}, {"a": 0, "b": 0, "x": 1}, 0.3 * BY_1, inf),
        ({"T": "pand on a"}, {"on": Event(house=True), "a": 1}, BY_1, 1),
    ],
)
def test_a_small_tree_gives_its_formula(gates, events, probability, mean_time):
    result = solved(gates, **events)
    assert result["top"]["probability"] == pytest.approx([probability] * 2, rel=1e-9)
    assert [float(end) for end in result["mttf"]] == pytest.approx([mean_time] * 2, rel=1e-9)
    assert result["top"]["bounds"] == result["mttf_bounds"] == "exact"


@pytest.mark.parametrize(("hours", "rates"), list(product([1e-2, 1e5], [(1e-9, 1e2, 3e-9), (1e2, 1e-4, 1e-9)])))
def test_rates_eleven_decades_apart_keep_their_digits(hours, rates):
    events = {name: event(rate, dormancy=0) for name, rate in zip("abc", rates, strict=True)}
    result = solved({"T": "or S never", "S": "spare a b c"}, hours, never=0, **events)
    curve = result["top"]["over_time"]
    assert curve["low"][1:] == pytest.approx([in_turn(rates, time) for time in curve["hours"][1:]], rel=1e-7, abs=0)
    assert result["mttf"][0] == pytest.approx(sum(1 / rate for rate in rates), rel=1e-7)


def test_a_static_gate_can_share_an_event_with_a_module_and_negate_it():
    result = solved({"T": "and a N", "N": "not S", "S": "spare a b"}, a=1, b=COLD)
    assert result["top"]["probability"][0] == pytest.approx(BY_1 - in_turn([1, 2], 1))
    assert "negating" in result["skipped"]["mttf"]


def test_a_negated_module_in_which_nothing_can_fail_is_certain():
    result = solved({"T": "nor S a", "S": "spare a b"}, a=0, b=COLD)
    assert result["top"]["probability"] == [1, 1]


def test_each_module_is_listed_with_its_method_size_and_probability():
    modules = solved({"T": "or S V", "S": "spare a b", "V": "and c d"}, a=1, b=COLD, c=1, d=2)["modules"]
    assert [(each["nodes"], each["method"], each.get("states") or each["inputs"]) for each in modules] == [
        (["S"], "markov", 3),
        (["T"], "bdd", 2),
        (["V"], "bdd", 2),
    ]
    assert [modules[at]["probability"][0] for at in (0, 2)] == pytest.approx([in_turn([1, 2], 1), BY_1 * BY_2])


def test_without_a_mission_time_there_is_still_a_mean_time():
    result = solved({"T": "spare a b"}, hours=None, a=1, b=COLD)
    assert result["mttf"] == pytest.approx([1.5, 1.5])
    assert "no mission time" in result["skipped"]["probability"]


@pytest.mark.parametrize(
    ("gates", "warning"),
    [
        ({"T": "or S b", "S": "spare a b"}, "run from the start"),
        ({"T": "or a", "D": "fdep G a", "G": "and S b", "S": "spare c b"}, "can never start"),
        ({"T": "or c S", "S": "seq c b"}, "only sets an order"),
    ],
)
def test_wiring_that_tools_or_readers_take_otherwise_is_warned_of(gates, warning):
    assert warning in solved(gates, a=1, b=COLD, c=1)["warnings"][0]


def test_a_race_for_a_spare_is_not_called_exact():
    gates = {"T": "or P W", "W": "and Q x c", "P": "spare A s", "Q": "spare B s", "A": "or x a", "B": "or x b"}
    result = solved(gates, a=1, b=1, c=0.1, x=1, s=COLD)
    assert {result["top"]["bounds"], result["mttf_bounds"], result["importance"]["x"]["bounds"]} == {"estimate"}
    assert "only one outcome is followed" in result["warnings"][0]


def test_a_spare_that_nested_gates_share_is_no_race():
    result = solved({"T": "spare P s", "P": "spare a s"}, a=1, s=COLD)
    assert (result["top"]["bounds"], result["warnings"]) == ("exact", [])
    assert result["top"]["probability"][0] == pytest.approx(in_turn([1, 2], 1))
