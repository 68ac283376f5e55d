"""Work that is done in the background. Every change of status is a conditional UPDATE, so only one can win."""

from typing import Any

from django.conf import settings
from django.db import models
from django.utils import timezone


class JobStoppedError(Exception):
    """The job is no longer running: it was cancelled, or given up for lost."""


class Job(models.Model):
    """A subclass implements `perform`, and is started with `equipment.jobs.enqueue`."""

    class Status(models.TextChoices):
        NEW = "new"
        QUEUED = "queued"
        RUNNING = "running"
        FINISHED = "finished"
        FAILED = "failed"
        CANCELLED = "cancelled"

    status = models.CharField(max_length=10, choices=Status, default=Status.NEW, editable=False)
    progress = models.FloatField(default=0, editable=False)
    step = models.CharField(max_length=200, blank=True, editable=False)
    error = models.TextField(blank=True, editable=False)
    created_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, editable=False, related_name="+"
    )
    created_at = models.DateTimeField(default=timezone.now, editable=False)
    started_at = models.DateTimeField(null=True, editable=False)
    heartbeat_at = models.DateTimeField(null=True, editable=False)
    finished_at = models.DateTimeField(null=True, editable=False)

    class Meta:
        abstract = True

    def perform(self) -> None:
        """Do the work, and call `finish` inside the transaction that stores it. An InputError fails the job."""
        raise NotImplementedError

    @property
    def is_active(self) -> bool:
        return self.status in (self.Status.QUEUED, self.Status.RUNNING)

    def move(self, sources: list[str], **values: Any) -> bool:
        """Set these values if the stored status is one of `sources`, and say whether it was."""
        moved = type(self)._default_manager.filter(pk=self.pk, status__in=sources).update(**values) == 1
        if moved:
            for name, value in values.items():
                setattr(self, name, value)
        return moved

    def report(self, progress: float, step: str) -> None:
        """Tell the page how far the work is, from 0 to 1."""
        if not self.move([self.Status.RUNNING], progress=progress, step=step):
            raise JobStoppedError

    def finish(self, **values: Any) -> None:
        """Raises, and so rolls back the transaction around it, if the job was stopped meanwhile."""
        values = {"finished_at": timezone.now(), **values}
        if not self.move([self.Status.RUNNING], status=self.Status.FINISHED, progress=1, step="", **values):
            raise JobStoppedError

    def fail(self, reason: str) -> bool:
        return self._end(self.Status.FAILED, reason)

    def cancel(self) -> bool:
        return self._end(self.Status.CANCELLED, "")

    def _end(self, status: str, reason: str) -> bool:
        active: list[str] = [self.Status.QUEUED, self.Status.RUNNING]
        return self.move(active, status=status, error=reason, finished_at=timezone.now())
