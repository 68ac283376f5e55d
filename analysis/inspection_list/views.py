"""The ranked inspection list: of the whole fleet now, or of one run."""

from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils import timezone

from analysis.inspection_list import exports
from analysis.inspection_list.listing import ListForm, rows, scale
from analysis.models import Run
from equipment.common.access import PLANNERS, Request, allow
from equipment.common.pages import download, paged

PAGE_SIZE = 25


def _form(request: Request, pk: int | None) -> ListForm:
    runs = Run.objects.light()
    return ListForm(request.GET, list(runs.current()) if pk is None else [get_object_or_404(runs.finished(), pk=pk)])


@allow(PLANNERS)
def inspection_list(request: Request, pk: int | None = None) -> HttpResponse:
    form = _form(request, pk)
    page = paged(request, form.items, PAGE_SIZE)
    shown = rows(page, form.runs, form.ranking, page.start_index())
    context = {"form": form, "page": page, "rows": shown, "scale": scale(shown), "one_run": pk}
    context["is_current"] = pk is None or Run.objects.current().filter(pk=pk).exists()
    return render(request, "analysis/inspection_list/list.html", context)


@allow(PLANNERS)
def list_export(request: Request, extension: str, pk: int | None = None) -> HttpResponse:
    write = {"xlsx": exports.list_workbook, "csv": exports.list_csv}.get(extension)
    if write is None:
        raise Http404
    return download(write(_form(request, pk)), f"Inspection list {timezone.localdate()}", extension)
