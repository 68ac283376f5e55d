"""Telling people and the CMMS about open faults."""

from collections.abc import Sequence
from typing import Any

from equipment.models import Record, User
from equipment.models.notifications import MailChoices
from equipment.notifications import telling


def opened(faults: Sequence[Record], by: User | None) -> None:
    """One e-mail a person, however many faults there are. Nobody is told what they did themselves."""
    if not faults:
        return
    telling.call_webhook("fault.opened", map(_as_data, faults))
    subscribers = telling.subscribers("open_faults")
    for choices in subscribers:
        if choices.user != by:
            _write(choices, faults, "Open fault", "Reported, and not yet repaired:")
    told = {by, *(choices.user for choices in subscribers)}
    for owner in {fault.owner for fault in faults if fault.owner and fault.owner not in told}:
        _tell_owner(owner, [fault for fault in faults if fault.owner == owner])


def handed_over(fault: Record, by: User) -> None:
    telling.call_webhook("fault.assigned", [_as_data(fault)])
    if fault.owner and fault.owner != by:
        _tell_owner(fault.owner, [fault])


def closed(faults: Sequence[Record]) -> None:
    for fault in faults:
        is_repaired = fault.repaired and fault.kind == Record.Kind.FAILURE and not fault.withdrawn
        telling.call_webhook("fault.repaired" if is_repaired else "fault.withdrawn", [_as_data(fault)])


def _tell_owner(owner: User, faults: Sequence[Record]) -> None:
    choices = telling.choices_of(owner)
    if choices.assigned_work:
        _write(choices, faults, "Yours to see to", "Not yet repaired, and yours to see to:")


def _write(choices: MailChoices, faults: Sequence[Record], heading: str, opening: str) -> None:
    first = faults[0]
    subject = f"{heading}: {first.asset}, {first.headline}" + (f", and {len(faults) - 1} more" if faults[1:] else "")
    listed, more = faults[: telling.LISTED], len(faults[telling.LISTED :])
    telling.write_to(choices, subject, "equipment/faults/opened.txt", opening=opening, faults=listed, more=more)


def _as_data(fault: Record) -> dict[str, Any]:
    return {
        "record": fault.pk,
        "external_id": fault.senders_id,
        "url": telling.link(fault),
        "asset": fault.asset_id,
        "asset_tag": fault.asset.tag,
        "location": fault.asset.location,
        "event": fault.event_id,
        "label": fault.event and fault.event.label,
        "at": fault.at,
        "degree": fault.degree,
        "found_by_inspection": fault.found_by_inspection,
        "code": fault.code,
        "description": fault.description,
        "owner": fault.owner and fault.owner.username,
        "repaired": fault.repaired,
        "repaired_at": fault.repaired_at,
        "repair_note": fault.repair_note,
    }
