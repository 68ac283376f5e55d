"""How the workers, the queue, the disk and the backups stand."""

import shutil
import uuid
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta
from pathlib import Path

from django.apps import apps
from django.conf import settings
from django.contrib.sessions.models import Session
from django.core.cache import cache
from django.db import connection
from django.db.models import Count, Min, Q
from django.template.defaultfilters import filesizeformat
from django.utils import timezone

from equipment.common.full_disk import DISK_FULL, NOTE, unless_disk_is_full
from equipment.models import Job
from equipment.models.jobs import Worker
from fta_site.backups.last import Backup, last_backup

FULL_BYTES, LOW_BYTES = 1_000_000, 1_000_000_000
LONG_WAIT, OLD_BACKUP, LATELY = timedelta(hours=1), timedelta(days=7), timedelta(days=1)


@dataclass(frozen=True)
class Workers:
    alive: int  # machines, each of which does several jobs at a time
    last_heartbeat: datetime | None


@dataclass(frozen=True)
class Queue:
    waiting: int
    running: int
    failed_in_a_day: int
    oldest_waiting: datetime | None


@dataclass(frozen=True)
class Disk:
    full: bool
    free_bytes: int  # where SQLite's file is, or else the data folder
    total_bytes: int
    database_bytes: int


@dataclass(frozen=True)
class Status:
    workers: Workers
    queue: Queue
    disk: Disk
    last_backup: Backup | None

    @property
    def ok(self) -> bool:
        return not self.problems

    @property
    def problems(self) -> list[str]:
        return list(self._problems(timezone.now()))

    def _problems(self, now: datetime) -> Iterator[str]:
        if self.disk.full:
            yield f"{DISK_FULL} People can still read. Make room, or move old analyses away with “weaklink archive”."
        elif self.disk.free_bytes < LOW_BYTES:
            yield f"The disk has only {filesizeformat(self.disk.free_bytes)} free."
        if not self.workers.alive:
            yield "No worker is running, so analyses and imports wait. Start “weaklink worker”, or restart the site."
        elif self.queue.oldest_waiting and now - self.queue.oldest_waiting > LONG_WAIT:
            yield "A job that was asked for over an hour ago is still waiting. More workers would help."
        if self.last_backup is None:
            yield "No backup is known. Make one with “weaklink backup FILE”."
        elif now - self.last_backup.at > OLD_BACKUP:
            yield "The last backup is more than a week old."


def present_status() -> Status:
    beats = Worker.objects.order_by("seen_at").values_list("seen_at", flat=True)
    usage = shutil.disk_usage(_folder())
    disk = Disk(disk_is_full(), usage.free, usage.total, _database_bytes())
    return Status(Workers(len(Worker.living()), beats.last()), _queue(), disk, last_backup())


def disk_is_full() -> bool:
    """Free space does not tell of a quota, or of PostgreSQL's own disk, so failed writes count as well."""
    if connection.vendor == "sqlite" and shutil.disk_usage(_folder()).free < FULL_BYTES:
        return True
    if cache.delete(NOTE):
        with unless_disk_is_full():  # a trial write, whose failure is noted again
            Session.objects.create(session_key=uuid.uuid4().hex, expire_date=timezone.now()).delete()
    return cache.get(NOTE, False)


def _queue() -> Queue:
    waiting, failed = Q(status=Job.Status.QUEUED), Q(status=Job.Status.FAILED, finished_at__gt=timezone.now() - LATELY)
    running = Q(status=Job.Status.RUNNING)
    kinds = [
        model._base_manager.filter(waiting | running | failed).aggregate(
            waiting=Count("pk", filter=waiting),
            running=Count("pk", filter=running),
            failed=Count("pk", filter=failed),
            oldest=Min("created_at", filter=waiting),
        )
        for model in apps.get_models()
        if issubclass(model, Job)
    ]
    totals = {key: sum(kind[key] for kind in kinds) for key in ("waiting", "running", "failed")}
    oldest = min((kind["oldest"] for kind in kinds if kind["oldest"]), default=None)
    return Queue(totals["waiting"], totals["running"], totals["failed"], oldest)


def _folder() -> Path:
    return Path(connection.settings_dict["NAME"]).parent if connection.vendor == "sqlite" else settings.DATA_DIR


def _database_bytes() -> int:
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            cursor.execute("SELECT page_count * page_size FROM pragma_page_count(), pragma_page_size()")
        else:
            cursor.execute("SELECT pg_database_size(current_database())")
        return cursor.fetchone()[0]
