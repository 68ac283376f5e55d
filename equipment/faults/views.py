"""Seeing, handing over, repairing and reopening faults."""

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from equipment.common.access import EVERYONE, Request, allow
from equipment.common.errors import InputError
from equipment.common.pages import form_page, paged, posted
from equipment.faults import listing
from equipment.faults.forms import RepairForm
from equipment.models import Record
from equipment.records import photos, repairs, sending
from equipment.records.forms import OwnerForm, ReasonForm


@allow(EVERYONE)
def open_faults(request: Request) -> HttpResponse:
    only_mine = "mine" in request.GET
    faults = listing.open_faults().filter(owner=request.user) if only_mine else listing.open_faults()
    return render(request, "equipment/faults/faults.html", {"page": paged(request, faults), "only_mine": only_mine})


@allow(EVERYONE)
def fault_repair(request: Request, pk: int) -> HttpResponse:
    fault = get_object_or_404(Record, pk=pk)
    form = RepairForm(**posted(request))
    if form.is_valid():
        given = form.cleaned_data
        with sending.refusals_into(form), transaction.atomic():
            at = given["at"] or max(given["waited"], fault.at)
            repairs.repair(fault, request.user, at, given["note"])
            photos.attach(fault, given["photos"], request.user)
            return sending.accepted(request, fault.get_absolute_url(), "Thank you. The repair is recorded.")
    return sending.shown(request, "equipment/faults/repair.html", form, fault=fault)


@allow(EVERYONE)
@require_POST
def fault_hand_over(request: Request, pk: int) -> HttpResponse:
    fault = get_object_or_404(Record, pk=pk)
    if not repairs.may_hand_over(request.user, fault):
        raise PermissionDenied
    form = OwnerForm(request.POST)
    try:
        if not form.is_valid():
            raise InputError("Choose whom to hand it to.")
        repairs.hand_over(fault, form.cleaned_data["owner"], request.user)
        messages.success(request, f"{form.cleaned_data['owner']} now owns this fault.")
    except InputError as error:
        messages.error(request, str(error))
    return redirect(fault)


@allow(EVERYONE)
def fault_reopen(request: Request, pk: int) -> HttpResponse:
    fault = get_object_or_404(Record, pk=pk)
    if not repairs.may_reopen(request.user, fault):
        raise PermissionDenied
    form = ReasonForm(**posted(request))
    if form.is_valid():
        with sending.refusals_into(form):
            repairs.reopen(fault, request.user, form.cleaned_data["reason"])
            return redirect(fault)
    lead = "Do this if the repair was recorded by mistake. If the part has failed again, report a new fault."
    return form_page(request, form, "Reopen the fault", "Reopen it", lead=lead, back=fault.get_absolute_url())
