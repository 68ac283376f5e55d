"""What a nightly run adds to the database, and how pages fare with 1,000 stored runs.

Method. The released code makes a seeded plant of 300 assets, 100 events and 60,000 records, and analyses it on three
nights. Today's code upgrades that database, gives the plant its costs, and analyses it on four more. Each night brings
40 new records. A run's size is the database's mean growth over the last two nights of each.

Then pages are timed with the three newest runs alone, and again with 997 older ones. Those are copies of the oldest of
the three, with rows of their own and its chunks, which no page scans. Each time is the least of nine, by the clock.

    python -m benchmarks.storage [postgres:///postgres]

With that address it works in a database of its own on that server, and otherwise on SQLite.
"""

import os
import subprocess
import sys
import tempfile
import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta
from pathlib import Path
from random import Random
from typing import Any
from unittest.mock import patch
from urllib.parse import urlsplit

import django
import psycopg

from benchmarks.measure import report

ASSETS, RECORDS_A_NIGHT, RELEASED_NIGHTS, NIGHTS, RUNS, REPEATS = 300, 40, 3, 4, 1000, 9
AS_RELEASED = "--as-released"


def database_bytes() -> int:
    from django.db import connection

    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":  # the pages in use: free ones would hide growth
            cursor.execute(
                "SELECT (page_count - freelist_count) * page_size "
                "FROM pragma_page_count(), pragma_freelist_count(), pragma_page_size()"
            )
        else:
            cursor.execute("VACUUM FULL ANALYZE")
            cursor.execute("SELECT pg_database_size(current_database())")
        return cursor.fetchone()[0]


def growth_a_night(nights: range) -> float:
    from django.utils import timezone

    from analysis.models import Run
    from equipment.jobs import run_here
    from equipment.models import Asset, BasicEvent, Record

    assets, events, sizes = list(Asset.objects.all()), list(BasicEvent.objects.all()), []
    for night in nights:
        random, now = Random(night), timezone.now() + timedelta(days=night)
        with patch.object(timezone, "now", return_value=now):
            for _ in range(RECORDS_A_NIGHT):
                at = now - timedelta(hours=random.uniform(1, 23))
                Record.objects.create(asset=random.choice(assets), event=random.choice(events), at=at)
            run = Run.objects.create(type=assets[0].type)
            run_here(run)
        if run.status != "finished":
            raise SystemExit(f"The run failed: {run.error}")
        sizes.append(database_bytes())
    return (sizes[-1] - sizes[-3]) / 2


def as_released() -> None:
    """This runs on the released code, whose `benchmarks.fleet` makes the plant."""
    from django.core.management import call_command

    from benchmarks.fleet import fleet

    call_command("migrate", verbosity=0)
    fleet(ASSETS)
    print(growth_a_night(range(RELEASED_NIGHTS)))


def give_costs() -> None:
    """So that every column of the list has figures, which differ from asset to asset."""
    from django.db.models import F

    from equipment.models import Asset, EquipmentType, Record

    EquipmentType.objects.update(top_cost=5000, down_cost=400, labour_rate=60)
    Asset.objects.update(top_cost=3000 + 17 * F("pk"))
    Record.objects.update(cost=100 + F("pk") * 7919 % 90_000 / 100.0, downtime_hours=1 + F("pk") * 31 % 40 / 4.0)


def keep_three_runs() -> list[Any]:
    from analysis.models import Run
    from fta_site.removal.dependents import dependents, remove

    kept = list(Run.objects.order_by("-sequence")[:3])
    older = Run._base_manager.filter(sequence__lt=kept[-1].sequence)
    remove(list(dependents(older)))
    older.delete()
    return kept


