"""Who changed what, in words, from the stored history of any model."""

from collections.abc import Iterable, Iterator
from datetime import date, datetime
from typing import Any, NamedTuple

from django.core.exceptions import ObjectDoesNotExist
from django.db.models import Field

from equipment.common.moments import when

VERBS = {"+": "Added", "~": "Changed", "-": "Removed"}
PLAIN = {"run": "analysis", "basic event": "fault", "days between scheduled runs": "days between analyses"}


class Change(NamedTuple):
    at: datetime
    who: str
    verb: str
    what: str
    address: str
    reason: str
    fields: list[tuple[str, str, str]]  # name, old value, new value


def plain_name(verbose_name: object) -> str:
    """What a page calls a model or a field."""
    name = PLAIN.get(str(verbose_name), str(verbose_name))
    return name[:1].upper() + name[1:]


def changes(rows: Iterable[Any]) -> list[Change]:
    return [_change(row) for row in rows]


def _change(row: Any) -> Change:
    thing = row.instance
    try:
        what = f"{plain_name(thing._meta.verbose_name)}: {thing}"
    except ObjectDoesNotExist:
        what = plain_name(thing._meta.verbose_name)
    has_page = hasattr(thing, "get_absolute_url") and type(thing)._default_manager.filter(pk=thing.pk).exists()
    return Change(
        at=row.history_date,
        who=str(row.history_user or ""),
        verb=VERBS[row.history_type],
        what=what,
        address=thing.get_absolute_url() if has_page else "",
        reason=row.history_change_reason or "",
        fields=list(_differences(row)) if row.history_type == "~" else [],
    )


def _differences(row: Any) -> Iterator[tuple[str, str, str]]:
    if before := row.prev_record:
        for field in row.tracked_fields:
            old, new = getattr(before, field.attname), getattr(row, field.attname)
            if old != new and field.name != "assigned_by_hand":
                yield plain_name(field.verbose_name), _shown(field, old), _shown(field, new)


def _shown(field: Field, value: Any) -> str:
    if value is None or value == "":
        return "nothing"
    if field.is_relation:
        return str(field.related_model._default_manager.filter(pk=value).first() or "one since removed")  # type: ignore[union-attr]
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return f"{value:,.12g}"
    return when(value) if isinstance(value, date) else str(dict(field.flatchoices).get(value, value))
