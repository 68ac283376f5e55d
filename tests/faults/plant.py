"""A small plant on real processes, whose jobs a test can hold at a chosen point."""

import os
import sqlite3
from contextlib import closing
from pathlib import Path

import psutil

from tests.processes import ROOT, Site, until

SET_UP = """
from pathlib import Path
from django.conf import settings
from django.core.management import call_command
from equipment.models import Asset, EquipmentType, User
from equipment.types.revisions import publish
from equipment.trees.formats.json_format import read_json

call_command("migrate", verbosity=0)
User.objects.create_user("erin", password="a long password", role="engineer")
tree = read_json(Path(settings.BASE_DIR, "fta_site/demo/models/landing-gear.json").read_text(encoding="utf-8"))
for number in range(1, 5):
    made = EquipmentType.objects.create(name=f"Gear {number}", run_every_days=None)  # only the tests start runs
    publish(made, tree, None)
    Asset.objects.create(type=made, tag="A")
"""


class Plant(Site):
    """Four equipment types, each with one asset, and the engineer `erin`."""

    def __init__(self, folder, **options):
        self.gate = folder / "gate"
        self.gate.mkdir()
        paths = os.pathsep.join([str(Path(__file__).with_name("gate")), str(ROOT)])
        super().__init__(folder, PYTHONPATH=paths, GATE=self.gate, WEAKLINK_HEARTBEAT_SECONDS=0.3, **options)

    def __enter__(self):
        super().__enter__().python(SET_UP)
        return self

    def hold_reading(self):
        """Runs will stop while they gather their records, with no lock."""
        self.hold('FROM "equipment_record"')

    def hold_storing(self):
        """Runs will stop with their results written and not yet committed."""
        self.hold('UPDATE "analysis_chain"')

    def hold(self, statement):
        (self.gate / "statement").write_text(statement)

    def held(self, but=()):
        """Wait for a job's process at the gate."""

        def waiting():
            pids = {int(path.name.removeprefix("held-")) for path in self.gate.glob("held-*")}
            return pids - {process.pid for process in but}

        return psutil.Process(min(until(waiting, "a job at the gate")))

    def let_others_pass(self):
        for name in ("statement", "swell", "swell a child"):
            (self.gate / name).unlink(missing_ok=True)

    def open_gate(self):
        self.let_others_pass()
        for path in self.gate.iterdir():
            path.unlink()

    def freeze(self, processes):
        """Suspend them at a moment when none holds SQLite's one write lock, as no other machine could."""
        if self.postgresql:
            return [process.suspend() for process in processes]
        with closing(sqlite3.connect(self.data / "weaklink.sqlite3", timeout=60)) as connection:
            connection.execute("BEGIN IMMEDIATE")
            return [process.suspend() for process in processes]

    def start_runs(self, types=(1,), then=""):
        """`then` is more code, which sees `runs`."""
        return self.python(
            "from analysis.models import Run; from equipment.jobs import enqueue\n"
            f"runs = [Run.objects.create(type_id=pk) for pk in {list(types)}]\n"
            f"result = [run.pk for run in runs if enqueue(run)]\n{then}"
        )

    def state(self, pk, table="analysis_run"):
        return self.sql(f"SELECT status, attempts, error FROM {table} WHERE id = {pk}")[0]

    def ended(self, pk, table="analysis_run"):
        """(status, attempts, error), once the job has ended."""
        until(lambda: self.state(pk, table)[0] not in ("queued", "running"), f"the end of {table} {pk}", pause=0.1)
        return self.state(pk, table)

    def assert_whole(self):
        """Each finished run is one link of one chain and has its items once. No other run has any."""
        links = self.sql("SELECT sequence, previous_digest, digest FROM analysis_run WHERE status = 'finished'")
        sequences, previous, digests = zip(*sorted(links), strict=True)
        assert sequences == tuple(range(1, len(links) + 1))
        assert previous == ("", *digests[:-1])
        assert self.sql("SELECT length, digest FROM analysis_chain") == [(len(links), digests[-1])]
        held = self.sql(
            "SELECT DISTINCT status = 'finished', (SELECT count(*) FROM analysis_item WHERE run_id = run.id), "
            "(SELECT count(DISTINCT part) FROM analysis_piece WHERE run_id = run.id) FROM analysis_run run"
        )
        as_rows, packed, unfinished = (True, 20, 2), (True, 0, 3), (False, 0, 0)
        assert set(held) <= {as_rows, packed, unfinished}
