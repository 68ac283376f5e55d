"""The technician's pages: their own inspections, and closing one."""

from django.contrib import messages
from django.core.exceptions import PermissionDenied, ValidationError
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from analysis.models import Inspection
from analysis.plans import closing
from analysis.plans.forms import CloseForm
from equipment.common.access import EVERYONE, MANAGERS, PLANNERS, Request, allow, may
from equipment.common.errors import InputError
from equipment.common.pages import paged, posted


@allow(EVERYONE)
def my_inspections(request: Request) -> HttpResponse:
    mine = Inspection.objects.open().filter(assigned_to=request.user).select_related("asset__type", "event")
    return render(request, "analysis/plans/my_inspections.html", {"page": paged(request, mine)})


@allow(EVERYONE)
def inspection(request: Request, pk: int) -> HttpResponse:
    inspection = get_object_or_404(Inspection.objects.select_related("asset__type", "event"), pk=pk)
    is_mine = inspection.assigned_to_id == request.user.pk
    if not (is_mine or may(request.user, PLANNERS)):
        raise PermissionDenied
    form = CloseForm(may(request.user, MANAGERS), **posted(request))
    if form.is_valid():
        try:
            closing.close(inspection, **form.cleaned_data, user=request.user)
        except (InputError, ValidationError) as error:
            messages.error(request, " ".join(getattr(error, "messages", [str(error)])))
        else:
            messages.success(request, f"Closed: {inspection}.")
            return redirect("my_inspections" if is_mine else inspection.origin or "my_inspections")
    context = {"inspection": inspection, "form": form}
    return render(request, "analysis/plans/inspection.html", context)
