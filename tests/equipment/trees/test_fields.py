"""Every field through every path: it survives, or the user is warned. A new row of the table is walked by itself."""

from dataclasses import replace

import pytest

from equipment.editor.forms import node_forms
from equipment.editor.views.grid import Row
from equipment.trees import Comparison, Event, GateType, Quantity, Rule, Tree, Weibull, check, edits, find_problems
from equipment.trees.differences import differences
from equipment.trees.fields import EVENT_FIELDS, FIELDS, GATE_FIELDS, TREE_FIELDS, VALUE_KEYS, Kind
from equipment.trees.formats.files import ModelSource, read_model, write_model
from equipment.trees.formats.reimport import with_kept
from equipment.trees.identity import renamed, with_ids
from equipment.trees.merging import merge
from tests.equipment.trees.samples import gate

RATE = Quantity.point(1e-5)
BASE = Tree(
    "T",
    {"T": gate("or", "G c", id="t"), "G": gate("and", ["a a", "b"], id="g")},
    {"a a": Event(rate=RATE, id="a"), "b": Event(rate=RATE, id="b"), "c": Event(rate=RATE, id="c")},
    name="Base",
    mission_time=100,
)
OWNERS = {Tree: None, type(BASE.gates["G"]): "G", Event: "a a"}
BY_KIND = {
    Kind.TEXT: "Some text",
    Kind.NAME: "shift",
    Kind.FLAG: True,
    Kind.NUMBER: 0.375,
    Kind.QUANTITY: Quantity(0.125, 0.5, 0.25),
    Kind.NODES: ("b", "c"),
    Kind.TEXTS: ("LEAK, EXT", "V2"),
    Kind.KEYWORDS: ("seal", "pump -oil"),
}
RULES = tuple(Rule((a, b), (1.0, 0.0, 0.0) if a == 0 else (0.0, 0.25, 0.75)) for a in (0.0, 1.0) for b in (0.0, 1.0))
# Fields that make sense only beside others, or that have a kind of their own.
SETTINGS = {
    "top": {"top": "G"},
    "G type": {"type": GateType.PAND},
    "G inputs": {"inputs": ("b", "a a", "c")},
    "G k": {"type": GateType.ATLEAST, "k": 1},
    "G probability": {"type": GateType.PDEP, "probability": 0.375},
    "G comparisons": {"comparisons": (Comparison("a a", "b", 3),)},
    "G degrees": {"type": GateType.TS, "rules": RULES, "degrees": (0.0, 0.25, 1.0)},
    "G rules": {"type": GateType.TS, "rules": RULES},
    "a a weibull": {"weibull": Weibull(Quantity(1.125, 2), Quantity.point(4000), 5)},
    "a a degrees": {"degrees": {0.5: Quantity(0.01, 0.02)}},
    "a a during_mission": {"during_mission": True, "rate": None, "probability": Quantity.point(0.25)},
    "a a tried_by": {"tried_by": ("b", "c"), "hidden": True},
    "a a law_terms": {"law_terms": (0.25,), "down_at_end": True, "repair_hours": Quantity.point(8)},
}
CASES = [(OWNERS[holder], field) for holder, table in FIELDS.items() for field in table.values() if field.key != "id"]


def every(table=None, but=()):
    cases = [case for case in CASES if (table is None or case[1] in table.values()) and case[1].key not in but]
    return pytest.mark.parametrize(("owner", "field"), cases, ids=[f"{owner}-{field.key}" for owner, field in cases])


def holder(tree, owner):
    return tree if owner is None else tree.gates.get(owner) or tree.events[owner]


def having(owner, field):
    values = SETTINGS.get(f"{owner} {field.key}" if owner else field.key) or {field.key: BY_KIND[field.kind]}
    if owner is None:
        return check(replace(BASE, **values))
    if owner in BASE.events and field.key in VALUE_KEYS:
        values = dict.fromkeys(VALUE_KEYS) | values
    return check(edits.with_node(BASE, owner, replace(holder(BASE, owner), **values)))


def read(tree, suffix, warnings):
    source = ModelSource({f"m{suffix}": write_model(tree, f"m{suffix}", warnings)})
    return read_model(source), source.no_place


def reimported(tree, file, no_place, warnings):
    matched = replace(file, gates=with_ids(file.gates, tree.gates), events=with_ids(file.events, tree.events))
    return check(with_kept(tree, matched, no_place, warnings))


@every()
def test_it_is_read_back_from_every_format_that_holds_all(owner, field):
    tree = having(owner, field)
    assert field.of(holder(tree, owner)) != field.of(holder(BASE, owner))
    for suffix in (".json", ".xml", ".csv"):
        assert read(tree, suffix, [])[0] == tree


@every(but=("degrees", "rules", "name"))  # which Galileo refuses, and which is the file's own
def test_galileo_holds_it_or_warns_and_an_import_of_that_file_loses_nothing(owner, field):
    tree, plain, warnings = having(owner, field), [], []
    write_model(BASE, "m.dft", plain)
    file, no_place = read(tree, ".dft", warnings)
    survives = field.of(holder(renamed(file, {"a_a": "a a"}), owner)) == field.of(holder(tree, owner))
    assert survives or warnings != plain or field.title in warnings[-1]
    assert renamed(reimported(tree, file, no_place, []), {"a_a": "a a"}) == replace(tree, name="m")


