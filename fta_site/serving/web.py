"""The web server: its socket, the names that it answers to, and how it stops."""

import errno
import ipaddress
import signal
import socket
import sys
from typing import Any

import psutil
import waitress
from django.conf import settings
from django.core.wsgi import get_wsgi_application
from django.db import connection

from equipment.common.errors import InputError

EVERY_ADDRESS = ("0.0.0.0", "::")
# On SQLite, enough that pages still load while a plant's writers wait. On PostgreSQL each thread costs a connection.
THREADS = {"sqlite": 64, "postgresql": 16}


def listen(host: str, port: int) -> socket.socket:
    if not 0 <= port <= 65535:
        raise InputError(f"There is no port {port}. Choose one from 1 to 65535.")
    try:
        return socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except (OSError, TypeError) as error:
        if getattr(error, "errno", None) == errno.EADDRINUSE:
            raise InputError(f"Port {port} is in use, perhaps by Weaklink. Choose another with --port.") from None
        raise InputError(f"Cannot listen on {host}, port {port}: {getattr(error, 'strerror', error)}") from None


def in_url(host: str) -> str:
    return f"[{host}]" if ":" in host else host


def own_names(host: str) -> list[str]:
    """What a browser may call a site that listens on `host`. Any other name is refused, which stops DNS rebinding."""
    addresses = [host]
    if host in EVERY_ADDRESS:
        found = [address for card in psutil.net_if_addrs().values() for address in card]
        addresses += [
            each.address.partition("%")[0] for each in found if each.family in (socket.AF_INET, socket.AF_INET6)
        ]
    machine = socket.gethostname().lower()
    names = [] if is_loopback(host) else [machine, machine.partition(".")[0], machine.partition(".")[0] + ".local"]
    return [*map(in_url, addresses), *names]


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


def make_server(listening: socket.socket) -> Any:
    proxy = {"trusted_proxy": settings.TRUSTED_PROXY, "trusted_proxy_headers": "x-forwarded-for x-forwarded-proto"}
    return waitress.create_server(
        get_wsgi_application(),
        sockets=[listening],
        ident="Weaklink",
        threads=THREADS[connection.vendor],
        connection_limit=500,  # a browser keeps up to six open
        asyncore_use_poll=True,
        max_request_body_size=settings.MOST_REQUEST_BYTES,
        **(proxy if settings.TRUSTED_PROXY else {}),
    )


def exit_on_signals() -> None:
    """Make Ctrl-C and a service manager's request alike: a quiet exit that runs every `finally`."""
    for name in ("SIGINT", "SIGTERM", "SIGBREAK"):
        if hasattr(signal, name):
            signal.signal(getattr(signal, name), lambda *_: sys.exit(0))
