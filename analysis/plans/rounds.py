"""What a worker looks after by the clock."""

from typing import Any

from django_q.models import Schedule

from analysis.plans import announcing, closing

TASK = "analysis.plans.rounds.do_round"
MINUTES_BETWEEN_ROUNDS = 15


def do_round() -> None:
    closing.call_off_retired()
    announcing.send_weekly_summaries()


def keep_schedule(using: str = "default", **signal: Any) -> None:
    """After every migration: have django-q2 call `do_round`."""
    every = {"name": "Inspection rounds", "schedule_type": Schedule.MINUTES, "minutes": MINUTES_BETWEEN_ROUNDS}
    Schedule.objects.using(using).update_or_create(func=TASK, defaults=every)
