"""A run, its ranked items, and the head of the chain of digests."""

import json
from collections.abc import Iterable
from functools import cached_property
from typing import Any

from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.module_loading import import_string

from analysis.methods.results import Result
from analysis.methods.snapshot import Snapshot
from analysis.methods.snapshot_format import read_snapshot
from analysis.models.storage import Piece
from analysis.storage.parts import ITEMS, RESULT, SNAPSHOT, ArchivedError, read_part
from analysis.storage.texts import unpack_text
from analysis.storage.unpacking import unpacked
from equipment.common.formatting import odds_span, plural, yearly_span
from equipment.models import Asset, BasicEvent, EquipmentType, Job, Revision
from equipment.models.frozen import Frozen, FrozenQuerySet
from equipment.trees import Tree
from equipment.trees.formats.json_format import from_document

FRESH_DAYS = 7


class RunQuerySet(FrozenQuerySet):
    def light(self) -> "RunQuerySet":
        """With their types, as lists show them. A run's content is read only when it is asked for."""
        return self.select_related("type")

    def finished(self) -> "RunQuerySet":
        return self.filter(status=Job.Status.FINISHED)

    def at_hand(self) -> "RunQuerySet":
        """The finished runs that have not been moved to an archive."""
        return self.finished().filter(archived_in="")

    def current(self) -> "RunQuerySet":
        """Each equipment type's newest finished run."""
        newest = Run.objects.finished().order_by().values("type").annotate(newest=models.Max("sequence"))
        return self.filter(sequence__in=newest.values("newest"), type__out_of_sight=False)


class Run(Frozen, Job):
    """One analysis of one equipment type: its whole input, its results, and a digest chained to the run before."""

    frozen_when = models.Q(status=Job.Status.FINISHED)

    type = models.ForeignKey(EquipmentType, models.PROTECT, related_name="runs")
    requested_by = models.CharField(max_length=320)  # as text, so that it outlives a change of name
    revision = models.ForeignKey(Revision, models.PROTECT, null=True, related_name="runs")
    state = models.UUIDField(null=True)  # the type's, when the snapshot was taken
    # Text and not JSON columns: PostgreSQL would rewrite the numbers and the order of keys that the digest covers.
    summary_text = models.TextField(blank=True)  # the little that lists need
    versions = models.TextField(blank=True)
    sequence = models.PositiveIntegerField(null=True, unique=True)
    previous_digest = models.CharField(max_length=64, blank=True)
    digest = models.CharField(max_length=64, blank=True)
    digest_version = models.PositiveSmallIntegerField(default=1)
    archived_in = models.CharField(max_length=255, blank=True)  # the name of the file that holds its content

    objects = RunQuerySet.as_manager()  # type: ignore[misc]

    class Meta:
        ordering = ["-pk"]
        indexes = [models.Index(fields=["status", "type", "sequence"], name="newest_run_of_a_type")]

    def __str__(self) -> str:
        return f"Run {self.pk}"

    @property
    def title(self) -> str:
        """Its name on a page. Commands, logs and files call it a run."""
        return f"Analysis {self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("run", args=[self.pk])

    def perform(self) -> None:
        import_string("analysis.runs.computing.compute")(self)  # by name, as that module needs this one

    @property
    def items(self) -> models.QuerySet["Item"]:
        return Item.objects.of([self])

    @property
    def snapshot_text(self) -> str:
        return self._text(SNAPSHOT)

    @property
    def result_text(self) -> str:
        return self._text(RESULT)

    def _text(self, part: str) -> str:
        if self.archived_in:
            raise ArchivedError(self)
        return unpack_text(read_part(self, part))

    @cached_property
    def snapshot(self) -> Snapshot:
        return read_snapshot(self.snapshot_text)

    @cached_property
    def result(self) -> Result:
        return json.loads(self.result_text or "{}")

    @cached_property
    def summary(self) -> dict[str, Any]:
        return json.loads(self.summary_text or "{}")

    @cached_property
    def tree(self) -> Tree:
        """The tree that the methods solved: every event has the value of a typical asset."""
        return from_document(self.result["tree"])

    @property
    def breakdowns(self) -> str:
        """How often a typical asset breaks down, in words. It is empty where that is not known."""
        if a_year := self.summary.get("breakdowns_a_year"):
            return yearly_span(*a_year)
        top = self.summary.get("top")
        return f"{odds_span(*top)} {plural(self.summary['mission'])}" if top else ""

    @property
    def is_out_of_date(self) -> bool:
        """Its inputs have changed, or its parts have aged."""
        return self.inputs_changed or self.age_days > FRESH_DAYS

    @property
    def inputs_changed(self) -> bool:
        return self.status == self.Status.FINISHED and self.state != self.type.state

    @property
    def age_days(self) -> int:
        is_finished = self.status == self.Status.FINISHED
        return (timezone.localdate() - timezone.localdate(self.finished_at)).days if is_finished else 0

    @property
    def loss_is_stake(self) -> bool:
        """The first release credited one inspection with every failure of the horizon."""
        return self.status == self.Status.FINISHED and self.digest_version == 1


