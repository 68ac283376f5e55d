from datetime import timedelta

import pytest
from django.urls import reverse
from django.utils import timezone

from analysis.methods.fuzzy import troubleshooting
from equipment.models import Record
from equipment.trees import Event, Gate, GateType, Quantity, Tree
from tests.analysis.methods.test_ahp import PAPER
from tests.browser import PHONE
from tests.fuzzy_trees import graded, table, worst_of
from tests.static_trees import tree_of

GRADED = Tree(
    "T",
    {"T": table("ab", worst_of, label="Slips")},
    {"a": graded((0.001, 0.005), (0.0005, 0.0015), "Oil"), "b": graded((0.0005, 0.0015), (0.001, 0.003), "Clutch <b>")},
    mission_time=8,
)
BOOLEAN = tree_of({"T": "or a G", "G": "and b c"}, a=0.01, b=0.5, c=0.1)


def address(type, tag="A"):
    return reverse("troubleshoot", args=[type.assets.get(tag=tag).pk])


def found(type, **degrees):
    return "".join(f"&found={type.events.get(name=name).pk}:{degree}" for name, degree in degrees.items())


def chances(response):
    return {row["label"]: row["chance"] for row in response.context["rows"]}


def test_the_order_follows_how_bad_the_symptom_is(make_type, as_role):
    type, client = make_type(GRADED), as_role("technician")
    assert address(type) in client.get(reverse("troubleshoot_start")).text
    assert "How bad is it?" in client.get(address(type) + "?symptom=nan").text
    assert list(chances(client.get(address(type) + "?symptom=0.5"))) == ["Oil", "Clutch <b>"]
    response = client.get(address(type) + "?symptom=1&found=junk&found=1:7")
    top = 1 - 0.999 * 0.998
    assert chances(response) == pytest.approx({"Clutch <b>": (0.002 + 1e-6) / top, "Oil": (0.001 + 6e-6) / top})
    assert "Check first: Clutch &lt;b&gt;" in response.text


def test_a_boolean_tree_needs_no_symptom_and_updates_with_each_finding(make_type, as_role):
    type, client = make_type(BOOLEAN), as_role("technician")
    assert chances(client.get(address(type)))["a"] == pytest.approx(0.01 / 0.0595)
    assert chances(client.get(f"{address(type)}?{found(type, b=0)}")) == pytest.approx({"a": 1, "c": 0.1})
    assert "cannot give this symptom alone" in client.get(f"{address(type)}?{found(type, b=1)}").text
    assert "You have probably found it" in client.get(f"{address(type)}?{found(type, a=0.5)}").text
    assert "nothing in the tree gives this symptom" in client.get(f"{address(type)}?{found(type, a=0, b=0)}").text


def test_it_ends_in_one_record_for_each_fault_however_often_it_is_sent(make_type, as_role):
    type, client = make_type(BOOLEAN), as_role("technician")
    for _ in range(2):
        client.post(f"{address(type)}?{found(type, a=0, b=0.5, c=1)}", {"token": "t", "downtime_hours": "3"})
    stored = Record.objects.order_by("pk")
    assert list(stored.values_list("kind", "event__name", "degree", "downtime_hours", "created_by__username")) == [
        ("failure", "b", 0.5, 3, "technician"),
        ("failure", "c", 1, None, "technician"),
    ]
    assert "Found good: a" in stored[0].description


def test_with_no_fault_found_the_record_blames_no_part(make_type, as_role):
    events = {"a": Event("Pump", Quantity.point(0.1), keywords=("pump",))}
    type = make_type(Tree("T", {"T": Gate(GateType.OR, ("a",), "Pump stops")}, events))
    as_role("technician").post(f"{address(type)}?{found(type, a=0)}", {"token": "t"})
    assert Record.objects.get().event is None


