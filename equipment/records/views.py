"""Adding, finding and correcting maintenance records, and their photos."""

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.cache import cache_control
from django.views.decorators.http import require_POST

from equipment.common.access import ENGINEERS, EVERYONE, Request, allow, may
from equipment.common.changes import changes
from equipment.common.pages import form_page, paged, posted
from equipment.models import Asset, Record
from equipment.models.photos import Photo
from equipment.records import photos, repairs, sending, writing
from equipment.records.forms import (
    CorrectionForm,
    NewRecordForm,
    OwnerForm,
    PhotosForm,
    ReasonForm,
    RecordFilter,
    degree_name,
)


@allow(EVERYONE)
def records(request: Request) -> HttpResponse:
    found = RecordFilter(request.GET, Record.objects.in_sight().select_related("asset", "event"))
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
        "photos": record.photos.only("pk", "record", "created_by"),
        "photos_form": PhotosForm(),
        "may_reopen": record.repaired_at and repairs.may_reopen(request.user, record),
    }
    if record.is_open:
        same_part = record.asset.records.filter(event=record.event_id or 0, withdrawn=False)
        context["later"] = same_part.filter(at__gt=record.at).select_related("asset", "event")[:5]
        context["owner_form"] = repairs.may_hand_over(request.user, record) and OwnerForm()
    return render(request, "equipment/records/record.html", context)


@allow(EVERYONE)
def record_new(request: Request, pk: int) -> HttpResponse:
    asset = get_object_or_404(Asset, pk=pk)
    form = NewRecordForm(asset, initial={"kind": Record.Kind.REPLACEMENT}, **posted(request))
    if form.is_valid():
        with sending.refusals_into(form):
            return redirect(form.save_as(request.user))
    return form_page(request, form, f"Record work on {asset}", back=asset.get_absolute_url())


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


@allow(EVERYONE)
@require_POST
def photo_add(request: Request, pk: int) -> HttpResponse:
    record = get_object_or_404(Record, pk=pk)
    form = PhotosForm(**posted(request))
    if form.is_valid():
        with sending.refusals_into(form), transaction.atomic():
            photos.attach(record, form.cleaned_data["photos"], request.user)
    for errors in form.errors.values():
        messages.error(request, str(errors[0]))
    return redirect(record)


@allow(EVERYONE)  # as its record is
@cache_control(private=True, no_cache=True)
def photo(request: Request, pk: int, column: str = "image") -> HttpResponse:
    stored = get_object_or_404(Photo.objects.only(column), pk=pk)
    return HttpResponse(bytes(getattr(stored, column)), content_type="image/jpeg")


@allow(EVERYONE)
@require_POST
def photo_remove(request: Request, pk: int) -> HttpResponse:
    photo = get_object_or_404(Photo, pk=pk)
    if not (photo.created_by == request.user or may(request.user, ENGINEERS)):
        raise PermissionDenied
    photo.delete()
    return redirect(photo.record)


def _correctable(request: Request, pk: int) -> Record:
    record = get_object_or_404(Record, pk=pk)
    if not writing.may_correct(request.user, record):
        raise PermissionDenied
    return record
