"""The editor as an engineer uses it, in Chromium."""

import math
import re
from dataclasses import replace
from xml.etree import ElementTree

from django.urls import reverse
from playwright.sync_api import expect

from equipment.models import EquipmentType
from equipment.trees import Event, Gate, GateType, Quantity, Tree, find_problems
from equipment.trees.drawing import draw_whole
from equipment.trees.formats.json_format import read_json
from equipment.types.drafts import open_draft
from tests.browser import PHONE
from tests.conftest import DEMO_MODELS

GEAR = read_json((DEMO_MODELS / "landing-gear.json").read_text(encoding="utf-8"))
expect.set_options(timeout=30_000)


def node(page, label):
    titled = page.locator("title", has_text=re.compile(f"^{re.escape(label)}(:|$)"))
    return page.locator(".node", has=titled).locator(".box")


def settled(page):
    expect(page.locator("#editor")).not_to_have_attribute("data-busy", "")


def choose(page, label):
    settled(page)
    node(page, label).first.click()
    expect(page.get_by_label("Label", exact=True)).to_have_value(label)


def enter(page, *texts):
    for text in texts:
        page.keyboard.insert_text(text)
        page.keyboard.press("Enter")


def press(page, *keys):
    for key in keys:
        page.keyboard.press(key)
        settled(page)


def editor(visit, type, role="engineer", **options):
    page = visit(role, **options)
    page.goto(reverse("editor", args=[type.pk]))
    expect(page.get_by_label("Label", exact=True)).to_be_visible()
    return page


def test_the_landing_gear_tree_is_built_from_nothing_by_clicks_and_keys(visit, work):
    def lines(gate):
        for name in GEAR.inputs(gate):
            value = GEAR.events[name].probability if name in GEAR.events else None
            yield GEAR.label(name) + (f" = {value.low} to {value.high}" if value and name != "X1" else "")

    page = visit("engineer")
    page.goto(reverse("type_new"))
    page.get_by_label("Name").fill("Landing gear")
    page.get_by_role("button", name="Create").click()
    page.get_by_role("link", name="Draw the tree").click()
    expect(page.locator("#node-problems")).to_contain_text("This is the top event")
    enter(page, *lines("T"))
    press(page, "Escape", "Enter")
    enter(page, GEAR.label("T"))
    expect(node(page, GEAR.label("T"))).to_be_visible()
    press(page, "ArrowDown", "a")
    enter(page, *lines("M1"))
    press(page, "Escape", "ArrowDown", "v")
    enter(page, "2.02e-5 to 6.4e-5")
    for gate in ("M2", "M3", "M4", "M5", "M6", "M7"):
        choose(page, GEAR.label(gate))
        page.get_by_label("Add a cause").click()
        enter(page, *lines(gate))
    expect(page.locator("#top-range")).to_contain_text("0.0109 to 0.0358")

    page.get_by_role("link", name="Publish…").click()
    page.get_by_label("Note").fill("From the maintenance manual")
    page.get_by_role("button", name="Publish").click()
    built = EquipmentType.objects.get().revision.tree
    assert outline(built) == outline(GEAR)

    page.get_by_role("button", name="Analyse").click()
    page.wait_for_url(re.compile("/runs/"))
    work()
    page.get_by_role("link", name="Tree", exact=True).click()
    node(page, "Oil contaminated").click()
    expect(page.locator(".drawing-details")).to_contain_text("0.00279 to 0.00985")
    page.get_by_role("link", name="See the evidence").click()
    expect(page.get_by_role("heading", level=1)).to_contain_text("Oil contaminated")


def outline(tree):
    return {tree.label(name): (gate.type, [*map(tree.label, gate.inputs)]) for name, gate in tree.gates.items()}


