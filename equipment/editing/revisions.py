"""The pages of a published tree."""

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from equipment.access import ENGINEERS, PLANNERS, Request, allow
from equipment.errors import InputError
from equipment.forms.types import ModelFileForm
from equipment.models import EquipmentType, Revision
from equipment.pages import download, form_page, posted
from equipment.revisions import publish
from equipment.trees.files import write_model


@allow(PLANNERS)
def revision(request: Request, pk: int) -> HttpResponse:
    return render(request, "equipment/editing/revision.html", {"revision": get_object_or_404(Revision, pk=pk)})


@allow(ENGINEERS)
def tree_import(request: Request, pk: int) -> HttpResponse:
    type = get_object_or_404(EquipmentType, pk=pk)
    form = ModelFileForm(**posted(request))
    if not (form.is_valid() and form.tree):
        return form_page(request, form, f"Import a tree for {type}", "Import", back=type.get_absolute_url())
    publish(type, form.tree, request.user, f"Imported from {', '.join(form.cleaned_data['files'])}")
    for warning in form.warnings:
        messages.warning(request, warning)
    return redirect(type)


@allow(PLANNERS)
def tree_export(request: Request, pk: int, extension: str) -> HttpResponse:
    revision = get_object_or_404(Revision, pk=pk)
    try:
        return download(write_model(revision.tree, f"model.{extension}", []), str(revision), extension)
    except InputError:
        raise Http404 from None
