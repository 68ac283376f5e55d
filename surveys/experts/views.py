"""The panel of experts and its table of classes."""

from django.contrib import messages
from django.db import IntegrityError, transaction
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.http import url_has_allowed_host_and_scheme

from equipment.common.access import ENGINEERS, Request, allow
from equipment.common.pages import form_page, posted
from surveys.experts.forms import ExpertForm, class_rows
from surveys.models import Expert, ExpertClass


@allow(ENGINEERS)
def experts(request: Request) -> HttpResponse:
    points, panel = ExpertClass.service_points(), Expert.objects.select_related("position", "education")
    rows = [(expert, expert.score(points), expert.class_score(points)) for expert in panel]
    total = sum(score for expert, score, _ in rows if expert.active)
    context = {"rows": [(*row, row[1] / total if row[0].active else None) for row in rows]}
    return render(request, "surveys/experts/experts.html", context)


@allow(ENGINEERS)
def expert(request: Request, pk: int | None = None) -> HttpResponse:
    ExpertClass.start_table()
    held = None if pk is None else get_object_or_404(Expert, pk=pk)
    title, back = f"Edit {held}" if held else "New expert", request.GET.get("next", "")
    if not (back.startswith("/") and url_has_allowed_host_and_scheme(back, None)):
        back = reverse("experts")
    form = ExpertForm(instance=held, **posted(request))
    if form.is_valid():
        messages.success(request, f"{form.save()} is saved.")
        return redirect(back)
    return form_page(request, form, title, back=back)


@allow(ENGINEERS)
def classes(request: Request) -> HttpResponse:
    ExpertClass.start_table()
    tables = {aspect.label: class_rows(aspect, **posted(request)) for aspect in ExpertClass.Aspect}
    if all([rows.is_valid() for rows in tables.values()]):  # noqa: C419 (every table must show its errors)
        try:
            with transaction.atomic():
                for rows in tables.values():
                    rows.save()
        except IntegrityError:
            messages.error(request, "Nothing was saved: a class would take the name of another. Rename one at a time.")
        else:
            messages.success(request, "The table is saved. New analyses weigh the experts by it.")
            return redirect("experts")
    return render(request, "surveys/experts/classes.html", {"tables": tables})
