from dataclasses import replace

import pytest

from analysis.methods.static.grey import Grey, grey
from analysis.methods.static.plain_intervals import ONE, Interval
from analysis.methods.study import Study
from equipment.trees import Quantity
from tests.static_trees import COHERENT, demo, random_tree, tree_of, true_range

PAPER = (0.1, 0.3), (0.2, 0.6), (0.4, 0.8)


def four_forms_of_or(one, a, b, c):
    return [
        one - (one - a) * (one - b) * (one - c),
        one - (one - a - b + a * b) * (one - c),
        one - (one - a) * (one - b - c + b * c),
        a + b + c - a * b - a * c - b * c + a * b * c,
    ]


def test_grey_arithmetic_gives_one_answer_for_the_four_forms_of_an_or():
    for form in four_forms_of_or(Grey.of(1, 1), *(Grey.of(*pair) for pair in PAPER)):
        assert form.interval == pytest.approx((0.568, 0.944))


def test_plain_intervals_give_the_published_four_answers():
    forms = four_forms_of_or(ONE, *(Interval(*pair) for pair in PAPER))
    ends = [end for form in forms for end in (form.low, form.high)]
    assert ends == pytest.approx([0.568, 0.944, 0.472, 0.976, 0.208, 1.288, -0.192, 1.704])


def test_products_and_quotients_follow_the_published_rules():
    a, b, c = (Grey.of(*pair) for pair in PAPER)
    assert ((a * b * c).observed, *(a * b * c).ratios) == pytest.approx((0.144, 1 / 18, 1))
    assert ((a / c).observed, *(a / c).ratios) == pytest.approx((0.375, 2 / 3, 1))
    assert Interval(1, 2) / Interval(4, 8) == Interval(0.125, 0.5)


def test_an_observed_zero_loses_nothing():
    one, working = Grey.of(1, 1), Grey.of(1, 1) - Grey.of(0.25, 1)
    assert (working.ratios, (one - working).interval) == (None, (0.25, 1))
    assert (Grey.of(0, 0) + one).interval == (1, 1)


def test_a_shared_event_counts_once_in_grey_numbers_and_twice_in_plain_intervals():
    tree = tree_of({"T": "and A B", "A": "or s a", "B": "or s b"}, s=PAPER[0], a=PAPER[1], b=PAPER[2])
    found, (s, a, b) = grey(Study(tree))["grey"], (Grey.of(*pair) for pair in PAPER)
    assert found["probability"] == pytest.approx((s + (Grey.of(1, 1) - s) * a * b).interval)
    assert found["plain_interval"] == pytest.approx([0.28 * 0.46, 0.72 * 0.86])


def test_plain_intervals_are_right_where_nothing_is_shared():
    gates = {"T": "atleast 2 A B C h", "A": "nand a b", "B": "nor c d", "C": "not e"}
    tree = tree_of(gates, **dict(zip("abcde", PAPER * 2, strict=False)), h=False)
    assert grey(Study(tree))["grey"]["plain_interval"] == pytest.approx(true_range(tree))


def test_negation_is_flagged():
    study = Study(tree_of({"T": "and a N", "N": "not b"}, a=(0.1, 0.2), b=(0.1, 0.5)))
    found = grey(study)["grey"]
    assert (found["probability"], found["bounds"]) == (pytest.approx([0.09, 0.1]), "estimate")
    assert "need not hold" in study.warnings[0]


def test_the_landing_gear_has_the_published_range():
    assert grey(Study(demo("landing-gear")))["grey"]["probability"] == pytest.approx([0.0109, 0.0358], abs=5e-5)


def test_the_landing_gear_has_the_published_events_and_gates():
    found = grey(Study(demo("landing-gear")))["grey"]
    assert (len(found["events"]), len(found["gates"])) == (20, 8)
    assert (found["events"]["X1"]["observed"], *found["events"]["X1"]["ratios"]) == pytest.approx((6.4e-5, 0.315625, 1))
    assert (found["gates"]["M5"]["observed"], *found["gates"]["M5"]["ratios"]) == pytest.approx(
        (4.246e-3, 0.227505, 1), rel=3e-4
    )
    assert found["gates"]["M3"]["probability"] == pytest.approx([0.00845189, 0.02653206])


def at_end(tree, end):
    def pointed(event):
        return replace(event, probability=Quantity.point(getattr(event.probability, end)))

    return replace(
        tree, events={name: pointed(each) if each.probability else each for name, each in tree.events.items()}
    )


@pytest.mark.parametrize("seed", range(24))
def test_every_gate_is_its_enumerated_value_at_all_low_ends_and_at_all_high_ends(seed):
    tree = random_tree(seed, events=5, gates=5) if seed % 2 else random_tree(seed, COHERENT, events=7, gates=3)
    found = grey(Study(tree))["grey"]["gates"]
    assert set(found) == set(tree.in_use) - set(tree.events)
    for name, number in found.items():
        low, high = (true_range(at_end(replace(tree, top=name), end))[0] for end in ("low", "high"))
        assert [*number["probability"], number["observed"]] == pytest.approx([*sorted([low, high]), high], 1e-9, 0)


@pytest.mark.parametrize("gates", [{"T": "or a b"}, {"T": "and A B", "A": "or a b", "B": "or b a"}])
def test_the_result_comes_from_the_grey_operations(gates, monkeypatch):
    monkeypatch.setattr(Grey, "__add__", lambda one, other: one)
    assert grey(Study(tree_of(gates, a=PAPER[0], b=PAPER[1])))["grey"]["probability"] != pytest.approx([0.28, 0.72])
