"""What a manager reads, and the button that each page leads with."""

import re
from collections import Counter
from datetime import timedelta

import pytest
from bs4 import BeautifulSoup
from django.utils import timezone

from analysis.models import Plan
from analysis.plans import planning
from analysis.schedules.treatments import in_brief
from equipment.imports import batches
from equipment.imports.choices import Choices
from equipment.models import Record
from equipment.trees.formats.json_format import from_document

SEAL = {"label": "Seal leaks", "rate": 2 / 8766, "warning_hours": 500, "task": "Look at the seal", "keywords": ["seal"]}


def tree(events=None, gate="or", **fields):
    events = events or {"seal": SEAL}
    gates = {"T": {"type": gate, "inputs": list(events)}}
    return from_document({"top": "T", "mission_time": 8, "gates": gates, "events": events, **fields})


def read(client, path):
    return BeautifulSoup(client.get(path).text, "html.parser").main


def main_buttons(client, path):
    return [button.text for button in read(client, path).select(".btn-primary")]


@pytest.mark.parametrize(
    ("model", "words"),
    [
        (tree(), "about 2 a year"),
        (tree({"trip": {"probability": 0.5}, "seal": SEAL}, "pand"), "about once a year"),
        (tree(mission_name="flight"), "1 in 550 flights"),
    ],
)
def test_breakdowns_are_told_by_the_year_unless_the_tree_names_its_mission(make_type, analysed, as_role, model, words):
    run, manager = analysed(make_type(model, top_cost=1000)), as_role("manager")
    for path in (run.type.get_absolute_url(), "/runs/", run.get_absolute_url()):
        text = read(manager, path).text
        assert words in text.lower(), path
        assert not re.search(r"\b([Rr]uns?|top event|basic events?|missions)\b", text), path


def test_a_long_list_is_summed_by_fault_and_repeats_no_sentence(make_type, analysed, as_role, user):
    belt = {"label": "Belt slips", "rate": 1e-5, "warning_hours": 500}
    type = make_type(tree({"seal": SEAL, "belt": belt}), [f"P{number}" for number in range(40)], top_cost=9000)
    analysed(type)
    manager = as_role("manager")
    page = read(manager, "/inspect/")
    assert page.text.count("Look at the seal") == 1
    assert max(Counter(re.findall(r"[A-Z][a-z ,;]{20,}\.", page.text)).values()) == 1
    assert page.text.count("chance that a defect is there") == 1 and page.text.count("At stake: ") == 25
    first = page.find("h2", string="Fault by fault").find_next("tbody").tr
    assert (first.a.text, first.td.text) == ("Seal leaks", "40")
    assert "Belt slips" not in read(manager, f"/inspect/{first.a['href']}&page=2").select_one(".items").text
    belt = type.events.get(name="belt")
    manager.post(f"/plans/new/?event={belt.pk}", {"title": "Belts", "hours": 4})
    assert {item.event for item in planning.listing(Plan.objects.get()).items} == {belt}


def test_a_plan_of_safety_checks_says_so_and_claims_no_saving(make_type, analysed, as_role, user, work):
    analysed(make_type(tree({"seal": SEAL, "cord": {"safety": True, "hidden": True}}), top_cost=9000))
    plan = planning.start_plan("Checks", 2, {}, user("manager"))
    work()
    text = read(as_role("manager"), plan.get_absolute_url()).text
    assert "2 are safety checks that are due" in text and "should save" not in text


@pytest.mark.parametrize(("fault", "button"), [("odd noise", "Assign the failures"), ("seal leak", "Analyse")])
def test_after_an_import_the_main_button_assigns_if_little_is_assigned(make_type, as_role, user, work, fault, button):
    type, engineer = make_type(tree()), user("engineer")
    batch = batches.upload(type, "records", "a.csv", f"Date,Description\n2024-03-15,{fault}".encode(), engineer)
    batches.commit(batch, Choices(asset_tag="A", kinds={"": "failure"}), engineer)
    work()
    assert main_buttons(as_role("engineer"), batch.get_absolute_url()) == [button]


def test_the_main_button_of_a_type_follows_its_progress(make_type, analysed, as_role):
    type, engineer = make_type(tree(), []), as_role("engineer")
    page = type.get_absolute_url()
    assert main_buttons(engineer, page) == ["Import records"]
    record = Record.objects.create(asset=type.assets.create(tag="A"), at=timezone.now() - timedelta(days=9))
    assert main_buttons(engineer, page) == ["Assign the rest"]
    Record.objects.filter(pk=record.pk).update(event=type.events.get())
    assert main_buttons(engineer, page) == ["Analyse"]
    analysed(type)
    assert main_buttons(engineer, page) == ["Inspection list"]


def test_troubleshooting_takes_a_hidden_part_with_no_evidence_as_no_likelier_than_the_rest(
    make_type, analysed, as_role
):
    type = make_type(tree({"seal": SEAL, "trip": {"hidden": True}}))
    analysed(type)
    chances = as_role("technician").get(f"/troubleshoot/{type.assets.first().pk}/").context["suspects"].chances
    assert chances["trip"] <= chances["seal"]


def test_many_intervals_of_one_fault_are_told_as_a_span():
    def treatment(action, weeks):
        return {"action": action, "weeks": weeks, "words": f"{action} {weeks}", "assets": 2, "tags": "", "reason": ""}

    many = [*(treatment("replace", weeks) for weeks in (90, 70, 120, 80)), treatment("inspect", 4)]
    brief = [(each["words"], each["assets"]) for each in in_brief(many)]
    assert brief == [("Replace at 70 to 120 weeks old", 8), ("inspect 4", 2)]
