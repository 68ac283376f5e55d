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
from django_htmx.http import HttpResponseClientRedirect

from equipment.assigning import answers, queue, undoing
from equipment.assigning.forms import AssignForm, KeywordsForm, SearchForm
from equipment.common.access import ENGINEERS, Request, allow
from equipment.common.errors import InputError
from equipment.common.pages import paged
from equipment.models import BasicEvent, EquipmentType, Learning
from equipment.records.assigning import failures
from equipment.trees import Tree
from equipment.trees.assignment import Basis
from equipment.trees.keywords import KeywordMatcher

GROUPS_ON_A_PAGE = 15


@allow(ENGINEERS)
def assign_queue(request: Request, pk: int) -> HttpResponse:
    type = get_object_or_404(EquipmentType, pk=pk)
    search = SearchForm(request.GET)
    waiting = queue.unassigned(type)
    found = waiting.filter(*(Q(description__icontains=word) | Q(code__icontains=word) for word in search.words))
    rounds = Learning.objects.filter(type=type)
    learning = rounds.filter(status=Learning.Status.FINISHED).first()
    page = paged(request, queue.batches(type, found, learning), GROUPS_ON_A_PAGE)
    events = {event.name: event for event in BasicEvent.objects.filter(type=type, active=True)}
    matcher = KeywordMatcher(_tree_of(type))
    count, total = waiting.count(), failures(type).count()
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
        "learning": learning,
        "newest_round": rounds.defer("suggestions").first(),
        "learned": failures(type).filter(assigned_by_hand=False, matched_by=Basis.LEARNED).count(),
        "last": undoing.last_step(request, type),
    }
    return render(request, "equipment/assigning/queue.html", context)


@allow(ENGINEERS)
@require_POST
def assign_group(request: Request, pk: int) -> HttpResponse:
    """Answer one group, or with `page` every group on the page that has an answer."""
    type = get_object_or_404(EquipmentType, pk=pk)
    events = list(BasicEvent.objects.filter(type=type, active=True))
    prefixes = request.POST.getlist("group")[:GROUPS_ON_A_PAGE] or [""]
    forms = [AssignForm(events, request.POST, prefix) for prefix in prefixes]
    if "page" in request.POST:
        forms = [form for form in forms if form.is_answered]
    errors = [str(error) for form in forms for errors in form.errors.values() for error in errors]
    try:
        if errors or not forms:
            raise InputError(" ".join(dict.fromkeys(errors)) or "Choose what failed in at least one group.")
        done, told = answers.apply(type, [form.answer for form in forms], request.user)
    except InputError as error:
        messages.error(request, str(error))
    else:
        if done:
            undoing.remember(request, undoing.Step(type.pk, done, told))
        else:
            messages.info(request, "Those failures have already left the queue.")
    back = _back(request, "assign_queue", type)
    return HttpResponseClientRedirect(back["Location"]) if request.htmx else back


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
    counts = dict(failures(type).order_by().values_list("event").annotate(Count("pk")))
    return [
        {"event": event, "field": form[name], "was": form.started_from(name), "count": counts.get(event.pk, 0)}
        for name, event in form.events.items()
    ]
