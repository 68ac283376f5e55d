from dataclasses import replace

import pytest
from django.urls import reverse
from django.utils import timezone

from equipment.models import BasicEvent, Record
from equipment.records import writing
from equipment.trees import Event, Gate, GateType, Tree
from equipment.types.revisions import publish
from tests.browser import PHONE

TREE = Tree(
    "T",
    {"T": Gate(GateType.OR, ("horn", "wiper"))},
    {"horn": Event("Horn dead", keywords=("horn",)), "wiper": Event("Wiper <b>worn</b>")},
)
TEXTS = ["horn dead", "Wiper blade", "Wiper blade", "renew wiper blades", "wash <script>x</script>", "wiper motor"]


@pytest.fixture
def pump(make_type):
    made = make_type(TREE)
    for text in TEXTS:
        writing.add(Record(asset=made.assets.first(), at=timezone.now(), description=text), None)
    return made


@pytest.fixture
def engineer(as_role):
    return as_role("engineer")


def event(type, name):
    return BasicEvent.objects.get(type=type, name=name)


def texts_of(type, name):
    return sorted(event(type, name).records.values_list("description", flat=True))


def queue(client, type, **query):
    return client.get(reverse("assign_queue", args=[type.pk]), query)


def act(client, type, texts, **fields):
    wordings = [Record.objects.filter(description=text).first().pk for text in texts]
    return client.post(reverse("assign_group", args=[type.pk]), {"wordings": wordings, **fields}, follow=True)


def undo(client, type, page):
    return client.post(reverse("assign_undo", args=[type.pk]), {"step": page.context["last"].token}, follow=True)


def edit(client, type, name, rules, was="", **fields):
    field = f"event-{event(type, name).pk}"
    data = {field: rules, f"initial-{field}": was, **fields}
    return client.post(reverse("assign_keywords", args=[type.pk]), data, follow=True)


def test_the_queue_states_the_share_and_shows_the_largest_group_first(engineer, pump):
    page = queue(engineer, pump)
    assert "5 of 6 failures" in page.text
    assert [(batch.phrase, batch.count) for batch in page.context["page"][:1]] == [("wiper blade", 3)]
    assert "<script>x" not in page.text and "<b>worn" not in page.text
    assert [batch.count for batch in queue(engineer, pump, q="MOTOR").context["page"]] == [1]


def test_only_failures_that_count_for_nothing_wait_in_the_queue(engineer, pump):
    Record.objects.filter(description="wiper motor").update(withdrawn=True)
    Record.objects.filter(description="Wiper blade").update(kind="inspection")
    assert queue(engineer, pump).context["count"] == 2
    Record.objects.filter(description="horn dead").update(assigned_by_hand=True)
    publish(pump, replace(TREE, gates={"T": Gate(GateType.OR, ("wiper",))}), None)
    assert queue(engineer, pump).context["count"] == 3


def test_the_ticked_wordings_are_assigned_with_history(engineer, pump):
    state = type(pump).objects.get().state
    page = act(engineer, pump, ["Wiper blade"], event=event(pump, "wiper").pk, rule="wiper")
    assert texts_of(pump, "wiper") == ["Wiper blade", "Wiper blade"]
    assert "2 failures assigned" in page.text
    assert event(pump, "wiper").records.first().history.first().history_user.username == "engineer"
    assert (pump.revision.number, type(pump).objects.get().state == state) == (1, False)


def test_a_phrase_added_as_a_keyword_assigns_others_and_undo_takes_it_all_back(engineer, pump):
    page = act(engineer, pump, ["Wiper blade"], event=event(pump, "wiper").pk, remember="on", rule="wiper")
    assert pump.revision.tree.events["wiper"].keywords == ("wiper",)
    assert len(texts_of(pump, "wiper")) == 4
    assert "2 newly assigned" in page.text
    assert "2 records are back" in undo(engineer, pump, page).text
    assert (texts_of(pump, "wiper"), pump.revision.tree.events["wiper"].keywords) == ([], ())
    assert not Record.objects.filter(assigned_by_hand=True).exists()