def test_records_with_degrees_reach_the_run_and_give_each_asset_its_own_order(make_type, as_role, analysed):
    type, client = make_type(GRADED), as_role("technician")
    type.assets.update(in_service_from=timezone.localdate() - timedelta(days=400))
    for tag, name in (("A", "a"), ("B", "b")):
        for days in range(10, 310, 20):
            at, event = timezone.now() - timedelta(days=days), type.events.get(name=name)
            Record.objects.create(asset=type.assets.get(tag=tag), event=event, at=at, degree=0.5 if days > 90 else 1)
    run = analysed(type)
    oil = run.tree.events["a"].degrees
    assert oil[0.5].central > 0.003 and oil[0.5].central > oil[1].central > 0.001
    assert all(item.loss > 0 and item.ts == run.result["ts"]["importance"][item.name]["1"] for item in run.items.all())
    first = [next(iter(chances(client.get(address(type, tag) + "?symptom=1")))) for tag in "AB"]
    assert first == ["Oil", "Clutch <b>"]
    assert "T-S importance</th>" in as_role("manager").get(reverse("inspection_list"), {"by": "ts"}).text
    tab = as_role("engineer").get(reverse("run_section", args=[run.pk, "degrees"])).text
    assert "Membership curves of Slips" in tab and "Troubleshooting order: partly failed" in tab


def test_a_tree_that_cannot_be_used_says_why_and_offers_the_report(make_type, as_role, monkeypatch):
    client = as_role("technician")
    rates = {name: Event(rate=Quantity.point(0.001)) for name in "ab"}
    dynamic = make_type(Tree("T", {"T": Gate(GateType.PAND, ("a", "b"))}, rates, name="Dynamic"), assets="A")
    text = client.get(address(dynamic)).text
    assert "has a dynamic gate" in text and "Report the failure" in text
    monkeypatch.setattr(troubleshooting, "MOST_NODES", 1)
    assert "too large" in client.get(address(make_type(tree_of({"T": "or x y"}, x=0.1, y=0.1), assets="B"), "B")).text


def test_a_part_with_no_probability_is_not_taken_for_sound(make_type, as_role):
    response = as_role("technician").get(address(make_type(tree_of({"T": "or a b"}, a=0.1, b=Event()))))
    assert chances(response) == pytest.approx({"a": 0.1 / 0.19, "b": 0.1 / 0.19})
    assert "No probability is known for b" in response.text


def test_with_comparisons_alone_the_order_is_the_experts(make_type, as_role, analysed):
    type, client = make_type("dc-generator"), as_role("technician")
    expected = {type.revision.tree.label(name): weight for name, weight in PAPER.items()}
    assert chances(client.get(address(type))) == pytest.approx(expected, abs=0.005)
    # One failure on record gives the run probabilities, but is no reason to forget the experts.
    client.post(f"{address(type)}?{found(type, C3=1)}", {"token": "t"})
    analysed(type)
    response = client.get(address(type))
    assert list(chances(response)) == list(expected) and "follows the experts" in response.text


def test_the_last_mark_can_be_undone_from_the_top_of_the_page(make_type, as_role):
    type = make_type(BOOLEAN)
    text = as_role("technician").get(f"{address(type)}?{found(type, c=0, b=0)}").text
    kept = f"found={type.events.get(name='c').pk}%3A0"
    assert f'Marked good: b. <a href="?symptom=1&amp;{kept}">Undo' in text


def test_the_engineer_diagnoses_from_observed_degrees(make_type, as_role):
    type, client = make_type(GRADED), as_role("engineer")
    url, (oil, clutch) = reverse("diagnosis", args=[type.pk]), (f"e{type.events.get(name=name).pk}" for name in "ab")
    # 0.8 is 1 within the radius of failed, and 2/3 within the zone of partly failed.
    assert "Slips: most likely failed (60%)" in client.get(url, {oil: "0.8", clutch: "0"}).text
    assert "must be a number from 0 to 1" in client.get(url, {oil: "7"}).text


def test_the_demo_transmission_is_marked_illustrative_and_solved_exactly(make_type, analysed):
    run = analysed(make_type("transmission"))
    assert len(run.tree.causes) == 16 and "Illustrative" in run.tree.note
    assert run.result["ts"]["bounds"] == "exact" and run.items.count() == 32


def test_a_technician_goes_from_the_symptom_to_a_record_on_a_phone(make_type, visit):
    make_type(GRADED)
    page = visit("technician", PHONE)
    page.goto(reverse("troubleshoot_start"))
    page.locator(".list-group a").first.click()
    page.get_by_role("link", name="Failed", exact=True).click()
    page.get_by_role("group", name="Clutch").get_by_role("button", name="Good").click()
    page.get_by_text("Check next: Oil").wait_for()
    assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]
    page.get_by_role("group", name="Oil").get_by_role("button", name="Failed", exact=True).click()
    page.get_by_text("You have probably found it").wait_for()
    page.get_by_role("button", name="Record the failure").click()
    page.get_by_text("The failure is recorded").wait_for()
    assert Record.objects.get().event.label == "Oil"
