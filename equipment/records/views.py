"""Reporting, finding and correcting maintenance records."""

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from equipment.common.access import EVERYONE, Request, allow
from equipment.common.changes import changes
from equipment.common.pages import form_page, paged, posted
from equipment.models import Asset, Record
from equipment.records import writing
from equipment.records.forms import CorrectionForm, NewRecordForm, ReasonForm, RecordFilter, ReportForm, degree_name


@allow(EVERYONE)
def records(request: Request) -> HttpResponse:
    found = RecordFilter(request.GET, Record.objects.select_related("asset", "event"))
    page = paged(request, found.qs)
    narrowed = [value for key in ("asset", "event") if (value := found.form.cleaned_data.get(key))]
    return render(request, "equipment/records/records.html", {"form": found.form, "page": page, "narrowed": narrowed})


@allow(EVERYONE)
def record(request: Request, pk: int) -> HttpResponse:
    record = get_object_or_404(Record, pk=pk)
    context = {
        "record": record,
        "degree": degree_name(record.degree),
        "may_correct": writing.may_correct(request.user, record),
        "changes": changes(record.history.all()),
    }
    return render(request, "equipment/records/record.html", context)


@allow(EVERYONE)
def report(request: Request, pk: int) -> HttpResponse:
    asset = get_object_or_404(Asset, pk=pk)
    initial = {name: request.GET[name] for name in ("event", "degree", "description") if name in request.GET}
    form = ReportForm(asset, initial=initial, **posted(request))
    if not form.is_valid():
        return render(request, "equipment/records/report.html", {"asset": asset, "form": form})
    record, _ = writing.add(form.record(), request.user)
    messages.success(request, "Thank you. The failure is recorded.")
    return redirect(record)


@allow(EVERYONE)
def record_new(request: Request, pk: int) -> HttpResponse:
    asset = get_object_or_404(Asset, pk=pk)
    form = NewRecordForm(asset, initial={"kind": Record.Kind.REPLACEMENT}, **posted(request))
    if not form.is_valid():
        return form_page(request, form, f"Record work on {asset}", back=asset.get_absolute_url())
    return redirect(writing.add(form.record(), request.user)[0])


@allow(EVERYONE)
def record_edit(request: Request, pk: int) -> HttpResponse:
    record = _correctable(request, pk)
    form = CorrectionForm(instance=record, **posted(request))
    if not form.is_valid():
        lead = "The old values stay in its history."
        return form_page(request, form, "Correct the record", lead=lead, back=record.get_absolute_url())
    writing.correct(record, request.user, form.cleaned_data["reason"])
    return redirect(record)


@allow(EVERYONE)
def record_withdraw(request: Request, pk: int, withdrawn: bool) -> HttpResponse:
    record = _correctable(request, pk)
    form = ReasonForm(**posted(request))
    if not form.is_valid():
        verb, lead = ("Withdraw", "It stays on file, but no longer counts.") if withdrawn else ("Restore", "")
        return form_page(request, form, f"{verb} the record", verb, lead=lead, back=record.get_absolute_url())
    writing.correct_many(Record.objects.filter(pk=pk), request.user, form.cleaned_data["reason"], withdrawn=withdrawn)
    return redirect(record)


def _correctable(request: Request, pk: int) -> Record:
    record = get_object_or_404(Record, pk=pk)
    if not writing.may_correct(request.user, record):
        raise PermissionDenied
    return record
