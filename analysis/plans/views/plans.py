"""The manager's pages: making, changing, approving and assigning a plan."""

from typing import Any

from django.contrib import messages
from django.db.models import Count, Q
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.views.decorators.http import require_POST

from analysis.methods.decisions.lines import Advice
from analysis.models import Inspection, Plan, PlanItem
from analysis.plans import closing, planning, reports
from analysis.plans.forms import AssignForm, DecisionForm, HoursForm, PlanForm
from equipment.common.access import MANAGERS, PLANNERS, Request, allow
from equipment.common.errors import InputError
from equipment.common.pages import cleaned, download, form_page, paged, posted, refusal_as_message

OTHERS_SHOWN = 15


@allow(PLANNERS)
def plans(request: Request) -> HttpResponse:
    counted = Plan.objects.order_by("-pk").annotate(
        total=Count("items__inspection"),
        closed=Count("items__inspection", filter=Q(items__inspection__closed_at__isnull=False)),
        overdue=Count("items__inspection", filter=Q(items__inspection__in=Inspection.objects.overdue())),
    )
    return render(request, "analysis/plans/plans.html", {"page": paged(request, counted)})


@allow(MANAGERS)
def plan_new(request: Request) -> HttpResponse:
    form = PlanForm(initial={"title": f"Inspections from {timezone.localdate()}"}, **posted(request))
    if form.is_valid():
        try:
            return redirect(planning.start_plan(**form.cleaned_data, filters=request.GET, user=request.user))
        except InputError as error:
            form.add_error(None, str(error))
    narrowed = any(request.GET.get(key) for key in planning.SCOPE)
    source = "the list as you filtered it" if narrowed else "the whole fleet"
    lead = f"Say how many hours you have. From {source}, Weaklink picks what saves most in that time."
    return form_page(request, form, "Make a plan", "Choose the items", lead=lead, back=reverse("inspection_list"))


@allow(PLANNERS)
def plan(request: Request, pk: int) -> HttpResponse:
    plan = get_object_or_404(Plan, pk=pk)
    context = {"plan": plan, "hours_form": HoursForm(instance=plan)}
    if plan.status == Plan.Status.FINISHED:
        context |= _chosen(plan, request.GET.get("q", "").replace("\0", "").strip())
    return render(request, "analysis/plans/plan.html", context)


def _chosen(plan: Plan, text: str) -> dict[str, Any]:
    form, items = planning.listing(plan), reports.with_details(planning.planned(plan))
    hours, gain = sum(each.item.hours for each in items), sum(each.gain for each in items)
    matching = Q(label__icontains=text) | Q(tag__iexact=text)
    others = form.items.exclude(pk__in=plan.items.values("item")).filter(matching)
    checks = [each.item for each in items if each.item.advice == Advice.SAFETY]
    waiting = Inspection.objects.open().filter(plan_item__plan=plan)
    return {
        "listing": form,
        "checks": checks,
        "check_hours": sum(item.hours for item in checks),
        "items": items,
        "hours": hours,
        "gain": gain,
        "gain_range": reports.gain_range(items),
        "covered": 0 if plan.approved_at else len(planning.covered(form) - {each.item_id for each in items}),
        "stake": sum(each.item.stake or 0 for each in items),
        "unsafe": 0 if plan.approved_at else len(set(planning.safety_checks(form)) - {each.item_id for each in items}),
        "shares_benefit": any(each.shares_benefit for each in items),
        "is_over": hours > plan.hours + 1e-6,
        "scale": max((each.item.loss_high or 0 for each in items), default=0),
        "chart": reports.curve_chart(plan, hours, gain, form.score_name, is_money=form.ranking == "loss"),
        "dropped": reports.with_details(plan.items.filter(decision=PlanItem.Decision.DROPPED)),
        "others": [] if plan.approved_at else others[:OTHERS_SHOWN],
        "text": text,
        "assign_form": AssignForm(plan),
        "is_open": waiting.exists(),
        "needs_people": waiting.filter(assigned_to=None).exists(),
    }


@allow(MANAGERS)
@require_POST
def plan_hours(request: Request, pk: int) -> HttpResponse:
    plan = get_object_or_404(Plan, pk=pk)
    with refusal_as_message(request):
        planning.set_hours(plan, **cleaned(HoursForm(request.POST)))
    return redirect(plan)


@allow(MANAGERS)
@require_POST
def plan_decide(request: Request, pk: int) -> HttpResponse:
    plan = get_object_or_404(Plan, pk=pk)
    with refusal_as_message(request):
        planning.decide(plan, **cleaned(DecisionForm(request.POST)), user=request.user)
    return redirect(plan)


@allow(MANAGERS)
@require_POST
def plan_approve(request: Request, pk: int) -> HttpResponse:
    plan = get_object_or_404(Plan, pk=pk)
    with refusal_as_message(request):
        planning.approve(plan, request.user, request.POST.get("seen"))
        messages.success(request, "The plan is approved. Now assign its items.")
    return redirect(plan)


@allow(MANAGERS)
@require_POST
def plan_assign(request: Request, pk: int) -> HttpResponse:
    plan = get_object_or_404(Plan, pk=pk)
    with refusal_as_message(request):
        closing.assign(**cleaned(AssignForm(plan, data=request.POST)), user=request.user)
    return redirect(plan)


@allow(MANAGERS)
@require_POST
def plan_cancel(request: Request, pk: int) -> HttpResponse:
    plan = get_object_or_404(Plan, pk=pk)
    plan.cancel()
    return redirect(plan)


@allow(MANAGERS)
@require_POST
def plan_discard(request: Request, pk: int) -> HttpResponse:
    with refusal_as_message(request):
        planning.discard(get_object_or_404(Plan, pk=pk))
    return redirect("plans")


@allow(PLANNERS)
def plan_export(request: Request, pk: int, extension: str) -> HttpResponse:
    plan = get_object_or_404(Plan, pk=pk, status=Plan.Status.FINISHED)
    write = {"xlsx": reports.plan_workbook, "csv": reports.plan_csv}.get(extension)
    if write is None:
        raise Http404
    return download(write(plan), plan.title, extension)
