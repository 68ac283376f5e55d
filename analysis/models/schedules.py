"""A maintenance schedule, its repeating tasks, what people decided of them, and its time in force."""

import json
from functools import cached_property

from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils.module_loading import import_string
from simple_history.models import HistoricalRecords

from analysis.methods.results.schedules import Summary
from analysis.models.runs import Run
from equipment.common.formatting import figure
from equipment.models import Asset, BasicEvent, Job
from equipment.models.frozen import Frozen, FrozenQuerySet
from equipment.models.types import between


class ScheduleQuerySet(FrozenQuerySet):
    def in_force(self) -> "ScheduleQuerySet":
        return self.filter(term__isnull=False, term__ended_at=None)

    def for_people(self) -> "ScheduleQuerySet":
        """Without the proposals that have nothing new to say."""
        is_new = ~models.Q(changes=models.F("dismissed")) & ~models.Q(changes="")
        return self.filter(models.Q(proposed_for=None) | is_new | models.Q(status=Job.Status.FAILED))


class Schedule(Frozen, Job):
    """Repeating tasks within so many hours a week. The job is drawing it up; once approved, it never changes."""

    frozen_when = models.Q(approved_at__isnull=False)

    title = models.CharField(max_length=200)
    hours = models.FloatField("hours a week", validators=between(0.1, 100_000))
    runs = models.ManyToManyField(Run, related_name="schedules", editable=False)
    summary_text = models.TextField(default="{}", editable=False)
    proposed_for = models.OneToOneField("self", models.PROTECT, null=True, editable=False, related_name="proposal")
    # Digests of how it differs from the schedule in force, and of the differences that a manager turned down.
    changes = models.CharField(max_length=64, blank=True, editable=False)
    dismissed = models.CharField(max_length=64, blank=True, editable=False)
    approved_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, editable=False, related_name="+"
    )
    approver = models.CharField(max_length=320, blank=True, editable=False)
    approved_at = models.DateTimeField(null=True, editable=False)
    digest = models.CharField(max_length=64, blank=True, editable=False)
    digest_version = models.PositiveSmallIntegerField(default=1, editable=False)

    objects = ScheduleQuerySet.as_manager()  # type: ignore[misc]

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.title

    def get_absolute_url(self) -> str:
        return reverse("schedule", args=[self.pk])

    def perform(self) -> None:
        import_string("analysis.schedules.drawing_up.draw_up")(self)

    @cached_property
    def summary(self) -> Summary:
        return json.loads(self.summary_text)

    @property
    def state(self) -> str:
        if self.approved_at:
            return "ended" if self.term.ended_at else "in force"
        return "proposal" if self.proposed_for_id else "draft"


class Action(models.TextChoices):
    INSPECT = "inspect"
    REPLACE = "replace"
    NOTHING = "nothing"


def in_words(action: str, weeks: float | None) -> str:
    """Such as "Inspect every 4 weeks", "Replace at 30 weeks old" or "No task"."""
    if action == Action.NOTHING or weeks is None:
        return "No task"
    count = figure(weeks, 2) if weeks < 10 else f"{weeks:,.0f}"
    if action == Action.REPLACE:
        return f"Replace at {count} week{'s' * (count != '1')} old"
    return "Inspect every week" if count == "1" else f"Inspect every {count} weeks"


class ScheduledTask(Frozen):
    """One thing to do to one part of one asset, again and again."""

    frozen_when = models.Q(schedule__approved_at__isnull=False)

    class Basis(models.TextChoices):
        PAYS = "pays"
        SAFETY = "safety"
        LIMIT = "limit"
        PINNED = "pinned"
        OVERRULED = "overruled"

    schedule = models.ForeignKey(Schedule, models.CASCADE, related_name="tasks", db_index=False)
    asset = models.ForeignKey(Asset, models.PROTECT, related_name="+")
    event = models.ForeignKey(BasicEvent, models.PROTECT, related_name="+")
    tag = models.CharField(max_length=100)
    action = models.CharField(max_length=10, choices=Action.choices[:2])
    weeks = models.PositiveIntegerField()  # between inspections, or the age at which to replace
    hours_of_use = models.FloatField()  # in that many weeks
    first_due = models.DateField()  # a Monday
    phase = models.PositiveIntegerField()  # an inspection falls in the weeks whose number leaves this remainder
    task = models.TextField(blank=True)
    hours = models.FloatField()
    saving = models.FloatField()  # a year, against dropping this task alone
    basis = models.CharField(max_length=10, choices=Basis)

    class Meta:
        ordering = ["schedule", "tag", "asset_id", "weeks", "pk"]
        constraints = [
            models.UniqueConstraint(fields=["schedule", "event", "asset", "action"], name="a_task_once_in_a_schedule")
        ]

    def __str__(self) -> str:
        return f"{self.event} on {self.tag}"

    @property
    def words(self) -> str:
        return in_words(self.action, self.weeks)


class Ruling(Frozen):
    """A person's decision on one fault, on one asset or on all."""

    frozen_when = models.Q(schedule__approved_at__isnull=False)

    schedule = models.ForeignKey(Schedule, models.CASCADE, related_name="rulings")
    event = models.ForeignKey(BasicEvent, models.PROTECT, related_name="+")
    asset = models.ForeignKey(Asset, models.PROTECT, null=True, related_name="+")
    action = models.CharField(max_length=10, choices=Action)
    weeks = models.PositiveIntegerField(null=True)
    is_pin = models.BooleanField(default=False)  # it keeps what Weaklink chose
    reason = models.TextField()
    decider = models.CharField(max_length=320)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{self.event}: {self.reason}"


class Term(models.Model):
    """An approved schedule's time in force: all that still changes about it."""

    schedule = models.OneToOneField(Schedule, models.PROTECT, editable=False)
    assigned_to = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+", verbose_name="its inspections go to"
    )
    raised_until = models.DateField(editable=False)  # the Monday of the last week whose inspections were raised
    ended_at = models.DateTimeField(null=True, editable=False)
    history = HistoricalRecords(excluded_fields=["raised_until"])

    class Meta:
        verbose_name = "schedule in force"

    def __str__(self) -> str:
        return str(self.schedule)

    def get_absolute_url(self) -> str:
        return self.schedule.get_absolute_url()
