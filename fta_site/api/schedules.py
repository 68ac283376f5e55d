"""Maintenance schedules and their repeating tasks."""

from datetime import UTC
from typing import Any

from django.db.models import Prefetch
from django.http import HttpResponse
from django_filters import rest_framework as filters
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from analysis.methods.results.schedules import Summary
from analysis.models import Run, Schedule, ScheduledTask
from analysis.schedules import reports, scheduling
from equipment.common.access import MANAGERS, PLANNERS
from equipment.common.pages import download
from equipment.models import Asset, BasicEvent, EquipmentType, User
from fta_site.api.errors import NO_FIELD, ConflictError, about
from fta_site.api.plans import ApprovalSerializer
from fta_site.api.serializing import Id, JobSerializer, Plain, Stored, username
from fta_site.api.typed import schema_of
from fta_site.api.views import Resource


class ScheduleSerializer(JobSerializer):
    state = serializers.ChoiceField(["draft", "proposal", "in force", "ended"], read_only=True)
    assigned_to = username("term.assigned_to")

    class Meta:
        model = Schedule
        fields = read_only_fields = [
            *JobSerializer.FIELDS,
            *("title", "hours", "runs", "state", "proposed_for", "assigned_to", "approver", "approved_at", "digest"),
        ]


class NewScheduleSerializer(Stored):
    types = serializers.ListField(
        child=Id(queryset=EquipmentType.objects.all()), default=list, help_text="Without them, all that are analysed."
    )

    class Meta:
        model = Schedule
        fields = ["title", "hours", "types"]


class WeeklyHoursSerializer(Stored):
    class Meta:
        model = Schedule
        fields = ["hours"]


class RulingSerializer(Plain):
    event = Id(queryset=BasicEvent.objects.all())
    asset = Id(queryset=Asset.objects.all(), allow_null=True, default=None, help_text="Without it, all of the type.")
    decision = serializers.ChoiceField(scheduling.DECISIONS, help_text="`free` hands it back to Weaklink.")
    weeks = serializers.IntegerField(min_value=0, max_value=5200, required=False, help_text="The interval or the age.")
    reason = serializers.CharField(max_length=500, allow_blank=True, default="")


class HandSerializer(Plain):
    to = serializers.SlugRelatedField("username", queryset=User.objects.filter(is_active=True), allow_null=True)


class ScheduleFilter(filters.FilterSet):
    in_force = filters.BooleanFilter(method="is_in_force")

    class Meta:
        model = Schedule
        fields = ["status", "proposed_for"]

    def is_in_force(self, schedules: Any, name: str, wanted: bool) -> Any:
        return (schedules.filter if wanted else schedules.exclude)(pk__in=Schedule.objects.in_force())