def test_a_spare_gate_is_edited_on_a_phone_with_undo_and_redo(visit):
    type = EquipmentType.objects.create(name="Pumps", mission_hours=1000)
    page = editor(visit, type, viewport=PHONE)
    enter(page, "Standby pump\t1e-3/h\nDuty pump\t1e-3/h")
    page.get_by_label("Gate", exact=True).select_option("spare")
    choose(page, "Standby pump")
    page.get_by_role("button", name="Move later").click()
    settled(page)
    page.get_by_label("Dormancy").fill("0")
    press(page, "Enter")
    cold, hot = f"{1 - 2 / math.e:.3f}", f"{(1 - 1 / math.e) ** 2:.1f} in one"  # an Erlang life; two independent ones
    expect(page.locator("#top-range")).to_contain_text(cold)
    press(page, "Control+z")
    expect(page.locator("#top-range")).to_contain_text(hot)
    expect(page.get_by_label("Dormancy")).to_have_value("1")
    page.get_by_role("button", name="Redo").click()
    expect(page.locator("#top-range")).to_contain_text(cold)
    assert outline(open_draft(type, None).tree) == {"Pumps fails": ("spare", ["Duty pump", "Standby pump"])}
    assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]


def test_a_ts_gate_keeps_a_whole_table_as_its_inputs_change(visit):
    type = EquipmentType.objects.create(name="Press")
    page = editor(visit, type)
    enter(page, "Oil low = 0.5: 0.2 | 1: 0.1", "Valve stuck = 0.3")
    page.get_by_label("Gate", exact=True).select_option("ts")
    expect(page.get_by_role("link", name="Edit its 6 rules")).to_be_visible()
    expect(page.locator("#top-range")).to_contain_text("degree 1: 0.37 in")  # 1 - 0.9 x 0.7
    page.get_by_label("Add a cause").click()
    enter(page, "Seal worn = 0.5")
    expect(page.get_by_role("link", name="Edit its 12 rules")).to_be_visible()
    choose(page, "Valve stuck")
    press(page, "Delete")
    expect(page.locator("#top-range")).to_contain_text("degree 1: 0.55 in")  # 1 - 0.9 x 0.5
    assert find_problems(open_draft(type, None).tree) == []
    page.get_by_role("link", name="Edit its 6 rules").click()
    expect(page.locator("main")).to_contain_text("Seal worn")


def test_nodes_are_moved_and_reused_and_a_second_editor_is_told_what_was_not_saved(visit, make_type):
    type = make_type()
    first, second = editor(visit, type), editor(visit, type, "administrator")
    choose(second, "Air lock")
    choose(first, "Air lock")
    press(first, "m")
    node(first, "Control system fault").click()
    choose(first, "Piston rod fault")
    press(first, "r")
    offered = first.locator("#picker .list-group")
    expect(offered).to_contain_text("Sealing ring fault")
    expect(offered.get_by_role("button", name=re.compile("^Actuating cylinder fault"))).to_have_count(0)  # a loop
    enter(first, "air lock")
    expect(node(first, "Air lock")).to_have_count(2)
    first.get_by_label("Value", exact=True).fill("often")
    press(first, "Enter")
    expect(first.locator("#node-fields")).to_contain_text("is not a number")
    choose(first, "Oil contaminated")
    expect(first.locator("#message")).to_contain_text("Not saved for “Air lock”")

    second.set_viewport_size({"width": 1280, "height": 600})
    second.get_by_label("Share of faults that it catches").fill("0.5")
    press(second, "Enter")
    expect(second.locator("#message")).to_contain_text(re.compile("engineer changed the draft.*typed: 0.5", re.S))
    expect(second.locator("#message")).to_be_in_viewport(ratio=1)
    expect(node(second, "Air lock")).to_have_count(2)
    tree = open_draft(type, None).tree
    assert (tree.parents["X14"], replace(tree.events["X14"], id="")) == (["M2", "M4"], GEAR.events["X14"])


