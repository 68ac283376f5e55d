"""The home page and the health check."""

from django.db import Error
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from equipment.access import EVERYONE, Request, allow, public
from equipment.models import EquipmentType


@allow(EVERYONE)
def home(request: Request) -> HttpResponse:
    return render(request, "base.html")


@public
def health(request: HttpRequest) -> HttpResponse:
    try:
        EquipmentType.objects.exists()
    except Error:
        return HttpResponse("The database does not answer.", content_type="text/plain", status=503)
    return HttpResponse("ok", content_type="text/plain")
