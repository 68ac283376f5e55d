"""An inspection plan, its items, and the inspections that carry them out."""

from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.module_loading import import_string
from simple_history.models import HistoricalRecords

from analysis.models.runs import Item, Run
from analysis.models.schedules import Schedule, ScheduledTask
from equipment.models import Asset, BasicEvent, Job, Record
from equipment.models.frozen import Frozen
from equipment.models.types import between


class Plan(Frozen, Job):
    """A list cut to a budget. The job is the choosing of its items; once approved, it never changes."""

    frozen_when = models.Q(approved_at__isnull=False)

    title = models.CharField(max_length=200)
    hours = models.FloatField("hours at hand", validators=between(0.1, 5000))
    runs = models.ManyToManyField(Run, related_name="plans", editable=False)
    scope = models.TextField(blank=True, editable=False)  # the list's filters, as a query string
    curve = models.TextField(default="[]", editable=False)  # JSON pairs of hours and loss avoided
    approved_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, editable=False, related_name="+"
    )
    approver = models.CharField(max_length=320, blank=True, editable=False)
    approved_at = models.DateTimeField(null=True, editable=False)
    digest = models.CharField(max_length=64, blank=True, editable=False)
    digest_version = models.PositiveSmallIntegerField(default=1, editable=False)

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.title

    def get_absolute_url(self) -> str:
        return reverse("plan", args=[self.pk])

    def perform(self) -> None:
        import_string("analysis.plans.choosing.choose")(self)


class PlanItem(Frozen):
    frozen_when = models.Q(plan__approved_at__isnull=False)

    class Decision(models.TextChoices):
        CHOSEN = "chosen"  # by Weaklink, and open to being chosen again; the others are a person's
        ADDED = "added"
        PINNED = "pinned"
        DROPPED = "dropped"

    plan = models.ForeignKey(Plan, models.CASCADE, related_name="items")
    item = models.ForeignKey(Item, models.PROTECT, related_name="+")
    position = models.PositiveIntegerField(default=0)
    decision = models.CharField(max_length=10, choices=Decision, default=Decision.CHOSEN)
    reason = models.TextField(blank=True)
    decider = models.CharField(max_length=320, blank=True)
    gain = models.FloatField(default=0)  # on top of the items before it

    class Meta:
        ordering = ["position", "pk"]
        constraints = [models.UniqueConstraint(fields=["plan", "item"], name="an_item_once_in_a_plan")]

    def __str__(self) -> str:
        return str(self.item)

    @property
    def shares_benefit(self) -> bool:
        """Whether the items before it take a notable part of the loss that it would avoid alone."""
        return self.gain < 0.9 * (self.item.loss or 0)


class InspectionQuerySet(models.QuerySet):
    def open(self) -> "InspectionQuerySet":
        return self.filter(outcome="")

    def overdue(self) -> "InspectionQuerySet":
        return self.open().filter(due__lt=timezone.localdate())


class Inspection(models.Model):
    """One look for one fault on one asset, raised by an approved plan or schedule."""

    class Outcome(models.TextChoices):
        GOOD = "good"
        DEGRADED = "degraded"
        FAILED = "failed"
        CALLED_OFF = "called_off", "Called off"

    plan_item = models.OneToOneField(PlanItem, models.PROTECT, null=True, editable=False)
    scheduled = models.ForeignKey(ScheduledTask, models.PROTECT, null=True, editable=False, related_name="inspections")
    week = models.DateField(null=True, editable=False)  # the Monday for which a schedule raised it
    is_replacement = models.BooleanField(default=False, editable=False)  # the part is replaced whatever is found
    asset = models.ForeignKey(Asset, models.PROTECT, editable=False, related_name="inspections")
    event = models.ForeignKey(BasicEvent, models.PROTECT, editable=False, related_name="inspections")
    task = models.TextField(blank=True, editable=False)
    hours = models.FloatField(editable=False)
    assigned_to = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="inspections")
    due = models.DateField(null=True)
    outcome = models.CharField(max_length=10, choices=Outcome, blank=True)
    closed_at = models.DateTimeField(null=True, editable=False)
    record = models.OneToOneField(Record, models.PROTECT, null=True, editable=False, related_name="inspection")
    history = HistoricalRecords(
        excluded_fields=[
            "record",
            "closed_at",
            "asset",
            "event",
            "task",
            "hours",
            "scheduled",
            "week",
            "is_replacement",
        ]
    )

    objects = InspectionQuerySet.as_manager()

    class Meta:
        ordering = [models.F("due").asc(nulls_last=True), "pk"]
        constraints = [
            models.UniqueConstraint(fields=["week", "asset", "event", "is_replacement"], name="raised_once_in_a_week")
        ]

    def __str__(self) -> str:
        return f"{self.event} on {self.asset}"

    def get_absolute_url(self) -> str:
        return reverse("inspection", args=[self.pk])

    @property
    def origin(self) -> Plan | Schedule | None:
        """What raised it."""
        if self.scheduled:
            return self.scheduled.schedule
        return self.plan_item.plan if self.plan_item else None

    @property
    def is_overdue(self) -> bool:
        return not self.outcome and self.due is not None and self.due < timezone.localdate()
