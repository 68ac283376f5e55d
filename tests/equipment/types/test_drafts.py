"""Drafts beside revisions, and how events keep their identity."""

from dataclasses import replace

import pytest

from equipment.models import BasicEvent, EquipmentType
from equipment.trees import Event, Gate, GateType, Quantity, Tree, edits, find_problems
from equipment.trees.identity import renamed
from equipment.trees.outline import add_outline
from equipment.types import drafts
from equipment.types.drafts import StaleDraftError, open_draft, publish_draft, save_draft
from equipment.types.revisions import publish


def changed(tree, name, **fields):
    return edits.with_node(tree, name, replace(tree.events[name], **fields))


def edit(type, change):
    draft = open_draft(type, None)
    return save_draft(draft, change(draft.tree), draft.version, None)


def flat(**labels):
    return Tree("T", {"T": Gate(GateType.OR, tuple(labels))}, {name: Event(label) for name, label in labels.items()})


def test_a_save_on_a_stale_version_is_refused_and_names_who_came_first(make_type, user):
    type = make_type()
    first, second = open_draft(type, None), open_draft(type, None)
    save_draft(first, changed(first.tree, "X1", label="First"), first.version, user("engineer"))
    with pytest.raises(StaleDraftError, match="engineer changed"):
        save_draft(second, changed(second.tree, "X2", label="Second"), second.version, None)
    with pytest.raises(StaleDraftError):
        publish_draft(second, second.version, None)
    assert open_draft(type, None).tree == first.tree


def test_a_draft_takes_in_a_later_revision_even_across_a_rename_and_an_undo(make_type):
    type = make_type()
    edit(type, lambda tree: renamed(changed(tree, "X1", label="Barrel burst"), {"X1": "barrel"}))
    held = edit(type, lambda tree: changed(tree, "X2", task="Look"))
    publish(type, changed(type.revision.tree, "X1", keywords=("burst",)), None)
    with pytest.raises(StaleDraftError, match="revision 2"):
        publish_draft(held, held.version, None)
    draft = open_draft(type, None)
    drafts.undo(draft, draft.version, None)
    draft = open_draft(type, None)
    events = publish_draft(draft, draft.version, None).tree.events
    assert (events["barrel"].label, events["barrel"].keywords) == ("Barrel burst", ("burst",))
    assert events["X2"].task != "Look"


def test_nodes_that_both_sides_added_under_one_name_stay_apart(make_type):
    type = make_type()
    edit(type, lambda tree: add_outline(tree, "M4", "Leak = 0.1")[0])
    publish(type, add_outline(type.revision.tree, "M5", "Leak = 0.2")[0], None)
    tree = open_draft(type, None).tree
    assert [tree.events[tree.inputs(gate)[-1]].probability.low for gate in ("M4", "M5")] == [0.1, 0.2]


@pytest.mark.parametrize("keep_draft", [True, False])
@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        (lambda t: changed(t, "X1", probability=Quantity(0, 1)), lambda t: changed(t, "X1", probability=None)),
        (lambda t: changed(t, "X1", task="Look"), lambda t: edits.delete(t, "M1", "X1")),
        (lambda t: edits.link(t, "M2", "M4"), lambda t: edits.delete(t, "M1", "M4")),
    ],
)
def test_a_clash_with_a_later_revision_must_be_settled_before_publishing(make_type, ours, theirs, keep_draft):
    type = make_type()
    edit(type, lambda tree: changed(ours(tree), "X19", label="Ours"))
    newest = publish(type, changed(theirs(type.revision.tree), "X20", label="Theirs"), None)
    draft = open_draft(type, None)
    assert drafts.clashes(draft)
    with pytest.raises(StaleDraftError):
        publish_draft(draft, draft.version, None)
    winner = draft.tree if keep_draft else newest.tree
    drafts.settle(draft, newest, keep_draft, draft.version, None)
    tree = publish_draft(draft, draft.version, None).tree
    assert (tree.label("X19"), tree.label("X20"), tree.events.get("X1")) == ("Ours", "Theirs", winner.events.get("X1"))
    assert ("X1" in tree.causes) == ("X1" in winner.causes)


def test_an_untouched_first_draft_gives_way_to_an_import_and_a_drawn_one_does_not(db):
    untouched, drawn = (EquipmentType.objects.create(name=name) for name in "AB")
    assert find_problems(open_draft(untouched, None).tree)
    edit(drawn, lambda tree: add_outline(tree, tree.top, "Mine")[0])
    for type in untouched, drawn:
        publish(type, flat(a="Imported"), None)
    assert open_draft(untouched, None).tree == untouched.revision.tree
    assert drafts.clashes(open_draft(drawn, None)) == ["The whole tree"]


def test_a_new_change_ends_what_could_be_redone(make_type):
    type = make_type()
    draft = edit(type, lambda tree: replace(tree, name="One"))
    drafts.undo(draft, draft.version, None)
    assert drafts.next_step(draft, redo=True)
    assert drafts.next_step(edit(type, lambda tree: replace(tree, name="Two")), redo=True) is None


def test_an_event_made_in_the_editor_never_inherits_from_a_deleted_namesake(make_type):
    type = make_type(flat(Leak="Leak", b="Other"))
    old = type.revision.tree.events["Leak"].id
    draft = edit(type, lambda tree: add_outline(edits.delete(tree, "T", "Leak"), "T", "Leak")[0])
    assert publish_draft(draft, draft.version, None).tree.events["Leak"].id != old


@pytest.mark.parametrize(
    ("before", "after", "same"),
    [
        ({"a": "Seal", "b": "Rod"}, {"a": "Rod", "b": "seal "}, {"a": "b", "b": "a"}),
        ({"a": "Seal", "b": "Rod"}, {"a": "", "b": "Piston rod"}, {"a": "a", "b": "b"}),
        ({"a": "Seal"}, {"x": "Seal", "y": "Seal"}, {}),
        ({"a": "Seal", "b": "Seal"}, {"b": "Seal", "c": "Seal"}, {"b": "b", "c": "a"}),
    ],
)
def test_a_file_without_ids_is_matched_by_label_before_name_and_never_by_a_guess(make_type, before, after, same):
    type = make_type(flat(**before))
    earlier = {event.id: name for name, event in type.revision.tree.events.items()}
    events = publish(type, flat(**after), None).tree.events
    assert {name: earlier[event.id] for name, event in events.items() if event.id in earlier} == same


def test_an_event_that_left_the_tree_comes_back_as_itself(make_type):
    type = make_type(flat(a="Seal", b="Rod"))
    publish(type, flat(b="Rod"), None)
    publish(type, flat(a="Seal", b="Rod"), None)
    assert list(BasicEvent.objects.values_list("label", "active")) == [("Rod", True), ("Seal", True)]
