import random
import subprocess
import sys

import numpy as np
import pytest
from sklearn.linear_model import Ridge

from equipment.trees import Event, Gate, GateType, Tree
from equipment.trees.assignment import Assigner, Order, learning
from equipment.trees.assignment.learning import assign_orders, least_sure_margin


def tree_of(**events):
    return Tree("T", {"T": Gate(GateType.OR, tuple(events))}, events)


@pytest.mark.parametrize(
    ("label", "text", "fits"),
    [
        ("Fuel pump fails", "replace the fuel pumps", True),
        ("Fuel pump fails", "water pump", False),
        ("Bearing worn", "noisy brg", True),
        ("Hydraulic hose or pipe leaks", "hyd pipe cracked", True),
        ("Left engine", "RH engine", False),
        ("Pump A fails", "pump leaking", False),
        ("Seal (D01)", "seal", True),
        ("Lager defekt", "Lager defekt an Pumpe 3", True),
        ("轴承", "更换轴承", True),
        ("Other", "other side", False),
        ("E1", "e 1", False),
    ],
)
def test_a_label_counts_as_a_keyword(label, text, fits):
    assert (Assigner(tree_of(x=Event(label))).by_rule(text) == "x") is fits


def test_a_label_gives_way_to_a_written_rule_and_can_be_switched_off():
    assert Assigner(tree_of(a=Event("Seal"), b=Event("Gland", keywords=("seal",)))).by_rule("seal") == "b"
    assert Assigner(tree_of(a=Event("Seal", keywords=("-(label)",)))).by_rule("seal") is None


CODED = tree_of(X1=Event("First"), X2=Event("Second"), X3=Event("Third", keywords=("urgent",)))
PARTS = {"X1": ["Gleitringdichtung", "Dichtring"], "X2": ["Kugellager", "Lagerschale"]}


def confirmed(count, noise=0.0):
    chance = random.Random(1)
    for _ in range(count):
        code = chance.choice(list(PARTS))
        text = f"{chance.choice(PARTS[code])} {''.join(chance.choices('bcdfghk', k=4))}"
        yield Order(text, chance.choice(list(PARTS)) if chance.random() < noise else code)


def test_a_person_comes_before_a_code_a_rule_and_what_was_learned():
    text = "Kugellager urgent"
    orders = [Order(text, "X1", "X2"), Order(text, " x1"), Order(text), Order("Kugelager laut"), Order("zzz")]
    found = assign_orders(CODED, [*orders, *confirmed(80)]).assignments[:5]
    assert [each[:2] for each in found] == [
        ("X2", "person"),
        ("X1", "code"),
        ("X3", "keyword"),
        ("X2", "learned"),
        (None, None),
    ]
    assert found[4].suggested is None


@pytest.mark.parametrize("examples", [list(confirmed(6)), list(confirmed(200, noise=0.5))], ids=["few", "noisy"])
def test_a_guess_that_cross_validation_cannot_vouch_for_is_only_suggested(examples):
    assert assign_orders(CODED, [Order("Kugellager"), *examples]).assignments[0][:3] == (None, None, "X2")


def test_one_familiar_word_among_many_strange_ones_is_not_enough():
    found = assign_orders(CODED, [Order("Kugellager Transportwagen Hallentor Vordach Zufahrt"), *confirmed(80)])
    assert found.assignments[0][:3] == (None, None, "X2")


def test_a_code_that_no_event_has_is_never_overruled_by_learning():
    found = assign_orders(CODED, [Order("Kugellager", "X9"), *confirmed(80)]).assignments[0]
    assert found.event is None


def test_the_threshold_is_the_last_margin_at_which_nine_in_ten_are_surely_right():
    margins = np.linspace(1, 0.5, 100)
    # Wilson's lower end, at z = 1.28: 0.911 for 50 right of 52, and 0.888 for 50 of 53.
    assert least_sure_margin(margins, np.arange(100) < 50) == pytest.approx((margins[51], 50 / 52))
    assert least_sure_margin(margins[:14], np.ones(14)) is None


def test_leaving_one_out_in_closed_form_equals_fitting_again():
    votes = {learning._wording(order.description): learning.Counter([order.code]) for order in confirmed(12)}
    classifier = learning._Classifier(CODED, votes)
    named = [wording for name in classifier._events[:-1] for wording in learning._own_words(CODED, name)]
    features = classifier._features(*classifier._counts([*votes, *named])).toarray()
    again = Ridge(alpha=learning.PENALTY, fit_intercept=False).fit(features[1:], classifier._targets[1:])
    assert classifier._left_out[0] == pytest.approx(again.predict(features[:1])[0], abs=1e-9)


def test_assigning_by_codes_and_rules_does_not_load_scikit_learn():
    code = "import sys, equipment.trees.assignment; sys.exit('sklearn' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
