"""The ranked inspection list: of the whole fleet now, or of one run."""

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.views.decorators.http import require_POST

from analysis.inspection_list import exports
from analysis.inspection_list.apart import apart
from analysis.inspection_list.listing import ListForm, rows, scale
from analysis.inspection_list.needs import most_needed
from analysis.methods.decisions.lines import SET_APART
from analysis.models import Run
from equipment.common.access import ENGINEERS, PLANNERS, Request, allow
from equipment.common.pages import download, paged
from equipment.models import EquipmentType
from surveys.running.views import survey_new

PAGE_SIZE = 25


def _form(request: Request, pk: int | None) -> ListForm:
    runs = Run.objects.light()
    if pk is None:
        return ListForm(request.GET, list(runs.current()), today=True)
    return ListForm(request.GET, [get_object_or_404(runs.finished(), pk=pk)])


@allow(PLANNERS)
def inspection_list(request: Request, pk: int | None = None) -> HttpResponse:
    form = _form(request, pk)
    sets_apart = form.ranking == "loss" and "only" not in form.chosen
    page = paged(request, form.items.exclude(advice__in=SET_APART) if sets_apart else form.items, PAGE_SIZE)
    shown = rows(page, form.runs, form.ranking, page.start_index())
    context = {"form": form, "page": page, "rows": shown, "scale": scale(shown), "one_run": pk}
    context["apart"] = apart(form) if sets_apart and page.number == 1 else None
    context["is_repetitive"] = 2 * sum(row.is_repeat for row in shown) > PAGE_SIZE and "event" not in form.chosen
    context["aged"] = [run for run in form.runs if run.is_out_of_date or run.loss_is_stake]
    context["is_current"] = pk is None or Run.objects.current().filter(pk=pk).exists()
    return render(request, "analysis/inspection_list/list.html", context)


@allow(PLANNERS)
def list_export(request: Request, extension: str, pk: int | None = None) -> HttpResponse:
    write = {"xlsx": exports.list_workbook, "csv": exports.list_csv}.get(extension)
    if write is None:
        raise Http404
    return download(write(_form(request, pk)), f"Inspection list {timezone.localdate()}", extension)


@allow(ENGINEERS)
@require_POST
def renew_nightly(request: Request, pk: int) -> HttpResponse:
    type = get_object_or_404(EquipmentType, pk=pk)
    type.run_every_days = 1
    type.save()
    messages.success(request, f"{type} is now analysed every night when anything has changed, and at least weekly.")
    return redirect("inspection_list")


@allow(ENGINEERS)
def ask_experts(request: Request, pk: int) -> HttpResponse:
    return survey_new(request, pk, [] if request.htmx else most_needed(pk))
