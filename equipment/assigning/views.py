"""The queue of unassigned failures, and the page of keywords."""

from collections.abc import Iterable
from typing import Any

from django.contrib import messages
from django.db import transaction
from django.db.models import Count, Q
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.template.defaultfilters import pluralize
from django.urls import reverse
from django.views.decorators.http import require_POST

from equipment.assigning import queue, undoing
from equipment.assigning.forms import AssignForm, KeywordsForm, SearchForm
from equipment.common.access import ENGINEERS, Request, allow
from equipment.common.pages import paged
from equipment.models import BasicEvent, EquipmentType, Record
from equipment.records.writing import correct_many
from equipment.trees import Tree
from equipment.trees.keywords import KeywordMatcher

GROUPS_ON_A_PAGE = 15


@allow(ENGINEERS)
def assign_queue(request: Request, pk: int) -> HttpResponse:
    type = get_object_or_404(EquipmentType, pk=pk)
    search = SearchForm(request.GET)
    waiting = queue.unassigned(type)
    found = waiting.filter(*(Q(description__icontains=word) for word in search.words))
    page = paged(request, queue.batches(found), GROUPS_ON_A_PAGE)
    events = {event.name: event for event in BasicEvent.objects.filter(type=type, active=True)}
    matcher = KeywordMatcher(_tree_of(type))
    count, total = waiting.count(), queue.failures(type).count()
    context = {
        "type": type,
        "form": search,
        "page": page,
        "groups": [
            (batch, [events[hit.event] for hit in matcher.hits(batch.wordings[0].text) if hit.event in events])
            for batch in page
        ],
        "events": events.values(),
        "count": count,
        "total": total,
        "share": count / total if total else 0,
        "most_grouped": queue.MOST_GROUPED,
        "last": undoing.last_step(request, type),
    }
    return render(request, "equipment/assigning/queue.html", context)


@allow(ENGINEERS)
@require_POST
@transaction.atomic
def assign_group(request: Request, pk: int) -> HttpResponse:
    type = get_object_or_404(EquipmentType, pk=pk)
    form = AssignForm(type, request.POST)
    if not form.is_valid():
        messages.error(request, " ".join(str(error) for errors in form.errors.values() for error in errors))
    elif not (records := queue.worded_as(type, form.cleaned_data["wordings"])).exists():
        messages.info(request, "Those failures have already left the queue.")
    else:
        step = undoing.Step.before(type, records)
        if form.cleaned_data["no_failure"]:
            count = correct_many(records, request.user, "No failure", kind=Record.Kind.OTHER)
            step.told = f"{count:,} record{pluralize(count)} marked as no failure."
        else:
            event, rule = form.cleaned_data["event"], form.cleaned_data["rule"]
            tree = queue.locked_tree(type)
            count = correct_many(records, request.user, "Assigned from the queue", event=event)
            step.event, step.told = event.pk, f"{count:,} failure{pluralize(count)} assigned to “{event}”."
            if form.cleaned_data["remember"] and rule not in (rules := queue.keywords_of(tree, event)):
                tree, step.rule = queue.with_keywords(tree, {event: (*rules, rule)}), rule
                step.told += " " + queue.publish_keywords(type, tree, request.user, f"Keyword “{rule}” for {event}")
        undoing.remember(request, step)
    return _back(request, "assign_queue", type)


@allow(ENGINEERS)
@require_POST
@transaction.atomic
def assign_undo(request: Request, pk: int) -> HttpResponse:
    type = get_object_or_404(EquipmentType, pk=pk)
    if (count := undoing.undo(request, type, request.POST.get("step", ""))) is None:
        messages.info(request, "That step can no longer be undone here. Correct its records one by one.")
    else:
        messages.success(request, f"{count:,} record{pluralize(count, ' is,s are')} back in the queue.")
    return _back(request, "assign_queue", type)


@allow(ENGINEERS)
def assign_keywords(request: Request, pk: int) -> HttpResponse:
    type = get_object_or_404(EquipmentType, pk=pk)
    search = SearchForm(request.GET)
    events = BasicEvent.objects.filter(type=type, active=True).order_by("label", "pk")
    page = paged(request, events.filter(*(Q(label__icontains=word) for word in search.words)))
    tree = _tree_of(type)
    if request.method != "POST":
        form = KeywordsForm(tree, page)
    else:
        sent = [event for event in events if f"event-{event.pk}" in request.POST]
        form = KeywordsForm(tree, sent, request.POST)
        if "save" in request.POST and form.is_valid():
            with transaction.atomic():
                form = KeywordsForm(tree := queue.locked_tree(type), sent, request.POST)
                if form.is_valid():
                    messages.success(request, _save(request, type, tree, form))
                    return _back(request, "assign_keywords", type)
    context = {"type": type, "search": search, "page": page, "form": form, **_trial(tree, form)}
    if request.htmx:
        return render(request, "equipment/assigning/trial.html", context)
    return render(request, "equipment/assigning/keywords.html", context | {"rows": _rows(type, form)})


def _tree_of(type: EquipmentType) -> Tree:
    return revision.tree if (revision := type.revision) else Tree("")


def _back(request: Request, route: str, type: EquipmentType) -> HttpResponse:
    return redirect(reverse(route, args=[type.pk], query=request.GET))


def _save(request: Request, type: EquipmentType, tree: Tree, form: KeywordsForm) -> str:
    if (changed := queue.with_keywords(tree, form.changes)) == tree:
        return "No keyword was changed."
    return queue.publish_keywords(type, changed, request.user, "Keywords changed")


def _trial(tree: Tree, form: KeywordsForm) -> dict[str, Any]:
    """What the keywords make of the tried text, with the changes that are not saved yet."""
    if not form.is_bound or "text" in form.errors or not (text := form.cleaned_data["text"]):
        return {}
    matcher = KeywordMatcher(queue.with_keywords(tree, form.changes))
    winner = matcher.match(text)
    hits = [(tree.label(hit.event), hit) for hit in matcher.hits(text)]
    return {"tried": text, "winner": winner and tree.label(winner), "hits": hits}


def _rows(type: EquipmentType, form: KeywordsForm) -> Iterable[dict[str, Any]]:
    counts = dict(queue.failures(type).order_by().values_list("event").annotate(Count("pk")))
    return [
        {"event": event, "field": form[name], "was": form.started_from(name), "count": counts.get(event.pk, 0)}
        for name, event in form.events.items()
    ]
