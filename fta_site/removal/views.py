from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from equipment.common.access import ENGINEERS, Request, allow
from equipment.common.errors import InputError
from equipment.common.pages import paged, posted
from equipment.models import Asset, EquipmentType
from fta_site.removal import removing


class DeleteForm(forms.Form):
    name = forms.CharField(max_length=200)

    def __init__(self, thing: removing.Thing, **arguments: Any) -> None:
        super().__init__(**arguments)
        self.expected = " ".join(str(thing).split())
        self.fields["name"].label = f"To confirm, type its {removing.name_field(thing)}"

    def clean_name(self) -> str:
        if " ".join(self.cleaned_data["name"].split()).casefold() != self.expected.casefold():
            raise forms.ValidationError(f"Type “{self.expected}”.")
        return self.cleaned_data["name"]


@allow(ENGINEERS)
def remove(request: Request, pk: int, model: Any) -> HttpResponse:
    thing = get_object_or_404(model, pk=pk)
    name, hiding = str(thing), "out_of_sight" in request.POST
    form = DeleteForm(thing, **({} if hiding else posted(request)))
    try:
        if hiding:
            removing.put_out_of_sight(thing, request.user)
            messages.success(request, f"{name} is out of sight. You can bring it back from here.")
            return redirect("out_of_sight")
        if form.is_valid():
            removing.delete(thing, request.user)
            messages.success(request, f"{name} is deleted.")
            return redirect("assets" if model is Asset else "types")
    except InputError as error:
        messages.error(request, str(error))
        return redirect(request.path)
    context = {"thing": thing, "is_asset": model is Asset, "removal": removing.removal_of(thing), "form": form}
    return render(request, "fta_site/removal/remove.html", context)


@allow(ENGINEERS)
def out_of_sight(request: Request) -> HttpResponse:
    assets = Asset._base_manager.filter(out_of_sight=True, type__out_of_sight=False).select_related("type")
    context = {"types": EquipmentType._base_manager.filter(out_of_sight=True), "page": paged(request, assets)}
    return render(request, "fta_site/removal/out_of_sight.html", context)


@allow(ENGINEERS)
@require_POST
def bring_back(request: Request, pk: int, model: Any) -> HttpResponse:
    thing = get_object_or_404(model._base_manager, pk=pk)
    if thing.out_of_sight:
        removing.bring_back(thing, request.user)
    return redirect(thing)
