from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect

from equipment.common.access import ADMINISTRATORS, Request, allow
from equipment.common.formatting import amount
from equipment.common.pages import form_page, posted
from equipment.models.plant import PlantSettings
from equipment.plant.forms import PlantSettingsForm


@allow(ADMINISTRATORS)
def plant_settings(request: Request) -> HttpResponse:
    form = PlantSettingsForm(**posted(request), instance=PlantSettings.current())
    if not form.is_valid():
        return form_page(request, form, "Plant settings")
    plant = form.save()
    messages.success(request, f"Saved. Money now reads like {amount(4570, plant.currency)}.")
    return redirect("plant_settings")
