"""The audit page: who changed what."""

from collections.abc import Iterator
from datetime import datetime
from typing import Any

from django import forms
from django.apps import apps
from django.http import HttpResponse
from django.shortcuts import render
from django.urls import resolve
from django.utils import timezone
from simple_history.models import HistoricalChanges

from analysis.models import Run
from equipment.common.access import PLANNERS, Request, allow, may, roles_of
from equipment.common.changes import Change, changes, plain_name
from equipment.models import Job, Revision, User

SHOWN = 50


def _kinds() -> dict[str, Any]:
    """By name, the models that say who did something, and when."""
    kinds: dict[str, Any] = {}
    model: Any
    for model in apps.get_models():
        if issubclass(model, HistoricalChanges):
            kinds.setdefault(str(model.instance_type._meta.verbose_name), []).append(model)
        elif issubclass(model, Job | Revision):
            kinds.setdefault(str(model._meta.verbose_name), []).append(model)
    return kinds


class AuditForm(forms.Form):
    who = forms.ModelChoiceField(User.objects.all(), required=False, empty_label="Anyone")
    what = forms.ChoiceField(
        required=False,
        choices=lambda: [("", "Anything"), *((name, plain_name(name)) for name in sorted(_kinds(), key=plain_name))],
    )
    before = forms.DateTimeField(required=False, widget=forms.HiddenInput)


@allow(PLANNERS)
def audit(request: Request) -> HttpResponse:
    form = AuditForm(request.GET)
    form.is_valid()
    chosen = form.cleaned_data
    models = [model for name, held in _kinds().items() if chosen.get("what") in ("", None, name) for model in held]
    rows = [row for model in models for row in _newest(model, chosen.get("who"), chosen.get("before"))]
    rows.sort(key=lambda row: row[0], reverse=True)
    shown = [_linked_for(request.user, _change(row)) for _, row in rows[:SHOWN]]
    older = shown[-1].at.isoformat() if len(rows) > SHOWN else None
    return render(request, "fta_site/audit/audit.html", {"form": form, "changes": shown, "older": older})


def _newest(model: Any, who: User | None, before: datetime | None) -> Iterator[tuple[datetime, Any]]:
    at, by = ("history_date", "history_user") if issubclass(model, HistoricalChanges) else ("created_at", "created_by")
    large = [field.name for field in model._meta.fields if field.get_internal_type() in ("BinaryField", "TextField")]
    rows = model._default_manager.filter(**{f"{at}__lt": before or timezone.now()}, **({by: who} if who else {}))
    for row in rows.defer(*large).order_by(f"-{at}")[: SHOWN + 1]:
        yield getattr(row, at), row


def _linked_for(user: User, change: Change) -> Change:
    """With no link where the user could not follow it."""
    roles = roles_of(resolve(change.address.partition("?")[0]).func) if change.address else None
    return change if roles is None or may(user, roles) else change._replace(address="")


def _change(row: Any) -> Change:
    if isinstance(row, HistoricalChanges):
        return changes([row])[0]
    verb = "Published" if isinstance(row, Revision) else "Started"
    address = row.get_absolute_url() if hasattr(row, "get_absolute_url") else ""
    kind = plain_name(row._meta.verbose_name)
    name = row.title if isinstance(row, Run) else str(row)
    what = name if name.startswith(kind) else f"{kind}: {name}"
    return Change(row.created_at, str(row.created_by or ""), verb, what, address, "", [])
