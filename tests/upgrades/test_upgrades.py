"""What each release stored opens whole in this one. `write.py` makes a release's files."""

import lzma
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from tests.processes import Site

HERE = Path(__file__).parent
FORMATS = ["format-1"]
OURS = ("analysis_", "equipment_", "fta_site_", "surveys_")
# These hold only what is running now, or are tables of Django that Weaklink does not use.
MAY_BE_EMPTY = {
    "equipment_worker",
    "equipment_installation",
    "equipment_user_groups",
    "equipment_user_user_permissions",
}
# Tables whose content has moved, and how to read their released columns now.
MOVED = {
    "analysis_run": """
from django.db.models import CharField
from django.db.models.functions import Cast
from analysis.models import Run

def stored(run, name):
    value = getattr(run, name)
    if value is None or isinstance(value, str | int | float):
        return value
    return Run.objects.values_list(Cast(name, CharField()), flat=True).get(pk=run.pk)

result = [[stored(run, name) for name in {}] for run in Run.objects.order_by("pk")]
""",
    "analysis_item": """
from analysis.models import Item, Run
result = list(Item.objects.of(Run.objects.all()).order_by("pk").values_list(*{}))
""",
}
SHOW_EVERYTHING = """
from django.test import Client
from analysis.models import Plan, Run
from equipment.models import Record, Revision, User
from equipment.models.imports import Import
from surveys.models import Survey

client = Client(HTTP_HOST="localhost")
client.force_login(User.objects.get(role="administrator"))
things = [Record.objects.first(), *(one for model in (Plan, Revision, Import, Survey) for one in model.objects.all())]
paths = ["/", "/inspect/", "/audit/", *(thing.get_absolute_url() for thing in things)]
paths += [f"/runs/{run.pk}/print/" for run in Run.objects.all()]
result = {path: client.get(path).status_code for path in paths}
"""


def rows(database, table, columns="*"):
    return database.execute(f'SELECT {columns} FROM "{table}" ORDER BY 1').fetchall()


def load(name, path):
    database = sqlite3.connect(path)
    database.executescript(lzma.decompress((HERE / f"{name}.sql.xz").read_bytes()).decode())
    return closing(database)


def assert_whole(site, *options):
    verified = site.run("verify", *options)
    assert verified.returncode == 0, verified.stdout + verified.stderr
    assert "Newest digest" in verified.stdout


@pytest.mark.parametrize("name", FORMATS)
@pytest.mark.slow
def test_a_released_database_keeps_every_value_and_its_runs_verify_replay_and_display(name, tmp_path):
    with Site(tmp_path, postgresql="") as site, load(name, ":memory:") as before:
        site.data.mkdir()
        with load(name, site.data / "weaklink.sqlite3") as after:
            assert site.run("migrate").returncode == 0
            tables = [table for (table,) in before.execute("SELECT name FROM sqlite_master WHERE type = 'table'")]
            for table in (table for table in tables if table.startswith(OURS)):
                names = [column[1] for column in before.execute(f'PRAGMA table_info("{table}")')]
                if table in MOVED:
                    assert site.python(MOVED[table].format(names)) == [list(row) for row in rows(before, table)], table
                else:
                    assert rows(after, table, ", ".join(f'"{name}"' for name in names)) == rows(before, table), table
            assert {table for table in tables if table.startswith(OURS) and not rows(before, table)} <= MAY_BE_EMPTY
            subject = "asset_id, event_id, task, hours"
            planned = f"""SELECT i.id, {subject} FROM (SELECT id, plan_item_id FROM analysis_inspection) i
                JOIN analysis_planitem p ON p.id = plan_item_id JOIN analysis_item t ON t.id = item_id ORDER BY 1"""
            assert rows(after, "analysis_inspection", f"id, {subject}") == before.execute(planned).fetchall()
        assert_whole(site, "--replay")
        shown = site.python(SHOW_EVERYTHING)
        assert (set(shown.values()), len(shown) > 20) == ({200}, True)


@pytest.mark.parametrize("name", FORMATS)
def test_a_released_backup_restores_with_its_digests_valid(name, tmp_path):
    with Site(tmp_path) as site:
        restored = site.run("restore", HERE / f"{name}.backup.zip")
        assert restored.returncode == 0, restored.stderr
        assert_whole(site)
