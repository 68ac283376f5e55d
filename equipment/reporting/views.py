"""A machine's label leads here. With no signal, a page that the phone has kept stands in for it."""

import base64
import hashlib
from functools import cache
from pathlib import Path

from django.contrib.staticfiles import finders
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils import timezone
from django.views.decorators.cache import cache_control

from equipment.common.access import EVERYONE, Request, allow, public
from equipment.common.pages import posted
from equipment.models import Asset, EquipmentType
from equipment.records import sending
from equipment.reporting.choices import report_choices
from equipment.reporting.forms import ReportForm

KEPT_SECONDS = 30 * 24 * 3600
STYLES = ("bootstrap/css/bootstrap.min.css", "weaklink/theme.css", "weaklink/site.css", "weaklink/floor/floor.css")
SCRIPTS = tuple(f"weaklink/floor/{name}.js" for name in ("keeping", "sending", "fault_search", "no_signal"))


@allow(EVERYONE)
def report(request: Request, pk: int) -> HttpResponse:
    asset = get_object_or_404(Asset.objects.select_related("type"), pk=pk)
    initial = {name: request.GET[name] for name in ("event", "degree", "description") if name in request.GET}
    form = ReportForm(asset, initial=initial, **posted(request))
    if form.is_valid():
        with sending.refusals_into(form):
            record = form.save_as(request.user)
            what = f"It stays open, and {record.owner} will see to it." if record.is_open else "It is recorded."
            return sending.accepted(request, record.get_absolute_url(), f"Thank you. {what}")
    choices = report_choices(EquipmentType.objects.filter(pk=asset.type_id))[asset.type_id]
    return sending.shown(request, "equipment/reporting/report.html", form, asset=asset, choices=choices)


@allow(EVERYONE)
@cache_control(private=True, max_age=KEPT_SECONDS)
def report_no_signal(request: Request) -> HttpResponse:
    """The report form for every machine, in one file that needs no other, so that a browser's cache can show it."""
    assets = list(Asset.objects.exclude(in_service_until__lt=timezone.localdate()).select_related("type"))
    choices = report_choices(EquipmentType.objects.all())
    script = _joined(SCRIPTS)
    context = {
        "assets": assets,
        "types": {asset.type_id: choices[asset.type_id] for asset in assets}.items(),
        "form": ReportForm(Asset()),
        "style": _joined(STYLES),
        "script": script,
        "made_at": timezone.now(),
    }
    response = render(request, "equipment/reporting/no_signal.html", context)
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    response["Content-Security-Policy"] = (
        f"default-src 'self'; script-src 'sha256-{digest}'; style-src 'unsafe-inline'; img-src data:; "
        "worker-src 'self'; object-src 'none'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'"
    )
    return response


@public
@cache_control(no_cache=True)
def report_worker(request: HttpRequest) -> HttpResponse:
    """A service worker sees only the addresses below its own, so it cannot be among the static files."""
    return HttpResponse(_joined(("weaklink/floor/worker.js",)), content_type="text/javascript")


@cache
def _joined(names: tuple[str, ...]) -> str:
    return "\n".join(Path(str(finders.find(name))).read_text(encoding="utf-8") for name in names)
