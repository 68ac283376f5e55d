"""The one door to the queue."""

import logging

from django.apps import apps
from django.db import transaction
from django.utils import timezone
from django_q.tasks import async_task

from equipment.errors import InputError
from equipment.models.jobs import Job, JobStoppedError

logger = logging.getLogger(__name__)


def enqueue(job: Job) -> bool:
    """Queue a saved job that is new, failed or cancelled, once the current transaction commits."""
    idle: list[str] = [Job.Status.NEW, Job.Status.FAILED, Job.Status.CANCELLED]
    if queued := job.move(idle, status=Job.Status.QUEUED, progress=0, step="", error="", finished_at=None):
        transaction.on_commit(lambda: async_task("equipment.jobs.run_job", job._meta.label, job.pk))
    return queued


def run_job(model: str, pk: int) -> None:
    run_here(apps.get_model(model).objects.get(pk=pk))


def run_here(job: Job) -> None:
    """Claim a new or queued job and do it in this process."""
    if not job.move([Job.Status.NEW, Job.Status.QUEUED], status=Job.Status.RUNNING, started_at=timezone.now()):
        return
    try:
        job.perform()
    except JobStoppedError:
        pass
    except InputError as error:
        job.fail(str(error))
    except Exception:
        logger.exception("%s failed", job)
        job.fail("Weaklink met an error of its own. The server's log has the details.")
