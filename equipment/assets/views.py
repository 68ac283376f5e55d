"""The register of assets, their meters and their labels."""

import segno
from django.contrib import messages
from django.db import transaction
from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.views.decorators.http import require_POST

from equipment.assets.forms import AssetFilter, AssetForm, MoveForm, ReadingForm
from equipment.assets.moving import move
from equipment.common.access import ENGINEERS, EVERYONE, Request, allow
from equipment.common.changes import changes
from equipment.common.errors import InputError
from equipment.common.pages import form_page, paged, posted
from equipment.models import Asset, MeterReading

LABELS_TO_A_PAGE = 120
RECENT = 10


def _filtered(request: Request) -> AssetFilter:
    return AssetFilter(request.GET, Asset.objects.select_related("type"))


def _chosen(request: Request) -> QuerySet[Asset]:
    """The assets that the list's filter finds, or the one that the address names."""
    found, one = _filtered(request).qs, request.GET.get("asset", "")
    return found.filter(pk=one[:18]) if one.isdecimal() else found


@allow(EVERYONE)
def assets(request: Request) -> HttpResponse:
    found = _filtered(request)
    return render(request, "equipment/assets/assets.html", {"form": found.form, "page": paged(request, found.qs)})


@allow(EVERYONE)
def report_start(request: Request) -> HttpResponse:
    found = _filtered(request)
    in_service = found.qs.exclude(in_service_until__lt=timezone.localdate())
    return render(
        request, "equipment/assets/report_start.html", {"form": found.form, "page": paged(request, in_service)}
    )


@allow(EVERYONE)
def asset(request: Request, pk: int) -> HttpResponse:
    asset = get_object_or_404(Asset.objects.select_related("type"), pk=pk)
    context = {
        "asset": asset,
        "records": asset.records.select_related("asset", "event")[:RECENT],
        "readings": asset.readings.all()[:RECENT],
        "changes": changes(asset.history.all()[:RECENT]),
    }
    return render(request, "equipment/assets/asset.html", context)


@allow(ENGINEERS)
def asset_new(request: Request) -> HttpResponse:
    form = AssetForm(initial={"type": request.GET.get("type")}, **posted(request))
    return redirect(form.save()) if form.is_valid() else form_page(request, form, "New asset", back=reverse("assets"))


@allow(ENGINEERS)
def asset_edit(request: Request, pk: int) -> HttpResponse:
    asset = get_object_or_404(Asset, pk=pk)
    title = f"Edit {asset}"
    form = AssetForm(instance=asset, **posted(request))
    return redirect(form.save()) if form.is_valid() else form_page(request, form, title, back=asset.get_absolute_url())


@allow(ENGINEERS)
def assets_move(request: Request) -> HttpResponse:
    chosen, form = _chosen(request), MoveForm(**posted(request))
    if form.is_valid():
        try:
            with transaction.atomic():
                type = form.destination()
                move(list(chosen), type, request.user)
        except InputError as error:
            form.add_error(None, str(error))
        else:
            messages.success(request, f"Moved to {type}, with the records.")
            return redirect(reverse("assets", query={"type": type.pk}))
    count, tags = chosen.count(), ", ".join(chosen.values_list("tag", flat=True)[:RECENT])
    lead = f"{tags}{' and more' * (count > RECENT)}. The records move too, and are assigned to the new type's faults."
    title = f"Move {count:,} asset{'s' * (count != 1)} to another type"
    return form_page(request, form, title, "Move", lead=lead, back=reverse("assets"))


@allow(EVERYONE)
def reading_new(request: Request, pk: int) -> HttpResponse:
    asset = get_object_or_404(Asset, pk=pk)
    form = ReadingForm(instance=MeterReading(asset=asset, at=timezone.now()), **posted(request))
    if not form.is_valid():
        return form_page(request, form, f"Hour meter of {asset}", back=asset.get_absolute_url())
    MeterReading.objects.get_or_create(asset=asset, **form.cleaned_data)
    messages.success(request, "The reading is saved.")
    return redirect(asset)


@allow(ENGINEERS)
@require_POST
def reading_delete(request: Request, pk: int) -> HttpResponse:
    reading = get_object_or_404(MeterReading, pk=pk)
    reading.delete()
    return redirect(reading.asset)


@allow(EVERYONE)
def labels(request: Request) -> HttpResponse:
    """QR codes to print. Each opens its asset's report form."""
    page = paged(request, _chosen(request), LABELS_TO_A_PAGE)
    addresses = [request.build_absolute_uri(reverse("report", args=[asset.pk])) for asset in page]
    codes = [segno.make_qr(address, error="q").svg_data_uri(scale=4) for address in addresses]
    only_here = request.get_host().rsplit(":", 1)[0] in ("localhost", "127.0.0.1", "[::1]")
    context = {"page": page, "labels": zip(page, codes, strict=True), "only_here": only_here}
    return render(request, "equipment/assets/labels.html", context)
