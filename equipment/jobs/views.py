"""The address that a job's page asks for its progress."""

from django.apps import apps
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, render
from django_htmx.http import HttpResponseClientRefresh

from equipment.common.access import PLANNERS, Request, allow
from equipment.models import Job


@allow(PLANNERS)
def job_progress(request: Request, kind: str, pk: int) -> HttpResponse:
    models = {model._meta.model_name: model for model in apps.get_models() if issubclass(model, Job)}
    if kind not in models:
        raise Http404
    job = get_object_or_404(models[kind]._default_manager.only("status", "step", "progress", "attempts"), pk=pk)
    return render(request, "parts/job_progress.html", {"job": job}) if job.is_active else HttpResponseClientRefresh()
