import math

import pytest

from equipment.trees import Comparison, Event, ModelError, Quantity, Rule, Tree, Weibull, check, checks, find_problems
from tests.equipment.trees.samples import SAMPLES, chance, gate

ONE = Quantity.point(1)


def tree_with(top=None, event=None, **fields):
    return Tree("T", {"T": top or gate("or", "a b")}, {"a": event or chance(0.1), "b": Event()}, **fields)


@pytest.mark.parametrize("kind", SAMPLES)
def test_a_valid_tree_has_no_problems(kind):
    assert find_problems(SAMPLES[kind]) == []


@pytest.mark.parametrize(
    ("top", "cause"),
    [
        (gate("or", "a z"), "its input z is neither"),
        (gate("or", ""), "no inputs"),
        (gate("not", "a b"), "takes one input"),
        (gate("xor", "a a"), "listed 2 times"),
        (gate("atleast", "a b", k=3), "k must be from 1 to 2"),
        (gate("atleast", "a b"), "k must be from 1 to 2"),
        (gate("or", "a b", k=1), "only an atleast gate"),
        (gate("fdep", "a"), "a trigger and at least one"),
        (gate("pdep", "a b"), "needs a probability"),
        (gate("and", "a b", probability=0.5), "only a pdep gate"),
        (gate("and", "a b", rules=(Rule((0, 0), (1, 0, 0)),)), "only a ts gate"),
        (gate("or", "a b", comparisons=(Comparison("a", "a", 2),)), "two different inputs"),
        (gate("or", "a b", comparisons=(Comparison("a", "b", 0),)), "must be above 0"),
        (gate("or", "a b", comparisons=(Comparison("a", "b", 2), Comparison("b", "a", 2))), "compared twice"),
    ],
)
def test_a_faulty_gate_is_refused_by_name(top, cause):
    with pytest.raises(ModelError, match=f"^T: .*{cause}"):
        check(tree_with(top=top))


@pytest.mark.parametrize(
    ("event", "cause"),
    [
        (chance(1.5), "outside"),
        (chance(-0.1), "outside"),
        (chance(math.nan), "not a finite number"),
        (Event(probability=Quantity(0.3, 0.1)), "reversed"),
        (Event(probability=Quantity(0.1, 0.3, 0.4)), "mode 0.4 outside"),
        (Event(rate=Quantity.point(-1)), "0 or more"),
        (Event(rate=ONE, probability=ONE), "give only one"),
        (Event(weibull=Weibull(Quantity.point(0), ONE)), "shape 0 must be above 0"),
        (Event(degrees={0.0: ONE}), "leave degree 0 out"),
        (Event(degrees={0.5: ONE, 1.0: ONE}), "more than 1"),
        (Event(dormancy=2), "dormancy"),
        (Event(task_hours=-1), "task_hours"),
    ],
)
def test_a_faulty_event_is_refused_by_name(event, cause):
    with pytest.raises(ModelError, match=f"^a: .*{cause}"):
        check(tree_with(event=event))


@pytest.mark.parametrize(
    ("tree", "cause"),
    [
        (Tree("Z", events={"a": Event()}), "Z: the top is not among"),
        (tree_with(mission_time=-1), "mission time"),
        (Tree("a", {"a": gate("or", "b")}, {"a": Event(), "b": Event()}), "both a gate and an event"),
        (Tree("a", events={"a": Event(id="1"), "b": Event(id="1")}), "b: its id is also that of a"),
        (Tree("A", {"A": gate("or", "B"), "B": gate("or", "C"), "C": gate("or", "B")}), "B → C → B"),
    ],
)
def test_a_fault_of_the_whole_tree_is_named(tree, cause):
    with pytest.raises(ModelError, match=cause):
        check(tree)


def test_a_cycle_is_found_at_any_depth():
    chain = {f"g{n}": gate("or", f"g{n + 1}") for n in range(5000)}
    assert find_problems(Tree("g0", chain, {"g5000": Event()})) == []
    [problem] = find_problems(Tree("g0", {**chain, "g5000": gate("or", "g4999")}))
    assert "g4999 → g5000 → g4999" in problem.message


def test_a_long_list_of_problems_is_cut_short():
    with pytest.raises(ModelError, match=r"and 10 more problems$"):
        check(Tree("e0", events={f"e{n}": chance(2) for n in range(30)}))


def test_a_tree_past_the_limit_is_refused(monkeypatch):
    monkeypatch.setattr(checks, "MAX_NODES", 2)
    with pytest.raises(ModelError, match="more than 2 gates and events"):
        check(tree_with())


def test_events_that_are_one_object_are_each_checked_under_their_own_name():
    standby, wrong = Event(hidden=True, tried_by=("b",)), chance(2)
    tree = Tree("T", {"T": gate("or", "a b c d")}, {"a": standby, "b": standby, "c": wrong, "d": wrong})
    assert [problem.node for problem in find_problems(tree)] == ["b", "c", "d"]
