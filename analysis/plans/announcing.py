"""Telling people and the CMMS about inspections, and the summary of each week."""

from collections.abc import Sequence
from datetime import timedelta
from typing import Any

from django.conf import settings
from django.db import transaction
from django.template.defaultfilters import pluralize
from django.utils import timezone

from analysis.models import Inspection
from equipment.common.access import PLANNERS, may
from equipment.faults.listing import open_faults
from equipment.models import Record, User
from equipment.models.notifications import MailChoices
from equipment.notifications import telling

SUMMARY_HOUR = 6  # on Monday, in the plant's time


def assigned(inspections: Sequence[Inspection], to: User, by: User | None) -> None:
    if not inspections:
        return
    telling.call_webhook("inspection.assigned", map(_as_data, inspections))
    choices, count = telling.choices_of(to), len(inspections)
    if choices.assigned_work and to != by:
        subject = f"{count} inspection{pluralize(count)} for you"
        by_machine = sorted(inspections, key=lambda each: (each.asset.location, each.asset.tag))
        listed, more = by_machine[: telling.LISTED], len(by_machine[telling.LISTED :])
        telling.write_to(choices, subject, "analysis/plans/assigned.txt", by=by, inspections=listed, more=more)


def changed(type: str, inspection: Inspection) -> None:
    telling.call_webhook(type, map(_as_data, [inspection]))


def _as_data(inspection: Inspection) -> dict[str, Any]:
    return {
        "inspection": inspection.pk,
        "url": telling.link(inspection),
        "asset": inspection.asset_id,
        "asset_tag": inspection.asset.tag,
        "location": inspection.asset.location,
        "event": inspection.event_id,
        "label": inspection.event.label,
        "task": inspection.task,
        "hours": inspection.hours,
        "assigned_to": inspection.assigned_to and inspection.assigned_to.username,
        "due": inspection.due,
        "outcome": inspection.outcome,
        "record": inspection.record_id,
    }


def send_weekly_summaries() -> None:
    """To each person who has chosen one and not had this week's. A site that was off on Monday catches up."""
    if not settings.EMAIL_ENABLED:
        return
    day = (timezone.localtime() - timedelta(hours=SUMMARY_HOUR)).date()
    monday = day - timedelta(days=day.weekday())
    unsent = MailChoices.objects.exclude(summary_sent_on__gte=monday)
    for choices in telling.subscribers("weekly_summary"):
        with transaction.atomic():
            if unsent.filter(pk=choices.pk).update(summary_sent_on=monday):
                _write_summary(choices)


def _write_summary(choices: MailChoices) -> None:
    """Those who plan get the whole plant's inspections, and others their own."""
    reader, week = choices.user, timedelta(days=7)
    since = timezone.now() - week
    theirs = Inspection.objects.all() if may(reader, PLANNERS) else Inspection.objects.filter(assigned_to=reader)
    due = theirs.open().filter(due__lt=timezone.localdate() + week).select_related("asset", "event", "assigned_to")
    counted = Record.objects.filter(withdrawn=False, kind=Record.Kind.FAILURE)
    faults, overdue = open_faults().count(), theirs.overdue().count()
    telling.write_to(
        choices,
        f"This week: {faults} open fault{pluralize(faults)}, {overdue} inspection{pluralize(overdue)} overdue",
        "analysis/plans/summary.txt",
        fault_count=faults,
        faults=open_faults()[: telling.LISTED],
        due_count=due.count(),
        inspections=due[: telling.LISTED],
        reported=counted.filter(at__gte=since).count(),
        repaired=counted.filter(repaired_at__gte=since).count(),
        closed=theirs.filter(closed_at__gte=since).exclude(outcome=Inspection.Outcome.CALLED_OFF).count(),
    )
