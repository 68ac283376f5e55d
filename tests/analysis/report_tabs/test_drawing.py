"""The run's Tree tab, and the top interval beside the editor."""

from dataclasses import replace

import pytest
from django.urls import reverse

from equipment.trees import Event, Gate, GateType, Quantity, Tree, edits
from equipment.types.drafts import open_draft, save_draft

# P(T) = 1 - 0.98 x 0.7 = 0.314
TREE = Tree(
    "T",
    {"T": Gate(GateType.OR, ("G", "c")), "G": Gate(GateType.AND, ("a", "b"), "Both pumps")},
    {name: Event(f"Part {name}", Quantity.point(p)) for name, p in {"a": 0.1, "b": 0.2, "c": 0.3}.items()},
)


def test_the_tab_shades_by_criticality_or_by_probability(make_type, analysed, as_role):
    address = reverse("run_section", args=[analysed(make_type(TREE)).pk, "tree"])
    marks = as_role("manager").get(address).context["shading"].marks
    assert (marks["c"].caption, marks["a"].caption) == ("94%", "4.5%")  # 0.3 x 0.98 and 0.02 x 0.7, over 0.314
    assert (marks["c"].shade, marks["G"].shade) == pytest.approx((1, 0.014 / 0.294))
    marks = as_role("manager").get(address, {"by": "probability"}).context["shading"].marks
    assert sorted(marks, key=lambda name: marks[name].shade) == ["G", "a", "b", "c", "T"]
    assert (marks["G"].caption, marks["T"].caption) == ("0.02", "0.314")


def test_a_node_shows_its_interval_evidence_and_cut_sets(make_type, analysed, as_role):
    type = make_type(TREE)
    run, site = analysed(type), as_role("manager")
    gate, event, alone, unknown = (site.get(reverse("run_node", args=[run.pk]), {"node": name}) for name in "Gacz")
    assert "1 in 50" in gate.text
    assert gate.context["cut_sets"] == event.context["cut_sets"] == [(["Part a", "Part b"], pytest.approx([0.02] * 2))]
    assert reverse("evidence", args=[run.pk, type.events.get(name="a").pk]) in event.text
    assert "on its own" in alone.text
    assert unknown.status_code == 404


@pytest.mark.parametrize(
    ("type", "event", "gate"),
    [
        (GateType.AND, Event(degrees={0.5: Quantity.point(0.3), 1: Quantity.point(0.1)}), "0.01"),
        (GateType.PAND, Event(rate=Quantity.point(0.125)), "0.2"),  # half of (1 - 1 / e) squared
    ],
)
def test_gates_of_fuzzy_and_dynamic_trees_have_their_figures_too(make_type, analysed, as_role, type, event, gate):
    tree = replace(TREE, events=dict.fromkeys("abc", event))
    run, site = analysed(make_type(edits.with_node(tree, "G", Gate(type, ("a", "b"))))), as_role("manager")
    shadings = site.get(reverse("run_section", args=[run.pk, "tree"])).context["shadings"]
    assert shadings["probability"].marks["G"].caption == gate
    assert shadings["importance"].marks["c"].shade == 1
    assert f"A probability of {gate} " in site.get(reverse("run_node", args=[run.pk]), {"node": "G"}).text


def test_a_tree_with_no_values_is_drawn_without_figures(make_type, analysed, as_role):
    run = analysed(make_type(replace(TREE, events=dict.fromkeys("abc", Event()))))
    page = as_role("manager").get(reverse("run_section", args=[run.pk, "tree"]))
    assert "Both pumps" in page.text
    assert 'class="shade"' not in page.text
    assert "no probability" in as_role("manager").get(reverse("run_node", args=[run.pk]), {"node": "a"}).text


@pytest.mark.parametrize(
    ("event", "said"),
    [
        (Event(probability=Quantity(0, 0.5)), "0.02 to 0.51"),
        (Event(rate=Quantity.point(0.01)), "0.0953 in one mission of 8 hours"),  # 1 - 0.98 exp(-0.08)
        (Event("Belt"), "a value for Belt"),
        (Event(probability=Quantity(2, 2)), "Mend the marked problems"),
    ],
)
def test_the_editor_shows_the_drafts_top_interval_or_what_it_waits_for(make_type, as_role, event, said):
    type = make_type(TREE)
    draft = open_draft(type, None)
    save_draft(draft, edits.with_node(draft.tree, "c", event), draft.version, None)
    assert said in as_role("engineer").get(reverse("draft_top", args=[type.pk])).text.replace("</strong>", "")
