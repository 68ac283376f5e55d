"""Dates and times as pages write them."""

from datetime import date, datetime, time

from django.utils import timezone


def when(moment: date | None) -> str:
    """2026-03-15, with the time of day if it has one."""
    if not isinstance(moment, datetime):
        return moment.isoformat() if moment else ""
    local = timezone.localtime(moment) if timezone.is_aware(moment) else moment
    return local.date().isoformat() if local.time() == time() else local.isoformat(" ", "minutes")[:16]
