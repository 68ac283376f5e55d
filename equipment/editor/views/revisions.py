"""The pages of published trees."""

from collections import defaultdict
from dataclasses import replace
from typing import Any

from django import forms
from django.contrib import messages
from django.db import transaction
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from equipment.common.access import ENGINEERS, PLANNERS, Request, allow, may
from equipment.common.pages import form_page, paged, posted
from equipment.models import Draft, EquipmentType, Revision
from equipment.trees import Tree
from equipment.trees.differences import ADDED, REMOVED, differences
from equipment.trees.drawing import Mark
from equipment.types.drafts import open_draft
from equipment.types.revisions import publish

CHANGES_LISTED = 500


def changes_between(before: Tree, after: Tree) -> dict[str, Any]:
    """The context of equipment/editing/changes.html."""
    found = differences(before, after)
    aspects = defaultdict(list)
    for difference in found:
        what = difference.what
        aspects[difference.name].append(what if what.endswith((ADDED, REMOVED)) else f"{what} changed")
    marks = {name: Mark(1 if said == [ADDED] else 0.5, ", ".join(said)) for name, said in aspects.items()}
    drawing = {"after": after, "marks": marks, "first_changed": next(filter(None, marks), "")}
    return {"changes": found[:CHANGES_LISTED], "unlisted": len(found[CHANGES_LISTED:]), **drawing}


@allow(PLANNERS)
def revisions(request: Request, pk: int) -> HttpResponse:
    type = get_object_or_404(EquipmentType, pk=pk)
    listed = Revision.objects.filter(type=type).defer("document").select_related("created_by")
    context = {"type": type, "page": paged(request, listed), "numbers": list(listed.values_list("number", flat=True))}
    return render(request, "equipment/editor/revisions.html", context | {"draft": _unpublished(type)})


@allow(PLANNERS)
def revision(request: Request, pk: int) -> HttpResponse:
    revision = get_object_or_404(Revision, pk=pk)
    type = revision.type
    context: dict[str, Any] = {"revision": revision, "type": type, "newest": type.revision}
    if may(request.user, ENGINEERS):
        context |= {"version": open_draft(type, request.user).version, "draft": _unpublished(type)}
    return render(request, "equipment/editor/revision.html", context)


@allow(PLANNERS)
def revisions_compare(request: Request, pk: int) -> HttpResponse:
    """Two revisions by their numbers: by default the newest and the one before."""
    type = get_object_or_404(EquipmentType, pk=pk)
    numbers = list(Revision.objects.filter(type=type).values_list("number", flat=True))
    if not numbers:
        return redirect("revisions", pk)

    def chosen(key: str, default: int) -> Revision:
        if (number := request.GET.get(key, str(default))) not in map(str, numbers):
            raise Http404
        return Revision.objects.get(type=type, number=int(number))

    new = chosen("to", numbers[0])
    old = chosen("from", max(new.number - 1, 1))
    context = {"type": type, "old": old, "new": new, "numbers": numbers, **changes_between(old.tree, new.tree)}
    return render(request, "equipment/editor/compare.html", context)


class CopyForm(forms.ModelForm):
    class Meta:
        model = EquipmentType
        fields = ["name"]
        labels = {"name": "Name of the new type"}


@allow(ENGINEERS)
def revision_copy(request: Request, pk: int) -> HttpResponse:
    revision = get_object_or_404(Revision, pk=pk)
    form = CopyForm(instance=EquipmentType(mission_hours=revision.type.mission_hours), **posted(request))
    if not form.is_valid():
        lead = f"It starts with the tree of {revision}. Assets, records and answers stay where they are."
        return form_page(
            request, form, "Copy to a new equipment type", "Copy", lead=lead, back=revision.get_absolute_url()
        )
    with transaction.atomic():
        type = form.save()
        publish(type, replace(revision.tree, name=type.name), request.user, f"Copied from {revision}")
    messages.success(request, f"{type} starts as a copy of {revision}.")
    return redirect("editor", type.pk)


def _unpublished(type: EquipmentType) -> Draft | None:
    draft = Draft.objects.filter(type=type).first()
    return draft if draft and draft.saved_by and (not draft.base or draft.document != draft.base.document) else None
