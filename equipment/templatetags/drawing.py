"""`{% load drawing %}{% tree_drawing tree marks %}` puts a tree on a page, with its viewer."""

from typing import Any

from django import template

from equipment.editor.views.viewer import View, drawn, source_of
from equipment.trees import Tree
from equipment.trees.drawing import Marks

register = template.Library()


@register.inclusion_tag("equipment/editor/drawing.html")
def tree_drawing(
    tree: Tree, marks: Marks | None = None, legend: str = "", details: str = "", select: str = "", manual: bool = False
) -> dict[str, Any]:
    """`legend` says what the marks mean, and `select` names the node to start on.

    A click on a node shows the HTML at the address `details`, which is given `node=<name>`.
    With `manual`, the page's own script starts the viewer.
    """
    marks = marks if marks != "" else None  # a template gives "" for a variable that it lacks
    view = drawn(tree, marks, View(reveal=[select] if select else []))
    return {
        "svg": view.pop("svg"),
        "state": {"source": source_of(tree, marks), "select": select, **view},
        "legend": legend,
        "shares": any(len(parents) > 1 for parents in tree.parents.values()),
        "details": details,
        "manual": manual,
    }
