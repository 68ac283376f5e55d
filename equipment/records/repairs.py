"""Opening, handing over, repairing and reopening a fault. `equipment.records.writing` calls in here as it writes."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import datetime, timedelta
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from equipment.common.access import PLANNERS, may
from equipment.common.errors import InputError
from equipment.common.moments import when
from equipment.models import Record, Role, User
from equipment.models.plant import PlantSettings
from equipment.records import announcing

CLOCK_GRACE = timedelta(minutes=10)


def first_owner() -> User | None:
    """Whom the administrator named, or else the longest-standing manager, engineer or administrator."""
    named = PlantSettings.current().fault_owner
    if named and named.is_active:
        return named
    active = User.objects.filter(is_active=True).order_by("pk")
    candidates = (active.filter(role=role).first() for role in (Role.MANAGER, Role.ENGINEER, Role.ADMINISTRATOR))
    return next(filter(None, candidates), None)


def give_owners(records: Sequence[Record], user: User | None) -> None:
    """Before records are saved."""
    ownerless = [record for record in records if record.is_open and record.owner_id is None]
    owner = (first_owner() or user) if ownerless else None
    for record in ownerless:
        record.owner = owner


def note_added(records: Sequence[Record], user: User | None) -> None:
    """After new records are saved."""
    announcing.opened([record for record in records if record.is_open], user)
    close_by_replacements(records, user)


def close_by_replacements(records: Sequence[Record], user: User | None) -> None:
    """Replacing a part repairs its open faults. A keyword's guess at the part is too weak to close one."""
    named = [each for each in records if each.kind == Record.Kind.REPLACEMENT and each.assigned_by_hand]
    if not named:
        return
    named.sort(key=lambda each: each.at)
    for fault in Record.objects.unrepaired().filter(event__in={each.event_id for each in named}):
        part = (fault.asset_id, fault.event_id)
        later = [each for each in named if (each.asset_id, each.event_id) == part and each.at >= _minute_of(fault)]
        if later:
            done = {"repaired_at": max(later[0].at, fault.at), "repair_note": _replaced_in(later[0])}
            announcing.closed([_change(_locked(fault), user, "", repaired=True, repaired_by=user, **done)])


def follow_withdrawals(records: QuerySet[Record], user: User | None, reason: str) -> None:
    """A withdrawn replacement did not happen, so neither did the repairs that it stood for."""
    replacements = records.filter(kind=Record.Kind.REPLACEMENT)
    for replacement in replacements.filter(withdrawn=True):
        for fault in Record.objects.filter(repair_note=_replaced_in(replacement)):
            reopen(fault, user, reason)
    close_by_replacements(list(replacements.filter(withdrawn=False)), user)


def _replaced_in(replacement: Record) -> str:
    return f"The part was replaced (record {replacement.pk})."


@contextmanager
def watching(records: QuerySet[Record], user: User | None) -> Iterator[None]:
    """Announce those of these records that the block opens or closes."""
    unrepaired = (records & Record.objects.unrepaired()).values_list("pk", flat=True)
    before = set(unrepaired.all())
    yield
    after = set(unrepaired.all())
    announcing.opened(list(Record.objects.filter(pk__in=after - before)), user)
    announcing.closed(list(Record.objects.filter(pk__in=before - after)))


@transaction.atomic
def hand_over(fault: Record, to: User, user: User) -> None:
    fault = _still_open(fault)
    if fault.owner != to:
        announcing.handed_over(_change(fault, user, "", owner=to), user)


@transaction.atomic
def repair(fault: Record, user: User, at: datetime | None = None, note: str = "") -> None:
    """Close an open fault: its part counts as renewed from `at`. The same repair sent again changes nothing."""
    stored = _locked(fault)
    is_same_time = stored.repaired_at and abs((at or stored.repaired_at) - stored.repaired_at) < CLOCK_GRACE
    if is_same_time and (stored.repaired_by, stored.repair_note) == (user, note):
        return
    fault, at = _still_open(stored), at or max(timezone.now(), stored.at)
    if at < _minute_of(fault):
        raise ValidationError({"at": f"That is before the fault was found, on {when(fault.at)}."})
    if at > max(timezone.now() + CLOCK_GRACE, fault.at):
        raise ValidationError({"at": f"{when(at)} is in the future. Record the repair once it is done."})
    done = {"repaired_at": max(at, fault.at), "repaired_by": user, "repair_note": note}
    announcing.closed([_change(fault, user, "", repaired=True, **done)])


@transaction.atomic
def reopen(fault: Record, user: User | None, reason: str) -> None:
    """Take back a repair that was recorded by mistake."""
    fault = _locked(fault)
    if fault.repaired_at is None:
        raise InputError("This record has no repair to take back.")
    _change(fault, user, reason, repaired=False, repaired_at=None, repaired_by=None, repair_note="")
    announcing.opened([fault] if fault.is_open else [], user)


def may_hand_over(user: User, fault: Record) -> bool:
    return may(user, PLANNERS) or fault.owner_id == user.pk


def may_reopen(user: User, fault: Record) -> bool:
    return may_hand_over(user, fault) or fault.repaired_by_id == user.pk


def _minute_of(fault: Record) -> datetime:
    """The earliest time of its repair, since a form's times have no seconds."""
    return fault.at.replace(second=0, microsecond=0)


def _locked(fault: Record) -> Record:
    return Record.objects.select_for_update().get(pk=fault.pk)


def _still_open(fault: Record) -> Record:
    fault = _locked(fault)
    if fault.repaired_at:
        raise InputError(f"This fault was repaired already, on {when(fault.repaired_at)}.")
    if not fault.is_open:
        raise InputError("This record is not an open fault.")
    return fault


def _change(fault: Record, user: User | None, reason: str, **values: Any) -> Record:
    for name, value in values.items():
        setattr(fault, name, value)
    fault._history_user, fault._change_reason = user, reason  # type: ignore[attr-defined]
    fault.save(update_fields=list(values))
    return fault
