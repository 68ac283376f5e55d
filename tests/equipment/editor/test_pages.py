"""The editor's commands, the table of values, revisions, and import and export, through the site."""

import json
from dataclasses import replace

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from django.utils import timezone

from equipment.editor.forms import node_forms
from equipment.editor.views.files import FORMATS
from equipment.models import BasicEvent, EquipmentType, Record
from equipment.records import writing
from equipment.trees import Comparison, Event, Gate, GateType, Quantity, Rule, Tree, edits
from equipment.trees.formats.json_format import read_json, write_json
from equipment.trees.identity import renamed
from equipment.types.drafts import open_draft
from surveys.models import Question, Survey
from tests.conftest import DEMO_MODELS

GEAR = read_json((DEMO_MODELS / "landing-gear.json").read_text(encoding="utf-8"))


@pytest.fixture
def site(as_role):
    return as_role("engineer")


@pytest.fixture
def gear(make_type):
    return make_type()


def draft(type):
    return open_draft(type, None)


def command(site, type, action, node, **more):
    sent = {"action": action, "node": node, "version": draft(type).version, **more}
    return site.post(reverse("editor_command", args=[type.pk]), sent, content_type="application/json")


def fill(site, type, node, /, **typed):
    shown = {key: text for form in node_forms(draft(type).tree, node).values() for key, text in form.initial.items()}
    return command(site, type, "save", node, values=shown | typed)


def publish(site, type, **answers):
    data = {"version": draft(type).version, "note": "Why", **answers}
    return site.post(reverse("tree_publish", args=[type.pk]), data)


def upload(site, type, content, name="tree.json", **more):
    content = write_json(content).encode() if isinstance(content, Tree) else content
    return site.post(reverse("tree_import", args=[type.pk]), {"files": SimpleUploadedFile(name, content), **more})


def answer(site, type, asked, *answers):
    hidden = {key: asked.context[key] for key in ("document", "relabelled", "note", "base")}
    return site.post(
        reverse("tree_import", args=[type.pk]), hidden | dict(zip(asked.context["form"].fields, answers, strict=True))
    )


def failure(type, name=None, description=""):
    event = name and BasicEvent.objects.get(type=type, name=name)
    record = Record(asset=type.assets.first(), at=timezone.now(), event=event, description=description)
    return writing.add(record, None)[0]


def event_of(record):
    event = Record.objects.get(pk=record.pk).event
    return event and (event.label, event.active)


def test_the_panel_saves_every_field_of_an_event_and_of_the_tree(site, gear):
    typed = {
        "task": "Look",
        "task_hours": "1,5",
        "task_cost": "20",
        "catch": "80%",
        "dormancy": "0.1",
        "detection": "hidden",
    }
    fill(site, gear, "X1", label="Burst", kind="rate", value="1e-5", keywords="a b\r\nc", short_name="B", **typed)
    fill(site, gear, "T", mission_time="3", mission_name="sortie", title="Gear")
    tree, key = draft(gear).tree, gear.revision.tree.events["X1"].id
    values = {"task": "Look", "task_hours": 1.5, "task_cost": 20, "catch": 0.8, "dormancy": 0.1, "hidden": True}
    assert tree.events["B"] == Event("Burst", rate=Quantity(1e-5, 1e-5), keywords=("a b", "c"), id=key, **values)
    assert (tree.inputs("M1")[0], tree.mission_time, tree.mission_name, tree.name) == ("B", 3, "sortie", "Gear")


def test_a_gate_can_take_every_type_in_turn_and_keeps_nothing_of_the_last(site, gear):
    for type in [*GateType, GateType.OR]:
        assert fill(site, gear, "M6", type=type, probability="0.5").status_code == 200
        gate = draft(gear).tree.gates["M6"]
        assert (gate.type, gate.k, gate.probability) == (type, {"atleast": 2}.get(type), {"pdep": 0.5}.get(type))
    assert draft(gear).tree == gear.revision.tree


