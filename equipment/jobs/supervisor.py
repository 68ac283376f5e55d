"""Keeps one cluster alive on this machine, beats for it, sweeps, and starts what is scheduled."""

import logging
import os
import threading
import time
import uuid

import psutil
from django.conf import settings
from django.db import Error, connection
from django.db.models import F
from django.db.models.functions import Now
from django.utils import timezone
from django.utils.crypto import salted_hmac
from django_q.models import Schedule
from django_q.scheduler import scheduler

from equipment.common.errors import InputError
from equipment.common.full_disk import DISK_FULL, is_disk_full
from equipment.jobs.attempts import send
from equipment.jobs.processes import Child
from equipment.jobs.sessions import never_wait_long, session_name
from equipment.jobs.sweep import Sweep, jobs
from equipment.models.jobs import MISSED_BEATS, Installation, Job, Worker

logger = logging.getLogger(__name__)


def own_settings() -> dict[str, str]:
    digest = salted_hmac("equipment.jobs", "the site's key", algorithm="sha256").hexdigest()
    return {"key_digest": digest, "time_zone": settings.TIME_ZONE}


def announce_site() -> None:
    Installation.objects.update_or_create(pk=1, defaults=own_settings())
    hand_back(None)  # what the site was doing in its own process when it last stopped


def hand_back(worker: uuid.UUID | None) -> None:
    """Queue a stopped worker's jobs again. Each stores its work in one transaction, so none is left half done."""
    for job in jobs(claimed_by=worker, status=Job.Status.RUNNING):
        if job.put_back(blameless=True):
            send(job)


def joined_site() -> Installation:
    """A cluster with another key could not read its messages, and would throw them away."""
    site, _ = Installation.objects.get_or_create(pk=1, defaults=own_settings())
    if site.key_digest != own_settings()["key_digest"]:
        raise InputError(
            "This worker's secret key is not the site's. Set WEAKLINK_SECRET_KEY to the site's key, "
            "which is in the file secret-key in its data folder unless that variable gives it."
        )
    return site


class Supervisor:
    def __init__(self) -> None:
        self.stopping = threading.Event()
        self.sweep = Sweep()
        self.cluster: Child | None = None
        self.worker = uuid.uuid4()
        self.suspended_since: dict[int, float] = {}

    def run(self) -> None:
        """Until `stopping` is set. Raises InputError if the site has another secret key."""
        cut_off = False
        try:
            while not self.stopping.is_set():
                try:
                    self.beat()
                    cut_off = False
                except Error as error:
                    if not cut_off:
                        cause = DISK_FULL if is_disk_full(error) else error
                        logger.warning("The workers are waiting for the database: %s", cause)
                    cut_off = True
                    connection.close()
                except InputError:
                    raise
                except Exception:  # such as no memory for a new process: the next beat may do better
                    logger.exception("The workers could not be looked after")
                self.stopping.wait(settings.HEARTBEAT_SECONDS)
        finally:
            self.leave()

    def beat(self) -> None:
        if self.is_frozen():
            logger.warning("A worker was frozen, so the workers are starting again.")
            self.kill_cluster()
        never_wait_long(self.worker)
        site = joined_site()
        own_row = Worker.objects.filter(pk=self.worker)
        if (cluster := self.cluster) and not (
            cluster.is_running() and own_row.update(beats=F("beats") + 1, seen_at=Now())
        ):
            logger.warning("The workers were lost, and are starting again.")
            self.kill_cluster()
        if not self.cluster:
            if self.stopping.is_set():  # it was killed on purpose while this beat waited, and no job is to blame
                return
            own_row.delete()
            self.start_cluster(site)
        self.sweep()
        if Schedule.objects.exclude(repeats=0).filter(next_run__lt=timezone.now()).exists():
            scheduler()

    def is_frozen(self) -> bool:
        """Whether one of the cluster's processes has been suspended for as long as a lost worker is silent."""
        now, suspended = time.monotonic(), self.cluster.suspended() if self.cluster else ()
        self.suspended_since = {pid: self.suspended_since.get(pid, now) for pid in suspended}
        return now - min(self.suspended_since.values(), default=now) > MISSED_BEATS * settings.HEARTBEAT_SECONDS

    def start_cluster(self, site: Installation) -> None:
        self.worker = uuid.uuid4()
        Worker.objects.create(pk=self.worker, pid=os.getpid(), born=psutil.Process().create_time(), seen_at=Now())
        never_wait_long(self.worker)
        os.environ["WEAKLINK_TIME_ZONE"] = site.time_zone  # a file's dates mean the same on every machine
        self.cluster = Child("equipment.jobs.cluster.main", self.worker, own_group=True, **session_name(self.worker))

    def kill_cluster(self) -> None:
        cluster, self.cluster = self.cluster, None
        if cluster:
            cluster.kill()

    def leave(self) -> None:
        self.kill_cluster()
        try:
            hand_back(self.worker)
            Worker.objects.filter(pk=self.worker).delete()
        except Error:
            pass  # the next sweep does the same
        connection.close()
