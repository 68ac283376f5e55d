"""Starting runs, and reading them."""

import django_filters
from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from analysis.models import Run
from analysis.report_tabs.tabs import sections_of
from analysis.runs.starting import start_run
from equipment.common.access import PLANNERS, Request, allow
from equipment.common.errors import InputError
from equipment.common.pages import download, paged
from equipment.models import EquipmentType

RUNS_A_PAGE = 14  # two weeks of nightly runs; each row is slow to draw


class RunFilter(django_filters.FilterSet):
    type = django_filters.ModelChoiceFilter(
        label="Equipment type", queryset=EquipmentType.objects.all(), empty_label="All"
    )
    status = django_filters.ChoiceFilter(label="Status", choices=Run.Status.choices[1:], empty_label="All")


@allow(PLANNERS)
def runs(request: Request) -> HttpResponse:
    found = RunFilter(request.GET, Run.objects.light())
    page = paged(request, found.qs, RUNS_A_PAGE)
    return render(request, "analysis/runs/runs.html", {"form": found.form, "page": page})


@allow(PLANNERS)
@require_POST
def analyse(request: Request, pk: int) -> HttpResponse:
    type = get_object_or_404(EquipmentType, pk=pk)
    try:
        return redirect(start_run(type, request.user))
    except InputError as error:
        messages.error(request, str(error))
        return redirect(type)


@allow(PLANNERS)
@require_POST
def run_cancel(request: Request, pk: int) -> HttpResponse:
    run = get_object_or_404(Run.objects.light(), pk=pk)
    if not run.cancel():
        messages.info(request, "The analysis had already ended.")
    return redirect(run)


@allow(PLANNERS)
def run(request: Request, pk: int, slug: str = "overview") -> HttpResponse:
    """One tab of a run, or all of them for the slug "print"."""
    run = get_object_or_404(Run.objects.light(), pk=pk)
    if run.status != Run.Status.FINISHED:
        return render(request, "analysis/runs/run.html", {"run": run})
    tabs = sections_of(run)
    shown = [(tab, tab.html(request, run)) for tab in tabs if slug in (tab.slug, "print")]
    if not shown:
        raise Http404
    return render(request, "analysis/runs/run.html", {"run": run, "tabs": tabs, "shown": shown, "slug": slug})


@allow(PLANNERS)
def run_download(request: Request, pk: int, part: str) -> HttpResponse:
    run = get_object_or_404(Run.objects.light().finished(), pk=pk)
    if part not in ("snapshot", "result"):
        raise Http404
    return download(getattr(run, f"{part}_text"), f"{run} {part}", "json")
