import re

import pytest
from django.urls import reverse

from analysis.methods.analyze import analyze
from analysis.report_tabs.state_diagram import state_diagram
from tests.dynamic_trees import event, tree_of


@pytest.fixture
def modules_tab(make_type, analysed, as_role):
    def of(tree):
        run = analysed(make_type(tree))
        return as_role("engineer").get(reverse("run_section", args=[run.pk, "modules"])).text

    return of


def test_the_dosing_system_shows_its_modules_on_the_tree_and_draws_both_chains(modules_tab):
    page = modules_tab("dosing-system")
    assert "No pump runs: Markov chain, 4 states: 0.00116 to 0.00565" in page
    assert page.count("A state diagram with 4 states") == 2
    assert "Standby pump, on standby" in page


def test_the_mean_time_leads_and_labels_stay_text(modules_tab):
    events = {"a": event(0.01, label="<b>Duty</b>"), "b": event(0.02, dormancy=0)}
    page = modules_tab(tree_of("T", {"T": "spare a b"}, events))
    assert "Mean time to failure: 150 hours" in page
    assert "&lt;b&gt;Duty&lt;/b&gt;" in page
    assert "<b>Duty" not in page


def test_gates_that_were_solved_together_share_a_row(modules_tab):
    gates = {"T": "or A B", "A": "and P c", "B": "and Q d", "P": "spare a s", "Q": "spare b s"}
    page = modules_tab(tree_of("T", gates, dict.fromkeys("abcds", 0.01)))
    assert re.search(r"P; Q</th>.*?were solved together", page, re.DOTALL)


def test_a_priority_gate_is_drawn_with_a_safe_end_and_a_failed_one():
    tree = tree_of("T", {"T": "pand a b"}, {"a": 1, "b": 2})
    diagram = state_diagram(analyze(tree)["modules"][0]["chain"], tree)
    start, *middle, failed = sorted(diagram.states, key=lambda state: state.y)
    assert (start.text, {state.text for state in middle}, failed.text) == ("start", {"up", "safe"}, "failed")
    assert {cause.text: cause.value for cause in diagram.causes} == {"a": [1, 1], "b": [2, 2]}
    assert sorted(arrow.letters for arrow in diagram.arrows) == ["a", "b", "b"]


def test_the_steps_of_the_modular_method_can_be_followed(modules_tab):
    gates = {"T": "or G P", "G": "and a b", "P": "pand c d", "D": "fdep t a"}
    page = modules_tab(tree_of("T", gates, dict.fromkeys("abcdt", 0.01)))
    assert "The dependency on “t” became an OR gate over each of: a." in page
    assert page.count("Yes, static") == 3 and page.count("Yes, order matters") == 1
    assert page.count("The decision diagram of") == 3 and "A′ B" in page


def test_a_static_tree_shows_its_modules_too(modules_tab):
    page = modules_tab("landing-gear")
    assert "was merged into" in page and "0.01092" in page and "Mean time" not in page
