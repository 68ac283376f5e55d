"""The editor's page, and the one address that its commands go to. Every change is saved as it is made."""

from typing import Any

from django.http import HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, render
from django.template.loader import render_to_string
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from equipment.common.access import ENGINEERS, Request, allow
from equipment.common.errors import InputError
from equipment.editor.actions import FieldError, Outcome, perform
from equipment.editor.findings import draft_marks, hints_on, is_blank, problems_of
from equipment.editor.forms import node_forms
from equipment.editor.views.viewer import View, drawn, sent_json, source_of
from equipment.models import Draft, EquipmentType
from equipment.trees import GateType, Tree
from equipment.trees.typed_values import kind_of
from equipment.types import drafts
from equipment.types.dependent_rows import attached, orphaned_by


@allow(ENGINEERS)
@never_cache
def editor(request: Request, pk: int) -> HttpResponse:
    draft = drafts.open_draft(get_object_or_404(EquipmentType, pk=pk), request.user)
    name = _or_top(draft.tree, request.GET.get("node"))
    marks = draft_marks(draft.tree, [] if is_blank(draft.tree) else problems_of(draft.tree))
    context = {"type": draft.type, "draft": draft, "marks": marks, "name": name}
    return render(request, "equipment/editor/editor.html", context)


@allow(ENGINEERS)
@require_POST
def editor_command(request: Request, pk: int) -> HttpResponse:
    """Carry out a command, and answer with what the page must show afterwards. "look" changes nothing."""
    type = get_object_or_404(EquipmentType, pk=pk)
    draft = drafts.open_draft(type, request.user)
    try:
        sent = sent_json(request)
        outcome = _carry_out(request, draft, sent)
    except drafts.StaleDraftError as error:
        state = _state(request, drafts.open_draft(type, request.user), sent)
        return JsonResponse({**state, "overtaken": str(error)}, status=409)
    except InputError as error:
        return JsonResponse(
            {"error": str(error), "fields": error.errors if isinstance(error, FieldError) else {}}, status=400
        )
    state = _state(request, drafts.open_draft(type, request.user) if outcome is None else draft, sent, outcome)
    if sent.get("action") == "look" and draft.version != sent.get("version"):
        state["overtaken"] = f"{draft.saved_by or 'Someone else'} has changed the draft. This is how it stands now."
    return JsonResponse(state)


def _carry_out(request: Request, draft: Draft, sent: dict[str, Any]) -> Outcome | None:
    action, version = sent.get("action"), sent.get("version")
    if action == "look":
        return None
    if not isinstance(version, int):
        raise InputError("The command names no version of the draft. Load the page again.")
    drafts.require_current(draft, version)
    if action in ("undo", "redo"):
        drafts.undo(draft, version, request.user, redo=action == "redo")
        return None
    outcome = perform(draft.tree, sent)
    drafts.save_draft(draft, outcome.tree, version, request.user, outcome.description)
    return outcome


def _state(request: Request, draft: Draft, sent: dict[str, Any], outcome: Outcome | None = None) -> dict[str, Any]:
    tree = draft.tree
    problems = [] if is_blank(tree) else problems_of(tree)
    name, parent = (outcome.name, outcome.parent) if outcome else (sent.get("node"), sent.get("parent"))
    name = _or_top(tree, name, parent)
    event = tree.events.get(name)
    spares = [spare for spare, gate in tree.gates.items() if gate.type is GateType.SPARE]
    context = {
        "type": draft.type,
        "tree": tree,
        "name": name,
        "gate": tree.gates.get(name),
        "forms": node_forms(tree, name),
        "under_spare": name in tree.bottom_up(spares),
        "blank": is_blank(tree),
        "problems": problems,
        "own_problems": [problem for problem in problems if problem.name == name],
        "hints": hints_on(tree, name),
        "attached": attached(draft.type, [event.id]) if event else [],
        "orphaned": orphaned_by(draft.type, tree),
        "behind": drafts.is_behind(draft, draft.type.revision),
    }
    parts = ("fields", "notes", "problems")
    state: dict[str, Any] = {
        "version": draft.version,
        "node": name,
        "parent": parent,
        "added": outcome.added if outcome else None,
        "note": outcome.note if outcome else "",
        "kind": kind_of(event) if event and event.has_value else None,
        "html": {part: render_to_string(f"equipment/editor/node_{part}.html", context, request) for part in parts},
        "undo": _step_text(request, draft, redo=False),
        "redo": _step_text(request, draft, redo=True),
    }
    if draft.version != sent.get("version"):
        view, marks = View.read(sent.get("view")), draft_marks(tree, problems)
        view.reveal = [name]
        if view.closed is not None and outcome:
            view.closed -= {outcome.parent, name if outcome.added else None}
        state["drawing"] = {"source": source_of(tree, marks), **drawn(tree, marks, view)}
    return state


def _step_text(request: Request, draft: Draft, redo: bool) -> str:
    if (step := drafts.next_step(draft, redo)) is None:
        return ""
    return step.description + ("" if step.made_by in (request.user, None) else f", by {step.made_by}")


def _or_top(tree: Tree, *names: Any) -> str:
    return next((name for name in names if isinstance(name, str) and name in tree.parents), tree.top)
