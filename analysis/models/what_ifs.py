"""A trial of one change on a run's snapshot."""

from django.db import models
from django.urls import reverse
from django.utils.module_loading import import_string

from analysis.models.runs import Run
from equipment.models import Asset, BasicEvent, Job


class WhatIf(Job):
    """With an `asset`, the part is renewed on it. Otherwise the event is known to lie between `low` and `high`."""

    run = models.ForeignKey(Run, models.PROTECT, related_name="what_ifs")
    event = models.ForeignKey(BasicEvent, models.PROTECT, editable=False, related_name="+")
    asset = models.ForeignKey(Asset, models.CASCADE, null=True, related_name="+")
    low = models.FloatField(null=True)
    high = models.FloatField(null=True)
    result = models.JSONField(default=dict)

    class Meta:
        verbose_name = "what-if"

    def __str__(self) -> str:
        change = f"were renewed on {self.asset}" if self.asset_id else "were known better"
        return f"What if “{self.event}” {change}"

    def get_absolute_url(self) -> str:
        return reverse("what_if", args=[self.pk])

    def perform(self) -> None:
        import_string("analysis.comparisons.comparing.try_change")(self)
