"""The register of assets, their meters and their labels."""

import segno
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.views.decorators.http import require_POST

from equipment.assets.forms import AssetFilter, AssetForm, ReadingForm
from equipment.common.access import ENGINEERS, EVERYONE, Request, allow
from equipment.common.changes import changes
from equipment.common.pages import form_page, paged, posted
from equipment.models import Asset, MeterReading

LABELS_TO_A_PAGE = 120
RECENT = 10


def _filtered(request: Request) -> AssetFilter:
    return AssetFilter(request.GET, Asset.objects.select_related("type"))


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
    found = _filtered(request).qs
    if (one := request.GET.get("asset", "")).isdecimal():
        found = found.filter(pk=one[:18])
    page = paged(request, found, LABELS_TO_A_PAGE)
    addresses = [request.build_absolute_uri(reverse("report", args=[asset.pk])) for asset in page]
    codes = [segno.make_qr(address, error="q").svg_data_uri(scale=4) for address in addresses]
    only_here = request.get_host().rsplit(":", 1)[0] in ("localhost", "127.0.0.1", "[::1]")
    context = {"page": page, "labels": zip(page, codes, strict=True), "only_here": only_here}
    return render(request, "equipment/assets/labels.html", context)
