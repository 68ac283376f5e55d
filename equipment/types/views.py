"""Listing, making and setting up equipment types. A type's own page joins layers, so it is in `fta_site`."""

from django.contrib import messages
from django.db import transaction
from django.db.models import Count, Max
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from equipment.common.access import ENGINEERS, PLANNERS, Request, allow
from equipment.common.pages import form_page, paged, posted
from equipment.models import EquipmentType
from equipment.types.forms import NewTypeForm, TypeForm
from equipment.types.revisions import publish


@allow(PLANNERS)
def types(request: Request) -> HttpResponse:
    text = request.GET.get("q", "").replace("\0", "").strip()
    found = EquipmentType.objects.filter(name__icontains=text).order_by("name")
    counted = found.annotate(asset_count=Count("assets", distinct=True), newest=Max("revisions__number"))
    return render(request, "equipment/types/types.html", {"page": paged(request, counted), "text": text})


@allow(ENGINEERS)
def type_new(request: Request) -> HttpResponse:
    form = NewTypeForm(**posted(request))
    if not form.is_valid():
        lead = "Import its fault tree from a file, or give only a name and draw the tree."
        context = {"form": form, "title": "New equipment type", "button": "Create", "lead": lead}
        return render(request, "equipment/editor/import.html", context)
    with transaction.atomic():
        type = EquipmentType(name=form.cleaned_data["name"])
        type.mission_hours = form.cleaned_data["mission_time"] or type.mission_hours
        type.save()
        if form.tree:
            publish(type, form.tree, request.user, f"Imported from {', '.join(form.cleaned_data['files'])}")
    for warning in form.warnings:
        messages.warning(request, warning)
    return redirect(type)


@allow(ENGINEERS)
def type_edit(request: Request, pk: int) -> HttpResponse:
    type = get_object_or_404(EquipmentType, pk=pk)
    title = f"Settings of {type}"
    form = TypeForm(instance=type, **posted(request))
    if not form.is_valid():
        return form_page(request, form, title, back=type.get_absolute_url())
    if form.has_changed():
        form.save()
    return redirect(type)
