"""The engineer's pages: making a survey, following it, and reading its results."""

from collections.abc import Iterable, Sequence

import django_filters
from django.conf import settings
from django.contrib import messages
from django.core.exceptions import BadRequest
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from equipment.common.access import ENGINEERS, PLANNERS, Request, allow
from equipment.common.errors import InputError
from equipment.common.pages import paged, posted
from equipment.models import EquipmentType
from equipment.trees.rules import reversal_warning
from equipment.trees.wording import some
from surveys.answers.questions import Kind, Topic, minutes
from surveys.judgment.hierarchy import report, weigh_tree
from surveys.models import Answer, Invitation, Survey
from surveys.results import layout
from surveys.results.findings import survey_findings
from surveys.running import lifecycle, mail
from surveys.running.forms import ConsistencyOverrideForm, InviteForm, SurveyForm


class SurveyFilter(django_filters.FilterSet):
    type = django_filters.ModelChoiceFilter(
        label="Equipment type", queryset=EquipmentType.objects.all(), empty_label="All"
    )


@allow(ENGINEERS)
def surveys(request: Request) -> HttpResponse:
    found = SurveyFilter(request.GET, Survey.objects.select_related("type"))
    page = paged(request, found.qs)
    types = EquipmentType.objects.filter(revisions__isnull=False).distinct()
    if chosen := found.form.is_valid() and found.form.cleaned_data["type"]:
        types = types.filter(pk=chosen.pk)
    context = {"form": found.form, "page": page, "progress": lifecycle.progress(page), "types": types}
    return render(request, "surveys/running/surveys.html", context)


def survey_new(request: Request, pk: int, needs: Sequence[Topic]) -> HttpResponse:
    """The page is served from the layer above, which knows what the list most `needs` to learn."""
    type = get_object_or_404(EquipmentType, pk=pk)
    if (revision := type.revision) is None:
        messages.error(request, f"Publish a fault tree for {type} first: a survey asks about its events and gates.")
        return redirect(type)
    wanted = set(request.GET.getlist("event"))
    chosen = [event.name for event in type.events.filter(active=True) if str(event.pk) in wanted]
    form = SurveyForm(revision, chosen, needs, **posted(request))
    if request.htmx:
        return render(request, "surveys/parts/length.html", {"form": form})
    if form.is_valid():
        try:
            made = lifecycle.create(revision, request.user, **form.arguments())
        except InputError as error:
            form.add_error(None, str(error))
        else:
            if form.cleaned_data.get("send"):
                send(request, made.invitations.all())
            return redirect(made)
    return render(request, "surveys/running/new.html", {"form": form, "type": type, "revision": revision})


@allow(ENGINEERS)
def survey(request: Request, pk: int) -> HttpResponse:
    survey = get_object_or_404(Survey, pk=pk)
    kinds = list(survey.questions.values_list("kind", flat=True))
    invitations = lifecycle.with_progress(survey.invitations.select_related("expert"))
    context = {
        "survey": survey,
        "rows": [(each, mail.link(each, site_of(request))) for each in invitations],
        "progress": lifecycle.progress([survey])[survey.pk],
        "total": len(kinds),
        "minutes": minutes(kinds),
        "invite": InviteForm(survey),
        "mail": settings.EMAIL_ENABLED,
        "mail_troubles": mail.troubles(invitations),
        "links_are_local": mail.is_local(site_of(request)),
        "outdated": survey.type.revisions.filter(pk__gt=survey.revision_id).exists(),
    }
    return render(request, "surveys/running/survey.html", context)