@pytest.mark.parametrize(
    ("field", "text"), [("value", "often"), ("keywords", '"open'), ("short_name", "X2"), ("label", ""), ("task", "\0")]
)
def test_a_field_that_cannot_be_read_is_named_and_nothing_is_saved(site, gear, field, text):
    response = fill(site, gear, "X1", task_cost="5", **{field: text})
    assert (response.status_code, list(response.json()["fields"])) == (400, [field])
    assert draft(gear).tree == gear.revision.tree


def test_a_half_built_draft_is_saved_shows_its_problem_on_the_node_and_cannot_be_published(site, gear):
    state = fill(site, gear, "X1", value="1.5").json()
    assert state["drawing"]["source"]["marks"]["X1"] == [None, "the probability 1.5 is outside [0, 1]", True]
    assert "Cylinder fractured</a>: the probability 1.5" in publish(site, gear).text
    assert gear.revision.number == 1


@pytest.mark.parametrize(
    "sent",
    [
        [],
        {"action": []},
        {"action": "add", "text": "a\0"},
        {"action": "add", "text": "\ud800"},
        {"action": "undo"},
        {"action": "move", "text": "gone"},
        {"action": "delete", "node": {}},
        {"action": "save", "values": 3},
    ],
)
def test_a_malformed_command_is_refused(site, gear, sent):
    body = json.dumps(sent and {"node": "M1", "version": 1, **sent})
    assert site.post(reverse("editor_command", args=[gear.pk]), body, "application/json").status_code == 400
    assert draft(gear).tree == gear.revision.tree


def test_a_ts_gates_rules_follow_its_inputs(site, make_type):
    rules = tuple(Rule((a, b), (1 - p, p)) for (a, b), p in {(0, 0): 0, (0, 1): 0.25, (1, 0): 0.5, (1, 1): 1}.items())
    events = dict.fromkeys("ab", Event(probability=Quantity(0.1, 0.1)))
    type = make_type(Tree("T", {"T": Gate(GateType.TS, ("a", "b"), degrees=(0, 1), rules=rules)}, events))
    fill(site, type, "a", short_name="c")
    command(site, type, "later", "c")
    command(site, type, "above", "b")
    command(site, type, "add", "c", text="Deeper = 0.1")
    gate = draft(type).tree.gates["T"]
    assert gate.inputs[1] == "c"
    assert {given: then[1] for given, then in gate.rules} == {(0, 0): 0, (1, 0): 0.25, (0, 1): 0.5, (1, 1): 1}


def grid(site, type):
    shown = site.get(reverse("tree_values", args=[type.pk])).context

    def save(version=shown["draft"].version, **typed):
        data = {"version": version}
        for row in shown["rows"]:
            cells = {"seen": row.seen, **{field.name: field.value() for field in row}, **typed.get(row.name, {})}
            data |= {row.add_prefix(column): text for column, text in cells.items()}
        return site.post(reverse("tree_values", args=[type.pk]), data)

    return save


def test_the_table_saves_many_values_at_once_or_none(site, gear):
    save = grid(site, gear)
    assert 'value="0.25"' in save(X1={"value": "0.25"}, X2={"value": "?!"}).text
    assert draft(gear).tree == gear.revision.tree
    save(X1={"value": "0.25"}, X2={"keywords": "a; b c"})
    events = draft(gear).tree.events
    assert (events["X1"].probability.low, events["X2"].keywords) == (0.25, ("a", "b c"))
    assert sum(event != gear.revision.tree.events[name] for name, event in events.items()) == 2


def test_the_table_overwrites_anothers_change_only_after_saying_so(site, gear):
    save = grid(site, gear)
    fill(site, gear, "X1", value="0.5")
    fill(site, gear, "X2", value="0.6")
    assert "has made this “0.5”" in save(X1={"value": "0.25"}).text
    assert draft(gear).tree.events["X1"].probability.low == 0.5
    save(draft(gear).version, X1={"value": "0.25"})
    assert [draft(gear).tree.events[name].probability.low for name in ("X1", "X2")] == [0.25, 0.6]


