"""What the machine does to a build is reported as such, and is never taken for a fact about the tree."""

import json
import subprocess
import sys
import threading
from contextlib import contextmanager, suppress
from dataclasses import replace

import psutil
import pytest

from analysis.methods.analyze import analyze
from analysis.methods.static.bdd import jobs, native
from analysis.runs import starting
from equipment.common.errors import MachineError
from equipment.trees.formats.json_format import write_json
from tests.conftest import DEMO_MODELS
from tests.static_trees import tree_of

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's limits and signals")
PROJECT = DEMO_MODELS.parents[2]


def deep_vote():
    """Too many variables to be built in the caller's process."""
    events = dict.fromkeys([f"e{n}" for n in range(1200)], 1e-4)
    return tree_of({"T": "atleast 2 " + " ".join(events)}, **events)


@contextmanager
def killing_builders():
    """Kills each process that this one starts to build a diagram."""
    done = threading.Event()

    def watch():
        while not done.wait(0.001):
            for child in psutil.Process().children():
                with suppress(psutil.Error):
                    if native.__file__ in child.cmdline():
                        child.kill()

    watcher = threading.Thread(target=watch)
    watcher.start()
    try:
        yield
    finally:
        done.set()
        watcher.join()


def limited(limit, *arguments):
    command = ["sh", "-c", f'ulimit {limit}; exec "$@"', "sh", sys.executable, *arguments]
    return subprocess.run(command, cwd=PROJECT, capture_output=True, text=True, check=False)


def test_a_job_past_its_time_is_stopped(tmp_path):
    count = 20_000
    vote = [(native.ATLEAST, tuple(range(0, 2 * count, 2)), count // 2)]
    assert not jobs._run_apart("build", 0.3, (str(tmp_path / "diagram"), 1 << 24, range(count), vote, [2 * count]))
    assert not (tmp_path / "diagram").exists()


def test_a_killed_builder_fails_the_analysis_with_the_cause_and_the_next_is_exact():
    with killing_builders(), pytest.raises(MachineError, match="decision diagram was killed by signal 9"):
        analyze(deep_vote(), ["probability"])
    assert analyze(deep_vote(), ["probability"])["top"]["bounds"] == "exact"


def test_a_builder_with_no_memory_says_so():
    script = "from analysis.methods.static.bdd import jobs, native; jobs.run(native.build, 1 << 29, [0], [0], [], [0])"
    assert "builds a decision diagram ran out of memory" in limited("-v 2000000", "-c", script).stderr


def test_an_export_that_is_cut_off_at_any_byte_is_never_read():
    """A limit on the size of files does to OxiDD's write what a full disk does."""
    script = """
import resource
from analysis.methods.static.bdd import jobs, native
from equipment.common.errors import MachineError
vote = [(native.ATLEAST, tuple(range(0, 12, 2)), 3)]
for size in range(400, -1, -1):
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, 400))
    try:
        print(jobs.run(native.build, 1000, range(6), range(6), vote, [12]).levels[-1].rows.stop)
    except MachineError as error:
        print(error)
"""
    done = limited("-c 0", "-c", script)
    lines = done.stdout.splitlines()
    whole = lines.count("15")  # 3 x 4 nodes and the terminals
    assert (len(lines), done.stderr) == (401, "")
    assert 0 < whole < 300
    assert all("has room" in line for line in lines[whole:])


@pytest.mark.slow
@pytest.mark.parametrize("deep", [False, True], ids=["in this process", "apart"])
def test_a_small_tree_is_solved_in_two_gigabytes_of_addresses(deep, tmp_path):
    path = DEMO_MODELS / "hydraulic-system.json"
    if deep:
        (path := tmp_path / "vote.json").write_text(write_json(deep_vote()))
    methods = "probability,gates,importance,cut_sets,grey"
    done = limited("-v 2000000", "manage.py", "analyze", path, "--json", "--methods", methods)
    assert done.returncode == 0, done.stderr
    result = json.loads(done.stdout)
    assert (result["top"]["bounds"], result["skipped"]) == ("exact", {})


@pytest.mark.slow
def test_a_run_whose_builder_is_killed_fails_with_the_cause_and_stores_no_bounds(make_type, user, work):
    type = make_type(replace(deep_vote(), name="Deep", mission_time=24))
    run = starting.start_run(type, user("engineer"))
    with killing_builders():
        work()
    run.refresh_from_db()
    assert run.status == run.Status.FAILED
    assert "decision diagram was killed by signal 9" in run.error
    assert not run.items.exists()
