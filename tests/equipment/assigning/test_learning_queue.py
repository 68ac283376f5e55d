from dataclasses import replace

import pytest
from django.urls import reverse
from django.utils import timezone

from analysis.runs.snapshots import take_snapshot
from equipment.models import Learning, Record
from equipment.records import writing
from equipment.trees import edits
from equipment.types.revisions import publish
from tests.equipment.trees.test_assignment import CODED, confirmed


@pytest.fixture
def engineer(as_role):
    return as_role("engineer")


@pytest.fixture
def pump(make_type):
    return make_type(CODED)


def add(type, text="", code="", **fields):
    record = Record(asset=type.assets.first(), at=timezone.now(), description=text, code=code, **fields)
    return writing.add(record, None)[0]


def teach(type, count):
    asset = type.assets.first()
    Record.objects.bulk_create(
        Record(asset=asset, at=timezone.now(), description=order.description, code=order.code)
        for order in confirmed(count)
    )
    publish(type, type.revision.tree, None)


def fate(record):
    record.refresh_from_db()
    return record.event and record.event.name, record.assigned_by


def answer(client, type, record, **fields):
    return client.post(reverse("assign_group", args=[type.pk]), {"wordings": record.pk, **fields}, follow=True)


def undo(client, type, page):
    client.post(reverse("assign_undo", args=[type.pk]), {"step": page.context["last"].token})


def test_a_code_is_assigned_when_the_tree_gains_it(pump):
    record = add(pump, "urgent", "D7")
    assert fate(record) == ("X3", "keyword")
    publish(pump, edits.with_node(CODED, "X1", replace(CODED.events["X1"], codes=("d7",))), None)
    assert fate(record) == ("X1", "code")
    record.code = "X2"
    writing.correct(record, None)
    assert fate(record) == ("X2", "code")


def test_learning_marks_its_records_and_overrules_nobody(pump, work, engineer):
    free, ruled = add(pump, "Kugellager"), add(pump, "Kugellager urgent")
    chosen = add(pump, "Kugellager alt", event=pump.events.get(name="X1"))
    teach(pump, 80)
    work()
    assert [fate(each) for each in (free, ruled, chosen)] == [("X2", "learned"), ("X3", "keyword"), ("X1", "person")]
    assert "learned from confirmed failures" in engineer.get(free.get_absolute_url()).text
    later = add(pump, "Lagerschale")
    work()
    assert fate(later) == ("X2", "learned") and Learning.objects.count() == 1
    publish(pump, edits.with_node(CODED, "X1", replace(CODED.events["X1"], keywords=("kugellager",))), None)
    assert [fate(free), fate(later)] == [("X1", "keyword"), ("X2", "learned")]


def test_what_was_learned_goes_when_its_examples_go(pump, work):
    record = add(pump, "Kugellager")
    teach(pump, 80)
    work()
    Record.objects.exclude(code="").update(withdrawn=True)
    publish(pump, CODED, None)
    work()
    assert fate(record) == (None, None)


def test_the_costly_group_comes_before_the_slightly_larger(engineer, pump):
    for text, cost in [("wiper", 1), ("wiper", 1), ("gearbox", 9000)]:
        add(pump, text, cost=cost)
    page = engineer.get(reverse("assign_queue", args=[pump.pk]))
    assert [batch.phrase for batch in page.context["page"]] == ["gearbox", "wiper"]


def test_an_unknown_code_makes_a_new_event_until_that_is_undone(engineer, pump):
    first, second, other = add(pump, code="D7"), add(pump, code="D7"), add(pump, code="D8")
    page = answer(engineer, pump, first, event="new", label="Cowl holed", remember="on", code="D7")
    assert [fate(second), fate(other)] == [("Cowl_holed", "person"), (None, None)]
    assert pump.revision.tree.events["Cowl_holed"].codes == ("D7",)
    undo(engineer, pump, page)
    assert fate(second) == (None, None) and pump.revision.tree.causes == CODED.causes


def test_a_whole_unit_renews_every_part_and_leaves_the_queue(engineer, pump):
    page = answer(engineer, pump, add(pump, "swap the pump"), event="unit")
    records = take_snapshot(pump.pk).snapshot.assets[0].records
    assert page.context["count"] == 0
    assert [record.event for record in records if record.kind == "replacement"] == ["X1", "X2", "X3"]
    undo(engineer, pump, page)
    assert not Record.objects.get().unit_replaced


def test_one_click_confirms_the_preselected_suggestions_of_a_page(visit, pump, work):
    bearing, seal, odd = add(pump, "Kugellager"), add(pump, "Dichtring"), add(pump, "zzz")
    teach(pump, 8)
    work()
    page = visit("engineer")
    page.goto(reverse("assign_queue", args=[pump.pk]))
    assert fate(bearing) == (None, None)
    page.get_by_role("button", name="Confirm this page").click()
    page.get_by_text("2 failures assigned to 2 events").wait_for()
    assert [fate(each) for each in (bearing, seal, odd)] == [("X2", "person"), ("X1", "person"), (None, None)]
