"""One attempt at a job: a queue worker claims it, and watches a process of its own do the work."""

import logging
import os
import sys
import time
import uuid
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

from django.apps import apps
from django.conf import settings
from django.db import InterfaceError, OperationalError, close_old_connections, transaction
from django.db.models import F
from django.utils import timezone
from django_q.tasks import async_task

from equipment.common.errors import InputError, MachineError
from equipment.common.full_disk import DISK_FULL, is_disk_full
from equipment.jobs.processes import Child, end_with_parent
from equipment.models.jobs import Job, JobStoppedError

logger = logging.getLogger(__name__)

DATABASE_DOWN = (InterfaceError, OperationalError)
WORKER_VARIABLE = "WEAKLINK_WORKER_ID"  # how a cluster tells its processes whose they are
LOOK_SECONDS = 0.1
NO_ROOM = 28  # the exit status of a job's process that met a full disk


def send(job: Job) -> None:
    """The message only wakes a worker. It may be lost or come twice: the job's row decides what happens."""
    kind, pk = job._meta.label, job.pk
    transaction.on_commit(lambda: async_task("equipment.jobs.attempts.take", kind, pk), robust=True)


def stored(kind: str) -> Any:
    """Jobs of one kind, without the fields of the subclass, which may hold whole files."""
    return apps.get_model(kind)._base_manager.only(*(field.name for field in Job._meta.fields))


def claim(job: Job, sources: list[str]) -> bool:
    token, worker = uuid.uuid4(), os.environ.get(WORKER_VARIABLE)
    values = {"claim": token, "claimed_by": worker, "attempts": F("attempts") + 1, "started_at": timezone.now()}
    if claimed := job.move(sources, status=Job.Status.RUNNING, **values):
        job.refresh_from_db(fields=["attempts"])
    return claimed


def take(kind: str, pk: int) -> None:
    """The django-q2 task."""
    try:
        job = stored(kind).filter(pk=pk).first()
        if job and once_there_is_room(partial(claim, job, [Job.Status.QUEUED])):
            watch(job)
    except Exception as error:
        # The job may stand claimed with nobody watching. Dying ends this cluster, and that frees all its jobs.
        logger.error("A worker lost track of %s %s: %s", kind, pk, error, exc_info=not isinstance(error, DATABASE_DOWN))
        os._exit(1)


def watch(job: Job) -> None:
    """Only reads while the work goes on, so that no lock held by the work can put off its limits."""
    child = Child("equipment.jobs.attempts.work", job._meta.label, job.pk, job.claim)
    deadline, reason = time.monotonic() + settings.JOB_SECONDS, ""
    try:
        while not reason and child.is_running() and is_wanted(job):
            time.sleep(LOOK_SECONDS)
            if time.monotonic() > deadline:
                reason = over_limit("time", f"{settings.JOB_SECONDS:g} seconds", "WEAKLINK_JOB_SECONDS")
            elif child.megabytes() > settings.JOB_MEGABYTES:
                reason = over_limit("memory", f"{settings.JOB_MEGABYTES:,.0f} MB", "WEAKLINK_JOB_MEGABYTES")
    finally:
        child.kill()
    close_old_connections()
    if child.process.returncode == NO_ROOM:
        reason = f"{DISK_FULL} Start it again once there is room."
        logger.error("%s failed. %s", name(job), DISK_FULL)
    # Neither changes a job that has ended.
    if reason:
        once_there_is_room(partial(job.fail, reason))
    elif once_there_is_room(job.put_back):
        logger.warning("%s was interrupted, and will start again.", name(job))
        send(job)


def once_there_is_room(write: Callable[[], bool]) -> bool:
    """Waits out a full disk, which may have no room even for a job's status."""
    while True:
        try:
            return write()
        except OperationalError as error:
            if not is_disk_full(error):
                raise
        time.sleep(settings.HEARTBEAT_SECONDS)


def is_wanted(job: Job) -> bool:
    """A job that has ended by its own hand is left to tidy up. One that was cancelled or taken over is not."""
    with suppress(*DATABASE_DOWN):
        return stored(job._meta.label).filter(pk=job.pk, claim=job.claim).exclude(status=Job.Status.CANCELLED).exists()
    close_old_connections()
    return True


def over_limit(what: str, limit: str, variable: str) -> str:
    return f"It was stopped at the {what} limit of {limit}. An administrator can raise the limit ({variable})."


def name(job: Job) -> str:
    return f"{job._meta.object_name} {job.pk}"


def work(kind: str, pk: str, token: str) -> None:
    """The whole life of the job's process."""
    end_with_parent()
    status = 0
    try:
        if job := apps.get_model(kind)._default_manager.filter(pk=pk, claim=token).first():
            perform(job, passing=DATABASE_DOWN)
    except DATABASE_DOWN as error:
        if is_disk_full(error):
            status = NO_ROOM
        else:
            logger.warning("%s %s lost the database: %s", kind, pk, error)
    sys.stdout.flush()
    os._exit(status)  # freeing a large diagram piece by piece would keep the next job waiting


def perform(job: Job, passing: tuple[type[Exception], ...] = ()) -> None:
    """Do a claimed job, and end it. Errors of the `passing` kinds are raised, and leave it for another attempt."""
    try:
        job.perform()
    except JobStoppedError:
        pass
    except passing:
        raise
    except (InputError, MachineError) as error:
        job.fail(str(error))
    except MemoryError:
        job.fail("The machine ran out of memory.")
    except Exception as error:
        if is_disk_full(error):
            job.fail(DISK_FULL)
        else:
            logger.exception("%s failed", name(job))
            job.fail("Weaklink met an error of its own. The server's log has the details.")
