"""Laying out a small decision diagram, with a row for each variable and the terminals at the bottom."""

from collections.abc import Mapping
from typing import NamedTuple

from analysis.methods.modular.diagrams import Decision
from analysis.report_tabs.state_diagram import RADIUS, Arrow, State, arrow_between

ACROSS, DOWN, MARGIN = 80, 62, 70


class Drawn(NamedTuple):
    width: int
    height: int
    nodes: list[State]
    arrows: list[Arrow]  # whose letters are 1 or 0


def decision_drawing(root: Decision | bool, letters: Mapping[str, str]) -> Drawn:
    """`letters` has each variable's, in the diagram's order."""
    found = [root]
    for node in found:
        if isinstance(node, Decision):
            found += [child for child in (node.then, node.otherwise) if child not in found]
    rows: list[list[Decision | bool]] = [
        [node for node in found if isinstance(node, Decision) and node.variable == name] for name in letters
    ]
    rows.append([end for end in (True, False) if end in found])
    rows = [row for row in rows if row]
    # A lone node leans toward 0, so that the arrows from an OR to 1 do not pass through the nodes below it.
    width = ACROSS * max(3, *map(len, rows)) + MARGIN
    placed: dict[Decision | bool, State] = {}
    for depth, row in enumerate(rows):
        for place, node in enumerate(row):
            x, y = round(width * (place + 1) / (len(row) + 1)), RADIUS + 4 + DOWN * depth
            if isinstance(node, Decision):
                lean = ACROSS * (depth / len(rows) - 0.3) * _leaning(node) * (len(row) == 1)
                placed[node] = State(round(x + 2 * lean), y, letters[node.variable], "working")
            else:
                placed[node] = State(x, y, str(int(node)), "failed" if node else "safe")
    arrows = [
        arrow_between(placed[node], placed[child], branch, placed.values())
        for node in found
        if isinstance(node, Decision)
        for branch, child in (("1", node.then), ("0", node.otherwise))
    ]
    return Drawn(width, DOWN * (len(rows) - 1) + 2 * RADIUS + 8, list(placed.values()), arrows)


def _leaning(node: Decision) -> int:
    """Away from the terminal that the node leads straight to."""
    return (node.then is True) - (node.otherwise is False)
