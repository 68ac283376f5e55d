"""Keeps a frozen worker from holding up the others on PostgreSQL, which keeps a silent client's locks for hours.

Each of a worker's sessions bears its name. Ending one rolls back its transaction, so once thawed it stores nothing.
"""

import logging
import uuid

from django.db import connection

logger = logging.getLogger(__name__)

PREFIX = "weaklink worker "
LOCK_SECONDS = 5
STALLED_SECONDS = 45
# A session has stalled if its worker was given up for lost, or if it holds up another and has long sent nothing.
STALLED = """
    SELECT pg_terminate_backend(pid) FROM pg_stat_activity
    WHERE datname = current_database() AND usename = current_user AND pid <> pg_backend_pid()
    AND starts_with(application_name, %(prefix)s) AND xact_start IS NOT NULL
    AND CASE
        WHEN application_name NOT IN (SELECT %(prefix)s || id FROM equipment_worker) THEN true
        WHEN wait_event_type = 'Client' AND state_change < now() - %(seconds)s * interval '1 second'
        THEN pid IN (SELECT unnest(pg_blocking_pids(pid)) FROM pg_stat_activity WHERE wait_event_type = 'Lock')
    END
"""


def session_name(worker: uuid.UUID) -> dict[str, str]:
    """The environment that gives the name to every session of a cluster."""
    return {"PGAPPNAME": f"{PREFIX}{worker}"}


def never_wait_long(worker: uuid.UUID) -> None:
    """For the session that beats and sweeps: it gives up on a lock, and tries again at the next beat."""
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute(
                "SELECT set_config('lock_timeout', %s, false), set_config('application_name', %s, false)",
                [f"{LOCK_SECONDS}s", f"{PREFIX}{worker}"],
            )


def end_stalled_sessions() -> None:
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute(STALLED, {"prefix": PREFIX, "seconds": STALLED_SECONDS})
            if cursor.fetchall():
                logger.warning("A worker had stalled in a transaction, which was ended so that others can go on.")