def test_records_follow_a_rename_and_a_move_and_the_comparison_says_what_changed(site, gear):
    record = failure(gear, "X1")
    fill(site, gear, "X1", label="Barrel burst", short_name="B")
    command(site, gear, "move", "B", text="M6")
    assert publish(site, gear).status_code == 302
    assert event_of(record) == ("Barrel burst", True)
    changes = site.get(reverse("revisions_compare", args=[gear.pk])).context["changes"]
    assert [(change.name, change.what) for change in changes] == [
        ("M1", "causes removed"),
        ("M6", "causes added"),
        ("B", "label"),
        ("B", "short name"),
    ]
    assert [change[3:] for change in changes[:3]] == [
        ("Cylinder fractured", ""),
        ("", "Barrel burst"),
        ("Cylinder fractured", "Barrel burst"),
    ]
    assert "Why" in site.get(reverse("revisions", args=[gear.pk])).text


@pytest.mark.parametrize(("to", "ends_on"), [("to X2", ("Piston rod seized", True)), ("-", ("Air lock", False))])
def test_removing_an_event_with_records_asks_where_they_go_and_leaves_runs_alone(site, gear, analysed, to, ends_on):
    record, run = failure(gear, "X14"), analysed(gear)
    items = list(run.items.values_list())
    assert "1 record" in command(site, gear, "delete", "X14").json()["html"]["problems"]
    assert "“Air lock” leaves the tree with 1 record." in publish(site, gear).text
    assert gear.revision.number == 1
    publish(site, gear, **{f"event_{record.event_id}": to})
    assert (gear.revision.number, event_of(record), list(run.items.values_list())) == (2, ends_on, items)
    assert record.history.count() == (1 if to == "-" else 2)


@pytest.mark.parametrize(("to", "warned"), [("to X2", True), ("-", False)])
def test_restoring_a_removed_event_says_that_its_moved_records_stay_away(site, gear, to, warned):
    first, record = gear.revision, failure(gear, "X14")
    command(site, gear, "delete", "X14")
    publish(site, gear, **{f"event_{record.event_id}": to})
    site.post(reverse("revision_restore", args=[first.pk]), {"version": draft(gear).version})
    page = site.get(reverse("tree_publish", args=[gear.pk])).text
    assert ("“Air lock” comes back without 1 record" in page) == warned


def test_survey_questions_go_where_the_engineer_sends_them(site, gear):
    survey = Survey.objects.create(type=gear, revision=gear.revision, title="S", mission_hours=2, hours_per_day=8)
    event = gear.events.get(name="X14")
    question = Question.objects.create(survey=survey, number=1, kind="interval", node=event.key, event=event)
    command(site, gear, "add", "X14", text="Loose union")
    assert "leaves the tree with 1 survey question" in publish(site, gear).text
    publish(site, gear, **{f"event_{event.pk}": "to Loose_union"})
    question.refresh_from_db()
    assert question.event.label == "Loose union"


def test_an_old_revision_is_restored_as_the_draft_and_that_can_be_undone(site, gear):
    first = gear.revision
    fill(site, gear, "X1", label="Second")
    publish(site, gear)
    fill(site, gear, "X1", label="Unpublished")
    site.post(reverse("revision_restore", args=[first.pk]), {"version": draft(gear).version - 1})
    assert draft(gear).tree.label("X1") == "Unpublished"
    site.post(reverse("revision_restore", args=[first.pk]), {"version": draft(gear).version})
    assert (draft(gear).tree, gear.revision.number) == (first.tree, 2)
    command(site, gear, "undo", "T")
    assert draft(gear).tree.label("X1") == "Unpublished"


def test_a_draft_that_clashes_with_an_import_is_settled_on_the_publishing_page(site, gear):
    fill(site, gear, "X1", task="Mine")
    upload(site, gear, edits.with_node(GEAR, "X1", replace(GEAR.events["X1"], task="Theirs")))
    assert "Cylinder fractured: its inspection task" in publish(site, gear).text
    site.post(reverse("draft_settle", args=[gear.revision.pk]), {"version": draft(gear).version, "keep": "draft"})
    publish(site, gear)
    assert (gear.revision.number, gear.revision.tree.events["X1"].task) == (3, "Mine")


