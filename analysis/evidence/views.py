from typing import Any

import numpy as np
from django.contrib import messages
from django.core.paginator import Page
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.views.decorators.http import require_POST, require_safe

from analysis.evidence import plots
from analysis.evidence.defect_plot import defect_plot
from analysis.evidence.forms import PinForm
from analysis.evidence.reasons import loss_factors, path_to_top, prices
from analysis.inspection_list.listing import plain_rows
from analysis.methods.evidence.history import FleetHistory
from analysis.methods.snapshot import AssetFacts
from analysis.models import Run
from analysis.report_tabs.evidence import SOURCES
from equipment.common.access import ENGINEERS, PLANNERS, Request, allow
from equipment.common.formatting import DAYS_A_YEAR, plural
from equipment.common.pages import paged
from equipment.models import BasicEvent, Record

ROLES = {
    "incident": "An incident",
    "finding": "An incident, found by inspection",
    "merged": "Part of the incident before",
    "opens": "Not counted: observation starts here",
    "outside": "Not counted: outside the observation window",
    "replacement": "A life ended with no failure",
    "inspection": "An inspection",
    "other": "Other work",
}


@allow(PLANNERS)
@require_safe
def evidence(request: Request, run_pk: int, event_pk: int) -> HttpResponse:
    run, event, name = _find(run_pk, event_pk)
    return _evidence_page(request, run, event, name, _pin_form(run, event, name))


@allow(ENGINEERS)
@require_POST
def evidence_pin(request: Request, run_pk: int, event_pk: int) -> HttpResponse:
    run, event, name = _find(run_pk, event_pk)
    form = _pin_form(run, BasicEvent.objects.get(pk=event.pk), name, data=request.POST)
    if not form.is_valid():
        return _evidence_page(request, run, event, name, form)
    if form.has_changed():
        form.save()
        done = "The fault is pinned" if form.instance.pin_source else "The pin is removed"
        messages.success(request, f"{done}. Analyse again to bring the figures up to date.")
    return redirect("evidence", run.pk, event.pk)


def _find(run_pk: int, event_pk: int) -> tuple[Run, BasicEvent, str]:
    """The run, the event, and the name that the event had in that run."""
    run = get_object_or_404(Run.objects.finished().select_related("type"), pk=run_pk)
    event = get_object_or_404(BasicEvent, pk=event_pk, type=run.type_id)
    for name in run.result["evidence"]:
        if run.tree.events[name].id == event.key:
            return run, event, name
    raise Http404("This fault had no part in that analysis.")


def _pin_form(run: Run, event: BasicEvent, name: str, **arguments: Any) -> PinForm:
    degrees = run.result["evidence"][name]["degrees"]
    return PinForm({source for degree in degrees for source in degree["sources"]}, instance=event, **arguments)


def _evidence_page(request: Request, run: Run, event: BasicEvent, name: str, form: PinForm) -> HttpResponse:
    found, snapshot = run.result["evidence"][name], run.snapshot
    asset = next((asset for asset in snapshot.assets if str(asset.id) == request.GET.get("asset")), None)
    fit, trend = found["weibull"], found["trend"]
    intervals = [ends for degree in found["degrees"] for ends in (degree["in_use"], *degree["sources"].values())]
    item = run.items.filter(event=event, asset=asset.id).first() if asset else None
    fleet, terms = FleetHistory(snapshot), run.result["inspection"].get("events", {}).get(name)
    context = {
        "run": run,
        "name": name,
        "event": event,
        "label": run.tree.label(name),
        "node": run.tree.events[name],
        "found": found,
        "settings": snapshot.settings,
        "mission": run.tree.mission_name or "mission",
        "missions": plural(run.summary["mission"]),
        "source_names": SOURCES,
        "most": max(ends[2] for ends in intervals),
        "most_on_an_asset": max((row["in_use"][2] for row in found["assets"]), default=0),
        "asset": asset,
        "item": item,
        "missions_a_year": None if run.tree.mission_name else _missions_a_year(fleet),
        "own_range": item and [item.probability_low, item.probability_high],
        "factors": item and loss_factors(run, item),
        "row": item and next(plain_rows([item], [run])),
        "terms": terms,
        "prices": terms and prices(terms),
        "defect_plot": item and terms and defect_plot(run, item, fleet),
        "path": path_to_top(run.tree, name),
        "weibull_plot": plots.weibull_plot(fit) if fit and fit["shape"] and fit["failures"] > 1 else None,
        "cumulative_plot": plots.cumulative_plot(trend, found["counts"]) if trend else None,
        "page": _records_behind(request, fleet, event, name, asset),
        "form": form,
    }
    return render(request, "analysis/evidence/event.html", context)


def _missions_a_year(fleet: FleetHistory) -> dict[int | str, float]:
    """By the asset's id, and for a "typical" one."""
    missions = fleet.pace * DAYS_A_YEAR / fleet.snapshot.settings.mission_hours
    typical = float(np.median(missions)) if len(missions) else 24 * DAYS_A_YEAR / fleet.snapshot.settings.mission_hours
    return {
        "typical": typical,
        **{asset.id: own for asset, own in zip(fleet.snapshot.assets, missions.tolist(), strict=True)},
    }


def _records_behind(
    request: Request, fleet: FleetHistory, event: BasicEvent, name: str, chosen: AssetFacts | None
) -> Page:
    """A page of the records as the run saw them, each with its part in the figures and its present text."""
    assets = [chosen] if chosen else fleet.snapshot.assets
    facts = [(asset, record) for asset in assets for record in asset.records if record.event == name]
    page = paged(request, sorted(facts, key=lambda pair: (pair[1].at, pair[1].id), reverse=True), 25)
    roles = fleet.roles(name)
    current = Record.objects.in_bulk([record.id for _, record in page])
    rows = []
    for asset, record in page:
        now = current.get(record.id)
        is_repair = record.kind == "replacement" and now is not None and now.kind == "failure"  # of an open fault
        is_same = (
            now is not None
            and not now.withdrawn
            and (
                is_repair
                or (now.asset_id, now.event_id, now.kind, now.degree)
                == (asset.id, event.pk, record.kind, record.degree)
            )
            and (is_repair or abs(timezone.make_naive(now.at) - record.at).total_seconds() < 1)
        )
        role = roles.get(record.id, "outside") if record.kind == "failure" else record.kind
        role = "finding" if role == "incident" and record.found else role
        rows.append({"then": record, "now": now, "tag": asset.tag, "role": ROLES[role], "changed": not is_same})
    page.object_list = rows
    return page
