"""A real installation in a folder, and real `weaklink` processes on it."""

import json
import os
import re
import socket
import sqlite3
import subprocess
import sys
import textwrap
import time
import uuid
from contextlib import closing, suppress
from pathlib import Path
from urllib.parse import urlsplit

import psutil
import psycopg

ROOT = Path(__file__).resolve().parents[1]
POSTGRESQL = os.environ.get("WEAKLINK_TEST_DATABASE_URL", "")
PATIENCE = 90  # seconds; only a failing test waits this long


def until(condition, what="the condition", pause=0.05):
    """The first true value of condition()."""
    deadline = time.monotonic() + PATIENCE
    while not (value := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(pause)
    return value


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listening:
        return listening.getsockname()[1]


def is_alive(process):
    with suppress(psutil.NoSuchProcess):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    return False


class Running:
    """A command that keeps running. `url` and `accounts` are read from what `serve` prints."""

    def __init__(self, command, log, **options):
        self.log = log
        with log.open("wb") as file:
            self.process = psutil.Popen(command, stdin=subprocess.DEVNULL, stdout=file, stderr=file, **options)

    @property
    def output(self):
        return self.log.read_text(encoding="utf-8", errors="replace")

    @property
    def url(self):
        """Without a final slash."""
        return re.search(r"(?:running at|listens on) (http://\S+)/$", self.output, re.MULTILINE)[1]

    @property
    def accounts(self):
        """The demo's {role: (username, password)}."""
        table = self.output.partition("Password\n")[2].partition("\n\n")[0]
        rows = (line.split(maxsplit=2) for line in table.splitlines())
        return {role.lower(): (name, password) for role, name, password in rows}

    def wait_for(self, text):
        until(lambda: text in self.output or self.process.poll() is not None, repr(text))
        assert text in self.output, self.output
        return self

    def family(self):
        with suppress(psutil.NoSuchProcess):
            return [self.process, *self.process.children(recursive=True)]
        return []

    def cluster(self):
        """django-q2's guard, two workers, monitor and pusher, in the order of their birth, once all are there."""

        def is_member(process):
            with suppress(psutil.Error):
                return bool({"equipment.jobs.cluster.main", "--multiprocessing-fork"} & set(process.cmdline()))

        def whole():
            members = sorted(filter(is_member, self.family()), key=lambda process: (process.create_time(), process.pid))
            return len(members) == 5 and members

        return until(whole, "the cluster")

    def kill(self):
        """The command and all that it started, with no warning."""
        for process in self.family():
            with suppress(psutil.NoSuchProcess):
                process.kill()
        self.process.wait()

    def stop(self):
        if self.process.poll() is None:
            self.process.terminate()
            with suppress(psutil.TimeoutExpired):
                self.process.wait(20)
        self.kill()


class Site:
    """with Site(tmp_path) as site: server = site.serve("--demo"). Leaving the block stops all that was started.

    It has a PostgreSQL database of its own on the server that `postgresql` names, and otherwise uses SQLite.
    Keyword arguments, here and on the methods, are environment variables.
    """

    def __init__(self, folder, postgresql=POSTGRESQL, **variables):
        self.folder, self.postgresql, self.started = Path(folder), postgresql, []
        self.data = self.folder / "data"
        self.database = f"weaklink_site_{uuid.uuid4().hex}"
        address = urlsplit(postgresql)
        url = f"{address.scheme}://{address.netloc}/{self.database}?{address.query}".rstrip("?") if postgresql else ""
        self.variables = {
            **{name: value for name, value in os.environ.items() if not name.startswith("WEAKLINK_")},
            "DJANGO_SETTINGS_MODULE": "fta_site.settings",
            "PYTHONPATH": str(ROOT),
            "PYTHONDONTWRITEBYTECODE": "",  # or each of the many processes compiles the project anew
            "DATABASE_URL": url,
            "WEAKLINK_DATA": str(self.data),
            "WEAKLINK_TIME_ZONE": "Australia/Perth",
            **variables,
        }

    def __enter__(self):
        self.folder.mkdir(parents=True, exist_ok=True)
        self._administer(f"CREATE DATABASE {self.database}")
        return self

    def __exit__(self, *error):
        for running in self.started:
            running.stop()
            print(running.output)  # pytest shows it if the test failed
        self._administer(f"DROP DATABASE {self.database} WITH (FORCE)")

    def serve(self, *arguments, **variables):
        """`weaklink serve` on a free port, ready for requests."""
        return self.start("serve", "--port", "0", *arguments, **variables).wait_for("Ctrl-C")

    def worker(self, **variables):
        return self.start("worker", **variables).wait_for("Ctrl-C")

    def start(self, *arguments, **variables):
        log = self.folder / f"{arguments[0]}-{len(self.started)}.log"
        self.started.append(Running(self._weaklink(arguments), log, **self._options(variables)))
        return self.started[-1]

    def run(self, *arguments, **variables):
        """A `weaklink` command, run to its end: a CompletedProcess with text."""
        return self._complete(self._weaklink(arguments), variables)

    def python(self, code, **variables):
        """Run code with Django set up on this installation. Gives back what it leaves in `result`, by way of JSON."""
        lines = ["import django, json; django.setup(); result = None", textwrap.dedent(code)]
        script = "\n".join([*lines, "print(json.dumps(result, default=str))"])
        done = self._complete([sys.executable, "-c", script], variables)
        assert done.returncode == 0, done.stderr
        return json.loads(done.stdout.splitlines()[-1])

    def sql(self, query):
        """Rows, read straight from the database: quick enough to wait on."""
        url = self.variables["DATABASE_URL"]
        with closing(psycopg.connect(url) if url else sqlite3.connect(self.data / "weaklink.sqlite3")) as connection:
            return connection.execute(query).fetchall()

    def _weaklink(self, arguments):
        return [sys.executable, str(ROOT / "manage.py"), *map(str, arguments)]

    def _options(self, variables):
        return {
            "cwd": self.folder,
            "env": {name: str(value) for name, value in {**self.variables, **variables}.items()},
        }

    def _complete(self, command, variables):
        options = self._options(variables)
        return subprocess.run(
            command, stdin=subprocess.DEVNULL, capture_output=True, text=True, timeout=PATIENCE, **options
        )

    def _administer(self, statement):
        if self.postgresql:
            with psycopg.connect(self.postgresql, autocommit=True) as connection:
                connection.execute(statement)
