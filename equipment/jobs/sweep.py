"""Finds jobs whose worker or message was lost, and queues them again."""

import logging
from collections.abc import Hashable, Iterable, Iterator
from datetime import timedelta
from typing import Any, TypeVar

from django.apps import apps
from django.conf import settings
from django.db.models import Q
from django.utils import timezone
from django_q.models import OrmQ

from equipment.jobs.attempts import name, send, stored
from equipment.jobs.sessions import end_stalled_sessions
from equipment.models.jobs import MISSED_BEATS, Job, Worker

logger = logging.getLogger(__name__)

Thing = TypeVar("Thing", bound=Hashable)


def jobs(*conditions: Q, **values: Any) -> Iterator[Job]:
    for model in apps.get_models():
        if issubclass(model, Job):
            yield from stored(model._meta.label).filter(*conditions, **values).order_by("pk")


class Streaks:
    """Tells what has been there at several looks in a row."""

    def __init__(self, length: int) -> None:
        self.length = length
        self.counts: dict[Hashable, int] = {}

    def look(self, present: Iterable[Thing]) -> list[Thing]:
        counts = {thing: self.counts.get(thing, 0) + 1 for thing in present}
        self.counts = {thing: count for thing, count in counts.items() if count < self.length}
        return [thing for thing, count in counts.items() if count >= self.length]


class Sweep:
    """Call this after each heartbeat of one's own.

    Silence is counted in those beats, not by a clock. Whatever holds up every worker alike (a long write on SQLite,
    a database that is down, a laptop asleep) therefore makes none of them look lost.
    """

    def __init__(self) -> None:
        self.silent = Streaks(MISSED_BEATS)
        self.unsent = Streaks(3)

    def __call__(self) -> None:
        for pk, beats in self.silent.look(Worker.objects.values_list("pk", "beats")):
            Worker.objects.filter(pk=pk, beats=beats).delete()
        end_stalled_sessions()

        overdue = timezone.now() - timedelta(seconds=settings.JOB_SECONDS)
        orphaned = Q(claimed_by__isnull=False) & ~Q(claimed_by__in=Worker.objects.values("pk"))
        for job in jobs(orphaned | Q(claimed_by=None, started_at__lt=overdue), status=Job.Status.RUNNING):
            if job.put_back():
                logger.warning("%s lost its worker, and will start again.", name(job))
                send(job)

        for job in self.unsent.look([] if OrmQ.objects.exists() else jobs(status=Job.Status.QUEUED)):
            send(job)