def add_older_runs(oldest: Any) -> None:
    from django.db import connection
    from django.db.models import F

    from analysis.models import Piece, Run

    Run._base_manager.update(sequence=F("sequence") + RUNS)
    fields = {field.attname: getattr(oldest, field.attname) for field in Run._meta.fields if not field.primary_key}
    days = {sequence: oldest.created_at - timedelta(days=RUNS - sequence) for sequence in range(1, RUNS - 2)}
    Run.objects.bulk_create(
        Run(**fields | {"sequence": sequence, "created_at": day, "finished_at": day}) for sequence, day in days.items()
    )
    with connection.cursor() as cursor:
        cursor.execute(
            f"INSERT INTO {Piece._meta.db_table} (run_id, part, position, chunk_id) "
            f"SELECT run.id, part, position, chunk_id FROM {Run._meta.db_table} run, {Piece._meta.db_table} piece "
            "WHERE piece.run_id = %s AND run.sequence < %s",
            [oldest.pk, RUNS],
        )
        cursor.execute("ANALYZE" if connection.vendor == "postgresql" else "SELECT 1")  # as autovacuum would


def page_seconds(newest: Any, oldest: Any) -> dict[str, float]:
    from django.test import Client

    from equipment.models import Asset, User
    from fta_site.models import Token

    user = User.objects.get_or_create(username="administrator", role="administrator")[0]
    client = Client(HTTP_HOST="localhost", HTTP_AUTHORIZATION=f"Bearer {Token.issue(user, 'benchmark')}")
    client.force_login(user)
    pages = [
        *("/", "/inspect/", "/runs/", "/plans/", "/types/", "/audit/", "/status/"),
        *(f"/types/{newest.type_id}/", f"/assets/{Asset.objects.earliest('pk').pk}/"),
        *(f"/runs/{newest.pk}/", f"/runs/{newest.pk}/compare/", f"/runs/{oldest.pk}/list/"),
        *("/api/v1/inspection-list/", "/api/v1/runs/?current=true", "/api/v1/runs/?page_size=3"),
    ]
    times: dict[str, list[float]] = {page: [] for page in pages}
    for page in pages * REPEATS:
        start = time.perf_counter()
        if (status := client.get(page).status_code) != 200:
            raise SystemExit(f"{page} answered {status}.")
        times[page].append(time.perf_counter() - start)
    return {page: min(seconds) for page, seconds in times.items()}


def main(folder: Path) -> bool:
    from django.core.management import call_command

    from benchmarks.release import unpack_release

    release = {**os.environ, "PYTHONPATH": str(unpack_release(folder / "release"))}
    command = [sys.executable, "-P", __file__, AS_RELEASED]
    before = float(subprocess.run(command, env=release, stdout=subprocess.PIPE, check=True).stdout)
    call_command("migrate", verbosity=0)
    give_costs()
    after = growth_a_night(range(RELEASED_NIGHTS, RELEASED_NIGHTS + NIGHTS))
    call_command("verify")
    sizes = f"{after / 1e6:.2f} MB for the release's {before / 1e6:.2f} MB, or {after / before:.2f}"
    met = [report("A nightly run adds", sizes, "a third", after <= before / 3)]

    newest, _, oldest = keep_three_runs()
    few = page_seconds(newest, oldest)
    add_older_runs(oldest)
    for page, seconds in page_seconds(newest, oldest).items():
        figure = f"{1000 * few[page]:.0f} ms and {1000 * seconds:.0f} ms, or {seconds / few[page]:.2f} times"
        met.append(report(f"{page} with 3 and {RUNS:,} runs", figure, "1.5", seconds <= 1.5 * few[page]))
    return all(met)


@contextmanager
def own_database(server: str) -> Iterator[str]:
    if not server:
        yield ""
        return
    name, address = f"weaklink_benchmark_{uuid.uuid4().hex}", urlsplit(server)
    with psycopg.connect(server, autocommit=True) as connection:
        connection.execute(f"CREATE DATABASE {name}")
        try:
            yield f"{address.scheme}://{address.netloc}/{name}?{address.query}".rstrip("?")
        finally:
            connection.execute(f"DROP DATABASE {name} WITH (FORCE)")


if __name__ == "__main__" and AS_RELEASED in sys.argv:
    django.setup()
    as_released()
elif __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch, own_database("".join(sys.argv[1:])) as url:
        os.environ.update(WEAKLINK_DATA=scratch, DATABASE_URL=url, DJANGO_SETTINGS_MODULE="fta_site.settings")
        django.setup()
        sys.exit(not main(Path(scratch)))
