"""Backups go from SQLite to the database under test, and back, by the real commands."""

import os
import sqlite3
import threading
import zipfile
from contextlib import closing

import pytest

from tests.processes import Site, until

pytestmark = pytest.mark.slow

FILL = """
from datetime import UTC, datetime
from django.core.management import call_command
from django_q.tasks import schedule
from equipment.imports import batches
from equipment.models import Asset, EquipmentType, Record, User
from equipment.models.imports import ImportFile
from equipment.records import photos
from fta_site import demo
from tests.photos import shrunk_photo

call_command("migrate", verbosity=0)
demo.load()
gear = EquipmentType.objects.first()
batches.upload(gear, "records", "förder.csv", b"Asset,Date\\nA,2020-01-31", None)
ImportFile.objects.update(data=bytes(range(256)))
photos.attach(Record.objects.first(), [shrunk_photo()], User.objects.first())
schedule("math.sqrt", 4, next_run=datetime(2100, 1, 2, 3, 4, 5, 678901, UTC))
result = (gone := Asset.objects.create(type=gear, tag="Gone \\u2028 \\N{WRENCH}")).pk
gone.delete()
"""
# Through the models of today, with none of the backup's own code.
EVERYTHING = """
from django.apps import apps
result = {
    model._meta.label: [
        [bytes(value).hex() if isinstance(value, memoryview | bytes) else value for value in row]
        for row in model._base_manager.order_by("pk").values_list()
    ]
    for model in apps.get_models(include_auto_created=True)
    if model._meta.label not in ("equipment.Installation", "equipment.Worker", "django_q.OrmQ")
}
"""


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    with Site(tmp_path_factory.mktemp("source"), postgresql="") as site:
        site.deleted_asset = site.python(FILL)
        site.everything = site.python(EVERYTHING)
        site.backup = site.folder / "backup.zip"
        succeed(site.run("backup", site.backup))
        yield site


@pytest.fixture(scope="module")
def target(source, tmp_path_factory):
    with Site(tmp_path_factory.mktemp("target"), WEAKLINK_TIME_ZONE="") as site:
        succeed(site.run("restore", source.backup))
        yield site


def succeed(done):
    assert done.returncode == 0, done.stdout + done.stderr


def refusal(done):
    assert done.returncode == 2, done.stdout + done.stderr
    return done.stderr


def altered(backup, path, change):
    """A copy of the backup, after change({name: bytes})."""
    with zipfile.ZipFile(backup) as old, zipfile.ZipFile(path, "w") as new:
        members = {name: old.read(name) for name in old.namelist()}
        change(members)
        for name, data in members.items():
            new.writestr(name, data)
    return path


def test_every_value_arrives_and_the_digests_hold(source, target):
    assert all(source.everything[name] for name in ("analysis.Item", "equipment.HistoricalAsset", "equipment.Photo"))
    assert target.python(EVERYTHING) == source.everything
    assert (target.data / "time-zone").read_text() == "Australia/Perth"
    succeed(target.run("verify", "--replay"))
    assert os.name == "nt" or source.backup.stat().st_mode & 0o077 == 0


def test_a_backup_of_the_restored_database_goes_back_into_sqlite(source, target, tmp_path):
    succeed(target.run("backup", tmp_path / "again.zip"))
    with Site(tmp_path, postgresql="") as third:
        succeed(third.run("migrate"))  # tables with nothing in them need no --overwrite
        succeed(third.run("restore", "again.zip"))
        assert third.python(EVERYTHING) == source.everything


def test_data_is_overwritten_only_when_asked_and_no_id_is_given_out_twice(source, target):
    add = "from equipment.models import Asset; result = Asset.objects.create(type_id=1, tag='New').pk"
    assert target.python(add) == source.deleted_asset + 1
    assert "--overwrite" in refusal(target.run("restore", source.backup))
    assert target.sql("SELECT count(*) FROM equipment_asset WHERE tag = 'New'") == [(1,)]
    succeed(target.run("restore", source.backup, "--overwrite"))
    assert target.python(EVERYTHING) == source.everything


def test_a_damaged_backup_changes_nothing(source, target, tmp_path):
    def from_the_future(members):
        members["manifest.json"] = members["manifest.json"].replace(b"equipment.0001", b"equipment.9999")

    def without_rows(members):
        members["tables/equipment_record.jsonl"] = b""

    (tmp_path / "cut.zip").write_bytes(source.backup.read_bytes()[:-100])
    files = {
        "is damaged": tmp_path / "cut.zip",
        "No such file": tmp_path / "absent.zip",
        "newer release": altered(source.backup, tmp_path / "future.zip", from_the_future),
        "equipment_record cannot be loaded": altered(source.backup, tmp_path / "short.zip", without_rows),
    }
    for cause, path in files.items():
        assert cause in refusal(target.run("restore", path, "--overwrite"))
    assert target.python(EVERYTHING) == source.everything


def test_a_backup_in_the_shape_of_older_migrations_is_brought_up_to_date(tmp_path):
    with Site(tmp_path / "old", postgresql="") as old, Site(tmp_path / "new") as new:
        old.python(
            """
            from django.db import connection
            from django.db.migrations.executor import MigrationExecutor
            older = [("equipment", "0001_initial"), ("django_q", "0012_auto_20200702_1608")]
            MigrationExecutor(connection).migrate(older)
            """
        )
        with closing(sqlite3.connect(old.data / "weaklink.sqlite3")) as database, database:
            database.execute("INSERT INTO django_q_schedule (func, schedule_type, repeats) VALUES ('f', 'D', 7)")
        succeed(old.run("backup", tmp_path / "old.zip"))
        succeed(new.run("restore", tmp_path / "old.zip"))
        assert new.sql("SELECT repeats, cluster FROM django_q_schedule WHERE func = 'f'") == [(7, None)]  # a new column
        assert new.sql("SELECT count(*) FROM analysis_run") == [(0,)]


def test_a_backup_replaces_no_other_kind_of_file(source):
    assert "not a backup" in refusal(source.run("backup", source.data / "weaklink.sqlite3"))


def test_a_backup_of_a_site_in_use_shows_one_moment_and_restore_waits_for_it_to_stop(source, target, tmp_path):
    target.serve()
    stop = tmp_path / "stop"
    writing = f"""
        import pathlib, time
        from django.db import transaction
        from equipment.models import Asset
        deadline = time.monotonic() + 90
        while not pathlib.Path({str(stop)!r}).exists() and time.monotonic() < deadline:
            with transaction.atomic():
                Asset.objects.create(type_id=1, tag=f"busy {{time.time_ns()}}")
    """
    writer = threading.Thread(target=target.python, args=[writing])
    writer.start()
    try:
        until(lambda: target.sql("SELECT 1 FROM equipment_asset WHERE tag LIKE 'busy%' LIMIT 1"), "the writer")
        succeed(target.run("backup", tmp_path / "busy.zip"))
    finally:
        stop.touch()
        writer.join()
    with zipfile.ZipFile(tmp_path / "busy.zip") as archive:
        counts = [
            archive.read(f"tables/equipment_{name}.jsonl").count(b'"busy ') for name in ("asset", "historicalasset")
        ]
    [(in_the_end,)] = target.sql("SELECT count(*) FROM equipment_asset WHERE tag LIKE 'busy%'")
    assert 0 < counts[0] == counts[1] < in_the_end
    assert "Stop them first" in refusal(target.run("restore", source.backup, "--overwrite"))
