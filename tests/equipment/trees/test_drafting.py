import random

import pytest

from equipment.trees import Event, GateType, check
from equipment.trees.assignment import Assigner, Order
from equipment.trees.drafting import NothingToDraftError, draft_tree
from equipment.trees.drafting.faults import STANDBY, Fault, faults_of, merged, shares, tree_of
from equipment.trees.drafting.starters import best_fit, starters, with_codes
from equipment.trees.keywords import rule_problem


def labels(tree):
    return sorted(event.label for event in tree.events.values())


def label_of(tree, text="", code=""):
    event = Assigner(tree).assign(Order(text, code)).event
    return event and tree.label(event)


@pytest.mark.parametrize(
    ("parts", "patterns"),
    [
        ("Bearing,Mechanical seal,Drive belt,Impeller", "Replace {},{} worn,LH {} noisy on P-101,check {} (urgent)"),
        ("Lager,Gleitringdichtung,Ölfilter,Keilriemen", "{} defekt,{} tauschen,{} links erneuern"),
        ("Joint mécanique,Roulement,Courroie", "Remplacer le {},{} HS,fuite sur {}"),
        ("Подшипник,Уплотнение,Муфта", "замена {},{} износ"),
        ("Laakeri,Tiiviste,Kytkin,Öljynsuodatin,Hihna,Juoksupyörä", "{} rikki,vaihda {},tarkista {}"),  # no list has it
        ("轴承,机械密封,联轴器,叶轮", "更换{},{}损坏,检查3号泵{},{}温度高"),
    ],
)
def test_the_parts_of_a_log_become_its_events_in_any_language(parts, patterns):
    chance = random.Random(0)
    log = [(part, chance.choice(patterns.split(",")).format(part)) for part in chance.choices(parts.split(","), k=200)]
    tree = check(draft_tree([Order(text) for _, text in log]))
    assert labels(tree) == sorted(parts.split(","))
    assert all(label_of(tree, text) == part for part, text in set(log))
    assert {gate.type for gate in tree.gates.values()} == {GateType.OR}


def test_a_text_with_two_parts_goes_to_the_rarer():
    texts = ["Engine noisy"] * 9 + ["Alternator dead"] * 3 + ["Alternator on engine"]
    assert label_of(draft_tree([Order(text) for text in texts]), texts[-1]) == "Alternator"


def test_codes_become_events_with_the_labels_of_their_book_under_their_families():
    codes = ["HYD-1", "hyd-1", "HYD-1", "HYD-2", "EL-1", "EL-2"]
    tree = draft_tree([Order(code=code) for code in codes], "Press", {"hyd-1": "Hose burst"})
    assert {fault.name: fault.system for fault in faults_of(tree)} == {
        "HYD-1": "HYD codes",
        "HYD-2": "HYD codes",
        "EL-1": "EL codes",
        "EL-2": "EL codes",
    }
    assert label_of(tree, code="Hyd-1") == "Hose burst"


def test_a_cryptic_code_is_named_by_its_texts():
    assert labels(draft_tree([Order(text, "D01") for text in ("Seal leaking", "Replace seal", "seal")])) == [
        "Seal (D01)"
    ]


def test_at_most_forty_events_are_drafted_and_a_rare_dear_fault_is_among_them():
    orders = [Order(code=f"C{number}", cost=10) for number in range(60) for _ in range(3)]
    tree = check(draft_tree([*orders, Order(code="TOP", cost=5000)]))
    assert len(tree.events) == 40 and "TOP" in tree.events
    share = shares(tree, [*orders, Order(code="TOP", cost=5000)])
    assert (share["TOP"].of_cost, share[None].failures) == (pytest.approx(5000 / 6800), 63)


def test_a_label_that_the_coded_orders_contradict_is_no_keyword():
    orders = [Order("grease line on bucket", "Lubrication"), Order("bucket cracked", "Bucket"), Order("horn", "Horn")]
    tree = draft_tree(orders * 3)
    assert (label_of(tree, "bucket"), label_of(tree, "horn dead")) == (None, "Horn")


