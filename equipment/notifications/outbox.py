"""The one way out for e-mail and the webhook.

A message is a row, stored in the transaction of the change that it tells of, so neither exists without the other.
Workers send it at least once: one that dies between sending and noting so leaves it to be sent again.
"""

import logging
from collections.abc import Iterable
from datetime import datetime, timedelta
from typing import Any

from django.db import transaction
from django.db.models import F, Min, QuerySet
from django.dispatch import Signal
from django.utils import timezone
from django_q.models import Schedule

from equipment.models.notifications import Message
from equipment.notifications.channels import OutageError, RefusedError, UndeliveredError, senders

logger = logging.getLogger(__name__)
Status = Message.Status

TASK = "equipment.notifications.outbox.deliver"
MINUTES_BETWEEN_LOOKS = 15  # only for a call that was lost: a new message wakes a worker at once
RETRY_MINUTES = (1, 5, 15, 60, 180, 360, 720, 1440, 1440)  # three days in all, which outlasts a weekend
LEASE = timedelta(minutes=5)  # for which a message is one worker's alone
TURN = timedelta(minutes=1)  # after which sending gives way to other jobs
KEPT_FOR = timedelta(days=90)

given_up = Signal()  # with `message`


def mail(recipient: str, subject: str, body: str, **more: str) -> Message:
    """An e-mail for `post`. The subject may hold users' text."""
    one_line = " ".join(subject.split())[:300]
    return Message(channel=Message.Channel.MAIL, recipient=recipient, subject=one_line, body=body, **more)


def post(messages: Iterable[Message]) -> None:
    if Message.objects.bulk_create(messages, batch_size=50):
        _wake_after_commit()


def try_again(messages: QuerySet[Message]) -> int:
    """Send waiting and failed messages now, each with all its attempts before it."""
    unsent = messages.filter(status__in=[Status.WAITING, Status.FAILED])
    count = unsent.update(status=Status.WAITING, attempts=0, next_try_at=timezone.now())
    _wake_after_commit()
    return count


def drop(messages: QuerySet[Message]) -> int:
    return messages.filter(status__in=[Status.WAITING, Status.FAILED]).update(status=Status.DROPPED)


def troubled() -> QuerySet[Message]:
    """Those that failed for good, or have failed so far."""
    return Message.objects.filter(status__in=[Status.WAITING, Status.FAILED]).exclude(error="")


def deliver() -> None:
    """A worker's task: try each message that is due, oldest first."""
    started = timezone.now()
    waiting = Message.objects.filter(status=Status.WAITING, channel__in=list(senders()))
    outages: dict[str, OutageError] = {}
    for pk in list(waiting.filter(next_try_at__lte=started).order_by("pk").values_list("pk", flat=True)):
        now = timezone.now()
        if now - started > TURN:
            break
        if waiting.filter(pk=pk, next_try_at__lte=now).update(next_try_at=now + LEASE, attempts=F("attempts") + 1):
            _attempt(Message.objects.get(pk=pk), outages)
    Message.objects.exclude(status=Status.WAITING).filter(next_try_at__lt=started - KEPT_FOR).delete()
    next_try = waiting.aggregate(first=Min("next_try_at"))["first"]
    if next_try:
        _wake(next_try)


def _attempt(message: Message, outages: dict[str, OutageError]) -> None:
    if message.channel in outages:  # each further try would wait as long again
        _note_failure(message, outages[message.channel])
        return
    try:
        senders()[message.channel](message)
    except UndeliveredError as error:
        if isinstance(error, OutageError):
            outages[message.channel] = error
        _note_failure(message, error)
    except Exception:
        logger.exception("Message %s could not be sent", message.pk)
        _note_failure(message, UndeliveredError("Weaklink met an error of its own. The server's log has the details."))
    else:
        Message.objects.filter(pk=message.pk).update(status=Status.SENT, sent_at=timezone.now(), error="")


@transaction.atomic
def _note_failure(message: Message, error: UndeliveredError) -> None:
    row = Message.objects.filter(pk=message.pk, status=Status.WAITING)
    reason = str(error).replace("\0", "")[:500]
    if isinstance(error, RefusedError) or message.attempts > len(RETRY_MINUTES):
        if row.update(status=Status.FAILED, error=reason):
            given_up.send(Message, message=message)
    else:
        pause = timedelta(minutes=RETRY_MINUTES[message.attempts - 1])
        row.update(next_try_at=timezone.now() + pause, error=reason)


def _wake(at: datetime) -> None:
    Schedule.objects.filter(func=TASK, next_run__gt=at).update(next_run=at)


def _wake_after_commit() -> None:
    # Not before: the workers' heartbeat would wait behind the lock on the schedule's row.
    transaction.on_commit(lambda: _wake(timezone.now()), robust=True)


def keep_schedule(using: str = "default", **signal: Any) -> None:
    """After every migration: have django-q2 call `deliver`."""
    every = {"name": "Outbox", "schedule_type": Schedule.MINUTES, "minutes": MINUTES_BETWEEN_LOOKS}
    Schedule.objects.using(using).update_or_create(func=TASK, defaults=every)
