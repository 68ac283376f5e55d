"""Archiving and upgrading, killed halfway."""

import lzma
import sqlite3
from contextlib import closing

import pytest

from tests.faults.plant import Plant
from tests.processes import ROOT, Site

pytestmark = pytest.mark.slow

RUNS = """
from analysis.models import Run
from equipment.jobs import run_here
for _ in range(5):
    run_here(Run.objects.create(type_id=1))
"""


def kill_at(plant, statement, after, *command):
    plant.hold(statement)
    running = plant.start(*command, GATE_AFTER=after)
    plant.held()
    running.kill()
    plant.open_gate()


def test_an_archive_that_is_killed_loses_nothing_and_is_finished_by_the_same_command(plant):
    def archived():
        return plant.sql("SELECT count(*) FROM analysis_run WHERE archived_in <> ''")[0][0]

    command = ["archive", "old.zip", "--before", "2999-01-01"]
    plant.python(RUNS)
    kill_at(plant, 'FROM "analysis_piece" INNER JOIN', 4, *command)  # while it writes the file
    assert (archived(), (plant.folder / "old.zip").exists()) == (0, False)
    kill_at(plant, 'DELETE FROM "analysis_piece"', 1, *command)
    assert (archived(), plant.run("verify").returncode) == (1, 0)
    assert "Moved 2 runs" in plant.run(*command).stdout

    kill_at(plant, 'INSERT INTO "analysis_piece"', 4, "archive", "old.zip", "--restore")
    assert archived() == 2
    assert plant.run("archive", "old.zip", "--restore").returncode == 0
    assert "Runs checked: 5. All are intact." in plant.run("verify").stdout


class Released(Plant):
    def __enter__(self):
        self.data.mkdir()
        with closing(sqlite3.connect(self.data / "weaklink.sqlite3")) as database:
            database.executescript(lzma.decompress((ROOT / "tests/upgrades/format-1.sql.xz").read_bytes()).decode())
        return Site.__enter__(self)


def test_an_upgrade_that_is_killed_goes_on_where_it_stopped(tmp_path):
    with Released(tmp_path, postgresql="") as plant:
        [(runs,)] = plant.sql("SELECT count(*) FROM analysis_run WHERE status = 'finished'")
        # Between a migration's work and the note that it was applied, and then within the third run's move.
        for _ in range(2):
            kill_at(plant, 'INSERT INTO "django_migrations"', 1, "migrate")
        kill_at(plant, 'UPDATE "analysis_run" SET "snapshot_text"', 2, "migrate")
        assert plant.sql("SELECT count(*) FROM analysis_run WHERE snapshot_text <> ''") == [(runs - 2,)]
        assert plant.run("migrate").returncode == 0
        assert f"Runs checked: {runs}. All are intact." in plant.run("verify").stdout
