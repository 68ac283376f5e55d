"""Plans, their items, and the inspections that carry them out."""

from datetime import UTC
from typing import Any

from django.db.models import Prefetch
from django_filters import rest_framework as filters
from drf_spectacular.utils import extend_schema
from rest_framework import exceptions, serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from analysis.models import Inspection, Item, Plan, PlanItem, Run, Schedule
from analysis.plans import closing, planning
from equipment.common.access import EVERYONE, MANAGERS, PLANNERS, may
from equipment.models import User
from fta_site.api.errors import NO_FIELD, about, refusal
from fta_site.api.runs import ItemSerializer, ScopeSerializer
from fta_site.api.serializing import Id, JobSerializer, Moment, Plain, Stored, username
from fta_site.api.views import Resource


class PlanSerializer(JobSerializer):
    class Meta:
        model = Plan
        fields = read_only_fields = [
            *JobSerializer.FIELDS,
            *("title", "hours", "runs", "scope", "approver", "approved_at", "digest"),
        ]


class NewPlanSerializer(Stored):
    filters = ScopeSerializer(required=False, help_text="As on the inspection list. Without them, the whole fleet.")

    class Meta:
        model = Plan
        fields = ["title", "hours", "filters"]


class HoursSerializer(Stored):
    class Meta:
        model = Plan
        fields = ["hours"]


class DecisionSerializer(Plain):
    items = serializers.ListField(
        child=Id(queryset=Item.objects.all()), min_length=1, max_length=1000, help_text="Ids from the inspection list."
    )
    decision = serializers.ChoiceField(PlanItem.Decision.values, help_text="`chosen` hands them back to Weaklink.")
    reason = serializers.CharField(max_length=500, allow_blank=True, default="")


class ApprovalSerializer(Plain):
    seen = Moment(required=False, help_text="The plan's `finished_at` as you read it. A later change is refused.")


class PlanFilter(filters.FilterSet):
    approved = filters.BooleanFilter("approved_at", "isnull", exclude=True)

    class Meta:
        model = Plan
        fields = ["status"]


class Plans(Resource):
    """The inspection list cut to a budget of hours. A worker chooses the items, and approval freezes them."""

    readers, writers = PLANNERS, MANAGERS
    queryset = Plan.objects.select_related("created_by").prefetch_related(Prefetch("runs", Run.objects.only("pk")))
    serializer_class, filterset_class = PlanSerializer, PlanFilter

    @extend_schema(request=NewPlanSerializer, responses={202: PlanSerializer})
    def create(self, request: Request) -> Response:
        """Start a draft on the newest runs."""
        given = self.given(NewPlanSerializer)
        with about("filters" if given.get("filters") else NO_FIELD):
            plan = planning.start_plan(given["title"], given["hours"], given.get("filters", {}), request.user)
        return self.shown(plan.pk, 202)

    @extend_schema(request=HoursSerializer, responses={202: PlanSerializer})
    def partial_update(self, request: Request, pk: str) -> Response:
        """Change a draft's hours, and choose again."""
        planning.set_hours(plan := self.get_object(), **self.given(HoursSerializer))
        return self.shown(plan.pk, 202)

    def destroy(self, request: Request, pk: str) -> Response:
        """Discard a draft."""
        planning.discard(self.get_object())
        return Response(status=204)

    @extend_schema(request=DecisionSerializer, responses={202: PlanSerializer})
    @action(["post"], detail=True)
    def decide(self, request: Request, pk: str) -> Response:
        """Add, pin or drop items, with a reason. The rest are fitted to the hours that are left."""
        planning.decide(plan := self.get_object(), **self.given(DecisionSerializer), user=request.user)
        return self.shown(plan.pk, 202)

    @extend_schema(request=ApprovalSerializer)
    @action(["post"], detail=True)
    def approve(self, request: Request, pk: str) -> Response:
        """Freeze the plan, and make an inspection of each item."""
        plan, seen = self.get_object(), self.given(ApprovalSerializer).get("seen")
        planning.approve(plan, request.user, seen.astimezone(UTC).isoformat() if seen else None)
        return self.shown(plan.pk)

    @extend_schema(request=None)
    @action(["post"], detail=True)
    def cancel(self, request: Request, pk: str) -> Response:
        """Stop the choosing."""
        return self.cancelled()


