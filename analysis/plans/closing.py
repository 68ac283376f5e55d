"""Assigning and closing inspections. Pages and the API both come through here."""

from datetime import date

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from analysis.models import Inspection
from equipment.common.errors import InputError
from equipment.models import Record, User
from equipment.records import writing

Outcome = Inspection.Outcome
# The record that each outcome makes: its kind, and its degree of failure.
FINDINGS = {
    Outcome.GOOD: (Record.Kind.INSPECTION, None),
    Outcome.DEGRADED: (Record.Kind.FAILURE, 0.5),
    Outcome.FAILED: (Record.Kind.FAILURE, 1.0),
}


@transaction.atomic
def assign(inspections: QuerySet[Inspection], to: User, due: date, user: User) -> None:
    for inspection in inspections.select_for_update(of=["self"]).filter(outcome=""):
        inspection.assigned_to, inspection.due, inspection._history_user = to, due, user  # type: ignore[attr-defined]
        inspection.save()


@transaction.atomic
def close(inspection: Inspection, outcome: str, note: str, user: User) -> Inspection:
    """Close it once, with the maintenance record that the next run will use. One that is called off makes none."""
    inspection = Inspection.objects.select_for_update().get(pk=inspection.pk)
    if inspection.outcome:
        if inspection.outcome != outcome:
            raise InputError(f"This inspection is closed already, as {inspection.get_outcome_display().lower()}.")
        return inspection
    inspection.outcome, inspection.closed_at = Outcome(outcome), timezone.now()
    if outcome in FINDINGS:
        kind, degree = FINDINGS[Outcome(outcome)]
        text = f"Inspected and found {outcome}. {note}".strip()
        found = Record(
            asset=inspection.asset,
            event=inspection.event,
            at=timezone.now(),
            kind=kind,
            degree=degree,
            description=text,
        )
        found.found_by_inspection = kind == Record.Kind.FAILURE
        inspection.record, _ = writing.add(found, user)
    inspection._history_user, inspection._change_reason = user, note  # type: ignore[attr-defined]
    inspection.save()
    return inspection
