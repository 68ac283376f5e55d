"""Whether the installation is well."""

from django.db import Error
from django.http import HttpRequest, HttpResponse

from equipment.common.access import public
from equipment.models import EquipmentType


@public
def health(request: HttpRequest) -> HttpResponse:
    try:
        EquipmentType.objects.exists()
    except Error:
        return HttpResponse("The database does not answer.", content_type="text/plain", status=503)
    return HttpResponse("ok", content_type="text/plain")
