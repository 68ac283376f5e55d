import random
import re
from itertools import combinations
from urllib.parse import unquote
from xml.etree import ElementTree

import pytest

from equipment.trees import Event, Gate, GateType, Quantity, Tree
from equipment.trees.drawing import Mark, closed_at_first, draw, draw_whole, path_to
from equipment.trees.drawing.wrapping import wrap
from equipment.trees.formats.files import read_model, source_from_paths, write_model
from tests.reference import REFERENCE, needs_reference

SVG = "{http://www.w3.org/2000/svg}"


def nodes(svg):
    return [group for group in ElementTree.fromstring(svg).iter(f"{SVG}g") if group.get("class") == "node"]


def drawn(svg, name):
    return [node for node in nodes(svg) if unquote(node.get("data-node")) == name]


def part(node, kind):
    return node.find(f"*[@class='{kind}']")


def rectangles(node):
    """The box and the symbol of a node, as left, top, right, bottom."""
    x, y = map(float, re.findall(r"[-\d.]+", node.get("transform")))
    dx, dy = map(float, re.findall(r"[-\d.]+", part(node, "symbol").get("transform")))
    left, top, right, bottom = (-32, -3, 24, 42) if node.get("data-state") == "open" else (-14, -13, 14, 13)
    box = part(node, "box")
    yield x, y, x + float(box.get("width")), y + float(box.get("height"))
    yield x + dx + left, y + dy + top, x + dx + right, y + dy + bottom


def random_tree(seed):
    chance = random.Random(seed)
    events = {f"e{n}": Event("word " * chance.randrange(20)) for n in range(chance.randrange(1, 40))}
    gates = {}
    for n in range(chance.randrange(1, 40)):
        pool = [*events, *gates]
        inputs = chance.sample(pool, min(len(pool), chance.choice([0, 1, 2, 3, 4, 15])))
        gates[f"g{n}"] = Gate(chance.choice(list(GateType)), tuple(inputs), "long " * chance.randrange(12))
    return Tree(f"g{n}", gates, events)


@pytest.mark.parametrize("seed", range(12))
def test_every_node_is_drawn_on_the_page_and_none_overlaps_another(seed):
    tree = random_tree(seed)
    svg = draw_whole(tree, {name: Mark(0.3, "0.001 to 0.002") for name in list(tree.events)[::2]})
    page = ElementTree.fromstring(svg)
    assert {node.get("data-node") for node in nodes(svg)} == {*tree.gates, *tree.events}
    shapes = [shape for node in nodes(svg) for shape in rectangles(node)]
    assert all(min(s) >= 0 and s[2] <= int(page.get("width")) and s[3] <= int(page.get("height")) for s in shapes)
    assert not [
        (a, b) for a, b in combinations(shapes, 2) if a[0] < b[2] and b[0] < a[2] and a[1] < b[3] and b[1] < a[3]
    ]


def test_each_gate_type_and_kind_of_event_has_a_symbol_of_its_own():
    events = {"plain": Event(), "hidden": Event(hidden=True), "house": Event(house=True), "graded": Event(degrees={})}
    tree = Tree("or", {type.value: Gate(type, ()) for type in GateType}, events)
    symbols = {b"".join(map(ElementTree.tostring, part(node, "symbol"))) for node in nodes(draw(tree))}
    assert len(symbols) == len(GateType) + len(events)


def test_a_shared_branch_is_drawn_once_and_its_other_place_links_to_it():
    gates = {"T": Gate(GateType.AND, ("A", "S")), "A": Gate(GateType.OR, ("S", "y")), "S": Gate(GateType.OR, ("x",))}
    svg = draw_whole(Tree("T", gates, {"x": Event(), "y": Event()}))
    home, other = drawn(svg, "S")
    assert other.find(f".//{SVG}a").get("href") == f"#{home.get('id')}"
    assert "".join(part(home, "shared").itertext()) == "".join(part(other, "shared").itertext()) == "A"
    assert [part(node, "shared") for node in drawn(svg, "x")] == [None]


def test_a_shade_is_also_the_length_of_a_bar():
    tree = Tree("T", {"T": Gate(GateType.OR, ("a", "b"))}, {"a": Event(), "b": Event()})
    a, b = nodes(draw(tree, {"a": Mark(1, "most"), "b": Mark(0.25, "less")}))[1:]
    full, quarter = (float(part(node, "shade").get("d").split("h")[1]) for node in (a, b))
    assert quarter == full / 4
    assert part(a, "box").get("fill") != part(b, "box").get("fill")
    assert "less" in b.itertext()


def test_labels_and_names_stay_text():
    name, label = 'a"<\x01\n', "<script>&\x0b\uffff"
    tree = Tree(name, events={name: Event(label, Quantity(0.01, 0.03))})
    [node] = drawn(write_model(tree, "tree.svg", []), name)
    assert [text.text for text in node.iter(f"{SVG}text")] == ["<script>&", "0.01 to 0.03"]


def test_wrapping_keeps_every_letter_with_its_accent_and_cuts_what_is_too_long():
    word = "e\u0301" * 40
    assert "".join(lines := wrap(word, 9, 7)) == word
    assert len(lines) > 1
    assert all(line.startswith("e") for line in lines)
    assert wrap("one two three four five six", 3, 2) == ["one", "two…"]


def test_a_long_word_is_cut_with_a_hyphen_and_a_tag_or_a_row_of_words_is_not():
    *cut, last = wrap(word := "Hydraulikzylinderkolbenstangendichtungsüberprüfung", 9, 7)
    assert cut and all(line.endswith("-") for line in cut)
    assert "".join([*cut, last]).replace("-", "") == word
    for text in (
        "PUMP0001MOTOR0002BEARING0003",
        "pump motor bearing seal leaks badly",
        "液压泵电机损坏导致系统压力不足",
    ):
        assert len(lines := wrap(text, 9, 7)) > 1 and "-" not in "".join(lines)


def test_a_very_deep_tree_and_a_cyclic_draft_can_be_drawn():
    gates = {f"g{n}": Gate(GateType.OR, (f"g{(n + 1) % 1500}",)) for n in range(1500)}
    assert len(nodes(draw(Tree("g0", gates), closed=()))) == 1501


@needs_reference
def test_das9701_opens_collapsed_and_any_event_can_be_brought_into_view():
    tree = read_model(source_from_paths([next(REFERENCE.rglob("das9701.xml"))]))
    assert 20 < len(nodes(draw(tree))) <= 40
    for name in tree.causes[::40]:
        svg = draw(tree, closed=closed_at_first(tree) - set(path_to(tree, name)))
        assert drawn(svg, name)
        assert len(nodes(svg)) < 300
