import re

from analysis.methods.analyze import analyze
from analysis.methods.text_report import text_report
from equipment.trees import Event
from tests.static_trees import tree_of


def rows_of(tree):
    return [re.split(" {2,}", line) for line in text_report(tree, analyze(tree)).splitlines()]


def test_the_report_gives_every_measure_under_its_formula_and_marks_each_result():
    rows = rows_of(tree_of({"T": "and a G", "G": "or b c"}, a=0.1, b=0.2, c=0.3))
    assert ["Probability: 0.044 (exact)"] in rows
    assert ["", "p (Q1 − Q0) / Q", "Q1 − Q0", "p Q1 / Q"] in rows
    assert ["a", "1", "0.44", "1", "exact"] in rows
    assert ["", "Q1 / Q", "Q / Q0", "Q1 − Q0, every p = 0.5"] in rows
    assert ["a", "10", "∞", "0.75", "exact"] in rows
    assert ["G", "0.44", "exact"] in rows
    assert rows.index(["a and c", "0.03"]) < rows.index(["a and b", "0.02"])
    assert ["Single points of failure: none"] in rows


def test_a_tree_with_no_values_gets_its_cut_sets_without_probabilities():
    rows = rows_of(tree_of({"T": "or a G", "G": "and b c"}, a=Event(), b=Event(), c=Event()))
    assert ["Single points of failure: a"] in rows
    assert ["b and c"] in rows
