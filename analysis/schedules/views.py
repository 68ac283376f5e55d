"""The manager's pages: drawing up, changing, approving and following a schedule."""

from datetime import timedelta
from typing import Any

from django import forms
from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.db.models import Count, Sum
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.views.decorators.http import require_POST

from analysis.methods.results.schedules import Fault
from analysis.models import Inspection, Schedule
from analysis.schedules import raising, reports, scheduling
from analysis.schedules.forms import HandForm, HoursForm, RulingForm, ScheduleForm
from analysis.schedules.treatments import in_brief
from analysis.schedules.weeks import number_of, this_monday
from equipment.common.access import MANAGERS, PLANNERS, Request, allow, may
from equipment.common.errors import InputError
from equipment.common.pages import cleaned, download, form_page, paged, posted, refusal_as_message
from equipment.models import BasicEvent

SHOWN = 20  # changes
JOBS_TO_A_PAGE = 500  # so that a week prints whole


@allow(PLANNERS)
def schedules(request: Request) -> HttpResponse:
    found = Schedule.objects.for_people().select_related("term").defer("summary_text")
    return render(request, "analysis/schedules/schedules.html", {"page": paged(request, found)})


@allow(MANAGERS)
def schedule_new(request: Request) -> HttpResponse:
    form = ScheduleForm(initial={"title": f"Schedule from {timezone.localdate()}"}, **posted(request))
    if not form.fields["types"].initial:
        messages.info(request, "A schedule rests on an analysis with figures. Analyse an equipment type first.")
        return redirect("types")
    if form.is_valid():
        try:
            return redirect(scheduling.start_schedule(**form.cleaned_data, user=request.user))
        except InputError as error:
            form.add_error(None, str(error))
    lead = "Say how many hours you have each week. Weaklink picks the tasks and intervals that save most in that time."
    return form_page(request, form, "Make a schedule", "Draw it up", lead=lead, back=reverse("schedules"))


@allow(PLANNERS)
def schedule(request: Request, pk: int) -> HttpResponse:
    schedule = get_object_or_404(Schedule, pk=pk)
    context: dict[str, Any] = {"schedule": schedule, "hours_form": HoursForm(instance=schedule)}
    context["rulings"] = schedule.rulings.order_by("event").values("event", "event__label").distinct()
    if schedule.status == Schedule.Status.FINISHED:
        context |= _drawn_up(request, schedule)
    if schedule.state == "in force":
        raised = Inspection.objects.filter(scheduled__schedule=schedule)
        context |= {
            "hand_form": HandForm(instance=schedule.term),
            "proposal": Schedule.objects.for_people().filter(proposed_for=schedule).first(),
            "open": raised.open().count(),
            "overdue": raised.overdue().count(),
        }
    return render(request, "analysis/schedules/schedule.html", context)


def _faults(schedule: Schedule) -> list[Fault]:
    return [fault | {"treatments": in_brief(fault["treatments"])} for fault in schedule.summary.get("faults", ())]


def _drawn_up(request: Request, schedule: Schedule) -> dict[str, Any]:
    summary = schedule.summary
    faults = _faults(schedule)
    with_tasks = [fault for fault in faults if fault["hours_a_week"] or fault["safety"]]
    shows_all = "all" in request.GET or not with_tasks
    return {
        "summary": summary,
        "total": summary["total"],
        "extra_cost": -summary["total"]["saving"][1],
        "task_count": schedule.tasks.count(),
        "chart": reports.load_chart(schedule),
        "page": paged(request, faults if shows_all else with_tasks),
        "others": 0 if shows_all else len(faults) - len(with_tasks),
        "changes": summary["changes"][:SHOWN],
        "more_changes": len(summary["changes"][SHOWN:]),
        "runs": schedule.runs.light(),
        "replaced": [] if schedule.approved_at else scheduling.replaced_by(schedule),
    }


