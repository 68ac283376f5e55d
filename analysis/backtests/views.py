"""How the list would have done on a type's own history."""

from typing import Any

from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST, require_safe

from analysis.backtests import plots
from analysis.backtests.forms import BacktestForm
from analysis.models import Backtest
from equipment.common.access import PLANNERS, Request, allow
from equipment.jobs import enqueue
from equipment.models import BasicEvent, EquipmentType

USUAL_ITEMS = 5


@allow(PLANNERS)
@require_safe
def backtest(request: Request, pk: int) -> HttpResponse:
    return _backtest_page(request, get_object_or_404(EquipmentType, pk=pk))


@allow(PLANNERS)
@require_POST
def backtest_start(request: Request, pk: int) -> HttpResponse:
    type, form = get_object_or_404(EquipmentType, pk=pk), BacktestForm(request.POST)
    if not form.is_valid():
        return _backtest_page(request, type, form)
    with transaction.atomic():
        EquipmentType.objects.select_for_update(no_key=True).get(pk=pk)
        if not any(each.is_active for each in Backtest.objects.filter(type=type).defer("result")):
            enqueue(Backtest.objects.create(type=type, items=form.cleaned_data["items"], created_by=request.user))
    return redirect("replay", pk)


@allow(PLANNERS)
@require_POST
def backtest_cancel(request: Request, pk: int) -> HttpResponse:
    for each in Backtest.objects.filter(type=get_object_or_404(EquipmentType, pk=pk)):
        each.cancel()
    return redirect("replay", pk)


def _backtest_page(request: Request, type: EquipmentType, form: BacktestForm | None = None) -> HttpResponse:
    backtests = Backtest.objects.filter(type=type)
    job, done = backtests.first(), backtests.filter(status=Backtest.Status.FINISHED).first()
    events = BasicEvent.objects.filter(type=type, active=True).count()
    items = job.items if job else max(1, min(USUAL_ITEMS, events // 2))
    form = form or BacktestForm(initial={"items": items})
    context: dict[str, Any] = {"type": type, "job": job, "done": done, "form": form}
    if done:
        context |= _shown(done.result)
    return render(request, "analysis/backtests/backtest.html", context)


def _shown(result: dict[str, Any]) -> dict[str, Any]:
    summary = result["summary"]
    if "measures" not in summary:  # by the first release
        lists = [
            (label, [("incidents", summary[name])]) for name, (label, *_) in plots.LISTS.items() if name in summary
        ]
        return {**result, "is_by_probability": True, "measures": ["incidents"], "lists": lists}
    measures = {name: shares for name, shares in summary["measures"].items() if shares["total"] > 0}
    main = next(name for name in ("cost", "downtime", "incidents") if name in measures)
    return {
        **result,
        "measures": list(measures),
        "main": main,
        "list_names": list(plots.LISTS),
        "shares": measures[main]["lists"],
        "incidents": round(measures["incidents"]["total"]),
        "lists": [
            (label, [(key, own["lists"][name]) for key, own in measures.items()])
            for name, (label, *_) in plots.LISTS.items()
        ],
        "lead": [100 * share for share in measures[main]["leads"]["stake"] or ()],
        "plot": plots.backtest_plot(result["periods"], main) if len(result["periods"]) > 2 else None,
    }
