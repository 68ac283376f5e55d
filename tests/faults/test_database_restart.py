"""On a PostgreSQL server that the test makes for itself."""

import os
import re
import shutil
import subprocess
import tempfile
from pathlib import Path

import pytest

from tests.browser import missing
from tests.faults.plant import Plant
from tests.processes import POSTGRESQL, ROOT, Site, free_port, until
from tests.visitor import Visitor

pytestmark = [pytest.mark.slow, pytest.mark.skipif(not POSTGRESQL, reason="WEAKLINK_TEST_DATABASE_URL is not set")]


class OwnPostgresql:
    def __init__(self, folder):
        initdb = shutil.which("initdb") or max(Path("/usr/lib/postgresql").glob("*/bin/initdb"), default=None)
        if initdb is None:
            missing("PostgreSQL's initdb")
        self.programs, self.folder, self.port = Path(initdb).resolve().parent, folder, free_port()
        self.url = f"postgres://weaklink@127.0.0.1:{self.port}/postgres"
        self.user = "postgres" if os.geteuid() == 0 else None  # it will not run as root
        if self.user:
            shutil.chown(folder, self.user)
        self.call("initdb", "--no-sync", "--auth=trust", "--username=weaklink", "--encoding=UTF8", "--locale=C")

    def start(self):
        options = f"-p {self.port} -h 127.0.0.1 -k {self.folder} -F"
        self.call("pg_ctl", "start", "--wait", "--log", self.folder / "log", "--options", options)

    def crash(self):
        if (self.folder / "data" / "postmaster.pid").exists():
            self.call("pg_ctl", "stop", "--wait", "--mode=immediate")

    def call(self, program, *arguments):
        command = [self.programs / program, "--pgdata", self.folder / "data", *arguments]
        subprocess.run(command, user=self.user, cwd=self.folder, check=True, timeout=120)


@pytest.fixture
def postgresql():
    with tempfile.TemporaryDirectory() as folder:  # pytest's own are closed to other users
        server = OwnPostgresql(Path(folder))
        try:
            server.start()
            yield server
        finally:
            server.crash()


def test_the_site_and_a_half_stored_run_come_through_a_crash_of_postgresql(postgresql, tmp_path):
    with Plant(tmp_path, postgresql=postgresql.url) as plant:
        server = plant.serve()
        erin = Visitor(server.url)
        erin.sign_in("erin", "a long password")
        plant.hold_storing()
        [run] = plant.start_runs()
        plant.held()

        postgresql.crash()
        assert erin.get("/healthz").status == 503
        server.wait_for("waiting for the database")
        plant.open_gate()
        server.wait_for("lost the database")
        postgresql.start()

        until(lambda: erin.get("/healthz").status == 200, "the site")
        assert plant.ended(run) == ("finished", 2, "")
        assert {erin.get("/assets/").status for _ in range(20)} == {200}  # on each thread's own connection
        [later] = plant.start_runs()
        assert plant.ended(later) == ("finished", 1, "")
        plant.assert_whole()


def test_the_manuals_recipe_works_for_a_role_that_is_no_administrator(postgresql, tmp_path):
    def administer(line):
        program, *arguments = line.replace("weaklink", "plant").replace("--pwprompt", "").split()
        server = ["--host", "127.0.0.1", "--port", str(postgresql.port), "--username", "weaklink"]
        subprocess.run([postgresql.programs / program, *server, *arguments], check=True, timeout=120)

    for line in re.findall(r"^create(?:user|db) .+", (ROOT / "docs/workers.md").read_text(encoding="utf-8"), re.M):
        administer(line)
    address = f"postgres://plant@127.0.0.1:{postgresql.port}"
    with Site(tmp_path, postgresql="", DATABASE_URL=f"{address}/plant") as site:
        restored = site.run("restore", ROOT / "tests/upgrades/format-1.backup.zip")
        assert (restored.returncode, site.run("verify").returncode) == (0, 0), restored.stderr
        administer("createdb unowned")
        refused = site.run("serve", "--port", "0", DATABASE_URL=f"{address}/unowned")
        assert (refused.returncode, "OWNER TO" in refused.stderr) == (2, True), refused.stderr