def test_a_tree_is_copied_to_a_new_type_without_its_records(site, gear):
    failure(gear, "X1")
    address = reverse("revision_copy", args=[gear.revision.pk])
    assert "already exists" in site.post(address, {"name": gear.name}).text
    site.post(address, {"name": "Nose gear"})
    copy = EquipmentType.objects.get(name="Nose gear")
    assert copy.revision.tree.events == gear.revision.tree.events
    assert not Record.objects.filter(event__type=copy).exists()


@pytest.mark.parametrize("extension", [extension for extension in FORMATS if extension != "svg"])
def test_records_follow_their_events_through_export_and_import(site, gear, extension):
    by_hand, by_keyword = failure(gear, "X1"), failure(gear, description="dirty oil found")
    exported = site.get(reverse("tree_export", args=[gear.revision.pk, extension])).content
    upload(site, gear, exported, f"tree.{extension}")
    assert (gear.revision.number, gear.revision.mission_hours) == (2, 2)
    assert (event_of(by_hand), event_of(by_keyword)) == (("Cylinder fractured", True), ("Oil contaminated", True))


def test_an_import_keeps_keywords_that_the_file_lacks_unless_told_not_to(site, gear):
    bare = edits.with_node(GEAR, "X18", Event("Oil contaminated"))
    told = site.get(upload(site, gear, bare).url).text
    assert f'href="{reverse("revisions_compare", args=[gear.pk])}?to=2"' in told
    assert gear.revision.tree.events["X18"].keywords == GEAR.events["X18"].keywords
    upload(site, gear, bare, exactly="on")
    assert gear.revision.tree.events["X18"].keywords == ()


def test_an_import_asks_before_it_removes_an_event_with_records(site, gear):
    record = failure(gear, "X14")
    asked = upload(site, gear, renamed(edits.with_node(GEAR, "X14", Event("Air in the oil")), {"X14": "air"}))
    assert gear.revision.number == 1
    answer(site, gear, asked, "to air")
    assert event_of(record) == ("Air in the oil", True)
    assert answer(site, gear, asked, "to X1").url == reverse("tree_import", args=[gear.pk])
    assert gear.revision.number == 2


@pytest.mark.parametrize(("said", "ends_on"), [("same", ("Tyre burst", True)), ("other", ("Air lock", False))])
def test_an_import_asks_whether_a_reused_short_name_is_the_same_fault(site, gear, said, ends_on):
    record = failure(gear, "X14")
    response = answer(site, gear, upload(site, gear, edits.with_node(GEAR, "X14", Event("Tyre burst"))), said)
    if said == "other":
        answer(site, gear, response, "-")
    assert (gear.revision.number, event_of(record)) == (2, ends_on)


def test_the_export_page_shows_what_each_format_cannot_hold(site, gear):
    assert "Open-PSA has no intervals" in site.get(reverse("tree_exports", args=[gear.revision.pk])).text
    assert site.get(reverse("tree_export", args=[gear.revision.pk, "svg"])).text.startswith("<svg")
    assert site.get(reverse("tree_export", args=[gear.revision.pk, "pdf"])).status_code == 404


def test_the_template_is_offered_and_can_be_imported_with_a_mission_time(site):
    type = EquipmentType.objects.create(name="New")
    assert reverse("tree_template") in site.get(reverse("tree_import", args=[type.pk])).text
    upload(site, type, site.get(reverse("tree_template")).content, "tree.xlsx", mission_time=5)
    assert type.revision.tree.mission_time == 5


def test_a_galileo_export_that_is_imported_again_loses_nothing_and_says_what_was_kept(site, make_type):
    compared = replace(GEAR.gates["T"], comparisons=(Comparison(*GEAR.inputs("T")[:2], 3),))
    hidden = replace(GEAR.events["X1"], hidden=True, tried_by=("X2",), repair_hours=Quantity(4, 8))
    type = make_type(edits.with_node(edits.with_node(GEAR, "T", compared), "X1", hidden))
    before = type.revision
    exported = site.get(reverse("tree_export", args=[before.pk, "dft"])).content
    page = site.get(upload(site, type, exported, "gear.dft").url).text
    after = EquipmentType.objects.get(pk=type.pk).revision
    assert (after.number, replace(after.tree, name="")) == (2, replace(before.tree, name=""))
    assert "were kept from the present tree" in page and "hidden fault (Cylinder fractured)" in page
