"""Calendar weeks, which begin on Monday."""

from datetime import date, timedelta

from django.utils import timezone


def this_monday() -> date:
    today = timezone.localdate()
    return today - timedelta(days=today.weekday())


def number_of(day: date) -> int:
    return (day.toordinal() - 1) // 7
