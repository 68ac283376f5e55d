"""The rules of a job's row. tests/faults tries them with real processes."""

import os
import uuid
from datetime import timedelta

import psutil
import pytest
from django.db import transaction
from django.utils import timezone
from django_q.models import OrmQ

from equipment.common.errors import InputError
from equipment.jobs import enqueue, run_here
from equipment.jobs.attempts import claim
from equipment.jobs.supervisor import announce_site
from equipment.jobs.sweep import Sweep
from equipment.models import EquipmentType
from equipment.models.imports import Import
from equipment.models.jobs import JobStoppedError, Worker


@pytest.fixture
def job(db):
    return Import.objects.create(type=EquipmentType.objects.create(name="Pump"))


def fresh(job):
    return Import.objects.get(pk=job.pk)


def worker(seen=timedelta(0), born=0):
    return Worker.objects.create(pk=uuid.uuid4(), pid=os.getpid(), born=born, seen_at=timezone.now() - seen)


def test_a_job_is_sent_once_and_only_on_commit(job, django_capture_on_commit_callbacks):
    with django_capture_on_commit_callbacks(execute=True):
        with transaction.atomic():
            enqueue(fresh(job))
            transaction.set_rollback(True)
        assert (enqueue(job), enqueue(job)) == (True, False)
        assert not OrmQ.objects.exists()
    assert OrmQ.objects.count() == 1


def test_only_one_claim_wins(job):
    enqueue(job)
    assert [claim(copy, ["queued"]) for copy in (fresh(job), fresh(job))] == [True, False]


def test_an_old_attempt_can_do_nothing_to_a_job_that_was_claimed_again(job):
    claim(job, ["new"])
    again = fresh(job)
    assert again.put_back()
    claim(again, ["queued"])
    for act in (job.finish, lambda: job.report(0.5, "Late")):
        with pytest.raises(JobStoppedError):
            act()
    assert not any([job.fail("Late"), job.put_back(), job.move(["running"], status="new")])
    again.finish()
    assert not job.cancel()
    assert fresh(job).status == "finished"


@pytest.mark.parametrize(
    ("error", "reason"),
    [
        (InputError("Row 3: \0\ud800 is no date"), "Row 3: ? is no date"),
        (MemoryError(), "The machine ran out of memory."),
        (KeyError("inner"), "Weaklink met an error of its own. The server's log has the details."),
    ],
)
def test_an_error_ends_the_job_with_a_plain_reason(job, monkeypatch, error, reason):
    def perform():
        raise error

    monkeypatch.setattr(job, "perform", perform)
    run_here(job)
    assert (fresh(job).status, fresh(job).error) == ("failed", reason)


def test_a_worker_is_lost_by_missed_beats_and_not_by_the_clock(job):
    silent, sweep = worker(seen=timedelta(hours=1)), Sweep()
    job.move(["new"], status="running", claimed_by=silent.pk)
    for beats in [0] * 9 + [1] * 9:
        Worker.objects.update(beats=beats)
        sweep()
    assert fresh(job).status == "running"
    sweep()
    assert (fresh(job).status, Worker.objects.count()) == ("queued", 0)


def test_a_waiting_job_is_not_sent_again_while_messages_wait(job, django_capture_on_commit_callbacks):
    enqueue(job)
    sweep = Sweep()
    for _ in range(12):
        with django_capture_on_commit_callbacks(execute=True):
            sweep()
    assert OrmQ.objects.count() == 1


def test_what_the_site_was_doing_itself_when_it_died_is_queued_at_its_next_start(job):
    claim(job, ["new"])
    announce_site()
    assert fresh(job).status == "queued"


def test_a_worker_counts_as_alive_if_it_was_heard_lately_or_runs_on_this_machine(db):
    worker(seen=timedelta(hours=1))
    assert not Worker.any_alive()
    held_up = worker(seen=timedelta(hours=1), born=psutil.Process().create_time())
    assert Worker.any_alive()
    held_up.delete()
    worker()
    assert Worker.any_alive()
