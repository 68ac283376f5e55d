"""The technician's pages: their own inspections, closing one, and the work pack."""

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.db.models import F
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from analysis.models import Inspection
from analysis.plans import closing, work_packs
from analysis.plans.closing_forms import CloseForm, PackFilter
from equipment.common.access import EVERYONE, PLANNERS, Request, allow, may
from equipment.common.pages import paged, posted
from equipment.faults.listing import open_faults
from equipment.records import photos, sending
from equipment.records.fields import sending_key

JOBS_TO_A_PACK = 150


@allow(EVERYONE)
def my_inspections(request: Request) -> HttpResponse:
    mine = Inspection.objects.open().filter(assigned_to=request.user).select_related("asset__type", "event")
    in_order = mine.order_by(F("due").asc(nulls_last=True), "asset__location", "asset__tag", "pk")
    return render(request, "analysis/plans/my_inspections.html", {"page": paged(request, in_order)})


@allow(EVERYONE)
def inspection(request: Request, pk: int) -> HttpResponse:
    inspection = get_object_or_404(Inspection.objects.select_related("asset__type", "event"), pk=pk)
    if not closing.may_close(request.user, inspection):
        if request.method == "POST":
            raise PermissionDenied
        # As after scanning the code on a sheet that was printed before the job changed hands.
        holder = f"is assigned to {inspection.assigned_to or 'nobody'}"
        messages.info(request, f"That inspection {'is closed' if inspection.outcome else holder}.")
        return redirect("report", inspection.asset_id)
    form = CloseForm(closing.may_call_off(request.user), **posted(request))
    if form.is_valid():
        with sending.refusals_into(form), transaction.atomic():
            return _close(request, inspection, form)
    known = open_faults().filter(asset=inspection.asset_id, event=inspection.event_id)
    return sending.shown(request, "analysis/plans/inspection.html", form, inspection=inspection, known=known)


def _close(request: Request, inspection: Inspection, form: CloseForm) -> HttpResponse:
    given = form.cleaned_data
    finding = closing.close(
        inspection,
        given["outcome"],
        given["note"],
        request.user,
        repaired=given["repaired"],
        found_by_inspection=not given["broke_down"],
        at=given["waited"],
        key=sending_key(form, inspection.pk),
    ).record
    thanks = f"Closed: {inspection}."
    if finding:
        photos.attach(finding, given["photos"], request.user)
        thanks += f" The fault stays open, and {finding.owner} will see to it." if finding.is_open else ""
    origin = None if inspection.assigned_to == request.user else inspection.origin
    return sending.accepted(request, origin.get_absolute_url() if origin else reverse("my_inspections"), thanks)


@allow(EVERYONE)
@require_POST
def inspection_take(request: Request, pk: int) -> HttpResponse:
    inspection = get_object_or_404(Inspection, pk=pk)
    closing.take(inspection, request.user)
    return redirect(inspection)


@allow(EVERYONE)
def work_pack(request: Request) -> HttpResponse:
    """Open inspections to print. A technician gets their own."""
    waiting = Inspection.objects.open()
    found = PackFilter(
        request.GET, waiting if may(request.user, PLANNERS) else waiting.filter(assigned_to=request.user)
    )
    page = paged(request, work_packs.in_walking_order(found.qs), JOBS_TO_A_PACK)
    packs = work_packs.packs(list(page), site=request.build_absolute_uri("/"))
    return render(request, "analysis/plans/work_pack.html", {"form": found.form, "page": page, "packs": packs})
