"""Writing the drawing. It uses attributes and no style sheet, so that word processors show it as browsers do."""

import math
from collections import Counter
from collections.abc import Collection, Iterator
from html import escape
from urllib.parse import quote

from equipment.trees.drawing import layout as size
from equipment.trees.drawing.layout import BOX_WIDTH, Box, lay_out
from equipment.trees.drawing.marks import Marks, stated_marks
from equipment.trees.drawing.symbols import INK, event_symbol, gate_symbol, transfer_symbol, word
from equipment.trees.drawing.unfolding import Part, Place, State, closed_at_first, unfold, unfold_whole
from equipment.trees.drawing.wrapping import printable
from equipment.trees.model import Tree
from equipment.trees.terms import ORDERED_GATES

RED = "#b02a37"
PALEST, DEEPEST = (255, 250, 235), (246, 140, 70)  # the ink can be read on both


def draw(
    tree: Tree, marks: Marks | None = None, *, root: str | None = None, closed: Collection[str] | None = None
) -> str:
    """A standalone SVG of the tree, or of what is below `root`. The tree need not be valid.

    Without `marks`, events show their stated values. Without `closed`, a large tree shows its first levels.
    """
    return _svg(tree, unfold(tree, closed_at_first(tree, root) if closed is None else closed, root), marks, False)


def draw_whole(tree: Tree, marks: Marks | None = None) -> str:
    """Every node, for a file. A large tree comes in parts, and each transfer symbol links to its part."""
    return _svg(tree, unfold_whole(tree), marks, True)


def _svg(tree: Tree, parts: list[Part], marks: Marks | None, linked: bool) -> str:
    boxes, width, height = lay_out(tree, parts, stated_marks(tree) if marks is None else marks)
    places = Counter(place.name for place in boxes)
    shared = [name for name, count in places.items() if count > 1 or len(tree.parents.get(name, ())) > 1]
    tags = {name: _letters(number) for number, name in enumerate(shared)}
    lines = "".join(line for place in boxes if place.children for line in _lines(place, boxes))
    nodes = "\n".join(_node(tree, box, tags.get(place.name, ""), linked) for place, box in boxes.items())
    width, height = math.ceil(width), math.ceil(height)
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" '
        f'role="img" aria-label="Fault tree: {_text(tree.label(parts[0][0].name) if parts else "empty")}" '
        'font-family="Arial, Helvetica, \'Liberation Sans\', sans-serif" text-anchor="middle">\n'
        f'<rect width="{width}" height="{height}" fill="#fff"/>\n'
        f'<g fill="#fff" stroke="{INK}" stroke-width="1.2" stroke-linejoin="round">\n'
        f'<path d="{lines}" fill="none"/>\n{nodes}\n</g>\n</svg>\n'
    )


def _lines(place: Place, boxes: dict[Place, Box]) -> Iterator[str]:
    """From a gate's symbol down to a level line, and from that to each input."""
    gate = boxes[place]
    level = gate.y + gate.height + size.STEM + size.SYMBOL + size.DROP
    joints = [gate.middle]
    for box in map(boxes.__getitem__, place.children):
        joints.append(box.x - size.RAIL if box.in_column else box.middle)
        end = f"{box.y + box.height / 2:.1f}h{size.RAIL}" if box.in_column else f"{box.y:.1f}"
        yield f"M{joints[-1]:.1f} {level:.1f}V{end}"
    yield f"M{gate.middle:.1f} {level:.1f}v-{size.DROP}M{min(joints):.1f} {level:.1f}H{max(joints):.1f}"


