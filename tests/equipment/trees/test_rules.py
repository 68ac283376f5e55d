import itertools
import math
import random
from dataclasses import replace

import pytest

from equipment.common.errors import InputError
from equipment.trees import Event, Gate, GateType, Quantity, Rule, Tree, check, find_problems
from equipment.trees.rules import (
    node_degrees,
    noisy_max,
    overruled_rows,
    refit,
    reversal_warning,
    rows_of,
    single_faults,
    with_rows,
    with_single_faults,
)
from tests.fuzzy_trees import graded, table, worst_of

SINGLES = {(0.5, 0): (0.5, 0.4, 0.1), (1, 0): (0.1, 0.3, 0.6), (0, 0.5): (0.3, 0.5, 0.2), (0, 1): (0, 0.2, 0.8)}
PLAIN = Event(probability=Quantity.point(0.1))


@pytest.fixture
def tree():
    events = {name: graded(0.1, 0.1, label) for name, label in zip("abc", ("Oil", "Filter", "Pump"), strict=True)}
    return with_single_faults(Tree("T", {"T": table("ab", worst_of)}, events), "T", SINGLES)


def rows(tree):
    return rows_of(tree.gates["T"])


def edited(tree, **changes):
    return replace(tree, gates={**tree.gates, "T": replace(tree.gates["T"], **changes)})


def problems(tree):
    return [str(problem) for problem in find_problems(tree)]


@pytest.mark.parametrize("seed", range(10))
def test_noisy_max_is_the_worst_of_independent_effects_and_a_leak(seed):
    rng = random.Random(seed)
    weights = [[rng.random() for _ in range(4)] for _ in range(4)]
    leak, *effects = [[each / sum(row) for each in row] for row in weights]

    def worst(causes):
        total = [0] * 4
        for states in itertools.product(range(4), repeat=len(causes)):
            total[max(states)] += math.prod(cause[state] for cause, state in zip(causes, states, strict=True))
        return total

    assert noisy_max([worst([leak, effect]) for effect in effects], leak) == pytest.approx(worst([leak, *effects]))


def test_single_faults_read_as_sentences_and_make_a_valid_table(tree):
    first = single_faults(tree, "T")[0]
    assert first.sentence == "“Oil” is partly failed, and the other input works" and first.then == (0.5, 0.4, 0.1)
    assert rows(check(tree))[0.5, 0.5] == (0.15, 0.57, 0.28)
    assert reversal_warning(tree, "T") is None


def test_an_overruled_row_outlives_a_change_of_the_single_faults(tree):
    tree = with_rows(tree, "T", rows(tree) | {(1, 1): (0, 0, 1)})
    changed = with_single_faults(tree, "T", {(0.5, 0): (1, 0, 0)})
    assert overruled_rows(changed, "T") == {(1, 1): (0, 0, 1)}
    assert rows(changed)[0.5, 0.5] == (0.3, 0.5, 0.2)


def test_degrees_pass_up_through_boolean_gates_and_down_to_events_with_no_value():
    gates = {
        "T": Gate(GateType.TS, ("O", "A")),
        "O": Gate(GateType.OR, ("p", "new")),
        "A": Gate(GateType.AND, ("p", "h")),
    }
    found = node_degrees(Tree("T", gates, {"p": PLAIN, "new": Event(), "h": Event(degrees={0.3: Quantity(0, 1)})}))
    assert [found[name] for name in ("p", "new", "O", "A")] == [(0, 1), (0, 0.5, 1), (0, 0.5, 1), (0, 0.3)]


def test_an_event_with_no_value_only_works_or_fails_if_it_is_also_negated():
    gates = {"T": table("aN", worst_of), "N": Gate(GateType.NOT, ("a",))}
    assert node_degrees(check(Tree("T", gates, {"a": Event()})))["a"] == (0, 1)


def test_a_degree_that_is_nearly_the_tables_is_named_in_full():
    gate = table("a", lambda _: (1, 0, 0), [(0, 1 / 3, 1)])
    event = Event(degrees={0.3333333: Quantity.point(0.1)})
    assert "the row for [0.3333333] is missing" in problems(Tree("T", {"T": gate}, {"a": event}))[0]


