"""From a draft to a revision, and back."""

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from equipment.common.access import ENGINEERS, Request, allow
from equipment.common.errors import InputError
from equipment.common.widgets import lines
from equipment.editor.findings import draft_marks, loose_nodes, problems_of
from equipment.editor.removed_events import RemovedEventsForm, returning_without_records
from equipment.editor.views.revisions import changes_between
from equipment.models import EquipmentType, Revision
from equipment.trees.wording import some
from equipment.types import drafts


class NoteForm(forms.Form):
    note = forms.CharField(
        label="Note",
        help_text="What has changed, and why. It stays with the revision.",
        widget=lines(2),
        max_length=5000,
    )


@allow(ENGINEERS)
def tree_publish(request: Request, pk: int) -> HttpResponse:
    type = get_object_or_404(EquipmentType, pk=pk)
    draft, data = drafts.open_draft(type, request.user), request.POST if request.method == "POST" else None
    tree, newest, problems, fault = draft.tree, type.revision, problems_of(draft.tree), ""
    form, removed = NoteForm(data), RemovedEventsForm(type, tree, data)
    if form.is_valid() and removed.is_valid() and not problems:
        try:
            note = form.cleaned_data["note"]
            revision = drafts.publish_draft(draft, _version(request), request.user, note, removed.moves)
        except InputError as error:
            fault = str(error)
        else:
            messages.success(request, f"Revision {revision.number} is published. Analyses use it from now on.")
            return redirect(revision)
    context = {
        "type": type,
        "draft": draft,
        "newest": newest,
        "form": form,
        "removed": removed,
        "returning": returning_without_records(type, tree),
        "fault": fault,
        "problems": problems,
        "clashes": drafts.clashes(draft),
        "loose": some([tree.label(name) for name in loose_nodes(tree)]),
        "valueless": some([tree.label(name) for name in tree.causes if not tree.events[name].has_value]),
        **(changes_between(newest.tree, tree) if newest else {"marks": draft_marks(tree, problems)}),
    }
    return render(request, "equipment/editor/publish.html", context)


@allow(ENGINEERS)
@require_POST
def draft_settle(request: Request, pk: int) -> HttpResponse:
    """Take the revision `pk` into a draft that clashes with it."""
    revision = get_object_or_404(Revision, pk=pk)
    draft = drafts.open_draft(revision.type, request.user)
    try:
        if drafts.is_behind(draft, revision):
            drafts.settle(draft, revision, request.POST.get("keep") == "draft", _version(request), request.user)
    except InputError as error:
        messages.error(request, str(error))
    return redirect("tree_publish", revision.type_id)


@allow(ENGINEERS)
@require_POST
def revision_restore(request: Request, pk: int) -> HttpResponse:
    revision = get_object_or_404(Revision, pk=pk)
    draft = drafts.open_draft(revision.type, request.user)
    try:
        drafts.restore(draft, revision, _version(request), request.user)
    except InputError as error:
        messages.error(request, str(error))
        return redirect(revision)
    text = f"The draft is now a copy of revision {revision.number}. Undo brings back what it held before."
    messages.success(request, text)
    return redirect("editor", revision.type_id)


def _version(request: Request) -> int:
    text = request.POST.get("version", "")
    return int(text) if text.isdecimal() and len(text) < 10 else 0
