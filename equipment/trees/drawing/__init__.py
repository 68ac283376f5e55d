"""The tree as a picture: which nodes are shown, where they stand, and the SVG."""

from equipment.trees.drawing.marks import Mark, Marks, stated_marks
from equipment.trees.drawing.svg import draw, draw_whole
from equipment.trees.drawing.unfolding import closed_at_first, path_to

__all__ = ["Mark", "Marks", "closed_at_first", "draw", "draw_whole", "path_to", "stated_marks"]
