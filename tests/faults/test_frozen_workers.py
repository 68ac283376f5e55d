"""A worker that is frozen while it holds the chain's lock, as on a paused virtual machine."""

from contextlib import suppress

import psutil
import pytest

from tests.processes import POSTGRESQL, is_alive, until

pytestmark = [pytest.mark.slow, pytest.mark.skipif(not POSTGRESQL, reason="WEAKLINK_TEST_DATABASE_URL is not set")]


def storing(plant):
    plant.hold_storing()
    [run] = plant.start_runs([1])
    job = plant.held()
    plant.let_others_pass()
    return run, job


def test_others_go_on_when_a_whole_machine_freezes_and_once_thawed_it_stores_nothing(plant):
    sleeper = plant.worker()
    run, job = storing(plant)
    frozen = sleeper.family()
    plant.freeze(frozen)
    plant.worker()
    [other] = plant.start_runs([2])
    assert [plant.ended(other), plant.ended(run)] == [("finished", 1, ""), ("finished", 2, "")]

    stored = plant.sql("SELECT * FROM analysis_run ORDER BY id")
    plant.open_gate()
    job.resume()
    until(lambda: not is_alive(job), "the thawed job to give up")
    for process in frozen:
        with suppress(psutil.NoSuchProcess):
            process.resume()
    sleeper.wait_for("starting again")
    assert plant.sql("SELECT * FROM analysis_run ORDER BY id") == stored
    plant.assert_whole()


def test_a_job_that_is_frozen_alone_starts_again(plant):
    plant.worker()
    run, job = storing(plant)
    job.suspend()
    assert plant.ended(run) == ("finished", 2, "")
    assert not is_alive(job)
    plant.assert_whole()


def test_a_silent_job_under_a_living_worker_loses_its_locks_only_once_it_holds_up_another(plant):
    sweep = "from equipment.jobs import sessions; sessions.STALLED_SECONDS = 0.5; sessions.end_stalled_sessions()"
    sessions = "SELECT count(*) FROM pg_stat_activity WHERE datname = current_database() AND "
    plant.worker()
    run, _ = storing(plant)
    plant.python(sweep)
    assert plant.sql(sessions + "state = 'idle in transaction' AND backend_xid IS NOT NULL") != [(0,)]

    [other] = plant.start_runs([2])
    until(lambda: plant.sql(sessions + "wait_event_type = 'Lock'") != [(0,)], "the other run to wait")
    plant.python(sweep)
    assert plant.ended(other) == ("finished", 1, "")
    plant.open_gate()
    assert plant.ended(run) == ("finished", 2, "")
    plant.assert_whole()
