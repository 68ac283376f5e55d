import logging
import socket
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from typing import Any

from django.conf import settings
from django.contrib.sessions.backends.db import SessionStore
from django.core.management.base import CommandParser
from django.db import connection

from equipment.common import commands
from equipment.common.errors import InputError
from equipment.common.full_disk import DISK_FULL, unless_disk_is_full
from equipment.jobs.supervisor import Supervisor, announce_site
from fta_site.accounts.setup_link import setup_path
from fta_site.serving import database, web
from fta_site.serving.demo_guard import refuse_real_installation

logger = logging.getLogger(__name__)


class Command(commands.Command):
    help = "Migrates, then runs the site and its workers."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.allow_abbrev = False  # the data folder is chosen by the word --demo, before the options are parsed
        parser.add_argument("--demo", action="store_true", help="load an example fleet and an account for each role")
        parser.add_argument("--host", default="127.0.0.1", help="the address to listen on; 0.0.0.0 means all")
        parser.add_argument("--port", type=int, default=8000, help="8000 by default; 0 takes any free one")

    def handle(self, *args: Any, demo: bool, host: str, port: int, **options: Any) -> None:
        web.exit_on_signals()
        host = host.strip("[]") or "127.0.0.1"
        with web.listen(host, port) as listening:
            settings.ALLOWED_HOSTS += web.own_names(host)
            if demo:
                refuse_real_installation()
            if not database.is_up_to_date():
                self.stdout.write("Preparing the database. After an upgrade this can take a few seconds for each run.")
                self.stdout.flush()
            with unless_disk_is_full():  # which must not keep people from reading
                database.migrate()
                announce_site()
                SessionStore.clear_expired()
            if not database.is_up_to_date():
                raise InputError(DISK_FULL)
            accounts = import_module("fta_site.demo").load() if demo else []
            with database.kept_open(), workers():
                server = web.make_server(listening)
                self.greet(host, listening.getsockname()[1], accounts)
                connection.close()
                server.run()

    def greet(self, host: str, port: int, accounts: list[tuple[str, str, str]]) -> None:
        local = f"http://{socket.gethostname() if host in web.EVERY_ADDRESS else web.in_url(host)}:{port}"
        address = settings.PUBLIC_URL or local
        lines = [f"Weaklink is running at {address}/"]
        if address != local:
            lines.append(f"It listens on {local}/")
        elif not web.is_loopback(host):
            lines.append("Passwords cross the network unencrypted. docs/operations.md shows how to set up HTTPS.")
        lines.append(f"Data folder: {settings.DATA_DIR}")
        if accounts:
            rows = [("Role", "Username", "Password"), *accounts]
            lines += ["", "Sign in with one of these:", *(f"  {role:<15}{name:<15}{word}" for role, name, word in rows)]
        if path := setup_path():
            lines += ["", "Make the first administrator with this link. It works once:", f"  {address}{path}"]
        self.stdout.write("\n".join([*lines, "", "Press Ctrl-C to stop."]))
        self.stdout.flush()


@contextmanager
def workers() -> Iterator[None]:
    supervisor = Supervisor()

    def supervise() -> None:
        try:
            if settings.WORKERS:
                supervisor.run()
        except InputError:
            logger.error("The workers have stopped: a site with another secret key has started on this database.")

    thread = threading.Thread(target=supervise, daemon=True)
    thread.start()
    try:
        yield
    finally:
        supervisor.stopping.set()
        thread.join(2)
        supervisor.kill_cluster()  # its heartbeat may be waiting for a lock that a job holds
        thread.join(5)