def test_a_large_tree_opens_collapsed_and_is_searched_and_saved(visit, make_type):
    gates = {f"g{n}": Gate(GateType.OR, (f"g{2 * n}", f"g{2 * n + 1}"), f"Gate {n}") for n in range(1, 256)}
    events = {f"g{n}": Event(f"Event <{n}>", Quantity.point(0.01)) for n in range(256, 512)}
    page = visit("manager")
    page.goto(make_type(Tree("g1", gates, events)).revision.get_absolute_url())
    assert page.locator(".node").count() <= 40
    page.get_by_label("Find a gate or event").click()
    enter(page, "event <400")
    expect(node(page, "Event <400>")).to_be_in_viewport()
    page.keyboard.press("ArrowUp")
    page.keyboard.press("Space")
    expect(node(page, "Event <400>")).to_have_count(0)
    page.get_by_role("button", name="Only this branch").click()
    expect(page.locator(".node")).to_have_count(3)
    with page.expect_download() as saved:
        page.get_by_role("button", name="Save as SVG").click()
    assert "Event <401>" in ElementTree.parse(saved.value.path()).getroot().itertext()


def test_labels_in_any_script_stay_inside_their_boxes(open_page):
    labels = [
        "Hydraulic pump motor damaged by WWWWWWWWWWWWWWWWWWWWWWWW",
        "Hydraulikzylinderkolbenstangendichtungsüberprüfung",
        "Повреждение уплотнительного кольца ЖЖЖЖЖЖЖЖЖЖЖЖЖЖЖЖЖЖ жшщюжшщюжшщюжшщюжшщю",
        "Διαρροή υδραυλικής γραμμής ΩΩΩΩΩΩΩΩΩΩΩΩΩΩΩΩ",
        "تسرب في الخط الهيدروليكي الرئيسي للمضخة",
        "液压泵电机损坏导致系统压力不足无法收起起落架",
    ]
    page = open_page(None)
    page.set_content(draw_whole(Tree("T", {"T": Gate(GateType.OR, tuple(labels))}, dict.fromkeys(labels, Event()))))
    widths = page.locator(".node > text").evaluate_all("texts => texts.map(text => text.getBBox().width)")
    assert len(widths) > 2 * len(labels)
    assert max(widths) < float(page.locator(".box").first.get_attribute("width"))


def test_a_mechanic_says_how_each_fault_comes_to_light(visit, make_type):
    rate = Quantity.point(1e-4)
    events = {"duty": Event("Duty pump fails", rate=rate), "standby": Event("Standby pump fails", Quantity.point(0.02))}
    gates = {"T": Gate(GateType.OR, ("P",), "No flow"), "P": Gate(GateType.PAND, ("duty", "standby"), "Both pumps")}
    type = make_type(Tree("T", gates, events, name="Pumps", mission_time=100))
    page = editor(visit, type)
    comes_to_light = page.get_by_label("How does this fault come to light?")
    warning = page.get_by_label("How long before it fails can you tell?")

    def saved(name):
        settled(page)
        return open_draft(type, None).tree.events[name]

    choose(page, "Duty pump fails")
    expect(warning).to_be_hidden()
    comes_to_light.select_option(label="With warning")
    expect(page.locator("#node-fields")).to_contain_text("Say roughly how long")
    warning.fill("2 to 6 weeks")
    page.get_by_label("How long is it down for a repair?").fill("a day")
    press(page, "Tab")
    assert (saved("duty").warning_hours, saved("duty").repair_hours) == (Quantity(336, 1008), Quantity.point(24))
    warning.fill("2 years")
    press(page, "Tab")
    expect(page.locator("#node-problems")).to_contain_text("shorter than the whole time between its failures")
    comes_to_light.select_option(label="Suddenly")
    page.get_by_label("Inspection task").fill("None helps")
    press(page, "Tab")
    assert (saved("duty").warning_hours, saved("duty").task) == (Quantity.point(0), "None helps")

    choose(page, "Standby pump fails")
    page.get_by_label("What does this probability mean?").select_option(label="Fails during the mission")
    comes_to_light.select_option(label="Only when tested")
    page.get_by_role("button", name="Use: Duty pump fails").click()
    standby = saved("standby")
    assert (standby.hidden, standby.tried_by, standby.during_mission) == (True, ("duty",), True)

    choose(page, "No flow")
    page.locator("#cause").fill("Trips [1oo2]\n  Sensor A\n  Sensor B")
    press(page, "Enter")
    expect(page.locator("#message")).to_contain_text("1 of the 2 must work, as in IEC 61508")
    assert open_draft(type, None).tree.gates["Trips"].k == 2
