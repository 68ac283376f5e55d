"""Assigning, closing and reopening inspections. Pages and the API both come through here."""

from datetime import date, datetime
from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from django.db.models.signals import post_save
from django.dispatch import receiver
from django.utils import timezone

from analysis.models import Inspection
from analysis.plans import announcing
from equipment.common.access import MANAGERS, PLANNERS, may
from equipment.common.errors import InputError
from equipment.models import Asset, Record, User
from equipment.records import writing

Outcome = Inspection.Outcome
# The record that each outcome makes: its kind, and its degree of failure.
FINDINGS = {
    Outcome.GOOD: (Record.Kind.INSPECTION, None),
    Outcome.DEGRADED: (Record.Kind.FAILURE, 0.5),
    Outcome.FAILED: (Record.Kind.FAILURE, 1.0),
}


def may_close(user: User, inspection: Inspection) -> bool:
    return inspection.assigned_to_id == user.pk or may(user, PLANNERS)


def may_call_off(user: User) -> bool:
    return may(user, MANAGERS)


@transaction.atomic
def assign(inspections: QuerySet[Inspection], to: User, due: date | None, user: User | None) -> None:
    waiting = inspections.select_for_update(of=["self"]).filter(outcome="").select_related("asset", "event")
    changed = [inspection for inspection in waiting if (inspection.assigned_to_id, inspection.due) != (to.pk, due)]
    for inspection in changed:
        inspection.assigned_to, inspection.due = to, due
        _save(inspection, user)
    announcing.assigned(changed, to, user)


def take(inspection: Inspection, user: User) -> None:
    """Anyone who stands at the machine may take on an inspection that nobody has."""
    assign(Inspection.objects.filter(pk=inspection.pk, assigned_to=None), user, inspection.due, user)


@transaction.atomic
def close(
    inspection: Inspection,
    outcome: str,
    note: str,
    user: User | None,
    *,
    repaired: bool = True,
    found_by_inspection: bool = True,
    at: datetime | None = None,
    key: str = "",
) -> Inspection:
    """Close it once, with the maintenance record that the next run will use. One that is called off makes none.

    A defect that is not `repaired` stays an open fault. One that had caused a breakdown before anyone looked was not
    `found_by_inspection`. `key` names the finding, so that a repeat of it is told from someone else's.
    """
    inspection = Inspection.objects.select_for_update().get(pk=inspection.pk)
    key = key if outcome in FINDINGS else ""
    if key and Record.objects.exclude(external_id="").filter(external_id=key, withdrawn=True).exists():
        raise InputError("This finding was sent before, and then withdrawn. Open the inspection again to close it.")
    if inspection.outcome:
        if not _is_repeat(inspection, outcome, repaired, key):
            raise InputError(f"This inspection is closed already, as {inspection.get_outcome_display().lower()}.")
        return inspection
    inspection.outcome, inspection.closed_at, inspection.record = Outcome(outcome), at or timezone.now(), None
    if outcome in FINDINGS:
        kind, degree = FINDINGS[Outcome(outcome)]
        if inspection.is_replacement and outcome == Outcome.GOOD:
            kind = Record.Kind.REPLACEMENT
        found = Record(asset=inspection.asset, event=inspection.event, at=inspection.closed_at, kind=kind)
        found.degree, found.external_id = degree, key
        done = "Replaced" if inspection.is_replacement else "Inspected"
        found.description = f"{done} and found {outcome}. {note}".strip()
        if kind == Record.Kind.FAILURE:
            found.repaired, found.found_by_inspection = repaired, found_by_inspection
        inspection.record, _ = writing.add(found, user)
    _save(inspection, user, note)
    announcing.changed("inspection.closed", inspection)
    return inspection


def _is_repeat(closed: Inspection, outcome: str, repaired: bool, key: str) -> bool:
    """Word of an open fault must never be swallowed as the repeat of a repaired one."""
    finding = closed.record
    if key:
        return finding is not None and finding.external_id == key
    was_repaired = finding and finding.kind == Record.Kind.FAILURE and finding.repaired and not finding.repaired_at
    return closed.outcome == outcome and (repaired or not was_repaired)


@receiver(writing.withdrawal_changed)
def follow_findings(records: QuerySet[Record], user: User | None, reason: str, **signal: Any) -> None:
    """An inspection whose finding is withdrawn is open again. Restoring the finding closes it as it was."""
    for inspection in Inspection.objects.select_for_update().filter(record__in=records):
        finding = inspection.record
        if finding is None or finding.withdrawn != bool(inspection.outcome):
            continue
        inspection.outcome = "" if finding.withdrawn else _outcome_of(finding)
        inspection.closed_at = None if finding.withdrawn else finding.at
        _save(inspection, user, f"Its finding was {'withdrawn' if finding.withdrawn else 'restored'}: {reason}")
        announcing.changed("inspection.reopened" if finding.withdrawn else "inspection.closed", inspection)
        call_off_retired(Inspection.objects.filter(pk=inspection.pk))


def _outcome_of(finding: Record) -> str:
    if finding.kind != Record.Kind.FAILURE:
        return Outcome.GOOD
    return Outcome.FAILED if finding.degree in (None, 1) else Outcome.DEGRADED


def call_off_retired(inspections: QuerySet[Inspection] | None = None) -> None:
    """Workers call this too, for a last day that was set ahead or by an import."""
    waiting = (Inspection.objects.all() if inspections is None else inspections).filter(outcome="")
    for inspection in waiting.filter(asset__in_service_until__lte=timezone.localdate()):
        close(inspection, Outcome.CALLED_OFF, f"{inspection.asset} was retired.", None)


@receiver(post_save, sender=Asset)
def follow_retirement(instance: Asset, created: bool, **signal: Any) -> None:
    if instance.in_service_until and not created:
        call_off_retired(Inspection.objects.filter(asset=instance))


def _save(inspection: Inspection, user: User | None, reason: str = "") -> None:
    inspection._history_user, inspection._change_reason = user, reason  # type: ignore[attr-defined]
    inspection.save()