@allow(PLANNERS)
def schedule_fault(request: Request, pk: int, event: int) -> HttpResponse:
    """What the schedule does about one fault, and the form with which a manager decides otherwise."""
    schedule = get_object_or_404(Schedule, pk=pk)
    fault = get_object_or_404(BasicEvent, pk=event, type__in=schedule.runs.values("type"))
    form = RulingForm(fault, **posted(request))
    if form.is_bound and not may(request.user, MANAGERS):
        raise PermissionDenied
    if form.is_valid():
        try:
            scheduling.decide(schedule, fault, **form.cleaned_data, user=request.user)
            return redirect(schedule)
        except InputError as error:
            form.add_error(None, str(error))
    context = {
        "schedule": schedule,
        "event": fault,
        "fault": next((each for each in _faults(schedule) if each["event"] == event), None),
        "run": schedule.runs.light().get(type=fault.type_id),
        "page": paged(request, schedule.tasks.filter(event=fault)),
        "form": form,
    }
    return render(request, "analysis/schedules/fault.html", context)


@allow(PLANNERS)
def schedule_week(request: Request, pk: int) -> HttpResponse:
    """One week's work, machine by machine. For a schedule in force, this week's is what has been raised."""
    schedule = get_object_or_404(Schedule, pk=pk, status=Schedule.Status.FINISHED)
    try:
        ahead = forms.IntegerField(min_value=0, max_value=520).clean(request.GET.get("ahead", 0))
    except forms.ValidationError:
        raise Http404 from None
    monday = this_monday() + timedelta(weeks=ahead)
    context = {"schedule": schedule, "monday": monday, "ahead": ahead, "is_raised": schedule.approved_at and not ahead}
    if context["is_raised"]:
        raised = Inspection.objects.filter(scheduled__schedule=schedule)
        jobs: Any = (raised.open() | raised.filter(week=monday)).select_related("assigned_to")
    else:
        jobs = raising.inspections_in(schedule, range(number_of(monday), number_of(monday) + 1))
        jobs |= schedule.tasks.filter(action="replace", first_due=monday)
    in_order = jobs.select_related("asset", "event").order_by("asset__location", "asset__tag", "asset", "pk")
    context["page"] = paged(request, in_order, JOBS_TO_A_PAGE)
    context |= jobs.aggregate(time=Sum("hours"), assets=Count("asset", distinct=True))
    return render(request, "analysis/schedules/week.html", context)


@allow(MANAGERS)
@require_POST
def schedule_hours(request: Request, pk: int) -> HttpResponse:
    schedule = get_object_or_404(Schedule, pk=pk)
    with refusal_as_message(request):
        scheduling.set_hours(schedule, **cleaned(HoursForm(request.POST)))
    return redirect(schedule)


@allow(MANAGERS)
@require_POST
def schedule_approve(request: Request, pk: int) -> HttpResponse:
    schedule = get_object_or_404(Schedule, pk=pk)
    with refusal_as_message(request):
        scheduling.approve(schedule, request.user, request.POST.get("seen"))
        messages.success(request, "The schedule is in force. Each week's inspections are raised on its Monday.")
    return redirect(schedule)


@allow(MANAGERS)
@require_POST
def schedule_assign(request: Request, pk: int) -> HttpResponse:
    schedule = get_object_or_404(Schedule, pk=pk)
    with refusal_as_message(request):
        scheduling.hand_to(schedule, cleaned(HandForm(request.POST))["assigned_to"], request.user)
    return redirect(schedule)


@allow(MANAGERS)
@require_POST
def schedule_end(request: Request, pk: int) -> HttpResponse:
    schedule = get_object_or_404(Schedule, pk=pk)
    with refusal_as_message(request):
        scheduling.end(schedule, request.user)
    return redirect(schedule)


@allow(MANAGERS)
@require_POST
def schedule_cancel(request: Request, pk: int) -> HttpResponse:
    schedule = get_object_or_404(Schedule, pk=pk)
    schedule.cancel()
    return redirect(schedule)


@allow(MANAGERS)
@require_POST
def schedule_discard(request: Request, pk: int) -> HttpResponse:
    with refusal_as_message(request):
        scheduling.discard(get_object_or_404(Schedule, pk=pk))
    return redirect("schedules")


@allow(PLANNERS)
def schedule_export(request: Request, pk: int, extension: str) -> HttpResponse:
    schedule = get_object_or_404(Schedule, pk=pk, status=Schedule.Status.FINISHED)
    if extension not in reports.WRITERS:
        raise Http404
    return download(reports.WRITERS[extension](schedule), schedule.title, extension)
