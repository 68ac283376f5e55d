"""The one door to the queue."""

from equipment.jobs.attempts import claim, perform, send
from equipment.models.jobs import Job

__all__ = ["enqueue", "run_here"]


def enqueue(job: Job) -> bool:
    """Queue a saved job that is new, failed or cancelled, once the current transaction commits."""
    idle: list[str] = [Job.Status.NEW, Job.Status.FAILED, Job.Status.CANCELLED]
    fresh = {"progress": 0, "step": "", "error": "", "finished_at": None, "claim": None, "attempts": 0}
    if queued := job.move(idle, status=Job.Status.QUEUED, **fresh):
        send(job)
    return queued


def run_here(job: Job) -> None:
    """Claim a new or queued job and do it in this process, with no limit on time or memory."""
    if claim(job, [Job.Status.NEW, Job.Status.QUEUED]):
        try:
            perform(job)
        except (KeyboardInterrupt, SystemExit):
            job.fail("It was interrupted.")
            raise
