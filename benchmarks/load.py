"""Fifty people enter records and answers while an import and a run go on. Nothing may fail or be lost.

Method. A real `weaklink serve` is started on loopback, once on SQLite and once on a database of its own on the
PostgreSQL server that is named. Each user is a thread with an account and a survey link, who opens the form to report a
failure, sends it, opens a question, answers it, and so on, pausing up to a second before each step. One user goes
alone first, as the baseline. Then all fifty go, from before a 50,000-row import and a run of the same equipment type
are queued until both have ended, ten rounds at least and 80 seconds at most. Every write has a text of its own, and
each one that the site acknowledged is looked for in the database afterwards. Latencies are wall-clock. The users share
the machine's cores with the site.

    python -m benchmarks.load [postgres://user@127.0.0.1/postgres]
"""

import os
import random
import statistics
import sys
import tempfile
import threading
import time
from collections import Counter, defaultdict
from concurrent.futures import ThreadPoolExecutor
from typing import Any

from benchmarks.measure import report
from tests.processes import Site
from tests.visitor import Visitor

USERS, ROWS, LEAST_ROUNDS, MOST_SECONDS = 50, 50_000, 10, 80
QUESTIONS = 20  # the landing gear's basic events

SET_UP = f"""
from datetime import date, timedelta
from django.core.management import call_command
from django.test import Client
from equipment.imports import batches
from equipment.jobs import run_here
from equipment.models import Asset, EquipmentType, User
from equipment.types.revisions import publish
from equipment.trees.formats.json_format import read_json
from fta_site.demo import MODELS
from surveys import running
from surveys.models import Expert, ExpertClass

call_command("migrate", verbosity=0)
gear = EquipmentType.objects.create(name="Gear")
revision = publish(gear, read_json((MODELS / "landing-gear.json").read_text(encoding="utf-8")), None)
survey = running.create(revision, None)
classes = {{a: ExpertClass.objects.create(aspect=a, name="Any", points=1) for a in ("position", "education")}}
result = []
for n in range({USERS + 1}):
    client = Client()
    client.force_login(User.objects.create(username=f"user{{n}}"))
    [invitation] = running.invite(survey, [Expert.objects.create(name=f"Expert {{n}}", years=5, **classes)])
    asset = Asset.objects.create(type=gear, tag=f"A{{n}}")
    result.append([n, client.cookies["sessionid"].value, invitation.token, asset.pk])
rows = (f"A{{n % {USERS}}},{{date(2015, 1, 1) + timedelta(days=n % 3001)}},Order {{n}}" for n in range({ROWS}))
run_here(batches.upload(gear, "records", "orders.csv", "\\n".join(["Asset,Date,Description", *rows]).encode(), None))
"""
START_JOBS = """
from analysis.runs.starting import start_run
from equipment.imports import batches
from equipment.imports.choices import Choices
from equipment.models.imports import Import

batch = Import.objects.get()
batches.commit(batch, Choices(other_kind="failure"), None)
start_run(batch.type, None)
"""
JOBS = "SELECT status FROM equipment_import UNION ALL SELECT status FROM analysis_run"


class User:
    def __init__(self, url: str, number: int, session: str, token: str, asset: int) -> None:
        self.number, self.token, self.asset = number, token, asset
        self.chance, self.visitor = random.Random(number), Visitor(url)
        self.visitor.cookies["sessionid"] = session
        self.seconds: dict[str, list[float]] = defaultdict(list)
        self.faults: list[str] = []
        self.records: list[str] = []
        self.answers: dict[int, str] = {}  # a later answer replaces an earlier one

    def work(self, jobs_ended: threading.Event, pause: float) -> None:
        deadline, turn = time.monotonic() + MOST_SECONDS, 0
        while time.monotonic() < deadline and (turn < LEAST_ROUNDS or not jobs_ended.is_set()):
            text, question = f"User {self.number}, turn {turn}", turn % QUESTIONS + 1
            failure = {"degree": "1", "at": "2024-05-06T07:08", "description": text}
            if self.fill_in("record", f"/report/{self.asset}/", failure, pause):
                self.records.append(text)
            answer = {"unit": "percent", "low": "1", "high": "2", "confidence": "1", "reason": text}
            if self.fill_in("answer", f"/answer/{self.token}/{question}/", answer, pause):
                self.answers[question] = text
            turn += 1

    def fill_in(self, what: str, path: str, fields: dict[str, str], pause: float) -> bool:
        return self.step("open a form", 200, pause, self.visitor.get, path) and self.step(
            f"save one {what}", 302, pause, self.visitor.post, path, fields
        )

    def step(self, name: str, expected: int, pause: float, request: Any, *arguments: Any) -> bool:
        time.sleep(self.chance.uniform(0, pause))
        start = time.perf_counter()
        try:
            outcome = request(*arguments).status
        except OSError as error:
            outcome = error
        self.seconds[name].append(time.perf_counter() - start)
        if outcome != expected:
            self.faults.append(f"{name}: {outcome}")
        return outcome == expected


