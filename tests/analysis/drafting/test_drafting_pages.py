from datetime import timedelta

import pytest
from bs4 import BeautifulSoup
from django.urls import reverse
from django.utils import timezone

from analysis.models import Run
from equipment.models import Asset, EquipmentType, Record
from equipment.trees import GateType
from tests.browser import PHONE
from tests.equipment.trees.test_assignment import confirmed

TEXTS = ["Seal leaking", "Replace seal", "seal <b>", "Gland leaking", "Noisy bearing", "Bearing hot", "Replace horn"]


@pytest.fixture
def engineer(as_role):
    return as_role("engineer")


def fleet(orders, name="Pumps"):
    type = EquipmentType.objects.create(name=name)
    asset = Asset.objects.create(type=type, tag="P1")
    Record.objects.bulk_create(
        Record(asset=asset, at=timezone.now() - timedelta(days=9 * day), description=text, code=code, cost=100)
        for day, (text, code, *_) in enumerate(orders)
    )
    return type


@pytest.fixture
def pumps(db):
    return fleet([(text, "") for text in TEXTS])


def draft(client, type, **query):
    return client.get(reverse("tree_drafting", args=[type.pk]), query)


def send(client, page, *changes, **extra):
    """Post the page's form. A change is a fault's label, a part of its row, and a value or another fault's label."""
    form = BeautifulSoup(page.text, "html.parser").select_one("main form")
    data = {field["name"]: field.get("value", "") for field in form.select("input")}
    data |= {option.parent["name"]: option["value"] for option in form.select("option[selected]")}
    places = {row["fault"].event.label: row["place"] for row in page.context["rows"]}
    for label, part, value in changes:
        data[f"{part}-{places[label]}"] = value if part == "label" else places.get(value, value)
    return client.post(page.request["PATH_INFO"], data | extra, follow=True)


def counts(page):
    return {row["fault"].event.label: row["share"].failures for row in page.context["rows"]}


def test_the_draft_shows_shares_and_asks_for_redundancy(engineer, pumps):
    page = draft(engineer, pumps)
    assert counts(page) == {"Seal": 3, "Bearing": 2, "Gland": 1, "Horn": 1}
    assert "43%" in page.text and "only OR gates" in page.text and "seal <b>" not in page.text.lower()
    assert page.context["fit"].name == "Centrifugal pump" and pumps.revision is None


def test_merged_renamed_and_dropped_events_are_published_assigned_and_analysed(engineer, pumps, work):
    edits = [("Gland", "action", "Seal"), ("Seal", "label", "Shaft sealing"), ("Horn", "action", "drop")]
    page = send(engineer, draft(engineer, pumps), *edits, ("Bearing", "backup", "+"))
    assert counts(page) == {"Shaft sealing": 4, "Bearing": 2} and pumps.revision is None
    waiting = send(engineer, page, accept="")
    assert "Making the list" in waiting.text
    assert Record.objects.filter(event__label="Shaft sealing").count() == 4
    assert GateType.AND in {gate.type for gate in pumps.revision.tree.gates.values()}
    work()
    assert engineer.get(waiting.redirect_chain[-1][0]).url.startswith(reverse("inspection_list"))
    assert Run.objects.get().items.filter(label="Shaft sealing").exists()
    assert "published in the meantime" in send(engineer, page, accept="").text and pumps.revision.number == 1


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ([("Seal", "action", "Gland"), ("Gland", "action", "Seal")], "an event that is kept"),
        ([("Seal", "action", "Gland"), ("Gland", "action", "drop")], "an event that is kept"),
        ([("Seal", "label", "bearing")], "Another event has this label"),
        ([("Seal", "label", " ")], "Give it a label"),
        ([(label, "action", "drop") for label in ("Seal", "Gland", "Horn", "Bearing")], "Keep at least one"),
    ],
)
def test_an_impossible_edit_says_why_and_publishes_nothing(engineer, pumps, changes, cause):
    assert cause in send(engineer, draft(engineer, pumps), *changes, accept="").text
    assert pumps.revision is None


def test_a_starter_tree_is_accepted_with_its_tasks(engineer, pumps):
    send(engineer, draft(engineer, pumps, **{"from": "centrifugal-pump"}), accept="")
    assert Record.objects.filter(event__label="Mechanical seal or gland leaks").count() == 4
    assert pumps.revision.tree.events["bearing_worn"].task and "model-made" in pumps.revision.tree.note


def test_the_analysis_waits_for_what_learning_assigns(engineer, db, work):
    type = fleet([*confirmed(80), ("Kugelager laut", "")])
    send(engineer, draft(engineer, type), accept="")
    assert not Run.objects.exists()
    work()
    work()
    record = Record.objects.get(code="")
    assert (record.event.name, record.assigned_by) == ("X2", "learned")
    assert not Run.objects.get(status="finished").is_out_of_date


def test_several_drafts_are_accepted_at_once_and_a_mute_log_is_told_what_it_needs(engineer, pumps):
    coded, mute = fleet([("", "BRG")] * 3, "Fans"), fleet([("", "")] * 3, "Lifts")
    assert "A list needs a column of failure codes" in draft(engineer, mute).text
    assert len(engineer.get(reverse("tree_drafting_all")).context["types"]) == 3
    page = engineer.post(reverse("tree_drafting_all"), {"type": [pumps.pk, coded.pk, mute.pk]}, follow=True)
    assert "Lifts: The failures do not say what failed" in page.text
    assert {run.type for run in Run.objects.all()} == {pumps, coded}
    assert {record.assigned_by for record in Record.objects.filter(code="BRG")} == {"code"}


def test_an_engineer_merges_and_accepts_on_a_phone(visit, pumps):
    page = visit("engineer", PHONE)
    page.goto(reverse("tree_drafting", args=[pumps.pk]))
    assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]
    page.get_by_label("Keep, merge or drop Gland").select_option(label="Merge into Seal")
    page.get_by_role("button", name="Accept and analyse").click()
    page.get_by_role("heading", name="Making the list").wait_for()
    assert Record.objects.filter(event__label="Seal").count() == 4