class PlanItemSerializer(Stored):
    item = ItemSerializer()

    class Meta:
        model = PlanItem
        fields = ["id", "plan", "position", "decision", "reason", "decider", "gain", "item"]


class PlanItemFilter(filters.FilterSet):
    dropped = filters.BooleanFilter(method="is_dropped")

    class Meta:
        model = PlanItem
        fields = ["plan", "decision"]

    def is_dropped(self, items: Any, name: str, wanted: bool) -> Any:
        return (items.filter if wanted else items.exclude)(decision=PlanItem.Decision.DROPPED)


class PlanItems(Resource):
    """The items of plans, in order. Dropped ones are listed too, with their reasons."""

    readers = PLANNERS
    queryset = PlanItem.objects.select_related("item").order_by("plan", "position", "pk")
    serializer_class, filterset_class = PlanItemSerializer, PlanItemFilter


class InspectionSerializer(Stored):
    plan = serializers.IntegerField(source="plan_item.plan_id", allow_null=True)
    schedule = serializers.IntegerField(source="scheduled.schedule_id", allow_null=True)
    asset = serializers.IntegerField(source="asset_id")
    tag = serializers.CharField(source="asset.tag")
    location = serializers.CharField(source="asset.location")
    event = serializers.IntegerField(source="event_id")
    label = serializers.CharField(source="event.label")
    assigned_to = username("assigned_to")
    overdue = serializers.BooleanField(source="is_overdue")

    class Meta:
        model = Inspection
        fields = [
            *("id", "plan", "plan_item", "asset", "tag", "location", "event", "label", "task", "hours"),
            *("assigned_to", "due", "overdue", "outcome", "closed_at", "record"),
            *("schedule", "scheduled", "week", "is_replacement"),
        ]


class AssignmentSerializer(Plain):
    to = serializers.SlugRelatedField("username", queryset=User.objects.filter(is_active=True))
    due = serializers.DateField()


class FindingSerializer(Plain):
    outcome = serializers.ChoiceField(Inspection.Outcome.values, help_text="Only a manager may call one off.")
    note = serializers.CharField(max_length=5000, allow_blank=True, default="")
    repaired = serializers.BooleanField(default=True, help_text="False leaves a fault that was found open.")
    found_by_inspection = serializers.BooleanField(default=True, help_text="False if it had caused a breakdown.")


class InspectionFilter(filters.FilterSet):
    plan = filters.ModelChoiceFilter("plan_item__plan", queryset=Plan.objects.all())
    schedule = filters.ModelChoiceFilter("scheduled__schedule", queryset=Schedule.objects.all())
    assigned_to = filters.CharFilter("assigned_to__username")
    open = filters.BooleanFilter("closed_at", "isnull")
    due_by = filters.DateFilter("due", "lte")

    class Meta:
        model = Inspection
        fields = ["outcome"]


class Inspections(Resource):
    """The work that plans and schedules have raised, the soonest due first. A technician sees only their own."""

    readers = writers = EVERYONE
    queryset = Inspection.objects.select_related("plan_item", "scheduled", "asset", "event", "assigned_to")
    serializer_class, filterset_class = InspectionSerializer, InspectionFilter

    def filter_queryset(self, queryset: Any) -> Any:
        found, user = super().filter_queryset(queryset), self.request.user
        return found if may(user, PLANNERS) else found.filter(assigned_to=user)

    @extend_schema(request=AssignmentSerializer)
    @action(["post"], detail=True, writers=MANAGERS)
    def assign(self, request: Request, pk: str) -> Response:
        """Give an open inspection to an account, by its username."""
        inspection, given = self.get_object(), self.given(AssignmentSerializer)
        if inspection.outcome:
            raise refusal(NO_FIELD, "This inspection is closed already.")
        closing.assign(Inspection.objects.filter(pk=inspection.pk), **given, user=request.user)
        return self.shown(inspection.pk)

    @extend_schema(request=FindingSerializer)
    @action(["post"], detail=True)
    def close(self, request: Request, pk: str) -> Response:
        """Say what was found. That makes the record which the next run uses. Sending it again makes no second one."""
        inspection, given = self.get_object(), self.given(FindingSerializer)
        if given["outcome"] == Inspection.Outcome.CALLED_OFF and not closing.may_call_off(request.user):
            raise exceptions.PermissionDenied("Only a manager may call an inspection off.")
        with about("outcome"):
            closing.close(inspection, **given, user=request.user)
        return self.shown(inspection.pk)
