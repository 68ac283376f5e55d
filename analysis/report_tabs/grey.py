"""A run's tab that gives every event and gate as a universal grey number."""

from typing import Any

from django.http import HttpRequest

from analysis.methods.results.static import GreyNumber
from analysis.methods.text_report import grey_form
from analysis.models import Run
from analysis.report_tabs.section import Section
from equipment.common.pages import paged
from equipment.trees import Tree
from equipment.trees.terms import gate_text


def _context(request: HttpRequest, run: Run) -> dict[str, Any]:
    """The events and then the gates from the bottom up, as in the paper. A run stored earlier has only its top."""
    tree, grey = run.tree, run.result["grey"]
    gates = grey.get("gates", {tree.top: grey})
    numbers = grey.get("events", {}) | {name: gates[name] for name in tree.in_use if name in gates}
    rows = [_row(tree, name, number) for name, number in numbers.items()]
    return {"top": _row(tree, tree.top, grey), "page": paged(request, rows, 100)}


def _row(tree: Tree, name: str, number: GreyNumber) -> dict[str, Any]:
    kind = gate_text(tree.gates[name]) if name in tree.gates else "Event"
    return {"label": tree.label(name), "kind": kind, "written": grey_form(number), "probability": number["probability"]}


SECTIONS = [Section("grey", "Grey numbers", ("grey",), _context)]
