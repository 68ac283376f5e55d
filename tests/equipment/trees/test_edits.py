"""Structural edits, outlines and typed values."""

from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from equipment.common.errors import InputError
from equipment.trees import Comparison, Event, Gate, GateType, Quantity, Tree, Weibull, edits, find_problems
from equipment.trees.outline import add_outline
from equipment.trees.typed_values import kind_of, read_value, write_value

EMPTY = Tree("T", {"T": Gate(GateType.OR, (), "No cooling")})
TREE = Tree(
    "T",
    {
        "T": Gate(GateType.OR, ("A", "B", "c"), comparisons=(Comparison("A", "B", 3), Comparison("B", "c", 2))),
        "A": Gate(GateType.AND, ("a", "s")),
        "B": Gate(GateType.AND, ("b", "s")),
    },
    {name: Event() for name in "abcs"},
)


def shape(tree):
    return {tree.label(name): [gate.type, *map(tree.label, gate.inputs)] for name, gate in tree.gates.items()}


def test_deleting_a_branch_keeps_what_other_gates_use_and_drops_its_comparisons():
    tree = edits.delete(TREE, "T", "A")
    assert (set(tree.gates), set(tree.events)) == ({"T", "B"}, {"b", "c", "s"})
    assert tree.gates["T"].comparisons == (("B", "c", 2),)
    assert find_problems(tree) == []


def test_deleting_a_shared_event_takes_it_from_one_gate_only():
    assert edits.delete(TREE, "A", "s").parents["s"] == ["B"]


def test_a_gate_put_above_a_node_takes_its_place_and_one_above_the_top_can_be_deleted_again():
    tree = edits.gate_above(TREE, "T", "c", "N", "")
    assert (tree.inputs("T"), tree.inputs("N"), find_problems(tree)) == (("A", "B", "N"), ("c",), [])
    assert edits.delete(edits.gate_above(TREE, None, "T", "N", ""), None, "N") == TREE


def test_moving_and_shifting_change_only_the_place_that_was_named():
    assert shape(edits.move(TREE, "s", "A", "T")) == shape(TREE) | {"A": ["and", "a"], "T": ["or", *"ABcs"]}
    assert [edits.shift(TREE, "T", name, -1).inputs("T") for name in "Ac"] == [tuple("ABc"), tuple("AcB")]


@pytest.mark.parametrize(
    ("edit", "cause"),
    [
        (lambda: edits.link(TREE, "a", "A"), "its own cause"),
        (lambda: edits.move(TREE, "A", "T", "A"), "its own cause"),
        (lambda: edits.link(TREE, "A", "s"), "already"),
        (lambda: edits.delete(TREE, None, "T"), "only when it has one cause"),
        (lambda: edits.as_event(TREE, "A"), "has causes"),
    ],
)
def test_an_edit_that_makes_no_sense_is_refused(edit, cause):
    with pytest.raises(InputError, match=cause):
        edit()


@pytest.mark.parametrize(
    "text",
    [
        "Pumps [and]\n  Duty\n  Standby\nFan",
        "\ufeff\tPumps (AND)\r\n\t\tDuty\r\n\r\n\t\tStandby\t\r\n\tFan\r\n",
        "- Pumps [and]\n    * Duty\n    * Standby\n- Fan",
        "1. Pumps [and]\n1.1 Duty\n1.2 Standby\n2. Fan",
        "1)\tPumps [and]\n\u00a0\u00a0a.\tDuty\n\u00a0\u00a0b.\tStandby\n2)\tFan",
        "No cooling\n Pumps [and]\n  Duty\n  Standby\n Fan",
    ],
)
def test_an_outline_reads_the_same_however_it_was_typed(text):
    tree, _ = add_outline(EMPTY, "T", text)
    assert shape(tree) == {"No cooling": ["or", "Pumps", "Fan"], "Pumps": ["and", "Duty", "Standby"]}


def test_an_outline_gives_values_votes_and_reuse_in_its_own_order():
    text = "Fans [2 of 3]\n @power\n 1.5 kW fan (left)\t0.01\t0.03\n 1.5 kW fan (left) = 2e-5/h\nPower = 7%"
    tree, _ = add_outline(EMPTY, "T", text)
    power, first, second = (tree.events[name] for name in tree.inputs("Fans"))
    assert (tree.gates["Fans"].k, tree.parents["Power"], first.label) == (2, ["T", "Fans"], "1.5 kW fan (left)")
    assert (power.probability, first.probability) == (Quantity(0.07, 0.07), Quantity(0.01, 0.03))
    assert second.rate == Quantity(2e-5, 2e-5)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (" \n", "label first"),
        ("A\n    B\n  C", "Line 3 lines up with none"),
        ("A = 0.1\n B", "Line 1.*cannot have a value"),
        ("A\nB = often", "Line 2.*not a number"),
        ("A = 1 in 0", "not odds"),
        ("A = 1 in 50 to 100", "not odds"),
        ("A = 1 in 5 litres", "not a number with a unit"),
        ("A = -1: 0.5", "degree is above 0"),
        ("A [adn]\n B", r"\[adn\] is not a gate"),
        ("A [2 of 3]\n B\n C", "has 2 causes"),
        ("A\n @No cooling", "Line 2.*its own cause"),
        ("A\nA\nB\n @a", "2 gates or events"),
    ],
)
def test_a_doubtful_outline_is_refused_with_its_line(text, cause):
    with pytest.raises(InputError, match=cause):
        add_outline(EMPTY, "T", text)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("0,001 to 0,003", Event(probability=Quantity(0.001, 0.003))),
        ("1e-3-3E-3", Event(probability=Quantity(0.001, 0.003))),
        ("[0.01, 0.02, 0.04]", Event(probability=Quantity(0.01, 0.04, 0.02))),
        ("Rate 2e-5 per hour", Event(rate=Quantity(2e-5, 2e-5))),
        ("shape 1.500, scale 4,000 to 6,000 h", Event(weibull=Weibull(Quantity(1.5, 1.5), Quantity(4000, 6000)))),
        ("1: 0.01 | 0.5: 4%", Event(degrees={0.5: Quantity(0.04, 0.04), 1: Quantity(0.01, 0.01)})),
        ("1 in 50", Event(probability=Quantity(0.02, 0.02))),
        ("1 in 20 to 1 in 2,000", Event(probability=Quantity(0.0005, 0.05))),
        ("FALSE", Event(house=False)),
    ],
)
def test_a_value_is_read_as_people_write_it(text, expected):
    assert Event(**read_value(text)) == expected


numbers = st.floats(0, 1e20, allow_subnormal=False) | st.sampled_from([1.234, 1000.0, 12.345])
quantities = st.builds(Quantity, numbers, numbers, st.none() | numbers)


@given(
    st.builds(Event, probability=quantities)
    | st.builds(Event, rate=quantities)
    | st.builds(Event, weibull=st.builds(Weibull, quantities, quantities, numbers))
    | st.builds(Event, degrees=st.dictionaries(st.floats(0.001, 1), quantities, min_size=1, max_size=3))
)
def test_a_written_value_is_read_back_exactly(event):
    assert replace(event, **read_value(write_value(event), kind_of(event))) == event