class ItemQuerySet(FrozenQuerySet):
    def of(self, runs: Iterable[Run]) -> "ItemQuerySet":
        """The items of any runs. Call it first, as `Item.objects.of(runs)`, and then filter as usual.

        The table itself holds only the items of each type's two newest runs, and of runs that something rests on.
        """
        pks = [run.pk for run in runs]
        is_packed = models.Exists(Piece.objects.filter(run=models.OuterRef("pk"), part=ITEMS))
        stored = list(Run.objects.filter(pk__in=pks).annotate(is_packed=is_packed).only("archived_in"))
        for run in stored:
            if run.archived_in:
                raise ArchivedError(run)
        items = unpacked(self, stored) if any(run.is_packed for run in stored) else self
        return items.filter(run__in=pks)  # type: ignore[return-value]


class Item(Frozen):
    """A line of a run's inspection list: one basic event on one asset. Its fields are `decisions.lines.Line`'s."""

    run = models.ForeignKey(Run, models.PROTECT, related_name="+", db_index=False)
    asset = models.ForeignKey(Asset, models.PROTECT, related_name="+")
    event = models.ForeignKey(BasicEvent, models.PROTECT, related_name="+")
    rank = models.PositiveIntegerField()
    tag = models.CharField(max_length=100)
    location = models.CharField(max_length=200, blank=True)
    name = models.CharField(max_length=255)
    label = models.TextField()
    task = models.TextField(blank=True)
    hours = models.FloatField()
    hidden = models.BooleanField()
    source = models.CharField(max_length=10)
    failures = models.PositiveIntegerField()
    probability_low = models.FloatField(null=True)
    probability = models.FloatField(null=True)
    probability_high = models.FloatField(null=True)
    loss_low = models.FloatField(null=True)
    loss = models.FloatField(null=True)
    loss_high = models.FloatField(null=True)
    criticality_low = models.FloatField(null=True)
    criticality = models.FloatField(null=True)
    criticality_high = models.FloatField(null=True)
    ts = models.FloatField(null=True)
    ahp = models.FloatField(null=True)
    loss_share = models.FloatField(null=True)
    top_chance = models.FloatField(null=True)
    best_rank = models.PositiveIntegerField(null=True)
    worst_rank = models.PositiveIntegerField(null=True)
    # From digest version 2. Before it, `loss` was the amount at stake.
    stake_low = models.FloatField(null=True)
    stake = models.FloatField(null=True)
    stake_high = models.FloatField(null=True)
    advice = models.CharField(max_length=12, blank=True)
    safety = models.BooleanField(default=False)
    expected_failures = models.FloatField(null=True)
    defect_chance = models.FloatField(null=True)
    finding_saves = models.FloatField(null=True)

    objects = ItemQuerySet.as_manager()  # type: ignore[misc]

    class Meta:
        ordering = ["run", "rank"]
        constraints = [models.UniqueConstraint(fields=["run", "rank"], name="one_item_to_a_rank")]

    def __str__(self) -> str:
        return f"{self.label} on {self.tag}"


class Chain(models.Model):
    """One row: the last link of the chain of runs. Its lock keeps the chain from forking."""

    length = models.PositiveIntegerField(default=0)
    digest = models.CharField(max_length=64, blank=True)

    def __str__(self) -> str:
        return f"{self.length} runs"
