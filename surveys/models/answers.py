"""What the experts said, and the engineer's decisions to use comparisons that fail the consistency check."""

from django.conf import settings
from django.db import models
from simple_history.models import HistoricalRecords

from equipment.models import EquipmentType
from equipment.models.types import RunInput
from surveys.models.experts import Expert
from surveys.models.surveys import Invitation, Question


class Answer(models.Model):
    """One expert's answer to one question in one round. Write it through `surveys.answers.saving.save`."""

    class Route(models.TextChoices):
        LINK = "link", "By the expert's link"
        ENGINEER = "engineer", "Entered by an engineer"
        WORKBOOK = "workbook", "Imported from a workbook"

    invitation = models.ForeignKey(Invitation, models.PROTECT, related_name="answers")
    question = models.ForeignKey(Question, models.PROTECT, related_name="answers")
    round = models.PositiveSmallIntegerField()
    unknown = models.BooleanField("does not know", default=False)
    low = models.FloatField(null=True, blank=True)  # a probability over the survey's mission, hours or money
    high = models.FloatField(null=True, blank=True)
    confidence = models.FloatField(null=True, blank=True)
    typed = models.JSONField(default=dict, blank=True)  # the interval in the expert's own words: low, high, unit
    ratio = models.FloatField(null=True, blank=True)  # the question's first over its second
    shares = models.JSONField(default=list, blank=True)  # of the gate's degrees
    reason = models.TextField(blank=True)
    route = models.CharField(max_length=10, choices=Route, default=Route.LINK)
    entered_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, blank=True, related_name="+")
    saved_at = models.DateTimeField()
    history = HistoricalRecords(excluded_fields=["typed", "saved_at"])

    class Meta:
        ordering = ["saved_at", "pk"]
        constraints = [
            models.UniqueConstraint(fields=["invitation", "question", "round"], name="one_answer_to_a_round")
        ]

    def __str__(self) -> str:
        return f"{self.invitation.expert}, {self.question}"


class ConsistencyOverride(RunInput):
    """An expert's comparisons under one gate are to count although they are inconsistent."""

    type = models.ForeignKey(EquipmentType, models.PROTECT, related_name="+")
    expert = models.ForeignKey(Expert, models.PROTECT, related_name="+")
    gate = models.CharField(max_length=255)  # the node's id
    reason = models.TextField(max_length=2000)
    history = HistoricalRecords(table_name="surveys_historicaladmission")

    class Meta:
        db_table = "surveys_admission"
        verbose_name = "use of inconsistent comparisons"
        constraints = [models.UniqueConstraint(fields=["type", "expert", "gate"], name="one_admission_to_a_matrix")]

    def __str__(self) -> str:
        return f"{self.expert}, {self.type}"
