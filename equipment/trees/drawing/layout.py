"""Where each place stands. Every subtree has a strip of the page to itself, so nothing can overlap.

A small tree is drawn in rows, as textbooks do. In a wider one, neighbours with nothing below them share a column.
"""

import math
from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple

from equipment.trees.drawing.marks import Mark, Marks
from equipment.trees.drawing.unfolding import Part, Place, State
from equipment.trees.drawing.wrapping import wrap
from equipment.trees.model import Tree

BOX_WIDTH, PADDING = 136, 6
LABEL_SIZE, LABEL_LINE, CAPTION_SIZE, CAPTION_LINE, BAR_ROOM = 13, 15, 11, 13, 7
STEM, SYMBOL, DROP = 6, 38, 16  # from a box to its symbol, the symbol's height, and half the way to the next row
RAIL, BESIDE = 12, 32  # in a column: the room for the line on the left, and for the symbol on the right
GAP, PART_GAP, MARGIN = 14, 48, 20
MOST_IN_ROWS = 7  # ends of branches
PAGE_WIDTH = 1600


@dataclass
class Box:
    place: Place
    lines: list[str]
    captions: list[str]
    mark: Mark
    height: float
    x: float = 0
    y: float = 0
    in_column: bool = False

    @property
    def middle(self) -> float:
        return self.x + BOX_WIDTH / 2


class Layout(NamedTuple):
    boxes: dict[Place, Box]
    width: float
    height: float


def lay_out(tree: Tree, parts: list[Part], marks: Marks) -> Layout:
    """The parts side by side, going on to another shelf where the page is full."""
    boxes = {place: _box(tree, place, marks.get(place.name)) for part in parts for place in part}
    sizes = [_arrange(part, boxes) for part in parts]
    page = max(PAGE_WIDTH, *(width for width, _ in sizes))
    x = y = right = bottom = 0.0
    for part, (width, height) in zip(parts, sizes, strict=True):
        if x + width > page:
            x, y = 0, bottom + PART_GAP
        for place in part:
            boxes[place].x += x + MARGIN
            boxes[place].y += y + MARGIN
        right, bottom = max(right, x + width), max(bottom, y + height)
        x += width + PART_GAP
    return Layout(boxes, right + 2 * MARGIN, bottom + 2 * MARGIN)


def _box(tree: Tree, place: Place, given: Mark | None) -> Box:
    mark = Mark(*given or ())
    room = BOX_WIDTH - 2 * PADDING
    lines = wrap(tree.label(place.name), room / LABEL_SIZE, 7)
    captions = wrap(mark.caption, room / CAPTION_SIZE, 5)
    height = 2 * PADDING + LABEL_LINE * len(lines) + CAPTION_LINE * len(captions)
    return Box(place, lines, captions, mark, max(34, height + (0 if mark.shade is None else BAR_ROOM)))


def _arrange(part: Part, boxes: dict[Place, Box]) -> tuple[float, float]:
    """Place one part's boxes from the corner (0, 0), and give its width and height."""
    crowded = sum(not place.children for place in part) > MOST_IN_ROWS
    groups = {place: _groups(place, crowded) for place in part}
    for group in (group for found in groups.values() for group in found if len(group) > 1):
        for place in group:
            boxes[place].in_column = True
    _level_rows([boxes[place] for place in part if not boxes[place].in_column])

    strip: dict[Place, float] = {}  # the width of a place with all that is below it
    for place in reversed(part):
        below = sum(strip[group[0]] + GAP for group in groups[place]) - GAP
        strip[place] = RAIL + BOX_WIDTH + BESIDE if boxes[place].in_column else max(BOX_WIDTH, below)
    for place in part:  # x is the strip's left edge for now
        x = boxes[place].x
        for group in groups[place]:
            y = boxes[place].y + boxes[place].height + STEM + SYMBOL + 2 * DROP
            for child in group:
                boxes[child].x, boxes[child].y = x + (RAIL if len(group) > 1 else 0), y
                y += boxes[child].height + GAP
            x += strip[group[0]] + GAP
    for place in reversed(part):
        if place.children:
            boxes[place].x = (boxes[place.children[0]].x + boxes[place.children[-1]].x) / 2
    ends = (box.y + box.height + (0 if box.in_column else STEM + SYMBOL) for box in map(boxes.__getitem__, part))
    return strip[part[0]], max(ends)


def _groups(place: Place, crowded: bool) -> list[list[Place]]:
    """A gate's inputs in their order, each alone or in a column."""
    groups: list[list[Place]] = []
    for stacks, found in groupby(place.children, lambda child: crowded and child.state is not State.OPEN):
        run = list(found)
        columns = math.ceil(len(run) / max(6, math.sqrt(3 * len(run))))
        size = math.ceil(len(run) / columns) if stacks else 1
        groups += [run[start : start + size] for start in range(0, len(run), size)]
    return groups


def _level_rows(boxes: list[Box]) -> None:
    for _, found in groupby(boxes, lambda box: box.place.depth):
        row = list(found)
        tallest = max(box.height for box in row)
        for box in row:
            box.height = tallest
