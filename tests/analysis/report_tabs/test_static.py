from dataclasses import replace

import pytest
from django.urls import reverse

from analysis.methods.analyze import analyze
from analysis.methods.static import lhs
from analysis.report_tabs.static import why_ranges_differ
from equipment.trees import Event, Quantity
from tests.static_trees import tree_of

TRAINS = {"T": "and A B", "A": "or power a", "B": "or power b"}


@pytest.fixture(autouse=True)
def fewer_samples(monkeypatch):
    monkeypatch.setattr(lhs, "OUTER_SAMPLES", 30)


@pytest.fixture
def tabs(make_type, analysed, as_role):
    def of(tree):
        run, client = analysed(make_type(replace(tree, mission_time=100))), as_role("engineer")
        return lambda slug, **query: client.get(reverse("run_section", args=[run.pk, slug]), query).text

    return of


def test_the_tabs_show_the_ranges_the_measures_and_the_single_point(tabs):
    tab = tabs(tree_of(TRAINS, power=Event("<b>Power</b>", rate=Quantity(1e-4, 2e-4)), a=(0.1, 0.2), b=0.1))
    page = tab("probability")
    assert "T: 0.0199 to 0.0394" in page  # 1 - exp(-100 rate) (1 - a b)
    assert page.count('class="chart"') == 4
    assert "several gates share" in page
    assert all(formula in tab("importance") for formula in ("p (Q1 − Q0) / Q", "p Q1 / Q", "Q / Q0", "p = 0.5"))
    assert "&lt;b&gt;Power&lt;/b&gt; comes first" in tab("importance", measure="birnbaum")
    assert "1 single point of failure" in tab("cut-sets")


def test_first_place_is_not_claimed_for_one_of_several_equal_events(tabs):
    tab = tabs(tree_of({"T": "or a b c"}, a=(0.02, 0.04), b=(0.01, 0.03), c=0.001))
    assert "3 events share first place" in tab("importance", measure="structural")
    assert "a comes first" in tab("importance")
    assert "overlaps that of 1 other event." in tab("importance")


def test_an_infinite_reduction_worth_is_shown_as_infinite(tabs):
    tab = tabs(tree_of({"T": "and A a", "A": "or b c"}, b=0.1, c=0.2, a=0.1))
    assert "Risk reduction worth: ∞." in tab("importance", measure="rrw")


def test_a_top_that_cannot_happen_has_pages_too(tabs):
    tab = tabs(tree_of({"T": "and a off"}, a=0.1, off=False))
    assert "T: 0<" in tab("probability")
    assert "No set of events can cause the top" in tab("cut-sets")
    assert "Birnbaum: 0." in tab("importance")


def test_the_sentence_blames_negation_where_grey_numbers_miss_the_range():
    tree = tree_of({"T": "xor a b"}, a=(0.1, 0.9), b=(0.2, 0.7))
    sentence = why_ranges_differ(tree, analyze(tree, ["probability", "grey"]))
    assert "under negation" in sentence
    assert "exclusive OR" in sentence


def test_every_event_and_gate_is_written_as_a_grey_number(tabs):
    page = tabs(tree_of({"T": "and a G", "G": "or b c"}, a=(0.1, 0.2), b=(0.1, 0.5), c=(0.2, 0.4)))("grey")
    assert all(form in page for form in ("(0.2, [0.5, 1])", "(0.7, [0.4, 1])", "(0.14, [0.2, 1])"))