@allow(ENGINEERS)
@require_POST
def survey_act(request: Request, pk: int) -> HttpResponse:
    survey = get_object_or_404(Survey, pk=pk)
    try:
        match request.POST.get("action"):
            case "invite":
                if not (form := InviteForm(survey, data=request.POST)).is_valid():
                    raise InputError("Tick the experts to invite.")
                invited = lifecycle.invite(survey, form.cleaned_data["experts"])
                send(request, invited if settings.EMAIL_ENABLED else [])
            case "remind":
                live = lifecycle.with_progress(survey.invitations.filter(revoked=False))
                if not (waiting := live.filter(answered__lt=survey.questions.count())):
                    raise InputError("Nobody needs a reminder.")
                send(request, waiting)
            case "close":
                lifecycle.close(survey)
            case "reopen":
                lifecycle.reopen(survey)
            case "next_round":
                lifecycle.next_round(survey)
                messages.success(request, f"Round {survey.round} is open, through the same links.")
                send(request, survey.invitations.filter(revoked=False) if settings.EMAIL_ENABLED else [])
            case _:
                raise BadRequest("No such action")
    except InputError as error:
        messages.error(request, str(error))
    return redirect(survey)


@allow(PLANNERS)
def survey_results(request: Request, pk: int) -> HttpResponse:
    survey = get_object_or_404(Survey, pk=pk)
    rounds = range(1, survey.round + 1)
    round = next((each for each in rounds if str(each) == request.GET.get("round")), survey.round)
    tree, _, record, warnings, _ = survey_findings(survey, round)
    has_weights = any(entry["pooled"] for entry in record.get("gates", ()))
    ahp = report(tree, weigh_tree(tree)) if has_weights else None
    shown = list(layout.intervals(tree, record))
    asked = survey.questions.filter(kind=Kind.INTERVAL).values_list("node", flat=True)
    unknown = Answer.objects.filter(invitation__survey=survey, invitation__counted=True, round=round, unknown=True)
    ruled = dict.fromkeys(entry["gate"] for entry in record.get("rows", ()))
    heard = {entry["event"] for entry in shown}
    context = {
        "survey": survey,
        "rounds": rounds,
        "round": round,
        "tree": tree,
        "record": record,
        "warnings": [*warnings, *filter(None, (reversal_warning(tree, gate) for gate in ruled))],
        "ahp": ahp,
        "order": ahp and layout.priorities(tree, ahp, record),
        "gates": list(layout.gates(tree, ahp, record)) if ahp else _answered(layout.gates(tree, None, record)),
        "intervals": shown,
        "amounts": list(layout.amounts(tree, record)),
        "silent": some([survey.label(node) for node in dict.fromkeys(asked) if survey.names[node] not in heard]),
        "unknown": unknown.count(),
        "rows": list(layout.rows(tree, record)),
    }
    return render(request, "surveys/running/results.html", context)


@allow(ENGINEERS)
@require_POST
def survey_admit(request: Request, pk: int) -> HttpResponse:
    survey, form = get_object_or_404(Survey, pk=pk), ConsistencyOverrideForm(request.POST)
    if not form.is_valid() or form.cleaned_data["gate"] not in survey.names:
        raise BadRequest("No such comparisons")
    matrix = survey.type, form.cleaned_data["expert"], form.cleaned_data["gate"]
    try:
        if "withdraw" in request.POST:
            lifecycle.withdraw_override(*matrix)
        else:
            lifecycle.override_consistency(*matrix, form.cleaned_data["reason"])
    except InputError as error:
        messages.error(request, str(error))
    return redirect(reverse("survey_results", args=[pk]))


def site_of(request: Request) -> str:
    return request.build_absolute_uri("/")


def send(request: Request, invitations: Iterable[Invitation]) -> None:
    """Mail the links, and tell the engineer how that went."""
    sent, unsent = mail.send(invitations, site_of(request))
    if sent:
        messages.success(request, f"E-mail is on its way to {some([each.expert.name for each in sent])}.")
    for why in dict.fromkeys(why for _, why in unsent):
        names = some([each.expert.name for each, cause in unsent if cause == why])
        messages.warning(request, f"No e-mail went to {names}: {why}.")


def _answered(gates: Iterable[dict]) -> list[dict]:
    return [gate for gate in gates if gate["answers"]]
