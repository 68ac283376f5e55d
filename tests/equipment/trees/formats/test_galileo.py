from dataclasses import replace

import pytest

from equipment.common.errors import InputError
from equipment.trees import Event, Quantity, Weibull
from equipment.trees.formats.galileo import read_galileo, write_galileo
from tests.dynamic_trees import event, random_tree, tree_of

PUMPS = """toplevel "T";
"T" or "Pumps" "Vote";
"Pumps" wsp "a" "b";
"Vote" 2of2 "a" "c";
"D" pdep=0.25 "c" "b";
"a" lambda=5.0e-5;
"b" lambda=.5 dorm=0.2;
"c" prob=0.1;
"""
GATES = {"T": "or Pumps Vote", "Pumps": "spare a b", "Vote": "atleast=2 a c", "D": "pdep=0.25 c b"}
TREE = tree_of("T", GATES, {"a": 5e-5, "b": event(0.5, 0.2), "c": event(probability=0.1)}, hours=None)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("", ""),
        ('"', ""),
        ("\n", " "),
        ("\n", "\r"),
        ("\n", ' // a "remark"; with marks\r\n'),
        (" ", " /* over\ntwo lines */\t"),
        ("=", " = "),
        ('"T"', "“T”"),
        ("toplevel", "\ufeffTopLevel"),
        ("2of2", "vot2"),
        ("wsp", "SPARE"),
        ("5.0e-5", "500E-7 repl=1"),
    ],
)
def test_every_way_of_writing_a_model_gives_the_same_tree(old, new):
    warnings = []
    assert read_galileo(PUMPS.replace(old, new), warnings) == TREE
    assert warnings == []


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("dorm=0.2", "mean=2", "line 7: the attribute mean of b is not supported"),
        ("dorm=0.2", "repl=2", "line 7: the attribute repl of b is not supported"),
        ("dorm=0.2", "lambda=1", "line 7: b has lambda twice"),
        ("0.2;", "0,2;", 'line 7: the dorm of b must be a number such as 0.5 or 2e-6, not "0,2"'),
        ("wsp", "pand-excl", "line 3: Pumps is of type pand-excl, which is not supported"),
        ("2of2", "2of3", "line 4: Vote is a 2of3 gate but has 2 inputs"),
        ('"Vote";', '"Vote"', "line 3: wsp is used but never defined; a semicolon may be missing"),
        ('"c" prob', '"d" prob', "line 4: c is used but never defined$"),
        ("e-5;", "e-5", "line 7: b is no attribute of a; a semicolon may be missing"),
        ("0.1;", "0.1", "line 8: the statement about c has no closing semicolon"),
        ('"c" prob', '"a" prob', "line 8: a was already defined on line 6"),
        ('"c" prob', '"c prob', "line 8: a quotation mark is never closed"),
        ('"c" prob', '/* "c" prob', "line 8: a comment is never closed"),
        ('"D"', 'param x; "D"', "line 5: param is not supported"),
        ('"D"', 'toplevel "a"; "D"', "line 5: the top was already named on line 1"),
        ('toplevel "T";', "", "no statement names the top"),
    ],
)
def test_a_refusal_names_the_line_and_the_cause(old, new, message):
    with pytest.raises(InputError, match=message):
        read_galileo(PUMPS.replace(old, new), [])


@pytest.mark.parametrize(
    ("dormancy", "read", "warning"),
    [("", 1, "No dormancy is given for b"), ("dorm=0.2", 0.2, "check b (dorm=0.2 under the csp gate Pumps)")],
)
def test_a_cold_spare_gate_does_not_make_its_spare_cold(dormancy, read, warning):
    warnings = []
    tree = read_galileo(PUMPS.replace("wsp", "csp").replace("dorm=0.2", dormancy), warnings)
    assert tree.events["b"].dormancy == read
    assert warning in warnings[0]


@pytest.mark.parametrize("seed", range(20))
def test_what_is_written_is_read_back(seed):
    tree, warnings = replace(random_tree(seed), mission_time=None), []
    read = read_galileo(write_galileo(tree, warnings), [])
    once_each = {name: replace(gate, inputs=tuple(dict.fromkeys(gate.inputs))) for name, gate in tree.gates.items()}
    assert (read, warnings) == (replace(tree, gates=once_each), [])


def test_what_the_format_cannot_hold_is_warned_of():
    worn = Event("Worn", weibull=Weibull(Quantity.point(2), Quantity.point(20)))
    tree, warnings = tree_of("T", {"T": "pand a/b w"}, {"a/b": (1, 3), "w": worn}, hours=10), []
    read = read_galileo(write_galileo(tree, warnings), [])
    assert {name: each.rate.low for name, each in read.events.items()} == {"a_b": 2, "w": 0.5**2 / 10}
    for warning, loss in zip(warnings, ["intervals", "Weibull", "Underscores", "Mission time, Label"], strict=True):
        assert loss in warning


def test_negation_cannot_be_written():
    with pytest.raises(InputError, match="T: Galileo has no not gate"):
        write_galileo(tree_of("T", {"T": "not a"}, {"a": 1}), [])
