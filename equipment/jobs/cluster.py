"""A django-q2 cluster, changed in two ways: it takes no task before a worker is free, and it never repairs itself."""

import os
import time
import uuid
from multiprocessing import Event, set_start_method
from typing import Any

from django.db import Error, connection
from django_q.brokers.orm import ORM
from django_q.cluster import Sentinel, get_mp_context
from django_q.conf import Conf
from django_q.models import OrmQ

from equipment.jobs.attempts import WORKER_VARIABLE
from equipment.jobs.processes import end_with_descendants, end_with_parent


class Broker(ORM):
    """django-q2 fetches ahead, which keeps tasks from idle clusters, and delivers them again while they wait."""

    def __init__(self) -> None:
        super().__init__()
        self.free_workers = get_mp_context().Semaphore(Conf.WORKERS)

    def __getstate__(self) -> Any:  # Windows pickles the broker for each process
        return super().__getstate__(), self.free_workers

    def __setstate__(self, state: Any) -> None:
        super().__setstate__(state[0])
        self.free_workers = state[1]

    def dequeue(self) -> list[tuple[int, str]]:
        self.free_workers.acquire()
        while True:
            try:
                oldest = OrmQ.objects.filter(key=self.list_key).order_by("pk").values_list("pk", "payload").first()
                if oldest and OrmQ.objects.filter(pk=oldest[0]).delete()[0]:
                    return [oldest]
            except Error:
                connection.close()
            time.sleep(Conf.POLL)

    def acknowledge(self, task_id: int) -> None:
        self.free_workers.release()

    fail = acknowledge


class Guard(Sentinel):
    def guard(self) -> None:
        end_with_parent()  # only now, since a process must have no thread when it forks
        super().guard()

    def reincarnate(self, process: Any) -> None:
        """A killed process can take a lock of the cluster's with it, and then its replacement waits for ever."""
        end_with_descendants()


def main(worker: str) -> None:
    os.environ[WORKER_VARIABLE] = worker
    set_start_method(get_mp_context().get_start_method(), force=True)  # the locks of forks leave no name behind
    Guard(Event(), Event(), uuid.UUID(worker), Broker())