class Schedules(Resource):
    """Repeating tasks within so many hours a week. A worker draws one up, and approval puts it in force."""

    readers, writers = PLANNERS, MANAGERS
    queryset = (
        Schedule.objects.select_related("created_by", "term__assigned_to")
        .prefetch_related(Prefetch("runs", Run.objects.only("pk")))
        .defer("summary_text")
    )
    serializer_class, filterset_class = ScheduleSerializer, ScheduleFilter

    def filter_queryset(self, queryset: Any) -> Any:
        return super().filter_queryset(queryset if self.detail else queryset.for_people())

    @extend_schema(request=NewScheduleSerializer, responses={202: ScheduleSerializer})
    def create(self, request: Request) -> Response:
        """Start a draft on the newest runs."""
        given = self.given(NewScheduleSerializer)
        with about("types" if given["types"] else NO_FIELD):
            return self.shown(scheduling.start_schedule(**given, user=request.user).pk, 202)

    @extend_schema(request=WeeklyHoursSerializer, responses={202: ScheduleSerializer})
    def partial_update(self, request: Request, pk: str) -> Response:
        """Change a draft's hours a week, and draw it up again."""
        schedule = self.get_object()
        scheduling.set_hours(schedule, **self.given(WeeklyHoursSerializer))
        return self.shown(schedule.pk, 202)

    def destroy(self, request: Request, pk: str) -> Response:
        """Discard a draft or a proposal."""
        scheduling.discard(self.get_object())
        return Response(status=204)

    @extend_schema(responses={200: schema_of(Summary)})
    @action(detail=True)
    def summary(self, request: Request, pk: str) -> Response:
        """The forecast now and under the schedule, and what it does about each fault and why."""
        return Response(self._finished().summary)

    @extend_schema(
        parameters=[OpenApiParameter("extension", location="path", enum=list(reports.WRITERS))],
        responses={(200, "*/*"): bytes},
    )
    @action(detail=True, url_path=f"export/(?P<extension>{'|'.join(reports.WRITERS)})")
    def export(self, request: Request, pk: str, extension: str) -> HttpResponse:
        """The RCM worksheet (`xlsx`), or the tasks for a CMMS (`csv`)."""
        schedule = self._finished()
        return download(reports.WRITERS[extension](schedule), schedule.title, extension)

    @extend_schema(request=RulingSerializer, responses={202: ScheduleSerializer})
    @action(["post"], detail=True)
    def decide(self, request: Request, pk: str) -> Response:
        """Pin or overrule what is done about a fault, with a reason. The rest is fitted to the hours that are left."""
        schedule = self.get_object()
        scheduling.decide(schedule, **self.given(RulingSerializer), user=request.user)
        return self.shown(schedule.pk, 202)

    @extend_schema(request=ApprovalSerializer)
    @action(["post"], detail=True)
    def approve(self, request: Request, pk: str) -> Response:
        """Freeze it, put it in force in place of any for the same types, and raise this week's inspections."""
        schedule, seen = self.get_object(), self.given(ApprovalSerializer).get("seen")
        scheduling.approve(schedule, request.user, seen.astimezone(UTC).isoformat() if seen else None)
        return self.shown(schedule.pk)

    @extend_schema(request=HandSerializer)
    @action(["post"], detail=True)
    def assign(self, request: Request, pk: str) -> Response:
        """Say who gets its inspections, by username, or null for whoever takes them."""
        schedule = self.get_object()
        scheduling.hand_to(schedule, self.given(HandSerializer)["to"], request.user)
        return self.shown(schedule.pk)

    @extend_schema(request=None)
    @action(["post"], detail=True)
    def end(self, request: Request, pk: str) -> Response:
        """Raise no more of its inspections."""
        schedule = self.get_object()
        scheduling.end(schedule, request.user)
        return self.shown(schedule.pk)

    @extend_schema(request=None)
    @action(["post"], detail=True)
    def cancel(self, request: Request, pk: str) -> Response:
        """Stop the drawing up."""
        return self.cancelled()

    def _finished(self) -> Schedule:
        schedule = self.get_object()
        if schedule.status != Schedule.Status.FINISHED:
            raise ConflictError("The schedule is not drawn up yet.")
        return schedule


class ScheduledTaskSerializer(Stored):
    label = serializers.CharField(source="event.label")

    class Meta:
        model = ScheduledTask
        fields = [
            *("id", "schedule", "asset", "tag", "event", "label", "action", "task", "hours"),
            *("weeks", "hours_of_use", "first_due", "saving", "basis"),
        ]


class ScheduledTaskFilter(filters.FilterSet):
    class Meta:
        model = ScheduledTask
        fields = ["schedule", "asset", "event", "action", "basis"]


class ScheduledTasks(Resource):
    """The repeating tasks of schedules, machine by machine. `weeks` is the interval, or the age at which to replace."""

    readers = PLANNERS
    queryset = ScheduledTask.objects.select_related("event")
    serializer_class, filterset_class = ScheduledTaskSerializer, ScheduledTaskFilter
