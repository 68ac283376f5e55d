"""All the events of a draft in one table."""

import json
from dataclasses import replace
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from equipment.common.access import ENGINEERS, Request, allow
from equipment.common.errors import InputError
from equipment.common.pages import paged
from equipment.editor.controls import TextsInLine
from equipment.editor.findings import problems_of
from equipment.editor.forms import DETECTIONS, KINDS, EventForm
from equipment.models import Draft, EquipmentType
from equipment.trees import Tree
from equipment.trees.detection import Detection
from equipment.trees.fields import EVENT_FIELDS
from equipment.trees.rules import refit
from equipment.trees.typed_values import EXAMPLES
from equipment.types import drafts

ROWS = 100
_ASKED = {field.key: field.title for field in EventForm.asked if field.key != "down_at_end"}
COLUMNS = {
    **{"label": "Event", "kind": "Kind", "value": "Value", "detection": "Comes to light"},
    **{key: title for key, title in _ASKED.items() if key != "dormancy"},
    **{"keywords": "Keywords", "dormancy": "Dormancy", "reading": "Probability means"},
}
GUIDES = {
    "Comes to light": "Suddenly, with warning, only when tested, or not known",
    **{field.title: field.guide for key, field in EVENT_FIELDS.items() if key in COLUMNS and key != "label"},
    "Probability means": "Under a gate that goes by order: failed from the start, or during the mission",
}


class Row(EventForm):
    """It carries what its cells held when they were shown, so that only those typed in are saved."""

    kind = forms.ChoiceField(choices=[(kind, kind.capitalize()) for kind in EXAMPLES])
    keywords = TextsInLine(required=False)

    def __init__(self, tree: Tree, name: str, data: Any = None) -> None:
        prefix = _prefix(tree, name)
        self.current = self.texts(tree, name)
        seen = _seen(data.get(f"{prefix}-seen", "")) if data else None
        super().__init__(tree, name, data if seen else None, prefix=prefix, initial=seen or self.current)
        self.fields = {column: self.fields[column] for column in COLUMNS}
        for column, title in COLUMNS.items():
            self.fields[column].widget.attrs["aria-label"] = f"{title}: {tree.label(name)}"
            self.fields[column].help_text = ""

    def misplaced(self, key: str, owner: Detection) -> None:
        """Every cell is in sight here. A warning time answers the question by itself, if nothing else does."""
        is_open = self.new_detection is None and self.cleaned_data.get("detection") != Detection.HIDDEN
        if key in self.changed_data and self.cleaned_data.get(key) and not (is_open and owner is Detection.WARNING):
            self.add_error(key, f"This is only for a fault that comes to light {DETECTIONS[owner].lower()}.")

    @property
    def seen(self) -> str:
        return json.dumps(self.initial)

    def clashes(self) -> list[str]:
        """The cells that were typed in here and have been changed elsewhere too."""
        typed = set(self.changed_data)
        typed |= {"kind", "value"} if typed & {"kind", "value"} else set()
        return [column for column in COLUMNS if column in typed and self.initial.get(column) != self.current[column]]


@allow(ENGINEERS)
def tree_values(request: Request, pk: int) -> HttpResponse:
    draft = drafts.open_draft(get_object_or_404(EquipmentType, pk=pk), request.user)
    tree, text = draft.tree, request.GET.get("q", "").strip()
    in_order = dict.fromkeys([*tree.bottom_up(), *tree.events])
    names = [name for name in in_order if name in tree.events and text.casefold() in tree.label(name).casefold()]
    page, fault = paged(request, names, ROWS), ""
    if request.method == "POST":
        rows = [Row(tree, name, request.POST) for name in in_order if _was_sent(request, tree, name)]
        try:
            _save(request, draft, rows)
            return redirect(request.get_full_path())
        except InputError as error:
            fault = str(error)
    else:
        rows = [Row(tree, name) for name in page]
    context = {"type": draft.type, "draft": draft, "rows": rows, "page": page, "text": text, "fault": fault}
    context |= {"columns": COLUMNS, "guides": GUIDES, "kinds": KINDS, "examples": EXAMPLES}
    context["problems"] = problems_of(tree)
    return render(request, "equipment/editor/values.html", context)


def _save(request: Request, draft: Draft, rows: list[Row]) -> None:
    changed = [row for row in rows if row.is_bound and row.has_changed()]
    valid = all([row.is_valid() for row in changed])  # noqa: C419  # every row must get its errors
    if request.POST.get("version") != str(draft.version):
        who = draft.saved_by or "Someone else"
        if len(rows) < sum(key.endswith("-seen") for key in request.POST):
            raise InputError(f"{who} removed some of these events, so nothing was saved. Save again to keep the rest.")
        for row in changed:
            for column in row.clashes():
                valid = False
                row.add_error(column, f"{who} has made this “{row.current[column]}”. Save again to replace that.")
    if not valid:
        raise InputError("Nothing was saved. See the marked cells.")
    events = {**draft.tree.events, **{row.name: row.changed(draft.tree.events[row.name]) for row in changed}}
    tree = refit(draft.tree, replace(draft.tree, events=events))
    drafts.save_draft(draft, tree, draft.version, request.user, "the changes in the table of values")
    messages.success(request, f"Saved in the draft. Events changed: {len(changed)}.")


def _prefix(tree: Tree, name: str) -> str:
    return f"e{tree.events[name].id.encode().hex()}"


def _was_sent(request: Request, tree: Tree, name: str) -> bool:
    return name in tree.events and f"{_prefix(tree, name)}-seen" in request.POST


def _seen(text: str) -> dict[str, Any] | None:
    try:
        seen = json.loads(text)
    except (ValueError, RecursionError):
        return None
    return seen if isinstance(seen, dict) else None
