"""How long an import takes, against a plain csv read and bulk insert, and how that grows with the rows.

Method. Seeded, made-up work orders on 200 assets are written as CSV, with day-first dates, order numbers, costs, and
texts that mix the excavator tree's keywords with other words, so that few texts repeat. The import is all that the
site does: it stores the upload, makes the preview, then reads the file again, checks every row, assigns events by
keyword and commits. The baseline reads the same bytes with `csv.reader` and stores the same records with Django's
`bulk_create`, checking nothing. Both run in this process on one fresh SQLite database, which is emptied after each.
Times are wall-clock, the better of two. After each run the number of records and their total cost are checked.

    python -m benchmarks.imports
"""

import csv
import io
import os
import random
import sys
import tempfile
import time
from collections.abc import Callable
from datetime import date, datetime, timedelta
from pathlib import Path
from typing import Any

import django

from benchmarks.measure import report

ROWS = 100_000
ASSETS = 200
REPEATS = 2
TREE = Path(__file__).resolve().parents[1] / "fta_site" / "demo" / "models" / "excavator.json"

_ACTIONS = ("Replace", "Repair", "Check", "C/O", "Leaking", "Cracked", "Fit new", "Noisy")
_SIDES = ("LH", "RH", "front", "rear", "upper", "")
_PARTS = ("bucket tooth", "boom cylinder", "hyd hose", "grease line", "track pad", "alternator", "radiator", "ladder")


def work_orders(count: int) -> tuple[bytes, int]:
    """A file, and its total cost in cents."""
    chance, file, total = random.Random(count), io.StringIO(), 0
    writer = csv.writer(file)
    writer.writerow(["Order", "Date", "Asset", "Description", "Order type", "Cost"])
    for number in range(count):
        day = date(2010, 1, 1) + timedelta(days=chance.randrange(5000))
        text = " ".join([*map(chance.choice, (_ACTIONS, _SIDES, _PARTS)), f"no {chance.randrange(1000)}"])
        cents = chance.randrange(1_000_000)
        total += cents
        tag, kind = f"EX{chance.randrange(ASSETS):03}", chance.choice(["PM01", "PM01", "PM02"])
        writer.writerow([4_000_000 + number, f"{day:%d/%m/%Y}", tag, text, kind, f"{cents / 100:.2f}"])
    return file.getvalue().encode(), total


def plain_insert(equipment_type: Any, data: bytes) -> None:
    from django.utils import timezone

    from equipment.models import Record

    assets, zone = dict(equipment_type.assets.values_list("tag", "pk")), timezone.get_current_timezone()
    rows = csv.reader(io.StringIO(data.decode()))
    next(rows)
    Record.objects.bulk_create(
        Record(
            order_number=number,
            at=datetime(int(day[6:]), int(day[3:5]), int(day[:2]), tzinfo=zone),
            asset_id=assets[tag],
            description=text,
            order_type=kind,
            cost=float(cost),
        )
        for number, day, tag, text, kind, cost in rows
    )


def full_import(equipment_type: Any, data: bytes) -> None:
    from equipment.imports import batches
    from equipment.imports.choices import Choices
    from equipment.jobs import run_here

    batch = batches.upload(equipment_type, "records", "orders.csv", data, None)
    if batch.is_active:  # a large file is previewed by a worker
        run_here(batch)
    if not batch.preview:
        raise SystemExit(f"the preview failed: {batch.error}")
    batches.commit(batch, Choices(kinds={"PM01": "failure", "PM02": "replacement"}), None)
    run_here(batch)


def seconds(method: Callable[[Any, bytes], None], equipment_type: Any, count: int) -> float:
    from django.db import connection
    from django.db.models import Count, Sum

    from equipment.models import Record

    data, cents = work_orders(count)
    times = []
    for _ in range(REPEATS):
        start = time.perf_counter()
        method(equipment_type, data)
        times.append(time.perf_counter() - start)
        stored = Record.objects.aggregate(count=Count("pk"), cost=Sum("cost", default=0))
        if (stored["count"], round(stored["cost"] * 100)) != (count, cents):
            raise SystemExit(f"{method.__name__} stored {stored}, and not {count} records costing {cents / 100}")
        with connection.cursor() as cursor:
            cursor.execute(f"DELETE FROM {Record._meta.db_table}")
        equipment_type.imports.all().delete()
    return min(times)


def make_fleet() -> Any:
    from django.core.management import call_command

    from equipment.models import Asset, EquipmentType
    from equipment.trees.formats.json_format import read_json
    from equipment.types.revisions import publish

    call_command("migrate", verbosity=0)
    equipment_type = EquipmentType.objects.create(name="Excavator")
    publish(equipment_type, read_json(TREE.read_text(encoding="utf-8")), None)
    Asset.objects.bulk_create(Asset(type=equipment_type, tag=f"EX{number:03}") for number in range(ASSETS))
    return equipment_type


def main() -> bool:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        os.environ.update(WEAKLINK_DATA=folder, DATABASE_URL="", DJANGO_SETTINGS_MODULE="fta_site.settings")
        django.setup()
        fleet = make_fleet()
        small, large = seconds(full_import, fleet, ROWS // 10), seconds(full_import, fleet, ROWS)
        plain = seconds(plain_insert, fleet, ROWS)
    print(f"Import of {ROWS // 10:,} rows: {small:.2f} s. Of {ROWS:,}: {large:.2f} s. Plain insert: {plain:.2f} s.")
    ratios = [("Import over plain insert", large / plain, 5), ("Time for ten times the rows", large / small, 12)]
    met = [report(name, f"{ratio:.2f}", f"at most {target}", ratio <= target) for name, ratio, target in ratios]
    return all(met)


if __name__ == "__main__":
    sys.exit(not main())
