"""From a type's failures to a published tree and its first list."""

from typing import Any

from django.contrib import messages
from django.db.models import Count, Q
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse

from analysis.drafting import proposals
from analysis.drafting.forms import DraftForm, posted_draft
from analysis.models import Run
from equipment.common.access import ENGINEERS, Request, allow
from equipment.common.errors import InputError
from equipment.models import EquipmentType, FailureCode, Job, Learning, Record
from equipment.trees.assignment import Order
from equipment.trees.drafting import ONLY_OR_GATES, NothingToDraftError, Source, best_source
from equipment.trees.drafting.faults import shares, tree_of
from equipment.trees.drafting.starters import best_fit, starters


@allow(ENGINEERS)
def tree_drafting(request: Request, pk: int) -> HttpResponse:
    type = get_object_or_404(EquipmentType, pk=pk)
    orders = proposals.orders_of(type)
    start = request.GET.get("from", "")
    if start not in (*Source, *starters()):
        start = best_source(orders)
    context = {"type": type, "revision": type.revision, "start": start, "count": len(orders)}
    try:
        if request.method != "POST":
            form = DraftForm(proposals.propose(type, orders, start))
        else:
            form = DraftForm(posted_draft(request.POST), request.POST)
        if form.is_valid() and "accept" in request.POST:
            tree = tree_of(form.edited(), type.name, form.tree.note)
            proposals.accept(type, tree, request.user, next(iter(_numbers([request.POST.get("revision", "")])), 0))
            return redirect(reverse("drafts_accepted", query={"type": type.pk}))
        context |= _shown(form.updated() if form.is_valid() else form, orders)
    except NothingToDraftError as error:
        context["obstacle"] = str(error)
    except InputError as error:
        messages.error(request, str(error))
        return redirect(request.get_full_path())
    return render(request, "analysis/drafting/draft.html", context | _other_starts(type, orders))


@allow(ENGINEERS)
def tree_drafting_all(request: Request) -> HttpResponse:
    """Accept the drafts of several types as they stand."""
    counted = Q(assets__records__kind=Record.Kind.FAILURE, assets__records__withdrawn=False)
    telling = counted & (Q(assets__records__description__gt="") | Q(assets__records__code__gt=""))
    types = EquipmentType.objects.filter(revisions=None).annotate(
        failures=Count("assets__records", filter=counted),
        telling=Count("assets__records", filter=telling),
        coded=Count("assets__records", filter=counted & Q(assets__records__code__gt="")),
    )
    waiting = types.filter(failures__gt=0).order_by("-failures", "name")
    if request.method != "POST":
        return render(request, "analysis/drafting/all.html", {"types": waiting, "only_or_gates": ONLY_OR_GATES})
    accepted = []
    for type in waiting.filter(pk__in=_numbers(request.POST.getlist("type"))):
        orders = proposals.orders_of(type)
        try:
            proposals.accept(type, proposals.propose(type, orders, best_source(orders)), request.user)
            accepted.append(type.pk)
        except InputError as error:
            messages.warning(request, f"{type}: {error}")
    if not accepted:
        messages.info(request, "No tree was published. Tick the types whose drafts you accept.")
        return redirect("tree_drafting_all")
    return redirect(reverse("drafts_accepted", query={"type": accepted}))


@allow(ENGINEERS)
def drafts_accepted(request: Request) -> HttpResponse:
    """Shows the work that follows until all of it has ended, and then leads to the list."""
    types = _numbers(request.GET.getlist("type"))
    learnings = Learning.objects.filter(type__in=types, then_analyse=True).defer("suggestions").select_related("type")
    newest: dict[int, Any] = {}
    for job in sorted([*learnings, *Run.objects.light().filter(type__in=types)], key=lambda job: job.created_at):
        newest[job.type_id] = job
    unfinished = [job for job in newest.values() if job.status != Job.Status.FINISHED]
    if not unfinished:
        return redirect(reverse("inspection_list", query={"type": types[0]} if len(types) == 1 else None))
    job = max(unfinished, key=lambda job: (job.is_active, job.status == Job.Status.RUNNING))
    context = {"job": job, "done": len(newest) - len(unfinished), "count": len(newest)}
    return render(request, "analysis/drafting/accepted.html", context)


def _numbers(texts: list[str]) -> list[int]:
    return [int(text) for text in texts if text.isascii() and text.isdecimal() and len(text) < 10]


def _shown(form: DraftForm, orders: list[Order]) -> dict[str, Any]:
    found = shares(form.tree, orders)
    rows: list[dict[str, Any]] = [row | {"share": found[row["fault"].name]} for row in form.rows()]
    weights: dict[str, float] = {}
    for row in rows:
        weights[row["fault"].system] = weights.get(row["fault"].system, 0) + row["share"].failures
    rows.sort(key=lambda row: (-weights[row["fault"].system], row["fault"].system, -row["share"].failures))
    left = found[None]
    return {
        "form": form,
        "rows": rows,
        "choices": sorted((row["fault"].event.label, row["place"]) for row in rows),
        "left": left,
        "covered": 1 - left.of_failures,
        "most": max(row["share"].of_failures for row in rows),
        "is_sample": len(orders) == proposals.MOST_ORDERS,
        "only_or_gates": "" if any(row["backup"].value() for row in rows) else ONLY_OR_GATES,
    }


def _other_starts(type: EquipmentType, orders: list[Order]) -> dict[str, Any]:
    return {
        "has_codes": any(order.code for order in orders),
        "has_text": any(order.description for order in orders),
        "starters": starters(),
        "fit": best_fit(orders, type.name, FailureCode.labels(type.pk)),
    }
