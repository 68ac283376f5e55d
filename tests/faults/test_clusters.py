"""Servers and workers that come and go."""

import time

import pytest

from tests.processes import is_alive, until
from tests.visitor import Visitor

pytestmark = pytest.mark.slow

IMPORT = """
from datetime import date, timedelta
from equipment.imports import batches
from equipment.imports.choices import Choices
from equipment.models import EquipmentType

rows = [f"A,{date(2015, 1, 1) + timedelta(days=day)},Leak {day}" for day in range(3000)]
data = "\\n".join(["Asset,Date,Description", *rows]).encode()
batch = batches.upload(EquipmentType.objects.get(pk=4), "records", "orders.csv", data, None)
batches.commit(batch, Choices(other_kind="failure"), None)
result = batch.pk
"""


def test_with_no_worker_the_page_says_so_until_one_starts(plant):
    erin = Visitor(plant.serve(WEAKLINK_WORKERS=0).url)
    erin.sign_in("erin", "a long password")
    plant.hold_reading()
    [run] = plant.start_runs()
    assert "No worker is running" in erin.get(f"/jobs/run/{run}/").text
    worker = plant.worker()
    job = plant.held()
    assert "Gathering the records" in erin.get(f"/jobs/run/{run}/").text

    family = worker.family()
    worker.process.kill()
    until(lambda: not any(map(is_alive, [job, *family])), "the worker's processes to go")
    until(lambda: "No worker is running" in erin.get(f"/jobs/run/{run}/").text, "the warning", pause=0.3)
    plant.open_gate()
    plant.worker()
    assert plant.ended(run) == ("finished", 2, "")


def test_two_clusters_that_store_at_the_same_moment_keep_one_chain(plant):
    workers = [plant.worker(), plant.worker()]
    plant.hold_reading()
    runs = plant.start_runs([1, 2, 3, 4])
    jobs = []
    for _ in runs:
        jobs.append(plant.held(but=jobs))
    assert [len(set(jobs) & set(worker.family())) for worker in workers] == [2, 2]
    plant.open_gate()
    assert [plant.ended(run) for run in runs] == [("finished", 1, "")] * 4
    plant.assert_whole()


def test_a_cluster_that_was_given_up_for_lost_cannot_store_its_run(plant):
    sleeper = plant.worker()
    plant.hold_reading()
    [run] = plant.start_runs()
    job = plant.held()
    others = [process for process in sleeper.family() if process != job]
    plant.freeze(others)

    plant.worker()
    heir = plant.held(but=[job])
    plant.let_others_pass()
    (plant.gate / f"held-{job.pid}").unlink()
    until(lambda: not is_alive(job), "the old attempt to give up")
    assert plant.state(run) == ("running", 2, "")
    for process in reversed(others):
        process.resume()
    sleeper.wait_for("starting again")
    assert is_alive(heir)
    plant.open_gate()
    assert plant.ended(run) == ("finished", 2, "")
    plant.assert_whole()


def test_an_import_is_never_half_applied_when_the_whole_server_is_killed(plant):
    server = plant.serve()
    plant.hold('UPDATE "equipment_equipmenttype"')  # the last thing that it does before it commits
    batch = plant.python(IMPORT)
    plant.held()
    server.kill()
    plant.open_gate()
    assert plant.sql("SELECT count(*) FROM equipment_record") == [(0,)]

    plant.serve()
    assert plant.ended(batch, "equipment_import")[0] == "finished"
    assert plant.sql("SELECT count(*), count(DISTINCT description) FROM equipment_record") == [(3000, 3000)]


def test_stopping_the_server_hands_its_run_back_with_no_attempt_spent(plant):
    server = plant.serve()
    plant.hold_storing()  # on SQLite, with the lock that the heartbeat waits for
    [run] = plant.start_runs()
    family = [plant.held(), *server.family()]
    time.sleep(1)  # three heartbeats, so that one is waiting
    server.process.terminate()
    assert server.process.wait(60) == 0
    until(lambda: not any(map(is_alive, family)), "every process to go")
    assert plant.state(run) == ("queued", 0, "")


def test_runs_past_a_limit_fail_with_the_reason_and_the_next_one_runs(plant):
    plant.python("from analysis.models import Run; [run.cancel() for run in Run.objects.all()]")
    plant.worker(WEAKLINK_JOB_SECONDS=12, WEAKLINK_JOB_MEGABYTES=500)
    plant.hold_reading()
    [slow] = plant.start_runs([1])
    plant.held()
    (plant.gate / "swell").touch()
    [large] = plant.start_runs([2])
    assert "stopped at the memory limit of 500 MB" in plant.ended(large)[2]
    plant.let_others_pass()
    [usual] = plant.start_runs([3])
    assert plant.ended(usual) == ("finished", 1, "")
    assert "stopped at the time limit of 12 seconds" in plant.ended(slow)[2]
    assert plant.state(slow)[:2] == plant.state(large)[:2] == ("failed", 1)
    plant.assert_whole()


def test_the_memory_limit_counts_the_processes_that_a_job_starts(plant):
    plant.worker(WEAKLINK_JOB_MEGABYTES=500)
    plant.hold_reading()
    (plant.gate / "swell a child").touch()
    [run] = plant.start_runs()
    assert "stopped at the memory limit of 500 MB" in plant.ended(run)[2]


def test_a_worker_with_another_secret_key_refuses_to_start(plant):
    plant.python("from equipment.jobs.supervisor import announce_site; announce_site()")
    refused = plant.run("worker", WEAKLINK_SECRET_KEY="another")
    assert refused.returncode == 2
    assert "secret key is not the site's" in refused.stderr


def test_a_worker_in_another_zone_takes_the_sites(plant):
    plant.python("from equipment.jobs.supervisor import announce_site; announce_site()")
    plant.worker(WEAKLINK_TIME_ZONE="America/Lima")
    plant.hold_reading()
    plant.start_runs()
    assert plant.held().environ()["WEAKLINK_TIME_ZONE"] == "Australia/Perth"


def test_a_cluster_works_where_processes_cannot_fork(plant, tmp_path):
    """As on Windows."""
    (tmp_path / "sitecustomize.py").write_text(
        "import multiprocessing as mp; mp.set_start_method('spawn'); mp.get_all_start_methods = lambda: ['spawn']"
    )
    worker = plant.worker(PYTHONPATH=tmp_path)
    [run] = plant.start_runs()
    assert plant.ended(run) == ("finished", 1, "")
    assert "--multiprocessing-fork" in worker.cluster()[-1].cmdline()
