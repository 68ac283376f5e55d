"""A survey, its questions, and each expert's private link to it."""

import secrets
from functools import cached_property

from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils import timezone
from simple_history.models import HistoricalRecords

from equipment.models import BasicEvent, EquipmentType, Revision
from equipment.models.types import between
from equipment.trees import Tree
from surveys.judgment.chances import Period
from surveys.models.experts import Expert


def new_token() -> str:
    return secrets.token_hex(20)  # no dash or underscore, at which a mail program might end the link


def names_by_id(tree: Tree) -> dict[str, str]:
    return {node.id: name for nodes in (tree.gates, tree.events) for name, node in nodes.items()}


class Survey(models.Model):
    """Questions on one revision. They never change once it is made."""

    type = models.ForeignKey(EquipmentType, models.PROTECT, related_name="surveys")
    revision = models.ForeignKey(Revision, models.PROTECT, related_name="+")
    title = models.CharField(max_length=200)
    note = models.TextField("note to the experts", blank=True, max_length=5000)
    mission_hours = models.FloatField()  # as it was asked, since the type's setting can change
    hours_per_day = models.FloatField(
        "hours of use a day",
        validators=between(0.01, 24),
        help_text="Of a typical machine. It turns “once every 3 years” into a probability.",
    )
    link_days = models.PositiveSmallIntegerField("days that a link works for", default=30, validators=between(1, 366))
    round = models.PositiveSmallIntegerField(default=1)
    closed_at = models.DateTimeField(null=True, blank=True)
    created_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, blank=True, related_name="+")
    created_at = models.DateTimeField(auto_now_add=True)
    history = HistoricalRecords()

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.title

    def get_absolute_url(self) -> str:
        return reverse("survey", args=[self.pk])

    @property
    def is_open(self) -> bool:
        return self.closed_at is None

    @property
    def period(self) -> Period:
        return Period(self.mission_hours, self.hours_per_day, self.revision.tree.mission_name)

    @cached_property
    def names(self) -> dict[str, str]:
        return names_by_id(self.revision.tree)

    def label(self, node_id: str) -> str:
        return self.revision.tree.label(self.names[node_id])


class Question(models.Model):
    """Nodes are held by their ids, so that answers outlive renaming."""

    class Kind(models.TextChoices):
        INTERVAL = "interval"  # how likely `node` is, to each of `degrees`
        PAIR = "pair"  # `first` against `second`, under the gate `node`
        ROW = "row"  # which of its `degrees` the gate `node` takes when only `first` has failed, to `given`
        AMOUNT = "amount"  # a time or a cost of `node`, which `about` names

    survey = models.ForeignKey(Survey, models.CASCADE, related_name="questions")
    number = models.PositiveIntegerField()
    kind = models.CharField(max_length=10, choices=Kind)
    node = models.CharField(max_length=255)
    event = models.ForeignKey(BasicEvent, models.PROTECT, null=True, blank=True, related_name="questions")
    degrees = models.JSONField(default=list, blank=True)  # empty for an event that only works or fails
    first = models.CharField(max_length=255, blank=True)
    second = models.CharField(max_length=255, blank=True)
    about = models.CharField(max_length=20, blank=True)  # a key of `judgment.amounts.SUBJECTS`
    given = models.FloatField(null=True, blank=True)

    class Meta:
        ordering = ["number"]
        verbose_name = "survey question"
        constraints = [models.UniqueConstraint(fields=["survey", "number"], name="one_question_to_a_number")]

    def __str__(self) -> str:
        return f"question {self.number} of {self.survey}"


class Invitation(models.Model):
    survey = models.ForeignKey(Survey, models.CASCADE, related_name="invitations")
    expert = models.ForeignKey(Expert, models.PROTECT, related_name="invitations")
    # Kept as it is, so that the engineer can copy the link at any time. It stays out of the history.
    token = models.CharField(max_length=64, unique=True, default=new_token, editable=False)
    expires_at = models.DateTimeField()
    revoked = models.BooleanField(default=False)
    counted = models.BooleanField("answers count", default=True)
    sent_at = models.DateTimeField(null=True, blank=True)
    history = HistoricalRecords(excluded_fields=["token", "sent_at"])

    class Meta:
        ordering = ["pk"]
        constraints = [models.UniqueConstraint(fields=["survey", "expert"], name="one_link_to_an_expert")]

    def __str__(self) -> str:
        return f"{self.expert}, {self.survey}"

    def get_absolute_url(self) -> str:
        return reverse("invitation", args=[self.pk])

    @property
    def path(self) -> str:
        return reverse("answer", args=[self.token])

    @property
    def state(self) -> str:
        """Whether the link is "open", or else "revoked", "closed" or "expired"."""
        if self.revoked:
            return "revoked"
        if not self.survey.is_open:
            return "closed"
        return "expired" if self.expires_at <= timezone.now() else "open"