@every(EVENT_FIELDS, but=(*VALUE_KEYS, "down_at_end", "law_terms"))
def test_an_import_that_lacks_it_keeps_it_or_says_that_it_is_dropped(owner, field):
    tree, warnings = having(owner, field), []
    after = reimported(tree, BASE, (), warnings)
    assert (field.of(after.events[owner]) == field.of(tree.events[owner])) == field.kept
    said = [warning for warning in warnings if f"{field.group} (a a)" in warning]
    assert field.descriptive or ("were kept" if field.kept else "were dropped") in said[0]


@every()
def test_a_change_to_it_is_listed_and_merged(owner, field):
    tree = having(owner, field)
    assert any(change.before != change.after for change in differences(BASE, tree))
    ours = renamed(BASE, {"b": "renamed"})
    assert merge(BASE, ours, tree) == (renamed(tree, {"b": "renamed"}), [])


def typed_into(form, shown):
    """The tree's form, filled in as the one for the other tree shows it."""
    data = {form.add_prefix(key): text for key, text in shown.initial.items() if text is not False}
    return data | {form.add_prefix("seen"): getattr(form, "seen", "")}


@every(but=("top", "inputs", "comparisons", "rules", "law_terms"))  # these have commands or pages of their own
def test_it_can_be_typed_into_the_editor(owner, field):
    tree, name = having(owner, field), owner or "T"
    data = {key: text for form in node_forms(tree, name).values() for key, text in typed_into(form, form).items()}
    typed = BASE
    for form in node_forms(BASE, name, data).values():
        assert form.is_valid(), form.errors
        typed = form.apply(typed)
    assert field.of(holder(typed, owner)) == field.of(holder(tree, owner))


@every(EVENT_FIELDS)
def test_the_table_of_values_sets_it_and_leaves_it_alone_when_another_cell_changes(owner, field):
    tree = having(owner, field)
    if field.key not in ("down_at_end", "law_terms"):  # which only come from a file
        row = Row(BASE, owner, typed_into(Row(BASE, owner), Row(tree, owner)))
        assert row.is_valid() and row.changed(BASE.events[owner]) == tree.events[owner]
    shown = Row(tree, owner)
    row = Row(tree, owner, typed_into(shown, shown) | {shown.add_prefix("label"): "New"})
    assert row.is_valid() and row.changed(tree.events[owner]) == replace(tree.events[owner], label="New")


@pytest.mark.parametrize(
    ("owner", "field"),
    [
        (owner, field)
        for owner, field in CASES
        if field.kind in (Kind.NUMBER, Kind.QUANTITY) and field not in GATE_FIELDS.values()
    ],
    ids=lambda value: getattr(value, "key", None),
)
def test_a_negative_number_is_refused_by_name_as_is_0_for_an_interval(owner, field):
    for number in (-1, 0) if field.positive else (-1,):
        value = Quantity.point(number) if field.kind is Kind.QUANTITY else number
        changed = replace(holder(having(owner, field), owner), **{field.key: value})
        (problem,) = find_problems(changed if field in TREE_FIELDS.values() else edits.with_node(BASE, owner, changed))
        assert problem.node == (owner or "") and field.key.replace("_", " ") in problem.message.replace("_", " ")


TRIED = having("a a", EVENT_FIELDS["tried_by"])


def test_the_names_in_tried_by_follow_a_rename_a_deletion_and_a_merge():
    assert renamed(TRIED, {"b": "duty"}).events["a a"].tried_by == ("duty", "c")
    assert edits.delete(TRIED, "G", "b").events["a a"].tried_by == ("c",)
    assert edits.as_gate(TRIED, "b").events["a a"].tried_by == ("c",)
    merged = merge(BASE, TRIED, edits.delete(BASE, "T", "c"))
    assert merged.tree.events["a a"].tried_by == ("b",) and "removed in the other" in merged.clashes[0]


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        ({"tried_by": ("nobody",)}, "names nobody, which is not an event"),
        ({"tried_by": ("G",)}, "names G, which is a gate"),
        ({"tried_by": ("a a",)}, "names the event itself"),
        ({"warning_hours": Quantity(2e5, 3e5)}, "shorter than the whole time between its failures, which is 100,000"),
        ({"warning_hours": Quantity.point(150), "rate": None, "probability": Quantity.point(0.5)}, "which is 144.27"),
        (
            {"warning_hours": Quantity.point(900), "rate": None, "weibull": Weibull(*map(Quantity.point, (2, 1000)))},
            "which is 886.227",
        ),
        ({"law_terms": (2.0,), "repair_hours": Quantity.point(1)}, "its law has no value"),
    ],
)
def test_what_cannot_be_so_is_refused_by_name(values, cause):
    (problem,) = find_problems(edits.with_node(BASE, "a a", replace(BASE.events["a a"], **values)))
    assert problem.node == "a a" and cause in problem.message


def test_a_kept_warning_time_gives_way_to_a_file_whose_failures_come_sooner():
    tree = edits.with_node(BASE, "b", replace(BASE.events["b"], warning_hours=Quantity.point(500)))
    file, warnings = edits.with_node(BASE, "b", replace(BASE.events["b"], rate=Quantity.point(0.01))), []
    assert reimported(tree, file, (), warnings) == file
    assert warnings == ["The present tree has these and the file does not, so they were dropped: warning time (b)."]
