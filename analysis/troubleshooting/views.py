"""The technician's way from a symptom to a failure record, and the engineer's diagnosis from observed degrees.

What has been found so far lives in the address, so Back undoes a step and a link hands the job to the next shift.
"""

from collections.abc import Mapping
from typing import Any

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.http import urlencode

from analysis.methods.fuzzy.diagnosis import Trapezoid, diagnose
from analysis.methods.fuzzy.troubleshooting import MEMORY_BUDGET
from analysis.methods.study import NotApplicableError
from analysis.troubleshooting.forms import DiagnosisForm, FinishForm, mark, marks_for, read_findings
from analysis.troubleshooting.sources import Grounds, grounds_for, newest_run, typical_tree
from equipment.assets.forms import AssetFilter
from equipment.common.access import ENGINEERS, EVERYONE, Request, allow
from equipment.common.pages import paged, posted
from equipment.models import Asset, BasicEvent, EquipmentType
from equipment.records import writing
from equipment.trees import Tree
from equipment.trees.rules import degree_words
from equipment.trees.wording import some

SUSPECTS_A_PAGE = 8
MOST_OBSERVATIONS = 1_000


@allow(EVERYONE)
def troubleshoot_start(request: Request) -> HttpResponse:
    found = AssetFilter(request.GET, Asset.objects.select_related("type"))
    page = paged(request, found.qs.exclude(in_service_until__lt=timezone.localdate()))
    return render(request, "analysis/troubleshooting/start.html", {"form": found.form, "page": page})


@allow(EVERYONE)
def troubleshoot(request: Request, pk: int) -> HttpResponse:
    asset = get_object_or_404(Asset.objects.select_related("type"), pk=pk)
    try:
        if (revision := asset.type.revision) is None:
            raise NotApplicableError("This kind of equipment has no fault tree yet.")
        grounds = grounds_for(asset, revision)
    except NotApplicableError as reason:
        return render(request, "analysis/troubleshooting/symptom.html", {"asset": asset, "reason": reason})
    tree, degrees = grounds.troubleshooter.tree, grounds.troubleshooter.degrees
    symptoms = {repr(degree).removesuffix(".0"): degree for degree in degrees[tree.top][1:]}
    key = request.GET.get("symptom", "") if len(symptoms) > 1 else next(iter(symptoms))
    context: dict[str, Any] = {"asset": asset, "top": tree.label(tree.top)}
    if key not in symptoms:
        choices = [(key, degree_words(degree)) for key, degree in symptoms.items()]
        return render(request, "analysis/troubleshooting/symptom.html", {**context, "choices": choices})

    symptom, events = symptoms[key], _events(asset.type, tree)
    found = read_findings(request.GET.getlist("found"), events, degrees)
    said = f"{context['top']}: {degree_words(symptom)}" if len(symptoms) > 1 else context["top"]
    form = FinishForm(**posted(request))
    if form.is_valid():
        try:
            with transaction.atomic():
                made = form.records(asset, symptom, said, {events[name]: degree for name, degree in found.items()})
                first, *others = [writing.add(record, request.user)[0] for record in made]
        except ValidationError as error:
            form.add_error(None, error.messages)
        else:
            what = f"The {len(others) + 1} failures are" if others else "The failure is"
            messages.success(request, f"Thank you. {what} recorded.")
            return redirect(asset if others else first)
    context |= {"form": form, "said": said, "symptom": key, "has_degrees": len(symptoms) > 1}
    context |= _findings(key, found, events) | _suspects(request, grounds, symptom, found, events)
    return render(request, "analysis/troubleshooting/suspects.html", context)


def _events(type: EquipmentType, tree: Tree) -> dict[str, BasicEvent]:
    by_key = {event.key: event for event in BasicEvent.objects.filter(type=type)}
    return {name: by_key[tree.events[name].id] for name in tree.causes}


def _found_as(degree: float) -> str:
    return degree_words(degree) if degree else "good"


def _findings(symptom: str, found: Mapping[str, float], events: Mapping[str, BasicEvent]) -> dict[str, Any]:
    marks = {name: mark(events[name], degree) for name, degree in found.items()}

    def without(name: str) -> str:
        return urlencode({"symptom": symptom, "found": [text for other, text in marks.items() if other != name]}, True)

    return {
        "marks": marks.values(),
        "checked": [(events[name].label, _found_as(degree), without(name)) for name, degree in found.items()],
        "faults": [f"{events[name].label} ({_found_as(degree)})" for name, degree in found.items() if degree],
    }


def _suspects(
    request: Request, grounds: Grounds, symptom: float, found: Mapping[str, float], events: Mapping[str, BasicEvent]
) -> dict[str, Any]:
    tree, degrees = grounds.troubleshooter.tree, grounds.troubleshooter.degrees
    suspects = grounds.troubleshooter.suspects(grounds.p, symptom, found)
    chances: Mapping[str, float | None] = suspects.chances
    if not suspects.possible:  # the tree is wrong or a finding is, and the technician must still be able to go on
        chances = dict.fromkeys(name for name in tree.causes if name not in found)
    words = request.GET.get("q", "").casefold().split()
    names = [name for name in chances if all(word in tree.label(name).casefold() for word in words)]
    page = paged(request, names, SUSPECTS_A_PAGE)
    rows = [
        {
            "label": tree.label(name),
            "task": tree.events[name].task,
            "chance": chances[name],
            "marks": [(mark(events[name], degree), _found_as(degree)) for degree in marks_for(degrees[name])],
        }
        for name in page
    ]
    return {
        "suspects": suspects,
        "likeliest": next(map(tree.label, suspects.chances), None),
        "page": page,
        "rows": rows,
        "can_search": len(chances) > SUSPECTS_A_PAGE or bool(words),
        "grounds": grounds,
        "guessed": some([tree.label(name) for name in grounds.guessed]),
    }


@allow(ENGINEERS)
def diagnosis(request: Request, pk: int) -> HttpResponse:
    type = get_object_or_404(EquipmentType, pk=pk)
    context: dict[str, Any] = {"type": type}
    try:
        if (revision := type.revision) is None:
            raise NotApplicableError("This kind of equipment has no fault tree yet. Publish one first.")
        tree = typical_tree(revision, newest_run(revision))
        if len(tree.causes) > MOST_OBSERVATIONS:
            raise NotApplicableError(f"The tree has more than {MOST_OBSERVATIONS:,} events, too many for this page.")
        context["form"] = form = DiagnosisForm(tree, _events(type, tree), data=request.GET or None)
        if form.is_valid():
            context |= _diagnosed(tree, form.observed(), form.shape())
    except NotApplicableError as reason:
        context["reason"] = reason
    return render(request, "analysis/troubleshooting/diagnosis.html", context)


def _diagnosed(tree: Tree, observed: Mapping[str, float], shape: Trapezoid) -> dict[str, Any]:
    found = diagnose(tree, observed, shape, MEMORY_BUDGET)

    def in_words(name: str) -> list[tuple[str, float]]:
        return [(degree_words(degree), chance) for degree, chance in found[name].items()]

    return {
        "top": tree.label(tree.top),
        "likeliest": max(in_words(tree.top), key=lambda pair: pair[1]),
        "gates": [(tree.label(name), in_words(name)) for name in reversed(tree.in_use) if name in tree.gates],
        "observed": [(tree.label(name), value, in_words(name)) for name, value in observed.items()],
        "unobserved": len(tree.causes) - len(observed),
    }