def test_a_few_codes_do_not_keep_the_text_from_being_drafted():
    assert labels(draft_tree([Order(code="X")] + [Order("replace seal")] * 99)) == ["Seal", "X"]


@pytest.mark.parametrize("orders", [[], [Order()] * 9, [Order("4711"), Order("?!")]])
def test_orders_that_say_nothing_are_told_what_a_list_needs(orders):
    with pytest.raises(NothingToDraftError, match="failure codes, or descriptions"):
        draft_tree(orders)


def test_backups_meet_in_and_gates():
    faults = [
        Fault("a", Event("A"), backup="b"),
        Fault("b", Event("B"), backup="a"),
        Fault("c", Event("C"), backup=STANDBY),
    ]
    tree = check(tree_of(faults, "Pump"))
    assert [tree.inputs(name) for name in tree.inputs(tree.top)] == [("a", "b"), ("c", "c_standby")]
    assert {tree.gates[name].type for name in tree.inputs(tree.top)} == {GateType.AND}
    assert tree.events["c_standby"].hidden and tree.events["c_standby"].tried_by == ("c",)


def test_a_merged_event_takes_the_orders_of_both():
    event = merged(Event("Seal", keywords=("seal",)), Event("Gland", keywords=("packing",), codes=("G1",)))
    tree = tree_of([Fault("x", event)], "")
    assert [label_of(tree, "seal"), label_of(tree, "packing"), label_of(tree, code="g1")] == ["Seal"] * 3


def test_the_starter_trees_are_valid_say_how_faults_show_and_invent_no_rates():
    assert len(starters()) == 8
    for tree in starters().values():
        assert "model-made" in check(tree).note
        for event in tree.events.values():
            is_sudden = event.warning_hours is not None and event.warning_hours.high == 0
            assert not event.has_value and event.hidden != (event.warning_hours is not None)
            assert event.keywords and not any(map(rule_problem, event.keywords)) and bool(event.task) != is_sudden


def test_no_hidden_fault_of_a_starter_stops_the_machine_alone_once_it_is_accepted():
    for starter in starters().values():
        tree = tree_of(faults_of(starter), starter.name)
        for name in [name for name, event in tree.events.items() if event.hidden]:
            [gate] = [tree.gates[parent] for parent in tree.parents[name]]
            assert gate.type is GateType.AND and not tree.events[gate.inputs[0]].hidden
        assert {fault.system for fault in faults_of(tree)} == set(map(starter.label, starter.gates["TOP"].inputs))


@pytest.mark.parametrize(
    ("texts", "name", "key"),
    [
        ("Mech seal leaking,impeller worn,pump bearing noisy", "Type 1", "centrifugal-pump"),
        ("Replace idler,belt tracking off,chute blocked", "Type 1", "belt-conveyor"),
        ("bearing noisy,motor tripped", "Exhaust fans", "fan"),
        ("door stuck,seat torn,bearing noisy", "Rail car", None),
    ],
)
def test_the_starter_that_fits_the_orders_is_offered(texts, name, key):
    fit = best_fit([Order(text) for text in texts.split(",")], name, {})
    assert (fit and fit.key) == key


def test_a_starter_takes_the_codes_whose_labels_it_knows():
    tree = with_codes(starters()["gearbox"], [Order(code="D7")], {"D7": "Noisy bearing"})
    assert label_of(tree, code="D7") == "Bearing worn"


def test_a_rare_form_stays_with_its_part_and_no_verb_enters_a_label():
    texts = {"Coupling worn": 20, "Realign coupling": 9, "Replace coupling insert": 3, "NDE bearing collapsed": 19}
    tree = draft_tree([Order(text) for text, count in texts.items() for _ in range(count)])
    assert labels(tree) == ["Coupling", "NDE bearing"]
    assert label_of(tree, "Replace coupling insert") == "Coupling"
