"""The drawing on a page. The page holds the tree and its marks, and sends them back to have another view drawn."""

import json
from dataclasses import dataclass, field, replace
from typing import Any

from django.http import HttpResponse, JsonResponse
from django.views.decorators.http import require_POST

from equipment.common.access import EVERYONE, Request, allow
from equipment.common.errors import InputError
from equipment.common.strict_json import strict
from equipment.trees import Tree
from equipment.trees.drawing import Mark, Marks, closed_at_first, draw, path_to, stated_marks
from equipment.trees.formats.json_format import from_document, to_document


@dataclass
class View:
    """What the reader has chosen to see."""

    root: str | None = None
    closed: set[str] | None = None
    reveal: list[str] = field(default_factory=list)  # nodes that must be in the drawing

    @classmethod
    def read(cls, sent: Any) -> "View":
        match sent:
            case {"root": str() | None as root, "closed": list() | None as closed, "reveal": list(reveal)}:
                return cls(root, None if closed is None else set(map(str, closed)), list(map(str, reveal[:5])))
        return cls()


def source_of(tree: Tree, marks: Marks | None) -> dict[str, Any]:
    """All that is needed to draw any view of the tree."""
    gates = {name: replace(gate, rules=(), comparisons=(), id="") for name, gate in tree.gates.items()}
    events = {name: replace(event, keywords=(), task="", id="") for name, event in tree.events.items()}
    marks = stated_marks(tree) if marks is None else marks
    return strict({"tree": to_document(Tree(tree.top, gates, events, tree.name)), "marks": marks})


def drawn(tree: Tree, marks: Marks | None, view: View) -> dict[str, Any]:
    """The SVG of a view, with the root and the closed gates that it came to have."""
    root = view.root if view.root in tree.gates and view.root != tree.top else None
    if any(path_to(tree, name, root) is None for name in view.reveal):
        root = None
    closed = closed_at_first(tree, root) if view.closed is None else view.closed & tree.gates.keys()
    for name in view.reveal:
        closed -= set(path_to(tree, name, root) or ())
    return {"svg": draw(tree, marks, root=root, closed=closed), "root": root, "closed": sorted(closed)}


def sent_json(request: Request) -> dict[str, Any]:
    try:
        sent = json.loads(request.body)
    except (ValueError, RecursionError):
        sent = None
    if not isinstance(sent, dict):
        raise InputError("The request could not be read. Load the page again.")
    return sent


@allow(EVERYONE)
@require_POST
def drawing(request: Request) -> HttpResponse:
    """Draws what it is sent, and reads nothing that is stored."""
    try:
        sent = sent_json(request)
        tree, marks = from_document(sent.get("tree")), _marks(sent.get("marks"))
    except InputError as error:
        return JsonResponse({"error": str(error)}, status=400)
    return JsonResponse(drawn(tree, marks, View.read(sent.get("view"))))


def _marks(sent: Any) -> Marks:
    marks = {}
    for name, mark in sent.items() if isinstance(sent, dict) else ():
        match mark:
            case [int() | float() | None as shade, str(caption), *alert]:
                marks[name] = Mark(shade and min(max(shade, 0), 1), caption, any(alert))
    return marks
