"""One server lives through all of these."""

import time
from contextlib import suppress

import psutil
import pytest

from tests.processes import is_alive, until

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module", autouse=True)
def server(shared_plant):
    return shared_plant.serve()


def test_a_run_killed_with_its_results_half_stored_starts_again(plant):
    plant.hold_storing()
    [run] = plant.start_runs()
    job = plant.held()
    plant.let_others_pass()
    job.kill()
    assert plant.ended(run) == ("finished", 2, "")
    plant.assert_whole()


def test_a_run_whose_worker_is_killed_starts_again_and_leaves_no_process(plant):
    plant.hold_storing()
    [run] = plant.start_runs()
    job = plant.held()
    plant.let_others_pass()
    job.parent().kill()
    assert plant.ended(run) == ("finished", 2, "")
    assert not is_alive(job)
    plant.assert_whole()


def test_a_run_that_is_killed_every_time_fails_with_the_reason(plant):
    plant.hold_reading()
    [run] = plant.start_runs()
    killed = []
    for _ in range(3):
        killed.append(plant.held(but=killed))
        killed[-1].kill()
    status, attempts, error = plant.ended(run)
    assert (status, attempts) == ("failed", 3)
    assert "interrupted 3 times" in error


def test_runs_go_on_after_idle_workers_are_killed(plant, server):
    queue_processes = server.cluster()
    for worker in queue_processes[1:3]:
        with suppress(psutil.NoSuchProcess):
            worker.kill()
    until(lambda: not any(map(is_alive, queue_processes)), "the damaged cluster to go")
    [run] = plant.start_runs()
    assert plant.ended(run) == ("finished", 1, "")


def test_a_task_that_is_delivered_three_times_runs_once(plant):
    [run] = plant.start_runs(then="from equipment.jobs.attempts import send; send(runs[0]); send(runs[0])")
    assert plant.ended(run) == ("finished", 1, "")
    assert plant.sql("SELECT count(*) FROM django_q_ormq") == [(0,)]
    plant.assert_whole()


def test_a_run_whose_task_is_lost_still_runs(plant):
    run = plant.python("from analysis.models import Run; result = Run.objects.create(type_id=1, status='queued').pk")
    assert plant.ended(run) == ("finished", 1, "")


def test_cancelling_kills_the_work_at_once(plant):
    plant.hold_reading()
    [run] = plant.start_runs()
    job = plant.held()
    assert plant.python(f"from analysis.models import Run; result = Run.objects.get(pk={run}).cancel()")
    until(lambda: not is_alive(job), "the job's process to go")
    time.sleep(0.3)  # in which a fault would queue it again
    assert plant.state(run) == ("cancelled", 1, "")


def test_a_schedule_starts_its_function_once(plant):
    run = plant.python(
        """
        from django_q.tasks import schedule
        from analysis.models import Run
        result = Run.objects.create(type_id=1).pk
        schedule("tests.faults.scheduled.enqueue_run", result, schedule_type="D")
        """
    )
    until(lambda: plant.state(run)[0] != "new", "the schedule")
    assert plant.ended(run) == ("finished", 1, "")
    tomorrow = "SELECT next_run > CURRENT_TIMESTAMP FROM django_q_schedule WHERE func LIKE 'tests.%'"
    assert plant.sql(tomorrow) == [(True,)]
