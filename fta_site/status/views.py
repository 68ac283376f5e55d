"""Whether the installation is well."""

from django.db import Error, connection
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from equipment.common.access import ADMINISTRATORS, Request, allow, public
from equipment.common.full_disk import DISK_FULL, is_disk_full
from equipment.models import EquipmentType
from fta_site.status.facts import disk_is_full, present_status


@public
def health(request: HttpRequest) -> HttpResponse:
    try:
        EquipmentType.objects.exists()
        trouble = DISK_FULL if disk_is_full() else ""
    except Error as error:
        trouble = DISK_FULL if is_disk_full(error) else "The database does not answer."
    return HttpResponse(trouble or "ok", content_type="text/plain", status=503 if trouble else 200)


@allow(ADMINISTRATORS)
def status(request: Request) -> HttpResponse:
    context = {"status": present_status(), "database": connection.display_name}
    return render(request, "fta_site/status/status.html", context)
