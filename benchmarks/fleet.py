"""How a run and the list's page grow with the fleet.

Method. A seeded, made-up tree of 100 events (ORs of 2-of-3 and AND gates, with shared events) gets 100 assets with
20,000 failure records, and then 1,000 assets with 200,000, each on a type of its own in one fresh SQLite database. The
time is the CPU time of the whole run: snapshot, estimates, every method, ranking, digest and storage. The diagrams that
each run builds, which must not grow with the assets, and the queries of the list's first page are counted. The large
run is also made three times in a process of its own, by today's code and by release c880db5, for their CPU time and
peak memory. The two take three turns each, and the medians count. It takes about ten minutes.

    python -m benchmarks.fleet
"""

import os
import sys
import tempfile
import time
from datetime import timedelta
from pathlib import Path
from random import Random
from typing import Any
from unittest.mock import patch

import django
import numpy as np

from benchmarks.measure import cpu_time, report, run
from benchmarks.release import PROJECT, unpack_release
from equipment.trees import Event, Gate, GateType, Tree

EVENTS, RECORDS_TO_AN_ASSET, DAYS = 100, 200, 1500
TURNS = 3
# Both releases have these names.
THREE_RUNS = """
import time
import django
django.setup()
from django.core.management import call_command
from analysis.models import Run
from benchmarks.fleet import fleet
from equipment.jobs import run_here
call_command("migrate", verbosity=0)
run_here(Run.objects.create(type=fleet(10)))
type = fleet(1000)
for _ in range(3):
    run, start = Run.objects.create(type=type), time.process_time()
    run_here(run)
    print(time.process_time() - start if run.items.count() == 100_000 else run.error)
"""


def made_up_tree() -> Tree:
    names = [f"e{number}" for number in range(EVENTS)]
    gates = {}
    for start in range(0, 60, 3):
        gates[f"vote{start}"] = Gate(GateType.ATLEAST, tuple(names[start : start + 3]), k=2)
    for start in range(60, 80, 2):
        gates[f"pair{start}"] = Gate(GateType.AND, (*names[start : start + 2], names[start - 58]))
    gates["top"] = Gate(GateType.OR, (*gates, *names[80:]))
    return Tree("top", gates, {name: Event() for name in names}, mission_time=8)


def fleet(size: int) -> Any:
    from django.utils import timezone

    from equipment.models import Asset, EquipmentType, Record
    from equipment.types.revisions import publish

    random, now = Random(size), timezone.now()
    type = EquipmentType.objects.create(name=f"Fleet of {size}")
    publish(type, made_up_tree(), None)
    events = list(type.events.all())
    weights = [random.lognormvariate(0, 1) for _ in events]
    since = timezone.localdate() - timedelta(days=DAYS + 1)
    assets = Asset.objects.bulk_create(Asset(type=type, tag=f"A{n}", in_service_from=since) for n in range(size))
    Record.objects.bulk_create(
        Record(asset=asset, event=event, at=now - timedelta(days=random.uniform(0, DAYS)), assigned_by_hand=True)
        for asset in assets
        for event in random.choices(events, weights, k=RECORDS_TO_AN_ASSET)
    )
    return type


def measured(size: int) -> tuple[float, int, int]:
    """The run's CPU time, the diagrams it built, and the queries of the list's page."""
    from django.db import connection
    from django.test import Client
    from django.test.utils import CaptureQueriesContext

    from analysis.methods.static.bdd import Diagram
    from analysis.models import Run
    from equipment.jobs import run_here
    from equipment.models import User

    job = Run.objects.create(type=fleet(size))
    with patch.object(Diagram, "__init__", autospec=True, side_effect=Diagram.__init__) as built:
        seconds, _ = cpu_time(lambda: run_here(job))
    if job.items.count() != size * EVENTS:
        raise SystemExit(f"The run of {size} assets did not list every item: {job.error}")
    client = Client(HTTP_HOST="localhost")
    client.force_login(User.objects.get_or_create(username="manager", role="manager")[0])
    with CaptureQueriesContext(connection) as queries:
        start = time.perf_counter()
        page = client.get("/inspect/", {"type": job.type_id})
    if f"of {size * EVENTS:,}" not in page.text:
        raise SystemExit("The page does not show the list.")
    print(
        f"{size:,} assets: run {seconds:.1f} s, page {time.perf_counter() - start:.2f} s, {built.call_count} diagrams"
    )
    return seconds, built.call_count, len(queries)


def alone(source: Path) -> list[float]:
    """The CPU times of three large runs by the code in `source`, and then the peak megabytes of their process."""
    with tempfile.TemporaryDirectory() as data:
        used = run(["env", f"WEAKLINK_DATA={data}", f"PYTHONPATH={source}", sys.executable, "-P", "-c", THREE_RUNS])
    return [*map(float, used.output.split()), used.megabytes]


def against_the_release() -> bool:
    with tempfile.TemporaryDirectory() as folder:
        release = unpack_release(Path(folder))
        turns = [(alone(release), alone(PROJECT)) for _ in range(TURNS)]
    released, (*times, megabytes) = np.median(turns, axis=0)
    met = True
    for what, place in (("1,000 assets with 200,000 records", 0), ("The third run, which packs the first", 2)):
        figure = f"{times[place]:.1f} s, {times[place] / released[place]:.2f} of the release's time"
        met &= report(what, figure, "1 or less", times[place] <= released[place])
    return report("Peak memory", f"{megabytes:,.0f} MB", "2,000", megabytes <= 2000) and met


def main() -> bool:
    from django.core.management import call_command

    is_no_slower = against_the_release()  # first, while this process is small
    call_command("migrate", verbosity=0)
    measured(10)  # so that neither timed run pays for loading the libraries
    small, large = measured(100), measured(1000)
    return all(
        [
            is_no_slower,
            report(
                "Ten times the assets", f"{large[0] / small[0]:.1f} times the time", "12", large[0] <= 12 * small[0]
            ),
            report("Diagrams built", f"{small[1]} and {large[1]}", "the same", small[1] == large[1]),
            report("Queries of the page", f"{small[2]} and {large[2]}", "the same", small[2] == large[2]),
        ]
    )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.environ.update(WEAKLINK_DATA=folder, DATABASE_URL="", DJANGO_SETTINGS_MODULE="fta_site.settings")
        django.setup()
        sys.exit(not main())
