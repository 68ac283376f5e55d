"""Work that is done in the background. Every change of status is a conditional UPDATE, so only one can win."""

from datetime import timedelta
from typing import Any

import psutil
from django.conf import settings
from django.db import models
from django.db.models.functions import Now
from django.utils import timezone

__all__ = ["Installation", "Job", "Worker"]

MOST_ATTEMPTS = 3
MISSED_BEATS = 10  # after which a worker counts as lost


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
    finished_at = models.DateTimeField(null=True, editable=False)
    # New at each attempt, so that one that was given up for lost cannot come back and store its work.
    claim = models.UUIDField(null=True, editable=False)
    claimed_by = models.UUIDField(null=True, editable=False)  # a Worker, which may be gone
    attempts = models.PositiveSmallIntegerField(default=0, editable=False)

    class Meta:
        abstract = True

    def perform(self) -> None:
        """Do the work, and call `finish` inside the transaction that stores it. An InputError fails the job."""
        raise NotImplementedError

    @property
    def is_active(self) -> bool:
        return self.status in (self.Status.QUEUED, self.Status.RUNNING)

    def move(self, sources: list[str], **values: Any) -> bool:
        """Set these values if the stored status is one of `sources`, and say whether it was.

        A running job moves only for the attempt that holds its claim.
        """
        ours = ~models.Q(status=self.Status.RUNNING) | models.Q(claim=self.claim)
        return self._update(self._row().filter(ours, status__in=sources), values)

    def report(self, progress: float, step: str) -> None:
        """Tell the page how far the work is, from 0 to 1."""
        if not self.move([self.Status.RUNNING], progress=progress, step=step[:200]):
            raise JobStoppedError

    def finish(self, **values: Any) -> None:
        """Raises, and so rolls back the transaction around it, if the job was stopped meanwhile."""
        values = {"finished_at": timezone.now(), **values}
        if not self.move([self.Status.RUNNING], status=self.Status.FINISHED, progress=1, step="", **values):
            raise JobStoppedError

    def fail(self, reason: str) -> bool:
        return self._end(self._active_row().filter(claim=self.claim), self.Status.FAILED, reason)

    def cancel(self) -> bool:
        return self._end(self._active_row(), self.Status.CANCELLED, "")

    def put_back(self, blameless: bool = False) -> bool:
        """End an interrupted attempt, and say whether the job now waits for another."""
        attempts = self.attempts - blameless
        if attempts >= MOST_ATTEMPTS:
            self.fail(f"It was interrupted {attempts} times: its process was killed, crashed or lost the database.")
            return False
        fresh = {"claim": None, "progress": 0, "step": "", "attempts": attempts}
        return self.move([self.Status.RUNNING], status=self.Status.QUEUED, **fresh)

    def _row(self) -> models.QuerySet:
        # Not the default manager: a frozen model's would raise where a job has just finished, and not lose quietly.
        return type(self)._base_manager.filter(pk=self.pk)

    def _active_row(self) -> models.QuerySet:
        return self._row().filter(status__in=[self.Status.QUEUED, self.Status.RUNNING])

    def _end(self, row: models.QuerySet, status: str, reason: str) -> bool:
        storable = reason.replace("\0", "").encode(errors="replace").decode()  # a reason may quote a broken file
        return self._update(row, {"status": status, "error": storable, "finished_at": timezone.now()})

    def _update(self, row: models.QuerySet, values: dict[str, Any]) -> bool:
        if updated := row.update(**values) == 1:
            for name, value in values.items():
                setattr(self, name, value)
        return updated

    @property
    def lacks_worker(self) -> bool:
        return self.is_active and not Worker.any_alive()


class Worker(models.Model):
    """A living cluster. A running job whose worker has no row here is lost."""

    id = models.UUIDField(primary_key=True)
    pid = models.PositiveIntegerField()
    born = models.FloatField()  # tells the process from a later one with its pid
    beats = models.PositiveBigIntegerField(default=0)
    seen_at = models.DateTimeField()  # by the database's clock, since machines' clocks differ

    def __str__(self) -> str:
        return f"Worker {self.id}"

    @classmethod
    def any_alive(cls) -> bool:
        return bool(cls.living())

    @classmethod
    def living(cls) -> list["Worker"]:
        patience = timedelta(seconds=MISSED_BEATS * settings.HEARTBEAT_SECONDS)
        workers = cls.objects.annotate(is_heard=models.Q(seen_at__gt=Now() - patience))
        # On SQLite a long import holds up every heartbeat, but there the workers are on this machine.
        return [worker for worker in workers if worker.is_heard or worker.is_running_here]

    @property
    def is_running_here(self) -> bool:
        try:
            process = psutil.Process(self.pid)
            return process.create_time() == self.born and process.status() != psutil.STATUS_ZOMBIE
        except psutil.Error:
            return False


class Installation(models.Model):
    """One row, written by the site as it starts: what workers on other machines must have in common with it."""

    key_digest = models.CharField(max_length=64)
    time_zone = models.CharField(max_length=100)

    def __str__(self) -> str:
        return "This installation"