def _node(tree: Tree, box: Box, tag: str, linked: bool) -> str:
    place, mark = box.place, box.mark
    parent = place.parent.name if place.parent else None
    shade = None if mark.shade is None or math.isnan(mark.shade) else min(max(mark.shade, 0), 1)
    edge = f' stroke="{RED}" stroke-width="2" stroke-dasharray="6 3"' if mark.alert else ""
    pieces = [
        f"<title>{_text(': '.join(filter(None, [tree.label(place.name), mark.caption])))}</title>",
        _symbol(tree, box, tag, linked),
        f'<rect class="box" width="{BOX_WIDTH}" height="{box.height:g}" rx="3" fill="{_colour(shade)}"{edge}/>',
        *_words(box),
    ]
    if shade is not None:
        start, room = f"M{size.PADDING} {box.height - size.PADDING:g}", BOX_WIDTH - 2 * size.PADDING
        pieces.append(f'<path d="{start}h{room}" stroke-width=".5"/>')
        pieces.append(f'<path class="shade" d="{start}h{room * shade:.1f}" stroke-width="4"/>')
    if tag:
        pieces.append(_badge(tag, BOX_WIDTH - 8 - 4 * len(tag), INK, "shared"))
    if parent is not None and tree.gates[parent].type in ORDERED_GATES:
        pieces.append(_badge(str(place.position + 1), 12, "#55606b", "order"))
    if mark.alert:
        pieces.append(_badge("!", 34, RED, "problem"))
    under = "" if parent is None else f' data-parent="{_name(parent)}" data-position="{place.position}"'
    anchor = f' id="part-{tag}"' if linked and tag and place.children else ""
    return (
        f'<g class="node"{anchor} data-node="{_name(place.name)}"{under} data-state="{place.state}" '
        f'transform="translate({box.x:.1f} {box.y:.1f})">{"".join(pieces)}</g>'
    )


def _symbol(tree: Tree, box: Box, tag: str, linked: bool) -> str:
    name, state = box.place.name, box.place.state
    if state is State.OPEN:
        shape, reach = gate_symbol(tree.gates[name]), 0
    elif state is State.EVENT:
        shape, reach = event_symbol(tree.events.get(name)), 13
    else:
        shape, reach = transfer_symbol("+" if state is State.CLOSED else tag), 13
    if linked and state is State.ELSEWHERE:
        shape = f'<a href="#part-{tag}">{shape}</a>'
    if box.in_column:
        start, x, y = f"{BOX_WIDTH} {box.height / 2:g}", BOX_WIDTH + 4 + reach, box.height / 2
    else:
        start, x, y = f"{BOX_WIDTH / 2:g} {box.height:g}", BOX_WIDTH // 2, box.height + size.STEM + reach
    return f'<path d="M{start}L{x} {y:g}"/><g class="symbol" transform="translate({x} {y:g})">{shape}</g>'


def _words(box: Box) -> Iterator[str]:
    rows = [(line, size.LABEL_SIZE, size.LABEL_LINE, INK) for line in box.lines]
    rows += [(line, size.CAPTION_SIZE, size.CAPTION_LINE, RED if box.mark.alert else INK) for line in box.captions]
    y = (box.height - sum(row[2] for row in rows) - (0 if box.mark.shade is None else size.BAR_ROOM)) / 2
    for line, font, height, colour in rows:
        y += height
        yield (
            f'<text x="{BOX_WIDTH // 2}" y="{y - 3:g}" font-size="{font}" fill="{colour}" stroke="none" '
            f'unicode-bidi="plaintext">{escape(line)}</text>'
        )


def _badge(text: str, x: float, colour: str, kind: str) -> str:
    """A small flag astride the top edge of a box."""
    width = 7 + 7 * len(text)
    flag = f'<rect x="{x - width / 2:g}" y="-8" width="{width}" height="13" rx="6" fill="{colour}" stroke="none"/>'
    return f'<g class="{kind}">{flag}{word(text, x, 2, colour="#fff")}</g>'


def _colour(shade: float | None) -> str:
    if shade is None:
        return "#fff"
    return "#" + "".join(
        f"{round(pale + (deep - pale) * shade):02x}" for pale, deep in zip(PALEST, DEEPEST, strict=True)
    )


def _letters(number: int) -> str:
    """A, B, ... Z, AA, AB, ..."""
    letters = ""
    while number >= 0:
        letters, number = chr(ord("A") + number % 26) + letters, number // 26 - 1
    return letters


def _text(text: str) -> str:
    return escape(printable(text))


def _name(name: str) -> str:
    """A name as an attribute, in the percent-encoding of addresses, since XML cannot hold every character."""
    return quote(name, safe="")