def test_no_failure_takes_records_out_of_the_count_until_it_is_undone(engineer, pump):
    first = act(engineer, pump, ["wiper motor"], no_failure="true")
    second = act(engineer, pump, ["Wiper blade"], no_failure="true")
    assert (second.context["count"], second.context["total"]) == (2, 3)
    assert "can no longer be undone" in undo(engineer, pump, first).text
    assert undo(engineer, pump, second).context["count"] == 4


def test_a_wrong_or_stale_request_changes_nothing_and_says_why(engineer, pump, make_type):
    wiper, foreign = event(pump, "wiper").pk, event(make_type(TREE, assets=(), name="Other"), "wiper").pk
    for texts, fields, cause in [
        ([], {"event": wiper}, "Tick at least one"),
        (["wiper motor"], {}, "Choose what failed"),
        (["wiper motor"], {"event": foreign}, "left the tree"),
        (["wiper motor"], {"event": wiper, "remember": "on", "rule": '"wiper'}, "is not closed"),
        (["horn dead"], {"event": wiper}, "already left the queue"),
    ]:
        assert cause in act(engineer, pump, texts, **fields).text
    assert texts_of(pump, "wiper") == []


def test_saved_keywords_make_a_revision_and_assign_the_records(engineer, pump):
    assert "4 newly assigned" in edit(engineer, pump, "wiper", "wiper\r\n\r\n screen \r\n", save="").text
    assert pump.revision.tree.events["wiper"].keywords == ("wiper", "screen")
    assert pump.revision.tree.events["horn"].keywords == ("horn",)
    assert "No keyword was changed" in edit(engineer, pump, "horn", "horn\r\n", was="horn", save="").text
    assert pump.revision.number == 2


def test_a_text_is_tried_against_unsaved_keywords(engineer, pump):
    assert edit(engineer, pump, "wiper", "wiper", text="wipers").context["winner"] == "Wiper <b>worn</b>"
    assert "two events fit it equally" in edit(engineer, pump, "wiper", "wiper", text="wiper, horn").text
    assert pump.revision.number == 1


def test_a_faulty_rule_is_shown_as_it_was_typed_and_not_saved(engineer, pump):
    page = edit(engineer, pump, "wiper", "wiper\n*blade", save="")
    assert "only at the end of a word" in page.text and "wiper\n*blade</textarea>" in page.text
    assert pump.revision.number == 1


def test_two_editors_never_silently_overwrite_each_other(engineer, pump):
    edit(engineer, pump, "horn", "hooter", was="horn", save="")
    edit(engineer, pump, "horn", "horn", was="horn", save="")
    page = edit(engineer, pump, "horn", "klaxon", was="horn", save="")
    assert "Someone else changed these keywords to: hooter" in page.text
    assert pump.revision.tree.events["horn"].keywords == ("hooter",)
    edit(engineer, pump, "horn", "klaxon", was=page.context["rows"][0]["was"], save="")
    assert pump.revision.tree.events["horn"].keywords == ("klaxon",)


def test_an_engineer_clears_a_group_and_tries_its_keyword_on_a_phone(visit, pump):
    page = visit("engineer", PHONE)
    page.goto(reverse("assign_queue", args=[pump.pk]))
    group = page.get_by_role("form", name="Wiper blade")
    group.get_by_label("What failed").select_option(label="Wiper <b>worn</b>")
    group.get_by_label("Add as a keyword").check()
    group.get_by_role("button", name="Assign").click()
    page.get_by_text("2 of 6 failures").wait_for()
    assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]
    page.get_by_role("link", name="Edit the keywords").click()
    page.get_by_label("Try the text").fill("new wipper blades")
    page.keyboard.press("Enter")
    page.get_by_text("It goes to “Wiper").wait_for()
    assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]
