"""A limit on the size of files stands in for a full disk: SQLite's writes fail, and its reads do not."""

import json
import sys
from contextlib import suppress

import psutil
import pytest

from tests.faults.plant import Plant
from tests.processes import until
from tests.visitor import Visitor

pytestmark = [pytest.mark.slow, pytest.mark.skipif(sys.platform != "linux", reason="it limits other processes")]

TOKEN = """
from equipment.models import User
from fta_site.models import Token
result = Token.issue(User.objects.create_user("ada", role="administrator"), "monitor")
"""


def limit_files(server, size):
    for process in server.family():
        with suppress(psutil.NoSuchProcess):
            process.rlimit(psutil.RLIMIT_FSIZE, (size, psutil.RLIM_INFINITY))


def test_a_full_disk_is_named_and_reported_while_reads_go_on_and_nothing_needs_restarting(tmp_path):
    with Plant(tmp_path, postgresql="") as plant:
        token = {"Authorization": f"Bearer {plant.python(TOKEN)}"}
        server = plant.serve()
        erin, program = Visitor(server.url), Visitor(server.url)
        erin.sign_in("erin", "a long password")
        plant.hold_storing()
        [run] = plant.start_runs()
        job = plant.held()
        limit_files(server, 4000)  # less than a page of the database, and enough for the log
        plant.open_gate()
        server.wait_for(f"Run {run} failed. The server's disk is full")

        assert [program.get("/api/v1/assets/", **token).status, erin.get("/assets/").status] == [200, 200]
        refused = erin.post("/types/2/analyse/", {})
        assert (refused.status, "disk is full" in refused.text) == (507, True)
        refused = program.send("POST", "/api/v1/runs/", '{"type": 2}', {"Content-Type": "application/json", **token})
        assert (refused.status, "disk is full" in json.loads(refused.text)["detail"]) == (507, True)
        health = program.get("/healthz")
        assert (health.status, "disk is full" in health.text) == (503, True)
        assert json.loads(program.get("/api/v1/status/", **token).text)["disk"]["full"]

        limit_files(server, psutil.RLIM_INFINITY)
        status, attempts, error = plant.ended(run)
        assert (status, attempts, "disk is full" in error, job.is_running()) == ("failed", 1, True, False)
        until(lambda: program.get("/healthz").status == 200, "the health check to pass")
        assert plant.ended(plant.start_runs()[0]) == ("finished", 1, "")
        assert erin.get("/status/").status == 403
        assert "Traceback" not in server.output
        plant.assert_whole()
