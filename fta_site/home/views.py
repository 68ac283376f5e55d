"""The pages that join all layers: home, and an equipment type."""

from django.db.models import Count, Q
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render

from analysis.comparisons.comparing import moved_since_last
from analysis.inspection_list.listing import ListForm, rows, scale
from analysis.models import Run
from analysis.overview.costliest import last_year
from equipment.common.access import ENGINEERS, EVERYONE, PLANNERS, Request, allow, may
from equipment.common.changes import changes
from equipment.imports.uploading import ExportForm
from equipment.models import EquipmentType, Record
from fta_site.home.next_steps import main_button, next_steps

SHOWN = 5


@allow(EVERYONE)
def home(request: Request) -> HttpResponse:
    if not may(request.user, PLANNERS):
        mine = Record.objects.in_sight().filter(created_by=request.user, batch=None).select_related("asset", "event")
        return render(request, "fta_site/home/home.html", {"steps": next_steps(request.user), "records": mine[:SHOWN]})
    if may(request.user, ENGINEERS) and not EquipmentType.objects.exists():
        empty = {"steps": next_steps(request.user), "export_form": ExportForm()}
        return render(request, "fta_site/home/home.html", empty)
    form = ListForm({}, list(Run.objects.light().current()), today=True)
    first = rows(form.first(SHOWN), form.runs, form.ranking)
    context = {"steps": next_steps(request.user), "form": form, "rows": first, "scale": scale(first)}
    context["last_year"] = last_year()
    context["moved"] = moved_since_last(form.runs)
    return render(request, "fta_site/home/home.html", context)


@allow(PLANNERS)
def equipment_type(request: Request, pk: int) -> HttpResponse:
    type = get_object_or_404(EquipmentType, pk=pk)
    failed = Q(kind=Record.Kind.FAILURE)
    counts = (
        Record.objects.in_sight()
        .filter(asset__type=type, withdrawn=False)
        .aggregate(
            all=Count("pk"),
            failures=Count("pk", filter=failed),
            unassigned=Count("pk", filter=failed & ~Q(event__active=True)),
        )
    )
    assets, newest = type.assets.count(), Run.objects.light().current().filter(type=type).first()
    context = {
        "type": type,
        "revision": type.revision,
        "main": type.revision and main_button(request.user, assets, counts, newest),
        "asset_count": assets,
        "counts": counts,
        "newest": newest,
        "runs": Run.objects.light().filter(type=type)[:SHOWN],
        "changes": changes(type.history.all()[:SHOWN]),
    }
    return render(request, "fta_site/home/type.html", context)