def test_rows_follow_inputs_that_are_reordered_renamed_added_or_removed(tree):
    tree = with_rows(tree, "T", rows(tree) | {(1, 0.5): (0, 0, 1)})
    assert rows(refit(tree, edited(tree, inputs=("b", "a")))) == {
        given[::-1]: then for given, then in rows(tree).items()
    }
    renamed = replace(edited(tree, inputs=("z", "b")), events={"z": tree.events["a"], "b": tree.events["b"]})
    assert rows(refit(tree, renamed)) == rows(tree)
    wider = check(refit(tree, edited(tree, inputs=("a", "c", "b"))))
    assert {(a, b): then for (a, c, b), then in rows(wider).items() if not c} == rows(tree)
    assert rows(wider)[1, 0.5, 0.5] == (0, 0, 1) and rows(wider)[0.5, 0.5, 0] == (0, 0.9, 0.1)
    assert rows(check(refit(tree, edited(tree, inputs=("b",))))) == {
        (0,): (1, 0, 0),
        (0.5,): SINGLES[0, 0.5],
        (1,): SINGLES[0, 1],
    }


def test_tables_follow_changes_of_degrees_and_of_type(tree):
    regraded = replace(tree, events={**tree.events, "a": Event(degrees=dict.fromkeys((0.3, 1), Quantity(0, 0.1)))})
    assert {given[0] for given in rows(check(refit(tree, regraded)))} == {0, 0.3, 1}
    assert rows(refit(tree, replace(tree, events={**tree.events, "a": PLAIN}))) == rows(tree)
    assert rows(check(refit(tree, edited(tree, degrees=(0, 1)))))[0.5, 0] == (0.5, 0.5)
    boolean = check(refit(tree, edited(tree, type=GateType.OR)))
    assert rows(refit(boolean, edited(boolean, type=GateType.TS))) == rows_of(table("ab", worst_of))


def test_a_table_too_large_to_generate_is_refused():
    tree = Tree("T", {"T": Gate(GateType.TS, tuple("abcdefghijkl"))}, dict.fromkeys("abcdefghijkl", Event()))
    with pytest.raises(InputError, match="531,441 rows"):
        refit(tree, tree)


def test_a_worse_input_with_a_better_outcome_is_warned_of(tree):
    warning = reversal_warning(with_rows(tree, "T", rows(tree) | {(1, 1): (0, 0.15, 0.85)}), "T")
    assert warning is None
    warning = reversal_warning(with_rows(tree, "T", rows(tree) | {(1, 1): (0, 0.19, 0.81)}), "T")
    assert "Oil is worse in the row for [1, 1] than in the row for [0.5, 1]" in warning


@pytest.mark.parametrize(
    ("rule", "message"),
    [
        (None, "the row for [0.5, 0.5] is missing (a = 0.5, b = 0.5)"),
        (Rule((0.5, 0.5), (0.3, 0.3, 0.3)), "row 5, for [0.5, 0.5], must sum to 1, and sums to 0.9"),
        (Rule((0.5, 0.5), (1.2, -0.2, 0)), "row 5, for [0.5, 0.5], has a probability outside [0, 1]"),
        (Rule((0, 1), (1, 0, 0)), "row 5, for [0, 1], repeats row 3"),
        (Rule((0.5, 0.6), (1, 0, 0)), "row 5, for [0.5, 0.6], gives b the degree 0.6, which it lacks"),
        (Rule((0.5,), (1, 0, 0)), "row 5, for [0.5], must have a degree for each of the gate's 2 inputs"),
        (Rule((0.5, 0.5), (1, 0)), "row 5, for [0.5, 0.5], must have a probability for each of the gate's 3 degrees"),
    ],
)
def test_a_bad_row_is_named(tree, rule, message):
    rules = tree.gates["T"].rules
    (problem,) = problems(edited(tree, rules=(*rules[:4], *[rule] * bool(rule), *rules[5:])))
    assert problem.startswith(f"T: {message}")


def test_the_missing_rows_of_a_huge_table_are_counted_and_not_listed():
    events = {f"e{index}": PLAIN for index in range(40)}
    gate = Gate(GateType.TS, tuple(events), rules=(Rule((0,) * 40, (1, 0, 0)),))
    assert problems(Tree("T", {"T": gate}, events))[-1] == f"T: {2**40 - 6:,} more of its rows are missing"


@pytest.mark.parametrize("degrees", [(), (0,), (0.5, 1), (0, 1, 0.5), (0, 0.5, 2)])
def test_a_gates_degrees_rise_from_zero(tree, degrees):
    assert "must rise from 0" in problems(edited(tree, degrees=degrees))[0]


@pytest.mark.parametrize("kind", ["not", "nand", "nor", "xor", "pand", "por", "spare"])
def test_negation_and_dynamic_gates_above_a_degree_are_refused_by_name(tree, kind):
    inputs = ("O",) if kind == "not" else ("O", "p")
    gates = {**tree.gates, "O": Gate(GateType.OR, ("T",)), "N": Gate(GateType(kind), inputs)}
    (problem,) = problems(Tree("N", gates, {**tree.events, "p": PLAIN}))
    assert problem.startswith("N: ") and f"({kind}) has no meaning above" in problem