def crowd(site: Any, users: list[User]) -> None:
    jobs_ended = threading.Event()
    with ThreadPoolExecutor(len(users)) as pool:
        working = [pool.submit(user.work, jobs_ended, pause=1) for user in users]
        site.python(START_JOBS)
        while not all(each.done() for each in working):
            if not {"queued", "running"} & {status for (status,) in site.sql(JOBS)}:
                jobs_ended.set()
            time.sleep(0.5)
    for each in working:
        each.result()


def print_latencies(alone: User, users: list[User]) -> None:
    print(f"{'ms':<16}{'requests':>9}{'alone':>8}{'median':>8}{'95%':>8}{'99%':>8}{'longest':>9}{'median/alone':>14}")
    for name, baseline in alone.seconds.items():
        times = [1000 * seconds for user in users for seconds in user.seconds[name]]
        cuts, usual = statistics.quantiles(times, n=100, method="inclusive"), 1000 * statistics.median(baseline)
        figures = "".join(f"{figure:8.0f}" for figure in (usual, cuts[49], cuts[94], cuts[98]))
        print(f"{name:<16}{len(times):9}{figures}{max(times):9.0f}{cuts[49] / usual:14.1f}")


def check(site: Any, users: list[User]) -> bool:
    faults = Counter(fault for user in users for fault in user.faults)
    records = [text for user in users for text in user.records]
    written = Counter(records + [text for user in users for text in user.answers.values()])
    found = (
        "SELECT description FROM equipment_record WHERE batch_id IS NULL UNION ALL SELECT reason FROM surveys_answer"
    )
    stored = Counter(text for (text,) in site.sql(found))
    lost, extra = (written - stored).total(), (stored - written).total()
    [(imported,)] = site.sql("SELECT count(*) FROM equipment_record WHERE batch_id IS NOT NULL")
    jobs = " and ".join(status for (status,) in site.sql(JOBS))
    verified = site.run("verify").returncode == 0
    return all(
        [
            report("Failed requests", f"{faults.total()} {dict(faults) or ''}".strip(), "0", not faults),
            report(f"Lost, of {written.total():,} acknowledged writes", str(lost), "0", bool(written) and not lost),
            report("Stored twice or unacknowledged", str(extra), "0", not extra),
            report("Rows imported", f"{imported:,}", f"{ROWS:,}", imported == ROWS),
            report("The import and the run", jobs, "both finished", jobs == "finished and finished"),
            report("The run's digest", "holds" if verified else "is broken", "holds", verified),
        ]
    )


def measure(name: str, postgresql: str) -> bool:
    print(f"\n{name}, {USERS} users", flush=True)
    with tempfile.TemporaryDirectory() as folder, Site(folder, postgresql=postgresql) as site:
        people = site.python(SET_UP)
        server = site.serve()
        alone, *users = (User(server.url, *person) for person in people)
        no_jobs = threading.Event()
        no_jobs.set()
        alone.work(no_jobs, pause=0)
        crowd(site, users)
        print_latencies(alone, users)
        if met := check(site, [alone, *users]):
            server.stop()
            site.started.clear()  # the server's log is printed only after a miss
    return met


def main() -> None:
    postgresql = sys.argv[1] if len(sys.argv) > 1 else os.environ.get("WEAKLINK_TEST_DATABASE_URL", "")
    results = [measure("SQLite", "")]
    if postgresql:
        results.append(measure("PostgreSQL", postgresql))
    else:
        print("\nPostgreSQL was not measured: name a server.")
    sys.exit(not all(results))


if __name__ == "__main__":
    main()
